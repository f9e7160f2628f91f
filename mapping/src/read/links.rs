//! Links to declarations: `<schema.name>`, and `<<express:schema.name,label>>` as in annotated EXPRESS.

use express_parser::Excerpt;

use super::{range_in, word_of};
use crate::clause::{Mention, Side};
use crate::path::is_name_part;

/// `text` with the name in the place of each link. In a path, `<a.b>` is a bracket and no link, so
/// only `has_short` reads that form.
pub(super) fn unlinked(
    text: &Excerpt,
    side: Side,
    has_short: bool,
    mentions: &mut Vec<Mention>,
) -> Excerpt {
    let (whole, mut out, mut done) = (text.text(), Excerpt::default(), 0);
    for (at, _) in whole.match_indices('<') {
        let Some((length, path)) = link(&whole[at..], has_short).filter(|_| at >= done) else {
            continue;
        };
        out.push_part(text, done..at);
        let (schema, rest) = path.split_once('.').unwrap_or(("", path));
        out.push_part(text, range_in(whole, rest));
        let name = rest.split('.').next().unwrap_or(rest);
        mentions.push(Mention::Link {
            side,
            schema: word_of(text, schema),
            name: word_of(text, name),
        });
        done = at + length;
    }
    out.push_part(text, done..whole.len());
    out
}

/// The length and the path of the link that `text` starts with.
fn link(text: &str, has_short: bool) -> Option<(usize, &str)> {
    let long = text.strip_prefix("<<express:");
    let inside = long.or(text.strip_prefix('<').filter(|_| has_short))?;
    let (path, rest) = inside.split_at(inside.find(|c| !is_name_part(c) && c != '.')?);
    let rest = match long {
        Some(_) => {
            rest.trim_start_matches(|c| is_name_part(c) || ", .".contains(c)).strip_prefix(">>")?
        }
        None => rest.strip_prefix('>')?,
    };
    path.contains('.').then_some((text.len() - rest.len(), path))
}
