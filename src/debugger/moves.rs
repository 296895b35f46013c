//! The commands that move through the run. Each answers with why it stopped.

use super::{Debugger, Line, Reply, Scene, Watched, lines};
use crate::machine::{Location, ObjectNumber};
use crate::syntax::FileId;
use crate::timeline::{Halt, Pace, Run, Trap};

type Answer = Result<Reply, String>;

#[derive(Clone, Copy)]
enum Towards {
    End,
    /// No further back than this step.
    Start(u64),
}

impl Debugger {
    /// On to that line, unless a breakpoint, a watchpoint or a violation comes first.
    pub fn run_to(&mut self, file: FileId, line: u32, pace: Pace) -> Answer {
        let line = Line { file, number: line }.with_code(self.program())?;
        let mut trap = self.stops.trap(self.program());
        line.sites(self.program()).into_iter().for_each(|site| trap.sites.insert(site));
        self.search(Towards::End, trap, |scene| lines::arrival(scene.run) == Some(line), pace)
    }

    pub fn go_to_last_write(&mut self, location: Location, pace: Pace) -> Answer {
        let scene = self.running()?;
        let (target, name) = (Watched::at(scene.state, location), scene.location_name(location));
        let created = location.object.map_or(0, |object| scene.state.heap()[object].created);
        let (origin, mut trap) = (self.step(), Trap::default());
        target.add_to(&mut trap, self.program());
        let mut writes =
            |run: &Run| run.trace().write(run.state()).filter(|write| target.covers(run.state(), write.location));
        match self.moving()?.search_backwards(created, trap, &mut writes, pace) {
            Halt::Found(_) => Ok(Reply::Moved(format!("the last write of {name}"))),
            Halt::Interrupted => Ok(self.stopped(Halt::Interrupted)),
            Halt::Bound => {
                self.moving()?.seek(origin, pace);
                Err(format!("nothing wrote {name} before this step"))
            }
        }
    }

    /// The object may be yet to come, or long gone.
    pub fn go_to_creation(&mut self, number: ObjectNumber, pace: Pace) -> Answer {
        let (scene, origin) = (self.running()?, self.step());
        let known = scene.object_numbered(number).map(|object| scene.state.heap()[object].created);
        let exists = |run: &Run| run.state().heap().last_number() >= number;
        let timeline = self.moving()?;
        let mut halt = timeline.seek(known.unwrap_or_else(|| timeline.latest_checkpoint(|run| !exists(run))), pace);
        if halt != Halt::Interrupted && !exists(timeline.run()) {
            let trap = Trap { objects: vec![number], ..Trap::default() };
            halt = timeline.search_forwards(u64::MAX, trap, &mut |run| exists(run).then_some(()), pace);
        }
        if halt == Halt::Interrupted {
            return Ok(self.stopped(Halt::Interrupted));
        }
        if !exists(timeline.run()) {
            let count = timeline.run().state().heap().last_number().0;
            timeline.seek(origin, pace);
            return Err(format!("there is no {number}: the run creates {count} objects"));
        }
        Ok(Reply::Moved(format!("the creation of {number}")))
    }

    /// One step always moves. More of them stop early for what `continue` stops for.
    pub(super) fn step_on(&mut self, count: u64, pace: Pace) -> Answer {
        let (goal, trap) = (self.step().saturating_add(count), self.stops.trap(self.program()));
        let (context, stops, timeline) = self.parts()?;
        let halt = timeline.search_forwards(goal, trap, &mut |run| stops.reason(context.scene(run)), pace);
        Ok(self.stopped(halt))
    }

    pub(super) fn go_to(&mut self, step: u64, pace: Pace) -> Answer {
        let halt = self.moving()?.seek(step, pace);
        Ok(self.stopped(if halt == Halt::Interrupted { Halt::Interrupted } else { Halt::Bound }))
    }

    pub(super) fn next(&mut self, pace: Pace) -> Answer {
        let depth = self.running()?.frame + 1;
        let is_there = |scene: Scene| match scene.state.frames().len().cmp(&depth) {
            std::cmp::Ordering::Less => lines::next_action(scene.state).is_some(),
            std::cmp::Ordering::Equal => lines::new_line(scene.run).is_some(),
            std::cmp::Ordering::Greater => false,
        };
        self.search(Towards::End, Trap { depth, ..self.stops.trap(self.program()) }, is_there, pace)
    }

    pub(super) fn finish(&mut self, pace: Pace) -> Answer {
        let depth = self.running()?.frame;
        let is_there = |scene: Scene| scene.state.frames().len() <= depth;
        self.search(Towards::End, Trap { depth, ..self.stops.trap(self.program()) }, is_there, pace)
    }

