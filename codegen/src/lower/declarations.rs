//! Entities, types and constraints, as plain definitions. Their expressions go to [`Rules`].

use express_dictionary::defs::{
    AggregateKind, AggregateType, AttributeDef, AttributeKind, Bound, Code, ConstantDef,
    Definitions, EntityDef, GlobalRuleDef, SubtypeConstraintDef, SupertypeExpr, Text, Type,
    TypeDef, Underlying, UniqueDef, WhereDef, Width,
};
use express_dictionary::{DictionaryError, EntityId, dangling};
use express_parser::model::{self, AlgorithmKind, Declaration};
use express_parser::{Library, Root};
use rustc_hash::FxHashSet;

use super::{Ids, Rules};

pub(super) struct Lowering<'a> {
    root: &'a Root<'a>,
    library: &'a Library,
    ids: &'a Ids,
    pub(super) rules: Rules<'a>,
    /// What the root schema can name.
    visible: FxHashSet<Declaration>,
    /// The part of that which it declares or `USE`s.
    exported: FxHashSet<Declaration>,
}

/// A rule's label, or for one that has none, its place in its clause, from 1. No label is a number.
pub(crate) fn label(written: Option<&model::Name>, index: usize) -> String {
    written.map_or_else(|| (index + 1).to_string(), ToString::to_string)
}

fn text(text: &str) -> Text {
    text.to_owned().into()
}

