//! Breakpoints and watchpoints, and which steps they stop at.

use super::evaluate::{evaluate, suggestion};
use super::expression::{Fault, Formula};
use super::scene::names_at;
use super::{Line, Scene, lines};
use crate::machine::{Location, ObjectNumber, Place, State};
use crate::program::{FieldId, Program};
use crate::syntax::{FileId, printable};
use crate::timeline::Trap;

#[derive(Clone, Debug)]
pub struct Breakpoint {
    pub number: u32,
    pub file: FileId,
    pub line: u32,
    pub condition: Option<Formula>,
}

#[derive(Clone, Debug)]
pub struct Watchpoint {
    pub number: u32,
    pub target: Watched,
    /// `#4.below`.
    pub name: String,
}

/// By object number, so it means the same at every step, whatever names the object has there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Watched {
    /// With no object, a static field.
    Field(Option<ObjectNumber>, FieldId),
    Element(ObjectNumber, u32),
    /// Every field or element.
    Object(ObjectNumber),
}

/// Both kinds share one series of numbers.
#[derive(Clone, Debug, Default)]
pub(super) struct Stops {
    pub breakpoints: Vec<Breakpoint>,
    pub watchpoints: Vec<Watchpoint>,
    pub last_number: u32,
}

impl Breakpoint {
    pub fn place(&self) -> Line {
        Line { file: self.file, number: self.line }
    }

    fn describe(&self, program: &Program) -> String {
        let condition = self.condition.as_ref().map(|condition| format!(" if {}", printable(&condition.text)));
        format!(
            "breakpoint {} at {}{}",
            self.number,
            self.place().name(&program.sources),
            condition.unwrap_or_default()
        )
    }

    /// A condition that can't be evaluated stops the run, as silence would hide the mistake.
    fn reason(&self, scene: Scene) -> Option<String> {
        let name = format!("breakpoint {}", self.number);
        let Some(condition) = &self.condition else { return Some(name) };
        match evaluate(scene, condition).map(|value| value.datum.truth()) {
            Ok(Some(true)) => Some(name),
            Ok(Some(false)) | Err(Fault::Absent(_)) => None,
            Ok(None) => Some(format!("{name}, whose condition is no boolean")),
            Err(Fault::Wrong(reason)) => Some(format!("{name}, whose condition failed: {reason}")),
        }
    }
}

impl Watched {
    pub fn at(state: &State, location: Location) -> Self {
        let Place { object, slot } = state.place(location);
        match state.field_at(location) {
            Some(field) => Self::Field(object, field),
            None => Self::Element(object.unwrap_or_default(), slot),
        }
    }

    pub fn name(self, program: &Program) -> String {
        match self {
            Self::Field(Some(object), field) => format!("{object}.{}", program[field].name),
            Self::Field(None, field) => format!("{}.{}", program[program[field].class].name, program[field].name),
            Self::Element(array, index) => format!("{array}[{index}]"),
            Self::Object(object) => object.to_string(),
        }
    }

    pub(super) fn covers(self, state: &State, location: Location) -> bool {
        self == Self::at(state, location) || state.place(location).object.map(Self::Object) == Some(self)
    }

    pub(super) fn add_to(self, trap: &mut Trap, program: &Program) {
        match self {
            Self::Field(object, field) => trap.places.push(Place { object, slot: program[field].slot }),
            Self::Element(array, slot) => trap.places.push(Place { object: Some(array), slot }),
            Self::Object(object) => trap.holders.push(object),
        }
    }
}

impl Stops {
    /// Setting one again on the same line changes its condition.
    pub fn set_breakpoint(
        &mut self,
        program: &Program,
        asked: Line,
        condition: Option<&str>,
    ) -> Result<String, String> {
        let line = asked.with_code(program)?;
        let condition = condition.map(|text| condition_at(program, line, text)).transpose()?;
        let old =
            self.breakpoints.iter().position(|old| old.place() == line).map(|index| self.breakpoints.remove(index));
        let number = old.map_or_else(|| self.new_number(), |old| old.number);
        let breakpoint = Breakpoint { number, file: line.file, line: line.number, condition };
        let moved =
            if line == asked { String::new() } else { format!(", as no action begins on line {}", asked.number) };
        let answer = breakpoint.describe(program) + &moved;
        self.breakpoints.insert(self.breakpoints.partition_point(|other| other.number < number), breakpoint);
        Ok(answer)
    }

