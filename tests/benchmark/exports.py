#!/usr/bin/env python3
"""Validate each CAD export of the corpus, grown to 20 MB, and print what its rules cost."""
import argparse
from pathlib import Path

from measure import EXPRESSC, Job, build_ours, grown, in_turn, long_form, once, shared

BYTES = 20_000_000
# The long form for each start of a FILE_SCHEMA.
LONG_FORMS = {b"CONFIG_CONTROL_DESIGN": "ap203", b"AP203_": "ap203e2", b"AUTOMOTIVE_DESIGN": "ap214e3", b"AP242_": "ap242"}


def schema_of(export: Path) -> Path:
    named = export.read_bytes().partition(b"FILE_SCHEMA")[2].partition(b"'")[2]
    return next(long_form(name) for start, name in LONG_FORMS.items() if named.startswith(start))


def validate(data: Path, schema: Path, *flags: str) -> Job:
    return Job([EXPRESSC, "validate", data, "--schema", schema, *flags], statuses=(0, 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=lambda path: Path(path).resolve(), required=True, help="a folder with 1 GB free")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    build_ours()
    print("| File | All rules | Times the CPU time of `--only structure` | Ten times the input: time | Memory | Cores busy |")
    print("|---|---|---|---|---|---|")
    for export in sorted([*shared("corpus/step").iterdir(), *shared("corpus/slow").iterdir()]):
        name, schema = f"corpus/{export.parent.name}/{export.name}", schema_of(export)
        copies = round(BYTES / export.stat().st_size)
        usual, tenfold = (grown(args.work, name, count) for count in [copies, 10 * copies])
        rules, structure = in_turn([validate(usual, schema), validate(usual, schema, "--only", "structure")], args.runs)
        large = once(validate(tenfold, schema))
        tenfold.unlink()
        ratios = [
            rules.cpu_seconds / structure.cpu_seconds,
            large.seconds / rules.seconds,
            large.mebibytes / rules.mebibytes,
            large.cpu_seconds / large.seconds,
        ]
        print(f"| {export.name} | {rules} | {' | '.join(f'{ratio:.1f}' for ratio in ratios)} |", flush=True)


if __name__ == "__main__":
    main()
