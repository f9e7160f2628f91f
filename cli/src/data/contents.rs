//! Finds the data files that a path stands for, in archives and in archives within those.

use std::io::{self, Read};
use std::path::Path;

use express_host::codes::data::{ARCHIVE, LIMIT, NOT_READ};
use express_host::wording::counted;
use express_project::FileName;
use express_runtime::{Finding, Severity};

use super::archive::{Limits, PART21_ENDINGS, Packing, ending_of, refusal, zip};
use super::input::Input;
use super::origin::{Origin, Pass};
use crate::schema_args::EncodingArgs;

/// How many archives may lie one within another, the file on disk included.
const MOST_DEPTH: usize = 4;

/// So much of a member is looked at for `ISO-10303-21`, which may follow a licence in a comment.
const SNIFFED: u64 = 64 << 10;

/// How many of the members that are not read a finding names.
const LISTED: usize = 10;

/// What is in one file on disk.
#[derive(Default)]
pub struct Contents {
    /// At least one.
    pub inputs: Vec<Input>,
    /// The members that are no data files, each with its name within the archive.
    unread: Vec<String>,
}

impl Contents {
    pub fn of(name: FileName, path: &Path, limits: Limits, text: EncodingArgs) -> io::Result<Self> {
        let origin = Origin::new(path)?;
        let file =
            Input { name, origin, packing: Packing::Plain, limits, text, has_company: false };
        let mut search =
            Search { outermost: file.origin.clone(), unpacked: 0, found: Self::default() };
        search.visit(file, 0)?;
        let Contents { inputs, unread } = &search.found;
        if inputs.is_empty() {
            let first = unread.first().map(|first| format!("; its first file is `{first}`"));
            let message = format!("the archive holds no Part 21 file{}", first.unwrap_or_default());
            return Err(refusal(ARCHIVE, message));
        }
        Ok(search.found)
    }

    /// The warning on the members that are not read, if there are any.
    pub fn not_read(&self) -> Option<Finding> {
        if self.unread.is_empty() {
            return None;
        }
        let mut names = self.unread[..self.unread.len().min(LISTED)].join("`, `") + "`";
        if self.unread.len() > LISTED {
            names += &format!(" and {} more", self.unread.len() - LISTED);
        }
        let count = counted(self.unread.len(), "file");
        let message = format!("the archive has {count} that cannot be read as Part 21: `{names}");
        Some(Finding::new(Severity::Warning, NOT_READ, message))
    }
}

enum Kind {
    Zip,
    Gzip,
    Other,
}

fn kind_of(input: &Input) -> io::Result<Kind> {
    let mut magic = Vec::new();
    input.open(Pass::Early)?.take(4).read_to_end(&mut magic)?;
    Ok(match magic[..] {
        // A file, an empty archive, and the two marks of a split archive that has only one part.
        [b'P', b'K', 3, 4] | [b'P', b'K', 5, 6] | [b'P', b'K', 7, 8] | [b'P', b'K', b'0', b'0'] => {
            Kind::Zip
        }
        [0x1F, 0x8B, ..] => Kind::Gzip,
        _ => Kind::Other,
    })
}

struct Search {
    outermost: Origin,
    /// What all that was found so far unpacks to. The limits hold for this against the file on disk,
    /// or else each level of nesting would multiply them.
    unpacked: u64,
    found: Contents,
}

impl Search {
    /// `depth` is the number of archives around `input`.
    fn visit(&mut self, input: Input, depth: usize) -> io::Result<()> {
        let kind = match kind_of(&input) {
            // Reading it will say what is wrong, and the other members still get their verdicts.
            Err(_) if depth > 0 => Kind::Other,
            kind => kind?,
        };
        if let Kind::Other = kind {
            return self.take(input);
        }
        if depth == MOST_DEPTH {
            let message = format!(
                "`{}` is an archive within {MOST_DEPTH} others, which is too deep: unpack those first",
                input.name
            );
            return Err(refusal(LIMIT, message));
        }
        let archive = self.opened(input)?;
        match kind {
            Kind::Zip => self.visit_members(&archive, depth),
            _ => self.visit_gzip(archive, depth),
        }
    }

    /// The same archive as a plain source of bytes. One within another is held in memory, packed.
    fn opened(&mut self, archive: Input) -> io::Result<Input> {
        if let Packing::Plain = archive.packing {
            return Ok(archive);
        }
        self.count(&archive)?;
        let origin = Origin::stream(archive.open(Pass::Early)?);
        Ok(Input { origin, packing: Packing::Plain, has_company: true, ..archive })
    }

    fn visit_gzip(&mut self, archive: Input, depth: usize) -> io::Result<()> {
        let name = FileName { is_packed: true, ..archive.name };
        self.visit(Input { name, packing: Packing::Gzip, ..archive }, depth + 1)
    }

    fn visit_members(&mut self, archive: &Input, depth: usize) -> io::Result<()> {
        let members = zip::members(&archive.origin)?;
        let has_company = archive.has_company || members.len() > 1;
        for member in members {
            let name = archive.name.member(&member.name);
            let packing = Packing::Zip(member);
            self.visit(Input { name, packing, has_company, ..archive.clone() }, depth + 1)?;
        }
        Ok(())
    }

    /// Takes what is no archive. A file that the user has named is data, whatever it looks like.
    fn take(&mut self, input: Input) -> io::Result<()> {
        if let Some(member) = input.name.members.last()
            && !PART21_ENDINGS.contains(&ending_of(Path::new(member)).as_str())
            && !input.start(SNIFFED).is_ok_and(|start| looks_like_data(&start))
        {
            self.found.unread.push(input.name.members.join("/"));
            return Ok(());
        }
        // A gzip file on its own is held to the limits as it is read, so that a pipe can stream.
        if input.has_company || !input.name.members.is_empty() {
            self.count(&input)?;
        }
        self.found.inputs.push(input);
        Ok(())
    }

    /// Holds the size of one more packed file against the limits.
    fn count(&mut self, input: &Input) -> io::Result<()> {
        let packed = self.outermost.length()?;
        if let Packing::Zip(member) = &input.packing {
            // Unpacking fails if there is more than this.
            self.unpacked = self.unpacked.saturating_add(member.size);
            return input.limits.admit(packed, self.unpacked);
        }
        // gzip states no size that can be trusted. If it is damaged, reading it will say so.
        let mut content = input.open(Pass::Early)?;
        let mut buffer = vec![0; 1 << 16];
        while let Ok(count @ 1..) = content.read(&mut buffer) {
            self.unpacked += count as u64;
            input.limits.admit(packed, self.unpacked)?;
        }
        Ok(())
    }
}

fn looks_like_data(mut start: &str) -> bool {
    while let Some((_, rest)) = start.strip_prefix("/*").and_then(|inside| inside.split_once("*/"))
    {
        start = rest.trim_start();
    }
    let starts_with =
        |mark: &str| start.get(..mark.len()).is_some_and(|it| it.eq_ignore_ascii_case(mark));
    let is_own_json = start.starts_with(r#"{"version":"#) && start.contains(r#""schema":"#);
    starts_with("ISO-10303-21") || starts_with("HEADER;") || is_own_json
}
