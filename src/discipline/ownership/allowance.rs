//! The clauses of the active frames, with objects for their contexts.

use std::sync::Arc;

use super::actual::{Actuals, node};
use super::classes::own_type;
use super::shapes::{Effect, Levels, Shape};
use super::system::System;
use super::types::{Context, Type};
use crate::discipline::clauses::ActiveClauses;
use crate::discipline::owners::{self, OwnerTree};
use crate::machine::{Frame, ObjectNumber, Reference, State};
use crate::program::{Local, MethodId, MethodKind, Table};

#[derive(Clone)]
pub struct Allowances {
    plans: Arc<Table<MethodId, Plan>>,
    pub active: ActiveClauses<Allowance>,
    /// Those of every frame, outermost first.
    areas: Vec<Area>,
}

/// What there is to do when a method is entered.
enum Plan {
    Free,
    Initialiser,
    Bound { effects: Box<[(Top, Effect)]>, is_constructor: bool },
}

/// Where the object for a shape's context is found.
#[derive(Clone, Copy)]
enum Top {
    Receiver,
    Owner,
    Elsewhere,
}

#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// Its areas are `start..end`.
    start: u32,
    end: u32,
    /// Objects with higher numbers are exempt.
    last_older_object: ObjectNumber,
    /// A constructor's own object, which is exempt too.
    built: Option<Reference>,
}

/// The objects under `top` at some levels, which are counted from the world.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub top: owners::Context,
    pub top_depth: u32,
    first_level: u32,
    last_level: u32,
    is_write: bool,
}

impl Allowances {
    pub fn new(system: &System) -> Self {
        let program = &*system.program;
        // Only a rejected `extends` makes inherited code see another owner than the object's.
        let keeps_owner = |class| {
            let owner = own_type(program, class).owner();
            let seen = |&above| system.declarations.classes.ancestor(class, above).and_then(Type::owner);
            program[class].ancestors.iter().all(|above| seen(above) == owner)
        };
        let are_owners_kept = program.user_classes().all(keeps_owner);
        let located = |&effect: &Effect| match effect.shape.context {
            Context::THIS => (Top::Receiver, effect),
            Context::OWNER if are_owners_kept => (Top::Owner, effect),
            _ => (Top::Elsewhere, effect),
        };
        let plans = program.methods.map(|method, declared| {
            let clause = &system.declarations.methods[method].clause;
            let is_free =
                |effect: &Effect| *effect == Effect::ANYTHING || effect.shape.context == Context::Faulty(None);
            match declared.kind {
                MethodKind::ClassInitialiser => Plan::Initialiser,
                _ if declared.clause.is_none() || clause.iter().any(is_free) => Plan::Free,
                kind => Plan::Bound {
                    effects: clause.iter().map(located).collect(),
                    is_constructor: kind == MethodKind::Constructor,
                },
            }
        });
        Self { plans: Arc::new(plans), active: ActiveClauses::default(), areas: Vec::new() }
    }

    #[inline]
    pub fn enter(&mut self, actuals: &Actuals, state: &State, frame: &Frame) {
        let (effects, is_constructor) = match &self.plans[frame.method] {
            Plan::Free => return self.active.enter(None, |_, _| false),
            Plan::Initialiser => return self.active.enter_initialiser(),
            Plan::Bound { effects, is_constructor } => (effects, *is_constructor),
        };
        let (tree, start) = (&actuals.owners, self.areas.len() as u32);
        let receiver = || Reference::of(state.local(frame, Local::THIS));
        for (top, effect) in effects {
            let top = match top {
                Top::Receiver => receiver(),
                Top::Owner => receiver().and_then(|receiver| tree.owner(receiver)),
                Top::Elsewhere => match actuals.in_frame(state, frame, effect.shape.context) {
                    Context::Null => continue,
                    // From a rejected `extends`. Like any faulty context in a clause, it promises nothing.
                    Context::Faulty(_) => {
                        self.areas.push(Area::new(None, 0, &Effect::ANYTHING));
                        continue;
                    }
                    actual => node(actual),
                },
            };
            self.areas.push(Area::new(top, tree.depth(top), effect));
        }
        let (end, built) = (self.areas.len() as u32, is_constructor.then(receiver).flatten());
        let (new, areas) = (Allowance { start, end, last_older_object: frame.last_older_object, built }, &self.areas);
        self.active.enter(Some(new), |new, outer| {
            new.among(areas).iter().all(|area| {
                outer.among(areas).iter().any(|wide| wide.includes(tree, area))
                    || outer.includes_piecemeal(areas, state, tree, area)
            })
        });
    }

