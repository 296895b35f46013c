//! The debugger with no screen: `debug --ex`, and `replay --verify`.

use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::patience::{Patience, is_interrupted};
use super::{Invocation, Status};
use crate::debugger::{Debugger, Reply, history_text};
use crate::discipline::Failure;
use crate::session;

/// A debugger, and where it came from.
struct Script<'a> {
    invocation: &'a Invocation,
    debugger: Debugger,
    /// Empty for a session.
    sources: &'a [PathBuf],
    /// The session that it was opened from, or last saved to.
    session: Option<PathBuf>,
}

impl Invocation {
    /// A command that fails is reported, and the rest still run.
    pub(super) fn debug(
        &self,
        paths: &[PathBuf],
        commands: Vec<String>,
        arguments: Vec<String>,
    ) -> Result<Status, Failure> {
        let mut script = match self.lone_session(paths, &arguments)? {
            Some(path) => {
                let mut patience = Patience::new(&self.console);
                let opened = session::open(path, &mut |progress| patience.pace(progress))?;
                opened.warnings.iter().for_each(|warning| self.console.remark(&format!("warning: {warning}")));
                Script { invocation: self, debugger: opened.debugger, sources: &[], session: Some(path.into()) }
            }
            None => {
                let debugger = Debugger::new(self.load(paths)?, self.launch(arguments))?;
                Script { invocation: self, debugger, sources: paths, session: None }
            }
        };
        let typed = commands.is_empty().then(|| io::stdin().lock().lines().map_while(Result::ok)).into_iter().flatten();
        let (mut status, mut answers) = (Status::Fine, Vec::new());
        for command in commands.into_iter().chain(typed).filter(|command| !command.trim().is_empty()) {
            match script.answer(&command) {
                Ok(None) => break,
                Ok(Some(text)) if self.console.is_json() => {
                    answers.push(json!({"command": command, "answer": text, "step": script.debugger.step()}));
                }
                Ok(Some(text)) => self.console.answer(&text),
                Err(reason) => {
                    self.console.remark(&format!("error: {reason}"));
                    answers.push(json!({"command": command, "error": reason, "step": script.debugger.step()}));
                    status = Status::NotLoaded;
                }
            }
            if is_interrupted() {
                status = Status::Interrupted;
                break;
            }
        }
        if self.console.is_json() {
            let disciplines = script.debugger.checked().names();
            self.console
                .json(&json!({"disciplines": disciplines, "answers": answers, "steps": script.debugger.step()}));
        }
        Ok(status)
    }

    pub(super) fn verify(&self, path: &Path) -> Result<Status, Failure> {
        let mut patience = Patience::new(&self.console);
        let session::Verdict { summary, differences } = session::verify(path, &mut |progress| patience.pace(progress))?;
        patience.clear();
        if self.console.is_json() {
            self.console
                .json(&json!({"verified": differences.is_empty(), "summary": summary, "differences": differences}));
        } else if differences.is_empty() {
            self.console.answer(&format!("{} verifies: {summary}", path.display()));
        } else {
            self.console.answer(&format!("{} differs:\n  {}", path.display(), differences.join("\n  ")));
        }
        Ok(if differences.is_empty() { Status::Fine } else { Status::Rejected })
    }

    /// The session among the paths, which then must be all that is given.
    pub(super) fn lone_session<'a>(
        &self,
        paths: &'a [PathBuf],
        arguments: &[String],
    ) -> Result<Option<&'a Path>, String> {
        let Some(path) = paths.iter().find(|path| session::is_session(path)) else { return Ok(None) };
        if paths.len() > 1
            || !arguments.is_empty()
            || !self.options.disciplines.is_empty()
            || self.options.main.is_some()
        {
            return Err(format!(
                "{} holds its own files, disciplines, entry and arguments: give it alone",
                path.display()
            ));
        }
        Ok(Some(path))
    }
}

impl Script<'_> {
    /// `None` for `quit`.
    fn answer(&mut self, command: &str) -> Result<Option<String>, String> {
        let mut patience = Patience::new(&self.invocation.console);
        let pace = &mut |progress| patience.pace(progress);
        Ok(Some(match self.debugger.execute(command, pace)? {
            Reply::Moved(reason) => {
                let status = self.debugger.scene().map(|scene| scene.status_text());
                let note = self.debugger.note().map(|note| format!("note: {note}"));
                let reason = Some(reason).filter(|reason| !reason.is_empty());
                [reason, status, note].into_iter().flatten().collect::<Vec<_>>().join("\n")
            }
            Reply::Said(text) => text,
            Reply::History(entries) => history_text(&entries, &self.debugger.program().sources),
            Reply::Save { path, overwrite } => {
                let own = self.session.clone().filter(|own| own.exists());
                let path = path.map(PathBuf::from).or(own).ok_or("`save` needs a file: write `save FILE.ron`")?;
                if let Some(question) =
                    session::overwrite_question(&path, self.session.as_deref()).filter(|_| !overwrite)
                {
                    return Err(format!("{question} Then write `save!`"));
                }
                let saved = session::save(&mut self.debugger, &path, pace)?;
                self.session = Some(path);
                saved
            }
            Reply::Reload if self.sources.is_empty() => return Err("a session has no files to reload".into()),
            Reply::Reload => {
                self.debugger.reload(self.invocation.load(self.sources).map_err(|failure| failure.to_string())?)?
            }
            Reply::Quit => return Ok(None),
        }))
    }
}
