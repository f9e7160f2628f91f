#!/usr/bin/env python3
"""Run expressc and its peers in turn on the same input, and print a table of ratios.

espr, ruststep, ifc-lite-core and openbim-step are taken from crates.io, and IfcOpenShell from PyPI, into the work
folder. stepcode and foxtrot are built elsewhere; their rows are left out unless they are named.
"""
import argparse
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from measure import (
    EXPRESSC,
    ROOT,
    Cost,
    Job,
    build_ours,
    in_turn,
    joined_exports,
    long_form,
    run,
    shared,
)

Row = tuple[str, Cost, str, Cost | None]

IFC_LITE_DRIVER = """\
use ifc_lite_core::{EntityDecoder, EntityScanner};
fn main() {
    let data = std::fs::read(std::env::args().nth(1).unwrap()).unwrap();
    let (decoder, mut scanner) = (EntityDecoder::new(&data), EntityScanner::new(&data));
    let mut all = Vec::new();
    while let Some((_, _, start, end)) = scanner.next_entity() {
        all.push(decoder.decode_at_uncached(start, end).unwrap());
    }
    println!("{} entities", all.len());
    std::process::exit(0);
}
"""

OPENBIM_DRIVER = """\
fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let data = std::fs::read(&arguments[2]).unwrap();
    if arguments[1] == "scan" {
        println!("{} records", openbim_step::scan(&data).unwrap().records().map(Result::unwrap).count());
    } else {
        std::mem::forget(std::hint::black_box(openbim_step::parse(&data).unwrap()));
    }
}
"""

IFCOPENSHELL_WRITE = "import sys, ifcopenshell; ifcopenshell.open(sys.argv[1]).write(sys.argv[2])"

IFCOPENSHELL_VALIDATE = """\
import sys, ifcopenshell, ifcopenshell.validate as validate
validate.validate(ifcopenshell.open(sys.argv[1]), validate.json_logger(), express_rules=True)
"""


def package(folder: Path, manifest: str, files: dict[str, str]) -> Path:
    head = f'[package]\nname = "{folder.name}"\nedition = "2021"\n[workspace]\n'
    for name, text in {"Cargo.toml": head + manifest, **files}.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists() or path.read_text() != text:
            path.write_text(text)
    return folder


def rebuild(folder: Path, name: str, target: Path) -> Job:
    """A debug build of one package, whose dependencies are built."""
    where: list[str | Path] = ["--quiet", "--target-dir", target]
    run("cargo", "build", *where, folder=folder)
    return Job(["cargo", "build", *where], folder, lambda: run("cargo", "clean", "-p", name, *where, folder=folder))


def checking(args: argparse.Namespace) -> Iterator[Row]:
    module = shared("corpus/smrl/modules/ap242_managed_model_based_3d_engineering/mim.exp")
    jobs = [
        Job([EXPRESSC, "check", long_form("ap242_n8324")]),
        Job([EXPRESSC, "check", shared("corpus/smrl")], statuses=(0, 1)),
        Job([EXPRESSC, "longform", module, "-I", shared("corpus/smrl")]),
    ]
    peer = [Job([args.stepcode, long_form("ap242_n8324")], statuses=(0, 1))] if args.stepcode else []
    one, library, flattened, *stepcode = in_turn(jobs + peer, args.runs * 4)
    theirs = stepcode[0] if stepcode else None
    yield "`check` ap242_n8324.exp", one, "stepcode", theirs
    yield "`check` all 1,314 library schemas", library, "stepcode, that one file", theirs
    yield "`longform` of AP242's MIM", flattened, "stepcode, checking that file", theirs


def generating(args: argparse.Namespace) -> Iterator[Row]:
    esprc = args.work / "espr/bin/esprc"
    if not esprc.exists():
        run("cargo", "install", "--quiet", "espr@^0.4", "--root", args.work / "espr")
    ours, espr = in_turn([Job([EXPRESSC, "generate", long_form("ap203")]), Job([esprc, long_form("ap203")])], args.runs * 4)
    yield "`generate` ap203.exp", ours, "espr, unformatted", espr


