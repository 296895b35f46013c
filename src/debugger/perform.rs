//! What each command does.

use super::evaluate::{Evaluated, evaluate};
use super::expression::Formula;
use super::{Command, Datum, Debugger, HistoryEntry, Line, LineName, Watched, commands};
use crate::machine::{Location, ObjectNumber};
use crate::syntax::tree::ExpressionKind;
use crate::syntax::{FileId, printable};
use crate::timeline::Pace;

/// Its texts are printable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// With why it stopped there, if there is more to say than that it arrived.
    Moved(String),
    Said(String),
    History(Vec<HistoryEntry>),
    /// This and the rest are for the caller to do.
    Save {
        path: Option<String>,
        overwrite: bool,
    },
    Reload,
    Quit,
}

impl Debugger {
    pub fn execute(&mut self, line: &str, pace: Pace) -> Result<Reply, String> {
        self.perform(Command::parse(line)?, pace)
    }

    pub fn perform(&mut self, command: Command, pace: Pace) -> Result<Reply, String> {
        match command {
            Command::Step(count) => self.step_on(count, pace),
            Command::Next => self.next(pace),
            Command::Finish => self.finish(pace),
            Command::Continue => self.resume(pace),
            Command::Back(count) => self.go_to(self.step().saturating_sub(count), pace),
            Command::ReverseNext => self.reverse_next(pace),
            Command::ReverseFinish => self.reverse_finish(pace),
            Command::ReverseContinue => self.reverse_continue(pace),
            Command::Goto(step) => self.go_to(step, pace),
            Command::GotoEnd => self.go_to(u64::MAX, pace),
            Command::Violation => self.go_to_violation(pace),
            Command::Until(name) => {
                self.line_named(Some(&name)).and_then(|line| self.run_to(line.file, line.number, pace))
            }
            Command::LastWrite(text) => self.go_to_last_write(self.location_of(&text)?, pace),
            Command::Creation(text) => self.go_to_creation(self.number_of(&text)?, pace),
            Command::NextNote => self.go_to_note(true, pace),
            Command::PreviousNote => self.go_to_note(false, pace),
            Command::Break { line, condition } => {
                self.set_breakpoint(self.line_named(line.as_ref())?, condition.as_deref())
            }
            Command::Watch(text) => Ok(self.watch(self.watched_by(&text)?)),
            Command::Delete(number) => self.stops.delete(number).map(Reply::Said),
            Command::Breakpoints => Ok(Reply::Said(self.stops.list(self.program()))),
            Command::Frame(number) => self.select_numbered(|_| Some(number)),
            Command::Up => self.select_numbered(|number| Some(number + 1)),
            Command::Down => self.select_numbered(|number| number.checked_sub(1)),
            Command::Print(text) => self.print(&text).map(Reply::Said),
            Command::Where => Ok(Reply::Said(self.running()?.stack_text())),
            Command::Heap { dot: false } => Ok(Reply::Said(self.running()?.heap_text())),
            Command::Heap { dot: true } => Ok(Reply::Said(self.running()?.heap_dot())),
            Command::Delta => Ok(Reply::Said(self.running()?.delta_text())),
            Command::Effects => Ok(Reply::Said(self.running()?.effects_text())),
            Command::Invariants => Ok(Reply::Said(self.running()?.invariants_text())),
            Command::Output => {
                Ok(Reply::Said(printable(self.running()?.run.output(usize::MAX).trim_end_matches('\n')).into_owned()))
            }
            Command::Why => self.history(pace).map(Reply::History),
            Command::Note(text) => self.set_note(text).map(Reply::Said),
            Command::Notes => Ok(Reply::Said(self.notes_text())),
            Command::Save { path, overwrite } => Ok(Reply::Save { path, overwrite }),
            Command::Reload => Ok(Reply::Reload),
            Command::Help(topic) => commands::help(topic.as_deref()).map(Reply::Said),
            Command::Quit => Ok(Reply::Quit),
        }
    }

    pub fn set_breakpoint(&mut self, line: Line, condition: Option<&str>) -> Result<Reply, String> {
        self.stops.set_breakpoint(&self.context.checked.program, line, condition).map(Reply::Said)
    }

