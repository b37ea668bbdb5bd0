"""Scores the decoder on the gauntlet's tiers, and on random mixes of wear for its error rate.

Nothing is cached, so any number of tapes needs little disk.
"""

import argparse
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from harness import BIN, SHARED

sys.path.insert(0, str(SHARED / "gauntlet"))
import gauntlet  # noqa: E402
from deck import APPLE1, APPLE2, Wear  # noqa: E402

TAPES_A_CASE = {"ordinary": 5, "worn": 10, "brutal": 10, "merge": 20, "ladder": 20, "ruined": 200}
LADDER_RUNGS = ("2dB", "1dB", "0dB", "-1dB", "-2dB")


def random_case(seed):
    """A short record with two to four faults, each anywhere from mild to ruinous."""
    rng = np.random.default_rng([seed, 1977])
    between = rng.uniform
    faults = [
        dict(speed=between(0.7, 1.35), drift=between(0, 0.1)),
        dict(wow=between(0, 0.12), flutter=between(0, 0.06)),
        dict(treble=between(300, 1500)),
        dict(low_cut=between(500, 4000)),
        dict(phase=between(-180, 180), allpass=between(500, 2000)),
        dict(duty=between(0, 90e-6), drive=between(1, 4)),
        dict(echo=between(0.1, 0.7)),
        dict(dropouts=between(0.5, 4), dropout_db=between(10, 60), dropout_ms=between(4, 60)),
        dict(fade_db=between(5, 22)),
        dict(snr_db=between(-3, 8)),
        dict(hum=between(0, 4), whine=between(0, 2), whine_hz=between(500, 4000)),
        dict(clicks=between(2, 150)),
    ]
    wear = dict(snr_db=between(12, 35), level=0.08, rate=22050 if seed % 4 == 0 else 44100)
    for index in rng.choice(len(faults), rng.integers(2, 5), replace=False):
        wear.update(faults[index])
    lengths = (2, 256) if seed % 5 == 1 else (256,)
    return gauntlet.Case(Wear(**wear), APPLE1 if seed % 5 > 2 else APPLE2, lengths, header_s=1.5)


def judge(job):
    """Whether the tape was recovered, how many records were trusted, and how many wrongly."""
    with tempfile.TemporaryDirectory() as folder:
        paths, truth = gauntlet.record_tape(*job, Path(folder))
        trusted = [data for data, vouched in gauntlet.a2tape(BIN / "a2tape", paths) if vouched]
    wrong = sum(data not in truth for data in trusted)
    if wrong:
        print(f"  FALSE TRUST: {job[0]}, seed {job[2]}", flush=True)
    return all(data in trusted for data in truth), len(trusted), wrong


def score(pool, title, jobs):
    whole, trusted, wrong = map(sum, zip(*pool.map(judge, jobs)))
    print(f"{title}: {whole}/{len(jobs)} recovered, {trusted} records trusted, {wrong} wrongly",
          flush=True)
    return wrong


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tiers", nargs="*", default=[*TAPES_A_CASE, "mixes"])
    parser.add_argument("--seed", type=int, default=1000, help="the first")
    parser.add_argument("--mixes", type=int, default=2000, help="how many random mixes")
    args = parser.parse_args()
    wrong = 0
    with ProcessPoolExecutor() as pool:
        for tier in args.tiers:
            if tier == "mixes":
                seeds = range(args.seed, args.seed + args.mixes)
                wrong += score(pool, tier, [("mix", random_case(seed), seed) for seed in seeds])
                continue
            cases = gauntlet.TIERS[tier]
            seeds = range(args.seed, args.seed + TAPES_A_CASE[tier])
            groups = {name: [name] for name in LADDER_RUNGS} if tier == "ladder" else {tier: cases}
            for title, names in groups.items():
                jobs = [(name, cases[name], seed) for name in names for seed in seeds]
                wrong += score(pool, title, jobs)
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
