//! The stack: calls, returns and the initialisation of classes.

use smallvec::SmallVec;

use super::code::{Code, HEAD};
use super::fault::Fault;
use super::natives::{Native, NativeCall};
use super::state::{Caller, Initialisation, Link};
use super::{Creation, Frame, Location, Machine, Observer, Outcome, Reference, Site, State};
use crate::program::{Call, ClassId, Dispatch, LibraryEffect, Local, MethodId, Pc, Program, Value};

/// Past either limit, a call throws `StackOverflowError`.
pub(super) const MOST_FRAMES: usize = 50_000;
const MOST_SLOTS: usize = 32 << 20;

pub(super) type Values = SmallVec<[Value; 8]>;

impl<O: Observer> Machine<O> {
    pub(super) fn call(&mut self, code: &Code, call: &Call) -> Result<(), Fault> {
        let inputs: Values = call.arguments.iter().map(|&argument| self.state.get(argument)).collect();
        let method = self.select(code, call, &inputs)?;
        match &code.routines[method] {
            routine if routine.has_code => self.enter(code, method, &inputs, self.link(code, call.target)),
            routine => {
                let missing =
                    || format!("`{}` is in no class that the program contains", code.program.method_name(method));
                let native = routine.native.ok_or_else(|| Fault::End(Outcome::Opaque(missing())))?;
                self.call_native(code, native, method, &inputs, call.target)?;
                self.go_to(code, self.state.top().pc.next());
                Ok(())
            }
        }
    }

    /// How a frame that the top frame's instruction pushes will return.
    pub(super) fn link(&self, code: &Code, target: Option<Local>) -> Link {
        let Site { method, pc } = self.state.top().site();
        Link {
            resume: code.landing(code.address(Site { method, pc: pc.next() })),
            target: target.unwrap_or_default(),
            caller: if code.routines[method].is_user { Caller::User } else { Caller::Library },
        }
    }

    pub(super) fn enter(&mut self, code: &Code, method: MethodId, inputs: &[Value], link: Link) -> Result<(), Fault> {
        let base = self.make_room(code, method)?;
        let slots = &mut self.state.slots[base..];
        code.routines[method].set_up(slots);
        slots[..inputs.len()].copy_from_slice(inputs);
        self.state.push_frame(method, base, link);
        self.observer.entered(&self.state, &mut self.alarms);
        self.go_to(code, Pc::ENTRY);
        Ok(())
    }

    /// Gives the first slot of the frame to come.
    pub(super) fn make_room(&mut self, code: &Code, method: MethodId) -> Result<usize, Fault> {
        let state = &mut self.state;
        let base = state.frames.last().map_or(0, |top| (top.first_slot + code.routines[top.method].size) as usize);
        let end = base + HEAD + code.routines[method].tail.len();
        if state.frames.len() >= MOST_FRAMES || end > MOST_SLOTS {
            return Err(Fault::bare("StackOverflowError"));
        }
        if end > state.slots.len() {
            state.slots.resize(end, Value::NULL);
        }
        if state.serial == u32::MAX {
            state.renumber_frames();
        }
        Ok(base)
    }

    pub(super) fn leave(&mut self, code: &Code, result: Option<Local>) -> Result<(), Fault> {
        if self.state.frames.len() == 1 {
            return Err(Fault::End(Outcome::Finished));
        }
        let (link, value) = (self.state.top().link, result.map(|result| self.state.get(result)));
        self.pop_frame();
        value.into_iter().for_each(|value| self.state.set(link.target, value));
        self.state.top_mut().pc = code.ops[link.resume as usize].pc;
        Ok(())
    }

    pub(super) fn pop_frame(&mut self) {
        self.observer.leaving(&self.state, &mut self.alarms);
        self.state.frames.pop();
    }

    pub(super) fn needs_initialising(&self, class: ClassId) -> bool {
        self.state.initialisation[class] != Initialisation::Begun && self.state.program[class].initialiser.is_some()
    }

    pub(super) fn initialise(&mut self, code: &Code, class: ClassId, link: Link) -> Result<(), Fault> {
        let Some(initialiser) = code.program[class].initialiser else { return Ok(()) };
        if self.state.initialisation[class] == Initialisation::Failed {
            let name = &code.program[class].binary_name;
            return Err(Fault::raise("NoClassDefFoundError", format!("Could not initialize class {name}")));
        }
        self.enter(code, initialiser, &[], link)?;
        self.state.initialisation[class] = Initialisation::Begun;
        Ok(())
    }

