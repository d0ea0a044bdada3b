"""What KLEE and CBMC take on a workload: measured where they are installed, and else estimated.

An estimate is a cost in yardsticks that was recorded on another machine, in `peers.json`, for KLEE 3.1
and CBMC 6.6. It is null where the tool gave no right answer within the limit.
"""
import json
import re
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from measure import LIMIT, Attempt, attempt

RECORDED: dict[str, dict[str, float | None]] = json.loads(Path(__file__).with_name("peers.json").read_text())
KLEE_FLAGS = ["--search=dfs", "--use-forked-solver=false", "--write-no-tests", "--output-stats=false",
              "--output-istats=false", "--exit-on-error"]
CBMC_FLAGS = ["--no-standard-checks", "--bounds-check", "--pointer-check", "--signed-overflow-check",
              "--div-by-zero-check", "--undefined-shift-check", "--unwinding-assertions", "--stop-on-fail",
              "--verbosity", "4"]
KLEE_INPUTS = """
void klee_make_symbolic(void *, unsigned long, const char *);
void klee_silent_exit(int) __attribute__((noreturn));
#define INPUT(T, n) T __VERIFIER_nondet_##n(void) { T x; klee_make_symbolic(&x, sizeof x, #n); return x; }
INPUT(int, int) INPUT(unsigned, uint) INPUT(char, char) INPUT(unsigned char, uchar)
INPUT(unsigned long, ulong) INPUT(double, double)
void __VERIFIER_assume(int holds) { if (!holds) klee_silent_exit(0); }
"""


@dataclass
class PeerTime:
    """`seconds` is None where there was no right answer."""
    seconds: float | None
    is_measured: bool

    @property
    def charged(self) -> float:
        return self.seconds or LIMIT

    def __str__(self) -> str:
        time = f"{self.seconds:.2f} s" if self.seconds else "no answer"
        return f"{time}, {'measured' if self.is_measured else 'estimated'}"


def has_bug(source: Path) -> bool:
    return re.search(r"^// expect main failed", source.read_text(), re.M) is not None


def klee(source: Path, scratch: Path) -> float | None:
    """The better of its times on ready bitcode, with and without `--optimize`."""
    whole, bitcode = scratch / source.name, scratch / f"{source.stem}.bc"
    whole.write_text(source.read_text() + KLEE_INPUTS)
    subprocess.run(["clang", "-emit-llvm", "-c", "-g", "-O0", "-Xclang", "-disable-O0-optnone",
                    "-ffp-contract=off", whole, "-o", bitcode], check=True)
    library = ["--libc=klee"] if "<string.h>" in source.read_text() else []

    def is_right(run: Attempt) -> bool:
        if has_bug(source):
            return re.search("KLEE: ERROR: .*(ASSERTION FAIL|memory error)", run.output) is not None
        return run.status == 0 and not re.search("KLEE: ERROR|silently concretizing|concretized symbolic", run.output)

    runs = [attempt(["klee", *KLEE_FLAGS, *library, *flags, bitcode]) for flags in (["--optimize"], [])]
    return min((run.cpu_seconds for run in runs if is_right(run)), default=None)


def cbmc(source: Path, _scratch: Path) -> float | None:
    stated = re.search(r"^// cbmc: (.*)", source.read_text(), re.M)
    run = attempt(["cbmc", *CBMC_FLAGS, *shlex.split(stated[1] if stated else ""), source])
    has_failed = run.status == 10 and "unwinding assertion" not in run.output.partition("Violated property:")[2]
    return run.cpu_seconds if (has_failed if has_bug(source) else run.status == 0) else None


def peer_times(source: Path, scratch: Path, yardstick: float) -> list[PeerTime]:
    """KLEE's and then CBMC's."""
    def time(name: str) -> PeerTime:
        if shutil.which(name):
            return PeerTime({"klee": klee, "cbmc": cbmc}[name](source, scratch), True)
        cost = RECORDED[source.stem][name]
        return PeerTime(cost and cost * yardstick, False)

    return [time("klee"), time("cbmc")]
