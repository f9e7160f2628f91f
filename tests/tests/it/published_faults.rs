//! Faults that published schemas have: `check` calls each an error, and the schema is still of use.

use express_codegen::Config;
use express_diagram::Diagrams;
use express_parser::diff::diff;
use express_parser::longform::{Options, long_form};
use express_parser::{Diagnostic, Library};
use express_runtime::Model;
use express_sample::sample;
use express_tests::scratch::Scratch;

use crate::long_forms::{dictionary, report};

fn library_of(declarations: &str) -> Library {
    let text = format!(
        "SCHEMA shop; ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY; {declarations} END_SCHEMA;"
    );
    Library::from_text("shop.exp", text)
}

fn verdicts(declarations: &str, rows: &[(&str, &[&str])]) {
    let library = library_of(declarations);
    assert!(library.diagnostics().iter().any(Diagnostic::is_error));
    let (root, dictionary) = (library.choose_root(None).unwrap(), dictionary(&library));
    assert!(!root.faults().is_empty());
    long_form(&root, &Options::default()).unwrap();
    for (record, expected) in rows {
        let report = report(&dictionary, &format!("#1=PART();#2=TOOL();#3={record};"));
        let codes = report.iter().map(|it| it.code).filter(|&code| code != "schema-mismatch");
        assert_eq!(codes.collect::<Vec<_>>(), *expected, "{record}");
    }
}

#[test]
fn an_undefined_member_is_dropped() {
    verdicts(
        "TYPE item = SELECT (part, gone); END_TYPE; ENTITY e; a : item; END_ENTITY;",
        &[("E(#1)", &[]), ("E(#2)", &["select-member"])],
    );
}

#[test]
fn an_extension_of_an_undefined_base_stands_alone() {
    verdicts(
        "TYPE item = SELECT BASED_ON gone WITH (part); END_TYPE; ENTITY e; a : item; END_ENTITY;",
        &[("E(#1)", &[]), ("E(#2)", &["select-member"])],
    );
}

#[test]
fn an_attribute_of_an_undefined_type_is_never_passed() {
    verdicts(
        r"ENTITY e; a : OPTIONAL SET [1:1] OF gone; END_ENTITY;
          ENTITY f; b : part; END_ENTITY; ENTITY g SUBTYPE OF (f); SELF\f.b : gone; END_ENTITY;",
        &[
            ("E($)", &[]),
            ("E((#2))", &["not-evaluated"]),
            ("G(#1)", &["not-evaluated"]),
            ("F(#1)", &[]),
        ],
    );
}

#[test]
fn a_select_may_be_narrowed_to_the_underlying_type_of_a_member() {
    verdicts(
        r"TYPE mass = REAL; END_TYPE; TYPE label = STRING; END_TYPE; TYPE amount = SELECT (mass, label); END_TYPE;
          ENTITY e; a : amount; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.a : REAL; END_ENTITY;",
        &[("F(MASS(1.))", &[]), ("F(LABEL('x'))", &["attribute-type"])],
    );
}

#[test]
fn an_undefined_supertype_stops() {
    let library = Library::from_text(
        "s.exp",
        "SCHEMA s; ENTITY e SUBTYPE OF (gone); END_ENTITY; END_SCHEMA;",
    );
    assert!(library.choose_root(None).unwrap().faults().iter().any(Diagnostic::is_error));
}

#[test]
fn a_select_narrowed_to_a_list_of_selects_keeps_its_keyword() {
    verdicts(
        r"TYPE either = SELECT (part, gone); END_TYPE; TYPE pair = LIST [2:2] OF either; END_TYPE;
          TYPE parts = LIST OF part; END_TYPE; TYPE content = SELECT (parts); END_TYPE;
          ENTITY e; a : content; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.a : pair; END_ENTITY;
          ENTITY g; b : LIST OF either; END_ENTITY; ENTITY h SUBTYPE OF (g); SELF\g.b : pair; END_ENTITY;",
        &[
            ("F(PARTS((#1,#1)))", &[]),
            ("F(PAIR((#1,#1)))", &[]),
            ("F(PARTS((#1)))", &["aggregate-size"]),
            ("H(PAIR((#1,#1)))", &["attribute-type"]),
        ],
    );
}

#[test]
fn a_select_narrowed_to_a_select_of_lookalikes_takes_either_keyword() {
    verdicts(
        r"TYPE parts = SET OF part; END_TYPE; TYPE tools = SET OF tool; END_TYPE; TYPE one = SET [1:1] OF part; END_TYPE;
          TYPE wide = SELECT (parts, tools, gone); END_TYPE; TYPE narrow = SELECT (one); END_TYPE;
          ENTITY e; a : wide; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.a : narrow; END_ENTITY;",
        &[
            ("F(PARTS((#1)))", &[]),
            ("F(ONE((#1)))", &[]),
            ("F(PARTS(()))", &["select-member"]),
            ("F(TOOLS((#2)))", &["select-member"]),
        ],
    );
}

