#!/usr/bin/env python3
"""Run expressc on an input and on ten times that input, and print what the larger one costs."""
import argparse
from collections.abc import Callable
from pathlib import Path

from measure import EXPRESSC, ROOT, Job, build_ours, each, grown, in_turn, long_form


def schema(body: str) -> str:
    return f"SCHEMA s;\n{body}\nEND_SCHEMA;\n"


def entities(count: int) -> str:
    return schema(each(count, lambda n: f"ENTITY e{n}; name : STRING; o : OPTIONAL e{n // 2}; WHERE o.name <> name; END_ENTITY;"))


def members(count: int) -> str:
    select = f"TYPE t = SELECT ({each(count, lambda n: f'e{n}', ', ')}); END_TYPE;\n"
    return schema(select + each(count, lambda n: f"ENTITY e{n}; name : STRING; o : t; WHERE (o :<>: SELF) OR (o.name <> name); END_ENTITY;"))


def depth(count: int) -> str:
    return schema("ENTITY e0; a : REAL; END_ENTITY;\n" + each(count, lambda n: f"ENTITY e{n + 1} SUBTYPE OF (e{n}); WHERE a > 0; END_ENTITY;"))


def schemas(count: int) -> str:
    chain = each(count, lambda n: f"SCHEMA s{n + 1}; USE FROM s{n}; ENTITY e{n}; x : e{n // 2}; END_ENTITY; END_SCHEMA;")
    return "SCHEMA s0; END_SCHEMA;\n" + chain


# Each shape of schema, with about the largest size that a published one has.
SHAPES: list[tuple[str, Callable[[int], str], int]] = [
    ("entities", entities, 2400),
    ("select members", members, 500),
    ("levels of inheritance", depth, 15),
    ("schemas in a chain of imports", schemas, 1300),
]


def report(name: str, jobs: list[Job], runs: int) -> None:
    small, large = in_turn(jobs, runs)
    print(f"| {name} | {small} | {large} | {large.seconds / small.seconds:.1f} | {large.mebibytes / small.mebibytes:.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=lambda path: Path(path).resolve(), required=True, help="a folder with 3 GB free")
    parser.add_argument("--runs", type=int, default=2)
    parser.add_argument("--schemas-only", action="store_true", help="leave out the files of a gigabyte")
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    build_ours()
    print("| Job | Usual | Ten times | Times the time | Times the memory |\n|---|---|---|---|---|")
    for name, shape, count in SHAPES:
        files = [args.work / "small.exp", args.work / "large.exp"]
        for file, size in zip(files, [count, 10 * count]):
            file.write_text(shape(size))
        for command in ["check", "generate"]:
            report(f"`{command}` {count:,} {name}", [Job([EXPRESSC, command, file]) for file in files], args.runs)
    if not args.schemas_only:
        ifc4 = long_form("ifc4")
        files = [grown(args.work, "corpus/ifc/SampleHouse4.ifc", copies) for copies in [40, 400]]
        report("Read 102 MB of IFC", [Job([ROOT / "target/release/examples/read", ifc4, file]) for file in files], args.runs)
        report("`validate` the same", [Job([EXPRESSC, "validate", file, "--schema", ifc4], statuses=(1,)) for file in files], 1)


if __name__ == "__main__":
    main()
