//! Starts a run, and takes it forward step by step.

use std::sync::Arc;

use super::code::Code;
use super::compile::compile;
use super::fast::Halt;
use super::fault::Fault;
use super::state::{Caller, Link};
use super::{
    Alarms, Creation, Location, ObjectNumber, Observer, Outcome, Output, Reference, State, Violation, clone_by_fields,
};
use crate::program::{Local, MethodId, Operation, Origin, Program, Type, Value};

/// A run of a program. A copy is a checkpoint: from there on, it does just what the original does.
///
/// A step never ends with a library frame on top: the library's work is part of the step that calls it or returns to it.
#[derive(Debug)]
pub struct Machine<O> {
    pub(super) code: Arc<Code>,
    pub(super) state: State,
    pub(super) observer: O,
    pub(super) alarms: Alarms,
    pub(super) output: Output,
    violations: Arc<Vec<Violation>>,
    /// How many characters the library has been handed since `run_briefly` began.
    characters_handled: usize,
}

clone_by_fields!(Machine<O> { code, state, observer, alarms, output, violations, characters_handled });

/// A loop that breaks an invariant on every turn would fill the memory with them.
const MOST_VIOLATIONS: usize = 10_000;
/// The library gets through these in a few milliseconds.
const BRIEF_CHARACTERS: usize = 4 << 20;

/// Why [`Machine::run_briefly`] returned. The machine is then between steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It got to the step that was asked for.
    Reached,
    /// In the last step, the observer paused it or reported a violation. It can go on.
    Alarm,
    /// The state has an outcome. The last step may also have reported violations.
    Ended,
}

impl<O: Observer> Machine<O> {
    /// At step 0, with the frame of `entry` pushed and, above it, that of its class's initialiser if there is one.
    pub fn start(program: Arc<Program>, entry: MethodId, arguments: &[String], observer: O) -> Self {
        let mut state = State::new(program);
        let code = Arc::new(compile(&mut state));
        let (alarms, output, violations, characters_handled) = Default::default();
        let mut machine =
            Self { code: Arc::clone(&code), state, observer, alarms, output, violations, characters_handled };
        if let Err(Fault::End(outcome)) = machine.enter_main(&code, entry, arguments) {
            machine.state.outcome = Some(outcome);
        }
        machine.record_violations();
        machine.alarms.is_raised = false;
        machine
    }

    /// In one piece, however long it takes.
    #[cfg(test)]
    pub fn run(&mut self, until: u64) -> Stop {
        loop {
            match self.run_briefly(until) {
                Stop::Reached if self.state.step < until => {}
                stop => return stop,
            }
        }
    }

    /// Runs until step `until` is complete, an alarm is raised or the program ends. It never goes backwards.
    ///
    /// It also gives [`Stop::Reached`] early after steps that were costly because they allocated much or read long texts,
    /// so that a caller who runs in slices can always be interrupted soon.
    pub fn run_briefly(&mut self, until: u64) -> Stop {
        let code = Arc::clone(&self.code);
        let wants_every_step = self.observer.wants_every_step();
        let mut has_collected = false;
        self.characters_handled = 0;
        while self.state.outcome.is_none() && self.state.step < until && !has_collected && !self.has_read_much() {
            self.state.step += 1;
            self.alarms.deadline = if wants_every_step { 0 } else { until };
            self.run_to_deadline(&code);
            if wants_every_step {
                self.observer.stepped(&self.state, &mut self.alarms);
            }
            has_collected = self.state.heap.is_due_for_collection() && self.state.outcome.is_none();
            if has_collected && let Err(Fault::End(outcome)) = self.collect(&code) {
                self.state.outcome = Some(outcome);
            }
            if self.alarms.is_raised {
                self.alarms.is_raised = false;
                self.record_violations();
                return if self.state.outcome.is_some() { Stop::Ended } else { Stop::Alarm };
            }
        }
        if self.state.outcome.is_some() { Stop::Ended } else { Stop::Reached }
    }

