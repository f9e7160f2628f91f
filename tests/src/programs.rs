//! Turns bytes into a random schema that is well formed, and a population for it. Mutating text
//! would seldom get past the checker to the rule engine.
//!
//! One function is free in form. The others have the shapes that the engine optimises: a walk with
//! a visited set, walks up through users, a query within a loop, a set that grows, and an expensive function
//! of instances that are alike. Each is now and then a near miss: a SET for a BAG, other bounds, `?`.

use std::fmt;

use express_parser::Library;
use express_runtime::{Model, Optimisation, ValidationOptions};

use crate::modes::{self, Comparison};

/// Above the size from which the engine indexes an aggregate.
const INSTANCES: usize = 18;
/// What leads on from `x` in a walk, and what a walk has seen at its start.
const WALKS: &str =
    "x.links x.before x.links+x.before USEDIN(x,'') USEDIN(x,'S.NODE.LINKS') [x.next]";
const STARTS: &str = "[] [x] x.links x.before [k] [x.next] ?";
/// What an expensive function returns of `x`. Some see its entities, some its values, and some which it is.
const SIGHTS: &str = "x [x] x.rank x.next x.links x.twin x.before x\\leaf TYPEOF(x) x:=:x.next USEDIN(x,'') \
    USEDIN(x,'S.LABEL.ON') slow(x.rank) slow(x) started(x) node(x,[],[],1) node(x.next,[],[],x.rank)";
/// What follows `x` or `y` in a query's condition.
const PATHS: &str = r".next .next .next.next .links .values .rank .next.rank .before .twin .twin.next \leaf \leaf.size .values[1] .links[2] .share .share .next.share";

const VALUES: &str = "a b c a b c e ? 0 1 2 3 (-1) 64 9223372036854775807 (-9223372036854775807) 0.0 0.5 1.0E308 PI \
    TRUE FALSE UNKNOWN '' 'a' 'é*' '1.5' '+7.2F' '#,#.##' '08I' 'S.NODE' 'S.NODE.NEXT' %0 %101 [] red green k";
const OPERATORS: &str = "+ - * / DIV MOD ** AND OR XOR || = <> < <= > >= :=: :<>: IN LIKE";
const UNARY: &str = "ABS ACOS ASIN BLENGTH COS EXISTS EXP HIBOUND HIINDEX LENGTH LOBOUND LOINDEX LOG LOG2 LOG10 ODD \
    ROLESOF SIN SIZEOF SQRT TAN TYPEOF VALUE VALUE_UNIQUE NOT - f slow slow_node as_weight leaf as_set as_array as_size";
const BINARY: &str = "ATAN FORMAT NVL USEDIN VALUE_IN";
const QUALIFIERS: &str =
    r".next .values .links .twin .total .before .size \node \leaf \node.next [1] [0] [2:3]";

struct Writer<'a>(std::slice::Iter<'a, u8>);

