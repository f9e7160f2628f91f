//! Tests that drive the server over its protocol, as an editor does.

#![allow(clippy::unwrap_used, clippy::panic)]

mod actions;
mod completion;
mod connection;
mod diagnostics;
mod editor;
mod navigation;
mod protocol;
mod rename;
