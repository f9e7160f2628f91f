//! The worked example in `docs/engine.md`.

use express_dictionary::Tables;

use super::{model, schema};

#[test]
fn the_example_on_the_page_about_the_engine_is_true() {
    let page = include_str!("../../../../docs/engine.md").replace("\r\n", "\n");
    let block = |start: &str| page.split_once(start).unwrap().1.split("```").next().unwrap();
    let dictionary = schema(block("```express\n"));
    let rules = express_dictionary::code::Rules::decode(dictionary.defs()).unwrap();
    for (at, op) in rules.units[0].ops.iter().enumerate() {
        let name = format!("{op:?}");
        assert!(
            page.contains(&format!("| {at} | `{}` |", name.split('(').next().unwrap())),
            "{name}"
        );
    }
    let report = model(&dictionary, "#1=BOAT(1.5,('Ann'));").validate();
    assert_eq!(report.to_string(), block("That makes the finding:\n\n```text\n"));
}
