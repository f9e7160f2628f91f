//! Lowers expressions and algorithms to the code of the rule engine.
//!
//! Each rule, derivation, bound, constant and algorithm becomes one unit. An algorithm is lowered
//! only if something calls it. Text with a fault becomes an instruction that stops with its cause.

mod builder;
mod conversions;
mod expressions;
#[cfg(feature = "parts")]
pub(crate) mod parts;
mod places;
mod queries;
mod reach;
mod statements;
mod strings;
mod terms;
mod trees;
mod unions;
mod visited;

use builder::Builder;
use express_dictionary::code::{self, Unit};
use express_dictionary::defs::Code;
use express_parser::model::{AlgorithmId, ConstantId, Declaration, Expr, Type};
use express_parser::{Library, Root};
use rustc_hash::FxHashMap;

use super::Ids;

pub(crate) struct Rules<'a> {
    root: &'a Root<'a>,
    library: &'a Library,
    ids: &'a Ids,
    links: Links,
    units: Vec<Unit>,
    /// Whether the dictionary is still being made, and so can take more units.
    is_open: bool,
    /// The algorithms and constants that have a code and no unit yet.
    pending: Vec<(Declaration, Code)>,
}

/// How code names other code, and the types that its strings spell.
#[derive(Default)]
struct Links {
    spellings: code::Spellings,
    codes: FxHashMap<Declaration, Code>,
    /// The queries that have one value for the whole model, and so a unit of their own.
    invariants: FxHashMap<Invariant, Code>,
}

#[derive(PartialEq, Eq, Hash)]
struct Invariant {
    owner: Declaration,
    /// Where the query starts in its file.
    start: u32,
    /// Whether its size may stand for it.
    counts: bool,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(root: &'a Root<'a>, ids: &'a Ids) -> Self {
        let mut rules = Self::with_links(root, ids, Links::default());
        rules.links.spellings = rules.spell_all();
        Self { is_open: true, ..rules }
    }

    fn with_links(root: &'a Root<'a>, ids: &'a Ids, links: Links) -> Self {
        let library = root.library();
        Self { root, library, ids, links, units: Vec::new(), is_open: false, pending: Vec::new() }
    }

    /// Lowers a `WHERE` rule of an entity, a type or a global rule. `text` is what findings show.
    pub(crate) fn condition(
        &mut self,
        condition: &'a Expr,
        owner: Declaration,
        text: &str,
    ) -> Code {
        let mut builder = Builder::new(self, owner);
        builder.rule_text = Some(text);
        builder.expression(condition);
        let unit = builder.into_expression("", false);
        self.add(unit)
    }

    /// Lowers the derivation of an attribute of `owner`.
    pub(crate) fn derivation(
        &mut self,
        value: &'a Expr,
        ty: &'a Type,
        name: &str,
        owner: Declaration,
    ) -> Code {
        let mut builder = Builder::new(self, owner);
        builder.expression(value);
        builder.conform(ty);
        let unit = builder.into_expression(name, true);
        self.add(unit)
    }

    /// Lowers a bound or a width in a type that `owner` declares.
    pub(crate) fn bound(&mut self, value: &'a Expr, owner: Declaration) -> Code {
        let mut builder = Builder::new(self, owner);
        builder.expression(value);
        let unit = builder.into_expression("", true);
        self.add(unit)
    }

    /// The code of an algorithm. That of a global rule runs its statements and gives its variables.
    pub(crate) fn algorithm(&mut self, id: AlgorithmId) -> Code {
        self.code_of(id.into())
    }

    pub(crate) fn constant(&mut self, id: ConstantId) -> Code {
        self.code_of(id.into())
    }

    /// Only reserves a number, and `finish` writes the unit. So a function can call itself, and a long
    /// chain of calls needs no deep recursion here.
    fn code_of(&mut self, declaration: Declaration) -> Code {
        if let Some(&known) = self.links.codes.get(&declaration) {
            return known;
        }
        let code = self.add(Unit::default());
        self.links.codes.insert(declaration, code);
        self.pending.push((declaration, code));
        code
    }

    fn add(&mut self, unit: Unit) -> Code {
        self.units.push(unit);
        Code(self.units.len() as u32 - 1)
    }

    /// The rules section of the dictionary.
    pub(crate) fn finish(&mut self) -> String {
        let library = self.library;
        while let Some((declaration, code)) = self.pending.pop() {
            let mut builder = Builder::new(self, declaration);
            self.units[code.0 as usize] = match declaration {
                Declaration::Algorithm(id) => builder.into_algorithm(&library[id]),
                Declaration::Constant(id) => {
                    builder.expression(&library[id].value);
                    builder.conform(&library[id].ty);
                    builder.into_expression(&library[id].name, true)
                }
                _ => continue,
            };
        }
        let units = std::mem::take(&mut self.units);
        code::Rules { names: self.links.spellings.clone(), units }.encode()
    }
}
