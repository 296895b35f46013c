//! Tests that drive the real binary. They are one crate, as each crate costs a link.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod cases;
mod commands;
mod differential;
mod files;
mod limits;
mod support;
mod terminal;
mod tutorial;
