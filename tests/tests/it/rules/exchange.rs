//! The rules of ISO 10303-21 on a file itself, one table for each group of clauses.

use express_runtime::{Model, Report};

use super::schema;

const DECLARATIONS: &str = "
CONSTANT datum : peg := peg('d'); half : REAL := 0.5; minus : REAL := -1.0; few : LIST OF INTEGER := [1]; END_CONSTANT;
TYPE span = REAL; WHERE above : SELF > 0; END_TYPE; TYPE reach = span; END_TYPE;
TYPE tally = NUMBER; END_TYPE; TYPE amount = SELECT (span, tally); END_TYPE;
TYPE guess = amount; END_TYPE; TYPE anything = SELECT (amount, guess, peg); END_TYPE;
ENTITY peg; name : STRING; END_ENTITY; ENTITY nail SUBTYPE OF (peg); END_ENTITY;
ENTITY pin SUBTYPE OF (peg); END_ENTITY;
ENTITY rope; end_at : peg; WHERE named : end_at.name <> 'd'; END_ENTITY;
ENTITY gap; size : span; END_ENTITY; ENTITY pick; v : anything; END_ENTITY;
ENTITY pairs; v : LIST [2:2] OF INTEGER; END_ENTITY;
ENTITY mask; b : BINARY(8) FIXED; END_ENTITY;";

const HEADER: &str = "FILE_DESCRIPTION((''),'4;3');\
    FILE_NAME('','2026-02-28T09:30:00',(''),(''),'','','');FILE_SCHEMA(('S'));";

fn validate(header: &str, body: &str) -> Report {
    let text = format!("ISO-10303-21;HEADER;{header}ENDSEC;{body}END-ISO-10303-21;");
    let model = Model::read(&schema(DECLARATIONS), text.as_bytes()).unwrap();
    let mut written = Vec::new();
    model.write(&mut written).unwrap();
    let again = Model::read(model.dictionary(), written.as_slice()).unwrap();
    assert!(again == model && again.anchors().eq(model.anchors()), "{text}");
    model.validate()
}

/// Checks the findings, each written as `E:code` or `W:code`.
#[track_caller]
fn expect(header: &str, body: &str, expected: &str) {
    let report = validate(header, body);
    let found: Vec<_> =
        report.iter().map(|f| format!("{:.1}:{}", format!("{:?}", f.severity), f.code)).collect();
    assert_eq!(found.join(" "), expected, "{header}\n{body:.200}\n{report}");
    assert!(report.iter().all(|finding| finding.line.is_some()), "{report}");
}

fn data(records: &str) -> String {
    format!("DATA;{records}ENDSEC;")
}

