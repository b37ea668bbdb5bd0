"""a2basic, as its users run it."""

import random

from harness import FIXTURES, ToolTest, main

STAIRS = FIXTURES / "stairs.int.txt"
HARVEST = FIXTURES / "harvest.bas.txt"


class BasicTest(ToolTest):
    def basic(self, *arguments, **options):
        return self.tool("a2basic", *arguments, **options)

    def report(self, *arguments, **options):
        return self.tool_json("a2basic", *arguments, **options)

    def tokens(self, text, dialect):
        return self.basic("tokenize", "-", "-o", "-", "--dialect", dialect,
                          stdin=text.encode()).stdout

    def program(self, name, text, dialect):
        self.write(name, self.tokens(text, dialect))
        return name

    def lines(self, name):
        return self.basic("list", name, "--verbatim").out.replace(" ", "").splitlines()

    def assert_findings(self, report, expected):
        self.assertEqual([(f["kind"], f["line"]) for f in report["findings"]], expected)


class Tokenize(BasicTest):
    def test_known_bytes(self):
        self.assertEqual(self.tokens("10 X=-1", "integer").hex(), "0a0a00d87136b1010001")
        self.assertEqual(self.tokens("10 ?X", "applesoft").hex(), "08080a00ba58000000")

    def test_text_as_people_save_it(self):
        for source in STAIRS, HARVEST:
            text = source.read_text()
            expected = self.basic("tokenize", source, "-o", "-").stdout
            curly = text.replace(' "', " “").replace('";', "”;")
            for saved in (text.replace("\n", "\r").encode(), curly.encode("cp1252"),
                          curly.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
                          text.encode("utf-16"), text.encode("utf-16-be"),
                          text.replace("PRINT", "print").encode() + b"\x1a",
                          bytes(c | 0x80 for c in text.replace("\n", "\r").encode())):
                self.write("saved", saved)
                self.assertEqual(self.basic("tokenize", "saved", "-o", "-").stdout, expected)
                self.assertEqual(self.lines("saved"), self.lines(source))

    def test_the_name_chooses_the_container(self):
        for name in "a.tok", "a#fc0801", "a.as", "a.dos", "a.mon", "a.hex", "a.txt":
            self.assertEqual(self.report("tokenize", HARVEST, "-o", name)["file"], name)
            self.assertEqual(self.lines(name), self.lines(HARVEST))
        self.assertEqual(self.report("tokenize", STAIRS)["file"], "stairs#fa0000")

    def test_every_error_is_shown_and_nothing_written(self):
        self.write("bad.txt", "10 PRINT (1\n20 END\n30 SCORE=1\n")
        arguments = "tokenize", "bad.txt", "-o", "out", "--dialect", "integer"
        self.assertIn("bad.txt: line 1, column 12", self.basic(*arguments, status=1).err)
        report = self.report(*arguments, status=1)
        self.assertEqual([(f["text_line"], f["column"]) for f in report["findings"]],
                         [(1, 12), (3, 6)])
        self.assertFalse((self.folder / "out").exists())

    def test_a_guess_is_declared(self):
        self.write("either.txt", "10 END\n")
        self.assertIn("--dialect", self.basic("tokenize", "either.txt").err)
        self.assertEqual(self.report("check", "either.txt", "--machine", "apple2")["dialect"],
                         "integer")

    def test_refusals(self):
        name = self.program("p.tok", "10 END", "integer")
        self.assertIn("tokenized already", self.basic("tokenize", name, status=2).err)
        self.assertIn("--force", self.basic("tokenize", STAIRS, "-o", name, status=2).err)
        self.basic("renumber", name, "-o", name, "--force", status=2)
        self.basic("list", "absent", status=2)
        self.basic("list", name, "--dialect", "cobol", status=2)
        self.basic("renumber", name, "--step", "0", status=2)


class List(BasicTest):
    def test_controls_reach_only_a_file_that_asks(self):
        name = self.program("p", '10 PRINT "\\x1B[2J"', "applesoft")
        self.assertIn('10  PRINT "\\x1B[2J"\n', self.basic("list", name).out)
        self.assertEqual(self.basic("list", name, "--verbatim").out, '10  PRINT "\x1b[2J"\n')

    def test_exact_keeps_what_renum_left(self):
        self.basic("renumber", STAIRS, "-o", "p", "--start", "5000")
        self.assertNotIn("#:", self.basic("list", "p").out)
        self.basic("list", "p", "--exact", "-o", "p.txt")
        self.assertEqual(self.basic("tokenize", "p.txt", "-o", "-").stdout,
                         (self.folder / "p").read_bytes())

    def test_damage_at_the_very_start(self):
        for source in STAIRS, HARVEST:
            tokens = self.basic("tokenize", source, "-o", "-").stdout
            self.write("torn", b"\xff" * 9 + tokens[9:])
            done = self.basic("list", "torn", status=1)
            self.assertIn("# DAMAGED: a gap", done.out)
            whole = self.basic("list", source).out.splitlines()
            self.assertEqual(done.out.splitlines()[1 - len(whole):], whole[1:])
            self.assertEqual(self.report("list", "torn", status=1)["rows"][0]["kind"], "gap")
            self.basic("renumber", "torn", status=1)

    def test_an_apple1_memory_dump(self):
        tokens = self.tokens("10 PRINT USR(1)", "apple1")
        start = 0x1000 - len(tokens)
        self.write("dump.woz", f"4A: 00 08 00 10\nCA: {start & 255:02X} {start >> 8:02X}\n"
                               f"{start:X}: {tokens.hex(' ')}\nE2B3R\n")
        self.assertEqual(self.lines("dump.woz"), ["10PRINTUSR(1)"])

    def test_noise_gets_a_message(self):
        for seed in range(5):
            self.write("noise", random.Random(seed).randbytes(3000))
            for verb in "list", "check", "renumber":
                done = self.basic(verb, "noise", status=1)
                self.assertIn("no line of BASIC", done.out + done.err)
            self.assertIn("not text", self.basic("tokenize", "noise", status=2).err)


