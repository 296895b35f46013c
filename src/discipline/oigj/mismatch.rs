//! The errors for a value that doesn't fit where it is given.

use super::declarations::Declarations;
use super::parameters::Position;
use super::subtyping::Mismatch;
use super::term::Term;
use super::variance::{Cause, Member, Reason};
use super::{MISMATCH, NO_VARIANT};
use crate::program::ParameterId;
use crate::syntax::{Diagnostic, Span};

/// Of a long chain of reasons, the first few and the last are shown.
const MOST_REASONS: usize = 5;

/// `subject` says what doesn't fit where.
pub fn error(declarations: &Declarations, mismatch: &Mismatch, subject: &str, span: Span) -> Diagnostic {
    let name = |term| declarations.name(term);
    let (rule, reason, hint) = match mismatch {
        Mismatch::NoVariant(parameter) => return variance_error(declarations, *parameter, subject, span),
        Mismatch::Owner { given, wanted } if given.is_vague() => (
            "S-Owner",
            format!(
                "its owner may be anybody{}, not just `{}`",
                if is_any_modifier(given) { "'s `Modifier`" } else { "" },
                name(wanted)
            ),
            "a cast tests the real owner at run time",
        ),
        Mismatch::Owner { given, wanted } => (
            "S-Owner",
            format!("`{}` isn't the same owner as `{}`", name(given), name(wanted)),
            "owners never vary; a local or a parameter whose owner is `?` accepts any",
        ),
        Mismatch::Immutability { given, wanted } => (
            "S-Immutability",
            format!("`{}` isn't below `{}`", name(given), name(wanted)),
            "an immutability only widens, towards `ReadOnly`; a cast tests the real one at run time",
        ),
        Mismatch::Invariant => (
            "S-Invariant",
            "the arguments of a type that may be written through can't widen".into(),
            "only a `ReadOnly` or `Immutable` type is covariant",
        ),
        Mismatch::Elements => (
            "S-Array",
            "an array can be written, so its elements' arguments can't widen".into(),
            "give both arrays the same owner and immutability for their elements",
        ),
        Mismatch::Captured => (
            "S-Captured",
            "that depends on what the receiver really is, so only `null` surely fits".into(),
            "go through a reference whose type has no `ReadOnly` or `?` there",
        ),
        Mismatch::Other => {
            ("S-Argument", "their arguments differ".into(), "a cast tests the real arguments at run time")
        }
    };
    Diagnostic::rejected(MISMATCH, rule, span, format!("{subject}: {reason}")).with_hint(hint)
}

fn is_any_modifier(owner: &Term) -> bool {
    owner.mentions(&Term::AnyModifier)
}

/// CV.
fn variance_error(declarations: &Declarations, parameter: ParameterId, subject: &str, span: Span) -> Diagnostic {
    let with_reason = |parameter| Some((parameter, declarations.variances.reason(parameter)?));
    let next = |(_, reason): &(ParameterId, Reason)| match reason.cause {
        Cause::Position(above) => with_reason(above),
        _ => None,
    };
    let mut chain: Vec<_> = std::iter::successors(with_reason(parameter), next).collect();
    if chain.len() > MOST_REASONS {
        chain.drain(MOST_REASONS - 1..chain.len() - 1);
    }
    let culprit = chain.first().map(|(_, reason)| describe(declarations, reason.member).0).unwrap_or_default();
    let message = format!("{subject}: {culprit} makes {} no-variant", parameter_name(declarations, parameter));
    let error = Diagnostic::rejected(NO_VARIANT, "CV", span, message);
    let hint = match chain.last().map(|(_, reason)| reason.member) {
        Some(Member::Method(_)) => "keep the argument as it is, or guard that method with `<I extends Mutable>?`",
        _ => "keep the argument as it is, or let no read-only reference write through that member",
    };
    let explain = |error: Diagnostic, &(parameter, reason): &(ParameterId, Reason)| {
        let name = &declarations.program()[parameter].name;
        let text = match reason.cause {
            Cause::Mutable => format!("`{name}` is in a type that can be written through, even from a read-only view"),
            Cause::Assignable => format!("`{name}` is in an `@Assignable` field, which a read-only view can write"),
            Cause::Input => format!("`{name}` is in a parameter of a method that a read-only view can call"),
            Cause::Position(above) => {
                format!("`{name}` stands for {}, which is no-variant", parameter_name(declarations, above))
            }
        };
        error.with_related(describe(declarations, reason.member).1, text)
    };
    chain.iter().fold(error, explain).with_hint(hint)
}

fn describe(declarations: &Declarations, member: Member) -> (String, Span) {
    let program = declarations.program();
    match member {
        Member::Field(field) => (format!("the field `{}`", program[field].name), program[field].span),
        Member::Method(method) => (format!("the method `{}`", program[method].name), program[method].span),
        Member::Supertype(class, index) => (
            format!("the supertype `{}`", declarations.name(&declarations.supertypes[class][index])),
            program[class].written_supertypes[index].span,
        ),
    }
}

fn parameter_name(declarations: &Declarations, parameter: ParameterId) -> String {
    let program = declarations.program();
    match declarations.parameters.position(parameter) {
        Position::Rest(class, _) => format!("`{}` of `{}`", program[parameter].name, program[class].name),
        _ => format!("`{}`", program[parameter].name),
    }
}
