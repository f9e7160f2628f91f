//! Times changes that alternate with queries, at two sizes, as the fastest of five runs each:
//! `cargo run --release -p express-tests --example change`.
//!
//! Every change touches a long list and an instance with many users, where an index that is kept
//! as one vector would be quadratic.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use express_schemas::maintenance::*;

const SIZES: [usize; 2] = [20_000, 200_000];
const CHANGES_PER_TURN: usize = 5;

fn query(model: &Model, tool: Handle<Tool>) -> Option<()> {
    let tool = model.get(tool)?;
    black_box((model.iter::<TaskElement>().len(), model.iter::<TaskElement>().next_back()));
    black_box((tool.uses().next(), tool.used_in().next()));
    Some(())
}

fn seconds(changes: usize) -> Result<f64, Box<dyn Error>> {
    let mut model = Model::new();
    let jack = model.insert(Tool::new("jack".into()));
    let task = model.insert(TaskElementSequence::new("all".into(), "".into(), Vec::new()));
    let (start, mut assignments) = (Instant::now(), Vec::new());
    for turn in 0..changes / CHANGES_PER_TURN {
        let step = model.insert(TaskStep::new("".into(), "Lift".into(), "".into()));
        query(&model, jack);
        model.push(task, TaskElementSequence::ELEMENTS, step.upcast())?;
        query(&model, jack);
        let assignment =
            TaskElementAssignment::new(step.upcast(), vec![jack.into()], "uses".into());
        assignments.push(model.insert(assignment));
        query(&model, jack);
        model.edit(step, |step| step.name = turn.to_string())?;
        query(&model, jack);
        // The oldest, so that all later entries of the indexes would have to move.
        match turn % 2 {
            0 => model.set(assignments[turn], TaskElementAssignment::ITEMS, Vec::new())?,
            _ => model.delete(assignments[turn / 2])?,
        }
        query(&model, jack);
    }
    Ok(start.elapsed().as_secs_f64())
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut fastest = [f64::INFINITY; 2];
    for _ in 0..5 {
        for (fastest, size) in fastest.iter_mut().zip(SIZES) {
            *fastest = fastest.min(seconds(size)?);
        }
    }
    let [few, many] = fastest;
    println!("{SIZES:?} changes take {few:.4} s and {many:.4} s: {:.1} times as long", many / few);
    Ok(())
}
