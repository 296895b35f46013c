//! The invariants as they are stated, over the whole heap and every frame, for tests to compare the monitor with.

use std::collections::HashMap;
use std::sync::Arc;

use super::monitor::{Watcher, is_filling_copy};
use super::scheme::{Modifier, Scheme};
use super::{Checked, FUNCTIONAL, MODIFIER, REFERENCE, Schemes};
use crate::discipline::Monitor;
use crate::discipline::owners::Context;
use crate::machine::{Alarms, Creation, Frame, Location, Observer, Reference, State, Violation};
use crate::program::{Assigned, Local, MethodKind, Operation, Program, Value};

pub fn monitor(program: &Arc<Program>) -> Box<dyn Monitor> {
    let schemes = Checked::new(program).schemes;
    Box::new(Oracle { casts: Watcher::new(Arc::clone(&schemes)), schemes, objects: HashMap::new() })
}

#[derive(Clone)]
struct Oracle {
    schemes: Arc<Schemes>,
    /// Each object's owner and read-only rank.
    objects: HashMap<Reference, (Context, u8)>,
    /// Casts are no invariant, and both runs must take the same course.
    casts: Watcher,
}

impl Oracle {
    fn owner(&self, object: Reference) -> Context {
        self.objects[&object].0
    }

    /// The universe and the receiver of the last user frame of these.
    fn viewpoint(&self, state: &State, frames: &[Frame]) -> (Context, Option<Reference>) {
        let mut users = in_force(state, frames).filter(|frame| state.program().is_user(frame.method)).peekable();
        let receiver = users.peek().and_then(|frame| state.receiver(frame));
        (users.find_map(|frame| state.receiver(frame)).and_then(|object| self.owner(object)), receiver)
    }

    fn fits(
        &self,
        value: Option<Reference>,
        modifier: Modifier,
        (universe, receiver): (Context, Option<Reference>),
    ) -> bool {
        value.is_none_or(|value| match modifier {
            Modifier::Peer => self.owner(value) == universe,
            Modifier::Rep => receiver.is_some_and(|receiver| self.owner(value) == Some(receiver)),
            Modifier::Readonly => true,
        })
    }

    fn may_modify(&self, state: &State, frames: &[Frame], object: Option<Reference>) -> bool {
        [Modifier::Peer, Modifier::Rep]
            .iter()
            .any(|&modifier| self.fits(object, modifier, self.viewpoint(state, frames)))
    }

    fn heap_is_well_typed(&self, state: &State) -> bool {
        state.heap().objects().all(|(holder, _)| {
            state.locations(Some(holder)).all(|location| {
                let array = Scheme { readonly_rank: self.objects[&holder].1, ..Scheme::PEER };
                let scheme = state
                    .field_at(location)
                    .map_or(Some(array.element()), |field| self.schemes.declarations.fields[field]);
                let viewpoint = (self.owner(holder), Some(holder));
                scheme.is_none_or(|scheme| self.fits(state.object_at(location), scheme.modifier, viewpoint))
            })
        })
    }

    fn stack_is_well_typed(&self, state: &State) -> bool {
        let frames = state.frames();
        frames.iter().enumerate().filter(|(_, frame)| state.program().is_user(frame.method)).all(|(index, frame)| {
            let body = &state.program()[frame.method].body;
            let (assigned, viewpoint) = (Assigned::new(body), self.viewpoint(state, &frames[..=index]));
            assigned.variables_at(frame.pc).all(|variable| {
                let scheme = self.schemes.bodies[frame.method].locals[variable];
                scheme.is_none_or(|scheme| self.fits(state.object_in(frame, variable), scheme.modifier, viewpoint))
            })
        })
    }
}

impl Observer for Oracle {
    fn created(&mut self, state: &State, object: Reference, creation: Creation, alarms: &mut Alarms) {
        self.casts.created(state, object, creation, alarms);
        let (universe, receiver) = self.viewpoint(state, state.frames());
        let entry = match (creation, state.frames().last()) {
            (Creation::InnerRank { outer }, _) => (self.owner(outer), self.objects[&outer].1.saturating_sub(1)),
            (Creation::Instruction, Some(frame)) => match &state.instruction(frame).operation {
                Operation::NewArrayLike { model, .. } => self.objects[&state.object_in(frame, *model).unwrap()],
                operation => match self.schemes.bodies[frame.method].locals[operation.target().unwrap()] {
                    Some(scheme) => (if scheme.is_rep() { receiver } else { universe }, scheme.readonly_rank),
                    None => (universe, 0),
                },
            },
            _ => (universe, 0),
        };
        self.objects.insert(object, entry);
    }

    fn written(&mut self, state: &State, location: Location, _: Value, alarms: &mut Alarms) {
        let forbids = |frame: &Frame| {
            let signature = &self.schemes.declarations.methods[frame.method];
            let is_older = location.object.is_none_or(|object| state.heap()[object].number <= frame.last_older_object);
            signature.is_user && signature.is_functional && is_older
        };
        require(!in_force(state, state.frames()).any(forbids), FUNCTIONAL, alarms);
        require(self.may_modify(state, state.frames(), location.object) || is_filling_copy(state), MODIFIER, alarms);
    }

    fn entered(&mut self, state: &State, alarms: &mut Alarms) {
        self.casts.entered(state, &mut Alarms::default());
        let (frame, callers) = state.frames().split_last().unwrap();
        let signature = &self.schemes.declarations.methods[frame.method];
        let modifies = signature.is_user && !signature.is_functional;
        require(!modifies || self.may_modify(state, callers, state.receiver(frame)), MODIFIER, alarms);
    }

    fn leaving(&mut self, state: &State, alarms: &mut Alarms) {
        self.casts.leaving(state, alarms);
    }

    fn assigned(&mut self, state: &State, variable: Local, alarms: &mut Alarms) {
        // A variable may leave its scope with the very step that assigns it.
        let frame = state.frames().last().unwrap();
        let is_variable = state.program()[frame.method].body.name(variable).is_some();
        let scheme = self.casts.scheme_of(frame, variable).filter(|_| is_variable);
        let viewpoint = self.viewpoint(state, state.frames());
        require(
            scheme.is_none_or(|scheme| self.fits(state.object_in(frame, variable), scheme.modifier, viewpoint)),
            REFERENCE,
            alarms,
        );
    }

    fn stepped(&mut self, state: &State, alarms: &mut Alarms) {
        require(self.heap_is_well_typed(state) && self.stack_is_well_typed(state), REFERENCE, alarms);
    }

    fn wants_every_step(&self) -> bool {
        true
    }

    fn admits(&self, state: &State, object: Reference) -> bool {
        self.casts.admits(state, object)
    }

    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        self.casts.retains(holder, keep);
    }
}

impl Monitor for Oracle {}

/// Innermost first, down to the nearest class initialiser.
fn in_force<'a>(state: &'a State, frames: &'a [Frame]) -> impl Iterator<Item = &'a Frame> {
    frames.iter().rev().take_while(|frame| state.program()[frame.method].kind != MethodKind::ClassInitialiser)
}

fn require(holds: bool, invariant: &'static str, alarms: &mut Alarms) {
    if !holds {
        alarms.report(Violation::new(invariant, String::new()));
    }
}
