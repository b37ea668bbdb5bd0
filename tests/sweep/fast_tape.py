"""Fast tapes through the gauntlet's model of a cassette deck: whether each grade still loads on the
Apple II's ROM, and whether `decode` reads it. A wrong block that is trusted ends the run.

usage: ./dev sweep fast_tape [TAPES_PER_CASE]
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from harness import BIN, SHARED

sys.path.append(str(SHARED / "gauntlet"))
from deck import Wear, play  # noqa: E402

SIZE = 2048
CASES = {
    "good deck": Wear(),
    "inverted": Wear(phase=180),
    "8% slow": Wear(speed=0.92, snr_db=25),
    "8% fast": Wear(speed=1.08, snr_db=25),
    "wow 3%, flutter 1%": Wear(wow=0.03, flutter=0.01, snr_db=25),
    "phase 60": Wear(phase=60, snr_db=25),
    "phase 90": Wear(phase=90, snr_db=25),
    "all-pass": Wear(allpass=1400, snr_db=25),
    "dull (-6 dB at 3 kHz)": Wear(treble=3000, snr_db=30),
    "thin": Wear(low_cut=800, snr_db=25),
    "overdriven": Wear(drive=8, level=1.0, snr_db=25, duty=30e-6),
    "hum": Wear(hum=0.3, snr_db=25),
    "hiss at 18 dB": Wear(snr_db=18),
    "hiss at 12 dB": Wear(snr_db=12),
    "dropouts": Wear(dropouts=1, dropout_db=8, snr_db=30),
    "holes": Wear(dropouts=1, dropout_db=60, snr_db=30),
}


def tool(folder, *arguments):
    done = subprocess.run([BIN / arguments[0], *arguments[1:], "--json", "--force"], cwd=folder,
                          capture_output=True)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr.decode())
    return json.loads(done.stdout)


def half_cycles(path):
    samples, rate = soundfile.read(path)
    loud = np.nonzero(abs(samples) > 0.3)[0]
    signs = np.sign(samples[loud])
    return np.diff(loud[1:][signs[1:] != signs[:-1]]) / rate


def try_tape(folder, grade, wear, seed):
    rng = np.random.default_rng(seed)
    code = rng.bytes(SIZE)
    (folder / "code").write_bytes(code)
    tape = tool(folder, "a2tape", "encode", "code@1000", "--grade", grade, "--machine", "apple2",
                "--no-run", "--no-proof", "--rate", "384000", "-o", "master.wav")
    samples = play(rng, half_cycles(folder / "master.wav"), wear)
    soundfile.write(folder / "worn.wav", samples, wear.rate, "PCM_16")

    run = tool(folder, "a2run", "--machine", "apple2", "--rom", SHARED / "roms",
               "--tape", "worn.wav", "--tape-volume", "2", "--type", tape["type"] + "\n",
               "--cycles", "25000000", "--dump", f"1000.{0x1000 + SIZE - 1:X}=memory")
    loaded = (folder / "memory").read_bytes() == code and "ERR" not in run["output"]
    records = tool(folder, "a2tape", "decode", "worn.wav", "--raw", "-o", "out")["records"]
    trusted = [(folder / "out" / record["file"]).read_bytes() for record in records
               if record["status"] in ("ok", "repaired") and record["encoding"] != "rom"]
    if any(data != code for data in trusted):
        sys.exit(f"a wrong block was trusted: {grade}, {wear}, seed {seed}")
    return loaded, bool(trusted)


def main():
    tapes = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    print(f"{f'of {tapes} tapes':24}cassette: loads, decodes    cable: loads, decodes")
    with tempfile.TemporaryDirectory() as name:
        for title, wear in CASES.items():
            counts = [np.sum([try_tape(Path(name), grade, wear, seed) for seed in range(tapes)],
                             axis=0) for grade in ("cassette", "cable")]
            print(f"{title:24}" + "".join(f"{loads:15}{decodes:9} " for loads, decodes in counts),
                  flush=True)


if __name__ == "__main__":
    main()
