//! All that a run consists of at one moment, as observers and the debugger may see it.

use std::sync::Arc;

use super::code::Address;
use super::{Heap, Kind, Location, ObjectNumber, Place, Reference, clone_by_fields};
use crate::program::{ClassId, FieldId, Instruction, Local, MethodId, Pc, Program, Table, Type, Value};
use crate::syntax::Span;

#[derive(Debug)]
pub struct State {
    pub(super) program: Arc<Program>,
    pub(super) heap: Heap,
    pub(super) frames: Vec<Frame>,
    /// The locals of every frame, and then room for more.
    pub(super) slots: Vec<Value>,
    /// By slot.
    pub(super) static_fields: Arc<[FieldId]>,
    pub(super) step: u64,
    pub(super) last_site: Option<Site>,
    /// With the step that threw it.
    pub(super) last_thrown: Option<(u64, Reference)>,
    pub(super) outcome: Option<Outcome>,
    /// The serial number of the newest frame so far.
    pub(super) serial: u32,
    pub(super) initialisation: Table<ClassId, Initialisation>,
    /// The state of `Math.random`.
    pub(super) seed: u64,
}

clone_by_fields!(State {
    program,
    heap,
    frames,
    slots,
    static_fields,
    step,
    last_site,
    last_thrown,
    outcome,
    serial,
    initialisation,
    seed
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Initialisation {
    Due,
    Begun,
    Failed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    pub method: MethodId,
    /// In a suspended frame, the call. In the top one, the instruction under way or, between steps, the next one.
    pub pc: Pc,
    /// The step that pushed it.
    pub began: u64,
    /// Objects with higher numbers are younger than the frame. A constructor's own object is not.
    pub last_older_object: ObjectNumber,
    pub(super) serial: u32,
    pub(super) first_slot: u32,
    pub(super) link: Link,
}

/// How a frame returns to the one below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Link {
    pub resume: Address,
    /// Takes the result, if there is one.
    pub target: Local,
    pub caller: Caller,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Caller {
    User,
    Library,
    /// For `main`, and its class's initialiser.
    Machine,
}

/// An instruction of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub method: MethodId,
    pub pc: Pc,
}

/// How a run ended. The stack stays as it was, so that the end can be looked at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Finished,
    /// Uncaught. The trace is innermost first, from where the exception was created, and leaves out the library.
    Exception {
        object: Reference,
        trace: Vec<Site>,
    },
    /// The heap or the output passed its limit; the text names it.
    Limit(String),
    /// The run reached an opaque class; the text says which.
    Opaque(String),
}

impl State {
    #[inline]
    pub fn program(&self) -> &Program {
        &self.program
    }

    #[inline]
    pub fn heap(&self) -> &Heap {
        &self.heap
    }

    /// Outermost first, the library's included.
    #[inline]
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// The number of the step under way or, between steps, of the last one. A run starts at 0.
    #[inline]
    pub fn step(&self) -> u64 {
        self.step
    }

    /// The instruction that ended the last step.
    pub fn last_site(&self) -> Option<Site> {
        self.last_site
    }

    /// The exception that the last step threw.
    pub fn thrown(&self) -> Option<Reference> {
        self.last_thrown.filter(|&(step, _)| step == self.step).map(|(_, exception)| exception)
    }

    pub fn outcome(&self) -> Option<&Outcome> {
        self.outcome.as_ref()
    }

    #[inline]
    pub fn local(&self, frame: &Frame, local: Local) -> Value {
        self.slots[frame.first_slot as usize + local.index()]
    }

    /// What a local of reference type holds, unless that is null, a string or a box.
    #[inline]
    pub fn object_in(&self, frame: &Frame, local: Local) -> Option<Reference> {
        self.heap.tracked(self.local(frame, local))
    }

    #[inline]
    pub fn receiver(&self, frame: &Frame) -> Option<Reference> {
        self.program[frame.method].has_receiver().then(|| self.object_in(frame, Local::THIS))?
    }

    #[inline]
    pub fn instruction(&self, frame: &Frame) -> &Instruction {
        &self.program[frame.method].body[frame.pc]
    }

    /// `None` for an element.
    #[inline]
    pub fn field_at(&self, location: Location) -> Option<FieldId> {
        let fields = match location.object.map(|object| self.heap[object].kind) {
            None => &self.static_fields[..],
            Some(Kind::Instance(class) | Kind::Plain(class)) => &self.program[class].layout[..],
            Some(Kind::Array(_)) => return None,
        };
        fields.get(location.slot as usize).copied()
    }

    /// The Java type that a location is declared with.
    #[inline]
    pub fn type_at(&self, location: Location) -> &Type {
        match self.field_at(location) {
            Some(field) => &self.program[field].java,
            None => location.object.and_then(|array| self.heap.element_type(array)).unwrap_or(&Type::Unknown),
        }
    }

    /// The object that a location refers to, unless it holds a primitive, null, a string or a box.
    #[inline]
    pub fn object_at(&self, location: Location) -> Option<Reference> {
        self.type_at(location).is_reference().then(|| self.heap.tracked(self.heap.value(location)))?
    }

    /// The fields or elements of an object or, with none, the static fields.
    pub fn locations(&self, object: Option<Reference>) -> impl Iterator<Item = Location> + use<> {
        let count = object.map_or(self.static_fields.len() as u32, |object| self.heap[object].length);
        (0..count).map(move |slot| Location { object, slot })
    }

