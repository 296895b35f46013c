//! The invariants as they are stated, over the whole heap and every frame, for tests to compare the monitor with.

use std::collections::HashSet;
use std::sync::Arc;

use super::actual::{Environment, context_of};
use super::monitor::{Watcher, copy_made_by};
use super::term::Term;
use super::{Checked, DOMINATOR, IMMUTABLE, MODIFIER, TYPE};
use crate::discipline::Monitor;
use crate::discipline::owners::Context;
use crate::machine::{Alarms, Creation, Location, Observer, Reference, State, Violation};
use crate::program::{MethodKind, Program, Value};

pub fn monitor(program: &Arc<Program>) -> Box<dyn Monitor> {
    Box::new(Oracle { typed: Watcher::new(Checked::new(program).types), born_in_raw_owner: HashSet::new() })
}

#[derive(Clone)]
struct Oracle {
    /// Asked only what type each object was created with, and what arguments each frame was given.
    typed: Watcher,
    born_in_raw_owner: HashSet<Reference>,
}

impl Oracle {
    fn owner(&self, object: Reference) -> Context {
        context_of(&self.typed.actual.owner(object))
    }

    fn is_inside(&self, inner: Context, outer: Context) -> bool {
        outer.is_none()
            || std::iter::successors(inner, |&object| self.owner(object)).any(|object| Some(object) == outer)
    }

    fn is_raw(&self, state: &State, object: Reference) -> bool {
        let mut constructors =
            state.frames().iter().filter(|frame| state.program()[frame.method].kind == MethodKind::Constructor);
        constructors.any(|frame| state.receiver(frame) == Some(object))
            || state.frames().iter().any(|frame| copy_made_by(state, frame) == Some(object))
            || (self.born_in_raw_owner.contains(&object) && self.is_raw(state, self.owner(object).unwrap()))
    }

    fn may_modify(&self, state: &State, frame: usize, object: Reference) -> bool {
        let Environment { receiver, arguments, .. } = self.typed.environment_at(state, frame).unwrap();
        arguments.iter().map(context_of).chain([receiver]).any(|context| self.is_inside(context, self.owner(object)))
    }
}

impl Observer for Oracle {
    fn created(&mut self, state: &State, object: Reference, creation: Creation, alarms: &mut Alarms) {
        self.typed.created(state, object, creation, alarms);
        if self.owner(object).is_some_and(|owner| self.is_raw(state, owner)) {
            self.born_in_raw_owner.insert(object);
        }
    }

    fn written(&mut self, state: &State, location: Location, _: Value, alarms: &mut Alarms) {
        let Some(object) = location.object else { return };
        require(self.may_modify(state, state.frames().len() - 1, object), MODIFIER, alarms);
        let is_set = self.typed.actual.is_immutable(object) && !self.is_raw(state, object);
        require(!is_set || self.typed.is_assignable(state, location), IMMUTABLE, alarms);
    }

    fn entered(&mut self, state: &State, alarms: &mut Alarms) {
        self.typed.entered(state, &mut Alarms::default());
        let (frame, callers) = state.frames().split_last().unwrap();
        let (declarations, method) = (&self.typed.actual.types.declarations, &state.program()[frame.method]);
        let immutability = declarations.parameters.own_type(method.class).immutability;
        if method.kind == MethodKind::Instance
            && declarations.signatures[frame.method].requires(&immutability, &Term::Mutable)
        {
            require(self.may_modify(state, callers.len() - 1, state.receiver(frame).unwrap()), MODIFIER, alarms);
        }
    }

    fn leaving(&mut self, state: &State, alarms: &mut Alarms) {
        self.typed.leaving(state, alarms);
    }

    fn stepped(&mut self, state: &State, alarms: &mut Alarms) {
        let (actual, holders) = (&self.typed.actual, state.heap().objects().map(|(object, _)| Some(object)));
        for location in holders.chain([None]).flat_map(|holder| state.locations(holder)) {
            let Some(value) = state.object_at(location) else { continue };
            if let Term::DominatorOf(owner) = actual.owner(value) {
                require(self.is_inside(location.object, Some(owner)), DOMINATOR, alarms);
            }
            if let Some(field) = state.field_at(location) {
                let declared = &actual.types.declarations.fields[field].declared;
                require(
                    actual.is_subtype(value, declared, Environment::of_fields(state, location.object)),
                    TYPE,
                    alarms,
                );
            }
        }
    }

    fn wants_every_step(&self) -> bool {
        true
    }

    fn admits(&self, state: &State, object: Reference) -> bool {
        let environment = self.typed.environment_at(state, state.frames().len() - 1).unwrap();
        let site = self.typed.site(state.frames().last().unwrap());
        site.is_none_or(|site| self.typed.actual.is_subtype(object, &site.named, environment))
    }

    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        self.typed.retains(holder, keep);
    }
}

impl Monitor for Oracle {}

fn require(holds: bool, invariant: &'static str, alarms: &mut Alarms) {
    if !holds {
        alarms.report(Violation::new(invariant, String::new()));
    }
}
