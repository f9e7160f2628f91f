//! Lists the conditions of any model that holds the module `Condition_arm`.

include!(concat!(env!("OUT_DIR"), "/condition_arm.rs"));

use condition_arm::{Condition, ConditionParameter, Schema};
use express_runtime::typed::SchemaMismatch;

/// A line for each condition, with the names of its parameters.
pub fn outline(model: &express_runtime::Model) -> Result<Vec<String>, SchemaMismatch> {
    let mut lines = Vec::new();
    for condition in model.as_schema::<Schema>()?.iter::<Condition>() {
        // The module declares no INVERSE for this.
        let parameters = condition.used_in_by(ConditionParameter::CONDITION);
        let names: Vec<_> = parameters.map(|parameter| parameter.name()).collect();
        lines.push(format!("{} ({})", condition.name(), names.join(", ")));
    }
    Ok(lines)
}
