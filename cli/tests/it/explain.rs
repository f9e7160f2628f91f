//! Every code of a schema diagnostic has an entry, an example that gives it, and a blessed message.

use crate::folder::Folder;

const IMPORTER: &[u8] = b"SCHEMA shop;\nUSE FROM units;\nEND_SCHEMA;\n";
const UNITS: &[u8] = b"SCHEMA units;\nEND_SCHEMA;\n";

#[test]
fn every_example_gives_its_code_and_nothing_else() {
    for code in express_parser::CODES {
        let folder = Folder::with(&[]);
        let entry = folder.run(&format!("explain {code}"), "").stdout;
        let example = entry
            .split_once("```express\n")
            .and_then(|(_, rest)| rest.split_once("```"))
            .map(|(text, _)| text);
        let files = match (*code, example) {
            (_, Some(text)) => vec![("shop.exp", text.as_bytes())],
            ("unreadable-file", None) => vec![("shop.exp", &b"PK\x03\x04\0\0"[..])],
            ("encoding", None) => vec![("shop.exp", &b"SCHEMA shop 'caf\xE9';\nEND_SCHEMA;\n"[..])],
            ("ambiguous-schema", None) => {
                vec![("shop.exp", IMPORTER), ("new.exp", UNITS), ("old.exp", UNITS)]
            }
            _ => panic!("`{code}` has no example"),
        };
        files.iter().for_each(|(name, text)| folder.write(name, text));
        let check = if entry.contains("Only with `--strict`") {
            assert_eq!(folder.run("check shop.exp --format json", "").stdout, "");
            "check shop.exp --strict"
        } else {
            "check shop.exp"
        };
        assert_eq!(folder.run(&format!("{check} --format json"), "").codes(), [*code]);
        let run = folder.run(check, "");
        if !entry.contains("\n\nError or warning.") {
            assert_eq!(run.status, i32::from(entry.contains("\n\nError.")), "{code}");
        }
        insta::assert_snapshot!(*code, run.stderr);
    }
}

#[test]
fn an_unknown_code_gets_a_suggestion_and_no_code_gets_the_list() {
    let folder = Folder::with(&[]);
    let run = folder.run("explain sintax", "");
    assert_eq!(
        (run.status, run.stderr.as_str()),
        (2, "error: there is no code `sintax`; did you mean `syntax`?\n")
    );
    let list = folder.run("explain", "").stdout;
    assert!(
        ["syntax", "empty-select", "oneof"]
            .iter()
            .all(|code| list.lines().any(|line| line.starts_with(code)))
    );
}
