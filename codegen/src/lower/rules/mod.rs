//! Lowers expressions and algorithms to the code of the rule engine.
//!
//! Each rule, derivation, bound, constant and algorithm becomes one unit. An algorithm is lowered
//! only if something calls it. Text with a fault becomes an instruction that stops with its cause.

mod builder;
mod conversions;
mod expressions;
mod places;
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
    spellings: code::Spellings,
    units: Vec<Unit>,
    codes: FxHashMap<Declaration, Code>,
    /// The algorithms and constants that have a code and no unit yet.
    pending: Vec<(Declaration, Code)>,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(root: &'a Root<'a>, ids: &'a Ids) -> Self {
        let (spellings, units, codes, pending) = Default::default();
        let rules = Self { root, library: root.library(), ids, spellings, units, codes, pending };
        Self { spellings: rules.spell_all(), ..rules }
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

    fn code_of(&mut self, declaration: Declaration) -> Code {
        if let Some(&known) = self.codes.get(&declaration) {
            return known;
        }
        let code = self.add(Unit::default());
        self.codes.insert(declaration, code);
        self.pending.push((declaration, code));
        code
    }

    fn add(&mut self, unit: Unit) -> Code {
        self.units.push(unit);
        Code(self.units.len() as u32 - 1)
    }

    /// The rules section of the dictionary.
    pub(crate) fn finish(mut self) -> String {
        let library = self.library;
        while let Some((declaration, code)) = self.pending.pop() {
            let mut builder = Builder::new(&mut self, declaration);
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
        code::Rules { names: self.spellings, units: self.units }.encode()
    }
}
