//! Run-time types: each object's real owner, immutability and other arguments, and what a declared type means for one
//! receiver (§2.9).

use std::sync::Arc;

use slotmap::SecondaryMap;

use super::Types;
use super::assumptions::Assumptions;
use super::parameters::Position;
use super::term::{Instance, Term};
use crate::discipline::owners::{Context, OwnerTree, PerObject};
use crate::machine::{Kind, Reference, State, clone_by_fields};
use crate::program::{ClassId, ParameterId};

pub(super) struct ActualTypes {
    pub types: Arc<Types>,
    pub owners: OwnerTree,
    heads: PerObject<Head>,
    /// Only of objects that have further arguments. An array's is its element type.
    rests: SecondaryMap<Reference, Arc<[Term]>>,
}

clone_by_fields!(ActualTypes { types, owners, heads, rests });

/// What the open parts of a declared type stand for.
#[derive(Clone, Copy)]
pub(super) struct Environment<'a> {
    pub state: &'a State,
    pub receiver: Option<Reference>,
    /// For the parameters of the method, if there is one.
    pub arguments: &'a [Term],
}

/// A type for a new object.
pub(super) struct Resolved {
    owner: Context,
    head: Head,
    rest: Option<Arc<[Term]>>,
}

#[derive(Clone, Copy, Default)]
struct Head {
    ownership: Ownership,
    immutability: Immutability,
}

/// `Unknown` comes only of a type that the checker couldn't read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Ownership {
    #[default]
    World,
    Dominator,
    Modifier,
    Unknown,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Immutability {
    #[default]
    Mutable,
    Immutable,
    Unknown,
}

impl<'a> Environment<'a> {
    /// In which the types of an object's fields are read or, with no object, those of static fields.
    #[inline]
    pub fn of_fields(state: &'a State, holder: Option<Reference>) -> Self {
        Self { state, receiver: holder, arguments: &[] }
    }
}

impl ActualTypes {
    pub fn new(types: Arc<Types>) -> Self {
        let (owners, heads, rests) = Default::default();
        Self { types, owners, heads, rests }
    }

    /// The real type of an object that is created as `declared`. Anything but a class or an array stands for an
    /// ordinary object, of which no more is known.
    #[inline]
    pub fn resolve(&self, declared: &Term, environment: Environment) -> Resolved {
        let (owner, immutability, rest) = match declared {
            Term::Class(instance) => (
                self.actual(&instance.owner, environment),
                self.actual(&instance.immutability, environment),
                (!instance.rest.is_empty()).then(|| self.actual_rest(&instance.rest, environment)),
            ),
            Term::Array(element) if !matches!(**element, Term::Primitive(_)) => {
                (Term::World, Term::Mutable, Some(Arc::from([self.actual(element, environment)])))
            }
            _ => (Term::World, Term::Mutable, None),
        };
        let ownership = match owner {
            Term::World => Ownership::World,
            Term::DominatorOf(_) => Ownership::Dominator,
            Term::ModifierOf(_) => Ownership::Modifier,
            _ => Ownership::Unknown,
        };
        let immutability = match immutability {
            Term::Mutable => Immutability::Mutable,
            Term::Immutable | Term::ReadOnly => Immutability::Immutable,
            _ => Immutability::Unknown,
        };
        Resolved { owner: context_of(&owner), head: Head { ownership, immutability }, rest }
    }

    #[inline]
    pub fn insert(&mut self, object: Reference, Resolved { owner, head, rest }: Resolved) {
        self.owners.insert(object, owner);
        *self.heads.entry(object) = head;
        if let Some(rest) = rest {
            self.rests.insert(object, rest);
        }
    }

    pub fn forget(&mut self, object: Reference) {
        self.rests.remove(object);
    }

    /// The objects that an object's type names.
    pub fn named_by(&self, object: Reference, keep: &mut dyn FnMut(Reference)) {
        self.owners.owner(object).into_iter().for_each(&mut *keep);
        self.rest(object).iter().for_each(|argument| named_in(argument, keep));
    }

    #[inline]
    pub fn owner(&self, object: Reference) -> Term {
        match (self.heads.get(object).ownership, self.owners.owner(object)) {
            (Ownership::Dominator, Some(owner)) => Term::DominatorOf(owner),
            (Ownership::Modifier, Some(owner)) => Term::ModifierOf(owner),
            (Ownership::World, _) => Term::World,
            _ => Term::Unknown,
        }
    }

    /// The object that owns this one as `Dominator`, if one does.
    #[inline]
    pub fn dominator(&self, object: Reference) -> Context {
        (self.heads.get(object).ownership == Ownership::Dominator).then(|| self.owners.owner(object))?
    }

    #[inline]
    pub fn is_immutable(&self, object: Reference) -> bool {
        self.heads.get(object).immutability == Immutability::Immutable
    }

    pub fn type_of(&self, state: &State, object: Reference) -> Term {
        let rest = self.rests.get(object);
        match state.heap()[object].kind {
            Kind::Instance(class) | Kind::Plain(class) => {
                let rest = rest.cloned().unwrap_or_default();
                Instance { class, owner: self.owner(object), immutability: self.immutability(object), rest }.into()
            }
            Kind::Array(_) => Term::array_of(self.rest(object).first().cloned().unwrap_or_else(|| {
                state
                    .heap()
                    .element_type(object)
                    .map_or(Term::Unknown, |java| self.types.declarations.parameters.unannotated(java))
            })),
        }
    }

