"""A full `a2rom test` of each kind of set, as a share of the second allowed."""

import sys

from harness import SHARED
from timing import fastest

ALLOWED_SECONDS = 1.0
SETS = ["images/Apple2.rom", "images/Apple2_Plus.rom", "images/Apple2e.rom",
        "images/Apple2e_Enhanced.rom", "apple2c/3410445b.256", "odd/freezes-f8.rom"]


def main():
    folder = SHARED / "roms" if SHARED.is_dir() else "."
    _, start_up = fastest("a2rom", ["--version"], folder)
    print(f"start-up: {start_up * 1000:.1f} ms")
    print(f"{'set':30}{'wall ms':>8}{'CPU ms':>8}{'start-ups':>11}{'of 1 s':>8}")
    worst = 0
    for name in ["builtin"] + (SETS if SHARED.is_dir() else []):
        wall, processor = fastest("a2rom", ["test", name, "--rom", "builtin"], folder, runs=3)
        worst = max(worst, processor)
        print(f"{name:30}{wall * 1000:8.0f}{processor * 1000:8.0f}{processor / start_up:11.0f}"
              f"{processor / ALLOWED_SECONDS:8.0%}")
    sys.exit(worst >= ALLOWED_SECONDS)


main()