impl Writer<'_> {
    fn below(&mut self, limit: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % limit)
    }

    fn one_of(&mut self, words: &'static str) -> &'static str {
        let words: Vec<_> = words.split_whitespace().collect();
        words[self.below(words.len())]
    }

    /// `g` hides an operand's type from the checker, so any operand reaches any operator.
    fn value(&mut self, depth: usize) -> String {
        let inner = |writer: &mut Self| writer.value(depth + 1);
        let text = match if depth > 5 { 0 } else { self.below(11) } {
            0..=2 => self.one_of(VALUES).to_owned(),
            3 | 4 => format!("{} {} {}", inner(self), self.one_of(OPERATORS), inner(self)),
            5 => format!("{}({})", self.one_of(UNARY), inner(self)),
            6 => format!("{}({}, {})", self.one_of(BINARY), inner(self), inner(self)),
            7 => inner(self) + self.one_of(QUALIFIERS),
            8 => format!("[{}, {} : {}]", inner(self), inner(self), inner(self)),
            9 => format!("QUERY(c <* {} | {})", inner(self), inner(self)),
            _ => {
                format!("{{{} <= {}[{}] < {}}}", inner(self), inner(self), inner(self), inner(self))
            }
        };
        format!("g({text})")
    }

    /// A value that is reached from the variable `from`.
    fn path(&mut self, from: &str) -> String {
        let path = if self.below(4) == 0 { "" } else { self.one_of(PATHS) };
        format!("{}({from}{path})", self.one_of("g g g slow"))
    }

    /// A condition on the element `y` of a query, within a loop over `x`.
    fn condition(&mut self, depth: usize) -> String {
        let x = if self.below(8) == 0 { "g(?)".into() } else { self.path("x") };
        let y = self.path("y");
        match self.below(if depth > 1 { 8 } else { 14 }) {
            0..=2 => format!("{y} {} {x}", self.one_of(":=: :=: = IN :<>: <>")),
            3 => format!("{x} {} {y}", self.one_of(":=: = IN IN")),
            4 => format!("SIZEOF({y} * {x}) {} 0", self.one_of("> =")),
            5 => format!("{y} IN [{x}, {}]", self.path("x")),
            6 if self.below(3) == 0 => {
                format!("SIZEOF(USEDIN({y}, {})) = 0", self.one_of("'S.LABEL.ON' 'S.LEAF.NEXT'"))
            }
            6 => format!("'S.{}' IN TYPEOF({y})", self.one_of("LEAF MEASURE WEIGHT")),
            7 => "1 / y.rank > 0".into(),
            8..=10 => {
                format!("({}) AND ({})", self.condition(depth + 1), self.condition(depth + 1))
            }
            11 => format!("({}) OR ({})", self.condition(depth + 1), self.condition(depth + 1)),
            12 => format!("NOT ({})", self.condition(depth + 1)),
            _ => format!("SIZEOF(QUERY(x <* x.links | {})) > 0", self.condition(depth + 1)),
        }
    }

    /// A statement that searches or changes the set `s` or the list `n`.
    fn gathering(&mut self) -> String {
        let value = self.path("x");
        match self.below(6) {
            0 | 1 => format!("s := s + {value};"),
            2 => format!("s := s + x + i; IF {value} IN s THEN n := n + i; END_IF;"),
            3 => format!("s := s - {value};"),
            4 => format!("INSERT(n, {value}, 0);"),
            _ => format!("IF NOT ({value} IN n) THEN n := n + x; END_IF;"),
        }
    }

    /// Functions that gather and search the users above an instance. Now and then one has a twist, with
    /// which it means something else.
    fn upward(&mut self) -> String {
        let [step, role] = ["'' 'S.NODE.NEXT' 'S.NODE.LINKS'"; 2].map(|roles| self.one_of(roles));
        let (kind, test) =
            (self.one_of("SET SET SET BAG LIST"), self.one_of("NODE NODE LEAF MEASURE"));
        let mut twisted = |usual: &'static str, others: &'static str| {
            if self.below(12) == 0 { self.one_of(others) } else { usual }
        };
        let (first, start, own) =
            (twisted("1", "2 0"), twisted("[]", "[x] x.links"), twisted(role, "'' 'S.LEAF.NEXT'"));
        let (added, onward, other) = (
            twisted("ys[i]", "x ys[1]"),
            twisted("y", "x"),
            twisted("y.links", "y.before x.links"),
        );
        // A SET that is made from a BAG is shorter if a user refers twice.
        let (counted, indexed) = (twisted("ys", "ds"), twisted("ys", "ds"));
        let (bounds, absent) = (twisted("[0:9]", "[1:2] [0:x.rank]"), twisted("x", "x.next ?"));
        let extra = twisted(";", "zs:=ys; zs:=started(x); RETURN(r); r:=[]; ys:=zs;");
        let source = if self.below(2) == 0 { "distinct" } else { "" };
        let users = format!("QUERY(z <* {source}(USEDIN(x, {step})) | 'S.{test}' IN TYPEOF(z))");
        let copy = if counted == "ds" || indexed == "ds" { "ds := ys;" } else { "" };
        format!(
            "FUNCTION distinct(all : BAG OF GENERIC) : SET OF GENERIC; LOCAL r : SET OF GENERIC := []; END_LOCAL;
            REPEAT i := 1 TO HIINDEX(all); r := r + all[i]; END_REPEAT; RETURN (r); END_FUNCTION;
            FUNCTION above(x : node; seen : SET OF node) : SET OF node; LOCAL r, more, ys : SET OF node; END_LOCAL;
            r := []; more := seen + x; ys := {users};
            IF SIZEOF(ys) > 0 THEN REPEAT i := {first} TO HIINDEX(ys); IF NOT (ys[i] IN more) THEN
            r := r + {added} + above(ys[i], more); END_IF; END_REPEAT; END_IF; RETURN (r); END_FUNCTION;
            FUNCTION holders(x : node) : {kind} OF node; LOCAL r : {kind} {bounds} OF node := []; ys, zs : BAG OF node; END_LOCAL;
            r := r + USEDIN(x, {own}); ys := above({absent}, {start});
            REPEAT i := 1 TO SIZEOF(ys); zs := USEDIN(ys[i], {role});
            REPEAT j := 1 TO HIINDEX(zs); r := r + zs[j]; END_REPEAT; {extra} END_REPEAT; RETURN (r); END_FUNCTION;
            FUNCTION is_held(x, y : node) : BOOLEAN; LOCAL ys : BAG OF node := {users}; ds : SET OF node; END_LOCAL; {copy}
            IF SIZEOF(USEDIN(x, {role}) * {other}) > 0 THEN RETURN (TRUE); END_IF;
            REPEAT i := 1 TO HIINDEX({counted}); IF is_held({indexed}[i], {onward}) THEN RETURN (TRUE); END_IF; END_REPEAT;
            RETURN (FALSE); END_FUNCTION;"
        )
    }

    /// Instances with few links each, so that the plain engine can walk all paths. Some are complex,
    /// some refer to one instance twice, and in one population of four some have a faulty value.
    fn population(&mut self) -> String {
        let is_acyclic = self.below(2) == 0;
        let has_faults = self.below(4) == 0;
        let mut records = String::new();
        for name in 1..=INSTANCES {
            let next = self.below(INSTANCES * 3 / 2);
            let link = if self.below(4) == 0 { next } else { self.below(INSTANCES * 2) };
            let [next, link] = [(next, "$"), (link, "")].map(|(at, none)| match at {
                1..=INSTANCES if at < name || !is_acyclic => format!("#{at}"),
                _ => none.into(),
            });
            let values =
                self.one_of("() (AMOUNT(1.)) (WEIGHT(1.)) (AMOUNT(1.),#1) (COLOUR(.RED.),#2)");
            let rank = self.one_of(if has_faults { "$ 0 1 1 2 3 'x' #99" } else { "$ 0 1 1 2 3" });
            let stored = format!("{next},{values},({link}),{rank}");
            records += &match name {
                // A third are alike.
                _ if name % 3 == 1 => format!("#{name}=NODE($,(),(),1);\n"),
                _ if name % 9 == 0 => format!("#{name}=LEAF({stored},3);\n"),
                _ if name % 7 == 0 => format!("#{name}=(LEAF(3)MARKED()NODE({stored}));\n"),
                _ => format!("#{name}=NODE({stored});\n"),
            };
        }
        // Long enough for the engine to keep the list, and the users of its most frequent member.
        let members: Vec<_> = (0..40).map(|at| format!("#{}", 1 + at % 3 * at % 5)).collect();
        let last = self.one_of(if has_faults { "#2 #7 #99" } else { "#2 #7 #9" });
        records += &format!("#50=CROWD(({},{last}));\n", members.join(","));
        format!(
            "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
             FILE_SCHEMA(('S'));ENDSEC;DATA;\n{records}ENDSEC;END-ISO-10303-21;"
        )
    }

    fn statement(&mut self, depth: usize) -> String {
        let (target, value) = (self.one_of("a b c"), |writer: &mut Self| writer.value(2));
        let block = |writer: &mut Self| writer.statement(depth + 1) + &writer.statement(depth + 1);
        match self.below(if depth > 2 { 5 } else { 10 }) {
            0 => format!("{target} := {};", self.value(0)),
            1 => format!("{target}{} := {};", self.one_of(QUALIFIERS), value(self)),
            2 => format!("INSERT({target}, {}, {});", value(self), value(self)),
            3 => format!("REMOVE({target}, {});", value(self)),
            4 => format!("swap({target}{}, b);", self.one_of(QUALIFIERS)),
            5 => format!(
                "IF {} THEN {} ELSE RETURN ({}); END_IF;",
                value(self),
                block(self),
                value(self)
            ),
            6 => format!(
                "REPEAT i := {} TO {} BY {}; {} SKIP; END_REPEAT;",
                value(self),
                value(self),
                value(self),
                block(self)
            ),
            7 => format!(
                "REPEAT WHILE {} UNTIL {}; {} END_REPEAT;",
                value(self),
                value(self),
                block(self)
            ),
            8 => format!(
                "CASE {} OF {} : BEGIN {} END; END_CASE;",
                value(self),
                value(self),
                block(self)
            ),
            _ => format!(
                "ALIAS c FOR {target}{}; {} END_ALIAS;",
                self.one_of(QUALIFIERS),
                block(self)
            ),
        }
    }
}

