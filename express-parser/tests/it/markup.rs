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
        ("One:\n\n* a\nmore\n* b\n\n. c", "One:\n\n- a more\n- b\n  1. c"),
        ("NOTE: Dry.", "**Note:** Dry."),
        (".Sizes\n|===\n| a | b\n\n| 1\n| 2\n|===", "**Sizes**\n\n| a | b |\n|---|---|\n| 1 | 2 |"),
        ("====\nimage::p.svg[]\n====", "Image: p.svg"),
    ] {
        assert_eq!(markdown(remark), expected);
    }
    assert_eq!(plain("A *part*: <<express:s.part,this>>.\n\n* one"), "A part: this.\n\n- one");
}

#[test]
fn formulas_references_and_entities_are_read() {
    for (remark, expected) in [
        (r"stem:[a[i\] + b[j[1]]] x", "`a[i] + b[j[1]]` x"),
        ("stem:[[0,1)] or latexmath:[y]", "`[0,1)` or `y`"),
        ("<<fig,the *plan*>>, <<iso1,clause=4>>", r"the **plan**, \[iso1\], clause 4"),
        ("&lt;b&gt; &#955; &#x3bb; &alpha; R&D; &#0;", r"\<b\> λ λ &alpha; R\&D; \&#0;"),
        ("An image:a.png[Icon,16] [[here]]here", "An Image: a.png (Icon) here"),
        ("Before\nimage::a b.png[]\nafter", "Before\n\nImage: a b.png\n\nafter"),
        (r"\*a* +_b_+ __c__ [.small]#d#footnote:[e]", r"\*a\* \_b\_ *c* d (e)"),
        ("https://example.org[]", "<https://example.org>"),
    ] {
        assert_eq!(markdown(remark), expected);
    }
}

#[test]
fn blocks_nest_and_their_attributes_are_not_shown() {
    for (remark, expected) in [
        ("* a\n** b\n... c\n* d\n+\ne", "- a\n  - b\n    1. c\n- d\n\n  e"),
        ("* a\n+\n* b\n\nCPU:: brain", "- a\n- b\n  - **CPU:** brain"),
        ("[source%linenums,c]\n-----\n// kept\n-----", "```text\n// kept\n```"),
        ("[NOTE]\n====\na\n\n[quote,Kim]\nb\n====", "**Note**\n\na\n\nb\n\n— Kim"),
        (
            "[cols=\"1,2a\",options=header]\n|===\n|a\n|b\n.2+|c |`d\\|e`\n|\n* f\n* g\n2+|h\n|===",
            "| a | b |\n|---|---|\n| c | `d\\|e` |\n|  | • f • g |\n| h |  |",
        ),
        ("|===\n| + | .5\n|===", "|  |  |\n|---|---|\n| \\+ | .5 |"),
        ("*Figure:*\n\n[[f1]]\n.Plan\nimage::p.svg[]", "**Figure: Plan**\n\nImage: p.svg"),
    ] {
        assert_eq!(markdown(remark), expected);
    }
}

#[test]
fn only_comments_and_click_maps_are_left_out() {
    let map = "*EXPRESS-G:*\n\n[[g1]]\n[.svgmap]\n====\nimage::g.svg[]\n\n* <<express:s>>; 1\n====";
    assert_eq!(plain(&format!("// x\na\n// x\nb\n\n////\nx\n////\n\n{map}\n\nc")), "a b\n\nc");
    for text in
        ["[deprecated] a", "[1:?]", ".TRUE.", "... a", "m[[i]] [[1,2]] i++ a+b+c", r"SELF\a"]
    {
        assert_eq!(plain(&format!("{text}\nz")), format!("{text} z"));
    }
    assert_eq!(plain("////\nnever closed"), "never closed");
}

#[test]
fn any_mixture_of_markup_is_read_without_a_panic() {
    let pieces: Vec<_> =
        "*|** |. |+|_|é|\n|\n\n|====\n|--\n|[|]|stem:[|<<a|>>|\\|&|;|#|a:: |.a\n|`|[[a]]"
            .split('|')
            .chain(["|===\n", "|", "2.2+|", "[cols=2]\n", "[.svgmap]\n", "image::", "\n+\n"])
            .collect();
    let mut state = 1_u32;
    let mut next = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        pieces[(state >> 16) as usize % pieces.len()]
    };
    for _ in 0..3000 {
        let remark: String = (0..30).map(|_| next()).collect();
        markdown(&remark);
        plain(&remark);
    }
    let fences: Vec<_> = (4..2000).map(|length| "=".repeat(length) + "\n").collect();
    let closing: String = fences.iter().rev().map(String::as_str).collect();
    assert!(markdown(&format!("{}deep\n{closing}", fences.concat())).contains("deep"));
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
