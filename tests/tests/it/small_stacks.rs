//! No public entry point depends on its caller's stack. Each gets input at the stated limits, on a
//! thread of 512 KiB. An overflow aborts the tests, and the message names the thread.

use std::thread;

use express_codegen::Config;
use express_diagram::{Diagrams, MAX_BOXES};
use express_mapping::Mapping;
use express_parser::model::Underlying;
use express_parser::{Library, Source, diff, editing, format, longform};
use express_runtime::{Dictionary, Header, Model};
use express_template::{Runner, Templates};

/// Just below the limit of 500, which the declaration around a nest counts towards.
const NESTING: usize = 495;

fn small<T: Send>(entry: &str, job: impl FnOnce() -> T + Send) -> T {
    let builder = thread::Builder::new().name(entry.into()).stack_size(512 << 10);
    thread::scope(|scope| builder.spawn_scoped(scope, job).unwrap().join().unwrap())
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inner, &close.repeat(depth)].concat()
}

/// Everything that can nest, with aggregates in declarations `aggregates` deep.
fn deep_schema(aggregates: usize) -> String {
    let sum = nested("(1 + 2 * ", "0", ")", NESTING);
    format!(
        "SCHEMA deep;
         TYPE grid = {grid}; END_TYPE;
         TYPE row = LIST [0:{calls}] OF REAL; END_TYPE;
         ENTITY top SUPERTYPE OF ({oneof}); cells : OPTIONAL {grid};
         WHERE a : {sum} > 0; b : {not}; c : f([]); END_ENTITY;
         ENTITY low SUBTYPE OF (top); SELF\\top.cells : OPTIONAL {grid}; END_ENTITY;
         FUNCTION f(x : {list}) : BOOLEAN; {branches} END_FUNCTION;
         {procedures}
         END_SCHEMA;",
        grid = nested("LIST OF ", "REAL", "", aggregates),
        list = nested("LIST OF ", "REAL", "", NESTING),
        calls = nested("ABS(", "1", ")", NESTING),
        oneof = nested("ONEOF (", "low", ")", NESTING),
        not = nested("NOT (", "FALSE", ")", NESTING / 2),
        branches =
            nested("IF TRUE THEN ", "RETURN (TRUE);", " END_IF;", NESTING) + "RETURN (FALSE);",
        procedures = nested("PROCEDURE p; ", "", "END_PROCEDURE; ", NESTING),
    )
}

fn load(text: &str) -> Library {
    let library = small("from_text", || Library::from_text("deep.exp", text));
    let error = library.diagnostics().iter().find(|found| found.is_error());
    assert_eq!(error.map(|error| &error.message), None);
    library
}

fn dictionary(text: &str) -> Dictionary {
    let library = load(text);
    let root = library.choose_root(None).unwrap();
    small("dictionary", || express_codegen::dictionary(&root).unwrap())
}

fn file(schema: &str, records: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{schema}'));!DEEP({});ENDSEC;DATA;{records}ENDSEC;END-ISO-10303-21;",
        nested("(", "1", ")", 127)
    )
}

#[test]
fn the_parser_and_its_tools() {
    let text = deep_schema(NESTING);
    let library = load(&text);
    let root = small("choose_root", || library.choose_root(None).unwrap());
    assert!(small("faults", || root.faults().is_empty() && root.warnings().is_empty()));
    let top = root.find("top").and_then(|found| found.as_entity()).unwrap();
    small("subtype_rules", || {
        let rules = root.subtype_rules(top);
        let expression = rules[0].clone().expression.unwrap();
        assert!(std::collections::HashSet::from([expression.clone()]).contains(&expression));
        assert_eq!(library.supertype_text(&expression).matches("ONEOF").count(), NESTING);
    });
    small("types", || {
        for id in root.types() {
            let Underlying::Alias(ty) = &library[id].underlying else { panic!("no alias") };
            assert!(library.type_text(&ty.clone()).ends_with("REAL"));
        }
    });
    assert!(small("Debug", || format!("{library:?}").contains("deep")));
    assert!(small("Debug", || format!("{:?}", library[top]).contains("OneOf")));
    assert!(small("tokens", || editing::tokens(&text).len() > NESTING));
    let source = Source::new("deep.exp", &*text);
    assert!(small("format", || format::format(source, &Default::default()).is_ok()));
    assert!(small("diff", || diff::diff(&root, &root).is_empty()));
    assert!(small("long_form", || longform::long_form(&root, &Default::default()).is_ok()));
    small("drop", || drop(library));
}

#[test]
fn the_generators() {
    let text = deep_schema(32);
    let library = load(&text);
    let root = library.choose_root(None).unwrap();
    let code = small("generate_text", || Config::new().generate_text("deep.exp", &*text).unwrap());
    assert_eq!(
        small("generate_root", || Config::new().generate_root(&root).unwrap()).code,
        code.code
    );
    assert!(small("rust_names", || Config::new().rust_names(&root).is_ok()));
    let folder = tempfile::tempdir().unwrap();
    assert!(small("site", || express_site::write(&root, folder.path()).is_ok()));
}

#[test]
fn diagrams() {
    let chain = (1..MAX_BOXES / 2).map(|n| format!("ENTITY e{n}; next : e{}; END_ENTITY;", n - 1));
    let chain = format!("ENTITY e0; END_ENTITY; {} END_SCHEMA;", chain.collect::<String>());
    let library = load(&deep_schema(NESTING).replace("END_SCHEMA;", &chain));
    let root = library.choose_root(None).unwrap();
    let diagram = small("schema", || Diagrams::new(&root).schema(root.schema()));
    assert!(small("to_dot", || diagram.to_dot().contains("low")));
    assert!(small("lay_out", || diagram.lay_out(MAX_BOXES).unwrap().to_svg().contains("low")));
}

