//! Doc comments.

use express_parser::markup::Markdown;
pub(super) use express_parser::markup::code;
use express_parser::model::{Declaration, SchemaId, Target};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::types::raw_string;
use crate::plan::Plan;

#[derive(Default)]
pub(super) struct Doc(Markdown);

impl Doc {
    /// Starts with a remark on `owner` or on a part of it, if there is one.
    pub(super) fn remark(
        plan: &Plan<'_>,
        owner: impl Into<Declaration>,
        remark: Option<&str>,
    ) -> Self {
        let owner = owner.into();
        let prefix = if matches!(owner, Declaration::Constant(_)) { "super::" } else { "" };
        Self::linked(plan, plan.library[owner].scope.schema, remark, prefix)
    }

    /// Starts with a remark of `schema`. From where it stands, `prefix` leads to the types.
    pub(super) fn linked(
        plan: &Plan<'_>,
        schema: SchemaId,
        remark: Option<&str>,
        prefix: &str,
    ) -> Self {
        let item = |path: &str| {
            let declaration: Declaration = match plan.library.linked(schema, path)? {
                Target::Declaration(Declaration::Constant(_)) => return None,
                Target::Declaration(declaration) => declaration,
                Target::Attribute(id) => plan.library[id].owner.into(),
                Target::EnumerationItem(ty, _) => ty.into(),
                _ => return None,
            };
            Some(format!("{prefix}{}", plan.names.declared.get(&declaration)?).replace("r#", ""))
        };
        Self(Markdown::remark(remark.unwrap_or_default(), &item))
    }

    /// Adds a paragraph of Markdown.
    pub(super) fn text(self, markdown: &str) -> Self {
        Self(self.0.text(markdown))
    }

    /// Adds a section that lists pieces of EXPRESS, unless there are none.
    pub(super) fn listing(self, heading: &str, entries: &[String]) -> Self {
        Self(self.0.listing(heading, entries))
    }
}

impl ToTokens for Doc {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let mut text = String::new();
        for line in self.0.finished().lines() {
            text.extend([if line.is_empty() { "" } else { " " }, line, "\n"]);
        }
        if text.pop().is_some() {
            // Escaping is slow, and only needed where a remark has more `#` than a raw string may.
            let text = raw_string(&text).parse().unwrap_or_else(|_| Literal::string(&text));
            tokens.extend(quote!(#[doc = #text]));
        }
    }
}