class Check(BasicTest):
    def test_good_programs(self):
        self.assertIn("14 lines (10-210)", self.basic("check", STAIRS).out)
        self.assert_findings(self.report("check", HARVEST), [])

    def test_faults(self):
        text = "#:keep-order\n10 GOTO 99\n30 GOSUB X\n20 IF X THEN 10\n20 LIST 5,6\n"
        report = self.report("check", self.program("p", text, "integer"), status=1)
        self.assert_findings(report, [("order", 20), ("order", 20), ("missing-line", 10),
                                      ("computed-target", 30)])
        self.write("p.txt", '10 ON X GOTO 10,15: PRINT "GOTO 7"\n20 HOME 1\n')
        self.assert_findings(self.report("check", "p.txt", status=1),
                             [("syntax", 20), ("missing-line", 10)])


class Renumber(BasicTest):
    def test_applesoft_references(self):
        text = ('1 ON X GOTO 1,2,3: GOSUB 3,1\n2 IF X THEN 1: REM GOTO 1\n'
                '3 LIST 1-2: DEL 2,3: RUN 1: DATA GOTO 1: PRINT "GOTO 1": IF X GOTO 2\n')
        report = self.report("renumber", self.program("p", text, "applesoft"), "-o", "q",
                             "--start", "100", "--step", "950")
        self.assertEqual(report["changes"][2], {"old": 3, "new": 2000})
        self.assertEqual((self.folder / "q").read_bytes(), self.tokens(
            '100 ON X GOTO 100,1050,2000: GOSUB 2000,1\n1050 IF X THEN 100: REM GOTO 1\n'
            '2000 LIST 100-1050: DEL 1050,2000: RUN 100: DATA GOTO 1: PRINT "GOTO 1":'
            'IF X GOTO 1050\n', "applesoft"))

    def test_warnings(self):
        name = self.program("p", "1 GOTO 2+A\n2 GOSUB A\n3 GOTO 32760\n", "integer")
        report = self.report("renumber", name, "-o", "q", "--start", "32750")
        self.assert_findings(report, [("past-limit", 3), ("computed-target", 1),
                                      ("computed-target", 2), ("missing-line", 3)])
        self.assertIn("a line now has that number", report["findings"][3]["message"])
        self.assertEqual(self.lines("q"), ["32750GOTO32760+A", "32760GOSUBA", "32770GOTO32760"])

    def test_errors_write_nothing(self):
        long_line = self.program("p", "1 ON X GOTO " + ",".join("1" * 100), "applesoft")
        for name, options, message in ((STAIRS, "--from 30 --to 50 --step 20", "RANGE ERR"),
                                       (STAIRS, "--from 30 --start 20", "RANGE ERR"),
                                       (STAIRS, "--step 10000", "past the limit"),
                                       (long_line, "", "255 bytes")):
            self.assertIn(message, self.basic("renumber", name, "-o", "q", *options.split(),
                                              status=1).err)
            self.assertFalse((self.folder / "q").exists())

    def test_code_after_applesoft_keeps_its_address_if_it_can(self):
        name = self.program("p", "100 GOTO 100\n#:tail 00 00 A9 00 60", "applesoft")
        before = (self.folder / name).read_bytes()
        self.assert_findings(self.report("renumber", name, "-o", "q", "--start", "1"), [])
        self.assertEqual((self.folder / "q").read_bytes().index(b"\xa9"), before.index(b"\xa9"))
        self.assert_findings(self.report("renumber", name, "-o", "r", "--start", "1000"),
                             [("moved-code", None)])


class Append(BasicTest):
    def test_in_any_order_and_form(self):
        self.write("more.txt", "1000 PRINT 1\n1010 END\n")
        for source, dialect in (STAIRS, "integer"), (HARVEST, "applesoft"):
            self.assertEqual(self.basic("append", "more.txt", source, "-o", "-").stdout,
                             self.tokens(source.read_text() + "1000 PRINT 1\n1010 END", dialect))

    def test_refusals(self):
        for text in "210 END", "15 END", "5 END\n300 END":
            name = self.program("p", text, "integer")
            self.assertIn("overlap", self.basic("append", STAIRS, name, "-o", "q", status=1).err)
        self.assertIn("one dialect", self.basic("append", STAIRS, HARVEST, status=2).err)
        self.assertFalse((self.folder / "q").exists())


if __name__ == "__main__":
    main()
