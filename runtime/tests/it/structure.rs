use express_dictionary::defs::Definitions;
use express_runtime::{Model, Value};

use crate::fleet::{self, file, findings, read};

const BOATS: &str = "#1=BOAT('a',$,1.);\n#2=BOAT('b',$,1.);\n#3=CAR('c',$);\n";

#[test]
fn valid_records_have_no_findings() {
    let records = "#4=(CAR()RENTAL(4.)VEHICLE('d',2));\n#5=HIRE_CAR('e',*,1.);\n\
                   #6=CONVOY((#1,#4,#5),#7);\n#7=FLOTILLA((#1,#2),#6);\n\
                   #8=NOTE(DISTANCE(1.),.U.,.T.,((1.,$)),\"0F\");\n#9=NOTE(#1,$,$,(),$);\n\
                   #10=NOTE(AXIS(.U.),.OTHER.,$,$,$);\n#11=HOLDER((1,LABEL('x'),#1));";
    assert_eq!(findings(&read(file(&format!("{BOATS}{records}")))), [""; 0]);
}

#[test]
fn each_fault_is_one_finding_with_its_attribute() {
    for (record, expected) in [
        ("BOAT($,$,1.)", "missing-value #9 name"),
        ("BOAT(5,$,1.)", "attribute-type #9 name"),
        ("BOAT('a',1.5,1.)", "attribute-type #9 seats"),
        ("BOAT('a',$,DISTANCE(1.))", "attribute-type #9 draught"),
        ("BOAT('a',*,1.)", "derived-value #9 seats"),
        ("BOAT('a',$)", "attribute-count #9 draught"),
        ("BOAT('a',$,1.,2.)", "attribute-count #9"),
        ("HIRE_CAR('a',4,1.)", "derived-value #9 seats"),
        ("CAR('nine long',$)", "width #9 plate"),
        ("CONVOY((#1),$)", "aggregate-size #9 members"),
        ("CONVOY((#1,#2,#1),$)", "duplicate-element #9 members"),
        ("CONVOY((#1,$),$)", "missing-value #9 members"),
        ("CONVOY((#1,#99),$)", "dangling-reference #9 members"),
        ("CONVOY((#1,#2),#1)", "attribute-type #9 next"),
        ("FLOTILLA((#1,#3),$)", "attribute-type #9 members"),
        ("FLOTILLA((#1),$)", "aggregate-size #9 members"),
        ("NOTE(#3,$,$,$,$)", "select-member #9 about"),
        ("NOTE(1.,$,$,$,$)", "select-member #9 about"),
        ("NOTE(SPAN(1.),$,$,$,$)", "select-member #9 about"),
        ("NOTE(WEIGHT(1.),$,$,$,$)", "unknown-type #9 about"),
        ("NOTE(DISTANCE('1'),$,$,$,$)", "attribute-type #9 about"),
        ("NOTE($,.W.,$,$,$)", "enumeration-item #9 along"),
        ("NOTE($,$,.U.,$,$)", "attribute-type #9 done"),
        ("NOTE($,$,$,((1.)),$)", "aggregate-size #9 grid"),
        ("NOTE($,$,$,$,\"17\")", "width #9 mask"),
        ("VEHICLE('a',$)", "abstract #9"),
        ("(BOAT(1.)CAR()VEHICLE('a',$))", "oneof #9"),
        ("(BOAT(1.)HOLDER($)VEHICLE('a',$))", "complex-instance #9"),
        ("(BOAT(1.)RENTAL(1.))", "complex-instance #9"),
        ("(BOAT(1.)BOAT(1.)VEHICLE('a',$))", "complex-instance #9"),
        ("(BOAT()RENTAL(1.)VEHICLE('a',$))", "attribute-count #9 draught"),
        ("(PLANE()VEHICLE('a',$))", "unknown-entity #9"),
        ("PLANE();\n#10=CONVOY((#1,#9),$)", "unknown-entity #9"),
    ] {
        assert_eq!(findings(&read(file(&format!("{BOATS}#9={record};")))), [expected], "{record}");
    }
}

#[test]
fn a_finding_says_where_and_why() {
    let report = read(file(&format!("{BOATS}#9=FLOTILLA((#1,#3),$);"))).validate();
    assert_eq!(
        report.to_string(),
        "error[attribute-type]: #9 (line 11): `flotilla.members[2]` must be `boat`, but is #3 (car)\n  \
         rule: members : SET [2:3] OF boat\n"
    );
}

#[test]
fn references_to_removed_reserved_and_foreign_instances_dangle() {
    let (mut model, other) = (read(file(BOATS)), read(file(BOATS)));
    let ids = [model.by_name(1).unwrap().id(), model.reserve(), other.by_name(1).unwrap().id()];
    let convoy = model.create(&["convoy"], [("members", ids.into())]).unwrap();
    model.remove(ids[0]).unwrap();
    let report = model.validate_instance(convoy);
    let causes = ["was removed", "is reserved", "another model"];
    assert_eq!(report.iter().map(|finding| finding.count).collect::<Vec<_>>(), [3]);
    assert!(causes.iter().all(|cause| report.to_string().contains(cause)), "{report}");
}

