//! Mapping specifications, as text, HTML, XML and YAML.
#![no_main]

use std::sync::LazyLock;

use express_mapping::Mapping;
use express_parser::{Library, Loader};

fn load(file: &str) -> Library {
    Loader::new()
        .load([format!("{}/../mapping/examples/lending/{file}", env!("CARGO_MANIFEST_DIR"))])
        .unwrap()
}

static SCHEMAS: LazyLock<[Library; 2]> = LazyLock::new(|| ["arm.exp", "mim.exp"].map(load));

libfuzzer_sys::fuzz_target!(|text: &str| {
    let [arm, mim] = SCHEMAS.each_ref().map(|library| library.choose_root(None).unwrap());
    express_fuzz::render(&Mapping::from_text("fuzz.txt", text).check(&arm, &mim));
});
