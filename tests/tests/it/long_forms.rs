//! A long form means what its short form does.

use express_parser::longform::{Error, Options, long_form};
use express_parser::{Diagnostic, Library};
use express_runtime::{Dictionary, Model, Report};

const SHORT: &str = r"
SCHEMA base;
TYPE item = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
TYPE spare = EXTENSIBLE SELECT; END_TYPE;
TYPE state = EXTENSIBLE ENUMERATION OF (new); END_TYPE;
TYPE label = STRING (8); END_TYPE;
ENTITY part SUPERTYPE OF (ONEOF (bolt, nut, washer) ANDOR (coated AND tested)); name : OPTIONAL label; END_ENTITY;
ENTITY bolt SUBTYPE OF (part); END_ENTITY;
ENTITY nut SUBTYPE OF (part); END_ENTITY;
ENTITY washer SUBTYPE OF (part); END_ENTITY;
ENTITY coated SUBTYPE OF (part); END_ENTITY;
ENTITY tested SUBTYPE OF (part); END_ENTITY;
ENTITY holder ABSTRACT; held : GENERIC_ENTITY; END_ENTITY;
-- Puts an item to use (* in a job *).
ENTITY usage; used : item; condition : state; extra : OPTIONAL spare;
WHERE no_nut : NOT ('BASE.' + 'NUT' IN TYPEOF(used)); END_ENTITY;
END_SCHEMA;

SCHEMA shop;
USE FROM base (part AS piece, bolt, nut, coated, usage, holder, item, state);
TYPE label = INTEGER; END_TYPE;
TYPE part_item = SELECT BASED_ON item WITH (bolt, nut); END_TYPE;
TYPE other_item = SELECT BASED_ON item WITH (piece, tool); END_TYPE;
TYPE wear = ENUMERATION BASED_ON state WITH (worn); END_TYPE;
TYPE fate = ENUMERATION BASED_ON state WITH (lost); END_TYPE;
ENTITY tool; site : STRING; WHERE site <> 'shop.example'; END_ENTITY;
ENTITY rack SUBTYPE OF (holder); SELF\holder.held : tool; END_ENTITY;
ENTITY fitting SUBTYPE OF (usage);
  SELF\usage.used RENAMED fastener : part_item;
  SELF\usage.condition : wear;
UNIQUE once : fastener;
WHERE named : EXISTS(fastener.name) AND (condition <> wear.new); END_ENTITY;
ENTITY screw SUBTYPE OF (bolt);
INVERSE fitted : SET [0:1] OF fitting FOR fitting.fastener;
WHERE in_use : SIZEOF(USEDIN(SELF, 'SHOP.FITTING.FASTENER')) = 1; END_ENTITY;
SUBTYPE_CONSTRAINT kinds FOR piece; TOTAL_OVER (bolt, nut); END_SUBTYPE_CONSTRAINT;
SUBTYPE_CONSTRAINT bare FOR piece; ONEOF (screw, coated); END_SUBTYPE_CONSTRAINT;
END_SCHEMA;";

pub fn convert(text: &str) -> (String, Library) {
    let short = Library::from_text("short.exp", text);
    assert!(!short.diagnostics().iter().any(Diagnostic::is_error), "{:?}", short.diagnostics());
    let text = long_form(&short.choose_root(None).unwrap(), &Options::default()).unwrap().text;
    let long = Library::from_text("long.exp", &text);
    assert!(
        !long.diagnostics().iter().any(Diagnostic::is_error),
        "{text}\n{}",
        long.diagnostics()[0]
    );
    (text, long)
}

pub fn dictionary(library: &Library) -> Dictionary {
    express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap()
}

pub fn report(dictionary: &Dictionary, records: &str) -> Report {
    let file = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('SHOP'));ENDSEC;DATA;{records}ENDSEC;END-ISO-10303-21;"
    );
    Model::read(dictionary, file.as_bytes()).unwrap().validate()
}

fn is_valid(library: &Library, records: &str) -> bool {
    let report = report(&dictionary(library), records);
    assert!(report.is_complete(), "{report:?}");
    report.is_valid()
}

#[test]
fn a_population_gets_the_same_verdict_from_both_forms() {
    let (short, (_, long)) = (Library::from_text("short.exp", SHORT), convert(SHORT));
    for (valid, records) in [
        // Extensions: a member whose supertype is a sibling's member, and the sibling's own.
        (true, "#1=BOLT('b');#2=FITTING(#1,.WORN.,$);"),
        (true, "#1=TOOL('x');#2=USAGE(#1,.LOST.,$);#3=RACK(#1);"),
        (false, "#1=TOOL('x');#2=FITTING(#1,.WORN.,$);"),
        (false, "#1=BOLT('b');#2=FITTING(#1,.LOST.,$);"),
        (false, "#1=BOLT('b');#2=USAGE(#1,.NEW.,NO_VALUE(.T.));"),
        (false, "#1=BOLT('b');#2=RACK(#1);"),
        // RENAMED, in a rule, in UNIQUE, in an inverse and in a role.
        (false, "#1=BOLT($);#2=FITTING(#1,.WORN.,$);"),
        (false, "#1=BOLT('b');#2=FITTING(#1,.WORN.,$);#3=FITTING(#1,.WORN.,$);"),
        (true, "#1=SCREW('s');#2=FITTING(#1,.WORN.,$);"),
        (false, "#1=SCREW('s');"),
        // TOTAL_OVER, ONEOF, and an AND whose other half is not imported.
        (true, "#1=NUT('n');"),
        (false, "#1=PIECE('p');"),
        (false, "#1=(BOLT()NUT()PIECE('p'));"),
        (false, "#1=(BOLT()COATED()PIECE('p'));"),
        // TYPEOF, a string that only looks like a name, and a type whose name clashes.
        (false, "#1=NUT('n');#2=USAGE(#1,.NEW.,$);"),
        (false, "#1=TOOL('shop.example');"),
        (false, "#1=NUT('far too long');"),
    ] {
        assert_eq!(
            (is_valid(&short, records), is_valid(&long, records)),
            (valid, valid),
            "{records}"
        );
    }
}

