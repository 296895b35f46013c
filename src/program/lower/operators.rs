//! Unary and binary operators, folded where their operands are constants.

use super::{Lowerer, Operand, Source};
use crate::program::{BinaryOperator, Computation, Constant, Primitive, Type, UnaryOperator};
use crate::syntax::tree::Expression;
use crate::syntax::{Diagnostic, Span};

/// Java's own limit. It also keeps constants that double each other from filling the memory.
const LONGEST_CONSTANT: usize = 65_535;

impl<'a> Lowerer<'a> {
    pub(super) fn unary(&mut self, operator: UnaryOperator, operand: &'a Expression, span: Span) -> Operand {
        let value = self.value(operand, None);
        let applies = |&kind: &Primitive| match operator {
            UnaryOperator::Not => kind == Primitive::Boolean,
            UnaryOperator::Complement => kind.is_integral(),
            UnaryOperator::Plus | UnaryOperator::Negate => kind != Primitive::Boolean,
        };
        let Some(kind) = self.program.unboxed(&value.java).filter(applies).map(Primitive::promoted) else {
            return self.inapplicable(vec![value], span);
        };
        let value = self.convert(value, &Type::Primitive(kind));
        if let Some(&Constant::Primitive(_, constant)) = value.constant() {
            return self.primitive(kind, constant.unary(operator, kind), span);
        }
        let operand = self.local(value);
        self.compute(Type::Primitive(kind), span, Computation::Unary(operator, operand))
    }

    pub(super) fn binary(&mut self, operator: BinaryOperator, left: Operand, right: Operand, span: Span) -> Operand {
        let program = self.program;
        if operator == BinaryOperator::Add && (left.java == self.string() || right.java == self.string()) {
            return self.concatenate(left, right, span);
        }
        if operator.is_equality() && left.java.is_reference() && right.java.is_reference() {
            return self.identity(operator, left, right, span);
        }
        // Java lets `==` take an `Object` for the box of the other side.
        let kind_of = |this: &Operand, other: &Operand| {
            let is_above = operator.is_equality()
                && this.java != Type::Unknown
                && program.is_subtype(&program.boxed(&other.java), &this.java);
            program.unboxed(&this.java).or(other.java.primitive().filter(|_| is_above))
        };
        let kinds = kind_of(&left, &right).zip(kind_of(&right, &left));
        let Some((kind, right_kind)) = kinds.and_then(|(left, right)| operator.operand_kinds(left, right)) else {
            return self.inapplicable(vec![left, right], span);
        };
        let result = if operator.is_comparison() { Primitive::Boolean } else { kind };
        let (left, right) =
            (self.convert(left, &Type::Primitive(kind)), self.convert(right, &Type::Primitive(right_kind)));
        if let (Some(&Constant::Primitive(_, left)), Some(&Constant::Primitive(_, right))) =
            (left.constant(), right.constant())
            && let Some(folded) = left.binary(operator, kind, right)
        {
            return self.primitive(result, folded, span);
        }
        let (left, right) = (self.local(left), self.local(right));
        self.compute(Type::Primitive(result), span, Computation::Binary(operator, left, right))
    }

    fn identity(&mut self, operator: BinaryOperator, left: Operand, right: Operand, span: Span) -> Operand {
        if !self.program.may_overlap(&left.java, &right.java) {
            return self.inapplicable(vec![left, right], span);
        }
        if let (Some(left), Some(right)) = (left.constant(), right.constant()) {
            return self.primitive(Primitive::Boolean, (left == right) == (operator == BinaryOperator::Equal), span);
        }
        let (left, right) = (self.local(left), self.local(right));
        self.compute(Type::BOOLEAN, span, Computation::Binary(operator, left, right))
    }

    fn concatenate(&mut self, left: Operand, right: Operand, span: Span) -> Operand {
        if let (Some(first), Some(second)) = (left.constant(), right.constant()) {
            let mut text = Vec::new();
            for constant in [first, second] {
                match constant {
                    Constant::Primitive(kind, value) => value.append_to(&mut text, *kind),
                    Constant::Text(units) => text.extend_from_slice(units),
                }
            }
            if text.len() <= LONGEST_CONSTANT {
                return self.constant(Constant::Text(text.into()), span);
            }
        }
        let mut parts = Vec::new();
        for operand in [left, right] {
            match operand.source {
                Source::Parts(earlier) if parts.is_empty() => parts = earlier,
                _ => {
                    let part = self.text_part(operand);
                    parts.push(self.local(part));
                }
            }
        }
        Operand::new(self.string(), span, Source::Parts(parts))
    }

    fn inapplicable(&mut self, operands: Vec<Operand>, span: Span) -> Operand {
        if operands.iter().any(|operand| operand.java == Type::Unknown) {
            return self.opaque(Type::Unknown, operands, span);
        }
        let names: Vec<_> =
            operands.iter().map(|operand| format!("`{}`", self.program.type_name(&operand.java))).collect();
        let message = format!("this operator doesn't apply to {}", names.join(" and "));
        self.findings.diagnostics.push(Diagnostic::invalid(crate::program::findings::BAD_TYPE, span, message));
        Operand::broken(span)
    }
}
