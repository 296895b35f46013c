//! Whose clauses account for a call, in the disciplines that have clauses.

use std::collections::BTreeSet;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{Body, Call, ClassId, Dispatch, MethodId, Operation, Override, Pc, Program, Statement, Type};

/// What each call of a library method may run.
pub struct Callees(FxHashMap<LibraryCall, Vec<MethodId>>);

/// The method, whether the call is virtual, and the receiver's static class.
type LibraryCall = (MethodId, bool, ClassId);

impl Callees {
    pub fn new(program: &Program) -> Self {
        let (mut for_any_class, mut found) = (FxHashMap::default(), FxHashMap::default());
        for (_, method) in program.user_methods() {
            for instruction in method.body.instructions.values() {
                let Operation::Call(call) = &instruction.operation else { continue };
                let Some(key) = library_call(program, &method.body, call) else { continue };
                let (method, is_virtual, class) = key;
                found.entry(key).or_insert_with(|| {
                    let all =
                        for_any_class.entry((method, is_virtual)).or_insert_with(|| program.implementations(call));
                    all.iter().copied().filter(|&method| may_be_both(program, program[method].class, class)).collect()
                });
            }
        }
        Self(found)
    }

    /// Of the methods that one call may run, keeps only the first with each key.
    pub fn keep_distinct<Key: Eq + Hash>(&mut self, key: impl Fn(MethodId) -> Key) {
        for methods in self.0.values_mut() {
            let mut seen = FxHashSet::default();
            methods.retain(|&method| seen.insert(key(method)));
        }
    }

    /// The methods whose clauses account for an instruction.
    ///
    /// A user's method answers for its overrides. The library has no clauses to hold an override of `toString()` or
    /// `next()` to, so there each one that the call may run answers for itself.
    pub fn at<'a>(&'a self, program: &Program, body: &'a Body, pc: Pc) -> &'a [MethodId] {
        match &body[pc].operation {
            Operation::New { constructor, .. } => std::slice::from_ref(constructor),
            Operation::Call(call) => {
                let known = library_call(program, body, call).and_then(|key| self.0.get(&key));
                known.map_or(std::slice::from_ref(&call.method), Vec::as_slice)
            }
            _ => &[],
        }
    }
}

/// The methods whose effects an overridden one answers for: the override and, if that is the library's, what it
/// calls back.
pub fn run_for(program: &Program, pair: &Override) -> Vec<MethodId> {
    let (arguments, type_arguments) = Default::default();
    let call = Call { target: None, method: pair.method, dispatch: Dispatch::Exact, arguments, type_arguments };
    let mut methods = program.implementations(&call);
    methods.retain(|&method| may_be_both(program, program[method].class, pair.class));
    methods
}

/// Whether one object can be of both classes.
pub fn may_be_both(program: &Program, first: ClassId, second: ClassId) -> bool {
    if program[first].is_interface || program[second].is_interface {
        return program.may_overlap(&Type::raw(first), &Type::raw(second));
    }
    program.is_subclass(first, second) || program.is_subclass(second, first)
}

/// The classes whose initialisation a statement may begin, itself or in a callee, each with the instruction that does.
pub fn initialised(program: &Program, method: MethodId, statement: &Statement) -> BTreeSet<(Pc, ClassId)> {
    let own_class = program[method].class;
    let has_begun = |class: ClassId| !program[class].is_interface && program.is_subclass(own_class, class);
    let mut found = BTreeSet::new();
    visit_reachable(program, method, statement, |pc, operation| match *operation {
        Operation::Initialise(class) if has_begun(class) => false,
        Operation::Initialise(class) => {
            found.insert((pc, class));
            true
        }
        _ => true,
    });
    found
}

/// Shows `visit` each operation that a statement may run, itself or in a callee, beside the statement's own instruction
/// that leads there. What an operation calls is left out if `visit` returns false.
pub fn visit_reachable(
    program: &Program,
    method: MethodId,
    statement: &Statement,
    mut visit: impl FnMut(Pc, &Operation) -> bool,
) {
    let mut seen = FxHashSet::default();
    for pc in (statement.start.0..statement.end.0).map(Pc) {
        let mut pending = vec![&program[method].body[pc]];
        while let Some(instruction) = pending.pop() {
            let callees = match instruction.operation {
                _ if !visit(pc, &instruction.operation) => Vec::new(),
                Operation::Initialise(class) => program[class].initialiser.into_iter().collect(),
                Operation::New { constructor, .. } => vec![constructor],
                Operation::Call(ref call) => program.implementations(call),
                _ => Vec::new(),
            };
            let unseen = callees.into_iter().filter(|&callee| program.is_user(callee) && seen.insert(callee));
            pending.extend(unseen.flat_map(|callee| program[callee].body.instructions.values()));
        }
    }
}

fn library_call(program: &Program, body: &Body, call: &Call) -> Option<LibraryCall> {
    let is_open = call.dispatch != Dispatch::Static && !program.is_user(call.method);
    let class = program.class_of(&body[*call.arguments.first().filter(|_| is_open)?].java)?;
    Some((call.method, call.dispatch == Dispatch::Virtual, class))
}
