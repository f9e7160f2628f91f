//! Findings as text for people, on standard error.

use std::collections::{HashMap, HashSet};
use std::fmt::Write as _;
use std::io::{self, Write as _};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use express_host::codes::{data as code, rule};
use express_host::wording::shortened;
use express_runtime::{Instance, Severity};

use super::coverage::Coverage;
use super::entry::{Entry, record_text};
use crate::status::Failure;

/// How many findings go to standard error in one write.
const AT_ONCE: usize = 64;
/// How many of a group's other findings are named.
const NAMED_REPEATS: usize = 8;
/// The most characters of a record and of a remark, and lines of a rule, that a finding shows.
const RECORD_CHARACTERS: usize = 160;
const REMARK_CHARACTERS: usize = 400;
const RULE_LINES: usize = 24;

#[derive(Default)]
pub(super) struct Text {
    /// Whether repeats of one rule in a data file are each shown in full.
    pub(super) is_ungrouped: bool,
    /// The messages of the notes `not-checked` so far. Many files may have the same.
    omissions: HashSet<String>,
    /// The code to offer an explanation of: the first of the highest severity.
    gravest: Option<(Severity, &'static str)>,
}

impl Text {
    /// Shows findings on source text, or those on one data file with a table of their numbers.
    pub(super) fn show(&mut self, mut entries: Vec<Entry<'_>>) -> Result<(), Failure> {
        entries
            .retain(|it| it.code != rule::NOT_CHECKED || self.omissions.insert(it.message.clone()));
        for entry in &entries {
            if self.gravest.is_none_or(|(gravest, _)| entry.severity > gravest) {
                self.gravest = Some((entry.severity, entry.code));
            }
        }
        if entries.iter().any(|entry| entry.diagnostic.is_some()) {
            return show_excerpts(entries);
        }
        let groups = grouped(&entries);
        let shown = match self.is_ungrouped {
            true => &entries.iter().map(|entry| vec![entry]).collect(),
            false => &groups,
        };
        for some in shown.chunks(AT_ONCE) {
            say(&some.iter().map(|group| render(group)).collect::<String>())?;
        }
        match &entries[..] {
            [first, _, ..] => say(&table(&first.place.file.to_string(), &groups)),
            _ => Ok(()),
        }
    }

    /// With `lists_files`, each file's result comes before the summary.
    pub(super) fn conclude(
        &self,
        coverage: &Coverage,
        summary: &str,
        lists_files: bool,
    ) -> Result<(), Failure> {
        let mut text = String::new();
        if let Some((_, code)) = self.gravest {
            text += &format!("for more about a code, run `expressc explain {code}`\n");
        }
        if lists_files {
            for result in &coverage.files {
                text += &format!("{}: {}\n", printable(&result.file.to_string()), result.text());
            }
        }
        say(&format!("{text}{summary}\n"))
    }
}

/// Writes to standard error.
pub fn say(text: &str) -> Result<(), Failure> {
    Ok(anstream::stderr()
        .write_all(text.as_bytes())
        .map_err(|error| format!("cannot write to standard error: {error}"))?)
}

fn show_excerpts(mut entries: Vec<Entry<'_>>) -> Result<(), Failure> {
    let colour = AutoStream::choice(&io::stderr()) != ColorChoice::Never;
    for some in entries.chunks_mut(AT_ONCE) {
        let mut text = String::new();
        for Entry { severity, diagnostic, .. } in some {
            if let Some(diagnostic) = diagnostic {
                diagnostic.severity = *severity;
                text += &format!("{}\n\n", diagnostic.render(colour));
            }
        }
        say(&text)?;
    }
    Ok(())
}

/// The repeats of each rule together, in order of first occurrence.
fn grouped<'a, 'm>(entries: &'a [Entry<'m>]) -> Vec<Vec<&'a Entry<'m>>> {
    let (mut groups, mut positions) = (Vec::new(), HashMap::new());
    for entry in entries {
        let subject = match entry.code {
            code::DUPLICATE_NAME => "",
            _ => entry.constraint.as_deref().unwrap_or(&entry.message),
        };
        let key = (entry.severity, entry.code, subject, entry.erratum.is_some());
        let at = *positions.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(at + 1), Vec::new);
        groups[at].push(entry);
    }
    groups
}

/// A finding's first line.
fn headline(entry: &Entry<'_>) -> String {
    let (level, bold, message) =
        (style(entry.severity), Style::new().bold(), printable(&entry.heading()));
    format!("{level}{}[{}]{level:#}{bold}: {message}{bold:#}\n", entry.severity, entry.code)
}

