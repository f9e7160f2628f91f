//! What every page needs to know, worked out once.

use express_codegen::{Config, RustNames};
use express_diagram::{Diagrams, Page};
use express_host::threads;
use express_parser::editing::{TokenKind, is_reserved, tokens};
use express_parser::model::{AttributeId, Declaration, FileId, Place, SchemaId, Target, TypeId};
use express_parser::{Library, Root, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::addresses::Addresses;
use crate::anchors::Anchors;

/// The most boxes in one picture of a schema or its imports.
pub(crate) const SCHEMA_BOXES: usize = 120;

pub(crate) struct Site<'a> {
    pub(crate) root: &'a Root<'a>,
    pub(crate) library: &'a Library,
    /// The root schema, then all that it imports, directly or not, by name.
    pub(crate) schemas: Vec<SchemaId>,
    /// Those that have a page, by name.
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) addresses: Addresses<'a>,
    pub(crate) anchors: Anchors,
    pub(crate) diagrams: Diagrams<'a>,
    /// The diagram of each schema that is too large for one picture.
    pub(crate) diagram_pages: FxHashMap<SchemaId, Vec<Page>>,
    /// The number of the page that a declaration of such a schema is on.
    pub(crate) drawn_on: FxHashMap<Declaration, usize>,
    /// `None` if no code can be generated for the root.
    pub(crate) rust: Option<RustNames>,
    marks: FxHashMap<FileId, Vec<(Span, Mark)>>,
    uses: FxHashMap<Declaration, Vec<Use>>,
}

/// What a stretch of source text is. Marks are in order and do not overlap.
#[derive(Clone, Copy)]
pub(crate) enum Mark {
    Link(Target),
    Highlight(Highlight),
}

#[derive(Clone, Copy)]
pub(crate) enum Highlight {
    Keyword,
    Literal,
    Remark,
}

fn highlights(text: &str) -> impl Iterator<Item = (Span, Highlight)> {
    tokens(text).into_iter().filter_map(|token| match token.kind {
        TokenKind::Word if is_reserved(&text[token.span.range()]) => {
            Some((token.span, Highlight::Keyword))
        }
        TokenKind::String | TokenKind::Number => Some((token.span, Highlight::Literal)),
        TokenKind::Remark => Some((token.span, Highlight::Remark)),
        _ => None,
    })
}

/// How one declaration refers to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Use {
    /// As the type of this attribute.
    Attribute(AttributeId),
    /// As a member of the first select, listed by the second.
    Member(TypeId, TypeId),
    /// Anywhere else in the text of this declaration.
    Mention(Declaration),
}

impl<'a> Site<'a> {
    pub(crate) fn new(root: &'a Root<'a>) -> Self {
        let library = root.library();
        let schemas = reached(library, root.schema());
        let mut declarations = root.declarations().to_vec();
        declarations.retain(|&declaration| library[declaration].scope.algorithm.is_none());
        declarations
            .sort_by_cached_key(|&declaration| library[declaration].name.to_ascii_lowercase());
        let diagrams = Diagrams::new(root);
        let diagram_pages = diagram_pages(&diagrams, &schemas);
        let mut drawn_on = FxHashMap::default();
        for page in diagram_pages.values().flatten() {
            drawn_on.extend(page.declarations().map(|declaration| (declaration, page.number())));
        }
        let mut site = Self {
            root,
            library,
            addresses: Addresses::new(library, &schemas, &declarations),
            anchors: Anchors::new(library, &schemas, &declarations),
            diagrams,
            diagram_pages,
            drawn_on,
            rust: Config::new().rust_names(root).ok(),
            marks: root.files().into_iter().map(|file| (file, marks(library, file))).collect(),
            uses: FxHashMap::default(),
            schemas,
            declarations,
        };
        let mut uses = FxHashMap::<_, Vec<_>>::default();
        for (used, how) in site.declarations.iter().flat_map(|&user| site.uses_by(user)) {
            uses.entry(used).or_default().push(how);
        }
        site.uses = uses;
        site
    }

