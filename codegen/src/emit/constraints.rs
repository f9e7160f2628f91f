//! The constraints of a declaration, as its documentation lists them.

use express_parser::model::{Declaration, EntityId, WhereRule};

use crate::lower::{label, on_one_line};
use crate::plan::Plan;

pub(super) fn of_entity(plan: &Plan<'_>, id: EntityId) -> Vec<String> {
    let library = plan.library;
    let mut entries = Vec::new();
    for rule in plan.root.subtype_rules(id) {
        entries.extend(
            rule.expression.map(|it| format!("SUPERTYPE OF ({})", library.supertype_text(&it))),
        );
        entries.extend(rule.total_over.map(|subtypes| {
            let names: Vec<_> = subtypes.iter().map(|&it| library[it].name.as_str()).collect();
            format!("TOTAL_OVER ({})", names.join(", "))
        }));
    }
    for (index, rule) in library[id].unique_rules.iter().enumerate() {
        let names: Vec<_> = rule.attributes.iter().map(|&it| library[it].name.as_str()).collect();
        entries.push(format!("UNIQUE {}: {}", label(rule.label.as_ref(), index), names.join(", ")));
        entries.extend(remark(rule.doc.as_deref()));
    }
    entries.extend(where_rules(plan, id.into(), &library[id].where_rules));
    let global = plan.global_rules.get(&id).into_iter().flatten();
    entries.extend(global.map(|&rule| format!("RULE {}", library[rule].name)));
    entries
}

pub(super) fn where_rules(plan: &Plan<'_>, owner: Declaration, rules: &[WhereRule]) -> Vec<String> {
    let source = &plan.library[plan.library[owner].name.place().file];
    let mut entries = Vec::new();
    for (index, rule) in rules.iter().enumerate() {
        let text = on_one_line(source.slice(rule.condition.span));
        entries.push(format!("WHERE {}: {text}", label(rule.label.as_ref(), index)));
        entries.extend(remark(rule.doc.as_deref()));
    }
    entries
}

fn remark(text: Option<&str>) -> Option<String> {
    text.map(|text| format!("-- {}", express_parser::markup::plain(text)))
}