#[test]
fn tokens() {
    let (longest, longer) = ("x".repeat(32_767), "x".repeat(32_768));
    for (records, expected) in [
        (&*format!("#1=PEG('{longest}');#2=PEG('\n{longest}\r\n');"), ""),
        (&format!("#1=PEG('{longer}');#2=PEG('{longer}');"), "W:syntax"),
        (&format!("#1=PEG('{longest}\\X\\41');"), "W:syntax"),
        (r"#1=PEG('\X4\\X0\');#2=PEG('a\X2\\X0\');", "W:syntax"),
        ("#1=PEG('\x7f');", "W:syntax"),
        (r#"#1=MASK("0\F\A\N\B");"#, ""),
        (r#"#1=MASK("0A\B");"#, "E:syntax"),
    ] {
        expect(HEADER, &data(records), expected);
    }
}

#[test]
fn names_in_the_place_of_values() {
    for (records, expected) in [
        ("#1=GAP(@HALF);#2=PICK(SPAN(@HALF));#3=PICK(#DATUM);", ""),
        ("#1=ROPE(#DATUM);", "E:where-rule"),
        ("#1=GAP(@MINUS);", "E:where-rule"),
        ("#1=PAIRS(@FEW);", "E:aggregate-size"),
        ("#1=GAP(#DATUM);", "E:attribute-type"),
        ("#1=ROPE(@DATUM);", "E:attribute-type"),
        ("#1=GAP(#HALF);", "E:attribute-type"),
        ("#1=PEG(@HALF);", "E:attribute-type"),
        ("#1=ROPE(#O1);", "E:dangling-reference"),
        ("#1=PAIRS((1,@3));", "E:dangling-reference"),
        ("#1=PICK(SPAN(@3X));", "E:dangling-reference"),
        ("#1=PEG(<name>);", "E:attribute-type"),
        ("#1=PICK(<name>);", "E:attribute-type"),
    ] {
        expect(HEADER, &data(records), expected);
    }
}

#[test]
fn the_mapping_of_values_and_instances() {
    for (records, expected) in [
        ("#1=PICK(SPAN(1.));#2=PICK(GUESS(SPAN(1.)));#3=PICK(TALLY(1.));", ""),
        ("#1=PICK(REACH(1.));", "E:select-member"),
        ("#1=PICK(AMOUNT(SPAN(1.)));", "E:select-member"),
        ("#1=PICK(ANYTHING(SPAN(1.)));", "E:select-member"),
        ("#1=PICK(TALLY(1));#2=PICK(TALLY(2));", "W:integer-for-number"),
        ("#1=(NAIL()PEG('a')PIN());", ""),
        ("#1=(NAIL()PEG('a'));#2=(PEG('a'));", "W:syntax"),
        ("#1=(PIN()PEG('a')NAIL());#2=(PIN()NAIL()PEG('a'));", "W:syntax"),
        ("#1=!OWN(#2,(1,X('y')));#2=PEG('a');", ""),
        ("#1=!OWN((#2));", "E:dangling-reference"),
        ("#1=!OWN();#2=ROPE(#1);", "E:attribute-type"),
    ] {
        expect(HEADER, &data(records), expected);
    }
    expect(&HEADER.replace("4;3", "2;2"), &data("#1=(NAIL()PEG('a'));"), "");
}

#[test]
fn anchors_and_references() {
    let uuid = "0b5c9f0e-1111-2222-3333-444455556666";
    for (sections, expected) in [
        (
            "ANCHOR;<a>=#1;<b>=($,1,'x',(.T.,<u>),@HALF){Tag1:#1};ENDSEC;REFERENCE;#2=<#a>;ENDSEC;",
            "",
        ),
        (&*format!("REFERENCE;#2=<#{uuid}>;@3=<other.stp#x>;ENDSEC;"), ""),
        ("ANCHOR;<a>=1;<a>=2;ENDSEC;", "E:duplicate-name"),
        ("ANCHOR;<a>=(1,(#9));ENDSEC;", "E:dangling-reference"),
        ("ANCHOR;<a>=1{t:@9};ENDSEC;", "E:dangling-reference"),
        ("ANCHOR;<a>=#NONE;ENDSEC;", "E:dangling-reference"),
        ("ANCHOR;<12>=1;ENDSEC;", "E:syntax"),
        ("ANCHOR;<a>=(SPAN(1.));ENDSEC;", "E:syntax"),
        ("ANCHOR;<a>=*;ENDSEC;", "E:syntax"),
        ("ANCHOR;ENDSEC;ANCHOR;ENDSEC;", "E:syntax"),
        ("REFERENCE;ENDSEC;ANCHOR;ENDSEC;", "E:syntax"),
        ("REFERENCE;ENDSEC;REFERENCE;ENDSEC;", "E:syntax"),
        ("REFERENCE;#NAME=<a>;ENDSEC;", "E:syntax"),
        ("REFERENCE;#2=<a>;#2=<b>;ENDSEC;", "E:duplicate-name"),
        ("REFERENCE;#2=<a>;@02=<b>;ENDSEC;", "E:duplicate-name"),
        ("REFERENCE;#1=<a>;ENDSEC;", "E:duplicate-name"),
        ("REFERENCE;@1=<a>;ENDSEC;", "E:duplicate-name"),
        ("REFERENCE;#2=<#nowhere>;ENDSEC;", "E:dangling-reference"),
    ] {
        expect(HEADER, &(sections.to_owned() + &data("#1=PEG('a');")), expected);
    }
    expect(HEADER, &(data("") + "REFERENCE;ENDSEC;"), "E:syntax");
}

#[test]
fn a_value_in_another_file_is_not_taken_as_checked() {
    let references = "REFERENCE;#8=<a.stp#x>;@9=<a.stp#y>;ENDSEC;";
    let body = references.to_owned() + &data("#1=ROPE(#8);#2=GAP(@9);");
    expect(HEADER, &body, "W:external-value");
    assert!(!validate(HEADER, &body).is_complete());
    expect(HEADER, &(references.to_owned() + &data("#1=ROPE(@9);")), "E:attribute-type");
}

#[test]
fn data_sections() {
    let both = HEADER.replace("('S')", "('S','T')");
    for (header, sections, expected) in [
        (HEADER, "", ""),
        (HEADER, "DATA('a',('S'));ENDSEC;DATA('b',('S { 1 }'));ENDSEC;", ""),
        (HEADER, "DATA;ENDSEC;DATA;ENDSEC;DATA;ENDSEC;", "W:data-section"),
        (HEADER, "DATA('a',('S'));ENDSEC;DATA('a',('S'));ENDSEC;", "E:data-section"),
        (HEADER, "DATA('a',('T'));ENDSEC;", "E:data-section"),
        (HEADER, "DATA('a',('S','S'));ENDSEC;", "E:syntax"),
        (HEADER, "DATA('a',());ENDSEC;", "E:syntax"),
        (&both, "DATA('a',('T'));ENDSEC;", "W:schema-mismatch"),
        (&both, "DATA;ENDSEC;", "W:data-section"),
    ] {
        expect(header, sections, expected);
    }
}

#[test]
fn header_entities() {
    for (more, expected) in [
        ("FILE_POPULATION('S','x',('a'));SECTION_LANGUAGE('a','eng');!OWN(1);!MORE();", ""),
        ("!OWN(1);SECTION_CONTEXT($,('x'));", "W:header"),
        ("SECTION_LANGUAGE('b','eng');", "E:data-section"),
        ("FILE_POPULATION('S','x',('a','b'));", "E:data-section"),
        ("FILE_POPULATION('T','x',$);", "E:header"),
        ("SECTION_LANGUAGE($,#1);", "E:header"),
    ] {
        expect(&(HEADER.to_owned() + more), "DATA('a',('S'));ENDSEC;", expected);
    }
    let good = ",2024-02-29T23:59:60,2026-01-01T24:00:00Z,2026-01-01T00:00:00.25-05:30,2026-01-01T00:00:00+01";
    let bad = "2026-02-29T00:00:00,2026-13-01T00:00:00,2026-01-01,2026-01-01 00:00:00,2026-1-1T0:0:0,\
               2026-01-01T00:60:00,2026-01-01T00:00:00+0100,2026-01-01T00:00:00.,2026-01-01T00:00";
    for (stamps, expected) in [(good, ""), (bad, "W:header")] {
        for stamp in stamps.split(',') {
            expect(&HEADER.replace("2026-02-28T09:30:00", stamp), "", expected);
        }
    }
}

#[test]
fn each_implementation_level_allows_more() {
    let levels = ["2;1", "3;1", "4;1", "4;2", "4;3"];
    for (needed, more, body) in [
        ("3;1", "", "DATA('a',('S'));ENDSEC;"),
        ("3;1", "SECTION_LANGUAGE($,'eng');", "DATA;ENDSEC;"),
        ("4;1", "SCHEMA_POPULATION((('a',$,$)));", "DATA;ENDSEC;"),
        ("4;1", "", ""),
        ("4;1", "", "DATA;#1=PEG('é');#2=PEG('ü');ENDSEC;"),
        ("4;1", "", "ANCHOR;ENDSEC;DATA;ENDSEC;"),
        ("4;2", "", "REFERENCE;ENDSEC;DATA;ENDSEC;"),
        ("4;3", "", "DATA;#1=GAP(@HALF);#2=GAP(@HALF);ENDSEC;"),
    ] {
        for level in levels {
            let expected = if level < needed { "W:implementation-level" } else { "" };
            expect(&(HEADER.replace("4;3", level) + more), body, expected);
        }
    }
    expect(&HEADER.replace("4;3", "4;2"), "REFERENCE;@1=<a>;ENDSEC;", "W:implementation-level");
    expect(&HEADER.replace("4;3", "5"), "", "W:implementation-level");
}
