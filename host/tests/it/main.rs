//! Threads, files and text, as the other crates use them.
#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod files;
mod order;
mod text;
mod threads;
