//! What `-o` may and may not replace.

use crate::folder::Folder;

const FILES: [(&str, &str); 5] = [
    ("lib/top.exp", "SCHEMA top; USE FROM base; END_SCHEMA;"),
    ("lib/base.exp", "SCHEMA base; ENTITY tool; name : STRING; END_ENTITY; END_SCHEMA;"),
    (
        "data.stp",
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('TOP'));ENDSEC;DATA;#1=TOOL('a');ENDSEC;END-ISO-10303-21;",
    ),
    ("pages/tool.txt", "Template: tool\nInstantiation path\ntool\ntool.name = 'b'"),
    ("calls.txt", "/tool()/"),
];

#[test]
fn no_command_replaces_a_file_that_it_read() {
    let folder = Folder::with(&FILES);
    folder.write("data.json", r#"{"version":1,"schema":"top","instances":[]}"#);
    let schemas = &["lib/top.exp", "lib/../lib/base.exp"][..];
    let run = "template run calls.txt -t pages -s lib/top.exp";
    for (command, inputs) in [
        ("generate lib/top.exp", schemas),
        ("longform lib/top.exp", schemas),
        ("diagram lib/top.exp --imports", schemas),
        ("convert data.stp -s lib/top.exp --to step", schemas),
        ("convert data.stp -s lib --to step", schemas),
        ("convert data.stp -s lib --to json", &["data.stp"]),
        (run, &["lib/top.exp", "lib/base.exp", "calls.txt", "pages/tool.txt"]),
        (&format!("{run} --data data.stp"), schemas),
        (&format!("{run} --data data.json"), &["data.json"]),
    ] {
        assert_eq!(folder.run(&format!("{command} -o new"), "").status, 0, "{command}");
        for input in inputs {
            let run = folder.run(&format!("{command} -o {input}"), "");
            assert_eq!(run.status, 2, "{command} -o {input}");
            assert!(run.stderr.contains("the output would replace the input"), "{}", run.stderr);
        }
    }
    assert!(FILES.iter().all(|(name, text)| folder.read(name) == *text));
}

#[cfg(unix)]
mod unix {
    use std::process::Command;

    use super::*;

    /// Runs a line of the shell in `folder`, with the command as `$0`.
    fn shell(folder: &Folder, line: &str) -> Option<i32> {
        let mut shell = Command::new("sh");
        shell.args(["-c", line, env!("CARGO_BIN_EXE_expressc")]).current_dir(folder.0.path());
        shell.output().unwrap().status.code()
    }

    #[test]
    fn standard_output_by_its_name_is_added_to() {
        let folder = Folder::with(&FILES);
        folder.write("log", "before\n");
        let write = "\"$0\" longform lib/top.exp -o /dev/stdout";
        let line = format!("{write} >> log && {{ echo one; {write}; echo two; }} > group");
        assert_eq!(shell(&folder, &line), Some(0));
        let text = folder.run("longform lib/top.exp", "").stdout;
        assert_eq!(folder.read("log"), format!("before\n{text}"));
        assert_eq!(folder.read("group"), format!("one\n{text}two\n"));
    }

    #[test]
    fn a_dangling_link_gets_its_target() {
        let folder = Folder::with(&FILES);
        let line = "ln -s made.exp link && \"$0\" longform lib/top.exp -o link \
                    && test -L link && test ! -x made.exp";
        assert_eq!(shell(&folder, line), Some(0));
        assert!(folder.read("made.exp").contains("SCHEMA top_lf;"));
    }

    #[test]
    fn the_file_behind_standard_input_is_an_input() {
        let folder = Folder::with(&FILES);
        assert_eq!(shell(&folder, "\"$0\" generate - -o lib/base.exp < lib/base.exp"), Some(2));
        assert_eq!(folder.read("lib/base.exp"), FILES[1].1);
    }
}