#[test]
fn data() {
    let dictionary = dictionary(&deep_schema(NESTING));
    let (list, typed) = (nested("(", "", ")", 127), nested("GRID(", "1.", ")", 127));
    let text = file("DEEP", &format!("#1=LOW({list});#2=LOW({typed});#3=LOST({list});"));
    assert!(small("Header::read", || Header::read(text.as_bytes()).is_ok()));
    let mut model = small("read", || Model::read(&dictionary, text.as_bytes()).unwrap());
    let first = model.by_name(1).unwrap();
    let faults = small("validate", || model.validate());
    assert_eq!(faults.errors().map(|found| found.instance).collect::<Vec<_>>(), [Some(2), Some(3)]);
    assert_eq!(small("validate_structure", || model.validate_structure().errors().count()), 2);
    assert!(small("validate_instance", || model.validate_instance(first.id()).is_valid()));
    assert!(small("write", || model.write(Vec::new()).is_ok()));
    assert!(small("write_json", || model.write_json(Vec::new()).is_ok()));
    assert!(small("Display", || format!("{first} {first:?}").contains(&list)));
    assert!(small("type_text", || first
        .attributes()
        .all(|(it, _)| it.type_text().ends_with("REAL"))));
    assert!(small("used_in", || first.used_in().next().is_none()));
    assert!(small("clone", || model.clone() == model));
    let (id, value) = (first.id(), small("to_value", || first.get("cells").unwrap().to_value()));
    assert!(small("set", || model.set(id, "cells", value).is_ok()));
    let mut json = Vec::new();
    model.write_json(&mut json).unwrap();
    assert!(small("Header::read_json", || Header::read_json(&json).is_ok()));
    assert!(small("read_json", || Model::read_json(&dictionary, json.as_slice()).unwrap() == model));
    let mut copy = Model::new(&dictionary);
    assert!(small("import", || copy.import(&model, model.instances()).is_ok() && copy == model));
    let held = model.by_name(2).unwrap().id();
    assert!(small("push", || model.push(id, "cells", held).is_ok()));
    assert!(small("delete_deep", || model.delete_deep(held).is_ok()));
    small("drop", || drop((model, copy, dictionary)));
}

/// Generated code reads its dictionary, and the code of each rule, on the thread that first asks.
#[test]
fn derived_values() {
    use express_dictionary::Tables;
    use express_dictionary::defs::Definitions;

    let built = dictionary(&format!(
        "SCHEMA s;
         ENTITY e; own : ARRAY [start:9] OF INTEGER; heap : {list};
         DERIVE tower : {tower} := wrap(99); same : BOOLEAN := wrap(99) = wrap(99);
                start : INTEGER := SIZEOF(heap) + own[1]; wide : {list} := [];
         END_ENTITY;
         FUNCTION wrap(n : GENERIC:t) : GENERIC:t;
           IF n = 0 THEN RETURN (1); END_IF; RETURN ([wrap(n - 1)]);
         END_FUNCTION;
         END_SCHEMA;",
        list = nested("LIST OF ", "REAL", "", NESTING),
        tower = nested("LIST OF ", "INTEGER", "", 99)
    ));
    let image = built.defs().encode().leak();
    let dictionary =
        small("decode", || Definitions::decode(image).unwrap().into_dictionary().unwrap());
    let text = file("S", &format!("#1=E((1),{});", nested("(", "", ")", 99)));
    let model = Model::read(&dictionary, text.as_bytes()).unwrap();
    let evaluate = |name| {
        let id = dictionary.entity("e").unwrap().attribute(name).unwrap().id();
        small(name, || model.by_name(1).unwrap().evaluate(id).map(|value| value.to_string()))
    };
    assert_eq!(evaluate("tower").unwrap(), nested("(", "1", ")", 99));
    assert_eq!((evaluate("same").unwrap(), evaluate("wide").unwrap()), (".T.".into(), "()".into()));
    assert!(evaluate("start").unwrap_err().to_string().contains("a bound depends on itself"));
}

#[test]
fn mappings_and_templates() {
    let text = "SCHEMA s; ENTITY item; name : STRING; END_ENTITY; END_SCHEMA;";
    let library = load(text);
    let root = library.choose_root(None).unwrap();
    let page =
        format!("5.1.1 item\nMIM element: item\nReference path: {}", nested("(", "item", ")", 64));
    let mapping = small("Mapping::from_text", || Mapping::from_text("m.txt", page));
    assert!(small("Mapping::check", || mapping
        .check(&root, &root)
        .iter()
        .all(|it| !it.is_error())));

    let mut templates = Templates::new();
    for n in 1..=64 {
        let path =
            if n == 1 { "item\nitem.name = @x".into() } else { format!("/t{}(x=@x)/", n - 1) };
        let page = format!(
            "Template: t{n}\nInput parameters\nx (Type='STRING')\nInstantiation path\n{path}"
        );
        templates.add_text(format!("t{n}.txt"), page);
    }
    let dictionary = dictionary(text);
    assert!(small("Templates::check", || templates.check(&dictionary).is_empty()));
    let mut model = Model::new(&dictionary);
    assert!(small("run", || Runner::new(&templates, &mut model)
        .run_text("c.txt", "/t64(x='a')/")
        .is_empty()));
    assert_eq!(model.len(), 1);
}
