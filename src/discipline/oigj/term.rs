//! Owners, immutabilities and types. All three are arguments in angle brackets, so they share one representation.

use std::sync::Arc;

use crate::machine::Reference;
use crate::program::{ClassId, ParameterId, Primitive, Variance};

/// Substitution can double a type at every turn, so a larger one loses its arguments.
const LARGEST_TERM: u32 = 300;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    World,
    /// Of `this`, as is `Modifier`.
    Dominator,
    Modifier,
    /// `?`.
    AnyOwner,
    /// The `Modifier` of a type that is literally `ReadOnly` or `Immutable`.
    AnyModifier,
    /// The paper's `Dominator_l`, at run time.
    DominatorOf(Reference),
    ModifierOf(Reference),

    Mutable,
    AssignsFields,
    Immutable,
    ReadOnly,

    Class(Arc<Instance>),
    Array(Arc<Term>),
    Wildcard(Variance, Arc<Term>),
    /// A string or a box, which fits every annotation.
    Plain(ClassId),
    Primitive(Primitive),
    Null,

    Parameter(ParameterId),
    /// One particular thing, of which all that is known is that this accepts it. It equals nothing, not even itself.
    Captured(Arc<Term>),
    /// What is opaque, or has an error that is already reported. It fits everything, and everything fits it.
    Unknown,
}

/// A class type. A class that declares no owner and immutability has `World` and `Mutable` here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub class: ClassId,
    pub owner: Term,
    pub immutability: Term,
    /// The arguments after those two.
    pub rest: Arc<[Term]>,
}

impl Term {
    pub fn captured(&self) -> Term {
        Term::Captured(Arc::new(self.clone()))
    }

    pub fn array_of(element: Term) -> Term {
        Term::Array(Arc::new(element))
    }

    /// Whether this, or anything in it, passes the test.
    pub fn any(&self, test: &mut impl FnMut(&Term) -> bool) -> bool {
        test(self)
            || match self {
                Term::Class(instance) => instance.arguments().any(|argument| argument.any(test)),
                Term::Array(inner) | Term::Wildcard(_, inner) | Term::Captured(inner) => inner.any(test),
                _ => false,
            }
    }

    pub fn mentions(&self, wanted: &Term) -> bool {
        self.any(&mut |part| part == wanted)
    }

    pub fn mentions_modifier(&self) -> bool {
        self.any(&mut |part| matches!(part, Term::Modifier | Term::AnyModifier))
    }

    /// Whether it means something different for each receiver or call.
    pub fn is_open(&self) -> bool {
        self.any(&mut |part| matches!(part, Term::Parameter(_) | Term::Dominator | Term::Modifier | Term::Captured(_)))
    }

    /// Of an owner: whether it stands for several, or for one that can't be named.
    pub fn is_vague(&self) -> bool {
        matches!(self, Term::AnyOwner | Term::AnyModifier | Term::Captured(_))
    }

    /// Of an immutability: whether nothing can be written through it, whatever the parameters stand for.
    pub fn forbids_writes(&self) -> bool {
        matches!(self, Term::ReadOnly | Term::Immutable)
    }

    /// Replaces each open part for which `replacement` has an answer, all at once.
    pub fn substitute(&self, replacement: &impl Fn(&Term) -> Option<Term>) -> Term {
        let inner = |inner: &Term| Arc::new(inner.substitute(replacement));
        match self {
            Term::Parameter(_) | Term::Dominator | Term::Modifier | Term::Captured(_) => {
                replacement(self).unwrap_or_else(|| self.clone())
            }
            _ if !self.is_open() => self.clone(),
            Term::Class(instance) => Term::from(Instance {
                class: instance.class,
                owner: instance.owner.substitute(replacement),
                immutability: instance.immutability.substitute(replacement),
                rest: instance.rest.iter().map(|argument| argument.substitute(replacement)).collect(),
            }),
            Term::Array(element) => Term::Array(inner(element)),
            Term::Wildcard(variance, bound) => Term::Wildcard(*variance, inner(bound)),
            _ => self.clone(),
        }
    }

    /// Itself or, if it has grown too large, its outermost layer around `filler`.
    pub fn limited(self, filler: impl Fn() -> Term) -> Term {
        let mut size = 0;
        let is_too_large = self.any(&mut |_| {
            size += 1;
            size > LARGEST_TERM
        });
        match self {
            _ if !is_too_large => self,
            Term::Class(instance) => instance.with_rest(instance.rest.iter().map(|_| filler())).into(),
            Term::Array(_) => Term::array_of(filler()),
            _ => filler(),
        }
    }
}

impl Instance {
    pub fn new(class: ClassId, owner: Term, immutability: Term) -> Self {
        Self { class, owner, immutability, rest: Arc::default() }
    }

    pub fn with_rest(&self, rest: impl IntoIterator<Item = Term>) -> Self {
        let (owner, immutability) = (self.owner.clone(), self.immutability.clone());
        Self { class: self.class, owner, immutability, rest: rest.into_iter().collect() }
    }

    pub fn arguments(&self) -> impl Iterator<Item = &Term> {
        [&self.owner, &self.immutability].into_iter().chain(self.rest.iter())
    }

    /// In the paper's words, whether it is this-owned.
    pub fn is_part(&self) -> bool {
        matches!(self.owner, Term::Dominator | Term::Modifier)
    }
}

impl From<Instance> for Term {
    fn from(instance: Instance) -> Self {
        Term::Class(Arc::new(instance))
    }
}
