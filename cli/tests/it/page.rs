//! The HTML report, as text and in a browser.

use express_tests::browser;

use crate::data::step;
use crate::folder::Folder;
use crate::reports::harbour;

const MARKUP: &str = "</script><!--<img src=x><b>";
const REPORT: &str = "validate a.stp -s s.exp --format html";

/// Records #1 to #`count` of boats that have this name, and sink.
fn sinking(count: usize, name: &str) -> String {
    (1..=count).map(|id| format!("#{id}=BOAT('{name}',-1.);\n")).collect()
}

/// The log of `reader`, a page that opens the report that `arguments` give.
fn seen_by(reader: &str, folder: &Folder, arguments: &str) -> Vec<String> {
    folder.write("report.html", folder.run(arguments, "").stdout);
    folder.write("reader.html", reader);
    browser::log_of(&folder.0.path().join("reader.html"))
}

/// What a reader sees who picks the first rule, and searches for its first instance.
pub fn read_in_browser(folder: &Folder, arguments: &str) -> Vec<String> {
    seen_by(include_str!("readers/browsing.html"), folder, arguments)
}

#[test]
fn a_file_s_text_stays_text() {
    let page = harbour(&sinking(1, MARKUP)).run(REPORT, "").stdout;
    assert!(!page.contains("<img") && !page.contains("<!--"));
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(page.contains(r#"["draught","-1."]"#) && page.contains("boat.floats</button>"));
}

#[test]
fn the_sender_s_folders_are_left_out() {
    let folder = harbour(&sinking(1, ""));
    let path = folder.0.path().display();
    let page =
        folder.run(&format!("validate {path}/a.stp -s {path}/s.exp --format html"), "").stdout;
    assert!(page.contains(">a.stp</button>") && !page.contains(&path.to_string()));
}

#[test]
#[ignore = "needs `chromium` on PATH"]
fn many_findings_are_shown_a_hundred_at_a_time() {
    assert_eq!(
        read_in_browser(&harbour(&sinking(100_000, MARKUP)), REPORT),
        [
            "opened: 100001 findings; the first 100 are shown",
            "more: 100001 findings; the first 200 are shown",
            "boat.floats: 100000 findings pass the filters, of 100001; the first 100 are shown",
            "searched: 1 finding passes the filters, of 100001",
            "first value: name",
            "elements from the file: 0",
        ]
    );
}

#[test]
#[ignore = "needs `chromium` on PATH"]
fn a_search_finds_whole_instance_names_codes_and_severities() {
    // Each of these is at fault in the one finding of the global rule, which shows only 50.
    let unnamed: String = (101..=180).map(|id| format!("#{id}=BOAT('',1.);")).collect();
    let folder = harbour(&format!("#60=BOAT('a',-1.);#600=BOAT('b',-1.);{unnamed}"));
    folder.write("b.stp", step("S", "#1=BOAT('c',-1.);"));
    assert_eq!(
        seen_by(
            include_str!("readers/searching.html"),
            &folder,
            "validate a.stp b.stp -s s.exp --format html"
        ),
        [
            "#60: a.stp, line 8",
            "#180: a.stp",
            "where-rule: a.stp, line 8 | a.stp, line 8 | b.stp, line 8",
            "warning: s.exp",
            "second file: b.stp, line 8",
        ]
    );
}

#[test]
#[ignore = "needs `chromium` on PATH"]
fn the_page_fits_a_phone_and_a_desk() {
    let folder = harbour(&format!("#1=BOAT('{}',-1.);#2=BOAT('',1.);", "long".repeat(100)));
    assert_eq!(
        seen_by(include_str!("readers/resizing.html"), &folder, REPORT),
        [
            "360: nothing sticks out, each rule's name has one row",
            "1280: nothing sticks out, each rule's name has one row",
        ]
    );
}

#[test]
#[ignore = "needs `chromium` and `pdftotext` on PATH"]
fn a_print_has_every_finding_unfolded() {
    const COUNT: usize = 410;
    let folder = harbour(&sinking(COUNT, "a"));
    folder.write("report.html", folder.run(REPORT, "").stdout);
    let text = browser::printed(&folder.0.path().join("report.html"));
    for id in 1..=COUNT {
        assert!(text.contains(&format!("#{id}=BOAT(")), "#{id} is not printed");
    }
    assert_eq!(text.matches("draught > 0").count(), COUNT);
}
