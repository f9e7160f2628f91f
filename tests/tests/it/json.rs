//! Reading the JSON that a model writes.

use express_parser::Library;
use express_runtime::{Dictionary, Model, ReadError};

fn dictionary() -> Dictionary {
    let text = "SCHEMA s;
        TYPE mood = ENUMERATION OF (t, glad); END_TYPE; TYPE size = REAL; END_TYPE;
        TYPE any = SELECT (mood, size, box); END_TYPE;
        ENTITY box; name : STRING; feels : OPTIONAL mood; full : OPTIONAL LOGICAL; n : OPTIONAL NUMBER;
          all : OPTIONAL LIST OF any; mask : OPTIONAL BINARY; END_ENTITY;
        ENTITY tall SUBTYPE OF (box); side : REAL; END_ENTITY;
        ENTITY wide SUBTYPE OF (box); side : INTEGER; DERIVE SELF\\box.name : STRING := 'w'; END_ENTITY;
        END_SCHEMA;";
    express_codegen::dictionary(&Library::from_text("s.exp", text).choose_root(None).unwrap())
        .unwrap()
}

fn json(model: &Model) -> String {
    let mut bytes = Vec::new();
    model.write_json(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

const FILE: &str = r#"ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('d'),'4;3');
FILE_NAME('n','2026-01-01T00:00:00',('a'),('o'),'p','s','z');
FILE_SCHEMA(('S'));
SECTION_LANGUAGE($,'eng');
!OWN(1);
ENDSEC;
ANCHOR;
<a>=#1{tag:'x'};
ENDSEC;
REFERENCE;
#20=<b.stp#c>;
@21=<b.stp#d>;
ENDSEC;
DATA('one',('S'));
#1=BOX('UNKNOWN',.GLAD.,.U.,1,(MOOD(.T.),SIZE(-0.),#20,#99),"15");
#2=(BOX(*,.T.,.T.,1.E300,(),$)TALL(0.1)WIDE(-9223372036854775808));
ENDSEC;
DATA('two',('S'));
#3=BOX(.GLAD.,'GLAD','UNKNOWN',@21,(NONE(1)),$);
#4=BOX('\X2\00E9000A\X0\''\\',$,$,$,$,$);
#4=BOX('again');
#5=BOX('a',
,);
#6=!OWN(#1);
ENDSEC;
END-ISO-10303-21;
"#;

#[test]
fn valid_and_faulty_files_come_back_byte_for_byte() {
    let model = Model::read(&dictionary(), FILE.as_bytes()).unwrap();
    let compact = json(&model);
    assert_eq!(compact.matches("\"exact\"").count(), 1);
    let value: serde_json::Value = serde_json::from_str(&compact).unwrap();
    for text in [compact, format!("\u{FEFF}{value:#}").replace('\n', "\r\n")] {
        let mut written = Vec::new();
        Model::read_json(model.dictionary(), text.as_bytes()).unwrap().write(&mut written).unwrap();
        assert_eq!(String::from_utf8(written).unwrap(), FILE);
    }
}

fn read(instances: &str) -> Result<Model, ReadError> {
    let text =
        format!("{{\"version\":1,\"schema\":\"s\",\"later\":0,\"instances\":[\n{instances}]}}");
    Model::read_json(&dictionary(), text.as_bytes())
}

#[test]
fn json_from_elsewhere_may_leave_things_out_and_gets_its_lines() {
    let model = read(
        r#"{"id":1,"type":"TALL","attributes":{"Name":"a","side":2,"feels":"glad"}},

           {"id":2,"type":"wide"}"#,
    );
    let model = model.unwrap();
    let records: Vec<_> = model.instances().map(|instance| instance.to_string()).collect();
    assert_eq!(records, ["#1=TALL('a',.GLAD.,$,$,$,$,2.);", "#2=WIDE(*,$,$,$,$,$,$);"]);
    let findings: Vec<_> = model.validate().iter().map(|it| (it.code, it.line)).collect();
    assert_eq!(findings, [("missing-value", Some(4))]);
}

#[test]
fn bad_json_gets_its_place() {
    let deep = format!(
        r#"{{"id":1,"type":"box","attributes":{{"all":{}^{}}}}}"#,
        "[".repeat(129),
        "[".repeat(5000) + &"]".repeat(5129)
    );
    for (marked, cause) in [
        (r#"{"id":1,"type":"box"^]"#, "expected `,` or `}`"),
        (r#"{"id":^-1,"type":"box"}"#, "expected u64"),
        (r#"^{"type":"box"}"#, "needs `id`"),
        (r#"{"id":1,"id":^2,"type":"box"}"#, "given twice"),
        (r#"{"id":1,"type":^"bax"}"#, "no entity `bax`"),
        (
            r#"{"id":1,"type":"box","attributes":{"name":"é","mane":^1}}"#,
            "no explicit attribute `mane`",
        ),
        (r#"{"id":1,"type":"box","attributes":{"n":1,"N":^2}}"#, "given twice"),
        (r#"{"id":1,"type":"box","attributes":{"n":^1e999}}"#, "below 1.8E308"),
        (r#"{"id":1,"type":"box","attributes":{"n":^9223372036854775808}}"#, "64 bits"),
        (r#"{"id":1,"type":"box","attributes":{"all":[^{"reff":1}]}}"#, "an object has `ref`"),
        (r#"{"id":1,"type":"box","attributes":{"mask":{"bits":^"2"}}}"#, "0 and 1"),
        (r#"^{"id":1,"type":"box","attributes":{"feels":"a.);#2=X("}}"#, "cannot spell"),
        (r##"{"id":1,"attributes":^{"name":"new"},"record":"#1=BOX('old');"}"##, "differ"),
        (&deep, "128 deep"),
    ] {
        let Err(ReadError::Syntax(finding)) = read(&marked.replace('^', "")) else {
            panic!("{marked}")
        };
        let column = marked.chars().position(|c| c == '^').unwrap() as u32 + 1;
        assert_eq!((finding.line, finding.column), (Some(2), Some(column)), "{finding}");
        assert!(finding.message.contains(cause), "{finding}");
    }
    for (text, cause) in [
        (&b"{\"version\":2}"[..], "version 1"),
        (b"[]", "an object"),
        (b"{\xff", "UTF-8"),
        (b"", "EOF"),
    ] {
        assert!(Model::read_json(&dictionary(), text).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn serde_gives_the_document_that_is_written() {
    let model = Model::read(&dictionary(), FILE.as_bytes()).unwrap();
    let written: serde_json::Value = serde_json::from_str(&json(&model)).unwrap();
    assert_eq!(serde_json::to_value(&model).unwrap(), written);
    for (at, instance) in model.instances().enumerate() {
        assert_eq!(serde_json::to_value(instance).unwrap(), written["instances"][at]);
    }
}

#[test]
fn serde_takes_views_and_reports() {
    use express_schemas::maintenance::{self, Tool, Torque};
    use serde_json::{json, to_value};

    let mut model = maintenance::Model::new();
    let tool = model.insert(Tool { name: "wrench".into(), setting: Some(Torque(-1.5)) });
    let expected =
        json!({"id": 1, "type": "Tool", "attributes": {"name": "wrench", "setting": -1.5}});
    assert_eq!(to_value(model.get(tool)).unwrap(), expected);
    assert_eq!(to_value(&model).unwrap()["instances"], json!([expected]));

    let report = to_value(model.validate()).unwrap();
    assert_eq!((&report["valid"], &report["complete"]), (&json!(false), &json!(true)));
    let finding = &report["findings"][0];
    assert_eq!((&finding["severity"], &finding["instance"]), (&json!("error"), &json!(1)));
    assert_eq!(finding["code"], "where-rule");

    // JSON would have it as `null`, which means no value.
    model.set(tool, Tool::SETTING, Some(Torque(f64::NAN))).unwrap();
    assert!(to_value(&model).is_err());
}