/// A schema `s`, and a Part 21 file with instances of it.
pub struct Program {
    schema: String,
    data: String,
}

impl Program {
    /// Any bytes will do: each decides one choice.
    pub fn new(bytes: &[u8]) -> Program {
        // Apart, so that a long function leaves bytes for the rest, and a mutation changes one part.
        let mut parts = bytes.chunks(bytes.len().div_ceil(4).max(1));
        let [mut data, mut queries, mut walk, mut free] =
            std::array::from_fn(|_| Writer(parts.next().unwrap_or_default().iter()));
        let body: String = (0..3).map(|_| free.statement(0)).collect();
        let [first, second] = [(); 2].map(|()| queries.condition(0));
        let [onward, start] = [WALKS, STARTS].map(|choices| walk.one_of(choices));
        let seen = walk.one_of("SET BAG LIST");
        let guard = walk.one_of("TRUE x.rank>0 EXISTS(x.next) x:<>:x.next");
        let upward = walk.upward();
        let seen_of_alike = queries.one_of(SIGHTS);
        let gathered: String = (0..3).map(|_| walk.gathering()).collect();
        let schema = format!(
            "{FIXED}
            FUNCTION f(e : GENERIC) : GENERIC; LOCAL a, b : GENERIC := e; c : GENERIC := [1, 2]; END_LOCAL;
            {body} RETURN (a); END_FUNCTION;
            FUNCTION reach(x : node; seen : {seen} OF node) : SET OF node;
            LOCAL found : SET OF node := []; more : {seen} OF node := seen + x; ways : BAG OF node := {onward}; END_LOCAL;
            REPEAT i := 1 TO SIZEOF(ways); IF NOT (ways[i] IN more) AND ({guard}) THEN
            found := found + ways[i] + reach(ways[i], more); END_IF; END_REPEAT;
            RETURN (found); END_FUNCTION;
            {upward}
            FUNCTION costly(x : node) : GENERIC; REPEAT i := 1 TO 60; ; END_REPEAT; RETURN ({seen_of_alike}); END_FUNCTION;
            FUNCTION started(x : node) : SET OF node; RETURN (reach(x, {start})); END_FUNCTION;
            FUNCTION gather(all : SET OF node) : GENERIC;
            LOCAL s : SET OF GENERIC := []; n : LIST OF GENERIC := []; x : node; END_LOCAL;
            REPEAT i := 1 TO SIZEOF(all); x := all[i]; {gathered} END_REPEAT;
            RETURN ([SIZEOF(s), SIZEOF(n), VALUE_UNIQUE(n), s, n]); END_FUNCTION;
            FUNCTION tallies(all : SET OF node; which : INTEGER) : STRING;
            LOCAL text : STRING := ''; x : node; END_LOCAL;
            REPEAT i := 1 TO SIZEOF(all); x := all[i];
            IF which = 1 THEN text := text + FORMAT(SIZEOF(QUERY(y <* all | {first})), '1I');
            ELSE text := text + FORMAT(SIZEOF(QUERY(y <* all | {second})), '1I'); END_IF;
            END_REPEAT; RETURN (text); END_FUNCTION;
            END_SCHEMA;"
        );
        Program { schema, data: data.population() }
    }

