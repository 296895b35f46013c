//! How the screen shows uniqueness: the holder of a unique field owns its value.

use super::violations::holders;
use super::watcher::Watcher;
use crate::discipline::{Binding, EdgeKind, Monitor, ObjectView, Owner, OwnerKind};
use crate::machine::{Location, Reference, State};
use crate::program::Pc;

impl Monitor for Watcher {
    fn object(&self, state: &State, object: Reference) -> ObjectView {
        let tally = self.books.census.tallies.get(object);
        let holder = match (tally.unique_references, tally.references) {
            (0, _) => None,
            (_, 1) => tally.sole_holder(),
            _ => {
                let places = holders(&self.books.census, &self.plans, state, object);
                places.into_iter().find(|&(_, is_unique)| is_unique).and_then(|(place, _)| place.object)
            }
        };
        let owner = holder.filter(|&holder| !self.is_plainly_garbage(state, holder));
        let owner = owner.map(|object| Owner { object, kind: OwnerKind::Holder });
        ObjectView { owner, badge: (tally.loans > 0).then_some("lent"), ..ObjectView::default() }
    }

    fn edge(&self, state: &State, location: Location) -> EdgeKind {
        let tallies = &self.books.census.tallies;
        let Some(tally) = state.object_at(location).map(|object| tallies.get(object)) else {
            return EdgeKind::Ordinary;
        };
        if location.object.is_some_and(|holder| self.is_plainly_garbage(state, holder)) {
            EdgeKind::Ordinary
        } else if tally.unique_references > 0 && tally.references > 1 {
            EdgeKind::Illegal
        } else if self.is_unique(state, location) {
            EdgeKind::Owning
        } else {
            EdgeKind::Ordinary
        }
    }

    fn field_label(&self, state: &State, location: Location) -> Option<String> {
        self.is_unique(state, location).then(|| self.plans.aliasing.policy.field_word().to_owned())
    }

    fn delta(&self, state: &State, frame: usize, pc: Pc) -> Option<Vec<Binding>> {
        let (activation, frame) = self.books.stack.activations.get(frame).zip(state.frames().get(frame))?;
        self.plans.aliasing.bindings(frame.method, activation.is_receiver_shared, pc)
    }

    fn bytes(&self) -> usize {
        self.books.census.tallies.bytes()
    }
}

impl Watcher {
    fn is_unique(&self, state: &State, location: Location) -> bool {
        state.field_at(location).is_some_and(|field| self.plans.is_unique[field])
    }

    /// Struck off, or held by nothing at all. Garbage is otherwise looked for only when a verdict hangs on it.
    fn is_plainly_garbage(&self, state: &State, object: Reference) -> bool {
        let (tally, stack) = (self.books.census.tallies.get(object), &self.books.stack);
        let is_in_frame = |depth: usize| {
            let frame = &state.frames()[depth];
            let point = &stack.plan(&self.plans, state, depth).points[frame.pc];
            let moment = if depth + 1 == stack.activations.len() { &point.before } else { &point.waiting };
            moment.roots.iter().any(|&root| state.local(frame, root) == object.value())
        };
        let is_root = || tally.pins > 0 || (0..stack.activations.len()).rev().any(is_in_frame);
        !tally.is_alive || tally.references == 0 && !is_root()
    }
}
