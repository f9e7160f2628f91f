//! The wording of syntax errors.

use express_host::wording::shortened;

use super::{Failed, Parser, pasted};
use crate::diagnostic::{Diagnostic, closest, code};
use crate::limits;
use crate::source::Span;
use crate::syntax::lexer::is_curly_quote;
use crate::syntax::token::{KEYWORDS, Kind};

/// The most characters of source text in a message.
const QUOTED: usize = 60;

impl Parser<'_> {
    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(code::SYNTAX, self.source, span, message)
    }

    /// Reports `diagnostic`, unless it only echoes the last error.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) -> Failed {
        if self.at >= self.quiet_until {
            self.diagnostics.push(diagnostic);
        }
        self.quiet_until = self.quiet_until.max(self.at + 2);
        if self.diagnostics.len() == limits::SYNTAX_ERRORS {
            self.give_up(format!("stopped reading after {} syntax errors", limits::SYNTAX_ERRORS));
        }
        Failed
    }

    fn give_up(&mut self, message: String) {
        self.diagnostics.push(Diagnostic::error(
            code::LIMIT,
            self.source,
            self.token().span,
            message,
        ));
        self.at = self.tokens.len() - 1;
        self.quiet_until = usize::MAX;
    }

    #[cold]
    pub(super) fn too_deep(&mut self) -> Failed {
        if self.quiet_until != usize::MAX {
            self.give_up(format!(
                "this is nested deeper than the limit of {} levels",
                limits::NESTING
            ));
        }
        Failed
    }

    fn unexpected(&self, what: &str) -> Diagnostic {
        let token = self.token();
        let text = self.source.slice(token.span);
        let found = match token.kind {
            Kind::Invalid => return self.invalid(token.span),
            Kind::Eof => "the end of the file".to_owned(),
            Kind::StringLiteral | Kind::EncodedLiteral => "a string".to_owned(),
            _ => format!("`{}`", shortened(text, QUOTED)),
        };
        let span = if token.kind == Kind::Eof { self.previous() } else { token.span };
        let label = if token.kind == Kind::Eof {
            "the file ends after this".to_owned()
        } else {
            format!("expected {what}")
        };
        let diagnostic =
            self.error(span, format!("expected {what}, found {found}")).with_label(label);
        // After an operand, the first `/` has been taken for a division.
        let (before, from) = self.source.text().split_at(token.span.start as usize);
        if from.starts_with("//")
            || from.starts_with("/*")
            || from.starts_with('/') && before.ends_with('/')
        {
            return diagnostic
                .with_help("a remark starts with `--`, or stands between `(*` and `*)`");
        }
        let wanted = KEYWORDS.iter().map(|keyword| keyword.1).filter(|word| what.contains(word));
        match closest(text, wanted).filter(|_| token.kind == Kind::Name) {
            Some(keyword) => diagnostic.with_guess(text, keyword),
            None => diagnostic,
        }
    }

    #[cold]
    pub(super) fn expected(&mut self, what: &str) -> Failed {
        self.report(self.unexpected(what))
    }

    #[cold]
    pub(super) fn expected_token(&mut self, kind: Kind) -> Failed {
        self.expected(&format!("`{}`", kind.text()))
    }

    #[cold]
    pub(super) fn expected_name(&mut self, what: &str) -> Failed {
        let diagnostic = self.unexpected(what);
        let used_as_name = matches!(
            self.ahead(1).kind,
            Kind::Colon | Kind::Comma | Kind::Semicolon | Kind::Close | Kind::Equal
        );
        if self.kind().is_keyword() && used_as_name && !self.kind().text().starts_with("END") {
            let help = format!("`{}` is a reserved word, and cannot be a name", self.kind().text());
            return self.report(diagnostic.with_help(help));
        }
        self.report(diagnostic)
    }

    /// Reports that what `open` began is not closed by the current token.
    #[cold]
    pub(super) fn unclosed(&mut self, open: Span, what: &str) -> Failed {
        let diagnostic = self.unexpected(what);
        if self.kind() == Kind::Invalid {
            return self.report(diagnostic);
        }
        self.report(diagnostic.with_related(self.source, open, "opened here"))
    }

    /// Says why the text at `span` is no token.
    fn invalid(&self, span: Span) -> Diagnostic {
        let text = self.source.slice(span);
        let first = text.chars().next().unwrap_or_default();
        let shown = shortened(text, QUOTED);
        let (message, help): (String, String) = match first {
            '\'' => ("this string is not closed".into(), "end it with `'`; write `''` for a quote inside it".into()),
            '(' => ("this remark is not closed".into(), "end it with `*)`; remarks nest, so each `(*` needs its own".into()),
            '*' => ("`*)` closes no remark".into(), "remove it, or open the remark with `(*`".into()),
            '"' => (
                "this is not an encoded string".into(),
                "plain text goes in single quotes; double quotes hold eight hexadecimal digits for each character".into(),
            ),
            '%' => (format!("`{shown}` is not a binary literal"), "write `%` and then only the digits 0 and 1".into()),
            '0'..='9' => (
                format!("`{shown}` is neither a number nor a name"),
                "a name starts with a letter, and a real needs a point before its exponent, as in `1.0E5`".into(),
            ),
            '&' if text.len() > 1 => (
                format!("`{shown}` is an HTML escape"),
                format!("this text was copied from the source of a web page: write {} instead", match pasted::unescaped(text) { Some(' ') => "a space".into(), Some(sign) => format!("`{sign}`"), None => "the character itself".into() }),
            ),
            _ if is_curly_quote(first) => (
                format!("`{first}` is a curly quote"),
                "a word processor or a web page changed it: strings take the straight quote `'`".into(),
            ),
            '–' | '—' | '−' | '‐' | '‑' => (
                format!("`{first}` is a typographic dash"),
                "a word processor or a web page changed it: write `-` for minus, or `--` for a remark".into(),
            ),
            _ if first == '_' || first.is_alphabetic() => (
                format!("`{shown}` is not a name"),
                "a name is a letter from A to Z, followed by such letters, digits and underscores".into(),
            ),
            _ => {
                let message = format!("the character `{}` has no meaning in EXPRESS", first.escape_debug());
                return self.error(span, message);
            }
        };
        let error = self.error(span, message).with_help(help);
        match pasted::repair(self.source.text(), span) {
            Some((span, text)) => error
                .with_repair(format!("Write `{}`", shortened(&text, QUOTED)), vec![(span, text)]),
            None => error,
        }
    }
}
