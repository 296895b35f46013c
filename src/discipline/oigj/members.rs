//! Members as seen through a receiver, and the rules for fields (§2.7.1, §2.7.2).

use super::bodies::Checker;
use super::parameters::Position;
use super::term::{Instance, Term};
use super::{BAD_WRITE, EXPOSURE};
use crate::program::{ClassId, FieldId, Local};
use crate::syntax::{Diagnostic, Span};

pub(super) struct Viewpoint {
    /// As the class that declares the member.
    pub receiver: Instance,
    pub is_this: bool,
    /// For a method's own parameters.
    pub arguments: Vec<Term>,
}

/// Why something can't be changed through a receiver.
pub(super) enum Refusal {
    /// It has this immutability.
    Immutability(Term),
    /// It is `AssignsFields`, but may be finished, as it is neither `this` nor a part of it.
    NotRaw,
    UnknownOwner,
}

impl Checker<'_> {
    pub fn viewpoint(&self, object: Local, class: ClassId) -> Viewpoint {
        let receiver = self.assumptions.view_as(self.type_of(object), class);
        Viewpoint { receiver, is_this: self.body.is_this(object), arguments: Vec::new() }
    }

    /// The type of a member as a place. Behind `ReadOnly` is an object that is really mutable or immutable, and it is
    /// that which the member's `I` means.
    pub fn seen(&self, viewpoint: &Viewpoint, declared: &Term) -> Term {
        let parameters = &self.declarations.parameters;
        let replacement = |part: &Term| match *part {
            Term::Modifier if !viewpoint.is_this => Some(Term::AnyModifier.captured()),
            Term::Parameter(parameter) => {
                match parameters.argument(parameter, &viewpoint.receiver, &viewpoint.arguments) {
                    Some(Term::ReadOnly) if parameters.position(parameter) == Position::Immutability => {
                        Some(Term::ReadOnly.captured())
                    }
                    argument => argument,
                }
            }
            _ => None,
        };
        declared.substitute(&replacement).limited(|| parameters.wildcard(Term::AnyOwner).captured())
    }

    /// T-Field-Other and T-Field-VA, and their like for a method's result.
    pub fn obtain(&mut self, viewpoint: &Viewpoint, declared: &Term) -> Term {
        if self.declarations.variances.fixes_immutability(&self.declarations.parameters, declared) {
            self.rely_on_immutability(viewpoint);
        }
        let is_anothers = (!viewpoint.is_this && declared.mentions_modifier())
            || (viewpoint.receiver.owner.is_vague() && self.mentions(declared, Position::Owner));
        let seen = self.seen(viewpoint, declared);
        self.assumptions.released(&if is_anothers { self.assumptions.read_only(&seen) } else { seen })
    }

    /// Gives a value to a field or a parameter.
    pub fn supply(
        &mut self,
        viewpoint: &Viewpoint,
        declared: &Term,
        value: Local,
        place: impl FnOnce(&Self) -> String,
    ) {
        if !matches!(self.type_of(value), Term::Null | Term::Plain(_))
            && self.mentions(declared, Position::Immutability)
        {
            self.rely_on_immutability(viewpoint);
        }
        self.give(value, &self.seen(viewpoint, declared), place);
    }

    pub fn rely_on_immutability(&mut self, viewpoint: &Viewpoint) {
        let span = self.span();
        self.findings.exactness.rely_on(&self.assumptions, &viewpoint.receiver.immutability, span);
    }

    pub fn mentions(&self, declared: &Term, position: Position) -> bool {
        declared.any(
            &mut |part| matches!(part, Term::Parameter(it) if self.declarations.parameters.position(*it) == position),
        )
    }

    /// The I-rules: whether one of a receiver's immutabilities meets a bound. What is only known to be `AssignsFields`
    /// can be changed just while it is raw, which is sure of `this` and its parts alone.
    pub fn refusal(&self, viewpoint: &Viewpoint, immutability: &Term, bound: &Term) -> Option<Refusal> {
        if !self.assumptions.is_below(immutability, bound) {
            return Some(Refusal::Immutability(self.assumptions.released(immutability)));
        }
        let is_raw = viewpoint.is_this || viewpoint.receiver.is_part() || viewpoint.receiver.owner == Term::Unknown;
        let may_be_finished = *bound == Term::AssignsFields && !self.assumptions.is_below(immutability, &Term::Mutable);
        (may_be_finished && !is_raw).then_some(Refusal::NotRaw)
    }

    /// Adds the label and the hint that say why.
    pub fn refused(&self, error: Diagnostic, refusal: &Refusal, viewpoint: &Viewpoint, bound: &Term) -> Diagnostic {
        let (receiver, needed) = (&viewpoint.receiver, self.declarations.name(bound));
        let (label, hint) = match refusal {
            Refusal::Immutability(has) => {
                let name = self.declarations.name(has);
                let hint = match *has {
                    Term::Parameter(parameter) if self.declarations.parameters.is_of_method(parameter) => {
                        format!("declare `{name} extends Mutable`")
                    }
                    Term::Parameter(_) => {
                        format!("guard `{}` with `<{name} extends {needed}>?`", self.program[self.method].name)
                    }
                    Term::ReadOnly if receiver.owner.mentions(&Term::AnyModifier) => {
                        "what another object owns as `Modifier` is read-only here: ask that object to make the change"
                            .into()
                    }
                    _ => format!("use a reference whose immutability is `{needed}`"),
                };
                (format!("needs {needed}, has {name}"), hint)
            }
            Refusal::NotRaw => (
                "needs Mutable, has AssignsFields".into(),
                "`AssignsFields` covers only `this` and what it owns: any other object may be finished already".into(),
            ),
            Refusal::UnknownOwner => (
                "its owner isn't known here".into(),
                "name the owner with a parameter of the method, such as `<P extends World>`".into(),
            ),
        };
        error.with_label(label).with_hint(hint)
    }

    /// T-Field-Dominator, and its like for methods. `member` is a name and the place of its declaration.
    pub fn report_dominated(&mut self, rule: &'static str, member: (&str, Span)) {
        let message = format!("`{}` mentions `Dominator`, so it can be reached only through `this`", member.0);
        let error = Diagnostic::rejected(EXPOSURE, rule, self.span(), message).with_related(member.1, "declared here");
        self.report(error.with_hint("with `Modifier` as the owner, others could read it"));
    }

    pub fn report_modified(&mut self, rule: &'static str, member: (&str, Span), action: &str) {
        let message = format!("`{}` mentions `Modifier`, so it can be {action} only through `this`", member.0);
        let error = Diagnostic::rejected(EXPOSURE, rule, self.span(), message).with_related(member.1, "declared here");
        self.report(error.with_hint("only an object itself chooses its parts"));
    }

    pub fn read_field(&mut self, object: Local, field: FieldId) -> Term {
        let (declared, member) = (&self.declarations.fields[field].declared, &self.program[field]);
        if matches!(declared, Term::Primitive(_)) {
            return declared.clone();
        }
        let viewpoint = self.viewpoint(object, member.class);
        if !viewpoint.is_this && declared.mentions(&Term::Dominator) {
            self.report_dominated("T-Field-Dominator", (&member.name, member.span));
            return Term::Unknown;
        }
        self.obtain(&viewpoint, declared)
    }

    /// T-Field-Set.
    pub fn write_field(&mut self, object: Local, field: FieldId, value: Local) {
        let (found, member) = (&self.declarations.fields[field], &self.program[field]);
        let viewpoint = self.viewpoint(object, member.class);
        if !viewpoint.is_this && found.declared.mentions(&Term::Dominator) {
            return self.report_dominated("T-Field-Dominator", (&member.name, member.span));
        }
        if !viewpoint.is_this && found.declared.mentions_modifier() {
            return self.report_modified("T-Field-Modifier", (&member.name, member.span), "assigned");
        }
        let bound = if found.is_assignable { Term::ReadOnly } else { Term::AssignsFields };
        let refusal = self.refusal(&viewpoint, &viewpoint.receiver.immutability, &bound);
        let Some(refusal) = refusal.or(viewpoint.receiver.owner.is_vague().then_some(Refusal::UnknownOwner)) else {
            return self.supply(&viewpoint, &found.declared, value, |_| format!("the field `{}`", member.name));
        };
        let message = format!("`{}` can't be written through `{}`", member.name, self.local_name(object));
        let error = Diagnostic::rejected(BAD_WRITE, refusal.rule("T-Field-Set"), self.span(), message);
        self.report(self.refused(error, &refusal, &viewpoint, &Term::Mutable));
    }
}

impl Refusal {
    pub fn rule(&self, main_rule: &'static str) -> &'static str {
        match self {
            Refusal::Immutability(_) => main_rule,
            Refusal::NotRaw => "T-AssignsFields",
            Refusal::UnknownOwner => "T-Known-Owner",
        }
    }
}