/// Redeclarations that are no specializations. Each has values that fit both types.
const OVERLAPS: &str = r"
    TYPE mass = REAL; END_TYPE; TYPE weight = REAL; END_TYPE; TYPE label = STRING; END_TYPE;
    TYPE amount = SELECT (mass, label); END_TYPE; TYPE load = SELECT (mass, weight); END_TYPE;
    TYPE gear = SELECT (part, tool); END_TYPE;
    TYPE warm = ENUMERATION OF (red, pink); END_TYPE; TYPE basic = ENUMERATION OF (blue, red); END_TYPE;
    ENTITY kit; items : SET [1:2] OF part; END_ENTITY;
    ENTITY gear_kit SUBTYPE OF (kit); SELF\kit.items : SET [1:?] OF gear; END_ENTITY;
    ENTITY row SUBTYPE OF (kit); SELF\kit.items : LIST [1:?] OF part; END_ENTITY;
    ENTITY note; a : amount; END_ENTITY;
    ENTITY load_note SUBTYPE OF (note); SELF\note.a : load; END_ENTITY;
    ENTITY weight_note SUBTYPE OF (note); SELF\note.a : weight; END_ENTITY;
    ENTITY tally; n : INTEGER; END_ENTITY;
    ENTITY gauge SUBTYPE OF (tally); SELF\tally.n : REAL; END_ENTITY;
    ENTITY lamp; hue : warm; END_ENTITY;
    ENTITY signal SUBTYPE OF (lamp); SELF\lamp.hue : basic; END_ENTITY;";

#[test]
fn a_value_must_fit_both_types_of_a_redeclaration() {
    verdicts(
        OVERLAPS,
        &[
            ("GEAR_KIT((#1))", &[]),
            ("GEAR_KIT((#2))", &["attribute-type"]),
            ("ROW((#1))", &[]),
            ("ROW((#1,#1))", &["duplicate-element"]),
            ("LOAD_NOTE(MASS(1.))", &[]),
            ("LOAD_NOTE(WEIGHT(1.))", &["select-member"]),
            ("LOAD_NOTE(LABEL('x'))", &["select-member"]),
            ("WEIGHT_NOTE(MASS(1.))", &[]),
            ("WEIGHT_NOTE(WEIGHT(1.))", &["select-member"]),
            ("GAUGE(1)", &[]),
            ("GAUGE(1.5)", &["attribute-type"]),
            ("SIGNAL(.RED.)", &[]),
            ("SIGNAL(.BLUE.)", &["enumeration-item"]),
            ("SIGNAL(.PINK.)", &["enumeration-item"]),
        ],
    );
}

#[test]
fn the_keyword_of_a_redeclared_aggregate_does_not_excuse_its_elements() {
    verdicts(
        r"TYPE gear = SELECT (part, tool); END_TYPE; TYPE gears = LIST OF gear; END_TYPE;
          TYPE parts = LIST OF part; END_TYPE; TYPE content = SELECT (parts); END_TYPE;
          ENTITY e; a : content; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.a : gears; END_ENTITY;",
        &[("F(GEARS((#1)))", &[]), ("F(GEARS((#2)))", &["select-member"])],
    );
}

#[test]
fn a_derived_value_must_fit_both_types() {
    verdicts(
        r"TYPE gear = SELECT (part, tool); END_TYPE; TYPE few = INTEGER; WHERE SELF < 3; END_TYPE;
          ENTITY e; a : OPTIONAL part; END_ENTITY;
          ENTITY f SUBTYPE OF (e); b : gear; DERIVE SELF\e.a : gear := b; END_ENTITY;
          ENTITY g; n : few; END_ENTITY;
          ENTITY h SUBTYPE OF (g); m : INTEGER; DERIVE SELF\g.n : INTEGER := m; END_ENTITY;",
        &[
            ("F(*,#1)", &[]),
            ("F(*,#2)", &["attribute-type"]),
            ("H(*,2)", &[]),
            ("H(*,3)", &["where-rule"]),
        ],
    );
}

