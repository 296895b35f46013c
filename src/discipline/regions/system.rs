//! A program's regions and clauses together, and the effects of one instruction under them (A.4).

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bindings::Bindings;
use super::clause::Clause;
use super::effect::{Effect, Speller};
use super::elaboration::Elaboration;
use super::hierarchy::{Hierarchy, RegionId};
use super::overlap::Images;
use super::{declare, infer};
use crate::program::{
    Body, Call, ClassId, Dispatch, FieldId, Local, MethodId, Operation, Origin, Override, Pc, Program, Table, Type,
};
use crate::syntax::Diagnostic;

pub struct System {
    pub program: Arc<Program>,
    pub regions: Hierarchy,
    pub clauses: Table<MethodId, Clause>,
    images: Images,
    /// What each call of a library method may run.
    implementations: FxHashMap<LibraryCall, Vec<MethodId>>,
}

/// An effect of an instruction, in the terms of its body's locals.
#[derive(Clone, Copy, Debug)]
pub struct Direct {
    pub effect: Effect,
    /// The method whose clause it comes from.
    pub callee: Option<MethodId>,
}

/// The method, whether the call is virtual, and the receiver's static class.
type LibraryCall = (MethodId, bool, ClassId);

impl System {
    pub fn new(program: &Arc<Program>, errors: &mut Vec<Diagnostic>) -> Self {
        let regions = declare::hierarchy(program, errors);
        let clauses = program.methods.map(|method, _| Clause::of(program, &regions, method, errors));
        let (images, implementations) = (Images::new(program, &regions), implementations(program));
        let mut system = Self { program: Arc::clone(program), regions, clauses, images, implementations };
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

    /// The methods whose clauses account for an instruction.
    ///
    /// A user's method answers for its overrides. The library has no clauses to hold an override of `toString()` or
    /// `next()` to, so there each one that the call may run answers for itself.
    pub fn callees<'a>(&'a self, body: &'a Body, pc: Pc) -> &'a [MethodId] {
        match &body[pc].operation {
            Operation::New { constructor, .. } => std::slice::from_ref(constructor),
            Operation::Call(call) => {
                let known = library_call(&self.program, body, call).and_then(|key| self.implementations.get(&key));
                known.map_or(std::slice::from_ref(&call.method), Vec::as_slice)
            }
            _ => &[],
        }
    }

    /// The methods whose effects an overridden one answers for: the override and, if that is the library's, what it
    /// calls back.
    pub fn run_for(&self, pair: &Override) -> Vec<MethodId> {
        let (arguments, type_arguments) = Default::default();
        let call = Call { target: None, method: pair.method, dispatch: Dispatch::Exact, arguments, type_arguments };
        let mut methods = self.program.implementations(&call);
        methods.retain(|&method| may_be_both(&self.program, self.program[method].class, pair.class));
        methods
    }

    /// The region that an access to a field has an effect on. A final field is no mutable state.
    pub fn accessed(&self, field: FieldId) -> Option<RegionId> {
        let declared = &self.program[field];
        let is_constant =
            declared.is_final || declared.is_static && self.program[declared.class].origin != Origin::User;
        (!is_constant).then(|| self.regions.of_field(field))
    }
}

/// Whether one object can be of both classes.
pub fn may_be_both(program: &Program, first: ClassId, second: ClassId) -> bool {
    if program[first].is_interface || program[second].is_interface {
        return program.may_overlap(&Type::raw(first), &Type::raw(second));
    }
    program.is_subclass(first, second) || program.is_subclass(second, first)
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

fn library_call(program: &Program, body: &Body, call: &Call) -> Option<LibraryCall> {
    let is_open = call.dispatch != Dispatch::Static && !program.is_user(call.method);
    let class = program.class_of(&body[*call.arguments.first().filter(|_| is_open)?].java)?;
    Some((call.method, call.dispatch == Dispatch::Virtual, class))
}

fn implementations(program: &Program) -> FxHashMap<LibraryCall, Vec<MethodId>> {
    let (mut for_any_class, mut found) = (FxHashMap::default(), FxHashMap::default());
    for (_, method) in program.user_methods() {
        for instruction in method.body.instructions.values() {
            let Operation::Call(call) = &instruction.operation else { continue };
            let Some(key @ (method, is_virtual, class)) = library_call(program, &method.body, call) else { continue };
            found.entry(key).or_insert_with(|| {
                let all = for_any_class.entry((method, is_virtual)).or_insert_with(|| program.implementations(call));
                all.iter().copied().filter(|&method| may_be_both(program, program[method].class, class)).collect()
            });
        }
    }
    found
}
