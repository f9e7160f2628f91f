//! Generates the bindings of one module.

fn main() -> Result<(), express_codegen::Error> {
    express_codegen::Config::new().compile("../../../schemas/task_element_arm.exp")?;
    Ok(())
}
