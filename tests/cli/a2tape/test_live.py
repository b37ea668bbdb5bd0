"""record, play and devices, through real PortAudio."""

import array
import json
import os
import pty
import resource
import select
import signal
import subprocess
import sys
import time
import unittest
import wave

import cassette
import harness
from cassette import noise, record, save
from harness import BIN, ToolTest
from sound_server import Loopback, file_device, private_environment, wait_until

DATA = noise(120)
AS_MADE = ["--rate", cassette.RATE, "--channels", 1]


@unittest.skipUnless(sys.platform == "linux", "ALSA and PulseAudio stand in for a sound card")
class LiveTest(ToolTest):
    def setUp(self):
        super().setUp()
        self.private = self.folder / "sound"
        self.private.mkdir()
        # ALSA keeps its configuration until the process ends.
        (self.private / "leaks").write_text("leak:libasound\nleak:libpulse\nleak:libjack\n")
        self.env["LSAN_OPTIONS"] = f"suppressions={self.private}/leaks:print_suppressions=0"

    def start(self, *arguments, **streams):
        streams = streams or {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE,
                              "stderr": subprocess.PIPE}
        child = subprocess.Popen([BIN / "a2tape", *map(str, arguments)], cwd=self.folder,
                                 env=self.env, text=True, **streams)
        self.addCleanup(child.communicate)
        self.addCleanup(child.kill)
        return child

    def finish(self, child, status):
        out, err = child.communicate(timeout=60)
        self.assertEqual(child.returncode, status, out + err)
        for line in err.splitlines():
            self.assertTrue(line.startswith("a2tape: "), f"chatter: {line}")
        return out, err

    def captured(self):
        """The samples, by a reader that believes the header and repairs nothing."""
        with wave.open(str(self.folder / "take.wav")) as capture:
            samples = capture.readframes(capture.getnframes())
            self.assertEqual(len(samples), capture.getnframes() * capture.getnchannels() * 2)
            return samples

    def assert_capture_decodes(self):
        self.assertGreater(len(self.captured()), 48000)
        result = self.tool_json("a2tape", "decode", "take.wav", "--raw", "-o", "again")
        self.assertEqual((self.folder / "again" / result["records"][0]["file"]).read_bytes(), DATA)


class OverPulse(LiveTest):
    def setUp(self):
        super().setUp()
        self.loop = Loopback(self.private, self.env)
        self.addCleanup(self.loop.stop)
        wait_until(lambda: self.loop.lists("sinks"), "the sound server")
        save(self.folder / "tape.wav", record(DATA))

    def start_recorder(self, *arguments):
        recorder = self.start("record", "-o", "take.wav", *arguments)
        capture = self.folder / "take.wav"
        wait_until(lambda: capture.exists() and capture.stat().st_size > 40000, "the capture")
        return recorder

    def record_one(self):
        """Returns while the recorder is still running, but has saved the record."""
        recorder = self.start_recorder()
        self.tool("a2tape", "play", "tape.wav")
        wait_until((self.folder / "take-record-01.bin").exists, "the record")
        self.assertIsNone(recorder.poll())
        self.assertEqual((self.folder / "take-record-01.bin").read_bytes(), DATA)
        return recorder

    def test_play_into_record_returns_the_bytes(self):
        self.write("game.bin", DATA)
        recorder = self.start_recorder("--silence", 1, "--json")
        played = self.tool_json("a2tape", "play", "game.bin@800", "--header", 4, "--no-proof",
                                "--volume", 70)
        self.assertEqual(played["underruns"], 0)
        self.assertIn("800.877R", played["type"])
        result = json.loads(self.finish(recorder, 0)[0])
        self.assertEqual((result["stop"], result["overruns"], result["warnings"]),
                         ("silence", [], []))
        self.assertEqual([entry["status"] for entry in result["records"]], ["ok"])
        self.assertEqual((self.folder / result["programs"][0]["file"]).read_bytes(), DATA)
        self.assert_capture_decodes()

    def test_ctrl_c_ends_the_capture_in_good_order(self):
        recorder = self.record_one()
        recorder.send_signal(signal.SIGINT)
        self.assertIn("take-01.bin", self.finish(recorder, 0)[0])
        self.assert_capture_decodes()

    def test_a_killed_recorder_leaves_a_whole_capture(self):
        recorder = self.record_one()
        recorder.kill()
        self.assertIn("take-record-01.bin", self.finish(recorder, -signal.SIGKILL)[0])
        self.assert_capture_decodes()

    def test_a_lost_device_ends_both_verbs_and_leaves_a_whole_capture(self):
        recorder = self.record_one()
        player = self.start("play", save(self.folder / "long.wav", cassette.silence(60)))
        wait_until(lambda: self.loop.lists("sink-inputs"), "the player")
        self.loop.stop()
        self.assertIn("are safe in take.wav", self.finish(recorder, 1)[1])
        self.assertIn("sound device", self.finish(player, 2)[1])
        self.assert_capture_decodes()

    def test_an_underrun_is_a_spoiled_load(self):
        recorder = self.start_recorder()
        player = self.start("play", save(self.folder / "long.wav", *[record(DATA)] * 20))
        wait_until(lambda: any(self.captured_so_far()), "the tape to be heard")
        player.send_signal(signal.SIGSTOP)
        time.sleep(1.5)
        player.send_signal(signal.SIGCONT)
        time.sleep(1)
        player.send_signal(signal.SIGINT)
        self.assertIn("This load is spoiled", self.finish(player, 1)[0])
        recorder.kill()

    def captured_so_far(self):
        return (self.folder / "take.wav").read_bytes()[-2000:]


