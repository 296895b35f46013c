//! Steps to steps: any step of a run from any other. Runs are deterministic, so the past isn't logged:
//! it is run again from a checkpoint.

mod checkpoints;
mod run;
#[cfg(test)]
mod tests;
mod tracker;

use std::ops::ControlFlow;

use crate::machine::Violation;
use checkpoints::Checkpoints;
pub use run::Run;
pub use tracker::{Trace, Trap};

/// Hears how a long move is getting on, about once a millisecond, and may stop it.
pub type Pace<'a> = &'a mut dyn FnMut(Progress) -> ControlFlow<()>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub step: u64,
    pub goal: Option<u64>,
    pub is_backwards: bool,
}

/// The [`Pace`] of a move that nobody waits for.
pub fn unhurried(_: Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// How much of the run has been seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    pub furthest: u64,
    /// Whether the run ends there.
    pub is_end: bool,
}

/// Why a move stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt<T = ()> {
    Found(T),
    /// At the step that bounds it, or at the end of the run.
    Bound,
    Interrupted,
}

/// Looks at the run after each step that springs a trap or breaks an invariant, and after some others.
pub type Judge<'a, T> = &'a mut dyn FnMut(&Run) -> Option<T>;

pub struct Timeline {
    run: Run,
    checkpoints: Checkpoints,
    extent: Extent,
    /// All that break up to the furthest step.
    violations: Vec<Violation>,
}

/// The steps between two reports of progress.
const STRIDE: u64 = 1 << 15;

impl Timeline {
    pub fn new(start: Run) -> Self {
        let checkpoints = Checkpoints::new(start.clone());
        let mut timeline = Self { run: start, checkpoints, extent: Extent::default(), violations: Vec::new() };
        timeline.explored();
        timeline
    }

    pub fn run(&self) -> &Run {
        &self.run
    }

    /// The run at step 0.
    pub fn start(&self) -> &Run {
        self.checkpoints.at_or_before(0)
    }

    pub fn step(&self) -> u64 {
        self.run.step()
    }

    pub fn extent(&self) -> Extent {
        self.extent
    }

    pub fn known_violations(&self) -> &[Violation] {
        &self.violations
    }

    /// Goes to a step, or to the end if the run has no such step.
    pub fn seek(&mut self, goal: u64, pace: Pace) -> Halt {
        let goal = if self.extent.is_end { goal.min(self.extent.furthest) } else { goal };
        let is_backwards = goal < self.step();
        let saved = self.checkpoints.at_or_before(goal);
        if is_backwards || saved.step() > self.step() + checkpoints::cost(saved) {
            self.run.clone_from(saved);
        }
        let shown = (goal != u64::MAX).then_some(goal);
        self.explore(goal, Trap::default(), &mut |_| None, &mut |step| {
            pace(Progress { step, goal: shown, is_backwards })
        })
    }

    /// Goes on to the first step that the judge picks, or else to `bound`.
    pub fn search_forwards<T>(&mut self, bound: u64, trap: Trap, judge: Judge<T>, pace: Pace) -> Halt<T> {
        let end = if self.extent.is_end { self.extent.furthest } else { u64::MAX };
        let goal = Some(bound.min(end)).filter(|&goal| goal != u64::MAX);
        self.explore(bound.min(end), trap, judge, &mut |step| pace(Progress { step, goal, is_backwards: false }))
    }

