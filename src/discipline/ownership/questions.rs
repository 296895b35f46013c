//! Whether two expressions may be aliases (§7.1), and whether two statements may interfere (§7.2).

use rustc_hash::FxHashSet;

use super::disjoint::Prover;
use super::shapes::Effect;
use super::system::System;
use super::types::Type;
use super::typing::ActionKind;
use crate::discipline::callees::initialised;
use crate::discipline::{Answer, Derivation};
use crate::program::{self, ClassId, MethodId, Operation, Pc, Probe, StatementId};

/// An answer gives no more reasons of one kind than this.
const MOST_REASONS: usize = 12;

/// One effect of a statement.
#[derive(Clone, Copy)]
struct Touch {
    effect: Effect,
    pc: Pc,
    rule: &'static str,
    /// The class whose initialisation has this effect.
    initialises: Option<ClassId>,
}

/// Corollary 7.5.
pub fn may_alias(system: &System, probe: Probe) -> Answer {
    let (program, names) = (&*system.program, system.names(probe.method));
    let (nesting, locals) = (&system.bodies[probe.method].nesting, [probe.left, probe.right]);
    let sides = locals.map(|local| (&nesting.types[local], &program[probe.method].body[local].java));
    let [left, right] = locals.map(|local| program.local_name(probe.method, local));
    let typings = [(&left, sides[0]), (&right, sides[1])];
    let mut premises: Vec<Derivation> = typings
        .map(|(name, (found, java))| Derivation::fact(format!("{name} : {}", names.type_name(found, java))))
        .into();
    let is_null = |(found, java): (&Type, &program::Type)| {
        *java == program::Type::Null || !java.is_reference() && *found == Type::Plain
    };
    let reason = if sides.into_iter().any(is_null) {
        Ok(Derivation::fact("one of them is no object"))
    } else if program.may_overlap(sides[0].1, sides[1].1)
        && sides.iter().all(|&(found, java)| may_be_plain(system, found, java))
    {
        Err("both may be one string or box, which fits every context".to_owned())
    } else {
        let proof = Prover::new(names, &system.declarations.classes, nesting).types(sides[0], sides[1]);
        proof.ok_or(
            "an object can be of both classes, and no context of one is known to differ from the other's".to_owned(),
        )
    };
    let may = reason.is_err();
    premises.push(reason.unwrap_or_else(Derivation::fact));
    let (rule, verdict) = if may { (None, "may be aliases") } else { (Some("Corollary 7.5"), "are never aliases") };
    Answer {
        may,
        reasons: vec![Derivation { rule, conclusion: format!("`{left}` and `{right}` {verdict}"), premises }],
    }
}

/// NON-INTERFERENCE. Leaves the variables out.
pub fn interfere(system: &System, method: MethodId, statements: [StatementId; 2]) -> Answer {
    let names = system.names(method);
    let mut prover = Prover::new(names, &system.declarations.classes, &system.bodies[method].nesting);
    let [firsts, seconds] = statements.map(|statement| touches(system, method, statement));
    let pairs = firsts.iter().flat_map(|one| seconds.iter().map(move |other| (one, other)));
    // A class is initialised once, whichever statement begins that.
    let could_conflict = |(one, other): &(&Touch, &Touch)| {
        (one.effect.is_write || other.effect.is_write)
            && (one.initialises.is_none() || one.initialises != other.initialises)
    };
    let (mut proofs, mut seen) = (Vec::new(), FxHashSet::default());
    for (one, other) in
        pairs.filter(could_conflict).filter(|(one, other)| seen.insert((one.effect.shape, other.effect.shape)))
    {
        let Some(proof) = prover.shapes(one.effect.shape, other.effect.shape) else {
            let conclusion =
                format!("`{}` can't be separated from `{}`", names.effect(one.effect), names.effect(other.effect));
            let premises = vec![origin(system, method, one), origin(system, method, other)];
            return Answer { may: true, reasons: vec![Derivation { rule: None, conclusion, premises }] };
        };
        proofs.extend((proofs.len() < MOST_REASONS).then_some(proof));
    }
    let summary = |(which, touches): (&str, &Vec<Touch>)| {
        let mut effects: Vec<Effect> = touches.iter().map(|touch| touch.effect).collect();
        effects.dedup();
        let conclusion = format!("the {which} statement has the effect `{}`", names.clause(&effects));
        let premises = touches.iter().take(MOST_REASONS).map(|touch| origin(system, method, touch)).collect();
        Derivation { rule: None, conclusion, premises }
    };
    let mut reasons: Vec<Derivation> = [("first", &firsts), ("second", &seconds)].map(summary).into();
    proofs.extend(
        (seen.len() > proofs.len())
            .then(|| Derivation::fact(format!("and likewise for {} more pairs", seen.len() - MOST_REASONS))),
    );
    let premises = match proofs.len() {
        0 => vec![Derivation::by("DFX-∅", "there is no pair of effects with a write in it", Vec::new())],
        1 => proofs,
        _ => vec![Derivation::by("DFX-UNION", "each pair of shapes with a write in it is disjoint", proofs)],
    };
    reasons.push(Derivation::by(
        "NON-INTERFERENCE",
        "nothing that one writes is read or written by the other",
        premises,
    ));
    Answer { may: false, reasons }
}

