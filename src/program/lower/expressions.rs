//! Literals, casts, `instanceof`, and the choice of how to lower every other expression.

use smallvec::{SmallVec, smallvec};

use super::{Lowerer, Operand, Source};
use crate::program::resolve::Resolved;
use crate::program::{Constant, Operation, Primitive, Type};
use crate::syntax::Span;
use crate::syntax::tree::{self, Expression, ExpressionKind, Literal, UnaryOperator};

impl<'a> Lowerer<'a> {
    /// Comes before each outermost expression. A variable is normally an operand itself, and not a copy of it, which
    /// is wrong only if the expression assigns it before the operand is used: `i + (i = 1)`.
    pub(super) fn begin_expression(&mut self, expression: &'a Expression) {
        self.unstable.clear();
        self.note_assignments(expression);
    }

    pub(super) fn note_assignments(&mut self, expression: &'a Expression) {
        if let ExpressionKind::Assign { target, .. } | ExpressionKind::Increment { target, .. } = &expression.kind
            && let ExpressionKind::Name(name) = &target.kind
        {
            self.unstable.insert(&name.text);
        }
        expression.operands().into_iter().for_each(|operand| self.note_assignments(operand));
    }

    /// An expression where it is assigned to something of that type.
    pub(super) fn converted(&mut self, expression: &'a Expression, to: &Type) -> Operand {
        let value = self.value(expression, Some(to));
        self.assigned(value, to)
    }

    /// An expression that isn't `void`. `expected` only guides inference.
    pub(super) fn value(&mut self, expression: &'a Expression, expected: Option<&Type>) -> Operand {
        let value = self.expression(expression, expected);
        if value.java == Type::Void {
            self.type_error(expression.span, "this call is `void`, so it has no value to use")
        } else {
            value
        }
    }

    pub(super) fn values(&mut self, expressions: &'a [Expression]) -> Vec<Operand> {
        expressions.iter().map(|expression| self.value(expression, None)).collect()
    }

    pub(super) fn expression(&mut self, expression: &'a Expression, expected: Option<&Type>) -> Operand {
        let span = expression.span;
        match &expression.kind {
            ExpressionKind::Literal(literal) => self.literal(literal, span),
            ExpressionKind::This => self.this(span),
            ExpressionKind::Super(_) => self.type_error(span, "`super` must be followed by a field or a method"),
            ExpressionKind::Object(_) => self.type_error(span, "objects have numbers only in the debugger"),
            ExpressionKind::Name(_) | ExpressionKind::Field { .. } | ExpressionKind::Index { .. } => {
                let place = self.place(expression);
                self.read(&place, span)
            }
            ExpressionKind::Call(call) => self.call(call, expected, span),
            ExpressionKind::New { class, arguments } => self.new_object(class, arguments, expected, span),
            ExpressionKind::NewArray { array, lengths, initialiser } => {
                self.new_array(array, lengths, initialiser.as_deref(), span)
            }
            ExpressionKind::ArrayInitialiser(_) => {
                self.type_error(span, "`{…}` needs an array type here: write `new T[] {…}`")
            }
            ExpressionKind::Unary { operator: UnaryOperator::Not, operand } if operand.is_logical() => {
                self.truth_value(expression)
            }
            ExpressionKind::Unary { operator, operand } => self.unary(*operator, operand, span),
            ExpressionKind::Binary { operator, left, right } => {
                let (left, right) = (self.value(left, None), self.value(right, None));
                self.binary(*operator, left, right, span)
            }
            ExpressionKind::Logical { .. } => self.truth_value(expression),
            ExpressionKind::Conditional { condition, then, otherwise } => {
                self.conditional(condition, [then, otherwise], expected, span)
            }
            ExpressionKind::Assign { .. } | ExpressionKind::Increment { .. } => self.assignment(expression, true),
            ExpressionKind::Cast { to, operand } => self.cast(to, operand, span),
            ExpressionKind::InstanceOf { operand, class } => self.instance_of(operand, class, span),
        }
    }

