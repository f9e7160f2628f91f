//! Entities: subtype constraints join their entity, and `RENAMED` becomes a derived attribute.

use rustc_hash::FxHashSet;

use super::types::clause;
use super::{RULES, Writer, remark};
use crate::diagnostic::code;
use crate::model::lookup::Lookup;
use crate::model::{AttributeId, AttributeKind, Declaration, EntityId, SupertypeExpr};
use crate::syntax::token::Kind;

impl Writer<'_> {
    pub(super) fn entity(&self, id: EntityId) -> String {
        let (library, entity) = (self.library, &self.library[id]);
        let [mut explicit, mut derived, mut inverse] = [const { String::new() }; 3];
        for &each in &entity.attributes {
            let (attribute, ty) = (&library[each], self.attribute_type(each));
            let declared = if attribute.redeclares.is_some() {
                self.qualified(each)
            } else {
                attribute.name.to_string()
            };
            let head = format!("{}{declared} : ", remark(attribute.doc.as_deref()));
            match &attribute.kind {
                AttributeKind::Explicit { optional } => {
                    explicit +=
                        &format!("{head}{}{ty};\n", if *optional { "OPTIONAL " } else { "" })
                }
                AttributeKind::Derived(value) => {
                    derived += &format!("{head}{ty} := {};\n", self.copy(id, value.span))
                }
                AttributeKind::Inverse { target: Some(target) } => {
                    inverse += &format!("{head}{ty} FOR {};\n", self.inverted(each, *target));
                }
                // Its entity is not defined, so it has no role to name. Rules may still read it.
                AttributeKind::Inverse { target: None } => {
                    derived += &format!("{head}{ty} := ?;\n");
                }
            }
            let is_inherited = entity.supertypes.iter().any(|&supertype| {
                library.lookup_attribute(supertype, attribute.name.symbol).first().is_some()
            });
            if attribute.is_renamed && !is_inherited {
                derived += &format!("{} : {ty} := {declared};\n", attribute.name);
            }
        }
        let unique: String =
            entity.unique_rules.iter().map(|rule| self.copy(id, rule.span) + "\n").collect();
        let clauses = [
            ("DERIVE", derived),
            ("INVERSE", inverse),
            ("UNIQUE", unique),
            ("WHERE", self.where_rules(id.into(), &entity.where_rules)),
        ];
        let clauses: String =
            clauses.iter().map(|(keyword, items)| clause(keyword, items)).collect();
        format!(
            "ENTITY {} {};\n{explicit}{clauses}END_ENTITY;",
            self.names.of(id),
            self.subsuper(id)
        )
    }

    /// What follows an inverse's `FOR`. EXPRESS 1994 has only the name, which two supertypes of the
    /// referring entity may both bring.
    fn inverted(&self, inverse: AttributeId, target: AttributeId) -> String {
        let library = self.library;
        let origin = &library[library[target].origin];
        let user = library[inverse].ty.declaration().and_then(Declaration::as_entity);
        let meaning = user.map(|user| library.lookup_attribute(user, origin.name.symbol));
        if !matches!(meaning, Some(Lookup::Ambiguous(..))) {
            return origin.name.to_string();
        }
        let (name, role) =
            (&library[inverse].name, format!("{}.{}", self.names.of(origin.owner), origin.name));
        let message = format!("`{name}` stays `FOR {role}`, which needs EXPRESS 2004");
        let warning = library.warning_at(code::GENERALIZED, name.place, message);
        let note = format!("two supertypes have an attribute `{}`", origin.name);
        self.warnings.borrow_mut().push(warning.with_note(note));
        role
    }

    /// `SELF\entity.attribute`, by the attribute's first declaration.
    fn qualified(&self, id: AttributeId) -> String {
        let origin = &self.library[self.library[id].origin];
        format!("SELF\\{}.{}", self.names.of(origin.owner), origin.name)
    }

    fn attribute_type(&self, id: AttributeId) -> String {
        let attribute = &self.library[id];
        if attribute.ty.is_generalized() {
            return self.closed_type(id);
        }
        if attribute.unchecked.is_some() {
            // What is written names a type that is not defined.
            return self.type_text(&attribute.ty);
        }
        let tokens = self.tokens_in(attribute.owner.into(), attribute.span);
        let tokens = &tokens[tokens
            .iter()
            .position(|token| token.kind == Kind::Colon)
            .map_or(0, |colon| colon + 1)..];
        let tokens = &tokens[usize::from(attribute.is_optional())..];
        let end = tokens
            .iter()
            .position(|token| matches!(token.kind, Kind::Assign | Kind::For | Kind::Semicolon))
            .unwrap_or(1);
        self.copy(attribute.owner, tokens[0].span.to(tokens[end - 1].span))
    }

    fn subsuper(&self, id: EntityId) -> String {
        let mut expressions = Vec::new();
        for rule in self.root.subtype_rules(id) {
            let label =
                rule.declared_by.map_or(self.names.of(id), |constraint| self.names.of(constraint));
            if let Some(subtypes) = rule.total_over {
                let strings: Vec<_> =
                    subtypes.iter().map(|&subtype| self.type_string(subtype)).collect();
                self.forbid(
                    &format!("total_over_{label}"),
                    id,
                    &format!("SIZEOF([{}] * TYPEOF(each)) = 0", strings.join(", ")),
                );
            }
            let Some(expression) = rule.expression else { continue };
            let named = expression.entities();
            let is_direct = named.iter().all(|&it| self.library[it].supertypes.contains(&id));
            let is_repeated = named.iter().collect::<FxHashSet<_>>().len() < named.len();
            if is_direct || is_repeated {
                expressions.extend(self.supertype_expression(&expression, label));
            } else {
                // A SUPERTYPE OF may name only direct subtypes.
                let mut breaches = Vec::new();
                self.breaches(&expression, &mut breaches);
                if !breaches.is_empty() {
                    self.forbid(&format!("subtypes_{label}"), id, &breaches.join(" OR "));
                }
            }
        }
        let mut text =
            String::from(if self.root.is_abstract(id) { "ABSTRACT SUPERTYPE " } else { "" });
        if !expressions.is_empty() {
            text += &format!(
                "{}OF ({}) ",
                if text.is_empty() { "SUPERTYPE " } else { "" },
                expressions.join(" ANDOR ")
            );
        }
        let supertypes: Vec<_> =
            self.library[id].supertypes.iter().map(|&supertype| self.names.of(supertype)).collect();
        if supertypes.is_empty() {
            text
        } else {
            format!("{text}SUBTYPE OF ({})", supertypes.join(", "))
        }
    }

    /// `None` if nothing is left of it. An `AND` that pruning has made impossible becomes a rule.
    fn supertype_expression(&self, expression: &SupertypeExpr, label: &str) -> Option<String> {
        let texts = |operands: &[SupertypeExpr], grouped: bool| -> Vec<_> {
            let text = |operand: &SupertypeExpr| {
                let text = self.supertype_expression(operand, label)?;
                Some(
                    if grouped && matches!(operand, SupertypeExpr::And(_) | SupertypeExpr::AndOr(_))
                    {
                        format!("({text})")
                    } else {
                        text
                    },
                )
            };
            operands.iter().filter_map(text).collect()
        };
        let text = match expression {
            SupertypeExpr::Entity(entity) => self.names.of(*entity).to_owned(),
            SupertypeExpr::AndOr(operands) => texts(operands, true).join(" ANDOR "),
            SupertypeExpr::And(operands)
                if operands.iter().any(|operand| operand.entities().is_empty()) =>
            {
                for entity in expression.entities() {
                    self.forbid(
                        &format!("incomplete_{label}_{}", self.names.of(entity)),
                        entity,
                        "TRUE",
                    );
                }
                String::new()
            }
            SupertypeExpr::And(operands) => texts(operands, true).join(" AND "),
            SupertypeExpr::OneOf(operands) => match &texts(operands, false)[..] {
                [] => String::new(),
                [only] if !only.contains(' ') => only.clone(),
                several => format!("ONEOF ({})", several.join(", ")),
            },
        };
        Some(text).filter(|text| !text.is_empty())
    }

    /// The conditions on `each` under which it breaks an expression that names no entity twice.
    fn breaches(&self, expression: &SupertypeExpr, found: &mut Vec<String>) {
        let (SupertypeExpr::OneOf(operands)
        | SupertypeExpr::And(operands)
        | SupertypeExpr::AndOr(operands)) = expression
        else {
            return;
        };
        let is_present = |operand: &SupertypeExpr| {
            let strings: Vec<_> =
                operand.entities().into_iter().map(|it| self.type_string(it)).collect();
            format!("SIZEOF([{}] * TYPEOF(each)) > 0", strings.join(", "))
        };
        let all: Vec<_> = operands.iter().map(is_present).collect();
        let count = format!("SIZEOF(QUERY(is_present <* [{}] | is_present))", all.join(", "));
        match expression {
            _ if operands.len() < 2 => {}
            SupertypeExpr::OneOf(_) => found.push(format!("({count} > 1)")),
            SupertypeExpr::And(_) => found.push(format!("{{0 < {count} < {}}}", operands.len())),
            _ => {}
        }
        for operand in operands {
            self.breaches(operand, found);
        }
    }

    /// Adds a global rule that no instance of `entity`, called `each`, meets `condition`.
    fn forbid(&self, wish: &str, entity: EntityId, condition: &str) {
        let (name, entity) = (self.names.invent(wish), self.names.of(entity));
        let text = format!(
            "RULE {name} FOR ({entity}); WHERE WR1 : SIZEOF(QUERY(each <* {entity} | {condition})) = 0; END_RULE;"
        );
        self.added.borrow_mut().push((RULES, name, text));
    }
}
