//! Titles against the ARM: what each clause maps, and what no clause maps.

use express_parser::model::{AttributeId, Declaration, EntityId, Place, Type, TypeId, Underlying};
use express_parser::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::schema::Schema;
use crate::clause::{AttributeClause, Clause};
use crate::code;
use crate::findings::Findings;
use crate::path::{Bracket, Item, Template, TemplateKind};
use crate::word::Word;

pub(super) struct Titles<'a> {
    arm: &'a Schema<'a>,
    /// Where each element, attribute and assertion was first mapped.
    seen: FxHashMap<(Declaration, Option<AttributeId>, Option<String>), Span>,
    mapped: FxHashSet<Declaration>,
    mapped_attributes: FxHashSet<AttributeId>,
    /// Each attribute with the target of an assertion, or with `None` for `*`.
    asserted: Vec<(AttributeId, Option<Declaration>)>,
}

impl<'a> Titles<'a> {
    pub(super) fn new(arm: &'a Schema<'a>) -> Self {
        Self {
            arm,
            seen: Default::default(),
            mapped: Default::default(),
            mapped_attributes: Default::default(),
            asserted: Default::default(),
        }
    }

    /// The element that a clause maps.
    pub(super) fn element(
        &mut self,
        clause: &Clause,
        findings: &mut Findings,
    ) -> Option<Declaration> {
        let (arm, name) = (self.arm, &clause.name);
        let fits = |found| !matches!(found, Declaration::Constant(_));
        let element = arm.resolve(name, "entity or subtype constraint", fits, findings)?;
        self.mapped.insert(element);
        self.once((element, None, None), name, findings);
        let (home, place) = (arm.home(element), arm.library[element].name.place());
        let is_own = arm.library[element].scope.schema == arm.root.schema();
        let finding = match &clause.extends {
            None if !is_own => {
                let message = format!("`{name}` belongs to `{home}`, not to this module");
                findings.error(code::OTHER_MODULE, name.span, message).with_help(
                    "move the clause to that module, or say that it extends that module's mapping",
                )
            }
            Some(module) if !is_own && !is_schema_of(home, &module.text) => {
                let message =
                    format!("`{name}` is defined in `{home}`, not in the module `{module}`");
                findings.warning(code::OTHER_MODULE, module.span, message)
            }
            None if clause.body.is_empty() => findings.warning(
                code::UNMAPPED,
                name.span,
                format!("the clause of `{name}` gives no mapping"),
            ),
            _ => return Some(element),
        };
        findings.push(arm.point(place, "declared here", finding));
        Some(element)
    }

    /// Checks the title of an attribute's clause, and gives the target of its assertion.
    pub(super) fn attribute(
        &mut self,
        owner: Declaration,
        clause: &AttributeClause,
        findings: &mut Findings,
    ) -> Option<Declaration> {
        let (arm, name) = (self.arm, &clause.name);
        let Some(mut entity) = owner.as_entity() else {
            let message =
                format!("`{}` is no entity, so it has no attribute `{name}`", arm.name(owner));
            findings.push(findings.error(code::NOT_IN_ARM, name.span, message));
            return None;
        };
        if let Some(title) = &clause.entity {
            entity = self.title_entity(entity, title, findings)?;
        }
        let attribute = arm.resolve_attribute(entity, name, findings)?;
        self.mapped_attributes.insert(attribute);
        if let Some(group) = &clause.group {
            self.group(entity, group, findings);
        }
        let target = clause.target.as_ref();
        let key =
            (entity.into(), Some(attribute), target.map(|word| word.text.to_ascii_lowercase()));
        self.once(key, name, findings);
        if !arm.library[attribute].is_explicit() {
            let message = format!("`{}.{name}` is not an explicit attribute", arm.name(entity));
            let warning = findings.warning(code::NOT_EXPLICIT, name.span, message);
            findings.push(arm.point_at_attribute(attribute, warning));
        }
        if clause.body.is_empty() {
            let message = format!("the clause of `{}.{name}` gives no mapping", arm.name(entity));
            findings.push(findings.warning(code::UNMAPPED, name.span, message));
        }
        let Some(named) = target.filter(|word| word.text != "*") else {
            self.asserted.push((attribute, None));
            return None;
        };
        // A target that is reported as wrong is not reported as missing too.
        self.asserted.extend(arm.find(&named.text).map(|found| (attribute, Some(found))));
        self.target(attribute, named, findings)
    }