    /// Whether a location has been read, and whether written, since the frame began.
    pub fn accesses(&self, frame: &Frame, location: Location) -> (bool, bool) {
        self.heap
            .cell(location)
            .map_or((false, false), |cell| (cell.read >= frame.serial, cell.written >= frame.serial))
    }

    /// The fields and elements that have been read or written since the frame began, those of older objects first.
    pub fn touched(&self, frame: &Frame) -> impl Iterator<Item = Location> {
        let (heap, serial) = (&self.heap, frame.serial);
        heap.by_age.iter().filter(|&&object| !matches!(heap[object].kind, Kind::Plain(_))).flat_map(move |&object| {
            let touched =
                (0..).zip(heap.cells_of(object)).filter(move |(_, cell)| cell.read.max(cell.written) >= serial);
            touched.map(move |(slot, _)| Location::within(object, slot))
        })
    }

    /// What [`State::object_at`] gives for all of an object's locations, in much less time.
    pub fn targets(&self, object: Reference) -> impl Iterator<Item = Reference> {
        let (cells, fields) = match self.heap[object].kind {
            Kind::Instance(class) | Kind::Plain(class) => (self.heap.cells_of(object), &self.program[class].layout[..]),
            Kind::Array(_) if self.heap.element_type(object).is_some_and(Type::is_reference) => {
                (self.heap.cells_of(object), &[][..])
            }
            Kind::Array(_) => (&[][..], &[][..]),
        };
        let is_reference =
            move |slot: usize| fields.get(slot).is_none_or(|&field| self.program[field].java.is_reference());
        cells
            .iter()
            .enumerate()
            .filter(move |&(slot, _)| is_reference(slot))
            .filter_map(|(_, cell)| self.heap.tracked(cell.value))
    }

    /// An object's Java type at run time, which is erased.
    pub fn type_of(&self, object: Reference) -> Type {
        match self.heap[object].kind {
            Kind::Instance(class) | Kind::Plain(class) => Type::raw(class),
            Kind::Array(_) => Type::array_of(self.heap.element_type(object).cloned().unwrap_or(Type::Unknown)),
        }
    }

    /// `Cell #4`.
    pub fn object_name(&self, object: Reference) -> String {
        format!("{} {}", self.program.type_name(&self.type_of(object)), self.heap[object].number)
    }

    /// `#4.below`, `#7[2]` or `Kiosk.last`.
    pub fn location_name(&self, location: Location) -> String {
        let number = location.object.map(|object| self.heap[object].number);
        match (number, self.field_at(location).map(|field| &self.program[field])) {
            (Some(number), Some(field)) => format!("{number}.{}", field.name),
            (None, Some(field)) => format!("{}.{}", self.program[field.class].name, field.name),
            (number, None) => format!("{}[{}]", number.unwrap_or_default(), location.slot),
        }
    }

    #[inline]
    pub fn place(&self, location: Location) -> Place {
        Place { object: location.object.map(|object| self.heap[object].number), slot: location.slot }
    }
}

impl State {
    /// Sets the static constants. There is no frame yet.
    pub(super) fn new(program: Arc<Program>) -> Self {
        let static_fields: Arc<[_]> = program.fields.ids().filter(|&field| program[field].is_static).collect();
        let mut state = Self {
            heap: Heap::new(static_fields.len()),
            frames: Vec::new(),
            slots: Vec::new(),
            static_fields,
            step: 0,
            last_site: None,
            last_thrown: None,
            outcome: None,
            serial: 0,
            initialisation: program.classes.map(|_, _| Initialisation::Due),
            seed: 0,
            program: Arc::clone(&program),
        };
        state.preset_statics(&program);
        state
    }

    /// A run always has a frame: `main`'s stays when it ends.
    #[inline(always)]
    pub(super) fn top(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    #[inline(always)]
    pub(super) fn top_mut(&mut self) -> &mut Frame {
        let last = self.frames.len() - 1;
        &mut self.frames[last]
    }

    /// Innermost first.
    pub(super) fn user_frames(&self) -> impl Iterator<Item = &Frame> {
        self.frames.iter().rev().filter(|frame| self.program.is_user(frame.method))
    }

    /// Gives the value, or `None` if there is no such location.
    #[inline(always)]
    pub(super) fn stamp_read(&mut self, location: Location) -> Option<Value> {
        let cell = self.heap.cell_mut(location)?;
        cell.read = self.serial;
        Some(cell.value)
    }

    /// Gives the old value, or `None` if there is no such location.
    #[inline(always)]
    pub(super) fn stamp_write(&mut self, location: Location, value: Value) -> Option<Value> {
        let cell = self.heap.cell_mut(location)?;
        cell.written = self.serial;
        Some(std::mem::replace(&mut cell.value, value))
    }

    /// A local of the top frame.
    #[inline]
    pub(super) fn get(&self, local: Local) -> Value {
        self.local(self.top(), local)
    }

    #[inline]
    pub(super) fn set(&mut self, local: Local, value: Value) {
        let slot = self.top().first_slot as usize + local.index();
        self.slots[slot] = value;
    }
}

impl Frame {
    pub fn site(&self) -> Site {
        Site { method: self.method, pc: self.pc }
    }
}

impl Site {
    pub fn span(self, program: &Program) -> Span {
        program[self.method].body[self.pc].span
    }

    pub fn statement_span(self, program: &Program) -> Span {
        program[self.method].body.statement_span(self.pc)
    }
}
