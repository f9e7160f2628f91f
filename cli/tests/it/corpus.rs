//! The command on published files.

use std::fs;
use std::path::Path;

use express_tests::{shared, shared_files};
use serde_json::Value;

use crate::folder::{Folder, Run};
use crate::page::read_in_browser;

fn copy(from: &Path, folder: &Folder, to: &str, change: &dyn Fn(String) -> String) {
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{to}/{}", entry.file_name().to_str().unwrap());
        match entry.path().is_dir() {
            true => copy(&entry.path(), folder, &name, change),
            false => folder.write(
                &name,
                change(String::from_utf8_lossy(&fs::read(entry.path()).unwrap()).into()),
            ),
        }
    }
}

/// A folder whose settings name a copy of the long forms.
fn with_long_forms() -> Folder {
    let folder = Folder::with(&[("expressc.toml", "schemas = ['schemas']")]);
    copy(&shared("corpus/long-forms"), &folder, "schemas", &|text| text);
    folder
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn files_as_people_have_them_get_their_results() {
    let folder = with_long_forms();
    let run = |file: &str, command: &str| -> Run {
        folder.run(command, fs::read(shared(&format!("faults/files/{file}"))).unwrap())
    };
    for (file, status, words) in [
        ("gbk.stp", 0, "--encoding"),
        ("lone-surrogate.ifc", 1, "`D800`"),
        ("windows-paths.ifc", 1, "kept as written"),
        ("other-edition-name.ifc", 0, "is read as `IFC4X3_ADD2`"),
        ("no-last-semicolon.ifc", 1, "validated 1 instance in 1 file: 1 error,"),
        ("zipped.ifczip", 0, "validated 1 instance"),
        ("gzipped.stpZ", 0, "validated 3 instances"),
        (
            "too-large-real.ifc",
            1,
            "1.7976931348623157E308 in size, but found `1.79769313486232E308`",
        ),
        ("merge-marker.stp", 1, "merge conflict"),
        ("lfs-pointer.stp", 1, "Git LFS"),
    ] {
        let run = run(file, "validate -");
        assert!(run.status == status && run.stderr.contains(words), "{file}: {}", run.stderr);
    }
    assert!(run("gbk.stp", "convert - --to json --encoding gbk").stdout.contains("螺栓"));
    assert!(run("lone-surrogate.ifc", "convert - --to json").stdout.contains("ä\u{fffd}訆e"));
    assert!(run("windows-paths.ifc", "convert - --to json").stdout.contains(r"C:\\jobs\\S\\model"));
    let small = |flags: &str| {
        run("small-ap242.stp", &format!("validate - -s schemas/ap242.exp{flags}")).stderr
    };
    assert_eq!(
        (small("").matches("ap242.exp").count(), small(" -A warnings").lines().count()),
        (1, 1)
    );
    let other_name = crate::data::step(
        "CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF",
        "#1=APPLICATION_CONTEXT('');",
    );
    assert!(folder.run("validate -", other_name).stderr.contains("ap203e2.exp` is taken"));
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn the_library_passes_against_its_baseline_until_it_has_one_more_fault() {
    let folder = Folder::with(&[]);
    copy(&shared("corpus/smrl"), &folder, "smrl", &|text| text);
    assert_eq!(folder.run("check smrl --write-baseline known.json", "").status, 0);
    copy(&shared("corpus/smrl"), &folder, "smrl", &|text| {
        text.replace("END_ENTITY;", "\n\n  END_ENTITY;")
    });
    let check = || folder.run("check smrl --baseline known.json --format json", "");
    let moved = check();
    assert_eq!((moved.status, &*moved.stdout), (0, ""));
    let file = "smrl/modules/activity/arm.exp";
    folder.write(
        file,
        folder.read(file).replace("END_SCHEMA", "ENTITY e; x : gone; END_ENTITY; END_SCHEMA"),
    );
    assert_eq!(check().codes(), ["undefined-name"]);
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn the_exports_pass_against_their_baseline_until_one_has_one_more_fault() {
    let (folder, files) = (with_long_forms(), shared_files("corpus/step", &["stp"]));
    let files: Vec<_> =
        files.iter().map(|it| format!("step/{}", it.file_name().unwrap().display())).collect();
    let validate = |flags: &str| {
        folder.run(&format!("validate {} {flags} --format json", files.join(" ")), "")
    };
    copy(&shared("corpus/step"), &folder, "step", &|text| text);
    assert_eq!(validate("--write-baseline known.json").status, 0);
    copy(&shared("corpus/step"), &folder, "step", &|text| {
        text.replace('#', "#70").replace("DATA;", "DATA;\n\n\n")
    });
    let moved = validate("--baseline known.json");
    let is_on_schema = |code: &Value| code == "schema-choice" || code == "other-edition";
    assert!(moved.status == 0 && moved.codes().iter().all(is_on_schema), "{}", moved.stdout);
    let file = "step/sg1-c5-214.stp";
    folder.write(
        file,
        folder.read(file).replace(
            "DATA;",
            "DATA;#1=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(1.),#7013);",
        ),
    );
    let run = folder.run(&format!("validate {file} --baseline known.json --format json"), "");
    assert_eq!((run.status, run.codes()), (1, vec!["other-edition".into(), "global-rule".into()]));
}

#[test]
#[ignore = "needs EXPRESSC_SHARED, and `chromium` on PATH"]
fn the_report_on_a_house_can_be_filtered() {
    let folder = with_long_forms();
    folder.write("house.ifc", fs::read(shared("corpus/ifc/SampleHouse4.ifc")).unwrap());
    let seen = read_in_browser(&folder, "validate house.ifc --format html");
    assert_eq!(seen[2], "IfcObject.UniquePropertySetNames: 28 findings pass the filters, of 43");
    assert_eq!(
        seen[3..5],
        ["searched: 1 finding passes the filters, of 43", "first value: GlobalId"]
    );
}

/// The findings on the published files of these folders.
fn findings_on(folders: &[&str]) -> Vec<Value> {
    let folder = with_long_forms();
    let files = folders.iter().flat_map(|name| shared_files(name, &["stp", "step", "ifc"]));
    let validate = |file| folder.run("validate - --format json", fs::read(file).unwrap());
    files.flat_map(|file| validate(file).findings()).collect()
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn every_broken_rule_of_a_real_file_has_a_cause() {
    let mut findings = findings_on(&["corpus/step", "corpus/ifc", "library/exports"]);
    findings.retain(|finding| finding["code"] == "where-rule" || finding["code"] == "global-rule");
    assert!(findings.len() > 500, "{}", findings.len());
    for finding in &findings {
        assert!(finding["causes"][0]["message"].is_string(), "{finding}");
    }

    let of_rule = |name: &'static str| findings.iter().filter(move |it| it["constraint"] == name);
    let repeated = of_rule("IfcObject.UniquePropertySetNames").find(|it| it["instance"] == 131);
    let cause = repeated.unwrap()["causes"].to_string();
    assert!(["#82961", "#82989", "'Identity Data'"].iter().all(|it| cause.contains(it)), "{cause}");

    let styled: Vec<_> =
        findings.iter().filter(|it| it.to_string().contains("StyledByItem")).collect();
    assert!(styled.iter().all(|it| it["object"]["name"].is_string()));
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn an_export_with_only_errata_passes_until_it_has_a_fault_of_its_own() {
    let folder = with_long_forms();
    let export = fs::read_to_string(shared("corpus/step/as1-oc-214.stp")).unwrap();
    assert_eq!(folder.run("validate -", &export).status, 1);
    assert_eq!(folder.run("validate - --errata", &export).status, 0);

    let under_an_erratum = "#90001=FOUNDED_ITEM();";
    let elsewhere = "#90001=APPLICATION_CONTEXT(5);";
    for planted in [under_an_erratum, elsewhere] {
        let faulty = export.replacen("DATA;", &format!("DATA;{planted}"), 1);
        let run = folder.run("validate - --errata", faulty);
        assert!(run.status == 1 && run.stderr.contains("#90001"), "{}", run.stderr);
    }
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn mappings_and_templates_as_published_get_their_results() {
    let folder = with_long_forms();
    copy(&shared("faults/mappings"), &folder, ".", &|text| text);
    copy(&shared("faults/templates"), &folder, "templates", &|text| text);
    for (arguments, expected) in [
        ("page.htm", "not-in-mim 40"),
        ("mapping.yaml -A unmapped", "not-in-mim 17"),
        ("constraint-good.xml", ""),
        ("constraint-bad.xml", "not-in-mim 7"),
        ("constraint-bad.txt", "not-in-mim 13"),
        ("alt-scmap.xml", "not-in-mim 7"),
        ("star.txt --arm arm-widens.exp", "redeclaration-widens 7, unmapped 7"),
        (
            "nested.txt --arm nested-arm.exp --mim nested-mim.exp --root Cal_arm --root Cal_mim",
            "not-in-mim 8",
        ),
        ("ends-in-constraint-hides.txt", "not-in-mim 11"),
        ("constraint-prose.txt", "not-understood 13"),
        ("constraint-entity.txt --mim mim-inline.exp", ""),
        ("set-of-one.txt", ""),
        ("backquote.txt", ""),
    ] {
        let run = folder.run(&format!("mapping check {arguments} --format json"), "");
        let found: Vec<_> = run
            .findings()
            .iter()
            .map(|it| format!("{} {}", it["code"].as_str().unwrap(), it["line"]))
            .collect();
        assert!(run.status < 2 && found.join(", ") == expected, "{arguments}: {found:?}");
    }
    for name in ["no-organization", "title-in-table", "warning-in-type"] {
        let run = folder.run(
            &format!("template check templates/{name}.txt --schema schemas/ap239e1_arm.exp"),
            "",
        );
        assert_eq!(run.stderr, "checked 1 template: 0 errors, 0 warnings\n");
    }
}
