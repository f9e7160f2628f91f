#!/usr/bin/env python3
"""Compare bindings with those of a release: a walk over real files, also through `as_schema`, and a dependent's clean build."""
import argparse
import os
import shutil
import subprocess
from pathlib import Path

from measure import ROOT, Job, in_turn, long_form, run, shared
from peers import package

WALKED = "advanced_face,face_bound,edge_loop,oriented_edge,vertex_point,cartesian_point"
FILES = ["as1-oc-214.stp", "io1-cm-214.stp", "sg1-c5-214.stp"]


def walker(checkout: Path, folder: Path, with_other: bool) -> Path:
    """Builds tests/programs/walk.rs with the generator and the runtime of a checkout."""
    run("cargo", "build", "--quiet", "--release", "-p", "expressc", folder=checkout)

    def bindings(schema: str, rename: str) -> str:
        command: list[str | Path] = [checkout / "target/release/expressc", "generate", long_form(schema)]
        return subprocess.check_output([*command, "--only", WALKED, "--rename", rename], text=True, stderr=subprocess.DEVNULL)

    code = bindings("ap214e3", "automotive_design=own")
    if with_other:
        code += bindings("ap203", "config_control_design=other")
    manifest = f'[features]\nother = []\n[dependencies]\nexpress-runtime = {{ path = "{checkout}/runtime" }}\n'
    package(folder, manifest, {"src/main.rs": (ROOT / "tests/programs/walk.rs").read_text(), "src/bindings.rs": code})
    run("cargo", "build", "--quiet", "--release", *(["--features", "other"] if with_other else []), folder=folder)
    return folder / "target/release" / folder.name


def fastest(programs: list[Path], data: Path, runs: int) -> list[int]:
    """The least of each time that the programs print. They take turns."""
    rounds = [[int(time) for program in programs for time in subprocess.check_output([program, data]).split()] for _ in range(runs)]
    return [min(times) for times in zip(*rounds)]


def clean_build(checkout: Path, folder: Path) -> Job:
    """A debug build, from nothing, of a crate that generates `Task_element_arm` in its build script."""
    manifest = (
        f'[dependencies]\nexpress-runtime = {{ path = "{checkout}/runtime" }}\n'
        f'[build-dependencies]\nexpress-codegen = {{ path = "{checkout}/codegen" }}\n'
    )
    script = f'fn main() {{ express_codegen::Config::new().compile("{ROOT}/schemas/task_element_arm.exp").unwrap(); }}'
    package(folder, manifest, {"build.rs": script, "src/lib.rs": 'include!(concat!(env!("OUT_DIR"), "/task_element_arm.rs"));'})
    shutil.copy(checkout / "Cargo.lock", folder)
    return Job(["cargo", "build", "--quiet"], folder, lambda: shutil.rmtree(folder / "target", ignore_errors=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=lambda path: Path(path).resolve(), required=True, help="a folder outside the checkout")
    parser.add_argument("--release", type=lambda path: Path(path).resolve(), required=True, help="a checkout of the release")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--part", choices=["walk", "build"], help="measure only this")
    args = parser.parse_args()
    os.environ["CARGO_INCREMENTAL"] = "0"

    if args.part != "build":
        programs = [walker(args.release, args.work / "walk-release", False), walker(ROOT, args.work / "walk-now", True)]
        print("| File | Own bindings | To the release's | Through `as_schema`, to own |\n|---|---|---|---|")
        for name in FILES:
            released, own, other = fastest(programs, shared(f"corpus/step/{name}"), args.runs * 5)
            print(f"| {name} | {own / 1000:.1f} µs | {own / released:.2f} | {other / own:.2f} |")
    if args.part != "walk":
        jobs = [clean_build(args.release, args.work / "dependent-release"), clean_build(ROOT, args.work / "dependent-now")]
        before, now = in_turn(jobs, args.runs)
        print(f"\nA dependent's clean build: {now.cpu_seconds:.1f} s of CPU, {now.cpu_seconds / before.cpu_seconds:.3f} of the release's")


if __name__ == "__main__":
    main()