    /// Goes back to the latest earlier step that the judge picks, or else to `bound`.
    /// If it is interrupted, no step between where it began and where it stops would have been picked.
    pub fn search_backwards<T>(&mut self, bound: u64, trap: Trap, judge: Judge<T>, pace: Pace) -> Halt<T> {
        let (bound, trap) = (bound.min(self.step()), trap.armed());
        if self.step() - self.checkpoints.at_or_before(self.step()).step() > STRIDE {
            self.checkpoints.keep(&self.run, self.step(), self.extent.furthest);
        }
        // Every step from here on has been ruled out.
        let mut cleared = self.step();
        while cleared > bound {
            self.run.clone_from(self.checkpoints.at_or_before(cleared - 1));
            let (first, mut latest) = (self.step(), None);
            // The window is run forwards, but what is left to search shrinks from its far end.
            let left = |step: u64| Progress { step: cleared - (step - first), goal: Some(bound), is_backwards: true };
            let mut remember = |run: &Run| {
                if let Some(found) = (run.step() >= bound).then(|| judge(run)).flatten() {
                    latest = Some((run.step(), found));
                }
                None::<()>
            };
            remember(&self.run);
            let mut report = |run: &Run| pace(left(run.step()));
            let halt = self.run.with_trap(&trap, |run| run.travel(cleared - 1, &mut remember, &mut report));
            match latest {
                _ if halt == Halt::Interrupted => return self.give_up_at(cleared),
                Some((step, found)) => return self.settle_at(step, Halt::Found(found), cleared, pace),
                // Windows that are shorter than a stride haven't reported.
                None if first > bound && pace(left(cleared)).is_break() => return self.give_up_at(first),
                None => cleared = first,
            }
        }
        self.settle_at(bound, Halt::Bound, cleared, pace)
    }

    /// Shows the judge the steps of `from..=to` on a copy of the run, and stays where it is.
    pub fn survey<T>(&self, from: u64, to: u64, trap: Trap, judge: Judge<T>, pace: Pace) -> Halt<T> {
        let saved = self.checkpoints.at_or_before(from);
        let nearest = if (saved.step()..=from).contains(&self.step()) { &self.run } else { saved };
        nearest.clone().survey(from, to, trap, judge, pace)
    }

    /// The step of the latest checkpoint that passes a test which, once it fails, fails ever after.
    pub fn latest_checkpoint(&self, test: impl Fn(&Run) -> bool) -> u64 {
        self.checkpoints.latest(test).step()
    }

    /// Lays checkpoints ever closer behind the present step, so that stepping back has little to run again.
    pub fn prepare(&mut self, pace: Pace) {
        let (goal, furthest) = (self.step().saturating_sub(1), self.extent.furthest);
        let saved = self.checkpoints.at_or_before(goal);
        let nearest = checkpoints::NEAREST;
        if goal - saved.step() <= 2 * nearest {
            return;
        }
        let mut scout = saved.clone();
        while goal - scout.step() > 2 * nearest {
            let next = goal - ((goal - scout.step()) / 16).max(nearest);
            if scout.survey(next, next, Trap::default(), &mut |_| None::<()>, pace) == Halt::Interrupted {
                return;
            }
            self.checkpoints.keep(&scout, goal, furthest);
        }
    }

    /// Runs on, and leaves checkpoints behind.
    fn explore<T>(
        &mut self,
        bound: u64,
        trap: Trap,
        judge: Judge<T>,
        pace: &mut dyn FnMut(u64) -> ControlFlow<()>,
    ) -> Halt<T> {
        let (checkpoints, furthest) = (&mut self.checkpoints, self.extent.furthest);
        let mut report = |run: &Run| {
            if checkpoints.is_due(run, bound) {
                checkpoints.keep(run, run.step(), furthest.max(run.step()));
            }
            pace(run.step())
        };
        let halt = self.run.with_trap(&trap.armed(), |run| run.travel(bound, judge, &mut report));
        self.explored();
        halt
    }

    fn explored(&mut self) {
        if self.step() >= self.extent.furthest {
            self.extent = Extent { furthest: self.step(), is_end: self.run.has_ended() };
            self.violations.extend_from_slice(self.run.violations().get(self.violations.len()..).unwrap_or_default());
        }
    }

    fn settle_at<T>(&mut self, step: u64, halt: Halt<T>, fallback: u64, pace: Pace) -> Halt<T> {
        if self.seek(step, pace) == Halt::Interrupted { self.give_up_at(fallback) } else { halt }
    }

    /// The step is a checkpoint's, or soon after one.
    fn give_up_at<T>(&mut self, step: u64) -> Halt<T> {
        self.seek(step, &mut unhurried);
        Halt::Interrupted
    }
}

type Report<'a> = &'a mut dyn FnMut(&Run) -> ControlFlow<()>;
