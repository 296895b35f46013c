//! The incremental monitor. A step costs what it touched, and the locals of its own frame.

use std::sync::Arc;

use super::census::Census;
use super::plan::{Claim, Moment, Plans, Point, Store};
use super::stack::{Sight, Stack};
use super::violations;
use crate::machine::{Alarms, Creation, Location, Observer, Reference, State, clone_by_fields};
use crate::program::{Local, MethodKind, Operation, Value};

pub struct Watcher {
    pub(super) plans: Arc<Plans>,
    pub(super) books: Books,
}

clone_by_fields!(Watcher { plans, books });

/// All that changes during a run.
#[derive(Default)]
pub(super) struct Books {
    pub census: Census,
    pub stack: Stack,
}

clone_by_fields!(Books { census, stack });

impl Watcher {
    pub fn new(plans: &Arc<Plans>) -> Self {
        Self { plans: Arc::clone(plans), books: Books::default() }
    }
}

impl Observer for Watcher {
    #[inline]
    fn created(&mut self, state: &State, object: Reference, _: Creation, _: &mut Alarms) {
        self.books.census.register(state, object);
    }

    #[inline]
    fn read(&mut self, state: &State, _: Location, alarms: &mut Alarms) {
        // A read frees a value when it is the last use of a temporary that held it. The library reads only in calls.
        let point = self.books.point(&self.plans, state);
        if !point.fresh.is_empty() && !matches!(top_operation(state), Some(Operation::Call(_))) {
            self.books.check(&self.plans, state, &point.after, &point.fresh, None, alarms);
        }
    }

    #[inline]
    fn written(&mut self, state: &State, location: Location, old: Value, alarms: &mut Alarms) {
        let point = self.books.point(&self.plans, state);
        if point.store != Store::None {
            self.books.store(&self.plans, state, point, location, old, alarms);
        }
    }

    #[inline]
    fn assigned(&mut self, state: &State, _: Local, alarms: &mut Alarms) {
        let point = self.books.point(&self.plans, state);
        if !point.fresh.is_empty() {
            self.books.check(&self.plans, state, &point.after, &point.fresh, None, alarms);
        }
    }

    #[inline]
    fn entered(&mut self, state: &State, alarms: &mut Alarms) {
        self.books.stack.push(&self.plans, state);
        if self.plans.invariants.borrow.is_none() && self.plans.invariants.delta.is_none() {
            return;
        }
        let plan = self.books.stack.plan(&self.plans, state, state.frames().len() - 1);
        self.books.stack.lend(plan, state, &mut self.books.census);
        if !plan.entry.claims.is_empty() {
            self.books.check(&self.plans, state, &plan.entry, &plan.entry.claims, None, alarms);
        }
    }

    #[inline]
    fn leaving(&mut self, state: &State, alarms: &mut Alarms) {
        self.books.stack.pop(&mut self.books.census);
        let ([.., caller, callee], Some(_)) = (state.frames(), self.plans.invariants.delta) else { return };
        let point = self.books.point(&self.plans, state);
        if point.fresh.is_empty() || state.program()[callee.method].kind == MethodKind::ClassInitialiser {
            return;
        }
        if let Operation::Return(result) = state.instruction(callee).operation {
            let target = state.instruction(caller).operation.target();
            let result = target.zip(result.map(|result| state.local(callee, result)));
            self.books.check(&self.plans, state, &point.after, &point.fresh, result, alarms);
        }
    }

    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        if holder.is_none() {
            self.books.stack.objects().for_each(keep);
        }
    }

    fn reclaiming(&mut self, state: &State, garbage: &[Reference]) {
        garbage.iter().for_each(|&object| self.books.census.strike_off(&self.plans, state, object));
    }
}

