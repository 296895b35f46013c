//! The hooks through which monitors and the debugger follow a run.

use super::{Location, ObjectNumber, Reference, State};
use crate::program::{Local, Value};
use crate::syntax::Span;

/// Hears of each action just after it happens. Unless a hook says otherwise, the top frame's `pc` is the instruction
/// that does it. What the library does to its own fields and arrays isn't reported; a `StringBuilder` method reports
/// one read or write of its receiver's slot 0.
#[allow(unused_variables)]
pub trait Observer {
    /// A numbered object exists, with nothing in it yet.
    fn created(&mut self, state: &State, object: Reference, creation: Creation, alarms: &mut Alarms) {}

    fn read(&mut self, state: &State, location: Location, alarms: &mut Alarms) {}

    fn written(&mut self, state: &State, location: Location, old: Value, alarms: &mut Alarms) {}

    /// An `Assign` has set a variable of reference type.
    fn assigned(&mut self, state: &State, variable: Local, alarms: &mut Alarms) {}

    /// A frame has been pushed, with its arguments in place. The frame below is at its `Call`, `New` or `Initialise`,
    /// but not for `main` and its class's initialiser. An exception that the machine raises runs no constructor.
    /// This holds for library frames too, so an observer's own stack can match the machine's.
    fn entered(&mut self, state: &State, alarms: &mut Alarms) {}

    /// The top frame is about to be popped, by a return or by an exception.
    fn leaving(&mut self, state: &State, alarms: &mut Alarms) {}

    /// A step is complete, and the top frame's `pc` is what comes next. Only if `wants_every_step`.
    fn stepped(&mut self, state: &State, alarms: &mut Alarms) {}

    fn wants_every_step(&self) -> bool {
        false
    }

    /// Whether a numbered object that passes Java's test also fits what the `Cast` or `InstanceOf` has written.
    fn admits(&self, state: &State, object: Reference) -> bool {
        true
    }

    /// Why the `New` or `NewArray` that is about to run must throw `NullPointerException` instead.
    fn refuses_creation(&self, state: &State) -> Option<String> {
        None
    }

    /// Before garbage is reclaimed: names the objects that must stay as long as `holder` does, such as its owner.
    /// With no holder, those that must stay in any case.
    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {}

    /// These are about to be reclaimed, and can still be looked at. It happens between steps, and only in big heaps.
    fn reclaiming(&mut self, state: &State, garbage: &[Reference]) {}
}

/// Hears nothing.
impl Observer for () {}

/// Who made an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Creation {
    /// The top frame's `New`, `NewArray` or `NewArrayLike`, in the user's code.
    Instruction,
    /// The same `NewArray`, as an inner rank. It is then written into `outer`, which is reported.
    InnerRank { outer: Reference },
    /// The library or the machine: the program's arguments, a result such as `toCharArray()`'s, or an exception.
    /// There may be no frame yet.
    Library,
}

/// How an observer stops the machine, which it does at the end of the step under way.
#[derive(Clone, Debug, Default)]
pub struct Alarms {
    pub(super) violations: Vec<Violation>,
    pub(super) is_raised: bool,
    /// The step after which the machine next looks up from its work.
    pub(super) deadline: u64,
}

impl Alarms {
    pub fn pause(&mut self) {
        self.is_raised = true;
        self.deadline = 0;
    }

    #[cold]
    pub fn report(&mut self, violation: Violation) {
        self.violations.push(violation);
        self.pause();
    }
}

/// A [`Location`] by object number, which means the same at every step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub object: Option<ObjectNumber>,
    pub slot: u32,
}

/// A broken invariant. It is reported once, by the step that breaks it, and the run can go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub invariant: &'static str,
    /// One plain sentence.
    pub message: String,
    /// Marked in the heap. The history tells where each was created.
    pub objects: Vec<ObjectNumber>,
    /// The conflicting references, or the location accessed. The history tells where each was last stored.
    pub places: Vec<Place>,
    /// The rest of the history, which only the monitor knows.
    pub clues: Vec<Clue>,
    /// The machine fills in this and `span`.
    pub step: u64,
    /// The user's statement whose step broke it; for passing arguments, the call's.
    pub span: Span,
}

/// Where a clause was declared, an object was lent, or the like.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clue {
    pub step: u64,
    /// `None` stands for the statement that ran at that step.
    pub span: Option<Span>,
    pub text: String,
}

impl Violation {
    pub fn new(invariant: &'static str, message: String) -> Self {
        let (objects, places, clues) = Default::default();
        Self { invariant, message, objects, places, clues, step: 0, span: Span::default() }
    }

    pub fn with_object(mut self, state: &State, object: Reference) -> Self {
        let number = state.heap()[object].number;
        if !self.objects.contains(&number) {
            self.objects.push(number);
        }
        self
    }

    /// Adds the object that the location is in, too.
    pub fn with_location(mut self, state: &State, location: Location) -> Self {
        self.places.push(state.place(location));
        location.object.into_iter().fold(self, |violation, holder| violation.with_object(state, holder))
    }

    pub fn with_clue(mut self, step: u64, span: Option<Span>, text: impl Into<String>) -> Self {
        self.clues.push(Clue { step, span, text: text.into() });
        self
    }
}