#[test]
fn the_text_is_express_1994() {
    let (text, _) = convert(SHORT);
    let (all, _) = convert(include_str!("../../../express-parser/tests/it/every_production.exp"));
    for word in [
        "EXTENSIBLE",
        "BASED_ON",
        "GENERIC_ENTITY",
        "RENAMED",
        "SUBTYPE_CONSTRAINT",
        "TOTAL_OVER (",
        " FROM ",
        "ABSTRACT;",
    ] {
        assert!(!text.contains(word) && !all.contains(word), "{word}");
    }
    insta::assert_snapshot!(text);
}

#[test]
fn an_attribute_that_pruning_removes_becomes_indeterminate() {
    let (text, _) = convert(
        "SCHEMA base; ENTITY part; near : LIST OF part; WHERE NOT EXISTS(near[1 + 1]\\part.near[1].sizes[2].mm) OR (QUERY(s <* SELF.sizes | s.mm > 0) = []); END_ENTITY;
         ENTITY size; mm : REAL; END_ENTITY; ENTITY bolt SUBTYPE OF (part); sizes : LIST OF size; END_ENTITY; END_SCHEMA;
         SCHEMA top; USE FROM base (part); END_SCHEMA;",
    );
    assert!(text.contains("NOT EXISTS(?) OR (QUERY(s <* ? | ? > 0) = []);"), "{text}");
}

#[test]
fn an_inverse_of_an_undefined_entity_becomes_indeterminate() {
    let short = Library::from_text(
        "short.exp",
        "SCHEMA s; ENTITY tool; INVERSE uses : SET [1:?] OF gone FOR items; WHERE SIZEOF(uses) > 0;
         END_ENTITY; END_SCHEMA;",
    );
    let text = long_form(&short.choose_root(None).unwrap(), &Options::default()).unwrap().text;
    assert!(text.contains("DERIVE\n  uses : SET [1:?] OF tool_uses_select := ?;"), "{text}");
}

#[test]
fn clashes_and_empty_selects_are_reported_and_a_bad_name_is_refused() {
    let library = Library::from_text("short.exp", SHORT);
    let (root, mut options) = (library.choose_root(None).unwrap(), Options::default());
    options.name = Some("Shop_1".into());
    let long = long_form(&root, &options).unwrap();
    assert!(long.text.contains("'SHOP_1.NUT'"));
    assert_eq!(
        long.warnings.iter().map(|warning| warning.code).collect::<Vec<_>>(),
        ["name-clash", "empty-select"]
    );
    for name in ["", "two words", "end", "1st", "a -- b"] {
        options.name = Some(name.into());
        assert!(matches!(long_form(&root, &options), Err(Error::Name(_))), "{name}");
    }
}

#[test]
fn a_generalized_type_is_closed_only_where_records_stay_the_same() {
    for (general, narrowed, expected, stays) in [
        ("GENERIC", ["part", "box"], "box_content_select", false),
        ("GENERIC", ["STRING", "STRING"], "STRING", false),
        ("GENERIC", ["STRING", "INTEGER"], "GENERIC", true),
        ("AGGREGATE OF REAL", ["SET OF REAL", "BAG OF REAL"], "BAG [0:?] OF REAL", false),
        ("AGGREGATE OF REAL", ["SET OF REAL", "LIST OF REAL"], "AGGREGATE OF REAL", true),
        ("ARRAY OF REAL", ["ARRAY [0:1] OF REAL"; 2], "ARRAY [0:1] OF REAL", false),
    ] {
        let short = format!(
            r"SCHEMA shop; ENTITY part; END_ENTITY; ENTITY box ABSTRACT; content : {general}; END_ENTITY;
              ENTITY a SUBTYPE OF (box); SELF\box.content : {}; END_ENTITY;
              ENTITY b SUBTYPE OF (box); SELF\box.content : {}; END_ENTITY; END_SCHEMA;",
            narrowed[0], narrowed[1]
        );
        let library = Library::from_text("short.exp", &short);
        let long = long_form(&library.choose_root(None).unwrap(), &Options::default()).unwrap();
        assert!(convert(&short).0.contains(&format!(" content : {expected};")), "{}", long.text);
        assert_eq!(long.warnings.iter().any(|it| it.code == "generalized-type"), stays);
    }
}

#[test]
fn a_pattern_that_starts_like_a_name_is_no_change() {
    let short = "SCHEMA shop; ENTITY part; site : STRING; WHERE near : site LIKE 'SHOP.*'; END_ENTITY; END_SCHEMA;";
    let (old, (_, new)) = (Library::from_text("short.exp", short), convert(short));
    let changes = express_parser::diff::diff(
        &old.choose_root(None).unwrap(),
        &new.choose_root(None).unwrap(),
    );
    assert!(changes.iter().all(|change| !change.subject.contains("part")), "{changes:?}");
}
