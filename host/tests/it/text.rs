use express_host::text::{Decoding, Encoding, Transcoder, decode};

/// The text of `bytes`, which must also encode to them again.
#[track_caller]
fn text(bytes: &[u8]) -> String {
    let (text, encoding) = decode(bytes.to_vec(), Decoding::Detect).unwrap();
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
    let (_, encoding) = decode(b"\xEF\xBB\xBF\xE9 \xC3\xBC".to_vec(), Decoding::Detect).unwrap();
    assert_eq!(encoding.encode("\n  é\n  ü").unwrap(), b"\xEF\xBB\xBF\n  \xE9\n  \xC3\xBC");
    assert_eq!(encoding.encode("螺 ü").unwrap(), "\u{feff}螺 ü".as_bytes());
}

#[test]
fn two_bytes_of_a_code_page_do_not_make_a_file_utf8() {
    // The last two bytes are UTF-8 for `˨`.
    let (text, storage) = decode(b"'\xC2\xDD\xCB\xA8'".to_vec(), Decoding::Detect).unwrap();
    assert_eq!(text, "'ÂÝË¨'");
    assert!(!storage.guessed.unwrap().0.is_western);
}

fn named(label: &str) -> Encoding {
    label.parse().unwrap()
}

#[test]
fn a_label_outranks_the_bytes_and_a_mark_outranks_a_label() {
    let read = |bytes: &[u8], decoding| decode(bytes.to_vec(), decoding).unwrap().0;
    assert_eq!(read("é".as_bytes(), Decoding::As(named("windows-1252"))), "Ã©");
    assert_eq!(read("é".as_bytes(), Decoding::Prefer(named("windows-1252"))), "é");
    assert_eq!(read("\u{feff}é".as_bytes(), Decoding::As(named("windows-1252"))), "é");
    let mut utf8 = Vec::new();
    assert_eq!(Transcoder::new(named("utf-16le")).to_utf8(b"a\0\x3D\xD8", false, &mut utf8), 2);
    assert_eq!(utf8, b"a");
}

#[cfg(feature = "encodings")]
mod code_pages {
    use super::*;

    const NAMES: [(&str, &str); 6] = [
        ("gbk", "'六角头螺栓' '平垫圈' '弹簧垫圈' '装配体'"),
        ("shift_jis", "'六角ボルト' 'ソケット' '表面処理' '組み立て図'"),
        ("big5", "'六角頭螺栓' '平墊圈' '彈簧墊圈' '組合圖的說明'"),
        ("euc-kr", "'육각 볼트' '평와셔' '조립품 도면'"),
        ("windows-1251", "'Болт с шестигранной головкой' 'Шайба плоская'"),
        ("windows-1252", "'Größe' 'Tür' 'Fenêtre' 'Außenwand für Küche'"),
    ];

    fn encoded(label: &str, text: &str) -> Vec<u8> {
        decode(Vec::new(), Decoding::As(named(label))).unwrap().1.encode(text).unwrap()
    }

    #[test]
    fn a_few_names_give_their_code_page_away() {
        for (label, names) in NAMES {
            assert_eq!(text(&encoded(label, names)), names, "{label}");
        }
    }

    #[test]
    fn pieces_of_any_size_and_a_break_within_a_character_change_nothing() {
        for (label, names) in NAMES.into_iter().chain([("iso-2022-jp", NAMES[1].1)]) {
            let bytes = encoded(label, names);
            for size in 1..8 {
                let (mut transcoder, mut pending, mut utf8) =
                    (Transcoder::new(named(label)), Vec::new(), Vec::new());
                for piece in bytes.chunks(size) {
                    pending.extend(piece);
                    pending.drain(..transcoder.to_utf8(&pending, false, &mut utf8));
                }
                transcoder.to_utf8(&pending, true, &mut utf8);
                assert_eq!(utf8, names.as_bytes(), "{label}");
            }
        }
        let wrapped = decode(b"\x83\r\n\\x".to_vec(), Decoding::As(named("sjis")));
        assert_eq!(wrapped.unwrap().0, "ソ\r\nx");
    }

    #[test]
    fn bytes_that_do_not_fit_the_label_are_refused_with_their_line() {
        let refused = decode(b"a\n'\x83'".to_vec(), Decoding::As(named("shift_jis")));
        assert_eq!(refused.unwrap_err(), "line 2 has bytes that are not Shift_JIS");
    }
}

#[test]
fn stored_hashes_are_the_published_fnv_1a() {
    assert_eq!(express_host::text::fnv1a_32(*b"foobar"), 0xbf9c_f968);
    assert_eq!(express_host::text::fnv1a_64(*b"foobar"), 0x8594_4171_f739_67e8);
}
