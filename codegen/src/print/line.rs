//! Writes the tokens of one entry, with the spaces that a person would, and breaks a list that is
//! too long for a line.

use std::fmt::{Display, Write};

use proc_macro2::{Delimiter, Spacing};

use super::tree::{Group, Tree, is_punct};

/// The columns beyond which a line is broken, where it has a list to break.
const WIDTH: usize = 89;
const INDENT: &str = "    ";

/// How many tokens the first entry of a block or a list has, with the `,` or `;` or body that ends it.
pub(super) fn entry_length(tokens: &[Tree]) -> usize {
    let mut angles = 0_usize;
    for (at, token) in tokens.iter().enumerate() {
        let follows = |character| at > 0 && is_punct(&tokens[at - 1], character);
        match token {
            Tree::Punct(punct) => match punct.as_char() {
                '<' => angles += 1,
                '>' if !follows('-') && !follows('=') => angles = angles.saturating_sub(1),
                ',' | ';' if angles == 0 => return at + 1,
                _ => {}
            },
            // After `::`, braces hold the names of a `use`.
            Tree::Group(group) if group.delimiter == Delimiter::Brace && !follows(':') => {
                return at + 1;
            }
            _ => {}
        }
    }
    tokens.len()
}

/// What was written last, as far as it decides on a space.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    /// Nothing, an opening bracket, or the quote of a lifetime: no space follows.
    Opening,
    /// One of `::`, `.`, `&`, `*`, `<`, `#` and `!`, which hold on to what follows.
    Prefix(char),
    /// A character of an operator that goes on, such as the first colon of `::`.
    Joined(char),
    /// A name, or what closes one: a bracket that follows is its own.
    Name,
    Literal,
    /// A keyword or an operator, which a space follows.
    Apart,
}

pub(super) struct Line<'a> {
    code: &'a mut String,
    depth: usize,
    last: Last,
}

impl<'a> Line<'a> {
    pub(super) fn new(code: &'a mut String, depth: usize) -> Self {
        for _ in 0..depth {
            code.push_str(INDENT);
        }
        Self { code, depth, last: Last::Opening }
    }

    pub(super) fn push(&mut self, text: &str) {
        self.code.push_str(text);
    }

    /// Writes `tokens` and then `end`, over several lines if one is too short.
    pub(super) fn fitted(&mut self, tokens: &[Tree], end: &str) {
        // What a macro or an attribute takes is its own business, down to a last comma.
        let is_verbatim = tokens.iter().any(|token| is_punct(token, '!') || is_punct(token, '#'));
        // Each alternative of a pattern has a line.
        let mut rest = tokens;
        while let Some(bar) = rest.iter().skip(1).position(|token| is_punct(token, '|')) {
            self.flat(&rest[..=bar]);
            self.push("\n");
            self.last = Line::new(self.code, self.depth).last;
            rest = &rest[bar + 1..];
        }
        self.fit(rest, is_verbatim);
        self.push(end);
    }

    fn fit(&mut self, tokens: &[Tree], is_verbatim: bool) {
        let (start, last) = (self.code.len(), self.last);
        self.flat(tokens);
        if self.column() <= WIDTH {
            return;
        }
        let Some((at, list)) = last_list(tokens) else { return };
        self.code.truncate(start);
        self.last = last;
        self.flat(&tokens[..at]);
        self.open(list);
        let inside = &list.inside;
        if entry_length(inside) == inside.len() && last_list(inside).is_some() {
            // The only element is the one to break, as in `values(&[…])`.
            self.fit(inside, is_verbatim);
        } else {
            self.elements(inside, is_verbatim);
        }
        self.close(list);
        self.flat(&tokens[at + 1..]);
    }

