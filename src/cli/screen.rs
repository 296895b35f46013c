//! What opens the screen: a program, a session, or the gallery.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::{Invocation, Status};
use crate::debugger::Debugger;
use crate::discipline::Failure;
use crate::session::{self, gallery};
use crate::timeline::unhurried;
use crate::tui::{self, Start};

impl Invocation {
    pub(super) fn open(&self, paths: Vec<PathBuf>, arguments: Vec<String>) -> Result<Status, Failure> {
        if paths.is_empty() && (self.console.is_json() || !io::stdout().is_terminal()) {
            self.list_gallery();
            return Ok(Status::Fine);
        } else if paths.is_empty() {
            return self.show(Start::Gallery);
        } else if let Some(session) = self.lone_session(&paths, &arguments)? {
            return self.replay(session.into());
        }
        self.refuse_misspelt_command(&paths[0])?;
        let debugger = Box::new(Debugger::new(self.load(&paths)?, self.launch(arguments))?);
        self.show(Start::Program { debugger, paths, request: self.request() })
    }

    pub(super) fn replay(&self, path: PathBuf) -> Result<Status, Failure> {
        let opened = Box::new(session::open(&path, &mut unhurried)?);
        self.show(Start::Session { opened, path: Some(path).filter(|path| path.exists()) })
    }

    fn show(&self, start: Start) -> Result<Status, Failure> {
        if !io::stdout().is_terminal() {
            let instead = "without one, use `aliascope run`, `aliascope debug --ex` or `aliascope replay --verify`";
            return Err(format!("the debugger's screen needs a terminal; {instead}").into());
        }
        tui::run(start, &tui::Options { theme: self.options.theme.clone(), ascii: self.options.ascii })?;
        Ok(Status::Fine)
    }

    fn refuse_misspelt_command(&self, path: &std::path::Path) -> Result<(), String> {
        let commands = <super::Arguments as clap::CommandFactory>::command();
        let names = commands.get_subcommands().map(clap::Command::get_name);
        let word = path.to_string_lossy();
        match crate::syntax::nearest(&word, names.chain(gallery::ENTRIES.iter().map(|entry| entry.name))) {
            Some(near) if !path.exists() => {
                Err(format!("there is no file or command `{word}`: did you mean `{near}`?"))
            }
            _ => Ok(()),
        }
    }

    fn list_gallery(&self) {
        if self.console.is_json() {
            let listed = |entry: &gallery::Entry| serde_json::json!({"name": entry.name, "discipline": entry.discipline, "summary": entry.summary});
            return self
                .console
                .json(&serde_json::json!({"gallery": gallery::ENTRIES.iter().map(listed).collect::<Vec<_>>()}));
        }
        for entries in gallery::ENTRIES.chunk_by(|above, below| above.discipline == below.discipline) {
            self.console.answer(entries[0].discipline);
            entries.iter().for_each(|entry| self.console.answer(&format!("  {:18}{}", entry.name, entry.summary)));
        }
        self.console.answer("\nIn a terminal, `aliascope NAME` opens one; `aliascope --help` has the rest.");
    }
}
