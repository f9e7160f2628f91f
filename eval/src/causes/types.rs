//! Tests of `TYPEOF`, by which rules ask what kind of thing a value is.

use express_parser::model::{BinaryOp, BuiltIn, Expr, ExprKind};
use express_runtime::Held;

use super::comparisons::listed;
use super::scope::{Within, is_literal, is_variable};
use super::{Cause, Tracer};

impl<'m> Tracer<'m> {
    /// `name IN TYPEOF(typed)`. `must` is "must" or "must not".
    pub(super) fn is_of_type(
        &mut self,
        typed: &Within<'m>,
        must: &str,
        name: &Held<'m>,
    ) -> Option<Vec<Cause>> {
        let root = &self.causes.root;
        let text = self.session.text(name).unwrap_or_default();
        let declaration = text.split_once('.').and_then(|(_, name)| root.find(name));
        let select =
            declaration.and_then(|it| it.as_type()).filter(|&it| root.library().is_select(it));
        let members = select.map(|select| root.select_leaves(select)).unwrap_or_default();
        let members: Vec<_> =
            members.into_iter().map(|it| format!("`{}`", root.name(it))).collect();
        let mut demand = format!("{must} be of the type {}", self.type_name(name));
        if declaration.is_none() {
            demand += ", which the schema does not declare";
        } else if !members.is_empty() {
            demand += &format!(", which is one of {}", listed(members));
        }
        self.of_value(typed, &demand)
    }

    /// `SIZEOF(['A', 'B'] * TYPEOF(x)) = 1`
    pub(super) fn count_of_types(
        &mut self,
        all: &Within<'m>,
        operator: BinaryOp,
        limit: usize,
    ) -> Option<Vec<Cause>> {
        use BinaryOp::*;
        let ExprKind::Chain(first, rest) = &all.expr.kind else { return None };
        let [(Multiply, second)] = &rest[..] else { return None };
        let (first, second) = (all.part(first), all.part(second));
        let (names, typed) = match type_of_operand(&second) {
            Some(typed) => (first, typed),
            None => (second, type_of_operand(&first)?),
        };
        let how_many = match (operator, limit) {
            (Equal | LessEqual, 0) | (Less, 1) => "none".to_owned(),
            (Greater | NotEqual, 0) | (GreaterEqual, 1) => "one".to_owned(),
            (Equal, 1) => "just one".to_owned(),
            (Equal, _) => format!("exactly {limit}"),
            (LessEqual, _) => format!("at most {limit}"),
            (Less, _) => format!("fewer than {limit}"),
            (GreaterEqual, _) => format!("at least {limit}"),
            (Greater, _) => format!("more than {limit}"),
            _ => return None,
        };
        // Where it is of too many, those say more than the whole list does.
        let own = self.type_names(all)?;
        let types = if own.len() > limit { own } else { self.type_names(&names)? };
        self.of_value(&typed, &format!("must be of {how_many} of the types {}", listed(types)))
    }

    /// The types that a query asks for, if its condition is only `'A' IN TYPEOF(variable)`, or several
    /// such with `OR`.
    pub(super) fn types_of_filter(
        &mut self,
        condition: &Within<'m>,
        variable: u32,
    ) -> Option<Vec<String>> {
        let ExprKind::Chain(first, rest) = &condition.expr.kind else { return None };
        if let [(BinaryOp::In, Expr { kind: ExprKind::BuiltIn(BuiltIn::TypeOf, typed), .. })] =
            &rest[..]
        {
            if !is_literal(first) || !is_variable(typed.first()?, variable) {
                return None;
            }
            let name = self.value(&condition.part(first))?;
            return Some(vec![self.type_name(&name)]);
        }
        let mut types = self.types_of_filter(&condition.part(first), variable)?;
        for (operator, operand) in rest {
            if *operator != BinaryOp::Or {
                return None;
            }
            types.extend(self.types_of_filter(&condition.part(operand), variable)?);
        }
        Some(types)
    }

    /// `all` has the `value`, in which nothing is of these types.
    pub(super) fn none_of_types(
        &mut self,
        all: &Within<'m>,
        value: &Held<'m>,
        types: &[String],
    ) -> Vec<Cause> {
        let says = format!(
            "is {}, and must hold one of the type {}",
            self.show(value),
            types.join(" or ")
        );
        vec![self.subject(all).cause(says)]
    }

    fn type_names(&mut self, names: &Within<'m>) -> Option<Vec<String>> {
        Some(self.value(names)?.elements()?.map(|name| self.type_name(&name)).collect())
    }

    /// "`typed` is #5 (line), and `demand`"
    fn of_value(&mut self, typed: &Within<'m>, demand: &str) -> Option<Vec<Cause>> {
        let value = self.value(typed)?;
        let shown = self.show(&value);
        // An instance cannot change its type, so what to change is the attribute that holds it.
        let source = typed.resolved().history().and_then(|history| history.element_of.clone());
        let cause = match source.and_then(|source| self.attribute_read(&source.resolved())) {
            Some((holder, attribute)) => self
                .subject_in(Some(holder), attribute)
                .cause(format!("holds {shown}, which {demand}")),
            None => match self.subject(typed) {
                subject if subject.is_instance_itself() => subject.cause(demand.to_owned()),
                subject => subject.cause(format!("is {shown}, and {demand}")),
            },
        };
        Some(vec![Cause { nearness: 1, ..cause }])
    }
}

/// The `x` of `TYPEOF(x)`.
pub(super) fn type_of_operand<'m>(within: &Within<'m>) -> Option<Within<'m>> {
    let within = within.resolved();
    let ExprKind::BuiltIn(BuiltIn::TypeOf, arguments) = &within.expr.kind else { return None };
    Some(within.part(arguments.first()?))
}
