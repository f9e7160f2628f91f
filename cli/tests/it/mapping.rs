//! `expressc mapping check`

use crate::folder::Folder;

const CHECK: &str = "mapping check - --arm arm.exp --mim mim.exp";

fn lending() -> Folder {
    Folder::with(&[
        ("arm.exp", include_str!("../../../mapping/examples/lending/arm.exp")),
        ("borrower_arm.exp", include_str!("../../../mapping/examples/lending/borrower_arm.exp")),
        ("mim.exp", include_str!("../../../mapping/examples/lending/mim.exp")),
        ("mapping.txt", include_str!("../../../mapping/examples/lending/mapping.txt")),
    ])
}

#[test]
fn every_example_gives_its_code_and_nothing_else() {
    let folder = lending();
    for code in express_mapping::CODES {
        let entry = folder.run(&format!("explain {code}"), "").stdout;
        let example = match entry.split_once("```mapping\n") {
            Some((_, rest)) => rest.split("```").next().unwrap().to_owned(),
            None => format!("5.1.1 Book\nReference path: {}", "(".repeat(65)),
        };
        let check =
            if *code == "unmapped" { CHECK.to_owned() } else { format!("{CHECK} -A unmapped") };
        let mut codes = folder.run(&format!("{check} --format json"), &example).codes();
        codes.dedup();
        assert_eq!(codes, [*code]);
        insta::assert_snapshot!(*code, folder.run(&check, &example).stderr);
    }
}

#[test]
fn the_exit_status_tells_clean_from_faulty_from_not_run() {
    let folder = lending();
    let run = folder.run("mapping check mapping.txt --arm arm.exp --mim mim.exp -D warnings", "");
    let summary = "checked 8 clauses with 6 reference paths: 0 errors, 0 warnings\n";
    assert_eq!((run.status, run.stderr.as_str()), (0, summary));
    let partial = "5.1.1 Book\nMIM element: publication";
    assert_eq!(folder.run(CHECK, partial).status, 0);
    assert_eq!(folder.run(&format!("{CHECK} -D unmapped"), partial).status, 1);
    assert_eq!(folder.run("mapping check absent.txt --arm arm.exp --mim mim.exp", "").status, 2);
    assert_eq!(folder.run(&format!("{CHECK} --root other"), partial).status, 2);
}

#[test]
fn both_roots_can_be_chosen_in_one_file() {
    let folder = lending();
    folder.write("both.exp", &(folder.read("arm.exp") + &folder.read("mim.exp")));
    let check = "mapping check mapping.txt --arm both.exp --mim both.exp";
    assert_eq!(folder.run(check, "").status, 2);
    assert_eq!(folder.run(&format!("{check} --root lending_arm --root lending_mim"), "").status, 0);
}

/// STEPmod's layout, with the example as a module in each form.
fn library() -> Folder {
    let (example, library) = (lending(), Folder::with(&[]));
    library.write("data/resources/borrower/Borrower_arm.exp", example.read("borrower_arm.exp"));
    for (name, file, text) in [
        ("one", "module.xml", include_str!("../../../mapping/examples/lending/module.xml")),
        ("two", "mapping.yaml", include_str!("../../../mapping/examples/lending/mapping.yaml")),
        (
            "three",
            "sys/5_mapping.htm",
            include_str!("../../../mapping/examples/lending/5_mapping.htm"),
        ),
    ] {
        for (file, text) in [
            (file, text),
            ("arm.exp", &example.read("arm.exp")),
            ("mim.exp", &example.read("mim.exp")),
        ] {
            library.write(
                &format!("data/modules/{name}/{file}"),
                text.replace("Lending_", &format!("{name}_")),
            );
        }
    }
    library
}

#[test]
fn a_library_is_checked_by_its_layout() {
    let folder = library();
    let page = "data/modules/three/sys/5_mapping.htm";
    folder.write(page, folder.read(page).replace("item.name", "item.mane"));
    for path in ["data", "data/modules", page] {
        let run = folder.run(&format!("mapping check {path} --format json"), "");
        assert_eq!((run.status, run.codes()), (1, vec!["not-in-mim".into()]), "{}", run.stderr);
        assert_eq!(run.findings()[0]["file"], page);
    }
    let summary = "checked 3 of 3 modules, which have 24 clauses with 18 reference paths: 1 error,";
    assert!(folder.run("mapping check data", "").stderr.contains(summary));
    assert_eq!(folder.run("mapping check data/modules/one", "").status, 0);
    for refused in ["data/resources", "data --arm arm.exp"] {
        assert_eq!(folder.run(&format!("mapping check {refused}"), "").status, 2);
    }
}

#[test]
fn a_module_that_cannot_be_checked_fails_the_run_and_spares_the_others() {
    let folder = library();
    let mim = folder.read("data/modules/one/mim.exp");
    folder.write("data/modules/one/mim.exp", mim.replace("ENTITY party;", "ENTITY party"));
    let run = folder.run("mapping check data", "");
    assert!(run.status == 1 && run.stderr.contains("checked 2 of 3 modules"), "{}", run.stderr);
    folder.write("data/modules/one/mim.exp", "");
    assert_eq!(folder.run("mapping check data", "").status, 2);
}

#[test]
fn a_faulty_declaration_is_reported_and_the_mapping_is_checked() {
    let folder = lending();
    let widened = "SUBTYPE OF (Loan);\nSELF\\Loan.borrower : STRING;";
    folder.write("arm.exp", folder.read("arm.exp").replace("SUBTYPE OF (Loan);", widened));
    folder.write("mapping.txt", folder.read("mapping.txt").replace("item.name", "item.mane"));
    let run = folder.run("mapping check mapping.txt -A unmapped --format json", "");
    assert_eq!(run.codes(), ["redeclaration-widens", "not-in-mim"]);
}

#[test]
fn a_name_that_is_not_imported_is_one_finding_with_its_use() {
    let folder = Folder::with(&[
        ("arm.exp", "SCHEMA a; ENTITY day; END_ENTITY; ENTITY week; END_ENTITY; END_SCHEMA;"),
        ("mim.exp", "SCHEMA m; USE FROM res (span); END_SCHEMA;"),
        (
            "res.exp",
            "SCHEMA res; ENTITY span; END_ENTITY; ENTITY date; x : SET [1:1] OF span; END_ENTITY; END_SCHEMA;",
        ),
        (
            "mapping.txt",
            "5.1.1 day\nMIM element: date\n5.1.2 week\nMIM element: date\nReference path: date.x[1] -> span",
        ),
    ]);
    let findings = folder.run("mapping check mapping.txt --format json", "").findings();
    let helps: Vec<_> = findings.iter().map(|it| &it["help"]).collect();
    assert_eq!(helps, ["add `USE FROM res (date);` to `m`"]);
}
