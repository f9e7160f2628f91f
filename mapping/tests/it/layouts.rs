//! Pages and XML files as they are saved.

use express_mapping::Mapping;

use crate::{NONE, PAGE, XML, findings, partial};

#[test]
fn the_example_is_clean_however_it_is_saved() {
    let contents = format!(
        "5.1 Mapping specification\n5.1.1 Book\n5.2 MIM\n{PAGE}\n© Someone\n5.2 MIM\na <= b"
    );
    let warned = PAGE.replace("\n\n", "\n[warning:]Error m1: a <= b\n");
    let forms = [
        PAGE.replace(' ', "\u{a0}"),
        PAGE.replace(": ", ":\t"),
        PAGE.replace(": ", ":\n"),
        contents,
        warned,
    ];
    let line_ends =
        ["\n", "\r\n", "\r", " \n\n"].map(|end| [PAGE, XML].map(|text| text.replace('\n', end)));
    for text in forms.iter().chain(line_ends.as_flattened()) {
        assert_eq!(findings(text), NONE, "{text}");
        let mapping = Mapping::from_text("mapping", text);
        assert_eq!((mapping.clause_count(), mapping.path_count()), (8, 6));
    }
}

#[test]
fn each_alternative_has_its_own_element() {
    let page = "5.1.1 Book\n#1: if it is a single work\nMIM element: publication\nReference path: publication\n\
                #2: otherwise\nMIM element: collection\nReference path: party";
    assert_eq!(partial(page), ["path-start: party"]);
    let numbered = "5.1.1 Book\nMIM element: #1: (publication)\n#2: (IDENTICAL MAPPING)\n\
                    Reference path: #1:\n(publication)\n#2:\n(collection <= party)";
    assert_eq!(partial(numbered), ["path-step: <="]);
    let xml = "<module><mapping_table><ae entity='Book'>
        <alt_map id='1'><description>a &unknown; b</description><aimelt>publication</aimelt></alt_map>
        <alt_map id='2'><aimelt>collection</aimelt><refpath>party</refpath></alt_map>
        </ae><ae entity='Borrower' original_module='borrower'/>
        <sc constraint='kinds'><rules>item_kinds</rules></sc></mapping_table></module>";
    assert_eq!(partial(xml), ["path-start: party", "not-in-arm: kinds"]);
}

#[test]
fn no_path_is_passed_over_in_silence() {
    assert_eq!(partial("5.1.1 Book\nSource: x\nRefrence path: a <= b"), ["syntax: Refrence path"]);
    assert_eq!(partial("5.1.1 Book\nSource: x\na <= b"), ["syntax: a <= b"]);
    assert_eq!(partial("5.1.1 Book\n5.1.1.1 Book and its title"), ["syntax: Book and its title"]);
    for empty in ["", "A letter.", "<html><p>A letter.</p></html>", "<module/>"] {
        assert_eq!(findings(empty), ["syntax: "]);
    }
}

#[test]
fn places_in_xml_are_those_of_the_file() {
    assert_eq!(
        findings(&XML.replace("publication &lt;= item", "publication =&#62; item")),
        ["path-step: =&#62;"]
    );
    assert_eq!(findings(&XML.replace("-> party", "-> partie")), ["not-in-mim: partie"]);
    assert_eq!(findings(&XML.replace("to=\"Book", "to=\"Loan")), ["assertion-target: Loan"]);
    assert_eq!(partial(&XML.replace("item.name", "item.name&more;")), ["syntax: &more;"]);
    assert_eq!(partial(&XML.replace("<aa attribute=\"title\">", "<aa>")), ["syntax: <aa>"]);
}

#[test]
fn xml_that_is_cut_short_or_ill_formed_is_one_error() {
    for text in [&XML[..XML.len() / 2], &XML.replacen("</ae>", "</aa>", 1)] {
        assert_eq!(findings(text), ["syntax: "]);
    }
}
