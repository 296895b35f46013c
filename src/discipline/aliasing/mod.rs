//! The alias analysis of Zimmerman, Gamboa, Fonseca and Aldrich, "Latte: Lightweight Aliasing Tracking for Java",
//! and the monitors of its invariants. Latte and regions each use it under a [`Policy`] of their own.

mod callees;
mod calls;
mod declarations;
mod delta;
mod faults;
mod isolation;
pub mod monitor;
mod path;
#[cfg(test)]
mod programs;
mod quiet;
mod receivers;
mod signatures;
mod spelling;
mod statements;
#[cfg(test)]
mod tests;
mod unify;

use std::sync::{Arc, OnceLock};

use self::callees::Callees;
use self::signatures::{Mode, Signatures};
use self::statements::Solved;
use super::Binding;
use crate::program::{FieldId, Local, MethodId, Pc, Program, Table};
use crate::syntax::Diagnostic;

/// What differs between the disciplines that track uniqueness.
pub trait Policy: Send + Sync {
    fn codes(&self) -> &'static Codes;

    /// What the discipline calls a unique field.
    fn field_word(&self) -> &'static str;

    fn is_unique(&self, field: FieldId) -> bool;

    /// Whether what a shared object holds in a unique field may start a cursor, and receive some calls.
    fn relaxes_shared_holders(&self) -> bool {
        false
    }

    /// Whether a method may touch that unique field, or with none any, other than by way of its own receiver.
    fn may_reach(&self, _method: MethodId, _field: Option<FieldId>) -> bool {
        true
    }
}

/// The error code for each kind of fault.
pub struct Codes {
    pub consumed: &'static str,
    pub inaccessible: &'static str,
    pub mismatch: &'static str,
    pub separation: &'static str,
    pub bad_override: &'static str,
    pub bad_annotation: &'static str,
}

/// A program's signatures, with their receivers inferred. Δ follows from them, one body at a time.
pub struct Aliasing {
    program: Arc<Program>,
    policy: Box<dyn Policy>,
    signatures: Signatures,
    callees: Callees,
    is_quiet: Table<MethodId, bool>,
    /// For each method, with an owned receiver and with a shared one. Only what is run or shown is kept.
    solved: Table<MethodId, [OnceLock<Box<Solved>>; 2]>,
}

impl Aliasing {
    pub fn new(program: &Arc<Program>, policy: Box<dyn Policy>, errors: &mut Vec<Diagnostic>) -> Arc<Self> {
        let signatures = Signatures::new(program);
        let callees = Callees::new(program, &signatures);
        let is_quiet = quiet::find(program, &callees);
        let solved = program.methods.map(|_, _| Default::default());
        let mut aliasing = Self { program: Arc::clone(program), policy, signatures, callees, is_quiet, solved };
        receivers::infer_and_check(&mut aliasing, errors);
        declarations::check(&aliasing, errors);
        Arc::new(aliasing)
    }

    /// Δ before an instruction, with an owned receiver unless the method checks only with a shared one.
    pub fn delta(&self, method: MethodId, pc: Pc) -> Option<Vec<Binding>> {
        let signature = &self.signatures[method];
        self.bindings(method, signature.accepts.is_only_shared(), pc)
    }

    /// Whether the call or `new` at an instruction may leave its receiver shared.
    pub fn shares_receiver(&self, method: MethodId, pc: Pc) -> bool {
        self.callees.at(method, pc).is_some_and(|callee| !callee.accepts.owned || callee.receiver == Some(Mode::Shared))
    }

    /// Whether a local is ⊥ before an instruction, with some receiver that the method can be called on.
    pub fn is_lost(&self, method: MethodId, pc: Pc, local: Local) -> bool {
        let accepts = self.signatures[method].accepts.or_excused();
        let choices =
            [(accepts.owned, false), (accepts.shared, true)].into_iter().filter(|&(is_possible, _)| is_possible);
        let mut deltas = choices.filter_map(|(_, is_shared)| self.solved(method, is_shared).before(self, pc));
        deltas.any(|delta| delta.get(local).is_some_and(delta::Annotation::is_lost))
    }

    fn bindings(&self, method: MethodId, is_receiver_shared: bool, pc: Pc) -> Option<Vec<Binding>> {
        let delta = self.solved(method, is_receiver_shared).before(self, pc)?;
        Some(spelling::Speller::new(self, method).bindings(&delta, pc))
    }

    fn solved(&self, method: MethodId, is_receiver_shared: bool) -> &Solved {
        self.solved[method][usize::from(is_receiver_shared)]
            .get_or_init(|| Box::new(Solved::new(self, method, is_receiver_shared)))
    }
}
