"""Each verb of a2basic on 48K programs, as a share of the 50 ms allowed and of a bare start-up."""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import BIN, FIXTURES
from timing import fastest

SIZE = 48 * 1024
ALLOWED_SECONDS = 0.050


def statements(name):
    return [line.split(" ", 1)[1] for line in (FIXTURES / name).read_text().splitlines()]


PROGRAMS = [
    ("Integer", "integer", statements("stairs.int.txt")),
    ("Integer, dense", "integer", ["A(B)=C*D+E(F(G))-H:PRINT A;B,C$;D:IF A<B OR C THEN 1"]),
    ("Integer, nested", "integer", ["PRINT A$(A$(A$(A$(1)=B$)#B$)#B$)"]),
    ("Integer, short", "integer", ["END"]),
    ("Apple-1", "apple1", ["X=COLOR#Y1:PRINT X;A$(1,2):GOTO 1"]),
    ("Applesoft", "applesoft", statements("harvest.bas.txt")),
    ("Applesoft, dense", "applesoft", ["A(B)=C*D+E(F(G))-H:PRINT A;B,C$;D:ON A GOTO 1,2,3"]),
]


def tokenize(text, dialect):
    return subprocess.run([BIN / "a2basic", "tokenize", "-", "-o", "-", "--dialect", dialect],
                          input=text.encode(), capture_output=True, check=True).stdout


def write_program(folder, dialect, bodies):
    """A program whose tokens fill 48K, whole and in halves; its text is longer still."""
    sample = "".join(f"{i} {bodies[i % len(bodies)]}\n" for i in range(1000))
    count = SIZE * 1000 // len(tokenize(sample, dialect))
    lines = [f"{i + 1} {bodies[i % len(bodies)]}\n" for i in range(count)]
    (folder / "text").write_text("".join(lines))
    for name, part in ("in", lines), ("low", lines[:count // 2]), ("high", lines[count // 2:]):
        (folder / name).write_bytes(tokenize("".join(part), dialect))


def cases(folder):
    output = ["-o", "out", "--force"]
    for title, dialect, bodies in PROGRAMS:
        write_program(folder, dialect, bodies)
        yield title, ["list", "in"]
        yield title, ["tokenize", "text", *output]
        yield title, ["check", "in"]
        yield title, ["renumber", "in", "--step", "2", *output]
        yield f"{title} text", ["renumber", "text", "--step", "2", *output]
        yield title, ["append", "low", "high", *output]
    (folder / "in").write_bytes(random.Random(1).randbytes(SIZE))
    for dialect in "integer", "applesoft":
        for verb in "list", "check":
            yield f"random, {dialect}", [verb, "in", "--dialect", dialect]


def main():
    worst = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _, start_up = fastest("a2basic", ["--version"], folder)
        print(f"start-up: {start_up * 1000:.1f} ms")
        print(f"{'input':23}{'verb':10}{'wall ms':>8}{'CPU ms':>8}"
              f"{'start-ups':>11}{'of 50 ms':>10}")
        for title, arguments in cases(folder):
            wall, processor = fastest("a2basic", arguments, folder)
            worst = max(worst, processor)
            print(f"{title:23}{arguments[0]:10}{wall * 1000:8.1f}{processor * 1000:8.1f}"
                  f"{processor / start_up:11.1f}{processor / ALLOWED_SECONDS:10.0%}")
    sys.exit(worst >= ALLOWED_SECONDS)


if __name__ == "__main__":
    main()
