//! Contexts, and the types that are built from them (Figures 3 and 4).

use smallvec::{SmallVec, smallvec};

use crate::machine::Reference;
use crate::program::{self, ClassId, Local, Origin, Pc, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Context {
    /// `this`, a variable that is assigned once, or a temporary.
    Value(Local),
    /// Of the class, by position. The first is the owner.
    Parameter(u32),
    World,
    /// What a reassigned variable holds at one instruction.
    Nameless(Local, Pc),
    /// Some context, of which nothing is known.
    Hidden(u32),
    /// A literal `null` that is passed for a parameter. It denotes nothing.
    Null,
    /// Its error has been reported, so it fits everything. A run takes the variable's value, if there is one.
    Faulty(Option<Local>),
    /// Only at run time.
    Object(Reference),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// A primitive, a string, a box or null, which has no owner.
    Plain,
    /// Opaque, or its error has been reported.
    Unknown,
    /// There is always an owner: `world`, for a class with no parameters. Only the library has type arguments.
    Class { class: ClassId, contexts: Contexts, arguments: Vec<Type> },
    /// Inner ranks repeat the owner.
    Array { owner: Context, element: Box<Type> },
    /// A library interface's type parameter, by position.
    Argument(usize),
}

pub type Contexts = SmallVec<[Context; 2]>;

impl Context {
    pub const THIS: Context = Context::Value(Local::THIS);
    pub const OWNER: Context = Context::Parameter(0);

    pub fn is_faulty(self) -> bool {
        matches!(self, Context::Faulty(_))
    }

    pub fn agrees_with(self, other: Context) -> bool {
        self == other || self.is_faulty() || other.is_faulty()
    }
}

impl Type {
    pub fn simple(class: ClassId, owner: Context) -> Type {
        Type::Class { class, contexts: smallvec![owner], arguments: Vec::new() }
    }

    /// A Java type with `context` wherever one is needed.
    pub fn filled(program: &Program, java: &program::Type, context: &mut impl FnMut() -> Context) -> Type {
        match java {
            program::Type::Unknown => Type::Unknown,
            program::Type::Null => Type::Plain,
            _ if !program.is_tracked(java) => Type::Plain,
            program::Type::Array(element) => Type::array(context(), Type::filled(program, element, context)),
            program::Type::Class(class, given) => {
                let contexts = match arity(program, *class) {
                    0 if !takes_any_owner(program, *class) => smallvec![Context::World],
                    count => (0..count.max(1)).map(|_| context()).collect(),
                };
                let object = program::Type::raw(program.known.object);
                let arguments = (0..type_parameter_count(program, *class))
                    .map(|index| Type::filled(program, given.get(index).unwrap_or(&object), context))
                    .collect();
                Type::Class { class: *class, contexts, arguments }
            }
            program::Type::Wildcard(_, bound) => Type::filled(program, bound, context),
            _ => Type::filled(program, &program.erasure(java), context),
        }
    }

    pub fn of_world(program: &Program, java: &program::Type) -> Type {
        Type::filled(program, java, &mut || Context::World)
    }

    pub fn array(owner: Context, element: Type) -> Type {
        let element = match element {
            Type::Array { owner: inner, element } if inner != owner => Type::array(owner, *element),
            other => other,
        };
        Type::Array { owner, element: Box::new(element) }
    }

    pub fn owner(&self) -> Option<Context> {
        match self {
            Type::Class { contexts, .. } => contexts.first().copied(),
            Type::Array { owner, .. } => Some(*owner),
            Type::Unknown => Some(Context::Faulty(None)),
            Type::Plain | Type::Argument(_) => None,
        }
    }

    /// The type of an array's innermost elements, or else this type.
    pub fn leaf(&self) -> &Type {
        match self {
            Type::Array { element, .. } => element.leaf(),
            other => other,
        }
    }

    /// Every context in it, the owner first.
    pub fn contexts(&self) -> Contexts {
        match self {
            Type::Class { contexts, arguments, .. } => {
                contexts.iter().copied().chain(arguments.iter().flat_map(Type::contexts)).collect()
            }
            Type::Array { owner, .. } => std::iter::once(*owner).chain(self.leaf().contexts()).collect(),
            _ => Contexts::new(),
        }
    }

    /// The paper's `σ(t)`.
    pub fn substitute(&self, change: &mut impl FnMut(Context) -> Context, given: &[Type]) -> Type {
        match self {
            Type::Class { class, contexts, arguments } => Type::Class {
                class: *class,
                contexts: contexts.iter().map(|&context| change(context)).collect(),
                arguments: arguments.iter().map(|argument| argument.substitute(change, given)).collect(),
            },
            Type::Array { owner, element } => Type::array(change(*owner), element.substitute(change, given)),
            Type::Argument(index) => given.get(*index).cloned().unwrap_or(Type::Unknown),
            Type::Plain | Type::Unknown => self.clone(),
        }
    }

    /// `java` names what this type leaves out: the primitives and strings in it.
    pub fn spell(&self, program: &Program, java: &program::Type, name: &impl Fn(Context) -> String) -> String {
        match self {
            Type::Class { class, contexts, arguments } => {
                let is_shown = arity(program, *class) > 0 || contexts[..] != [Context::World];
                let contexts = contexts.iter().filter(|_| is_shown).map(|&context| name(context));
                let given = if let program::Type::Class(_, given) = java { &given[..] } else { &[] };
                let arguments = arguments.iter().enumerate().map(|(index, argument)| {
                    argument.spell(program, given.get(index).unwrap_or(&program::Type::Unknown), name)
                });
                match contexts.chain(arguments).collect::<Vec<_>>().join(",") {
                    list if list.is_empty() => program[*class].name.clone(),
                    list => format!("{}<{list}>", program[*class].name),
                }
            }
            Type::Array { owner, .. } => {
                let (mut leaf, mut java, mut ranks) = (self, java, 0);
                while let Type::Array { element, .. } = leaf {
                    (leaf, java, ranks) = (element, java.element().unwrap_or(&program::Type::Unknown), ranks + 1);
                }
                format!("{}{}<{}>", leaf.spell(program, java, name), "[]".repeat(ranks), name(*owner))
            }
            _ => program.type_name(java),
        }
    }
}

/// How many context parameters a class declares.
pub fn arity(program: &Program, class: ClassId) -> usize {
    program[class].parameters.len() - type_parameter_count(program, class)
}

pub fn type_parameter_count(program: &Program, class: ClassId) -> usize {
    program[class].parameters.iter().filter(|&&parameter| !program[parameter].is_context).count()
}

/// A library class declares no context, but may be given an owner unless it is an exception.
pub fn takes_any_owner(program: &Program, class: ClassId) -> bool {
    program[class].origin == Origin::Library && !program.is_subclass(class, program.known.throwable)
}