/// The codes for an instance of each combination of `a`, `b` and `c`, the subtypes of `top`.
fn verdicts(constraint: &str, combinations: &[&str]) -> Vec<String> {
    let image = format!(
        "express-dictionary 1\nS s\nE top 0 - -\nE a 0 - 0\nE b 0 - 0\nE c 0 - 0\nC sc 0 {constraint}\nrules\n"
    );
    let dictionary =
        Definitions::decode(image.leak()).and_then(Definitions::into_dictionary).unwrap();
    let verdict = |combination: &&str| {
        let mut model = Model::new(&dictionary);
        model.create(&combination.split('+').collect::<Vec<_>>(), []).unwrap();
        model.validate().iter().map(|finding| finding.code).collect::<Vec<_>>().join(" ")
    };
    combinations.iter().map(verdict).collect()
}

#[test]
fn combinations_are_tested_against_each_operator() {
    let all = ["top", "a", "a+b", "a+c", "b+c", "a+b+c"];
    assert_eq!(verdicts("? &2 e1 e2", &all), ["", "and", "", "and", "and", ""]);
    assert_eq!(verdicts("? &2 ^2 e1 e2 e3", &all), ["", "and", "and oneof", "", "", "oneof"]);
    assert_eq!(verdicts("? ^2 &2 e1 e2 &2 e1 e3", &all[..4]), ["", "and and", "", ""]);
    assert_eq!(
        verdicts("? |2 ^2 e1 e2 ^2 e1 e3", &all),
        ["", "", "oneof", "oneof", "", "oneof oneof"]
    );
    assert_eq!(verdicts("2,3", &all), ["total-over", "total-over", "", "", "", ""]);
}

#[test]
fn a_redeclared_attribute_is_spelled_as_first_declared() {
    let entities =
        "E gauge 0 - 8\na about - t0 8.0\nE sum 0 - -\na n - N\nE count 0 - 11\na n - I 11.0\n";
    let image = fleet::IMAGE.replace("T distance", &format!("{entities}T distance"));
    let dictionary =
        Definitions::decode(image.leak()).and_then(Definitions::into_dictionary).unwrap();
    for (record, expected) in [
        ("GAUGE(DISTANCE(1.),$,$,$,$)", &[][..]),
        ("GAUGE(SPAN(1.),$,$,$,$)", &["select-member #1 about"]),
        ("GAUGE(1.,$,$,$,$)", &["select-member #1 about"]),
        ("GAUGE(LABEL('x'),$,$,$,$)", &["attribute-type #1 about"]),
        ("COUNT(3.)", &[]),
        ("COUNT(3)", &[]),
        ("COUNT(3.5)", &["attribute-type #1 n"]),
    ] {
        let model = Model::read(&dictionary, file(&format!("#1={record};")).as_bytes()).unwrap();
        assert_eq!(findings(&model), expected, "{record}");
    }
    let mut model = Model::new(&dictionary);
    let gauge = model.create(&["gauge"], [("about", Value::from(2))]).unwrap();
    assert_eq!(model.get(gauge).unwrap().to_string(), "#1=GAUGE(DISTANCE(2.),$,$,$,$);");
}

#[test]
fn a_select_may_be_narrowed_to_a_type_that_resembles_a_member() {
    let image = "express-dictionary 1\nS fleet\nE path 0 - -\na points - t0\nE edge 0 - 0\na points - t2 0.0\n\
                 T any 0 - select - 1\nT many 0 - = l- 1 ? I\nT pair 0 - = l- 2 2 I\nrules\n";
    let dictionary = Definitions::decode(image).and_then(Definitions::into_dictionary).unwrap();
    let records =
        "#1=EDGE(MANY((1,2)));#2=EDGE(PAIR((1,2)));#3=EDGE(MANY((1)));#4=PATH(PAIR((1,2)));";
    let mut model = Model::read(&dictionary, file(records).as_bytes()).unwrap();
    let edge = model.create(&["edge"], [("points", [3, 4].into())]).unwrap();
    assert_eq!(model.get(edge).unwrap().to_string(), "#5=EDGE(MANY((3,4)));");
    assert_eq!(findings(&model), ["aggregate-size #3 points", "select-member #4 points"]);
}

#[test]
fn the_header_is_checked() {
    for (from, to, expected) in [
        ("(''),(''),''", "$,(''),''", &["header author"][..]),
        ("(''),(''),''", "(4),(''),''", &["header author"]),
        (",'2;1'", "", &["header implementation_level"]),
        ("FILE_SCHEMA(('FLEET'));", "", &["header"]),
        ("FILE_NAME", "FILE_SCHEMA(('fleet'));FILE_NAME", &["header", "header"]),
        ("ENDSEC;\nDATA", "FILE_INFO('x');ENDSEC;\nDATA", &["header"]),
        ("ENDSEC;\nDATA", "!MINE(#1);ENDSEC;\nDATA", &[]),
        ("'FLEET'", "'Fleet { 1 0 2 }'", &[]),
        ("'FLEET'", "'NAVY'", &["schema-mismatch"]),
    ] {
        assert_eq!(findings(&read(file("").replace(from, to))), expected, "{to}");
    }
}
