//! How the screen shows a run under ownership types.

use super::actual;
use super::allowance::Area;
use super::monitor::{Watcher, is_library_static};
use super::shapes::{Effect, Shape, spell_clause};
use super::types::Context;
use crate::discipline::{ClauseView, Coverage, EdgeKind, Monitor, ObjectView, Owner, OwnerKind};
use crate::machine::{Location, Reference, State};
use crate::program::Local;

/// A route names no more owners than this.
const LONGEST_ROUTE: usize = 8;

impl Monitor for Watcher {
    fn object(&self, state: &State, object: Reference) -> ObjectView {
        let owner = self.actuals.owners.owner(object).map(|object| Owner { object, kind: OwnerKind::Dominator });
        let type_name = Some(self.actuals.type_name(state, object)).filter(|name| name.contains('<'));
        ObjectView { type_name, owner, badge: None }
    }

    fn edge(&self, state: &State, location: Location) -> EdgeKind {
        let is_legal = |value| self.may_refer(location.object, value) && self.actuals.fits_at(state, location, value);
        if state.object_at(location).is_none_or(is_legal) { EdgeKind::Ordinary } else { EdgeKind::Illegal }
    }

    /// A dynamic alias is a reference that the frame's receiver couldn't keep in a field.
    fn variable_edge(&self, state: &State, frame: usize, variable: Local) -> EdgeKind {
        let Some(frame) = state.frames().get(frame) else { return EdgeKind::Ordinary };
        let is_reference =
            state.program()[frame.method].body.locals.get(variable).is_some_and(|it| it.java.is_reference());
        match is_reference.then(|| state.object_in(frame, variable)).flatten() {
            Some(value) if !self.may_refer(state.receiver(frame), value) => EdgeKind::DynamicAlias,
            _ => EdgeKind::Ordinary,
        }
    }

    fn clause(&self, state: &State, frame: usize) -> Option<ClauseView> {
        let method = state.frames().get(frame).map(|frame| frame.method).filter(|&it| state.program().is_user(it))?;
        let effects = self.effects(state, frame);
        let half = |is_write| {
            let shapes = effects.iter().filter(|effect| effect.is_write == is_write);
            shapes.map(|effect| effect.shape.spell(&|context| actual::name(state, context))).collect()
        };
        let is_written = state.program()[method].clause.is_some();
        Some(ClauseView { reads: half(false), writes: half(true), is_written, trees: Vec::new() })
    }

    fn coverage(&self, state: &State, frame: usize, location: Location) -> Option<Coverage> {
        state.frames().get(frame)?;
        let Some(clause) = self.clauses.active.of_frame(frame) else { return Some(Coverage::Writable) };
        let covers = |is_write| self.clauses.covers(clause, &self.actuals.owners, location.object, is_write);
        Some(if covers(true) {
            Coverage::Writable
        } else if clause.exempts(state, location.object) || is_library_static(state, location) {
            Coverage::Exempt
        } else if covers(false) {
            Coverage::Readable
        } else {
            Coverage::Outside
        })
    }

    /// The bands that an object is in, up to the context of the shape that covers it.
    fn route(&self, state: &State, frame: usize, location: Location) -> Vec<String> {
        let (tree, Some(clause)) = (&self.actuals.owners, self.clauses.active.of_frame(frame)) else {
            return Vec::new();
        };
        let depth = tree.depth(location.object);
        let covering = self.clauses.areas(clause).iter().filter(|area| area.contains(tree, location.object));
        let Some(top) = covering.map(|area| area.top_depth).max().filter(|&top| top < depth) else { return Vec::new() };
        let band = |level: u32| {
            let above = tree.ancestor_at(location.object, level).map_or(Context::World, Context::Object);
            Shape::band(above, (depth - level).into()).spell(&|context| actual::name(state, context))
        };
        let between = (top + 1..depth).rev().take(LONGEST_ROUTE);
        std::iter::once(state.location_name(location)).chain(between.chain([top]).map(band)).collect()
    }

    fn bytes(&self) -> usize {
        self.actuals.bytes()
    }
}

impl Watcher {
    pub(super) fn clause_text(&self, state: &State, frame: usize) -> String {
        spell_clause(&self.effects(state, frame), &|context| actual::name(state, context))
    }

    /// An implicit constructor's are those of its initialisers.
    fn effects(&self, state: &State, index: usize) -> Vec<Effect> {
        match (self.clauses.active.of_frame(index), state.frames().get(index)) {
            (Some(clause), _) => self.clauses.areas(clause).iter().map(Area::effect).collect(),
            (None, Some(frame)) if state.program()[frame.method].is_implicit => {
                let actual =
                    |effect: &Effect| effect.moved_to(self.actuals.in_frame(state, frame, effect.shape.context));
                self.actuals.system.clauses[frame.method].iter().map(actual).collect()
            }
            _ => vec![Effect::ANYTHING],
        }
    }
}
