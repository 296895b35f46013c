//! The least clauses under which every body and every override checks.

use super::classes::own_type;
use super::nesting::Nesting;
use super::overrides::substitution;
use super::shapes::{Effect, Shape};
use super::substitution::Substitution;
use super::system::{Clauses, System};
use super::typing::Action;
use crate::discipline::callees::run_for;
use crate::discipline::{Derivation, Inferred, fixed_point};
use crate::program::{Method, MethodId, MethodKind, Table};

/// A clause that still grows deeper after this many turns is taken to do so for ever, and gets an `under`.
const PATIENCE: u32 = 8;
/// Any deeper band becomes an `under`, so that clauses stay short however long a cycle of calls is.
const DEEPEST_BAND: i64 = 64;
const MOST_CAUSES: usize = 4;

pub fn with_implicit_constructors(system: &System) -> Clauses {
    let solver = Solver { system, overriders: system.clauses.map(|_, _| Vec::new()) };
    solver.solve(|method| method.is_implicit && method.kind == MethodKind::Constructor)
}

/// Clauses that are accepted when they are all pasted in.
pub fn tightest(system: &System) -> Vec<Inferred> {
    let solver = Solver::with_overriders(system);
    let clauses = solver.solve(|_| true);
    let written = system.program.user_methods().filter(|(_, method)| !method.is_implicit);
    let inferred = |(method, _)| Inferred {
        method,
        clause: system.names(method).clause(&clauses[method]),
        reasons: solver.reasons(&clauses, method),
    };
    written.map(inferred).collect()
}

struct Solver<'a> {
    system: &'a System,
    /// What each method answers for, apart from its own body, with their contexts in its terms.
    overriders: Table<MethodId, Vec<(MethodId, [Substitution; 2])>>,
}

#[derive(Clone, Copy)]
enum Origin<'a> {
    Body(&'a Action),
    Override(MethodId),
}

impl<'a> Solver<'a> {
    fn with_overriders(system: &'a System) -> Self {
        let program = &*system.program;
        let mut overriders = program.methods.map(|_, _| Vec::new());
        for pair in program.overrides.iter().filter(|pair| program.is_user(pair.overridden)) {
            let (own, above) = (own_type(program, pair.class), own_type(program, program[pair.overridden].class));
            let parameters = system.declarations.classes.contexts_as(program, &above, pair.class).into();
            let upwards = Substitution { parameters, ..substitution(system, pair.overridden, &own) };
            let seen = |method| (method, [substitution(system, method, &own), upwards.clone()]);
            overriders[pair.overridden].extend(run_for(program, pair).into_iter().map(seen));
        }
        Self { system, overriders }
    }

    fn solve(&self, is_inferred: impl Fn(&Method) -> bool) -> Clauses {
        let (program, mut clauses) = (&self.system.program, self.system.clauses.clone());
        let needs = program.methods.map(|method, declared| {
            let callees = self.system.bodies[method].actions.iter().filter_map(Action::callee);
            let needed = || callees.chain(self.overriders[method].iter().map(|(overrider, _)| *overrider)).collect();
            (program.is_user(method) && is_inferred(declared)).then(needed)
        });
        needs.ids().filter(|&method| needs[method].is_some()).for_each(|method| clauses[method].clear());
        let mut turns = needs.map(|_, _| 0);
        fixed_point::solve(&needs, |method| {
            let (nesting, known) = (&self.system.bodies[method].nesting, &clauses[method]);
            let needed = self.effects(&clauses, method).map(|(_, _, effect)| effect);
            let mut new: Vec<Effect> = needed.filter(|effect| !effect.is_within(nesting, known)).collect();
            if new.is_empty() {
                return false;
            }
            turns[method] += 1;
            for effect in new.iter_mut().filter(|_| turns[method] > PATIENCE) {
                let is_alike =
                    |old: &&Effect| (old.is_write, old.shape.context) == (effect.is_write, effect.shape.context);
                let deepest = known.iter().filter(is_alike).map(|old| old.shape.levels.depth).max();
                effect.shape.levels.is_under |= deepest.is_some_and(|deepest| deepest < effect.shape.levels.depth);
            }
            for effect in new.iter_mut().filter(|effect| effect.shape.levels.depth > DEEPEST_BAND) {
                effect.shape = Shape::under(effect.shape.context, DEEPEST_BAND);
            }
            new.extend(known);
            clauses[method] = simplified(nesting, new);
            true
        });
        clauses
    }