    pub fn set_watchpoint(&mut self, program: &Program, target: Watched) -> String {
        let name = target.name(program);
        if let Some(old) = self.watchpoints.iter().find(|old| old.target == target) {
            return format!("watchpoint {} is on {name} already", old.number);
        }
        let number = self.new_number();
        self.watchpoints.push(Watchpoint { number, target, name: name.clone() });
        format!("watchpoint {number} on {name}")
    }

    pub fn delete(&mut self, number: Option<u32>) -> Result<String, String> {
        let before = (self.breakpoints.len(), self.watchpoints.len());
        self.breakpoints.retain(|breakpoint| number.is_some_and(|number| breakpoint.number != number));
        self.watchpoints.retain(|watchpoint| number.is_some_and(|number| watchpoint.number != number));
        match number {
            None => Ok("deleted every breakpoint and watchpoint".into()),
            Some(number) if self.breakpoints.len() < before.0 => Ok(format!("deleted breakpoint {number}")),
            Some(number) if self.watchpoints.len() < before.1 => Ok(format!("deleted watchpoint {number}")),
            Some(number) => Err(format!("there is no breakpoint or watchpoint {number}: `breakpoints` lists them")),
        }
    }

    pub fn list(&self, program: &Program) -> String {
        let breakpoints = self.breakpoints.iter().map(|breakpoint| breakpoint.describe(program));
        let watchpoints = self.watchpoints.iter().map(|watch| format!("watchpoint {} on {}", watch.number, watch.name));
        let lines: Vec<_> = breakpoints.chain(watchpoints).collect();
        if lines.is_empty() { "there are no breakpoints or watchpoints".into() } else { lines.join("\n") }
    }

    pub fn trap(&self, program: &Program) -> Trap {
        let sites = self.breakpoints.iter().flat_map(|breakpoint| breakpoint.place().sites(program)).collect();
        let mut trap = Trap { sites, ..Trap::default() };
        self.watchpoints.iter().for_each(|watchpoint| watchpoint.target.add_to(&mut trap, program));
        trap
    }

    /// Why a run should stop at this step, if it should. A violation is a reason too.
    pub fn reason(&self, scene: Scene) -> Option<String> {
        let broken = scene.violations().iter().map(|violation| format!("{} is broken", violation.invariant));
        let mut reasons: Vec<_> = broken.chain(self.watch_reason(scene)).chain(self.break_reason(scene)).collect();
        reasons.dedup();
        (!reasons.is_empty()).then(|| reasons.join("; "))
    }

    pub fn break_reason(&self, scene: Scene) -> Option<String> {
        let line = (!self.breakpoints.is_empty()).then(|| lines::arrival(scene.run))??;
        self.breakpoints.iter().find(|breakpoint| breakpoint.place() == line)?.reason(scene)
    }

    fn watch_reason(&self, scene: Scene) -> Option<String> {
        let (state, write) = (scene.state, scene.run.trace().write(scene.state)?);
        let watchpoint = self.watchpoints.iter().find(|watchpoint| watchpoint.target.covers(state, write.location))?;
        let (name, new) = (scene.location_name(write.location), scene.field_view(write.location).value);
        if write.location.object.is_some_and(|object| state.heap().text(object).is_some()) {
            return Some(format!("watchpoint {}: {name} is now {new}", watchpoint.number));
        }
        let old = scene.value_text(write.old, state.type_at(write.location));
        let has_changed = write.old != state.heap().value(write.location);
        has_changed.then(|| format!("watchpoint {}: {name} changed from {old} to {new}", watchpoint.number))
    }

    fn new_number(&mut self) -> u32 {
        self.last_number += 1;
        self.last_number
    }
}

/// A misspelt name would only ever make the condition false, so it is refused now.
fn condition_at(program: &Program, line: Line, text: &str) -> Result<Formula, String> {
    let condition = Formula::parse(text)?;
    let mut names: Vec<_> = line.sites(program).into_iter().flat_map(|site| names_at(program, site)).collect();
    names.sort_unstable();
    names.dedup();
    let is_class = |name: &str| {
        program.classes.values().any(|class| class.name == name || class.package.split('.').next() == Some(name))
    };
    if let Some(unknown) = condition.names().find(|name| names.binary_search(name).is_err() && !is_class(name)) {
        return Err(format!(
            "there is no `{unknown}` at {}{}",
            line.name(&program.sources),
            suggestion(unknown, names)
        ));
    }
    Ok(condition)
}
