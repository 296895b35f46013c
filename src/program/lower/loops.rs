//! `while`, `do`, `for` and for-each.

use super::jumps::{Construct, Reached};
use super::{Lowerer, Operand};
use crate::program::{BinaryOperator, Computation, Local, Operation, Pc, Primitive, Type};
use crate::syntax::Span;
use crate::syntax::tree::{Expression, Keyword, Parameter, Statement};

impl<'a> Lowerer<'a> {
    pub(super) fn for_loop(
        &mut self,
        condition: Option<&'a Expression>,
        update: &'a [Statement],
        body: &'a Statement,
        span: Span,
    ) {
        let (top, start, end) = (self.label(), self.label(), self.label());
        self.place_label(top);
        let constant = match condition {
            Some(condition) => self.test(condition, start, end),
            None => {
                self.step(Operation::Jump(start), Span { end: span.start + "for".len() as u32, ..span });
                Some(true)
            }
        };
        self.place_label(start);
        self.is_reachable = constant != Some(false);
        let reached = self.loop_body(body, end);
        self.is_reachable = true;
        self.statements(update);
        self.jump(top, span);
        self.place_label(end);
        self.is_reachable = constant != Some(true) || reached.by_break;
    }

    pub(super) fn do_loop(&mut self, body: &'a Statement, condition: &'a Expression) {
        let (start, end) = (self.label(), self.label());
        self.place_label(start);
        let reached = self.loop_body(body, end);
        let is_tested = self.is_reachable || reached.by_continue;
        let constant = self.test(condition, start, end);
        self.place_label(end);
        self.is_reachable = (is_tested && constant != Some(true)) || reached.by_break;
    }

    pub(super) fn for_each(&mut self, variable: &'a Parameter, source: &'a Expression, body: &'a Statement) {
        self.begin_expression(source);
        let source = self.value(source, None);
        if source.java.element().is_some() {
            self.for_each_element(variable, source, body);
        } else {
            self.for_each_iterated(variable, source, body);
        }
        self.is_reachable = true;
    }

    /// Runs `turn`, which is given the index and the label after the loop, once for each index below `count`.
    pub(super) fn repeat(&mut self, count: Local, span: Span, turn: impl FnOnce(&mut Self, Local, Pc)) {
        let (top, start, end) = (self.label(), self.label(), self.label());
        let index = self.temporary(Type::INT, span);
        self.join_into(index, self.primitive(Primitive::Int, 0, span));
        self.place_label(top);
        let is_within = self.compute(Type::BOOLEAN, span, Computation::Binary(BinaryOperator::Less, index, count));
        self.branch(is_within, start, end);
        self.place_label(start);
        turn(self, index, end);
        let next =
            self.binary(BinaryOperator::Add, self.operand(index, span), self.primitive(Primitive::Int, 1, span), span);
        self.join_into(index, next);
        self.jump(top, span);
        self.place_label(end);
    }

    fn for_each_element(&mut self, variable: &'a Parameter, source: Operand, body: &'a Statement) {
        let (span, array) = (source.span, self.local(source));
        let length = self.length(array, span);
        // Reading through the variable itself lets a clause name the array, so it is copied only if the body reassigns it.
        let next = self.label();
        let reserved = self.emit(Operation::Jump(next), span);
        self.place_label(next);
        let mut read = reserved;
        self.repeat(length, span, |this, index, end| {
            read = this.body.instructions.next_id();
            let element = this.read_element(array, index, span);
            this.for_each_turn(variable, element, body, end);
        });
        let mut inside = self.body.instructions.values().skip(read.index());
        if inside.any(|instruction| instruction.operation.target() == Some(array)) {
            let copy = self.temporary(self.body[array].java.clone(), span);
            self.body.instructions[reserved].operation = Operation::Assign { target: copy, source: array };
            if let Operation::ReadElement { array, .. } = &mut self.body.instructions[read].operation {
                *array = copy;
            }
        }
    }

    fn for_each_iterated(&mut self, variable: &'a Parameter, mut source: Operand, body: &'a Statement) {
        let span = source.span;
        if !self.program.is_subtype(&source.java, &Type::raw(self.program.known.iterable)) || source.java == Type::Null
        {
            let name = self.program.type_name(&source.java);
            source = self.type_error(span, format!("for-each needs an array or an `Iterable`, not `{name}`"));
        }
        let iterator = self.call_named(source, "iterator", Vec::new(), span);
        let (top, start, end) = (self.label(), self.label(), self.label());
        self.place_label(top);
        let has_next = self.call_named(iterator.clone(), "hasNext", Vec::new(), span);
        self.branch(has_next, start, end);
        self.place_label(start);
        let element = self.call_named(iterator, "next", Vec::new(), span);
        self.for_each_turn(variable, element, body, end);
        self.jump(top, span);
        self.place_label(end);
    }

    fn for_each_turn(&mut self, variable: &'a Parameter, element: Operand, body: &'a Statement, end: Pc) {
        let declared = self.declared_or_inferred(&variable.declared, &element.java);
        let value = self.assigned(element, &declared.java);
        let source = self.local(value);
        self.body.locals[source].is_element = true;
        self.scoped(|this| {
            let target = this.declare(&variable.name, declared, variable.modifiers.has(Keyword::Final));
            this.step(Operation::Assign { target, source }, variable.name.span);
            this.loop_body(body, end);
        });
    }

    /// `continue` goes to what is emitted next.
    fn loop_body(&mut self, body: &'a Statement, end: Pc) -> Reached {
        let next_turn = self.label();
        let reached =
            self.with_target(Construct::Loop { next_turn }, end, |this| this.scoped(|this| this.statement(body)));
        self.place_label(next_turn);
        reached
    }
}
