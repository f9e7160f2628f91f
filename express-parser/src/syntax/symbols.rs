//! Interned names. Two spellings that differ only in case are one symbol.
//!
//! Files are lexed in parallel, so a symbol's number depends on timing: never order by it.

use std::sync::{PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::token::{KEYWORDS, Kind};
use crate::vocabulary::BuiltIn;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

/// Words that are keywords only where the grammar leaves no doubt, in the order of their symbols.
pub(crate) const SOFT_WORDS: [&str; 10] = [
    "BASED_ON",
    "END_SUBTYPE_CONSTRAINT",
    "EXTENSIBLE",
    "GENERIC_ENTITY",
    "RENAMED",
    "SUBTYPE_CONSTRAINT",
    "TOTAL_OVER",
    "WITH",
    "INSERT",
    "REMOVE",
];

impl Symbol {
    /// The symbol of a token that is no word.
    pub(crate) const NONE: Self = Self(u32::MAX);
    pub(crate) const BASED_ON: Self = Self::soft(0);
    pub(crate) const END_SUBTYPE_CONSTRAINT: Self = Self::soft(1);
    pub(crate) const EXTENSIBLE: Self = Self::soft(2);
    pub(crate) const GENERIC_ENTITY: Self = Self::soft(3);
    pub(crate) const RENAMED: Self = Self::soft(4);
    pub(crate) const SUBTYPE_CONSTRAINT: Self = Self::soft(5);
    pub(crate) const TOTAL_OVER: Self = Self::soft(6);
    pub(crate) const WITH: Self = Self::soft(7);
    pub(crate) const INSERT: Self = Self::soft(8);
    pub(crate) const REMOVE: Self = Self::soft(9);

    const fn soft(nth: usize) -> Self {
        Self((KEYWORDS.len() + nth) as u32)
    }

    pub(crate) fn token_kind(self) -> Kind {
        KEYWORDS.get(self.0 as usize).map_or(Kind::Name, |keyword| keyword.0)
    }

    pub(crate) fn built_in(self) -> Option<BuiltIn> {
        BuiltIn::ALL.get((self.0 as usize).checked_sub(KEYWORDS.len() + SOFT_WORDS.len())?).copied()
    }

    /// Whether both editions reserve the word for a built-in function or procedure.
    pub(crate) fn is_reserved(self) -> bool {
        self.built_in().is_some() || self == Self::INSERT || self == Self::REMOVE
    }
}

/// The symbols of all files that are resolved together.
#[derive(Debug)]
pub(crate) struct Symbols(RwLock<FxHashMap<Box<[u8]>, Symbol>>);

impl Default for Symbols {
    fn default() -> Self {
        let words = KEYWORDS.iter().map(|keyword| keyword.1).chain(SOFT_WORDS);
        let words = words.chain(BuiltIn::ALL.iter().map(|function| function.name()));
        Self(RwLock::new(
            words.zip(0..).map(|(word, nth)| (word.as_bytes().into(), Symbol(nth))).collect(),
        ))
    }
}

impl Symbols {
    pub(crate) fn intern(&self, name: &str) -> Symbol {
        // Most words of a library are known, and for those threads need not wait for each other.
        let known = self.get(name);
        if known != Symbol::NONE {
            return known;
        }
        let key = name.as_bytes().to_ascii_uppercase().into_boxed_slice();
        let mut table = self.0.write().unwrap_or_else(PoisonError::into_inner);
        let next = Symbol(table.len() as u32);
        *table.entry(key).or_insert(next)
    }

    /// The symbol of `name`, or [`Symbol::NONE`], which names nothing, if no file holds the word.
    pub(crate) fn get(&self, name: &str) -> Symbol {
        /// A name up to this long is put in upper case without an allocation.
        const SHORT: usize = 96;
        let (mut short, mut long) = ([0; SHORT], Vec::new());
        let key = short.get_mut(..name.len()).unwrap_or_else(|| {
            long.resize(name.len(), 0);
            &mut long
        });
        key.copy_from_slice(name.as_bytes());
        key.make_ascii_uppercase();
        self.0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&*key)
            .copied()
            .unwrap_or(Symbol::NONE)
    }
}
