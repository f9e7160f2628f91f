//! The sections of an entity's page.

use express_parser::model::{Declaration, EntityId, SubtypeRule, SupertypeExpr};

use super::Page;
use crate::site::Use;

impl Page<'_> {
    /// All of its supertypes, in the order of Part 21.
    fn ancestors(&self, entity: EntityId) -> Vec<EntityId> {
        self.library.lineage(entity).into_iter().filter(|&other| other != entity).collect()
    }

    pub(super) fn entity_facts(&mut self, entity: EntityId) {
        let (direct, all) = (&self.library[entity].supertypes, self.ancestors(entity));
        if !direct.is_empty() {
            self.fact("Subtype of");
            self.names(direct.iter().copied());
        }
        if all.len() > direct.len() {
            self.fact("All supertypes");
            self.names(all);
        }
    }

    pub(super) fn entity(&mut self, entity: EntityId) {
        self.attributes(entity);
        self.neighbourhood(entity.into());
        self.subtypes(entity);
        let (library, site) = (self.library, self.site);
        let mut global = Vec::new();
        for owner in library.lineage(entity) {
            for &how in site.uses(owner.into()) {
                if let Use::Mention(Declaration::Algorithm(rule)) = how
                    && library[rule].populations.contains(&owner)
                    && !global.contains(&rule)
                {
                    global.push(rule);
                }
            }
        }
        let above: Vec<_> = self.ancestors(entity).into_iter().map(Declaration::from).collect();
        self.constraints(entity.into(), &above, &global);
    }

    fn subtypes(&mut self, entity: EntityId) {
        let mut subtypes = self.root.subtypes(entity);
        if subtypes.is_empty() {
            return;
        }
        subtypes.sort_by_cached_key(|&subtype| self.library[subtype].name.to_ascii_lowercase());
        self.section("Subtypes");
        self.declarations(subtypes.into_iter().map(Declaration::from));
        for rule in &self.root.subtype_rules(entity) {
            self.subtype_rule(rule);
        }
    }

    fn subtype_rule(&mut self, rule: &SubtypeRule) {
        self.html.markup("<p>");
        if let Some(constraint) = rule.declared_by {
            self.name(constraint).markup(": ");
        }
        self.html.markup("<code>");
        if let Some(cover) = &rule.total_over {
            self.html.markup("TOTAL_OVER (");
            self.names(cover.iter().copied()).markup(") ");
        }
        if let Some(expression) = &rule.expression {
            self.supertype_expression(expression);
        }
        self.html.markup("</code></p>\n");
    }

    /// The expression's text, in which the entities come in the order that it lists them.
    fn supertype_expression(&mut self, expression: &SupertypeExpr) {
        let (library, mut entities) = (self.library, expression.entities().into_iter().peekable());
        for piece in library.supertype_text(expression).split_inclusive([' ', '(', ')', ',']) {
            let word = piece.trim_end_matches([' ', '(', ')', ',']);
            match entities.next_if(|&entity| library[entity].name.as_str() == word) {
                Some(entity) => self.name(entity).text(&piece[word.len()..]),
                None => self.html.text(piece),
            };
        }
    }
}