/// Without repeats. A write stands for the read beside it.
fn touches(system: &System, method: MethodId, statement: StatementId) -> Vec<Touch> {
    let (program, body) = (&*system.program, &system.program[method].body);
    let statement = &body.statements[statement];
    let mut found = Vec::new();
    for action in
        system.bodies[method].actions.iter().filter(|action| (statement.start..statement.end).contains(&action.pc))
    {
        let touch = |effect| Touch { effect, pc: action.pc, rule: system.rule(action), initialises: None };
        found.extend(action.effects(&system.clauses).map(touch));
    }
    let opaque =
        (statement.start.0..statement.end.0).map(Pc).find(|&pc| matches!(body[pc].operation, Operation::Opaque { .. }));
    found.extend(opaque.map(|pc| Touch { effect: Effect::ANYTHING, pc, rule: "EXP-CALL", initialises: None }));
    for (pc, class) in initialised(program, method, statement) {
        let touch = |effect| Touch { effect, pc, rule: "EXP-CALL", initialises: Some(class) };
        found.extend(initialiser_effects(system, class).into_iter().map(touch));
    }
    found.sort_by_key(|touch| (touch.effect.shape, touch.initialises, !touch.effect.is_write));
    found.dedup_by_key(|touch| (touch.effect.shape, touch.initialises));
    found
}

/// Nothing can use a class's own static fields before its initialiser has begun, so they don't count.
fn initialiser_effects(system: &System, class: ClassId) -> Vec<Effect> {
    let program = &*system.program;
    let Some(initialiser) = program[class].initialiser else { return Vec::new() };
    let is_own = |pc: Pc| match program[initialiser].body[pc].operation {
        Operation::ReadStatic { field, .. } | Operation::WriteStatic { field, .. } => program[field].class == class,
        _ => false,
    };
    let actions = system.bodies[initialiser].actions.iter();
    let charged = actions.filter(|action| !matches!(action.kind, ActionKind::Access(_)) || !is_own(action.pc));
    charged
        .flat_map(|action| action.effects(&system.clauses))
        .filter_map(|effect| system.nameable(initialiser, effect))
        .collect()
}

fn origin(system: &System, method: MethodId, touch: &Touch) -> Derivation {
    let (program, span) = (&*system.program, system.program[method].body[touch.pc].span);
    let (line, text, effect) =
        (program.sources.line(span), program.sources.excerpt(span), system.names(method).effect(touch.effect));
    let condition = touch.initialises.map(|class| format!(", if it initialises `{}`", program[class].name));
    Derivation::by(touch.rule, format!("line {line}: `{text}` {effect}{}", condition.unwrap_or_default()), Vec::new())
}

/// A variable of type `Object` holds a string only in a program that somewhere treats one as an object.
fn may_be_plain(system: &System, found: &Type, java: &program::Type) -> bool {
    let program = &*system.program;
    let is_widened = || {
        let returns_plain = |method: MethodId| system.declarations.methods[method].result == Type::Plain;
        system.bodies.values().any(|typing| typing.widens_plain_value)
            || program.overrides.iter().any(|pair| {
                program.is_user(pair.method) && returns_plain(pair.method) && !returns_plain(pair.overridden)
            })
    };
    let plain = program.known.boxes.iter().chain([&program.known.string]);
    let is_above_plain =
        || plain.clone().any(|&class| program.class_of(java).is_some_and(|own| program.is_subclass(class, own)));
    *found == Type::Plain || is_above_plain() && is_widened()
}
