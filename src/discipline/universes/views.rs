//! How the screen shows a run under Universes.

use super::monitor::{Viewpoint, Watcher, universe_name};
use super::scheme::Modifier;
use crate::discipline::{ClauseView, Coverage, EdgeKind, Monitor, ObjectView, Owner, OwnerKind};
use crate::machine::{Location, Reference, State};
use crate::program::Local;

impl Monitor for Watcher {
    fn object(&self, _: &State, object: Reference) -> ObjectView {
        let owner = self.owners.owner(object).map(|object| Owner { object, kind: OwnerKind::Modifier });
        ObjectView { owner, ..ObjectView::default() }
    }

    fn edge(&self, state: &State, location: Location) -> EdgeKind {
        let viewpoint = location.object.map(|holder| self.viewpoint_of(holder)).unwrap_or_default();
        self.kind(state.object_at(location).zip(self.modifier_at(state, location)), viewpoint)
    }

    fn variable_edge(&self, state: &State, frame: usize, variable: Local) -> EdgeKind {
        let Some((frame, activation)) = state.frames().get(frame).zip(self.activations.get(frame)) else {
            return EdgeKind::Ordinary;
        };
        let held = self
            .scheme_of(frame, variable)
            .and_then(|scheme| Some((state.object_in(frame, variable)?, scheme.modifier)));
        self.kind(held, activation.viewpoint)
    }

    fn field_label(&self, state: &State, location: Location) -> Option<String> {
        self.modifier_at(state, location)
            .filter(|&modifier| modifier == Modifier::Rep)
            .map(|modifier| modifier.to_string())
    }

    /// There are no clauses, but the invariants say as much as one would.
    fn clause(&self, state: &State, frame: usize) -> Option<ClauseView> {
        let activation = self.activations.get(frame)?;
        let Viewpoint { universe, receiver } = activation.viewpoint;
        let writes = match activation.functional {
            Some(_) => vec!["nothing".into()],
            None => [universe].into_iter().chain(receiver.map(Some)).map(|owner| universe_name(state, owner)).collect(),
        };
        let is_written = activation.functional == Some(frame as u32);
        Some(ClauseView { reads: vec!["anything".into()], writes, is_written, trees: Vec::new() })
    }

    fn coverage(&self, state: &State, frame: usize, location: Location) -> Option<Coverage> {
        let activation = *self.activations.get(frame)?;
        // What a callee does deeper inside, through an object that this frame may modify, is that object's business.
        let is_inside = |object| self.owners.is_inside(self.owners.owner(object), activation.viewpoint.universe);
        Some(match (self.forbidding(state, activation, location), activation.functional) {
            (Some(_), _) => Coverage::Readable,
            (None, Some(_)) => Coverage::Exempt,
            (None, None) if location.object.is_none_or(is_inside) => Coverage::Writable,
            (None, None) => Coverage::Readable,
        })
    }

    fn bytes(&self) -> usize {
        self.owners.bytes() + self.readonly_ranks.bytes()
    }
}

impl Watcher {
    fn kind(&self, held: Option<(Reference, Modifier)>, viewpoint: Viewpoint) -> EdgeKind {
        match held {
            Some((_, Modifier::Readonly)) => EdgeKind::ReadOnly,
            Some((value, modifier)) if !self.belongs(value, modifier, viewpoint) => EdgeKind::Illegal,
            _ => EdgeKind::Ordinary,
        }
    }
}