pub(super) fn aggregate_kind(kind: model::AggregateKind) -> AggregateKind {
    match kind {
        model::AggregateKind::Array => AggregateKind::Array,
        model::AggregateKind::Bag => AggregateKind::Bag,
        model::AggregateKind::List => AggregateKind::List,
        model::AggregateKind::Set => AggregateKind::Set,
        model::AggregateKind::Any => AggregateKind::General,
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn new(root: &'a Root<'a>, ids: &'a Ids, rules: Rules<'a>) -> Self {
        let library = root.library();
        let visible = library.visible(root.schema()).map(|(_, found)| found).collect();
        let exported = library.exported(root.schema()).map(|(_, found)| found).collect();
        Self { root, library, ids, rules, visible, exported }
    }

    /// A root holds whatever its declarations need. Where an id is missing all the same, that is an
    /// error: to go on without it would weaken a constraint in silence.
    pub(super) fn definitions(&mut self) -> Result<Definitions, DictionaryError> {
        let (root, library, ids) = (self.root, self.library, self.ids);
        let mut defs = Definitions {
            schemas: ids.schemas.iter().map(|&id| text(&library[id].name)).collect(),
            ..Definitions::default()
        };
        let refuse = |owner: Declaration| dangling(&library[owner].name);
        for &id in &ids.entities {
            defs.entities.push(self.entity(id).ok_or_else(|| refuse(id.into()))?);
            defs.subtype_constraints.extend(self.constraints(id).ok_or_else(|| refuse(id.into()))?);
        }
        for &id in &ids.types {
            defs.types.push(self.defined_type(id).ok_or_else(|| refuse(id.into()))?);
        }
        for id in root.algorithms().filter(|&id| library[id].kind == AlgorithmKind::Rule) {
            defs.global_rules.push(self.global_rule(id).ok_or_else(|| refuse(id.into()))?);
        }
        for id in root.constants() {
            defs.constants.push(self.constant(id).ok_or_else(|| refuse(id.into()))?);
        }
        defs.rules = self.rules.finish().into();
        Ok(defs)
    }

    fn entity(&mut self, id: model::EntityId) -> Option<EntityDef> {
        let entity = &self.library[id];
        let mut unique_rules = Vec::new();
        for (index, rule) in entity.unique_rules.iter().enumerate() {
            let attributes = rule.attributes.iter().map(|&id| self.ids.attribute(id));
            let label = label(rule.label.as_ref(), index).into();
            unique_rules.push(UniqueDef { label, attributes: attributes.collect::<Option<_>>()? });
        }
        let attributes =
            entity.attributes.iter().map(|&id| self.attribute(id)).collect::<Option<_>>()?;
        let mut where_rules = self.where_rules(&entity.where_rules, id.into());
        for attribute in entity.attributes.iter().map(|&id| &self.library[id]) {
            if let Some(rule) = &attribute.unchecked {
                let source = &self.library[attribute.name.place().file];
                let (label, text) =
                    (text(&attribute.name), on_one_line(source.slice(attribute.span)));
                where_rules.push(WhereDef {
                    label,
                    text: text.into(),
                    code: self.rules.condition(rule, id.into(), ""),
                });
            }
        }
        Some(EntityDef {
            name: text(self.root.name(id)),
            schema: self.ids.schema(entity.scope.schema)?,
            implicit: !self.visible.contains(&id.into()),
            referenced: self.visible.contains(&id.into()) && !self.exported.contains(&id.into()),
            local: entity.scope.algorithm.is_some(),
            is_abstract: self.root.is_abstract(id),
            supertypes: self.entities(&entity.supertypes)?,
            unique_rules,
            attributes,
            where_rules,
        })
    }

    fn attribute(&mut self, id: model::AttributeId) -> Option<AttributeDef> {
        let attribute = &self.library[id];
        let owner = attribute.owner.into();
        let kind =
            match &attribute.kind {
                model::AttributeKind::Explicit { .. } => AttributeKind::Explicit,
                model::AttributeKind::Derived(value) => AttributeKind::Derived(
                    self.rules.derivation(value, &attribute.ty, &attribute.name, owner),
                ),
                // One that names no attribute keeps its place, and cannot be evaluated.
                model::AttributeKind::Inverse { target } => target
                    .and_then(|target| self.ids.attribute(target))
                    .map_or(AttributeKind::Derived(Code::NONE), AttributeKind::Inverse),
            };
        Some(AttributeDef {
            name: text(&attribute.name),
            kind,
            ty: self.ty(&attribute.ty, owner)?,
            optional: attribute.is_optional(),
            redeclares: match attribute.redeclares {
                Some(above) => Some(self.ids.attribute(above)?),
                None => None,
            },
        })
    }

    fn defined_type(&mut self, id: model::TypeId) -> Option<TypeDef> {
        let defined = &self.library[id];
        let underlying = match &defined.underlying {
            model::Underlying::Alias(ty) => Underlying::Type(self.ty(ty, id.into())?),
            model::Underlying::Enumeration(_) => {
                let items = self.root.enumeration_items(id);
                Underlying::Enumeration(items.iter().map(|(item, _)| text(&item.name)).collect())
            }
            model::Underlying::Select(_) => {
                let (mut entities, mut types) = (Vec::new(), Vec::new());
                for listed in self.root.select_members(id) {
                    match listed.member {
                        Declaration::Entity(member) => entities.push(self.ids.entity(member)?),
                        other => types.push(self.ids.ty(other.as_type()?)?),
                    }
                }
                Underlying::Select { entities, types }
            }
        };
        Some(TypeDef {
            name: text(self.root.name(id)),
            schema: self.ids.schema(defined.scope.schema)?,
            implicit: !self.visible.contains(&id.into()),
            based_on: match underlying {
                Underlying::Enumeration(_) => {
                    self.library.bases(id).skip(1).find_map(|base| self.ids.ty(base))
                }
                _ => None,
            },
            underlying,
            where_rules: self.where_rules(&defined.where_rules, id.into()),
        })
    }

    fn ty(&mut self, ty: &'a model::Type, owner: Declaration) -> Option<Type> {
        Some(match ty {
            model::Type::Integer => Type::Integer,
            model::Type::Real(_) => Type::Real,
            model::Type::Number => Type::Number,
            model::Type::Boolean => Type::Boolean,
            model::Type::Logical => Type::Logical,
            model::Type::String(width) => Type::String(self.width(width.as_ref(), owner)),
            model::Type::Binary(width) => Type::Binary(self.width(width.as_ref(), owner)),
            model::Type::Entity(id) => Type::Entity(self.ids.entity(*id)?),
            model::Type::Defined(id) => Type::Defined(self.ids.ty(*id)?),
            model::Type::Aggregate(aggregate) => Type::Aggregate(Box::new(AggregateType {
                kind: aggregate_kind(aggregate.kind),
                lower: self.bound(&aggregate.lower, owner),
                upper: self.bound(&aggregate.upper, owner),
                unique: aggregate.unique,
                optional: aggregate.optional,
                element: self.ty(&aggregate.element, owner)?,
            })),
            model::Type::GenericEntity => Type::GenericEntity,
            model::Type::Generic | model::Type::Unresolved => Type::Generic,
        })
    }

    fn width(&mut self, width: Option<&'a model::Width>, owner: Declaration) -> Option<Width> {
        width.map(|width| Width { bound: self.bound(&width.size, owner), fixed: width.fixed })
    }

    fn bound(&mut self, bound: &'a model::Bound, owner: Declaration) -> Bound {
        match bound {
            model::Bound::Fixed(number) => Bound::Fixed(*number),
            model::Bound::Indeterminate => Bound::Unbounded,
            model::Bound::Computed(value, _) => Bound::Computed(self.rules.bound(value, owner)),
        }
    }

    fn where_rules(&mut self, rules: &'a [model::WhereRule], owner: Declaration) -> Vec<WhereDef> {
        let source = &self.library[self.library[owner].name.place().file];
        let lower = |(index, rule): (usize, &'a model::WhereRule)| {
            let text = on_one_line(source.slice(rule.condition.span));
            let code = self.rules.condition(&rule.condition, owner, &text);
            WhereDef { label: label(rule.label.as_ref(), index).into(), text: text.into(), code }
        };
        rules.iter().enumerate().map(lower).collect()
    }

    fn global_rule(&mut self, id: model::AlgorithmId) -> Option<GlobalRuleDef> {
        let rule = &self.library[id];
        Some(GlobalRuleDef {
            name: text(&rule.name),
            entities: self.entities(&rule.populations)?,
            code: self.rules.algorithm(id),
            where_rules: self.where_rules(&rule.where_rules, id.into()),
        })
    }

    fn constant(&mut self, id: model::ConstantId) -> Option<ConstantDef> {
        let ty = self.ty(&self.library[id].ty, id.into())?;
        Some(ConstantDef { name: text(self.root.name(id)), ty, code: self.rules.constant(id) })
    }

    fn constraints(&self, id: model::EntityId) -> Option<Vec<SubtypeConstraintDef>> {
        let mut constraints = Vec::new();
        for rule in self.root.subtype_rules(id) {
            let mut def = SubtypeConstraintDef {
                name: text(rule.declared_by.map_or("", |id| &self.library[id].name)),
                entity: self.ids.entity(id)?,
                total_over: None,
                expression: None,
            };
            if let Some(subtypes) = &rule.total_over {
                def.total_over = Some(self.entities(subtypes)?);
            }
            if let Some(expression) = &rule.expression {
                def.expression = Some(self.supertype_expr(expression)?);
            }
            constraints.push(def);
        }
        Some(constraints)
    }

    fn supertype_expr(&self, expression: &model::SupertypeExpr) -> Option<SupertypeExpr> {
        let all = |operands: &[_]| -> Option<_> {
            operands.iter().map(|one| self.supertype_expr(one)).collect()
        };
        Some(match expression {
            model::SupertypeExpr::Entity(id) => SupertypeExpr::Entity(self.ids.entity(*id)?),
            model::SupertypeExpr::OneOf(operands) => SupertypeExpr::OneOf(all(operands)?),
            model::SupertypeExpr::And(operands) => SupertypeExpr::And(all(operands)?),
            model::SupertypeExpr::AndOr(operands) => SupertypeExpr::AndOr(all(operands)?),
        })
    }

    fn entities(&self, entities: &[model::EntityId]) -> Option<Vec<EntityId>> {
        entities.iter().map(|&id| self.ids.entity(id)).collect()
    }
}

/// An expression's text without remarks, and with one space for each run of white space outside
/// its strings, so that the dictionary does not depend on a file's layout or line ends.
pub(crate) fn on_one_line(expression: &str) -> String {
    let mut line = String::with_capacity(expression.len());
    let (mut in_string, mut depth) = (false, 0_usize);
    let mut characters = expression.chars().peekable();
    while let Some(character) = characters.next() {
        let blank = match (character, characters.peek()) {
            _ if in_string => character.is_control(),
            ('(', Some('*')) | ('*', Some(')')) if character == '(' || depth > 0 => {
                depth = if character == '(' { depth + 1 } else { depth - 1 };
                characters.next();
                true
            }
            _ if depth > 0 => true,
            ('-', Some('-')) => {
                characters.find(|&next| next == '\n' || next == '\r');
                true
            }
            _ => character.is_whitespace(),
        };
        if !blank {
            in_string ^= character == '\'';
            line.push(character);
        } else if !line.ends_with(' ') {
            line.push(' ');
        }
    }
    line
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_rule_loses_its_layout_and_keeps_its_strings() {
        let rule = "a (* x (* y *) ' *) +\r\n\t b -- it's\n  = '--  (* it''s'";
        assert_eq!(super::on_one_line(rule), "a + b = '--  (* it''s'");
    }
}
