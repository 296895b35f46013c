//! `regions.effect` as it is stated, over the whole heap and every frame, for tests to compare the monitor with.

use std::collections::HashSet;
use std::sync::Arc;

use crate::discipline::regions::EFFECT;
use crate::discipline::regions::bindings::is_unique_input;
use crate::discipline::regions::hierarchy::RegionId;
use crate::discipline::regions::system::System;
use crate::machine::{Alarms, Frame, Location, Observer, Reference, State, Violation};
use crate::program::{FieldId, Local, MethodKind, Value};

#[derive(Clone)]
pub struct Oracle {
    system: Arc<System>,
    /// One for each of the machine's frames.
    records: Vec<Record>,
}

#[derive(Clone, Default)]
struct Record {
    /// On entry.
    inputs: Vec<Option<Reference>>,
    handed_over: HashSet<Reference>,
    /// The object, holder and field of each unshared reference that has been overwritten since the frame began.
    overwritten: HashSet<(Reference, Option<Reference>, FieldId)>,
}

impl Oracle {
    pub fn new(system: Arc<System>) -> Self {
        Self { system, records: Vec::new() }
    }

    fn access(&self, state: &State, location: Location, is_write: bool, alarms: &mut Alarms) {
        let program = state.program();
        let Some(region) =
            state.field_at(location).map_or(Some(RegionId::ELEMENTS), |field| self.system.accessed(field))
        else {
            return;
        };
        let frames = state.frames().iter().zip(&self.records).rev();
        let mut in_force = frames.take_while(|(frame, _)| program[frame.method].kind != MethodKind::ClassInitialiser);
        if !in_force.all(|(frame, record)| self.allows(state, frame, record, (location.object, region), is_write)) {
            alarms.report(Violation::new(EFFECT, state.location_name(location)));
        }
    }

    fn allows(
        &self,
        state: &State,
        frame: &Frame,
        record: &Record,
        start: (Option<Reference>, RegionId),
        is_write: bool,
    ) -> bool {
        let (regions, clause) = (&self.system.regions, &self.system.clauses[frame.method]);
        if state.program()[frame.method].clause.is_none() || clause.is_incomplete {
            return true;
        }
        let (mut pending, mut seen) = (vec![start], HashSet::from([start]));
        while let Some((object, region)) = pending.pop() {
            let is_exempt =
                |object| state.heap()[object].number > frame.last_older_object || record.handed_over.contains(&object);
            let is_named = clause.effects.iter().filter(|effect| effect.is_write || !is_write).any(|effect| {
                regions.ancestors(region).any(|outer| outer == effect.target.region)
                    && effect
                        .target
                        .object
                        .is_none_or(|input| object.is_some() && record.inputs[input.index()] == object)
            });
            if is_named || object.is_some_and(is_exempt) {
                return true;
            }
            let holds = self.holds(state).into_iter().chain(record.overwritten.iter().copied());
            for (_, holder, field) in holds.filter(|&(held, ..)| Some(held) == object) {
                let image =
                    regions.image(field, region).map(|image| (holder.filter(|_| !regions[image].is_static), image));
                pending.extend(image.filter(|&image| seen.insert(image)));
            }
        }
        false
    }

    fn holds(&self, state: &State) -> Vec<(Reference, Option<Reference>, FieldId)> {
        let holders = state.heap().objects().map(|(object, _)| Some(object)).chain([None]);
        let hold = |location: Location| {
            let field = state.field_at(location).filter(|&field| self.system.regions.is_unshared(field))?;
            Some((state.object_at(location)?, location.object, field))
        };
        holders.flat_map(|holder| state.locations(holder)).filter_map(hold).collect()
    }
}

impl Observer for Oracle {
    fn read(&mut self, state: &State, location: Location, alarms: &mut Alarms) {
        self.access(state, location, false, alarms);
    }

    fn written(&mut self, state: &State, location: Location, old: Value, alarms: &mut Alarms) {
        if let Some(field) = state.field_at(location).filter(|&field| self.system.regions.is_unshared(field)) {
            let hold = state.heap().tracked(old).map(|old| (old, location.object, field));
            self.records.iter_mut().for_each(|record| record.overwritten.extend(hold));
        }
        self.access(state, location, true, alarms);
    }

    fn entered(&mut self, state: &State, _: &mut Alarms) {
        let frame = state.frames().last().unwrap();
        let method = &state.program()[frame.method];
        let object =
            |input: Local| method.body[input].java.is_reference().then(|| state.object_in(frame, input)).flatten();
        self.records.push(Record { inputs: method.inputs().map(object).collect(), ..Record::default() });
        let is_given = |&input: &Local| {
            is_unique_input(method, input) || input == Local::THIS && method.kind == MethodKind::Constructor
        };
        for given in method.inputs().filter(is_given).filter_map(object) {
            self.records.iter_mut().for_each(|record| record.handed_over.extend([given]));
        }
    }

    fn leaving(&mut self, _: &State, _: &mut Alarms) {
        self.records.pop();
    }

    /// Garbage can be a link of a chain.
    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        for record in self.records.iter().filter(|_| holder.is_none()) {
            record
                .overwritten
                .iter()
                .flat_map(|&(object, holder, _)| [Some(object), holder])
                .flatten()
                .for_each(&mut *keep);
        }
    }
}

impl crate::discipline::Monitor for Oracle {}
