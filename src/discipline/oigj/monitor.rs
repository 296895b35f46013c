//! The four invariants, judged at each write and call. An object's type never changes, so a reference that was right
//! when it was stored stays right.

use std::num::NonZeroU64;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Types;
use super::actual::{ActualTypes, Environment, context_of, named_in};
use super::bodies::Site;
use super::term::Term;
use crate::discipline::owners::PerObject;
use crate::machine::{Alarms, Creation, Frame, Location, Observer, Reference, State, clone_by_fields};
use crate::program::{MethodId, MethodKind, Operation, Pc, Table, Value};

pub(super) struct Watcher {
    pub actual: ActualTypes,
    methods: Arc<Table<MethodId, Duties>>,
    pub construction: PerObject<Construction>,
    /// The arguments of every frame of a generic method, outermost first.
    arguments: Vec<Term>,
}

clone_by_fields!(Watcher { actual, methods, construction, arguments });

/// What there is to do when a method is entered or left.
#[derive(Clone, Copy)]
struct Duties {
    argument_count: usize,
    is_guarded_mutable: bool,
    is_constructor: bool,
    is_generated_clone: bool,
}

/// A part that is created while its owner is raw is built inside that owner's construction, and so ends before it.
/// It is enough, then, for each object to know the outermost object that it is built with.
#[derive(Clone, Copy, Default)]
pub(super) struct Construction {
    builder: Option<Reference>,
    /// The step that ended its own outermost constructor.
    finished: Option<NonZeroU64>,
}

impl Watcher {
    pub fn new(types: Arc<Types>) -> Self {
        let declarations = &types.declarations;
        let methods = declarations.program().methods.map(|method, declared| {
            let immutability = declarations.parameters.own_type(declared.class).immutability;
            let is_constructor = declared.kind == MethodKind::Constructor;
            let is_guarded_mutable =
                !is_constructor && declarations.signatures[method].requires(&immutability, &Term::Mutable);
            Duties {
                argument_count: declared.type_parameters.len(),
                is_guarded_mutable,
                is_constructor,
                is_generated_clone: declared.is_generated_clone(),
            }
        });
        let (construction, arguments) = Default::default();
        Self { methods: Arc::new(methods), actual: ActualTypes::new(types), construction, arguments }
    }

    #[inline]
    pub fn is_raw(&self, object: Reference) -> bool {
        self.construction.get(object).builder.is_some_and(|builder| self.construction.get(builder).finished.is_none())
    }

    /// The object whose construction kept this one raw, and the step at which that ended.
    pub fn finished_with(&self, object: Reference) -> Option<(Reference, u64)> {
        let builder = self.construction.get(object).builder?;
        Some((builder, self.construction.get(builder).finished?.get()))
    }

    /// Of the frame whose arguments are the last that were pushed.
    #[inline]
    pub fn environment<'a>(&'a self, state: &'a State, frame: &Frame) -> Environment<'a> {
        let first = self.arguments.len().saturating_sub(self.methods[frame.method].argument_count);
        Environment { state, receiver: state.receiver(frame), arguments: &self.arguments[first..] }
    }

    /// Of any frame, at a cost that grows with the stack.
    pub fn environment_at<'a>(&'a self, state: &'a State, frame: usize) -> Option<Environment<'a>> {
        let count = |frame: &Frame| self.methods[frame.method].argument_count;
        let (own, first) = (state.frames().get(frame)?, state.frames()[..frame].iter().map(count).sum::<usize>());
        Some(Environment {
            state,
            receiver: state.receiver(own),
            arguments: self.arguments.get(first..first + count(own))?,
        })
    }

    /// The dominator property of Theorem 3. With no holder, the reference is in a static field.
    #[inline]
    pub fn may_refer(&self, holder: Option<Reference>, object: Reference) -> bool {
        let dominator = self.actual.dominator(object);
        dominator.is_none()
            || holder.is_some_and(|holder| self.actual.owners.owner(holder) == dominator)
            || self.actual.owners.is_inside(holder, dominator)
    }

    /// The modifier property of Theorem 3, for the frame that `environment` takes.
    #[inline]
    fn may_modify(&self, state: &State, frame: &Frame, object: Reference) -> bool {
        let owners = &self.actual.owners;
        let Some(owner) = owners.owner(object) else { return true };
        let Environment { receiver, arguments, .. } = self.environment(state, frame);
        receiver == Some(object)
            || owners.is_inside(receiver, Some(owner))
            || arguments.iter().any(|argument| owners.is_inside(context_of(argument), Some(owner)))
    }

    /// Figure 2.18. An element has no declared type.
    #[inline]
    pub fn is_well_typed(&self, state: &State, location: Location, value: Reference) -> bool {
        state.field_at(location).is_none_or(|field| {
            let declared = &self.actual.types.declarations.fields[field].declared;
            self.actual.fits(value, declared, Environment::of_fields(state, location.object))
        })
    }

    pub fn is_assignable(&self, state: &State, location: Location) -> bool {
        state.field_at(location).is_some_and(|field| self.actual.types.declarations.fields[field].is_assignable)
    }

    #[inline]
    pub fn site(&self, frame: &Frame) -> Option<&Site> {
        self.actual.types.bodies[frame.method].site(frame.pc)
    }