    /// Each effect that a method answers for, as it arises and as the clause can name it.
    fn effects(&'a self, clauses: &'a Clauses, method: MethodId) -> impl Iterator<Item = (Origin<'a>, Effect, Effect)> {
        let actions = self.system.bodies[method].actions.iter();
        let own = actions.flat_map(|action| action.effects(clauses).map(move |effect| (Origin::Body(action), effect)));
        let inherited = self.overriders[method].iter().flat_map(|(overrider, [down, up])| {
            clauses[*overrider].iter().map(|&effect| (Origin::Override(*overrider), up.effect(down.effect(effect))))
        });
        own.chain(inherited)
            .filter_map(move |(origin, effect)| Some((origin, effect, self.system.nameable(method, effect)?)))
    }

    /// For each effect of the clause, the widest thing that needs it.
    fn reasons(&'a self, clauses: &'a Clauses, method: MethodId) -> Vec<Derivation> {
        let (system, program, names) = (self.system, &*self.system.program, self.system.names(method));
        let all: Vec<_> = self.effects(clauses, method).collect();
        let reason = |&(origin, effect, named): &(Origin, Effect, Effect)| {
            let widening = (named != effect).then(|| {
                let [inner, outer] = [effect, named].map(|effect| names.shape(effect.shape));
                Derivation::by("EXP-LET", format!("{inner} ⊑ {outer}, which the clause can name"), Vec::new())
            });
            let (rule, source) = match origin {
                Origin::Override(other) => ("CLASS (5d)", format!("its override `{}`", program.method_name(other))),
                Origin::Body(action) => {
                    let span = program[method].body[action.pc].span;
                    (
                        system.rule(action),
                        format!("line {}: `{}`", program.sources.line(span), program.sources.excerpt(span)),
                    )
                }
            };
            Derivation::by(rule, format!("{source} {}", names.effect(effect)), widening.into_iter().collect())
        };
        let explained = |&declared: &Effect| {
            let nesting = &system.bodies[method].nesting;
            let needs_it = |named: Effect| {
                named.is_write == declared.is_write
                    && (named.shape.context == declared.shape.context && declared.shape.levels.is_under
                        || named.is_within(nesting, &[declared]))
            };
            let mut causes: Vec<_> = all.iter().filter(|&&(_, _, named)| needs_it(named)).collect();
            causes.sort_by_key(|(_, _, named)| (named.shape.context != declared.shape.context, *named));
            causes.dedup_by_key(|(_, _, named)| *named);
            let premises = causes.into_iter().take(MOST_CAUSES).map(reason).collect();
            Derivation { rule: None, conclusion: names.effect(declared), premises }
        };
        clauses[method].iter().map(explained).collect()
    }
}

/// The same set of accesses: sorted, with each run of bands merged into the `under` below it, and nothing twice.
fn simplified(nesting: &Nesting, mut effects: Vec<Effect>) -> Vec<Effect> {
    effects.sort_unstable();
    effects.dedup();
    let all = effects.clone();
    for effect in effects.iter_mut().filter(|effect| effect.shape.levels.is_under) {
        let Effect { is_write, shape: Shape { context, levels } } = *effect;
        let band = |depth| Effect { is_write, shape: Shape::band(context, depth) };
        let unbroken =
            (0..levels.depth).rev().take(all.len()).take_while(|&depth| band(depth).is_within(nesting, &all));
        let lowest = unbroken.filter(|&depth| all.binary_search(&band(depth)).is_ok()).last();
        effect.shape.levels.depth = lowest.unwrap_or(levels.depth);
    }
    for index in (0..effects.len()).rev() {
        let effect = effects.remove(index);
        if !effect.is_within(nesting, &effects) {
            effects.insert(index, effect);
        }
    }
    effects.sort_unstable();
    effects
}
