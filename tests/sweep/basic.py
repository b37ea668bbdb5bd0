"""The seeded BASIC tests with many more cases: ./dev sweep basic [TIMES [SEED]]

They type lines into the real ROMs, run RENUM and APPEND, and damage programs."""

import os
import subprocess
import sys

from harness import BUILD

TESTS = "rom_lines", "rom_edits", "damage"


def main():
    times = sys.argv[1] if len(sys.argv) > 1 else "100"
    seed = sys.argv[2] if len(sys.argv) > 2 else "2"
    environment = dict(os.environ, WINDFALL_CASE_FACTOR=times, WINDFALL_SEED=seed)
    failed = False
    for name in TESTS:
        done = subprocess.run([BUILD / "tests" / f"test_basic_{name}"], env=environment,
                              stdout=subprocess.PIPE, text=True)
        print(*(line for line in done.stdout.splitlines() if not line.startswith("[")), sep="\n")
        failed |= done.returncode != 0
    sys.exit(failed)


if __name__ == "__main__":
    main()
