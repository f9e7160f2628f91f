//! Tests of the `expressc` binary.

#![allow(clippy::unwrap_used, clippy::panic)]

mod check;
mod copying;
mod data;
mod diagram;
mod doc;
mod explain;
mod folder;
mod generate;
mod inspect;
mod lsp;
mod maintenance;
mod mapping;
mod outputs;
mod rules;
mod template;
