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

fn stored(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for (name, text) in files {
        let (mut entry, config) = archive.new_file(*name).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(text.as_bytes()).unwrap();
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
        stored(&[("x/a.stp", &good), ("read.me", "hello"), ("__MACOSX/._a.stp", "?"), ("b", &bad)]),
    );
    let run = folder.run("validate two.zip -s a.exp --format json", "");
    assert_eq!(
        (run.codes(), &run.findings()[0]["file"]),
        (vec!["missing-value".into()], &"two.zip!b".into())
    );
    assert!(folder.run("validate two.zip -s a.exp", "").stderr.contains("2 instances in 2 files"));
    assert_eq!(folder.run("convert two.zip -s a.exp --to step", "").status, 2);
    assert!(folder.run("merge two.zip -s a.exp -o -", "").stdout.contains("#2=BOAT($,1.);"));

    folder.write("one.ifczip", stored(&[("a.ifc", &good), ("brick.png", "")]));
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
