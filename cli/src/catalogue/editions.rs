//! Which entry of the catalogue a file's header asks for.

use express_parser::identifier::Identifier;
use express_runtime::Header;

use super::{Entry, SCHEMAS, named, place_in_library};

/// An edition that a header can name by its object identifier, as `{ 1 0 10303 442 4 1 4 }` names
/// version 4 of part 442.
struct Edition {
    title: &'static str,
    part: u64,
    /// A version is that of the schema, and a draft or a corrigendum raises it too.
    versions: &'static [u64],
    /// The entry that is this edition, or else the nearest one after it.
    entry: &'static str,
}

const EDITIONS: &[Edition] = &[
    Edition { title: "AP214 edition 1", part: 214, versions: &[1], entry: "ap214" },
    Edition { title: "AP214 edition 2", part: 214, versions: &[2], entry: "ap214" },
    Edition { title: "AP214 edition 3", part: 214, versions: &[3], entry: "ap214" },
    Edition { title: "AP239 (PLCS) edition 1", part: 439, versions: &[1], entry: "ap239e1" },
    Edition { title: "AP242 edition 1", part: 442, versions: &[1], entry: "ap242e1" },
    Edition { title: "AP242 edition 2", part: 442, versions: &[2, 3], entry: "ap242e3" },
    Edition { title: "AP242 edition 3", part: 442, versions: &[4], entry: "ap242e3" },
    Edition { title: "AP242 edition 4", part: 442, versions: &[5, 6, 7], entry: "ap242e4" },
];

/// The entries that are taken where several have a header's name, and it names no edition.
const USUAL: [&str; 3] = ["ap210", "ap239", "ap242"];

/// Another name that exporters write for a schema.
struct Alias {
    schema: &'static str,
    entry: &'static str,
}

const ALIASES: &[Alias] =
    &[Alias { schema: "CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF", entry: "ap203e2" }];

/// Exporters put a later edition's entities into a file, and leave the earlier name in its header.
struct Extension {
    entry: &'static str,
    extended_by: &'static str,
    /// Some of them say so, by one of these as a second name in FILE_SCHEMA.
    modules: &'static [&'static str],
}

const EXTENSIONS: &[Extension] = &[Extension {
    entry: "ap203",
    extended_by: "ap203e2",
    modules: &[
        "SHAPE_APPEARANCE_LAYER_MIM",
        "SHAPE_APPEARANCE_LAYERS_MIM",
        "GEOMETRIC_VALIDATION_PROPERTIES_MIM",
    ],
}];

/// The releases of these standards are named by this word and a number. One may stand in for another.
const FAMILIES: [&str; 1] = ["IFC"];

/// What FILE_SCHEMA says.
#[derive(Default)]
pub struct Request {
    pub names: Vec<String>,
    pub identifier: Option<Identifier>,
}

/// The catalogue's answer to a [`Request`].
#[derive(Clone, Copy)]
pub struct Wanted {
    pub entry: &'static Entry,
    /// The edition that the header names, if it does.
    pub edition: Option<&'static str>,
    /// If not, the catalogue lacks what the header names, and the entry is the nearest that it has.
    pub is_exact: bool,
}

impl Wanted {
    pub fn advice(self) -> String {
        let Entry { name, edition, .. } = self.entry;
        let later = extension_of(self.entry).map_or(String::new(), |it| format!(" {}", it.name));
        let nearest = if self.is_exact { "" } else { ", the nearest that the catalogue has" };
        format!("run `expressc fetch {name}{later}` to get {edition}{nearest}")
    }
}

impl Request {
    pub fn of(header: &Header) -> Request {
        Request {
            names: header.schema_names().into_iter().map(str::to_owned).collect(),
            identifier: header.schema_identifiers().into_iter().find_map(Identifier::within),
        }
    }

    pub fn wanted(&self) -> Option<Wanted> {
        let by_own_name = self.names.iter().find_map(|name| self.by_name(name));
        by_own_name.or_else(|| {
            let entry = self.names.iter().find_map(|name| stand_in(name));
            let entry = entry.or_else(|| named(self.edition()?.entry))?;
            Some(Wanted { entry, edition: None, is_exact: false })
        })
    }

    /// Whether the header itself says that the file has entities of [a later edition](extension_of).
    pub fn declares_extension(&self) -> bool {
        let mut modules = EXTENSIONS.iter().flat_map(|extension| extension.modules);
        modules.any(|module| self.names.iter().any(|name| name.eq_ignore_ascii_case(module)))
    }

    /// How to get its schema, if `fetch` can.
    pub fn advice(&self) -> Option<String> {
        let Some(wanted) = self.wanted() else {
            let module = self.names.iter().find(|name| place_in_library(name).is_some())?;
            let module = module.to_ascii_lowercase();
            return Some(format!("if it is in ISO's library, run `expressc fetch {module}`"));
        };
        Some(wanted.advice())
    }

