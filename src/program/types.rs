//! Java's types, with no discipline's annotations.

use std::sync::Arc;

use super::{ClassId, ParameterId, Primitive, Program, Variance};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Void,
    Null,
    Primitive(Primitive),
    /// With no arguments if the class isn't generic or the type is raw.
    Class(ClassId, Arc<[Type]>),
    Array(Arc<Type>),
    Variable(ParameterId),
    /// Only as a type argument. A bare `?` extends `Object`.
    Wildcard(Variance, Arc<Type>),
    /// What comes from an opaque class, or from an error already reported. It fits everything.
    Unknown,
}

impl Type {
    pub const BOOLEAN: Type = Type::Primitive(Primitive::Boolean);
    pub const INT: Type = Type::Primitive(Primitive::Int);

    pub fn raw(class: ClassId) -> Type {
        Type::Class(class, Arc::default())
    }

    pub fn array_of(element: Type) -> Type {
        Type::Array(Arc::new(element))
    }

    pub fn primitive(&self) -> Option<Primitive> {
        match self {
            Type::Primitive(primitive) => Some(*primitive),
            _ => None,
        }
    }

    pub fn element(&self) -> Option<&Type> {
        match self {
            Type::Array(element) => Some(element),
            _ => None,
        }
    }

    /// Whether a slot of this type holds a reference or null.
    pub fn is_reference(&self) -> bool {
        !matches!(self, Type::Void | Type::Primitive(_))
    }
}

impl Primitive {
    pub const ALL: [Primitive; 8] =
        [Self::Boolean, Self::Byte, Self::Short, Self::Char, Self::Int, Self::Long, Self::Float, Self::Double];

    pub fn name(self) -> &'static str {
        ["boolean", "byte", "short", "char", "int", "long", "float", "double"][self as usize]
    }

    pub fn is_integral(self) -> bool {
        !matches!(self, Self::Boolean | Self::Float | Self::Double)
    }

    /// Unary numeric promotion.
    pub fn promoted(self) -> Primitive {
        if matches!(self, Self::Byte | Self::Short | Self::Char) { Self::Int } else { self }
    }

    /// Binary numeric promotion.
    pub fn promoted_with(self, other: Primitive) -> Primitive {
        if self.promoted().widens_to(other) { other } else { self.promoted() }
    }

    pub fn widens_to(self, wider: Primitive) -> bool {
        self == wider || (self != Self::Boolean && wider != Self::Char && (self as u8) < wider as u8)
    }
}

impl Program {
    /// The class or interface that a type erases to. `None` for arrays, primitives and null.
    pub fn class_of(&self, java: &Type) -> Option<ClassId> {
        match self.erasure(java) {
            Type::Class(class, _) => Some(class),
            _ => None,
        }
    }

    pub fn erasure(&self, java: &Type) -> Type {
        match java {
            Type::Class(class, _) => Type::raw(*class),
            Type::Array(element) => Type::array_of(self.erasure(element)),
            Type::Variable(parameter) => match self[*parameter].bounds.first() {
                Some(bound) => self.erasure(bound),
                None => Type::raw(self.known.object),
            },
            Type::Wildcard(Variance::Extends, bound) => self.erasure(bound),
            Type::Wildcard(Variance::Super, _) => Type::raw(self.known.object),
            other => other.clone(),
        }
    }

    /// Whether the disciplines apply to a value of this type: it is no primitive, string or box.
    pub fn is_tracked(&self, java: &Type) -> bool {
        java.is_reference() && !self.class_of(java).is_some_and(|class| self[class].is_plain)
    }

    pub fn type_name(&self, java: &Type) -> String {
        match java {
            Type::Void => "void".into(),
            Type::Null => "null".into(),
            Type::Unknown => "?".into(),
            Type::Primitive(primitive) => primitive.name().into(),
            Type::Class(class, arguments) if arguments.is_empty() => self[*class].name.clone(),
            Type::Class(class, arguments) => format!("{}<{}>", self[*class].name, self.type_names(arguments.iter())),
            Type::Array(element) => format!("{}[]", self.type_name(element)),
            Type::Variable(parameter) => self[*parameter].name.clone(),
            Type::Wildcard(Variance::Extends, bound) if **bound == Type::raw(self.known.object) => "?".into(),
            Type::Wildcard(Variance::Extends, bound) => format!("? extends {}", self.type_name(bound)),
            Type::Wildcard(Variance::Super, bound) => format!("? super {}", self.type_name(bound)),
        }
    }

    pub fn type_names<'a>(&self, types: impl Iterator<Item = &'a Type>) -> String {
        types.map(|java| self.type_name(java)).collect::<Vec<_>>().join(", ")
    }
}
