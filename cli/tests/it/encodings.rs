//! Files in code pages, and `--encoding`.

use express_host::text::{Decoding, decode};

use crate::data::{fleet, step};
use crate::folder::Folder;

fn encoded(label: &str, text: &str) -> Vec<u8> {
    decode(Vec::new(), Decoding::As(label.parse().unwrap())).unwrap().1.encode(text).unwrap()
}

fn boats(label: &str, names: &[&str]) -> Vec<u8> {
    let records = names.iter().zip(1..).map(|(name, id)| format!("#{id}=BOAT('{name}',1.);\n"));
    encoded(label, &step("FLEET_V2", &records.collect::<String>()))
}

#[test]
fn a_named_encoding_is_taken_and_a_second_byte_is_no_backslash() {
    let run = fleet()
        .run("convert - -s a.exp --to json --encoding sjis", boats("sjis", &["表", "ソN\\\\"]));
    assert!(run.stdout.contains(r#""表""#) && run.stdout.contains(r#""ソN\\""#), "{}", run.stdout);
    assert!(run.status == 0 && run.stderr.contains("the file is Shift_JIS"), "{}", run.stderr);
}

#[test]
fn a_guess_is_shown_with_the_flag() {
    let weak = fleet().run("validate - -s a.exp", boats("gbk", &["螺栓"]));
    assert!(weak.stderr.contains("`ÂÝË¨` (in GBK, `螺栓`)") && weak.stderr.contains("--encoding"));
    let strong =
        fleet().run("convert - -s a.exp --to json", boats("gbk", &["六角头螺栓", "弹簧垫圈"]));
    assert!(
        strong.stdout.contains("弹簧垫圈") && strong.stderr.contains("read as GBK"),
        "{}",
        strong.stderr
    );
}

#[test]
fn an_early_name_that_is_utf8_by_chance_does_not_decide() {
    let far = "x".repeat(30_000);
    let mut names = vec!["栓"];
    names.extend([&*far; 20]);
    names.extend(["六角头螺栓", "弹簧垫圈"]);
    let run = fleet().run("convert - -s a.exp --to json", boats("gbk", &names));
    assert!(run.stdout.contains(r#""栓""#) && run.stdout.contains("弹簧垫圈"));
}

#[test]
fn bytes_that_do_not_fit_the_named_encoding_give_no_output() {
    let run =
        fleet().run("convert - -s a.exp --to step --encoding gbk", boats("latin1", &["café"]));
    assert_eq!((run.status, &*run.stdout), (1, ""));
    assert!(
        run.stderr.contains("this is not GBK") && run.stderr.contains("<stdin>:8:"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_schema_keeps_its_code_page_and_an_import_its_utf8() {
    let folder = Folder::with(&[(
        "base.exp",
        "SCHEMA base; CONSTANT k : STRING := 'é'; END_CONSTANT; END_SCHEMA;",
    )]);
    folder.write("s.exp", encoded("sjis", "SCHEMA s; REFERENCE FROM base; CONSTANT c : STRING := '表' + k; END_CONSTANT; END_SCHEMA;"));
    assert_eq!(folder.run("check s.exp --format json", "").codes(), ["encoding"]);
    assert!(folder.run("generate s.exp", "").stderr.contains("warning[encoding]"));
    let shown = folder.run("inspect s.exp --encoding shift_jis", "");
    assert!(
        shown.stdout.contains("'表'") && shown.stdout.contains("'é'") && shown.stderr.is_empty()
    );
    assert_eq!(folder.run("fmt s.exp --encoding shift_jis", "").status, 0);
    assert!(folder.bytes("s.exp").windows(6).any(|part| part == b"'\x95\x5C' +"));
    assert!(folder.run("check s.exp --encoding klingon", "").stderr.contains("WHATWG"));
}

#[test]
fn what_is_no_input_at_all_is_named() {
    for (text, cause) in [
        ("version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        ("<<<<<<< HEAD\n", "merge conflict"),
        ("%PDF-1.7\n", "a PDF"),
    ] {
        for command in ["validate - -s a.exp", "check -"] {
            let run = fleet().run(command, text);
            assert!(run.status == 1 && run.stderr.contains(cause), "{command}: {}", run.stderr);
        }
    }
    let within =
        fleet().run("validate - -s a.exp", step("FLEET_V2", "=======\n#1=BOAT('a',-1.9E308);"));
    assert!(within.stderr.contains("merge conflict") && within.stderr.contains("found `-1.9E308`"));
}

#[test]
fn bytes_of_a_code_page_in_directives_are_read_once_it_is_named() {
    // Shift JIS has 表 as 95 5C, and ISO 8859-1 has no letter at 95.
    let file = step("FLEET_V2", r"#1=BOAT('\X\95\X\5C',1.);");
    let unnamed = fleet().run("validate - -s a.exp", &file);
    assert!(unnamed.stderr.contains("warning[encoding]") && unnamed.stderr.contains("--encoding"));
    let named = fleet().run("convert - -s a.exp --to json --encoding sjis", &file);
    assert!(named.stdout.contains(r#""表""#), "{}", named.stdout);

    let latin = step("FLEET_V2", r"#1=BOAT('caf\X\E9',1.);");
    assert_eq!(fleet().run("validate - -s a.exp --format json", latin).stdout, "");
}
