"""Speed and memory of `a2tape decode` on long recordings, beside `sox FILE -n`.

The tapes are 8 KB records from the gauntlet's deck model, as 44.1 kHz mono WAV.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from harness import BIN, SHARED
from timing import measured

sys.path.insert(0, str(SHARED / "gauntlet"))
import deck  # noqa: E402
import gauntlet  # noqa: E402

RATE_HZ = 44100
RECORD_BYTES = 8192
HEADER_SECONDS = 10.6
DISTINCT_RECORDS = 32  # longer tapes repeat them


def make_tape(path, wear, minutes):
    rng = np.random.default_rng(1)
    pieces = []
    with soundfile.SoundFile(path, "w", RATE_HZ, 1, "PCM_16") as tape:
        count = 0
        while tape.frames < minutes * 60 * RATE_HZ:
            if count < DISTINCT_RECORDS:
                data = deck.payload(rng, RECORD_BYTES)
                halves = deck.half_cycles(data, deck.APPLE2, HEADER_SECONDS)
                pieces.append((deck.play(rng, halves, wear) * 32767).astype(np.int16))
            tape.write(pieces[count % DISTINCT_RECORDS])
            count += 1
    return count


def report(name, wear, minutes, runs, scratch):
    tape = scratch / "tape.wav"
    count = make_tape(tape, wear, minutes)
    sox, ours = [], []
    for _ in range(runs):
        sox.append(measured(["sox", tape, "-n"], scratch))
        with tempfile.TemporaryDirectory(dir=scratch) as out:
            ours.append(measured([BIN / "a2tape", "decode", tape, "--json", "-o", out], scratch,
                                 statuses=(0, 1)))
    records = json.loads(ours[0].out)["records"]
    trusted = sum(record["status"] in ("ok", "repaired") for record in records)
    seconds, sox_seconds = min(run.wall for run in ours), min(run.wall for run in sox)
    print(f"{name}, {minutes} minutes: {seconds:.2f} s, {seconds / sox_seconds:.1f}x sox, "
          f"{max(run.peak_mib for run in ours):.0f} MiB, {trusted}/{count} records trusted",
          flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=30)
    parser.add_argument("--runs", type=int, default=5, help="the quickest counts")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name, wear in ("clean", deck.Wear()), ("attic", gauntlet.WORN["attic"].wear):
            report(name, wear, args.minutes, args.runs, Path(scratch))
            report(name, wear, 10 * args.minutes, 1, Path(scratch))


if __name__ == "__main__":
    main()
