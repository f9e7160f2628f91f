//! Compares the rule engine's two modes on many random schemas, each with a population:
//! `cargo run --release -p express-tests --example pairs 0 20000`.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let seeds: Vec<u64> =
        std::env::args().skip(1).map(|it| it.parse()).collect::<Result<_, _>>()?;
    let [first, end] = seeds[..] else { return Err("usage: pairs FIRST_SEED END_SEED".into()) };
    println!("{:?}", express_tests::programs::compare_all(first..end)?);
    Ok(())
}
