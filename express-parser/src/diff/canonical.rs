//! Expressions, statements and types as strings that are equal when they say the same.
//!
//! The form is postfix, so parentheses vanish; names are keys, and variables are positions.

use express_host::order;

use super::Side;
use crate::model::{
    AlgorithmId, AttributeId, Bound, Declaration, Expr, ExprKind, Place, Qualifier, Stmt, StmtKind,
    Type,
};
use crate::source::Span;
use crate::syntax::lexer::is_shaped_as_name;

impl Side<'_> {
    pub(super) fn expression(&self, owner: Declaration, expr: &Expr) -> String {
        let mut writer = Writer { side: self, owner, out: String::new() };
        writer.expr(expr);
        writer.out
    }

    /// All of an algorithm but a rule's `WHERE` clause.
    pub(super) fn algorithm(&self, id: AlgorithmId) -> String {
        let (algorithm, mut writer) =
            (&self.library[id], Writer { side: self, owner: id.into(), out: String::new() });
        let mut populations: Vec<_> =
            algorithm.populations.iter().map(|&entity| self.key(entity)).collect();
        order::sort(&mut populations);
        writer.word(format!("{populations:?} {}", algorithm.parameters.len()));
        for variable in algorithm.parameters.iter().chain(&algorithm.locals) {
            writer.word(format!("{} {}", self.ty(&variable.ty), variable.is_var));
            writer.optional(variable.initial.as_ref());
        }
        writer.word(algorithm.result.as_ref().map(|result| self.ty(result)).unwrap_or_default());
        for &local in &algorithm.declarations {
            match local {
                Declaration::Algorithm(inner) => writer.word(self.algorithm(inner)),
                _ => writer.written(self.library[local].span),
            }
        }
        writer.statements(&algorithm.body);
        writer.out
    }

    pub(super) fn ty(&self, mut ty: &Type) -> String {
        let mut text = String::new();
        while let Type::Aggregate(each) = ty {
            text += &format!(
                "{} {} {} {} {} ",
                each.kind,
                self.bound(&each.lower),
                self.bound(&each.upper),
                each.optional,
                each.unique
            );
            ty = &each.element;
        }
        text + &match *ty {
            Type::Entity(entity) => self.key(entity),
            Type::Defined(defined) => self.key(defined),
            _ => self.library.type_text(ty).replace(' ', "").to_ascii_uppercase(),
        }
    }

    pub(super) fn bound(&self, bound: &Bound) -> String {
        self.library.bound_text(bound).replace(' ', "").to_ascii_lowercase()
    }

    pub(super) fn attribute_key(&self, id: AttributeId) -> String {
        match self.renamed.get(&id) {
            Some(key) => key.clone(),
            None => self.library[id].name.to_ascii_lowercase(),
        }
    }
}

struct Writer<'s, 'a> {
    side: &'s Side<'a>,
    owner: Declaration,
    out: String,
}

impl Writer<'_, '_> {
    fn word(&mut self, word: impl AsRef<str>) {
        self.out.extend([word.as_ref(), " "]);
    }

    /// Text that could not be checked is compared as written, but for blanks and case.
    fn written(&mut self, span: Span) {
        let library = self.side.library;
        let text = library.text(Place { span, ..library[self.owner].name.place });
        self.word(text.split_whitespace().collect::<String>().to_ascii_lowercase());
    }

