"""Peak memory of a2tape record over two minutes and over two hours, through real PortAudio.

ALSA's file plugin stands in for the deck, and delivers the sound as fast as it is taken. The tape
is a different 8K program every minute.
"""

import json
import os
import sys
import tempfile
from pathlib import Path

import numpy

from cassette import RATE, noise, record
from harness import BIN
from sound_server import file_device
from timing import measured

SLOT_SECONDS = 60


def write_tape(path, slots):
    hiss = numpy.random.default_rng(1).normal(0, 0.003, SLOT_SECONDS * RATE).astype("f4")
    with open(path, "wb") as out:
        for slot in range(slots):
            sound = hiss.copy()
            signal = numpy.frombuffer(record(noise(8192, slot)), "<i2") / 32768
            sound[RATE:RATE + len(signal)] += signal
            out.write(sound.tobytes())
        out.write(hiss[:RATE].tobytes())


def peak_mib(slots):
    with tempfile.TemporaryDirectory(prefix="windfall-bench-") as name:
        folder = Path(name)
        write_tape(folder / "heard.raw", slots)
        run = measured([BIN / "a2tape", "record", "-o", "take.wav", "--rate", RATE, "--channels", 1,
                        "--seconds", slots * SLOT_SECONDS, "--json"], folder,
                       dict(os.environ, **file_device(folder, folder / "heard.raw")))
    statuses = [entry["status"] for entry in json.loads(run.out)["records"]]
    if statuses != ["ok"] * slots:
        sys.exit(f"the records were {statuses}")
    print(f"{slots * SLOT_SECONDS // 60:4} minutes, {len(statuses):3} records: "
          f"{run.peak_mib:.1f} MiB at most, {run.processor:.1f} s of processor time")
    return run.peak_mib


if __name__ == "__main__":
    short, long = (peak_mib(slots) for slots in (2, 120))
    print(f"two hours take {long / short:.2f} times the memory of two minutes")
