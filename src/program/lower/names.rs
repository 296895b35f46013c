//! What a name or a chain of names stands for: a variable, a field, a class or a package.

use super::places::Place;
use super::{Lowerer, Operand};
use crate::program::findings::UNKNOWN_NAME;
use crate::program::{Access, ClassId, FieldId, Local, Origin, Type};
use crate::syntax::Span;
use crate::syntax::tree::{Expression, ExpressionKind, Name};

/// What may stand before a dot.
pub(super) enum Qualifier {
    Value(Operand),
    /// `this`, seen as that supertype.
    Super(Operand),
    Class(ClassId),
}

enum Named {
    Place(Place),
    Class(ClassId),
    /// A package, unless nothing follows that makes it a class.
    Unresolved(Vec<Name>),
}

impl<'a> Lowerer<'a> {
    pub(super) fn this(&mut self, span: Span) -> Operand {
        if self.has_this { self.operand(Local::THIS, span) } else { self.lacks_this("`this`", span) }
    }

    pub(super) fn lacks_this(&mut self, what: &str, span: Span) -> Operand {
        let is_early = self.method.is_some_and(|method| method.has_receiver()) && !self.has_this;
        let reason = if is_early { "it doesn't exist until `super(…)` has run" } else { "static code has none" };
        self.type_error(span, format!("{what} needs an object, and {reason}"))
    }

    /// For a name or a field access.
    pub(super) fn named_place(&mut self, expression: &'a Expression) -> Place {
        match self.named(expression) {
            Named::Place(place) => return place,
            Named::Class(class) => drop(
                self.type_error(expression.span, format!("`{}` is a class, not a value", self.program[class].name)),
            ),
            Named::Unresolved(path) => self.report_unresolved(&path),
        }
        Place::Broken
    }

    pub(super) fn qualifier(&mut self, expression: &'a Expression) -> Qualifier {
        self.qualifier_or_package(expression).unwrap_or_else(|path| {
            self.report_unresolved(&path);
            Qualifier::Value(Operand::broken(expression.span))
        })
    }

    /// The classes whose members a type has.
    pub(super) fn member_classes(&self, java: &Type) -> Vec<ClassId> {
        match java {
            Type::Class(class, _) => vec![*class],
            Type::Variable(parameter) => {
                self.program[*parameter].bounds.iter().flat_map(|bound| self.member_classes(bound)).collect()
            }
            Type::Array(_) => vec![self.program.known.object],
            _ => Vec::new(),
        }
    }

    /// The classes that this file imports a static member of that name from.
    pub(super) fn static_imports(&self, name: &str) -> impl Iterator<Item = ClassId> {
        let imports = self.program.names.imports.get(&self.program[self.class].span.file);
        let members = imports.into_iter().flat_map(|imports| &imports.members);
        members.filter(move |(_, member)| member.as_ref().is_none_or(|member| member == name)).map(|&(class, _)| class)
    }

    pub(super) fn can_access(&self, declaring: ClassId, access: Access) -> bool {
        let program = self.program;
        let is_neighbour = program[declaring].package == program[self.class].package;
        match access {
            Access::Private if program[declaring].origin == Origin::User && self.sees_everything => true,
            Access::Private => program.are_nestmates(declaring, self.class),
            _ if program[declaring].origin == Origin::Library => {
                is_neighbour || program[declaring].name != super::intrinsics::CLASS
            }
            Access::Package => is_neighbour || self.sees_everything,
            Access::Protected => {
                is_neighbour
                    || self.sees_everything
                    || program.enclosing(self.class).any(|class| program.is_subclass(class, declaring))
            }
            Access::Public => true,
        }
    }

    pub(super) fn report_hidden(&mut self, name: &str, declaring: ClassId, access: Access, span: Span) {
        let class = &self.program[declaring].name;
        let message = match access {
            Access::Private => format!("`{name}` is private to `{class}`"),
            _ => format!("`{name}` isn't public in `{class}`, which is in another package"),
        };
        self.findings.error(UNKNOWN_NAME, span, message);
    }

    fn qualifier_or_package(&mut self, expression: &'a Expression) -> Result<Qualifier, Vec<Name>> {
        Ok(match &expression.kind {
            ExpressionKind::Super(interface) => self.super_qualifier(interface.as_deref(), expression.span),
            ExpressionKind::Name(_) | ExpressionKind::Field { .. } => match self.named(expression) {
                Named::Place(place) => Qualifier::Value(self.read(&place, expression.span)),
                Named::Class(class) => Qualifier::Class(class),
                Named::Unresolved(path) => return Err(path),
            },
            _ => Qualifier::Value(self.value(expression, None)),
        })
    }

    fn super_qualifier(&mut self, interface: Option<&[Name]>, span: Span) -> Qualifier {
        let program = self.program;
        let this = self.this(span);
        let above = match interface {
            Some(path) => program.class_named(path, self.class).filter(|&above| program.is_subclass(self.class, above)),
            None => program[self.class].superclass,
        };
        match above {
            _ if this.java == Type::Unknown => Qualifier::Value(this),
            Some(above) if program[above].origin == Origin::Opaque => {
                Qualifier::Value(Operand { java: Type::Unknown, ..this })
            }
            Some(above) => Qualifier::Super(Operand {
                java: program.as_supertype(&this.java, above).unwrap_or(Type::Unknown),
                ..this
            }),
            None => {
                Qualifier::Value(self.type_error(span, format!("`{}` has no such supertype", program[self.class].name)))
            }
        }
    }

