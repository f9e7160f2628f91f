//! Global rules: the statements run once, then each WHERE rule sees the variables that they leave.

use express_dictionary::defs::{GlobalRuleDef, WhereDef};
use express_host::codes::rule::GLOBAL_RULE;
use express_host::order;

use super::checker::Checker;
use crate::rules::{Source, Value, Watch};
use crate::{ConstraintName, Finding, InstanceId, Logical};

impl<'m> Checker<'m> {
    /// Checks `rules`, which are some of those of `def`.
    pub(super) fn global(&mut self, def: &'m GlobalRuleDef, rules: &'m [WhereDef]) {
        let options = self.options;
        let mut rules = rules
            .iter()
            .filter(|rule| options.admits(GLOBAL_RULE, &def.name, &rule.label))
            .peekable();
        if rules.peek().is_none() {
            return;
        }
        self.clock.turn_to(&def.name, "");
        let variables = self.budgeted(def.code, |machine| machine.run_body(def.code));
        let doubt = self.machine.doubt;
        for rule in rules {
            self.clock.turn_to(&def.name, &rule.label);
            self.machine.watch = Some(Watch::default());
            let outcome = self.budgeted(rule.code, |machine| {
                machine.doubt = doubt;
                machine.run(rule.code, variables.as_ref().map_err(Clone::clone)?)
            });
            if outcome.as_ref().is_ok_and(|value| value.truth() != Logical::False) {
                continue;
            }
            let constraint = ConstraintName::new(&def.name, &rule.label);
            let finding = match outcome {
                _ if self.is_in_doubt(&constraint) => continue,
                Err(stop) => Finding::not_evaluated(constraint, stop.cause()),
                Ok(_) => {
                    let message = format!("`{constraint}` does not hold for the model");
                    let at_fault = self.counted(&rule.text, false);
                    let conditions = self.counted(&rule.text, true);
                    let finding = Finding::error(GLOBAL_RULE, message).about(constraint);
                    Finding { at_fault, conditions, notes: self.notes(rule), ..finding }
                }
            };
            self.found.findings.push(Finding { rule: Some(rule.text.to_string()), ..finding });
        }
        self.machine.watch = None;
    }

    /// The instances in each watched part of a rule that the rule wants fewer of: either in the
    /// parts that are only its conditions, or in the others.
    fn counted(&self, rule: &str, in_conditions: bool) -> Vec<InstanceId> {
        let mut found = Vec::new();
        for (source, value) in self.machine.watch.as_ref().map_or(&[][..], |watch| &watch.values) {
            if let (Source::Part(part), Value::Aggregate(all, _)) = (source, value)
                && let Some((before, after)) = rule.get(..part.start).zip(rule.get(part.end..))
                && is_condition(after) == in_conditions
                && most_allowed(before, after).is_some_and(|most| all.items().len() > most)
            {
                for item in all.items() {
                    if let Value::Instance(index) = *item {
                        found.push(self.model.id_at(index));
                    }
                }
            }
        }
        order::sort_by_key(&mut found, |id| id.index);
        found.dedup();
        found
    }
}

/// Whether a part of a rule is followed by an `OR` that it is in an operand of. Schemas write "if a,
/// then b" as `NOT a OR b`.
fn is_condition(after: &str) -> bool {
    // Parentheses that were opened after the part hold operands of their own.
    let mut opened: usize = 0;
    let outside_strings = after.split('\'').step_by(2);
    for word in outside_strings.flat_map(|text| text.split_inclusive([' ', '(', ')'])) {
        if opened == 0 && word.trim_end_matches([' ', '(']).eq_ignore_ascii_case("OR") {
            return true;
        }
        if word.ends_with('(') {
            opened += 1;
        } else if word.ends_with(')') {
            opened = opened.saturating_sub(1);
        }
    }
    false
}

/// How many elements a rule lets one of its parts have, if the text around that part says so:
/// `SIZEOF(…) = 0`, `<= 1` or `< 2`, the same the other way round, or `NOT (SIZEOF(…) > 0)`.
fn most_allowed(before: &str, after: &str) -> Option<usize> {
    let compact = |text: &str| text.replace([' ', '(', ')'], "").to_ascii_uppercase();
    let (before, after) = (compact(before), compact(after));
    let before = before.strip_suffix("SIZEOF").or_else(|| before.strip_suffix("HIINDEX"))?;
    let is_sign = |character| matches!(character, '<' | '=' | '>');
    let is_digit = |character: char| character.is_ascii_digit();
    let (rest, start) = (after.trim_start_matches(is_sign), before.trim_end_matches(is_sign));
    let (operator, digits) = match &before[start.len()..] {
        "" => (
            &after[..after.len() - rest.len()],
            &rest[..rest.len() - rest.trim_start_matches(is_digit).len()],
        ),
        mirrored => {
            let operator = match mirrored {
                "=" => "=",
                ">=" => "<=",
                ">" => "<",
                _ => return None,
            };
            (operator, &start[start.trim_end_matches(is_digit).len()..])
        }
    };
    let limit: usize = digits.parse().ok()?;
    match (before.ends_with("NOT"), operator) {
        (false, "=" | "<=") | (true, ">" | "<>") => Some(limit),
        (false, "<") | (true, ">=") => limit.checked_sub(1),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::{is_condition, most_allowed};

    #[test]
    fn only_an_or_around_a_part_makes_it_a_condition() {
        assert!(is_condition(") > 0) OR (b)") && is_condition(") = 0)or(b)"));
        assert!(!is_condition(") = 0) AND (a OR b)") && !is_condition(") = f(' OR ')"));
    }

    #[test]
    fn only_a_count_that_is_held_down_blames_its_elements() {
        let most = |rule: &str| rule.split_once('Q').and_then(|(a, b)| most_allowed(a, b));
        for rule in
            ["SIZEOF(Q) = 0", "(sizeof (Q) < 1) OR x", "0 = SIZEOF(Q)", "NOT (SIZEOF(Q) > 0)"]
        {
            assert_eq!(most(rule), Some(0), "{rule}");
        }
        assert_eq!(most("SIZEOF(Q) <= 12"), Some(12));
        for rule in ["SIZEOF(Q) > 0", "SIZEOF(Q) = SIZEOF(x)", "NOT (SIZEOF(Q) = 0)", "f(Q) = 0"] {
            assert_eq!(most(rule), None, "{rule}");
        }
    }
}