    /// The method that a call runs.
    fn select(&self, code: &Code, call: &Call, inputs: &[Value]) -> Result<MethodId, Fault> {
        let program = &*code.program;
        let Some(&receiver) = call.arguments.first().filter(|_| call.dispatch != Dispatch::Static) else {
            return Ok(call.method);
        };
        let receiver = self.state.non_null(receiver, || format!("invoke \"{}\"", header(program, call.method)))?;
        let may_be_replaced = call.dispatch == Dispatch::Virtual && !program[call.method].overriders.is_empty();
        let Some(class) = may_be_replaced.then(|| self.state.class_of(receiver)).flatten() else {
            return Ok(call.method);
        };
        let method = program.dispatch(class, call.method);
        if code.routines[method].is_bridged && method != call.method {
            let parameters =
                program[method].parameters().map(|local| (inputs[local.index()], &program[method].body[local].java));
            parameters
                .filter(|(_, java)| java.is_reference())
                .try_for_each(|(value, java)| self.state.check_cast(value, java))?;
        }
        Ok(method)
    }

    fn call_native(
        &mut self,
        code: &Code,
        native: Native,
        method: MethodId,
        inputs: &[Value],
        target: Option<Local>,
    ) -> Result<(), Fault> {
        let (method, newest) = (&code.program[method], self.state.heap.last_number);
        let result = native(&mut NativeCall { state: &mut self.state, output: &mut self.output, method, inputs });
        if let (Ok(value), Some(target)) = (&result, target) {
            self.state.set(target, *value);
            // The only numbered object that a native method makes is its result.
            if let Some(object) = Reference::of(*value).filter(|_| self.state.heap.last_number != newest) {
                self.observer.created(&self.state, object, Creation::Library, &mut self.alarms);
            }
        }
        let is_user = code.routines[self.state.top().method].is_user;
        if let Some(receiver) = inputs.first().and_then(|&receiver| Reference::of(receiver)) {
            self.note_text(receiver);
            self.report_effect(method.library_effect, receiver, is_user, result.is_ok());
        }
        result.map(drop)
    }

    /// A string builder's one field holds its length.
    fn report_effect(&mut self, effect: LibraryEffect, receiver: Reference, is_reported: bool, has_completed: bool) {
        let location = Location::within(receiver, 0);
        let length = || Value(self.state.heap.text(receiver).map_or(0, |text| text.len() as u64));
        match effect {
            LibraryEffect::WritesReceiver if !is_reported => self.state.heap.set(location, length()),
            LibraryEffect::WritesReceiver if has_completed => self.report_write(location, length()),
            LibraryEffect::WritesReceiver | LibraryEffect::ReadsReceiver if is_reported => self.report_read(location),
            _ => {}
        }
    }
}

impl State {
    #[inline(always)]
    pub(super) fn push_frame(&mut self, method: MethodId, first_slot: usize, link: Link) {
        self.serial += 1;
        self.frames.push(Frame {
            method,
            pc: Pc::ENTRY,
            began: self.step,
            last_older_object: self.heap.last_number,
            serial: self.serial,
            first_slot: first_slot as u32,
            link,
        });
    }

    /// When serial numbers run out, gives each frame its depth instead, and each stamp the one that means the same.
    pub(super) fn renumber_frames(&mut self) {
        let depth = |stamp: u32| self.frames.partition_point(|frame| frame.serial <= stamp) as u32;
        for cell in self.heap.cells.iter_mut().chain(&mut self.heap.statics) {
            (cell.read, cell.written) = (depth(cell.read), depth(cell.written));
        }
        (1..).zip(&mut self.frames).for_each(|(depth, frame)| frame.serial = depth);
        self.serial = self.frames.len() as u32;
    }
}

/// `Pile.put(Parcel, int)`.
fn header(program: &Program, method: MethodId) -> String {
    let declared = &program[method];
    let parameters: Vec<_> = declared.parameters().map(|local| program.erasure(&declared.body[local].java)).collect();
    format!("{}({})", program.method_name(method), program.type_names(parameters.iter()))
}
