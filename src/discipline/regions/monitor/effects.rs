//! The invariant `regions.effect`: each read and write lies within the clause of every active frame.

use std::sync::Arc;

use super::holdings::{Hold, Holdings, Time};
use super::scope::{Grant, Memo, Point, Scope};
use crate::discipline::clauses::ActiveClauses;
use crate::discipline::regions::bindings::is_unique_input;
use crate::discipline::regions::effect::Effect;
use crate::discipline::regions::hierarchy::RegionId;
use crate::discipline::regions::system::System;
use crate::machine::{Alarms, Creation, Location, Observer, Reference, State, clone_by_fields};
use crate::program::{FieldId, Local, MethodId, MethodKind, Table, Value};

pub struct Effects {
    tables: Arc<Tables>,
    clauses: ActiveClauses<Activation>,
    /// Those of every active frame.
    grants: Vec<Grant>,
    pub(super) holdings: Holdings,
    memo: Memo,
}

clone_by_fields!(Effects { tables, clauses, grants, holdings, memo });

/// What the hooks need of the declarations, worked out before the run.
pub struct Tables {
    system: Arc<System>,
    accessed: Table<FieldId, Option<RegionId>>,
    methods: Table<MethodId, Entry>,
    /// Whether every mapping preserves the hierarchy, so that what holds of a region holds of its parts.
    is_monotone: bool,
}

struct Entry {
    /// `None` where nothing is promised.
    effects: Option<Vec<Effect>>,
    /// The inputs whose objects are made or handed over for the call.
    exempt: Vec<Local>,
    is_initialiser: bool,
}

#[derive(Clone, Copy, Debug)]
struct Activation {
    began: Time,
    first_grant: u32,
    end_of_grants: u32,
}

impl Tables {
    pub fn new(system: &Arc<System>) -> Self {
        let (program, regions) = (&system.program, &system.regions);
        let methods = program.methods.map(|id, method| {
            let clause = &system.clauses[id];
            let is_new = |input| input == Local::THIS && method.kind == MethodKind::Constructor;
            let inputs = method.inputs().filter(|&input| program.is_tracked(&method.body[input].java));
            Entry {
                effects: (method.clause.is_some() && !clause.is_incomplete).then(|| clause.effects.clone()),
                exempt: inputs.filter(|&input| is_new(input) || is_unique_input(method, input)).collect(),
                is_initialiser: method.kind == MethodKind::ClassInitialiser,
            }
        });
        let is_monotone =
            program.fields.ids().all(|field| regions.mapping(field).is_none_or(|mapping| !mapping.is_faulty));
        let accessed = program.fields.map(|field, _| system.accessed(field));
        Self { system: Arc::clone(system), accessed, methods, is_monotone }
    }
}

impl Effects {
    pub fn new(tables: Arc<Tables>) -> Self {
        let (clauses, grants, holdings, memo) = Default::default();
        Self { tables, clauses, grants, holdings, memo }
    }

    pub(super) fn system(&self) -> &System {
        &self.tables.system
    }

