//! A program's regions and clauses together, and the effects of one instruction under them (A.4).

use std::sync::Arc;

use smallvec::SmallVec;

use super::bindings::Bindings;
use super::clause::Clause;
use super::effect::{Effect, Speller};
use super::elaboration::Elaboration;
use super::hierarchy::{Hierarchy, RegionId};
use super::overlap::Images;
use super::{declare, infer};
use crate::discipline::callees::{self, Callees};
use crate::program::{Body, ClassId, FieldId, Local, MethodId, Operation, Origin, Override, Pc, Program, Table};
use crate::syntax::Diagnostic;

pub struct System {
    pub program: Arc<Program>,
    pub regions: Hierarchy,
    pub clauses: Table<MethodId, Clause>,
    images: Images,
    callees: Callees,
}

/// An effect of an instruction, in the terms of its body's locals.
#[derive(Clone, Copy, Debug)]
pub struct Direct {
    pub effect: Effect,
    /// The method whose clause it comes from.
    pub callee: Option<MethodId>,
}

impl System {
    pub fn new(program: &Arc<Program>, errors: &mut Vec<Diagnostic>) -> Self {
        let regions = declare::hierarchy(program, errors);
        let clauses = program.methods.map(|method, _| Clause::of(program, &regions, method, errors));
        let (images, callees) = (Images::new(program, &regions), Callees::new(program));
        let mut system = Self { program: Arc::clone(program), regions, clauses, images, callees };
        system.clauses = infer::with_implicit_constructors(&system);
        system
    }

    pub fn speller(&self, method: MethodId) -> Speller<'_> {
        Speller { program: &self.program, regions: &self.regions, method }
    }

    pub fn bindings(&self, method: MethodId) -> Bindings<'_> {
        Bindings::new(&self.program, &self.regions, &self.program[method])
    }

    pub fn elaboration(&self, method: MethodId) -> Elaboration<'_> {
        Elaboration::new(self.bindings(method), &self.regions)
    }

    /// The region through which a static region, or a region of every object, overlaps another.
    pub fn overlap_of_global(&self, global: RegionId, other: RegionId) -> Option<RegionId> {
        self.images.overlapping(&self.program, &self.regions, global, other)
    }

    /// The regions that one can map into, each with its holder's class.
    pub fn images_of(&self, region: RegionId) -> &[(RegionId, ClassId)] {
        self.images.of(&self.program, &self.regions, region)
    }

    /// The paper's `E`, without the effects on locals. Writes come first.
    pub fn effects(&self, clauses: &Table<MethodId, Clause>, body: &Body, pc: Pc) -> SmallVec<[Direct; 2]> {
        let own = |is_write, object, region: Option<RegionId>| {
            region
                .map(|region| Direct { effect: Effect::new(is_write, object, region), callee: None })
                .into_iter()
                .collect()
        };
        match body[pc].operation {
            Operation::ReadField { object, field, .. } => own(false, Some(object), self.accessed(field)),
            Operation::WriteField { object, field, .. } => own(true, Some(object), self.accessed(field)),
            Operation::ReadStatic { field, .. } => own(false, None, self.accessed(field)),
            Operation::WriteStatic { field, .. } => own(true, None, self.accessed(field)),
            Operation::ReadElement { array, .. } => own(false, Some(array), Some(RegionId::ELEMENTS)),
            Operation::WriteElement { array, .. } => own(true, Some(array), Some(RegionId::ELEMENTS)),
            Operation::Call(ref call) => {
                replace(clauses, self.callees(body, pc), |input| call.arguments.get(input.index()).copied())
            }
            // The new object is masked.
            Operation::New { ref arguments, .. } => {
                replace(clauses, self.callees(body, pc), |input| arguments.get(input.index().checked_sub(1)?).copied())
            }
            _ => SmallVec::new(),
        }
    }

    pub fn callees<'a>(&'a self, body: &'a Body, pc: Pc) -> &'a [MethodId] {
        self.callees.at(&self.program, body, pc)
    }

    pub fn run_for(&self, pair: &Override) -> Vec<MethodId> {
        callees::run_for(&self.program, pair)
    }

    /// The region that an access to a field has an effect on. A final field is no mutable state.
    pub fn accessed(&self, field: FieldId) -> Option<RegionId> {
        let declared = &self.program[field];
        let is_constant =
            declared.is_final || declared.is_static && self.program[declared.class].origin != Origin::User;
        (!is_constant).then(|| self.regions.of_field(field))
    }
}

/// The paper's `replace`: the callees' effects, with arguments in place of parameters.
fn replace(
    clauses: &Table<MethodId, Clause>,
    callees: &[MethodId],
    argument: impl Fn(Local) -> Option<Local>,
) -> SmallVec<[Direct; 2]> {
    let mut effects = SmallVec::<[Direct; 2]>::new();
    for &callee in callees {
        for &Effect { is_write, target } in &clauses[callee].effects {
            if let Some(object) = target.object.map_or(Some(None), |input| argument(input).map(Some)) {
                effects.push(Direct { effect: Effect::new(is_write, object, target.region), callee: Some(callee) });
            }
        }
    }
    effects.sort_by_key(|direct| !direct.effect.is_write);
    effects
}
