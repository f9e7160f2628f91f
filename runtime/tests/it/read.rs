use express_runtime::{Header, Model, ReadError, Value};

use crate::fleet::{self, file, findings, read, written};

fn content(parameter: &str) -> (Value, Vec<String>) {
    let model = read(file(&format!("#1=HOLDER({parameter});")).replace("2;1", "4;1"));
    (model.by_name(1).unwrap().get("content").unwrap().to_value(), findings(&model))
}

#[test]
fn strings_are_decoded() {
    for (parameter, text) in [
        (r"'it''s'", "it's"),
        (r"'a\\S\\'", r"a\S\"),
        (r"'p\S\'q'", "p§q"),
        (r"'\PE\\S\*\PB\\S\9\X\E9'", "Њšé"),
        (r"'\X2\03B103B2\X0\-\X4\0001F600\X0\'", "αβ-😀"),
        (r"'\X2\D83DDE00\X0\'", "😀"),
        (r"'\X2\D83D\X0\\X2\DE0000E4\X0\'", "😀ä"),
        ("'é; /* #2=X(); */'", "é; /* #2=X(); */"),
        ("'wrap\r\nped\\X\n2\\00\nE9\\X0\\\\N\\'", "wrappedé"),
        ("'a'\n'b'", "a'b"),
    ] {
        assert_eq!(content(parameter), (text.into(), vec![]), "{parameter}");
    }
}

#[test]
fn what_has_one_plain_meaning_is_loaded_and_reported() {
    for (parameter, value, finding) in [
        ("3E-09", Value::Real(3e-9), "syntax #1 content"),
        ("-.5", Value::Real(-0.5), "syntax #1 content"),
        ("1.5e3", Value::Real(1500.0), "syntax"),
        (".other.", Value::item("OTHER"), "syntax"),
        (r"'C:\path\'", r"C:\path\".into(), "syntax #1 content"),
        (r"'\X2\00E4\X0\\X2\D83D\X0\\X2\8A06\X0\'", "ä\u{fffd}訆".into(), "syntax #1 content"),
        (r"'\X4\00110000000000E4\X0\'", "\u{fffd}ä".into(), "syntax #1 content"),
        (r"'\X2\0E4\X0\\X2\00E4\X0\\\'", r"\X2\0E4\X0\ä\".into(), "syntax #1 content"),
        (r"'\\host\N\a\S\b\X\10\'", r"\\host\N\a\S\b\X\10\".into(), "syntax #1 content"),
        (r"'C:\jobs\J\X2\00FC\X0\rg\S\'", r"C:\jobs\Jürg\S\".into(), "syntax #1 content"),
        (r"'D:\F\part'", r"D:\F\part".into(), "syntax #1 content"),
        ("'a\tb'", "a\tb".into(), "syntax"),
    ] {
        assert_eq!(content(parameter), (value, vec![finding.into()]), "{parameter}");
    }
    let model = read(file("#1=boat('a',2,3)\n#2=(VEHICLE('b',$)CAR()RENTAL(1.));"));
    assert_eq!(findings(&model), ["syntax", "syntax", "integer-for-real #1 draught", "syntax #1"]);
    assert_eq!(written(&model), file("#1=BOAT('a',2,3.);\n#2=(CAR()RENTAL(1.)VEHICLE('b',$));"));
}

#[test]
fn a_keyword_is_read_whole_whichever_came_before() {
    for (record, entities) in [
        ("CAR('c',$)", vec!["CAR"]),
        ("CAR ('c',$)", vec!["CAR"]),
        ("car('c',$)", vec!["CAR"]),
        ("CARS('c',$)", vec![]),
        ("CAT('c',$)", vec![]),
        ("CA('c',$)", vec![]),
        ("BOAT('c',2,3.)", vec!["BOAT"]),
    ] {
        let model = read(file(&format!("#1=CAR('a',$);#2=CAR('b',$);#3={record};")));
        let found: Vec<_> = (["CAR", "BOAT"].into_iter())
            .filter(|name| {
                model.by_name(3).unwrap().is(model.dictionary().entity(name).unwrap().id())
            })
            .collect();
        assert_eq!(found, entities, "{record}");
    }
}

#[test]
fn other_encodings_give_the_same_model() {
    let text = file("#1=CAR('é€',$);").replace("2;1", "4;1");
    let utf16 =
        |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{FEFF}{text}");
    let variants: [(Vec<u8>, &str); 7] = [
        (marked.clone().into(), "encoding"),
        (utf16(u16::to_le_bytes, &marked), "encoding"),
        (utf16(u16::to_be_bytes, &text), "encoding"),
        (marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(), "encoding"),
        (text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect(), "encoding"),
        (format!("\n\n{text}").into(), "preamble"),
        (format!("/* saved */{text}\x1A").into(), "preamble"),
    ];
    for (bytes, code) in variants {
        let model = read(bytes);
        assert_eq!((&model, findings(&model)), (&read(&text), vec![code.into()]));
        assert!(model.validate().is_valid());
    }
}

#[test]
fn lines_are_counted_however_they_end() {
    for end in ["\n", "\r\n", "\r"] {
        let model = read(file("/* a\nb */#1=CAR('a\nb',\n1\n2);\n#2=CAR(,);").replace('\n', end));
        assert_eq!(model.by_name(1).unwrap().line(), Some(9));
        let finding = model.validate().into_iter().next().unwrap();
        assert_eq!((finding.line, finding.column), (Some(13), Some(8)));
    }
}

#[test]
fn a_broken_record_is_kept_and_the_next_is_read() {
    let deep = format!("#2=HOLDER({}{});", "(".repeat(100_000), ")".repeat(100_000));
    for (broken, expected) in [
        ("#2=CAR('a',,4);", "syntax #2 seats"),
        ("#2=CAR('it's',4);", "syntax #2 plate"),
        ("#2=CAR('open,4);", "syntax #2 plate"),
        ("#2=CAR('a',4", "syntax #2 seats"),
        ("#2=CAR('a',99999999999999999999);", "syntax #2 seats"),
        ("#2=BOAT('a',$,1.E999);", "syntax #2 draught"),
        ("#0=CAR('a',4);", "syntax #0"),
        ("#2=;", "syntax #2"),
        ("2=CAR('a',4);", "syntax"),
        ("#1=CAR('again',4);", "duplicate-name #1"),
        ("#2=MINE(#1,(1,'x'),Y(2.));", "unknown-entity #2"),
        (&deep, "syntax #2 content"),
    ] {
        let text = file(&format!("#1=CAR('a',$);\n{broken}\n#3=CAR('c',$);"));
        let model = read(&text);
        assert_eq!(findings(&model), [expected], "{broken}");
        assert!(model.by_name(3).unwrap().is_well_formed());
        assert_eq!(written(&model), text);
    }
}

#[test]
fn replacing_a_broken_record_clears_its_finding() {
    let mut model = read(file("#1=CAR('a',,4);"));
    let (id, car) =
        (model.by_name(1).unwrap().id(), model.dictionary().entity("car").unwrap().id());
    model.replace(id, &[car], ["a".into(), 4.into()]).unwrap();
    assert!(model.validate().is_empty());
}

#[test]
fn every_truncation_is_an_error() {
    let text = file("#1=CAR('a;',$); /* END-ISO-10303-21; */\n#2=CAR('b',$);");
    for end in 0..text.len() - 1 {
        let result = Model::read(&fleet::dictionary(), &text.as_bytes()[..end]);
        assert!(matches!(result, Err(ReadError::Syntax(_))), "{}", &text[..end]);
    }
}

#[test]
fn another_kind_of_file_is_named() {
    for (start, hint) in
        [(&b"PK\x03\x04"[..], "ZIP"), (b"\x1f\x8b\x08", "gzip"), (b"<?xml", "XML"), (b"", "empty")]
    {
        let error = Model::read(&fleet::dictionary(), start).unwrap_err().to_string();
        assert!(error.contains(hint), "{error}");
    }
}

#[test]
fn a_missing_mark_is_one_finding() {
    let text = file("#1=CAR('a',$);");
    for (from, to) in [
        ("ISO-10303-21;\nH", "H"),
        ("HEADER;", ""),
        ("ENDSEC;\nDATA;", "DATA;"),
        ("DATA;", ""),
        ("ENDSEC;\nEND", "END"),
        ("$);", "$);;"),
        ("'2;1');", "'2;1')"),
    ] {
        let model = read(text.replace(from, to));
        assert_eq!(
            (findings(&model), written(&model)),
            (vec!["syntax".into()], text.clone()),
            "{from}"
        );
    }
}

#[test]
fn names_may_be_sparse_and_refer_forward() {
    let text = file("#3=HOLDER(#18446744073709551615);\n#18446744073709551615=HOLDER(#3);");
    let model = read(&text);
    let far = model.by_name(3).unwrap().get("content").unwrap().as_instance().unwrap();
    assert_eq!((far.name(), written(&model)), (u64::MAX, text));
}

#[test]
fn the_sections_of_edition_3_are_kept() {
    let sections = "ANCHOR;\n<a;'b>=#1{tag:'x'};\nENDSEC;\nREFERENCE;\n#7=<http://a.test/*#b>;\n@8=<d#c>;\nENDSEC;\n\
                    DATA('one',('FLEET'));\n#1=BOAT('a',@8,@8);\nENDSEC;\nDATA('two',('FLEET'));";
    let text = file("#2=CONVOY((#1,#7),$);").replace("DATA;", sections).replace("2;1", "4;3");
    let model = read(&text);
    assert_eq!((findings(&model), written(&model)), (vec!["external-value #1".into()], text));
    assert_eq!(model.anchors().collect::<Vec<_>>(), [("<a;'b>", "#1{tag:'x'}")]);
    let sections: Vec<_> = model.sections().map(|s| (s.name(), s.instances().count())).collect();
    assert_eq!(sections, [(Some("one"), 1), (Some("two"), 1)]);
}

#[test]
fn text_after_the_end_is_reported_and_kept() {
    for (trailer, code) in [
        ("SIGNATURE\nQUJD\nENDSEC;\n", "signature"),
        ("SIGNATURE\nQUJD\n", "syntax"),
        ("#9=CAR('a',$);\n", "syntax"),
    ] {
        let text = file("#1=CAR('a',$);").replace("2;1", "4;1") + trailer;
        assert_eq!((findings(&read(&text)), written(&read(&text))), (vec![code.into()], text));
    }
}

#[test]
fn the_header_can_be_read_alone() {
    let text = file("cut short").replace("'FLEET'", "'Fleet{ 1 }','NAVY'");
    let header = Header::read(&text.as_bytes()[..text.len() - 25]).unwrap();
    assert_eq!(
        (header.schema_names(), header.implementation_level()),
        (vec!["Fleet", "NAVY"], "2;1")
    );
}
