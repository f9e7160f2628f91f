//! What the pages say.

use std::fs;

use tempfile::TempDir;

use crate::links::assert_whole;
use crate::raw::assert_no_markup;
use crate::{task_element_arm, write};

const SCHEMAS: &str = r#"
SCHEMA base;
TYPE item = EXTENSIBLE SELECT (method); END_TYPE;
TYPE state = EXTENSIBLE ENUMERATION OF (not_begun); END_TYPE;
-- A way to work. See <<express:base.method.name,its name>> and `item`.
ENTITY method;
  name : STRING; -- What it is called.
  purpose : OPTIONAL STRING;
  rank : INTEGER;
UNIQUE ur1 : name;
WHERE wr1 : rank > 0;
END_ENTITY;
ENTITY unused; END_ENTITY;
END_SCHEMA;

SCHEMA tasks;
USE FROM base (item, state, method AS way);
CONSTANT first_rank : INTEGER := 1; END_CONSTANT;
TYPE task_item = SELECT BASED_ON item WITH (tool); END_TYPE;
TYPE task_state = ENUMERATION BASED_ON state WITH (done); END_TYPE;
ENTITY step SUBTYPE OF (way);
  SELF\way.purpose RENAMED step_text : STRING;
  tools : SET OF tool;
DERIVE
  SELF\way.rank : INTEGER := first_rank;
WHERE is_tool(tools[1]);
END_ENTITY;
ENTITY tool; INVERSE steps : SET OF step FOR tools; END_ENTITY;
FUNCTION is_tool (x : GENERIC) : BOOLEAN;
  ENTITY helper; END_ENTITY;
  RETURN ('TASKS.TOOL' IN TYPEOF(x)); -- By name.
END_FUNCTION;
RULE few FOR (way); WHERE SIZEOF(way) < 9; END_RULE;
SUBTYPE_CONSTRAINT kinds FOR way; TOTAL_OVER (step); END_SUBTYPE_CONSTRAINT;
END_SCHEMA;"#;

fn site(text: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let summary = write(text, folder.path()).unwrap();
    assert_eq!(assert_whole(folder.path()), summary.pages);
    folder
}

fn html(site: &TempDir, page: &str) -> String {
    fs::read_to_string(site.path().join(format!("{page}.html"))).unwrap()
}

