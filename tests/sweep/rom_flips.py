"""How many single-bit flips in the Apple II's ROMs `a2rom test` catches by behaviour alone.

    ./dev sweep rom_flips [--all] [--missed] [PART...]

SWEET16 and floating point get every flip, the larger parts a regular sample unless --all is given.
A range is all of a part's bytes, whether or not anything uses them.
"""

import argparse
import subprocess
import sys

from harness import BUILD, SHARED

IMAGE = SHARED / "roms/images/Apple2.rom"
# Each part's ranges, the suites that run it, the stride of its sample and its target. The strides
# are odd, so that a sample takes each bit of a byte in turn.
PARTS = {
    "sweet16": (["F689.F7FC"], "sweet16", 1, 0.95),
    "fp": (["F425.F4FB", "F63D.F65D"], "fp", 1, 0.95),
    "monitor": (["F800.FFFF"], "lores,disassembler,monitor,miniasm,cassette", 7, None),
    "integer": (["E000.F424"], "integer", 13, None),
    "miniasm": (["F500.F63C", "F666.F668"], "miniasm", 3, None),
    "aid": (["D400.D5AF"], "append,renum,reloc,tape-verify", 5, None),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--all", action="store_true", help="try every bit of every part")
    parser.add_argument("--missed", action="store_true", help="list the flips that went unseen")
    parser.add_argument("parts", nargs="*", default=list(PARTS), help=", ".join(PARTS))
    arguments = parser.parse_args()
    short = False
    for name in arguments.parts:
        ranges, suites, stride, target = PARTS[name]
        stride = 1 if arguments.all else stride
        done = subprocess.run([BUILD / "tests/bench_suite_flips", IMAGE, str(stride), suites,
                               *ranges], stdout=subprocess.PIPE, text=True, check=True)
        *missed, totals = done.stdout.splitlines()
        tried, caught, absent = map(int, totals.split())
        sample = "every bit" if stride == 1 else f"one bit in {stride}"
        print(f"{name:8} {caught:5} of {tried:5} caught, {caught / tried:6.1%} ({sample}); "
              f"{absent} taken for absent", flush=True)
        if arguments.missed:
            print(*missed)
        short = short or (target is not None and caught < target * tried)
    sys.exit(short)


main()
