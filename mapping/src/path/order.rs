//! The order of a path's items: every link has something on both sides, and a value follows `=`.
//!
//! Brackets may cut a step anywhere, so this is checked on the finished tree and not by the grammar.

use super::{Bracket, Fault, Item, Link, LinkKind, Term, for_each_leaf};

pub(super) fn check(items: &[Item], is_continued: bool) -> Result<(), Fault> {
    expect_no_link(follow(items, if is_continued { Last::Term } else { Last::Nothing })?)
}

/// Where a path or a constraint ends in `a.x -> {b …}`, the link leads to `b`, which this writes out.
pub(super) fn complete(items: &mut Vec<Item>, is_at_end: bool) {
    let is_aside = |item: &Item| matches!(item, Item::Group(group) if group.bracket.is_aside());
    let last_leaf = items.iter().rposition(|item| !matches!(item, Item::Group(_)));
    for (at, item) in items.iter_mut().enumerate() {
        if let Item::Group(group) = item {
            complete(
                &mut group.items,
                group.bracket.is_aside() || is_at_end && Some(at) > last_leaf,
            );
        }
    }
    let Some([Item::Link(_), after @ ..]) = last_leaf.map(|at| &items[at..]) else { return };
    let Some(Item::Group(first)) =
        after.first().filter(|_| is_at_end && after.iter().all(is_aside))
    else {
        return;
    };
    let mut leaves = Vec::new();
    for_each_leaf(&first.items, &mut |leaf| leaves.push(leaf));
    let end = match leaves.first().filter(|_| first.bracket == Bracket::Constraint) {
        Some(Item::Term(Term { name, .. })) => Item::Term(Term {
            name: name.clone(),
            attribute: None,
            indices: Vec::new(),
            span: name.span,
        }),
        Some(Item::Template(template)) => Item::Template(template.clone()),
        _ => return,
    };
    items.push(end);
}

/// What a run of items ends with.
#[derive(Clone, Copy)]
enum Last {
    Nothing,
    Term,
    Link(Link),
}

/// Checks the order of links and terms. Brackets side by side may all follow from what stands before
/// the first, so only what no reading allows is a fault.
fn follow(items: &[Item], mut last: Last) -> Result<Last, Fault> {
    let mut fork = None;
    for item in items {
        last = match (item, last) {
            (Item::Group(group), _) if group.bracket.is_aside() => {
                expect_no_link(follow(&group.items, Last::Term)?)?;
                continue;
            }
            (Item::Group(group), _) => {
                let from = *fork.get_or_insert(last);
                let starts_with_link = matches!(group.items.first(), Some(Item::Link(_)));
                let continues = starts_with_link && matches!(last, Last::Term)
                    || !starts_with_link && matches!(last, Last::Link(_));
                last = follow(&group.items, if continues { last } else { from })?;
                continue;
            }
            (Item::Link(link), Last::Term) => Last::Link(*link),
            (Item::Link(link), Last::Nothing) => {
                return Err(Fault::syntax(
                    link.span,
                    format!("nothing comes before this `{}`", link.kind),
                ));
            }
            (Item::Link(_), Last::Link(_)) => return expect_no_link(last).map(|()| last),
            (Item::Value(_), Last::Link(Link { kind: LinkKind::Is | LinkKind::Compares, .. })) => {
                Last::Term
            }
            (Item::Value(value), _) => {
                return Err(Fault::syntax(value.word.span, "a value can only follow `=`"));
            }
            (Item::Term(_) | Item::Template(_), _) => Last::Term,
        };
        fork = None;
    }
    Ok(last)
}

fn expect_no_link(last: Last) -> Result<(), Fault> {
    match last {
        Last::Link(link) => {
            Err(Fault::syntax(link.span, format!("expected a name after this `{}`", link.kind)))
        }
        _ => Ok(()),
    }
}
