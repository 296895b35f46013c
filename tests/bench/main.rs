//! The benchmarks behind docs/performance.md: `cargo bench`, or `cargo bench -- run debugger check picture` for some.
//! Each time is set beside a peer's from the same run. It needs a JDK, and Linux for the figures on memory.

#![allow(clippy::unwrap_used, clippy::expect_used)]

mod checking;
mod process;
mod running;

use std::process::Command;

const WORKLOADS: [&str; 6] = ["plain", "latte", "ownership", "universes", "regions", "oigj"];

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let parts: [(&str, fn()); 4] =
        [("run", running::run), ("debugger", running::debugger), ("check", checking::check), ("picture", picture)];
    for (_, measure) in parts.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|word| word == name)) {
        measure();
        println!();
    }
}

/// It draws frames with no terminal, so it lives inside the crate.
fn picture() {
    let arguments = ["test", "--quiet", "--release", "--lib", "frame_time", "--", "--ignored", "--nocapture"];
    assert!(Command::new(env!("CARGO")).args(arguments).status().unwrap().success());
}

fn workload(name: &str) -> String {
    format!("{}/tests/workloads/{name}.java", env!("CARGO_MANIFEST_DIR"))
}
