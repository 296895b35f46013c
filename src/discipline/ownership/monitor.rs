//! The three invariants. An object's contexts never change, so a reference is judged once, when it is stored.

use std::sync::Arc;

use super::actual::{self, Actuals};
use super::allowance::Allowances;
use super::system::System;
use super::types::Context;
use super::{DOMINATOR, EFFECT, TYPE};
use crate::machine::{Alarms, Creation, Location, Observer, Reference, State, Violation, clone_by_fields};
use crate::program::{Operation, Origin, Value};

pub struct Watcher {
    pub(super) actuals: Actuals,
    pub(super) clauses: Allowances,
}

clone_by_fields!(Watcher { actuals, clauses });

impl Watcher {
    pub fn new(system: Arc<System>) -> Self {
        Self { clauses: Allowances::new(&system), actuals: Actuals::new(system) }
    }

    /// `ι ≺* owner(ι′)`. A static field is the world's own.
    #[inline]
    pub(super) fn may_refer(&self, holder: Option<Reference>, value: Reference) -> bool {
        let tree = &self.actuals.owners;
        let owner = tree.owner(value);
        holder.is_some_and(|holder| tree.owner(holder) == owner) || tree.is_inside(holder, owner)
    }

    /// Corollary 6.7.
    #[inline(always)]
    fn check_access(&self, state: &State, location: Location, is_write: bool, alarms: &mut Alarms) {
        let broken = self.clauses.active.first_broken(
            #[inline(always)]
            |_, clause| {
                self.clauses.covers(clause, &self.actuals.owners, location.object, is_write)
                    || clause.exempts(state, location.object)
            },
        );
        if let Some((frame, _)) = broken {
            self.report_access(state, location, is_write, frame, alarms);
        }
    }

    #[cold]
    fn report_access(&self, state: &State, location: Location, is_write: bool, index: usize, alarms: &mut Alarms) {
        let Some(frame) = state.frames().get(index).filter(|_| !is_library_static(state, location)) else { return };
        let (program, method) = (state.program(), &state.program()[frame.method]);
        let (name, clause) = (program.method_name(frame.method), self.clause_text(state, index));
        let (place, verb) = (state.location_name(location), if is_write { "written" } else { "read" });
        let mut violation =
            Violation::new(EFFECT, format!("{place} was {verb} during {name}, whose clause is `{clause}`"))
                .with_location(state, location)
                .with_clue(
                    frame.began,
                    method.clause.as_ref().map(|clause| clause.span),
                    format!("{name} began, with the clause `{clause}`"),
                );
        if let Some(object) = location.object {
            violation = self.about(state, violation, object);
        }
        alarms.report(violation);
    }

    #[cold]
    fn report_crossing(&self, state: &State, location: Location, value: Reference, alarms: &mut Alarms) {
        let owner = self.actuals.owners.owner(value).map(|owner| state.object_name(owner)).unwrap_or_default();
        let holder = location.object.map_or("a static field".into(), |holder| state.object_name(holder));
        let (place, name) = (state.location_name(location), state.object_name(value));
        let message = format!("{place} refers to {name}, which {owner} owns, but {holder} is outside {owner}");
        alarms.report(self.about(state, Violation::new(DOMINATOR, message).with_location(state, location), value));
    }

    #[cold]
    fn report_type(&self, state: &State, location: Location, value: Reference, alarms: &mut Alarms) {
        let (program, place) = (state.program(), state.location_name(location));
        let wanted = self
            .actuals
            .type_at(state, location)
            .spell(program, state.type_at(location), &|it| actual::name(state, it));
        let (number, found) = (state.heap()[value].number, self.actuals.type_name(state, value));
        let mut violation = Violation::new(TYPE, format!("{place} must hold a {wanted}, but {number} is a {found}"));
        if let Some((field, holder)) = state.field_at(location).map(|field| &program[field]).zip(location.object) {
            let (declared, own) = (program.sources.excerpt(field.written.span), self.actuals.type_name(state, holder));
            let text = format!("`{}` is declared `{declared}`, here in a {own}", field.name);
            violation = violation.with_clue(state.heap()[holder].created, Some(field.span), text);
        }
        alarms.report(self.about(state, violation.with_location(state, location), value));
    }

    /// Adds an object and its owner, so that the history tells where each was created.
    fn about(&self, state: &State, violation: Violation, object: Reference) -> Violation {
        let objects = [object].into_iter().chain(self.actuals.owners.owner(object));
        objects.fold(violation, |all, one| all.with_object(state, one))
    }
}

impl Observer for Watcher {
    fn created(&mut self, state: &State, object: Reference, creation: Creation, _: &mut Alarms) {
        self.actuals.create(state, object, creation);
    }

    fn read(&mut self, state: &State, location: Location, alarms: &mut Alarms) {
        self.check_access(state, location, false, alarms);
    }

    fn written(&mut self, state: &State, location: Location, _: Value, alarms: &mut Alarms) {
        if let Some(value) = state.object_at(location) {
            if !self.may_refer(location.object, value) {
                self.report_crossing(state, location, value, alarms);
            }
            if !self.actuals.fits_at(state, location, value) {
                self.report_type(state, location, value, alarms);
            }
        }
        self.check_access(state, location, true, alarms);
    }

    fn entered(&mut self, state: &State, _: &mut Alarms) {
        if let Some(frame) = state.frames().last() {
            self.clauses.enter(&self.actuals, state, frame);
        }
    }

    fn leaving(&mut self, _: &State, _: &mut Alarms) {
        self.clauses.leave();
    }

    fn admits(&self, state: &State, object: Reference) -> bool {
        let Some(frame) = state.frames().last() else { return true };
        self.actuals.system.bodies[frame.method].tests.get(&frame.pc).is_none_or(|tested| {
            let wanted = tested.substitute(&mut |context| self.actuals.in_frame(state, frame, context), &[]);
            self.actuals.is_a(state, object, &wanted)
        })
    }

    fn refuses_creation(&self, state: &State) -> Option<String> {
        let frame = state.frames().last()?;
        let (Operation::New { target, .. } | Operation::NewArray { target, .. }) = state.instruction(frame).operation
        else {
            return None;
        };
        let contexts = self.actuals.system.bodies[frame.method].nesting.types.get(target)?.contexts();
        let null = contexts.into_iter().find_map(|context| match context {
            Context::Value(local) | Context::Faulty(Some(local)) => {
                state.object_in(frame, local).is_none().then_some(local)
            }
            _ => None,
        })?;
        Some(format!("the context `{}` holds no object", state.program().local_name(frame.method, null)))
    }

    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        match holder {
            Some(holder) => self.actuals.mentioned(holder).for_each(keep),
            None => self.clauses.tops().for_each(keep),
        }
    }
}

/// Printing is no effect, and neither is reading `System.out`.
pub(super) fn is_library_static(state: &State, location: Location) -> bool {
    let program = state.program();
    location.object.is_none()
        && state.field_at(location).is_some_and(|field| program[program[field].class].origin != Origin::User)
}
