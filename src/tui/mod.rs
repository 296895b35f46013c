//! Views to cells: the debugger's screen. Only `terminal` touches the terminal; the rest turns events into buffers.

mod app;
mod arrangement;
mod bars;
mod gallery;
mod heap;
mod keys;
mod list;
mod look;
mod panes;
mod prompt;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod theme;
mod window;
mod workbench;

use std::path::PathBuf;

use crate::debugger::Debugger;
use crate::discipline::Request;
use crate::session::Opened;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// A built-in theme's name, or a file.
    pub theme: Option<String>,
    pub ascii: bool,
}

pub enum Start {
    Gallery,
    /// `paths` and `request` are how it was loaded, for doing so again.
    Program {
        debugger: Box<Debugger>,
        paths: Vec<PathBuf>,
        request: Request,
    },
    Session {
        opened: Box<Opened>,
        path: Option<PathBuf>,
    },
}

/// Returns when the user quits, with the terminal as it was.
pub fn run(start: Start, options: &Options) -> Result<(), String> {
    let look = look::Look::from_environment(options)?;
    terminal::run(app::App::new(start, look)).map_err(|error| format!("the terminal failed: {error}"))
}
