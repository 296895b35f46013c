//! Infers the receivers that aren't written, and checks each body (T-Method).
//!
//! Every method is first assumed to check with either receiver, and loses a choice for good when it fails with it.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::Aliasing;
use super::faults::Teller;
use super::signatures::{Accepts, Mode};
use super::statements::Solved;
use crate::program::{MethodId, MethodKind, Program, Table};
use crate::syntax::Diagnostic;

/// Who must be looked at again when a method, or a callee that it is a member of, loses a choice.
struct Dependencies {
    callees_of: Table<MethodId, Vec<usize>>,
    memberships: Table<MethodId, Vec<usize>>,
    callers: Vec<Vec<MethodId>>,
}

pub fn infer_and_check(aliasing: &mut Aliasing, errors: &mut Vec<Diagnostic>) {
    let program = std::sync::Arc::clone(&aliasing.program);
    let is_inferred = program
        .methods
        .map(|id, method| program.is_user(id) && method.has_receiver() && aliasing.signatures[id].receiver.is_none());
    let dependencies = Dependencies::new(aliasing);
    let order = dependencies.callees_first(aliasing);
    let mut ranks = program.methods.map(|_, _| 0);
    order.iter().enumerate().for_each(|(rank, &method)| ranks[method] = rank);

    let mut owned_errors = program.methods.map(|_, _| Vec::new());
    let mut pending: BTreeSet<usize> = (0..order.len()).filter(|&rank| is_inferred[order[rank]]).collect();
    while let Some(rank) = pending.pop_first() {
        let (method, known) = (order[rank], aliasing.signatures[order[rank]].accepts);
        let found = errors_of(aliasing, method, false);
        let shared = known.shared && !has_faults(aliasing, method, true);
        let owned = known.owned && found.is_empty();
        // Once a recursive method is excused at its own calls, the errors that it was excused for may not show again.
        if !found.is_empty() {
            owned_errors[method] = found;
        }
        let is_faulty = !owned && promises_unique(&program, method);
        let accepts = Accepts { owned, shared: shared && !is_faulty };
        if std::mem::replace(&mut aliasing.signatures[method].accepts, accepts) != accepts {
            for &callee in &dependencies.memberships[method] {
                if aliasing.callees.all[callee].update(&program, &aliasing.signatures) {
                    let callers = dependencies.callers[callee].iter().filter(|&&caller| is_inferred[caller]);
                    pending.extend(callers.map(|&caller| ranks[caller]));
                }
            }
        }
    }

    let disagreeing = disagreeing_members(aliasing);
    for (method, found) in program.methods.ids().zip(owned_errors).filter(|&(method, _)| program.is_user(method)) {
        if !is_inferred[method] {
            errors.extend(errors_of(aliasing, method, false));
        } else if aliasing.signatures[method].accepts.is_neither() || disagreeing.contains(&method) {
            errors.extend(found.into_iter().map(|error| explain_choice(&program, method, error)));
        }
    }
    let teller = |method| Teller::new(aliasing, method);
    let insists = |&&method: &&MethodId| !is_inferred[method] && aliasing.signatures[method].accepts.is_only_shared();
    errors.extend(disagreeing.iter().filter(insists).map(|&method| teller(method).insists_on_shared()));
}

/// A constructor that is marked `unique` must check with `this: owned`.
fn promises_unique(program: &Program, method: MethodId) -> bool {
    program[method].kind == MethodKind::Constructor && Mode::of_result(&program[method]) == Mode::Unique
}

fn errors_of(aliasing: &Aliasing, method: MethodId, is_receiver_shared: bool) -> Vec<Diagnostic> {
    let faults = Solved::new(aliasing, method, is_receiver_shared).walk(aliasing, |_, _, _| {});
    faults.iter().map(|fault| Teller::new(aliasing, method).tell(fault)).collect()
}

fn has_faults(aliasing: &Aliasing, method: MethodId, is_receiver_shared: bool) -> bool {
    !Solved::new(aliasing, method, is_receiver_shared).walk(aliasing, |_, _, _| {}).is_empty()
}

/// The members of each family in which some need an owned receiver, and others a shared one.
fn disagreeing_members(aliasing: &Aliasing) -> FxHashSet<MethodId> {
    let families = aliasing.callees.all.iter().filter(|callee| {
        aliasing.program.is_user(callee.declared)
            && callee.receiver.is_none()
            && callee.agreed(&aliasing.signatures).is_neither()
    });
    families.flat_map(|callee| callee.members.iter().copied()).collect()
}

fn explain_choice(program: &Program, method: MethodId, error: Diagnostic) -> Diagnostic {
    if promises_unique(program, method) {
        return error.with_hint("a constructor that is marked `unique` is checked with `this: owned`");
    }
    error
}

impl Dependencies {
    fn new(aliasing: &Aliasing) -> Self {
        let (program, callees) = (&aliasing.program, &aliasing.callees);
        let callees_of = program.methods.map(|id, method| {
            let mut called: Vec<_> = method.body.instructions.ids().filter_map(|pc| callees.index_at(id, pc)).collect();
            called.sort_unstable();
            called.dedup();
            called
        });
        let (mut memberships, mut callers) =
            (program.methods.map(|_, _| Vec::new()), vec![Vec::new(); callees.all.len()]);
        for (index, callee) in callees.all.iter().enumerate() {
            callee.members.iter().for_each(|&member| memberships[member].push(index));
        }
        for (method, called) in callees_of.iter() {
            called.iter().for_each(|&callee| callers[callee].push(method));
        }
        Self { callees_of, memberships, callers }
    }

    /// The user's methods in postorder, so that outside recursion each is checked once.
    fn callees_first(&self, aliasing: &Aliasing) -> Vec<MethodId> {
        let mut is_seen = aliasing.program.methods.map(|_, _| false);
        let mut is_expanded = vec![false; self.callers.len()];
        let mut stack: Vec<_> = aliasing.program.user_methods().map(|(method, _)| (method, false)).collect();
        let mut order = Vec::new();
        while let Some((method, is_finished)) = stack.pop() {
            if is_finished {
                order.push(method);
            } else if !std::mem::replace(&mut is_seen[method], true) {
                stack.push((method, true));
                for &callee in &self.callees_of[method] {
                    let members = &aliasing.callees.all[callee].members;
                    // A big family is expanded once: its callers are looked at again if need be.
                    if !std::mem::replace(&mut is_expanded[callee], true) || members.len() == 1 {
                        stack.extend(members.iter().map(|&member| (member, false)));
                    }
                }
            }
        }
        order
    }
}
