//! Appends tokens to a file's text: a module's head up to its brace, and then groups of its items.
//!
//! With the feature `format` they are laid out for reading. The layout knows only the few shapes of
//! Rust that are emitted. A general formatter would parse them again, which takes most of the time
//! of generating, and a dependent's build script would have to compile it first.

#[cfg(feature = "format")]
mod blocks;
#[cfg(feature = "format")]
mod line;
#[cfg(feature = "format")]
mod tree;

#[cfg(feature = "format")]
pub(crate) use blocks::{head, items};
#[cfg(not(feature = "format"))]
pub(crate) use plain::{head, items};

#[cfg(not(feature = "format"))]
mod plain {
    use proc_macro2::TokenStream;

    pub(crate) fn head(head: TokenStream, code: &mut String) {
        *code += &format!("{head} {{\n");
    }

    pub(crate) fn items(tokens: TokenStream, code: &mut String) {
        *code += &format!("{tokens}\n");
    }
}
