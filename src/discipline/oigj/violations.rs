//! What the monitor says when an invariant breaks.

use super::actual::Environment;
use super::monitor::Watcher;
use super::term::Term;
use super::{DOMINATOR, IMMUTABLE, MODIFIER, TYPE};
use crate::machine::{Frame, Location, Reference, State, Violation};
use crate::program::MethodId;

impl Watcher {
    #[cold]
    pub fn exposure(&self, state: &State, location: Location, value: Reference) -> Violation {
        let (place, name, owner) =
            (state.location_name(location), state.object_name(value), self.owner_name(state, value));
        let holder = location.object.map_or("a static field".into(), |holder| state.object_name(holder));
        let message = format!("{place} refers to {name}, which {owner} dominates, but {holder} is outside it");
        self.with_owner(Violation::new(DOMINATOR, message).with_location(state, location), state, value)
    }

    #[cold]
    pub fn foreign_write(&self, state: &State, frame: &Frame, location: Location, object: Reference) -> Violation {
        let action = format!("writes {}", state.location_name(location));
        self.foreign_change(state, frame, object, &action).with_location(state, location)
    }

    #[cold]
    pub fn foreign_call(&self, state: &State, caller: &Frame, method: MethodId, receiver: Reference) -> Violation {
        let action = format!("calls the mutating {}", state.program().method_name(method));
        self.foreign_change(state, caller, receiver, &action)
    }

    #[cold]
    pub fn late_write(&self, state: &State, location: Location, object: Reference) -> Violation {
        let (place, name) = (state.location_name(location), state.object_name(object));
        let message = format!("{place} is written, but {name} is immutable and no longer raw");
        let violation = Violation::new(IMMUTABLE, message).with_location(state, location);
        match self.finished_with(object) {
            Some((builder, step)) if builder == object => {
                violation.with_clue(step, None, format!("the constructor of {name} ended, so it stopped being raw"))
            }
            Some((builder, step)) => {
                let text = format!(
                    "the constructor of its owner {} ended, so {name} stopped being raw",
                    state.object_name(builder)
                );
                violation.with_object(state, builder).with_clue(step, None, text)
            }
            None => violation,
        }
    }

    #[cold]
    pub fn ill_typed(&self, state: &State, location: Location, value: Reference) -> Violation {
        let (declarations, field) = (&self.actual.types.declarations, state.field_at(location));
        let declared = field.map_or(&Term::Unknown, |field| &declarations.fields[field].declared);
        let wanted = self.actual.actual(declared, Environment::of_fields(state, location.object));
        let [has, wanted] = [self.actual.type_of(state, value), wanted]
            .map(|term| declarations.parameters.name_in(Some(state.heap()), &term));
        let (place, number) = (state.location_name(location), state.heap()[value].number);
        let message = format!("{place} must hold a {wanted}, but {number} is a {has}");
        let violation = Violation::new(TYPE, message).with_location(state, location).with_object(state, value);
        let since = location.object.map_or(0, |holder| state.heap()[holder].created);
        let text = format!("{place} is declared `{}`, which means {wanted} there", declarations.name(declared));
        violation.with_clue(since, field.map(|field| state.program()[field].span), text)
    }

    fn foreign_change(&self, state: &State, frame: &Frame, object: Reference, action: &str) -> Violation {
        let (method, receiver) = (state.program().method_name(frame.method), state.receiver(frame));
        let actor =
            receiver.map_or(method.clone(), |receiver| format!("{method}, on {},", state.object_name(receiver)));
        let (name, owner) = (state.object_name(object), self.owner_name(state, object));
        let message = format!("{actor} {action} from outside {owner}, which owns {name}");
        let violation = self.with_owner(Violation::new(MODIFIER, message), state, object);
        let text = format!("{method} began, with neither a receiver nor an owner argument inside {owner}");
        receiver.into_iter().fold(violation, |violation, it| violation.with_object(state, it)).with_clue(
            frame.began,
            None,
            text,
        )
    }

    fn with_owner(&self, violation: Violation, state: &State, object: Reference) -> Violation {
        let owner = self.actual.owners.owner(object);
        [object].into_iter().chain(owner).fold(violation, |violation, each| violation.with_object(state, each))
    }

    fn owner_name(&self, state: &State, object: Reference) -> String {
        self.actual.owners.owner(object).map_or("World".into(), |owner| state.object_name(owner))
    }
}
