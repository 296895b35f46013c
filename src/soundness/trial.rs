//! One program, checked and run, and whether anything that is promised of it fails.

use std::cell::Cell;
use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::loading::{load, load_as};
use crate::discipline::{Checked, Monitors, NO_DISCIPLINE, Request, testing};
use crate::machine::{Alarms, Creation, Location, Machine, Observer, Reference, State, Stream};
use crate::program::{Local, Value};
use crate::syntax::{self, Span};

/// A mutation may make a program endless.
const MOST_STEPS: u64 = 20_000;
/// An oracle's step costs the whole heap.
const MOST_COMPARED_STEPS: u64 = 1_000;

pub struct Trial {
    checked: Checked,
    machine: Machine<Witness>,
}

/// What mustn't happen.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// An accepted program broke this invariant.
    Unsound(&'static str),
    /// This discipline's monitor and its oracle first report at different steps, or different invariants.
    OracleDiffers(&'static str),
    ErasureDiffers,
}

impl Trial {
    /// `None` if the text is no valid Java.
    pub fn of(text: &str) -> Option<Self> {
        load(text).ok().and_then(Self::run)
    }

    fn run(checked: Checked) -> Option<Self> {
        let witness = Witness { monitors: checked.monitors(), ..Witness::default() };
        let mut machine = Machine::start(checked.program.clone(), checked.entry(None).ok()?, &[], witness);
        machine.run(MOST_STEPS);
        Some(Self { checked, machine })
    }

    /// Each as `code (rule)`.
    pub fn failing_rules(&self) -> BTreeSet<String> {
        let errors = self.checked.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        errors.map(|error| format!("{} ({})", error.code, error.rule.unwrap_or_default())).collect()
    }

    pub fn invariants(&self) -> impl Iterator<Item = &'static str> {
        self.checked.invariants()
    }

    pub fn broken(&self) -> BTreeSet<&'static str> {
        self.machine.violations().iter().map(|violation| violation.invariant).collect()
    }

    /// How many references to objects were stored in the heap, and how many calls were made.
    pub fn work(&self) -> (u64, u64) {
        (self.machine.observer().stores, self.machine.observer().calls)
    }

    /// Those on which an object was read, written or assigned, and the headers of the methods that were called.
    pub fn lines_run(&self) -> BTreeSet<u32> {
        let sources = &self.checked.program.sources;
        let spans = self.machine.observer().spans_run.iter().filter(|span| sources.is_user(span.file));
        spans.map(|&span| sources.line(span)).collect()
    }

    pub fn unsoundness(&self) -> Option<Fault> {
        self.broken().pop_first().filter(|_| !self.checked.is_rejected()).map(Fault::Unsound)
    }

    pub fn oracle_difference(&self) -> Option<Fault> {
        let differs = |name: &&str| {
            testing::compare_with_oracle(&self.checked, name, testing::oracle(name), MOST_COMPARED_STEPS).is_err()
        };
        self.checked.names().into_iter().find(differs).map(Fault::OracleDiffers)
    }

    pub fn erasure_difference(&self) -> Option<Fault> {
        let program = &self.checked.program;
        let plain = syntax::erase(&program.sources.user_files().next()?.1.text, &program.erasures);
        let request = Request { disciplines: vec![NO_DISCIPLINE.into()], ..Request::default() };
        let erased = load_as(&plain, &request).ok();
        // A warning would say that a mark is left.
        let Some(erased) = erased.filter(|erased| erased.diagnostics.is_empty()).and_then(Self::run) else {
            return Some(Fault::ErasureDiffers);
        };
        let [before, after] = [self, &erased].map(|trial| trial.machine.output().text(Stream::Out));
        let agrees =
            if self.machine.state().outcome().is_some() { before == after } else { after.starts_with(&before) };
        // Casts and `new` may rightly do otherwise once they no longer test owners.
        (!agrees && !self.machine.observer().has_refused.get()).then_some(Fault::ErasureDiffers)
    }

    /// Whether this program has the fault too.
    pub fn shows(&self, fault: &Fault) -> bool {
        let found = match fault {
            Fault::Unsound(_) => self.unsoundness(),
            Fault::OracleDiffers(_) => self.oracle_difference(),
            Fault::ErasureDiffers => self.erasure_difference(),
        };
        found.as_ref() == Some(fault)
    }
}

/// The monitors, and a count of what they hear.
#[derive(Default)]
struct Witness {
    monitors: Monitors,
    stores: u64,
    calls: u64,
    has_refused: Cell<bool>,
    spans_run: FxHashSet<Span>,
}

impl Witness {
    fn note_action(&mut self, state: &State) {
        self.spans_run.extend(state.frames().last().map(|top| state.instruction(top).span));
    }
}

impl Observer for Witness {
    fn created(&mut self, state: &State, object: Reference, creation: Creation, alarms: &mut Alarms) {
        self.monitors.created(state, object, creation, alarms);
    }

    fn read(&mut self, state: &State, location: Location, alarms: &mut Alarms) {
        self.note_action(state);
        self.monitors.read(state, location, alarms);
    }

    fn written(&mut self, state: &State, location: Location, old: Value, alarms: &mut Alarms) {
        self.stores += u64::from(state.object_at(location).is_some());
        self.note_action(state);
        self.monitors.written(state, location, old, alarms);
    }

    fn assigned(&mut self, state: &State, variable: Local, alarms: &mut Alarms) {
        self.note_action(state);
        self.monitors.assigned(state, variable, alarms);
    }

    fn entered(&mut self, state: &State, alarms: &mut Alarms) {
        self.calls += u64::from(state.frames().last().is_some_and(|frame| state.program().is_user(frame.method)));
        if let [.., caller, callee] = state.frames() {
            self.spans_run.extend([state.instruction(caller).span, state.program()[callee.method].span]);
        }
        self.monitors.entered(state, alarms);
    }

    fn leaving(&mut self, state: &State, alarms: &mut Alarms) {
        self.monitors.leaving(state, alarms);
    }

    fn stepped(&mut self, state: &State, alarms: &mut Alarms) {
        self.monitors.stepped(state, alarms);
    }

    fn wants_every_step(&self) -> bool {
        self.monitors.wants_every_step()
    }

    fn admits(&self, state: &State, object: Reference) -> bool {
        let admits = self.monitors.admits(state, object);
        self.has_refused.set(self.has_refused.get() || !admits);
        admits
    }

    fn refuses_creation(&self, state: &State) -> Option<String> {
        self.monitors.refuses_creation(state).inspect(|_| self.has_refused.set(true))
    }

    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        self.monitors.retains(holder, keep);
    }

    fn reclaiming(&mut self, state: &State, garbage: &[Reference]) {
        self.monitors.reclaiming(state, garbage);
    }
}
