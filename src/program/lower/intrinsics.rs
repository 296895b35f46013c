//! The library methods that touch the user's objects. They are expanded where they are called, into ordinary reads,
//! writes and calls, so that no checker or monitor has to know of them.

use super::names::Qualifier;
use super::{Lowerer, Operand, Source};
use crate::program::{BinaryOperator, Constant, Local, MethodId, Operation, Primitive, Type};
use crate::syntax::Span;

/// The library's class of helpers for these expansions.
pub(super) const CLASS: &str = "Intrinsics";

impl Lowerer<'_> {
    pub(super) fn expand_in_place(&mut self, method: MethodId, arguments: &[Operand], span: Span) -> Option<Operand> {
        let (program, declared) = (self.program, &self.program[method]);
        let holds_objects = |array: &Operand| array.java.element().is_some_and(|element| program.is_tracked(element));
        match (program[declared.class].binary_name.as_str(), declared.name.as_str(), arguments) {
            _ if program.is_user(method) => None,
            ("java.lang.System", "arraycopy", _) => Some(self.copy_array(arguments, span)),
            ("java.util.Arrays", "toString", [array]) if holds_objects(array) => {
                Some(self.array_text(array.clone(), span))
            }
            _ => None,
        }
    }

    pub(super) fn clone_array(&mut self, model: Operand, span: Span) -> Operand {
        let (java, model) = (model.java.clone(), self.local(model));
        let length = self.length(model, span);
        let copy = self.produce(java, span, |target| Operation::NewArrayLike { target, model });
        let array = self.local(copy);
        self.repeat_quietly(length, span, |this, index| {
            let element = this.read_element(model, index, span);
            let value = this.local(element);
            this.step(Operation::WriteElement { array, index, value, initialising: true }, span);
        });
        self.operand(array, span)
    }

    /// An argument of `printf` or `format`: a box, a string or null.
    pub(super) fn format_argument(&mut self, argument: Operand) -> Operand {
        let span = argument.span;
        if !self.program.is_tracked(&argument.java) || argument.java == Type::Null {
            return self.convert(argument, &Type::Unknown);
        }
        let object = self.local(argument);
        let plain = self.call_intrinsic("plain", vec![self.operand(object, span)], span);
        let result = self.local(plain);
        let (is_object, is_plain) = (self.label(), self.label());
        let passed = self.temporary(self.string(), span);
        self.join_into(passed, self.operand(result, span));
        self.branch_on_null(result, is_object, is_plain, span);
        self.place_label(is_object);
        let text = self.text_part(self.operand(object, span));
        self.join_into(passed, text);
        self.place_label(is_plain);
        self.operand(passed, span)
    }

    fn copy_array(&mut self, arguments: &[Operand], span: Span) -> Operand {
        let done = Operand::new(Type::Void, span, Source::Null);
        let [from, from_start, to, to_start, count] = arguments else { return done };
        if let Some(other) =
            [from, to].into_iter().find(|array| !matches!(array.java, Type::Array(_) | Type::Null | Type::Unknown))
        {
            self.type_error(other.span, "`System.arraycopy` needs an argument of an array type here: cast it");
            return done;
        }
        let [from, to] = [from, to].map(|array| self.local(array.clone()));
        let [from_start, to_start, count] = [from_start, to_start, count].map(|number| {
            let number = self.convert(number.clone(), &Type::INT);
            self.local(number)
        });
        let checked = [from, from_start, to, to_start, count].map(|local| self.operand(local, span));
        let goes_backwards = self.call_intrinsic("checkCopy", checked.into(), span);
        // The check throws on any other pair.
        let kinds = [from, to].map(|array| self.body[array].java.element().map(Type::primitive));
        if kinds[0].is_some() && kinds[0] == kinds[1] {
            self.repeat_quietly(count, span, |this, turn| {
                let offset = this.hidden(|this| this.offset(turn, count, goes_backwards, span));
                let [source, index] =
                    [from_start, to_start].map(|start| this.arithmetic(BinaryOperator::Add, start, offset, span));
                let element = this.read_element(from, source, span);
                let value = this.local(element);
                this.step(Operation::WriteElement { array: to, index, value, initialising: false }, span);
            });
        }
        done
    }

    /// `goes_backwards ? count - 1 - turn : turn`.
    fn offset(&mut self, turn: Local, count: Local, goes_backwards: Operand, span: Span) -> Local {
        let (backwards, end) = (self.label(), self.label());
        let offset = self.temporary(Type::INT, span);
        self.join_into(offset, self.operand(turn, span));
        self.branch(goes_backwards, backwards, end);
        self.place_label(backwards);
        let one = self.local(self.primitive(Primitive::Int, 1, span));
        let last = self.arithmetic(BinaryOperator::Subtract, count, one, span);
        let mirrored = self.arithmetic(BinaryOperator::Subtract, last, turn, span);
        self.join_into(offset, self.operand(mirrored, span));
        self.place_label(end);
        offset
    }

    fn array_text(&mut self, array: Operand, span: Span) -> Operand {
        let array = self.local(array);
        self.unless_null(array, self.literal_text("null", span), span, |this| {
            let [text, separator] = ["[", ""].map(|start| {
                let local = this.temporary(this.string(), span);
                this.join_into(local, this.literal_text(start, span));
                local
            });
            let length = this.length(array, span);
            this.repeat_quietly(length, span, |this, index| {
                let element = this.read_element(array, index, span);
                let start = Operand::new(this.string(), span, Source::Parts(vec![text, separator]));
                let longer = this.binary(BinaryOperator::Add, start, element, span);
                this.join_into(text, longer);
                this.join_into(separator, this.literal_text(", ", span));
            });
            this.binary(BinaryOperator::Add, this.operand(text, span), this.literal_text("]", span), span)
        })
    }

    /// A loop whose own branch is no step.
    fn repeat_quietly(&mut self, count: Local, span: Span, turn: impl FnOnce(&mut Self, Local)) {
        let was_hidden = self.is_hidden;
        self.hidden(|this| {
            this.repeat(count, span, |this, index, _| {
                this.is_hidden = was_hidden;
                turn(this, index);
            });
        });
    }

    fn call_intrinsic(&mut self, name: &str, arguments: Vec<Operand>, span: Span) -> Operand {
        let class = self.program.library_class(&format!("java.lang.{CLASS}")).unwrap_or(self.program.known.opaque);
        // Only the library's own code may name it.
        let user = std::mem::replace(&mut self.class, class);
        let result = self.hidden(|this| this.call_through(Qualifier::Class(class), name, arguments, span));
        self.class = user;
        result
    }

    fn arithmetic(&mut self, operator: BinaryOperator, left: Local, right: Local, span: Span) -> Local {
        let result = self.binary(operator, self.operand(left, span), self.operand(right, span), span);
        self.local(result)
    }

    fn literal_text(&self, text: &str, span: Span) -> Operand {
        self.constant(Constant::Text(text.encode_utf16().collect()), span)
    }
}