    /// Each element of a list on a line of its own; but numbers fill their lines.
    fn elements(&mut self, mut rest: &[Tree], is_verbatim: bool) {
        let (mut line, mut follows_number) =
            (Line { code: self.code, depth: self.depth + 1, last: self.last }, false);
        while !rest.is_empty() {
            let (element, after) = rest.split_at(entry_length(rest));
            let number = match element {
                [Tree::Literal(number)] | [Tree::Literal(number), _] => Some(number.to_string()),
                _ => None,
            };
            let has_room = |number: &String| line.column() + number.len() + ", ".len() <= WIDTH;
            if !(follows_number && number.as_ref().is_some_and(has_room)) {
                line.push("\n");
                line = Line::new(line.code, line.depth);
            }
            line.fit(element, is_verbatim);
            if after.is_empty() && !is_verbatim && !is_punct(&element[element.len() - 1], ',') {
                line.push(",");
            }
            (rest, follows_number) = (after, number.is_some());
        }
        self.push("\n");
        Line::new(self.code, self.depth);
    }

    fn column(&self) -> usize {
        self.code.len() - self.code.rfind('\n').map_or(0, |end| end + 1)
    }

    fn flat(&mut self, tokens: &[Tree]) {
        for token in tokens {
            match token {
                Tree::Group(group) => {
                    let is_padded = self.is_body(group) && !group.inside.is_empty();
                    self.open(group);
                    self.space_if(is_padded);
                    self.flat(&group.inside);
                    self.space_if(is_padded);
                    self.close(group);
                }
                Tree::Punct(punct) => self.punct(punct.as_char(), punct.spacing()),
                Tree::Literal(literal) => self.word(literal, Last::Literal),
                // What follows these is no part of them, not even `::` or a bracket.
                Tree::Ident(word) if word == "use" || word == "match" || word == "static" => {
                    self.word(word, Last::Apart);
                }
                Tree::Ident(name) => self.word(name, Last::Name),
            }
        }
    }

    fn word(&mut self, word: &dyn Display, kind: Last) {
        self.space_if(matches!(self.last, Last::Name | Last::Literal | Last::Apart));
        // Writing to a string cannot fail.
        let _ = write!(self.code, "{word}");
        self.last = kind;
    }

    fn punct(&mut self, character: char, spacing: Spacing) {
        let is_joint = spacing == Spacing::Joint;
        self.space_if(match (self.last, character) {
            (Last::Opening | Last::Joined(_), _) | (_, ',' | ';') => false,
            // Other signs in a row stay apart, or they might read as one.
            (Last::Prefix(before), _) => {
                !matches!((before, character), ('<', '&' | '\'') | ('&', '\'') | (':', '<' | '*'))
            }
            (Last::Name, ':' | '.' | '<' | '>' | '!') => false,
            _ => true,
        });
        self.code.push(character);
        self.last = match (self.last, character) {
            (_, '\'') => Last::Opening,
            (Last::Joined(':'), ':') => Last::Prefix(':'),
            (Last::Joined(_), _) if !is_joint => Last::Apart,
            _ if is_joint => Last::Joined(character),
            (_, '.' | '&' | '*' | '<' | '#' | '!') => Last::Prefix(character),
            (_, '>') => Last::Name,
            _ => Last::Apart,
        };
    }

    /// Whether these are the braces of a struct or of its pattern.
    fn is_body(&self, group: &Group) -> bool {
        group.delimiter == Delimiter::Brace && self.last == Last::Name
    }

    fn open(&mut self, group: &Group) {
        self.space_if(self.is_body(group) || matches!(self.last, Last::Literal | Last::Apart));
        self.push(brackets(group).0);
        self.last = Last::Opening;
    }

    fn close(&mut self, group: &Group) {
        self.push(brackets(group).1);
        self.last = Last::Name;
    }

    fn space_if(&mut self, is_wanted: bool) {
        if is_wanted {
            self.code.push(' ');
        }
    }
}

fn brackets(group: &Group) -> (&'static str, &'static str) {
    match group.delimiter {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::None => ("", ""),
    }
}

/// The last pair of brackets that has several elements, itself or further in, with its position.
fn last_list(tokens: &[Tree]) -> Option<(usize, &Group)> {
    for (at, token) in tokens.iter().enumerate().rev() {
        if let Tree::Group(group) = token {
            let inside = &group.inside;
            if entry_length(inside) < inside.len() || last_list(inside).is_some() {
                return Some((at, group));
            }
        }
    }
    None
}
