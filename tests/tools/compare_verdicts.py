#!/usr/bin/env python3
"""List where expressc and IfcOpenShell (from PyPI) differ on the rules that an IFC file breaks.

usage: compare_verdicts.py EXPRESSC SCHEMA FILE...
"""
import json
import subprocess
import sys
from collections import Counter

import ifcopenshell
import ifcopenshell.validate

# The instance, or 0 for a global rule; and the rule in lower case, or "structure".
Verdict = tuple[int, str]


def ours(command: str, schema: str, path: str) -> set[Verdict]:
    arguments = [command, "validate", path, "--schema", schema, "--format", "json"]
    lines = subprocess.run(arguments, capture_output=True, text=True, check=False).stdout.splitlines()
    found: set[Verdict] = set()
    for finding in map(json.loads, lines):
        if finding["code"] == "global-rule":
            found.add((0, finding["constraint"].lower().split(".")[0]))
        elif finding["code"] == "where-rule":
            found.add((finding["instance"], finding["constraint"].lower()))
        elif finding["severity"] == "error" or finding["code"] == "not-evaluated":
            found.add((finding["instance"] or 0, "structure" if finding["severity"] == "error" else "not-evaluated"))
    return found


def theirs(path: str) -> set[Verdict]:
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(path, logger, express_rules=True)
    found: set[Verdict] = set()
    for entry in logger.statements:
        instance = entry.get("instance")
        name = instance.id() if isinstance(instance, ifcopenshell.entity_instance) else 0
        if entry["type"] == "global_rule":
            found.add((0, entry["attribute"].lower().split(".")[0]))
        else:
            found.add((name, entry["attribute"].lower() if entry["type"].endswith("_rule") else "structure"))
    return found


def main() -> int:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    command, schema, *paths = sys.argv[1:]
    shared = 0
    differences: Counter[tuple[str, str]] = Counter()
    examples: dict[tuple[str, str], str] = {}
    for path in paths:
        mine, other = ours(command, schema, path), theirs(path)
        shared += len(mine & other)
        for name, rule in sorted(mine ^ other):
            key = ("expressc" if (name, rule) in mine else "IfcOpenShell", rule)
            differences[key] += 1
            examples.setdefault(key, f"{path} #{name}")
    for key, count in sorted(differences.items()):
        print(f"only {key[0]}: {key[1]}, {count} times, as on {examples[key]}")
    print(f"{shared} findings in common, {differences.total()} apart")
    return 1 if differences else 0


if __name__ == "__main__":
    sys.exit(main())
