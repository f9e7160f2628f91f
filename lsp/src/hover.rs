//! What a name means: its declaration, its remarks, and what an entity inherits.

use express_parser::markup::{self, Markdown};
use express_parser::model::{
    AttributeKind, Declaration, EntityId, Place, SchemaId, Target, Underlying, Variable,
};
use express_parser::{Library, Span, editing};
use serde_json::{Value, json};

use crate::protocol::{Answer, AtPosition};
use crate::workspace::Workspace;
use crate::{names, symbols};

/// The most lines of a declaration to show.
const LINES: usize = 40;
/// The most meanings of one name to show.
const MEANINGS: usize = 5;

enum Block {
    Code(String),
    Prose(String),
    /// With the schema in which its references are looked up.
    Remark(SchemaId, String),
}

pub(crate) fn hover(workspace: &mut Workspace, at: &AtPosition) -> Answer {
    let cursor = workspace.cursor(at)?;
    let Some((place, targets)) = names::at(&cursor) else { return Ok(Value::Null) };
    let (library, markdown) = (&*cursor.library, workspace.client.markdown);
    let mut blocks: Vec<_> =
        targets.iter().take(MEANINGS).flat_map(|&target| describe(library, target)).collect();
    if targets.len() > MEANINGS {
        blocks.push(Block::Prose(format!("And {} more of this name.", targets.len() - MEANINGS)));
    }
    let blocks: Vec<_> = blocks
        .into_iter()
        .map(|block| if markdown { block.markdown(library, workspace) } else { block.plain() })
        .collect();
    let kind = if markdown { "markdown" } else { "plaintext" };
    Ok(json!({
        "contents": { "kind": kind, "value": blocks.join("\n\n") },
        "range": workspace.range(library, place),
    }))
}

impl Block {
    /// Text from a schema stays text in Markdown.
    fn markdown(self, library: &Library, workspace: &Workspace) -> String {
        let mut out = Markdown::default();
        match self {
            Self::Code(code) => out.fenced("express", &code),
            Self::Prose(prose) => out = out.plain(&prose),
            Self::Remark(schema, remark) => {
                let link = |path: &str| {
                    let place = library.definition(library.linked(schema, path)?);
                    let line = library[place.file].position(place.span.start).line;
                    let uri = workspace.uri(library[place.file].path());
                    Some(format!("{}#L{line}", uri.replace('(', "%28").replace(')', "%29")))
                };
                out = Markdown::remark(&remark, &link);
            }
        }
        out.finished()
    }

    fn plain(self) -> String {
        match self {
            Self::Code(text) | Self::Prose(text) => text,
            Self::Remark(_, remark) => markup::plain(&remark),
        }
    }
}

pub(crate) fn remarks(library: &Library, target: Target) -> Option<&str> {
    match target {
        Target::Schema(id) => library[id].doc.as_deref(),
        Target::Declaration(declaration) => library[declaration].doc.as_deref(),
        Target::Attribute(id) => std::iter::successors(Some(id), |&id| library[id].redeclares)
            .find_map(|id| library[id].doc.as_deref()),
        Target::EnumerationItem(ty, nth) => match &library[ty].underlying {
            Underlying::Enumeration(own) => own.items.get(nth as usize)?.doc.as_deref(),
            _ => None,
        },
        _ => declared_variable(library, library.definition(target))?.doc.as_deref(),
    }
}

