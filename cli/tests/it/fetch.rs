//! `expressc fetch`, against a server on loopback. Only the corpus has the catalogue's real files.

use std::fs;

use express_tests::mirror::{Mirror, Reply, zip};
use express_tests::scratch::Scratch;
use express_tests::{shared, workspace};

use crate::data::step;
use crate::folder::{Folder, Run};

fn run(folder: &Folder, mirror: &Mirror, arguments: &str) -> Run {
    folder.run_with(arguments, b"", &|command| _ = command.env("EXPRESSC_MIRROR", mirror.address()))
}

#[test]
fn each_failure_says_what_it_is_and_leaves_no_cache() {
    const IFC4_BYTES: usize = 372_374;
    type Respond = fn() -> Reply;
    let failures: [(&str, Respond, &str); 11] = [
        ("ifc4", || Reply::Content(vec![b' '; IFC4_BYTES]), "digest is"),
        ("ifc4", || Reply::Content(vec![b' '; 9]), "cut short"),
        ("ifc4", || Reply::Cut(vec![b' '; IFC4_BYTES]), "cut short"),
        ("ifc4", || Reply::Content(vec![b' '; IFC4_BYTES + 1]), "too large"),
        ("ifc4 --timeout 1", || Reply::Silence, "timed out"),
        ("ifc4 --timeout 1", || Reply::Stalled(vec![b' '; IFC4_BYTES]), "timed out"),
        ("ifc4", || Reply::Status("404 Not Found"), "404 Not Found"),
        ("ifc4", || Reply::Status("429 Too Many Requests\r\nRetry-After: 7"), "again in 7 s"),
        ("a_arm", || Reply::Content(b"<html>".into()), "damaged"),
        (
            "a_arm",
            || Reply::Content(zip([("t/schemas/modules/a/arm.exp", &b"?"[..])])),
            "digest is",
        ),
        (
            "smrl",
            || Reply::Content(zip([("t/schemas/modules/a/arm.exp", &vec![0; 8 << 20][..])])),
            "more than 7034759 bytes",
        ),
    ];
    for (arguments, reply, words) in failures {
        let (folder, mirror) = (Folder::with(&[]), Mirror::new(move |_| reply()));
        let run = run(&folder, &mirror, &format!("fetch {arguments} -o vendor"));
        assert_eq!((run.status, &*run.stdout), (2, ""), "{words}");
        assert!(run.stderr.contains(words) && run.stderr.contains("127.0.0.1"), "{}", run.stderr);
        assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 0, "{words}");
    }
}

#[test]
fn only_fetch_asks_the_server_and_only_for_a_name_that_it_knows() {
    let folder = Folder::with(&[("a.ifc", &step("IFC4", "")), ("b.stp", &step("UNHEARD_OF", ""))]);
    let mirror = Mirror::new(|_| Reply::Status("404 Not Found"));
    for (arguments, status, words) in [
        ("validate a.ifc", 2, "run `expressc fetch ifc4`"),
        ("check - --include-cache", 2, "run `expressc fetch smrl`"),
        ("fetch ifc4 ap2144", 2, "did you mean `ap214`?"),
        ("fetch --for b.stp", 2, "has no `UNHEARD_OF`"),
        ("fetch --list", 0, "AP238 (STEP-NC), a draft"),
    ] {
        let run = run(&folder, &mirror, arguments);
        let output = run.stdout + &run.stderr;
        assert!(run.status == status && output.contains(words), "{arguments}: {output}");
    }
    assert_eq!(mirror.requests(), [""; 0]);

    run(&folder, &mirror, "fetch --for a.ifc");
    let [path] = &mirror.requests()[..] else { panic!() };
    assert!(path.starts_with("/buildingSMART/") && path.ends_with("/IFC4_ADD2_TC1.exp"), "{path}");
}

#[test]
fn the_usual_variables_name_a_proxy() {
    let unused = || Mirror::new(|_| Reply::Status("502 Bad Gateway"));
    let (folder, mirror, proxy) = (Folder::with(&[]), unused(), unused());
    for passed_by in ["", "127.0.0.1"] {
        folder.run_with("fetch ifc4", b"", &|command| {
            command.env("EXPRESSC_MIRROR", mirror.address());
            command.env("HTTP_PROXY", proxy.address()).env("NO_PROXY", passed_by);
        });
    }
    assert_eq!([proxy.requests().len(), mirror.requests().len()], [1, 1]);
}

#[test]
fn the_table_of_the_manual_is_the_catalogue() {
    let mut table = String::new();
    for entry in Folder::with(&[]).run("fetch --list --format json", "").findings() {
        let text = |field: &str| entry[field].as_str().unwrap_or_default();
        let repository: Vec<_> = text("address").split('/').skip(1).take(2).collect();
        table +=
            &format!("| `{}` | {} | {} |\n", text("name"), text("edition"), repository.join("/"));
    }
    let manual = fs::read_to_string(workspace().join("docs/schemas.md")).unwrap();
    assert!(manual.contains(&format!("---|\n{table}\n")), "the table must be:\n{table}");
}

/// The rows of the corpus's list of published schemas.
fn published() -> Vec<Vec<String>> {
    let text = fs::read_to_string(shared("library/catalogue.tsv")).unwrap();
    text.lines().skip(1).map(|row| row.split('\t').map(str::to_owned).collect()).collect()
}

