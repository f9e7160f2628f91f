//! Long forms: a schema and all that it imports as one self-contained schema in EXPRESS 1994,
//! after ISO 10303-11, annex G.
//!
//! ```
//! use express_parser::Library;
//! use express_parser::longform::{Options, long_form};
//!
//! let library = Library::from_text(
//!     "s.exp",
//!     "SCHEMA base; TYPE item = EXTENSIBLE SELECT; END_TYPE; END_SCHEMA;
//!      SCHEMA top; USE FROM base; ENTITY e; END_ENTITY;
//!      TYPE top_item = SELECT BASED_ON item WITH (e); END_TYPE; END_SCHEMA;",
//! );
//! let text = long_form(&library.choose_root(None)?, &Options::default())?.text;
//! assert!(text.contains("SCHEMA top_lf;") && text.contains("TYPE item = SELECT (e);"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod copy;
mod dead_code;
mod entities;
mod generalized;
mod names;
mod types;

use std::cell::RefCell;
use std::fmt;

use express_host::{order, threads};
use names::Names;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Diagnostic;
use crate::format;
use crate::model::{AlgorithmKind, Declaration, FileId, Library, Root, Target, TypeId};
use crate::syntax::lexer::{self, Lexed, Strings};
use crate::syntax::symbols::Symbols;
use crate::syntax::token::Kind;

/// How to write a long form.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The new schema's name. By default it is the root's, with `_lf` added.
    pub name: Option<String>,
    /// The layout.
    pub format: format::Options,
}

/// A long form.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LongForm {
    /// The schema, formatted.
    pub text: String,
    /// Warnings of what a user of it should know: changed names, types that stay empty or
    /// generalized, and faults that are new in it.
    pub warnings: Vec<Diagnostic>,
}

/// Why there can be no long form.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// [`Options::name`] is not a name in EXPRESS.
    Name(String),
    /// The first of the root's [faults](Root::faults) that is an error.
    Fault(Box<Diagnostic>),
    /// The result would not be a schema that can be used. This is the first error in it.
    Invalid(Box<Diagnostic>),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(
                f,
                "`{name}` cannot be a schema's name: use a letter, then letters, digits and underscores, and no keyword"
            ),
            Self::Fault(fault) => fault.fmt(f),
            Self::Invalid(fault) => write!(f, "the long form would not be a valid schema\n{fault}"),
        }
    }
}

impl std::error::Error for Error {}

/// The long form of `root`.
///
/// # Errors
/// If the name is no name, or the root or its long form has a fault that forbids its use.
pub fn long_form(root: &Root<'_>, options: &Options) -> Result<LongForm, Error> {
    let faults = root.faults();
    if let Some(fault) = faults.iter().find(|fault| fault.is_error()) {
        return Err(Error::Fault(Box::new(fault.clone())));
    }
    let name = options
        .name
        .clone()
        .unwrap_or_else(|| format!("{}_lf", root.library()[root.schema()].name));
    let symbols = Symbols::default();
    if !matches!(&lexer::lex(&name, &symbols, Strings::SingleLine).tokens[..], [word, _] if word.kind == Kind::Name && word.span.range().len() == name.len())
    {
        return Err(Error::Name(name));
    }
    threads::on_large_stack(|| {
        let writer = Writer::new(root, &name);
        let text = dead_code::replace_lost_attributes(writer.schema(), &faults);
        let text = format::laid_out(
            &text,
            &lexer::lex(&text, &symbols, Strings::MultiLine),
            options.format.width,
        );
        let mut warnings = writer.warnings.into_inner();
        warnings.extend(new_faults(&name, &text, &faults)?);
        let mut said = FxHashSet::default();
        warnings.retain(|it| said.insert((it.primary.span, it.message.clone())));
        Ok(LongForm { text, warnings })
    })
}

/// Checks a long form. Its faults of a kind that its root has none of were made by the rewriting.
fn new_faults(name: &str, text: &str, known: &[Diagnostic]) -> Result<Vec<Diagnostic>, Error> {
    let library = Library::from_text(format!("{name}.exp"), text);
    let mut faults = match library.choose_root(None) {
        Ok(root) => root.faults(),
        Err(_) => library.diagnostics().to_vec(),
    };
    if let Some(fault) = faults.iter().find(|fault| fault.is_error()) {
        return Err(Error::Invalid(Box::new(fault.clone())));
    }
    faults.retain(|fault| known.iter().all(|it| it.code != fault.code));
    Ok(faults)
}

/// Writes declarations as valid EXPRESS with no care for layout.
struct Writer<'a> {
    root: &'a Root<'a>,
    library: &'a Library,
    schema_name: &'a str,
    names: Names,
    tokens: FxHashMap<FileId, Lexed>,
    /// The types that some `TYPEOF` string names.
    tested_types: FxHashSet<TypeId>,
    /// Declarations that the rewriting adds, each with the rank of its section.
    added: RefCell<Vec<(u8, String, String)>>,
    warnings: RefCell<Vec<Diagnostic>>,
}