fn describe(library: &Library, target: Target) -> Vec<Block> {
    let name = library.text(library.definition(target));
    let (code, home) = match target {
        Target::Schema(_) => (format!("SCHEMA {name};"), None),
        Target::Declaration(declaration) => {
            let mut place = symbols::extent(library, target);
            if declaration.as_algorithm().is_some() {
                place.span.end = place.span.start + head_length(library.text(place));
            }
            let schema = &library[library[declaration].scope.schema].name;
            (excerpt(library, place), Some(format!("Declared in {schema}.")))
        }
        Target::Attribute(id) => {
            let (owner, first) = (&library[library[id].owner].name, &library[library[id].origin]);
            let mut home = format!("Attribute of {owner}");
            if library[id].origin != id {
                home +=
                    &format!(", first declared as {}.{}", library[first.owner].name, first.name);
            }
            (excerpt(library, symbols::extent(library, target)), Some(home + "."))
        }
        Target::EnumerationItem(ty, _) => (format!("{}.{name}", library[ty].name), None),
        _ => (variable(library, library.definition(target)), None),
    };
    let mut blocks = vec![Block::Code(code)];
    blocks.extend(home.map(Block::Prose));
    let mut remark = remarks(library, target).unwrap_or_default().to_owned();
    if let Target::Declaration(Declaration::Algorithm(id)) = target {
        for parameter in &library[id].parameters {
            remark.extend(
                parameter.doc.as_ref().map(|doc| format!("\n\n`{}`: {doc}", parameter.name)),
            );
        }
    }
    let file = library.definition(target).file;
    let schema = library
        .schemas()
        .filter(|&id| library[id].name.place().file == file)
        .take_while(|&id| library[id].span.start <= library.definition(target).span.start)
        .last();
    blocks
        .extend(schema.filter(|_| !remark.is_empty()).map(|schema| Block::Remark(schema, remark)));
    if let Target::Declaration(Declaration::Entity(id)) = target
        && let Some(attributes) = inherited(library, id)
    {
        blocks.extend([Block::Prose("Inherited attributes:".to_owned()), Block::Code(attributes)]);
    }
    blocks
}

/// The length of an algorithm's text up to the `;` after its parameters and result.
fn head_length(text: &str) -> u32 {
    let mut depth = 0;
    let end = editing::tokens(text).into_iter().find(|token| {
        let sign = &text[token.span.range()];
        depth += i32::from(sign == "(") - i32::from(sign == ")");
        sign == ";" && depth == 0
    });
    end.map_or(text.len() as u32, |token| token.span.end)
}

/// The first lines of a place, moved left as far as its first line is indented.
fn excerpt(library: &Library, place: Place) -> String {
    let source = &library[place.file];
    let line = source.line_at(place.span.start);
    let before = source.slice(Span { start: line.start, end: place.span.start });
    let indent = &before[..before.len() - before.trim_start().len()];
    let mut all = library.text(place).lines().map(|line| line.strip_prefix(indent).unwrap_or(line));
    let mut lines: Vec<_> = all.by_ref().take(LINES).collect();
    lines.extend(all.next().map(|_| "  …"));
    lines.join("\n")
}

fn declared_variable(library: &Library, place: Place) -> Option<&Variable> {
    let algorithms = library.declarations().iter().filter_map(|each| each.as_algorithm());
    let mut all =
        algorithms.flat_map(|id| library[id].parameters.iter().chain(&library[id].locals));
    all.find(|each| each.name.place() == place)
}

/// A parameter or a local with its type; any other variable by the line that brings it in.
fn variable(library: &Library, place: Place) -> String {
    let Some(found) = declared_variable(library, place) else {
        let source = &library[place.file];
        let line = source.line_at(place.span.start);
        return source.slice(line).trim().chars().take(200).collect();
    };
    let var = if found.is_var { "VAR " } else { "" };
    format!("{var}{} : {};", found.name, library.type_text(&found.ty))
}

/// A line for each attribute that a supertype brings, in the order of Part 21.
fn inherited(library: &Library, entity: EntityId) -> Option<String> {
    let slots =
        library.slots(entity).into_iter().filter(|slot| library[slot.origin].owner != entity);
    let lines = slots.map(|slot| {
        let (current, first) = (&library[slot.current], &library[slot.origin]);
        let kind = match current.kind {
            AttributeKind::Explicit { .. } => "",
            AttributeKind::Derived(_) => "derived, ",
            AttributeKind::Inverse { .. } => "inverse, ",
        };
        let ty = symbols::detail(library, Target::Attribute(slot.current));
        let was =
            if first.name.is(&current.name) { String::new() } else { format!(".{}", first.name) };
        format!("{} : {ty}; -- {kind}from {}{was}", current.name, library[first.owner].name)
    });
    Some(lines.collect::<Vec<_>>().join("\n")).filter(|lines| !lines.is_empty())
}
