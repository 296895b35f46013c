//! One program on the screen: what is open and selected, and what the debugger's answers do to it.

mod draw;
mod files;
mod keyboard;
mod mouse;

use std::path::PathBuf;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::arrangement::{Arrangement, Pane};
use super::heap::HeapPane;
use super::list::{List, Target};
use super::panes::source::Source;
use super::prompt::Prompt;
use super::text;
use super::window::Popup;
use crate::debugger::{Command, Debugger, HistoryEntry, Reply};
use crate::discipline::Request;
use crate::machine::{ObjectNumber, Reference};
use crate::session::Opened;
use crate::timeline::Pace;

pub struct Workbench {
    pub debugger: Debugger,
    pub leave: Option<Leave>,
    origin: Origin,
    /// The file that the session came from or last went to.
    saved_as: Option<PathBuf>,
    focus: Pane,
    tab: Pane,
    is_zoomed: bool,
    source: Source,
    heap: HeapPane,
    /// By pane.
    lists: [List; Pane::COUNT],
    /// Of the violation that is being looked into.
    history: Vec<HistoryEntry>,
    /// The step, frame and object that the lists were last scrolled for.
    listed: Option<(u64, usize, Option<ObjectNumber>)>,
    message: Option<Message>,
    popup: Option<Popup>,
    prompt: Option<Prompt>,
    question: Option<Question>,
    /// By the prompt's purpose, oldest first.
    typed: [Vec<String>; 2],
    /// As last drawn, for the mouse.
    arrangement: Arrangement,
    tabs: Vec<(Pane, Rect)>,
    drag: Option<mouse::Drag>,
}

pub enum Origin {
    Files { paths: Vec<PathBuf>, request: Request },
    Session,
    Gallery,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leave {
    Program,
    /// The gallery too.
    Everything,
}

/// Stands in place of the hints until the next key.
struct Message {
    text: String,
    is_error: bool,
}

enum Question {
    Overwrite { path: PathBuf, text: String },
    Leave(Leave),
    Reload,
}

/// A history that takes longer to gather is told only when asked for.
const QUICK_HISTORY: u64 = 5_000_000;

impl Workbench {
    pub fn new(debugger: Debugger, origin: Origin, saved_as: Option<PathBuf>) -> Self {
        let mut workbench = Self {
            debugger,
            leave: None,
            origin,
            saved_as,
            focus: Pane::Source,
            tab: Pane::Stack,
            is_zoomed: false,
            source: Source::new(),
            heap: HeapPane::default(),
            lists: Default::default(),
            history: Vec::new(),
            listed: None,
            message: None,
            popup: None,
            prompt: None,
            question: None,
            typed: Default::default(),
            arrangement: Arrangement::default(),
            tabs: Vec::new(),
            drag: None,
        };
        workbench.begin();
        workbench
    }

    pub fn of_session(opened: Opened, origin: Origin, path: Option<PathBuf>) -> Self {
        let mut workbench = Self::new(opened.debugger, origin, path);
        if !opened.warnings.is_empty() {
            workbench.popup = Some(Popup::of_text("Warnings", &opened.warnings.join("\n"), Style::new()));
        }
        workbench
    }

    /// For a program that has just been loaded.
    fn begin(&mut self) {
        self.arrive(&mut crate::timeline::unhurried);
        let errors = self.debugger.checked().diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
        if self.debugger.scene().is_none() {
            self.source.is_placed = true;
            self.next_error();
            self.message = None;
        } else if errors > 0 && self.debugger.step() == 0 && self.debugger.notes().is_empty() {
            self.say("the checker rejects this program: `e` shows why, and `v` whether this run does harm");
        }
    }

    /// All that there are at the moment, in the order of Tab.
    fn panes(&self) -> Vec<Pane> {
        let has_delta = self.debugger.checked().has_delta();
        let has = |pane: &Pane| match (pane, self.debugger.scene()) {
            (Pane::Source, _) | (Pane::Story, None) => true,
            (Pane::Delta, _) => has_delta,
            (_, None) => false,
            (Pane::Object, _) => self.selected_object().is_some(),
            (Pane::Story, _) => !self.lists[Pane::Story as usize].is_empty(),
            _ => true,
        };
        use Pane::*;
        [Source, Heap, Stack, Delta, Effects, Output, Object, Story].into_iter().filter(has).collect()
    }

