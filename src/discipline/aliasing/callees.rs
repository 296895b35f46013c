//! What each call asks of its arguments, taken over all the methods that it may run.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::signatures::{Accepts, Mode, Signatures};
use crate::discipline::callees::may_be_both;
use crate::program::{
    Call, ClassId, Dispatch, LibraryEffect, Local, MethodId, MethodKind, Operation, Pc, Program, Type,
};

pub struct Callees {
    pub all: Vec<Callee>,
    /// Indices into `all`.
    by_site: FxHashMap<(MethodId, Pc), usize>,
}

#[derive(Debug)]
pub struct Callee {
    pub declared: MethodId,
    /// The user's methods that the call may run.
    pub members: Vec<MethodId>,
    /// What is written, or `None` if the call chooses from `accepts`.
    pub receiver: Option<Mode>,
    pub accepts: Accepts,
    /// The receiver's entry comes first, and says only whether it is used.
    pub inputs: SmallVec<[Input; 4]>,
    pub result: Mode,
}

#[derive(Clone, Copy, Debug)]
pub struct Input {
    /// `None` where the library only looks at the argument.
    pub mode: Option<Mode>,
    pub is_used: bool,
}

/// The method, whether the call is virtual and, for the library's methods, the receiver's static class.
type Key = (MethodId, bool, Option<ClassId>);

impl Callees {
    pub fn new(program: &Program, signatures: &Signatures) -> Self {
        let (mut all, mut by_site) = (Vec::new(), FxHashMap::default());
        let (mut by_key, mut implementations) = (FxHashMap::<Key, usize>::default(), FxHashMap::default());
        let mut intern = |key @ (method, is_virtual, class): Key| {
            *by_key.entry(key).or_insert_with(|| {
                let found =
                    implementations.entry((method, is_virtual)).or_insert_with(|| may_run(program, method, is_virtual));
                let fits =
                    |&member: &MethodId| class.is_none_or(|class| may_be_both(program, program[member].class, class));
                let members = found.iter().copied().filter(|&member| program.is_user(member)).filter(fits).collect();
                all.push(Callee::new(program, signatures, method, members));
                all.len() - 1
            })
        };
        for (id, method) in program.user_methods() {
            // A family must agree on a receiver even if nothing calls it.
            if !method.overriders.is_empty() {
                intern((id, true, None));
            }
            for (pc, instruction) in method.body.instructions.iter() {
                let key = match &instruction.operation {
                    Operation::New { constructor, .. } => (*constructor, false, None),
                    Operation::Call(call) => {
                        let is_open = call.dispatch != Dispatch::Static && !program.is_user(call.method);
                        let receiver = call.arguments.first().filter(|_| is_open);
                        let class = receiver.and_then(|&receiver| program.class_of(&method.body[receiver].java));
                        (call.method, call.dispatch == Dispatch::Virtual, class)
                    }
                    _ => continue,
                };
                by_site.insert((id, pc), intern(key));
            }
        }
        Self { all, by_site }
    }

    pub fn index_at(&self, method: MethodId, pc: Pc) -> Option<usize> {
        self.by_site.get(&(method, pc)).copied()
    }

    pub fn at(&self, method: MethodId, pc: Pc) -> Option<&Callee> {
        self.all.get(self.index_at(method, pc)?)
    }
}

impl Callee {
    /// The receivers that all its members check with, but for those whose errors are reported anyway.
    pub fn agreed(&self, signatures: &Signatures) -> Accepts {
        self.members.iter().fold(Accepts::BOTH, |all, &member| all.and(signatures[member].accepts.or_excused()))
    }

    /// Takes in what has been learnt of the members, and says whether that was news.
    pub fn update(&mut self, program: &Program, signatures: &Signatures) -> bool {
        // A user's family that disagrees is reported at its members. Overrides of the library's needn't agree.
        let agreed = self.agreed(signatures);
        let accepts = if program.is_user(self.declared) { agreed.or_excused() } else { agreed };
        std::mem::replace(&mut self.accepts, accepts) != accepts
    }

    fn new(program: &Program, signatures: &Signatures, declared: MethodId, members: Vec<MethodId>) -> Self {
        let method = &program[declared];
        let keeps = method.library_effect == LibraryEffect::KeepsArguments;
        // Overrides repeat a user's annotations. The library has none, so there each override answers for itself.
        let answering = if program.is_user(declared) { std::slice::from_ref(&declared) } else { &members[..] };
        let input = |input: Local| {
            let having = answering.iter().filter(|&&member| input.0 < program[member].body.input_count);
            let modes = having.map(|&member| Mode::of_parameter(&program[member], input));
            let mode = modes.chain(keeps.then_some(Mode::Shared)).reduce(strictest);
            let uses = |&member: &MethodId| signatures[member].uses.get(input.index()) == Some(&true);
            Input { mode, is_used: members.iter().any(uses) }
        };
        let receiver = match program.is_user(declared) {
            true => signatures[declared].receiver,
            // `initCause` returns its receiver.
            false if keeps && method.kind == MethodKind::Instance => Some(Mode::Shared),
            false => {
                members.iter().filter_map(|&member| signatures[member].receiver).find(|&mode| mode == Mode::Unique)
            }
        };
        let is_fresh = match program.is_user(declared) {
            true => Mode::of_result(method) == Mode::Unique,
            false if method.is_abstract && !members.is_empty() => {
                members.iter().all(|&member| Mode::of_result(&program[member]) == Mode::Unique)
            }
            false => method.is_native && matches!(method.result, Type::Array(_)),
        };
        let (inputs, result) =
            (method.inputs().map(input).collect(), if is_fresh { Mode::Unique } else { Mode::Shared });
        let mut callee = Self { declared, members, receiver, accepts: Accepts::BOTH, inputs, result };
        callee.update(program, signatures);
        callee
    }
}

fn may_run(program: &Program, method: MethodId, is_virtual: bool) -> Vec<MethodId> {
    let dispatch = if is_virtual { Dispatch::Virtual } else { Dispatch::Exact };
    program.implementations(&Call { target: None, method, dispatch, arguments: Vec::new(), type_arguments: Vec::new() })
}

/// Only a value that is given away suits two different parameters.
fn strictest(first: Mode, second: Mode) -> Mode {
    if first == second { first } else { Mode::Unique }
}
