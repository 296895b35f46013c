//! Interference through variables, which is the same under every discipline.

use std::collections::BTreeMap;

use super::{Answer, Derivation};
use crate::program::{Argument, Body, Local, Meaning, MethodId, Pc, Program, Shape, StatementId, Written};

/// The answer for two statements of which one assigns a variable that the other uses.
pub fn conflict(program: &Program, method: MethodId, statements: [StatementId; 2]) -> Option<Answer> {
    let body = &program[method].body;
    let [first, second] = statements.map(|statement| uses(body, statement));
    let (variable, both) = first.iter().find_map(|(variable, &one)| {
        let other = *second.get(variable)?;
        (one.is_write || other.is_write).then_some((*variable, [one, other]))
    })?;
    let name = program.local_name(method, variable);
    let premises = both.map(|Use { is_write, pc }| {
        let verb = if is_write { "assigns" } else { "uses" };
        Derivation::fact(format!("line {} {verb} `{name}`", program.sources.line(body[pc].span)))
    });
    let conclusion = format!("the statements conflict on the variable `{name}`");
    Some(Answer { may: true, reasons: vec![Derivation { rule: None, conclusion, premises: premises.into() }] })
}

#[derive(Clone, Copy)]
struct Use {
    is_write: bool,
    pc: Pc,
}

/// For each variable, the first assignment, or else the first use.
fn uses(body: &Body, statement: StatementId) -> BTreeMap<Local, Use> {
    let (statement, mut found) = (&body.statements[statement], BTreeMap::<Local, Use>::new());
    for pc in (statement.start.0..statement.end.0).map(Pc) {
        let operation = &body[pc].operation;
        let mut read = operation.operands().into_vec();
        let declared = operation.target().and_then(|target| body.written(target));
        operation.written().into_iter().chain(declared).for_each(|written| add_contexts(written, &mut read));
        let all = read.into_iter().map(|local| (local, false)).chain(operation.target().map(|local| (local, true)));
        for (variable, is_write) in all.filter(|&(local, _)| body.name(local).is_some()) {
            let known = found.entry(variable).or_insert(Use { is_write, pc });
            if is_write && !known.is_write {
                *known = Use { is_write, pc };
            }
        }
    }
    found
}

/// A type that names a variable as a context uses it.
pub fn add_contexts(written: &Written, variables: &mut Vec<Local>) {
    let variable = |meaning| if let Meaning::Local(local) = meaning { Some(local) } else { None };
    for rank in written.ranks() {
        match &rank.shape {
            Shape::Array { owner: Some(owner), .. } => variables.extend(variable(owner.meaning)),
            Shape::Class { arguments: Some(arguments), .. } => {
                for argument in arguments {
                    match argument {
                        Argument::Context(context) => variables.extend(variable(context.meaning)),
                        Argument::Type(inner) | Argument::Wildcard { bound: Some((_, inner)), .. } => {
                            add_contexts(inner, variables);
                        }
                        Argument::Wildcard { bound: None, .. } => {}
                    }
                }
            }
            _ => {}
        }
    }
}
