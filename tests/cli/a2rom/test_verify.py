"""verify, repair and list, on chips made up here and known from a DAT file."""

import os
import zipfile
from random import Random

import harness
import rom_faults as faults


def intel_hex(data, address=0, skip=b""):
    def record(kind, at, payload):
        body = bytes([len(payload), at >> 8, at & 0xFF, kind]) + payload
        return f":{body.hex().upper()}{-sum(body) & 0xFF:02X}\n"

    rows = [(address + i, data[i:i + 16]) for i in range(0, len(data), 16)]
    return "".join(record(0, at, row) for at, row in rows if row != skip) + record(1, 0, b"")


class VerifyTest(harness.ToolTest):
    def setUp(self):
        super().setUp()
        self.random = Random(6)
        self.chip = self.random.randbytes(2032) + b"\xff" * 16
        self.other = self.random.randbytes(4096)
        self.write("card.dat", faults.dat_file(low=self.chip, high=self.other))

    def verify(self, *arguments, status=1, **options):
        return self.tool_json("a2rom", "verify", *arguments, "--dat", "card.dat", status=status,
                              **options)

    def repair(self, *dumps, status=0, options=()):
        names = [self.write(f"read{i}", dump) for i, dump in enumerate(dumps)]
        return self.tool_json("a2rom", "repair", *names, "-o", "out", "--force", "--dat",
                              "card.dat", *options, status=status)

    def noisy(self, chip, count):
        return faults.flipped(chip, *self.random.sample(range(8 * len(chip)), count)).dump

    def test_every_container_gives_the_same_chip(self):
        (self.folder / "all").mkdir()
        self.write("all/raw", self.chip)
        self.write("all/zero.hex", intel_hex(self.chip))
        self.write("all/utf16.hex", intel_hex(self.chip, 0xC800).encode("utf-16"))
        self.write("all/monitor.txt", "".join(f"{0xD000 + i:04X}: {self.chip[i:i + 8].hex(' ')}\n"
                                              for i in range(0, 2048, 8)))
        self.tool("a2rom", "join", "all/raw", "-o", "all/records.s19")
        with zipfile.ZipFile(self.folder / "all/set.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("in/side", self.chip)
            archive.writestr("README", "Read from a card.\n")
        os.symlink(".", self.folder / "all/loop")
        result = self.verify("all", "-", stdin=self.chip, status=0)
        self.assertEqual([file["chips"][0]["part"] for file in result["files"]], ["low"] * 7)
        self.assertEqual([file["file"] for file in result["skipped"]], ["all/set.zip/README"])
        self.assertEqual(result["sets"], [{"machine": "Test Card", "status": "incomplete",
                                           "missing": ["high"], "strangers": []}])

    def test_faults_are_named_and_mended_from_hashes_alone(self):
        chip = self.chip
        cases = [faults.blank(chip, 0xFF), faults.stuck_address(chip, 10, 0),
                 faults.stuck_data(chip, 7, 1), faults.swapped_address(chip, 0, 10),
                 faults.swapped_data(chip, 3, 4), faults.inverted(chip),
                 faults.flipped(chip, 9, 9000), faults.overdumped(chip, 4),
                 faults.overdumped(chip, 2, 0), faults.truncated(chip, 1000),
                 *faults.combined_faults(chip, self.random, fingerprinted=False)]
        files = self.verify(*(self.write(case.name, case.dump) for case in cases))["files"]
        for case, file in zip(cases, files):
            with self.subTest(case.name):
                self.assertTrue(faults.is_named(case, file["faults"], 0), file["faults"])
                self.assertEqual(file["mendable"], case.reversible)
        for case in [case for case in cases if case.reversible][::3]:
            self.repair(case.dump)
            self.assertEqual((self.folder / "out").read_bytes(), chip, case.name)

    def test_pins_and_causes_are_given(self):
        self.write("a", faults.swapped_address(self.chip, 4, 8).dump)
        self.write("b", b"\xff" * 2048)
        self.write("c", faults.stuck_data(self.other * 2, 3, 0).dump[:8191] + b"\0")
        out = self.tool("a2rom", "verify", "a", "b", "--dat", "card.dat", status=1).out
        self.assertIn("A4 and A8 are swapped (pins 4, 23)", out)
        self.assertIn("9316", out)
        self.assertIn([15], [fault["pins"] for fault in self.verify("c")["files"][0]["faults"]])

    def test_an_erased_end_left_out_of_hex_is_restored(self):
        self.repair(intel_hex(self.chip, skip=b"\xff" * 16))
        self.assertEqual((self.folder / "out").read_bytes(), self.chip)

    def test_noise_is_unknown_and_has_no_faults(self):
        (file,) = self.verify(self.write("noise", self.random.randbytes(2048)))["files"]
        self.assertEqual((file["verdict"], file["chips"], file["faults"]), ("unknown", [], []))

    def test_our_own_firmware_is_a_variant(self):
        self.tool("a2run", "--rom", "builtin", "--type", "", "--dump", "D000.FFFF=ours")
        (file,) = self.verify("ours")["files"]
        self.assertEqual((file["verdict"], file["faults"]), ("variant", []))
        monitor = (self.folder / "ours").read_bytes()[-2048:]
        for case in (faults.inverted(monitor), faults.swapped_data(monitor, 0, 7)):
            (file,) = self.verify(self.write(case.name, case.dump))["files"]
            self.assertTrue(faults.is_named(case, file["faults"], 0), file["faults"])
            self.assertEqual((file["verdict"], file["faults"][0]["suspected"]), ("unknown", True))

    def test_reads_vote(self):
        stuck = [faults.stuck_data(self.chip, line, 1).dump for line in (2, 5)]
        for reads in ([self.noisy(self.chip, 60) for _ in range(3)],
                      [self.noisy(self.chip, 18) for _ in range(2)],
                      stuck,
                      [stuck[0], self.noisy(self.chip, 30)[:2000], self.noisy(self.chip, 30),
                       b"\xff" * 2048]):
            self.assertTrue(self.repair(*reads)["voted"])
            self.assertEqual((self.folder / "out").read_bytes(), self.chip)

    def test_nothing_is_written_without_confirmation_unless_asked(self):
        self.assertFalse(self.repair(self.noisy(self.chip, 5), status=1)["confirmed"])
        self.assertFalse((self.folder / "out").exists())
        unknown = self.random.randbytes(2048)
        reads = [self.noisy(unknown, 10) for _ in range(3)]
        self.assertFalse(self.repair(*reads, status=1, options=["--unconfirmed"])["confirmed"])
        self.assertEqual((self.folder / "out").read_bytes(), unknown)

    def test_a_crc_alone_names_a_chip_but_confirms_no_repair(self):
        dat = (self.folder / "card.dat").read_text()
        self.write("card.dat", dat.replace("sha1=", "note="))
        self.assertIsNone(self.verify(self.write("a", self.chip), status=0)
                          ["files"][0]["chips"][0]["sha1"])
        self.repair(faults.flipped(self.chip, 5).dump, status=1)

    def test_a_bad_dump_in_a_dat_is_not_good(self):
        dat = (self.folder / "card.dat").read_text()
        self.write("card.dat", dat.replace("<rom ", '<rom status="baddump" '))
        self.assertEqual(self.verify(self.write("a", self.chip))["files"][0]["verdict"], "unknown")

    def test_dat_files_as_editors_save_them(self):
        dat = (self.folder / "card.dat").read_text().replace("Test", "Tést")
        self.write("a", self.chip)
        for contents in (dat.encode("utf-16"), dat.encode("utf-8-sig"), "\n\n" + dat,
                         dat.replace("\n", "\r\n").replace("game", "machine"),
                         dat.replace("UTF-8", "ISO-8859-1").encode("latin-1")):
            self.write("card.dat", contents)
            self.assertEqual(self.verify("a", status=0)["sets"][0]["machine"], "Tést Card")

    def test_bad_input_is_refused_with_its_name_and_cause(self):
        self.write("a", self.chip)
        dat = (self.folder / "card.dat").read_text()
        for name, contents, cause in [
                ("cut.dat", dat[:-20], "line"), ("none.dat", "<html/>", "no ROM"),
                ("crc.dat", dat.replace('crc="', 'crc="z'), "line 5"),
                ("size.dat", dat.replace("2048", "-1"), "size"),
                ("old.dat", "clrmamepro (\n name x\n)\n", "Logiqx"),
                ("empty", b"", "empty"), ("huge", b"\1\2" * 600000, "limit"),
                ("sum.hex", intel_hex(self.chip).replace(":10001000", ":10001100"), "line 2"),
                ("notes.txt", "These came from the attic.\n", "text"),
                ("cut.zip", b"PK\3\4" + bytes(40), "damaged")]:
            self.write(name, contents)
            arguments = ["a", "--dat", name] if name.endswith(".dat") else [name]
            message = self.tool("a2rom", "verify", *arguments, status=2).err
            self.assertIn(name, message)
            self.assertIn(cause, message)

    def test_a_damaged_member_of_a_zip_is_not_passed_over(self):
        with zipfile.ZipFile(self.folder / "set.zip", "w") as archive:
            archive.writestr("low", self.chip)
            archive.writestr("high", self.other)
        contents = bytearray((self.folder / "set.zip").read_bytes())
        contents[100] ^= 1
        result = self.verify(self.write("set.zip", bytes(contents)))
        self.assertEqual([file["verdict"] for file in result["files"]], ["good"])
        self.assertTrue(result["skipped"][0]["unreadable"])

    def test_inputs_are_never_overwritten_even_when_found_in_a_folder(self):
        (self.folder / "reads").mkdir()
        bad = self.write("reads/a", faults.inverted(self.chip).dump)
        self.tool("a2rom", "repair", "reads", "-o", bad, "--force", "--dat", "card.dat", status=2)
        self.assertEqual(bad.read_bytes(), faults.inverted(self.chip).dump)
        done = self.tool("a2rom", "repair", "reads", "-o", "-", "--dat", "card.dat")
        self.assertEqual(done.stdout, self.chip)

    def test_list_marks_what_the_user_has(self):
        (self.folder / "xdg/windfall/roms").mkdir(parents=True)
        self.write("xdg/windfall/roms/mine", self.other)
        (card,) = self.tool_json("a2rom", "list", "--mine", "--dat", "card.dat")["catalog"]
        self.assertEqual([bool(chip["file"]) for chip in card["chips"]], [False, True])
        self.assertIn("341-0004-00", self.tool("a2rom", "list", "--machine", "apple2").out)


if __name__ == "__main__":
    harness.main()
