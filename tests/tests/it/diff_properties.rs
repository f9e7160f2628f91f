//! `diff` never passes a break. A schema is mutated, and each "does not break" is put to the test.

use std::collections::BTreeSet;

use express_parser::diff::diff;
use express_parser::{Library, Root};
use express_runtime::Model;
use fastrand::Rng;

/// How many mutations are tried, unless `EXPRESSC_MUTATIONS` says otherwise.
const MUTATIONS: u64 = 80;

/// Between `«` and `»` stand the alternatives for one place.
const SCHEMA: &str = "SCHEMA «shop|shop|shop|store» «|'{ 1 2 }'»;
CONSTANT most : «INTEGER|REAL» := «9|2»; END_CONSTANT;
TYPE label = «STRING|STRING(1)|STRING(40)»; «|WHERE w : SELF <> 'name';» END_TYPE;
TYPE count = «INTEGER|NUMBER|REAL»; «|WHERE w : SELF > 5;» END_TYPE;
TYPE grade = ENUMERATION OF («low, high|high, low|low, high, top|low, high, VeryHigh|low, high, VERYHIGH»); END_TYPE;
TYPE item = SELECT («tool|tool, label|tool, count|thing|tool, job»); END_TYPE;
ENTITY tagged; «||tag : OPTIONAL label;|DERIVE n : count := 1;» END_ENTITY;
ENTITY thing «|ABSTRACT SUPERTYPE|SUPERTYPE OF (ONEOF (tool, kit))|SUPERTYPE OF (tool AND kit)»;
  «name|title|fullName|fullname» : «STRING|label|OPTIONAL STRING»; «||code : STRING;|code : OPTIONAL STRING;»
  «||UNIQUE u : SELF\\thing.code;» END_ENTITY;
ENTITY tool SUBTYPE OF («thing|thing, tagged|tagged, thing»);
  «maker, owner : STRING;|owner, maker : STRING;|maker : STRING;|maker, user : STRING;|maker : STRING; owner : OPTIONAL STRING;»
  size : «INTEGER|count|REAL|NUMBER|BOOLEAN|LOGICAL»;
  «||DERIVE half : REAL := 0.5;|DERIVE half : count := 1;|DERIVE half : LIST [2:2] OF REAL := [1.0];»
  «||INVERSE jobs : SET OF job FOR main;|INVERSE jobs : SET [1:?] OF job FOR main;|INVERSE jobs : job FOR main;»
END_ENTITY;
ENTITY kit SUBTYPE OF (thing); «||SELF\\thing.code : label;|DERIVE SELF\\thing.code : STRING := 'k';» END_ENTITY;
ENTITY job; main : «tool|thing|item|OPTIONAL tool»; q : grade;
  parts : «SET|BAG|LIST|SET [1:?]|LIST [2:3]|LIST [0:most]|ARRAY [1:2]|ARRAY [0:1]|ARRAY [1:3]» OF «item|tool|REAL»;
  «|WHERE w : q > grade.low;|WHERE w : SIZEOF(parts) < most;|WHERE v : fine(q);» END_ENTITY;
«|ENTITY BigBox; END_ENTITY;|ENTITY bigbox; END_ENTITY;|ENTITY drill SUBTYPE OF (tool); END_ENTITY;»
«||SUBTYPE_CONSTRAINT c FOR thing; TOTAL_OVER (tool); END_SUBTYPE_CONSTRAINT;|SUBTYPE_CONSTRAINT c FOR tagged; ABSTRACT SUPERTYPE; END_SUBTYPE_CONSTRAINT;»
«||RULE r FOR (tagged); WHERE w : SIZEOF(tagged) < 2; END_RULE;»
FUNCTION fine(g : grade) : LOGICAL; RETURN (g «=|<>» grade.low); END_FUNCTION;
END_SCHEMA;";

/// The schema with one choice for each place.
fn text(choices: &[usize]) -> String {
    let mut pieces = SCHEMA.split('«');
    let mut text = pieces.next().unwrap().to_owned();
    for (piece, choice) in pieces.zip(choices) {
        let (alternatives, rest) = piece.split_once('»').unwrap();
        let alternatives: Vec<_> = alternatives.split('|').collect();
        text.extend([alternatives[choice % alternatives.len()], rest]);
    }
    text
}

