//! Defined types: extensible selects and enumerations are closed.
//!
//! The type at the top of a family gets every member. An extension renames its base, with a rule
//! that keeps it to its own domain.

use express_host::order;
use rustc_hash::FxHashSet;

use super::names::unused;
use super::{TYPES, Writer, remark};
use crate::diagnostic::code;
use crate::model::{Declaration, Target, TypeId, Underlying, WhereRule};
use crate::syntax::token::Kind;

impl Writer<'_> {
    /// All types but the extensions that nothing names: their work is done once their base has
    /// their members.
    pub(super) fn needed_types(&self) -> FxHashSet<TypeId> {
        let library = self.library;
        let is_extension =
            |each: Declaration| each.as_type().is_some_and(|ty| library[ty].based_on().is_some());
        let mut pending: Vec<_> =
            self.root.declarations().iter().copied().filter(|&each| !is_extension(each)).collect();
        let mut needed: FxHashSet<_> = pending.iter().filter_map(|each| each.as_type()).collect();
        while let Some(declaration) = pending.pop() {
            let named = library[declaration].references.iter().filter_map(|reference| {
                match reference.target {
                    Target::Declaration(named) => Some(named),
                    _ => None,
                }
            });
            let members = declaration
                .as_type()
                .into_iter()
                .flat_map(|ty| self.root.select_members(ty))
                .map(|each| each.member);
            pending.extend(named.chain(members).filter(|&each| {
                self.root.contains(each) && each.as_type().is_some_and(|ty| needed.insert(ty))
            }));
        }
        needed
    }

    pub(super) fn defined_type(&self, id: TypeId) -> String {
        let ty = &self.library[id];
        let (underlying, conditions) = match &ty.underlying {
            Underlying::Select(_) => self.select(id),
            Underlying::Enumeration(_) => self.enumeration(id),
            Underlying::Alias(_) => {
                let tokens = &self.tokens_in(id.into(), ty.span)[3..];
                let end =
                    tokens.iter().position(|token| token.kind == Kind::Semicolon).unwrap_or(1);
                (self.copy(id, tokens[0].span.to(tokens[end - 1].span)), Vec::new())
            }
        };
        let mut labels: FxHashSet<_> = ty
            .where_rules
            .iter()
            .filter_map(|rule| Some(rule.label.as_ref()?.to_ascii_lowercase()))
            .collect();
        let mut rules = self.where_rules(id.into(), &ty.where_rules);
        for condition in conditions {
            rules += &format!(
                "{} : {condition};\n",
                unused("in_domain", |label| !labels.insert(label.to_owned()))
            );
        }
        format!("TYPE {} = {underlying};\n{}END_TYPE;", self.names.of(id), clause("WHERE", &rules))
    }

    pub(super) fn where_rules(&self, owner: Declaration, rules: &[WhereRule]) -> String {
        rules
            .iter()
            .map(|rule| remark(rule.doc.as_deref()) + &self.copy(owner, rule.span) + "\n")
            .collect()
    }

    pub(super) fn select_of(&self, members: impl Iterator<Item = Declaration>) -> String {
        let mut names: Vec<_> = members.map(|member| self.names.of(member).to_owned()).collect();
        order::sort_by_key(&mut names, |name| name.to_ascii_lowercase());
        names.dedup();
        if names.is_empty() {
            names.push(self.no_value());
        }
        format!("SELECT ({})", names.join(", "))
    }

    /// The type that stands in for the members of an empty select.
    fn no_value(&self) -> String {
        let name = self.names.invent("no_value");
        let text = format!(
            "\n(* The member of selects that have none: no value is valid. *)\nTYPE {name} = BOOLEAN; WHERE in_domain : FALSE; END_TYPE;"
        );
        self.added.borrow_mut().push((TYPES, name.clone(), text));
        name
    }

    fn warn_empty(&self, id: TypeId) {
        let name = &self.library[id].name;
        let warning = self.library.warning_at(
            code::EMPTY_SELECT,
            name.place,
            format!("`{name}` stays empty, so no value of it is valid"),
        );
        self.warnings.borrow_mut().push(warning);
    }

    fn select(&self, id: TypeId) -> (String, Vec<String>) {
        let (library, root) = (self.library, self.root);
        let members = root.select_members(id);
        if members.is_empty() {
            self.warn_empty(id);
        }
        // `TYPEOF` names the selects that list a value, which a mere rename would not do.
        let Some(base) = library[id].based_on().filter(|_| !self.tested_types.contains(&id)) else {
            return (self.select_of(members.iter().map(|each| each.member)), Vec::new());
        };
        let (own, inherited) = (root.select_leaves(id), root.select_leaves(base));
        let mut conditions = Vec::new();
        if own.is_empty() && !inherited.is_empty() {
            conditions.push("FALSE".to_owned());
        } else if own.len() < inherited.len() {
            // Saying what is allowed is exact. Excluding the rest would also exclude their subtypes.
            let mut allowed: Vec<_> = own.iter().map(|&leaf| self.type_string(leaf)).collect();
            order::sort(&mut allowed);
            conditions.push(format!("SIZEOF([{}] * TYPEOF(SELF)) > 0", allowed.join(", ")));
        }
        (self.names.of(base).to_owned(), conditions)
    }

    fn enumeration(&self, id: TypeId) -> (String, Vec<String>) {
        let (library, items) = (self.library, self.root.enumeration_items(id));
        let Some(base) = library[id].based_on() else {
            if items.is_empty() {
                self.warn_empty(id);
                return (
                    format!(
                        "ENUMERATION OF ({})",
                        self.names.invent(&format!("no_{}", self.names.of(id)))
                    ),
                    vec!["FALSE".to_owned()],
                );
            }
            let items: Vec<_> =
                items.iter().map(|(item, _)| remark(item.doc.as_deref()) + &item.name).collect();
            return (format!("ENUMERATION OF ({})", items.join(", ")), Vec::new());
        };
        let (top, own) = (
            library.bases(id).last().unwrap_or(base),
            items.iter().map(|(item, _)| item.name.symbol).collect::<FxHashSet<_>>(),
        );
        let excluded = self
            .root
            .enumeration_items(base)
            .into_iter()
            .filter(|(item, _)| !own.contains(&item.name.symbol));
        let conditions: Vec<_> = excluded
            .map(|(item, _)| format!("(SELF <> {}.{})", self.names.of(top), item.name))
            .collect();
        (
            self.names.of(base).to_owned(),
            Some(conditions.join(" AND ")).into_iter().filter(|all| !all.is_empty()).collect(),
        )
    }
}

/// A clause, or nothing if it has no items.
pub(super) fn clause(keyword: &str, items: &str) -> String {
    if items.is_empty() { String::new() } else { format!("{keyword}\n{items}") }
}