    /// Validates the data in both modes, with budgets that end an endless function soon.
    ///
    /// # Panics
    /// If the text is not well formed, which is a fault of this module.
    pub fn compare(&self) -> Comparison {
        let library = Library::from_text("s.exp", &*self.schema);
        assert!(!library.has_unread_text(), "{self}");
        let root = library.choose_root(None).expect("one schema");
        let dictionary = express_codegen::dictionary(&root).expect("a dictionary");
        let model = Model::read(&dictionary, self.data.as_bytes()).expect("a whole file");
        modes::compare(&model, &ValidationOptions::new().max_steps(100_000).max_size(2_000))
    }
}

/// What [`compare_all`] has seen.
#[derive(Debug, Default)]
pub struct Totals {
    /// How many findings both modes have.
    pub agreed: usize,
    /// The pairs in which a probe passed by a faulty value.
    pub more_definite: usize,
    /// In how many pairs each optimisation fired.
    pub fired: Vec<(Optimisation, usize)>,
}

/// Compares the modes on the program of each seed. The error has the first that differs.
pub fn compare_all(seeds: std::ops::Range<u64>) -> Result<Totals, String> {
    let fired = Optimisation::ALL.iter().map(|&optimisation| (optimisation, 0)).collect();
    let mut totals = Totals { fired, ..Totals::default() };
    for seed in seeds {
        let mut bytes = [0; 480];
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        let program = Program::new(&bytes);
        let comparison = program.compare();
        if !comparison.differences.is_empty() {
            return Err(format!("seed {seed}:\n{program}\n{}", comparison.differences.join("\n")));
        }
        totals.agreed += comparison.agreed;
        totals.more_definite += usize::from(comparison.is_more_definite);
        for ((_, count), firings) in totals.fired.iter_mut().zip(comparison.firings) {
            *count += usize::from(firings > 0);
        }
    }
    Ok(totals)
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n{}", self.schema, self.data)
    }
}

