//! "Did you mean": the nearest of a set of names.

/// Edit distance is quadratic in the length; no one mistypes a name longer than this.
const LONGEST: usize = 200;

/// The most edits that are still a slip. A short name gets one for every three letters.
const MOST_EDITS: usize = 4;

/// The candidate nearest to `name`, ignoring case, if it is near enough to be a slip of the keys.
/// A tie goes to the candidate that sorts first.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Callers have all manner of iterators, and the search is compiled once for all of them.
    let mut candidates = candidates.into_iter();
    nearest(name, &mut || candidates.next())
}

fn nearest<'a>(name: &str, next: &mut dyn FnMut() -> Option<&'a str>) -> Option<&'a str> {
    if name.len() > LONGEST {
        return None;
    }
    let reach = (name.len() / 3).clamp(1, MOST_EDITS);
    let lower = name.to_ascii_lowercase();
    let mut best = None;
    while let Some(candidate) = next() {
        // Two cheap bounds on the distance rule out nearly all.
        if candidate.len().abs_diff(name.len()) > reach
            || counts_differ_by(name, candidate) > 2 * reach
        {
            continue;
        }
        let distance = strsim::osa_distance(&lower, &candidate.to_ascii_lowercase());
        let is_near = distance <= reach && distance < name.len() && candidate != name;
        if is_near && best.is_none_or(|best| (distance, candidate) < best) {
            best = Some((distance, candidate));
        }
    }
    best.map(|(_, candidate)| candidate)
}

/// How many letters of either name the other lacks. One edit changes it by at most two.
fn counts_differ_by(a: &str, b: &str) -> usize {
    // Modulo 32, a letter is the same in both cases.
    let mut counts = [0_i16; 32];
    for byte in a.bytes() {
        counts[usize::from(byte % 32)] += 1;
    }
    for byte in b.bytes() {
        counts[usize::from(byte % 32)] -= 1;
    }
    counts.iter().map(|count| usize::from(count.unsigned_abs())).sum()
}
