#!/usr/bin/env python3
"""Check the mappings of a generated library of modules, and print the time against that of its schemas."""
import argparse
from pathlib import Path

from measure import EXPRESSC, Job, build_ours, each, in_turn

# Published modules have 27 clauses on average, and import a few others.
MODULES, ENTITIES = 300, 9


def write_module(folder: Path, number: int) -> None:
    def schema(kind: str, body: str) -> str:
        used = sorted({number // 2, number // 3, number * 9 // 10}) if number else []
        imports = "".join(f"USE FROM m{other}_{kind};\n" for other in used)
        return f"(* ISO/TS 10303-{1000 + number} *)\nSCHEMA m{number}_{kind};\n{imports}{body}\nEND_SCHEMA;\n"

    def clause(n: int) -> str:
        own, other = f"{number}_{n}", f"{number // 2}_{n}"
        return f"""<ae entity="A{own}"><aimelt>e{own}</aimelt><source>ISO/TS 10303-{1000 + number}</source>
  <refpath>e{own} &lt;= item {{item.name = 'kind {n}'}}</refpath>
  <aa attribute="name"><aimelt>item.name</aimelt><refpath>e{own} &lt;= item item.name</refpath></aa>
  <aa attribute="other" assertion_to="A{other}"><aimelt>PATH</aimelt>
    <refpath>e{own} e{own}.others[i] -&gt; item item =&gt; e{other}</refpath></aa></ae>"""

    item = "" if number else "ENTITY item; name : STRING; END_ENTITY;\n"
    arm = each(ENTITIES, lambda n: f"ENTITY A{number}_{n}; name : STRING; other : A{number // 2}_{n}; END_ENTITY;")
    mim = each(ENTITIES, lambda n: f"ENTITY e{number}_{n} SUBTYPE OF (item); others : SET OF item; WHERE WR1: NOT (SELF IN others); END_ENTITY;")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "arm.exp").write_text(schema("arm", arm))
    (folder / "mim.exp").write_text(schema("mim", item + mim))
    (folder / "module.xml").write_text(f"<module><mapping_table>{each(ENTITIES, clause)}</mapping_table></module>")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, required=True, help="a folder for the library")
    library = parser.parse_args().work / "library"
    for number in range(MODULES):
        write_module(library / f"modules/m{number}", number)
    build_ours()
    jobs = [Job([EXPRESSC, *command, library, "--deny", "warnings"]) for command in [["check"], ["mapping", "check"]]]
    schemas, mappings = in_turn(jobs, 15)
    print(f"check: {schemas}; mapping check: {mappings}; {mappings.seconds / schemas.seconds:.1f} times")


if __name__ == "__main__":
    main()
