//! Interference through variables, which is the same under every discipline.

use std::collections::BTreeMap;

use super::callees::visit_reachable;
use super::{Answer, Derivation};
use crate::program::{Argument, Body, Local, Meaning, MethodId, Operation, Pc, Program, Shape, StatementId, Written};

/// The answer for two statements of which one assigns a variable that the other uses.
pub fn conflict(program: &Program, method: MethodId, statements: [StatementId; 2]) -> Option<Answer> {
    let body = &program[method].body;
    let [first, second] = statements.map(|statement| uses(body, statement));
    let (variable, both) = first.iter().find_map(|(variable, &one)| {
        let other = *second.get(variable)?;
        (one.is_write || other.is_write).then_some((*variable, [one, other]))
    })?;
    let both = both.map(|Use { is_write, pc }| (pc, if is_write { "assigns" } else { "uses" }));
    Some(answer(program, method, ("variable", &program.local_name(method, variable)), both))
}

/// Where final fields are no effect, one is still like a variable in the code that gives it its value.
pub fn conflict_on_final_field(program: &Program, method: MethodId, statements: [StatementId; 2]) -> Option<Answer> {
    let body = &program[method].body;
    let [first, second] = statements.map(|statement| &body.statements[statement]);
    [(first, second), (second, first)].into_iter().find_map(|(writer, reader)| {
        let written = |pc: Pc| match body[pc].operation {
            Operation::WriteField { field, .. } | Operation::WriteStatic { field, .. } if program[field].is_final => {
                Some((field, pc))
            }
            _ => None,
        };
        let fields: BTreeMap<_, _> = (writer.start.0..writer.end.0).map(Pc).filter_map(written).collect();
        let mut found = None;
        visit_reachable(program, method, reader, |pc, operation| {
            if let Operation::ReadField { field, .. } | Operation::ReadStatic { field, .. } = *operation {
                found = found.or(fields.get(&field).map(|&write| (field, [(write, "assigns"), (pc, "may read")])));
            }
            found.is_none() && !fields.is_empty()
        });
        let (field, both) = found?;
        Some(answer(program, method, ("final field", &program[field].name), both))
    })
}

fn answer(program: &Program, method: MethodId, (kind, name): (&str, &str), both: [(Pc, &str); 2]) -> Answer {
    let line = |pc: Pc| program.sources.line(program[method].body[pc].span);
    let premises = both.map(|(pc, verb)| Derivation::fact(format!("line {} {verb} `{name}`", line(pc)))).into();
    let conclusion = format!("the statements conflict on the {kind} `{name}`");
    Answer { may: true, reasons: vec![Derivation { rule: None, conclusion, premises }] }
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
