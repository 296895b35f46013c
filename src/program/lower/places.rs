//! Reads and writes of variables, fields and elements, and the assignment operators.

use super::{Lowerer, Operand, Source};
use crate::program::{
    BinaryOperator, ClassId, Computation, FieldId, Local, MethodKind, Operation, Origin, Primitive, Type,
};
use crate::syntax::Span;
use crate::syntax::tree::{Expression, ExpressionKind};

/// Something that can be read or written, with all that it depends on evaluated.
pub(super) enum Place {
    Variable(Local),
    /// `java` is the field's type as seen through the object's.
    Field {
        object: Local,
        field: FieldId,
        java: Type,
    },
    Static(FieldId),
    Element {
        array: Local,
        index: Local,
    },
    Length(Local),
    Opaque(Vec<Operand>),
    /// Its error has been reported.
    Broken,
}

impl<'a> Lowerer<'a> {
    pub(super) fn place(&mut self, expression: &'a Expression) -> Place {
        match &expression.kind {
            ExpressionKind::Name(_) | ExpressionKind::Field { .. } => self.named_place(expression),
            ExpressionKind::Index { array, index } => {
                let (array, index) = (self.value(array, None), self.converted(index, &Type::INT));
                match &array.java {
                    Type::Array(_) => return Place::Element { array: self.local(array), index: self.local(index) },
                    Type::Unknown => return Place::Opaque(vec![array, index]),
                    other => self.type_error(
                        array.span,
                        format!("this is of type `{}`, not an array", self.program.type_name(other)),
                    ),
                };
                Place::Broken
            }
            _ => {
                self.type_error(expression.span, "only a variable, a field or an element can be assigned");
                Place::Broken
            }
        }
    }

    pub(super) fn read(&mut self, place: &Place, span: Span) -> Operand {
        let program = self.program;
        self.refuse_forward_read(place, span);
        match *place {
            Place::Variable(variable) => match self.constants.get(&variable) {
                Some(constant) => self.constant(constant.clone(), span),
                None if self.body.name(variable).is_some_and(|name| self.unstable.contains(name)) => {
                    self.copy(variable, span)
                }
                None => self.operand(variable, span),
            },
            Place::Field { object, field, ref java } => match &program[field].constant {
                Some(constant) if self.has_this && object == Local::THIS => self.constant(constant.clone(), span),
                _ => self.produce_member(&program[field].java, java, span, |target| Operation::ReadField {
                    target,
                    object,
                    field,
                }),
            },
            Place::Static(field) => self.read_static(field, span),
            Place::Element { array, index } => self.read_element(array, index, span),
            Place::Length(array) => {
                let length = self.length(array, span);
                self.operand(length, span)
            }
            Place::Opaque(ref operands) => self.opaque(Type::Unknown, operands.clone(), span),
            Place::Broken => Operand::broken(span),
        }
    }

    pub(super) fn read_element(&mut self, array: Local, index: Local, span: Span) -> Operand {
        self.produce(self.element_type(array), span, |target| Operation::ReadElement { target, array, index })
    }

    pub(super) fn element_type(&self, array: Local) -> Type {
        self.body[array].java.element().cloned().unwrap_or(Type::Unknown)
    }

    pub(super) fn length(&mut self, array: Local, span: Span) -> Local {
        let length = self.compute(Type::INT, span, Computation::Length(array));
        self.local(length)
    }

