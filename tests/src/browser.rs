//! Runs a page in Chromium, which must be on PATH.

use std::path::Path;
use std::process::{Command, Output};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --allow-file-access-from-files \
    --virtual-time-budget=60000";

/// Chromium will not start as root with its sandbox on.
fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout.trim_ascii() == b"0")
}

fn open(page: &Path, action: &str) -> Output {
    let profile = tempfile::tempdir().expect("a scratch folder");
    Command::new("chromium")
        .args(FLAGS.split_whitespace())
        .arg(action)
        .args(is_root().then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", profile.path().display()))
        .arg(format!("file://{}", page.display()))
        .output()
        .unwrap_or_else(|error| panic!("cannot run `chromium`: {error}"))
}

/// The text of a page as it is printed. This needs `pdftotext` on PATH too.
pub fn printed(page: &Path) -> String {
    let pdf = page.with_extension("pdf");
    open(page, &format!("--print-to-pdf={}", pdf.display()));
    let output = Command::new("pdftotext")
        .arg(&pdf)
        .arg("-")
        .output()
        .unwrap_or_else(|error| panic!("cannot run `pdftotext`: {error}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// The lines of the first `<pre>` of a page, once its scripts have run.
pub fn log_of(page: &Path) -> Vec<String> {
    let output = open(page, "--dump-dom");
    let page = String::from_utf8_lossy(&output.stdout);
    let log = page.split_once("<pre>").and_then(|(_, rest)| rest.split_once("</pre>"));
    let (log, _) = log.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    log.lines().map(Into::into).collect()
}
