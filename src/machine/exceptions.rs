//! Throwing and catching, and stack traces.

use std::fmt::Write;
use std::sync::Arc;

use super::code::Code;
use super::fault::{Fault, binary_name};
use super::state::{Caller, Initialisation};
use super::{Creation, Frame, Location, Machine, Observer, Outcome, Reference, Site, State};
use crate::program::{MethodKind, Pc, Type, Value};

/// Java's own limit.
const LONGEST_TRACE: usize = 1024;
const MOST_CAUSES: usize = 32;

/// The slots of `Throwable`'s fields.
const MESSAGE: u32 = 0;
const CAUSE: u32 = 1;

impl State {
    /// What was passed to its constructor.
    pub fn exception_message(&self, exception: Reference) -> Option<String> {
        self.plain_text(self.heap.value(Location::within(exception, MESSAGE)))
    }

    /// `java.lang.Error: its message`.
    pub fn exception_summary(&self, exception: Reference) -> String {
        let name = binary_name(&self.program, &self.type_of(exception));
        self.exception_message(exception).map_or(name.clone(), |message| format!("{name}: {message}"))
    }

    /// What `printStackTrace` prints, causes included, but for the library's frames.
    pub fn stack_trace(&self, exception: Reference) -> String {
        self.stack_trace_under(&self.exception_summary(exception), exception)
    }

    pub(super) fn stack_trace_under(&self, heading: &str, exception: Reference) -> String {
        let mut text = format!("{heading}\n");
        let mut enclosing: &[Site] = &[];
        let causes = std::iter::successors(Some(exception), |&effect| {
            Reference::of(self.heap.value(Location::within(effect, CAUSE)))
        });
        for (index, cause) in causes.take(MOST_CAUSES).enumerate() {
            let trace = self.trace(cause);
            let lines = |sites: &'_ [Site]| sites.iter().rev().map(|&site| self.trace_line(site)).collect::<Vec<_>>();
            let (own, outer) = (lines(trace), lines(enclosing));
            let shared = own.iter().zip(&outer).take_while(|(own, outer)| own == outer).count();
            if index > 0 {
                let _ = writeln!(text, "Caused by: {}", self.exception_summary(cause));
            }
            text.extend(own[shared..].iter().rev().map(String::as_str));
            if shared > 0 {
                let _ = writeln!(text, "\t... {shared} more");
            }
            enclosing = trace;
        }
        text
    }

    /// Notes where an exception is created, which is outside its own constructors.
    pub(super) fn record_trace(&mut self, exception: Reference) {
        let is_its_constructor = |frame: &&Frame| {
            self.program[frame.method].kind == MethodKind::Constructor && self.receiver(frame) == Some(exception)
        };
        let trace = self.user_frames().skip_while(is_its_constructor).take(LONGEST_TRACE).map(Frame::site).collect();
        self.set_trace(exception, trace);
    }

    fn set_trace(&mut self, exception: Reference, trace: Arc<[Site]>) {
        self.heap.weight += trace_bytes(&trace);
        self.heap.traces.insert(exception, trace);
    }

    fn trace(&self, exception: Reference) -> &[Site] {
        self.heap.traces.get(&exception).map_or(&[], |trace| trace)
    }

    fn trace_line(&self, site: Site) -> String {
        let (program, method) = (&self.program, &self.program[site.method]);
        let name = if method.kind == MethodKind::Constructor { "<init>" } else { &method.name };
        let place = program.sources.place(site.span(program));
        let place = place.rsplit(['/', '\\']).next().unwrap_or_default();
        format!("\tat {}.{name}({place})\n", program[method.class].binary_name)
    }

    /// Where a frame's code takes an exception, if it does.
    fn catch_in(&self, frame: &Frame, exception: Reference) -> Option<Pc> {
        let is_instance = |&class: &_| self.is_instance(exception, &Type::raw(class));
        let mut catches = self.program[frame.method].body.catches_at(frame.pc);
        catches.find(|catch| catch.classes.is_empty() || catch.classes.iter().any(is_instance)).map(|catch| catch.start)
    }
}

impl<O: Observer> Machine<O> {
    #[cold]
    pub(super) fn handle(&mut self, code: &Code, fault: Fault) {
        match fault {
            Fault::End(outcome) => self.state.outcome = Some(outcome),
            Fault::Throw(exception) => self.throw(code, exception),
            Fault::Raise { class, message } => {
                let message = message.map_or(Value::NULL, |message| self.state.string_of(&message));
                let exception = self.new_exception(class, message, Value::NULL);
                self.throw(code, exception);
            }
        }
    }

    /// Finds the handler before it pops any frame, so that an uncaught exception leaves the stack to be looked at.
    fn throw(&mut self, code: &Code, mut exception: Reference) {
        self.state.last_thrown = Some((self.state.step, exception));
        for depth in (0..self.state.frames.len()).rev() {
            let frame = self.state.frames[depth];
            if let Some(start) = self.state.catch_in(&frame, exception) {
                (depth + 1..self.state.frames.len()).for_each(|_| self.pop_frame());
                let target = code.program[frame.method].body[start].operation.target();
                target.into_iter().for_each(|target| self.state.set(target, exception.value()));
                return self.go_to(code, start);
            }
            if code.program[frame.method].kind == MethodKind::ClassInitialiser {
                self.state.initialisation[code.program[frame.method].class] = Initialisation::Failed;
                exception = self.as_error(exception, depth);
            }
            if frame.link.caller == Caller::Machine {
                break;
            }
        }
        self.state.outcome =
            Some(Outcome::Exception { object: exception, trace: self.state.trace(exception).to_vec() });
    }

    /// What comes out of the class initialiser at `depth` when that throws.
    fn as_error(&mut self, exception: Reference, depth: usize) -> Reference {
        if self.state.is_instance(exception, &Type::raw(self.state.program.known.error)) {
            return exception;
        }
        let error = self.new_exception("ExceptionInInitializerError", Value::NULL, exception.value());
        if self.state.frames[depth].link.caller != Caller::Machine {
            let outside = self.state.user_frames().filter(|frame| frame.serial < self.state.frames[depth].serial);
            let trace = outside.take(LONGEST_TRACE).map(Frame::site).collect();
            self.state.set_trace(error, trace);
        }
        error
    }

    fn new_exception(&mut self, class: &str, message: Value, cause: Value) -> Reference {
        let program = &self.state.program;
        let class = program.library_class(class).or_else(|| program.library_class(&format!("java.lang.{class}")));
        let exception = self.state.allocate_instance(class.unwrap_or(program.known.error));
        self.observer.created(&self.state, exception, Creation::Library, &mut self.alarms);
        self.state.heap.set(Location::within(exception, MESSAGE), message);
        self.state.heap.set(Location::within(exception, CAUSE), cause);
        self.state.record_trace(exception);
        exception
    }
}

pub(super) fn trace_bytes(trace: &[Site]) -> usize {
    size_of_val(trace)
}