    #[inline]
    pub fn leave(&mut self) {
        if let Some(left) = self.active.leave() {
            self.areas.truncate(left.start as usize);
        }
    }

    #[inline]
    pub fn areas(&self, allowance: &Allowance) -> &[Area] {
        allowance.among(&self.areas)
    }

    /// The objects that the clauses name.
    pub fn tops(&self) -> impl Iterator<Item = Reference> {
        self.areas.iter().filter_map(|area| area.top)
    }

    #[inline(always)]
    pub fn covers(&self, allowance: &Allowance, tree: &OwnerTree, object: owners::Context, is_write: bool) -> bool {
        for area in self.areas(allowance) {
            if (area.is_write || !is_write) && area.contains(tree, object) {
                return true;
            }
        }
        false
    }
}

impl Allowance {
    /// What a frame exempts, each outer one does too.
    #[inline]
    pub fn exempts(&self, state: &State, object: owners::Context) -> bool {
        object.is_some_and(|object| self.built == Some(object) || state.heap()[object].number > self.last_older_object)
    }

    /// For an area that no single one of this clause includes. All that a new object owns is newer still.
    fn includes_piecemeal(&self, areas: &[Area], state: &State, tree: &OwnerTree, area: &Area) -> bool {
        let enough = self.among(areas).iter().filter(|wide| wide.is_write || !area.is_write);
        area.top.is_some_and(|top| state.heap()[top].number > self.last_older_object)
            || area.top.is_some() && area.top == self.built && area.last_level == area.top_depth
            || area.levels().are_among(enough.filter(|wide| wide.is_above(tree, area.top)).map(Area::levels))
    }

    #[inline(always)]
    fn among<'a>(&self, areas: &'a [Area]) -> &'a [Area] {
        areas.get(self.start as usize..self.end as usize).unwrap_or_default()
    }
}

impl Area {
    /// No object lies deep enough for the limit on levels to matter.
    #[inline]
    fn new(top: owners::Context, top_depth: u32, effect: &Effect) -> Self {
        let Levels { depth, is_under } = effect.shape.levels.deeper(top_depth.into());
        let first_level = u32::try_from(depth).unwrap_or(u32::MAX);
        let last_level = if is_under { u32::MAX } else { first_level };
        Self { top, top_depth, first_level, last_level, is_write: effect.is_write }
    }

    #[inline(always)]
    pub fn contains(&self, tree: &OwnerTree, object: owners::Context) -> bool {
        (self.first_level..=self.last_level).contains(&tree.depth(object)) && self.is_above(tree, object)
    }

    pub fn effect(&self) -> Effect {
        let (context, levels) = (self.top.map_or(Context::World, Context::Object), self.levels());
        Effect { is_write: self.is_write, shape: Shape { context, levels: levels.deeper(-i64::from(self.top_depth)) } }
    }

    #[inline(always)]
    fn includes(&self, tree: &OwnerTree, other: &Area) -> bool {
        (self.is_write || !other.is_write)
            && self.first_level <= other.first_level
            && other.last_level <= self.last_level
            && self.is_above(tree, other.top)
    }

    #[inline(always)]
    fn is_above(&self, tree: &OwnerTree, object: owners::Context) -> bool {
        self.top == object
            || self.top.is_none()
            || object.is_some_and(|object| tree.owner(object) == self.top)
            || tree.ancestor_at(object, self.top_depth) == self.top
    }

    fn levels(&self) -> Levels {
        Levels { depth: self.first_level.into(), is_under: self.last_level > self.first_level }
    }
}
