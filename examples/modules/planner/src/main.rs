//! Hands one model to two libraries, neither of which knows its schema.
//!
//! In the workspace's folder: `cargo run -- workshop.exp ../../schemas wheel_change.stp out.stp`.
//! AP239's short or long form works in the place of `workshop.exp`.

use std::error::Error;

use express_parser::Loader;
use express_runtime::Model;
use tasks::task_element_arm;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [schema, imports, input, output] = &arguments[..] else {
        return Err("expected SCHEMA IMPORT_FOLDER INPUT OUTPUT".into());
    };
    let library = Loader::new().import_folder(imports).load([schema])?;
    let dictionary = express_codegen::dictionary(&library.choose_root(None)?)?;
    let model = Model::read_file(&dictionary, input)?;

    println!("{}", conditions::outline(&model)?.join("\n"));
    println!("{}", tasks::outline(&model)?.join("\n"));

    // Only the program knows this entity, and only by name.
    let warning = model.instances_named("Advisory_task_step")?.next().ok_or("no advice")?.id();

    let mut model: task_element_arm::Model = model.into_schema()?;
    tasks::add_step(&mut model, "Wheel change", "30", "Raise the car")?;
    let warning = model.downcast(warning).ok_or("the advice is no step")?;
    tasks::emphasize(&mut model, warning)?;

    // The model is still one of the schema that it was read with.
    model.validate().into_result()?;
    model.write_file(output)?;
    Ok(())
}
