//! Runs a page in Chromium, which must be on PATH.

use std::path::Path;
use std::process::Command;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --allow-file-access-from-files \
    --virtual-time-budget=60000 --dump-dom";

/// Chromium will not start as root with its sandbox on.
fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout.trim_ascii() == b"0")
}

/// The lines of the first `<pre>` of a page, once its scripts have run.
pub fn log_of(page: &Path) -> Vec<String> {
    let profile = tempfile::tempdir().expect("a scratch folder");
    let output = Command::new("chromium")
        .args(FLAGS.split_whitespace())
        .args(is_root().then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", profile.path().display()))
        .arg(format!("file://{}", page.display()))
        .output()
        .unwrap_or_else(|error| panic!("cannot run `chromium`: {error}"));
    let page = String::from_utf8_lossy(&output.stdout);
    let log = page.split_once("<pre>").and_then(|(_, rest)| rest.split_once("</pre>"));
    let (log, _) = log.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    log.lines().map(Into::into).collect()
}
