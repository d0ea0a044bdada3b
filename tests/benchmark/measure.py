"""The time and memory of a command."""
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Cost:
    seconds: float
    megabytes: float


def run(command: Sequence[str | Path]) -> str:
    """Gives its standard error. Ends the benchmark if it fails."""
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} ended with status {done.returncode}\n{done.stderr}")
    return done.stderr


def measure(command: Sequence[str | Path], runs: int) -> Cost:
    """The median wall time of so many runs, after one that warms the caches and gives the peak memory."""
    # A child of this process would count the interpreter's own pages in its peak.
    kilobytes = int(run(["time", "--format=%M", *command]).split()[-1])
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        run(command)
        times.append(time.perf_counter() - start)
    return Cost(statistics.median(times), kilobytes / 1024)
