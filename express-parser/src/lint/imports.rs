//! Imports that are unused, or that a declaration hides.
//!
//! Only `REFERENCE` can be unused: `USE` makes an entity part of the schema and passes it on,
//! whether or not the schema's text names it.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, code};
use crate::model::{
    Declaration, Interface, InterfaceItem, InterfaceKind, Library, SchemaId, Target,
};
use crate::source::Span;
use crate::syntax::lexer::{self, Strings};

pub(super) fn lint(library: &Library, id: SchemaId, warnings: &mut Vec<Diagnostic>) {
    let schema = &library[id];
    let references =
        schema.interfaces.iter().filter(|interface| interface.kind == InterfaceKind::Reference);
    if references.clone().next().is_none() {
        return;
    }
    let Some(used) = used_in(library, id) else { return };
    let source_text = library[schema.name.place.file].text();
    let text = &source_text[schema.span.range()];
    let is_unused = |item: &InterfaceItem| {
        item.declaration.is_some_and(|imported| !used.contains(&imported))
            && !is_in_string(text, item.alias.as_ref().unwrap_or(&item.name))
    };
    for interface in references {
        let Some(source) = interface.schema else { continue };
        let whole_removal = || {
            let title = format!("Remove the REFERENCE FROM `{}`", interface.name);
            (title, removal_around_remarks(library, source_text, interface.span))
        };
        if interface.items.is_empty()
            && !library[source]
                .exported
                .iter()
                .any(|binding| used.contains(&library.binding(binding).1))
        {
            let message = format!("nothing from `{}` is used", interface.name);
            let (title, edits) = whole_removal();
            warnings.push(
                library
                    .warning_at(code::UNUSED_IMPORT, interface.name.place, message)
                    .with_help("remove this REFERENCE")
                    .with_repair(title, edits),
            );
        }
        for (at, item) in interface.items.iter().enumerate().filter(|it| is_unused(it.1)) {
            let (title, edits) = match interface.items.len() {
                1 => whole_removal(),
                _ => (
                    format!("Remove `{}` from the list", item.name),
                    item_removal(library, source_text, &interface.items, at),
                ),
            };
            let message = format!("`{}` is referenced but never used", item.name);
            warnings.push(
                library
                    .warning_at(code::UNUSED_IMPORT, item.name.place, message)
                    .with_help("remove it from the list")
                    .with_repair(title, edits),
            );
        }
    }
}

/// The declarations that have the name of one which the import of a whole schema brings. An edit to
/// either schema can cause that. A listed item of that name is an error already.
pub(super) fn hidden(library: &Library, id: SchemaId, warnings: &mut Vec<Diagnostic>) {
    let schema = &library[id];
    for &own in &schema.declarations {
        let name = &library[own].name;
        let visible = library.bindings_in(&schema.visible, name.symbol);
        let others = visible.filter(|&binding| binding != library[own].number);
        let brought = others.filter_map(|binding| {
            let (_, other) = library.binding(binding);
            let brings = |interface: &&Interface| {
                let source = interface.schema.filter(|&source| source != id);
                interface.items.is_empty()
                    && source.is_some_and(|source| library[source].exported.contains(binding))
            };
            let interface = schema.interfaces.iter().find(brings)?;
            (library[other].scope.schema != id).then_some((interface, other))
        });
        // The order of the bindings depends on what else is loaded.
        let first = brought.min_by_key(|&(interface, other)| {
            (interface.span.start, library[library[other].scope.schema].name.as_str())
        });
        if let Some((interface, other)) = first {
            let message =
                format!("`{name}` hides the one that the import of `{}` brings", interface.name);
            warnings.push(
                library
                    .warning_at(code::DUPLICATE, name.place, message)
                    .with_place(library, library[other].name.place, "the other is declared here")
                    .with_help("rename one of them, or list what is to be imported"),
            );
        }
    }
}

