"""`a2rom verify` of good sets, as a share of the 50 ms allowed; and of bad dumps, for scale."""

import sys
import tempfile
from pathlib import Path
from random import Random

import rom_faults as faults
from harness import SHARED
from timing import fastest

ALLOWED_SECONDS = 0.050
ROMS = SHARED / "roms"
GOOD = ["apple2", "apple2p", "apple1", "images/Apple2.rom", "images/Apple2e_Enhanced.rom",
        "apple2c/3410445b.256"]


def main():
    if not ROMS.is_dir():
        sys.exit("this benchmark needs the shared ROMs")
    chip = (ROMS / "apple2/341-0004-00.f8").read_bytes()
    bad = {"two flipped bits": faults.flipped(chip, 100, 10000).dump,
           "a stuck address line": faults.stuck_address(chip, 4, 0).dump,
           "2K of noise": Random(1).randbytes(2048), "32K of noise": Random(1).randbytes(32768)}
    _, start_up = fastest("a2rom", ["--version"], ROMS)
    print(f"start-up: {start_up * 1000:.1f} ms")
    print(f"{'dump':30}{'wall ms':>8}{'CPU ms':>8}{'start-ups':>11}{'of 50 ms':>10}")
    worst = 0
    with tempfile.TemporaryDirectory() as scratch:
        for name in GOOD + list(bad):
            if name in bad:
                (Path(scratch) / name).write_bytes(bad[name])
            wall, processor = fastest("a2rom", ["verify", name, "--rom", "builtin"],
                                      scratch if name in bad else ROMS, runs=5)
            share = "" if name in bad else f"{processor / ALLOWED_SECONDS:10.0%}"
            worst = worst if name in bad else max(worst, processor)
            print(f"{name:30}{wall * 1000:8.1f}{processor * 1000:8.1f}"
                  f"{processor / start_up:11.1f}{share}")
    sys.exit(worst >= ALLOWED_SECONDS)


main()