def building(args: argparse.Namespace) -> Iterator[Row]:
    def ours(name: str) -> Job:
        folder = args.work / f"bindings-{name}"
        package(folder, f'[dependencies]\nexpress-runtime = {{ path = "{ROOT}/runtime" }}\n', {"src/lib.rs": "pub mod bindings;"})
        run(EXPRESSC, "generate", long_form(name), "-o", folder / "src/bindings.rs")
        return rebuild(folder, folder.name, args.work / "target")

    manifest = '[dependencies]\nruststep = { version = "0.4", features = ["ap203"] }\n'
    driver = package(args.work / "ruststep-driver", manifest, {"src/lib.rs": ""})
    jobs = [ours("ap203"), ours("ap214e3"), ours("ap242"), rebuild(driver, "ruststep", driver / "target")]
    peer = [Job(["sh", "-c", args.foxtrot_rebuild])] if args.foxtrot_rebuild else []
    ap203, ap214, ap242, ruststep, *foxtrot = in_turn(jobs + peer, args.build_runs)
    yield "Debug build of AP203's bindings", ap203, "ruststep", ruststep
    yield "Debug build of AP214's bindings", ap214, "foxtrot", foxtrot[0] if foxtrot else None
    yield "Debug build of AP242's bindings", ap242, "ours for AP214", ap214


def depending(args: argparse.Namespace) -> Iterator[Row]:
    """Clean debug builds, in CPU time. The peer compiles no .proto, which would need protoc."""

    def clean_build(name: str, manifest: str, script: str, library: str) -> Job:
        folder = package(args.work / name, manifest, {"build.rs": f"fn main() {{ {script} }}", "src/lib.rs": library})
        run("cargo", "fetch", "--quiet", folder=folder)
        return Job(["cargo", "build", "--quiet"], folder, lambda: run("cargo", "clean", "--quiet", folder=folder))

    def ours(name: str, features: str) -> Job:
        manifest = (
            f'[dependencies]\nexpress-runtime = {{ path = "{ROOT}/runtime" }}\n'
            f'[build-dependencies]\nexpress-codegen = {{ path = "{ROOT}/codegen"{features} }}\n'
        )
        script = f'express_codegen::Config::new().compile("{ROOT}/schemas/task_element_arm.exp").unwrap();'
        return clean_build(name, manifest, script, 'include!(concat!(env!("OUT_DIR"), "/task_element_arm.rs"));')

    manifest = '[dependencies]\nprost = "0.14"\n[build-dependencies]\nprost-build = "0.14"\n'
    jobs = [
        ours("dependent", ""),
        ours("unformatted", ", default-features = false"),
        clean_build("prost-dependent", manifest, "prost_build::Config::new();", ""),
    ]
    usual, unformatted, prost = (replace(cost, seconds=cost.cpu_seconds) for cost in in_turn(jobs, args.build_runs))
    yield "Clean build of a dependent, CPU time", usual, "prost and prost-build", prost
    yield "The same, without `format`", unformatted, "prost and prost-build", prost


def reading(args: argparse.Namespace) -> Iterator[Row]:
    read = ROOT / "target/release/examples/read"
    step, house = joined_exports(args.work), shared("corpus/ifc/SampleHouse4.ifc")
    driver = package(args.work / "ifc-lite-driver", '[dependencies]\nifc-lite-core = "28"\n', {"src/main.rs": IFC_LITE_DRIVER})
    run("cargo", "build", "--quiet", "--release", folder=driver)
    peer = [Job([args.foxtrot, step])] if args.foxtrot else []
    ours, *foxtrot = in_turn([Job([read, long_form("ap214e3"), step]), *peer], args.runs)
    yield "Read the joined exports", ours, "foxtrot", foxtrot[0] if foxtrot else None
    ours, lite = in_turn([Job([read, long_form("ifc4"), house]), Job([driver / "target/release/ifc-lite-driver", house])], args.runs * 4)
    yield "Read SampleHouse4.ifc", ours, "ifc-lite-core", lite


