//! Lowers a method again with two expressions evaluated after a line, so that a checker can be asked about them.

use std::cmp::Reverse;

use super::Lowerer;
use crate::program::declare::Declarations;
use crate::program::findings::{Findings, UNKNOWN_NAME};
use crate::program::{MethodId, Operation, Probe, ProbeRequest, Program, Statement};
use crate::syntax::tree::Expression;
use crate::syntax::{self, SourceFile, Span};

pub(super) struct Pending {
    anchor: Anchor,
    expressions: [Expression; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Entry,
    /// The statement with this span.
    Before(Span),
    After(Span),
}

pub fn insert_probe(
    program: &mut Program,
    declarations: &Declarations,
    request: &ProbeRequest,
    findings: &mut Findings,
) {
    let [left, right] = [&request.left, &request.right].map(|text| {
        let file = program.sources.add(SourceFile::new("expression", text));
        syntax::parse_expression(file, &program.sources[file]).map_err(|errors| findings.diagnostics.extend(errors))
    });
    let (Ok(left), Ok(right)) = (left, right) else { return };
    let Some((method, anchor)) = find_anchor(program, request) else {
        let start = program.sources[request.file].line_start(request.line);
        let message = format!("line {} is in no method's body, so no expression has a meaning there", request.line);
        return findings.error(UNKNOWN_NAME, Span { file: request.file, start, end: start }, message);
    };
    let pending = Pending { anchor, expressions: [left, right] };
    let body =
        Lowerer { probe: Some(&pending), ..Lowerer::new(program, declarations, program[method].class, findings) }
            .method(method);
    program.probe = body.instructions.iter().find_map(|(pc, instruction)| match instruction.operation {
        Operation::Probe { left, right } => Some(Probe { method, pc, left, right }),
        _ => None,
    });
    program.methods[method].body = body;
}

impl Lowerer<'_> {
    pub(super) fn probe_at(&mut self, anchor: Anchor) {
        let Some(probe) = self.probe.take_if(|probe| probe.anchor == anchor) else { return };
        self.sees_everything = true;
        let [left, right] = probe.expressions.each_ref().map(|expression| {
            self.begin_expression(expression);
            let mut value = self.value(expression, None);
            if !value.java.is_reference() {
                value =
                    self.type_error(expression.span, "this is a primitive value, and only references can be aliases");
            }
            self.local(value)
        });
        self.sees_everything = false;
        self.emit(Operation::Probe { left, right }, probe.expressions[0].span);
    }
}

/// After the last statement that ends on the line, or else before the next that begins.
fn find_anchor(program: &Program, request: &ProbeRequest) -> Option<(MethodId, Anchor)> {
    let sources = &program.sources;
    let is_around = |span: Span| {
        span.file == request.file && (sources.line(span)..=sources.last_line(span)).contains(&request.line)
    };
    let (id, method) = program
        .user_methods()
        .find(|(_, method)| !method.is_implicit && !method.is_abstract && is_around(method.extent))?;
    let body = &method.body;
    let own = || body.statements.values().skip(1).filter(|statement| method.extent.contains(statement.span));
    // Nothing comes after a jump, so there the question is about the moment before it.
    let jumps = |statement: &Statement| {
        let last = body.instructions.values().take(statement.end.index()).rev().nth(1);
        last.is_some_and(|last| {
            last.span == statement.span
                && matches!(last.operation, Operation::Return(_) | Operation::Throw(_) | Operation::Jump(_))
                && last.is_step
        })
    };
    let ending = own().filter(|statement| sources.last_line(statement.span) == request.line);
    let anchor = match ending.max_by_key(|statement| (statement.span.end, Reverse(statement.span.start))) {
        Some(statement) if jumps(statement) => Some(Anchor::Before(statement.span)),
        Some(statement) => Some(Anchor::After(statement.span)),
        None => own()
            .map(|statement| statement.span)
            .filter(|&span| sources.line(span) > request.line)
            .min()
            .map(Anchor::Before),
    };
    let at_the_end = || {
        own()
            .filter(|statement| !jumps(statement))
            .map(|statement| statement.span)
            .max_by_key(|span| span.end)
            .map(Anchor::After)
    };
    Some((id, anchor.or_else(at_the_end).unwrap_or(Anchor::Entry)))
}
