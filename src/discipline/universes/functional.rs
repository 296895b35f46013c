//! What a functional method may do (§3.2): all that changes nothing older than its call.

use rustc_hash::{FxHashMap, FxHashSet};

use super::SIDE_EFFECT;
use super::declarations::Declarations;
use crate::program::{
    Body, Call, Dispatch, LibraryEffect, Local, MarkWord, MethodId, MethodKind, Operation, Pc, Program, Table,
};
use crate::syntax::{Diagnostic, Span};

pub struct Effects<'a> {
    program: &'a Program,
    /// Whether a call of each method is sure to change nothing. The library's depend on the overrides that they run.
    are_functional: Table<MethodId, bool>,
    /// For each method that may change more than its receiver's own fields, a place where it does.
    spills: FxHashMap<MethodId, Span>,
}

/// What an instruction may change.
enum Change<'a> {
    Nothing,
    OwnField,
    /// A field of another object, an element or a static field.
    Location,
    Call(&'a Call),
    Construction(MethodId),
}

impl<'a> Effects<'a> {
    pub fn new(program: &'a Program, declarations: &Declarations) -> Self {
        let are_functional = program.methods.map(|method, declared| {
            let signature = &declarations.methods[method];
            if signature.is_user || signature.is_functional {
                return signature.is_functional;
            }
            let writes = match declared.library_effect {
                LibraryEffect::WritesReceiver => true,
                LibraryEffect::KeepsArguments => declared.kind != MethodKind::Constructor,
                LibraryEffect::None | LibraryEffect::ReadsReceiver => false,
            };
            let (arguments, type_arguments) = Default::default();
            let call = Call { target: None, method, dispatch: Dispatch::Virtual, arguments, type_arguments };
            let mut run = program.implementations(&call).into_iter().map(|run| &declarations.methods[run]);
            !writes && run.all(|run| run.is_functional || !run.is_user)
        });
        let mut effects = Self { program, are_functional, spills: FxHashMap::default() };
        effects.find_spills();
        effects
    }

    pub fn is_functional(&self, method: MethodId) -> bool {
        self.are_functional[method]
    }

    /// The faults of a method that is functional, or of a constructor that is marked so, by instruction.
    pub fn faults(&self, method: MethodId) -> FxHashMap<Pc, Diagnostic> {
        let (program, declared) = (self.program, &self.program[method]);
        let is_constructor = declared.kind == MethodKind::Constructor;
        if !(self.is_functional(method) || (is_constructor && declared.is_marked(MarkWord::Functional))) {
            return FxHashMap::default();
        }
        let fault = |(pc, change): (Pc, Change)| {
            let span = declared.body[pc].span;
            let error = |rule, deed: String| {
                let message = format!("`{}` is functional, so it can't {deed}", declared.name);
                Diagnostic::rejected(SIDE_EFFECT, rule, span, message)
            };
            let error = match change {
                Change::Nothing => return None,
                Change::OwnField if is_constructor => return None,
                Change::OwnField | Change::Location => error("Functional-Write", "write a field or an element".into()),
                Change::Call(call) if is_constructor && self.stays_in_receiver(&declared.body, call) => return None,
                Change::Call(call) if program[call.method].library_effect == LibraryEffect::WritesReceiver => {
                    error("Functional-Call", "change a builder that it may not have created".into())
                        .with_hint("keep a new builder in a variable that is never reassigned")
                }
                Change::Call(call) => {
                    error("Functional-Call", format!("call `{}`, which isn't", program.method_name(call.method)))
                }
                Change::Construction(constructor) => {
                    let spill = *self.spills.get(&constructor)?;
                    error("Functional-New", format!("run `{}`", program.method_name(constructor)))
                        .with_related(spill, "this may change more than the new object's own fields")
                }
            };
            Some((pc, error))
        };
        self.changes(&declared.body).filter_map(fault).collect()
    }

    /// Marks the methods that spill by themselves, and then their callers.
    fn find_spills(&mut self) {
        let program = self.program;
        let mut callers: FxHashMap<MethodId, Vec<(MethodId, Span)>> = FxHashMap::default();
        let mut pending = Vec::new();
        for (method, declared) in program.user_methods().filter(|(_, declared)| declared.has_receiver()) {
            for (pc, change) in self.changes(&declared.body) {
                let site = (method, declared.body[pc].span);
                match change {
                    Change::Nothing | Change::OwnField => {}
                    Change::Construction(constructor) => callers.entry(constructor).or_default().push(site),
                    Change::Call(call) if self.is_on_this(&declared.body, call) => {
                        let run = program.implementations(call);
                        run.into_iter().for_each(|callee| callers.entry(callee).or_default().push(site));
                    }
                    Change::Call(_) | Change::Location => pending.push(site),
                }
            }
        }
        while let Some((method, span)) = pending.pop() {
            self.spills.entry(method).or_insert(span);
            pending.extend(callers.remove(&method).unwrap_or_default());
        }
    }

    fn is_on_this(&self, body: &Body, call: &Call) -> bool {
        call.dispatch != Dispatch::Static && body.is_this(call.arguments[0])
    }

    fn stays_in_receiver(&self, body: &Body, call: &Call) -> bool {
        self.is_on_this(body, call)
            && self.program.implementations(call).iter().all(|run| !self.spills.contains_key(run))
    }

    fn changes(&self, body: &'a Body) -> impl Iterator<Item = (Pc, Change<'a>)> {
        let created = created_here(body);
        body.instructions.iter().map(move |(pc, instruction)| {
            let change = match &instruction.operation {
                Operation::WriteField { object, .. } if body.is_this(*object) => Change::OwnField,
                Operation::WriteField { .. }
                | Operation::WriteStatic { .. }
                | Operation::WriteElement { initialising: false, .. } => Change::Location,
                Operation::New { constructor, .. } => Change::Construction(*constructor),
                Operation::Call(call) if !self.is_functional(call.method) => {
                    let is_builder = self.program[call.method].library_effect == LibraryEffect::WritesReceiver;
                    if is_builder && created.contains(&call.arguments[0]) {
                        Change::Nothing
                    } else {
                        Change::Call(call)
                    }
                }
                _ => Change::Nothing,
            };
            (pc, change)
        })
    }
}

/// The locals that can hold only an object that this very activation created.
fn created_here(body: &Body) -> FxHashSet<Local> {
    let (mut created, mut others) = (FxHashSet::default(), FxHashSet::default());
    for instruction in body.instructions.values() {
        let Some(target) = instruction.operation.target() else { continue };
        let is_new = match instruction.operation {
            Operation::New { .. } => true,
            Operation::Assign { source, .. } => created.contains(&source) && !others.contains(&source),
            _ => false,
        };
        let keeps_it = body[target].variable.as_ref().is_none_or(|variable| variable.is_assigned_once);
        if is_new && keeps_it { &mut created } else { &mut others }.insert(target);
    }
    &created - &others
}
