//! The patterns of `LIKE`. Matching takes time in proportion to the text times the pattern.

use std::mem::take;

#[derive(Clone, Copy)]
enum Token {
    /// `@`, `^`, `#`, `?` or a plain character, and whether `!` stands before it.
    One(Class, bool),
    /// `*`
    Any,
    /// `&`
    Rest,
    /// `$`: a word, with the space or the end of the text that closes it.
    Word,
}

#[derive(Clone, Copy)]
enum Class {
    Letter,
    Upper,
    Digit,
    All,
    Exactly(char),
}

impl Class {
    fn admits(self, c: char) -> bool {
        match self {
            Class::Letter => c.is_alphabetic(),
            Class::Upper => c.is_uppercase(),
            Class::Digit => c.is_ascii_digit(),
            Class::All => true,
            Class::Exactly(wanted) => c == wanted,
        }
    }
}

fn next_token(pattern: &mut std::str::Chars<'_>) -> Option<Token> {
    let first = pattern.next()?;
    let (negated, c) = match first {
        '!' => pattern.next().map_or((false, first), |next| (true, next)),
        _ => (false, first),
    };
    let class = match c {
        '*' if !negated => return Some(Token::Any),
        '&' if !negated => return Some(Token::Rest),
        '$' if !negated => return Some(Token::Word),
        '@' => Class::Letter,
        '^' => Class::Upper,
        '#' => Class::Digit,
        '?' => Class::All,
        '\\' => Class::Exactly(pattern.next().unwrap_or(c)),
        _ => Class::Exactly(c),
    };
    Some(Token::One(class, negated))
}

pub(crate) fn like(text: &str, pattern: &str) -> bool {
    let (text, mut pattern): (Vec<char>, _) = (text.chars().collect(), pattern.chars());
    // Whether the tokens so far can match the text up to each position. The last lies beyond the
    // end, which closes one word only.
    let mut reached = vec![false; text.len() + 2];
    reached[0] = true;
    while let Some(token) = next_token(&mut pattern) {
        // Whether a match of this token is under way, and whether one ends at the next position.
        let (mut is_open, mut ends_next) = (false, false);
        for (at, reached) in reached.iter_mut().enumerate() {
            let (starts, next) = (*reached, text.get(at).copied());
            is_open |= starts;
            (*reached, ends_next) = match token {
                Token::One(class, negated) => {
                    (ends_next, starts && next.is_some_and(|c| class.admits(c) != negated))
                }
                Token::Any => (is_open, false),
                Token::Rest => (is_open && next.is_none(), false),
                Token::Word if next.is_none_or(|c| c == ' ') => (ends_next, take(&mut is_open)),
                Token::Word => (ends_next, false),
            };
        }
    }
    reached[text.len()..].contains(&true)
}
