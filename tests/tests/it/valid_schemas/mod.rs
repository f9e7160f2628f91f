//! Schemas that are valid by construction: `check` is silent, and their long forms mean the same.

mod kinds;
mod shop;

use express_parser::Library;
use express_runtime::{Report, Severity};
use fastrand::Rng;

use crate::long_forms::{convert, dictionary, report};

#[test]
fn a_valid_schema_has_no_finding_and_its_long_form_gives_the_same_verdicts() {
    let mut counts = [0; 2];
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let shop = shop::Shop::new(&mut random);
        let short = Library::from_text("short.exp", &shop.text);
        assert!(short.diagnostics().is_empty(), "{}\n{}", shop.text, short.diagnostics()[0]);
        let (text, long) = convert(&shop.text);
        let forms = [dictionary(&short), dictionary(&long)];
        for _ in 0..40 {
            let records = shop.population(&mut random);
            let [short, long] = forms.each_ref().map(|form| report(form, &records));
            // A rule that reads a faulty value is not evaluated, and then there is an error anyway.
            let is_decided = |report: &Report| {
                report.is_complete() || report.iter().any(|it| it.severity == Severity::Error)
            };
            assert!(is_decided(&short) && is_decided(&long), "{text}\n{records}\n{short}\n{long}");
            assert_eq!(
                short.is_valid(),
                long.is_valid(),
                "{}\n{text}\n{records}\n{short}\n{long}",
                shop.text
            );
            counts[usize::from(short.is_valid())] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 400), "one verdict is too rare: {counts:?}");
}
