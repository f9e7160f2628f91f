//! Reads and changes the tasks of any model that holds the module `Task_element_arm`.

include!(concat!(env!("OUT_DIR"), "/task_element_arm.rs"));

use std::error::Error;

use express_runtime::typed::SchemaMismatch;
use task_element_arm::{Handle, Model, Schema, TaskElementSequence, TaskStep};

/// A line for each sequence, and one for each of its steps.
pub fn outline(model: &express_runtime::Model) -> Result<Vec<String>, SchemaMismatch> {
    let mut lines = Vec::new();
    for sequence in model.as_schema::<Schema>()?.iter::<TaskElementSequence>() {
        lines.push(format!("{}:", sequence.name()));
        for element in sequence.elements() {
            // A subtype that this module does not know is a `TaskStep` all the same.
            let text = element.downcast::<TaskStep>().map_or("…", |step| step.step_text());
            lines.push(format!("  {} {text}", element.name()));
        }
    }
    Ok(lines)
}

/// Adds a step to the end of the sequence called `task`.
pub fn add_step(
    model: &mut Model,
    task: &str,
    name: &str,
    text: &str,
) -> Result<(), Box<dyn Error>> {
    let sequence = model.iter::<TaskElementSequence>().find(|sequence| sequence.name() == task);
    let sequence = sequence.ok_or("there is no such task")?;
    let (handle, purpose) = (sequence.handle(), sequence.purpose().to_owned());
    let step = model.insert(TaskStep::new(name.into(), text.into(), purpose));
    model.push(handle, TaskElementSequence::ELEMENTS, step.upcast())?;
    Ok(())
}

/// Puts a step's text in capitals.
pub fn emphasize(model: &mut Model, step: Handle<TaskStep>) -> Result<(), Box<dyn Error>> {
    model.edit(step, |step| step.step_text = step.step_text.to_uppercase())?;
    Ok(())
}
