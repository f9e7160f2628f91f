//! The flags of the rule engine.

use clap::Args;
use express_runtime::ValidationOptions;

#[derive(Args)]
pub struct EngineArgs {
    /// The steps that one evaluation of a rule may take [default: 10 million, and more for a large file]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    /// How deep calls may nest in a rule [default: 100000]
    #[arg(long, value_name = "N")]
    max_depth: Option<u64>,

    /// The elements that a value computed by a rule may hold [default: 2 million, and more for a large file]
    #[arg(long, value_name = "N")]
    max_size: Option<u64>,

    /// Run the rule engine with no optimisation, to check it. This can take far longer
    #[arg(long)]
    plain: bool,
}

impl EngineArgs {
    pub fn options(&self) -> ValidationOptions {
        let options = ValidationOptions::new().plain(self.plain);
        let options = self.max_steps.into_iter().fold(options, ValidationOptions::max_steps);
        let options = self.max_depth.into_iter().fold(options, ValidationOptions::max_depth);
        self.max_size.into_iter().fold(options, ValidationOptions::max_size)
    }
}
