//! The rules section of a dictionary, whose units are each decoded when they first run.
//!
//! It is a line with the version, a line of [`Spellings`], and a line for each unit.

use std::ops::Range;
use std::sync::OnceLock;

use super::image::{Field, read};
use super::{Rules, Spellings, Unit};
use crate::defs::{Code, Definitions};

/// The version that this release writes. It reads this one and all before.
///
/// Version 2 has the instructions from `Pass` on, the renames, and the widths of types. Version 3
/// has `Reach`.
const VERSION: u32 = 3;

const DAMAGED: &str = "its declaration has an error, or its code is damaged";

impl Rules {
    /// The text for [`Definitions::rules`].
    pub fn encode(&self) -> String {
        let mut out = format!("{VERSION}\n");
        self.names.put(&mut out);
        for unit in &self.units {
            out.push('\n');
            unit.put(&mut out);
        }
        out + "\n"
    }

    /// Reads all the code of a dictionary at once, unless any of it is missing or damaged.
    pub fn decode(defs: &Definitions) -> Option<Rules> {
        let program = Program::read(defs).ok()?;
        let units =
            (0..program.units.len() as u32).map(|at| program.unit(defs, Code(at)).ok().cloned());
        Some(Rules { names: program.spellings.clone(), units: units.collect::<Option<_>>()? })
    }
}

/// The code of one dictionary.
#[derive(Default)]
pub struct Program {
    /// Why no unit can be read, if so. Nothing then runs that could ask for the spellings.
    refusal: Option<&'static str>,
    spellings: Spellings,
    units: Vec<(Range<usize>, Decoded)>,
}

/// `None` once a unit has proved damaged.
type Decoded = OnceLock<Option<Box<Unit>>>;

impl Program {
    pub(crate) fn new(defs: &Definitions) -> Program {
        Program::read(defs)
            .unwrap_or_else(|why| Program { refusal: Some(why), ..Program::default() })
    }

    fn read(defs: &Definitions) -> Result<Program, &'static str> {
        let mut start = 0;
        let ends = defs.rules.match_indices('\n').map(|(end, _)| end);
        let mut lines = ends.map(|end| std::mem::replace(&mut start, end + 1)..end);
        match lines.next().and_then(|line| defs.rules[line].trim().parse().ok()) {
            Some(1..=VERSION) => {}
            Some(_) => return Err("its code is of a later version: update express-runtime"),
            None => return Err("the dictionary has no code for it"),
        }
        let spellings = lines.next().and_then(|line| read(defs, &line)).ok_or(DAMAGED)?;
        let units = lines.map(|line| (line, OnceLock::new())).collect();
        Ok(Program { refusal: None, spellings, units })
    }

    /// A unit, or why it cannot run. `defs` are those that this program is part of.
    #[inline]
    pub fn unit(&self, defs: &Definitions, code: Code) -> Result<&Unit, &'static str> {
        let entry = self.units.get(code.0 as usize);
        let unit = entry.and_then(|(line, unit)| unit.get_or_init(|| read(defs, line)).as_deref());
        unit.ok_or_else(|| self.refusal.unwrap_or(DAMAGED))
    }

    pub fn spellings(&self) -> &Spellings {
        &self.spellings
    }
}