    fn focus_on(&mut self, pane: Pane) {
        self.focus = pane;
        if pane.is_small() {
            self.tab = pane;
        }
    }

    fn selected_object(&self) -> Option<Reference> {
        self.debugger.scene()?.object_numbered(self.heap.selected?)
    }

    fn perform(&mut self, command: Command, pace: Pace) {
        let answer = self.debugger.perform(command, pace);
        self.obey(answer, pace);
    }

    fn obey(&mut self, answer: Result<Reply, String>, pace: Pace) {
        match answer {
            Ok(Reply::Moved(reason)) => {
                self.arrive(pace);
                // The story says more than the reason would.
                if self.history.is_empty() {
                    self.say(reason);
                }
            }
            Ok(Reply::Said(text)) => self.say(text),
            Ok(Reply::History(entries)) => {
                self.history = entries;
                self.focus = Pane::Story;
            }
            Ok(Reply::Save { path, overwrite }) => self.ask_to_save(path, overwrite, pace),
            Ok(Reply::Reload) => self.reload(false),
            Ok(Reply::Quit) => self.ask_to_leave(Leave::Program),
            Err(reason) => self.complain(reason),
        }
    }

    /// After any move.
    fn arrive(&mut self, pace: Pace) {
        self.show_frame();
        let breach = self.debugger.scene().and_then(|scene| scene.breach());
        // What has just done the harm matters more than what comes next.
        if let Some(place) = breach {
            self.source.show(&self.debugger.program().sources, place, false);
        }
        let is_told = breach.is_some() && self.debugger.step() <= QUICK_HISTORY;
        self.history = is_told.then(|| self.debugger.history(pace).ok()).flatten().unwrap_or_default();
        self.lists[Pane::Story as usize].rewind();
    }

    fn show_frame(&mut self) {
        let Some(scene) = self.debugger.scene() else { return };
        if let Some(place) = scene.span() {
            self.source.show(&scene.program().sources, place, false);
        }
        self.heap.follow();
    }

    fn go_to(&mut self, target: Target, pace: Pace) {
        match target {
            Target::Frame(index) => {
                self.debugger.select_frame(index);
                self.show_frame();
            }
            // The history stays, so that one can go on to its next entry.
            Target::Moment(step, place) => {
                if let Some(Err(reason)) = step.map(|step| self.debugger.perform(Command::Goto(step), pace)) {
                    self.complain(reason);
                }
                self.show_frame();
                self.source.show(&self.debugger.program().sources, place, true);
            }
            Target::Object(number) | Target::Field(_, Some(number)) => self.heap.select(number),
            Target::Field(_, None) | Target::Example(_) => {}
        }
    }

    fn next_error(&mut self) {
        let (sources, diagnostics) = (&self.debugger.program().sources, &self.debugger.checked().diagnostics);
        let cursor = (self.source.cursor.file, self.source.cursor.number);
        let is_later = |error: &&crate::syntax::Diagnostic| (error.span.file, sources.line(error.span)) > cursor;
        match diagnostics.iter().filter(|_| self.source.is_placed).find(is_later).or(diagnostics.first()) {
            Some(error) => self.source.show(sources, error.span, true),
            None => self.say("the checker finds no fault"),
        }
    }

    fn say(&mut self, text: impl Into<String>) {
        self.tell(text.into(), false);
    }

    fn complain(&mut self, text: impl Into<String>) {
        self.tell(text.into(), true);
    }

    /// On the bottom row, if it fits there.
    fn tell(&mut self, text: String, is_error: bool) {
        let room = usize::from(self.arrangement.hints.width);
        if text.contains('\n') || (room > 0 && text::width(&text) + 3 > room) {
            self.popup = Some(Popup::of_text(if is_error { "✗ Error" } else { "Answer" }, &text, Style::new()));
        } else {
            self.message = (!text.is_empty()).then_some(Message { text, is_error });
        }
    }
}
