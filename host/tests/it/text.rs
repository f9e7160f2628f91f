use express_host::text::decode;

/// The text of `bytes`, which must also encode to them again.
#[track_caller]
fn text(bytes: &[u8]) -> String {
    let (text, encoding) = decode(bytes.to_vec()).unwrap();
    assert_eq!(encoding.encode(&text).unwrap(), bytes);
    text
}

#[test]
fn a_stray_byte_in_utf8_changes_only_itself() {
    assert_eq!(text(b"\xEF\xBB\xBFna\xEFve 'Z\xC3\xBCrich'"), "naïve 'Zürich'");
    assert_eq!(text(b"\x93pasted\x94 'ma\xC5\x82a'"), "“pasted” 'mała'");
    assert_eq!(text(b"\xEF\xBB\xBF\xE0 la"), "à la");
}

#[test]
fn a_code_page_is_not_taken_for_utf8_by_chance() {
    assert_eq!(text(b"\x84Ma\xDF\x93"), "„Maß“");
    assert_eq!(text(b"\x93CAF\xC9\x94"), "“CAFÉ”");
}

#[test]
fn other_text_keeps_the_mark_and_reads_back_as_itself() {
    let (_, encoding) = decode(b"\xEF\xBB\xBF\xE9 \xC3\xBC".to_vec()).unwrap();
    assert_eq!(encoding.encode("\n  é\n  ü").unwrap(), b"\xEF\xBB\xBF\n  \xE9\n  \xC3\xBC");
    assert_eq!(encoding.encode("螺 ü").unwrap(), "\u{feff}螺 ü".as_bytes());
}
