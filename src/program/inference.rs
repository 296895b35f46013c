//! Chooses among overloads, and infers type arguments, for calls and for `new C<>(…)`.

use super::subtyping::Bindings;
use super::{MethodId, ParameterId, Program, Type, Variance};

/// A method as seen through a receiver.
#[derive(Clone, Debug)]
pub struct Signature {
    pub method: MethodId,
    /// Still to be inferred.
    pub variables: Vec<ParameterId>,
    pub parameters: Vec<Type>,
    pub result: Type,
    /// Its last parameter takes any number of arguments.
    pub has_rest: bool,
}

#[derive(Clone, Debug)]
pub struct Given {
    pub java: Type,
    /// Its type arguments were inferred without knowing where it would go, so they needn't match.
    pub is_inferred: bool,
}

pub enum Choice {
    One(Signature),
    Ambiguous(MethodId, MethodId),
    None,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Relation {
    Equal,
    /// The variable lies above the type.
    Above,
    Below,
}

struct Constraints<'a> {
    program: &'a Program,
    variables: &'a [ParameterId],
    found: Vec<(ParameterId, Relation, Type)>,
}

impl Signature {
    pub fn parameter(&self, index: usize) -> &Type {
        self.parameters.get(index).or(self.parameters.last()).unwrap_or(&Type::Unknown)
    }

    pub fn takes(&self, count: usize) -> bool {
        count == self.parameters.len() || (self.has_rest && count + 1 >= self.parameters.len())
    }

    pub fn with(&self, program: &Program, bindings: &Bindings) -> Signature {
        let parameters = self.parameters.iter().map(|parameter| program.substitute(parameter, bindings)).collect();
        Signature { variables: Vec::new(), parameters, result: program.substitute(&self.result, bindings), ..*self }
    }
}

impl Program {
    /// Java's phases: without boxing, with it, and then with a variable number of arguments.
    pub(super) fn choose(&self, candidates: &[Signature], given: &[Given], expected: Option<&Type>) -> Choice {
        for (with_boxing, with_rest) in [(false, false), (true, false), (true, true)] {
            let applicable: Vec<_> = (candidates.iter())
                .filter(|candidate| candidate.has_rest == with_rest && candidate.takes(given.len()))
                .filter_map(|candidate| Some((candidate, self.instantiate(candidate, given, expected, with_boxing)?)))
                .collect();
            let beats_all = |(candidate, _): &&(&Signature, Signature)| {
                applicable.iter().all(|(other, _)| self.is_as_specific(candidate, other))
            };
            let is_guess = given.iter().any(|argument| argument.java == Type::Unknown);
            // Equally specific ones are abstract methods of different interfaces: take the narrowest result.
            let narrowest = applicable.iter().filter(beats_all).reduce(|best, other| {
                if best.1.result != other.1.result && self.is_subtype(&other.1.result, &best.1.result) {
                    other
                } else {
                    best
                }
            });
            match (narrowest, &applicable[..]) {
                (Some((_, chosen)), _) => return Choice::One(chosen.clone()),
                (None, [(_, first), ..]) if is_guess => {
                    return Choice::One(Signature { result: Type::Unknown, ..first.clone() });
                }
                (None, [(first, _), (second, _), ..]) => return Choice::Ambiguous(first.method, second.method),
                _ => {}
            }
        }
        Choice::None
    }

    pub(super) fn accepts(&self, wanted: &Type, given: &Given, with_boxing: bool) -> bool {
        self.converts(&given.java, wanted, with_boxing)
            || (given.is_inferred && self.converts(&self.erasure(&given.java), wanted, with_boxing))
    }

    fn instantiate(
        &self,
        candidate: &Signature,
        given: &[Given],
        expected: Option<&Type>,
        with_boxing: bool,
    ) -> Option<Signature> {
        let attempt = |expected| {
            let bindings = self.infer(candidate, given, expected);
            let signature = candidate.with(self, &bindings);
            let fits = |(index, argument)| self.accepts(signature.parameter(index), argument, with_boxing);
            (given.iter().enumerate().all(fits) && self.first_out_of_bounds(&bindings).is_none()).then_some(signature)
        };
        expected
            .filter(|_| !candidate.variables.is_empty())
            .and_then(|expected| attempt(Some(expected)))
            .or_else(|| attempt(None))
    }