    /// A declared type or argument, with real owners and immutabilities in it.
    #[inline]
    pub fn actual(&self, declared: &Term, environment: Environment) -> Term {
        match declared {
            Term::Class(_) | Term::Array(_) | Term::Wildcard(..) => self.actual_type(declared, environment),
            Term::Dominator => environment.receiver.map_or(Term::Unknown, Term::DominatorOf),
            Term::Modifier => environment.receiver.map_or(Term::Unknown, Term::ModifierOf),
            Term::Parameter(parameter) => self.argument(*parameter, environment).unwrap_or(Term::Unknown),
            Term::Captured(_) => Term::Unknown,
            _ => declared.clone(),
        }
    }

    /// Whether an object's real type is a subtype of a declared one.
    #[inline]
    pub fn fits(&self, object: Reference, declared: &Term, environment: Environment) -> bool {
        self.fits_plainly(object, declared, environment) || self.is_subtype(object, declared, environment)
    }

    /// The definition, which builds both types.
    pub fn is_subtype(&self, object: Reference, declared: &Term, environment: Environment) -> bool {
        let (given, wanted) = (self.type_of(environment.state, object), self.actual(declared, environment));
        Assumptions::at_run_time(&self.types.declarations).is_subtype(&given, &wanted)
    }

    /// Answers the usual question, where no argument widens, without building a type. A no says nothing.
    #[inline]
    fn fits_plainly(&self, object: Reference, declared: &Term, environment: Environment) -> bool {
        match declared {
            Term::Class(wanted) => {
                let has_owner = match self.actual(&wanted.owner, environment) {
                    Term::AnyOwner => true,
                    Term::AnyModifier => self.heads.get(object).ownership == Ownership::Modifier,
                    owner => owner == self.owner(object),
                };
                let immutability = self.actual(&wanted.immutability, environment);
                let is_of_class = || environment.state.heap()[object].kind == Kind::Instance(wanted.class);
                has_owner
                    && (immutability == Term::ReadOnly || immutability == self.immutability(object))
                    && (wanted.rest.is_empty()
                        || (is_of_class() && self.are_same(&wanted.rest, self.rest(object), environment)))
            }
            Term::Parameter(_) => {
                let wanted = self.actual(declared, environment);
                matches!(wanted, Term::Class(_)) && self.fits_plainly(object, &wanted, environment)
            }
            Term::Array(element) => {
                matches!(**element, Term::Primitive(_) | Term::Plain(_))
                    || self.are_same(std::slice::from_ref(element), self.rest(object), environment)
            }
            _ => false,
        }
    }

    #[inline]
    fn are_same(&self, declared: &[Term], actual: &[Term], environment: Environment) -> bool {
        let is_same =
            |(declared, actual): (&Term, &Term)| declared == actual || self.actual(declared, environment) == *actual;
        declared.len() == actual.len() && declared.iter().zip(actual).all(is_same)
    }

    fn actual_type(&self, declared: &Term, environment: Environment) -> Term {
        declared.substitute(&|part| Some(self.actual(part, environment))).limited(|| Term::Unknown)
    }

    /// Shares a list that exists already, where it can: a node usually has the arguments of the list that makes it.
    fn actual_rest(&self, declared: &Arc<[Term]>, environment: Environment) -> Arc<[Term]> {
        let of_receiver = environment.receiver.and_then(|receiver| self.rests.get(receiver));
        match of_receiver {
            _ if !declared.iter().any(Term::is_open) => Arc::clone(declared),
            Some(rest) if self.are_same(declared, rest, environment) => Arc::clone(rest),
            _ => declared.iter().map(|argument| self.actual(argument, environment)).collect(),
        }
    }

    #[inline]
    fn argument(&self, parameter: ParameterId, environment: Environment) -> Option<Term> {
        match self.types.declarations.parameters.position(parameter) {
            Position::Owner => Some(self.owner(environment.receiver?)),
            Position::Immutability => Some(self.immutability(environment.receiver?)),
            Position::Method(index) => environment.arguments.get(index).cloned(),
            Position::Rest(declaring, index) => self.rest_argument(declaring, index, environment),
        }
    }

    fn rest_argument(&self, declaring: ClassId, index: usize, environment: Environment) -> Option<Term> {
        let receiver = environment.receiver?;
        match environment.state.heap()[receiver].kind {
            Kind::Instance(class) if class != declaring => {
                Some(self.actual(self.types.declarations.inherited(class, declaring)?.get(index)?, environment))
            }
            _ => self.rest(receiver).get(index).cloned(),
        }
    }

    #[inline]
    fn immutability(&self, object: Reference) -> Term {
        match self.heads.get(object).immutability {
            Immutability::Mutable => Term::Mutable,
            Immutability::Immutable => Term::Immutable,
            Immutability::Unknown => Term::Unknown,
        }
    }

    #[inline]
    fn rest(&self, object: Reference) -> &[Term] {
        self.rests.get(object).map_or(&[], |rest| rest)
    }

    pub fn bytes(&self) -> usize {
        self.owners.bytes() + self.heads.bytes() + self.rests.capacity() * size_of::<(Arc<[Term]>, Reference)>()
    }
}

/// The node of the owner tree that a run-time owner stands for.
#[inline]
pub fn context_of(owner: &Term) -> Context {
    match *owner {
        Term::DominatorOf(object) | Term::ModifierOf(object) => Some(object),
        _ => None,
    }
}

pub fn named_in(actual: &Term, keep: &mut dyn FnMut(Reference)) {
    actual.any(&mut |part| {
        context_of(part).into_iter().for_each(&mut *keep);
        false
    });
}
