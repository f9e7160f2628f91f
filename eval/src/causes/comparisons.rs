//! Puts the comparison that failed into words: what the value is, and what it must be.

use express_parser::model::{BinaryOp, BuiltIn, Expr, ExprKind};
use express_runtime::{Held, Logical};

use super::scope::{Within, is_literal};
use super::types::type_of_operand;
use super::{Cause, Tracer};

/// How many of a list of allowed values are shown.
const LISTED: usize = 12;

impl<'m> Tracer<'m> {
    /// Why `left operator right` is not `wanted`.
    pub(super) fn comparison(
        &mut self,
        left: Within<'m>,
        operator: BinaryOp,
        right: Within<'m>,
        wanted: Logical,
    ) -> Option<Vec<Cause>> {
        let must = if wanted == Logical::True { "must" } else { "must not" };
        match operator {
            BinaryOp::In => return self.membership(&left, &right, must),
            BinaryOp::Like => return self.values(&left, &format!("{must} match"), &right),
            _ => {}
        }
        let mut operator = if wanted == Logical::True { operator } else { opposite(operator)? };
        let (mut left, mut right) = (left, right);
        if is_literal(left.expr) || is_size(&right) && !is_size(&left) {
            (left, right, operator) = (right, left, mirrored(operator));
        }
        // `f(x) = TRUE` is one more way to write `f(x)`.
        if let (ExprKind::Logical(Some(truth)), BinaryOp::Equal | BinaryOp::NotEqual) =
            (&right.expr.kind, operator)
        {
            return Some(
                self.why_not(&left, Logical::from(*truth == (operator == BinaryOp::Equal))),
            );
        }
        let counted = self.count(&left, operator, &right).filter(|causes| !causes.is_empty());
        counted.or_else(|| self.values(&left, demand(operator)?, &right))
    }

    /// "`left` is 1, and `demand` 2"
    fn values(
        &mut self,
        left: &Within<'m>,
        demand: &str,
        right: &Within<'m>,
    ) -> Option<Vec<Cause>> {
        let (found, needed) = (self.value(left)?, self.value(right)?);
        let says = match self.session.first_difference(&found, &needed) {
            Some((attribute, [found, needed])) if demand == "must be" => {
                format!(
                    "has `{attribute}` {}, and must have {}",
                    self.show(&found),
                    self.show(&needed)
                )
            }
            _ => {
                let needed = self.with_source(right, &needed);
                format!("is {}, and {demand} {needed}", self.show(&found))
            }
        };
        let cause = self.subject(left).cause(says);
        Some(vec![Cause { nearness: self.likeness(&found, &needed), ..cause }])
    }

    /// A value, with where it comes from unless the rule states it.
    pub(super) fn with_source(&mut self, within: &Within<'m>, value: &Held<'m>) -> String {
        let shown = self.show(value);
        if is_literal(within.expr) {
            shown
        } else {
            format!("{shown} ({})", self.subject(within).phrase())
        }
    }