    /// The supertype in `SELF\Supertype.attribute`.
    fn group(&self, owner: EntityId, group: &Word, findings: &mut Findings) {
        let Some(named) = self.arm.resolve_entity(group, findings) else { return };
        if !self.arm.library.is_subtype(owner, named) {
            let message = format!("`{group}` is not a supertype of `{}`", self.arm.name(owner));
            findings.push(findings.error(code::NOT_IN_ARM, group.span, message));
        }
    }

    /// Checks that a `/MAPPING_OF/` at the end of an assertion's path is that of its target.
    pub(super) fn path_end(&self, items: &[Item], target: Declaration, findings: &mut Findings) {
        let is_choice =
            |item: &&Item| matches!(item, Item::Group(it) if it.bracket == Bracket::Alternative);
        for item in items.iter().rev().take_while(is_choice) {
            if let Item::Group(choice) = item {
                self.path_end(&choice.items, target, findings);
            }
        }
        if let Some(Item::Template(template)) = items.last()
            && matches!(template.kind, TemplateKind::MappingOf)
            && self
                .arm
                .find(&template.entity.text)
                .is_some_and(|it| !self.arm.are_related(it, target))
        {
            let (named, target) = (&template.entity, self.arm.name(target));
            let message = format!(
                "the path ends at the mapping of `{named}`, but the assertion is to `{target}`"
            );
            findings.push(findings.warning(code::END, named.span, message));
        }
    }

    /// Each member that an extension of this module adds to a select, with each attribute of another
    /// module that can now refer to it and has no assertion for it.
    fn unasserted(&self, extension: TypeId) -> Vec<(AttributeId, Declaration)> {
        let (arm, library) = (self.arm, self.arm.library);
        let Underlying::Select(select) = &library[extension].underlying else { return Vec::new() };
        let others =
            arm.root.entities().filter(|&it| library[it].scope.schema != arm.root.schema());
        let mut found = Vec::new();
        for &id in others.flat_map(|entity| &library[entity].attributes) {
            let is_extended =
                |ty: &Type| matches!(*ty, Type::Defined(base) if arm.extends(extension, base));
            if !library[id].is_explicit() || !library.layers(&library[id].ty).any(is_extended) {
                continue;
            }
            for &member in &select.members {
                let covers = |&(attribute, target): &(AttributeId, Option<Declaration>)| {
                    attribute == id
                        && target.is_none_or(|it| it == member || arm.are_related(it, member))
                };
                if !self.asserted.iter().any(covers) {
                    found.push((id, member));
                }
            }
        }
        found
    }

    /// The entity that an assertion's title starts with, which should be that of the clause above.
    fn title_entity(
        &self,
        owner: EntityId,
        title: &Word,
        findings: &mut Findings,
    ) -> Option<EntityId> {
        let named = self.arm.resolve_entity(title, findings)?;
        if self.arm.library.is_subtype(owner, named) {
            return Some(owner);
        }
        let message =
            format!("an assertion of `{title}` stands in the clause of `{}`", self.arm.name(owner));
        findings.push(findings.error(code::ASSERTION, title.span, message));
        Some(named)
    }

