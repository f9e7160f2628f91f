//! Generates the bindings of one module.

fn main() -> Result<(), express_codegen::Error> {
    express_codegen::Config::new().compile("../../../schemas/condition_arm.exp")?;
    Ok(())
}
