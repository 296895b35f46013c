//! What each parameter in angle brackets stands for, and which classes have an owner and an immutability.

use std::sync::Arc;

use super::term::{Instance, Term};
use crate::program::{Argument, ClassId, Meaning, ParameterId, Program, Table, Type, Variance};

#[derive(Debug)]
pub struct Parameters {
    pub program: Arc<Program>,
    roles: Table<ParameterId, Role>,
    forms: Table<ClassId, Form>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Owner,
    Immutability,
    Type,
}

/// Where the argument for a parameter is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Owner,
    Immutability,
    /// Among the rest of that class's.
    Rest(ClassId, usize),
    Method(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Its first two parameters are an owner and an immutability. `Object` has them without declaring them.
    Owned,
    /// It is always `World` and `Mutable`.
    Ordinary,
    /// It has owner or immutability parameters, but not those two first.
    Malformed,
}

#[derive(Clone, Copy, Debug)]
struct Role {
    sort: Sort,
    position: Position,
}

pub const WORDS: [(&str, Sort, Term); 7] = [
    ("World", Sort::Owner, Term::World),
    ("Dominator", Sort::Owner, Term::Dominator),
    ("Modifier", Sort::Owner, Term::Modifier),
    ("Mutable", Sort::Immutability, Term::Mutable),
    ("AssignsFields", Sort::Immutability, Term::AssignsFields),
    ("Immutable", Sort::Immutability, Term::Immutable),
    ("ReadOnly", Sort::Immutability, Term::ReadOnly),
];

pub fn word(name: &str) -> Option<(Sort, Term)> {
    WORDS.into_iter().find(|(word, ..)| *word == name).map(|(_, sort, term)| (sort, term))
}

impl Parameters {
    pub fn new(program: &Arc<Program>) -> Self {
        let role = |parameter, _: &_| Role { sort: sort_of(program, parameter), position: Position::Method(0) };
        let mut roles = program.parameters.map(role);
        let forms = program.classes.map(|class, declared| {
            let sorts: Vec<_> = declared.parameters.iter().map(|&parameter| roles[parameter].sort).collect();
            match sorts[..] {
                [Sort::Owner, Sort::Immutability, ..] => Form::Owned,
                _ if class == program.known.object => Form::Owned,
                _ if sorts.iter().all(|&sort| sort == Sort::Type) => Form::Ordinary,
                _ => Form::Malformed,
            }
        });
        for (class, declared) in program.classes.iter() {
            let first = [Position::Owner, Position::Immutability].into_iter().filter(|_| forms[class] == Form::Owned);
            let positions = first.chain((0..).map(|index| Position::Rest(class, index)));
            declared.parameters.iter().zip(positions).for_each(|(&each, position)| roles[each].position = position);
        }
        for method in program.methods.values() {
            for (index, &parameter) in method.type_parameters.iter().enumerate() {
                roles[parameter].position = Position::Method(index);
            }
        }
        Self { program: Arc::clone(program), roles, forms }
    }

    #[inline]
    pub fn sort(&self, parameter: ParameterId) -> Sort {
        self.roles[parameter].sort
    }

    #[inline]
    pub fn position(&self, parameter: ParameterId) -> Position {
        self.roles[parameter].position
    }

    pub fn is_of_method(&self, parameter: ParameterId) -> bool {
        matches!(self.position(parameter), Position::Method(_))
    }

    pub fn form(&self, class: ClassId) -> Form {
        self.forms[class]
    }

    /// A class's parameters after its owner and immutability.
    pub fn rest(&self, class: ClassId) -> &[ParameterId] {
        let skipped = if self.form(class) == Form::Owned { 2 } else { 0 };
        self.program[class].parameters.get(skipped..).unwrap_or_default()
    }

    /// The type of `this`.
    pub fn own_type(&self, class: ClassId) -> Instance {
        let own = match (self.form(class), &self.program[class].parameters[..]) {
            (Form::Owned, &[owner, immutability, ..]) => {
                Instance::new(class, Term::Parameter(owner), Term::Parameter(immutability))
            }
            (Form::Malformed, _) => Instance::new(class, Term::Unknown, Term::Unknown),
            _ => Instance::new(class, Term::World, Term::Mutable),
        };
        own.with_rest(self.rest(class).iter().copied().map(Term::Parameter))
    }

    /// What a parameter stands for in a type of its class, or in a call of its method.
    pub fn argument(&self, parameter: ParameterId, instance: &Instance, of_method: &[Term]) -> Option<Term> {
        match self.position(parameter) {
            Position::Owner => Some(instance.owner.clone()),
            Position::Immutability => Some(instance.immutability.clone()),
            Position::Rest(_, index) => instance.rest.get(index).cloned(),
            Position::Method(index) => of_method.get(index).cloned(),
        }
    }

    /// A type from the declaration of a class, with the arguments put in.
    pub fn instantiate(&self, declared: &Term, instance: &Instance, of_method: &[Term]) -> Term {
        let replacement = |part: &Term| match part {
            Term::Parameter(parameter) => self.argument(*parameter, instance, of_method),
            _ => None,
        };
        declared.substitute(&replacement).limited(|| self.wildcard(Term::AnyOwner).captured())
    }

    /// `Object<owner, ReadOnly>`, which is above all that has that owner.
    pub fn top(&self, owner: Term) -> Term {
        Instance::new(self.program.known.object, owner, Term::ReadOnly).into()
    }

    /// A bare `?` for a type.
    pub fn wildcard(&self, owner: Term) -> Term {
        Term::Wildcard(Variance::Extends, Arc::new(self.top(owner)))
    }

    /// For a value that no annotation describes: a literal, a computed string, a caught exception.
    pub fn unannotated(&self, java: &Type) -> Term {
        match self.program.erasure(java) {
            Type::Primitive(primitive) => Term::Primitive(primitive),
            Type::Class(class, _) if self.program[class].is_plain => Term::Plain(class),
            Type::Class(class, _) => Instance::new(class, Term::World, Term::Mutable).into(),
            Type::Null | Type::Void => Term::Null,
            _ => Term::Unknown,
        }
    }
}

/// A parameter has the sort of the word that its bounds lead to.
fn sort_of(program: &Program, parameter: ParameterId) -> Sort {
    let bound = |parameter: ParameterId| match program[parameter].written_bounds.first() {
        Some(Argument::Context(context)) if program[parameter].is_context => Some(context),
        _ => None,
    };
    let bounds = std::iter::successors(bound(parameter), |context| match context.meaning {
        Meaning::Parameter(above) => bound(above),
        _ => None,
    });
    let last = bounds.take(program.parameters.len()).last();
    last.and_then(|context| word(&context.name)).map_or(Sort::Type, |(sort, _)| sort)
}

impl Sort {
    pub fn described(self) -> &'static str {
        match self {
            Sort::Owner => "an owner",
            Sort::Immutability => "an immutability",
            Sort::Type => "a type",
        }
    }
}
