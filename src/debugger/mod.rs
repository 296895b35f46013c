//! Commands to views: all that the screen and `--ex` share. It does no I/O, and knows nothing of terminals.

mod breakpoints;
mod command;
mod commands;
mod completion;
mod dot;
mod evaluate;
mod expression;
mod history;
mod judged;
pub mod lines;
mod moves;
mod objects;
mod perform;
mod phrase;
mod reload;
mod scene;
#[cfg(test)]
mod tests;
mod text;

use std::collections::BTreeMap;

use crate::discipline::Checked;
use crate::machine::Violation;
use crate::program::Program;
use crate::timeline::{Extent, Pace, Run, Timeline, Trap, unhurried};
use breakpoints::Stops;
pub use breakpoints::{Breakpoint, Watched, Watchpoint};
pub use command::{Command, LineName};
pub use commands::{COMMANDS, CommandSpec, Group};
pub use expression::Datum;
pub use history::{HistoryEntry, HistoryKind, history_text};
pub use judged::{AccessView, DeltaRow, EffectsView};
pub use lines::Line;
pub use objects::FieldView;
pub use perform::Reply;
pub use phrase::Changes;
use scene::Context;
pub use scene::{InvariantState, Scene, VariableView};

/// How a program is started.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Launch {
    /// The class whose `main` runs, where there is a choice.
    pub main: Option<String>,
    pub arguments: Vec<String>,
    pub max_steps: Option<u64>,
}

pub struct Debugger {
    context: Context,
    launch: Launch,
    /// `None` for a program with no `main`, which can only be browsed.
    timeline: Option<Timeline>,
    stops: Stops,
    /// By step.
    notes: BTreeMap<u64, String>,
    saved_notes: BTreeMap<u64, String>,
    /// Until the next move. With none, the innermost.
    selected_frame: Option<usize>,
    has_moved: bool,
    /// The last one that was told, with its violation's step.
    history: Option<(u64, Vec<HistoryEntry>)>,
}

/// A run this short is explored on opening, so that its length and its violations are known from the first step.
const SHORT_RUN: u64 = 200_000;
/// Each violation and each collection may cost a pass over the heap. Exploring ends early if they come to this much.
const SHORT_RUN_BYTES: usize = 64 << 20;

const NO_MAIN: &str = "the program has no `main`, so it can be browsed but not run";

impl Debugger {
    pub fn new(checked: Checked, launch: Launch) -> Result<Debugger, String> {
        let mut timeline = None;
        if !checked.program.entries.is_empty() || launch.main.is_some() {
            let entry = checked.entry(launch.main.as_deref())?;
            let timeline =
                timeline.insert(Timeline::new(Run::start(&checked, entry, &launch.arguments, launch.max_steps)));
            let mut passed = 0;
            let mut judge = |run: &Run| {
                passed += run.state().heap().bytes();
                (passed > SHORT_RUN_BYTES).then_some(())
            };
            timeline.search_forwards(SHORT_RUN, Trap::default(), &mut judge, &mut unhurried);
            timeline.seek(0, &mut unhurried);
        }
        let (stops, notes, saved_notes, selected_frame, has_moved, history) = Default::default();
        let context = Context::new(checked);
        Ok(Self { context, launch, timeline, stops, notes, saved_notes, selected_frame, has_moved, history })
    }

    pub fn checked(&self) -> &Checked {
        &self.context.checked
    }

    pub fn program(&self) -> &Program {
        &self.context.checked.program
    }

    pub fn launch(&self) -> &Launch {
        &self.launch
    }