/// The page's words, with `|` between cells, hold each of `parts` in turn.
fn assert_says(site: &TempDir, page: &str, parts: &[&str]) {
    let html = html(site, page).replace("<td>", " | ").replace("<br>", "; ");
    let html = html.replace("<dd>", ": ").replace("<p ", " <p ");
    let text: String = html.split('<').filter_map(|piece| Some(piece.split_once('>')?.1)).collect();
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut rest = text.as_str();
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` in: {rest}")).1;
    }
}

#[test]
fn the_site_of_task_element_arm_has_no_broken_link() {
    assert!(assert_whole(task_element_arm().path()) > 30);
}

#[test]
fn an_entity_shows_its_attributes_in_record_order_with_their_history_and_all_its_rules() {
    let site = site(SCHEMAS);
    let step = [
        "Subtype of: method",
        "Rust: tasks::Step",
        "1 | name | STRING What it is called. | method | name",
        "2 | step_text | STRING | method; renamed from purpose in step | step_text",
        "3 | rank | DERIVE INTEGER := first_rank Written as *. | method; derived in step",
        "4 | tools | SET [0:?] OF tool | step",
        "Around step",
        "WHERE is_tool(tools[1])",
        "From method: ur1, wr1",
        "Global rules: few",
        "tool.steps",
        "test.exp, line 21",
    ];
    assert_says(&site, "tasks/entity.step", &step);
    let method = ["Imported as: way", "Rust: tasks::Way", "kinds: TOTAL_OVER (step)", "UNIQUE ur1"];
    assert_says(&site, "base/entity.method", &method);
    let tool =
        ["steps | INVERSE SET [0:?] OF step FOR tools", "step.tools", "item by tasks", "is_tool"];
    assert_says(&site, "tasks/entity.tool", &tool);
    assert!(!html(&site, "tasks/entity.step").contains("private"));
}

#[test]
fn an_extensible_type_shows_which_schema_added_what() {
    let site = site(SCHEMAS);
    let members = ["Extended by: task_item", "method | item | base", "tool | task_item | tasks"];
    assert_says(&site, "base/type.item", &members);
    let items = ["not_begun | state | base | NotBegun", "done | task_state | tasks | Done"];
    assert_says(&site, "base/type.state", &items);
}

#[test]
fn a_schema_lists_its_declarations_and_importers() {
    let site = site(SCHEMAS);
    assert_says(
        &site,
        "base/index",
        &["method | A way to work.", "not imported by tasks. unused", "Imported by tasks"],
    );
    assert_says(&site, "tasks/constant.first_rank", &["tasks::constants::first_rank", "step"]);
}

#[test]
fn source_and_remarks_are_linked() {
    let site = site(SCHEMAS);
    let function = html(&site, "tasks/function.is_tool");
    for part in [r#"<a href="entity.tool.html">TOOL</a>"#, r#""k">TYPEOF<"#, r#""r">-- By name.<"#]
    {
        assert!(function.contains(part), "{part}: {function}");
    }
    assert_says(
        &site,
        "tasks/function.is_tool",
        &["RETURN ('TASKS.TOOL' IN TYPEOF(x)); -- By name."],
    );
    let remark = r#"#attribute.name">its name</a> and <code>item</code>."#;
    assert!(html(&site, "base/entity.method").contains(remark));
}

#[test]
fn text_from_a_schema_stays_text() {
    let text = "SCHEMA s '@';\n-- @ `@` <<express:s.a,@>> <<express:@>>\nENTITY a;
        x : LIST [0:LENGTH('@')] OF REAL; -- @
        DERIVE y : STRING := '@'; WHERE w : y <> '@'; -- @
        END_ENTITY; END_SCHEMA;";
    let site = site(&text.replace('@', "\"><q>&lt;"));
    for page in ["s/index", "s/entity.a"] {
        let html = html(&site, page);
        assert!(html.contains("&quot;&gt;&lt;q&gt;&amp;lt;") && !html.contains("<q"), "{html}");
    }
}

#[test]
fn names_that_a_file_system_would_refuse_or_confuse_get_pages() {
    let long = "x".repeat(300);
    let site = site(&format!(
        "SCHEMA aux; ENTITY index; END_ENTITY; ENTITY {long}a; END_ENTITY; ENTITY {long}b; END_ENTITY; END_SCHEMA;"
    ));
    assert_says(&site, "aux-2/entity.index", &["entity index"]);
}

#[test]
fn a_hub_gets_a_smaller_diagram() {
    let subtypes: String =
        (0..50).map(|n| format!("ENTITY e{n} SUBTYPE OF (hub); END_ENTITY;")).collect();
    let site = site(&format!("SCHEMA s; ENTITY hub; END_ENTITY; {subtypes} END_SCHEMA;"));
    assert_says(&site, "s/entity.hub", &["Around hub", "too many to draw", "e49"]);
}

const ANNOTATED: &str = r#"(*
Pumps, third draft.

Copyright 2020 The Pump Makers.

IT COMES AS IT IS, AND MAY LEAK.

Ask before you change it.
*)
SCHEMA s; ENTITY pump; flow : REAL; WHERE wr1 : flow > 0; END_ENTITY;
ENTITY bilge_pump SUBTYPE OF (pump); END_ENTITY; END_SCHEMA;
(*"s"
// to do: ask Kim
About pumps. See <<curve>> and <<curve,the curve>>.
*)
(*"s.__expressg"
[[map1]]
[.svgmap]
====
image::map1.svg[]

* <<express:s.pump>>; 1
====
*)
(*"s.pump" It moves *water. Fast*, at stem:[q[1\]] &#8804; &alpha;. Or oil.
image::pump.png[]

[cols="2*"]
|===
2+| Sizes
| S
| 1
|===
*)
(*"s.pump.wr:IP1" It is primed.

Always. *)
(*"s.pump.__figure"
[[curve]]
.Head and flow
====
image::curve.png[]
====
*)
(*"s.pump.wr:IP1.__note" With water. *)"#;

#[test]
fn annotated_remarks_show_their_words_and_none_of_their_markup() {
    let site = site(ANNOTATED);
    for page in ["index", "s/index", "s/entity.pump"] {
        let html = html(&site, page);
        assert_no_markup(page, &html);
        assert!(!html.contains("Kim") && !html.contains("map1") && !html.contains("EXPRESS-G:"));
    }
    let pump = ["q[1] ≤ &alpha;.", "Image: pump.png", "Sizes | S | 1", "Figure: Head and flow"];
    assert_says(&site, "s/entity.pump", &pump);
    assert!(html(&site, "s/entity.pump").contains("<td colspan=\"2\">Sizes"));
    let schema = html(&site, "s/index");
    for label in ["Figure: Head and flow", "the curve"] {
        assert!(schema.contains(&format!("\"entity.pump.html#remark.curve\">{label}</a>")));
    }
    assert!(schema.contains("<b>water. Fast</b>") && !schema.contains("Or oil"));
}

#[test]
fn informal_propositions_are_among_the_constraints() {
    let site = site(ANNOTATED);
    let order =
        ["Head and flow", "Constraints", "WHERE wr1", "IP1 It is primed. Always. Note: With"];
    assert_says(&site, "s/entity.pump", &order);
    assert_eq!(html(&site, "s/entity.pump").matches("primed").count(), 1);
    assert_says(&site, "s/entity.bilge_pump", &["From pump: wr1, IP1"]);
}

#[test]
fn a_licence_is_folded() {
    let site = site(ANNOTATED);
    for page in ["index", "s/index"] {
        let html = html(&site, page);
        let (before, rest) = html.split_once("<details>").unwrap();
        let (folded, after) = rest.split_once("</details>").unwrap();
        assert!(before.contains("third draft") && after.contains("Ask before"));
        assert!(folded.contains("Pump Makers") && folded.contains("MAY LEAK"));
    }
}

#[test]
fn a_large_schema_is_drawn_on_pages_whose_references_are_links() {
    let entity = |n| format!("ENTITY e{n}; a : REAL; b : REAL; next : e{}; END_ENTITY;", n / 4);
    let entities: String = (0..45).map(entity).collect();
    let site = site(&format!("SCHEMA s; {entities} END_SCHEMA;"));
    assert_says(&site, "s/index", &["Diagram", "Page 1", "Page 2"]);
    assert_says(&site, "s/entity.e44", &["EXPRESS-G: Page"]);
    let pages = html(&site, "s/diagram.1") + &html(&site, "s/diagram.2");
    for part in [".html#reference.", "<rect class=\"back\"", "href=\"entity.e"] {
        assert!(pages.contains(part), "{part}");
    }
}
