//! Array creation and array initialisers.

use super::{Lowerer, Operand};
use crate::program::resolve::Resolved;
use crate::program::{Operation, Primitive, Shape, Type, Written};
use crate::syntax::Span;
use crate::syntax::tree::{self, Expression, ExpressionKind};

impl<'a> Lowerer<'a> {
    pub(super) fn new_array(
        &mut self,
        spelt: &tree::Type,
        lengths: &'a [Expression],
        initialiser: Option<&'a Expression>,
        span: Span,
    ) -> Operand {
        let Resolved { java, written } = self.resolve(spelt);
        if let Some(initialiser) = initialiser {
            return Operand { span, ..self.initial_value(initialiser, &java, &written) };
        }
        let lengths = lengths.iter().map(|length| self.converted(length, &Type::INT)).collect();
        self.allocate(java, written, lengths, span)
    }

    /// What may follow `=` in a declaration: an expression, or `{…}`.
    pub(super) fn initial_value(&mut self, initialiser: &'a Expression, java: &Type, written: &Written) -> Operand {
        let span = initialiser.span;
        let ExpressionKind::ArrayInitialiser(elements) = &initialiser.kind else {
            return self.converted(initialiser, java);
        };
        let (Type::Array(element_type), Shape::Array { element, owner }) = (java, &written.shape) else {
            return if *java == Type::Unknown { Operand::broken(span) } else { self.value(initialiser, None) };
        };
        // Inner ranks have the owner of the outermost.
        let mut element = Written::clone(element);
        if let Shape::Array { owner: inner @ None, .. } = &mut element.shape {
            inner.clone_from(owner);
        }
        let length = self.primitive(Primitive::Int, elements.len() as i32, span);
        let array = self.allocate(java.clone(), written.clone(), vec![length], span);
        let array = self.local(array);
        for (index, expression) in (0..).zip(elements) {
            let value = self.initial_value(expression, element_type, &element);
            let (value, index) =
                (self.local(value), self.local(self.primitive(Primitive::Int, index, expression.span)));
            self.step(Operation::WriteElement { array, index, value, initialising: true }, expression.span);
        }
        self.operand(array, span)
    }

    fn allocate(&mut self, java: Type, written: Written, lengths: Vec<Operand>, span: Span) -> Operand {
        let is_erased = match std::iter::successors(Some(&java), |java| java.element()).last() {
            Some(Type::Class(_, arguments)) => {
                arguments.iter().any(|argument| !matches!(argument, Type::Wildcard(..) | Type::Unknown))
            }
            Some(Type::Unknown) => return self.opaque(java, lengths, span),
            innermost => matches!(innermost, Some(Type::Variable(_))),
        };
        if is_erased {
            self.type_error(
                span,
                "Java can't create an array of a generic type: create one of its erasure, and cast it",
            );
        }
        let (lengths, written) = (lengths.into_iter().map(|length| self.local(length)).collect(), Box::new(written));
        self.produce(java, span, |target| Operation::NewArray { target, lengths, written })
    }
}
