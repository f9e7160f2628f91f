//! The rules that a declaration states, inherits or comes under.

use std::borrow::Cow;

use express_parser::model::{AlgorithmId, Declaration, Name, Target};
use express_parser::{Library, Span};

use super::Page;
use super::prose::Prose;
use crate::addresses::anchor;

struct Rule<'a> {
    keyword: &'static str,
    /// Its label, or without one its position, as findings give it.
    label: String,
    /// `None` for an informal proposition, which has only its remark.
    span: Option<Span>,
    doc: Option<Cow<'a, str>>,
}

impl Rule<'_> {
    fn anchor(&self) -> String {
        anchor(&self.keyword.to_ascii_lowercase(), &self.label)
    }
}

fn rules<'a>(library: &'a Library, owner: Declaration) -> Vec<Rule<'a>> {
    let (unique, wheres) = match owner {
        Declaration::Entity(id) => (&library[id].unique_rules[..], &library[id].where_rules[..]),
        Declaration::Type(id) => (&[][..], &library[id].where_rules[..]),
        Declaration::Algorithm(id) => (&[][..], &library[id].where_rules[..]),
        _ => (&[][..], &[][..]),
    };
    let rule = |keyword, position: usize, label: &Option<Name>, span, doc: Option<&'a str>| {
        let label = label.as_ref().map_or_else(|| position.to_string(), Name::to_string);
        Rule { keyword, label, span: Some(span), doc: doc.map(Cow::Borrowed) }
    };
    let unique = (1..)
        .zip(unique)
        .map(|(nth, it)| rule("UNIQUE", nth, &it.label, it.span, it.doc.as_deref()));
    let wheres = (1..)
        .zip(wheres)
        .map(|(nth, it)| rule("WHERE", nth, &it.label, it.span, it.doc.as_deref()));
    let informal = Prose::of(library[owner].doc.as_deref()).propositions.into_iter();
    let informal = informal.map(|proposition| Rule {
        keyword: "informal",
        label: proposition.name.to_owned(),
        span: None,
        doc: Some(Cow::Owned(proposition.text)),
    });
    unique.chain(wheres).chain(informal).collect()
}

impl Page<'_> {
    /// Its own rules in full, and as links those of the declarations `above` it.
    pub(super) fn constraints(
        &mut self,
        owner: Declaration,
        above: &[Declaration],
        global: &[AlgorithmId],
    ) {
        let library = self.library;
        let own = rules(library, owner);
        let inherited = above.iter().map(|&other| (other, rules(library, other)));
        let inherited: Vec<_> = inherited.filter(|pair| !pair.1.is_empty()).collect();
        if own.is_empty() && inherited.is_empty() && global.is_empty() {
            return;
        }
        self.section("Constraints");
        for rule in &own {
            self.html.markup("<div class=\"rule\">");
            self.anchor(rule.anchor());
            if let Some(span) = rule.span {
                self.html.markup("<pre><span class=\"k\">").markup(rule.keyword).markup("</span> ");
                self.excerpt(self.site.place(owner, span));
                self.html.markup("</pre>\n");
            } else {
                self.html.markup("<h3>Informal proposition ").text(&rule.label).markup("</h3>\n");
            }
            self.remarks(rule.doc.as_deref());
            self.html.markup("</div>\n");
        }
        for (other, rules) in inherited {
            self.html.markup("<p><span class=\"note\">From</span> ");
            self.name(other);
            let page = self.address(Target::Declaration(other));
            for (nth, rule) in rules.iter().enumerate() {
                let address = page.as_ref().map(|page| format!("{page}#{}", rule.anchor()));
                self.html
                    .markup(if nth == 0 { ": " } else { ", " })
                    .link(address.as_deref(), &rule.label);
            }
            self.html.markup("</p>\n");
        }
        if !global.is_empty() {
            self.html.markup("<p><span class=\"note\">Global rules:</span> ");
            self.names(global.iter().copied()).markup("</p>\n");
        }
    }
}
