//! Two modules with every construct of the language, around entities that are drawn at random.

use fastrand::Rng;

use super::kinds::Kind;

const BASE: &str = "
SCHEMA base;
CONSTANT limit : INTEGER := 2 + 3; END_CONSTANT;
TYPE mass = REAL; WHERE SELF > 0; END_TYPE;
TYPE label = STRING; END_TYPE;
TYPE state = EXTENSIBLE ENUMERATION OF (new); END_TYPE;
TYPE item = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
TYPE amount = SELECT (mass, label, part); END_TYPE;
ENTITY part; name : OPTIONAL label; END_ENTITY;
ENTITY bolt SUBTYPE OF (part); END_ENTITY;
ENTITY nut SUBTYPE OF (part); END_ENTITY;
ENTITY tool; END_ENTITY;
FUNCTION first(items : AGGREGATE:a OF GENERIC:t) : GENERIC:t;
  RETURN (items[LOINDEX(items)]);
END_FUNCTION;
FUNCTION sum_to(last : INTEGER) : INTEGER;
  PROCEDURE add(VAR total : INTEGER; more : INTEGER); total := total + more; RETURN; END_PROCEDURE;
  CONSTANT step : INTEGER := 1; END_CONSTANT;
  LOCAL sum : INTEGER := 0; seen : LIST OF INTEGER := []; END_LOCAL;
  REPEAT i := 1 TO last BY step WHILE sum < 99 UNTIL sum > 50;
    IF i = 2 THEN SKIP; ELSE BEGIN INSERT(seen, i, 0); ; END; END_IF;
    ALIAS newest FOR seen[1]; add(sum, newest); END_ALIAS;
    REMOVE(seen, 1);
    IF i > limit THEN ESCAPE; END_IF;
  END_REPEAT;
  RETURN (sum);
END_FUNCTION;
FUNCTION grade(given : state) : INTEGER;
  CASE given OF new : RETURN (1); OTHERWISE : RETURN (0); END_CASE;
END_FUNCTION;
END_SCHEMA;

SCHEMA shop;
USE FROM base (mass, label, state, item, amount, part, bolt, nut, tool AS gear);
REFERENCE FROM base (limit, first, sum_to, grade);
TYPE wear = ENUMERATION BASED_ON state WITH (worn); END_TYPE;
TYPE fate = ENUMERATION BASED_ON state WITH (lost); END_TYPE;
TYPE part_item = SELECT BASED_ON item WITH (bolt, nut); END_TYPE;
TYPE gear_item = SELECT BASED_ON item WITH (gear); END_TYPE;
ENTITY kit SUBTYPE OF (gear); main : part; DERIVE size : INTEGER := sum_to(first([limit])) + grade(new); END_ENTITY;
ENTITY screw SUBTYPE OF (bolt); INVERSE kits : SET [1:?] OF kit FOR main; END_ENTITY;
ENTITY dull SUBTYPE OF (part); END_ENTITY;
SUBTYPE_CONSTRAINT finish FOR part; ONEOF (screw, nut AND dull); END_SUBTYPE_CONSTRAINT;
RULE few FOR (kit); LOCAL n : INTEGER; END_LOCAL; n := SIZEOF(kit); WHERE n < limit; END_RULE;
";

pub struct Shop {
    pub text: String,
    /// Of `top`, `left` and `right`.
    own: [Vec<Kind>; 3],
    /// What `left` and `right` make of the generalized attribute of `top`.
    narrowed: [Kind; 2],
}

impl Shop {
    pub fn new(random: &mut Rng) -> Self {
        let own =
            [(); 3].map(|()| (0..random.usize(..2)).map(|_| Kind::any(random)).collect::<Vec<_>>());
        let (general, narrowed) = Kind::generalized(random);
        let subtypes =
            ["ONEOF (left, right)", "left ANDOR right", "left AND right", "ONEOF (left, right)"]
                [random.usize(..4)];
        let (inline, apart) = match random.u8(..3) {
            0 => (format!("ABSTRACT SUPERTYPE OF ({subtypes})"), String::new()),
            1 => ("ABSTRACT".into(), format!("{subtypes};")),
            _ => (String::new(), "ABSTRACT SUPERTYPE; TOTAL_OVER (left, right);".into()),
        };
        let mut text =
            format!("{BASE}SUBTYPE_CONSTRAINT kinds FOR top; {apart} END_SUBTYPE_CONSTRAINT;\n");
        for (at, name) in ["top", "left", "right"].into_iter().enumerate() {
            let mut rules = String::new();
            text += &match at.checked_sub(1) {
                None => format!("ENTITY top {inline}; open : {general};"),
                Some(side) => {
                    let (renamed, subject) = match random.bool() {
                        true => (format!("RENAMED {name}_open"), format!("{name}_open")),
                        false => (String::new(), "open".to_owned()),
                    };
                    rules += &format!(" {};", narrowed[side].rule(&subject, random));
                    format!(
                        r"ENTITY {name} SUBTYPE OF (top); SELF\top.open {renamed} : {};",
                        narrowed[side].text()
                    )
                }
            };
            for kind in &own[at] {
                let optional = if random.bool() { "OPTIONAL" } else { "" };
                text += &format!(" {name}_own : {optional} {};", kind.text());
                rules += &format!(" wr{at} : {};", kind.rule(&format!("SELF.{name}_own"), random));
            }
            if !own[at].is_empty() && random.bool() {
                text += &format!(" UNIQUE ur{at} : {name}_own;");
            }
            text +=
                &format!("{}{rules} END_ENTITY;\n", if rules.is_empty() { "" } else { " WHERE" });
        }
        Self { text: text + "END_SCHEMA;", own, narrowed }
    }

    /// Three fixed instances, and one or two with random values.
    pub fn population(&self, random: &mut Rng) -> String {
        let mut records = String::from("#1=BOLT('b');#2=(DULL()NUT()PART($));#3=GEAR();");
        for number in 4..[5, 5, 5, 6][random.usize(..4)] {
            let side = random.usize(..2);
            let [top, left, right] = self
                .own
                .each_ref()
                .map(|own| own.iter().map(|kind| kind.value(random)).collect::<Vec<_>>());
            let top = [vec![self.narrowed[side].value(random)], top].concat();
            let record = match (random.u8(..12), side) {
                (0, _) => format!("TOP({})", top.join(",")),
                (1, _) => format!(
                    "(LEFT({})RIGHT({})TOP({}))",
                    left.join(","),
                    right.join(","),
                    top.join(",")
                ),
                (2, _) => format!("SCREW($);#1{number}=KIT(#{})", [1, number][side]),
                (3, _) => ["NUT($)", "(BOLT()DULL()NUT()PART($))"][side].into(),
                (_, 0) => format!("LEFT({})", [top, left].concat().join(",")),
                _ => format!("RIGHT({})", [top, right].concat().join(",")),
            };
            records += &format!("#{number}={record};");
        }
        records
    }
}
