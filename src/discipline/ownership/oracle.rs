//! The invariants as they are stated: the whole heap after every step, and every frame at every access.

use std::collections::HashMap;
use std::sync::Arc;

use super::system::System;
use super::types::{Context, Type};
use super::{DOMINATOR, EFFECT, TYPE};
use crate::discipline::Monitor;
use crate::machine::{Alarms, Creation, Frame, Location, Observer, Reference, State, Violation};
use crate::program::{Local, MethodKind, Operation, Origin, Program, Value};

pub fn monitor(program: &Arc<Program>) -> Box<dyn Monitor> {
    Box::new(Oracle {
        system: Arc::new(System::new(program, &mut Vec::new())),
        types: HashMap::new(),
        entries: Vec::new(),
    })
}

#[derive(Clone)]
struct Oracle {
    system: Arc<System>,
    types: HashMap<Reference, Type>,
    /// For each frame, what the contexts of its clause were on entry.
    entries: Vec<Vec<Context>>,
}

impl Oracle {
    /// A context, its owner, and so on up to the world.
    fn ancestors(&self, context: Context) -> Vec<Context> {
        let owner = |context: &Context| match context {
            Context::Object(object) => self.types[object].owner(),
            _ => None,
        };
        std::iter::successors(Some(context), owner).collect()
    }

    fn in_object(&self, object: Reference, class: crate::program::ClassId, context: Context) -> Context {
        match (context, self.system.declarations.classes.lift(&self.types[&object], class)) {
            (Context::Parameter(index), Some(seen)) => seen.contexts()[index as usize],
            (Context::Value(_), _) => Context::Object(object),
            _ => context,
        }
    }

    fn in_frame(&self, state: &State, frame: &Frame, context: Context) -> Context {
        match context {
            Context::Value(local) | Context::Faulty(Some(local)) => {
                state.object_in(frame, local).map_or(Context::Null, Context::Object)
            }
            Context::Parameter(_) => {
                self.in_object(state.receiver(frame).unwrap(), state.program()[frame.method].class, context)
            }
            other => other,
        }
    }

    fn made_by(&self, state: &State, frame: &Frame) -> Type {
        let operation = &state.instruction(frame).operation;
        match operation {
            Operation::NewArrayLike { model, .. } => {
                state.object_in(frame, *model).map_or(Type::Unknown, |model| self.types[&model].clone())
            }
            _ => self.system.bodies[frame.method].nesting.types[operation.target().unwrap()].substitute(
                &mut |context| {
                    Some(self.in_frame(state, frame, context)).filter(|it| !it.is_faulty()).unwrap_or(Context::World)
                },
                &[],
            ),
        }
    }

    fn declared_at(&self, state: &State, location: Location) -> Type {
        match (state.field_at(location), location.object) {
            (Some(field), holder) => self.system.declarations.fields[field].substitute(
                &mut |context| {
                    holder.map_or(context, |holder| self.in_object(holder, state.program()[field].class, context))
                },
                &[],
            ),
            (None, array) => element(&self.types[&array.unwrap()]),
        }
    }

    fn access(&self, state: &State, location: Location, is_write: bool, alarms: &mut Alarms) {
        let program = state.program();
        if location.object.is_none() && program[program[state.field_at(location).unwrap()].class].origin != Origin::User
        {
            return;
        }
        let above = self.ancestors(location.object.map_or(Context::World, Context::Object));
        for (frame, contexts) in state.frames().iter().zip(&self.entries).rev() {
            let method = &program[frame.method];
            if method.kind == MethodKind::ClassInitialiser {
                return;
            }
            let is_exempt = location.object.is_some_and(|object| {
                state.heap()[object].number > frame.last_older_object
                    || method.kind == MethodKind::Constructor && state.object_in(frame, Local::THIS) == Some(object)
            });
            let mut clause = self.system.declarations.methods[frame.method].clause.iter().zip(contexts);
            let is_covered = clause.any(|(effect, context)| {
                let steps = above.iter().position(|ancestor| ancestor == context);
                context.is_faulty()
                    || (effect.is_write || !is_write) && steps.is_some_and(|it| effect.shape.levels.contains(it as i64))
            });
            if program.is_user(frame.method) && !is_exempt && !is_covered {
                alarms.report(Violation::new(EFFECT, state.location_name(location)));
            }
        }
    }
}

impl Observer for Oracle {
    fn created(&mut self, state: &State, object: Reference, creation: Creation, _: &mut Alarms) {
        let made = match creation {
            Creation::Instruction => self.made_by(state, state.frames().last().unwrap()),
            Creation::InnerRank { outer } => element(&self.types[&outer]),
            Creation::Library => Type::of_world(state.program(), &state.type_of(object)),
        };
        self.types.insert(object, made);
    }

    fn read(&mut self, state: &State, location: Location, alarms: &mut Alarms) {
        self.access(state, location, false, alarms);
    }

    fn written(&mut self, state: &State, location: Location, _: Value, alarms: &mut Alarms) {
        self.access(state, location, true, alarms);
    }

    fn entered(&mut self, state: &State, _: &mut Alarms) {
        let frame = state.frames().last().unwrap();
        let clause = &self.system.declarations.methods[frame.method].clause;
        self.entries.push(clause.iter().map(|effect| self.in_frame(state, frame, effect.shape.context)).collect());
    }

    fn leaving(&mut self, _: &State, _: &mut Alarms) {
        self.entries.pop();
    }

    fn stepped(&mut self, state: &State, alarms: &mut Alarms) {
        let holders = state.heap().objects().map(|(object, _)| Some(object)).chain([None]);
        for location in holders.flat_map(|holder| state.locations(holder)) {
            let Some(value) = state.object_at(location).map(|value| &self.types[&value]) else { continue };
            if !self
                .ancestors(location.object.map_or(Context::World, Context::Object))
                .contains(&value.owner().unwrap())
            {
                alarms.report(Violation::new(DOMINATOR, state.location_name(location)));
            }
            if !self.system.declarations.classes.is_subtype(value, &self.declared_at(state, location)) {
                alarms.report(Violation::new(TYPE, state.location_name(location)));
            }
        }
    }

    fn wants_every_step(&self) -> bool {
        true
    }

    fn admits(&self, state: &State, object: Reference) -> bool {
        let frame = state.frames().last().unwrap();
        self.system.bodies[frame.method].tests.get(&frame.pc).is_none_or(|tested| {
            let wanted = tested.substitute(&mut |context| self.in_frame(state, frame, context), &[]);
            self.system.declarations.classes.is_subtype(&self.types[&object], &wanted)
        })
    }

    fn refuses_creation(&self, state: &State) -> Option<String> {
        self.made_by(state, state.frames().last()?).contexts().contains(&Context::Null).then(|| "a null context".into())
    }

    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        self.types.keys().filter(|_| holder.is_none()).copied().for_each(keep);
    }
}

impl Monitor for Oracle {}

fn element(array: &Type) -> Type {
    if let Type::Array { element, .. } = array { Type::clone(element) } else { Type::Unknown }
}