/// Two schemas without errors, which differ in one place or two.
fn pair(random: &mut Rng) -> [String; 2] {
    let places = SCHEMA.matches('«').count();
    loop {
        let old: Vec<_> = (0..places).map(|_| random.usize(..360)).collect();
        let mut new = old.clone();
        for _ in 0..1 + random.usize(..4) / 3 {
            new[random.usize(..places)] = random.usize(..360);
        }
        let texts = [text(&old), text(&new)];
        let is_sound = |text: &String| {
            !Library::from_text("s.exp", text).diagnostics().iter().any(|it| it.is_error())
        };
        if texts[0] != texts[1] && texts.iter().all(is_sound) {
            return texts;
        }
    }
}

/// Each public item, `impl`, field and variant, with the items that it stands in.
fn signatures(root: &Root<'_>) -> BTreeSet<String> {
    let code = express_codegen::Config::new().generate_root(root).unwrap().code;
    let mut found = BTreeSet::new();
    let mut around: Vec<String> = Vec::new();
    let mut item = String::new();
    for line in code.lines().map(str::trim).filter(|line| !line.starts_with(['/', '#'])) {
        item += line;
        let is_open = item.matches(['(', '[']).count() > item.matches([')', ']']).count();
        if item.starts_with("pub ") && is_open {
            continue;
        }
        let whole = std::mem::take(&mut item).replace(",)", ")").replace(", ", ",");
        let head = whole.split(" = ").next().unwrap().trim_end_matches(['{', ' ']).to_owned();
        let is_variant = around.last().is_some_and(|outer| outer.starts_with("pub enum"));
        if head.starts_with("pub ") || head.starts_with("impl") || is_variant {
            found.insert(format!("{} > {head}", around.join(" > ")));
        }
        if whole.starts_with('}') {
            around.pop();
        }
        if whole.ends_with('{') {
            around.push(head);
        }
    }
    found
}

/// The errors under the new schema of a valid sample of the old. `None` if no sample is valid.
fn errors_of_sample(old: &Root<'_>, new: &Root<'_>, seed: u64) -> Option<Vec<String>> {
    let [old, new] = [old, new].map(|root| express_codegen::dictionary(root).unwrap());
    let sample = express_sample::sample(&old, &express_sample::Options::new().seed(seed)).unwrap();
    if !sample.report.is_valid() {
        return None;
    }
    let mut file = Vec::new();
    sample.model.write(&mut file).unwrap();
    let report = Model::read(&new, &file[..]).unwrap().validate();
    let errors = report.iter().filter(|it| it.severity == express_runtime::Severity::Error);
    Some(errors.map(ToString::to_string).collect())
}

#[test]
fn what_is_said_not_to_break_does_not() {
    let count = std::env::var("EXPRESSC_MUTATIONS").map_or(MUTATIONS, |it| it.parse().unwrap());
    let (mut sampled, mut generated) = (0, 0);
    for seed in 0..count {
        let texts = pair(&mut Rng::with_seed(seed));
        let libraries = texts.each_ref().map(|text| Library::from_text("s.exp", text));
        let [old, new] = libraries.each_ref().map(|library| library.choose_root(None).unwrap());
        let changes = diff(&old, &new);
        let edits: Vec<_> =
            texts[0].lines().zip(texts[1].lines()).filter(|(a, b)| a != b).collect();
        if !changes.iter().any(|change| change.breaks.files)
            && let Some(errors) = errors_of_sample(&old, &new, seed)
        {
            assert!(errors.is_empty(), "seed {seed}: {edits:#?} {errors:#?}");
            sampled += 1;
        }
        if !changes.iter().any(|change| change.breaks.rust) {
            let lost: Vec<_> = signatures(&old).difference(&signatures(&new)).cloned().collect();
            assert!(lost.is_empty(), "seed {seed}: {edits:#?} {lost:#?}");
            generated += 1;
        }
    }
    println!("{count} mutations: {sampled} tried on samples, {generated} on generated code");
    assert!(sampled > count / 10 && generated > count / 10, "{sampled} {generated}");
}
