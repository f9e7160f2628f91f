//! Turns the Rust in the README and in `docs/` into doctests. A page shows only the lines that
//! matter, so each excerpt gets the surroundings that it takes for granted.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

/// Pages whose examples are whole, and run as they stand.
const WHOLE: [&str; 4] = ["generating.md", "generated-code.md", "modules.md", "trying.md"];

/// A page whose examples go on from each other, and run as one. A corpus test runs those on IFC.
const RECIPES: &str = "editing.md";

const SURROUNDINGS: &str = "\
use express_runtime::{Dictionary, Model, ValidationOptions};
fn excerpt(dictionary: Dictionary, mut model: Model, calls: &str) -> Result<(), Box<dyn std::error::Error>> {";

fn doctest(page: &str, attributes: &str, code: &str) -> String {
    if WHOLE.contains(&page) || attributes.contains("no_run") {
        format!("```rust{attributes}\n{code}```")
    } else if code.contains("fn main") {
        format!("```\nuse express_schemas::task_element_arm;\n{code}```")
    } else {
        format!("```\n{SURROUNDINGS}\n{code}Ok(())\n}}\nfn main() {{}}\n```")
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../docs\ncargo::rerun-if-changed=../README.md");
    let out = Path::new(&env::var("OUT_DIR")?).join("pages.md");
    // `cargo package` builds this crate away from the pages. That must work, but not pass as a test.
    let Ok(folder) = fs::read_dir("../docs") else {
        return Ok(fs::write(out, "```\ncompile_error!(\"docs/ is missing\");\n```")?);
    };
    let mut pages: Vec<_> = folder.flatten().map(|entry| entry.path()).collect();
    pages.retain(|page| page.extension() == Some("md".as_ref()));
    pages.sort();
    pages.push("../README.md".into());
    let mut doctests = String::new();
    for page in pages {
        let (name, text) = (
            page.file_name().unwrap_or_default().to_string_lossy(),
            fs::read_to_string(&page)?.replace("\r\n", "\n"),
        );
        let mut recipes = String::new();
        for block in text.split("\n```rust").skip(1) {
            let (attributes, code) = block
                .split("```")
                .next()
                .and_then(|block| block.split_once('\n'))
                .ok_or("an unclosed block")?;
            match (name == RECIPES, attributes) {
                (true, "") => recipes += code,
                (true, _) => {}
                _ => writeln!(doctests, "# {name}\n\n{}\n", doctest(&name, attributes, code))?,
            }
        }
        if name == RECIPES {
            writeln!(
                doctests,
                "# {name}\n\n```\n{recipes}Ok::<(), Box<dyn std::error::Error>>(())\n```\n"
            )?;
        }
    }
    Ok(fs::write(out, doctests)?)
}