    fn all<'e>(&mut self, operands: impl IntoIterator<Item = &'e Expr>, operator: impl AsRef<str>) {
        let count = operands.into_iter().map(|operand| self.expr(operand)).count();
        self.word(format!("{}/{count}", operator.as_ref()));
    }

    fn optional(&mut self, expr: Option<&Expr>) {
        self.all(expr, "opt");
    }

    fn expr(&mut self, expr: &Expr) {
        let (side, library) = (self.side, self.side.library);
        match &expr.kind {
            ExprKind::String(text) => self.string(text, expr.span),
            ExprKind::Attribute(id) => self.word(format!("SelfValue .{}", side.attribute_key(*id))),
            ExprKind::Constant(id) => self.word(format!("#{}", side.key(*id))),
            ExprKind::OuterVariable(id, position) => {
                self.word(format!("{}@{position}", side.key(*id)))
            }
            ExprKind::EnumerationItem(ty, position) => {
                self.word(format!(
                    "%{}",
                    library
                        .enumeration_item(*ty, *position)
                        .map(|item| item.to_ascii_lowercase())
                        .unwrap_or_default()
                ));
            }
            ExprKind::Population(id) => self.word(format!("#{}", side.key(*id))),
            ExprKind::Call(id, arguments) => self.all(arguments, side.key(*id)),
            ExprKind::Construct(id, arguments) => self.all(arguments, side.key(*id)),
            ExprKind::BuiltIn(function, arguments) => self.all(arguments, function.name()),
            ExprKind::Unary(op, operand) => self.all([&**operand], op.name()),
            ExprKind::Interval(included, operands) => {
                self.all(&**operands, format!("{included:?}"))
            }
            ExprKind::Query(position, operands) => {
                self.all(&**operands, format!("QUERY{position}"))
            }
            ExprKind::Qualified(base, qualifiers) => {
                self.expr(base);
                for qualifier in qualifiers {
                    self.qualifier(qualifier);
                }
            }
            ExprKind::Chain(first, rest) => {
                self.expr(first);
                for (op, operand) in rest {
                    self.all([operand], format!("({op})"));
                }
            }
            ExprKind::Aggregate(elements) => {
                for (element, repetition) in elements {
                    self.all(std::iter::once(element).chain(repetition), ":");
                }
                self.word(format!("[{}]", elements.len()));
            }
            ExprKind::Fault(_) => self.written(expr.span),
            literal => self.word(format!("{literal:?}")),
        }
    }

    /// A string that names a type or a role is compared without its schema's name.
    fn string(&mut self, text: &str, span: Span) {
        let library = self.side.library;
        let is_name = || {
            is_shaped_as_name(text)
                || library[self.owner].references.iter().any(|it| span.contains(it.span))
        };
        match text
            .split_once('.')
            .filter(|(schema, _)| library.find_schema(schema).is_some() && is_name())
        {
            Some((_, rest)) => self.word(format!("'.{}'", rest.to_ascii_uppercase())),
            None => self.word(format!("{text:?}")),
        }
    }

    fn qualifier(&mut self, qualifier: &Qualifier) {
        match qualifier {
            Qualifier::Attribute(id) => self.word(format!(".{}", self.side.attribute_key(*id))),
            Qualifier::AttributeNamed(name) => self.word(format!(".{}", name.to_ascii_lowercase())),
            Qualifier::Group(entity) => self.word(format!("\\{}", self.side.key(*entity))),
            Qualifier::Index(index) => self.all([&**index], "[]"),
            Qualifier::Range(ends) => self.all(&**ends, "[]"),
        }
    }

    fn statements<'t>(&mut self, statements: impl IntoIterator<Item = &'t Stmt>) {
        self.word("{");
        for statement in statements {
            self.statement(statement);
        }
        self.word("}");
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Assign(target, value) => self.all([target, value], ":="),
            StmtKind::Call(id, arguments) => self.all(arguments, self.side.key(*id)),
            StmtKind::Insert(arguments) => self.all(&**arguments, "INSERT"),
            StmtKind::Remove(arguments) => self.all(&**arguments, "REMOVE"),
            StmtKind::Return(value) => self.all(value, "RETURN"),
            StmtKind::Block(body) => body.iter().for_each(|inner| self.statement(inner)),
            StmtKind::Alias(_, target, body) => {
                self.all([target], "ALIAS");
                self.statements(body);
            }
            StmtKind::If(condition, then, otherwise) => {
                self.all([condition], "IF");
                self.statements(then);
                self.statements(otherwise);
            }
            StmtKind::Case(selector, arms, otherwise) => {
                self.all([selector], "CASE");
                for (labels, action) in arms {
                    self.all(labels, "OF");
                    self.statements([action]);
                }
                self.statements(otherwise.as_deref());
            }
            StmtKind::Repeat(repeat) => {
                self.all(
                    repeat.counter.iter().flat_map(|counter| {
                        [&counter.first, &counter.last].into_iter().chain(&counter.step)
                    }),
                    "REPEAT",
                );
                self.optional(repeat.while_condition.as_ref());
                self.optional(repeat.until_condition.as_ref());
                self.statements(&repeat.body);
            }
            StmtKind::Escape => self.word("ESCAPE"),
            StmtKind::Skip => self.word("SKIP"),
            StmtKind::Fault(_) => self.written(statement.span),
        }
    }
}
