//! Macros that compile EXPRESS (ISO 10303-11) schemas to Rust types and validators.
//!
//! Each expands to one module, named for the schema, with the code that `express-codegen` and
//! `expressc generate` give. The crate that uses them also depends on `express-runtime`.
//!
//! # Options
//!
//! Options follow the schema, as calls of the methods of `express_codegen::Config`. Each can be
//! repeated.
//!
//! | Option | Effect |
//! |---|---|
//! | `import_folder("dir")` | Searches a folder for imports, relative to the crate's manifest |
//! | `root("schema")` | Picks the schema where there are several |
//! | `only("a", "b")` | Generates types only for these, and for what they need |
//! | `with_subtypes("a", "b")` | As `only`, for these entities and all below them |
//! | `shallow` | Gives only marker types to the entities and selects that are not named |
//! | `rename("target", "Name")` | Gives the Rust name of a declaration, an attribute, an item or the module |
//! | `derive("target", "Trait")` | Adds a derive |
//! | `attribute("target", "#[…]")` | Adds a Rust attribute |
//! | `runtime_path("path")` | Says where `express-runtime` is |

mod arguments;

use std::path::{Path, PathBuf};

use arguments::Arguments;
use express_codegen::{Bindings, Error};
use proc_macro::TokenStream;
use syn::{LitStr, parse_macro_input};

/// Compiles the schema in a file, whose path is relative to the crate's manifest.
///
/// A change to that file or to one that it imports compiles the crate again. An error in the
/// schema is a compile error, with the file, the line and an excerpt.
///
/// ```
/// express_derive::include_schema!("tests/schemas/zoo_units.exp", only("metric_unit"));
///
/// let mut model = zoo_units::Model::new();
/// model.insert(zoo_units::MetricUnit { name: "metre".into() });
/// assert!(model.validate().is_valid());
/// ```
#[proc_macro]
pub fn include_schema(input: TokenStream) -> TokenStream {
    let Arguments { schema, config } = parse_macro_input!(input);
    expand(&schema, config.generate(in_crate(&schema.value())), None)
}

/// Compiles a schema that is written in place, as a string. Its imports are looked for beside the
/// Rust file, and then in the import folders.
///
/// ```
/// express_derive::schema!(
///     "SCHEMA shop;
///      ENTITY part; name : STRING; END_ENTITY;
///      END_SCHEMA;",
///     derive("part", "Default"),
/// );
///
/// let mut model = shop::Model::new();
/// let part = model.insert(shop::Part { name: "bolt".into() });
/// assert_eq!(model.get(part).map(|part| part.name()), Some("bolt"));
/// ```
#[proc_macro]
pub fn schema(input: TokenStream) -> TokenStream {
    let Arguments { schema, config } = parse_macro_input!(input);
    // The text takes the place of the Rust file, on the lines that it has there.
    let span = schema.span().unwrap();
    let path = span.local_file().unwrap_or_else(|| in_crate("src/lib.rs"));
    let text = "\n".repeat(span.line().saturating_sub(1)) + &schema.value();
    expand(&schema, config.generate_text(&path, text), Some(&path))
}

fn in_crate(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(path)
}

/// The code with what makes rustc watch its files, or an error at `schema`.
fn expand(
    schema: &LitStr,
    bindings: Result<Bindings, Error>,
    inline: Option<&Path>,
) -> TokenStream {
    let tokens = bindings.map_err(|error| error.to_string()).and_then(|bindings| {
        // A macro has no stable way to raise a warning, and Cargo shows what it prints.
        for warning in &bindings.warnings {
            eprintln!("{warning}\n");
        }
        let mut code = bindings.code;
        for file in bindings.files.iter().filter(|&file| Some(file.as_path()) != inline) {
            let file = std::path::absolute(file).map_err(|error| error.to_string())?;
            code +=
                &format!("const _: &[u8] = ::core::include_bytes!({:?});", file.to_string_lossy());
        }
        code.parse().map_err(|error: proc_macro::LexError| error.to_string())
    });
    tokens.unwrap_or_else(|message| {
        syn::Error::new(schema.span(), message).into_compile_error().into()
    })
}