    pub(super) fn resume(&mut self, pace: Pace) -> Answer {
        // A run that hasn't begun is before its first line already, but nobody has been stopped there yet.
        if let Some(reason) = self.stops.break_reason(self.running()?).filter(|_| self.step() == 0 && !self.has_moved) {
            self.moving()?;
            return Ok(Reply::Moved(reason));
        }
        self.search(Towards::End, self.stops.trap(self.program()), |_| false, pace)
    }

    pub(super) fn reverse_next(&mut self, pace: Pace) -> Answer {
        let depth = self.running()?.frame + 1;
        let is_there = |scene: Scene| scene.state.frames().len() == depth && lines::new_line(scene.run).is_some();
        let trap = Trap { depth, ..self.stops.trap(self.program()) };
        let call = self.before_call()?;
        self.search(Towards::Start(call), trap, |scene| scene.state.step() > call && is_there(scene), pace)
    }

    pub(super) fn reverse_finish(&mut self, pace: Pace) -> Answer {
        self.search(Towards::Start(self.before_call()?), self.stops.trap(self.program()), |_| false, pace)
    }

    pub(super) fn reverse_continue(&mut self, pace: Pace) -> Answer {
        self.search(Towards::Start(0), self.stops.trap(self.program()), |_| false, pace)
    }

    pub(super) fn go_to_violation(&mut self, pace: Pace) -> Answer {
        let timeline = self.moving()?;
        let (origin, extent) = (timeline.step(), timeline.extent());
        let halt = match timeline.known_violations().first() {
            Some(first) => timeline.seek(first.step, pace),
            None if extent.is_end => Halt::Bound,
            None => match timeline.seek(extent.furthest, pace) {
                Halt::Interrupted => Halt::Interrupted,
                _ => timeline.search_forwards(
                    u64::MAX,
                    Trap::default(),
                    &mut |run| run.violations().first().map(drop),
                    pace,
                ),
            },
        };
        if halt == Halt::Interrupted {
            return Ok(self.stopped(Halt::Interrupted));
        }
        if timeline.known_violations().is_empty() {
            timeline.seek(origin, pace);
            let steps = timeline.extent().furthest;
            return Ok(Reply::Said(format!("no violation: every invariant holds in all {steps} steps of this run")));
        }
        Ok(self.stopped(Halt::Bound))
    }

    pub(super) fn go_to_note(&mut self, is_forwards: bool, pace: Pace) -> Answer {
        let (later, earlier) =
            (self.notes.range(self.step() + 1..).next(), self.notes.range(..self.step()).next_back());
        match (is_forwards, later, earlier) {
            (true, Some((&step, _)), _) | (false, _, Some((&step, _))) => self.go_to(step, pace),
            _ if self.notes.is_empty() => Err("there are no notes: `note TEXT` puts one on this step".into()),
            _ => Err(format!("there is no note {} this step", if is_forwards { "after" } else { "before" })),
        }
    }

    /// The step before the one that pushed the selected frame.
    fn before_call(&self) -> Result<u64, String> {
        Ok(self.running()?.selected().map_or(0, |frame| frame.began.saturating_sub(1)))
    }

    fn search(&mut self, towards: Towards, trap: Trap, is_there: impl Fn(Scene) -> bool, pace: Pace) -> Answer {
        let (context, stops, timeline) = self.parts()?;
        let mut judge = |run: &Run| {
            let scene = context.scene(run);
            stops.reason(scene).or_else(|| is_there(scene).then(String::new))
        };
        let halt = match towards {
            Towards::End => timeline.search_forwards(u64::MAX, trap, &mut judge, pace),
            Towards::Start(bound) => timeline.search_backwards(bound, trap, &mut judge, pace),
        };
        Ok(self.stopped(halt))
    }

    fn stopped(&self, halt: Halt<String>) -> Reply {
        let of_the_step = |scene: Scene| {
            let ending = scene.ending().and_then(|ending| ending.lines().next().map(String::from));
            let broken = scene.violations().first().map(|violation| format!("{} is broken", violation.invariant));
            broken.or(ending).or((self.step() == 0).then(|| "the start of the run".into()))
        };
        Reply::Moved(match halt {
            Halt::Interrupted => "interrupted".into(),
            Halt::Found(reason) if !reason.is_empty() => reason,
            Halt::Found(_) | Halt::Bound => self.scene().and_then(of_the_step).unwrap_or_default(),
        })
    }
}