    /// Makes the machine look up at the end of this step, if there is garbage to reclaim.
    #[inline]
    pub(super) fn note_allocation(&mut self) {
        if self.state.heap.is_due_for_collection() {
            self.alarms.deadline = 0;
        }
    }

    /// Likewise, if the library has been given much to read.
    pub(super) fn note_text(&mut self, text: Reference) {
        self.characters_handled += self.state.heap.text(text).map_or(0, <[u16]>::len);
        if self.has_read_much() {
            self.alarms.deadline = 0;
        }
    }

    fn has_read_much(&self) -> bool {
        self.characters_handled > BRIEF_CHARACTERS
    }

    /// Completes the step under way, and more while the deadline allows.
    fn run_to_deadline(&mut self, code: &Code) {
        // Whether the step lacks only that control comes back from the library.
        let mut is_complete = false;
        while self.run_fast(code) == Halt::Unusual {
            let site = self.state.top().site();
            let instruction = &code.program[site.method].body[site.pc];
            // Entering a class's initialiser is a step as any call is, so that a run can stop at its first line.
            let initialises = matches!(instruction.operation, Operation::Initialise(class)
                if self.needs_initialising(class) && code.program[class].origin == Origin::User);
            let result = self.interpret(code, site);
            if result.is_err() || instruction.is_step || initialises {
                is_complete = true;
                self.state.last_site = Some(site)
                    .filter(|site| code.routines[site.method].is_user)
                    .or_else(|| self.state.user_frames().next().map(|frame| frame.site()));
            }
            if let Err(fault) = result {
                self.handle(code, fault);
            }
            self.note_allocation();
            if self.state.outcome.is_some() {
                return;
            }
            if is_complete && code.routines[self.state.top().method].is_user {
                if self.state.step >= self.alarms.deadline {
                    return;
                }
                self.state.step += 1;
                is_complete = false;
            }
        }
    }

    fn enter_main(&mut self, code: &Code, entry: MethodId, arguments: &[String]) -> Result<(), Fault> {
        let method = &code.program[entry];
        let inputs = if method.inputs().len() == 0 { Vec::new() } else { vec![self.argument_array(arguments)?] };
        let link = Link { resume: code.routines[entry].entry, target: Local::default(), caller: Caller::Machine };
        self.enter(code, entry, &inputs, link)?;
        self.initialise(code, method.class, link)
    }

    fn argument_array(&mut self, arguments: &[String]) -> Result<Value, Fault> {
        let state = &mut self.state;
        let array = state.allocate_array(&Type::raw(state.program.known.string), arguments.len() as u32)?;
        state.heap.last_number = ObjectNumber(0);
        state.heap.objects[array].number = ObjectNumber(0);
        for (slot, argument) in (0..).zip(arguments) {
            let text = state.string_of(argument);
            state.heap.set(Location::within(array, slot), text);
        }
        self.observer.created(&self.state, array, Creation::Library, &mut self.alarms);
        Ok(array.value())
    }

    fn record_violations(&mut self) {
        let (state, program) = (&self.state, &self.state.program);
        let site = state.last_site.or(state.frames.last().map(|frame| frame.site()));
        for violation in self.alarms.violations.drain(..) {
            let span = site.map(|site| site.statement_span(program)).unwrap_or_default();
            Arc::make_mut(&mut self.violations).push(Violation { step: state.step, span, ..violation });
        }
        if self.violations.len() >= MOST_VIOLATIONS {
            let message = format!("the run reached its limit of {MOST_VIOLATIONS} violations");
            self.state.outcome.get_or_insert(Outcome::Limit(message));
        }
    }
}

impl<O> Machine<O> {
    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn observer(&self) -> &O {
        &self.observer
    }

    pub fn observer_mut(&mut self) -> &mut O {
        &mut self.observer
    }

    /// All that have been reported so far, in the order of their steps.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    pub fn output(&self) -> &Output {
        &self.output
    }
}
