//! What each method's header says, what it inherits, and which inputs its body never uses.

use smallvec::SmallVec;

use crate::program::{Dispatch, Local, MarkWord, Method, MethodId, MethodKind, Operation, Program, Table, Written};

pub type Signatures = Table<MethodId, Signature>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Unique,
    Owned,
    Shared,
}

#[derive(Debug)]
pub struct Signature {
    /// Written or inherited. With none, an instance method's or constructor's is inferred.
    pub receiver: Option<Mode>,
    /// The receivers that the body checks with, so far as is known.
    pub accepts: Accepts,
    /// For each input: whether the body does more than pass it on to a parameter that is unused.
    pub uses: SmallVec<[bool; 8]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Accepts {
    pub owned: bool,
    pub shared: bool,
}

impl Mode {
    pub fn of_word(word: MarkWord) -> Option<Mode> {
        match word {
            MarkWord::Unique => Some(Mode::Unique),
            MarkWord::Owned => Some(Mode::Owned),
            MarkWord::Shared => Some(Mode::Shared),
            _ => None,
        }
    }

    pub fn written(written: &Written) -> Option<Mode> {
        written.all_marks().find_map(|mark| Mode::of_word(mark.word))
    }

    pub fn of_parameter(method: &Method, parameter: Local) -> Mode {
        method.body.written(parameter).and_then(Mode::written).unwrap_or(Mode::Shared)
    }

    pub fn of_result(method: &Method) -> Mode {
        if Mode::written(&method.written_result) == Some(Mode::Unique) { Mode::Unique } else { Mode::Shared }
    }

    pub fn word(self) -> &'static str {
        match self {
            Mode::Unique => "unique",
            Mode::Owned => "owned",
            Mode::Shared => "shared",
        }
    }
}

impl Accepts {
    pub const BOTH: Accepts = Accepts { owned: true, shared: true };

    pub fn is_neither(self) -> bool {
        !self.owned && !self.shared
    }

    pub fn is_only_shared(self) -> bool {
        self.shared && !self.owned
    }

    /// A method that checks with neither has its errors reported, so its callers get none for it.
    pub fn or_excused(self) -> Accepts {
        if self.is_neither() { Accepts::BOTH } else { self }
    }

    pub fn and(self, other: Accepts) -> Accepts {
        Accepts { owned: self.owned && other.owned, shared: self.shared && other.shared }
    }

    fn of(receiver: Option<Mode>) -> Accepts {
        Accepts { owned: receiver != Some(Mode::Shared), shared: receiver.is_none_or(|mode| mode == Mode::Shared) }
    }
}

impl Signatures {
    pub fn new(program: &Program) -> Self {
        let mut signatures = program.methods.map(|_, method| {
            let written = (method.kind == MethodKind::Instance).then(|| method.body.written(Local::THIS)).flatten();
            let receiver = written.and_then(Mode::written);
            Signature { receiver, accepts: Accepts::of(receiver), uses: method.inputs().map(|_| false).collect() }
        });
        signatures.inherit_receivers(program);
        signatures.find_uses(program);
        signatures
    }

    fn inherit_receivers(&mut self, program: &Program) {
        let mut pairs: Vec<_> =
            program.overrides.iter().filter(|pair| program[pair.method].class == pair.class).collect();
        pairs.sort_by_key(|pair| program[pair.class].ancestors.len());
        for pair in pairs {
            let receiver = self[pair.method].receiver.or(self[pair.overridden].receiver);
            (self[pair.method].receiver, self[pair.method].accepts) = (receiver, Accepts::of(receiver));
        }
    }

    /// A least fixed point over inputs: of a method alone, and (with `true`) of it and its overrides together.
    fn find_uses(&mut self, program: &Program) {
        type Input = (MethodId, Local, bool);
        let mut passers = rustc_hash::FxHashMap::<Input, Vec<Input>>::default();
        let mut used: Vec<Input> = Vec::new();
        for (id, method) in program.methods.iter() {
            let is_unknown = method.is_native || method.is_abstract && method.overriders.is_empty();
            for input in method.inputs() {
                used.extend((!program.is_user(id) || is_unknown).then_some((id, input, false)));
                for &member in method.overriders.iter().chain([&id]) {
                    passers.entry((member, input, false)).or_default().push((id, input, true));
                }
            }
            let is_input = |local: &Local| local.0 < method.body.input_count;
            for instruction in method.body.instructions.values().take_while(|_| program.is_user(id)) {
                let operation = &instruction.operation;
                let callee = match operation {
                    Operation::Call(call) => Some((call.method, 0, call.dispatch == Dispatch::Virtual)),
                    Operation::New { constructor, .. } => Some((*constructor, 1, false)),
                    _ => None,
                };
                used.extend(operation.target().filter(is_input).map(|input| (id, input, false)));
                for (index, input) in (0..).zip(operation.operands()).filter(|(_, local)| is_input(local)) {
                    match callee.filter(|&(callee, ..)| program.is_user(callee)) {
                        Some((callee, first, is_virtual)) => {
                            passers
                                .entry((callee, Local(first + index), is_virtual))
                                .or_default()
                                .push((id, input, false));
                        }
                        None => used.push((id, input, false)),
                    }
                }
            }
        }
        while let Some(key @ (method, input, is_family)) = used.pop() {
            if let Some(uses) = self[method].uses.get_mut(input.index()).filter(|_| !is_family) {
                *uses = true;
            }
            used.extend(passers.remove(&key).into_iter().flatten());
        }
    }
}
