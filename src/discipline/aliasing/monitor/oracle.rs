//! The invariants as they are stated: after every step, over the whole reachable heap and every frame.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::census::reachable;
use super::plan::{Claim, Moment, Plans};
use crate::discipline::Monitor;
use crate::machine::{Alarms, Frame, Location, Observer, Reference, State, Violation};
use crate::program::Value;

#[derive(Clone)]
pub struct Oracle {
    plans: Arc<Plans>,
    /// For each frame: whether its receiver is shared, and what it was lent.
    frames: Vec<(bool, Vec<Reference>)>,
}

impl Oracle {
    pub fn new(plans: Arc<Plans>) -> Self {
        Self { plans, frames: Vec::new() }
    }

    fn moments<'a>(&'a self, state: &'a State) -> impl Iterator<Item = (&'a Frame, &'a Moment)> {
        state.frames().iter().zip(&self.frames).enumerate().map(|(depth, (frame, &(is_shared, _)))| {
            let point = &self.plans.of(frame.method, is_shared).points[frame.pc];
            (frame, if depth + 1 == state.frames().len() { &*point.before } else { &*point.waiting })
        })
    }
}

impl Observer for Oracle {
    fn written(&mut self, state: &State, location: Location, _: Value, alarms: &mut Alarms) {
        let is_lent = |object| self.frames.iter().any(|(_, lent)| lent.contains(&object));
        if let Some(invariant) = self.plans.invariants.borrow.filter(|_| state.object_at(location).is_some_and(is_lent))
        {
            alarms.report(Violation::new(invariant, String::new()));
        }
    }

    fn entered(&mut self, state: &State, _: &mut Alarms) {
        let (frame, callers) = state.frames().split_last().unwrap();
        let caller = callers.iter().zip(&self.frames).rfind(|(caller, _)| state.program().is_user(caller.method));
        let is_shared = caller.is_some_and(|(caller, &(is_shared, _))| {
            self.plans.of(caller.method, is_shared).points[caller.pc].is_receiver_shared
        });
        let lent =
            self.plans.of(frame.method, is_shared).lent.iter().filter_map(|&input| state.object_in(frame, input));
        self.frames.push((is_shared, lent.collect()));
    }

    fn leaving(&mut self, _: &State, _: &mut Alarms) {
        self.frames.pop();
    }

    fn stepped(&mut self, state: &State, alarms: &mut Alarms) {
        let roots = self
            .moments(state)
            .flat_map(|(frame, moment)| moment.roots.iter().filter_map(|&root| state.object_in(frame, root)));
        let is_reached = reachable(state, roots.collect());
        let objects = state.heap().objects().map(|(object, _)| object).filter(|&object| is_reached.get(object));
        let mut references = FxHashMap::<Reference, Vec<bool>>::default();
        for location in objects.map(Some).chain([None]).flat_map(|holder| state.locations(holder)) {
            let is_unique = state.field_at(location).is_some_and(|field| self.plans.is_unique[field]);
            state
                .object_at(location)
                .into_iter()
                .for_each(|object| references.entry(object).or_default().push(is_unique));
        }
        if references.values().any(|kinds| kinds.len() > 1 && kinds.contains(&true)) {
            alarms.report(Violation::new(self.plans.invariants.unique, String::new()));
        }
        let is_false = |frame, claim: &Claim| match claim {
            Claim::Unique(local) => {
                state.object_in(frame, *local).is_some_and(|object| references.contains_key(&object))
            }
            Claim::Alias { variable, root, fields } => {
                let found = fields.iter().try_fold(state.local(frame, *root), |holder, hop| {
                    let object = Some(Reference::of(holder)?);
                    Some(state.heap().value(Location { object, slot: state.program()[hop.field].slot }))
                });
                found != Some(state.local(frame, *variable))
            }
        };
        if self.moments(state).any(|(frame, moment)| moment.claims.iter().any(|claim| is_false(frame, claim))) {
            alarms.report(Violation::new(self.plans.invariants.delta.unwrap(), String::new()));
        }
    }

    fn wants_every_step(&self) -> bool {
        true
    }
}

impl Monitor for Oracle {}
