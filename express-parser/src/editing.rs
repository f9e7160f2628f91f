//! What an editor needs beside the resolved schema: the tokens of text that may not parse, the
//! reserved words, and the names inside remarks.

use express_host::order;

use crate::lint::remarks::links;
use crate::model::{BuiltIn, FileId, Library, SchemaId, Target};
use crate::resolve::remarks::{Subject, split};
use crate::source::Span;
use crate::syntax::lexer::{self, Strings};
use crate::syntax::symbols::{SOFT_WORDS, Symbols};
use crate::syntax::token::{KEYWORDS, Kind};

/// A word, a sign, a literal or a remark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// Which of them.
    pub kind: TokenKind,
    /// Its text, with any delimiters.
    pub span: Span,
}

/// The kinds of [`Token`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// A name or a reserved word.
    Word,
    /// An operator or a punctuation mark.
    Sign,
    /// A string literal.
    String,
    /// A number or a binary literal.
    Number,
    /// A remark, or the prose of a page of the standard.
    Remark,
    /// Text that is no token, such as a string that is not closed.
    Invalid,
}

/// The tokens of `text`, in order. A string ends with its line if any string is not closed.
pub fn tokens(text: &str) -> Vec<Token> {
    let symbols = Symbols::default();
    let mut lexed = lexer::lex(text, &symbols, Strings::MultiLine);
    if lexed
        .tokens
        .iter()
        .any(|token| token.kind == Kind::Invalid && text[token.span.range()].starts_with('\''))
    {
        lexed = lexer::lex(text, &symbols, Strings::SingleLine);
    }
    let code = lexed.tokens.iter().filter_map(|token| {
        let kind = match token.kind {
            Kind::Eof => return None,
            Kind::Invalid => TokenKind::Invalid,
            Kind::StringLiteral | Kind::EncodedLiteral => TokenKind::String,
            Kind::IntegerLiteral | Kind::RealLiteral | Kind::BinaryLiteral => TokenKind::Number,
            kind if kind == Kind::Name || kind.is_keyword() => TokenKind::Word,
            _ => TokenKind::Sign,
        };
        Some(Token { kind, span: token.span })
    });
    let remarks =
        lexed.remarks.iter().map(|each| Token { kind: TokenKind::Remark, span: each.span });
    let mut tokens: Vec<_> = code.chain(remarks).collect();
    order::sort_by_key(&mut tokens, |token| token.span);
    tokens
}

/// Whether the edition of 2004 reserves `word`, in any case.
pub fn is_reserved(word: &str) -> bool {
    let keywords = KEYWORDS.iter().map(|keyword| keyword.1).chain(SOFT_WORDS);
    let mut reserved = keywords.chain(BuiltIn::ALL.iter().map(|function| function.name()));
    reserved.any(|reserved| reserved.eq_ignore_ascii_case(word))
}

/// Each name in the remark tags and `express:` cross-references of a file, with what it names.
pub fn names_in_remarks(library: &Library, file: FileId) -> Vec<(Span, Target)> {
    let parsed = &library.files[file.index()];
    let text = parsed.source.text();
    let schemas: Vec<_> =
        library.schemas().filter(|&id| library[id].name.place.file == file).collect();
    let mut names = Vec::new();
    for &remark in &parsed.remarks {
        let (Some(tag), body) = split(text, remark) else { continue };
        for path in std::iter::once(tag).chain(links(text, body)) {
            names.extend(steps(library, &schemas, &text[path.range()], path));
        }
    }
    names
}

/// The names of a dotted `path` that stands `at` a span, as far as they can be followed.
fn steps(library: &Library, schemas: &[SchemaId], path: &str, at: Span) -> Vec<(Span, Target)> {
    let ends = path.match_indices('.').map(|(end, _)| end).chain([path.len()]);
    let mut subjects: Vec<_> = ends
        .map(|end| library.described(schemas, at, &path[..end]))
        .map_while(|(subject, rest)| subject.filter(|_| rest.is_empty()))
        .collect();
    let words: Vec<_> = path.split('.').collect();
    // Alone, a schema's name may also be that of a declaration in it.
    if let [first, _, ..] = &mut subjects[..]
        && !library.follow(*first, words[1]).1.is_empty()
        && let Some(schema) = library.find_schema(words[0])
    {
        *first = Subject::Schema(schema);
    }
    let (mut names, mut start) = (Vec::new(), at.start as usize);
    for (word, subject) in words.into_iter().zip(subjects) {
        let target = match subject {
            _ if word.is_empty() || word.contains(':') => None,
            Subject::Schema(id) => Some(Target::Schema(id)),
            Subject::Declaration(declaration) => Some(Target::Declaration(declaration)),
            Subject::Attribute(id) => Some(Target::Attribute(id)),
            Subject::Item(ty, nth) => Some(Target::EnumerationItem(ty, nth as u32)),
            Subject::Variable(id, nth) => {
                let mut variables = library[id].parameters.iter().chain(&library[id].locals);
                variables.nth(nth).map(|each| Target::Variable(each.name.place))
            }
            Subject::Where(..) | Subject::Unique(..) => None,
        };
        names.extend(target.map(|target| (Span::new(start..start + word.len()), target)));
        start += word.len() + 1;
    }
    names
}
