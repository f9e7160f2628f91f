//! Faults of notation: the message of each, and its exact place.

use express_mapping::Mapping;

use crate::NONE;

/// Each fault's message, after the path with the underlined text in `«»`.
fn faults(path: &str) -> Vec<String> {
    let head = "5.1.1 Loan\nReference path: ";
    let text = format!("{head}{path}");
    let mut faults = Vec::new();
    for fault in Mapping::from_text("mapping", &text).diagnostics() {
        let at = fault.primary.span.range();
        let (before, after) = (&text[head.len()..at.start], &text[at.end..]);
        faults.push(format!("{before}«{}»{after}: {}", &text[at], fault.message));
    }
    faults
}

#[track_caller]
fn assert_fault(marked: &str, message: &str) {
    assert_eq!(faults(&marked.replace(['«', '»'], "")), [format!("{marked}: {message}")]);
}

#[test]
fn a_faulty_token_is_underlined_as_far_as_it_was_read() {
    assert_fault("«a.b».c", "a step names one attribute; go on to the next with `->`");
    assert_fault("«a.»1", "expected an attribute after the `.`");
    assert_fault("a = «“»x'", "this string is never closed");
    assert_fault("a «!» b", "`!` has no meaning in a reference path");
    assert_fault("a «§»", "`§` has no meaning in a reference path");
    for marked in ["«/KIND»(A)/", "«/SUBTYPE» A", "«/SUBTYPE( »)/", "«/SUBTYPE(A)» b"] {
        let message =
            "expected `/SUBTYPE(Entity)/`, `/SUPERTYPE(Entity)/` or `/MAPPING_OF(Entity)/`";
        assert_fault(marked, message);
    }
}

#[test]
fn brackets_and_stars_are_blamed_where_they_stand() {
    assert_fault("(a «! {»b", "this bracket is never closed by `}`");
    assert_fault("|a «(»b|c|", "this bracket is never closed by `)`");
    assert_fault("||a«)»", "expected `|`, found `)`");
    assert_fault("a *«( \\ )» * b", "these brackets are empty");
    assert_fault("a <= «*» b", "this `*` has nothing to repeat");
    assert_fault("«*» |a|", "this `*` has nothing to repeat");
    assert_fault("«<»a *> b", "this bracket is never closed by `>`");
}

#[test]
fn a_faulty_token_goes_before_brackets_and_brackets_before_order() {
    assert_fault("<= a ) «;»", "`;` has no meaning in a reference path");
    assert_fault("<= a «)»", "this `)` closes no bracket");
}

#[test]
fn a_number_tells_an_order_from_a_bracket() {
    for path in ["a.b <-1", "a.b >= 2.5e-3", "<a.b > 1>", "a.b <= 1."] {
        assert_eq!(faults(path), NONE, "{path}");
    }
}

#[test]
fn the_deepest_path_is_parsed_on_a_small_stack() {
    const STACK_BYTES: usize = 512 << 10;
    let codes = |depth| {
        let path = format!("{}a.b[i] = 'x'{}", "(".repeat(depth), ")".repeat(depth));
        let mapping = Mapping::from_text("mapping", format!("5.1.1 Loan\nReference path: {path}"));
        mapping.diagnostics().iter().map(|each| each.code.to_string()).collect::<Vec<_>>()
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    let [at_limit, beyond] = thread.spawn(move || [64, 65].map(codes)).unwrap().join().unwrap();
    assert_eq!(at_limit, NONE);
    assert_eq!(beyond, ["limit-exceeded"]);
}
