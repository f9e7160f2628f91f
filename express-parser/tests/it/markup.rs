//! Annotated EXPRESS: where each remark goes, and how its markup is read.

use express_parser::markup::{Markdown, plain};

use crate::{entity, findings, load};

fn markdown(remark: &str) -> String {
    let links = |path: &str| (path == "s.part").then(|| "Part".to_owned());
    Markdown::remark(remark, &links).finished()
}

#[test]
fn markup_is_read_and_arithmetic_is_not() {
    for (remark, expected) in [
        (
            "A *part* or **two**, _if_ *_both_*; *item*s",
            "A **part** or **two**, *if* ***both***; **item**s",
        ),
        ("a * b * c, x*y*z, some_long_name_", r"a \* b \* c, x\*y\*z, some_long_name\_"),
        ("m^3^ of H~2~O, x^2 + y^2", "m<sup>3</sup> of H<sub>2</sub>O, x^2 \\+ y^2"),
        ("stem:[q = v A] and `a - 1`", "`q = v A` and `a - 1`"),
        (
            "<<express:s.part,a part>>, <<express:s.gone>>, <<figure-1>>",
            r"[a part](Part), s.gone, \[figure-1\]",
        ),
        (
            "https://example.org/a[guide], javascript:x[y]",
            r"[guide](https://example.org/a), javascript:x\[y\]",
        ),
        ("One:\n\n* a\nmore\n* b\n\n. c", "One:\n\n- a more\n- b\n\n1. c"),
        ("NOTE: Dry.", "**Note:** Dry."),
        (".Sizes\n|===\n| a | b\n\n| 1\n| 2\n|===", "**Sizes**\n\n| a | b |\n|---|---|\n| 1 | 2 |"),
        ("====\nimage::p.svg[]\n====", "Image: p.svg"),
    ] {
        assert_eq!(markdown(remark), expected);
    }
    assert_eq!(plain("A *part*: <<express:s.part,this>>.\n\n* one"), "A part: this.\n\n- one");
}

#[test]
fn a_remark_becomes_neither_a_doctest_nor_html() {
    assert_eq!(markdown("x\n\n    panic!()"), "x\n\n```text\n    panic!()\n```");
    assert_eq!(markdown("----\n```\npanic!()\n----"), "````text\n```\npanic!()\n````");
    assert_eq!(markdown("<script>*<b>*"), r"\<script\>**\<b\>**");
    assert_eq!(markdown("!https://example.org[x]"), r"\! [x](https://example.org)");
}

#[test]
fn what_a_tag_names_past_a_declaration_labels_its_remark() {
    let library = load(
        r#"SCHEMA s; ENTITY part; mass : REAL; END_ENTITY;
        FUNCTION twice(x : REAL) : REAL; RETURN (2 * x); END_FUNCTION;
        (*"s.part.__note" Early. *) (*"s.part" A part. *) (*"s.part.wr:IP1" It is whole. *)
        (*"s.part.mas" Lost. *) (*"s.part.mass.__example" Two. *)
        (*"s.twice.x" The number. *) (*"s.twice.return" Its double. *) END_SCHEMA;"#,
    );
    assert_eq!(findings(&library), ["remark-tag: s.part.mas"]);
    let root = library.choose_root(None).unwrap();
    let part = &library[entity(&root, "part")];
    assert_eq!(
        part.doc.as_deref().unwrap(),
        "A part.\n\n*Note:* Early.\n\n*Informal proposition IP1:* It is whole.\n\n*mas:* Lost."
    );
    assert_eq!(library[part.attributes[0]].doc.as_deref(), Some("*Example:* Two."));
    let twice = &library[root.find("twice").unwrap().as_algorithm().unwrap()];
    assert_eq!(twice.doc.as_deref(), Some("*Result:* Its double."));
    assert_eq!(twice.parameters[0].doc.as_deref(), Some("The number."));
}
