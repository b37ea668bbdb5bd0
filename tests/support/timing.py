"""Timing a short command, for the benchmarks."""

import os
import subprocess
import sys
import time

from harness import BIN


def fastest(tool, arguments, folder, runs=7):
    """The least wall time and the least processor time of several runs, in seconds."""
    walls, processors = [], []
    for _ in range(runs):
        start = time.perf_counter()
        child = subprocess.Popen([BIN / tool, *arguments], cwd=folder,
                                 stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        walls.append(time.perf_counter() - start)
        processors.append(usage.ru_utime + usage.ru_stime)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in (0, 1):
            sys.exit(f"{tool} {' '.join(arguments)} gave {child.returncode}")
    return min(walls), min(processors)
