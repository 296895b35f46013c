//! Steps to positions and back. A position names a line, and how much the program had done when it was there.

use super::format::Position;
use crate::debugger::{Line, lines};
use crate::machine::{State, Violation};
use crate::timeline::{Halt, Pace, Run, Timeline, Trap};

pub const INTERRUPTED: &str = "interrupted";

/// How well a position fits a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// On its line, at the visit that it names.
    Found(u64),
    /// The run doesn't go there. This step is as near as it comes.
    Lost(u64),
}

impl Fit {
    pub fn step(self) -> u64 {
        let (Fit::Found(step) | Fit::Lost(step)) = self;
        step
    }
}

impl Position {
    /// `names` are the session's, for the user's files.
    pub fn of(timeline: &Timeline, step: u64, names: &[String], pace: Pace) -> Result<Position, String> {
        if let Some(index) = bad_steps(timeline.known_violations()).position(|bad| bad == step) {
            return Ok(Position::Violation(index as u32 + 1));
        }
        let mut look = |run: &Run| {
            let (state, trace) = (run.state(), *run.trace());
            Some((Line::ahead(state), next_expression(state), state.heap().last_number().0, trace, run.deeds()))
        };
        let Halt::Found((line, before, objects, trace, deeds)) =
            timeline.survey(step, step, Trap::default(), &mut look, pace)
        else {
            return Err(INTERRUPTED.into());
        };
        let Some(line) = line.filter(|_| step > 0) else {
            return Ok(if step == 0 { Position::Start } else { Position::End });
        };
        let mut count = Count::new(line, &before);
        let trap = count.trap(timeline, deeds);
        if timeline.survey(trace.last_deed(), step, trap, &mut |run| count.look(run).and(None::<()>), pace)
            == Halt::Interrupted
        {
            return Err(INTERRUPTED.into());
        }
        let (file, visit, repeat) =
            (names[line.file.0 as usize].clone(), count.visit, count.sightings.saturating_sub(1));
        Ok(Position::At { file, line: line.number, before, objects, writes: trace.writes, visit, repeat })
    }

    /// Looks no further than `bound`, and leaves the timeline anywhere.
    pub fn find(&self, timeline: &mut Timeline, bound: u64, pace: Pace) -> Result<Fit, String> {
        let (file, line, before, deeds, visit, repeat) = match self {
            Position::Start => return Ok(Fit::Found(0)),
            Position::End => {
                return first_where(timeline, bound, Trap::default(), |run| run.state().outcome().is_some(), pace);
            }
            &Position::Violation(number) => {
                let has_come = |run: &Run| bad_steps(run.violations()).nth(number.max(1) as usize - 1).is_some();
                return first_where(timeline, bound, Trap::default(), has_come, pace);
            }
            Position::At { file, line, before, objects, writes, visit, repeat } => {
                (file, *line, before, writes.saturating_add(u64::from(*objects)), *visit, *repeat)
            }
        };
        let trap = Trap { deeds: deeds..deeds.saturating_add(1), ..Trap::default() };
        let first = first_where(timeline, bound, trap, |run| run.deeds() >= deeds, pace)?.step();
        let sources = &timeline.run().state().program().sources;
        let Some((file, _)) = sources.user_files().find(|(_, source)| source.name == *file) else {
            return Ok(Fit::Lost(first));
        };
        let (mut count, mut fit) = (Count::new(Line { file, number: line }, before), Fit::Lost(first));
        let trap = count.trap(timeline, deeds);
        let mut look = |run: &Run| {
            if run.deeds() != deeds {
                return Some(());
            }
            let is_sighting = count.look(run).filter(|_| count.visit >= visit)?;
            let is_exact = is_sighting && count.sightings - 1 == repeat;
            // If the line's steps have changed, its first will do.
            if count.visit == visit && (is_exact || fit == Fit::Lost(first)) {
                fit = Fit::Found(run.step());
            }
            (is_exact || count.visit > visit).then_some(())
        };
        match timeline.survey(first, bound, trap, &mut look, pace) {
            Halt::Interrupted => Err(INTERRUPTED.into()),
            _ => Ok(fit),
        }
    }

    /// For a message.
    pub fn describe(&self) -> String {
        match self {
            Position::Start => "the start".into(),
            Position::End => "the end".into(),
            Position::Violation(number) => format!("violation {number}"),
            Position::At { file, line, objects, writes, .. } => {
                format!("{file}:{line}, after {objects} objects and {writes} writes")
            }
        }
    }
}

/// Follows the run from one creation or write to the next.
struct Count<'a> {
    line: Line,
    expression: &'a str,
    visit: u64,
    /// Of the expression, in this visit.
    sightings: u64,
}

impl<'a> Count<'a> {
    fn new(line: Line, expression: &'a str) -> Self {
        Self { line, expression, visit: 0, sightings: 0 }
    }

    fn trap(&self, timeline: &Timeline, deeds: u64) -> Trap {
        let sites = self.line.sites(timeline.run().state().program()).into_iter().collect();
        Trap { sites, deeds: deeds.saturating_add(1)..u64::MAX, ..Trap::default() }
    }

    /// `None` off the line; else whether the expression is next.
    fn look(&mut self, run: &Run) -> Option<bool> {
        let state = run.state();
        Line::ahead(state).filter(|&line| line == self.line)?;
        if lines::arrival(run).is_some() {
            (self.visit, self.sightings) = (self.visit + 1, 0);
        }
        let is_sighting = next_expression(state) == self.expression;
        self.sightings += u64::from(is_sighting);
        Some(is_sighting)
    }
}

fn next_expression(state: &State) -> String {
    let program = state.program();
    lines::next_action(state).map(|site| program.sources.excerpt(site.span(program))).unwrap_or_default()
}

fn bad_steps(violations: &[Violation]) -> impl Iterator<Item = u64> {
    violations.chunk_by(|left, right| left.step == right.step).map(|together| together[0].step)
}

/// The first step that passes a test which, once passed, always is. The trap must spring there.
fn first_where(
    timeline: &mut Timeline,
    bound: u64,
    trap: Trap,
    test: impl Fn(&Run) -> bool,
    pace: Pace,
) -> Result<Fit, String> {
    let mut halt = timeline.seek(timeline.latest_checkpoint(|run| !test(run)), pace);
    if halt != Halt::Interrupted && !test(timeline.run()) {
        halt = timeline.search_forwards(bound, trap, &mut |run| test(run).then_some(()), pace);
    }
    match halt {
        Halt::Interrupted => Err(INTERRUPTED.into()),
        _ if test(timeline.run()) => Ok(Fit::Found(timeline.step())),
        _ => Ok(Fit::Lost(timeline.step())),
    }
}
