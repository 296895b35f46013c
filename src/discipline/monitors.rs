//! The monitors of a run, as one: each hook goes to all of them, and their views are merged.

use super::{Binding, ClauseView, Coverage, EdgeKind, Monitor, ObjectView, OwnerKind};
use crate::machine::{Alarms, Creation, Location, Observer, Reference, State};
use crate::program::{Local, Pc, Value};

/// At most two disciplines judge a program. Two fields cost a hook less than a list would.
#[derive(Default)]
pub struct Monitors {
    first: Option<Box<dyn Monitor>>,
    second: Option<Box<dyn Monitor>>,
}

impl Monitors {
    pub fn new(monitors: impl IntoIterator<Item = Box<dyn Monitor>>) -> Self {
        let mut monitors = monitors.into_iter().fuse();
        let both = Self { first: monitors.next(), second: monitors.next() };
        debug_assert!(monitors.next().is_none(), "no three disciplines combine");
        both
    }

    #[inline]
    fn all(&self) -> impl Iterator<Item = &dyn Monitor> {
        self.first.as_deref().into_iter().chain(self.second.as_deref())
    }

    #[inline(always)]
    fn tell(&mut self, mut hook: impl FnMut(&mut dyn Monitor)) {
        if let Some(first) = &mut self.first {
            hook(first.as_mut());
            if let Some(second) = &mut self.second {
                hook(second.as_mut());
            }
        }
    }
}

impl Observer for Monitors {
    #[inline]
    fn created(&mut self, state: &State, object: Reference, creation: Creation, alarms: &mut Alarms) {
        self.tell(|monitor| monitor.created(state, object, creation, alarms));
    }

    #[inline]
    fn read(&mut self, state: &State, location: Location, alarms: &mut Alarms) {
        self.tell(|monitor| monitor.read(state, location, alarms));
    }

    #[inline]
    fn written(&mut self, state: &State, location: Location, old: Value, alarms: &mut Alarms) {
        self.tell(|monitor| monitor.written(state, location, old, alarms));
    }

    #[inline]
    fn assigned(&mut self, state: &State, variable: Local, alarms: &mut Alarms) {
        self.tell(|monitor| monitor.assigned(state, variable, alarms));
    }

    #[inline]
    fn entered(&mut self, state: &State, alarms: &mut Alarms) {
        self.tell(|monitor| monitor.entered(state, alarms));
    }

    #[inline]
    fn leaving(&mut self, state: &State, alarms: &mut Alarms) {
        self.tell(|monitor| monitor.leaving(state, alarms));
    }

    #[inline]
    fn stepped(&mut self, state: &State, alarms: &mut Alarms) {
        self.tell(|monitor| monitor.stepped(state, alarms));
    }

    fn wants_every_step(&self) -> bool {
        self.all().any(|monitor| monitor.wants_every_step())
    }

    #[inline]
    fn admits(&self, state: &State, object: Reference) -> bool {
        self.all().all(|monitor| monitor.admits(state, object))
    }

    #[inline]
    fn refuses_creation(&self, state: &State) -> Option<String> {
        self.all().find_map(|monitor| monitor.refuses_creation(state))
    }

    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        self.all().for_each(|monitor| monitor.retains(holder, keep));
    }

    fn reclaiming(&mut self, state: &State, garbage: &[Reference]) {
        self.tell(|monitor| monitor.reclaiming(state, garbage));
    }
}

impl Monitor for Monitors {
    /// An owner in the tree wins over a holder, whose reference is drawn as an owner edge in any case.
    fn object(&self, state: &State, object: Reference) -> ObjectView {
        let merge = |first: ObjectView, second: ObjectView| ObjectView {
            type_name: first.type_name.or(second.type_name),
            owner: first.owner.into_iter().chain(second.owner).min_by_key(|owner| owner.kind == OwnerKind::Holder),
            badge: first.badge.or(second.badge),
        };
        self.all().map(|monitor| monitor.object(state, object)).reduce(merge).unwrap_or_default()
    }

    fn edge(&self, state: &State, location: Location) -> EdgeKind {
        self.all().map(|monitor| monitor.edge(state, location)).max().unwrap_or_default()
    }

    fn variable_edge(&self, state: &State, frame: usize, variable: Local) -> EdgeKind {
        self.all().map(|monitor| monitor.variable_edge(state, frame, variable)).max().unwrap_or_default()
    }

    fn field_label(&self, state: &State, location: Location) -> Option<String> {
        let labels = self.all().filter_map(|monitor| monitor.field_label(state, location));
        labels.reduce(|first, second| if first == second { first } else { format!("{first} {second}") })
    }

    fn delta(&self, state: &State, frame: usize, pc: Pc) -> Option<Vec<Binding>> {
        self.all().find_map(|monitor| monitor.delta(state, frame, pc))
    }

    fn clause(&self, state: &State, frame: usize) -> Option<ClauseView> {
        self.all().find_map(|monitor| monitor.clause(state, frame))
    }

    fn coverage(&self, state: &State, frame: usize, location: Location) -> Option<Coverage> {
        self.all().filter_map(|monitor| monitor.coverage(state, frame, location)).min()
    }

    fn route(&self, state: &State, frame: usize, location: Location) -> Vec<String> {
        let mut routes = self.all().map(|monitor| monitor.route(state, frame, location));
        routes.find(|route| !route.is_empty()).unwrap_or_default()
    }

    fn bytes(&self) -> usize {
        self.all().map(Monitor::bytes).sum()
    }
}

impl Clone for Monitors {
    fn clone(&self) -> Self {
        Self::new(self.all().map(|monitor| monitor.clone_monitor()))
    }

    /// `source` must be of the same run.
    fn clone_from(&mut self, source: &Self) {
        for (own, saved) in [(&mut self.first, &source.first), (&mut self.second, &source.second)] {
            match (own.as_deref_mut(), saved.as_deref()) {
                (Some(monitor), Some(saved)) => monitor.restore(saved),
                (_, saved) => *own = saved.map(|saved| saved.clone_monitor()),
            }
        }
    }
}
