"""verify: a recording against program files."""

import cassette
from cassette import noise, record
from harness import ToolTest, main

BINARY = noise(256)
APPLESOFT = cassette.applesoft_remarks(b"ONE", b"TWO")


class Verify(ToolTest):
    def setUp(self):
        super().setUp()
        cassette.save(self.folder / "t.wav", record(noise(256, seed=1)), record(BINARY),
                      cassette.applesoft_pair(APPLESOFT + b"\x55"), record(BINARY))

    def test_programs_are_found_anywhere_and_in_any_container(self):
        self.write("game.bin", BINARY)
        self.write("hello#fc0801", APPLESOFT)
        self.write("hello.bas", "10 REMONE\n20 REMTWO\n")
        result = self.tool_json("a2tape", "verify", "t.wav", "game.bin", "hello#fc0801",
                                "hello.bas", "--machine", "apple2plus")
        self.assertEqual([(c["result"], c["record"], c["copies"]) for c in result["comparisons"]],
                         [("same", 2, 2), ("same", 4, 1), ("same", 4, 1)])

    def test_the_first_differing_addresses_are_named(self):
        changed = bytearray(BINARY)
        changed[0x12] ^= 0xFF
        changed[0x80] ^= 1
        self.write("game.bin", changed)
        text = self.tool("a2tape", "verify", "t.wav", "game.bin@800", status=1).out
        self.assertIn("differs from number 2", text)
        self.assertRegex(text, f"0812 +{changed[0x12]:02X} +{BINARY[0x12]:02X}\n +0880 ")

    def test_a_longer_file_does_not_match(self):
        self.write("game.bin", BINARY + b"more")
        text = self.tool("a2tape", "verify", "t.wav", "game.bin", status=1).out
        self.assertIn("the file has 260 bytes, the tape 256", text)

    def test_right_bytes_with_a_wrong_checksum_do_not_pass(self):
        cassette.save(self.folder / "t.wav", record(BINARY, checksum_error=1))
        self.write("game.bin", BINARY)
        result = self.tool_json("a2tape", "verify", "t.wav", "game.bin", status=1)
        self.assertEqual((result["match"], result["comparisons"][0]["result"]), (False, "unsound"))

    def test_a_blank_tape_and_swapped_operands(self):
        cassette.save(self.folder / "blank.wav", cassette.silence(1))
        self.write("game.bin", BINARY)
        blank = self.tool("a2tape", "verify", "blank.wav", "game.bin", status=1)
        self.assertIn("not there", blank.out)
        swapped = self.tool("a2tape", "verify", "game.bin", "t.wav", status=2)
        self.assertIn("recording first", swapped.err)


if __name__ == "__main__":
    main()