    /// The arguments that a call site has for a generic method's parameters.
    fn push_arguments(&mut self, state: &State, caller: Option<&Frame>, count: usize) {
        let actual = |caller: &Frame| {
            let environment = self.environment(state, caller);
            Some(
                self.site(caller)?.arguments.iter().map(|argument| self.actual.actual(argument, environment)).collect(),
            )
        };
        let arguments: SmallVec<[Term; 4]> = caller.and_then(actual).unwrap_or_default();
        self.arguments.extend(arguments.into_iter().chain(std::iter::repeat(Term::Unknown)).take(count));
    }

    /// The type of a new object that no `new` names: an inner rank, or a copy.
    fn derived_type(&self, state: &State, creation: Creation) -> Option<Term> {
        match creation {
            Creation::InnerRank { outer } => match self.actual.type_of(state, outer) {
                Term::Array(element) => Some(Term::clone(&element)),
                _ => None,
            },
            Creation::Instruction => {
                let frame = state.frames().last()?;
                let Operation::NewArrayLike { model, .. } = state.instruction(frame).operation else { return None };
                Some(self.actual.type_of(state, state.object_in(frame, model)?))
            }
            Creation::Library => None,
        }
    }
}

impl Observer for Watcher {
    fn created(&mut self, state: &State, object: Reference, creation: Creation, _: &mut Alarms) {
        let frame = state.frames().last().filter(|_| creation == Creation::Instruction);
        let resolved = match frame.and_then(|frame| Some((frame, self.site(frame)?))) {
            Some((frame, site)) => self.actual.resolve(&site.named, self.environment(state, frame)),
            None => {
                let derived = self.derived_type(state, creation).unwrap_or(Term::Unknown);
                self.actual.resolve(&derived, Environment::of_fields(state, None))
            }
        };
        self.actual.insert(object, resolved);
        let raw_owner = self.actual.owners.owner(object).filter(|&owner| self.is_raw(owner));
        let is_constructed = frame.is_some_and(|frame| {
            matches!(state.instruction(frame).operation, Operation::New { .. })
                || self.methods[frame.method].is_generated_clone
        });
        let builder = raw_owner.map_or(is_constructed.then_some(object), |owner| self.construction.get(owner).builder);
        *self.construction.entry(object) = Construction { builder, finished: None };
    }

    fn written(&mut self, state: &State, location: Location, _: Value, alarms: &mut Alarms) {
        if let Some((object, frame)) = location.object.zip(state.frames().last()) {
            if !self.may_modify(state, frame, object) {
                alarms.report(self.foreign_write(state, frame, location, object));
            }
            if self.actual.is_immutable(object) && !self.is_raw(object) && !self.is_assignable(state, location) {
                alarms.report(self.late_write(state, location, object));
            }
        }
        if let Some(value) = state.object_at(location) {
            if !self.may_refer(location.object, value) {
                alarms.report(self.exposure(state, location, value));
            }
            if !self.is_well_typed(state, location, value) {
                alarms.report(self.ill_typed(state, location, value));
            }
        }
    }

    fn entered(&mut self, state: &State, alarms: &mut Alarms) {
        let Some((frame, callers)) = state.frames().split_last() else { return };
        let duties = self.methods[frame.method];
        if duties.is_guarded_mutable
            && let Some((caller, receiver)) = callers.last().zip(state.receiver(frame))
            && !self.may_modify(state, caller, receiver)
        {
            alarms.report(self.foreign_call(state, caller, frame.method, receiver));
        }
        if duties.argument_count > 0 {
            self.push_arguments(state, callers.last(), duties.argument_count);
        }
    }

    fn leaving(&mut self, state: &State, _: &mut Alarms) {
        let Some((frame, callers)) = state.frames().split_last() else { return };
        let duties = self.methods[frame.method];
        if duties.argument_count > 0 {
            self.arguments.truncate(self.arguments.len().saturating_sub(duties.argument_count));
        }
        let is_outermost = || {
            callers.last().is_some_and(|caller| matches!(state.instruction(caller).operation, Operation::New { .. }))
        };
        let finished = match duties {
            Duties { is_constructor: true, .. } if is_outermost() => state.receiver(frame),
            Duties { is_generated_clone: true, .. } => copy_made_by(state, frame),
            _ => None,
        };
        if let Some(object) = finished {
            self.construction.entry(object).finished = NonZeroU64::new(state.step().max(1));
        }
    }

    /// R-Cast and R-Bad-Cast.
    fn admits(&self, state: &State, object: Reference) -> bool {
        let tested = state.frames().last().and_then(|frame| Some((frame, self.site(frame)?)));
        tested.is_none_or(|(frame, site)| self.actual.fits(object, &site.named, self.environment(state, frame)))
    }

    /// An object's builder is one of its owners.
    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        match holder {
            Some(holder) => self.actual.named_by(holder, keep),
            None => self.arguments.iter().for_each(|argument| named_in(argument, keep)),
        }
    }

    fn reclaiming(&mut self, _: &State, garbage: &[Reference]) {
        garbage.iter().for_each(|&object| self.actual.forget(object));
    }
}

/// The object that a frame of a generated `clone()` is building, once it exists.
pub fn copy_made_by(state: &State, frame: &Frame) -> Option<Reference> {
    let method = &state.program()[frame.method];
    let copy =
        method.body[Pc::ENTRY].operation.target().filter(|_| method.is_generated_clone() && frame.pc != Pc::ENTRY);
    state.object_in(frame, copy?)
}
