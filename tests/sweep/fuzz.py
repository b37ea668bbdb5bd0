"""Builds and runs the libFuzzer targets: ./dev sweep fuzz [SECONDS [TARGET...]]

Each runs for 300 s unless told otherwise, starting again after a finding. The build needs clang
and its runtime (Debian: clang libclang-rt-dev). build-fuzz/corpus keeps what was learned for the
next run, and build-fuzz/findings the smallest input for each fault. Once a fault is mended, put
its input in tests/fuzz/corpus, which the tests replay."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import BUILD, ROOT

FUZZ_BUILD = BUILD.with_name(BUILD.name + "-fuzz")
SOURCES = ROOT / "tests" / "fuzz"
TARGETS = sorted(path.stem.removeprefix("fuzz_") for path in SOURCES.glob("fuzz_*.c"))
MAX_INPUT_BYTES = 4096
MAX_INPUT_SECONDS = 120
CAUSE = re.compile(r"broken promise.*|\S+: runtime error.*|\S+: Assertion.*|SUMMARY.*")


def build(targets):
    if not shutil.which("clang"):
        sys.exit("libFuzzer needs clang; on Debian: apt-get install clang libclang-rt-dev")
    subprocess.run(["cmake", "-S", ROOT, "-B", FUZZ_BUILD, "-G", "Ninja", "--log-level=WARNING",
                    "-DCMAKE_C_COMPILER=clang", "-DWINDFALL_SANITIZE=ON", "-DWINDFALL_FUZZ=ON"],
                   stdout=subprocess.DEVNULL, check=True)
    subprocess.run(["cmake", "--build", FUZZ_BUILD, "--target",
                    *(f"fuzz_{name}" for name in targets)], stdout=sys.stderr, check=True)


def run_once(name, seconds):
    """Returns libFuzzer's log, and the input that stopped it, if one did."""
    learned = FUZZ_BUILD / "corpus" / name
    learned.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="windfall-fuzz-") as scratch:
        finding = Path(scratch) / "finding"
        done = subprocess.run(
            [FUZZ_BUILD / "tests" / "fuzz" / f"fuzz_{name}", f"-max_total_time={seconds}",
             f"-max_len={MAX_INPUT_BYTES}", f"-timeout={MAX_INPUT_SECONDS}", "-print_final_stats=1",
             "-entropic_scale_per_exec_time=1", f"-exact_artifact_path={finding}",
             learned, SOURCES / "corpus" / name],
            env=dict(os.environ, TMPDIR=scratch), stderr=subprocess.PIPE, errors="replace")
        if done.returncode != 0 and not finding.exists():
            sys.exit(f"fuzz_{name} could not run:\n{done.stderr[-2000:]}")
        return done.stderr, finding.read_bytes() if done.returncode != 0 else None


def keep(name, findings, log, contents):
    found = CAUSE.search(log)
    cause = re.sub(r"0x[0-9a-f]+|(?<![:\w])\d+", "N", found[0]) if found else "unknown"
    path = findings.get(cause) or FUZZ_BUILD / "findings" / f"{name}-{len(findings) + 1}"
    if cause not in findings or len(contents) < path.stat().st_size:
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(contents)
        path.with_suffix(".log").write_text(log[-10000:])
    if cause not in findings:
        print(f"{path}: {cause}", file=sys.stderr, flush=True)
    findings[cause] = path


def fuzz(name, seconds):
    findings = {}
    executions = 0
    start, used = time.monotonic(), os.times()
    while (left := round(start + seconds - time.monotonic())) > 0:
        log, contents = run_once(name, left)
        executions += sum(map(int, re.findall(r"stat::number_of_executed_units: (\d+)", log)))
        if contents is not None:
            keep(name, findings, log, contents)
        if "INITED" not in log:  # the corpus itself fails, and would again
            break
    now = os.times()
    cpu = now.children_user + now.children_system - used.children_user - used.children_system
    edges = ["-", *re.findall(r"cov: (\d+)", log)][-1]
    print(f"| {name} | {time.monotonic() - start:.0f} | {cpu:.0f} | {executions:,} | {edges} "
          f"| {len(findings)} |", flush=True)
    return len(findings)


def main():
    seconds, *targets = sys.argv[1:] or ["300"]
    if not seconds.isdigit() or int(seconds) == 0 or not set(targets) <= set(TARGETS):
        sys.exit(f"usage: ./dev sweep fuzz [SECONDS [TARGET...]]; targets: {' '.join(TARGETS)}")
    build(targets or TARGETS)
    print("| Target | Seconds | CPU seconds | Executions | Edges | Findings |\n" + "|---" * 6 + "|")
    sys.exit(any([fuzz(name, int(seconds)) for name in targets or TARGETS]))


if __name__ == "__main__":
    main()
