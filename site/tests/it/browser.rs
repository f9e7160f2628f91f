//! The site in a real browser, opened from its folder.

use std::fs;

use crate::task_element_arm;

#[test]
#[ignore = "needs `chromium` on PATH"]
fn a_reader_searches_for_an_entity_and_follows_links() {
    let site = task_element_arm();
    let reader = site.path().join("reader.html");
    fs::write(&reader, include_str!("reader.html")).unwrap();
    assert_eq!(
        express_tests::browser::log_of(&reader),
        [
            "first result: Task_step entity of Task_element_arm",
            "opened: entity Task_step",
            "followed the source: abstract entity Task_element",
            "followed the diagram: entity Decision_point",
            "entered: entity Repeat_count at #attribute.count",
            "no such name: Nothing found.",
        ]
    );
}
