"""Timing whole processes in turn, and what the benchmarks share."""
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXPRESSC = ROOT / "target/release/expressc"
# The long form for each start of a FILE_SCHEMA.
LONG_FORMS = {b"CONFIG_CONTROL_DESIGN": "ap203", b"AP203_": "ap203e2", b"AUTOMOTIVE_DESIGN": "ap214e3", b"AP242_": "ap242"}

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Job:
    """A process to time. `before` runs untimed ahead of each run."""

    command: Command
    folder: Path | None = None
    before: Callable[[], None] = lambda: None
    statuses: tuple[int, ...] = (0,)


@dataclass(frozen=True)
class Cost:
    seconds: float
    mebibytes: float
    cpu_seconds: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.mebibytes:.0f} MiB"


def once(job: Job) -> Cost:
    job.before()
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(job.command, cwd=job.folder, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if os.waitstatus_to_exitcode(status) not in job.statuses:
        sys.exit(f"failed: {' '.join(map(str, job.command))}")
    return Cost(seconds, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime)


def in_turn(jobs: Sequence[Job], runs: int) -> list[Cost]:
    """Each job's fastest run. They take turns, so a slow spell of the machine hits all alike."""
    rounds = [[once(job) for job in jobs] for _ in range(runs)]
    return [min(costs, key=lambda cost: cost.seconds) for costs in zip(*rounds)]


def run(*command: str | Path, folder: Path = ROOT) -> None:
    subprocess.run(command, cwd=folder, check=True, stdout=sys.stderr)


def shared(relative: str) -> Path:
    folder = os.environ.get("EXPRESSC_SHARED")
    return ROOT / folder / relative if folder else sys.exit("set EXPRESSC_SHARED to the folder that holds corpus/")


def long_form(name: str) -> Path:
    return shared(f"corpus/long-forms/{name}.exp")


def schema_of(export: Path) -> Path:
    named = export.read_bytes().partition(b"FILE_SCHEMA")[2].partition(b"'")[2]
    return next(long_form(name) for start, name in LONG_FORMS.items() if named.startswith(start))


def exports() -> list[Path]:
    return sorted(shared("library/exports").iterdir())


def joined_exports(work: Path) -> Path:
    """One file with the instances of all the AP214 exports."""
    ap214, joined = long_form("ap214e3"), work / "joined.stp"
    parts = [export for export in exports() if schema_of(export) == ap214]
    subprocess.run([EXPRESSC, "merge", *parts, "--schema", ap214, "-o", joined], capture_output=True, check=True)
    return joined


def grown(work: Path, relative: str, copies: int) -> Path:
    """A Part 21 file of the corpus with its instances repeated."""
    path = work / f"{copies}x-{Path(relative).name}"
    if not path.exists():
        partial = path.with_suffix(".partial")
        with partial.open("wb") as out:
            subprocess.run([shared("tools/grow-step"), shared(relative), str(copies)], stdout=out, check=True)
        partial.rename(path)
    return path


def each(count: int, text: Callable[[int], str], separator: str = "\n") -> str:
    return separator.join(map(text, range(count)))


def build_ours() -> None:
    run("cargo", "build", "--quiet", "--release", "-p", "expressc", "-p", "express-tests", "--bins", "--examples")
