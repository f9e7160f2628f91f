//! One mapping as text, HTML, XML and YAML, and what only some of the forms can say.

use express_mapping::Mapping;

use crate::{HTML, NONE, PAGE, XML, YAML, check, findings, of_path, partial};

#[test]
fn each_form_gives_the_same_findings_on_its_own_lines() {
    let faults = [
        ("item_kinds", "item_sorts", "not-in-mim"),
        ("item.name", "item.mane", "not-in-mim"),
        ("members[1]", "members[0]", "path-index"),
        (".CLOSED.", ".LOST.", "path-value"),
        ("assigned_party", "assigned_part", "not-in-mim"),
        ("= collection)", "= party)", "path-step"),
        ("= renewed", "= 17", "path-value"),
    ];
    let mut messages = Vec::new();
    for form in [PAGE, HTML, XML, YAML] {
        for end in ["\n", "\r\n"] {
            let mut text = form.replace('\n', end);
            let mapping = Mapping::from_text("mapping", &text);
            assert_eq!((mapping.clause_count(), mapping.path_count()), (8, 6));
            assert_eq!(findings(&text), NONE);
            for (right, wrong, _) in faults {
                text = text.replace(right, wrong);
            }
            let line = |wrong| 1 + text.lines().position(|it| it.contains(wrong)).unwrap() as u32;
            let found = check(&text);
            let places: Vec<_> =
                found.iter().map(|it| (it.code, it.primary.position().line)).collect();
            assert_eq!(places, faults.map(|(_, wrong, code)| (code, line(wrong))), "{text}");
            // Only a page tells a rule from a subtype constraint.
            messages.push(
                found.iter().map(|it| it.message.replace("rule or ", "")).collect::<Vec<_>>(),
            );
        }
    }
    assert!(messages.iter().all(|each| *each == messages[0]), "{messages:#?}");
}

#[test]
fn a_finding_on_a_web_page_shows_the_file() {
    let shown =
        check(&HTML.replace("publication &lt;= item", "publication =&gt; item"))[0].to_string();
    assert!(shown.contains("<td>publication =&gt; item") && shown.contains(" ^^^^^"), "{shown}");
}

fn of_table(table: &str) -> Vec<String> {
    partial(&format!("<mapping_table>{table}</mapping_table>"))
}

#[test]
fn the_constraints_of_a_subtype_constraint_are_checked_in_each_alternative() {
    let found = of_table(
        "<ae entity='Book'><aimelt>publication</aimelt></ae>
         <sc constraint='kinds' entity='Bok'>
           <alt_scmap id='1'><constraint>item_kinds</constraint><constraint>item_sorts</constraint></alt_scmap>
           <alt_scmap id='2'><rules><express_ref linkend='lending:mim:Lending_mim.no_rule'/></rules></alt_scmap>
         </sc>",
    );
    assert_eq!(
        found,
        ["not-in-arm: kinds", "not-in-arm: Bok", "not-in-mim: item_sorts", "not-in-mim: no_rule"]
    );
}

#[test]
fn an_extension_goes_on_from_a_path_of_another_module() {
    let extended = |select: &str, path: &str| {
        of_table(&format!(
            "<ae entity='Loan'><aimelt>agreement</aimelt><aa attribute='items' assertion_to='Book'>
             <aimelt>PATH</aimelt><refpath_extend extended_select='{select}'>{path}</refpath_extend></aa></ae>"
        ))
    };
    assert_eq!(extended("lendable", "*> loan_subject loan_subject = /MAPPING_OF(Book)/"), NONE);
    assert_eq!(extended("lendable", "loan_subject = /MAPPING_OF(Novel)/"), ["not-in-arm: Novel"]);
    assert_eq!(extended("Book", "loan_subject = party"), ["not-in-arm: Book", "path-step: ="]);
}

