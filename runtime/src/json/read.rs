//! Reads the JSON that `write` writes.
//!
//! The document is turned into Part 21 text for the one reader, so a model means the same whichever
//! it came from. The lines of that text are then mapped back to the document's.

use std::io;

use express_host::threads;

use super::VERSION;
use super::node::{Node, Outcome};
use super::records::Records;
use super::write::{Labels, push_attributes};
use crate::part21::{Speller, header_entity};
use crate::{Dictionary, Header, Model, ReadError, Value};

impl Model {
    /// Reads the JSON that [`Model::write_json`] writes. It needs the feature `json`.
    ///
    /// An attribute that is left out is unset. As with [`Model::read`], a value of the wrong type
    /// is kept for [`Model::validate`] to report, with its line in the JSON.
    ///
    /// # Errors
    /// If the input cannot be read, is not such JSON, or names an entity or an attribute that the
    /// schema lacks. The error has the line and the column.
    pub fn read_json(
        dictionary: &Dictionary,
        mut input: impl io::Read,
    ) -> Result<Model, ReadError> {
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes)?;
        threads::on_large_stack(|| read(dictionary, &bytes))
    }
}

impl Header {
    /// Reads only the header of a JSON document, to learn which schema it needs. It needs the
    /// feature `json`.
    ///
    /// # Errors
    /// As for [`Model::read_json`].
    pub fn read_json(document: &[u8]) -> Result<Header, ReadError> {
        header(Node::root(document)?)
    }
}

fn header(root: Node<'_>) -> Outcome<Header> {
    let [version, schema, fields] = root.fields(["version", "schema", "header"])?;
    let version = root.required(version, "version")?;
    if !(1..=VERSION).contains(&version.parse()?) {
        return Err(version.error(format!("this release reads JSON of version {VERSION}")));
    }
    let mut header = Header::new(&root.required(schema, "schema")?.parse::<String>()?);
    for (key, node) in fields.map(Node::entries).transpose()?.unwrap_or_default() {
        let (text, texts) = (|| node.parse::<String>(), || node.parse::<Vec<String>>());
        match &*key {
            "description" => header.set_description(texts()?),
            "implementation_level" => header.set_implementation_level(text()?),
            "name" => header.set_name(text()?),
            "time_stamp" => header.set_time_stamp(text()?),
            "author" => header.set_author(texts()?),
            "organization" => header.set_organization(texts()?),
            "preprocessor_version" => header.set_preprocessor_version(text()?),
            "originating_system" => header.set_originating_system(text()?),
            "authorization" => header.set_authorization(text()?),
            "schema_identifiers" => header.set_schema_identifiers(texts()?),
            _ => continue,
        };
    }
    Ok(header)
}

/// Part 21 text, with the offset in the document that each of its lines comes from.
#[derive(Default)]
struct Translation {
    text: String,
    origins: Vec<usize>,
}

impl Translation {
    fn line(&mut self, origin: Node<'_>, text: &str) {
        // The reader takes CR, LF and CR LF each for one line break.
        let breaks = text.matches(['\r', '\n']).count() - text.matches("\r\n").count();
        self.origins.resize(
            self.origins.len() + breaks + usize::from(!text.ends_with('\r')),
            origin.offset(),
        );
        self.text.extend([text, "\n"]);
    }

    /// All before the first DATA section.
    fn head(&mut self, root: Node<'_>) -> Outcome<()> {
        let [fields, entities, anchors, references] =
            root.fields(["header", "header_entities", "anchors", "references"])?;
        self.line(root, "ISO-10303-21;HEADER;");
        for entry in header(root)?.entries() {
            self.line(fields.unwrap_or(root), &header_entity(entry));
        }
        for entity in entities.map(Node::elements).transpose()?.unwrap_or_default() {
            self.line(entity, &entity.parse::<String>()?);
        }
        self.line(root, "ENDSEC;");
        for (title, section) in [("ANCHOR;", anchors), ("REFERENCE;", references)] {
            let Some(section) = section else { continue };
            self.line(section, title);
            for (name, node) in section.entries()? {
                let value: String = node.parse()?;
                self.line(
                    node,
                    &format!("{name}{}{value};", if value.is_empty() { "" } else { "=" }),
                );
            }
            self.line(section, "ENDSEC;");
        }
        Ok(())
    }

