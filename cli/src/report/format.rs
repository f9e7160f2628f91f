//! The formats that findings can be shown in.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ValueEnum};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    #[default]
    Text,
    /// For programs
    Json,
    #[value(skip)]
    Sarif,
    #[value(skip)]
    Html,
}

const ALL: [(Format, &str, &str); 4] = [
    (Format::Text, "text", "For people"),
    (Format::Json, "json", "For programs"),
    (Format::Sarif, "sarif", "SARIF 2.1.0, for code scanning"),
    (Format::Html, "html", "One self-contained page"),
];

impl Format {
    /// Lets a `--format` take `sarif` too.
    pub fn with_sarif(flag: Arg) -> Arg {
        among(flag, &ALL[..3])
    }

    /// Lets it take `sarif` and `html` too.
    pub fn with_html(flag: Arg) -> Arg {
        among(flag, &ALL)
    }
}

fn among(flag: Arg, formats: &'static [(Format, &str, &str)]) -> Arg {
    let names = formats.iter().map(|&(_, name, help)| PossibleValue::new(name).help(help));
    let find = |name: String| {
        formats.iter().find(|each| each.1 == name).map(|each| each.0).ok_or("no such format")
    };
    flag.value_parser(PossibleValuesParser::new(names).try_map(find))
}
