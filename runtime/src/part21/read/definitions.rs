//! Scans the entries of the ANCHOR and REFERENCE sections, whose text is kept as written.

use super::scanner::Scanner;
use crate::model::envelope::Definition;

impl Scanner<'_> {
    /// `<name> = item {tag: item} …;`
    pub(super) fn anchor(&mut self, line: u32) -> Option<Definition> {
        const EXPECTED: &str = "an anchor such as `<name>=#1;`";
        if self.token() != b'<' {
            return self.fail(EXPECTED);
        }
        let name = self.written_value()?;
        if name[1..name.len() - 1].bytes().all(|byte| byte.is_ascii_digit()) {
            self.at -= name.len();
            return self.fail("an anchor's name that is not only digits");
        }
        self.expect(b'=', "`=`")?;
        self.token();
        let (start, mut mentions) = (self.at, Vec::new());
        self.anchor_item(0, &mut mentions)?;
        while self.token() == b'{' {
            self.at += 1;
            self.tag_name()?;
            self.expect(b':', "`:`")?;
            self.anchor_item(0, &mut mentions)?;
            self.expect(b'}', "`}`")?;
        }
        let value = self.text[start..self.at].trim_end().into();
        self.expect(b';', "`;`")?;
        Some(Definition { name, value, mentions, line })
    }

    /// `#12 = <uri>;` or `@12 = <uri>;`
    pub(super) fn outside_reference(&mut self, line: u32) -> Option<Definition> {
        if !matches!(self.token(), b'#' | b'@') {
            return self.fail("a reference such as `#1=<file.stp#name>;`");
        }
        let start = self.at;
        self.instance_name()?;
        let name = self.text[start..self.at].into();
        self.expect(b'=', "`=`")?;
        if self.token() != b'<' {
            return self.fail("a URI between `<` and `>`");
        }
        let value = self.written_value()?;
        self.expect(b';', "`;`")?;
        Some(Definition { name, value, mentions: Vec::new(), line })
    }

    /// A parameter without a type's keyword and other than `*`, or a URI, or a list of such.
    fn anchor_item(&mut self, depth: u32, mentions: &mut Vec<String>) -> Option<()> {
        self.within_limit(depth)?;
        match self.token() {
            b'(' => self.anchor_items(depth + 1, mentions),
            b'#' | b'@' => self.written_value().map(|name| mentions.push(name)),
            b'$' | b'\'' | b'"' | b'.' | b'<' | b'+' | b'-' | b'0'..=b'9' => self.single(),
            _ => self.fail("an anchor's value, which has no keyword and is not `*`"),
        }
    }

    fn anchor_items(&mut self, depth: u32, mentions: &mut Vec<String>) -> Option<()> {
        self.at += 1;
        if self.token() != b')' {
            self.anchor_item(depth, mentions)?;
            while self.token() == b',' {
                self.at += 1;
                self.anchor_item(depth, mentions)?;
            }
        }
        self.expect(b')', "`,` or `)`")
    }

    /// Unlike a keyword, it may be in any case.
    fn tag_name(&mut self) -> Option<()> {
        if !matches!(self.token(), b'A'..=b'Z' | b'a'..=b'z' | b'_') {
            return self.fail("the name of a tag");
        }
        while self.peek().is_ascii_alphanumeric() || self.peek() == b'_' {
            self.at += 1;
        }
        Some(())
    }

    fn written_value(&mut self) -> Option<String> {
        let start = self.at;
        self.single()?;
        Some(self.text[start..self.at].into())
    }
}