/// The declarations that the schema's text names; `None` if an error hides some of that text.
fn used_in(library: &Library, id: SchemaId) -> Option<FxHashSet<Declaration>> {
    let (mut used, mut pending) = (FxHashSet::default(), library[id].declarations.clone());
    if !library.files[library[id].name.place.file.index()].diagnostics.is_empty() {
        return None;
    }
    while let Some(declaration) = pending.pop() {
        if library[declaration].damaged {
            return None;
        }
        pending.extend(declaration.as_algorithm().iter().flat_map(|&id| &library[id].declarations));
        used.extend(library[declaration].references.iter().filter_map(|reference| {
            match reference.target {
                Target::Declaration(named) => Some(named),
                Target::EnumerationItem(ty, _) => Some(ty.into()),
                Target::Attribute(attribute) => Some(library[attribute].owner.into()),
                _ => None,
            }
        }));
    }
    Some(used)
}

/// Whether a string ends in the name, as in `prefix + 'NAME'`, which only run time can resolve.
fn is_in_string(text: &str, name: &str) -> bool {
    let name = name.to_ascii_uppercase();
    memchr::memmem::find_iter(text.as_bytes(), &name).any(|at| {
        text[..at].ends_with(['\'', '.']) && text[at + name.len()..].starts_with(['\'', '.'])
    })
}

/// Takes out the tokens in `span`, and leaves the remarks among them.
fn removal_around_remarks(library: &Library, text: &str, span: Span) -> Vec<(Span, String)> {
    let remarks = lexer::lex(&text[span.range()], &library.symbols, Strings::MultiLine).remarks;
    let mut edits = Vec::new();
    let mut start = span.start as usize;
    for remark in remarks {
        let before = &text[start..(span.start + remark.span.start) as usize];
        // White space before the tokens may be the line break that ends a `--` remark.
        let first = start + before.len() - before.trim_start().len();
        edits.push((Span::new(first..start + before.len()), String::new()));
        start = (span.start + remark.span.end) as usize;
    }
    let last = text[start..span.end as usize].trim_start();
    edits.push(removal(text, Span::new(span.end as usize - last.len()..span.end as usize)));
    edits
}

/// Takes out an item of a list of several, and one comma. Remarks stay.
fn item_removal(
    library: &Library,
    text: &str,
    items: &[InterfaceItem],
    at: usize,
) -> Vec<(Span, String)> {
    let whole = |item: &InterfaceItem| {
        item.name.place.span.to(item.alias.as_ref().unwrap_or(&item.name).place.span)
    };
    let (own, first) = (whole(&items[at]), at.min(items.len() - 2));
    let gap = whole(&items[first]).end as usize..whole(&items[first + 1]).start as usize;
    let comma = lexer::lex(&text[gap.clone()], &library.symbols, Strings::MultiLine).tokens[0].span;
    let comma = Span::new(gap.start + comma.start as usize..gap.start + comma.end as usize);
    let has_remark =
        !lexer::lex(&text[own.range()], &library.symbols, Strings::MultiLine).remarks.is_empty();
    if has_remark {
        let mut edits = removal_around_remarks(library, text, own);
        edits.insert(if first == at { edits.len() } else { 0 }, (comma, String::new()));
        return edits;
    }
    let (before, after) = if first == at { (own, comma) } else { (comma, own) };
    match text[before.end as usize..after.start as usize].trim().is_empty() {
        true if first == at => vec![removal(text, before.to(after))],
        true => vec![(before.to(after), String::new())],
        false if first == at => vec![removal(text, own), removal(text, comma)],
        false => vec![(comma, String::new()), removal(text, own)],
    }
}

/// Takes out some text with the blanks after it, or with its lines if they hold nothing else.
fn removal(text: &str, span: Span) -> (Span, String) {
    let before = text[..span.start as usize].trim_end_matches([' ', '\t']);
    let after = text[span.end as usize..].trim_start_matches([' ', '\t']);
    let next_line = ["\r\n", "\n", "\r"].iter().find_map(|end| after.strip_prefix(end));
    let range = match next_line {
        Some(rest) if before.ends_with(['\n', '\r']) => before.len()..text.len() - rest.len(),
        Some(_) => before.len()..text.len() - after.len(),
        None => span.start as usize..text.len() - after.len(),
    };
    (Span::new(range), String::new())
}