def scanning(args: argparse.Namespace) -> Iterator[Row]:
    """The joined exports, in CPU time, since the peer's parse has one thread."""
    driver = package(args.work / "openbim-driver", '[dependencies]\nopenbim-step = "=0.11.0"\n', {"src/main.rs": OPENBIM_DRIVER})
    run("cargo", "build", "--quiet", "--release", folder=driver)
    joined, peer = joined_exports(args.work), driver / "target/release/openbim-driver"
    jobs = [Job([ROOT / "target/release/examples/read", long_form("ap214e3"), joined]), Job([peer, "parse", joined]), Job([peer, "scan", joined])]
    ours, parse, scan = (replace(cost, seconds=cost.cpu_seconds) for cost in in_turn(jobs, args.runs))
    yield "Read the joined exports, CPU time", ours, "openbim-step, parsing", parse
    yield "The same", ours, "openbim-step, indexing only", scan


def ifcopenshell(work: Path, program: str, *arguments: Path) -> Job:
    python = work / "venv/bin/python"
    if not python.exists():
        run(sys.executable, "-m", "venv", work / "venv")
        # IfcOpenShell's rule runner imports pytest.
        run(python, "-m", "pip", "install", "--quiet", "ifcopenshell", "pytest")
    return Job([python, "-c", program, *arguments])


def writing(args: argparse.Namespace) -> Iterator[Row]:
    house, written = shared("corpus/ifc/SampleHouse4.ifc"), args.work / "written.ifc"
    convert = Job([EXPRESSC, "convert", house, "--schema", long_form("ifc4"), "--to", "step", "-o", written])
    ours, theirs = in_turn([convert, ifcopenshell(args.work, IFCOPENSHELL_WRITE, house, written)], args.runs)
    yield "Read and write SampleHouse4.ifc", ours, "IfcOpenShell", theirs


def validating(args: argparse.Namespace) -> Iterator[Row]:
    house = shared("corpus/ifc/SampleHouse4.ifc")
    validate = Job([EXPRESSC, "validate", house, "--schema", long_form("ifc4")], statuses=(1,))
    ours, theirs = in_turn([validate, ifcopenshell(args.work, IFCOPENSHELL_VALIDATE, house)], args.runs)
    yield "`validate` SampleHouse4.ifc, all rules", ours, "IfcOpenShell", theirs


GROUPS: dict[str, Callable[[argparse.Namespace], Iterator[Row]]] = {
    group.__name__: group for group in [checking, generating, building, depending, reading, scanning, writing, validating]
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"some of: {', '.join(GROUPS)}")
    parser.add_argument("--work", type=lambda path: Path(path).resolve(), required=True, help="a folder outside the checkout")
    parser.add_argument("--stepcode", type=Path, help="its check-express")
    parser.add_argument("--foxtrot", type=Path, help="its example parse_step, with all features")
    parser.add_argument("--foxtrot-rebuild", metavar="COMMAND", help="a shell command that builds its crate `step` alone again, in debug")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--build-runs", type=int, default=2)
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    # A crate from a registry is never built incrementally, so no other is either.
    os.environ["CARGO_INCREMENTAL"] = "0"
    build_ours()
    print("| Job | expressc | Peer | Its cost | Times as fast | Share of its memory |\n|---|---|---|---|---|---|")
    for name in args.groups or GROUPS:
        for job, ours, peer, theirs in GROUPS[name](args):
            ratios = f"{theirs} | {theirs.seconds / ours.seconds:.2f} | {ours.mebibytes / theirs.mebibytes:.2f}" if theirs else " | | "
            print(f"| {job} | {ours} | {peer} | {ratios} |", flush=True)


if __name__ == "__main__":
    main()
