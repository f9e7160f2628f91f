//! The project's settings, which are read once before a command runs.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::Args;
use express_project::settings::Settings;

use crate::status::Failure;

static CURRENT: OnceLock<Settings> = OnceLock::new();

#[derive(Args)]
#[command(next_help_heading = "Settings")]
pub struct SettingsArgs {
    /// Take settings from this file, and not from the nearest expressc.toml
    #[arg(long, value_name = "FILE", global = true)]
    config: Option<PathBuf>,

    /// Take no settings from a file
    #[arg(long, global = true, conflicts_with = "config")]
    no_config: bool,
}

impl SettingsArgs {
    /// The file that the flags name, or `Some(None)` if they ask for none.
    pub fn named(&self) -> Option<Option<PathBuf>> {
        (self.no_config || self.config.is_some()).then(|| self.config.clone())
    }

    pub fn load(&self) -> Result<(), Failure> {
        let settings = match self.named() {
            Some(Some(file)) => Settings::read(&file)?,
            Some(None) => Settings::default(),
            None => Settings::find(Path::new(""))?,
        };
        CURRENT.get_or_init(|| settings);
        Ok(())
    }
}

pub fn current() -> &'static Settings {
    CURRENT.get_or_init(Settings::default)
}
