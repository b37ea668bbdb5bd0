"""What all the tools share: mistakes on the command line, spoiled text, terminals and Ctrl-C."""

import os
import pty
import signal
import subprocess
import time

from harness import BIN, ToolTest, main

ESCAPE = b"\x1b]0;title\x07"
HEX = ":02030000A90052\n:00000001FF\n"


class Mistakes(ToolTest):
    def refusal(self, *command):
        return self.tool(*command, status=2).err

    def test_a_near_miss_is_named(self):
        self.assertIn("but 'tokenize' is", self.refusal("a2basic", "tokenise", "x"))
        self.assertIn("but 'decode' is", self.refusal("a2tape", "deocde", "x"))
        self.assertIn("such as 'decode' comes first", self.refusal("a2tape", "side-a.wav"))
        self.assertIn("but there is --colours", self.refusal("a2run", "--colors=4"))
        self.assertIn("but there is --force", self.refusal("a2run", "-force"))
        self.assertIn("--json takes no value", self.refusal("a2run", "--json=1"))
        self.assertIn("unknown option --fast; see", self.refusal("a2run", "--fast"))

    def test_too_many_operands_name_the_limit(self):
        self.assertIn("the limit is 256", self.refusal("a2basic", "append", *["x"] * 257))

    def test_the_wrong_kind_of_file_is_named(self):
        (self.folder / "rescued").mkdir()
        self.assertIn("rescued is a folder", self.refusal("a2basic", "list", "rescued"))
        self.assertIn("rescued is a folder", self.refusal("a2run", "rescued"))
        self.write("a.hex", HEX)
        self.tool("a2bundle", "create", "a.hex", "-o", "a.zip", "--no-check")
        self.assertIn("a.zip is a zip", self.refusal("a2tape", "decode", "a.zip"))
        self.write("chip.bin", bytes(range(256)) * 8)
        self.assertIn("give it with --rom", self.refusal("a2run", "chip.bin"))
        self.assertIn("limit of 4 MiB", self.refusal("a2code", "convert", "/dev/zero"))


class ZeroBytes(ToolTest):
    def test_one_in_a_text_is_placed(self):
        self.write("a.txt", '10 PRINT 1\n20 PRINT "A\0B"\n')
        self.write("a.s", "300:RTS\n LDA #C1 ;A\0B\n")
        self.write("a.mon", "300: A9 00\n302: A9 00 \0 60\n")
        self.write("hex", ":02030000A90052\n:00000001FF\0\0 \n")
        for command in ("a2basic tokenize a.txt", "a2basic list a.txt", "a2run a.txt",
                        "a2code asm a.s", "a2tape encode a.mon", "a2code convert hex@300",
                        "a2rom verify hex"):
            with self.subTest(command):
                self.assertIn("line 2 has a zero byte (NUL) at column 12",
                              self.tool(*command.split(), status=2).err)

    def test_a_table_of_strings_is_still_bytes(self):
        table = b"GAME OVER\0PLAY AGAIN?\0YES\0"
        self.write("table.bin", table)
        done = self.tool("a2code", "convert", "table.bin@800", "--to", "raw", "-o", "-")
        self.assertEqual(done.stdout, table)


class Terminals(ToolTest):
    def on_terminal(self, name, *arguments):
        """The exit status, and all that the terminal was sent."""
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        done = subprocess.run([BIN / name, *arguments], cwd=self.folder, env=self.env, timeout=60,
                              stdin=subprocess.DEVNULL, stdout=theirs, stderr=theirs)
        os.write(theirs, b"<end>")
        shown = b""
        while not shown.endswith(b"<end>"):
            shown += os.read(ours, 4096)
        return done.returncode, shown

    def test_bytes_are_kept_from_a_terminal_and_text_is_not(self):
        self.write("a.bin", ESCAPE)
        status, shown = self.on_terminal("a2code", "convert", "a.bin@800", "--to", "raw", "-o", "-")
        self.assertEqual(status, 2)
        self.assertIn(b"is a terminal", shown)
        self.assertNotIn(ESCAPE, shown)
        status, shown = self.on_terminal("a2code", "convert", "a.bin@800", "--to", "woz", "-o", "-")
        self.assertEqual(status, 0)
        self.assertIn(b"1B 5D 30", shown)

    def test_a_file_name_cannot_act(self):
        name = ESCAPE.decode() + ".hex"
        self.write(name, HEX)
        for command in ("a2tape info", "a2basic list", "a2code convert", "a2rom verify",
                        "a2bundle list", "a2run --tape"):
            with self.subTest(command):
                shown = self.on_terminal(*command.split(), name)[1]
                self.assertIn(b"\\x1B]0;title\\x07", shown)
                self.assertNotIn(ESCAPE, shown)


class Interrupts(ToolTest):
    def test_an_interrupted_write_leaves_nothing(self):
        self.write("a.bin", b"\xff" * 40000)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            with self.subTest(number), subprocess.Popen(
                    [BIN / "a2tape", "encode", "a.bin@800", "--no-proof", "--rate", "384000",
                     "-o", "a.flac"], cwd=self.folder, env=self.env,
                    preexec_fn=lambda number=number: signal.signal(number, signal.SIG_DFL)) as tool:
                while tool.poll() is None and not any(self.folder.glob(".windfall-*")):
                    time.sleep(0.005)
                tool.send_signal(number)
                self.assertEqual(tool.wait(), -number)
                self.assertEqual(os.listdir(self.folder), ["a.bin"])


if __name__ == "__main__":
    main()
