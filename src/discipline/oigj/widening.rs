//! Ways from a type to a supertype: forgetting what was captured, taking a read-only view, and joining two.

use super::assumptions::Assumptions;
use super::parameters::{Form, Sort};
use super::subtyping::is_modifier;
use super::term::{Instance, Term};
use crate::program::{ClassId, ParameterId, Variance};

impl Assumptions<'_> {
    /// The type of a value that is read from a place of this type: what was captured opens again, where it can.
    pub fn released(&self, term: &Term) -> Term {
        match term {
            Term::Captured(known) | Term::Wildcard(Variance::Extends, known) => self.released(known),
            Term::Wildcard(Variance::Super, _) => self.declarations.parameters.top(Term::AnyOwner),
            Term::Class(instance) if term.any(&mut |part| matches!(part, Term::Captured(_))) => {
                let head = Instance::new(
                    instance.class,
                    self.released(&instance.owner),
                    self.released(&instance.immutability),
                );
                let release = |(parameter, argument): (ParameterId, &Term)| match argument {
                    Term::Captured(known) if matches!(**known, Term::Wildcard(..) | Term::AnyOwner) => {
                        Term::clone(known)
                    }
                    _ if head.immutability.forbids_writes() && self.may_widen(parameter) => self.released(argument),
                    _ => argument.clone(),
                };
                head.with_rest(self.rest_of(instance).map(release)).into()
            }
            _ => term.clone(),
        }
    }

    /// The viewpoint adaptation of T-Field-VA. No-variant arguments stay as they are, or the view wouldn't be a supertype.
    pub fn read_only(&self, term: &Term) -> Term {
        let parameters = &self.declarations.parameters;
        let Term::Class(instance) = term else { return term.clone() };
        if parameters.form(instance.class) != Form::Owned || *self.settled(&instance.immutability) == Term::Immutable {
            return term.clone();
        }
        let adapt = |(parameter, argument): (ParameterId, &Term)| match parameters.sort(parameter) {
            _ if !self.may_widen(parameter) || *argument == Term::Immutable => argument.clone(),
            Sort::Immutability => Term::ReadOnly,
            _ => self.read_only(argument),
        };
        let head = Instance::new(instance.class, instance.owner.clone(), Term::ReadOnly);
        head.with_rest(self.rest_of(instance).map(adapt)).into()
    }

    /// A type above both. `class` is the one that Java has chosen for it, if it has.
    pub fn join(&self, first: &Term, second: &Term, class: Option<ClassId>) -> Term {
        let program = self.declarations.program();
        let is_subclass = |lower: &Term, upper: &Term| match (lower, upper) {
            (Term::Class(lower), Term::Class(upper)) => program.is_subclass(lower.class, upper.class),
            (_, Term::Null) => false,
            _ => true,
        };
        let is_below = |lower, upper| is_subclass(lower, upper) && self.is_subtype(lower, upper);
        if *first == Term::Unknown || *second == Term::Null || is_below(second, first) {
            return first.clone();
        }
        if is_below(first, second) {
            return second.clone();
        }
        let class = class.unwrap_or_else(|| self.common_class(first, second));
        let (first, second) = (self.view_as(first, class), self.view_as(second, class));
        let owner = self.join_owners(&first.owner, &second.owner);
        let head = Instance::new(class, owner, self.join_immutabilities(&first.immutability, &second.immutability));
        let join = |((parameter, this), that): ((ParameterId, &Term), &Term)| match self
            .declarations
            .parameters
            .sort(parameter)
        {
            _ if self.is_same(this, that) => this.clone(),
            Sort::Owner => Term::AnyOwner.captured(),
            Sort::Immutability => self.join_immutabilities(this, that).captured(),
            // Only arguments of one class are joined, so that `Comparable<T>` doesn't lead round for ever.
            Sort::Type => match (this, that) {
                (Term::Class(one), Term::Class(other)) if one.class == other.class => {
                    self.join(this, that, None).captured()
                }
                _ => self.declarations.parameters.wildcard(Term::AnyOwner).captured(),
            },
        };
        self.released(&head.with_rest(self.rest_of(&first).zip(second.rest.iter()).map(join)).into())
    }

    pub fn join_immutabilities(&self, first: &Term, second: &Term) -> Term {
        let pairs = [(first, second), (second, first)];
        pairs
            .into_iter()
            .find(|(lower, upper)| self.is_below(lower, upper))
            .map_or(Term::ReadOnly, |(_, upper)| upper.clone())
    }

    fn join_owners(&self, first: &Term, second: &Term) -> Term {
        match self.is_same(first, second) {
            true => first.clone(),
            false if is_modifier(first) && is_modifier(second) => Term::AnyModifier,
            false => Term::AnyOwner,
        }
    }

    fn common_class(&self, first: &Term, second: &Term) -> ClassId {
        let program = self.declarations.program();
        let (Term::Class(first), Term::Class(second)) = (first, second) else { return program.known.object };
        let common =
            program[first.class].ancestors.iter().copied().filter(|&class| program.is_subclass(second.class, class));
        common.max_by_key(|&class| program[class].ancestors.len()).unwrap_or(program.known.object)
    }

    fn may_widen(&self, parameter: ParameterId) -> bool {
        self.declarations.parameters.sort(parameter) != Sort::Owner
            && self.declarations.variances.is_covariant(parameter)
    }

    /// The rest of a type's arguments, each beside its parameter.
    pub fn rest_of<'t>(&'t self, instance: &'t Instance) -> impl Iterator<Item = (ParameterId, &'t Term)> {
        self.declarations.parameters.rest(instance.class).iter().copied().zip(instance.rest.iter())
    }
}
