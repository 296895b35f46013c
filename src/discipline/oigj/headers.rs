//! FOIGJ-Class (§2.8): a class's parameters and supertypes, and the types in the headers of its members.

use super::assumptions::Assumptions;
use super::declarations::Declarations;
use super::parameters::Form;
use super::reading::{Reader, Scope};
use super::term::{Instance, Term};
use super::{BAD_HEADER, Findings};
use crate::program::{Argument, ClassId, Local, MethodId, Origin, ParameterId, Shape, Written};
use crate::syntax::{Diagnostic, Span};

pub fn check(declarations: &Declarations, class: ClassId, findings: &mut Findings) {
    let (assumptions, program) = (Assumptions::in_class(declarations, class), declarations.program());
    let declared = &program[class];
    if declarations.parameters.form(class) == Form::Malformed {
        let message = format!("`{}` must declare an owner and an immutability first, or else neither", declared.name);
        let hint = format!("write `{}<O extends World, I extends ReadOnly, …>`", declared.name);
        findings
            .errors
            .push(Diagnostic::rejected(BAD_HEADER, "Class-Parameters", declared.span, message).with_hint(hint));
    }
    check_bounds(&assumptions, &declared.parameters, findings);
    for (above, written) in declarations.supertypes[class].iter().zip(&declared.written_supertypes) {
        let Term::Class(instance) = above else { continue };
        let fault = head_fault(&assumptions, instance, written)
            .or_else(|| assumptions.malformation(above, written.span))
            .or_else(|| diamond_fault(&assumptions, instance, written.span));
        findings.errors.extend(fault);
        for (parameter, argument) in assumptions.rest_of(instance) {
            findings.exactness.supply(&assumptions, parameter, argument, written.span);
        }
    }
    for &field in &declared.fields {
        findings
            .errors
            .extend(assumptions.malformation(&declarations.fields[field].declared, program[field].written.span));
    }
    for &method in declared.methods.iter().filter(|&&method| !program[method].is_implicit) {
        check_method(declarations, method, findings);
    }
}

fn check_method(declarations: &Declarations, method: MethodId, findings: &mut Findings) {
    let assumptions = Assumptions::in_method(declarations, method);
    let (declared, signature) = (&declarations.program()[method], &declarations.signatures[method]);
    check_bounds(&assumptions, &declared.type_parameters, findings);
    let written = declared.parameters().map(|input| declared.body.written(input));
    for (term, written) in
        signature.inputs.iter().zip(written).chain([(&signature.result, Some(&declared.written_result))])
    {
        findings.errors.extend(written.and_then(|written| assumptions.malformation(term, written.span)));
    }
    if declared.has_receiver()
        && let Some(written) = declared.body.written(Local::THIS)
    {
        check_receiver(&assumptions, written, findings);
    }
}

fn check_bounds(assumptions: &Assumptions, parameters: &[ParameterId], findings: &mut Findings) {
    let declarations = assumptions.declarations;
    for &parameter in parameters {
        let spans = declarations.program()[parameter].written_bounds.iter().map(Argument::span);
        let bounds = declarations.bounds[parameter].iter().zip(spans);
        findings.errors.extend(bounds.filter_map(|(bound, span)| assumptions.malformation(bound, span)));
    }
}

/// A `this` parameter may carry another discipline's marks, but can't change the type.
fn check_receiver(assumptions: &Assumptions, written: &Written, findings: &mut Findings) {
    let parameters = &assumptions.declarations.parameters;
    if matches!(written.shape, Shape::Class { arguments: None, .. }) {
        return;
    }
    let given =
        Reader { parameters, scope: Scope::Instance, allows_any: false, errors: &mut findings.errors }.read(written);
    let own = Term::from(parameters.own_type(assumptions.class));
    if !assumptions.is_same(&given, &own) {
        let message = format!("`this` always has the type `{}`", parameters.name(&own));
        let error = Diagnostic::rejected(BAD_HEADER, "Class-This", written.span, message);
        findings
            .errors
            .push(error.with_hint("to ask more of it, give the method a guard, such as `<I extends Mutable>?`"));
    }
}

/// A subclass passes its own owner and immutability on.
fn head_fault(assumptions: &Assumptions, above: &Instance, written: &Written) -> Option<Diagnostic> {
    let (parameters, program) = (&assumptions.declarations.parameters, assumptions.declarations.program());
    let own = parameters.own_type(assumptions.class);
    let (name, inherited) = (&program[own.class].name, &program[above.class]);
    let is_bare_object =
        above.class == program.known.object && matches!(written.shape, Shape::Class { arguments: None, .. });
    let is_marker = inherited.origin == Origin::Library && inherited.is_interface && inherited.methods.is_empty();
    let is_passed_on =
        assumptions.is_same(&own.owner, &above.owner) && assumptions.is_same(&own.immutability, &above.immutability);
    if is_bare_object || is_marker || is_passed_on {
        return None;
    }
    let (message, hint) = match parameters.form(above.class) {
        Form::Ordinary => (
            format!("`{name}` has an owner and an immutability, so it can't inherit from `{}`", inherited.name),
            format!("`{}` declares neither, so all its objects are `World` and `Mutable`", inherited.name),
        ),
        _ => (
            format!("`{name}` must pass its own owner and immutability on to `{}`", inherited.name),
            format!(
                "write `{}`",
                parameters.name(&Instance { class: above.class, rest: above.rest.clone(), ..own }.into())
            ),
        ),
    };
    Some(Diagnostic::rejected(BAD_HEADER, "Class-Supertype", written.span, message).with_hint(hint))
}

/// An ancestor that is inherited along several paths has the same arguments along each.
fn diamond_fault(assumptions: &Assumptions, above: &Instance, span: Span) -> Option<Diagnostic> {
    let (declarations, program) = (assumptions.declarations, assumptions.declarations.program());
    let differs = |&&ancestor: &&ClassId| {
        let both =
            declarations.inherited(assumptions.class, ancestor).zip(declarations.inherited_through(above, ancestor));
        both.is_some_and(|(first, this)| {
            first.iter().zip(this.iter()).any(|(a, b)| a != b && !assumptions.is_same(a, b))
        })
    };
    let ancestor = &program[*program[above.class].ancestors.iter().find(differs)?].name;
    let message =
        format!("`{}` inherits `{ancestor}` twice, with different arguments", program[assumptions.class].name);
    Some(Diagnostic::rejected(BAD_HEADER, "Class-Diamond", span, message))
}