    pub fn toggle_breakpoint(&mut self, file: FileId, line: u32) -> Result<Reply, String> {
        let line = Line { file, number: line };
        let place = line.with_code(self.program())?;
        match self.breakpoints().iter().find(|breakpoint| breakpoint.place() == place) {
            Some(breakpoint) => self.stops.delete(Some(breakpoint.number)).map(Reply::Said),
            None => self.set_breakpoint(line, None),
        }
    }

    pub fn watch(&mut self, target: Watched) -> Reply {
        Reply::Said(self.stops.set_watchpoint(&self.context.checked.program, target))
    }

    pub fn watch_location(&mut self, location: Location) -> Result<Reply, String> {
        Ok(self.watch(Watched::at(self.running()?.state, location)))
    }

    /// With no file, in the selected frame's.
    fn line_named(&self, name: Option<&LineName>) -> Result<Line, String> {
        let here = self.scene().and_then(|scene| scene.line());
        match name {
            Some(name) => name.resolve(&self.program().sources, here.map(|line| line.file).unwrap_or_default()),
            None => here.ok_or_else(|| "`break` needs a line here: write `break LINE`".into()),
        }
    }

    fn value_of(&self, text: &str) -> Result<Evaluated, String> {
        Ok(evaluate(self.running()?, &Formula::parse(text)?)?)
    }

    fn print(&self, text: &str) -> Result<String, String> {
        Ok(format!("{} = {}", printable(text), self.running()?.describe(&self.value_of(text)?.datum)))
    }

    fn location_of(&self, text: &str) -> Result<Location, String> {
        self.value_of(text)?.location.ok_or_else(|| format!("`{}` is no field or element", printable(text)))
    }

    /// `#7` is taken as it stands, as the object needn't exist at this step.
    fn number_of(&self, text: &str) -> Result<ObjectNumber, String> {
        if let ExpressionKind::Object(number) = Formula::parse(text)?.tree.kind {
            return Ok(ObjectNumber(number));
        }
        match self.value_of(text)?.datum {
            Datum::Object(object) => Ok(self.running()?.state.heap()[object].number),
            _ => Err(format!("`{}` is no object with a number", printable(text))),
        }
    }

    fn watched_by(&self, text: &str) -> Result<Watched, String> {
        if let Ok(location) = self.location_of(text) {
            return Ok(Watched::at(self.running()?.state, location));
        }
        self.number_of(text).map(Watched::Object).or_else(|_| {
            self.value_of(text)?;
            let text = printable(text);
            Err(format!(
                "`{text}` is no field, element or object; to stop on its value, write `break LINE if {text} == …`"
            ))
        })
    }

    /// `choose` is given the selected frame's number.
    fn select_numbered(&mut self, choose: impl FnOnce(usize) -> Option<usize>) -> Result<Reply, String> {
        let scene = self.running()?;
        let number = choose(scene.user_frames().position(|index| index == scene.frame).unwrap_or(0));
        let number = number.ok_or("this is the innermost frame")?;
        let outermost =
            || format!("there is no frame {number}: the outermost is {}", scene.user_frames().count().max(1) - 1);
        let index = scene.user_frames().nth(number).ok_or_else(outermost)?;
        self.selected_frame = Some(index);
        Ok(Reply::Said(self.running()?.frame_text(number, index)))
    }

    fn set_note(&mut self, text: String) -> Result<String, String> {
        let step = self.running()?.state.step();
        if text.is_empty() {
            let removed = self.notes.remove(&step).map(|_| format!("removed the note on step {step}"));
            return removed.ok_or_else(|| format!("step {step} has no note"));
        }
        self.add_note(step, &text);
        Ok(format!("noted on step {step}"))
    }

    fn notes_text(&self) -> String {
        let lines: Vec<_> = self.notes.iter().map(|(step, text)| format!("step {step}: {}", printable(text))).collect();
        if lines.is_empty() { "there are no notes".into() } else { lines.join("\n") }
    }
}
