//! Turns labels into places, checks definite assignment, and drops the instructions that do nothing.

use super::Lowerer;
use crate::program::{Body, Method, Operation, Pc, Table, assigned};

impl Lowerer<'_> {
    pub(super) fn finish(self, method: &Method) -> Body {
        let Self { mut body, labels, findings, program, blank_finals, .. } = self;
        findings.instruction_count += body.instructions.len();
        if let Some(header) = body.statements.values_mut().next() {
            header.end = body.instructions.next_id();
        }
        redirect(&mut body, |label| labels[label.index()]);
        let mut is_kept = body.instructions.map(|pc, instruction| {
            instruction.is_step || !matches!(instruction.operation, Operation::Jump(to) if to == pc.next())
        });
        if !findings.is_too_large() {
            let needless = assigned::check(program, method, &mut body, &blank_finals, findings);
            needless.into_iter().for_each(|pc| is_kept[pc] = false);
        }
        compact(&mut body, &is_kept);
        body
    }
}

fn compact(body: &mut Body, is_kept: &Table<Pc, bool>) {
    let mut moved = vec![Pc::ENTRY];
    for (pc, &is_kept) in is_kept.iter() {
        moved.push(Pc(moved[pc.index()].0 + u32::from(is_kept)));
    }
    let instructions = std::mem::take(&mut body.instructions).into_iter().zip(is_kept.values());
    body.instructions = instructions.filter_map(|(instruction, is_kept)| is_kept.then_some(instruction)).collect();
    redirect(body, |pc| moved[pc.index()]);
    for statement in body.statements.values_mut() {
        (statement.start, statement.end) = (moved[statement.start.index()], moved[statement.end.index()]);
    }
}

fn redirect(body: &mut Body, change: impl Fn(Pc) -> Pc) {
    for instruction in body.instructions.values_mut() {
        match &mut instruction.operation {
            Operation::Jump(to) => *to = change(*to),
            Operation::Branch { then, otherwise, .. } => (*then, *otherwise) = (change(*then), change(*otherwise)),
            _ => {}
        }
    }
    body.handlers
        .values_mut()
        .flat_map(|handler| &mut handler.catches)
        .for_each(|catch| catch.start = change(catch.start));
}