/// Serves each of them that the corpus has a copy of.
pub fn corpus_mirror() -> Mirror {
    let rows = published();
    Mirror::new(move |asked| {
        for row in &rows {
            let [_, _, _, repository, commit, path, _, _, copy] = &row[..] else { panic!() };
            if asked == format!("/{repository}/{commit}/{path}") && !copy.is_empty() {
                return Reply::Content(fs::read(shared(copy)).unwrap());
            }
            if asked == format!("/{repository}/archive/{commit}.zip") && copy == "corpus/smrl" {
                return Reply::Content(library_archive(&format!("smrlv11-{commit}/{path}")));
            }
        }
        Reply::Status("404 Not Found")
    })
}

fn library_archive(top: &str) -> Vec<u8> {
    let folder = shared("corpus/smrl");
    let mut members = vec![(format!("{top}/modules/activity/arm_lf.exp"), b"not wanted".to_vec())];
    for file in express_parser::Loader::new().expand([&folder]).unwrap() {
        let name = format!("{top}/{}", file.strip_prefix(&folder).unwrap().display());
        members.push((name, fs::read(file).unwrap()));
    }
    zip(members.iter().map(|(name, content)| (name.as_str(), content.as_slice())))
}

#[test]
#[ignore = "needs the corpus"]
fn the_catalogue_has_each_published_schema_and_fetches_each_copy() {
    let (folder, mirror) = (Folder::with(&[]), corpus_mirror());
    let listed = run(&folder, &mirror, "fetch --list --format json").findings();
    assert_eq!(listed.len(), published().len());
    for (entry, row) in listed.iter().zip(published()) {
        let [name, _, _, _, commit, _, bytes, digest, copy] = &row[..] else { panic!() };
        assert!(entry["name"] == **name && entry["sha256"] == **digest, "{entry}");
        assert_eq!(entry["bytes"].to_string(), *bytes);
        assert!(entry["address"].to_string().contains(commit), "{entry}");
        let status = run(&folder, &mirror, &format!("fetch {name}")).status;
        assert_eq!(status, if copy.is_empty() { 2 } else { 0 }, "{name}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn a_file_is_validated_after_one_fetch_and_a_second_asks_for_nothing() {
    let (folder, mirror) = (Folder::with(&[]), corpus_mirror());
    folder.write("house.ifc", fs::read(shared("corpus/ifc/SampleHouse4.ifc")).unwrap());
    let first = run(&folder, &mirror, "fetch --for house.ifc");
    assert!(first.stderr.contains("buildingSMART") && first.stderr.contains("terms: "));
    let validated = run(&folder, &mirror, "validate house.ifc");
    assert!(validated.stderr.contains("43 errors"), "{}", validated.stderr);

    let second = run(&folder, &mirror, "fetch ifc4");
    assert_eq!((&second.stdout, mirror.requests().len()), (&first.stdout, 1));
    assert!(!second.stderr.contains("terms"));

    fs::write(first.stdout.trim_end(), "damaged").unwrap();
    assert_eq!(run(&folder, &mirror, "fetch ifc4").status, 0);
    assert_eq!(run(&folder, &mirror, "validate house.ifc").stderr, validated.stderr);
}

#[test]
#[ignore = "needs the corpus"]
fn a_module_comes_with_exactly_its_imports_and_serves_the_example_of_the_readme() {
    let (folder, mirror) = (Folder::with(&[]), corpus_mirror());
    std::thread::scope(|scope| {
        for _ in 0..3 {
            let fetch = || run(&folder, &mirror, "fetch task_element_arm -o vendor");
            scope
                .spawn(move || assert_eq!(fetch().stdout, "vendor/modules/task_element/arm.exp\n"));
        }
    });
    let vendor = folder.0.path().join("vendor");
    let mut loader = express_parser::Loader::new();
    let library = loader.import_folder(&vendor).load([vendor.join("modules/task_element/arm.exp")]);
    let copied = loader.expand([&vendor]).unwrap();
    assert_eq!(library.unwrap().files().count(), copied.len());

    let readme = fs::read_to_string(workspace().join("README.md")).unwrap();
    let block = |start: &str| readme[readme.find(start).unwrap()..].split("```").next().unwrap();
    let script = block("// build.rs").replace("\"vendor", &format!("\"{}", vendor.display()));
    let generated = "include!(concat!(env!(\"OUT_DIR\"), \"/task_element_arm.rs\"));\n";
    let main = format!("{generated}{}", block("use task_element_arm::*;"));
    let mut scratch = Scratch::new(env!("CARGO_TARGET_TMPDIR"), "vendored");
    scratch.package_with_script("vendored", &script, &main);
    assert!(scratch.cargo(&["run"]).contains("#1=TASK_STEP('10','Loosen the nuts'"));

    // Other commands take imports from the cache only when they are asked to.
    folder.write("own/mine.exp", "SCHEMA mine; USE FROM Work_order_arm; END_SCHEMA;");
    assert_eq!(run(&folder, &mirror, "check own").status, 1);
    assert_eq!(run(&folder, &mirror, "check own --include-cache").status, 0);
    folder.write("a.stp", step("TASK_ELEMENT_ARM", "#1=TASK_STEP('10','Loosen',$,'Why');"));
    assert_eq!(run(&folder, &mirror, "validate a.stp").status, 0);

    folder.write("vendor/modules/task_element/arm.exp", "(* edited *)");
    let again = run(&folder, &mirror, "fetch task_element_arm -o vendor");
    assert!(again.status == 2 && again.stderr.contains("other content"), "{}", again.stderr);
    let slip = run(&folder, &mirror, "fetch task_elment_arm");
    assert!(slip.stderr.contains("did you mean `task_element_arm`?"), "{}", slip.stderr);
}
