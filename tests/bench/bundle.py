"""Making and verifying a bundle of a 600 MB recording, against zip, sha256sum and sha512sum.

The recording is 52 minutes of 48 kHz stereo, with a different 8K program in hiss every minute.
"""

import tempfile
import wave
from pathlib import Path

import numpy

from cassette import RATE, noise, record
from harness import BIN
from timing import measured

BYTES = 600_000_000
MINUTE_FRAMES = 60 * 2 * RATE


def write_recording(path):
    generator = numpy.random.default_rng(1)
    with wave.open(str(path), "wb") as out:
        out.setparams((2, 2, 2 * RATE, 0, "NONE", ""))
        for minute, start in enumerate(range(0, BYTES // 4, MINUTE_FRAMES)):
            frames = generator.integers(-200, 200, (MINUTE_FRAMES, 2), dtype="<i2")
            if start + MINUTE_FRAMES <= BYTES // 4:
                signal = numpy.frombuffer(record(noise(8192, minute)), "<i2").repeat(2)
                frames[RATE:RATE + len(signal)] += signal[:, None]
            out.writeframes(frames[:BYTES // 4 - start].tobytes())


def total(folder, *commands):
    runs = [measured(command, folder) for command in commands]
    for command, run in zip(commands, runs):
        words = " ".join([Path(command[0]).name, *command[1:]])
        print(f"{words:42} {run.wall:6.1f} s, {run.processor:6.1f} s of processor time, "
              f"{run.peak_mib:5.1f} MiB")
    return sum(run.wall for run in runs), sum(run.processor for run in runs)


def main():
    with tempfile.TemporaryDirectory(prefix="windfall-bench-") as name:
        folder = Path(name)
        write_recording(folder / "tape.wav")
        theirs = total(folder, ["zip", "-q", "plain.zip", "tape.wav"], ["sha256sum", "tape.wav"],
                       ["sha512sum", "tape.wav"])
        (folder / "plain.zip").unlink()
        ours = total(folder, [BIN / "a2bundle", "create", "tape.wav", "-o", "b.zip"],
                     [BIN / "a2bundle", "verify", "b.zip"])
        total(folder, [BIN / "a2bundle", "verify", "--deep", "b.zip"])
    print(f"create and verify take {ours[0] / theirs[0]:.2f} times as long as the three tools, and "
          f"{ours[1] / theirs[1]:.2f} times their processor time")


if __name__ == "__main__":
    main()
