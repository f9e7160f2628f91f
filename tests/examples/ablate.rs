//! Says what each optimisation of the rule engine gains, as the time without it over the time with all:
//! `cargo run --release -p express-tests --example ablate SCHEMA DATA…`.

use std::error::Error;
use std::time::Instant;

use express_parser::Loader;
use express_runtime::{Model, Optimisation, ValidationOptions};

const RUNS: usize = 5;
/// Ends the rules that are hopeless without an optimisation. They count with the time they took.
const STEPS: u64 = 100_000_000;

fn seconds(model: &Model, options: &ValidationOptions) -> f64 {
    let start = Instant::now();
    std::hint::black_box(model.validate_with(options).len());
    start.elapsed().as_secs_f64()
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let Some((schema, files)) = arguments.split_first() else {
        return Err("usage: ablate SCHEMA DATA…".into());
    };
    let library = Loader::new().warnings(false).load([schema])?;
    let dictionary = express_codegen::dictionary(&library.choose_root(None)?)?;
    let all = ValidationOptions::new().max_steps(STEPS);
    for file in files {
        let model = Model::read_file(&dictionary, file)?;
        print!("{file}:");
        for &optimisation in Optimisation::ALL {
            let fewer = all.clone().without(optimisation);
            let (mut with, mut without) = (f64::INFINITY, f64::INFINITY);
            for _ in 0..RUNS {
                with = with.min(seconds(&model, &all));
                without = without.min(seconds(&model, &fewer));
                // Noise does not explain that much.
                if without > 2.0 * with {
                    break;
                }
            }
            print!(" {optimisation:?} {:.2}", without / with);
        }
        println!();
    }
    Ok(())
}
