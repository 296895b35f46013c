//! Copies of a run at some of its steps: close together near the step of interest, evenly spread elsewhere.

use super::Run;

/// In the order of their steps. The first is the start, and is never dropped.
pub(super) struct Checkpoints {
    saved: Vec<Run>,
    pub most_bytes: usize,
    pub thrift: u64,
}

/// How many steps behind the present one the nearest checkpoint is worth having. They run in about a millisecond.
pub(super) const NEAREST: u64 = 1 << 15;
/// A long run is copied less often, but a step back from where it stops should have no more than these to run again.
const LONGEST_WAIT: u64 = 1 << 20;

const MOST_CHECKPOINTS: usize = 40;
const MOST_BYTES: usize = 900 << 20;
/// No gap should be more than this part of the run, which bounds the time of a jump.
const PARTS: u64 = 24;
/// Copying this much takes about as long as a step.
const BYTES_A_STEP: usize = 48;
/// A move spends at least this many times as long running as copying, apart from the first touch of new memory.
const THRIFT: u64 = 7;

impl Checkpoints {
    pub fn new(start: Run) -> Self {
        Self { saved: vec![start], most_bytes: MOST_BYTES, thrift: THRIFT }
    }

    pub fn at_or_before(&self, step: u64) -> &Run {
        self.latest(|run| run.step() <= step)
    }

    pub fn latest(&self, test: impl Fn(&Run) -> bool) -> &Run {
        &self.saved[self.saved.partition_point(test).saturating_sub(1)]
    }

    /// Whether a run that is on its way to `goal` should be copied now.
    pub fn is_due(&self, run: &Run, goal: u64) -> bool {
        let gap = run.step() - self.at_or_before(run.step()).step();
        // Just short of a known goal, one copy now saves running the whole gap again for each step back.
        let is_last_chance = goal - run.step() <= 2 * NEAREST && gap >= cost(run).max(2 * NEAREST);
        let least_gap = (run.step() / (2 * PARTS)).clamp(NEAREST, LONGEST_WAIT);
        gap >= (self.thrift * cost(run)).max(least_gap) || is_last_chance
    }

    /// Makes room by dropping those least missed by someone who is looking at `focus`.
    pub fn keep(&mut self, run: &Run, focus: u64, furthest: u64) {
        if self.at_or_before(run.step()).step() == run.step() {
            return;
        }
        let mut spare = None;
        while self.saved.len() >= MOST_CHECKPOINTS || self.bytes() + run.footprint() > self.most_bytes {
            let Some(index) = self.least_missed(run.step(), focus, furthest) else { break };
            spare = Some(self.saved.remove(index));
        }
        // Memory that is in use already is much quicker to fill than new memory.
        let copy = match spare {
            Some(mut spare) => {
                spare.clone_from(run);
                spare
            }
            None => run.clone(),
        };
        self.saved.insert(self.saved.partition_point(|saved| saved.step() < run.step()), copy);
    }

    pub fn bytes(&self) -> usize {
        self.saved.iter().map(Run::footprint).sum()
    }

    #[cfg(test)]
    pub fn steps(&self) -> Vec<u64> {
        self.saved.iter().map(Run::step).collect()
    }

    /// The one whose loss leaves the smallest gap, for its distance from the focus, once `coming` has been added.
    fn least_missed(&self, coming: u64, focus: u64, furthest: u64) -> Option<usize> {
        let harm = |index: usize| {
            let step = self.saved[index].step();
            let (mut before, mut after) =
                (self.saved[index - 1].step(), self.saved.get(index + 1).map_or(furthest, Run::step));
            if (before..after).contains(&coming) {
                *(if coming < step { &mut before } else { &mut after }) = coming;
            }
            let distance = before.saturating_sub(focus).max(focus.saturating_sub(after));
            let bearable = (distance + NEAREST).saturating_mul(4).min(furthest / PARTS).max(1);
            after.saturating_sub(before) as f64 / bearable as f64
        };
        (1..self.saved.len()).min_by(|&left, &right| harm(left).total_cmp(&harm(right)))
    }
}

/// How many steps take as long as copying a run.
pub(super) fn cost(run: &Run) -> u64 {
    (run.footprint() / BYTES_A_STEP) as u64
}