    /// `None` if the program can only be browsed.
    pub fn scene(&self) -> Option<Scene<'_>> {
        let scene = self.scene_of(self.timeline.as_ref()?.run());
        Some(Scene { frame: self.selected_frame.unwrap_or(scene.frame), ..scene })
    }

    /// Of another step of this program's run.
    pub fn scene_of<'a>(&'a self, run: &'a Run) -> Scene<'a> {
        self.context.scene(run)
    }

    pub fn timeline(&self) -> Option<&Timeline> {
        self.timeline.as_ref()
    }

    pub fn timeline_mut(&mut self) -> Result<&mut Timeline, String> {
        self.selected_frame = None;
        self.timeline.as_mut().ok_or_else(|| NO_MAIN.into())
    }

    pub fn step(&self) -> u64 {
        self.timeline.as_ref().map_or(0, Timeline::step)
    }

    pub fn extent(&self) -> Extent {
        self.timeline.as_ref().map(Timeline::extent).unwrap_or_default()
    }

    /// All up to the furthest step that has been seen.
    pub fn known_violations(&self) -> &[Violation] {
        self.timeline.as_ref().map_or(&[], Timeline::known_violations)
    }

    pub fn breakpoints(&self) -> &[Breakpoint] {
        &self.stops.breakpoints
    }

    pub fn watchpoints(&self) -> &[Watchpoint] {
        &self.stops.watchpoints
    }

    /// By step, as they were typed.
    pub fn notes(&self) -> &BTreeMap<u64, String> {
        &self.notes
    }

    /// This step's.
    pub fn note(&self) -> Option<&str> {
        self.notes.get(&self.step()).map(String::as_str)
    }

    /// Beside any that the step has.
    pub fn add_note(&mut self, step: u64, text: &str) {
        self.notes.entry(step).and_modify(|note| *note = format!("{note}\n{text}")).or_insert_with(|| text.to_owned());
    }

    pub fn has_unsaved_notes(&self) -> bool {
        self.notes != self.saved_notes
    }

    pub fn mark_saved(&mut self) {
        self.saved_notes.clone_from(&self.notes);
    }

    /// By its index among the state's frames.
    pub fn select_frame(&mut self, index: usize) {
        if self.scene().is_some_and(|scene| scene.user_frames().any(|frame| frame == index)) {
            self.selected_frame = Some(index);
        }
    }

    /// For idle moments: makes the steps just before this one quick to reach.
    pub fn prepare(&mut self, pace: Pace) {
        self.timeline.iter_mut().for_each(|timeline| timeline.prepare(pace));
    }

    /// Of this step's violations, else the latest before it, else the first that is known to come.
    pub fn history(&mut self, pace: Pace) -> Result<Vec<HistoryEntry>, String> {
        let (past, known) = (self.running()?.run.violations(), self.known_violations());
        let Some(step) = past.last().or(known.first()).map(|violation| violation.step) else {
            let advice = if self.extent().is_end { "in this run" } else { "so far: `violation` looks for one" };
            return Err(format!("no invariant is broken {advice}"));
        };
        if let Some((_, entries)) = self.history.as_ref().filter(|(told, _)| *told == step) {
            return Ok(entries.clone());
        }
        let violations: Vec<_> = known.iter().filter(|violation| violation.step == step).cloned().collect();
        let entries = self.history_of(&violations, pace).ok_or("interrupted")?;
        Ok(self.history.insert((step, entries)).1.clone())
    }

    /// Of violations that one step of this program's run breaks. `None` if it is interrupted.
    pub fn history_of(&self, violations: &[Violation], pace: Pace) -> Option<Vec<HistoryEntry>> {
        history::tell(&self.context, self.timeline.as_ref()?.start().clone(), violations, pace)
    }

    /// For a move.
    fn moving(&mut self) -> Result<&mut Timeline, String> {
        self.parts().map(|(_, _, timeline)| timeline)
    }

    fn running(&self) -> Result<Scene<'_>, String> {
        self.scene().ok_or_else(|| NO_MAIN.into())
    }

    /// For a move that has to look at steps on its way.
    fn parts(&mut self) -> Result<(&Context, &Stops, &mut Timeline), String> {
        (self.selected_frame, self.has_moved) = (None, true);
        Ok((&self.context, &self.stops, self.timeline.as_mut().ok_or(NO_MAIN)?))
    }
}
