#!/usr/bin/env python3
"""Time real exports, large assemblies and schema checks, each in turn with a build of the last release."""
import argparse
import subprocess
from collections.abc import Iterator
from pathlib import Path

from measure import (
    EXPRESSC,
    Command,
    Job,
    build_ours,
    exports,
    in_turn,
    joined_exports,
    long_form,
    schema_of,
    shared,
)

# Each shape at its usual size.
SHAPES = {"placements": 5000, "nested-maps": 20}


def jobs(work: Path) -> Iterator[tuple[str, Command]]:
    ap214, joined = long_form("ap214e3"), joined_exports(work)
    for export in [joined, *exports()]:
        yield f"`validate` {export.name}", ["validate", export, "--schema", schema_of(export)]
    yield "`validate --only structure` joined.stp", ["validate", joined, "--schema", ap214, "--only", "structure"]
    yield "Read joined.stp", ["eval", "1", joined, "--schema", ap214]
    yield "Read and write joined.stp", ["convert", joined, "--schema", ap214, "--to", "step", "-o", work / "written.stp"]
    yield "`validate` SampleHouse4.ifc", ["validate", shared("corpus/ifc/SampleHouse4.ifc"), "--schema", long_form("ifc4")]
    yield "`check` ap242_n8324.exp", ["check", long_form("ap242_n8324")]
    yield "`check` all library schemas", ["check", shared("corpus/smrl")]


def shape(work: Path, name: str, size: int) -> Job:
    path = work / f"{name}-{size}.stp"
    path.write_bytes(subprocess.check_output([shared("tools/make-shape"), name, str(size)]))
    command: Command = [EXPRESSC, "validate", path, "--schema", long_form("ap214e3")]
    output = subprocess.run(command, capture_output=True, check=False)
    if b"not-evaluated" in output.stdout + output.stderr:
        raise SystemExit(f"a rule is not evaluated on {path}")
    return Job(command, statuses=(0, 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=lambda path: Path(path).resolve(), required=True, help="a folder outside the checkout")
    parser.add_argument("--release", type=Path, required=True, help="the command, built from the last release")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    build_ours()
    print("| Job | Cost | Share of the release's CPU time | Wall time | Memory |\n|---|---|---|---|---|")
    for name, arguments in jobs(args.work):
        both = [Job([program, *arguments], statuses=(0, 1)) for program in (EXPRESSC, args.release)]
        now, before = in_turn(both, args.runs)
        ratios = [now.cpu_seconds / before.cpu_seconds, now.seconds / before.seconds, now.mebibytes / before.mebibytes]
        print(f"| {name} | {now} | {' | '.join(f'{ratio:.2f}' for ratio in ratios)} |", flush=True)
    print("\n| Shape | Cost | Ten times that | Times the time |\n|---|---|---|---|")
    for name, size in SHAPES.items():
        usual, tenfold = in_turn([shape(args.work, name, size), shape(args.work, name, 10 * size)], args.runs)
        print(f"| `{name} {size}` | {usual} | {tenfold} | {tenfold.seconds / usual.seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main()