    /// The marks inside `place`.
    pub(crate) fn marks(&self, place: Place) -> &[(Span, Mark)] {
        let all = self.marks.get(&place.file).map_or(&[][..], Vec::as_slice);
        let rest = &all[all.partition_point(|mark| mark.0.start < place.span.start)..];
        &rest[..rest.partition_point(|mark| mark.0.end <= place.span.end)]
    }

    /// Who refers to a declaration, by name.
    pub(crate) fn uses(&self, declaration: Declaration) -> &[Use] {
        self.uses.get(&declaration).map_or(&[], Vec::as_slice)
    }

    /// A part of a declaration's text.
    pub(crate) fn place(&self, owner: impl Into<Declaration>, span: Span) -> Place {
        Place { file: self.library[owner.into()].name.place().file, span }
    }

    fn uses_by(&self, user: Declaration) -> Vec<(Declaration, Use)> {
        let library = self.library;
        let mut uses = Vec::new();
        // What a page shows in a section of its own is no mere mention.
        let mut seen = FxHashSet::from_iter([user]);
        if let Some(entity) = user.as_entity() {
            let attributes = library[entity].attributes.iter();
            uses.extend(
                attributes
                    .filter_map(|&id| Some((library[id].ty.declaration()?, Use::Attribute(id)))),
            );
            let related = library.lineage(entity).into_iter().chain(self.root.subtypes(entity));
            seen.extend(related.map(Declaration::from));
        }
        if let Some(ty) = user.as_type() {
            let members = self.root.select_members(ty).into_iter();
            uses.extend(members.map(|it| (it.member, Use::Member(ty, it.listed_by))));
        }
        seen.extend(uses.iter().map(|pair| pair.0));
        for (_, mark) in self.marks(self.place(user, library[user].span)) {
            let used = match *mark {
                Mark::Link(Target::Declaration(used)) => used,
                Mark::Link(Target::Attribute(id)) => library[id].owner.into(),
                Mark::Link(Target::EnumerationItem(ty, _)) => ty.into(),
                _ => continue,
            };
            if seen.insert(used) {
                uses.push((used, Use::Mention(user)));
            }
        }
        uses
    }
}

fn diagram_pages(diagrams: &Diagrams<'_>, schemas: &[SchemaId]) -> FxHashMap<SchemaId, Vec<Page>> {
    let pages = |(): &mut (), &schema: &SchemaId| {
        if diagrams.schema(schema).fits(SCHEMA_BOXES) {
            return None;
        }
        Some((schema, diagrams.pages(schema)))
    };
    threads::map(threads::count(), schemas.iter(), || (), pages).into_iter().flatten().collect()
}

fn reached(library: &Library, root: SchemaId) -> Vec<SchemaId> {
    let (mut schemas, mut seen, mut done) = (vec![root], FxHashSet::from_iter([root]), 0);
    while let Some(&schema) = schemas.get(done) {
        let imported = library[schema].interfaces.iter().filter_map(|interface| interface.schema);
        schemas.extend(imported.filter(|&other| seen.insert(other)));
        done += 1;
    }
    schemas[1..].sort_by_cached_key(|&schema| library[schema].name.to_ascii_lowercase());
    schemas
}

/// A file's links and highlights. A link inside a string cuts that string's highlight in two.
fn marks(library: &Library, file: FileId) -> Vec<(Span, Mark)> {
    let mut links = library.references(file).into_iter().peekable();
    let (mut marks, mut done) = (Vec::new(), 0);
    let end = library[file].text().len();
    for (span, highlight) in
        highlights(library[file].text()).chain([(Span::new(end..end), Highlight::Remark)])
    {
        loop {
            let link = links.next_if(|link| link.span.start < span.end);
            let (from, to) = (done.max(span.start), link.map_or(span.end, |link| link.span.start));
            if from < to {
                marks.push((Span::new(from as usize..to as usize), Mark::Highlight(highlight)));
                done = to;
            }
            let Some(link) = link else { break };
            if link.span.start >= done {
                marks.push((link.span, Mark::Link(link.target)));
                done = link.span.end;
            }
        }
    }
    marks
}
