"""The time and memory of a command."""
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

# The CPU seconds that an attempt may take.
LIMIT = 10


@dataclass
class Cost:
    seconds: float
    megabytes: float
    cpu_seconds: float


@dataclass
class Attempt:
    status: int
    output: str
    cpu_seconds: float


def run(command: Sequence[str | Path], status: int) -> str:
    """Gives its standard error. Ends the benchmark if it has another exit status."""
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if done.returncode != status:
        sys.exit(f"{' '.join(map(str, command))} ended with status {done.returncode}\n{done.stderr}")
    return done.stderr


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def attempt(command: Sequence[str | Path]) -> Attempt:
    """One run, which is ended at the limit."""
    start = cpu_of_children()
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace",
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (LIMIT, LIMIT)))
    return Attempt(done.returncode, done.stdout, cpu_of_children() - start)


def measure(command: Sequence[str | Path], runs: int, status: int = 0) -> Cost:
    """The median times of so many runs, after one that warms the caches and gives the peak memory."""
    # A child of this process would count the interpreter's own pages in its peak.
    kilobytes = int(run(["time", "--format=%M", *command], status).split()[-1])
    times, cpu_times = [], []
    for _ in range(runs):
        start, cpu_start = time.perf_counter(), cpu_of_children()
        run(command, status)
        times.append(time.perf_counter() - start)
        cpu_times.append(cpu_of_children() - cpu_start)
    return Cost(statistics.median(times), kilobytes / 1024, statistics.median(cpu_times))
