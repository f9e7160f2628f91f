//! A finding on data, as text.

use std::collections::HashMap;
use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use express_host::codes::{data as code, rule};
use express_host::wording::shortened;
use express_runtime::{Finding, Instance, Severity};

use super::Data;

/// How many of a group's other findings are named.
const NAMED_REPEATS: usize = 8;
/// The most characters of a record and of a remark, and lines of a rule, that a finding shows.
const RECORD_CHARACTERS: usize = 160;
const REMARK_CHARACTERS: usize = 400;
const RULE_LINES: usize = 24;

/// The repeats of each rule together, in order of first occurrence.
pub(super) fn grouped(findings: &[Finding]) -> Vec<Vec<&Finding>> {
    let (mut groups, mut positions) = (Vec::new(), HashMap::new());
    for finding in findings {
        let subject = match finding.code {
            code::DUPLICATE_NAME => "",
            _ => finding.constraint.as_deref().unwrap_or(&finding.message),
        };
        let at =
            *positions.entry((finding.severity, finding.code, subject)).or_insert(groups.len());
        groups.resize_with(groups.len().max(at + 1), Vec::new);
        groups[at].push(finding);
    }
    groups
}

/// A finding's first line.
pub(super) fn headline(finding: &Finding) -> String {
    let (level, bold, message) =
        (style(finding.severity), Style::new().bold(), printable(&finding.message));
    format!("{level}{}[{}]{level:#}{bold}: {message}{bold:#}\n", finding.severity, finding.code)
}

/// The first finding of a group in full, then where the others are.
pub(super) fn render(data: Data<'_>, group: &[&Finding]) -> String {
    let [first, repeats @ ..] = group else { return String::new() };
    let (bold, margin) = (Style::new().bold(), AnsiColor::BrightBlue.on_default().bold());
    let mut text = headline(first);
    let culprit = data.at_fault(first).next();
    let line = first.line.or(culprit.and_then(Instance::line));
    let place: String =
        [line, first.column].into_iter().flatten().map(|n| format!(":{n}")).collect();
    let _ = writeln!(text, "  {margin}-->{margin:#} {}{place}", printable(data.file));
    let mut line = |title: &str, content: &str| {
        let indent = format!("\n{}", " ".repeat("   = : ".len() + title.len()));
        let content = content.lines().map(printable).collect::<Vec<_>>().join(&indent);
        let _ = writeln!(text, "   {margin}={margin:#} {bold}{title}{bold:#}: {content}");
    };
    if culprit.is_some() {
        let named = data
            .at_fault(first)
            .take(NAMED_REPEATS)
            .filter_map(|it| whereabouts(Some(it.name()), it.line()));
        let more = first.at_fault.len().checked_sub(NAMED_REPEATS).filter(|&more| more > 0);
        let named: Vec<_> = named.chain(more.map(|more| format!("… {more} more"))).collect();
        line("at fault", &named.join(", "));
    }
    if let Some(instance) = data.instance(first).or(culprit) {
        line("in", &record(instance, first));
    }
    let stated = data.statement(first);
    if let Some(rule) = stated.as_ref().and_then(|it| it.laid_out.as_ref()).or(first.rule.as_ref())
    {
        line("rule", &abridged(rule));
    }
    // An attribute's declaration is all there in the line above.
    if let Some(stated) = stated.filter(|_| rule::NAMES.contains(&first.code)) {
        line(
            "from",
            &format!("{}:{}", stated.place.source.path().display(), stated.place.position().line),
        );
        if let Some(remark) = &stated.remark {
            line("remark", &shortened(remark, REMARK_CHARACTERS));
        }
    }
    for note in &first.notes {
        line("note", note);
    }
    if !repeats.is_empty() {
        let named: Vec<_> = repeats
            .iter()
            .take(NAMED_REPEATS)
            .filter_map(|each| whereabouts(each.instance, each.line))
            .collect();
        let rest = if repeats.len() > named.len() { ", … (--all shows each)" } else { "" };
        line(&format!("{} more", repeats.len()), &format!("{}{rest}", named.join(", ")));
    }
    text + "\n"
}

/// How often each rule of a file was broken.
pub(super) fn table(file: &str, groups: &[Vec<&Finding>]) -> String {
    let mut rows: Vec<(usize, &Finding)> = Vec::new();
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

/// The start of the record. One whose text was mended in reading would mislead, so it is only named.
fn record(instance: Instance<'_>, finding: &Finding) -> String {
    if finding.column.is_some() && instance.is_well_formed() {
        return format!("#{}", instance.name());
    }
    let text = instance.to_string().replace(['\r', '\n'], "");
    shortened(&text, RECORD_CHARACTERS)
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
