//! The elaborated effects of one statement, unmasked, as interference needs them (A.6).

use rustc_hash::FxHashSet;

use super::bindings::{Binding, Node};
use super::clause::Clause;
use super::effect::Effect;
use super::equality::Equality;
use super::hierarchy::RegionId;
use super::moves::{Destination, Move};
use super::system::System;
use crate::discipline::callees::initialised;
use crate::program::{ClassId, FieldId, MethodId, Operation, Pc, Statement, Table, Type};

/// An effect on a region of a source or, with none, on a static region or a region of every object.
#[derive(Clone, Copy, Debug)]
pub struct Touch {
    pub source: Option<Node>,
    pub region: RegionId,
    pub is_write: bool,
    pub pc: Pc,
    pub cause: Cause,
    /// The touch that this one is the image of, and the field that maps it.
    pub mapped_from: Option<(usize, FieldId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    Access,
    Call(MethodId),
    /// The callee may do anything to a `unique` argument, and its clause doesn't say.
    HandOver,
    /// An object is used that was found in this unshared field. A callee that empties the field may hand the object
    /// over, and its clause then names the field alone.
    Path,
    Initialiser(ClassId),
    Opaque,
}

pub struct Footprint<'a, 'b> {
    system: &'a System,
    equality: &'b mut Equality<'a>,
    /// The stores into unshared fields that can run before the end of either statement.
    stores: Vec<Move>,
    touches: Vec<Touch>,
    seen: FxHashSet<(Option<Node>, RegionId, bool, Cause)>,
}

impl<'a, 'b> Footprint<'a, 'b> {
    pub fn new(system: &'a System, equality: &'b mut Equality<'a>, statements: [&Statement; 2]) -> Self {
        let mut stores = equality.moves().to_vec();
        stores.retain(|store| {
            let precedes = |statement: &Statement| {
                (statement.start..statement.end).contains(&store.pc)
                    || statement.start < statement.end && equality.reaches(store.pc, statement.start)
            };
            matches!(store.to, Destination::Unshared { .. }) && statements.into_iter().any(precedes)
        });
        Self { system, equality, stores, touches: Vec::new(), seen: FxHashSet::default() }
    }

    /// `exact` gives the effects of the class initialisers.
    pub fn of(
        &mut self,
        method: MethodId,
        statement: &Statement,
        exact: impl Fn() -> &'b Table<MethodId, Clause>,
    ) -> Vec<Touch> {
        let (system, body) = (self.system, self.equality.bindings.body());
        for pc in (statement.start.0..statement.end.0).map(Pc) {
            for direct in system.effects(&system.clauses, body, pc) {
                let Effect { is_write, target } = direct.effect;
                let value = target.object.map(|object| self.equality.bindings.at(object, pc));
                self.add(value, touch(pc, target.region, is_write, direct.callee.map_or(Cause::Access, Cause::Call)));
            }
            if matches!(body[pc].operation, Operation::Opaque { .. }) {
                self.add(None, touch(pc, RegionId::ALL, true, Cause::Opaque));
            }
        }
        self.add_hand_overs(statement);
        for (pc, class) in initialised(&system.program, method, statement) {
            self.add_initialiser(pc, class, exact());
        }
        let mut next = 0;
        while next < self.touches.len() {
            self.elaborate(next);
            next += 1;
        }
        self.seen.clear();
        std::mem::take(&mut self.touches)
    }

    fn add_hand_overs(&mut self, statement: &Statement) {
        let (program, regions) = (&self.system.program, &self.system.regions);
        let is_here =
            |moved: &&Move| moved.to == Destination::HandedOver && (statement.start..statement.end).contains(&moved.pc);
        let is_outermost = |&region: &RegionId| {
            !regions[region].is_static && regions[region].parent.is_some_and(|parent| regions[parent].is_static)
        };
        for moved in self.equality.moves().iter().filter(is_here).copied().collect::<Vec<_>>() {
            let java = self.equality.bindings.java(moved.value);
            let is_own = |&region: &RegionId| {
                regions[region].class.is_none_or(|class| program.may_overlap(java, &Type::raw(class)))
            };
            for region in regions.ids().filter(is_outermost).filter(is_own) {
                self.add(Some(moved.value), touch(moved.pc, region, true, Cause::HandOver));
            }
        }
    }

    /// Nothing can use a class's own static fields before its initialiser has begun, so they don't count.
    fn add_initialiser(&mut self, pc: Pc, class: ClassId, exact: &Table<MethodId, Clause>) {
        let system = self.system;
        for effect in system.program[class].initialiser.iter().flat_map(|&initialiser| &exact[initialiser].effects) {
            let region = &system.regions[effect.target.region];
            if !(region.is_static && region.field.is_some() && region.class == Some(class)) {
                self.add(None, touch(pc, effect.target.region, effect.is_write, Cause::Initialiser(class)));
            }
        }
    }

    /// Adds what a touch counts as in each unshared field that its source may be in.
    fn elaborate(&mut self, index: usize) {
        let inner = self.touches[index];
        let Some(source) = inner.source.filter(|_| inner.cause != Cause::HandOver) else { return };
        for (holder, field) in self.holds(source) {
            let mapped = Touch { mapped_from: Some((index, field)), ..inner };
            if let Some(region) = self.system.regions.image(field, inner.region) {
                self.add(holder, Touch { region, ..mapped });
            }
            if let Some(region) = self.system.accessed(field) {
                self.add(holder, Touch { region, is_write: false, cause: Cause::Path, ..mapped });
            }
        }
    }

    fn holds(&mut self, source: Node) -> Vec<(Option<Node>, FieldId)> {
        let mut holds = Vec::new();
        if let Binding::Unshared { holder, field } = self.equality.bindings.binding(source) {
            holds.push((holder, field));
        }
        for store in &self.stores {
            if let Destination::Unshared { holder, field } = store.to
                && self
                    .equality
                    .bindings
                    .sources(store.value)
                    .into_iter()
                    .any(|stored| self.equality.may_equal(stored, source))
            {
                holds.push((holder, field));
            }
        }
        holds
    }

    fn add(&mut self, value: Option<Node>, touch: Touch) {
        let sources = match value.filter(|_| !self.system.regions[touch.region].is_static) {
            Some(value) => self.equality.bindings.sources(value).into_iter().map(Some).collect(),
            None => vec![None],
        };
        for source in sources {
            if self.seen.insert((source, touch.region, touch.is_write, touch.cause)) {
                self.touches.push(Touch { source, ..touch });
            }
        }
    }
}

fn touch(pc: Pc, region: RegionId, is_write: bool, cause: Cause) -> Touch {
    Touch { source: None, region, is_write, pc, cause, mapped_from: None }
}
