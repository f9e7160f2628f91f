#!/usr/bin/env python3
"""Print the CPU time of a debug build of AP242's `--shallow` bindings, as a share of that of the whole bindings."""
import argparse
import os
import random
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from measure import EXPRESSC, ROOT, Job, build_ours, in_turn, long_form, run
from peers import package, rebuild

DOZEN = 12
LARGEST_SHARE = 0.1
COMMON = ["advanced_face", "styled_item", "product", "geometric_tolerance", "applied_document_reference"]

# The impls that every full entity has take about as many lines as this many attributes do.
ENTITY_WEIGHT = 6


@dataclass(frozen=True)
class Entity:
    supertypes: list[str]
    # Explicit, derived and inverse ones that it declares itself.
    attributes: int


def read_entities(schema: Path) -> dict[str, Entity]:
    text = re.sub(r"\(\*.*?\*\)", "", schema.read_text(encoding="latin-1"), flags=re.DOTALL).lower()
    entities = {}
    for name, head, body in re.findall(r"\bentity\s+(\w+)([^;]*);(.*?)\bend_entity\b", text, flags=re.DOTALL):
        above = re.search(r"subtype\s+of\s*\(([^)]*)\)", head)
        supertypes = re.findall(r"\w+", above.group(1)) if above else []
        attributes = re.split(r"\b(?:unique|where)\b", body)[0]
        entities[name] = Entity(supertypes, attributes.count(";"))
    return entities


def lineage(entities: dict[str, Entity], name: str) -> set[str]:
    """An entity and all its supertypes."""
    return {name}.union(*(lineage(entities, above) for above in entities[name].supertypes))


def greedy_dozen(entities: dict[str, Entity], weights: dict[str, int]) -> list[str]:
    """Takes in turn the entity whose lineage adds the most weight to that of those before it."""
    lineages = {name: lineage(entities, name) for name in entities}
    chosen: list[str] = []
    covered: set[str] = set()
    for _ in range(DOZEN):
        heaviest = max(entities, key=lambda name: sum(weights[new] for new in lineages[name] - covered))
        chosen.append(heaviest)
        covered |= lineages[heaviest]
    return chosen


def choices(entities: dict[str, Entity], seeds: int) -> dict[str, list[str]]:
    def size(name: str) -> int:
        """A struct spells out each inherited attribute, and has an upcast to each supertype."""
        return ENTITY_WEIGHT + sum(1 + entities[above].attributes for above in lineage(entities, name))

    named = {"five-common": COMMON}
    for seed in range(1, seeds + 1):
        named[f"random-{seed}"] = random.Random(seed).sample(sorted(entities), DOZEN)
    named["most-supertypes"] = greedy_dozen(entities, dict.fromkeys(entities, 1))
    # An attribute that an entity declares also brings a constant, an accessor and its type.
    named["most-attributes"] = greedy_dozen(entities, {name: entity.attributes for name, entity in entities.items()})
    named["most-of-both"] = greedy_dozen(entities, {name: size(name) + 3 * entities[name].attributes for name in entities})
    return named


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=lambda path: Path(path).resolve(), required=True, help="a folder outside the checkout")
    parser.add_argument("--expressc", type=lambda path: Path(path).resolve(), help="a build to use in place of a new release build")
    parser.add_argument("--seeds", type=int, default=3, help="how many random dozens")
    parser.add_argument("--runs", type=int, default=2)
    args = parser.parse_args()
    os.environ["CARGO_INCREMENTAL"] = "0"
    if not args.expressc:
        build_ours()
    schema = long_form("ap242")

    def bindings(label: str) -> Path:
        return Path(args.work, f"ap242-{label}", "src/bindings.rs")

    def build(label: str, *options: str) -> Job:
        manifest = f'[dependencies]\nexpress-runtime = {{ path = "{ROOT}/runtime" }}\n'
        folder = package(args.work / f"ap242-{label}", manifest, {"src/lib.rs": "pub mod bindings;"})
        run(args.expressc or EXPRESSC, "generate", schema, *options, "-o", bindings(label))
        return rebuild(folder, folder.name, args.work / "target")

    named = choices(read_entities(schema), args.seeds)
    jobs = [build("whole")]
    jobs += [build(label, "--shallow", "--only", ",".join(names)) for label, names in named.items()]
    costs = dict(zip(["whole", *named], in_turn(jobs, args.runs)))

    shares = {label: cost.cpu_seconds / costs["whole"].cpu_seconds for label, cost in costs.items()}
    print("| Bindings | Lines | CPU time | Share of the whole |\n|---|---|---|---|")
    for label, cost in costs.items():
        lines = len(bindings(label).read_text().splitlines())
        print(f"| {label} | {lines:,} | {cost.cpu_seconds:.2f} s | {shares[label]:.3f} |")
    for label, names in named.items():
        print(f"\n{label}: {','.join(names)}")
    if any(shares[label] > LARGEST_SHARE for label in named):
        sys.exit(f"some take more than {LARGEST_SHARE} of the whole")


if __name__ == "__main__":
    main()
