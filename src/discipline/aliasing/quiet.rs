//! Which methods can't change any reference in a field that existed before they were called.
//!
//! The paper's constructors only fill in their object, so S-New frames nothing. Where a constructor or a class
//! initialiser does no more than that, it ends no alias here either.

use super::callees::Callees;
use crate::program::{MethodId, MethodKind, Operation, Program, Table};

pub fn find(program: &Program, callees: &Callees) -> Table<MethodId, bool> {
    let mut callers = vec![Vec::new(); callees.all.len()];
    let (mut memberships, mut triggers) =
        (program.methods.map(|_, _| Vec::new()), program.methods.map(|_, _| Vec::new()));
    let mut loud = Vec::new();
    for (index, callee) in callees.all.iter().enumerate() {
        callee.members.iter().for_each(|&member| memberships[member].push(index));
    }
    for (id, method) in program.user_methods() {
        for (pc, instruction) in method.body.instructions.iter() {
            match instruction.operation {
                Operation::WriteField { object, .. }
                    if method.kind == MethodKind::Constructor && method.body.is_this(object) => {}
                Operation::WriteField { field, .. } | Operation::WriteStatic { field, .. } => {
                    loud.extend(program.is_tracked(&program[field].java).then_some(id));
                }
                Operation::Opaque { .. } => loud.push(id),
                Operation::Initialise(class) => {
                    program[class].initialiser.into_iter().for_each(|initialiser| triggers[initialiser].push(id));
                }
                _ => callees.index_at(id, pc).into_iter().for_each(|callee| callers[callee].push(id)),
            }
        }
    }
    let mut is_quiet = program.methods.map(|_, _| true);
    while let Some(method) = loud.pop() {
        if std::mem::take(&mut is_quiet[method]) {
            loud.append(&mut triggers[method]);
            memberships[method].iter().for_each(|&callee| loud.append(&mut callers[callee]));
        }
    }
    is_quiet
}
