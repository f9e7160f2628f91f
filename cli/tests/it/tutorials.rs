//! Follows the pages of `docs/tutorials` as a reader would, so that they cannot go stale.
//!
//! - In a `console` block, each line that starts with `$ ` is run, and must print the lines below it.
//!   A line `…` stands for any lines, and an `…` within a line for any text.
//! - Any other block is a file, whose name is the last code span of the paragraph above it. If that
//!   paragraph says "Add this", the block is appended. A `diff` block changes the file.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use express_tests::{shared, workspace};

use crate::fetch::corpus_mirror;
use crate::folder::Folder;

struct Reader {
    home: Folder,
    working_folder: PathBuf,
    mirror: String,
}

impl Reader {
    fn new(mirror: &str) -> Reader {
        let home = Folder::with(&[]);
        Reader { working_folder: home.0.path().to_owned(), home, mirror: mirror.to_owned() }
    }

    fn follow(&mut self, page: &str) {
        let text = fs::read_to_string(workspace().join("docs/tutorials").join(page)).unwrap();
        let pieces: Vec<_> = text.split("\n```").collect();
        let (pairs, _) = pieces.as_chunks();
        assert!(!pairs.is_empty());
        for [prose, block] in pairs {
            let (language, content) = block.split_once('\n').unwrap();
            let paragraph = prose.trim_end().rsplit("\n\n").next().unwrap();
            match language {
                "console" => self.type_commands(content),
                _ => self.edit(paragraph, language, &format!("{content}\n")),
            }
        }
    }

    fn edit(&self, paragraph: &str, language: &str, content: &str) {
        let path = self.working_folder.join(paragraph.rsplit('`').nth(1).unwrap());
        let content = content.replace("\"../expressc/", &format!("\"{}/", workspace().display()));
        let old = fs::read_to_string(&path).unwrap_or_default();
        let new = if language == "diff" {
            let (before, after) = (side_of(&content, '-'), side_of(&content, '+'));
            assert!(old.contains(&before), "{} lacks:\n{before}", path.display());
            old.replacen(&before, &after, 1)
        } else if paragraph.contains("Add this") {
            old + &content
        } else {
            content
        };
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, new).unwrap();
    }

    fn type_commands(&mut self, block: &str) {
        for step in format!("\n{block}").split("\n$ ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            if let Some(folder) = command.strip_prefix("cd ") {
                self.working_folder.push(folder);
                continue;
            }
            let printed = self.run(command);
            let printed_lines: Vec<_> = printed.lines().map(str::trim_end).collect();
            let shown_lines: Vec<_> = shown.lines().collect();
            assert!(lines_match(&shown_lines, &printed_lines), "$ {command}\n{printed}");
        }
    }

    /// All that a terminal shows of a command.
    fn run(&self, command: &str) -> String {
        let installed = Path::new(env!("CARGO_BIN_EXE_expressc")).parent().unwrap();
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("exec 2>&1; {command}")).current_dir(&self.working_folder);
        self.home.isolate(&mut shell);
        shell.env("PATH", format!("{}:{}", installed.display(), env::var("PATH").unwrap()));
        shell.env("EXPRESSC_MIRROR", &self.mirror);
        // What other tests have built is used again.
        shell
            .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("scratch-target"));
        shell.env("CARGO_PROFILE_DEV_DEBUG", "false").env("CARGO_INCREMENTAL", "0");
        shell.env("CARGO_NET_OFFLINE", "true");
        String::from_utf8(shell.output().unwrap().stdout).unwrap()
    }
}

/// The text before a diff for the sign `-`, and after it for `+`.
fn side_of(diff: &str, sign: char) -> String {
    let own = diff.lines().filter_map(|line| line.strip_prefix([' ', sign]));
    own.flat_map(|line| [line, "\n"]).collect()
}

fn lines_match(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([], _) => printed.is_empty(),
        (["…", rest @ ..], _) => (0..=printed.len()).any(|at| lines_match(rest, &printed[at..])),
        (_, []) => false,
        ([first, rest @ ..], [line, later @ ..]) => {
            let is_same = match first.split_once('…') {
                Some((start, end)) => line.starts_with(start) && line.ends_with(end),
                None => first == line,
            };
            is_same && lines_match(rest, later)
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn bindings_in_your_crate() {
    Reader::new(&corpus_mirror().address()).follow("bindings.md");
}

#[test]
fn maintaining_a_module() {
    Reader::new("no address").follow("maintaining.md");
}

#[test]
#[ignore = "needs the corpus"]
fn another_schema() {
    let mut reader = Reader::new(&corpus_mirror().address());
    reader.home.write("house.ifc", fs::read(shared("corpus/ifc/SampleHouse4.ifc")).unwrap());
    reader.follow("another-schema.md");
}
