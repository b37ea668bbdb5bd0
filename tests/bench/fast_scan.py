"""What looking for fast blocks costs on ten minutes that have none, over `sox FILE -n`."""

import random
import subprocess
import tempfile
from pathlib import Path

from harness import BIN, BUILD
from timing import timed

RUNS = 5
RECORDS = 12


def program_like(rng):
    makers = [rng.randbytes] * 3 + [bytes]
    return b"".join(rng.choice(makers)(rng.randrange(16, 160)) for _ in range(200))[:8192]


def scan(path):
    seconds, records = subprocess.check_output([BUILD / "tests/bench_fast_scan", path]).split()
    return float(seconds), int(records)


def main():
    print(f"{'8 KB records of':20}{'CPU over sox':>13}{'fast records':>14}")
    with tempfile.TemporaryDirectory() as name:
        code, tape = Path(name, "code"), Path(name, "tape.wav")
        for title, data in [("random bytes", random.Random(1).randbytes(8192)),
                            ("a quarter zeros", program_like(random.Random(1))),
                            ("nothing but zeros", bytes(8192))]:
            code.write_bytes(data)
            subprocess.run([BIN / "a2tape", "encode", *[f"{code}@800"] * RECORDS, "--no-proof",
                            "--force", "-o", tape], check=True, stdout=subprocess.DEVNULL)
            seconds, records = min(scan(tape) for _ in range(RUNS))
            ratio = seconds / min(timed(["sox", tape, "-n"]).processor for _ in range(RUNS))
            print(f"{title:20}{ratio:13.2f}{records:14}")


if __name__ == "__main__":
    main()
