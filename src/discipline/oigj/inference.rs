//! Infers the arguments of a generic call, or of `new C<>(…)`, from the values given and from where the result goes.
//! It only proposes: the call is then checked as if they were written.

use super::assumptions::Assumptions;
use super::bodies::Checker;
use super::parameters::Sort;
use super::term::Term;
use crate::program::{Local, MethodId, Operation, ParameterId, Pc, Variance};

pub struct Inference<'a> {
    assumptions: Assumptions<'a>,
    variables: &'a [ParameterId],
    /// Earlier ones win.
    constraints: Vec<(ParameterId, Relation, Term)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Relation {
    Equal,
    /// The variable lies above the term.
    Above,
    Below,
}

impl<'a> Inference<'a> {
    pub fn new(assumptions: Assumptions<'a>, variables: &'a [ParameterId]) -> Self {
        Self { assumptions, variables, constraints: Vec::new() }
    }

    pub fn given(&mut self, declared: &Term, value: &Term) {
        self.add(declared, Relation::Above, value);
    }

    pub fn expected(&mut self, declared: &Term, place: &Term) {
        self.add(declared, Relation::Below, place);
    }

    pub fn solve(mut self) -> Vec<Term> {
        // A variable may occur only in the bound of another.
        for (variable, relation, term) in self.constraints.clone() {
            if relation != Relation::Below && self.assumptions.declarations.parameters.sort(variable) == Sort::Type {
                self.assumptions.declarations.bounds[variable].iter().for_each(|bound| self.given(bound, &term));
            }
        }
        self.variables.iter().map(|&variable| self.solution(variable)).collect()
    }

    /// `pattern` mentions the variables, and stands in that relation to `actual`.
    fn add(&mut self, pattern: &Term, relation: Relation, actual: &Term) {
        let declarations = self.assumptions.declarations;
        match (pattern, actual) {
            (_, Term::Null | Term::Primitive(_)) => {}
            (_, Term::AnyOwner) if relation == Relation::Below => {}
            (Term::Parameter(variable), _) if self.variables.contains(variable) => {
                self.constraints.push((*variable, relation, self.assumptions.released(actual)));
            }
            (Term::Array(pattern), Term::Array(actual)) => self.add(pattern, Relation::Equal, actual),
            (Term::Array(pattern), Term::Unknown) => self.add(pattern, relation, actual),
            (Term::Wildcard(Variance::Extends, bound), _) => self.add(bound, Relation::Above, actual),
            (Term::Wildcard(Variance::Super, bound), _) => self.add(bound, Relation::Below, actual),
            (Term::Class(own), _) => {
                let (pattern, actual) = match (relation, actual) {
                    (Relation::Below, Term::Class(above)) if above.class == own.class => {
                        ((**own).clone(), (**above).clone())
                    }
                    (Relation::Below, Term::Class(above)) => {
                        (self.assumptions.view_as(pattern, above.class), (**above).clone())
                    }
                    (Relation::Below, _) | (_, Term::Plain(_)) => return,
                    _ => ((**own).clone(), self.assumptions.view_as(actual, own.class)),
                };
                self.add(&pattern.owner, relation, &actual.owner);
                self.add(&pattern.immutability, relation, &actual.immutability);
                let upper = if relation == Relation::Below { &actual } else { &pattern };
                for ((&parameter, pattern), actual) in
                    declarations.parameters.rest(pattern.class).iter().zip(&*pattern.rest).zip(&*actual.rest)
                {
                    let may_widen =
                        upper.immutability.forbids_writes() && declarations.variances.is_covariant(parameter);
                    let is_open = matches!(actual, Term::Wildcard(..) | Term::AnyOwner);
                    self.add(pattern, if may_widen || is_open { relation } else { Relation::Equal }, actual);
                }
            }
            _ => {}
        }
    }