    /// Opens a DATA section, and gives the number of its instances.
    fn section(&mut self, section: Node<'_>) -> Outcome<usize> {
        let [name, schema, count] = section.fields(["name", "schema", "count"])?;
        let mut speller = Speller { text: "DATA".into(), unspellable: None };
        if let Some(name) = name {
            let schemas = Value::from_iter(schema.map(Node::parse::<String>).transpose()?);
            speller.list([&name.parse::<String>()?.into(), &schemas], Speller::owned);
        }
        self.line(section, &(speller.text + ";"));
        section.required(count, "count")?.parse()
    }
}

fn read(dictionary: &Dictionary, bytes: &[u8]) -> Outcome<Model> {
    let (root, mut translation) = (Node::root(bytes)?, Translation::default());
    translation.head(root)?;
    let [sections, instances] = root.fields(["sections", "instances"])?;
    let mut instances = root.required(instances, "instances")?.elements()?.into_iter();
    let sections = sections.map(Node::elements).transpose()?.unwrap_or_default();
    let (mut records, mut verbatim) = (Records::new(dictionary), Vec::new());
    for at in 0..sections.len().max(1) {
        let count = match sections.get(at) {
            Some(&section) => translation.section(section)?,
            None => {
                translation.line(root, "DATA;");
                0
            }
        };
        // Instances that were added to the document go to the last section, as in a model.
        let count = if at + 1 < sections.len() { count } else { usize::MAX };
        for instance in instances.by_ref().take(count) {
            let (record, attributes) = records.record(instance)?;
            verbatim.extend(attributes.map(|node| (translation.origins.len() as u32 + 1, node)));
            translation.line(instance, &record);
        }
        translation.line(root, "ENDSEC;");
    }
    translation.line(root, "END-ISO-10303-21;");

    let breaks: Vec<usize> = memchr::memchr_iter(b'\n', root.document.as_bytes()).collect();
    let origin = |line: u32| {
        let offset = translation.origins.get((line as usize).wrapping_sub(1)).copied().unwrap_or(0);
        breaks.partition_point(|&at| at < offset) as u32 + 1
    };
    let mut model = Model::read(dictionary, translation.text.as_bytes()).map_err(|mut error| {
        if let ReadError::Syntax(finding) = &mut error {
            (finding.line, finding.column) = (finding.line.map(origin), None);
        }
        error
    })?;
    refuse_edits(&model, &verbatim)?;
    model.relocate(&origin);
    Ok(model)
}

/// An instance that has its Part 21 text is read from that, so a change to its `attributes` would
/// be lost. `verbatim` has those, in order, each with the record's line.
fn refuse_edits(model: &Model, verbatim: &[(u32, Node<'_>)]) -> Outcome<()> {
    for instance in model.instances().take_while(|_| !verbatim.is_empty()) {
        let Ok(at) = verbatim.binary_search_by_key(&instance.record().line, |it| it.0) else {
            continue;
        };
        let (mut own, given) = (String::new(), verbatim[at].1);
        push_attributes(&mut own, instance, &Labels::new(model.dictionary(), instance.layout()));
        let parsed = |text| serde_json::from_str::<serde_json::Value>(text).ok();
        if own != given.text && parsed(&own).is_none_or(|own| Some(own) != parsed(given.text)) {
            let message = "these attributes differ from the instance's `record` or `exact`: remove one of the two";
            return Err(given.error(message));
        }
    }
    Ok(())
}
