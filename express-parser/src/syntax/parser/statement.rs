//! Statements. A broken simple statement or condition is skipped; broken block structure fails
//! the whole algorithm, since nothing after it can be placed.

use super::{Parsed, Parser};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Repeat, Stmt, StmtKind};
use crate::syntax::token::Kind;

impl Parser<'_> {
    /// `{ stmt }`, or `stmt { stmt }` if one is `required`.
    pub(super) fn statements(&mut self, required: bool) -> Parsed<Vec<Stmt>> {
        // Most blocks have one, and memory that is touched for the first time is expensive.
        let mut statements = Vec::with_capacity(1);
        if required && self.at_section_end() {
            return Err(self.expected("a statement"));
        }
        while !self.at_section_end() {
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    /// `stmt = alias_stmt | assignment_stmt | case_stmt | compound_stmt | escape_stmt | if_stmt
    /// | null_stmt | procedure_call_stmt | repeat_stmt | return_stmt | skip_stmt`
    fn statement(&mut self) -> Parsed<Stmt> {
        let (from, start) = (self.at, self.token().span);
        let kind = match self.kind() {
            Kind::Alias => self.nested(Self::alias)?,
            Kind::Begin => self.nested(Self::compound)?,
            Kind::Case => self.nested(Self::case)?,
            Kind::If => self.nested(Self::conditional)?,
            Kind::Repeat => self.nested(Self::repeat)?,
            _ => match self.simple_statement() {
                Ok(kind) => kind,
                Err(failed) => {
                    self.skip_item();
                    let opens_block = |kind| {
                        matches!(kind, Kind::Then | Kind::Of | Kind::To | Kind::For | Kind::If)
                    };
                    if self.at == from
                        || self.tokens[from..self.at].iter().any(|token| opens_block(token.kind))
                    {
                        return Err(failed);
                    }
                    StmtKind::Broken
                }
            },
        };
        Ok(Stmt { kind, span: self.since(start) })
    }

    fn simple_statement(&mut self) -> Parsed<StmtKind> {
        let kind = if self.kind() == Kind::Semicolon {
            StmtKind::Null
        } else if self.eat(Kind::Escape) {
            StmtKind::Escape
        } else if self.eat(Kind::Skip) {
            StmtKind::Skip
        } else if self.eat(Kind::Return) {
            let open = self.token().span;
            let value = self.eat(Kind::Open).then(|| self.expression()).transpose()?;
            if value.is_some() {
                self.close(Kind::Close, open, "`)`")?;
            } else if self.kind() != Kind::Semicolon {
                return Err(self.expected("`(` or `;`"));
            }
            StmtKind::Return(value)
        } else if matches!(self.ahead(1).kind, Kind::Open | Kind::Semicolon) {
            let name = self.name("a statement")?;
            StmtKind::Call(
                name,
                if self.kind() == Kind::Open { self.arguments()? } else { Vec::new() },
            )
        } else {
            let target = self.general_ref("a statement")?;
            self.expect(Kind::Assign)?;
            StmtKind::Assign(target, self.expression()?)
        };
        self.semicolon()?;
        Ok(kind)
    }

    /// `general_ref { qualifier }`
    fn general_ref(&mut self, what: &str) -> Parsed<Expr> {
        let name = self.name(what)?;
        self.qualified(Expr { kind: ExprKind::Name(name), span: name.span })
    }

    /// `stmt { stmt } end ';'`
    fn block(&mut self, end: Kind, open: Span) -> Parsed<Vec<Stmt>> {
        let body = self.statements(true)?;
        self.end_block(end, open)?;
        Ok(body)
    }

    fn end_block(&mut self, end: Kind, open: Span) -> Parsed<()> {
        if !self.eat(end) {
            return Err(self.unclosed(open, &format!("`{}`", end.text())));
        }
        self.semicolon()
    }

    /// `alias_stmt = ALIAS variable_id FOR general_ref { qualifier } ';' stmt { stmt } END_ALIAS ';'`
    fn alias(&mut self) -> Parsed<StmtKind> {
        let open = self.bump().span;
        let name = self.name("the alias's name")?;
        self.expect(Kind::For)?;
        let target = self.general_ref("a variable or a parameter")?;
        self.semicolon()?;
        Ok(StmtKind::Alias(name, target, self.block(Kind::EndAlias, open)?))
    }

    /// `compound_stmt = BEGIN stmt { stmt } END ';'`
    fn compound(&mut self) -> Parsed<StmtKind> {
        let open = self.bump().span;
        self.block(Kind::End, open).map(StmtKind::Block)
    }

    /// `expression after`. A broken expression is skipped if `after` comes before the next `;`.
    fn condition(&mut self, after: Kind) -> Parsed<Expr> {
        let start = self.token().span;
        let parsed = self.expression().and_then(|condition| self.expect(after).map(|()| condition));
        parsed.or_else(|failed| {
            while !self.eat(after) {
                if self.at_section_end() || self.bump().kind == Kind::Semicolon {
                    return Err(failed);
                }
            }
            Ok(Expr { kind: ExprKind::Broken, span: self.since(start) })
        })
    }

    /// `if_stmt = IF logical_expression THEN stmt { stmt } [ ELSE stmt { stmt } ] END_IF ';'`
    fn conditional(&mut self) -> Parsed<StmtKind> {
        let open = self.bump().span;
        let condition = self.condition(Kind::Then)?;
        let then = self.statements(true)?;
        let otherwise = if self.eat(Kind::Else) { self.statements(true)? } else { Vec::new() };
        self.end_block(Kind::EndIf, open)?;
        Ok(StmtKind::If(condition, then, otherwise))
    }

    /// `case_stmt = CASE selector OF { case_label { ',' case_label } ':' stmt } [ OTHERWISE ':' stmt ] END_CASE ';'`
    fn case(&mut self) -> Parsed<StmtKind> {
        let open = self.bump().span;
        let selector = self.condition(Kind::Of)?;
        let mut arms = Vec::new();
        while !self.at_section_end() {
            let labels = self.separated(Self::expression)?;
            self.expect(Kind::Colon)?;
            arms.push((labels, self.statement()?));
        }
        let mut otherwise = None;
        if self.eat(Kind::Otherwise) {
            self.expect(Kind::Colon)?;
            otherwise = Some(Box::new(self.statement()?));
        }
        self.end_block(Kind::EndCase, open)?;
        Ok(StmtKind::Case(selector, arms, otherwise))
    }

    /// `repeat_stmt = REPEAT [ variable_id ':=' bound_1 TO bound_2 [ BY increment ] ]
    /// [ WHILE logical_expression ] [ UNTIL logical_expression ] ';' stmt { stmt } END_REPEAT ';'`
    fn repeat(&mut self) -> Parsed<StmtKind> {
        let open = self.bump().span;
        let mut repeat = Repeat::default();
        if self.kind() == Kind::Name {
            let variable = self.name("the loop's variable")?;
            self.expect(Kind::Assign)?;
            let first = self.simple_expression()?;
            self.expect(Kind::To)?;
            let last = self.simple_expression()?;
            let step = self.eat(Kind::By).then(|| self.simple_expression()).transpose()?;
            repeat.counter = Some((variable, first, last, step));
        }
        repeat.while_condition = self.eat(Kind::While).then(|| self.expression()).transpose()?;
        repeat.until_condition = self.eat(Kind::Until).then(|| self.expression()).transpose()?;
        self.semicolon()?;
        repeat.body = self.block(Kind::EndRepeat, open)?;
        Ok(StmtKind::Repeat(Box::new(repeat)))
    }
}
