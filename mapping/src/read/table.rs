//! The mapping table, as STEPmod's DTD has it. XML and YAML both come here as a tree, and all of that
//! is either read, known to be description, or reported.

use express_parser::Excerpt;

use super::links::unlinked;
use super::{Section, add_section, word_of};
use crate::clause::{AttributeClause, Body, Clause, ConstraintKind, Mention, Side, Specification};
use crate::code;
use crate::findings::Findings;
use crate::word::Word;

/// How deep a table may nest. The DTD needs 5 levels, and descriptions a few more.
pub(super) const DEPTH: usize = 64;

/// Each element that holds a mapping or a part of one, with its attributes.
const ELEMENTS: [(&str, &[&str]); 13] = [
    ("mapping_table", &[]),
    ("ae", &["entity", "extensible", "original_module"]),
    ("aa", &["attribute", "assertion_to", "inherited_from_module", "inherited_from_entity"]),
    ("sc", &["constraint", "entity", "original_module"]),
    ("alt_map", &["id", "alt_map.inc", "alt_map_inc"]),
    ("alt_scmap", &["id", "alt_scmap.inc", "alt_scmap_inc"]),
    ("aimelt", &["xml:space", "space"]),
    ("source", &["xml:space", "space"]),
    ("refpath", &["xml:space", "space"]),
    ("refpath_extend", &["extended_select", "xml:space", "space"]),
    ("rules", &[]),
    ("constraint", &[]),
    ("express_ref", &["linkend"]),
];

const SECTIONS: [(&str, Section); 6] = [
    ("aimelt", Section::Element),
    ("source", Section::Source),
    ("refpath", Section::Path),
    ("refpath_extend", Section::Extension),
    ("rules", Section::Constraints(ConstraintKind::Either)),
    ("constraint", Section::Constraints(ConstraintKind::Either)),
];

pub(super) struct Tree {
    pub(super) tables: Vec<Node>,
    /// Whether there is a table, and the file was read to its end.
    pub(super) is_whole: bool,
}

pub(super) struct Node {
    pub(super) name: Word,
    pub(super) attributes: Vec<(Word, Excerpt)>,
    pub(super) text: Excerpt,
    /// The references in the text to entities that a DTD would declare.
    pub(super) unexpanded: Vec<Word>,
    pub(super) children: Vec<Node>,
}

pub(super) fn attributes_of(element: &str) -> &'static [&'static str] {
    ELEMENTS.iter().find(|it| it.0 == element).map_or(&[], |it| it.1)
}

pub(super) fn is_description(element: &str) -> bool {
    matches!(element, "description" | "alt")
}

fn section_of(element: &str) -> Option<Section> {
    SECTIONS.iter().find(|it| it.0 == element).map(|it| it.1)
}

impl Node {
    pub(super) fn new(name: Word) -> Node {
        Node {
            name,
            attributes: Default::default(),
            text: Default::default(),
            unexpanded: Default::default(),
            children: Default::default(),
        }
    }

    /// Takes a child in XML. Within a section that is markup, and its text counts.
    pub(super) fn adopt(&mut self, mut child: Node) {
        let holds_mapping = ELEMENTS[..6].iter().any(|it| it.0 == self.name.text);
        if holds_mapping {
            return self.children.push(child);
        }
        let at = child.name.span.start as usize;
        self.text.push("\n", at..at);
        let text = child.linked_name().unwrap_or(child.text);
        self.text.push_part(&text, 0..text.text().len());
        self.unexpanded.append(&mut child.unexpanded);
    }

    fn attribute(&self, name: &str) -> Option<&Excerpt> {
        self.attributes.iter().find(|it| it.0.text == name && !it.1.is_blank()).map(|it| &it.1)
    }

    /// For an `express_ref`, what follows the schema in `module:mim:schema.name`.
    fn linked_name(&self) -> Option<Excerpt> {
        let (link, mut name) = (self.attribute("linkend")?, Excerpt::default());
        name.push_part(link, link.text().find('.').map_or(0, |dot| dot + 1)..link.text().len());
        Some(name)
    }
}

pub(super) fn read(tree: Tree, findings: &mut Findings) -> Specification {
    let mut reader = Reader { findings, mentions: Vec::new() };
    let mut clauses = Vec::new();
    for node in tree.tables.iter().flat_map(|table| &table.children) {
        match node.name.text.as_str() {
            "ae" => clauses.extend(reader.clause(node, "entity")),
            "sc" => {
                let entity = reader.name(node, "entity");
                reader.mentions.extend(entity.map(Mention::Entity));
                clauses.extend(reader.clause(node, "constraint"));
            }
            _ => reader.unknown(&node.name, "mapping_table", ["ae", "sc"]),
        }
    }
    Specification { clauses, mentions: reader.mentions, is_whole: tree.is_whole }
}