impl Books {
    /// The instruction under way in the innermost frame that has an activation.
    #[inline(always)]
    fn point<'a>(&self, plans: &'a Plans, state: &State) -> &'a Point {
        let depth = self.stack.activations.len() - 1;
        &self.stack.plan(plans, state, depth).points[state.frames()[depth].pc]
    }

    fn store(&mut self, plans: &Plans, state: &State, point: &Point, at: Location, old: Value, alarms: &mut Alarms) {
        let (is_unique, new) = (point.store == Store::Unique, state.heap().value(at));
        if let Some(old) = self.census.object(old) {
            self.census.remove(at.object, old, is_unique);
        }
        if plans.invariants.delta.is_some() {
            self.stack.pin_suspended(plans, state, &mut self.census);
        }
        let mut is_suspect = at.object.is_some_and(|holder| self.census.tallies.get(holder).watches > 0);
        if let Some(object) = self.census.object(new) {
            let before = self.census.tallies.get(object);
            self.census.add(at.object, object, is_unique);
            if before.references > 0 && (is_unique || before.unique_references > 0) && old != new {
                self.stack.pin_suspended(plans, state, &mut self.census);
                let (sight, census) = (sight(plans, state, &self.stack, &point.after, None), &mut self.census);
                if before.references > 1 || census.is_reachable(plans, state, &sight, before.sole_holder()) {
                    census.trace(plans, state, &sight);
                    violations::report_conflict(census, &sight, at, object, alarms);
                }
            }
            if before.loans > 0 {
                violations::report_loan(plans, state, &self.stack, at, object, alarms);
            }
            is_suspect |= before.claims > 0;
        }
        if point.store == Store::Rank {
            return;
        }
        if !point.after.claims.is_empty() {
            self.check(plans, state, &point.after, &point.after.claims, None, alarms);
        }
        if is_suspect {
            self.check_suspended(plans, state, &point.after, alarms);
        }
    }

    /// Tests claims of the innermost frame.
    #[inline(always)]
    fn check(
        &mut self,
        plans: &Plans,
        state: &State,
        moment: &Moment,
        claims: &[Claim],
        result: Option<(Local, Value)>,
        alarms: &mut Alarms,
    ) {
        let view = sight(plans, state, &self.stack, moment, result);
        // A loop, as the compiler won't inline this much into `all`.
        for claim in claims {
            let is_plainly_true = match claim {
                Claim::Unique(local) => Reference::of(view.value(*local))
                    .is_none_or(|object| self.census.tallies.get(object).references == 0),
                Claim::Alias { variable, root, fields } => view.follow(*root, fields) == Some(view.value(*variable)),
            };
            if !is_plainly_true && !view.activations[view.depth].is_refuted {
                return self.examine(plans, state, moment, claims, result, alarms);
            }
        }
    }

    /// Tests them again, without the references that lie in garbage.
    #[inline(never)]
    fn examine(
        &mut self,
        plans: &Plans,
        state: &State,
        moment: &Moment,
        claims: &[Claim],
        result: Option<(Local, Value)>,
        alarms: &mut Alarms,
    ) {
        self.stack.pin_suspended(plans, state, &mut self.census);
        let view = sight(plans, state, &self.stack, moment, result);
        if refute(&mut self.census, &view, &view, claims, alarms) {
            let depth = view.depth;
            self.stack.activations[depth].is_refuted = true;
        }
    }

    /// A write has touched what some suspended frame makes a claim about, which no accepted program's does.
    #[cold]
    fn check_suspended(&mut self, plans: &Plans, state: &State, moment: &Moment, alarms: &mut Alarms) {
        for depth in 0..self.stack.activations.len() - 1 {
            let whole = sight(plans, state, &self.stack, moment, None);
            let frame = whole.at(depth);
            if !whole.activations[depth].is_refuted
                && refute(&mut self.census, &whole, &frame, &frame.moment.claims, alarms)
            {
                self.stack.activations[depth].is_refuted = true;
            }
        }
    }
}

/// Reports the first of a frame's claims that is false, and says whether there is one.
#[inline]
fn refute(census: &mut Census, whole: &Sight, frame: &Sight, claims: &[Claim], alarms: &mut Alarms) -> bool {
    let is_false = |claim: &&Claim| match claim {
        Claim::Unique(local) => census
            .object(frame.value(*local))
            .is_some_and(|object| census.is_held(whole.plans, whole.state, whole, object)),
        Claim::Alias { variable, root, fields } => frame.follow(*root, fields) != Some(frame.value(*variable)),
    };
    let Some(claim) = claims.iter().find(is_false) else { return false };
    violations::report_claim(census, frame, claim, alarms);
    true
}

#[inline(always)]
fn sight<'a>(
    plans: &'a Plans,
    state: &'a State,
    stack: &'a Stack,
    moment: &'a Moment,
    result: Option<(Local, Value)>,
) -> Sight<'a> {
    let depth = stack.activations.len() - 1;
    Sight { plans, state, activations: &stack.activations, depth, frame: &state.frames()[depth], moment, result }
}

fn top_operation(state: &State) -> Option<&Operation> {
    state.frames().last().map(|frame| &state.instruction(frame).operation)
}
