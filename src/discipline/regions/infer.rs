//! Inference (§6): the least clauses under which every body and every override checks.

use rustc_hash::FxHashMap;

use super::clause::Clause;
use super::effect::Effect;
use super::elaboration::{Charge, Elaboration};
use super::system::{Direct, System};
use crate::discipline::{Derivation, Inferred, fixed_point};
use crate::program::{Method, MethodId, MethodKind, Override, Pc, Table};

type Clauses = Table<MethodId, Clause>;

/// The clauses as they are written, and for each implicit constructor the effects of its initialisers.
pub fn with_implicit_constructors(system: &System) -> Clauses {
    Solver::new(system, false).solve(|method| method.is_implicit && method.kind == MethodKind::Constructor)
}

/// What each method does, class initialisers among them, in regions that a clause may be unable to name.
pub fn exact(system: &System) -> Clauses {
    Solver::new(system, false).solve(|_| true)
}

/// Clauses that are accepted when they are all pasted in.
pub fn tightest(system: &System) -> Vec<Inferred> {
    let solver = Solver::new(system, true);
    let clauses = solver.solve(|_| true);
    let written = system.program.user_methods().filter(|(_, method)| !method.is_implicit);
    let inferred = |(method, _)| Inferred {
        method,
        clause: system.speller(method).clause(&clauses[method].effects),
        reasons: solver.reasons(&clauses, method),
    };
    written.map(inferred).collect()
}

struct Solver<'a> {
    system: &'a System,
    /// Whether a method that is written out gets only regions that its clause may name.
    promotes: bool,
    /// What each of the user's methods answers for, apart from its own body.
    overriders: Table<MethodId, Vec<MethodId>>,
}

/// Where an effect of a method comes from.
enum Origin<'a> {
    Body { elaboration: &'a Elaboration<'a>, pc: Pc, direct: Direct, charge: Charge },
    Override(MethodId),
}

impl<'a> Solver<'a> {
    fn new(system: &'a System, promotes: bool) -> Self {
        let mut overriders = system.program.methods.map(|_, _| Vec::new());
        let is_user = |pair: &&Override| system.program.is_user(pair.overridden);
        for pair in system.program.overrides.iter().filter(is_user) {
            overriders[pair.overridden].extend(system.run_for(pair));
        }
        Self { system, promotes, overriders }
    }

    fn solve(&self, is_inferred: impl Fn(&Method) -> bool) -> Clauses {
        let program = &self.system.program;
        let mut clauses = self.system.clauses.clone();
        let needs = program.methods.map(|method, declared| {
            let body = &declared.body;
            let callees = body.instructions.ids().flat_map(|pc| self.system.callees(body, pc));
            let needed = || callees.chain(&self.overriders[method]).copied().collect();
            (program.is_user(method) && is_inferred(declared)).then(needed)
        });
        needs.ids().filter(|&method| needs[method].is_some()).for_each(|method| clauses[method] = Clause::default());
        fixed_point::solve(&needs, |method| {
            let effects = self.least_clause(&clauses, method);
            std::mem::replace(&mut clauses[method].effects, effects) != clauses[method].effects
        });
        clauses
    }

    /// Sorted, and with no effect that another includes.
    fn least_clause(&self, clauses: &Clauses, method: MethodId) -> Vec<Effect> {
        let regions = &self.system.regions;
        let mut effects = clauses[method].effects.clone();
        self.each_effect(clauses, method, |effect, _| effects.push(self.nameable(method, effect)));
        effects.sort();
        effects.dedup();
        let is_redundant = |effect: Effect| {
            let wider = regions.ancestors(effect.target.region).flat_map(|region| {
                [effect.target.object, None].into_iter().flat_map(move |object| {
                    [effect.is_write, true].map(|is_write| Effect::new(is_write, object, region))
                })
            });
            wider.filter(|&wider| wider != effect).any(|wider| effects.binary_search(&wider).is_ok())
        };
        let mut least: Vec<Effect> = effects.iter().copied().filter(|&effect| !is_redundant(effect)).collect();
        least.sort_by_key(|effect| (effect.target.object.is_none(), effect.target, effect.is_write));
        least
    }

    fn nameable(&self, method: MethodId, effect: Effect) -> Effect {
        let promotes = self.promotes && !self.system.program[method].is_implicit;
        if promotes { self.system.speller(method).promote(effect) } else { effect }
    }

    fn each_effect(&self, clauses: &Clauses, method: MethodId, mut visit: impl FnMut(Effect, Origin)) {
        let body = &self.system.program[method].body;
        let mut elaboration = self.system.elaboration(method);
        for pc in body.instructions.ids() {
            for direct in self.system.effects(clauses, body, pc) {
                for charge in elaboration.charges(pc, direct.effect) {
                    visit(charge.effect, Origin::Body { elaboration: &elaboration, pc, direct, charge });
                }
            }
        }
        for &overrider in &self.overriders[method] {
            clauses[overrider].effects.iter().for_each(|&effect| visit(effect, Origin::Override(overrider)));
        }
    }

    /// For each effect of the clause, the first thing that needs it.
    fn reasons(&self, clauses: &Clauses, method: MethodId) -> Vec<Derivation> {
        let effects = &clauses[method].effects;
        let mut found: FxHashMap<Effect, Option<Derivation>> = effects.iter().map(|&effect| (effect, None)).collect();
        self.each_effect(clauses, method, |effect, origin| {
            if let Some(reason @ None) = found.get_mut(&self.nameable(method, effect)) {
                *reason = Some(self.reason(method, effect, origin));
            }
        });
        effects.iter().filter_map(|effect| found.remove(effect)?).collect()
    }

    fn reason(&self, method: MethodId, effect: Effect, origin: Origin) -> Derivation {
        let (program, regions, speller) = (&self.system.program, &self.system.regions, self.system.speller(method));
        let mut reason = match origin {
            Origin::Override(overrider) => {
                let spelt = self.system.speller(overrider).effect(effect);
                Derivation::by(
                    "Check-Override",
                    format!("its override `{}` {spelt}", program.method_name(overrider)),
                    Vec::new(),
                )
            }
            Origin::Body { elaboration, pc, direct, charge } => {
                let span = program[method].body[pc].span;
                let (line, text) = (program.sources.line(span), program.sources.excerpt(span));
                let links = elaboration.links(charge).into_iter().map(|link| elaboration.describe(link));
                let premises = links.map(|(rule, text)| Derivation::by(rule, text, Vec::new())).collect();
                let rule = if direct.callee.is_some() { "Effect-Call" } else { "Effect-Access" };
                Derivation::by(rule, format!("line {line}: `{text}` {}", speller.effect(direct.effect)), premises)
            }
        };
        let named = self.nameable(method, effect);
        if named != effect {
            let [inner, outer] = [effect, named].map(|effect| &regions[effect.target.region].name);
            let conclusion = format!("this clause can't name `{inner}`, which lies in `{outer}`");
            reason.premises.push(Derivation::by("Promote", conclusion, Vec::new()));
        }
        Derivation { rule: None, conclusion: speller.effect(named), premises: vec![reason] }
    }
}
