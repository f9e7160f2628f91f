//! `expressc diagram`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use express_diagram::{Diagram as Drawing, Diagrams, Error, MAX_BOXES};
use express_host::wording::counted;
use express_parser::model::Declaration;
use express_parser::{Root, closest};

use crate::output::{Output, is_standard};
use crate::report::{self, Format};
use crate::schema_args::{SchemaArgs, files_of};
use crate::status::{Failure, Outcome, Status};

/// Draw a schema in EXPRESS-G
#[derive(Args)]
#[command(after_help = "\
Examples:
  expressc diagram task_element_arm.exp -o tasks.svg
  expressc diagram ifc4.exp --around IfcWall --depth 2 -o wall.svg
  expressc diagram ifc4.exp --pages -o ifc4-pages
  expressc diagram task_element_arm.exp --imports -o imports.dot")]
#[command(group = clap::ArgGroup::new("part").args(["around", "imports"]))]
pub struct Diagram {
    /// The schema, or `-` for standard input
    file: PathBuf,

    #[command(flatten)]
    schema: SchemaArgs,

    /// Write to this file instead of standard output; with --pages, to this folder
    #[arg(short, long, value_name = "OUT.svg")]
    output: Option<PathBuf>,

    /// Draw the neighbourhood of this entity or type, instead of the whole schema
    #[arg(long, value_name = "NAME")]
    around: Option<String>,

    /// Draw the imports between schemas
    #[arg(long)]
    imports: bool,

    /// Draw the whole schema on numbered pages of A4, which replace earlier ones in the folder
    #[arg(long, requires = "output", conflicts_with_all = ["part", "depth", "max_boxes"])]
    pages: bool,

    /// How many lines to follow [default: 1 with --around, all with --imports]
    #[arg(long, value_name = "N", requires = "part")]
    depth: Option<usize>,

    /// What to write [default: dot if the output ends in .dot or .gv, else svg]
    #[arg(long, value_enum, visible_alias = "to")]
    format: Option<Language>,

    /// Refuse an SVG with more boxes than this
    #[arg(long, value_name = "N", default_value_t = MAX_BOXES)]
    max_boxes: usize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    /// A finished picture
    Svg,
    /// For Graphviz to lay out
    Dot,
}

impl Diagram {
    pub fn run(self) -> Outcome {
        let folder = self.pages_folder()?;
        let language = if self.pages { Language::Svg } else { self.language()? };
        let library = self.schema.load(&self.file)?;
        let Some(root) = self.schema.usable_root(&library, Format::Text)? else {
            return Ok(Status::Faulty);
        };
        if let Some(folder) = folder {
            return write_pages(&root, folder);
        }
        let output = Output::apart_from(self.output.as_deref(), &files_of(&library))?;
        let drawing = self.draw(&root)?;
        let text = match language {
            Language::Dot => drawing.to_dot(),
            Language::Svg => drawing
                .lay_out(self.max_boxes)
                .map_err(|error| self.advise(&root, &error))?
                .to_svg(),
        };
        output.write(text.as_bytes())?;
        Ok(Status::Clean)
    }

    /// The folder for `--pages`, if that was given.
    fn pages_folder(&self) -> Result<Option<&Path>, Failure> {
        if !self.pages {
            return Ok(None);
        }
        if matches!(self.format, Some(Language::Dot)) {
            return Err("pages are written as SVG: leave out `--format dot` or `--pages`".into());
        }
        if self.output.as_deref().is_none_or(is_standard) {
            return Err("pages cannot go to standard output: name a folder".into());
        }
        Ok(self.output.as_deref())
    }

    fn language(&self) -> Result<Language, Failure> {
        let extension = self.output.as_ref().and_then(|path| path.extension()?.to_str());
        match (self.format, extension.map(str::to_ascii_lowercase).as_deref()) {
            (Some(language), _) => Ok(language),
            (None, Some("dot" | "gv")) => Ok(Language::Dot),
            (None, Some(other @ ("png" | "pdf" | "jpg" | "jpeg" | "gif"))) => {
                Err(format!("cannot write a .{other} file: write .svg or .dot, and convert that")
                    .into())
            }
            _ => Ok(Language::Svg),
        }
    }

    fn draw(&self, root: &Root<'_>) -> Result<Drawing, Failure> {
        let diagrams = Diagrams::new(root);
        if let Some(name) = &self.around {
            return Ok(diagrams.around(find(root, name)?, self.depth.unwrap_or(1)));
        }
        if self.imports {
            return Ok(diagrams.imports(root.schema(), self.depth.unwrap_or(usize::MAX)));
        }
        let whole = diagrams.schema(root.schema());
        if whole.box_count() == 0 {
            return Err(nothing_to_draw(root));
        }
        Ok(whole)
    }

    /// The error, and how to ask for less.
    fn advise(&self, root: &Root<'_>, error: &Error) -> String {
        if !matches!(error, Error::TooLarge { .. }) {
            return format!("{error}\n  help: write `--format dot`, for Graphviz to lay out");
        }
        let narrower = match (self.around.is_some() || self.imports, self.depth) {
            (false, _) => {
                let example = root.entities().next().map_or("NAME", |entity| root.name(entity));
                format!(
                    "draw it on pages with `--pages -o DIR`, one neighbourhood, as with `--around {example} --depth 1`, or the imports with `--imports`"
                )
            }
            (true, None) if self.imports => "follow fewer imports, as with `--depth 1`".to_owned(),
            (true, Some(0)) => "choose another name for `--around`".to_owned(),
            (true, depth) => format!(
                "follow fewer lines, as with `--depth {}`",
                depth.map_or(0, |depth| (depth - 1).min(2))
            ),
        };
        format!(
            "{error}\n  help: {narrower}\n  help: or raise `--max-boxes` from {}, or write `--format dot` for Graphviz",
            self.max_boxes
        )
    }
}

fn write_pages(root: &Root<'_>, folder: &Path) -> Outcome {
    let pages = Diagrams::new(root).pages(root.schema());
    if pages.is_empty() {
        return Err(nothing_to_draw(root));
    }
    express_site::write_diagram(&pages, folder)?;
    report::say(&format!("wrote {} to {}\n", counted(pages.len(), "page"), folder.display()))?;
    Ok(Status::Clean)
}

fn nothing_to_draw(root: &Root<'_>) -> Failure {
    let name = &root.library()[root.schema()].name;
    let advice = "draw what it imports with `--imports` or `--around NAME`";
    format!("`{name}` declares no entity or type: {advice}").into()
}

fn find(root: &Root<'_>, name: &str) -> Result<Declaration, Failure> {
    let library = root.library();
    let qualified =
        name.split_once('.').and_then(|(schema, name)| root.find_qualified(schema, name));
    match qualified.or_else(|| root.find(name)) {
        Some(found @ (Declaration::Entity(_) | Declaration::Type(_))) => Ok(found),
        Some(other) => {
            let kind = library.kind_name(other);
            Err(format!("`{name}` is a {kind}: EXPRESS-G shows only entities and types").into())
        }
        None => {
            let all =
                root.entities().map(|id| root.name(id)).chain(root.types().map(|id| root.name(id)));
            let hint = closest(name, all.map(|name| name.as_str()))
                .map_or(String::new(), |similar| format!("; did you mean `{similar}`?"));
            Err(format!("`{}` has no entity or type `{name}`{hint}", library[root.schema()].name)
                .into())
        }
    }
}
