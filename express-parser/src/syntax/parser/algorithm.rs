//! Functions, procedures and rules.

use super::types::Generalized;
use super::{Parsed, Parser};
use crate::source::Span;
use crate::syntax::ast::{Algorithm, DeclarationKind, Variable};
use crate::syntax::token::Kind;
use crate::vocabulary::AlgorithmKind;

impl Parser<'_> {
    /// `function_decl = function_head algorithm_head stmt { stmt } END_FUNCTION ';'`,
    /// `procedure_decl = procedure_head algorithm_head { stmt } END_PROCEDURE ';'` or
    /// `rule_decl = rule_head algorithm_head { stmt } where_clause END_RULE ';'`
    pub(super) fn algorithm(&mut self, kind: AlgorithmKind, open: Span) -> (DeclarationKind, bool) {
        let end = match kind {
            AlgorithmKind::Function => Kind::EndFunction,
            AlgorithmKind::Procedure => Kind::EndProcedure,
            AlgorithmKind::Rule => Kind::EndRule,
        };
        let mut algorithm = Algorithm {
            kind,
            populations: Vec::new(),
            parameters: Vec::new(),
            result: None,
            declarations: Vec::new(),
            locals: Vec::new(),
            body: Vec::new(),
            where_rules: Vec::new(),
        };
        let parsed =
            self.signature(&mut algorithm).and_then(|()| self.local_declarations(&mut algorithm));
        // Without its end, it has taken the declarations after it for its own.
        let has_swallowed =
            parsed.is_ok() && !algorithm.declarations.is_empty() && self.at_boundary();
        if has_swallowed {
            let error = self.error(open, format!("this has no statements and no `{}`", end.text()));
            let first = algorithm.declarations[0].name.span;
            self.report(error.with_related(
                self.source,
                first,
                "so this is read as declared inside it",
            ));
            self.skipped.extend(algorithm.declarations.iter().map(|each| each.name.symbol));
            return (DeclarationKind::Algorithm(algorithm), true);
        }
        let damaged = match parsed.and_then(|()| self.algorithm_body(&mut algorithm)) {
            Ok(lost_local) => self.end_declaration(end, open).is_err() || lost_local,
            Err(_) => {
                self.skip_declaration(end);
                true
            }
        };
        (DeclarationKind::Algorithm(algorithm), damaged)
    }

    /// `FOR '(' entity_ref { ',' entity_ref } ')' ';'` for a rule, else
    /// `[ '(' [ VAR ] formal_parameter { ';' [ VAR ] formal_parameter } ')' ] [ ':' parameter_type ] ';'`
    fn signature(&mut self, algorithm: &mut Algorithm) -> Parsed<()> {
        let open = self.token().span;
        if algorithm.kind == AlgorithmKind::Rule {
            self.expect(Kind::For)?;
            algorithm.populations = self.entity_names()?;
        } else if self.eat(Kind::Open) {
            loop {
                let is_var = algorithm.kind == AlgorithmKind::Procedure && self.eat(Kind::Var);
                let parameters = self.variables("a parameter's name")?;
                algorithm.parameters.extend(
                    parameters.into_iter().map(|parameter| Variable { is_var, ..parameter }),
                );
                if !self.eat(Kind::Semicolon) {
                    break;
                }
            }
            self.close(Kind::Close, open, "`;` or `)`")?;
        }
        if algorithm.kind == AlgorithmKind::Function {
            self.expect(Kind::Colon)?;
            algorithm.result = Some(self.ty(Generalized::Allowed)?);
        }
        self.semicolon()
    }

    /// `id { ',' id } ':' parameter_type`
    fn variables(&mut self, what: &str) -> Parsed<Vec<Variable>> {
        let names = self.separated(|parser| parser.name(what))?;
        self.expect(Kind::Colon)?;
        let types = std::iter::repeat_n(self.ty(Generalized::Allowed)?, names.len());
        Ok(names
            .into_iter()
            .zip(types)
            .map(|(name, ty)| Variable { name, is_var: false, ty, initial: None })
            .collect())
    }

    /// The first two parts of `algorithm_head = { declaration } [ constant_decl ] [ local_decl ]`.
    fn local_declarations(&mut self, algorithm: &mut Algorithm) -> Parsed<()> {
        while self.at_declaration() && self.kind() != Kind::Rule {
            if self.kind() == Kind::Constant {
                self.constants(&mut algorithm.declarations)?;
            } else {
                algorithm.declarations.push(self.nested(Self::declaration)?);
            }
        }
        Ok(())
    }

    /// `[ local_decl ]`, and what follows it. Says whether a local variable was lost.
    fn algorithm_body(&mut self, algorithm: &mut Algorithm) -> Parsed<bool> {
        let lost_local = self.kind() == Kind::Local && self.locals(&mut algorithm.locals)?;
        algorithm.body = self.statements(algorithm.kind == AlgorithmKind::Function)?;
        if algorithm.kind == AlgorithmKind::Rule {
            if self.kind() != Kind::Where {
                return Err(self.expected_token(Kind::Where));
            }
            algorithm.where_rules = self.where_clause();
        }
        Ok(lost_local)
    }

    /// `local_decl = LOCAL { variables [ ':=' expression ] ';' } END_LOCAL ';'`
    fn locals(&mut self, locals: &mut Vec<Variable>) -> Parsed<bool> {
        let open = self.bump().span;
        let mut lost = false;
        while !self.at_section_end() {
            let starts_statement = self.kind() != Kind::Name || self.ahead(1).kind == Kind::Assign;
            if starts_statement && !matches!(self.ahead(1).kind, Kind::Colon | Kind::Comma) {
                break;
            }
            if self.local(locals).is_err() {
                lost = true;
                self.skip_item();
            }
        }
        self.close(Kind::EndLocal, open, "`END_LOCAL`")?;
        self.semicolon()?;
        Ok(lost)
    }

    fn local(&mut self, locals: &mut Vec<Variable>) -> Parsed<()> {
        let variables = self.variables("a variable's name")?;
        let initial = if self.eat(Kind::Assign) {
            Some(self.expression_item())
        } else {
            self.semicolon().map(|()| None)?
        };
        let initials = std::iter::repeat_n(initial, variables.len());
        locals.extend(
            variables
                .into_iter()
                .zip(initials)
                .map(|(variable, initial)| Variable { initial, ..variable }),
        );
        Ok(())
    }
}
