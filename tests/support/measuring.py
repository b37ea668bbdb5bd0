"""One long command's time and peak memory, for the benchmarks."""

import subprocess
import sys
from types import SimpleNamespace


def measured(command, folder, environment=None):
    """Through GNU time, as a child of Python would be charged with Python's own memory."""
    done = subprocess.run(["time", "-f", "%e %U %S %M", *map(str, command)], cwd=folder,
                          env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{command[0]} gave {done.returncode}:\n{done.stdout[-2000:]}{done.stderr}")
    wall, user, system, peak_kib = map(float, done.stderr.split()[-4:])
    return SimpleNamespace(out=done.stdout, wall=wall, processor=user + system,
                           peak_mib=peak_kib / 1024)
