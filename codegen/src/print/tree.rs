//! Tokens in a form that can be looked through again and again. A `TokenStream` copies all that a
//! group holds for each look.

use proc_macro2::{Delimiter, Ident, Literal, Punct, TokenStream, TokenTree};

pub(super) enum Tree {
    Group(Group),
    Ident(Ident),
    Punct(Punct),
    Literal(Literal),
}

pub(super) struct Group {
    pub(super) delimiter: Delimiter,
    pub(super) inside: Vec<Tree>,
}

pub(super) fn trees(tokens: TokenStream) -> Vec<Tree> {
    let tree = |token| match token {
        TokenTree::Group(group) => {
            let (delimiter, stream) = (group.delimiter(), group.stream());
            // A stream that has no other owner gives its tokens away without copying them.
            drop(group);
            Tree::Group(Group { delimiter, inside: trees(stream) })
        }
        TokenTree::Ident(ident) => Tree::Ident(ident),
        TokenTree::Punct(punct) => Tree::Punct(punct),
        TokenTree::Literal(literal) => Tree::Literal(literal),
    };
    tokens.into_iter().map(tree).collect()
}

pub(super) fn is_punct(token: &Tree, character: char) -> bool {
    matches!(token, Tree::Punct(punct) if punct.as_char() == character)
}
