//! The options that build scripts, the macros and the command line share.

use std::path::PathBuf;

/// What to generate, and how.
///
/// Options name declarations as the root schema does, in any case. Write `schema.name` where two
/// schemas declare one name. An option that matches nothing is an [error](crate::Error::Option).
///
/// Each call of [`compile`](Self::compile) makes a module of its own, so one crate can hold any
/// number of schemas.
#[derive(Clone, Debug, Default)]
pub struct Config {
    pub(crate) import_folders: Vec<PathBuf>,
    pub(crate) encoding: Option<String>,
    pub(crate) root: Option<String>,
    pub(crate) only: Vec<String>,
    pub(crate) with_subtypes: Vec<String>,
    pub(crate) is_shallow: bool,
    pub(crate) renames: Vec<(String, String)>,
    pub(crate) derives: Vec<(String, String)>,
    pub(crate) attributes: Vec<(String, String)>,
    pub(crate) runtime_path: Option<String>,
    pub(crate) out_dir: Option<PathBuf>,
}

impl Config {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a folder that is searched for imports, with all the folders below it. The importing
    /// file's own folder is always searched first.
    ///
    /// ```
    /// express_codegen::Config::new().import_folder("vendor/smrl");
    /// ```
    pub fn import_folder(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.import_folders.push(folder.into());
        self
    }

    /// Names the encoding of the schema's file, and of imports that are not UTF-8, by its WHATWG
    /// label. Code pages other than `windows-1252` need the feature `encodings`.
    ///
    /// ```
    /// express_codegen::Config::new().encoding("shift_jis");
    /// ```
    pub fn encoding(&mut self, label: impl Into<String>) -> &mut Self {
        self.encoding = Some(label.into());
        self
    }

    /// Picks the schema where a file holds several.
    ///
    /// ```
    /// express_codegen::Config::new().root("Task_element_arm");
    /// ```
    pub fn root(&mut self, schema: impl Into<String>) -> &mut Self {
        self.root = Some(schema.into());
        self
    }

    /// Generates types only for the entities and types so named, and for what they need: their
    /// supertypes, the types of their attributes and the members of selects. Whole files still
    /// load and validate.
    ///
    /// ```
    /// express_codegen::Config::new().only("IfcWall").only("IfcBuildingStorey");
    /// ```
    pub fn only(&mut self, name: impl Into<String>) -> &mut Self {
        self.only.push(name.into());
        self
    }

    /// As [`only`](Self::only), for an entity and all the entities below it.
    ///
    /// ```
    /// express_codegen::Config::new().with_subtypes("IfcBuildingElement");
    /// ```
    pub fn with_subtypes(&mut self, entity: impl Into<String>) -> &mut Self {
        self.with_subtypes.push(entity.into());
        self
    }

    /// Gives full types only to what [`only`](Self::only) and
    /// [`with_subtypes`](Self::with_subtypes) name, and to its supertypes. An entity or a select
    /// that those refer to gets a small marker type, and what it needs in turn gets none.
    ///
    /// ```
    /// express_codegen::Config::new().only("styled_item").shallow();
    /// ```
    pub fn shallow(&mut self) -> &mut Self {
        self.is_shallow = true;
        self
    }

    /// Gives the Rust name of an entity, a type, an `entity.attribute`, an `enumeration.item`, a
    /// constant, or the root schema's module. Files and findings keep the schema's names.
    ///
    /// ```
    /// express_codegen::Config::new().rename("Task_step", "Step").rename("Class.id", "code");
    /// ```
    pub fn rename(&mut self, target: impl Into<String>, name: impl Into<String>) -> &mut Self {
        self.renames.push((target.into(), name.into()));
        self
    }

    /// Derives a trait for the struct or enum of an entity or a type, or for all of them with `*`.
    ///
    /// ```
    /// express_codegen::Config::new().derive("Task_step", "Default");
    /// ```
    pub fn derive(&mut self, target: impl Into<String>, path: impl Into<String>) -> &mut Self {
        self.derives.push((target.into(), path.into()));
        self
    }

    /// Adds a Rust attribute to what [`derive`](Self::derive) can name, to the field of an
    /// `entity.attribute` in that entity and its subtypes, or to an `enumeration.item`.
    ///
    /// ```
    /// express_codegen::Config::new().attribute("*", "#[must_use]");
    /// ```
    pub fn attribute(
        &mut self,
        target: impl Into<String>,
        attribute: impl Into<String>,
    ) -> &mut Self {
        self.attributes.push((target.into(), attribute.into()));
        self
    }

    /// Sets the path by which generated code finds `express-runtime`, where a crate renames or
    /// re-exports it. The default is `::express_runtime`.
    ///
    /// ```
    /// express_codegen::Config::new().runtime_path("crate::runtime");
    /// ```
    pub fn runtime_path(&mut self, path: impl Into<String>) -> &mut Self {
        self.runtime_path = Some(path.into());
        self
    }

    /// Sets the folder that [`compile`](Self::compile) writes to, in place of Cargo's `OUT_DIR`.
    ///
    /// ```
    /// express_codegen::Config::new().out_dir("src/generated");
    /// ```
    pub fn out_dir(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.out_dir = Some(folder.into());
        self
    }
}
