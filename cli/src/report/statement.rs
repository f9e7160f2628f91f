//! Where a schema states the constraint that a finding is about.

use std::cell::{RefCell, RefMut};
use std::collections::HashMap;
use std::rc::Rc;

use express_eval::causes::Causes;
use express_host::codes::rule::INVERSE;
use express_parser::format::{Options, expression};
use express_parser::model::{AttributeKind, Declaration, Expr, Name, WhereRule};
use express_parser::{Diagnostic, Library, Span};
use express_runtime::{ConstraintName, Finding};

use super::place::Place;

/// The columns for a rule's text, which stands behind a margin.
const WIDTH: usize = 88;

pub(super) struct Statement {
    pub(super) place: Place,
    /// A WHERE rule's expression as the formatter lays it out.
    pub(super) laid_out: Option<String>,
    pub(super) remark: Option<String>,
    /// A derived attribute's expression, on one line.
    pub(super) derivation: Option<String>,
    /// A WHERE rule's owner and expression.
    pub(super) rule: Option<(Declaration, &'static Expr)>,
}

/// The statements of one root schema, each looked for when a finding first needs it.
pub struct Statements {
    causes: RefCell<Causes>,
    found: RefCell<HashMap<String, Option<Rc<Statement>>>>,
}

impl Statements {
    pub fn new(causes: Causes) -> Self {
        Self { causes: RefCell::new(causes), found: RefCell::default() }
    }

    /// No statement can be looked for while this is held.
    pub(super) fn causes(&self) -> RefMut<'_, Causes> {
        self.causes.borrow_mut()
    }

    pub(super) fn of(&self, finding: &Finding) -> Option<Rc<Statement>> {
        let (constraint, rule) = finding.constraint_name.as_ref().zip(finding.rule.as_ref())?;
        let key = format!("{} {constraint} {rule}", finding.code);
        let find = || self.find(constraint, rule, finding.code == INVERSE).map(Rc::new);
        self.found.borrow_mut().entry(key).or_insert_with(find).clone()
    }

    fn find(&self, constraint: &ConstraintName, rule: &str, is_inverse: bool) -> Option<Statement> {
        let causes = self.causes.borrow();
        let (library, root) = (causes.root().library(), causes.root());
        let (name, label) = (constraint.declaration.as_str(), constraint.label.as_str());
        let is_labelled = |written: &Option<Name>, index: usize| {
            written.as_ref().map_or(label.parse() == Ok(index + 1), |written| written.is(label))
        };
        let compact = |text: &str| text.split_whitespace().collect::<String>();
        let mut best = None;
        // Two schemas may declare one name. The rule's text then tells which is meant.
        for &declaration in root.declarations().iter().filter(|&&it| root.name(it).is(name)) {
            let source = &library[library[declaration].name.place().file];
            let stated = |span: Span, remark: Option<&String>| Statement {
                place: Place::of_label(
                    &Diagnostic::error("", source, span, "").with_label("stated here").primary,
                ),
                laid_out: None,
                derivation: None,
                rule: None,
                remark: remark.map(|text| express_parser::markup::plain(text)),
            };
            for (index, each) in where_rules(library, declaration).iter().enumerate() {
                if is_labelled(&each.label, index) {
                    let whole = declaration.as_algorithm().and(library[declaration].doc.as_ref());
                    let (text, mut options) =
                        (source.slice(each.condition.span), Options::default());
                    options.width = WIDTH;
                    let laid_out = Some(expression(text, &options));
                    best = Some(Statement {
                        laid_out,
                        rule: Some((declaration, &each.condition)),
                        ..stated(each.span, each.doc.as_ref().or(whole))
                    });
                    if compact(text) == compact(rule) {
                        return best;
                    }
                }
            }
            let Some(entity) = declaration.as_entity().map(|id| &library[id]) else { continue };
            let mut unique = entity.unique_rules.iter().enumerate();
            let unique = unique.find(|(index, each)| is_labelled(&each.label, *index));
            let attribute =
                entity.attributes.iter().map(|&id| &library[id]).find(|it| it.name.is(label));
            best =
                best.or(unique.map(|(_, each)| stated(each.span, each.doc.as_ref()))).or(attribute
                    .map(|it| {
                        let remark = if is_inverse { it.doc.as_ref() } else { None };
                        let derivation = match &it.kind {
                            AttributeKind::Derived(value) => {
                                Some(one_line(source.slice(value.span)))
                            }
                            _ => None,
                        };
                        Statement { derivation, ..stated(it.name.place().span, remark) }
                    }));
        }
        best
    }
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn where_rules(library: &Library, declaration: Declaration) -> &[WhereRule] {
    match declaration {
        Declaration::Entity(id) => &library[id].where_rules,
        Declaration::Type(id) => &library[id].where_rules,
        Declaration::Algorithm(id) => &library[id].where_rules,
        _ => &[],
    }
}
