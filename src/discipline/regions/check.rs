//! Checks each body against its clause (A.5), and each clause against those that it overrides (§2.3).

use rustc_hash::FxHashSet;

use super::bindings::{Node, is_unique_input};
use super::effect::Effect;
use super::elaboration::{Charge, Elaboration, Link};
use super::system::{Direct, System};
use super::{BAD_OVERRIDE, EXCEEDS};
use crate::program::{MethodId, Operation, Override, Pc};
use crate::syntax::{Diagnostic, Span};

pub fn check(system: &System, errors: &mut Vec<Diagnostic>) {
    for (id, method) in system.program.user_methods() {
        if method.clause.is_some() && !system.clauses[id].allows_everything() {
            check_body(system, id, errors);
        }
    }
    errors.extend(system.program.overrides.iter().filter_map(|pair| check_override(system, pair)));
}

/// Check-Body: each effect that masking leaves is included in one of the clause's.
fn check_body(system: &System, method: MethodId, errors: &mut Vec<Diagnostic>) {
    let body = &system.program[method].body;
    let mut elaboration = system.elaboration(method);
    let mut excesses: Vec<Excess> = Vec::new();
    for pc in body.instructions.ids().filter(|&pc| !is_probed(system, method, pc)) {
        for direct in system.effects(&system.clauses, body, pc) {
            let mut charges = elaboration.charges(pc, direct.effect);
            charges.retain(|charge| !is_allowed(system, method, charge.effect));
            if let Some(&first) = charges.first() {
                let error = exceeds(system, method, &elaboration, pc, direct, first);
                let missing = charges.iter().map(|charge| charge.effect).collect();
                excesses.push(Excess { statement: body.statement_span(pc), missing, error });
                elaboration.forget_latest();
            }
        }
    }
    // One error for a statement: about a write if there is one, as allowing that allows the read too.
    excesses.sort_by_key(|excess| (excess.statement, !excess.missing[0].is_write));
    for group in excesses.chunk_by(|first, second| first.statement == second.statement) {
        let missing = group.iter().flat_map(|excess| excess.missing.iter().copied());
        errors.push(group[0].error.clone().with_hint(advice(system, method, missing)));
    }
}

struct Excess {
    statement: Span,
    /// Never empty.
    missing: Vec<Effect>,
    error: Diagnostic,
}

fn is_allowed(system: &System, method: MethodId, effect: Effect) -> bool {
    system.regions[effect.target.region].is_misplaced || system.clauses[method].allows(effect, &system.regions)
}

/// The expressions that `aliascope alias` asks about are no part of the program.
fn is_probed(system: &System, method: MethodId, pc: Pc) -> bool {
    !system.program.sources.is_user(system.program[method].body[pc].span.file)
}

fn exceeds(
    system: &System,
    method: MethodId,
    elaboration: &Elaboration,
    pc: Pc,
    direct: Direct,
    charge: Charge,
) -> Diagnostic {
    const MOST_LINKS: usize = 4;
    let (program, speller) = (&*system.program, system.speller(method));
    let (instruction, needed) = (&program[method].body[pc], speller.effect(charge.effect));
    let actor = match direct.callee {
        Some(callee) => format!("`{}`", program.method_name(callee)),
        None => "this".to_owned(),
    };
    let (verb, target) = (charge.effect.verb(), speller.target(charge.effect.target));
    let message =
        format!("{actor} {verb} `{target}`, which the clause of `{}` doesn't allow", program.method_name(method));
    let mut error = Diagnostic::rejected(EXCEEDS, "Check-Body", instruction.span, message)
        .with_label(format!("needs `{needed}`"))
        .with_related(clause_span(system, method), "all that is allowed");
    if let Some(callee) = direct.callee.filter(|&callee| program.is_user(callee)) {
        error = error.with_related(clause_span(system, callee), why_callee(system, callee, &instruction.operation));
    }
    for link in elaboration.links(charge).into_iter().take(MOST_LINKS) {
        let span = match link {
            Link::Bound { variable: Node::Result(pc), .. }
            | Link::Bound { source: Node::Result(pc), .. }
            | Link::Unnamed(Node::Result(pc)) => program[method].body[pc].span,
            Link::Mapped { field, .. } => {
                program[field].mapping.as_ref().map_or(program[field].span, |mapping| mapping.span)
            }
            Link::Unmapped(region) => system.regions[region].span,
            Link::Bound { variable: node, .. } | Link::Unnamed(node) => {
                program[method].body[elaboration.bindings.local(node)].span
            }
        };
        error = error.with_related(span, elaboration.describe(link).1);
    }
    error
}

fn why_callee(system: &System, callee: MethodId, operation: &Operation) -> &'static str {
    match (&system.program[callee], operation) {
        (callee, _) if callee.is_implicit => "its implicit constructor has the effects of its initialisers",
        (callee, _) if callee.clause.is_none() => "this has no clause, which means `writes All`",
        (_, Operation::Call(call)) if call.method != callee => "the call may run this method, with this clause",
        _ => "the callee's clause",
    }
}

fn advice(system: &System, method: MethodId, missing: impl Iterator<Item = Effect>) -> String {
    const MOST_EFFECTS: usize = 8;
    let speller = system.speller(method);
    let mut seen = FxHashSet::default();
    let wanted: Vec<Effect> = missing
        .map(|effect| speller.promote(effect))
        .filter(|&effect| seen.insert(effect))
        .take(MOST_EFFECTS)
        .collect();
    if wanted.contains(&Effect::WRITES_ALL) {
        return "only `writes All` allows this; `aliascope infer` gives the tightest clause for each method".to_owned();
    }
    let is_needed =
        |&&effect: &&Effect| !wanted.iter().any(|&other| other != effect && other.includes(effect, &system.regions));
    let needed: Vec<String> =
        wanted.iter().filter(is_needed).map(|&effect| format!("`{}`", speller.effect(effect))).collect();
    format!("add {} to the clause", needed.join(" and "))
}

/// Check-Override: callers rely on the overridden clause. The library's methods have none.
fn check_override(system: &System, pair: &Override) -> Option<Diagnostic> {
    let program = &*system.program;
    let allowed = program[pair.overridden].clause.as_ref()?;
    let is_excess = |effect: &&Effect| {
        let is_masked = effect.target.object.is_some_and(|input| is_unique_input(&program[pair.method], input));
        !is_masked && !is_allowed(system, pair.overridden, **effect)
    };
    let (culprit, &excess) = system
        .run_for(pair)
        .into_iter()
        .find_map(|method| Some((method, system.clauses[method].effects.iter().rev().find(is_excess)?)))?;
    let [name, overridden] = [culprit, pair.overridden].map(|method| program.method_name(method));
    let (verb, target) = (excess.verb(), system.speller(culprit).target(excess.target));
    let message = format!("`{name}` {verb} `{target}`, which `{overridden}` promises not to");
    let error = Diagnostic::rejected(BAD_OVERRIDE, "Check-Override", pair.span, message)
        .with_related(allowed.span, "callers rely on this clause");
    Some(match program[culprit].clause {
        None if program.is_user(culprit) => error
            .with_label("no clause means `writes All`")
            .with_hint(format!("give `{name}` a clause within `{}`", program.sources.excerpt(allowed.span))),
        _ => error
            .with_label(format!("needs `{verb} {target}`"))
            .with_hint("put new state in a region that the overridden clause names, or widen that clause"),
    })
}

fn clause_span(system: &System, method: MethodId) -> Span {
    let method = &system.program[method];
    method.clause.as_ref().map_or(method.span, |clause| clause.span)
}
