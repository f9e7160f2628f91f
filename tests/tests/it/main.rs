//! Tests across crates that need no corpus.
mod awkward_names;
mod build_script;
mod conversion;
mod diff_properties;
mod editing;
mod json;
mod layers;
mod long_forms;
mod migration;
mod other_schemas;
mod published_faults;
mod rules;
mod small_stacks;
mod stored;

mod valid_schemas;
