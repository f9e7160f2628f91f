//! Follows a reference path through the MIM.
//!
//! After brackets that stand side by side the path may be at several positions, and a step is sound
//! if it follows from any of them. A term that was reported makes the position unknown, and anything
//! follows from that, so one fault gives one message.

use express_parser::model::Declaration;
use rustc_hash::FxHashSet;

use super::position::Position;
use super::schema::Schema;
use crate::code;
use crate::findings::Findings;
use crate::path::{Bracket, Group, Item, Link, LinkKind, Path, Term, Value, ValueKind};

/// How many positions are tracked at once. It keeps the cost linear in the length of a path.
const BREADTH: usize = 256;

/// What a path went through.
#[derive(Default)]
pub(super) struct Route {
    pub(super) starts: Vec<Position>,
    /// Empty if they are not known.
    pub(super) ends: Vec<Position>,
    pub(super) visited: FxHashSet<Declaration>,
}

/// The positions at which a path may be.
#[derive(Clone, Default)]
struct Positions {
    known: Vec<Position>,
    /// Whether it may also be somewhere unknown.
    is_open: bool,
}

impl Positions {
    fn of(position: Option<Position>) -> Self {
        Self { known: position.into_iter().collect(), is_open: position.is_none() }
    }

    fn is_empty(&self) -> bool {
        self.known.is_empty() && !self.is_open
    }

    fn merge(&mut self, other: &Self) {
        self.is_open |= other.is_open;
        for position in &other.known {
            if self.known.len() == BREADTH {
                self.is_open = true;
            } else if !self.known.iter().any(|known| known.is_same(position)) {
                self.known.push(*position);
            }
        }
    }

    /// The position to blame, unless `holds` of one of them.
    fn unless(&self, holds: impl Fn(&Position) -> bool) -> Option<&Position> {
        self.known.last().filter(|_| !self.is_open && !self.known.iter().any(holds))
    }
}

#[derive(Clone, Default)]
struct State {
    /// Where the last term left the path. Empty at its start, and after a link.
    at: Positions,
    /// The links that wait for their term, each with what stood before it.
    pending: Vec<(Link, Positions)>,
    /// Earlier positions that the next term may restate: other names of the same instance, and the
    /// ends of the brackets before this one.
    also: Positions,
}

impl State {
    fn merge(&mut self, other: Self) {
        self.at.merge(&other.at);
        self.also.merge(&other.also);
        for (link, from) in other.pending {
            if !self.pending.iter().any(|known| known.0 == link) {
                self.pending.push((link, from));
            }
        }
    }
}

pub(super) fn walk(path: &Path, mim: &Schema<'_>, findings: &mut Findings) -> Route {
    let mut start = State::default();
    start.at.is_open = path.is_continued;
    let mut walker =
        Walker { mim, findings, route: Route::default(), aside: None, is_spent: false };
    let end = walker.sequence(&path.items, start);
    Route { ends: if end.at.is_open { Vec::new() } else { end.at.known }, ..walker.route }
}

struct Walker<'a> {
    mim: &'a Schema<'a>,
    findings: &'a mut Findings,
    route: Route,
    /// The innermost constraint that is open.
    aside: Option<Bracket>,
    /// Whether a limit was exceeded.
    is_spent: bool,
}

