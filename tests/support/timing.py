"""The time and memory that commands take, for the benchmarks."""

import resource
import subprocess
import sys
import time
from types import SimpleNamespace

from harness import BIN


def timed(command, statuses=(0,), output=subprocess.PIPE, **options):
    """One run's .out, .err and .status, and its .wall and .processor time in seconds."""
    def processor_seconds():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    words = [str(word) for word in command]
    processor, wall = processor_seconds(), time.perf_counter()
    done = subprocess.run(words, stdout=output, stderr=output, errors="replace", **options)
    run = SimpleNamespace(wall=time.perf_counter() - wall,
                          processor=processor_seconds() - processor,
                          out=done.stdout or "", err=done.stderr or "", status=done.returncode)
    if run.status not in statuses:
        sys.exit(f"{' '.join(words)} gave {run.status}:\n{run.out[-2000:]}{run.err}")
    return run


def measured(command, folder, environment=None, statuses=(0,)):
    """Adds .peak_mib, from GNU time: a child of Python would be charged with Python's memory."""
    run = timed(["time", "-f", "%M", *command], statuses, cwd=folder, env=environment)
    run.peak_mib = int(run.err.split()[-1]) / 1024
    return run


def fastest(tool, arguments, folder, runs=7):
    """The least wall time and the least processor time of several runs of one of our tools."""
    done = [timed([BIN / tool, *arguments], (0, 1), subprocess.DEVNULL, cwd=folder)
            for _ in range(runs)]
    return min(run.wall for run in done), min(run.processor for run in done)
