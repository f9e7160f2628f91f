//! Ordering of dependency graphs, without recursion.

/// The nodes `0..count`, each after those it depends on. `edge(node, n)` is a node's nth dependency.
/// `on_cycle(node, n, path)` hears of each edge that closes a cycle, with the nodes on that cycle;
/// the order ignores such edges.
pub(crate) fn dependencies_first(
    count: usize,
    edge: impl Fn(usize, usize) -> Option<usize>,
    mut on_cycle: impl FnMut(usize, usize, &[(usize, usize)]),
) -> Vec<usize> {
    #[derive(Clone, Copy)]
    enum State {
        New,
        OnPath(usize),
        Done,
    }
    let mut states = vec![State::New; count];
    let mut order = Vec::with_capacity(count);
    let mut path: Vec<(usize, usize)> = Vec::new();
    for start in 0..count {
        if matches!(states[start], State::New) {
            states[start] = State::OnPath(0);
            path.push((start, 0));
        }
        while let Some(top) = path.last_mut() {
            let (node, nth) = *top;
            top.1 += 1;
            match edge(node, nth).map(|next| (next, states[next])) {
                Some((next, State::New)) => {
                    states[next] = State::OnPath(path.len());
                    path.push((next, 0));
                }
                Some((_, State::OnPath(depth))) => on_cycle(node, nth, &path[depth..]),
                Some((_, State::Done)) => {}
                None => {
                    states[node] = State::Done;
                    order.push(node);
                    path.pop();
                }
            }
        }
    }
    order
}

/// Spells out a cycle that [`dependencies_first`] found.
pub(crate) fn cycle_note<'a>(path: &[(usize, usize)], name: impl Fn(usize) -> &'a str) -> String {
    /// How many nodes of a long cycle are named.
    const NAMED: usize = 8;
    let mut note = "the cycle is ".to_owned();
    for step in &path[..path.len().min(NAMED)] {
        note += &format!("{} -> ", name(step.0));
    }
    if path.len() > NAMED {
        note += "… -> ";
    }
    note + name(path[0].0)
}
