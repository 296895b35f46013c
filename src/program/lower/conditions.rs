//! Conditions as jumps, which gives Java's short-circuit rules of definite assignment for nothing, and `?:`.

use super::conversions::fits_in;
use super::{Lowerer, Operand};
use crate::program::{Constant, Operation, Pc, Primitive, Type, UnaryOperator};
use crate::syntax::Span;
use crate::syntax::tree::{Expression, ExpressionKind};

impl<'a> Lowerer<'a> {
    /// The whole condition of a statement. Returns its value if it is a constant.
    pub(super) fn test(&mut self, condition: &'a Expression, then: Pc, otherwise: Pc) -> Option<bool> {
        self.begin_expression(condition);
        self.condition(condition, then, otherwise)
    }

    /// A constant still takes a step, so that even `while (true) {}` can be stopped.
    pub(super) fn branch(&mut self, value: Operand, then: Pc, otherwise: Pc) -> Option<bool> {
        let (span, value) = (value.span, self.assigned(value, &Type::BOOLEAN));
        if let Some(&Constant::Primitive(_, truth)) = value.constant() {
            self.step(Operation::Jump(if truth.is_true() { then } else { otherwise }), span);
            return Some(truth.is_true());
        }
        let condition = self.local(value);
        self.step(Operation::Branch { condition, then, otherwise }, span);
        None
    }

    pub(super) fn truth_value(&mut self, condition: &'a Expression) -> Operand {
        let (span, start) = (condition.span, self.body.instructions.next_id());
        let (then, otherwise, end) = (self.label(), self.label(), self.label());
        if let Some(truth) = self.condition(condition, then, otherwise) {
            self.body.instructions.truncate(start);
            return self.primitive(Primitive::Boolean, truth, span);
        }
        let result = self.temporary(Type::BOOLEAN, span);
        for (label, truth) in [(then, true), (otherwise, false)] {
            self.place_label(label);
            self.join_into(result, self.primitive(Primitive::Boolean, truth, span));
            self.jump(end, span);
        }
        self.place_label(end);
        self.operand(result, span)
    }

    pub(super) fn conditional(
        &mut self,
        condition: &'a Expression,
        arms: [&'a Expression; 2],
        expected: Option<&Type>,
        span: Span,
    ) -> Operand {
        let start = self.body.instructions.next_id();
        let (then, otherwise, finish_then, end) = (self.label(), self.label(), self.label(), self.label());
        let truth = self.condition(condition, then, otherwise);
        self.place_label(then);
        let first = self.value(arms[0], expected);
        // Its conversion depends on the other arm's type, so it comes after that arm.
        self.jump(finish_then, span);
        self.place_label(otherwise);
        let second = self.value(arms[1], expected);
        let java = self.common_type(&first, &second, expected);
        if let Some(truth) = truth.filter(|_| {
            first.constant().is_some() && second.constant().is_some() && self.program.holds_constants(&java)
        }) {
            self.body.instructions.truncate(start);
            return self.convert(Operand { span, ..if truth { first } else { second } }, &java);
        }
        let is_inferred = first.is_inferred || second.is_inferred;
        let result = self.temporary(java.clone(), span);
        let second = self.convert(second, &java);
        self.join_into(result, second);
        self.jump(end, span);
        self.place_label(finish_then);
        let first = self.convert(first, &java);
        self.join_into(result, first);
        self.place_label(end);
        Operand { is_inferred, ..self.operand(result, span) }
    }

    fn condition(&mut self, condition: &'a Expression, then: Pc, otherwise: Pc) -> Option<bool> {
        match &condition.kind {
            ExpressionKind::Unary { operator: UnaryOperator::Not, operand } => {
                self.condition(operand, otherwise, then).map(|truth| !truth)
            }
            ExpressionKind::Logical { is_and, left, right } => {
                let go_on = self.label();
                let left =
                    if *is_and { self.condition(left, go_on, otherwise) } else { self.condition(left, then, go_on) };
                self.place_label(go_on);
                let both = left.zip(self.condition(right, then, otherwise));
                both.map(|(left, right)| if *is_and { left && right } else { left || right })
            }
            _ => {
                let value = self.value(condition, Some(&Type::BOOLEAN));
                self.branch(value, then, otherwise)
            }
        }
    }

    fn common_type(&self, first: &Operand, second: &Operand, expected: Option<&Type>) -> Type {
        let program = self.program;
        let is_int_within = |value: &Operand, kind| value.java == Type::INT && fits_in(value, kind);
        match (program.unboxed(&first.java), program.unboxed(&second.java)) {
            _ if first.java == second.java => first.java.clone(),
            _ if first.java == Type::Unknown || second.java == Type::Unknown => Type::Unknown,
            (Some(this), Some(that)) if (this == Primitive::Boolean) == (that == Primitive::Boolean) => {
                Type::Primitive(match (this, that) {
                    _ if this == that || is_int_within(second, this) => this,
                    _ if is_int_within(first, that) => that,
                    (Primitive::Byte, Primitive::Short) | (Primitive::Short, Primitive::Byte) => Primitive::Short,
                    _ => this.promoted_with(that),
                })
            }
            _ => {
                let joined = program.least_upper_bound(&program.boxed(&first.java), &program.boxed(&second.java));
                let suits_both =
                    |expected: &&Type| [first, second].iter().all(|arm| program.accepts(expected, &arm.given(), true));
                let is_better = |expected: &&Type| expected.is_reference() && !program.is_subtype(&joined, expected);
                expected
                    .filter(is_better)
                    .filter(suits_both)
                    .map_or(joined.clone(), |expected| program.upper_bound(expected))
            }
        }
    }
}
