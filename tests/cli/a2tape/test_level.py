from harness import ToolTest, main


class LevelTest(ToolTest):
    def test_the_file_and_the_lines_to_type_show_a_good_level(self):
        for machine in "apple1", "apple2":
            test = self.tool_json("a2tape", "level", "--machine", machine, "--seconds", "4", "-o",
                                  f"{machine}.wav")
            run = self.tool("a2run", "--machine", machine, "--tape", test["file"], "--type",
                            test["type"] + "\n", "--cycles", "3800000", "--tape-volume", "1",
                            "--json")
            self.assertRegex(run.out, r'"output": ".*[%d-%d]{2}"' % tuple(test["good"]))

    def test_it_explains_the_digits(self):
        out = self.tool("a2tape", "level", "--seconds", "1", "-o", ".").out
        self.assertRegex(out, r"(?s)CALL -151\n.*    300G\n.*too quiet.*good.*too loud")
        self.assertTrue((self.folder / "level.wav").exists())

    def test_contradictions_are_refused(self):
        self.tool("a2tape", "level", "-o", "x.wav", "--device", "0", status=2)
        self.tool("a2tape", "level", "-o", "x.wav", "--fast", "--machine", "apple1", status=2)


if __name__ == "__main__":
    main()
