//! WF-Type (§2.5): a type's arguments meet their bounds, and its owner lies inside every other owner in it.

use super::assumptions::Assumptions;
use super::parameters::Sort;
use super::term::{Instance, Term};
use super::{BAD_NESTING, OUT_OF_BOUNDS};
use crate::program::ParameterId;
use crate::syntax::{Diagnostic, Span};

impl Assumptions<'_> {
    /// The first thing that is wrong with a type.
    pub fn malformation(&self, term: &Term, span: Span) -> Option<Diagnostic> {
        let mut fault = None;
        term.any(&mut |part| {
            if let Term::Class(instance) = part {
                fault = self.bound_fault(instance, span);
            }
            fault.is_some()
        });
        fault.or_else(|| self.nesting_fault(term, span))
    }

    pub fn out_of_bounds(&self, parameter: ParameterId, argument: &Term, bound: &Term, span: Span) -> Diagnostic {
        let (declarations, declared) = (self.declarations, &self.declarations.program()[parameter]);
        let (argument, bound) = (declarations.name(argument), declarations.name(bound));
        let relation = if declarations.parameters.sort(parameter) == Sort::Owner { "inside" } else { "below" };
        let message = format!("`{argument}` isn't within the bound of `{}`", declared.name);
        let error = Diagnostic::rejected(OUT_OF_BOUNDS, "WF-Bound", span, message);
        let error = error.with_label(format!("needs something {relation} `{bound}`"));
        match declarations.program().sources.is_user(declared.span.file) {
            true => error.with_related(declared.span, "bounded here"),
            false => error,
        }
    }

    /// WF-Bound. What a wildcard stands for has met its bounds already.
    fn bound_fault(&self, instance: &Instance, span: Span) -> Option<Diagnostic> {
        let (declarations, parameters) = (self.declarations, &self.declarations.parameters);
        declarations.program()[instance.class].parameters.iter().find_map(|&parameter| {
            let argument =
                parameters.argument(parameter, instance, &[]).filter(|it| !matches!(it, Term::Wildcard(..)))?;
            let mut bounds =
                declarations.bounds[parameter].iter().map(|bound| parameters.instantiate(bound, instance, &[]));
            let broken = bounds.find(|bound| !self.meets(parameters.sort(parameter), &argument, bound))?;
            Some(self.out_of_bounds(parameter, &argument, &broken, span))
        })
    }

    /// WF-Nesting.
    fn nesting_fault(&self, term: &Term, span: Span) -> Option<Diagnostic> {
        let declarations = self.declarations;
        let mut broken = None;
        declarations.nested_pairs(term, &mut |holder, held| {
            if broken.is_none() && !self.is_inside(declarations.owner_of(holder), declarations.owner_of(held)) {
                broken = Some((holder.clone(), held.clone()));
            }
        });
        let (holder, held) = broken?;
        let hint = match holder {
            Term::Array(_) => "every array belongs to `World`: hold these in a class that has an owner parameter",
            _ => {
                "`Dominator` is inside `Modifier`, inside `O`, inside the owners of the class's other parameters, inside `World`"
            }
        };
        let message = format!("`{}` could hold an object that it is outside of", declarations.name(&holder));
        let error = Diagnostic::rejected(BAD_NESTING, "WF-Nesting", span, message);
        Some(
            error
                .with_label(self.not_inside(declarations.owner_of(&holder), declarations.owner_of(&held)))
                .with_hint(hint),
        )
    }

    pub fn not_inside(&self, inner: &Term, outer: &Term) -> String {
        let describe = |owner: &Term| match owner {
            Term::Parameter(variable) if self.declarations.parameters.sort(*variable) == Sort::Type => {
                format!("the owner of `{}`", self.declarations.name(owner))
            }
            _ => format!("`{}`", self.declarations.name(owner)),
        };
        format!("{} isn't known to be inside {}", describe(inner), describe(outer))
    }
}