/// The first finding of a group in full, then where the others are.
fn render(group: &[&Entry<'_>]) -> String {
    let [first, repeats @ ..] = group else { return String::new() };
    let (bold, margin) = (Style::new().bold(), AnsiColor::BrightBlue.on_default().bold());
    let mut text = headline(first);
    // Its message names the file.
    if first.code == code::SCHEMA_FAULTS {
        return text;
    }
    let culprit = first.at_fault.first().copied();
    let line = first.place.line.or(culprit.and_then(Instance::line));
    let position: String =
        [line, first.place.column].into_iter().flatten().map(|n| format!(":{n}")).collect();
    let file = printable(&first.place.file.to_string());
    let _ = writeln!(text, "  {margin}-->{margin:#} {file}{position}");
    let mut line = |title: &str, content: &str| {
        let indent = format!("\n{}", " ".repeat("   = : ".len() + title.len()));
        let content = content.lines().map(printable).collect::<Vec<_>>().join(&indent);
        let _ = writeln!(text, "   {margin}={margin:#} {bold}{title}{bold:#}: {content}");
    };
    if culprit.is_some() {
        let named = first
            .at_fault
            .iter()
            .take(NAMED_REPEATS)
            .filter_map(|it| whereabouts(Some(it.name()), it.line()));
        let more = first.at_fault.len().checked_sub(NAMED_REPEATS).filter(|&more| more > 0);
        let named: Vec<_> = named.chain(more.map(|more| format!("… {more} more"))).collect();
        line("at fault", &named.join(", "));
    }
    if let Some(instance) = first.record.or(culprit) {
        let text = record_text(instance).replace(['\r', '\n'], "");
        line("in", &shortened(&text, RECORD_CHARACTERS));
    }
    for cause in &first.causes {
        line("cause", &cause.text);
    }
    if let Some(rule) = first.laid_out_rule() {
        line("rule", &abridged(rule));
    }
    // An attribute's declaration is all there in the line above.
    if let Some(stated) = &first.statement
        && rule::NAMES.contains(&first.code)
    {
        line("from", &format!("{}:{}", stated.place.file, stated.place.start().line));
        if let Some(remark) = &stated.remark {
            line("remark", &shortened(remark, REMARK_CHARACTERS));
        }
    }
    for note in &first.notes {
        line("note", note);
    }
    if let Some(help) = &first.help {
        line("help", help);
    }
    if let Some(erratum) = first.erratum {
        line("erratum", &erratum.text());
    }
    if !repeats.is_empty() {
        let named: Vec<_> = repeats
            .iter()
            .take(NAMED_REPEATS)
            .filter_map(|each| whereabouts(each.instance, each.place.line))
            .collect();
        let rest = if repeats.len() > named.len() { ", … (--all shows each)" } else { "" };
        line(&format!("{} more", repeats.len()), &format!("{}{rest}", named.join(", ")));
    }
    text + "\n"
}

/// How often each rule of a file was broken.
fn table(file: &str, groups: &[Vec<&Entry<'_>>]) -> String {
    let mut rows: Vec<(usize, &Entry<'_>)> = Vec::new();
    let mut positions = HashMap::new();
    for group in groups {
        let first = group[0];
        let at =
            *positions.entry((first.severity, first.code, &first.constraint)).or_insert(rows.len());
        rows.resize(rows.len().max(at + 1), (0, first));
        rows[at].0 += group.len();
    }
    rows.sort_by_key(|&(count, first)| std::cmp::Reverse((first.severity, count)));
    let rows = rows.into_iter().map(|(count, first)| {
        let (level, constraint) =
            (style(first.severity), first.constraint.as_deref().unwrap_or_default());
        let row =
            format!("{count:>8}  {level}{}[{}]{level:#}  {constraint}", first.severity, first.code);
        format!("{}\n", row.trim_end())
    });
    format!("{}:\n{}\n", printable(file), rows.collect::<String>())
}

fn abridged(rule: &str) -> String {
    let more = rule.lines().nth(RULE_LINES).map(|_| "…");
    rule.lines().take(RULE_LINES).chain(more).collect::<Vec<_>>().join("\n")
}

fn whereabouts(instance: Option<u64>, line: Option<u32>) -> Option<String> {
    match (instance, line) {
        (Some(name), Some(line)) => Some(format!("#{name} (line {line})")),
        (Some(name), None) => Some(format!("#{name}")),
        (None, line) => line.map(|line| format!("line {line}")),
    }
}

/// Text from a file, with nothing in it that would steer a terminal.
fn printable(text: &str) -> String {
    text.replace('\t', " ").replace(char::is_control, "\u{FFFD}")
}

fn style(severity: Severity) -> Style {
    let colour = match severity {
        Severity::Error => AnsiColor::BrightRed,
        Severity::Warning => AnsiColor::Yellow,
        Severity::Note => AnsiColor::BrightGreen,
    };
    colour.on_default().bold()
}
