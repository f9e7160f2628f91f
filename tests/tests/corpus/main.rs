//! Tests on published schemas and data. Run them with `EXPRESSC_SHARED=DIR cargo test -- --ignored`.

mod checking;
mod current_models;
mod diagrams;
mod faults;
mod generating;
mod maintenance;
mod mappings;
mod modes;
mod modules;
mod mutation;
mod part21;
mod rules;
mod samples;
mod sites;
mod templates;
