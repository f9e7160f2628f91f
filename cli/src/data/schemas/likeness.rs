//! How near the name of a schema is to the one that a file asks for. Names are in lower case.

/// The fewest letters that two words must share at their start to count as one, as `config` and
/// `configuration` do.
const STEM: usize = 5;

/// The fewest characters that two names must share at their start to be worth a mention.
const MENTIONED: usize = 3;

/// Whether one name is the other with a suffix, as `ifc4x3_add2` is `ifc4x3`.
pub(super) fn differs_by_suffix(a: &str, b: &str) -> bool {
    let extends = |long: &str, short: &str| {
        long.strip_prefix(short).is_some_and(|rest| rest.starts_with('_'))
    };
    extends(a, b) || extends(b, a)
}

/// Whether a schema may be an edition of the one that is wanted: they start with one word that has a
/// number in it, as `ifc4x3_rc4` and `ifc4x3_add2` do, or three quarters of the wanted words are there.
pub(super) fn may_be_edition(name: &str, wanted: &str) -> bool {
    let family =
        wanted.split('_').next().filter(|word| word.contains(|c: char| c.is_ascii_digit()));
    family.is_some() && family == name.split('_').next()
        || 4 * shared_words(name, wanted) >= 3 * wanted.split('_').count()
}

/// Greater for a nearer name; `None` for one with nothing in common.
pub(super) fn nearness(name: &str, wanted: &str) -> Option<(usize, usize)> {
    let (words, start) = (shared_words(name, wanted), shared_start(name, wanted));
    (2 * words >= wanted.split('_').count() || start >= MENTIONED).then_some((words, start))
}

fn shared_words(name: &str, wanted: &str) -> usize {
    let is_there = |word: &&str| {
        name.split('_').any(|own| {
            own == *word
                || shared_start(own, word) >= STEM && !own.contains(|c: char| c.is_ascii_digit())
        })
    };
    wanted.split('_').filter(is_there).count()
}

fn shared_start(a: &str, b: &str) -> usize {
    a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count()
}
