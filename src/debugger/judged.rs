//! The selected frame as its discipline judges it: Δ, and its effects beside its clause.

use super::{Scene, lines};
use crate::discipline::{Binding, ClauseView, Coverage, Monitor};
use crate::machine::{Frame, Location};
use crate::program::{Body, Pc};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeltaRow {
    pub binding: Binding,
    /// Its annotation before the last statement, if that was another.
    pub before: Option<String>,
    /// True also of a variable that the last statement declared.
    pub is_changed: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EffectsView {
    pub method: String,
    pub clause: Option<ClauseView>,
    /// Those outside the clause, then those on older objects, then the rest.
    pub accesses: Vec<AccessView>,
    /// How many more there are.
    pub omitted: usize,
}

/// A location that the frame, or one that it called, has touched.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AccessView {
    pub location: Location,
    pub name: String,
    pub was_read: bool,
    pub was_written: bool,
    pub coverage: Option<Coverage>,
    /// The clause doesn't allow what was done.
    pub is_outside: bool,
    /// Its object is younger than the frame.
    pub is_new: bool,
    /// How it reaches the clause, where that takes more than its own name.
    pub route: Vec<String>,
}

const MOST_ACCESSES: usize = 200;
/// Asking a monitor may cost the depth of the owner tree, so in a big heap only so many locations are judged.
const MOST_JUDGED: usize = 2_000;

impl Scene<'_> {
    /// `None` if no chosen discipline has a Δ.
    pub fn delta(&self) -> Option<Vec<DeltaRow>> {
        let site = self.site(self.frame)?;
        let at = |pc| self.monitors.delta(self.state, self.frame, pc);
        let now = at(site.pc)?;
        let earlier = at(self.last_statement_start(&self.program()[site.method].body, site.pc));
        let row = |binding: Binding| {
            let old = earlier.iter().flatten().find(|old| old.name == binding.name).map(|old| &old.annotation);
            let is_changed = earlier.is_some() && old != Some(&binding.annotation);
            DeltaRow { before: old.filter(|_| is_changed).cloned(), is_changed, binding }
        };
        Some(now.into_iter().map(row).collect())
    }

    pub fn effects(&self) -> EffectsView {
        let Some(frame) = self.selected() else { return EffectsView::default() };
        let statics = self.shown_locations(None).filter(|&at| self.state.accesses(frame, at) != (false, false));
        let mut all = statics.chain(self.state.touched(frame));
        let mut touched: Vec<_> = all.by_ref().take(MOST_JUDGED).collect();
        let count = touched.len() + all.count();
        touched.sort_by_cached_key(|&location| !self.is_outside(frame, location));
        touched.truncate(MOST_ACCESSES);
        EffectsView {
            method: self.program().method_name(frame.method),
            clause: self.monitors.clause(self.state, self.frame),
            omitted: count - touched.len(),
            accesses: touched.into_iter().map(|location| self.access(frame, location)).collect(),
        }
    }

    /// Whether the selected frame has touched a location in a way that its clause doesn't allow.
    pub fn is_trespassed(&self, location: Location) -> bool {
        let is_touched = |frame: &&Frame| self.state.accesses(frame, location) != (false, false);
        self.selected().filter(is_touched).is_some_and(|frame| self.is_outside(frame, location))
    }

    /// Where the frame began the statement that it is in or, if that hasn't acted yet, the one before.
    fn last_statement_start(&self, body: &Body, next: Pc) -> Pc {
        let is_top = self.frame + 1 == self.state.frames().len();
        let Some(acted) = (if is_top { lines::previous_action(self.run) } else { Some(next) }) else { return next };
        let statement = body[acted].statement;
        if lines::is_simple(body, statement) { body.statements[statement].start } else { acted }
    }

    fn is_new(&self, frame: &Frame, location: Location) -> bool {
        location.object.is_some_and(|object| self.state.heap()[object].number > frame.last_older_object)
    }

    fn is_outside(&self, frame: &Frame, location: Location) -> bool {
        let needed = if self.state.accesses(frame, location).1 { Coverage::Writable } else { Coverage::Readable };
        self.monitors.coverage(self.state, self.frame, location).is_some_and(|coverage| coverage < needed)
    }

    fn access(&self, frame: &Frame, location: Location) -> AccessView {
        let (was_read, was_written) = self.state.accesses(frame, location);
        AccessView {
            location,
            name: self.location_name(location),
            was_read,
            was_written,
            coverage: self.monitors.coverage(self.state, self.frame, location),
            is_outside: self.is_outside(frame, location),
            is_new: self.is_new(frame, location),
            route: self.monitors.route(self.state, self.frame, location),
        }
    }
}