    /// `=`, a compound assignment, `++` or `--`.
    pub(super) fn assignment(&mut self, expression: &'a Expression, is_used: bool) -> Operand {
        let span = expression.span;
        let (ExpressionKind::Assign { target, .. } | ExpressionKind::Increment { target, .. }) = &expression.kind
        else {
            return Operand::broken(span);
        };
        let place = self.place(target);
        let java = self.writable_type(&place, target.span);
        let (value, old) = match expression.kind {
            ExpressionKind::Assign { operator: None, ref value, .. } => (self.converted(value, &java), None),
            ExpressionKind::Assign { operator: Some(operator), ref value, .. } => {
                let (old, operand) = (self.read(&place, target.span), self.value(value, None));
                (self.combine(operator, old, operand, &java, span), None)
            }
            ExpressionKind::Increment { operator, is_prefix, .. } => {
                let mut old = self.read(&place, target.span);
                if old.java == self.string() {
                    old = self.type_error(span, "this operator doesn't apply to `String`");
                }
                let one = self.primitive(Primitive::Int, 1, span);
                (self.combine(operator, old.clone(), one, &java, span), Some(old).filter(|_| !is_prefix))
            }
            _ => (Operand::broken(span), None),
        };
        let value = self.local(value);
        self.write(&place, value, span);
        match (old, place) {
            (Some(old), _) => Operand { span, ..old },
            (None, Place::Variable(variable)) if is_used => self.copy(variable, span),
            (None, _) if self.body[value].java == Type::Null => self.operand(value, span),
            (None, _) => Operand::new(self.program.upper_bound(&java), span, Source::Local(value)),
        }
    }

    pub(super) fn write(&mut self, place: &Place, value: Local, span: Span) {
        let operation = match *place {
            Place::Variable(target) => Operation::Assign { target, source: value },
            Place::Field { object, field, .. } => Operation::WriteField { object, field, value },
            Place::Static(field) => {
                self.initialise(self.program[field].class, span);
                Operation::WriteStatic { field, value }
            }
            Place::Element { array, index } => Operation::WriteElement { array, index, value, initialising: false },
            Place::Opaque(ref operands) => {
                let operands = operands.iter().cloned().chain([self.operand(value, span)]).collect();
                return drop(self.opaque(Type::Unknown, operands, span));
            }
            Place::Length(_) | Place::Broken => return,
        };
        self.step(operation, span);
    }

    /// Code of a class, or of a subclass, can only run once that class's initialisation has begun.
    pub(super) fn initialise(&mut self, class: ClassId, span: Span) {
        let program = self.program;
        let is_static_code = self.method.is_some_and(|method| !method.has_receiver());
        let has_begun = if program[class].is_interface {
            class == self.class && is_static_code
        } else {
            program.is_subclass(self.class, class)
        };
        if program[class].initialiser.is_some() && !has_begun {
            self.emit(Operation::Initialise(class), span);
        }
    }

    fn read_static(&mut self, field: FieldId, span: Span) -> Operand {
        let declared = &self.program[field];
        if let Some(constant) = &declared.constant {
            return self.constant(constant.clone(), span);
        }
        self.initialise(declared.class, span);
        let read = |this: &mut Self| {
            this.produce(declared.java.clone(), span, |target| Operation::ReadStatic { target, field })
        };
        if self.program[declared.class].origin == Origin::Library { self.hidden(read) } else { read(self) }
    }

    /// The operation of a compound assignment, with the cast back that it hides.
    fn combine(
        &mut self,
        operator: BinaryOperator,
        old: Operand,
        operand: Operand,
        java: &Type,
        span: Span,
    ) -> Operand {
        let mut value = self.binary(operator, old, operand, span);
        if let Some(kind) = self.program.unboxed(java).filter(|_| value.java.primitive().is_some()) {
            value = self.convert(value, &Type::Primitive(kind));
        }
        self.assigned(value, java)
    }

    fn writable_type(&mut self, place: &Place, span: Span) -> Type {
        let (field, is_own, java) = match *place {
            Place::Variable(variable) => return self.body[variable].java.clone(),
            Place::Element { array, .. } => return self.element_type(array),
            Place::Length(_) => return self.type_error(span, "an array's length can't be changed").java,
            Place::Opaque(_) | Place::Broken => return Type::Unknown,
            Place::Field { object, field, ref java } => (field, self.body.is_this(object), java.clone()),
            Place::Static(field) => (field, true, self.program[field].java.clone()),
        };
        let declared = &self.program[field];
        if declared.is_final && !(is_own && self.blank_finals.contains(&field)) {
            let is_early = self.method.is_some_and(|method| method.kind == MethodKind::Constructor)
                && is_own
                && !declared.is_static;
            let reason = if is_early { "and has its value already" } else { "so it can't be assigned here" };
            return self.type_error(span, format!("`{}` is final, {reason}", declared.name)).java;
        }
        java
    }
}