    fn infer(&self, candidate: &Signature, given: &[Given], expected: Option<&Type>) -> Bindings {
        if candidate.variables.is_empty() {
            return Bindings::new();
        }
        let mut constraints = Constraints { program: self, variables: &candidate.variables, found: Vec::new() };
        // Earlier constraints win, and an argument that was itself inferred has the weakest say.
        for is_inferred in [false, true] {
            for (index, argument) in
                given.iter().enumerate().filter(|(_, argument)| argument.is_inferred == is_inferred)
            {
                constraints.add(candidate.parameter(index), Relation::Above, &self.boxed(&argument.java));
            }
            if let Some(expected) = expected.filter(|_| !is_inferred) {
                constraints.add(&candidate.result, Relation::Below, &self.boxed(expected));
            }
        }
        candidate.variables.iter().map(|&variable| (variable, constraints.solve(variable))).collect()
    }

    fn is_as_specific(&self, this: &Signature, other: &Signature) -> bool {
        let given: Vec<_> =
            this.parameters.iter().map(|java| Given { java: java.clone(), is_inferred: false }).collect();
        std::ptr::eq(this, other) || self.instantiate(other, &given, None, false).is_some()
    }
}

impl Constraints<'_> {
    /// `pattern` mentions the variables, and stands in that relation to `actual`.
    fn add(&mut self, pattern: &Type, relation: Relation, actual: &Type) {
        match (pattern, actual) {
            (_, Type::Null | Type::Void | Type::Primitive(_)) => {}
            (Type::Variable(variable), _) if self.variables.contains(variable) => {
                self.found.push((*variable, relation, actual.clone()));
            }
            (Type::Array(pattern), Type::Array(actual)) => self.add(pattern, relation, actual),
            (Type::Class(class, patterns), _) if !patterns.is_empty() => {
                let aligned = match (relation, actual) {
                    (Relation::Below, Type::Class(above, _)) => {
                        self.program.as_supertype(pattern, *above).zip(Some(actual.clone()))
                    }
                    _ => Some(pattern.clone()).zip(self.program.as_supertype(actual, *class)),
                };
                if let Some((Type::Class(_, patterns), Type::Class(_, actuals))) = aligned {
                    patterns
                        .iter()
                        .zip(actuals.iter())
                        .for_each(|(pattern, actual)| self.add_argument(pattern, relation, actual));
                }
            }
            _ => {}
        }
    }

    fn add_argument(&mut self, pattern: &Type, relation: Relation, actual: &Type) {
        match (pattern, actual) {
            (Type::Wildcard(Variance::Extends, bound), _) => {
                self.add(bound, Relation::Above, &self.program.upper_bound(actual))
            }
            (Type::Wildcard(Variance::Super, bound), Type::Wildcard(Variance::Super, lower)) => {
                self.add(bound, Relation::Below, lower)
            }
            (Type::Wildcard(Variance::Super, bound), _) => self.add(bound, Relation::Below, actual),
            (_, Type::Wildcard(variance, bound)) if relation == Relation::Below => {
                self.add(
                    pattern,
                    if *variance == Variance::Extends { Relation::Below } else { Relation::Above },
                    bound,
                );
            }
            _ => self.add(pattern, Relation::Equal, actual),
        }
    }

    fn solve(&self, variable: ParameterId) -> Type {
        let program = self.program;
        let with = |wanted| {
            self.found.iter().filter(move |found| (found.0, found.1) == (variable, wanted)).map(|found| found.2.clone())
        };
        let bound = program.erasure(&Type::Variable(variable));
        let joined = with(Relation::Above).reduce(|first, second| program.least_upper_bound(&first, &second));
        // The one type that stands for an intersection may miss a bound that each of its parts meets.
        let limits: Vec<_> = with(Relation::Below).chain([bound.clone()]).collect();
        let fits = |java: &Type| limits.iter().all(|limit| program.is_subtype(java, limit));
        let is_above_all = |java: &Type| with(Relation::Above).all(|lower| program.is_subtype(&lower, java));
        (with(Relation::Equal).next())
            .or_else(|| joined.iter().chain(&limits).find(|java| fits(java) && is_above_all(java)).cloned())
            .or(joined)
            .unwrap_or(bound)
    }
}
