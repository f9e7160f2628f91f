//! A scratch folder, and runs of the binary in it.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn findings(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub fn codes(&self) -> Vec<Value> {
        self.findings().iter().map(|finding| finding["code"].clone()).collect()
    }
}

pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    pub fn run(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        self.run_with(arguments, input.as_ref(), &|_| {})
    }

    /// No run sees the user's own schemas, and none can reach a server but a test's own.
    pub fn isolate(&self, command: &mut Command) {
        command.env("NO_COLOR", "1");
        command.env_remove("EXPRESSC_SCHEMAS").env("EXPRESSC_CACHE", self.0.path().join("cache"));
        command.env("EXPRESSC_MIRROR", "no address");
        for proxy in ["all_proxy", "http_proxy", "https_proxy", "no_proxy"] {
            command.env_remove(proxy).env_remove(proxy.to_ascii_uppercase());
        }
    }

    pub fn run_with(&self, arguments: &str, input: &[u8], prepare: &dyn Fn(&mut Command)) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_expressc"));
        command.args(arguments.split(' ')).current_dir(self.0.path());
        self.isolate(&mut command);
        prepare(&mut command);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        // A command that refuses to run does not read its input.
        let _ = child.stdin.take().unwrap().write_all(input);
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}
