//! Declarations to the boxes and lines of EXPRESS-G (ISO 10303-11, annex D).

mod boxes;
mod imports;
mod labels;
mod subtypes;

use express_parser::model::{
    AttributeId, AttributeKind, Declaration, EntityId, SchemaId, Type, TypeId, Underlying,
};
use express_parser::{Library, Root};
pub(crate) use imports::imports;
pub(crate) use labels::name;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagram::{Diagram, Line, Node, Shape, Stroke};
use crate::selection::{Diagrams, Selection};

struct Builder<'a> {
    diagrams: &'a Diagrams<'a>,
    root: &'a Root<'a>,
    library: &'a Library,
    selection: &'a Selection,
    whole: FxHashSet<Declaration>,
    diagram: Diagram,
    nodes: FxHashMap<Declaration, usize>,
    /// The line of each attribute that has one.
    attribute_lines: FxHashMap<AttributeId, usize>,
}

impl Diagrams<'_> {
    /// The entities and types that a schema declares, and what they name in other schemas.
    pub fn schema(&self, schema: SchemaId) -> Diagram {
        declarations(
            self,
            &self.select_schema(schema),
            self.root.library()[schema].name.to_string(),
        )
    }

    /// An entity or a type, and all within `depth` lines of it. With a depth of 0, only what its own
    /// declaration names. For any other kind of declaration the diagram is empty.
    ///
    /// Two entities are not neighbours for both having a `label`, nor for being in one select. So
    /// only entities and selects lead back to those that name them, and a select that is reached
    /// from one member does not lead to the others.
    pub fn around(&self, focus: Declaration, depth: usize) -> Diagram {
        let title = format!("Around {}", self.root.library()[focus].name);
        declarations(self, &self.select_around(focus, depth), title)
    }

    /// A schema and those that it imports, through at most `depth` interfaces in a row.
    pub fn imports(&self, schema: SchemaId, depth: usize) -> Diagram {
        imports(self.root.library(), schema, depth)
    }
}

fn declarations(diagrams: &Diagrams<'_>, selection: &Selection, title: String) -> Diagram {
    let root = diagrams.root;
    let mut builder = Builder {
        diagrams,
        root,
        library: root.library(),
        selection,
        whole: selection.whole.iter().copied().collect(),
        diagram: Diagram::new(title),
        nodes: FxHashMap::default(),
        attribute_lines: FxHashMap::default(),
    };
    for &declaration in &selection.whole {
        builder.node(declaration);
    }
    let shown = || selection.whole.iter().chain(&selection.border).copied();
    builder.inheritance(shown());
    // An inverse attribute joins the line of the attribute that it inverts, so it comes later.
    for inverse in [false, true] {
        for entity in shown().filter_map(Declaration::as_entity) {
            builder.attributes(entity, inverse);
        }
    }
    for ty in shown().filter_map(Declaration::as_type) {
        builder.underlying(ty);
    }
    builder.diagram
}

impl Builder<'_> {
    /// Whether the line by which `user` names `used` is drawn. `None` is a simple type.
    fn draws(&self, user: impl Into<Declaration>, used: Option<Declaration>) -> bool {
        used.is_none_or(|used| self.diagrams.holds(used))
            && (self.whole.contains(&user.into())
                || used.is_some_and(|used| self.selection.open.contains(&used)))
    }

    fn node(&mut self, declaration: impl Into<Declaration>) -> usize {
        let declaration = declaration.into();
        if let Some(&node) = self.nodes.get(&declaration) {
            return node;
        }
        let node = self.diagram.add(self.declaration_box(declaration));
        self.nodes.insert(declaration, node);
        node
    }

    /// The box for a use of `ty`. A simple type, and a defined type that is only named, get one
    /// for each use, which spares long lines across the picture.
    fn type_node(&mut self, ty: &Type) -> usize {
        match ty.declaration() {
            Some(named @ Declaration::Type(id))
                if !self.whole.contains(&named) && !self.library.is_select(id) =>
            {
                self.diagram.add(self.declaration_box(named))
            }
            Some(named) => self.node(named),
            None => self.diagram.add(Node::new(Shape::Simple, labels::simple(self.library, ty))),
        }
    }

    fn attributes(&mut self, entity: EntityId, inverse: bool) {
        for &id in &self.library[entity].attributes {
            let attribute = &self.library[id];
            let inverts = match attribute.kind {
                AttributeKind::Inverse { target } => Some(target),
                _ => None,
            };
            if inverts.is_some() != inverse || !self.draws(entity, attribute.ty.declaration()) {
                continue;
            }
            let (from, to) = (self.node(entity), self.type_node(&attribute.ty));
            let label =
                labels::attribute(self.library, id, self.diagrams.constrained.contains(&id));
            let lines = &mut self.diagram.lines;
            let forward = inverts.flatten().and_then(|target| self.attribute_lines.get(&target));
            match forward.filter(|&&line| (lines[line].from, lines[line].to) == (to, from)) {
                Some(&line) => lines[line].label.extend(label),
                None => {
                    self.attribute_lines.insert(id, lines.len());
                    let stroke =
                        if attribute.is_optional() { Stroke::Dashed } else { Stroke::Normal };
                    lines.push(Line { from, to, stroke, label, trunk: None });
                }
            }
        }
    }

    fn underlying(&mut self, id: TypeId) {
        match &self.library[id].underlying {
            Underlying::Alias(ty) if self.draws(id, ty.declaration()) => {
                let (from, to) = (self.node(id), self.type_node(ty));
                let label = labels::aggregates(self.library, ty).into_iter().collect();
                self.diagram.lines.push(Line {
                    from,
                    to,
                    stroke: Stroke::Normal,
                    label,
                    trunk: None,
                });
            }
            Underlying::Select(select) => {
                let mut members = select.members.clone();
                members.retain(|&member| self.draws(id, Some(member)));
                if !members.is_empty() {
                    let from = self.node(id);
                    let ends: Vec<_> =
                        members.into_iter().map(|member| self.node(member)).collect();
                    self.diagram.branch(from, &ends, Stroke::Normal, None);
                }
            }
            _ => {}
        }
    }
}
