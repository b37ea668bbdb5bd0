import random

import cassette
from harness import FIXTURES, ToolTest, main

FIRST, SECOND = random.Random(1).randbytes(80), random.Random(2).randbytes(120)


class RemasterTest(ToolTest):
    def tape(self, name, *records):
        cassette.save(self.folder / name, *records)

    def read(self, name, status=0):
        result = self.tool_json("a2tape", "decode", name, "--raw", "--force", "-o", "out",
                                status=status)
        out = self.folder / "out"
        return [(record["machine"], record["status"], (out / record["file"]).read_bytes())
                for record in result["records"]]

    def test_a_worn_tape_comes_out_clean_with_the_same_records(self):
        self.tool("a2tape", "remaster", FIXTURES / "worn-demo.flac", "--rate", "22050")
        worn = self.read(FIXTURES / "worn-demo.flac")
        self.assertEqual(self.read("worn-demo-clean.wav"),
                         [(machine, "ok", data) for machine, _, data in worn])

    def test_each_record_keeps_its_machine_and_gets_a_header_that_read_can_use(self):
        self.tape("old.wav", cassette.record(SECOND, apple1=True), cassette.record(FIRST))
        self.tool("a2tape", "remaster", "old.wav", "-o", "new.wav")
        self.assertEqual(self.read("new.wav"), [("apple1", "ok", SECOND), ("apple2", "ok", FIRST)])
        self.tool("a2run", "--tape", "new.wav", "--machine", "apple1", "--type",
                  "C100R\n0800.0877R\n", "--dump", "800.877=memory")
        self.assertEqual((self.folder / "memory").read_bytes(), SECOND)

    def test_an_untrusted_record_stops_it_unless_told_what_to_do(self):
        self.tape("old.wav", cassette.record(FIRST), cassette.record(SECOND, checksum_error=0x10))
        done = self.tool("a2tape", "remaster", "old.wav", "-o", "new.wav", status=1)
        self.assertIn("--keep-untrusted", done.err)
        self.assertFalse((self.folder / "new.wav").exists())

        result = self.tool_json("a2tape", "remaster", "old.wav", "-o", "skipped.wav",
                                "--skip-untrusted", status=1)
        self.assertEqual([record["written"] for record in result["records"]], [True, False])
        self.assertEqual(self.read("skipped.wav"), [("apple2", "ok", FIRST)])

        self.tool("a2tape", "remaster", "old.wav", "-o", "kept.wav", "--keep-untrusted", status=1)
        self.assertEqual(self.read("kept.wav", status=1), self.read("old.wav", status=1))

    def test_a_record_with_a_hole_does_not_pass_for_good_afterwards(self):
        self.tape("old.wav", cassette.record(SECOND, hole=range(40, 50)))
        self.tool("a2tape", "remaster", "old.wav", "-o", "new.wav", "--keep-untrusted", status=1)
        self.assertNotIn(self.read("new.wav", status=1)[0][1], ("ok", "repaired"))

    def test_a_fast_tape_gets_a_new_loader(self):
        result = self.tool_json("a2tape", "remaster", FIXTURES / "fast-v1.flac", "-o", "new.wav",
                                "--grade", "cassette")
        self.assertEqual([record["written"] for record in result["records"]], [False, True, True])
        self.assertRegex(result["records"][1]["type"], r"\n220\.3\w\wR 220G$")
        self.assertEqual(self.read("new.wav")[1:], self.read(FIXTURES / "fast-v1.flac")[1:])

    def test_silence_gives_nothing_and_the_input_is_safe(self):
        self.tape("old.wav", cassette.silence(1))
        self.assertIsNone(self.tool_json("a2tape", "remaster", "old.wav", status=1)["file"])
        self.tool("a2tape", "remaster", "old.wav", "-o", "old.wav", "--force", status=2)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["old.wav"])


if __name__ == "__main__":
    main()
