//! How OIGJ sees a state: real types and owners, which objects are still raw, and which references are read-only.

use super::actual::Environment;
use super::monitor::Watcher;
use super::term::Term;
use crate::discipline::{EdgeKind, Monitor, ObjectView, Owner, OwnerKind};
use crate::machine::{Location, Reference, State};
use crate::program::Local;

impl Monitor for Watcher {
    fn object(&self, state: &State, object: Reference) -> ObjectView {
        let name =
            self.actual.types.declarations.parameters.name_in(Some(state.heap()), &self.actual.type_of(state, object));
        let owner = match self.actual.owner(object) {
            Term::DominatorOf(object) => Some(Owner { object, kind: OwnerKind::Dominator }),
            Term::ModifierOf(object) => Some(Owner { object, kind: OwnerKind::Modifier }),
            _ => None,
        };
        let badge = match self.actual.is_immutable(object) {
            true if self.is_raw(object) => "raw",
            true => "immutable",
            false => "mutable",
        };
        ObjectView { type_name: name.contains('<').then_some(name), owner, badge: Some(badge) }
    }

    fn edge(&self, state: &State, location: Location) -> EdgeKind {
        let Some(value) = state.object_at(location) else { return EdgeKind::Ordinary };
        if !self.may_refer(location.object, value) || !self.is_well_typed(state, location, value) {
            return EdgeKind::Illegal;
        }
        let declared = match (state.field_at(location), location.object.map(|array| self.actual.type_of(state, array)))
        {
            (Some(field), _) => self.actual.types.declarations.fields[field].declared.clone(),
            (None, Some(Term::Array(element))) => Term::clone(&element),
            _ => Term::Unknown,
        };
        self.declared_edge(&declared, Environment::of_fields(state, location.object))
    }

    fn variable_edge(&self, state: &State, frame: usize, variable: Local) -> EdgeKind {
        let judge = |environment: Environment| {
            let frame = &state.frames()[frame];
            let declared = self.actual.types.bodies[frame.method].locals.get(variable)?;
            let is_reference = state.program()[frame.method].body[variable].java.is_reference();
            let value = is_reference.then(|| state.object_in(frame, variable))??;
            let is_inside = self.may_refer(environment.receiver, value);
            Some(if is_inside { self.declared_edge(declared, environment) } else { EdgeKind::DynamicAlias })
        };
        self.environment_at(state, frame).and_then(judge).unwrap_or_default()
    }

    fn field_label(&self, state: &State, location: Location) -> Option<String> {
        self.is_assignable(state, location).then(|| "assignable".into())
    }

    fn bytes(&self) -> usize {
        self.actual.bytes() + self.construction.bytes()
    }
}

impl Watcher {
    fn declared_edge(&self, declared: &Term, environment: Environment) -> EdgeKind {
        match self.actual.actual(declared, environment) {
            Term::Class(actual) if actual.immutability == Term::ReadOnly || actual.owner.is_vague() => {
                EdgeKind::ReadOnly
            }
            _ => EdgeKind::Ordinary,
        }
    }
}
