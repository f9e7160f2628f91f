//! Finds declarations by name, and gives each one a Part 21 keyword of its own.
//!
//! Where two schemas declare one name, the declaration that the root can name keeps it, or else
//! the first. The other is `SCHEMA__NAME`, so that a file still reads back as it was written. A long
//! form calls that declaration `SCHEMA_dot_NAME`, and reads the short form's keyword too.

use express_host::order;
use rustc_hash::FxHashMap;

/// The entities or the defined types of a dictionary, by keyword.
#[derive(Debug)]
pub struct Names {
    keywords: Vec<Box<str>>,
    by_keyword: FxHashMap<Box<[u8]>, u32>,
}

/// A declaration's name, its schema's, and whether it is interfaced only implicitly.
pub(super) type Declared<'a> = (&'a str, &'a str, bool);

impl Names {
    pub(super) fn new(declared: &[Declared<'_>]) -> Names {
        let mut keywords = vec![Box::<str>::default(); declared.len()];
        let mut by_keyword = FxHashMap::<Box<[u8]>, u32>::default();
        by_keyword.reserve(declared.len());
        let mut order: Vec<usize> = (0..declared.len()).collect();
        order::sort_by_key(&mut order, |&index| declared[index].2);
        for index in order {
            let (name, schema, _) = declared[index];
            let mut keyword = name.to_ascii_uppercase();
            while by_keyword.contains_key(keyword.as_bytes()) {
                keyword = format!("{}__{keyword}", schema.to_ascii_uppercase());
            }
            by_keyword.insert(keyword.as_bytes().into(), index as u32);
            keywords[index] = keyword.into();
        }
        for (index, keyword) in (0..).zip(&keywords) {
            if let Some((schema, name)) = keyword.split_once("_DOT_") {
                by_keyword.entry(format!("{schema}__{name}").into_bytes().into()).or_insert(index);
            }
        }
        Names { keywords, by_keyword }
    }

    #[inline]
    pub(super) fn keyword(&self, index: usize) -> &str {
        &self.keywords[index]
    }

    /// Looks up a keyword that is in upper case already.
    #[inline]
    pub fn exact(&self, keyword: &[u8]) -> Option<u32> {
        self.by_keyword.get(keyword).copied()
    }

    /// Looks up `name` or `schema.name` in any case.
    pub(super) fn find<'a>(&self, name: &str, schema_of: impl Fn(u32) -> &'a str) -> Option<u32> {
        let upper = name.to_ascii_uppercase();
        let Some((schema, name)) = upper.split_once('.') else {
            return self.exact(upper.as_bytes());
        };
        let plain = self.exact(name.as_bytes());
        (plain.filter(|&index| schema_of(index).eq_ignore_ascii_case(schema)))
            .or_else(|| self.exact(format!("{schema}__{name}").as_bytes()))
    }
}
