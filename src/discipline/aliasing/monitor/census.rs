//! Counts the references to each object, and finds out on demand which of them lie in garbage.
//!
//! Garbage never comes back to life, so an object that is found dead has its references struck off for good. In a
//! program that keeps the rules, the only reference that competes with a unique one lies in a dead object that has at
//! most one holder itself. Following sole holders then settles the matter, and costs no more than the garbage it
//! strikes off. Anything else is settled by tracing the heap.

use super::plan::Plans;
use crate::discipline::owners::PerObject;
use crate::machine::{Kind, Location, Reference, State, clone_by_fields};
use crate::program::{Origin, Value};

#[derive(Debug, Default)]
pub struct Census {
    pub tallies: PerObject<Tally>,
    /// Room for the chain of holders under examination.
    chain: Vec<Reference>,
}

clone_by_fields!(Census { tallies, chain });

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// The exclusive or of its holders, which with one reference is that holder. A static field's is null.
    holders: u64,
    /// From locations that aren't known to be garbage.
    pub references: u32,
    pub unique_references: u32,
    /// How many roots of suspended frames hold it.
    pub pins: u32,
    /// How many of those are claimed to be `unique`.
    pub claims: u32,
    /// How many aliases of suspended frames go through one of its fields.
    pub watches: u32,
    /// How many active calls it is lent to.
    pub loans: u32,
    /// False for a string or a box, and once it is known to be garbage.
    pub is_alive: bool,
    /// An exception, which the library may hold as a cause without saying so.
    has_hidden_holders: bool,
}

/// The stack, as far as reachability goes.
pub trait Roots {
    /// Whether a frame that isn't pinned holds the object.
    fn holds(&self, object: Reference) -> bool;
    fn all(&self) -> Vec<Reference>;
}

impl Tally {
    /// With one reference: the object that it is in, or `None` for a static field.
    #[inline]
    pub fn sole_holder(&self) -> Option<Reference> {
        Reference::of(Value(self.holders))
    }
}

impl Census {
    #[inline]
    pub fn register(&mut self, state: &State, object: Reference) {
        let program = state.program();
        let has_hidden_holders = matches!(state.heap()[object].kind, Kind::Instance(class)
            if program[class].superclass != Some(program.known.object) && program.is_subclass(class, program.known.throwable)
                || class == program.known.throwable);
        *self.tallies.entry(object) = Tally { is_alive: true, has_hidden_holders, ..Tally::default() };
    }

    /// The object that a value names, unless it is null, a string or a box.
    #[inline]
    pub fn object(&self, value: Value) -> Option<Reference> {
        Reference::of(value).filter(|&object| self.tallies.get(object).is_alive)
    }

    #[inline]
    pub fn add(&mut self, holder: Option<Reference>, object: Reference, is_unique: bool) {
        let tally = self.tallies.entry(object);
        tally.holders ^= holder.map_or(Value::NULL, Reference::value).0;
        tally.references += 1;
        tally.unique_references += u32::from(is_unique);
    }

    #[inline]
    pub fn remove(&mut self, holder: Option<Reference>, object: Reference, is_unique: bool) {
        let tally = self.tallies.entry(object);
        tally.holders ^= holder.map_or(Value::NULL, Reference::value).0;
        tally.references = tally.references.saturating_sub(1);
        tally.unique_references = tally.unique_references.saturating_sub(u32::from(is_unique));
    }

    /// Whether some reachable location holds the object.
    #[inline]
    pub fn is_held(&mut self, plans: &Plans, state: &State, roots: &impl Roots, object: Reference) -> bool {
        let tally = self.tallies.get(object);
        match tally.references {
            0 => false,
            1 => self.is_reachable(plans, state, roots, tally.sole_holder()),
            _ => {
                self.trace(plans, state, roots);
                self.tallies.get(object).references > 0
            }
        }
    }

    /// `None` stands for the static fields.
    pub fn is_reachable(&mut self, plans: &Plans, state: &State, roots: &impl Roots, start: Option<Reference>) -> bool {
        self.chain.clear();
        // A ring is noticed when the walk comes back to the object that it met at the last power of two.
        let (mut next, mut landmark) = (start, None);
        while let Some(object) = next {
            let tally = self.tallies.get(object);
            if tally.pins > 0 || roots.holds(object) {
                return true;
            }
            if tally.references > 1 || tally.has_hidden_holders || next == landmark {
                self.trace(plans, state, roots);
                return start.is_none_or(|start| self.tallies.get(start).is_alive);
            }
            if tally.references == 0 {
                self.strike_off(plans, state, object);
                while let Some(below) = self.chain.pop() {
                    self.strike_off(plans, state, below);
                }
                return false;
            }
            self.chain.push(object);
            landmark = if self.chain.len().is_power_of_two() { next } else { landmark };
            next = tally.sole_holder();
        }
        true
    }

    /// Strikes off all garbage.
    #[cold]
    pub fn trace(&mut self, plans: &Plans, state: &State, roots: &impl Roots) {
        let is_reached = reachable(state, roots.all());
        for (object, _) in state.heap().objects().filter(|&(object, _)| !is_reached.get(object)) {
            self.strike_off(plans, state, object);
        }
    }

    pub fn strike_off(&mut self, plans: &Plans, state: &State, object: Reference) {
        if !std::mem::take(&mut self.tallies.entry(object).is_alive) {
            return;
        }
        for_each_counted(plans, state, Some(object), |location, is_unique| {
            if let Some(held) = self.object(state.heap().value(location)) {
                self.remove(Some(object), held, is_unique);
            }
        });
    }
}

/// The locations of an object, or the static ones, that the user's code stores references in, and which are unique.
#[inline]
pub fn for_each_counted(
    plans: &Plans,
    state: &State,
    object: Option<Reference>,
    mut visit: impl FnMut(Location, bool),
) {
    let program = state.program();
    let kind = object.map(|object| state.heap()[object].kind);
    if let Some(Kind::Instance(class)) = kind {
        for (slot, &field) in (0..).zip(&program[class].layout) {
            if program[field].java.is_reference() && program[program[field].class].origin == Origin::User {
                visit(Location { object, slot }, plans.is_unique[field]);
            }
        }
    } else if object.is_none_or(|array| state.heap().element_type(array).is_some_and(|java| java.is_reference())) {
        for location in state.locations(object).filter(|&location| state.type_at(location).is_reference()) {
            visit(location, state.field_at(location).is_some_and(|field| plans.is_unique[field]));
        }
    }
}

/// What the static fields and these objects lead to.
pub fn reachable(state: &State, mut pending: Vec<Reference>) -> PerObject<bool> {
    let held_by = |holder| state.locations(holder).filter_map(|location| state.object_at(location));
    let mut is_reached = PerObject::default();
    pending.extend(held_by(None));
    while let Some(object) = pending.pop() {
        let may_hold = || state.heap().element_type(object).is_none_or(|element| element.is_reference());
        if !std::mem::replace(is_reached.entry(object), true) && may_hold() {
            pending.extend(held_by(Some(object)));
        }
    }
    is_reached
}