const TYPES: u8 = 1;
const RULES: u8 = 3;

impl<'a> Writer<'a> {
    fn new(root: &'a Root<'a>, schema_name: &'a str) -> Self {
        let library = root.library();
        let files: FxHashSet<_> = root
            .declarations()
            .iter()
            .map(|&declaration| library[declaration].name.place.file)
            .collect();
        let tokens = files.into_iter().map(|file| {
            (file, lexer::lex(library[file].text(), &library.symbols, Strings::MultiLine))
        });
        let references =
            root.declarations().iter().flat_map(|&declaration| &library[declaration].references);
        let tested_types =
            references.filter(|reference| reference.is_in_string()).filter_map(|reference| {
                match reference.target {
                    Target::Declaration(Declaration::Type(ty)) => Some(ty),
                    _ => None,
                }
            });
        let (names, warnings) = Names::new(root, schema_name);
        Self {
            root,
            library,
            schema_name,
            names,
            tokens: tokens.collect(),
            tested_types: tested_types.collect(),
            added: RefCell::default(),
            warnings: RefCell::new(warnings),
        }
    }

    fn schema(&self) -> String {
        let section = |declaration| match declaration {
            Declaration::Constant(_) => Some(0),
            Declaration::Type(_) => Some(TYPES),
            Declaration::Entity(_) => Some(2),
            Declaration::Algorithm(id) => {
                Some(if self.library[id].kind == AlgorithmKind::Rule { RULES } else { 4 })
            }
            Declaration::SubtypeConstraint(_) => None,
        };
        let needed = self.needed_types();
        let is_written = |each: Declaration| {
            self.library[each].scope.algorithm.is_none()
                && each.as_type().is_none_or(|ty| needed.contains(&ty))
        };
        let outermost = self.root.declarations().iter().copied().filter(|&each| is_written(each));
        let mut all: Vec<_> = outermost
            .filter_map(|each| {
                Some((section(each)?, self.names.of(each).to_owned(), self.declaration(each)))
            })
            .collect();
        all.append(&mut self.added.borrow_mut());
        order::sort_by_key(&mut all, |(section, name, _)| (*section, name.to_ascii_lowercase()));
        all.dedup();
        let (constants, others) = all.split_at(all.partition_point(|each| each.0 == 0));
        let joined = |declarations: &[(u8, String, String)]| {
            declarations.iter().flat_map(|each| [each.2.as_str(), "\n"]).collect::<String>()
        };
        let constants = if constants.is_empty() {
            String::new()
        } else {
            format!("CONSTANT\n{}END_CONSTANT;\n", joined(constants))
        };
        let (head, name) = (self.head_remarks(), self.schema_name);
        format!("{head}SCHEMA {name};\n{constants}{}END_SCHEMA;\n", joined(others))
    }

    /// Where it comes from, the root's own opening remarks, and the notices of all its sources.
    fn head_remarks(&self) -> String {
        let origin = &self.library[self.root.schema()];
        let mut remarks = vec![format!("The long form of {}, generated by expressc.", origin.name)];
        // EXPRESS 1994 has no place for a version after the schema's name.
        remarks.extend(origin.version.iter().map(|version| format!("Version: '{version}'")));
        let own = self.library.opening_remarks(self.root.schema());
        let mut notices = self.root.notices();
        notices.retain(|notice| !own.contains(notice));
        remarks.extend(own.into_iter().chain(notices));
        let written = remarks.iter().map(|text| remark(Some(text)).trim_start().to_owned() + "\n");
        written.collect()
    }

    fn declaration(&self, declaration: Declaration) -> String {
        let header = &self.library[declaration];
        let text = match declaration {
            Declaration::Entity(id) => self.entity(id),
            Declaration::Type(id) => self.defined_type(id),
            Declaration::SubtypeConstraint(_) => return String::new(),
            Declaration::Algorithm(_) | Declaration::Constant(_) => {
                self.copy(declaration, header.span)
            }
        };
        remark(header.doc.as_deref()) + &text
    }

    /// `'SCHEMA.NAME'`, as `TYPEOF` gives it.
    fn type_string(&self, declaration: impl Into<Declaration>) -> String {
        format!("'{}.{}'", self.schema_name, self.names.of(declaration)).to_ascii_uppercase()
    }
}

/// Documentation as a remark on lines of its own.
fn remark(doc: Option<&str>) -> String {
    doc.map(|doc| {
        format!(
            "\n(* {} *)\n",
            doc.replace("(*", "( *").replace("*)", "* )").replace('\n', "\n   ")
        )
    })
    .unwrap_or_default()
}