/// What every schema has. Each rule is FALSE, so that its finding shows the values.
const FIXED: &str = "SCHEMA s;
    CONSTANT k : node := node(?, [1, 2], [], 0); END_CONSTANT;
    TYPE colour = ENUMERATION OF (red, green); END_TYPE;
    TYPE amount = REAL; END_TYPE;
    TYPE weight = REAL; WHERE above : SELF >= 0; END_TYPE;
    TYPE measure = SELECT (amount, weight, colour, node); END_TYPE;
    ENTITY node; next : OPTIONAL node; values : LIST OF measure; links : SET OF node; rank : OPTIONAL INTEGER;
    DERIVE total : INTEGER := f(values); twin : node := slow_node(rank); share : INTEGER := 6 DIV rank;
    INVERSE before : SET OF node FOR next;
    WHERE walked : NOT EXISTS([started(SELF), g(SIZEOF(started(SELF)))]);
    held : NOT EXISTS([holders(SELF), g(HIBOUND(holders(SELF)))]); alike : NOT EXISTS([costly(SELF)]); END_ENTITY;
    ENTITY marked SUBTYPE OF (node); END_ENTITY;
    ENTITY crowd; members : LIST OF node;
    WHERE kept : NOT EXISTS([members[1], members[41].rank, SIZEOF(as_set(members)), members[41] IN members]); END_ENTITY;
    ENTITY label; on : node; END_ENTITY;
    RULE searches FOR (node); WHERE found : NOT EXISTS([held_counts(node)]); END_RULE;
    FUNCTION held_counts(all : SET OF node) : STRING; LOCAL text : STRING := ''; END_LOCAL;
    REPEAT i := 1 TO SIZEOF(all); text := text + FORMAT(SIZEOF(QUERY(y <* all | is_held(all[i], y))), '1I'); END_REPEAT;
    RETURN (text); END_FUNCTION;
    ENTITY leaf SUBTYPE OF (node); size : INTEGER; WHERE free : NOT EXISTS([f(SELF), f(SELF)]); END_ENTITY;
    RULE pairs FOR (node); WHERE
    first : NOT EXISTS([tallies(node, 1)]); second : NOT EXISTS([tallies(node, 2)]);
    gathered : NOT EXISTS([gather(node)]); END_RULE;
    FUNCTION g(x : GENERIC) : GENERIC; RETURN (x); END_FUNCTION;
    FUNCTION slow(x : GENERIC) : GENERIC; REPEAT i := 1 TO 16; ; END_REPEAT; RETURN (x); END_FUNCTION;
    FUNCTION slow_node(n : GENERIC) : node; REPEAT i := 1 TO 16; ; END_REPEAT; RETURN (node(k, [], [], n)); END_FUNCTION;
    FUNCTION as_weight(x : weight) : weight; RETURN (x); END_FUNCTION;
    FUNCTION as_set(x : SET OF GENERIC) : BAG OF GENERIC; RETURN (x); END_FUNCTION;
    FUNCTION as_array(x : GENERIC) : ARRAY [-1:1] OF GENERIC; RETURN (x); END_FUNCTION;
    FUNCTION as_size(n : INTEGER) : GENERIC; LOCAL x : ARRAY [1:n] OF REAL; END_LOCAL; x[n] := 1; RETURN (x); END_FUNCTION;
    PROCEDURE swap(VAR x, y : GENERIC); LOCAL z : GENERIC := x; END_LOCAL; x := y; y := z; END_PROCEDURE;";
