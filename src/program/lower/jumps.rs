//! `break`, `continue` and `return`, with a copy of each `finally` block that they pass.

use super::{Lowerer, Surroundings};
use crate::program::findings::BAD_FLOW;
use crate::program::{MethodKind, Operation, Pc, Type};
use crate::syntax::Span;
use crate::syntax::tree::{Block, Expression, Name, Statement, StatementKind};

/// Something that a jump may leave.
pub(super) enum Exit<'a> {
    Target { construct: Construct<'a>, end: Pc, reached: Reached },
    Finally { block: &'a Block, outside: Surroundings },
}

#[derive(Clone, Copy)]
pub(super) enum Construct<'a> {
    Loop { next_turn: Pc },
    Switch,
    Labelled { label: &'a Name, is_loop: bool },
}

#[derive(Clone, Copy, Default)]
pub(super) struct Reached {
    pub by_break: bool,
    pub by_continue: bool,
}

impl<'a> Lowerer<'a> {
    pub(super) fn with_target(&mut self, construct: Construct<'a>, end: Pc, lower: impl FnOnce(&mut Self)) -> Reached {
        self.exits.push(Exit::Target { construct, end, reached: Reached::default() });
        lower(self);
        match self.exits.pop() {
            Some(Exit::Target { reached, .. }) => reached,
            _ => Reached::default(),
        }
    }

    pub(super) fn labelled(&mut self, label: &'a Name, body: &'a Statement) {
        if let Some((_, Construct::Labelled { label: first, .. })) = self.find_label(label) {
            self.findings.duplicate("label", &label.text, label.span, first.span);
        }
        let end = self.label();
        let reached =
            self.with_target(Construct::Labelled { label, is_loop: is_loop(body) }, end, |this| this.statement(body));
        self.place_label(end);
        self.is_reachable |= reached.by_break;
    }

    pub(super) fn break_statement(&mut self, label: Option<&Name>, span: Span) {
        let target = match label {
            Some(label) => self.find_label(label),
            None => self.targets().rfind(|(_, construct)| !matches!(construct, Construct::Labelled { .. })),
        };
        let Some((index, _)) = target else { return self.report_lost("break", label, "a loop or a `switch`", span) };
        if let Exit::Target { end, .. } = self.exits[index]
            && self.leave(index, Operation::Jump(end), span)
            && let Exit::Target { reached, .. } = &mut self.exits[index]
        {
            reached.by_break = true;
        }
    }

    pub(super) fn continue_statement(&mut self, label: Option<&Name>, span: Span) {
        let mut loops = self.targets().filter_map(|(index, construct)| match construct {
            Construct::Loop { next_turn } => Some((index, next_turn)),
            _ => None,
        });
        let target = match label.map(|label| self.find_label(label)) {
            None => loops.next_back(),
            Some(Some((outer, Construct::Labelled { is_loop: true, .. }))) => loops.find(|&(index, _)| index > outer),
            Some(_) => None,
        };
        drop(loops);
        let Some((index, next_turn)) = target else { return self.report_lost("continue", label, "a loop", span) };
        if self.leave(index, Operation::Jump(next_turn), span)
            && let Exit::Target { reached, .. } = &mut self.exits[index]
        {
            reached.by_continue = true;
        }
    }

    pub(super) fn return_statement(&mut self, value: Option<&'a Expression>, span: Span) {
        let Some(method) = self.method else { return };
        let is_in_initialiser = method.kind == MethodKind::ClassInitialiser || !method.extent.contains(span);
        let result = match (value, &method.result) {
            _ if is_in_initialiser => {
                return self.findings.error(BAD_FLOW, span, "an initialiser block can't `return`");
            }
            (None, Type::Void) => None,
            (None, result) => Some(self.type_error(
                span,
                format!("`{}` must return a value of type `{}`", method.name, self.program.type_name(result)),
            )),
            (Some(value), Type::Void) => {
                Some(self.type_error(value.span, format!("`{}` has no result to return", method.name)))
            }
            (Some(value), result) => {
                self.begin_expression(value);
                Some(self.converted(value, result))
            }
        };
        let has_finally = self.exits.iter().any(|exit| matches!(exit, Exit::Finally { .. }));
        let result = result.map(|result| {
            let (span, local) = (result.span, self.local(result));
            let is_changeable = has_finally && self.body.name(local).is_some() && !self.body.is_this(local);
            let fixed = if is_changeable { self.copy(local, span) } else { self.operand(local, span) };
            self.local(fixed)
        });
        self.leave(0, Operation::Return(result), span);
    }

    /// Runs the `finally` blocks from the innermost down to `depth`, and then the jump. Says whether that is reached.
    fn leave(&mut self, depth: usize, jump: Operation, span: Span) -> bool {
        let inside = self.around;
        let (mut passed, mut left) = (Vec::new(), Vec::new());
        while self.is_reachable
            && self.exits.len() > depth
            && let Some(exit) = self.exits.pop()
        {
            if let Exit::Finally { block, outside } = exit {
                left.extend(self.leave_scope(outside.scope));
                self.around = outside;
                self.block(block);
            }
            passed.push(exit);
        }
        self.step(jump, span);
        self.exits.extend(passed.into_iter().rev());
        left.into_iter().rev().for_each(|variable| self.enter_scope(variable));
        self.around = inside;
        std::mem::replace(&mut self.is_reachable, false)
    }

    fn targets(&self) -> impl DoubleEndedIterator<Item = (usize, Construct<'a>)> {
        self.exits.iter().enumerate().filter_map(|(index, exit)| match exit {
            Exit::Target { construct, .. } => Some((index, *construct)),
            Exit::Finally { .. } => None,
        })
    }

    fn find_label(&self, name: &Name) -> Option<(usize, Construct<'a>)> {
        self.targets()
            .rfind(|(_, construct)| matches!(construct, Construct::Labelled { label, .. } if label.text == name.text))
    }

    fn report_lost(&mut self, keyword: &str, label: Option<&Name>, wanted: &str, span: Span) {
        let message = match label {
            Some(label) if keyword == "break" => format!("no statement around this one has the label `{}`", label.text),
            Some(label) => format!("no loop around this statement has the label `{}`", label.text),
            None => format!("`{keyword}` must be inside {wanted}"),
        };
        self.findings.error(BAD_FLOW, span, message);
    }
}

fn is_loop(statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Labelled { body, .. } => is_loop(body),
        StatementKind::While { .. }
        | StatementKind::Do { .. }
        | StatementKind::For { .. }
        | StatementKind::ForEach { .. } => true,
        _ => false,
    }
}