impl Walker<'_> {
    fn sequence(&mut self, items: &[Item], mut state: State) -> State {
        // The state before a run of like brackets, from which each of them starts.
        let mut fork: Option<(Bracket, State)> = None;
        // The position of the next item that is no constraint.
        let mut ahead = 0;
        for (nth, item) in items.iter().enumerate() {
            match item {
                _ if self.is_spent => return State { at: Positions::of(None), ..State::default() },
                Item::Group(group) if group.bracket.is_aside() => {
                    ahead = ahead.max(nth);
                    while matches!(items.get(ahead), Some(Item::Group(next)) if next.bracket.is_aside())
                    {
                        ahead += 1;
                    }
                    self.constraint(group, &state, items.get(ahead));
                    continue;
                }
                Item::Group(group) => {
                    state = self.branch(group, state, &mut fork);
                    continue;
                }
                Item::Link(link) => {
                    let from = std::mem::take(&mut state.at);
                    state.pending.push((*link, from));
                }
                Item::Term(term) => state = self.term(term, state),
                Item::Value(value) => state = self.value(value, state),
                Item::Template(_) => state = State { at: Positions::of(None), ..State::default() },
            }
            fork = None;
        }
        state
    }

    /// Walks a bracket that is part of the path, and adds its end to those of the run it is in.
    fn branch(
        &mut self,
        group: &Group,
        mut state: State,
        fork: &mut Option<(Bracket, State)>,
    ) -> State {
        // In `(a.x ->)(a.y ->)(b)(c)` a new run starts at `(b)`.
        let takes_up_links = !state.pending.is_empty() && !ends_with_link(&group.items);
        let mut from = match fork {
            Some((bracket, from)) if *bracket == group.bracket && !takes_up_links => from.clone(),
            _ => fork.insert((group.bracket, std::mem::take(&mut state))).1.clone(),
        };
        let before = from.at.clone();
        from.also.merge(&state.at);
        state.merge(self.sequence(&group.items, from));
        if group.is_repeated || group.bracket != Bracket::Alternative {
            state.also.merge(&before);
        }
        if let Some((link, _)) = state.pending.get(BREADTH) {
            let message = format!("more than {BREADTH} links wait for the same term");
            self.findings.push(self.findings.error(code::LIMIT, link.span, message));
            self.is_spent = true;
        }
        state
    }

    /// Walks a constraint. One that stands between a link and its term may be about either end.
    fn constraint(&mut self, group: &Group, state: &State, next: Option<&Item>) {
        let mut from =
            State { at: state.at.clone(), pending: Vec::new(), also: state.also.clone() };
        for (_, before) in &state.pending {
            from.at.merge(before);
        }
        if !state.pending.is_empty() {
            let target = match next {
                Some(Item::Term(term)) => {
                    self.mim.find(&term.name.text).map(|found| (found, term.span))
                }
                _ => None,
            };
            let position = |(declaration, span)| Position { declaration, attribute: None, span };
            from.at.merge(&Positions::of(target.map(position)));
        }
        let outer = self.aside.replace(group.bracket);
        self.sequence(&group.items, from);
        self.aside = outer;
    }

    fn term(&mut self, term: &Term, mut state: State) -> State {
        let compares_item = |(link, from): &(Link, Positions)| {
            matches!(link.kind, LinkKind::Is | LinkKind::Compares)
                && from.known.iter().any(|each| self.mim.takes_item(each))
        };
        if term.attribute.is_none() && state.pending.iter().any(compares_item) {
            let value = Value { kind: ValueKind::Item, word: term.name.clone() };
            let is_type =
                || self.mim.find(&term.name.text).is_some_and(|found| found.as_type().is_some());
            let fits =
                |from: &Positions| from.unless(|each| self.mim.value_fits(each, &value)).is_none();
            if state.pending.iter().all(|(_, from)| fits(from)) || !is_type() {
                return self.value(&value, state);
            }
        }
        let position = self.mim.position(term, self.findings);
        if let Some(to) = &position {
            if state.pending.is_empty() {
                self.join(&state, to);
            }
            for (link, from) in &state.pending {
                if let Some(from) = from.unless(|from| self.mim.link_holds(from, link.kind, to)) {
                    self.findings.push(self.mim.broken_link(from, *link, to, self.findings));
                }
            }
            self.route.visited.insert(to.declaration);
        }
        state.also.merge(&state.at);
        for (link, from) in &state.pending {
            match link.kind {
                LinkKind::References | LinkKind::ReferencedBy => state.also = Positions::default(),
                _ => state.also.merge(from),
            }
        }
        state.also.is_open = false;
        State { at: Positions::of(position), pending: Vec::new(), also: state.also }
    }

    /// Checks a term that follows another with no link between them, and so restates it.
    fn join(&mut self, state: &State, to: &Position) {
        let mim = self.mim;
        if state.at.is_empty() {
            if self.aside.is_none() {
                self.route.starts.push(*to);
            }
            return;
        }
        let restates = |from: &Position| mim.holds(to.declaration, from.declaration);
        let Some(from) = state.at.unless(restates) else { return };
        let was_visited = self.aside.is_some() && self.route.visited.contains(&to.declaration);
        if was_visited || state.also.is_open || state.also.known.iter().any(restates) {
            return;
        }
        let message = format!("`{}` does not follow from `{}`", mim.spell(to), mim.spell(from));
        let plain = Position { attribute: None, ..*to };
        let bridge = state.at.known.iter().find_map(|from| {
            let bridge = |to| Some((from, mim.link_between(from, to)?, to));
            bridge(&plain).or_else(|| bridge(to))
        });
        let gap = match bridge {
            Some((from, kind, to_term)) => {
                let step = format!("{} {kind} {}", mim.spell(from), mim.spell(to_term));
                self.findings
                    .warning(code::GAP, to.span, message)
                    .with_help(format!("write the step `{step}`"))
            }
            None => self.findings.error(code::GAP, to.span, message),
        };
        self.findings.push(gap.with_related(self.findings.source(), from.span, "the path is here"));
    }

    fn value(&mut self, value: &Value, mut state: State) -> State {
        for (_, from) in std::mem::take(&mut state.pending) {
            if let Some(from) = from.unless(|from| self.mim.value_fits(from, value)) {
                self.findings.push(self.mim.unfit_value(from, value, self.findings));
            }
            state.at.merge(&from);
        }
        state
    }
}

fn ends_with_link(items: &[Item]) -> bool {
    let is_aside = |item: &&Item| matches!(item, Item::Group(group) if group.bracket.is_aside());
    match items.iter().rfind(|item| !is_aside(item)) {
        Some(Item::Group(group)) => ends_with_link(&group.items),
        Some(Item::Link(_)) | None => true,
        Some(_) => false,
    }
}