    fn named(&mut self, expression: &'a Expression) -> Named {
        match &expression.kind {
            ExpressionKind::Name(name) => match self.simple_name(name) {
                Some(place) => Named::Place(place),
                None => self.class_or_package(vec![name.clone()]),
            },
            ExpressionKind::Field { object, name } => match self.qualifier_or_package(object) {
                Ok(Qualifier::Value(object) | Qualifier::Super(object)) => Named::Place(self.field_of(object, name)),
                Ok(Qualifier::Class(class)) => self.static_member(class, name),
                Err(mut path) => {
                    path.push(name.clone());
                    self.class_or_package(path)
                }
            },
            _ => Named::Place(Place::Broken),
        }
    }

    fn simple_name(&mut self, name: &Name) -> Option<Place> {
        let program = self.program;
        if let Some(&variable) = self.variables.get(&name.text) {
            return Some(Place::Variable(variable));
        }
        let visible = |class| Some((class, program.field_named(class, &name.text)?));
        let Some((class, field)) =
            program.enclosing(self.class).chain(self.static_imports(&name.text)).find_map(visible)
        else {
            let is_unknowable = |class| program.is_open(class);
            let may_be_opaque = program.enclosing(self.class).chain(self.static_imports(&name.text)).any(is_unknowable);
            let is_class = program.class_in_scope(&name.text, self.class).is_some();
            return (may_be_opaque && !is_class).then(|| Place::Opaque(Vec::new()));
        };
        let this = (class == self.class && self.has_this).then(|| self.operand(Local::THIS, name.span));
        Some(self.field_place(field, this, name))
    }

    fn class_or_package(&mut self, path: Vec<Name>) -> Named {
        match self.with_scope(|scope, findings| scope.find_class(&path, findings)) {
            Some(class) => Named::Class(class),
            None => Named::Unresolved(path),
        }
    }

    fn static_member(&mut self, class: ClassId, name: &Name) -> Named {
        match (self.program.field_named(class, &name.text), self.program.nested_class(class, &name.text)) {
            (Some(field), _) => Named::Place(self.field_place(field, None, name)),
            (None, Some(nested)) => Named::Class(nested),
            (None, None) => Named::Place(self.missing_field(&Type::raw(class), Vec::new(), name)),
        }
    }

    fn field_of(&mut self, object: Operand, name: &Name) -> Place {
        if object.java.element().is_some() && name.text == "length" {
            return Place::Length(self.local(object));
        }
        match self
            .member_classes(&object.java)
            .into_iter()
            .find_map(|class| self.program.field_named(class, &name.text))
        {
            Some(field) => self.field_place(field, Some(object), name),
            None => self.missing_field(&object.java.clone(), vec![object], name),
        }
    }

    fn field_place(&mut self, field: FieldId, object: Option<Operand>, name: &Name) -> Place {
        let declared = &self.program[field];
        if !self.can_access(declared.class, declared.access) {
            self.report_hidden(&name.text, declared.class, declared.access, name.span);
            return Place::Broken;
        }
        match object {
            _ if declared.is_static => Place::Static(field),
            Some(object) => {
                let java = self
                    .program
                    .member_type(&declared.java, self.program.bindings_for(&object.java, declared.class).as_ref());
                Place::Field { object: self.local(object), field, java }
            }
            None => {
                self.lacks_this(&format!("the field `{}`", name.text), name.span);
                Place::Broken
            }
        }
    }

    fn missing_field(&mut self, java: &Type, object: Vec<Operand>, name: &Name) -> Place {
        let (program, classes) = (self.program, self.member_classes(java));
        if *java == Type::Unknown || classes.iter().any(|&class| program.is_open(class)) {
            return Place::Opaque(object);
        }
        let fields = classes
            .iter()
            .flat_map(|&class| program.lookup_order(class))
            .flat_map(|class| program[class].fields_by_name.keys());
        let message = format!("`{}` has no field `{}`", program.type_name(java), name.text);
        self.findings.unknown(
            name.span,
            message,
            &name.text,
            fields.map(String::as_str).chain(java.element().map(|_| "length")),
        );
        Place::Broken
    }

    fn report_unresolved(&mut self, path: &[Name]) {
        let (program, Some(name)) = (self.program, path.first()) else { return };
        let is_class = |class: &crate::program::Class| class.name == name.text;
        if name.text == "Thread" || program.classes.values().any(is_class) {
            return self.with_scope(|scope, findings| scope.report_unknown_class(&path[..1], findings));
        }
        let classes = program.enclosing(self.class).flat_map(|class| program.lookup_order(class));
        let fields = classes.flat_map(|class| program[class].fields_by_name.keys());
        let known = self.variables.keys().chain(fields).chain(program.classes.values().map(|class| &class.name));
        self.findings.unknown(
            name.span,
            format!("nothing called `{}` is in scope here", name.text),
            &name.text,
            known.map(String::as_str),
        );
    }
}