    /// `None` for a frame that promises nothing.
    pub(super) fn scope(&self, frame: usize) -> Option<Scope<'_>> {
        Some(self.clauses.of_frame(frame)?.scope(&self.tables, &self.holdings, &self.grants))
    }

    /// `None` where an access is no effect.
    #[inline]
    pub(super) fn point(&self, location: Location, field: Option<FieldId>) -> Option<Point> {
        let region = field.map_or(Some(RegionId::ELEMENTS), |field| self.tables.accessed[field])?;
        Some(Point { object: location.object, region })
    }

    #[inline]
    fn access(
        &mut self,
        state: &State,
        location: Location,
        field: Option<FieldId>,
        is_write: bool,
        alarms: &mut Alarms,
    ) {
        if let Some(point) = self.point(location, field)
            && self.first_broken(point, is_write).is_some()
        {
            self.confirm(state, location, point, is_write, alarms);
        }
    }

    #[inline(always)]
    fn first_broken(&mut self, point: Point, is_write: bool) -> Option<usize> {
        let Self { tables, clauses, grants, holdings, memo } = self;
        let broken = clauses.first_broken(
            #[inline(always)]
            |_, clause| clause.scope(tables, holdings, grants).allows(point, is_write, memo),
        );
        broken.map(|(frame, _)| frame)
    }

    #[cold]
    fn confirm(&mut self, state: &State, location: Location, point: Point, is_write: bool, alarms: &mut Alarms) {
        self.holdings.rediscover(state, &self.tables.system.regions);
        if let Some(frame) = self.first_broken(point, is_write) {
            alarms.report(self.violation(state, frame, location, is_write));
        }
    }

    /// A target on null denotes nothing.
    #[inline]
    fn activate(&mut self, state: &State, method: MethodId) -> Option<Activation> {
        let (effects, frame) = (self.tables.methods[method].effects.as_ref()?, state.frames().last()?);
        let first_grant = self.grants.len() as u32;
        for &Effect { is_write, target } in effects {
            let object = target.object.map(|input| state.object_in(frame, input));
            if object != Some(None) {
                let point = Point { object: object.flatten(), region: target.region };
                self.grants.push(Grant { point, extent: self.tables.system.regions[target.region].extent, is_write });
            }
        }
        Some(Activation { began: self.holdings.begin_frame(), first_grant, end_of_grants: self.grants.len() as u32 })
    }
}

impl Observer for Effects {
    #[inline]
    fn created(&mut self, _: &State, object: Reference, _: Creation, _: &mut Alarms) {
        self.holdings.create(object);
    }

    #[inline]
    fn read(&mut self, state: &State, location: Location, alarms: &mut Alarms) {
        self.access(state, location, state.field_at(location), false, alarms);
    }

    #[inline]
    fn written(&mut self, state: &State, location: Location, old: Value, alarms: &mut Alarms) {
        let field = state.field_at(location);
        if let Some(field) = field.filter(|&field| self.tables.system.regions.is_unshared(field)) {
            let [old, new] = [old, state.heap().value(location)].map(|value| state.heap().tracked(value));
            self.holdings.replace(Hold { holder: location.object, field }, old, new);
        }
        self.access(state, location, field, true, alarms);
    }

    #[inline]
    fn entered(&mut self, state: &State, _: &mut Alarms) {
        let Some(frame) = state.frames().last() else { return };
        let activation = self.activate(state, frame.method);
        let Self { tables, clauses, grants, holdings, memo } = self;
        let entry = &tables.methods[frame.method];
        if entry.is_initialiser {
            return clauses.enter_initialiser();
        }
        entry
            .exempt
            .iter()
            .filter_map(|&input| state.object_in(frame, input))
            .for_each(|object| holdings.hand_over(object));
        // Whatever is exempt for a frame is exempt for the older ones, so only the targets need a test.
        clauses.enter(activation, |new, outer| {
            let outer = outer.scope(tables, holdings, grants);
            tables.is_monotone && new.grants(grants).iter().all(|grant| outer.allows(grant.point, grant.is_write, memo))
        });
    }

    #[inline]
    fn leaving(&mut self, state: &State, _: &mut Alarms) {
        if let Some(activation) = self.clauses.of_frame(state.frames().len().wrapping_sub(1)) {
            self.grants.truncate(activation.first_grant as usize);
            self.holdings.end_frame();
        }
        self.clauses.leave();
    }

    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        self.holdings.retain(holder, keep);
        if holder.is_none() {
            self.grants.iter().filter_map(|grant| grant.point.object).for_each(keep);
        }
    }
}

impl Activation {
    #[inline]
    fn grants<'a>(&self, all: &'a [Grant]) -> &'a [Grant] {
        &all[self.first_grant as usize..self.end_of_grants as usize]
    }

    #[inline]
    fn scope<'a>(&self, tables: &'a Tables, holdings: &'a Holdings, grants: &'a [Grant]) -> Scope<'a> {
        Scope { regions: &tables.system.regions, holdings, grants: self.grants(grants), began: self.began }
    }
}
