//! The variables and the reachable heap as text that doesn't depend on the order of allocation.

use std::fmt::Write;

use crate::machine::{Alarms, Observer, Reference, State};
use crate::program::{Assigned, Type, Value};

/// Takes one whenever `Snapshot.take` is called.
#[derive(Default)]
pub struct Snapshots {
    pub taken: Vec<String>,
}

impl Observer for Snapshots {
    fn entered(&mut self, state: &State, _: &mut Alarms) {
        if state.frames().last().is_some_and(|frame| state.program().method_name(frame.method) == "Snapshot.take") {
            self.taken.push(snapshot(state));
        }
    }
}

/// Numbers objects in the order that it meets them.
struct Writer<'a> {
    state: &'a State,
    met: Vec<Reference>,
    text: String,
}

fn snapshot(state: &State) -> String {
    let mut writer = Writer { state, met: Vec::new(), text: String::new() };
    for frame in state.frames() {
        let body = &state.program()[frame.method].body;
        let mut variables: Vec<_> = Assigned::new(body).variables_at(frame.pc).collect();
        variables.sort_by_key(|&variable| body.name(variable));
        for variable in variables {
            writer.value(body.name(variable).unwrap(), &body[variable].java, state.local(frame, variable));
        }
    }
    writer.contents(None);
    let mut next = 0;
    while let Some(&object) = writer.met.get(next) {
        writer.contents(Some(object));
        next += 1;
    }
    writer.text
}

impl Writer<'_> {
    fn contents(&mut self, object: Option<Reference>) {
        let state = self.state;
        if let Some(object) = object {
            write!(
                self.text,
                "\n{} {:?}:",
                state.program().type_name(&state.type_of(object)),
                state.heap().text(object)
            )
            .unwrap();
        }
        state
            .locations(object)
            .for_each(|location| self.value("", state.type_at(location), state.heap().value(location)));
    }

    fn value(&mut self, name: &str, java: &Type, value: Value) {
        let object = Reference::of(value).filter(|_| java.is_reference());
        let number = object.map(|object| {
            self.met.iter().position(|&met| met == object).unwrap_or_else(|| {
                self.met.push(object);
                self.met.len() - 1
            })
        });
        match number {
            Some(number) => write!(self.text, " {name}=#{number}").unwrap(),
            None => write!(self.text, " {name}={value:?}").unwrap(),
        }
    }
}
