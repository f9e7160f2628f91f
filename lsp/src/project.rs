//! The settings of `expressc.toml`, and what they make of diagnostics.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use express_parser::{Diagnostic, Library};
use express_project::baseline::{Baseline, Outline};
use express_project::levels::Levels;
use express_project::settings::Settings;

#[derive(Default)]
pub(crate) struct Project {
    /// Where the search for settings starts: the first workspace folder, or the working folder.
    pub(crate) root: PathBuf,
    /// The file of settings that the command line names, in place of that search.
    pub(crate) named: Option<Option<PathBuf>>,
    pub(crate) settings: Settings,
    baseline: Option<Baseline>,
    /// What the client was last told is wrong with them.
    fault: Option<String>,
}

impl Project {
    /// Reads the settings again, and gives their fault if it is a new one. The last good ones stay.
    pub(crate) fn read_again(&mut self) -> Option<String> {
        let fault = self.read().err();
        let before = std::mem::replace(&mut self.fault, fault);
        self.fault.clone().filter(|_| self.fault != before)
    }

    fn read(&mut self) -> Result<(), String> {
        self.settings = match &self.named {
            Some(Some(file)) => Settings::read(&std::path::absolute(file).unwrap_or(file.clone()))?,
            Some(None) => Settings::default(),
            None => Settings::find(&self.root)?,
        };
        self.baseline = None;
        self.baseline = self
            .settings
            .baseline
            .as_ref()
            .map(|file| Baseline::read(file, "check"))
            .transpose()?;
        Ok(())
    }

    /// The diagnostics that `expressc check` would show, by file.
    pub(crate) fn shown<'a>(&self, library: &'a Library) -> BTreeMap<&'a Path, Vec<Diagnostic>> {
        let levels = self.settings.levels_after(Levels::default());
        let mut shown: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for diagnostic in library.diagnostics() {
            if let Some(severity) = levels.apply(diagnostic.severity, diagnostic.code) {
                let mut graded = diagnostic.clone();
                graded.severity = severity;
                shown.entry(diagnostic.primary.source.path()).or_default().push(graded);
            }
        }
        if let Some(mut baseline) = self.baseline.clone().filter(|_| !shown.is_empty()) {
            let outline = Outline::of(library);
            for (file, found) in &mut shown {
                let violations: Vec<_> = found.iter().map(|each| outline.violation(each)).collect();
                let mut known = baseline.admit(&(*file).into(), &violations).into_iter();
                found.retain(|_| known.next() == Some(false));
            }
        }
        shown
    }
}
