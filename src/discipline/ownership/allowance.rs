//! A frame's clause, with objects for its contexts.

use smallvec::SmallVec;

use super::actual::{Actuals, node};
use super::shapes::Levels;
use super::types::Context;
use crate::discipline::owners::{self, OwnerTree};
use crate::machine::{Frame, ObjectNumber, Reference, State};
use crate::program::MethodKind;

#[derive(Clone, Debug)]
pub struct Allowance {
    pub areas: SmallVec<[Area; 2]>,
    /// Objects with higher numbers are exempt.
    pub last_older_object: ObjectNumber,
    /// A constructor's own object, which is exempt too.
    pub built: Option<Reference>,
}

/// The objects under `top` at some levels, which are counted from the world.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub top: owners::Context,
    pub top_depth: u32,
    pub levels: Levels,
    pub is_write: bool,
}

impl Allowance {
    /// `None` if the frame may do anything.
    #[inline]
    pub fn of(actuals: &Actuals, state: &State, frame: &Frame) -> Option<Allowance> {
        let method = &state.program()[frame.method];
        method.clause.as_ref()?;
        let mut areas = SmallVec::new();
        for effect in &actuals.system.declarations.methods[frame.method].clause {
            let top = match actuals.in_frame(state, frame, effect.shape.context) {
                Context::Null => continue,
                Context::Faulty(_) => return None,
                actual => node(actual),
            };
            let top_depth = actuals.owners.depth(top);
            areas.push(Area {
                top,
                top_depth,
                levels: effect.shape.levels.deeper(top_depth.into()),
                is_write: effect.is_write,
            });
        }
        let built = if method.kind == MethodKind::Constructor { state.receiver(frame) } else { None };
        Some(Allowance { areas, last_older_object: frame.last_older_object, built })
    }

    #[inline]
    pub fn covers(&self, tree: &OwnerTree, object: owners::Context, is_write: bool) -> bool {
        let depth = tree.depth(object).into();
        self.areas
            .iter()
            .any(|area| (area.is_write || !is_write) && area.levels.contains(depth) && area.is_above(tree, object))
    }

    #[inline]
    pub fn exempts(&self, state: &State, object: owners::Context) -> bool {
        object.is_some_and(|object| self.built == Some(object) || state.heap()[object].number > self.last_older_object)
    }

    /// What this frame exempts, an outer one does too. And all that a new object owns is newer still.
    #[inline]
    pub fn implies(&self, outer: &Allowance, state: &State, tree: &OwnerTree) -> bool {
        self.areas.iter().all(|area| {
            let is_enough = |wide: &&Area| (wide.is_write || !area.is_write) && wide.is_above(tree, area.top);
            area.levels.are_among(outer.areas.iter().filter(is_enough).map(|wide| wide.levels))
                || area.top.is_some_and(|top| state.heap()[top].number > outer.last_older_object)
                || area.top.is_some()
                    && area.top == outer.built
                    && !area.levels.is_under
                    && area.levels.depth == i64::from(area.top_depth)
        })
    }
}

impl Area {
    #[inline]
    fn is_above(&self, tree: &OwnerTree, object: owners::Context) -> bool {
        self.top.is_none() || tree.ancestor_at(object, self.top_depth) == self.top
    }
}
