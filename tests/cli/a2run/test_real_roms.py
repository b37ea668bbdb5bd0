"""a2run with Apple's ROMs and real tapes."""

import shutil

import harness
from harness import FIXTURES, SHARED

ROMS = SHARED / "roms"
TAPES = SHARED / "tapes"
BREAKOUT_ANSWERS = r"ANN\nY\n"


@harness.needs_shared
class RealRoms(harness.ToolTest):
    def a2run(self, machine, *arguments, **options):
        return self.tool_json("a2run", "--rom", ROMS / machine, *arguments, **options)

    def test_all_five_machines_compute(self):
        for machine, basic in (("apple1", r"E000R\n"), ("apple2", r"\x02\n"), ("apple2p", ""),
                               ("apple2e", ""), ("apple2ee", "")):
            result = self.a2run(machine, "--type", basic + r"PRINT 123*45\n")
            self.assertEqual(result["machine"], machine.replace("2p", "2plus"))
            self.assertEqual(result["stop"], "idle")
            self.assertIn("\n5535\n", result["output"])

    def test_a_known_rom_needs_no_option(self):
        chips = shutil.make_archive(self.folder / "chips", "zip", ROMS / "apple2p")
        self.write("sum.txt", "10 PRINT 7/2\n")
        for rom in (ROMS / "images/Apple2_Plus.rom", ROMS / "apple2p", chips):
            self.assertIn("3.5\n", self.tool_json("a2run", rom, "sum.txt")["output"])
        self.assertEqual(self.tool_json("a2run", chips)["machine"], "apple2plus")
        self.tool("a2bundle", "create", "sum.txt", "--rom", chips, "--include-rom", "-o", "b.zip")
        self.assertIn("3.5\n", self.tool_json("a2run", "b.zip")["output"])

    def test_basic_text_runs_on_the_basic_at_hand(self):
        self.write("sum.txt", "10 PRINT 7/2\n20 END\n")
        for machine, answer in (("apple1", "3"), ("apple2", "3"), ("apple2ee", "3.5")):
            self.assertEqual(self.a2run(machine, "sum.txt")["output"].split("\n")[0], answer)
        listed = self.a2run("apple2", FIXTURES / "stairs.int.txt", "--type", r"LIST\n")["output"]
        self.assertIn("PRINT", listed)
        self.assertNotIn("STARS: 36", listed)

    def test_breakout_loads_from_the_audio_and_plays(self):
        play = ("--tape", TAPES / "a2-breakout.wav", "--type", r"\x02\nLOAD\nRUN\n")
        result = self.a2run("apple2", *play)
        self.assertNotIn("ERR", result["output"])
        self.assertIn("BREAKOUT", result["output"].replace(" ", ""))
        result = self.a2run("apple2", *play, "--type", BREAKOUT_ANSWERS)
        self.assertRegex("".join(result["screen"][20:]) + result["output"], r"SCORE\D+[1-9]")

    def test_apple_1_basic_loads_from_its_tape(self):
        done = self.tool("a2run", "--rom", ROMS / "apple1/wozmon.bin", "--rom",
                         ROMS / "apple1/aci.bin", "--tape", TAPES / "a1-basic-tape.wav",
                         "--type", r"C100R\nE000.EFFFR\n", "--dump", "E000.EFFF=-")
        self.assertEqual(done.stdout, (TAPES / "a1-basic-tape.bin").read_bytes())

    def test_an_apple_1_recording_is_a_program(self):
        result = self.a2run(".", TAPES / "a1-hilo-direct.ogg")
        self.assertEqual((result["machine"], result["stop"]), ("apple1", "idle"))
        self.assertNotIn("ERR", result["output"])
        self.assertIn("?", result["output"])

    def test_what_basic_saves_decodes_and_runs(self):
        for machine, program, words in (("apple2", "stairs.int.txt", "STARS: 36"),
                                        ("apple2ee", "harvest.bas.txt", "TO EAT: 3.75")):
            tape = f"{machine}.wav"
            self.a2run(machine, FIXTURES / program, "--type", r"SAVE\n", "--save-tape", tape)
            records = self.tool_json("a2tape", "info", tape)["records"]
            self.assertEqual([record["status"] for record in records], ["ok", "ok"])
            self.assertIn(words, self.a2run(machine, tape)["output"])

    def test_a_loader_finds_the_rest_of_its_tape_in_the_deck(self):
        result = self.a2run("apple2", TAPES / "a2-microchess2.wav", "--cycles", 90_000_000)
        self.assertGreater(result["tape"]["seconds"], 40)
        self.assertNotIn("ERR", result["output"])
        self.assertGreater("".join(result["screen"]).count("#"), 300)

    def test_the_rom_needs_the_copy_that_has_no_dropout(self):
        load = ("--tape", TAPES / "a2-microchess2.wav", "--type", r"1000.2E00R\n", "--tape-from")
        self.assertIn("ERR", self.a2run("apple2", *load, 21)["output"])
        self.assertNotIn("ERR", self.a2run("apple2", *load, 102)["output"])

    def test_apple_s_sweet16_is_traced_wherever_it_is(self):
        self.write("code.bin", bytes.fromhex("2089F6 113412 E1 00 60"))
        self.write("rom.bin", (ROMS / "images/Apple2.rom").read_bytes())
        for machine in (["--rom", ROMS / "apple2"], ["--machine", "bare", "rom.bin@D000"]):
            lines = self.tool("a2run", *machine, "code.bin@300", "--trace").out.splitlines()
            self.assertEqual([line[16:19] for line in lines], ["JSR", "SET", "INR", "RTN", "RTS"])
        self.assertNotIn("SWEET16", self.tool("a2run", "--rom", ROMS / "apple2p", "code.bin@300",
                                              "--trace", "--cycles", 300).out)


if __name__ == "__main__":
    harness.main()
