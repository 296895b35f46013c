//! An override can be called wherever the method that it overrides can: it asks for no more, and gives no less.

use super::assumptions::Assumptions;
use super::declarations::Declarations;
use super::parameters::Sort;
use super::term::{Instance, Term};
use super::{BAD_OVERRIDE, Findings};
use crate::program::{MethodId, Override, ParameterId};
use crate::syntax::Diagnostic;

/// One of the two methods, as seen from the class where they meet.
struct Side<'a> {
    declarations: &'a Declarations,
    method: MethodId,
    receiver: Instance,
    /// Both sides use the override's own parameters.
    arguments: &'a [Term],
}

/// A rule, and how the override breaks it.
type Fault = (&'static str, String);

pub fn check(declarations: &Declarations, pair: &Override, findings: &mut Findings) {
    let (program, parameters) = (declarations.program(), &declarations.parameters);
    let (own, inherited) = (&program[pair.method].type_parameters, &program[pair.overridden].type_parameters);
    let sorts = |list: &[ParameterId]| list.iter().map(|&each| parameters.sort(each)).collect::<Vec<Sort>>();
    let in_class = Assumptions::in_class(declarations, pair.class);
    let fault = if sorts(own) == sorts(inherited) {
        let (this, arguments) = (parameters.own_type(pair.class).into(), own.iter().copied().map(Term::Parameter));
        let arguments: &Vec<_> = &arguments.collect();
        let side = |method: MethodId| Side {
            declarations,
            method,
            receiver: in_class.view_as(&this, program[method].class),
            arguments,
        };
        for (&parameter, &source) in own.iter().zip(inherited) {
            findings.exactness.supply(&in_class, parameter, &Term::Parameter(source), pair.span);
        }
        fault(in_class, &side(pair.method), &side(pair.overridden))
    } else {
        Some(("Override-Parameters", "it must have the same owner, immutability and type parameters".into()))
    };
    let Some((rule, fault)) = fault else { return };
    let (new, old) = (program.method_name(pair.method), program.method_name(pair.overridden));
    let error = Diagnostic::rejected(BAD_OVERRIDE, rule, pair.span, format!("`{new}` can't override `{old}`: {fault}"));
    findings.errors.push(match program.is_user(pair.overridden) {
        true => error.with_related(program[pair.overridden].span, "a call may rely on this header"),
        false => error,
    });
}

fn fault(in_class: Assumptions, new: &Side, old: &Side) -> Option<Fault> {
    let as_parameter = |(guarded, bound)| match guarded {
        Term::Parameter(parameter) => Some((parameter, bound)),
        _ => None,
    };
    let (guard, nesting): (Vec<_>, Vec<_>) = (old.guard().filter_map(as_parameter).collect(), old.nesting().collect());
    let assumptions = Assumptions { guard: &guard, nesting: &nesting, ..in_class };
    guard_fault(&assumptions, new)
        .or_else(|| bound_fault(&assumptions, new, old))
        .or_else(|| type_fault(&assumptions, new, old))
        .or_else(|| nesting_fault(&assumptions, new))
}

fn guard_fault(assumptions: &Assumptions, new: &Side) -> Option<Fault> {
    let (guarded, bound) = new.guard().find(|(guarded, bound)| !assumptions.is_below(guarded, bound))?;
    let (guarded, bound) = (new.declarations.name(&guarded), new.declarations.name(&bound));
    Some(("Override-Guard", format!("its guard is stronger, as it needs `{guarded}` to be `{bound}`")))
}

fn bound_fault(assumptions: &Assumptions, new: &Side, old: &Side) -> Option<Fault> {
    let (declarations, program) = (new.declarations, new.declarations.program());
    let mut pairs = program[new.method].type_parameters.iter().zip(&program[old.method].type_parameters);
    let (&narrowed, _) = pairs.find(|&(&own, &inherited)| {
        let sort = declarations.parameters.sort(own);
        let is_implied = |bound: Term| old.bounds(inherited).any(|known| assumptions.meets(sort, &known, &bound));
        !new.bounds(own).all(is_implied)
    })?;
    Some(("Override-Bound", format!("it bounds `{}` more tightly", program[narrowed].name)))
}

fn type_fault(assumptions: &Assumptions, new: &Side, old: &Side) -> Option<Fault> {
    let declarations = new.declarations;
    let (own, inherited) = (&declarations.signatures[new.method], &declarations.signatures[old.method]);
    let names = |given: &Term, wanted: &Term| {
        (!assumptions.is_subtype(given, wanted)).then(|| (declarations.name(given), declarations.name(wanted)))
    };
    let mut inputs = inherited.inputs.iter().zip(&own.inputs);
    if let Some((given, taken)) = inputs.find_map(|(given, taken)| names(&old.seen(given), &new.seen(taken))) {
        return Some(("Override-Input", format!("it takes `{taken}`, but may be given `{given}`")));
    }
    let (given, wanted) = names(&new.seen(&own.result), &old.seen(&inherited.result))?;
    Some(("Override-Result", format!("it returns `{given}`, where `{wanted}` is promised")))
}

fn nesting_fault(assumptions: &Assumptions, new: &Side) -> Option<Fault> {
    let (inner, outer) = new.nesting().find(|(inner, outer)| !assumptions.is_inside(inner, outer))?;
    Some(("Override-Nesting", assumptions.not_inside(&inner, &outer)))
}

impl Side<'_> {
    fn seen(&self, declared: &Term) -> Term {
        self.declarations.parameters.instantiate(declared, &self.receiver, self.arguments)
    }

    fn guard(&self) -> impl Iterator<Item = (Term, Term)> {
        let guard = &self.declarations.signatures[self.method].guard;
        guard.iter().map(|(guarded, bound)| (self.seen(&Term::Parameter(*guarded)), bound.clone()))
    }

    fn nesting(&self) -> impl Iterator<Item = (Term, Term)> {
        let owner = |term| self.declarations.owner_of(&self.seen(term)).clone();
        self.declarations.signatures[self.method].nesting.iter().map(move |(inner, outer)| (owner(inner), owner(outer)))
    }

    fn bounds(&self, parameter: ParameterId) -> impl Iterator<Item = Term> {
        self.declarations.bounds[parameter].iter().map(|bound| self.seen(bound))
    }
}
