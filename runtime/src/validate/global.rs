//! Global rules: the statements run once, then each WHERE rule sees the variables that they leave.

use express_dictionary::defs::GlobalRuleDef;
use express_host::codes::rule::GLOBAL_RULE;

use super::checker::Checker;
use crate::rules::Watch;
use crate::{Finding, Logical};

impl Checker<'_> {
    pub(super) fn global(&mut self, def: &GlobalRuleDef) {
        let options = self.options;
        let mut rules = def
            .where_rules
            .iter()
            .filter(|rule| options.admits(GLOBAL_RULE, &def.name, &rule.label))
            .peekable();
        if rules.peek().is_none() {
            return;
        }
        let variables = self.budgeted(def.code, |machine| machine.run_body(def.code));
        let doubt = self.machine.doubt;
        for rule in rules {
            self.machine.watch = Some(Watch::default());
            let outcome = self.budgeted(rule.code, |machine| {
                machine.doubt = doubt;
                machine.run(rule.code, variables.as_ref().map_err(Clone::clone)?)
            });
            if outcome.as_ref().is_ok_and(|value| value.truth() != Logical::False) {
                continue;
            }
            let constraint = format!("{}.{}", def.name, rule.label);
            let finding = match outcome {
                _ if self.is_in_doubt(&constraint) => continue,
                Err(stop) => Finding::not_evaluated(constraint, stop.cause()),
                Ok(_) => {
                    let message = format!("`{constraint}` does not hold for the model");
                    let (constraint, notes) = (Some(constraint), self.notes(rule));
                    Finding { constraint, notes, ..Finding::error(GLOBAL_RULE, message) }
                }
            };
            self.found.findings.push(Finding { rule: Some(rule.text.to_string()), ..finding });
        }
        self.machine.watch = None;
    }
}
