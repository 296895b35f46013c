//! The monitors of `regions.effect` and `regions.unshared`, as one.

mod effects;
mod holdings;
#[cfg(test)]
pub mod oracle;
mod scope;
mod trees;
mod views;

pub use effects::{Effects, Tables};

use crate::discipline::aliasing::monitor::Watcher;
use crate::discipline::{Binding, ClauseView, Coverage, EdgeKind, Monitor, ObjectView};
use crate::machine::{Alarms, Creation, Location, Observer, Reference, State, clone_by_fields};
use crate::program::{Pc, Value};

pub struct Both {
    pub effects: Effects,
    /// `None` if the program declares no unshared field, so that `regions.unshared` says nothing.
    pub unshared: Option<Watcher>,
}

clone_by_fields!(Both { effects, unshared });

/// Uniqueness alone needs no news of reads and assignments.
impl Observer for Both {
    fn created(&mut self, state: &State, object: Reference, creation: Creation, alarms: &mut Alarms) {
        self.effects.created(state, object, creation, alarms);
        self.unshared.iter_mut().for_each(|unshared| unshared.created(state, object, creation, alarms));
    }

    fn read(&mut self, state: &State, location: Location, alarms: &mut Alarms) {
        self.effects.read(state, location, alarms);
    }

    fn written(&mut self, state: &State, location: Location, old: Value, alarms: &mut Alarms) {
        self.effects.written(state, location, old, alarms);
        self.unshared.iter_mut().for_each(|unshared| unshared.written(state, location, old, alarms));
    }

    fn entered(&mut self, state: &State, alarms: &mut Alarms) {
        self.effects.entered(state, alarms);
        self.unshared.iter_mut().for_each(|unshared| unshared.entered(state, alarms));
    }

    fn leaving(&mut self, state: &State, alarms: &mut Alarms) {
        self.effects.leaving(state, alarms);
        self.unshared.iter_mut().for_each(|unshared| unshared.leaving(state, alarms));
    }

    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        self.effects.retains(holder, keep);
        self.unshared.iter().for_each(|unshared| unshared.retains(holder, keep));
    }

    fn reclaiming(&mut self, state: &State, garbage: &[Reference]) {
        self.effects.reclaiming(state, garbage);
        self.unshared.iter_mut().for_each(|unshared| unshared.reclaiming(state, garbage));
    }
}

impl Monitor for Both {
    fn object(&self, state: &State, object: Reference) -> ObjectView {
        self.unshared.as_ref().map(|unshared| unshared.object(state, object)).unwrap_or_default()
    }

    fn edge(&self, state: &State, location: Location) -> EdgeKind {
        self.unshared.as_ref().map(|unshared| unshared.edge(state, location)).unwrap_or_default()
    }

    fn field_label(&self, state: &State, location: Location) -> Option<String> {
        self.effects.field_label(state, location)
    }

    fn delta(&self, state: &State, frame: usize, pc: Pc) -> Option<Vec<Binding>> {
        self.unshared.as_ref()?.delta(state, frame, pc)
    }

    fn clause(&self, state: &State, frame: usize) -> Option<ClauseView> {
        self.effects.clause(state, frame)
    }

    fn coverage(&self, state: &State, frame: usize, location: Location) -> Option<Coverage> {
        Some(self.effects.coverage(state, frame, location))
    }

    fn route(&self, state: &State, frame: usize, location: Location) -> Vec<String> {
        self.effects.route(state, frame, location)
    }

    fn bytes(&self) -> usize {
        self.effects.holdings.bytes() + self.unshared.as_ref().map_or(0, Monitor::bytes)
    }
}