    fn target(
        &self,
        attribute: AttributeId,
        name: &Word,
        findings: &mut Findings,
    ) -> Option<Declaration> {
        let (arm, declared) = (self.arm, &self.arm.library[attribute]);
        let is_spelt = |ty: &Type| arm.library.type_text(ty).eq_ignore_ascii_case(&name.text);
        if arm.find(&name.text).is_none() && arm.library.layers(&declared.ty).any(is_spelt) {
            return None;
        }
        let target = arm.resolve_named_type(name, findings)?;
        if arm.admits(&declared.ty, target) {
            return Some(target);
        }
        let message =
            format!("`{}.{}` cannot refer to `{name}`", arm.name(declared.owner), declared.name);
        let mut error = findings.error(code::ASSERTION, name.span, message);
        error.notes.extend(arm.choices(&declared.ty));
        findings.push(arm.point_at_attribute(attribute, error));
        None
    }

    fn once(
        &mut self,
        key: (Declaration, Option<AttributeId>, Option<String>),
        name: &Word,
        findings: &mut Findings,
    ) {
        let first = *self.seen.entry(key).or_insert(name.span);
        if first != name.span {
            let warning =
                findings.warning(code::DUPLICATE, name.span, format!("`{name}` is mapped again"));
            findings.push(warning.with_related(findings.source(), first, "first mapped here"));
        }
    }

    /// Checks a template in a clause that is `about` an element and, in an assertion, its target.
    pub(super) fn template(
        &self,
        template: &Template,
        about: &[Declaration],
        findings: &mut Findings,
    ) {
        let arm = self.arm;
        let Some(named) = arm.resolve_named_type(&template.entity, findings) else { return };
        let (relation, holds): (_, &dyn Fn(Declaration) -> bool) = match template.kind {
            TemplateKind::MappingOf => return,
            TemplateKind::Subtype => ("subtype", &|each| arm.holds(each, named)),
            TemplateKind::Supertype => ("supertype", &|each| arm.holds(named, each)),
        };
        if let Some(&element) = about.first()
            && !about.iter().any(|&each| each != named && holds(each))
        {
            let message =
                format!("`{}` is not a {relation} of `{}`", template.entity, arm.name(element));
            findings.push(findings.error(code::TEMPLATE, template.entity.span, message));
        }
    }

    /// The module's own entities, explicit attributes and subtype constraints that have no clause.
    pub(super) fn unmapped(&self) -> Vec<Diagnostic> {
        let library = self.arm.library;
        let mut found = Vec::new();
        let mut report = |at: Place, what: String| {
            let message = format!("{what} has no mapping");
            found.push(Diagnostic::warning(code::UNMAPPED, &library[at.file], at.span, message));
        };
        for &element in &library[self.arm.root.schema()].declarations {
            let name = &library[element].name;
            match element {
                Declaration::Entity(entity) if self.mapped.contains(&element) => {
                    for id in &library[entity].attributes {
                        let attribute = &library[*id];
                        if attribute.is_explicit() && !self.mapped_attributes.contains(id) {
                            report(
                                attribute.name.place(),
                                format!("the attribute `{name}.{}`", attribute.name),
                            );
                        }
                    }
                }
                Declaration::Type(extension) => {
                    for (id, member) in self.unasserted(extension) {
                        let (owner, member) =
                            (self.arm.name(library[id].owner), self.arm.name(member));
                        let role = &library[id].name;
                        report(
                            name.place(),
                            format!("the assertion `{owner} to {member} (as {role})`"),
                        );
                    }
                }
                Declaration::Entity(_) | Declaration::SubtypeConstraint(_)
                    if !self.mapped.contains(&element) =>
                {
                    report(name.place(), format!("the {} `{name}`", library.kind_name(element)));
                }
                _ => {}
            }
        }
        found
    }
}

/// Whether `schema` is the ARM of `module`, by the convention for their names.
fn is_schema_of(schema: &str, module: &str) -> bool {
    let schema = schema.to_ascii_lowercase();
    schema.strip_suffix("_arm").is_none_or(|stem| stem.eq_ignore_ascii_case(module))
}
