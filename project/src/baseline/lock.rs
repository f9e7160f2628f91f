//! Lets one process at a time change a baseline.
//!
//! The lock is a file beside it, which only one process can create. It is held only while the baseline
//! is read once more and replaced, so runs that validate for minutes still go side by side.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(10);
const PAUSE: Duration = Duration::from_millis(10);

/// The right to replace a baseline, until it is dropped.
pub struct Lock {
    file: PathBuf,
}

impl Lock {
    /// Waits for any other process that holds it.
    ///
    /// # Errors
    /// If that takes too long, or the baseline's folder cannot be written to.
    pub fn take(baseline: &Path) -> Result<Lock, String> {
        // Two links to one baseline must lead to one lock.
        let mut file = baseline.canonicalize().unwrap_or(baseline.to_owned()).into_os_string();
        file.push(".lock");
        let file = PathBuf::from(file);
        let start = Instant::now();
        loop {
            match File::create_new(&file) {
                Ok(_) => return Ok(Lock { file }),
                Err(error) if error.kind() != ErrorKind::AlreadyExists => {
                    return Err(format!("cannot write `{}`: {error}", baseline.display()));
                }
                Err(_) if start.elapsed() < PATIENCE => thread::sleep(PAUSE),
                Err(_) => {
                    return Err(format!(
                        "another process is writing `{}`; if none is, remove `{}`",
                        baseline.display(),
                        file.display()
                    ));
                }
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // If this fails, the next writer says which file to remove.
        let _ = fs::remove_file(&self.file);
    }
}
