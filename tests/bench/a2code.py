"""Each verb of a2code on 48K inputs, as a share of the 50 ms allowed and of a bare start-up."""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import BIN, SHARED
from timing import fastest

SIZE = 48 * 1024
ALLOWED_SECONDS = 0.050
WHOLE_LISTING = "asm, all"


def inputs():
    yield "random", random.Random(1).randbytes(SIZE)
    yield "one-byte opcodes", b"\xEA" * SIZE
    yield "dense calls", b"".join(b"\x20" + (0x800 + (i * 21) % SIZE).to_bytes(2, "little")
                                  for i in range(SIZE // 3))
    if SHARED.is_dir():
        yield "real code", (SHARED / "roms/images/Apple2_Plus.rom").read_bytes() * 4


def main():
    worst = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _, start_up = fastest("a2code", ["--version"], folder)
        print(f"start-up: {start_up * 1000:.1f} ms")
        print(f"{'input':18}{'command':14}{'wall ms':>8}{'CPU ms':>8}"
              f"{'start-ups':>11}{'of 50 ms':>10}")
        for title, code in inputs():
            (folder / "in.bin").write_bytes(code)
            with open(folder / "in.s", "wb") as listing:
                subprocess.run([BIN / "a2code", "dis", "in.bin@800"], cwd=folder, stdout=listing,
                               check=True)
            listing = (folder / "in.s").read_bytes()
            (folder / "48k.s").write_bytes(listing[:listing.rindex(b"\n", 0, SIZE)])
            output = ["-o", "out.bin", "--force"]
            for verb, arguments in [("dis", ["in.bin@800"]), ("dis --ca65", ["in.bin@800"]),
                                    ("asm", ["48k.s", "--cpu", "65c02", *output]),
                                    (WHOLE_LISTING, ["in.s", "--cpu", "65c02", *output]),
                                    ("reloc", ["in.bin@800", "--to", "901", *output]),
                                    ("convert", ["in.bin@800", "-o", "out.hex", "--force"])]:
                wall, processor = fastest(
                    "a2code", verb.partition(",")[0].split() + arguments, folder)
                worst = worst if verb == WHOLE_LISTING else max(worst, processor)
                print(f"{title:18}{verb:14}{wall * 1000:8.1f}{processor * 1000:8.1f}"
                      f"{processor / start_up:11.1f}{processor / ALLOWED_SECONDS:10.0%}")
    print(f"'{WHOLE_LISTING}' takes the listing of all 48K, up to 1.2 MB, and has no target.")
    sys.exit(worst >= ALLOWED_SECONDS)


main()
