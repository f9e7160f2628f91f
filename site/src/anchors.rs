//! The anchors in remarks, such as `[[figure-1]]`, to which other remarks refer.

use express_parser::Library;
use express_parser::markup::{self, Block};
use express_parser::model::{Declaration, SchemaId, Target};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Anchors(FxHashMap<String, Vec<Anchor>>);

pub(crate) struct Anchor {
    schema: SchemaId,
    /// The schema or the declaration whose page shows it.
    pub(crate) page: Target,
    /// That of the block which it names.
    pub(crate) caption: Option<String>,
}

impl Anchors {
    /// Those in the remarks of schemas, declarations and attributes.
    pub(crate) fn new(
        library: &Library,
        schemas: &[SchemaId],
        declarations: &[Declaration],
    ) -> Self {
        let mut anchors = Self::default();
        let mut add = |schema, page, remark: &Option<String>| {
            if let Some(remark) = remark.as_ref().filter(|remark| remark.contains('[')) {
                anchors.add(schema, page, &markup::blocks(remark));
            }
        };
        for &schema in schemas {
            add(schema, Target::Schema(schema), &library[schema].doc);
        }
        for &declaration in declarations {
            let (header, page) = (&library[declaration], Target::Declaration(declaration));
            add(header.scope.schema, page, &header.doc);
            for &id in declaration.as_entity().iter().flat_map(|&id| &library[id].attributes) {
                add(header.scope.schema, page, &library[id].doc);
            }
        }
        anchors
    }

    fn add(&mut self, schema: SchemaId, page: Target, blocks: &[Block]) {
        for (position, block) in blocks.iter().enumerate() {
            match block {
                Block::Anchor(id) => {
                    let caption = match blocks.get(position + 1) {
                        Some(Block::Title(title)) => Some(markup::plain(title)),
                        _ => None,
                    };
                    self.0.entry(id.clone()).or_default().push(Anchor { schema, page, caption });
                }
                Block::Inset(inside) => self.add(schema, page, inside),
                _ => {}
            }
        }
    }

    /// What `id` means in a remark of `schema`. Two schemas may each have a `figure-1`.
    pub(crate) fn find(&self, schema: SchemaId, id: &str) -> Option<&Anchor> {
        let all = self.0.get(id)?;
        all.iter().find(|anchor| anchor.schema == schema).or(all.first())
    }
}
