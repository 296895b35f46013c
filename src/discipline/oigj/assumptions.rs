//! What is known of owners and immutabilities at one place in the program: how they nest, and which lies below which.

use smallvec::{SmallVec, smallvec};

use super::declarations::Declarations;
use super::parameters::{Form, Position, Sort};
use super::term::Term;
use crate::program::{ClassId, MethodId, ParameterId};

#[derive(Clone, Copy)]
pub struct Assumptions<'a> {
    pub declarations: &'a Declarations,
    /// The class whose code this is.
    pub class: ClassId,
    pub guard: &'a [(ParameterId, Term)],
    pub nesting: &'a [(Term, Term)],
}

impl<'a> Assumptions<'a> {
    pub fn in_class(declarations: &'a Declarations, class: ClassId) -> Self {
        Self { declarations, class, guard: &[], nesting: &[] }
    }

    pub fn in_method(declarations: &'a Declarations, method: MethodId) -> Self {
        let (class, signature) = (declarations.program()[method].class, &declarations.signatures[method]);
        Self { declarations, class, guard: &signature.guard, nesting: &signature.nesting }
    }

    /// Run-time types have no parameters, so nothing need be assumed.
    pub fn at_run_time(declarations: &'a Declarations) -> Self {
        Self::in_class(declarations, declarations.program().known.object)
    }

    /// `Mutable <: AssignsFields <: ReadOnly`, and `Immutable <: ReadOnly`.
    pub fn is_below(&self, lower: &Term, upper: &Term) -> bool {
        let upper = self.settled(upper);
        let is_enough = |known: &Term| match (known, upper) {
            (Term::Unknown, _) | (_, Term::Unknown | Term::ReadOnly) | (Term::Mutable, Term::AssignsFields) => true,
            _ => known == upper && !matches!(known, Term::Captured(_)),
        };
        is_enough(lower) || self.above(lower).into_iter().any(is_enough)
    }

    /// Nothing lies below `Mutable` or `Immutable`, so a parameter that one of them bounds is just that.
    pub fn settled<'t>(&self, term: &'t Term) -> &'t Term {
        let Term::Parameter(parameter) = term else { return term };
        if self.declarations.parameters.sort(*parameter) != Sort::Immutability {
            return term;
        }
        let above = self.above(term);
        [&Term::Mutable, &Term::Immutable].into_iter().find(|fixed| above.contains(fixed)).unwrap_or(term)
    }

    /// The parameter that an immutability is, if that may stand for `ReadOnly`. A class's `I` never does: it is what
    /// `this` really is.
    pub fn inexact_parameter(&self, immutability: &Term) -> Option<ParameterId> {
        let Term::Parameter(parameter) = *self.settled(immutability) else { return None };
        (self.declarations.parameters.position(parameter) != Position::Immutability).then_some(parameter)
    }

    /// `Dominator` is inside `Modifier`, inside `O`, inside the owners of the class's other parameters, inside `World`.
    pub fn is_inside(&self, inner: &Term, outer: &Term) -> bool {
        let [inner, outer] =
            [inner, outer].map(|owner| if *owner == Term::AnyModifier { &Term::Modifier } else { owner });
        match (inner, outer) {
            // Whatever a `?` type holds was well formed where it was created.
            (Term::Unknown | Term::AnyOwner, _) | (_, Term::Unknown | Term::World) => true,
            (_, Term::AnyOwner | Term::Captured(_)) => false,
            _ => inner == outer || self.outside(inner).contains(outer),
        }
    }

    /// All the owners that one is known to lie inside.
    fn outside(&self, inner: &Term) -> Vec<Term> {
        let parameters = &self.declarations.parameters;
        let own_owner = match parameters.program[self.class].parameters.first() {
            Some(&first) if parameters.form(self.class) == Form::Owned => Term::Parameter(first),
            _ => Term::World,
        };
        let (mut found, mut pending) = (Vec::new(), vec![Term::World, inner.clone()]);
        while let Some(owner) = pending.pop() {
            if found.contains(&owner) {
                continue;
            }
            match owner {
                Term::Dominator => pending.push(Term::Modifier),
                Term::Modifier => pending.push(own_owner.clone()),
                Term::Parameter(bounded) if parameters.sort(bounded) == Sort::Owner => {
                    pending.extend_from_slice(&self.declarations.bounds[bounded]);
                }
                _ => {}
            }
            if owner == own_owner {
                pending.extend(parameters.rest(self.class).iter().copied().map(Term::Parameter));
            }
            pending.extend(self.nesting.iter().filter(|(inside, _)| *inside == owner).map(|(_, outer)| outer.clone()));
            found.push(owner);
        }
        found
    }

    /// An immutability, and all that bounds it.
    fn above<'t>(&self, lower: &'t Term) -> SmallVec<[&'t Term; 4]>
    where
        'a: 't,
    {
        let (mut found, mut next): (SmallVec<[&Term; 4]>, _) = (smallvec![lower], 0);
        while let Some(&known) = found.get(next) {
            next += 1;
            match known {
                Term::Captured(bound) => found.push(bound),
                Term::Parameter(parameter) => {
                    let guarded = self.guard.iter().filter(|(each, _)| each == parameter).map(|(_, bound)| bound);
                    for bound in self.declarations.bounds[*parameter].iter().chain(guarded) {
                        if !found.contains(&bound) {
                            found.push(bound);
                        }
                    }
                }
                _ => {}
            }
        }
        found
    }
}