    fn solution(&self, variable: ParameterId) -> Term {
        let (assumptions, declarations) = (&self.assumptions, self.assumptions.declarations);
        let all = || self.constraints.iter().filter(move |(constrained, ..)| *constrained == variable);
        let with = |wanted| all().filter(move |(_, relation, _)| *relation == wanted).map(|(.., term)| term.clone());
        let bound = declarations.bounds[variable].first().filter(|bound| !bound.is_open()).cloned();
        match declarations.parameters.sort(variable) {
            Sort::Owner => match all().next() {
                Some((_, Relation::Below, Term::AnyModifier)) => Term::Modifier,
                Some((.., owner)) => owner.clone(),
                None => Term::World,
            },
            Sort::Immutability => (with(Relation::Equal).next())
                .or_else(|| {
                    with(Relation::Above).reduce(|first, second| assumptions.join_immutabilities(&first, &second))
                })
                .or_else(|| with(Relation::Below).chain(bound).find(|upper| *upper != Term::ReadOnly))
                .unwrap_or(Term::Mutable),
            Sort::Type => (with(Relation::Equal).next())
                .or_else(|| with(Relation::Above).reduce(|first, second| assumptions.join(&first, &second, None)))
                .or_else(|| with(Relation::Below).chain(bound).next())
                .unwrap_or_else(|| declarations.parameters.top(Term::World)),
        }
    }
}

impl Checker<'_> {
    /// The type of the place that the current instruction's result goes to, if that is known already.
    pub fn expected(&self, mut value: Local) -> Option<Term> {
        let mut pc = self.pc;
        loop {
            pc = self.consumer(value, pc)?;
            value = match self.body[pc].operation {
                Operation::Assign { target, .. } if self.body.name(target).is_none() => target,
                Operation::Cast { target, written: None, .. } => target,
                ref operation => return self.wanted_by(operation, value).filter(|wanted| *wanted != Term::Null),
            };
        }
    }

    /// The next instruction of the statement that reads a temporary, other than to fill a new array.
    pub fn consumer(&self, value: Local, after: Pc) -> Option<Pc> {
        let mut later = (after.0 + 1..self.body.statements[self.body[after].statement].end.0).map(Pc);
        let is_filling = |pc: Pc| matches!(self.body[pc].operation, Operation::WriteElement { array, initialising: true, .. } if array == value);
        later.find(|&pc| self.body[pc].operation.operands().contains(&value) && !is_filling(pc))
    }

    fn wanted_by(&self, operation: &Operation, value: Local) -> Option<Term> {
        let declarations = self.declarations;
        let input = |method: MethodId, values: &[Local]| {
            let input = declarations.signatures[method].inputs.get(values.iter().position(|&each| each == value)?)?;
            let is_inferred =
                |part: &Term| matches!(part, Term::Parameter(it) if declarations.parameters.is_of_method(*it));
            (!input.any(&mut { is_inferred })).then_some(input)
        };
        match *operation {
            Operation::Assign { target, .. } => Some(self.type_of(target).clone()),
            Operation::Return(_) => Some(declarations.signatures[self.method].result.clone()),
            Operation::WriteStatic { field, .. } => Some(declarations.fields[field].declared.clone()),
            Operation::WriteElement { array, .. } if array != value => Some(self.element_of(array)),
            Operation::WriteField { object, field, .. } if object != value => Some(
                self.seen(&self.viewpoint(object, self.program[field].class), &declarations.fields[field].declared),
            ),
            Operation::Call(ref call) if self.program[call.method].has_receiver() => {
                let (&receiver, values) = call.arguments.split_first()?;
                let declared = input(call.method, values)?;
                Some(self.seen(&self.viewpoint(receiver, self.program[call.method].class), declared))
            }
            Operation::Call(ref call) => input(call.method, &call.arguments).cloned(),
            Operation::New { constructor, ref arguments, ref written, .. } => {
                let (Term::Class(created), errors) = self.with_reader(false, |reader| reader.read(written)) else {
                    return None;
                };
                let declared =
                    input(constructor, arguments).filter(|declared| errors.is_empty() || !declared.is_open())?;
                Some(declarations.parameters.instantiate(declared, &created, &[]))
            }
            _ => None,
        }
    }
}