#[test]
fn a_redeclaration_stops_where_both_types_cannot_hold() {
    for declarations in [
        r"TYPE label = STRING; END_TYPE; TYPE any = SELECT (label, part); END_TYPE;
          ENTITY e; a : SET OF label; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.a : SET OF any; END_ENTITY;",
        r"ENTITY e; a : part; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.a : OPTIONAL part; END_ENTITY;",
        r"ENTITY user; uses : e; END_ENTITY; ENTITY e; INVERSE users : SET [0:1] OF user FOR uses; END_ENTITY;
          ENTITY f SUBTYPE OF (e); INVERSE SELF\e.users : SET OF user FOR uses; END_ENTITY;",
    ] {
        let faults = library_of(declarations).choose_root(None).unwrap().faults();
        assert!(faults[0].is_error(), "{declarations}");
        assert_eq!(faults[0].code, "redeclaration-widens");
    }
}

#[test]
fn a_sample_fits_both_types_or_says_that_nothing_does() {
    let disjoint = r"ENTITY word SUBTYPE OF (tally); SELF\tally.n : STRING; END_ENTITY;";
    let dictionary = dictionary(&library_of(&format!("{OVERLAPS} {disjoint}")));
    for seed in 0..4 {
        let made = sample(&dictionary, &express_sample::Options::new().seed(seed)).unwrap();
        assert!(made.report.is_valid(), "{}", made.report);
        let impossible: Vec<_> =
            made.impossible.iter().map(|it| it.constraint.as_deref()).collect();
        assert_eq!(impossible, [Some("word")]);
        let (mut file, mut json) = (Vec::new(), Vec::new());
        made.model.write(&mut file).unwrap();
        made.model.write_json(&mut json).unwrap();
        assert!(Model::read(&dictionary, &file[..]).unwrap() == made.model);
        assert!(Model::read_json(&dictionary, &json[..]).unwrap() == made.model);
    }
}

#[test]
fn other_tools_take_a_schema_in_which_both_types_hold() {
    let (library, empty) = (library_of(OVERLAPS), library_of(""));
    let root = library.choose_root(None).unwrap();
    let long = Library::from_text("long.exp", long_form(&root, &Options::default()).unwrap().text);
    assert_eq!(diff(&root, &long.choose_root(None).unwrap()).len(), 1, "only the schema's name");
    assert!(!diff(&root, &empty.choose_root(None).unwrap()).is_empty());
    express_site::write(&root, tempfile::tempdir().unwrap()).unwrap();
    Diagrams::new(&root).schema(root.schema()).lay_out(express_diagram::MAX_BOXES).unwrap();
}

#[test]
fn a_value_that_fits_both_types_is_read_through_either_view() {
    let library = library_of(
        r"TYPE label = STRING; END_TYPE; TYPE class = SELECT (label, part); END_TYPE;
          TYPE gear = SELECT (part, tool); END_TYPE;
          ENTITY kit; item : part; n : INTEGER; kind : class; role : class; END_ENTITY;
          ENTITY gear_kit SUBTYPE OF (kit); SELF\kit.item : gear; SELF\kit.n : REAL; SELF\kit.kind : STRING;
          DERIVE SELF\kit.role : STRING := 'spare'; END_ENTITY;",
    );
    let code = |library: &Library| {
        Config::new().generate_root(&library.choose_root(None).unwrap()).unwrap().code
    };
    let mut scratch = Scratch::new(env!("CARGO_TARGET_TMPDIR"), "both-types");
    scratch.add("overlaps", &code(&library_of(OVERLAPS)));
    scratch.package("views", 2024, &[("main.rs", VIEWS), ("bindings.rs", &code(&library))]);
    scratch.cargo(&["build"]);
    scratch.cargo(&["run", "-p", "views"]);
}

/// A program of its own, since a macro would print the schema's warnings in every build.
const VIEWS: &str = r#"//! Writes through the subtype, and reads through both views.
mod bindings;
use bindings::shop::*;

fn main() {
    let mut model = Model::new();
    let part = model.insert(Part {});
    let handle = model.insert(GearKit { item: Gear::Part(part), n: 2.0, kind: "box".into() });
    assert!(model.validate().is_valid(), "{}", model.validate());
    let own = model.get(handle).unwrap();
    assert_eq!((own.n(), own.kind(), own.role()), (2.0, "box", Ok("spare")));
    let kit = own.upcast::<Kit>();
    assert_eq!((kit.item().handle(), kit.n()), (part, 2));
    assert_eq!(kit.kind().to_select(), Some(Class::Label(Label("box".into()))));
    assert_eq!(kit.role().to_select(), Some(Class::Label(Label("spare".into()))));

    let tool = model.insert(Tool {});
    model.set(handle, GearKit::ITEM, Gear::Tool(tool)).unwrap();
    assert!(!model.validate().is_valid());
    let kit = model.get(handle).unwrap().upcast::<Kit>();
    assert!(!kit.item().exists());
    assert!(kit.try_get(Kit::ITEM).is_err());
}"#;