    fn edition(&self) -> Option<&'static Edition> {
        let Identifier { part, version } = self.identifier?;
        EDITIONS.iter().find(|edition| edition.part == part && edition.versions.contains(&version))
    }

    fn by_name(&self, name: &str) -> Option<Wanted> {
        let has_name = |entry: &&Entry| entry.schema.eq_ignore_ascii_case(name);
        if let Some(edition) = self.edition()
            && let Some(entry) = named(edition.entry).filter(has_name)
        {
            let is_exact = entry.edition == edition.title;
            return Some(Wanted { entry, edition: Some(edition.title), is_exact });
        }
        let entry = match ALIASES.iter().find(|alias| alias.schema.eq_ignore_ascii_case(name)) {
            Some(alias) => named(alias.entry)?,
            None => SCHEMAS.iter().filter(has_name).max_by_key(|it| USUAL.contains(&it.name))?,
        };
        Some(Wanted { entry, edition: None, is_exact: true })
    }
}

/// The entry for a name that none has: `AUTOMOTIVE_DESIGN_CC2`, `IFC4X3_RC4` or `IFC2X2`.
fn stand_in(name: &str) -> Option<&'static Entry> {
    let name = name.to_ascii_uppercase();
    let is_extended = |entry: &&Entry| {
        name.strip_prefix(entry.schema).is_some_and(|suffix| suffix.starts_with('_'))
    };
    if let Some(entry) = SCHEMAS.iter().find(is_extended) {
        return Request::default().by_name(entry.schema).map(|wanted| wanted.entry);
    }
    let releases = SCHEMAS.iter().filter(|entry| is_of_family(entry.schema, &name));
    releases.min_by_key(|entry| nearest_first(entry.schema, &name))
}

/// The later edition whose entities exporters use under the name of `entry`.
pub fn extension_of(entry: &Entry) -> Option<&'static Entry> {
    named(EXTENSIONS.iter().find(|extension| extension.entry == entry.name)?.extended_by)
}

/// Whether two names are those of releases of one standard.
pub fn is_of_family(name: &str, other: &str) -> bool {
    FAMILIES.iter().any(|family| {
        [name, other].iter().all(|name| {
            let number = name.get(family.len()..).unwrap_or_default();
            number.starts_with(|it: char| it.is_ascii_digit())
                && name[..family.len()].eq_ignore_ascii_case(family)
        })
    })
}

/// A key that sorts releases by how well they stand in for the `wanted` one. Later releases mostly
/// add, so those come first, from the earliest on; then the earlier ones, from the latest back.
pub fn nearest_first(name: &str, wanted: &str) -> impl Ord + use<> {
    // The release is the first word: `IFC4X3` is the same as `IFC4X3_ADD2`, and `IFC2X` before `IFC2X3`.
    let release = |name: &str| name.split('_').next().unwrap_or(name).to_ascii_uppercase();
    let own = release(name);
    if own >= release(wanted) { Ok(own) } else { Err(std::cmp::Reverse(own)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_asks_for_an_entry_or_gets_the_nearest() {
        let ap242 = |version| format!("{} {{1 0 10303 442 {version} 1 4}}", SCHEMAS[14].schema);
        for (written, name, is_exact) in [
            ("ifc4", "ifc4", true),
            ("IFC4X3", "ifc4x3", false),
            ("IFC4X3_RC4", "ifc4x3", false),
            ("IFC2X2_FINAL", "ifc2x3", false),
            ("IFC5", "ifc4x3", false),
            ("AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }", "ap214", false),
            ("AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }", "ap214", true),
            ("AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }", "ap214", false),
            ("CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF", "ap203e2", true),
            (&ap242(1), "ap242e1", true),
            (&ap242(3), "ap242e3", false),
            (&ap242(4), "ap242e3", true),
            (&ap242(7), "ap242e4", true),
            (SCHEMAS[14].schema, "ap242", true),
        ] {
            let names = vec![written.split(' ').next().unwrap().to_owned()];
            let wanted =
                Request { names, identifier: Identifier::within(written) }.wanted().unwrap();
            assert_eq!((wanted.entry.name, wanted.is_exact), (name, is_exact), "{written}");
        }
    }

    #[test]
    fn every_name_in_the_tables_is_an_entry() {
        let mut names = Vec::from(USUAL);
        names.extend(EDITIONS.iter().map(|edition| edition.entry));
        names.extend(ALIASES.iter().map(|alias| alias.entry));
        names.extend(EXTENSIONS.iter().flat_map(|it| [it.entry, it.extended_by]));
        names.retain(|name| named(name).is_none());
        assert_eq!(names, [""; 0]);
    }
}
