import random

from ca65 import reassembled
from harness import ToolTest, main

SOURCE = """\
300:LDX #0
NEXT LDA TEXT,X
 BEQ DONE
 JSR FDED
 INX
 BNE NEXT
DONE RTS
TEXT .AS -"HI"
 .HS 00
"""
CODE = bytes.fromhex("A200BD0E03F00620EDFDE8D0F560C8C900")


class Dis(ToolTest):
    def test_lists_code_and_data(self):
        self.write("hi.bin", CODE)
        out = self.tool("a2code", "dis", "hi.bin@300").out
        self.assertIn("0307-   20 ED FD    JSR   $FDED       ; COUT", out)
        regions = self.tool_json("a2code", "dis", "hi.bin@300")["regions"]
        self.assertEqual([(r["kind"], r["first"], r["last"]) for r in regions],
                         [("code", "0300", "030D"), ("data", "030E", "0310")])

    def test_options_override_the_flow(self):
        self.write("hi.bin", CODE)
        dis = ("a2code", "dis", "hi.bin@300", "--no-comments", "--range", "30E.30E")
        self.assertEqual(self.tool(*dis).out, "030E-   C8\n")
        for option in (["--linear"], ["--entry", "30E"]):
            self.assertEqual(self.tool(*dis, *option).out, "030E-   C8          INY\n")
        self.assertNotIn("LDX", self.tool(*dis[:3], "--data", "300.301").out)
        self.write("own.bin", bytes.fromhex("200090E10060"))
        self.assertIn("INR   R1", self.tool("a2code", "dis", "own.bin@0", "--sweet16", "9000").out)

    def test_says_when_the_address_is_assumed(self):
        self.write("hi.bin", CODE)
        self.assertIn("assuming $0800", self.tool("a2code", "dis", "hi.bin").err)

    def test_refuses_what_cannot_be_listed(self):
        self.write("hi.bin", CODE)
        self.write("empty.bin", b"")
        for arguments, message in [(["empty.bin"], "empty"), (["hi.bin@FFF8"], "$FFFF"),
                                   (["hi.bin@300", "--entry", "400"], "outside the program"),
                                   (["hi.bin@300", "--range", "0.FF"], "none of it"),
                                   (["hi.bin@300", "-o", "hi.bin", "--force"], "input")]:
            self.assertIn(message, self.tool("a2code", "dis", *arguments, status=2).err)

    def test_ca65_gives_back_any_bytes(self):
        generator = random.Random(1)
        for i in range(12):
            size = generator.randrange(100, 3000) if i else 0xC000
            code = (b"\x20\x89\xF6" if i % 4 == 0 else b"\xEA") + generator.randbytes(size)
            address = [0x800, 0, 0x10000 - len(code)][i % 3]
            self.write("any.bin", code)
            options = ["--cpu", ["6502", "65c02"][i % 2]] + ["--linear"] * (i % 4 != 0)
            self.assertEqual(reassembled(self, f"any.bin@{address:X}", *options), code, i)


class Asm(ToolTest):
    def test_writes_the_form_that_the_name_asks_for(self):
        self.write("hi.s", SOURCE)
        done = self.tool("a2code", "asm", "hi.s", "-o", "hi.bin")
        self.assertIn("17 bytes at $0300-$0310", done.out)
        self.assertEqual((self.folder / "hi.bin").read_bytes(), CODE)
        self.tool("a2code", "asm", "hi.s", "-o", "hi.bin", status=2)
        self.tool("a2code", "asm", "hi.s", "-o", ".")
        self.assertEqual((self.folder / "hi#060300").read_bytes(), CODE)
        self.tool("a2code", "asm", "hi.s", "-o", "hi.mon")
        self.assertIn("LDA   $030E,X", self.tool("a2code", "dis", "hi.mon").out)

    def test_works_in_a_pipe(self):
        done = self.tool("a2code", "asm", "-", "-o", "-", stdin=SOURCE.encode())
        self.assertEqual(done.stdout, CODE)

    def test_takes_text_as_people_save_it(self):
        for text in (SOURCE.lower().replace('"hi"', "\u201cHI\u201d").encode("utf-8-sig"),
                     SOURCE.replace("\n", "\r\n").encode("utf-16"),
                     bytes(byte | 0x80 for byte in SOURCE.replace("\n", "\r").encode())):
            self.write("hi.s", text)
            result = self.tool_json("a2code", "asm", "hi.s")
            self.assertEqual(result["segments"],
                             [{"address": "0300", "length": 17, "bytes": CODE.hex().upper()}])

    def test_an_error_points_at_its_column_and_writes_nothing(self):
        self.write("bad.s", "300:NOP\n LDA (12),Z\n")
        done = self.tool("a2code", "asm", "bad.s", "-o", "bad.bin", status=1)
        self.assertIn("bad.s:2:11: error: expected X or Y\n"
                      "     LDA (12),Z\n              ^", done.err)
        self.assertFalse((self.folder / "bad.bin").exists())
        message = self.tool_json("a2code", "asm", "bad.s", status=1)["messages"][0]
        self.assertEqual([message[key] for key in ("severity", "line", "column")], ["error", 2, 11])

    def test_what_is_no_source_gets_a_message(self):
        for contents, status, message in [(b"", 1, "no instructions"),
                                          (random.Random(2).randbytes(5000), 2, "not text"),
                                          (b" NOP\n" * 200001, 2, "more than 200000 lines"),
                                          (b" .OR 0\n .BS 60000\n" * 999, 1, "256K")]:
            self.write("odd.s", contents)
            self.assertIn(message, self.tool("a2code", "asm", "odd.s", status=status).err)


class Reloc(ToolTest):
    def test_gives_what_assembling_there_would(self):
        self.write("hi.bin", CODE)
        result = self.tool_json("a2code", "reloc", "hi.bin@300", "--to", "4321", "-o", "moved.bin")
        self.assertEqual([(s["kind"], s["to"]) for s in result["segments"]],
                         [("code", "4321"), ("data", "432F")])
        there = self.tool("a2code", "asm", "-", "-o", "-", stdin=b"4321" + SOURCE[3:].encode())
        self.assertEqual((self.folder / "moved.bin").read_bytes(), there.stdout)

    def test_a_needed_patch_shows_in_the_status(self):
        self.write("jump.bin", bytes.fromhex("A9008500A90885016C0000"))
        done = self.tool("a2code", "reloc", "jump.bin@800", "--to", "A00", "-o", "out.bin",
                         status=1)
        self.assertIn("0A05:0A      LDA #$08 is the high byte of $0800", done.out)
        self.assertTrue((self.folder / "out.bin").exists())

    def test_never_guesses_an_address(self):
        self.write("hi.bin", CODE)
        self.assertIn("@", self.tool("a2code", "reloc", "hi.bin", "--to", "900", status=2).err)
        self.assertIn("--to", self.tool("a2code", "reloc", "hi.bin@300", status=2).err)


main()
