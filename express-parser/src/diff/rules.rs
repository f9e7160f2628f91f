//! Changes of WHERE and UNIQUE rules.

use super::{ChangeKind, Differ, FILES, NEITHER, Side};
use crate::model::{Declaration, Name, WhereRule};

impl<'a> Differ<'a> {
    pub(super) fn where_rules(
        &mut self,
        (old, before): (Declaration, &'a [WhereRule]),
        (new, after): (Declaration, &'a [WhereRule]),
    ) {
        let rules = |side: &Side<'a>, owner, rules: &'a [WhereRule]| {
            rules
                .iter()
                .map(|rule| (rule.label.as_ref(), side.expression(owner, &rule.condition)))
                .collect()
        };
        self.rules(
            "rule",
            (old, rules(&self.old, old, before)),
            (new, rules(&self.new, new, after)),
        );
    }

    /// Matches rules by what they say, and what is left by label.
    pub(super) fn rules(
        &mut self,
        noun: &str,
        (old, mut before): (Declaration, Vec<Rule<'a>>),
        (new, after): (Declaration, Vec<Rule<'a>>),
    ) {
        let (old, new) = (self.old.root.name(old), self.new.root.name(new));
        let subject = |owner: &Name, label: Option<&Name>| {
            label.map_or(owner.to_string(), |label| format!("{owner}.{label}"))
        };
        let described = |owner: &Name, label: Option<&Name>| {
            label.map_or(format!("an unlabelled {noun} of `{owner}`"), |label| {
                format!("{noun} `{owner}.{label}`")
            })
        };
        let same_label = |a: Option<&Name>, b: Option<&Name>| {
            a.map(|a| a.to_ascii_lowercase()) == b.map(|b| b.to_ascii_lowercase())
        };
        let mut take = |found: &dyn Fn(&Rule<'a>) -> bool| {
            before.iter().position(found).map(|at| before.remove(at))
        };
        let mut after: Vec<_> = after
            .into_iter()
            .filter(|rule| {
                take(&|other| other.1 == rule.1 && same_label(other.0, rule.0)).is_none()
            })
            .collect();
        after.retain(|&(label, ref text)| {
            let Some((was, _)) = take(&|other| other.1 == *text) else { return true };
            let message = format!("{} was {}", described(new, label), described(old, was));
            self.record(
                ChangeKind::Changed,
                (&subject(new, label), label.unwrap_or(new)),
                NEITHER,
                message,
            );
            false
        });
        for (label, _) in after {
            let (kind, what) = match take(&|other| label.is_some() && same_label(other.0, label)) {
                Some(_) => (ChangeKind::Changed, "says something else"),
                None => (ChangeKind::Added, "was added"),
            };
            self.record(
                kind,
                (&subject(new, label), label.unwrap_or(new)),
                FILES,
                format!("{} {what}", described(new, label)),
            );
        }
        for (label, _) in before {
            self.record(
                ChangeKind::Removed,
                (&subject(old, label), label.unwrap_or(old)),
                NEITHER,
                format!("{} was removed", described(old, label)),
            );
        }
    }
}

/// A rule's label, and what it says in canonical form.
type Rule<'a> = (Option<&'a Name>, String);
