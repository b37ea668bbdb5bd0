"""Real tapes come out as the programs that they are."""

from harness import SHARED, ToolTest, main, needs_shared


@needs_shared
class RealTapes(ToolTest):
    def decode(self, name):
        path = SHARED / "tapes" / name
        programs = self.tool_json("a2tape", "decode", path)["programs"]
        self.assertNotIn("DAMAGED", (self.folder / programs[0]["listing"]).read_text())
        saved = (self.folder / programs[0]["file"]).read_bytes()
        return programs, saved, path.with_suffix(".bin").read_bytes()

    def test_two_copies_of_an_integer_program(self):
        programs, saved, records = self.decode("a2-breakout.wav")
        self.assertEqual([(p["kind"], p["copy_of"]) for p in programs],
                         [("integer", None), ("integer", 1)])
        self.assertEqual(saved, records[2:])

    def test_apple1_basic_saved_from_below_lomem(self):
        (program,), saved, records = self.decode("a1-wumpus-direct.ogg")
        self.assertIn("004A.00FFR0300.0FFFR", program["type"])
        self.assertEqual(saved, records[182 + 0x467 - 0x300:])
        text = (self.folder / program["memory"]).read_text()
        self.assertEqual(b"".join(bytes.fromhex(line.partition(":")[2])
                                  for line in text.splitlines()), records)


if __name__ == "__main__":
    main()