    /// How many characters two strings share at their start, in any case; and one more, since a
    /// wrong value is nearer than a missing instance.
    fn likeness(&self, found: &Held<'m>, needed: &Held<'m>) -> usize {
        let [found, needed] = [found, needed].map(|it| self.session.text(it).unwrap_or_default());
        1 + found.bytes().zip(needed.bytes()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
    }

    fn membership(
        &mut self,
        item: &Within<'m>,
        all: &Within<'m>,
        must: &str,
    ) -> Option<Vec<Cause>> {
        let value = self.value(item)?;
        if let Some(typed) = type_of_operand(all) {
            return self.is_of_type(&typed, must, &value);
        }
        let members = self.value(all)?;
        if is_literal(item.expr) {
            let says = format!("is {}, and {must} hold {}", self.show(&members), self.show(&value));
            return Some(vec![self.subject(all).cause(says)]);
        }
        if !is_literal(all.expr) {
            if must == "must" && members.elements().is_some_and(|elements| elements.len() == 0) {
                return Some(self.too_few(all, 1));
            }
            return self.values(item, &format!("{must} be in"), all);
        }
        let members: Vec<_> = members.elements()?.collect();
        let nearness =
            members.iter().map(|member| self.likeness(&value, member)).max().unwrap_or(0);
        let listed = listed(members.iter().map(|member| self.show(member)).collect());
        let says = format!("is {}, and {must} be one of {listed}", self.show(&value));
        Some(vec![Cause { nearness, ..self.subject(item).cause(says) }])
    }

    pub(super) fn existence(&mut self, within: &Within<'m>, wanted: Logical) -> Option<Vec<Cause>> {
        let says = match wanted {
            Logical::True => "is unset, and must have a value".to_owned(),
            _ => {
                let value = self.value(within)?;
                format!("is {}, and must be unset", self.show(&value))
            }
        };
        Some(vec![self.subject(within).cause(says)])
    }

    /// `VALUE_UNIQUE(all)`. Two instances can be equal in value too, which the fallback says.
    pub(super) fn uniqueness(&mut self, all: &Within<'m>) -> Option<Vec<Cause>> {
        let mut seen: Vec<Held<'m>> = Vec::new();
        for element in self.value(all)?.elements()? {
            self.runs_left = self.runs_left.checked_sub(seen.len())?;
            if seen.iter().any(|earlier| self.session.are_same(earlier, &element)) {
                let says = format!("holds {} twice, and must hold it once", self.show(&element));
                return Some(vec![self.subject(all).cause(says)]);
            }
            seen.push(element);
        }
        None
    }

    pub(super) fn interval(
        &mut self,
        whole: &Within<'m>,
        [has_low, has_high]: [bool; 2],
        [low, item, high]: &'static [Expr; 3],
        wanted: Logical,
    ) -> Option<Vec<Cause>> {
        let item = whole.part(item);
        let value = self.value(&item)?;
        let mut ends = Vec::new();
        for end in [whole.part(low), whole.part(high)] {
            let value = self.value(&end)?;
            ends.push(self.with_source(&end, &value));
        }
        let must = if wanted == Logical::True { "must" } else { "must not" };
        let above = if has_low { "at least" } else { "above" };
        let below = if has_high { "at most" } else { "below" };
        let says = format!(
            "is {}, and {must} be {above} {} and {below} {}",
            self.show(&value),
            ends[0],
            ends[1]
        );
        Some(vec![Cause { nearness: 1, ..self.subject(&item).cause(says) }])
    }

    pub(super) fn no_case(
        &mut self,
        selector: &Within<'m>,
        labels: &[&'static Expr],
    ) -> Option<Vec<Cause>> {
        let value = self.value(selector)?;
        let mut shown = Vec::new();
        for label in labels {
            let label = self.value(&selector.part(label))?;
            shown.push(self.show(&label));
        }
        let says = format!("is {}, and must be one of {}", self.show(&value), listed(shown));
        Some(vec![Cause { nearness: 1, ..self.subject(selector).cause(says) }])
    }

    /// For an expression that is followed no further.
    pub(super) fn has_other_truth(
        &mut self,
        within: &Within<'m>,
        wanted: Logical,
    ) -> Option<Cause> {
        let value = self.value(within)?;
        let says = format!("is {}, and must be {wanted}", self.show(&value));
        Some(self.subject(within).cause(says))
    }
}

pub(super) fn listed(mut items: Vec<String>) -> String {
    if items.len() > LISTED {
        let more = format!("{} more", items.len() - LISTED);
        items.splice(LISTED.., [more]);
    }
    items.join(", ")
}

/// The `x` of `SIZEOF(x)`. Rules use `HIINDEX` for the same.
pub(super) fn size_operand<'m>(within: &Within<'m>) -> Option<Within<'m>> {
    let within = within.resolved();
    let ExprKind::BuiltIn(BuiltIn::SizeOf | BuiltIn::HiIndex, arguments) = &within.expr.kind else {
        return None;
    };
    Some(within.part(arguments.first()?))
}

fn is_size(within: &Within<'_>) -> bool {
    size_operand(within).is_some()
}

/// The operator that holds where this one does not.
fn opposite(operator: BinaryOp) -> Option<BinaryOp> {
    use BinaryOp::*;
    Some(match operator {
        Equal => NotEqual,
        NotEqual => Equal,
        InstanceEqual => InstanceNotEqual,
        InstanceNotEqual => InstanceEqual,
        Less => GreaterEqual,
        LessEqual => Greater,
        Greater => LessEqual,
        GreaterEqual => Less,
        _ => return None,
    })
}

/// The operator for the same operands the other way round.
fn mirrored(operator: BinaryOp) -> BinaryOp {
    use BinaryOp::*;
    match operator {
        Less => Greater,
        LessEqual => GreaterEqual,
        Greater => Less,
        GreaterEqual => LessEqual,
        same => same,
    }
}

fn demand(operator: BinaryOp) -> Option<&'static str> {
    use BinaryOp::*;
    Some(match operator {
        Equal | InstanceEqual => "must be",
        NotEqual | InstanceNotEqual => "must not be",
        Less => "must be below",
        LessEqual => "must be at most",
        Greater => "must be above",
        GreaterEqual => "must be at least",
        _ => return None,
    })
}
