use std::io::ErrorKind;

use express_runtime::Value;

use crate::fleet::{self, file, read, written};

#[test]
fn a_new_model_is_written_in_ascii() {
    let mut model = fleet::model();
    let car =
        model.create(&["hire_car"], [("plate", "é😀'\\\n".into()), ("rate", 1e21.into())]).unwrap();
    let reals = Value::from([1.0, -0.0, 1.5e-7, 100.25]);
    model
        .create(&["holder"], [("content", [car.into(), reals, Value::named("span", 2)].into())])
        .unwrap();
    let records = r"#1=HIRE_CAR('\X2\00E9\X0\\X4\0001F600\X0\''\\\X2\000A\X0\',*,1.E21);
#2=HOLDER((#1,(1.,-0.,1.5E-7,100.25),SPAN(2.)));";
    assert_eq!(written(&model), file(records));
}

#[test]
fn header_changes_are_written() {
    let mut model = read(file("").replace("FILE_NAME", "!GONE"));
    model.header_mut().set_author(["Ünal"]).set_name("a.stp");
    let header = read(written(&model)).header().clone();
    assert_eq!(
        (header.author(), header.name(), header.entries().len()),
        (vec!["Ünal"], "a.stp", 4)
    );
}

#[test]
fn a_value_without_a_spelling_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.stp");
    fleet::model().write_file(&path).unwrap();
    let before = std::fs::read(&path).unwrap();
    for value in
        [f64::NAN.into(), Value::item("A.);"), Value::named("", 1), Value::External("x".into())]
    {
        let mut model = fleet::model();
        model.create(&["holder"], [("content", value)]).unwrap();
        assert_eq!(model.write_file(&path).unwrap_err().kind(), ErrorKind::InvalidData);
    }
    assert_eq!(std::fs::read(&path).unwrap(), before);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn json_has_attribute_names() {
    let records = "#1=(CAR()RENTAL(4.)VEHICLE('\"d\"',$));\n#2=NOTE(SPAN(1.E-7),.U.,.T.,(),\"15\");\n\
                   #3=HOLDER((#1,.U.));\n#4=PLANE(1);";
    let mut json = Vec::new();
    read(file(records)).write_json(&mut json).unwrap();
    let expected = r##""instances":[
{"id":1,"type":"car+rental","parts":["car","rental"],"attributes":{"plate":"\"d\"","seats":null,"rate":4.0}},
{"id":2,"type":"note","attributes":{"about":{"type":"span","value":1e-7},"along":"U","done":true,"grid":[],"mask":{"bits":"101"}}},
{"id":3,"type":"holder","attributes":{"content":[{"ref":1},"UNKNOWN"]},"exact":"#3=HOLDER((#1,.U.));"},
{"id":4,"type":"PLANE","attributes":{},"record":"#4=PLANE(1);"}
]}
"##;
    let json = String::from_utf8(json).unwrap();
    assert!(
        json.starts_with("{\"version\":1,\"schema\":\"fleet\",") && json.ends_with(expected),
        "{json}"
    );
}
