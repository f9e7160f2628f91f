//! ZIP and gzip, and files whose end is missing.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use rawzip::ZipArchiveWriter;

use crate::data::{fleet, step};
use crate::folder::Folder;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn stored<Content: AsRef<[u8]>>(files: &[(&str, Content)]) -> Vec<u8> {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for (name, text) in files {
        let (mut entry, config) = archive.new_file(*name).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(text.as_ref()).unwrap();
        let descriptor = writer.finish().unwrap().1;
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

fn boat(name: &str) -> String {
    step("FLEET_V2", &format!("#1=BOAT({name},1.);"))
}

#[test]
fn the_name_of_the_output_packs_it_and_the_content_unpacks_it() {
    let folder = fleet();
    for (name, magic) in [
        ("b.ifczip", &b"PK"[..]),
        ("b.zip", b"PK"),
        ("b.stpZ", b"\x1F\x8B"),
        ("b.stp.gz", b"\x1F\x8B"),
    ] {
        assert_eq!(
            folder.run(&format!("convert - -s a.exp --to step -o {name}"), boat("'a'")).status,
            0
        );
        assert!(folder.bytes(name).starts_with(magic), "{name}");
        assert_eq!(folder.run(&format!("convert {name} -s . --to step"), "").stdout, boat("'a'"));
        assert_eq!(folder.run("convert - -s . --to step", folder.bytes(name)).stdout, boat("'a'"));
    }
}

#[test]
fn each_data_file_of_an_archive_is_validated_and_none_is_lost() {
    let (folder, good, bad) = (fleet(), boat("'a'"), boat("$"));
    folder.write(
        "two.zip",
        stored(&[
            ("x/a.stp", &*good),
            ("read.me", "hello"),
            ("__MACOSX/._a.stp", "?"),
            ("b", &bad),
        ]),
    );
    let run = folder.run("validate two.zip -s a.exp --format json", "");
    assert_eq!(
        (run.codes(), &run.findings()[1]["file"]),
        (vec!["not-read".into(), "missing-value".into()], &"two.zip!b".into())
    );
    assert!(run.findings()[0]["message"].to_string().contains("`read.me`"));
    assert!(folder.run("validate two.zip -s a.exp", "").stderr.contains("2 instances in 2 files"));
    assert_eq!(folder.run("convert two.zip -s a.exp --to step", "").status, 2);
    assert!(folder.run("merge two.zip -s a.exp -o -", "").stdout.contains("#2=BOAT($,1.);"));

    folder.write("one.ifczip", stored(&[("a.ifc", &*good), ("brick.png", "")]));
    assert_eq!(folder.run("convert one.ifczip -s a.exp --to step -o one.ifczip", "").status, 2);
}

#[test]
fn a_faulty_archive_is_one_error() {
    let (whole, zip) = (gzip(boat("'a'").as_bytes()), stored(&[("a.stp", &boat("'a'"))]));
    let altered: Vec<u8> = zip.iter().map(|&byte| if byte == b'V' { b'W' } else { byte }).collect();
    for bytes in
        [&whole[..whole.len() - 9], &zip[..zip.len() - 9], &altered, &stored(&[("a.xml", "<a/>")])]
    {
        let run = fleet().run("validate - -s a.exp --format json", bytes);
        assert_eq!((run.status, run.codes()), (1, vec!["archive".into()]));
    }
}

#[test]
fn the_limits_refuse_and_their_flags_move_them() {
    let folder = fleet();
    let mut dense = gzip(boat("'a'").as_bytes());
    dense.extend(gzip(&vec![b' '; 1 << 20]).repeat(40));
    folder.write("dense.gz", dense);
    folder.write("small.zip", stored(&[("a.stp", &boat("'a'"))]));
    for (arguments, flag) in [
        ("dense.gz", "--max-ratio"),
        ("small.zip --max-unpacked 99", "--max-unpacked"),
        ("dense.gz --max-unpacked 1K", "--max-unpacked"),
    ] {
        let run = folder.run(&format!("validate {arguments} -s a.exp"), "");
        assert!(
            run.status == 1 && run.stderr.contains("[limit-exceeded]") && run.stderr.contains(flag),
            "{}",
            run.stderr
        );
    }
    assert_eq!(folder.run("validate dense.gz --max-ratio 2000 -s a.exp", "").status, 0);
}

#[test]
fn a_file_without_its_end_is_validated_as_far_as_it_goes() {
    let schema = "SCHEMA s;
        ENTITY part; size : INTEGER; next : OPTIONAL part; INVERSE kit : kit FOR parts;
        WHERE big : size > 0; used : SIZEOF(USEDIN(SELF, '')) > 0; linked : EXISTS(next); END_ENTITY;
        ENTITY kit; parts : SET OF part; END_ENTITY;
        RULE some FOR (kit); WHERE SIZEOF(kit) > 0; END_RULE; END_SCHEMA;";
    let (folder, whole) = (
        Folder::with(&[("s.exp", schema)]),
        step("S", "#1=PART(0,#3);\n#2=PART(1,#4);\n#3=PART(1,#1);"),
    );
    let cut = &whole[..whole.find("(1,#1)").unwrap()];
    assert_eq!(
        folder.run("validate - -s s.exp --format json", cut).codes(),
        ["syntax", "where-rule", "not-evaluated"]
    );
    assert_eq!(folder.run("convert - -s s.exp --to step", cut).stdout, "");
    // With all its instances there, it hides nothing.
    let codes = folder
        .run("validate - -s s.exp --format json", whole.trim_end_matches([';', '\n']))
        .codes();
    assert!(
        ["syntax", "dangling-reference", "inverse", "global-rule"]
            .iter()
            .all(|code| codes.contains(&(*code).into()))
    );
}

fn files_at_fault(folder: &Folder, archive: &[u8]) -> Vec<serde_json::Value> {
    folder.write("a.zip", archive);
    let findings = folder.run("validate a.zip -s a.exp --format json", "").findings();
    findings.iter().map(|finding| finding["file"].clone()).collect()
}

#[test]
fn archives_within_archives_are_read_to_a_depth_and_within_the_limits() {
    let (folder, bad) = (fleet(), boat("$").into_bytes());
    let commented = [b"/* A licence. */\n", &bad[..]].concat();
    let inner = stored(&[("c.ifc", &bad)]);
    let outer = stored(&[("a.stpZ", gzip(&bad)), ("b.ifczip", inner), ("d.txt", commented)]);
    assert_eq!(
        files_at_fault(&folder, &outer),
        ["a.zip!a.stpZ", "a.zip!b.ifczip!c.ifc", "a.zip!d.txt", "a.zip!d.txt"]
    );

    let codes = |archive: &[u8], flags: &str| {
        folder.run(&format!("validate - -s a.exp --format json{flags}"), archive).codes()
    };
    let nested = |depth| (0..depth).fold(bad.clone(), |inside, _| stored(&[("x", inside)]));
    assert_eq!(codes(&nested(4), ""), ["missing-value"]);
    assert_eq!(codes(&nested(5), ""), ["limit-exceeded"]);
    // Each is within the limit, and all together are not.
    let several = stored(&["a", "b", "c", "d"].map(|name| (name, gzip(&bad))));
    assert_eq!(codes(&several, " --max-unpacked 600"), ["limit-exceeded"]);
}

/// Replaces each occurrence, as a name stands twice in a ZIP archive.
fn patched(bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut patched = bytes.to_vec();
    for at in (0..bytes.len()).filter(|&at| bytes[at..].starts_with(old)) {
        patched[at..at + new.len()].copy_from_slice(new);
    }
    patched
}

#[test]
fn a_name_is_in_code_page_437_or_in_the_unicode_field() {
    let (folder, bad) = (fleet(), boat("$"));
    let plain = stored(&[("S_d.stp", &bad)]);
    assert_eq!(files_at_fault(&folder, &patched(&plain, b"S_d", b"S\x81d")), ["a.zip!Süd.stp"]);

    let with_field = |made_for: &[u8]| {
        let mut crc = flate2::Crc::new();
        crc.update(made_for);
        let field = [&[1], &crc.sum().to_le_bytes()[..], "Дом.stp".as_bytes()].concat();
        let mut archive = ZipArchiveWriter::new(Vec::new());
        let id = rawzip::extra_fields::ExtraFieldId::INFO_ZIP_UNICODE_PATH;
        let file = archive.new_file("x.stp").extra_field(id, &field, rawzip::Header::default());
        let (mut entry, config) = file.unwrap().start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(bad.as_bytes()).unwrap();
        let descriptor = writer.finish().unwrap().1;
        entry.finish(descriptor).unwrap();
        files_at_fault(&folder, &archive.finish().unwrap())
    };
    assert_eq!(with_field(b"x.stp"), ["a.zip!Дом.stp"]);
    assert_eq!(with_field(b"an earlier name"), ["a.zip!x.stp"]);
}

#[test]
fn padding_and_the_mark_of_a_split_archive_are_passed_over() {
    let (folder, bad) = (fleet(), boat("$"));
    let padded = [gzip(bad.as_bytes()), vec![0; 10_000]].concat();
    assert_eq!(files_at_fault(&folder, &padded), ["a.zip"]);
    assert_eq!(folder.run("validate a.zip -s a.exp --format json", "").codes(), ["missing-value"]);
    let split = [b"PK\x07\x08".to_vec(), stored(&[("b.stp", &bad)])].concat();
    assert_eq!(files_at_fault(&folder, &split), ["a.zip!b.stp"]);
}

#[test]
fn what_is_written_keeps_or_gets_the_right_name_and_kind() {
    let (folder, bad) = (fleet(), boat("$"));
    let convert = |from: &str, to: &str, output: &str| {
        let run = folder.run(&format!("convert {from} -s a.exp --to {to} -o {output}"), "");
        assert_eq!(run.status, 0, "{}", run.stderr);
        files_at_fault(&folder, &folder.bytes(output))
    };
    folder.write("b.stp", &bad);
    assert_eq!(convert("b.stp", "step", "b.v2.zip"), ["a.zip!b.v2.stp"]);
    assert_eq!(convert("b.stp", "step", "b.step.zip"), ["a.zip!b.step"]);
    assert_eq!(convert("b.stp", "json", "b.stp.zip"), ["a.zip!b.json"]);

    folder.write("zip.stpZ", stored(&[("inner.p21", &bad)]));
    assert_eq!(convert("zip.stpZ", "step", "zip.stpZ"), ["a.zip!inner.p21"]);
    folder.write("gzip.stp", gzip(bad.as_bytes()));
    convert("gzip.stp", "step", "gzip.stp");
    assert!(folder.bytes("gzip.stp").starts_with(b"\x1F\x8B"));

    folder.write("third.zip", stored(&[("parts/a.p21", boat("'a'")), ("ISO-10303.p21", bad)]));
    assert_eq!(convert("third.zip", "step", "root.zip"), ["a.zip!ISO-10303.p21"]);
    assert!(
        folder.run("convert third.zip -s a.exp --to step", "").stderr.contains("1 other data file")
    );
    assert_eq!(folder.run("convert third.zip -s a.exp --to step -o third.zip", "").status, 2);
}
