//! `expressc explain`

use clap::Args;

use crate::codes::{self, Entry};
use crate::output::Output;
use crate::status::{Outcome, Status};

/// Say what a diagnostic's code means, or list the codes
#[derive(Args)]
#[command(after_help = "Example:\n  expressc explain redeclaration-widens")]
pub struct Explain {
    /// The code in a message's brackets
    code: Option<String>,
}

impl Explain {
    pub fn run(self) -> Outcome {
        let text: String = match self.code.map(|code| code.to_ascii_lowercase()) {
            Some(code) => {
                let whole = |entry: &Entry| format!("\n{}. {}\n", entry.grade, entry.text);
                format!("{code}\n{}", codes::find(&code)?.iter().map(whole).collect::<String>())
            }
            None => codes::entries().map(|entry| summary(&entry)).collect(),
        };
        Output::STANDARD.write(text.as_bytes())?;
        Ok(Status::Clean)
    }
}

fn summary(entry: &Entry) -> String {
    format!("{:28}{}. {}\n", entry.code, entry.grade, entry.first_sentence())
}