struct Reader<'a> {
    findings: &'a mut Findings,
    mentions: Vec<Mention>,
}

impl Reader<'_> {
    fn unknown<'n>(&mut self, name: &Word, parent: &str, known: impl IntoIterator<Item = &'n str>) {
        let message = format!("`{name}` is not understood in `{parent}`, so it is not checked");
        let warning = self.findings.warning(code::NOT_UNDERSTOOD, name.span, message);
        self.findings.push(
            warning.with_suggestion(&name.text, known.into_iter().filter(|&it| it != name.text)),
        );
    }

    fn check_attributes(&mut self, node: &Node) {
        let known = attributes_of(&node.name.text);
        for (key, _) in node.attributes.iter().filter(|it| !known.contains(&it.0.text.as_str())) {
            self.unknown(key, &node.name.text, known.iter().copied());
        }
    }

    /// The name of the ARM that an attribute gives.
    fn name(&mut self, node: &Node, attribute: &str) -> Option<Word> {
        let value = unlinked(node.attribute(attribute)?, Side::Arm, true, &mut self.mentions);
        // A redeclared attribute may be spelt out as `SELF\Supertype.attribute`.
        Some(word_of(&value, value.text().trim().rsplit('.').next()?))
    }

    fn required_name(&mut self, node: &Node, attribute: &str) -> Option<Word> {
        self.check_attributes(node);
        let name = self.name(node, attribute);
        if name.is_none() {
            self.findings.syntax(
                node.name.span,
                format!("`{}` needs the attribute `{attribute}`", node.name),
            );
        }
        name
    }

    fn clause(&mut self, node: &Node, title: &str) -> Option<Clause> {
        let name = self.required_name(node, title)?;
        let (extends, mut body) = (self.name(node, "original_module"), Body::default());
        self.body(node, &mut body);
        let attributes =
            node.children.iter().filter(|it| node.name.text == "ae" && it.name.text == "aa");
        let attributes = attributes.filter_map(|it| self.attribute_clause(it)).collect();
        Some(Clause { name, extends, body, attributes })
    }

    fn attribute_clause(&mut self, node: &Node) -> Option<AttributeClause> {
        let name = self.required_name(node, "attribute")?;
        let (target, mut body) = (self.name(node, "assertion_to"), Body::default());
        let inherited = self.name(node, "inherited_from_entity");
        self.mentions.extend(inherited.map(Mention::Entity));
        self.body(node, &mut body);
        // The name's links have been noted already.
        let spelt = unlinked(node.attribute("attribute")?, Side::Arm, true, &mut Vec::new());
        let group = crate::clause::group_in(spelt.text()).map(|group| word_of(&spelt, group));
        Some(AttributeClause { name, entity: None, group, target, body })
    }

    fn body(&mut self, node: &Node, body: &mut Body) {
        if !node.text.is_blank() {
            let message =
                format!("text directly in `{}` is not understood, so it is not checked", node.name);
            self.findings.push(self.findings.warning(
                code::NOT_UNDERSTOOD,
                node.text.whole(),
                message,
            ));
        }
        for child in &node.children {
            match (child.name.text.as_str(), section_of(&child.name.text)) {
                (_, Some(section)) => self.section(child, section, body),
                ("alt_map" | "alt_scmap", _) => {
                    self.check_attributes(child);
                    body.next_alternative();
                    self.body(child, body);
                }
                ("express_ref", _) => {
                    let name = child.linked_name().unwrap_or_else(|| {
                        unlinked(&child.text, Side::Mim, true, &mut self.mentions)
                    });
                    add_section(
                        body,
                        Section::Constraints(ConstraintKind::Either),
                        &name,
                        self.findings,
                    );
                }
                ("aa", _) if node.name.text == "ae" => {}
                (name, _) if is_description(name) => {}
                _ => {
                    let known = ELEMENTS[1..]
                        .iter()
                        .map(|it| it.0)
                        .chain(attributes_of(&node.name.text).iter().copied());
                    self.unknown(&child.name, &node.name.text, known);
                }
            }
        }
    }

    fn section(&mut self, node: &Node, section: Section, body: &mut Body) {
        self.check_attributes(node);
        for reference in &node.unexpanded {
            self.findings.syntax(
                reference.span,
                format!("`{reference}` is not expanded; write out its text"),
            );
        }
        for child in &node.children {
            self.unknown(&child.name, &node.name.text, ["content"]);
        }
        let select = self.name(node, "extended_select");
        self.mentions.extend(select.map(Mention::Select));
        let is_path = matches!(section, Section::Path | Section::Extension);
        let text = unlinked(&node.text, Side::Mim, !is_path, &mut self.mentions);
        add_section(body, section, &text, self.findings);
    }
}
