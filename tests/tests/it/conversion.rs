//! Reading a damaged record and writing it again never changes it in silence.

use express_parser::Library;
use express_runtime::{Dictionary, Model};

const SCHEMA: &str = "SCHEMA s;
    TYPE size = REAL; END_TYPE; TYPE any = SELECT (size, item); END_TYPE;
    TYPE mood = ENUMERATION OF (glad, sad); END_TYPE;
    ENTITY item; name : STRING; at : LIST [1:3] OF REAL; n : INTEGER; more : OPTIONAL any;
      feels : mood; mask : BINARY; END_ENTITY;
    END_SCHEMA;";

const RECORDS: [&str; 3] = [
    "ITEM('gr\\X2\\00FC00DF\\X0\\e',(2.05,7.5),10,#1,.GLAD.,\"0FF\")",
    "ITEM('it''s \\\\ \\X\\E4',(0.001,1.5E-03,-20.),-7,SIZE(100.25),.SAD.,\"17\")",
    "ITEM('',(1.),0,$,.SAD.,\"0\")",
];

/// What a mutation may put in.
const PIECES: [&str; 16] =
    [",", ".", "0", "5", "'", "\\", "\\X0\\", "\\X2\\", "(", ")", "$", "#", "E", " ", "/**/", "a"];

fn mutated(random: &mut fastrand::Rng) -> String {
    let mut record = RECORDS[random.usize(..RECORDS.len())].to_owned();
    for _ in 0..random.usize(1..=3) {
        let at = random.usize(..record.len());
        match random.u8(..4) {
            0 => record = record.replacen('.', ",", random.usize(1..3)),
            1 => record.replace_range(at..record.len().min(at + random.usize(1..5)), ""),
            2 => record.replace_range(at..=at, PIECES[random.usize(..PIECES.len())]),
            _ => record.insert_str(at, PIECES[random.usize(..PIECES.len())]),
        }
    }
    format!("#1={record};")
}

fn read(dictionary: &Dictionary, record: &str) -> Option<Model> {
    let text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('S'));ENDSEC;DATA;\n{record}\nENDSEC;\nEND-ISO-10303-21;"
    );
    Model::read(dictionary, text.as_bytes()).ok()
}

/// The numbers outside strings and comments, as Rust reads them: a witness besides the reader.
fn numbers(record: &str) -> Vec<f64> {
    let outside: String = record.replace("/**/", " ").split('\'').step_by(2).collect();
    let words = outside.split(|c: char| "(),=#; ".contains(c));
    words.filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn a_converted_record_is_equal_in_meaning_or_unchanged_or_reported() {
    let library = Library::from_text("s.exp", SCHEMA);
    let dictionary = express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap();
    let mut random = fastrand::Rng::with_seed(24);
    let (mut equal, mut unchanged, mut mended) = (0, 0, 0);
    for _ in 0..5000 {
        let record = mutated(&mut random);
        let Some(model) = read(&dictionary, &record).filter(|model| model.len() == 1) else {
            continue;
        };
        let instance = model.instances().next().unwrap();
        let mut written = Vec::new();
        model.write(&mut written).unwrap();
        let (before, again) = (model.validate(), Model::read(&dictionary, &written[..]).unwrap());
        assert_eq!(again, model, "{record}");
        if !instance.is_understood() {
            assert!(String::from_utf8(written).unwrap().contains(&record), "{record}");
            assert!(!before.is_valid() && !again.validate().is_valid(), "{record}");
            unchanged += 1;
            continue;
        }
        assert_eq!(numbers(&instance.to_string()), numbers(&record), "{record}");
        if before.len() > again.validate().len() {
            mended += 1;
        } else {
            assert_eq!(instance.original_text(), None, "{record}");
            equal += 1;
        }
    }
    assert!(equal > 100 && unchanged > 100 && mended > 100, "{equal} {unchanged} {mended}");
}
