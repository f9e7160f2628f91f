//! The rule engine, on random well-formed schemas and populations: both of its modes must agree.
#![no_main]

use express_tests::programs::Program;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let program = Program::new(bytes);
    if std::env::var_os("SHOW_SCHEMA").is_some() {
        println!("{program}");
    }
    let differences = program.compare().differences;
    assert!(differences.is_empty(), "{program}\n{}", differences.join("\n"));
});
