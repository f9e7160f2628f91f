//! Expressions, by precedence climbing.

use super::{Parsed, Parser};
use crate::diagnostic::{Diagnostic, code};
use crate::syntax::ast::{Expr, ExprKind, Qualifier};
use crate::syntax::token::Kind;
use crate::vocabulary::{BinaryOp, UnaryOp};

/// The productions that join operands, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// `expression = simple_expression [ rel_op_extended simple_expression ]`
    Relation,
    /// `simple_expression = term { add_like_op term }`
    Sum,
    /// `term = factor { multiplication_like_op factor }`
    Product,
    /// `factor = simple_factor [ '**' simple_factor ]`
    Power,
    Operand,
}

impl Level {
    fn tighter(self) -> Self {
        match self {
            Self::Relation => Self::Sum,
            Self::Sum => Self::Product,
            Self::Product => Self::Power,
            Self::Power | Self::Operand => Self::Operand,
        }
    }
}

fn operator(kind: Kind) -> Option<(BinaryOp, Level)> {
    Some(match kind {
        Kind::Equal => (BinaryOp::Equal, Level::Relation),
        Kind::NotEqual => (BinaryOp::NotEqual, Level::Relation),
        Kind::Less => (BinaryOp::Less, Level::Relation),
        Kind::LessEqual => (BinaryOp::LessEqual, Level::Relation),
        Kind::Greater => (BinaryOp::Greater, Level::Relation),
        Kind::GreaterEqual => (BinaryOp::GreaterEqual, Level::Relation),
        Kind::Same => (BinaryOp::InstanceEqual, Level::Relation),
        Kind::NotSame => (BinaryOp::InstanceNotEqual, Level::Relation),
        Kind::In => (BinaryOp::In, Level::Relation),
        Kind::Like => (BinaryOp::Like, Level::Relation),
        Kind::Plus => (BinaryOp::Add, Level::Sum),
        Kind::Minus => (BinaryOp::Subtract, Level::Sum),
        Kind::Or => (BinaryOp::Or, Level::Sum),
        Kind::Xor => (BinaryOp::Xor, Level::Sum),
        Kind::Star => (BinaryOp::Multiply, Level::Product),
        Kind::Slash => (BinaryOp::Divide, Level::Product),
        Kind::Div => (BinaryOp::Div, Level::Product),
        Kind::Mod => (BinaryOp::Mod, Level::Product),
        Kind::And => (BinaryOp::And, Level::Product),
        Kind::Combine => (BinaryOp::Combine, Level::Product),
        Kind::Power => (BinaryOp::Power, Level::Power),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|parser| parser.operators(Level::Relation))
    }

    pub(super) fn simple_expression(&mut self) -> Parsed<Expr> {
        self.nested(|parser| parser.operators(Level::Sum))
    }

    /// `expression ';'`. A broken one is skipped.
    pub(super) fn expression_item(&mut self) -> Expr {
        let start = self.token().span;
        let parsed = self.expression().and_then(|value| self.semicolon().map(|()| value));
        parsed.unwrap_or_else(|_| {
            self.skip_item();
            Expr { kind: ExprKind::Broken, span: self.since(start) }
        })
    }

    /// Operands joined by operators of `loosest` or tighter.
    fn operators(&mut self, loosest: Level) -> Parsed<Expr> {
        let mut left = self.simple_factor()?;
        while let Some((_, level)) = operator(self.kind()).filter(|&(_, level)| level >= loosest) {
            let mut rest = Vec::with_capacity(1);
            while let Some((op, _)) = operator(self.kind()).filter(|&(_, next)| next == level) {
                if !rest.is_empty() && matches!(level, Level::Relation | Level::Power) {
                    let error = self.error(
                        self.token().span,
                        format!("`{op}` cannot follow an operator of its own rank"),
                    );
                    let help = "add parentheses; AND and OR bind tighter than comparisons, so write `(a < b) AND (b < c)`";
                    return Err(self.report(error.with_help(if level == Level::Power {
                        "add parentheses"
                    } else {
                        help
                    })));
                }
                self.bump();
                rest.push((op, self.operators(level.tighter())?));
            }
            left =
                Expr { span: self.since(left.span), kind: ExprKind::Chain(Box::new((left, rest))) };
        }
        Ok(left)
    }

    /// `simple_factor = aggregate_initializer | entity_constructor | enumeration_reference | interval
    /// | query_expression | ( [ unary_op ] ( '(' expression ')' | primary ) )`
    fn simple_factor(&mut self) -> Parsed<Expr> {
        let first = self.token();
        let unary = |parser: &mut Self, op| {
            parser.bump();
            Ok(ExprKind::Unary(op, Box::new(parser.nested(Self::simple_factor)?)))
        };
        let kind = match first.kind {
            Kind::Name => {
                let name = self.name("a name")?;
                if self.kind() == Kind::Open {
                    ExprKind::Call(Box::new((name, self.arguments()?)))
                } else {
                    ExprKind::Name(name)
                }
            }
            Kind::Open => {
                self.bump();
                let inner = self.expression()?;
                self.close(Kind::Close, first.span, "an operator or `)`")?;
                inner.kind
            }
            Kind::Not => unary(self, UnaryOp::Not)?,
            Kind::Minus => unary(self, UnaryOp::Minus)?,
            Kind::Plus => unary(self, UnaryOp::Plus)?,
            Kind::OpenBracket => self.aggregate_initializer()?,
            Kind::OpenBrace => self.interval()?,
            Kind::Query => self.query()?,
            _ => self.literal()?,
        };
        self.qualified(Expr { kind, span: self.since(first.span) })
    }

    /// `literal | built_in_constant`
    fn literal(&mut self) -> Parsed<ExprKind> {
        let span = self.token().span;
        let text = self.source.slice(span);
        let kind = match self.kind() {
            Kind::IntegerLiteral => text.parse().ok().map(ExprKind::Integer),
            Kind::RealLiteral => {
                text.parse().ok().filter(|real: &f64| real.is_finite()).map(ExprKind::Real)
            }
            Kind::StringLiteral | Kind::EncodedLiteral => Some(ExprKind::String(span)),
            Kind::BinaryLiteral => Some(ExprKind::Binary(span)),
            Kind::True => Some(ExprKind::Logical(Some(true))),
            Kind::False => Some(ExprKind::Logical(Some(false))),
            Kind::Unknown => Some(ExprKind::Logical(None)),
            Kind::Question => Some(ExprKind::Indeterminate),
            Kind::SelfWord => Some(ExprKind::SelfValue),
            Kind::Pi => Some(ExprKind::Real(std::f64::consts::PI)),
            Kind::ConstE => Some(ExprKind::Real(std::f64::consts::E)),
            _ => return Err(self.expected("an expression")),
        };
        let kind = kind.ok_or_else(|| {
            self.report(Diagnostic::error(
                code::LIMIT,
                self.source,
                span,
                "this number does not fit in 64 bits",
            ))
        })?;
        self.bump();
        Ok(kind)
    }

    /// `'(' [ expression { ',' expression } ] ')'`
    pub(super) fn arguments(&mut self) -> Parsed<Vec<Expr>> {
        if self.ahead(1).kind == Kind::Close {
            self.at += 2;
            return Ok(Vec::new());
        }
        self.parenthesized(Self::expression)
    }

    /// `{ attribute_qualifier | group_qualifier | index_qualifier }` after `base`.
    pub(super) fn qualified(&mut self, base: Expr) -> Parsed<Expr> {
        if !matches!(self.kind(), Kind::Dot | Kind::Backslash | Kind::OpenBracket) {
            return Ok(base);
        }
        let mut qualifiers = Vec::with_capacity(2);
        loop {
            let open = self.token().span;
            qualifiers.push(if self.eat(Kind::Dot) {
                Qualifier::Attribute(self.name("the name of an attribute or an enumeration item")?)
            } else if self.eat(Kind::Backslash) {
                Qualifier::Group(self.name("the name of an entity")?)
            } else if self.eat(Kind::OpenBracket) {
                let index = self.simple_expression()?;
                let last = self.eat(Kind::Colon).then(|| self.simple_expression()).transpose()?;
                self.close(Kind::CloseBracket, open, "`]`")?;
                Qualifier::Index(Box::new((index, last, self.since(open))))
            } else {
                return Ok(Expr {
                    span: self.since(base.span),
                    kind: ExprKind::Qualified(Box::new((base, qualifiers))),
                });
            });
        }
    }

    /// `aggregate_initializer = '[' [ element { ',' element } ] ']'`, where `element = expression [ ':' repetition ]`
    fn aggregate_initializer(&mut self) -> Parsed<ExprKind> {
        let open = self.bump().span;
        let element = |parser: &mut Self| {
            Ok((
                parser.expression()?,
                parser.eat(Kind::Colon).then(|| parser.simple_expression()).transpose()?,
            ))
        };
        let elements =
            if self.kind() == Kind::CloseBracket { Vec::new() } else { self.separated(element)? };
        self.close(Kind::CloseBracket, open, "`,` or `]`")?;
        Ok(ExprKind::Aggregate(elements.into()))
    }

    /// `interval = '{' interval_low interval_op interval_item interval_op interval_high '}'`
    fn interval(&mut self) -> Parsed<ExprKind> {
        let open = self.bump().span;
        let (low, low_included) = (self.simple_expression()?, self.interval_op()?);
        let (item, high_included) = (self.simple_expression()?, self.interval_op()?);
        let high = self.simple_expression()?;
        self.close(Kind::CloseBrace, open, "`}`")?;
        Ok(ExprKind::Interval([low_included, high_included], Box::new([low, item, high])))
    }

    /// `interval_op = '<' | '<='`; true for the latter.
    fn interval_op(&mut self) -> Parsed<bool> {
        match self.kind() {
            Kind::Less | Kind::LessEqual => Ok(self.bump().kind == Kind::LessEqual),
            Kind::Greater | Kind::GreaterEqual => {
                let error = self.error(self.token().span, "an interval takes only `<` and `<=`");
                Err(self
                    .report(error.with_help("write it from low to high: `{low <= item <= high}`")))
            }
            _ => Err(self.expected("`<` or `<=`")),
        }
    }

    /// `query_expression = QUERY '(' variable_id '<*' aggregate_source '|' logical_expression ')'`
    fn query(&mut self) -> Parsed<ExprKind> {
        self.bump();
        let open = self.token().span;
        self.expect(Kind::Open)?;
        let variable = self.name("the query's variable")?;
        self.expect(Kind::Draw)?;
        let source = self.simple_expression()?;
        self.expect(Kind::Bar)?;
        let condition = self.expression()?;
        self.close(Kind::Close, open, "an operator or `)`")?;
        Ok(ExprKind::Query(Box::new((variable, source, condition))))
    }
}
