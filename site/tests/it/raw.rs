//! Looks for AsciiDoc that a page shows as it was written.

/// What only markup has, wherever in a line it stands.
const SIGNS: [&str; 13] = [
    "image:", "stem:[", "[[", "&lt;&lt;", "svgmap", "[cols", "[source", "[example", "|===", "====",
    "----", "**", "&amp;#",
];

/// Only a page's source and code may show markup, since they show the schema as it is.
pub fn assert_no_markup(name: &str, html: &str) {
    let mut rest = html.to_owned();
    for (start, end) in [("<pre>", "</pre>"), ("<code", "</code>"), ("<svg", "</svg>")] {
        let outside = rest.split(start).map(|part| match part.split_once(end) {
            Some((_inside, after)) => after,
            None => part,
        });
        rest = outside.collect();
    }
    // A name may end in `image`, and have a colon after it.
    let rest = rest.replace("_image:", "");
    for sign in SIGNS.into_iter().chain(["remark\">//", "remark\">[.", "remark\">* ", " // "]) {
        let found = rest.split_once(sign).map(|(_, after)| after.lines().next());
        assert_eq!(found, None, "{name} shows `{sign}`");
    }
}
