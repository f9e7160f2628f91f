//! The engine finds the same with its optimisations as without.

use std::cell::Cell;

use express_runtime::ValidationOptions;
use express_tests::programs::Program;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::{model, schema, verdicts};

const CASES: u32 = 150;

#[test]
fn both_modes_agree_on_random_schemas_and_populations() {
    let config = Config { cases: CASES, failure_persistence: None, ..Config::default() };
    let rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let agreed = Cell::new(0);
    let outcome = TestRunner::new_with_rng(config, rng).run(
        &prop::collection::vec(any::<u8>(), 400),
        |bytes| {
            let program = Program::new(&bytes);
            let comparison = program.compare();
            agreed.set(agreed.get() + comparison.agreed);
            prop_assert!(
                comparison.differences.is_empty(),
                "{program}\n{}",
                comparison.differences.join("\n")
            );
            Ok(())
        },
    );
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
    // Most rules must come to their end, or little would have been compared.
    assert!(agreed.get() > 15 * CASES as usize, "{}", agreed.get());
}

#[test]
fn the_plain_mode_remembers_no_call() {
    let dictionary = schema(
        "ENTITY e; WHERE w : fib(80) = 23416728348467685; END_ENTITY;
         FUNCTION fib(x : INTEGER) : INTEGER;
           IF x < 2 THEN RETURN (x); END_IF; RETURN (fib(x - 1) + fib(x - 2));
         END_FUNCTION;",
    );
    let (model, options) =
        (model(&dictionary, "#1=E();"), ValidationOptions::new().max_steps(9_000));
    assert!(model.validate_with(&options).is_empty());
    assert_eq!(verdicts(&model.validate_with(&options.plain(true))), ["not-evaluated e.w #1"]);
}
