//! The rule engine, from schema text to findings.

mod algorithms;
mod budgets;
mod computed;
mod constraints;
mod functions;
mod operators;
mod scaling;

use express_dictionary::Tables;
use express_dictionary::defs::Definitions;
use express_parser::{Library, Loader};
use express_runtime::{Dictionary, Finding, Model, Report};

/// By way of the image, as generated code has it.
fn dictionary_of(library: &Library) -> Dictionary {
    let built = express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap();
    Definitions::decode(built.defs().encode().leak())
        .and_then(Definitions::into_dictionary)
        .unwrap()
}

/// The schema `s` with these declarations, which must have no error.
fn schema(declarations: &str) -> Dictionary {
    let library = Library::from_text("s.exp", format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;"));
    let errors: Vec<_> = library.diagnostics().iter().filter(|found| found.is_error()).collect();
    assert!(errors.is_empty(), "{errors:#?}");
    dictionary_of(&library)
}

fn schemas(text: &str) -> Dictionary {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("all.exp"), text).unwrap();
    dictionary_of(&Loader::new().load([folder.path().join("all.exp")]).unwrap())
}

/// The first record is on line 2.
fn model(dictionary: &Dictionary, records: &str) -> Model {
    let text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{}'));ENDSEC;DATA;\n{records}\nENDSEC;END-ISO-10303-21;",
        dictionary.name()
    );
    Model::read(dictionary, text.as_bytes()).unwrap()
}

/// Each finding as `code constraint #instance`.
fn verdicts(report: &Report) -> Vec<String> {
    let verdict = |finding: &Finding| {
        let instance = finding.instance.map(|name| format!(" #{name}")).unwrap_or_default();
        format!("{} {}{instance}", finding.code, finding.constraint.as_deref().unwrap_or("-"))
    };
    report.iter().map(verdict).collect()
}

/// What the expressions of a table can name. They are evaluated with `#9` as `SELF`.
const WORLD: &str = "
CONSTANT origin : point := item('o') || point([0.0, 0.0]); prefix : STRING := 'S.'; END_CONSTANT;
TYPE distance = REAL; END_TYPE;
TYPE radius = distance; END_TYPE;
TYPE angle = REAL; END_TYPE;
TYPE size = ENUMERATION OF (small, medium, large); END_TYPE;
TYPE measure = SELECT (distance, angle); END_TYPE;
TYPE anything = SELECT (measure, point); END_TYPE;
ENTITY item; name : STRING; END_ENTITY;
ENTITY point SUBTYPE OF (item); at : LIST [2:3] OF REAL;
DERIVE dim : INTEGER := SIZEOF(at);
INVERSE lines : SET OF line FOR ends; stops : BAG OF line FOR ends;
END_ENTITY;
ENTITY marked SUBTYPE OF (item); mark : OPTIONAL INTEGER; END_ENTITY;
ENTITY line; ends : LIST OF point; END_ENTITY;
ENTITY ring; next : ring; END_ENTITY;
FUNCTION id(x : GENERIC : t) : GENERIC : t; RETURN (x); END_FUNCTION;
FUNCTION s_of(x : SET OF GENERIC : t) : SET OF GENERIC : t; RETURN (x); END_FUNCTION;
FUNCTION b_of(x : BAG OF GENERIC : t) : BAG OF GENERIC : t; RETURN (x); END_FUNCTION;
FUNCTION l_of(x : LIST OF GENERIC : t) : LIST OF GENERIC : t; RETURN (x); END_FUNCTION;
ENTITY table;
  p, twin, q : point; m : marked; r1, r2 : ring;
  none : OPTIONAL INTEGER; nothing : OPTIONAL SET OF INTEGER; no_text : OPTIONAL STRING;
  r : radius; chosen : measure; both : SET OF measure; fit : size;
  arr : ARRAY [-1:1] OF OPTIONAL INTEGER; lst : LIST [1:5] OF INTEGER; grid : LIST OF LIST OF INTEGER;
  n : INTEGER; window : ARRAY [n:n + 1] OF INTEGER; some : LIST [0:n] OF INTEGER;
WHERE";

const RECORDS: &str = "#1=POINT('p',(1.,2.));#2=POINT('p',(1.,2.));#3=POINT('q',(1.,2.,3.));
#4=MARKED('m',$);#5=RING(#5);#6=RING(#7);#7=RING(#6);#8=LINE((#1,#3,#1));
#9=TABLE(#1,#2,#3,#4,#5,#6,$,$,$,2.5,ANGLE(1.),(DISTANCE(0.),ANGLE(0.)),.MEDIUM.,
(7,$,9),(3,1,3),((1,2),(3)),4,(40,50),());";

/// Checks lines of `expression => value`, where `!text` is a value's absence for a cause with `text`.
#[track_caller]
fn table(declarations: &str, rows: &str) {
    let rows: Vec<_> = rows.lines().filter_map(|row| row.trim().split_once(" => ")).collect();
    let rule =
        |(at, row): (usize, &(&str, &str))| format!("w{at} : NOT EXISTS([id({})]);\n", row.0);
    let rules: String = rows.iter().enumerate().map(rule).collect();
    let report =
        model(&schema(&format!("{WORLD} {rules} END_ENTITY; {declarations}")), RECORDS).validate();
    assert_eq!(report.len(), rows.len(), "{report}");
    let wrong = rows.iter().zip(&report).filter_map(|(&(expression, expected), finding)| {
        let shown = finding.notes.last().and_then(|note| note.rsplit_once(" = "));
        let is_right = match (expected.strip_prefix('!'), shown) {
            (Some(cause), _) => finding.code == "not-evaluated" && finding.message.contains(cause),
            (None, shown) => shown.is_some_and(|shown| shown.1 == expected),
        };
        let found = shown.map_or(&*finding.message, |shown| shown.1);
        (!is_right).then(|| format!("{expression} gives {found}, not {expected}"))
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
