//! Random types, each with values that mostly fit it and a rule that is well typed.

use fastrand::Rng;

/// A type's text, values for it, and rules about `@`.
type Leaf = (&'static str, &'static [&'static str], &'static [&'static str]);

const LEAVES: &[Leaf] = &[
    (
        "INTEGER",
        &["1", "3", "8"],
        &["{0 < @ <= limit}", "ODD(@) OR (@ MOD 2 = 1)", "sum_to(@) < 9"],
    ),
    ("REAL(6)", &["0.5", "2."], &["SQRT(ABS(@)) * PI > -CONST_E ** 2 / 3"]),
    ("NUMBER", &["1.", "9."], &["@ DIV 2 < limit"]),
    ("BOOLEAN", &[".T.", ".F."], &["@ XOR FALSE"]),
    ("LOGICAL", &[".T.", ".U.", ".F."], &["NOT @ <> UNKNOWN"]),
    ("STRING(3)", &["'ab'", "'a1'", "'abcd'"], &["@ LIKE 'a?'", "@[1:1] + \"00000041\" = 'aA'"]),
    ("BINARY(4) FIXED", &["\"0A\""], &["(BLENGTH(@) = 4) AND (@ <> %1111)"]),
    ("mass", &["1.", "2.", "-1."], &["@ < 2"]),
    ("state", &[".NEW.", ".WORN.", ".LOST."], &["@ <> lost", "grade(@) > 0"]),
    ("wear", &[".NEW.", ".WORN.", ".LOST."], &["@ <> wear.new"]),
    ("amount", &["MASS(1.)", "LABEL('x')", "#1", "#3"], &["NOT ('BASE.LABEL' IN TYPEOF(@))"]),
    ("item", &["#1", "#2", "#3"], &["SIZEOF(ROLESOF(@)) > 0"]),
    ("part_item", &["#1", "#2"], &[r"@\part.name <> ''"]),
    ("part", &["#1", "#2"], &["@ :<>: (part('x') || bolt())", "SIZEOF(USEDIN(@, '')) > 0"]),
    ("bolt", &["#1"], &["NVL(@.name, '') = first([@.name : 2])"]),
];

/// The positions in [`LEAVES`] from which on values are only instances, and that are `REAL`.
const ENTITIES: usize = 11;
const REAL: usize = 1;

/// A leaf inside aggregates, the outermost first.
#[derive(Clone)]
pub struct Kind {
    aggregates: Vec<&'static str>,
    leaf: &'static Leaf,
}

impl Kind {
    pub fn any(random: &mut Rng) -> Self {
        const ALL: [&str; 5] = [
            "LIST [1:limit] OF",
            "LIST OF UNIQUE",
            "SET [1:?] OF",
            "BAG OF",
            "ARRAY [0:1] OF OPTIONAL",
        ];
        let depth = [0, 0, 0, 1, 1, 2][random.usize(..6)];
        let aggregates = (0..depth).map(|_| ALL[random.usize(..ALL.len())]).collect();
        Self { aggregates, leaf: &LEAVES[random.usize(..LEAVES.len())] }
    }

    /// A generalized type, and two types that narrow it.
    pub fn generalized(random: &mut Rng) -> (&'static str, [Self; 2]) {
        let mut both = [Self::any(random), Self::any(random)];
        let general = [
            "GENERIC",
            "GENERIC_ENTITY",
            "AGGREGATE OF GENERIC",
            "SET OF GENERIC_ENTITY",
            "ARRAY OF REAL",
        ][random.usize(..5)];
        for kind in &mut both {
            match general {
                "GENERIC_ENTITY" => kind.aggregates.clear(),
                "AGGREGATE OF GENERIC" if kind.aggregates.is_empty() => {
                    kind.aggregates.push("BAG OF")
                }
                "SET OF GENERIC_ENTITY" => kind.aggregates = vec!["SET [1:?] OF"],
                "ARRAY OF REAL" => {
                    let bounds = if random.bool() { "ARRAY [0:1] OF" } else { "ARRAY [1:2] OF" };
                    *kind = Self { aggregates: vec![bounds], leaf: &LEAVES[REAL] };
                }
                _ => {}
            }
            if general.ends_with("ENTITY") {
                kind.leaf = &LEAVES[random.usize(ENTITIES..LEAVES.len())];
            }
        }
        (general, both)
    }

    pub fn text(&self) -> String {
        [&self.aggregates[..], &[self.leaf.0]].concat().join(" ")
    }

    pub fn rule(&self, subject: &str, random: &mut Rng) -> String {
        self.rule_at(0, subject, self.leaf.2[random.usize(..self.leaf.2.len())])
    }

    fn rule_at(&self, depth: usize, subject: &str, rule: &str) -> String {
        if depth == self.aggregates.len() {
            return rule.replace('@', subject);
        }
        let inner = self.rule_at(depth + 1, &format!("e{depth}"), rule);
        format!("SIZEOF(QUERY(e{depth} <* {subject} | NOT ({inner}))) = 0")
    }

    pub fn value(&self, random: &mut Rng) -> String {
        self.value_at(0, random)
    }

    fn value_at(&self, depth: usize, random: &mut Rng) -> String {
        let Some(aggregate) = self.aggregates.get(depth) else {
            let leaf = if random.u8(..12) == 0 {
                &LEAVES[random.usize(..LEAVES.len())]
            } else {
                self.leaf
            };
            return leaf.1[random.usize(..leaf.1.len())].to_owned();
        };
        let length =
            if aggregate.starts_with("ARRAY") { 2 } else { [0, 1, 1, 1, 2][random.usize(..5)] };
        let elements: Vec<_> = (0..length).map(|_| self.value_at(depth + 1, random)).collect();
        format!("({})", elements.join(","))
    }
}
