//! Arguments to exit status: each command but the screen's own.

mod arguments;
mod check;
mod console;
mod debug;
mod explain;
mod patience;
mod questions;
mod render;
mod run;
mod screen;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command, Options};
use self::console::Console;
use crate::debugger::Launch;
use crate::discipline::{self, Checked, Failure, Request};
use crate::report::Report;
use crate::session;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Fine = 0,
    /// Or a session doesn't verify.
    Rejected = 1,
    NotLoaded = 2,
    Violation = 3,
    Exception = 4,
    Limit = 5,
    /// As shells report Ctrl-C.
    Interrupted = 130,
}

/// One use of the command line.
struct Invocation {
    options: Options,
    console: Console,
}

/// All that the `aliascope` binary does, with the arguments of this process.
pub fn command_line() -> ExitCode {
    let Arguments { command, paths, arguments, options } = Arguments::parse();
    let invocation = Invocation { console: Console::new(options.format), options };
    let status = match command {
        None => invocation.open(paths, arguments),
        Some(_) if !paths.is_empty() => Err(Failure::Message("a command comes before the paths".into())),
        Some(command) => invocation.perform(command),
    };
    ExitCode::from(invocation.console.finish(status.unwrap_or_else(|failure| invocation.fail(&failure))) as u8)
}

impl Invocation {
    fn perform(&self, command: Command) -> Result<Status, Failure> {
        match command {
            Command::Check { files, delta } => Ok(self.check(&self.load(&files.paths)?, delta)),
            Command::Run { files, record, arguments } => self.run(&files.paths, record.as_deref(), arguments),
            Command::Debug { paths, commands, arguments } => self.debug(&paths, commands, arguments),
            Command::Replay { session, verify: true } => self.verify(&session),
            Command::Replay { session, verify: false } => self.replay(session),
            Command::Interfere { path, first, second } => self.interfere(path, &first, &second),
            Command::Alias { path, line, left, right } => self.alias(path, &line, left, right),
            Command::Infer { files } => self.infer(&files.paths),
            Command::Erase { files } => Ok(self.erase(&self.load(&files.paths)?)),
            Command::Explain { code } => self.explain(code.as_deref()),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "aliascope", &mut script);
                self.console.answer(String::from_utf8_lossy(&script).trim_end());
                Ok(Status::Fine)
            }
        }
    }

    fn request(&self) -> Request {
        Request { disciplines: self.options.disciplines.clone(), probe: None }
    }

    fn launch(&self, arguments: Vec<String>) -> Launch {
        Launch { main: self.options.main.clone(), arguments, max_steps: self.options.max_steps }
    }

    fn load(&self, paths: &[PathBuf]) -> Result<Checked, Failure> {
        discipline::load(session::read_sources(paths)?, &self.request())
    }

    fn fail(&self, failure: &Failure) -> Status {
        match failure {
            _ if self.console.is_json() => self.console.json(&Report::of_failure(failure)),
            Failure::Invalid { sources, diagnostics } => self.console.diagnostics(diagnostics, sources),
            Failure::Message(message) => self.console.remark(&format!("error: {message}")),
        }
        Status::NotLoaded
    }
}

impl Status {
    fn of_check(checked: &Checked) -> Self {
        if checked.is_rejected() { Self::Rejected } else { Self::Fine }
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
