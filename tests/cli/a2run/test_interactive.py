"""a2run on a terminal."""

import array
import os
import pty
import select
import signal
import subprocess
import sys
import termios
import time
import unittest

import harness

ENTER, LEAVE = b"\x1b[?1049h", b"\x1b[?1049l"
QUIT, RESET, DOWN = b"\x1d", b"\x12", b"\x1b[B"
PATIENCE_SECONDS = 60


class Interactive(harness.ToolTest):
    def start(self, *arguments, sound=False, **environment):
        self.terminal, self.line = pty.openpty()
        self.addCleanup(os.close, self.terminal)
        self.addCleanup(os.close, self.line)
        self.modes = termios.tcgetattr(self.line)
        self.env.pop("NO_COLOR", None)
        self.process = subprocess.Popen(
            [harness.BIN / "a2run", *arguments, *([] if sound else ["--no-sound"])],
            stdin=self.line, stdout=self.line, stderr=self.line, cwd=self.folder,
            env=dict(self.env, **environment))
        self.addCleanup(self.process.wait)
        self.addCleanup(self.process.kill)
        self.unread = b""
        self.expect(ENTER)

    def expect(self, wanted):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while wanted not in self.unread:
            left = max(0, deadline - time.monotonic())
            ready, _, _ = select.select([self.terminal], [], [], left)
            self.assertTrue(ready, f"no {wanted} in {self.unread[-2000:]}")
            self.unread += os.read(self.terminal, 65536)
        before, self.unread = self.unread.split(wanted, 1)
        return before

    def press(self, keys):
        os.write(self.terminal, keys)

    def expect_restored(self, status):
        self.expect(LEAVE)
        self.assertEqual(self.process.wait(PATIENCE_SECONDS), status)
        self.assertEqual(termios.tcgetattr(self.line), self.modes)

    def test_keys_reach_the_monitor_and_files_are_written_on_leaving(self):
        self.start("--dump", "300.301=out.bin")
        self.expect(b"built-in")
        self.press(b"300:ab cx\x7fd\r300.301\r")
        self.expect(b"0300- AB CD")
        self.press(QUIT)
        self.expect_restored(0)
        self.assertEqual((self.folder / "out.bin").read_bytes(), b"\xAB\xCD")

    def test_a_signal_restores_the_terminal_and_loses_nothing(self):
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            self.start("--screenshot", f"{number}.png")
            self.process.send_signal(number)
            self.expect_restored(-number)
            self.assertTrue((self.folder / f"{number}.png").exists())

    def test_suspending_gives_the_terminal_back(self):
        self.start()
        self.process.send_signal(signal.SIGTSTP)
        os.waitpid(self.process.pid, os.WUNTRACED)
        self.assertEqual(termios.tcgetattr(self.line), self.modes)
        self.process.send_signal(signal.SIGCONT)
        self.expect(ENTER)
        self.expect(b"Ctrl-]")
        self.press(QUIT)
        self.expect_restored(0)

    def test_low_res_is_in_colour_unless_that_is_refused(self):
        self.write("plot.bin", bytes.fromhex("2040FB A90C 8D0004 60"))
        self.start("plot.bin@800", COLORTERM="truecolor")
        self.expect("38;2;35;205;25m\x1b[48;2;0;0;0m▀".encode())
        self.start("plot.bin@800", NO_COLOR="1")
        self.assertNotIn(b"38;", self.expect("▀".encode()))

    def test_arrows_turn_the_paddle(self):
        # Prints paddle 0 once it has moved: LDX #0; JSR PREAD; CPY #128; BEQ; TYA; JSR PRBYTE
        self.write("paddle.bin", bytes.fromhex("A200 201EFB C080 F0F7 98 20DAFD 60"))
        self.start("paddle.bin@800")
        self.press(DOWN)
        self.expect(b"8C")

    @unittest.skipUnless(sys.platform == "linux", "ALSA's file plugin stands in for a device")
    def test_the_speaker_is_heard(self):
        config = self.write("alsa.conf", 'pcm.default { type file; file "sound.raw"; format raw;'
                                         ' slave.pcm { type null } }')
        # 200 flips, 1,011 cycles apart; then prints 5A.
        self.write("tone.bin", bytes.fromhex("A0C8 2C30C0 A2C8 CA D0FD 88 D0F5 A95A 4CDAFD"))
        self.start("tone.bin@800", sound=True, ALSA_CONFIG_PATH=str(config),
                   JACK_NO_START_SERVER="1", JACK_DEFAULT_SERVER=self.folder.name)
        self.expect(b"5A")
        self.press(QUIT)
        self.expect_restored(0)
        samples = array.array("f", (self.folder / "sound.raw").read_bytes())
        signs = [sample > 0 for sample in samples if abs(sample) > 0.02]
        self.assertIn(sum(a != b for a, b in zip(signs, signs[1:])), range(197, 201))

    def test_reset_recovers_from_a_jam(self):
        self.write("jam.bin", b"\x02")
        self.start("jam.bin@800")
        self.expect(b"JAMMED")
        self.press(RESET + b"800\r")
        self.expect(b"0800- 02")


if __name__ == "__main__":
    harness.main()
