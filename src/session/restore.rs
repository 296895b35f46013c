//! A session as a debugger, where it was saved.

use super::format::{Position, Session, Watch};
use super::position::{Fit, INTERRUPTED};
use super::text::fault;
use crate::debugger::{Debugger, Launch, Line, Watched};
use crate::discipline::{self, Checked, Failure, NO_DISCIPLINE, Request};
use crate::machine::ObjectNumber;
use crate::program::Program;
use crate::syntax::{SourceFile, printable};
use crate::timeline::{Halt, Pace};

pub struct Opened {
    pub debugger: Debugger,
    /// What didn't fit the run, if the program or the language has changed since.
    pub warnings: Vec<String>,
}

/// `file` is the text that the session was read from, for the places of errors.
pub fn restore(session: &Session, file: &SourceFile, pace: Pace) -> Result<Opened, String> {
    let launch = Launch { main: Some(session.entry.clone()), arguments: session.arguments.clone(), max_steps: None };
    let debugger = Debugger::new(load(session, file)?, launch).map_err(|reason| at_field(file, "entry", &reason))?;
    let mut opened = Opened { debugger, warnings: Vec::new() };
    opened.restore_stops(session);
    for note in &session.notes {
        let step = opened.find(session, &note.at, "a note", pace)?;
        opened.debugger.add_note(step, &note.text);
    }
    opened.debugger.mark_saved();
    let step = opened.find(session, &session.position, "the position", pace)?;
    if opened.debugger.timeline_mut()?.seek(step, pace) == Halt::Interrupted {
        return Err(INTERRUPTED.into());
    }
    Ok(opened)
}

/// A run that goes on this long has gone astray, however programs have come to be divided into steps.
pub fn step_bound(session: &Session) -> u64 {
    session.happened.steps.saturating_mul(16).saturating_add(1_000_000)
}

impl Opened {
    fn restore_stops(&mut self, session: &Session) {
        for saved in &session.breakpoints {
            let file = self.debugger.program().sources.user_files().find(|(_, file)| file.name == saved.file);
            let line =
                file.map(|(file, _)| Line { file, number: saved.line }).ok_or("there is no such file".to_owned());
            if let Err(reason) = line.and_then(|line| self.debugger.set_breakpoint(line, saved.condition.as_deref())) {
                self.warn(format!("the breakpoint at {}:{} can't be set: {reason}", saved.file, saved.line));
            }
        }
        for saved in &session.watches {
            match watched(self.debugger.program(), saved) {
                Ok(target) => drop(self.debugger.watch(target)),
                Err(reason) => self.warn(format!("a watchpoint can't be set: {reason}")),
            }
        }
    }

    fn find(&mut self, session: &Session, position: &Position, what: &str, pace: Pace) -> Result<u64, String> {
        let fit = position.find(self.debugger.timeline_mut()?, step_bound(session), pace)?;
        if let Fit::Lost(_) = fit {
            self.warn(format!("{what} was saved at {}, and the run doesn't come there", position.describe()));
        }
        Ok(fit.step())
    }

    fn warn(&mut self, warning: String) {
        self.warnings.push(printable(&warning).into_owned());
    }
}

fn load(session: &Session, file: &SourceFile) -> Result<Checked, String> {
    if session.sources.is_empty() {
        return Err(at_field(file, "sources", "the session has no sources"));
    }
    let files = session.sources.iter().map(|source| SourceFile::new(printable(&source.name), &source.text)).collect();
    let disciplines =
        if session.disciplines.is_empty() { vec![NO_DISCIPLINE.into()] } else { session.disciplines.clone() };
    discipline::load(files, &Request { disciplines, ..Request::default() }).map_err(|failure| match &failure {
        Failure::Message(reason) => at_field(file, "disciplines", reason),
        Failure::Invalid { sources, diagnostics } => {
            let first = diagnostics.iter().find(|diagnostic| diagnostic.is_error()).map(|error| error.span);
            let offset = first.and_then(|span| Some(file.text.find(&sources[span.file].text)? + span.start as usize));
            let cause = format!("the session's program doesn't load: {failure}");
            offset.map_or_else(|| at_field(file, "sources", &cause), |offset| fault(file, offset, &cause))
        }
    })
}

fn watched(program: &Program, saved: &Watch) -> Result<Watched, String> {
    Ok(match saved {
        Watch::Field { object, class, name } => {
            let found = program.classes.ids().find(|&id| program[id].binary_name == *class);
            let field = found.and_then(|class| program.field_named(class, name));
            let field = field.filter(|&field| program[field].is_static == object.is_none());
            Watched::Field(
                object.map(ObjectNumber),
                field.ok_or_else(|| format!("`{class}` has no such field as `{name}`"))?,
            )
        }
        &Watch::Element { object, index } => Watched::Element(ObjectNumber(object), index),
        &Watch::Object(object) => Watched::Object(ObjectNumber(object)),
    })
}

fn at_field(file: &SourceFile, field: &str, cause: &str) -> String {
    fault(file, file.text.rfind(&format!(" {field}:")).map_or(0, |space| space + 1), cause)
}