class WithoutAClock(LiveTest):
    def hear(self, samples, gain=1):
        floats = array.array("f", (sample * gain / 32768 for sample in array.array("h", samples)))
        heard = self.write("heard.raw", floats.tobytes() + bytes(16 * cassette.RATE))
        self.env.update(file_device(self.private, heard))

    def record(self, *arguments, **options):
        return self.tool("a2tape", "record", "-o", "take.wav", *AS_MADE, *arguments, **options)

    def test_the_capture_is_the_devices_own_samples(self):
        samples = noise(4 * cassette.RATE)
        self.hear(samples)
        self.record("--seconds", 2, status=1)
        self.assertEqual(self.captured(), samples)

    def test_a_full_disk_leaves_a_whole_capture_and_its_records(self):
        self.hear(record(DATA))
        limit = len(record(DATA)) + 20001
        result = self.record(status=2, preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (limit, limit)))
        self.assertIn("free some space", result.err)
        self.assertEqual(len(self.captured()), limit - 45)
        self.assertEqual((self.folder / "take-01.bin").read_bytes(), DATA)
        self.assert_capture_decodes()

    def test_wrong_levels_are_warned_of(self):
        for gain, words in (4, "clipping"), (0.01, "too quiet"):
            self.hear(record(DATA), gain)
            self.assertIn(words, self.record("--seconds", 3, "--force").err)

    def test_nothing_is_overwritten(self):
        self.hear(b"")
        self.write("take-record-01.bin", "mine")
        self.assertIn("in the way", self.record("--seconds", 1, status=2).err)
        self.write("take.wav", "the only copy")
        self.assertIn("already exists", self.record("--seconds", 1, status=2).err)
        self.assertEqual((self.folder / "take.wav").read_text(), "the only copy")

    def test_a_bundle_is_played_with_a_second_of_silence_after_it(self):
        self.env.update(file_device(self.private, played=self.folder / "played.raw"))
        self.tool("a2bundle", "create", f"{self.write('game.bin', DATA)}@800", "--no-check")
        self.assertIn("800.877R", self.tool("a2tape", "play", "game.zip", "--no-proof").out)
        played = (self.folder / "played.raw").read_bytes()
        self.assertGreater(len(played) - len(played.rstrip(b"\0")), 44100 * 8 * 0.8)
        subprocess.run("sox -t f32 -r 44100 -c 2 played.raw -b 16 -D take.wav".split(),
                       cwd=self.folder, check=True)
        self.assert_capture_decodes()

    def test_a_terminal_gets_a_wait_a_progress_bar_and_a_meter(self):
        self.hear(record(DATA))
        save(self.folder / "tape.wav", record(DATA))
        for arguments, prompt, words in [
                (["play", "tape.wav"], b"press Return", b"0:01 left"),
                (["record", "-o", "takes", *AS_MADE, "--seconds", 3], b"", b" dB  ")]:
            ours, theirs = pty.openpty()
            child = self.start(*arguments, stdin=theirs, stdout=theirs, stderr=theirs)
            shown = b""
            while child.poll() is None or select.select([ours], [], [], 0)[0]:
                if select.select([ours], [], [], 0.1)[0]:
                    shown += os.read(ours, 65536)
                if prompt and prompt in shown:
                    self.assertNotIn(words, shown)
                    os.write(ours, b"\n")
                    prompt = b""
            os.close(ours)
            os.close(theirs)
            self.assertEqual((child.returncode, prompt), (0, b""), shown)
            self.assertIn(words, shown)

    def test_devices_are_listed_and_chosen_without_chatter(self):
        self.hear(b"")
        listed = self.tool_json("a2tape", "devices")["devices"]
        self.assertEqual([(entry["name"], entry["default_input"]) for entry in listed],
                         [("default", True)])
        self.assertEqual(self.tool("a2tape", "devices").err, "")
        self.assertIn("no sound device 'USB'", self.record("--device", "USB", status=2).err)

    def test_having_no_device_is_said_plainly(self):
        for configuration in "", "pcm.default { type absent }":
            self.env.update(private_environment(self.private, configuration))
            self.assertIn("no sound device", self.tool("a2tape", "devices", status=1).out)
            self.assertRegex(self.record(status=2).err, "^a2tape: there is no sound device.*\n$")
            self.assertFalse((self.folder / "take.wav").exists())


if __name__ == "__main__":
    harness.main()
