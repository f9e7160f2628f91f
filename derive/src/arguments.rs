//! A macro's arguments: a string, and then options written as calls.

use express_codegen::Config;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Error, Ident, LitStr, Result, Token, parenthesized};

use crate::in_crate;

pub(crate) struct Arguments {
    pub(crate) schema: LitStr,
    pub(crate) config: Config,
}

impl Parse for Arguments {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut arguments = Self { schema: input.parse()?, config: Config::new() };
        while !input.is_empty() {
            input.parse::<Token![,]>()?;
            if !input.is_empty() {
                option(input, &mut arguments.config)?;
            }
        }
        Ok(arguments)
    }
}

fn option(input: ParseStream<'_>, config: &mut Config) -> Result<()> {
    let name: Ident = input.parse()?;
    let values = strings(input)?;
    let refused = |message: &str| Err(Error::new(name.span(), format!("`{name}` {message}")));
    match (name.to_string().as_str(), &values[..]) {
        ("import_folder", [folder]) => config.import_folder(in_crate(folder)),
        ("encoding", [label]) => config.encoding(label),
        ("root", [schema]) => config.root(schema),
        ("only", [_, ..]) => values.iter().fold(config, |config, name| config.only(name)),
        ("with_subtypes", [_, ..]) => {
            values.iter().fold(config, |config, name| config.with_subtypes(name))
        }
        ("shallow", []) => config.shallow(),
        ("rename", [target, name]) => config.rename(target, name),
        ("derive", [target, path]) => config.derive(target, path),
        ("attribute", [target, attribute]) => config.attribute(target, attribute),
        ("runtime_path", [path]) => config.runtime_path(path),
        ("import_folder" | "encoding" | "root" | "runtime_path", _) => {
            return refused("takes one string");
        }
        ("shallow", _) => return refused("takes no string"),
        ("only" | "with_subtypes", _) => return refused("takes one or more strings"),
        ("rename" | "derive" | "attribute", _) => return refused("takes two strings"),
        _ => {
            return refused(
                "is no option: write `import_folder`, `encoding`, `root`, `only`, \
                 `with_subtypes`, `shallow`, `rename`, `derive`, `attribute` or `runtime_path`",
            );
        }
    };
    Ok(())
}

/// The strings in brackets after an option's name. An option that takes none needs no brackets.
fn strings(input: ParseStream<'_>) -> Result<Vec<String>> {
    if input.is_empty() || input.peek(Token![,]) {
        return Ok(Vec::new());
    }
    let content;
    parenthesized!(content in input);
    let literals = Punctuated::<LitStr, Token![,]>::parse_terminated(&content)?;
    Ok(literals.iter().map(LitStr::value).collect())
}
