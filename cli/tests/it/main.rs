//! Tests of the `expressc` binary.

#![allow(clippy::unwrap_used, clippy::panic)]

mod archives;
mod baselines;
mod causes;
mod check;
mod choosing;
mod copying;
mod corpus;
mod coverage;
mod data;
mod diagram;
mod doc;
mod encodings;
mod errata;
mod explain;
mod fetch;
mod fixing;
mod folder;
mod generate;
mod inspect;
mod losses;
mod lsp;
mod maintenance;
mod mapping;
mod outputs;
mod page;
mod reports;
mod rules;
mod settings;
mod template;
mod trying;
#[cfg(unix)] // Their commands are typed into a shell.
mod tutorials;
mod versions;
