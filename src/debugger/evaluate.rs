//! The value of an expression in the selected frame. Nothing runs, and nothing changes.

use super::Scene;
use super::expression::{Datum, Fault, Formula, Outcome};
use crate::machine::{Kind, Location, ObjectNumber, Reference};
use crate::program::{BinaryOperator, ClassId, Constant, FieldId, Local, Primitive, Type, UnaryOperator, Value};
use crate::syntax::nearest;
use crate::syntax::tree::{self, Expression, ExpressionKind, Literal, Name, TypeKind};

/// A value, with what is known of where it came from.
#[derive(Clone, Debug)]
pub(super) struct Evaluated {
    pub datum: Datum,
    /// The field or element that it was read from.
    pub location: Option<Location>,
    /// Its static class, which decides between a field and one that hides it.
    declared: Option<ClassId>,
}

pub(super) fn evaluate(scene: Scene, formula: &Formula) -> Outcome<Evaluated> {
    Evaluator { scene, formula }.evaluate(&formula.tree)
}

struct Evaluator<'a> {
    scene: Scene<'a>,
    formula: &'a Formula,
}

impl Evaluator<'_> {
    fn evaluate(&self, expression: &Expression) -> Outcome<Evaluated> {
        let datum = match &expression.kind {
            ExpressionKind::This => return self.variable("this"),
            ExpressionKind::Super(_) => {
                let declared = self.class().and_then(|class| self.scene.program()[class].superclass);
                return Ok(Evaluated { declared, ..self.variable("this")? });
            }
            ExpressionKind::Name(name) => return self.variable(&name.text),
            ExpressionKind::Field { object, name } => return self.field(object, &name.text),
            ExpressionKind::Index { array, index } => return self.element(array, index),
            ExpressionKind::Cast { to, operand } => return self.cast(to, operand),
            ExpressionKind::Conditional { condition, then, otherwise } => {
                return self.evaluate(if self.truth(condition)? { then } else { otherwise });
            }
            ExpressionKind::Literal(literal) => literal_datum(literal),
            ExpressionKind::Object(number) => Datum::Object(self.numbered(ObjectNumber(*number))?),
            ExpressionKind::Unary { operator, operand } => self.unary(*operator, operand)?,
            ExpressionKind::Binary { operator, left, right } => self.binary(*operator, left, right, expression)?,
            ExpressionKind::Logical { is_and, left, right } => {
                Datum::from(if self.truth(left)? == *is_and { self.truth(right)? } else { !is_and })
            }
            ExpressionKind::InstanceOf { operand, class } => {
                Datum::from(self.is_instance(&self.evaluate(operand)?.datum, &self.resolve(class)?))
            }
            _ => return Err(self.fault(expression, "can't be evaluated without running it")),
        };
        Ok(datum.into())
    }

    fn class(&self) -> Option<ClassId> {
        self.scene.selected().map(|frame| self.scene.program()[frame.method].class)
    }

    fn local_named(&self, name: &str) -> Option<Local> {
        let site = self.scene.site(self.scene.frame)?;
        let body = &self.scene.program()[site.method].body;
        body.variables_at(site.pc).find(|&local| body.name(local) == Some(name))
    }

    fn field_in_scope(&self, name: &str) -> Option<FieldId> {
        let program = self.scene.program();
        program.enclosing(self.class()?).find_map(|class| program.field_named(class, name))
    }

    fn variable(&self, name: &str) -> Outcome<Evaluated> {
        let (scene, program) = (self.scene, self.scene.program());
        if let (Some(local), Some(frame)) = (self.local_named(name), scene.selected()) {
            if !scene.variables(scene.frame).contains(&local) {
                return Err(Fault::Absent(format!("`{name}` has no value yet")));
            }
            return Ok(self.typed(scene.state.local(frame, local), &program[frame.method].body[local].java));
        }
        match self.field_in_scope(name) {
            Some(field) if program[field].is_static => Ok(self.read(None, field)),
            Some(field) => match scene.selected().and_then(|frame| scene.state.receiver(frame)) {
                Some(this) if self.is_instance(&Datum::Object(this), &Type::raw(program[field].class)) => {
                    Ok(self.read(Some(this), field))
                }
                _ => Err(format!("`{name}` is a field of each object, and there is no such `this` here").into()),
            },
            None => {
                let method = scene.selected().map(|frame| program.method_name(frame.method)).unwrap_or_default();
                let advice = suggestion(name, scene.names_in_scope());
                Err(Fault::Absent(format!("there is no `{name}` at this point of {method}{advice}")))
            }
        }
    }

    fn field(&self, object: &Expression, name: &str) -> Outcome<Evaluated> {
        let (state, program) = (self.scene.state, self.scene.program());
        if let Some(class) = self.as_class(object) {
            let field = program.field_named(class, name).filter(|&field| program[field].is_static);
            let missing = || self.fault(object, &format!("has no static field `{name}`"));
            return Ok(self.read(None, field.ok_or_else(missing)?));
        }
        let Evaluated { datum, declared, .. } = self.evaluate(object)?;
        let holder = self.dereference(&datum, object)?;
        let class = match state.heap()[holder].kind {
            Kind::Array(_) if name == "length" => {
                return Ok(Datum::Primitive(Primitive::Int, Value::from(state.heap()[holder].length as i32)).into());
            }
            Kind::Instance(class) => class,
            _ => return Err(self.fault(object, &format!("has no field `{name}`"))),
        };
        let declared = declared.filter(|&declared| program.is_subclass(class, declared));
        match declared.into_iter().chain([class]).find_map(|class| program.field_named(class, name)) {
            Some(field) => Ok(self.read(Some(holder).filter(|_| !program[field].is_static), field)),
            None => {
                let advice = suggestion(name, program[class].layout.iter().map(|&field| program[field].name.as_str()));
                Err(format!("{} has no field `{name}`{advice}", state.object_name(holder)).into())
            }
        }
    }

    fn element(&self, array: &Expression, index: &Expression) -> Outcome<Evaluated> {
        let state = self.scene.state;
        let object = self.dereference(&self.evaluate(array)?.datum, array)?;
        let element = state.heap().element_type(object).ok_or_else(|| self.fault(array, "is no array"))?;
        let slot = match self.primitive(index)? {
            (kind, value) if kind.is_integral() => value.long(),
            _ => return Err(self.fault(index, "is no integer")),
        };
        let length = state.heap()[object].length;
        let outside = || format!("index {slot} is out of bounds for length {length}");
        let slot = u32::try_from(slot).ok().filter(|&slot| slot < length).ok_or_else(outside)?;
        let location = Location { object: Some(object), slot };
        Ok(Evaluated { location: Some(location), ..self.typed(state.heap().value(location), element) })
    }

    fn read(&self, object: Option<Reference>, field: FieldId) -> Evaluated {
        let field = &self.scene.program()[field];
        let location = Location { object, slot: field.slot };
        match field.constant.as_ref().filter(|_| field.is_static) {
            Some(Constant::Primitive(kind, value)) => Datum::Primitive(*kind, *value).into(),
            Some(Constant::Text(text)) => Datum::Text(text.to_vec()).into(),
            None => Evaluated {
                location: Some(location),
                ..self.typed(self.scene.state.heap().value(location), &field.java)
            },
        }
    }

    fn typed(&self, value: Value, java: &Type) -> Evaluated {
        Evaluated {
            datum: self.scene.datum(value, java),
            location: None,
            declared: self.scene.program().class_of(java),
        }
    }

    fn numbered(&self, number: ObjectNumber) -> Outcome<Reference> {
        self.scene.object_numbered(number).ok_or_else(|| {
            let is_future = number > self.scene.state.heap().last_number();
            let reason = match number.0 {
                _ if is_future => "hasn't been created at this step",
                0 => "is no object: they count from #1",
                _ => "became garbage, and has been reclaimed",
            };
            Fault::Absent(format!("{number} {reason}"))
        })
    }

    fn dereference(&self, datum: &Datum, expression: &Expression) -> Outcome<Reference> {
        match datum {
            Datum::Object(object) => Ok(*object),
            Datum::Null => Err(self.fault(expression, "is null")),
            _ => Err(self.fault(expression, "has no fields or elements")),
        }
    }

    /// The class that a dotted name stands for, unless it begins with a variable.
    fn as_class(&self, expression: &Expression) -> Option<ClassId> {
        let (mut path, mut rest) = (Vec::new(), expression);
        while let ExpressionKind::Field { object, name } = &rest.kind {
            path.insert(0, name.clone());
            rest = object;
        }
        let ExpressionKind::Name(first) = &rest.kind else { return None };
        path.insert(0, first.clone());
        let is_variable = self.local_named(&first.text).is_some() || self.field_in_scope(&first.text).is_some();
        self.class_named(&path).filter(|_| !is_variable)
    }

    /// The debugger sees every class, whether or not the frame's code could.
    fn class_named(&self, path: &[Name]) -> Option<ClassId> {
        let program = self.scene.program();
        let anywhere =
            || program.user_classes().find(|&class| matches!(path, [only] if program[class].name == only.text));
        self.class().and_then(|from| program.class_named(path, from)).or_else(anywhere)
    }

    fn resolve(&self, spelt: &tree::Type) -> Outcome<Type> {
        let java = match &spelt.kind {
            TypeKind::Primitive(primitive) => Some(Type::Primitive(*primitive)),
            TypeKind::Named { path, .. } => self.class_named(path).map(Type::raw),
            TypeKind::Array { element, .. } => Some(Type::array_of(self.resolve(element)?)),
            TypeKind::Void | TypeKind::Wildcard(_) => None,
        };
        java.ok_or_else(|| format!("there is no class `{}`", self.formula.excerpt(spelt.span)).into())
    }

    fn is_instance(&self, datum: &Datum, java: &Type) -> bool {
        let program = self.scene.program();
        let actual = match datum {
            Datum::Null => return false,
            Datum::Primitive(kind, _) => Type::raw(program.known.boxed(*kind)),
            Datum::Text(_) => Type::raw(program.known.string),
            Datum::Object(object) => self.scene.state.type_of(*object),
        };
        program.is_subtype(&actual, java)
    }

    fn cast(&self, to: &tree::Type, operand: &Expression) -> Outcome<Evaluated> {
        let (java, value) = (self.resolve(to)?, self.evaluate(operand)?);
        match (&java, &value.datum) {
            (&Type::Primitive(to), &Datum::Primitive(from, bits))
                if (from == Primitive::Boolean) == (to == Primitive::Boolean) =>
            {
                Ok(Datum::Primitive(to, bits.convert(from, to)).into())
            }
            (_, datum) if java.is_reference() && (*datum == Datum::Null || self.is_instance(datum, &java)) => {
                Ok(Evaluated { declared: self.scene.program().class_of(&java), ..value })
            }
            _ => Err(self.fault(operand, &format!("is no `{}`", self.formula.excerpt(to.span)))),
        }
    }

    fn primitive(&self, expression: &Expression) -> Outcome<(Primitive, Value)> {
        match self.evaluate(expression)?.datum {
            Datum::Primitive(kind, value) => Ok((kind, value)),
            _ => Err(self.fault(expression, "is no number or boolean")),
        }
    }

    fn truth(&self, expression: &Expression) -> Outcome<bool> {
        self.evaluate(expression)?.datum.truth().ok_or_else(|| self.fault(expression, "is no boolean"))
    }

    fn unary(&self, operator: UnaryOperator, operand: &Expression) -> Outcome<Datum> {
        if operator == UnaryOperator::Not {
            return Ok(Datum::from(!self.truth(operand)?));
        }
        let (kind, value) = self.primitive(operand)?;
        if kind == Primitive::Boolean || (operator == UnaryOperator::Complement && !kind.is_integral()) {
            return Err(self.fault(operand, "doesn't fit the operator before it"));
        }
        Ok(Datum::Primitive(kind.promoted(), value.unary(operator, kind.promoted())))
    }

    fn binary(
        &self,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
        whole: &Expression,
    ) -> Outcome<Datum> {
        let misfit = || self.fault(whole, "has operands that its operator doesn't apply to");
        match (self.evaluate(left)?.datum, self.evaluate(right)?.datum) {
            (Datum::Primitive(left_kind, left), Datum::Primitive(right_kind, right)) => {
                let (kind, other) = operator.operand_kinds(left_kind, right_kind).ok_or_else(misfit)?;
                let result = left.convert(left_kind, kind).binary(operator, kind, right.convert(right_kind, other));
                let result = result.ok_or_else(|| self.fault(whole, "divides by zero"))?;
                Ok(Datum::Primitive(if operator.is_comparison() { Primitive::Boolean } else { kind }, result))
            }
            // With no `equals` to call, strings and boxes compare by what they hold.
            (left, right) if operator.is_equality() => {
                Ok(Datum::from((left == right) == (operator == BinaryOperator::Equal)))
            }
            (left @ Datum::Text(_), right) | (left, right @ Datum::Text(_)) if operator == BinaryOperator::Add => {
                Ok(Datum::Text([left.characters(self.scene.state), right.characters(self.scene.state)].concat()))
            }
            _ => Err(misfit()),
        }
    }

    fn fault(&self, expression: &Expression, complaint: &str) -> Fault {
        format!("`{}` {complaint}", self.formula.excerpt(expression.span)).into()
    }
}

impl From<Datum> for Evaluated {
    fn from(datum: Datum) -> Self {
        Self { datum, location: None, declared: None }
    }
}

pub(super) fn suggestion<'a>(misspelt: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    nearest(misspelt, candidates).map(|near| format!(": did you mean `{near}`?")).unwrap_or_default()
}

fn literal_datum(literal: &Literal) -> Datum {
    match *literal {
        Literal::Null => Datum::Null,
        Literal::Boolean(truth) => Datum::from(truth),
        Literal::Char(unit) => Datum::Primitive(Primitive::Char, i32::from(unit).into()),
        Literal::Int(number) => Datum::Primitive(Primitive::Int, number.into()),
        Literal::Long(number) => Datum::Primitive(Primitive::Long, number.into()),
        Literal::Float(number) => Datum::Primitive(Primitive::Float, number.into()),
        Literal::Double(number) => Datum::Primitive(Primitive::Double, number.into()),
        Literal::Text(ref units) => Datum::Text(units.clone()),
    }
}
