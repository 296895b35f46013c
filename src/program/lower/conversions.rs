//! Widening, narrowing, boxing, the checks that erasure needs, and conversion to text.

use super::{Lowerer, Operand, Source};
use crate::program::findings::BAD_TYPE;
use crate::program::inference::Given;
use crate::program::{BinaryOperator, Computation, Constant, Local, Operation, Primitive, Type};
use crate::syntax::{Diagnostic, Span};

impl Lowerer<'_> {
    /// Converts as an assignment does, or reports that it can't.
    pub(super) fn assigned(&mut self, value: Operand, to: &Type) -> Operand {
        let program = self.program;
        if let Some(narrow) = program.unboxed(to).filter(|&narrow| fits_in(&value, narrow)) {
            let narrowed = self.convert(value, &Type::Primitive(narrow));
            return self.convert(narrowed, to);
        }
        if program.accepts(to, &value.given(), true) {
            return self.convert(value, to);
        }
        let (needed, has) = (program.type_name(to), program.type_name(&value.java));
        let mut error =
            Diagnostic::invalid(BAD_TYPE, value.span, format!("this is of type `{has}`, where `{needed}` is needed"));
        let is_number = |java: &Type| java.primitive().is_some_and(|kind| kind != Primitive::Boolean);
        if (is_number(to) && is_number(&value.java))
            || (program.is_subtype(to, &value.java) && matches!(to, Type::Class(..)))
        {
            error = error.with_hint(format!("if that is meant, cast it with `({needed})`"));
        }
        self.findings.diagnostics.push(error);
        Operand::broken(value.span)
    }

    /// For a conversion that is known to be allowed.
    pub(super) fn convert(&mut self, value: Operand, to: &Type) -> Operand {
        let span = value.span;
        match (value.java.primitive(), to.primitive()) {
            (Some(from), Some(to)) => self.convert_primitive(value, from, to),
            (Some(_), None) => {
                let (boxed, source) = (self.program.boxed(&value.java), self.local(value));
                self.compute(boxed, span, Computation::Box(source))
            }
            (None, Some(_)) if value.java == Type::Unknown => self.opaque(to.clone(), vec![value], span),
            (None, Some(to)) => {
                let from = self.program.unboxed(&value.java).unwrap_or(to);
                let boxed = self.checked(value, &self.program.boxed(&Type::Primitive(from)));
                let source = self.local(boxed);
                let unboxed = self.compute(Type::Primitive(from), span, Computation::Unbox(source));
                self.convert_primitive(unboxed, from, to)
            }
            (None, None) if self.is_surely(&value.java, to) => value,
            (None, None) => self.checked(value, to),
        }
    }

    /// Gives a member's value the type that generics promise, which a run must check if erasure has lost it.
    pub(super) fn produce_member(
        &mut self,
        declared: &Type,
        seen: &Type,
        span: Span,
        operation: impl FnOnce(Local) -> Operation,
    ) -> Operand {
        let seen = self.program.upper_bound(seen);
        if declared == &seen || self.is_surely(declared, &seen) {
            return self.produce(seen, span, operation);
        }
        let value = self.produce(self.program.upper_bound(declared), span, operation);
        self.checked(value, &seen)
    }

    /// What string concatenation makes of a value: itself if it is plain, or else the result of its `toString()`.
    pub(super) fn text_part(&mut self, value: Operand) -> Operand {
        if !self.program.is_tracked(&value.java) || value.java == Type::Null {
            return value;
        }
        let (span, object) = (value.span, self.local(value));
        let null = Operand::new(Type::Null, span, Source::Null);
        self.unless_null(object, null, span, |this| this.describe(object, span))
    }

    /// A string that isn't null.
    pub(super) fn text(&mut self, value: Operand) -> Operand {
        if value.java == self.string() && matches!(value.source, Source::Constant(_) | Source::Parts(_)) {
            return value;
        }
        let (span, part) = (value.span, self.text_part(value));
        Operand::new(self.string(), span, Source::Parts(vec![self.local(part)]))
    }

    pub(super) fn describe(&mut self, object: Local, span: Span) -> Operand {
        let mut receiver = self.operand(object, span);
        if receiver.java == Type::Unknown {
            receiver.java = Type::raw(self.program.known.object);
        }
        self.call_named(receiver, "toString", Vec::new(), span)
    }

    /// A string: `fallback` if the local is null, or else what `lower` gives.
    pub(super) fn unless_null(
        &mut self,
        local: Local,
        fallback: Operand,
        span: Span,
        lower: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let (absent, present, end) = (self.label(), self.label(), self.label());
        let result = self.temporary(self.string(), span);
        self.branch_on_null(local, absent, present, span);
        self.place_label(present);
        let text = lower(self);
        self.join_into(result, text);
        self.jump(end, span);
        self.place_label(absent);
        self.join_into(result, fallback);
        self.place_label(end);
        self.operand(result, span)
    }

    pub(super) fn branch_on_null(
        &mut self,
        local: Local,
        absent: crate::program::Pc,
        present: crate::program::Pc,
        span: Span,
    ) {
        let null = self.local(Operand::new(Type::Null, span, Source::Null));
        let is_null = self.compute(Type::BOOLEAN, span, Computation::Binary(BinaryOperator::Equal, local, null));
        self.hidden(|this| this.branch(is_null, absent, present));
    }

    fn convert_primitive(&mut self, value: Operand, from: Primitive, to: Primitive) -> Operand {
        match value.source {
            _ if from == to => value,
            Source::Constant(Constant::Primitive(_, constant)) => {
                self.primitive(to, constant.convert(from, to), value.span)
            }
            _ => {
                let (span, source) = (value.span, self.local(value));
                self.compute(Type::Primitive(to), span, Computation::Convert(source))
            }
        }
    }

    fn checked(&mut self, value: Operand, to: &Type) -> Operand {
        if value.java == *to {
            return value;
        }
        let (span, source) = (value.span, self.local(value));
        let java = self.program.upper_bound(to);
        self.hidden(|this| this.produce(java, span, |target| Operation::Cast { target, source, written: None }))
    }

    /// Whether one type is the other even after erasure.
    fn is_surely(&self, from: &Type, to: &Type) -> bool {
        let (from, to) = (self.program.erasure(from), self.program.erasure(to));
        let is_guess = from == Type::Unknown && to != Type::Unknown && to != Type::raw(self.program.known.object);
        !is_guess && self.program.is_subtype(&from, &to)
    }
}

impl Operand {
    pub(super) fn given(&self) -> Given {
        Given { java: self.java.clone(), is_inferred: self.is_inferred }
    }
}

/// A constant no wider than `int` may be assigned to a narrower type that can hold it.
pub(super) fn fits_in(value: &Operand, narrow: Primitive) -> bool {
    matches!(value.constant(), Some(&Constant::Primitive(kind, constant))
        if kind.widens_to(Primitive::Int)
            && matches!(narrow, Primitive::Byte | Primitive::Short | Primitive::Char)
            && constant.convert(kind, narrow) == constant)
}
