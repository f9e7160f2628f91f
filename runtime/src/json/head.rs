//! The fields of a document that come before its instances.

use super::VERSION;
use crate::model::header::REQUIRED;
use crate::part21::header_entity;
use crate::{Header, Model};

/// A piece of JSON, for the writer of text and for `Serialize` alike.
pub(super) enum Json {
    Null,
    Number(u64),
    Text(String),
    List(Vec<Json>),
    Object(Vec<Field>),
}

pub(super) struct Field {
    pub(super) key: String,
    pub(super) value: Json,
}

pub(super) fn fields(model: &Model) -> Vec<Field> {
    let mut fields = vec![
        field("version", Json::Number(VERSION.into())),
        field("schema", text(model.dictionary().name())),
        field("header", header(model.header())),
    ];
    let entries = model.header().entries().iter();
    let others = entries.filter(|entry| !REQUIRED.contains(&&*entry.keyword));
    let others: Vec<_> = others.map(header_entity).map(Json::Text).collect();
    if !others.is_empty() {
        fields.push(field("header_entities", Json::List(others)));
    }
    let anchors: Vec<_> = model.anchors().collect();
    let references: Vec<_> = model.external_references().collect();
    for (title, entries) in [("anchors", anchors), ("references", references)] {
        if !entries.is_empty() {
            let entries = entries.iter().map(|&(name, target)| field(name, text(target)));
            fields.push(field(title, Json::Object(entries.collect())));
        }
    }
    if model.sections().len() > 1 || model.sections().any(|section| section.name().is_some()) {
        let sections = model.sections().map(|section| {
            Json::Object(vec![
                field("name", section.name().map_or(Json::Null, text)),
                field("schema", section.schema().map_or(Json::Null, text)),
                field("count", Json::Number(section.instances().count() as u64)),
            ])
        });
        fields.push(field("sections", Json::List(sections.collect())));
    }
    fields
}

fn header(header: &Header) -> Json {
    Json::Object(vec![
        field("description", texts(header.description())),
        field("implementation_level", text(header.implementation_level())),
        field("name", text(header.name())),
        field("time_stamp", text(header.time_stamp())),
        field("author", texts(header.author())),
        field("organization", texts(header.organization())),
        field("preprocessor_version", text(header.preprocessor_version())),
        field("originating_system", text(header.originating_system())),
        field("authorization", text(header.authorization())),
        field("schema_identifiers", texts(header.schema_identifiers())),
    ])
}

fn field(key: &str, value: Json) -> Field {
    Field { key: key.into(), value }
}

fn text(value: &str) -> Json {
    Json::Text(value.into())
}

pub(super) fn texts<'a>(values: impl IntoIterator<Item = &'a str>) -> Json {
    Json::List(values.into_iter().map(text).collect())
}
