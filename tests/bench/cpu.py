"""Emulated MHz of a2run, bare and on an Apple II's bus, beside cc65's sim65 on the same program.

usage: ./dev bench cpu [ROUNDS]
"""

import json
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import BIN
from timing import timed

ORIGIN = 0x800
SIM65_EXIT = 0xFFF9
RTS_ADDRESS = 0x7FF
REPEATS = 5


def assemble(folder, rounds, exit_address):
    source = Path(__file__).with_name("cpu_workload.s")
    subprocess.run(["ca65", "-D", f"ROUNDS={rounds}", "-D", f"EXIT={exit_address}", source,
                    "-o", folder / "work.o"], check=True)
    subprocess.run(["ld65", "-t", "none", "-S", str(ORIGIN), folder / "work.o",
                    "-o", folder / "work.bin"], check=True)
    return (folder / "work.bin").read_bytes()


def commands(folder, rounds):
    header = b"sim65" + struct.pack("<BBBHH", 2, 0, 0, ORIGIN, ORIGIN)
    (folder / "work.sim").write_bytes(header + assemble(folder, rounds, SIM65_EXIT))
    (folder / "ours.bin").write_bytes(b"\x60" + assemble(folder, rounds, RTS_ADDRESS))
    ours = [BIN / "a2run", f"{folder}/ours.bin@{RTS_ADDRESS:X}", "--start", f"{ORIGIN:X}",
            "--rom", "builtin", "--cycles", str(1 << 50), "--json", "--machine"]
    return {"sim65": ["sim65", folder / "work.sim"],
            "a2run, bare": [*ours, "bare"],
            "a2run, Apple II": [*ours, "apple2"],
            "a2run, enhanced IIe": [*ours, "apple2ee"]}


def main():
    rounds = int(sys.argv[1]) if len(sys.argv) > 1 else 400
    times, cycles, digests = {}, {}, set()
    with tempfile.TemporaryDirectory() as scratch:
        runs = commands(Path(scratch), rounds)
        for _ in range(REPEATS):
            for name, command in runs.items():
                done = timed(command, statuses=range(256))  # sim65 exits with the digest
                times.setdefault(name, []).append((done.processor, done.wall))
                if name == "sim65":
                    digests.add(done.status)
                    continue
                result = json.loads(done.out)
                assert result["stop"] == "returned", result
                digests.add(result["a"])
                cycles[name] = result["cycles"]
    assert len(digests) == 1, f"the emulators disagree: {digests}"

    cycles["sim65"] = cycles["a2run, bare"]
    speeds = {name: [cycles[name] / min(column) / 1e6 for column in zip(*rows)]
              for name, rows in times.items()}
    print(f"{cycles['sim65']:,} cycles, whole process, best of {REPEATS}")
    print(f"{'':22}{'MHz (CPU)':>10}{'x sim65':>9}{'MHz (wall)':>12}{'x sim65':>9}")
    for name, (processor, wall) in speeds.items():
        print(f"{name:22}{processor:10.0f}{processor / speeds['sim65'][0]:9.2f}"
              f"{wall:12.0f}{wall / speeds['sim65'][1]:9.2f}")


if __name__ == "__main__":
    main()