    fn literal(&self, literal: &Literal, span: Span) -> Operand {
        match *literal {
            Literal::Null => Operand::new(Type::Null, span, Source::Null),
            Literal::Boolean(truth) => self.primitive(Primitive::Boolean, truth, span),
            Literal::Char(unit) => self.primitive(Primitive::Char, i32::from(unit), span),
            Literal::Int(number) => self.primitive(Primitive::Int, number, span),
            Literal::Long(number) => self.primitive(Primitive::Long, number, span),
            Literal::Float(number) => self.primitive(Primitive::Float, number, span),
            Literal::Double(number) => self.primitive(Primitive::Double, number, span),
            Literal::Text(ref units) => self.constant(Constant::Text(units.as_slice().into()), span),
        }
    }

    fn cast(&mut self, to: &tree::Type, operand: &'a Expression, span: Span) -> Operand {
        let program = self.program;
        let Resolved { java, written } = self.resolve(to);
        let value = Operand { span, ..self.value(operand, None) };
        let is_allowed = match (value.java.primitive(), java.primitive()) {
            (Some(from), Some(to)) => (from == Primitive::Boolean) == (to == Primitive::Boolean),
            (Some(_), None) => program.converts(&value.java, &java, true),
            (None, Some(_)) => {
                program.converts(&value.java, &java, true)
                    || program.is_subtype(&program.boxed(&java), &program.erasure(&value.java))
            }
            (None, None) => program.may_overlap(&value.java, &java),
        };
        if !is_allowed {
            self.type_error(
                span,
                format!("`{}` can't be cast to `{}`", program.type_name(&value.java), program.type_name(&java)),
            );
            return Operand::broken(span);
        }
        if java.primitive().is_some() || (value.constant().is_some() && value.java == java) {
            return self.convert(value, &java);
        }
        let value = self.convert(value, &Type::Unknown);
        let (source, written) = (self.local(value), Some(Box::new(written)));
        self.hidden(|this| this.produce(java, span, |target| Operation::Cast { target, source, written }))
    }

    fn instance_of(&mut self, operand: &'a Expression, class: &tree::Type, span: Span) -> Operand {
        let value = self.value(operand, None);
        let Resolved { java, written } = self.resolve(class);
        if java == Type::Unknown {
            return self.opaque(Type::BOOLEAN, vec![value], span);
        }
        if !value.java.is_reference() || !java.is_reference() || !self.program.may_overlap(&value.java, &java) {
            let (from, to) = (self.program.type_name(&value.java), self.program.type_name(&java));
            return self.type_error(span, format!("a value of type `{from}` can never be an instance of `{to}`"));
        }
        if matches!(java, Type::Variable(_)) {
            return self.type_error(class.span, "a type variable is erased, so `instanceof` can't test it");
        }
        let (source, written) = (self.local(value), Box::new(written));
        self.hidden(|this| {
            this.produce(Type::BOOLEAN, span, |target| Operation::InstanceOf { target, source, java, written })
        })
    }
}

impl Expression {
    /// Whether it is best lowered to jumps.
    pub(super) fn is_logical(&self) -> bool {
        matches!(self.kind, ExpressionKind::Logical { .. })
    }

    pub(super) fn operands(&self) -> SmallVec<[&Expression; 3]> {
        match &self.kind {
            ExpressionKind::Literal(_)
            | ExpressionKind::This
            | ExpressionKind::Super(_)
            | ExpressionKind::Name(_)
            | ExpressionKind::Object(_) => SmallVec::new(),
            ExpressionKind::Field { object: only, .. }
            | ExpressionKind::Unary { operand: only, .. }
            | ExpressionKind::Increment { target: only, .. }
            | ExpressionKind::Cast { operand: only, .. }
            | ExpressionKind::InstanceOf { operand: only, .. } => smallvec![&**only],
            ExpressionKind::Index { array: first, index: second }
            | ExpressionKind::Binary { left: first, right: second, .. }
            | ExpressionKind::Logical { left: first, right: second, .. }
            | ExpressionKind::Assign { target: first, value: second, .. } => smallvec![&**first, &**second],
            ExpressionKind::Conditional { condition, then, otherwise } => {
                smallvec![&**condition, &**then, &**otherwise]
            }
            ExpressionKind::Call(call) => call.receiver.iter().chain(&call.arguments).collect(),
            ExpressionKind::New { arguments: all, .. } | ExpressionKind::ArrayInitialiser(all) => all.iter().collect(),
            ExpressionKind::NewArray { lengths, initialiser, .. } => {
                lengths.iter().chain(initialiser.as_deref()).collect()
            }
        }
    }
}
