//! Appends tokens to a file's text: a module's head up to its brace, and then groups of its items.

pub(crate) use layout::{head, items};

#[cfg(feature = "format")]
mod layout {
    use proc_macro2::TokenStream;
    use quote::quote;

    use crate::Error;

    fn pretty(tokens: TokenStream) -> Result<String, Error> {
        // All else that is emitted is known to parse.
        let file = syn::parse2(tokens)
            .map_err(|error| Error::Option(format!("an added attribute is not Rust: {error}")))?;
        Ok(prettyplease::unparse(&file))
    }

    pub(crate) fn head(head: TokenStream, code: &mut String) -> Result<(), Error> {
        *code += pretty(quote!(#head {}))?.trim_end().trim_end_matches('}');
        code.push('\n');
        Ok(())
    }

    /// Indents the items as those of a module, and puts blank lines where a person would.
    pub(crate) fn items(tokens: TokenStream, code: &mut String) -> Result<(), Error> {
        let text = pretty(quote!(mod m { #tokens }))?;
        // The module's braces are known by their place: a line of an added attribute can be `}` too.
        let mut lines = text.split_inclusive('\n');
        lines.next();
        lines.next_back();
        let mut previous = "";
        while let Some(line) = lines.next() {
            if are_apart(previous, line.trim_end()) {
                code.push('\n');
            }
            let start = code.len();
            code.push_str(line);
            previous = line.trim_end();
            // Text that a user wrote may go on over lines, and no blank one must come into it.
            while is_open(&code[start..])
                && let Some(line) = lines.next()
            {
                code.push_str(line);
                previous = "";
            }
        }
        code.push('\n');
        Ok(())
    }

    /// Whether these lines start an attribute or a block comment that they do not end.
    fn is_open(lines: &str) -> bool {
        let lines = lines.trim();
        let is_plain = lines.ends_with(']') && !lines.contains('"');
        (lines.starts_with("/*") || lines.starts_with("#[") && !is_plain)
            && lines.parse::<TokenStream>().is_err()
    }

    /// Whether an item ends with one line and another starts with the next. A run of one-line
    /// items stays together.
    fn are_apart(previous: &str, next: &str) -> bool {
        let (before, after) = (previous.trim_start(), next.trim_start());
        let same_depth = previous.len() - before.len() == next.len() - after.len();
        let ends = !before.starts_with("//") && before.ends_with(['}', ';']);
        let starts_large = after.starts_with(['/', '#']) || after.ends_with('{');
        same_depth && ends && !after.contains("=>") && (before == "}" || starts_large)
    }
}

#[cfg(not(feature = "format"))]
mod layout {
    use proc_macro2::TokenStream;

    use crate::Error;

    pub(crate) fn head(head: TokenStream, code: &mut String) -> Result<(), Error> {
        *code += &format!("{head} {{\n");
        Ok(())
    }

    pub(crate) fn items(tokens: TokenStream, code: &mut String) -> Result<(), Error> {
        *code += &format!("{tokens}\n");
        Ok(())
    }
}
