//! Views to cells.

use std::path::PathBuf;

use crate::debugger::Debugger;
use crate::discipline::Request;
use crate::session::Opened;

pub struct Options {
    pub theme: Option<String>,
    pub ascii: bool,
}

pub enum Start {
    Gallery,
    Program { debugger: Box<Debugger>, paths: Vec<PathBuf>, request: Request },
    Session { opened: Box<Opened>, path: Option<PathBuf> },
}

pub fn run(_: Start, _: &Options) -> Result<(), String> {
    Err("there is no screen yet: use `aliascope debug`".into())
}
