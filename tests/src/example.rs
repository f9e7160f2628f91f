//! Runs the workspace in `examples/modules`, as its reader would.

use std::fs;
use std::path::Path;

use crate::scratch::Scratch;
use crate::workspace;

/// Runs the planner on the example's data, as a file of the schema `name` in the file `schema`, and
/// checks all that it prints and writes. `temporary` is `CARGO_TARGET_TMPDIR`.
pub fn check_planner(temporary: &str, schema: &Path, imports: &Path, name: &str) {
    let example = workspace().join("examples/modules");
    let scratch = Scratch::copy_of(temporary, &format!("planner-{name}"), &example);
    let (input, output) = (scratch.folder().join("in.stp"), scratch.folder().join("out.stp"));
    let data = fs::read_to_string(example.join("wheel_change.stp")).expect("the data");
    fs::write(&input, data.replace("WORKSHOP", name)).expect("a writable folder");

    let paths = [schema, imports, &input, &output].map(|path| path.to_str().expect("UTF-8"));
    let printed = scratch.cargo(&[&["run", "--"], &paths[..]].concat());
    assert_eq!(
        printed,
        "The tread is worn (depth)\nWheel change:\n  10 Apply the handbrake\n  20 Loosen the nuts\n"
    );
    let written = fs::read_to_string(output).expect("the output");
    for expected in [
        &format!("FILE_SCHEMA(('{name}'));"),
        "#1=ADVISORY_TASK_STEP('10','APPLY THE HANDBRAKE',$,'Keep the tyres legal');",
        "#3=TASK_ELEMENT_SEQUENCE('Wheel change',$,$,'Keep the tyres legal',(#1,#2,#6));",
        "#6=TASK_STEP('30','Raise the car',$,'Keep the tyres legal');",
    ] {
        assert!(written.contains(expected), "{expected} is not in:\n{written}");
    }
}
