//! NoVariant (§2.6): the parameters that even a read-only type may not widen, each with its reason.

use rustc_hash::FxHashMap;

use super::declarations::Declarations;
use super::parameters::{Parameters, Position};
use super::term::{Instance, Term};
use crate::program::{ClassId, FieldId, MethodId, MethodKind, ParameterId, Variance};

#[derive(Debug, Default)]
pub struct Variances(FxHashMap<ParameterId, Reason>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reason {
    pub member: Member,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Member {
    Field(FieldId),
    Method(MethodId),
    /// A class, and an index among its written supertypes.
    Supertype(ClassId, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// It is an argument of a type that outsiders can write through.
    Mutable,
    Assignable,
    /// A read-only receiver can be given one.
    Input,
    /// It is the argument for this other no-variant parameter.
    Position(ParameterId),
}

/// Where in a type a parameter stands.
#[derive(Default)]
struct Surroundings {
    is_writable: bool,
    /// The parameters whose arguments it is in, outermost first.
    positions: Vec<ParameterId>,
}

/// A least fixed point: each parameter found to be no-variant passes that on to those that stand in its position.
struct Solver<'a> {
    declarations: &'a Declarations,
    found: Vec<(ParameterId, Reason)>,
    followers: FxHashMap<ParameterId, Vec<(ParameterId, Member)>>,
}

impl Variances {
    pub fn new(declarations: &Declarations) -> Self {
        let mut solver = Solver { declarations, found: Vec::new(), followers: FxHashMap::default() };
        declarations.program().user_classes().for_each(|class| solver.class(class));
        let (mut reasons, mut next) = (FxHashMap::default(), 0);
        // Breadth first, so that each reason is the shortest.
        while let Some(&(parameter, reason)) = solver.found.get(next) {
            next += 1;
            reasons.entry(parameter).or_insert(reason);
            let followers = solver.followers.remove(&parameter).into_iter().flatten();
            let cause = Cause::Position(parameter);
            solver.found.extend(followers.map(|(follower, member)| (follower, Reason { member, cause })));
        }
        Self(reasons)
    }

    /// `None` if the parameter is covariant (CV).
    pub fn reason(&self, parameter: ParameterId) -> Option<Reason> {
        self.0.get(&parameter).copied()
    }

    pub fn is_covariant(&self, parameter: ParameterId) -> bool {
        !self.0.contains_key(&parameter)
    }

    /// Whether a member's type mentions its class's `I` where a wider immutability can't stand in for it.
    pub fn fixes_immutability(&self, parameters: &Parameters, declared: &Term) -> bool {
        let mut is_fixed = false;
        occurrences(parameters, declared, &mut Surroundings::default(), &mut |parameter, around| {
            is_fixed |= parameters.position(parameter) == Position::Immutability
                && (around.is_writable || around.positions.iter().any(|&position| !self.is_covariant(position)));
        });
        is_fixed
    }
}

impl Solver<'_> {
    fn class(&mut self, class: ClassId) {
        let declarations = self.declarations;
        let program = declarations.program();
        if declarations.parameters.rest(class).is_empty() {
            return;
        }
        program[class].fields.iter().for_each(|&field| self.field(field));
        let own = declarations.parameters.own_type(class).immutability;
        for &method in program[class].methods.iter().filter(|&&method| program[method].kind == MethodKind::Instance) {
            let signature = &declarations.signatures[method];
            if !signature.requires(&own, &Term::Mutable) && !signature.requires(&own, &Term::AssignsFields) {
                self.method(method);
            }
        }
        for (index, above) in declarations.supertypes[class].iter().enumerate() {
            self.note(above, Member::Supertype(class, index), |is_writable| is_writable.then_some(Cause::Mutable));
        }
    }

    /// NV-Field-Mutable, as the prose of §2.6.1 has it.
    fn field(&mut self, field: FieldId) {
        let found = &self.declarations.fields[field];
        let is_hidden = found.declared.mentions(&Term::Dominator);
        let is_assignable = found.is_assignable && !found.declared.mentions_modifier();
        self.note(&found.declared, Member::Field(field), |is_writable| match is_writable {
            _ if is_hidden => None,
            _ if is_assignable => Some(Cause::Assignable),
            is_writable => is_writable.then_some(Cause::Mutable),
        });
    }

    /// For a method that a read-only receiver may call. Its result gives away as much as a field would.
    fn method(&mut self, method: MethodId) {
        let (declarations, member) = (self.declarations, Member::Method(method));
        declarations.demands(method).for_each(|input| self.note(input, member, |_| Some(Cause::Input)));
        let result = &declarations.signatures[method].result;
        if !result.mentions(&Term::Dominator) {
            self.note(result, member, |is_writable| is_writable.then_some(Cause::Mutable));
        }
    }

    /// NV-NoVariant-Position and NV-NoVariant-Subterms, beside whatever `judge` finds.
    fn note(&mut self, declared: &Term, member: Member, judge: impl Fn(bool) -> Option<Cause>) {
        let parameters = &self.declarations.parameters;
        occurrences(parameters, declared, &mut Surroundings::default(), &mut |parameter, around| {
            if matches!(parameters.position(parameter), Position::Rest(..)) {
                self.found.extend(judge(around.is_writable).map(|cause| (parameter, Reason { member, cause })));
                for &position in &around.positions {
                    self.followers.entry(position).or_default().push((parameter, member));
                }
            }
        });
    }
}

fn occurrences(
    parameters: &Parameters,
    term: &Term,
    around: &mut Surroundings,
    visit: &mut impl FnMut(ParameterId, &Surroundings),
) {
    let was_writable = around.is_writable;
    match term {
        Term::Parameter(parameter) => visit(*parameter, around),
        Term::Wildcard(Variance::Extends, bound) => occurrences(parameters, bound, around, visit),
        Term::Array(inner) | Term::Wildcard(Variance::Super, inner) => {
            around.is_writable = true;
            occurrences(parameters, inner, around, visit);
        }
        Term::Class(instance) => {
            occurrences(parameters, &instance.immutability, around, visit);
            around.is_writable |= outsiders_may_write(parameters, instance);
            for (&position, argument) in parameters.rest(instance.class).iter().zip(instance.rest.iter()) {
                around.positions.push(position);
                occurrences(parameters, argument, around, visit);
                around.positions.pop();
            }
        }
        _ => {}
    }
    around.is_writable = was_writable;
}

/// Through a read-only reference to the object that declares a member of this type.
fn outsiders_may_write(parameters: &Parameters, instance: &Instance) -> bool {
    !instance.is_part()
        && match instance.immutability {
            Term::Parameter(parameter) => parameters.position(parameter) != Position::Immutability,
            ref fixed => *fixed == Term::Mutable,
        }
}
