//! A run at one of its steps, with its monitors.

use std::borrow::Cow;
use std::sync::Arc;

use super::tracker::Tracker;
use super::{Halt, Judge, Pace, Progress, STRIDE, Trace, Trap};
use crate::discipline::{Checked, Monitor, Monitors};
use crate::machine::{Machine, Output, State, Stop, Stream, Violation};
use crate::program::MethodId;

pub struct Run {
    machine: Machine<Tracker>,
    last_step: u64,
}

/// A guess at a frame's size, with its locals and what monitors keep for it.
const FRAME_BYTES: usize = 256;

impl Run {
    pub fn start(checked: &Checked, entry: MethodId, arguments: &[String], max_steps: Option<u64>) -> Self {
        let machine = Machine::start(checked.program.clone(), entry, arguments, Tracker::new(checked.monitors()));
        Self { machine, last_step: max_steps.unwrap_or(u64::MAX) }
    }

    #[inline]
    pub fn state(&self) -> &State {
        self.machine.state()
    }

    #[inline]
    pub fn step(&self) -> u64 {
        self.state().step()
    }

    pub fn monitors(&self) -> &Monitors {
        &self.machine.observer().monitors
    }

    pub fn trace(&self) -> &Trace {
        &self.machine.observer().trace
    }

    pub fn deeds(&self) -> u64 {
        self.trace().deeds(self.state())
    }

    /// By itself, or at the limit on its steps.
    pub fn has_ended(&self) -> bool {
        self.state().outcome().is_some() || self.step() >= self.last_step
    }

    /// All so far, in order.
    pub fn violations(&self) -> &[Violation] {
        self.machine.violations()
    }

    /// Those that the last step broke.
    pub fn fresh_violations(&self) -> &[Violation] {
        let all = self.violations();
        &all[all.partition_point(|violation| violation.step < self.step())..]
    }

    /// Both streams, in the order that they were written: all of it, or about its last `most` bytes.
    pub fn output(&self, most: usize) -> Cow<'_, str> {
        let output = self.machine.output();
        let mut skipped = 0;
        let is_old = |piece: &&str| {
            skipped += piece.len();
            output.len() - skipped > most
        };
        let mut pieces = output.pieces(0).map(|(_, text)| text).skip_while(is_old);
        let first = Cow::Borrowed(pieces.next().unwrap_or_default());
        pieces.fold(first, |text, piece| text + piece)
    }

    pub fn printed(&self) -> &Output {
        self.machine.output()
    }

    pub fn standard_output(&self) -> String {
        self.machine.output().text(Stream::Out)
    }

    /// Goes on to `from` and then to `to`, showing the judge both, and those between that spring the trap.
    pub fn survey<T>(&mut self, from: u64, to: u64, trap: Trap, judge: Judge<T>, pace: Pace) -> Halt<T> {
        let mut report = |run: &Run| pace(Progress { step: run.step(), goal: Some(to), is_backwards: false });
        if self.travel(from, &mut |_| None::<()>, &mut report) == Halt::Interrupted {
            return Halt::Interrupted;
        }
        if let Some(found) = judge(self) {
            return Halt::Found(found);
        }
        self.with_trap(&trap.armed(), |run| run.travel(to, judge, &mut report))
    }

    /// Runs up to `bound`. The judge looks whenever the machine stops, and `report` hears after each stride.
    pub(super) fn travel<T>(&mut self, bound: u64, judge: Judge<T>, report: super::Report) -> Halt<T> {
        let (bound, mut next_report) = (bound.min(self.last_step), self.step() + STRIDE);
        while self.step() < bound && !self.has_ended() {
            let stop = self.machine.run_briefly(bound.min(next_report));
            if let Some(found) = judge(self) {
                return Halt::Found(found);
            }
            // Putting a violation into words may take a pass over the heap.
            let was_long = stop == Stop::Reached || self.step() >= next_report || !self.fresh_violations().is_empty();
            if was_long && self.step() < bound && !self.has_ended() {
                if report(self).is_break() {
                    return Halt::Interrupted;
                }
                next_report = self.step() + STRIDE;
            }
        }
        Halt::Bound
    }

    pub(super) fn with_trap<T>(&mut self, trap: &Option<Arc<Trap>>, work: impl FnOnce(&mut Self) -> T) -> T {
        self.machine.observer_mut().set_trap(trap.clone());
        let result = work(self);
        self.machine.observer_mut().set_trap(None);
        result
    }

    /// Roughly how many bytes a copy takes.
    pub(super) fn footprint(&self) -> usize {
        self.state().heap().bytes() + self.monitors().bytes() + FRAME_BYTES * self.state().frames().len()
    }
}

impl Clone for Run {
    fn clone(&self) -> Self {
        Self { machine: self.machine.clone(), last_step: self.last_step }
    }

    /// `source` must be of the same run.
    fn clone_from(&mut self, source: &Self) {
        self.machine.clone_from(&source.machine);
    }
}
