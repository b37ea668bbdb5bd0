"""Apple's ROMs and the SWEET16 articles."""

import re

from ca65 import reassembled
from harness import SHARED, ToolTest, main, needs_shared

ROMS = SHARED / "roms"
BANK_BYTES = 0x4000


def system_roms():
    """The bytes and the address of every dump that a processor runs, a bank at a time."""
    for row in (ROMS / "dumps.tsv").read_text().splitlines()[1:]:
        name, _, _, address = row.split("\t")[:4]
        if re.fullmatch("[0-9A-F]{4}", address) and "/proms/" not in name:
            dump = (ROMS / name).read_bytes()
            for start in range(0, len(dump), BANK_BYTES):
                yield name, dump[start:start + BANK_BYTES], address


@needs_shared
class PublishedCode(ToolTest):
    def test_every_system_rom_reassembles_to_itself(self):
        for name, code, address in system_roms():
            with self.subTest(name):
                self.write("dump.rom", code)
                self.assertEqual(reassembled(self, f"dump.rom@{address}"), code)

    def test_a_rom_says_where_and_whose_it_is(self):
        for name, address, machine, cpu in [("images/Apple2.rom", "D000", "apple2", "6502"),
                                            ("apple2p/341-0012.d8", "D800", "apple2plus", "6502"),
                                            ("apple1/wozmon.bin", "FF00", "apple1", "6502"),
                                            ("apple1/basic-d.bin", "E000", "apple1", "6502"),
                                            ("apple2c/a2c.128", "C000", "apple2plus", "65c02")]:
            result = self.tool_json("a2code", "dis", ROMS / name)
            self.assertEqual((result["address"], result["machine"], result["cpu"]),
                             (address, machine, cpu))

    def test_finds_the_monitors_segments_as_the_notes_give_them(self):
        rom = ROMS / "apple2/341-0004-00.f8"
        data = "--data F962.FA42 --data FB19.FB1D --data FFCC.FFFF".split()
        code = "--code F800.F961 --code FA43.FB18 --code FB1E.FFCB".split()
        results = [self.tool("a2code", "reloc", f"{rom}@F800", "--block", "700<F700.FFFF",
                             "-o", "-", *segments, status=1) for segments in ([], data + code)]
        self.assertEqual(results[0].stdout, results[1].stdout)
        for patch in ("0FBF:0E", "0EA8:0D"):
            self.assertIn(patch, results[0].err)

    def test_renum_is_listed_as_sweet16(self):
        program = SHARED / "reference/programs/renum-append.mon"
        out = self.tool("a2code", "dis", program).out
        for line in ("0307-   00          RTN\n0308-   20 89 F6    JSR", "03D3-   00          RTN",
                     "0334-   A5 01       LDA   $01", "03BF-   1C 4E 00    SET   R12,$004E"):
            self.assertIn(line, out)
        again = self.tool("a2code", "asm", "-", "-o", "-", stdin=out.encode()).stdout
        self.assertEqual(again, reassembled(self, program))

    def test_the_articles_examples_give_their_printed_bytes(self):
        article = (SHARED / "reference/sweet16-articles.txt").read_text()
        listings = re.findall(r"^ +1000 \*-.*?SYMBOL TABLE.*?ERRORS IN ASSEMBLY", article,
                              re.M | re.S)
        self.assertEqual(len(listings), 3)
        for listing in listings:
            printed = "".join(re.findall(r"^ +08..- ((?:[0-9A-F]{2} )+)", listing, re.M))
            numbered = re.findall(r"^.{20}(1\d{3} .*)$", listing, re.M)
            for source in (listing, "\n".join(numbered), "\n".join(line[5:] for line in numbered)):
                done = self.tool("a2code", "asm", "-", "-o", "-", stdin=source.encode())
                self.assertEqual(done.stdout, bytes.fromhex(printed))
                self.assertNotIn("warning", done.err)


main()