#[test]
fn what_is_not_understood_is_reported() {
    let found = of_table(
        "<ae entity='Book' colour='red'><aimelt>publication</aimelt><refpth>a</refpth>stray</ae><note/>",
    );
    let expected =
        ["colour", "<refpth>", "stray", "<note/>"].map(|it| format!("not-understood: {it}"));
    assert_eq!(found, expected);
    assert_eq!(findings(&YAML.replace("rules: item", "rule: item")), ["not-understood: rule"]);
}

#[test]
fn links_and_aliases_of_yaml_are_followed() {
    assert_eq!(
        findings(&YAML.replace("<Lending_arm.", "<Borrower_arm.")),
        ["not-in-arm: Borrower_arm"]
    );
    assert_eq!(findings(&YAML.replace("<Lending_mim.", "<Other_mim.")), ["not-in-mim: Other_mim"]);
    let shared = "ae:\n- &book {entity: Book, aimelt: publication}\n- <<: *book\n  entity: Lone";
    assert_eq!(partial(shared), ["not-in-arm: Lone"]);
    assert_eq!(findings("ae:\n- entity: [Book"), ["syntax: "]);
}

#[test]
fn a_source_is_the_part_that_declares_the_element() {
    let from =
        |source: &str| partial(&format!("5.1.1 Book\nMIM element: publication\nSource: {source}"));
    assert_eq!(from("ISO/TS 10303-9999"), NONE);
    assert_eq!(from("ISO 10303-41"), ["mapping-source: 41"]);
}

#[test]
fn the_habits_of_published_pages_are_read() {
    assert_eq!(of_path("participation.assigned_party -> {party.name = 'x'}"), NONE);
    assert_eq!(of_path("participation.assigned_party -> {party.mane = 'x'}"), ["not-in-mim: mane"]);
    assert_eq!(of_path("participation.party -> {party.name = 'x'}"), ["not-in-mim: party"]);
    assert_eq!(of_path("{party.name = `x'}"), NONE);
    let prose = "5.1.1 Book\nConstraint: a publication shall not be a collection";
    let about_book: Vec<_> =
        check(prose).into_iter().filter(|it| it.primary.source.text() == prose).collect();
    assert_eq!(about_book.iter().map(|it| it.code).collect::<Vec<_>>(), ["not-understood"]);
}

#[test]
fn an_extension_needs_its_assertions_and_each_must_lead_to_its_target() {
    let arm = "SCHEMA a_arm; USE FROM b_arm; TYPE more = SELECT BASED_ON item WITH (Cup); END_TYPE;
        ENTITY Cup; END_ENTITY; END_SCHEMA;
        SCHEMA b_arm; TYPE item = EXTENSIBLE SELECT; END_TYPE; ENTITY Note; on : item; END_ENTITY; END_SCHEMA;";
    let mim = "SCHEMA a_mim; ENTITY mug; END_ENTITY; END_SCHEMA;";
    let libraries = [arm, mim].map(|text| express_parser::Library::from_text("s.exp", text));
    let [arm, mim] = libraries.each_ref().map(|library| library.choose_root(None).unwrap());
    let codes = |attribute: &str, end: &str| -> Vec<&str> {
        let assertion = format!(
            r#"<ae entity="Note" original_module="b"><aa attribute="{attribute}" assertion_to="Cup">
            <aimelt>PATH</aimelt><refpath>(/MAPPING_OF({end})/)</refpath></aa></ae>"#
        );
        let assertion = if attribute.is_empty() { "" } else { &assertion };
        let text = format!(
            r#"<module name="a"><mapping_table><ae entity="Cup"><aimelt>mug</aimelt></ae>{assertion}</mapping_table></module>"#
        );
        let found = express_mapping::Mapping::from_text("module.xml", text).check(&arm, &mim);
        found.iter().map(|finding| finding.code).collect()
    };
    assert_eq!(codes("on", "Cup"), [""; 0]);
    assert_eq!(codes("", ""), ["unmapped"]);
    assert_eq!(codes("on", "Note"), ["path-end"]);
    assert_eq!(codes(r"SELF\Cup.on", "Cup"), ["not-in-arm"]);
}
