//! What the effect monitor shows: clauses with objects in place of names, coverage, routes and violations.

use super::effects::Effects;
use super::holdings::Hold;
use super::scope::{Point, Scope};
use super::trees;
use crate::discipline::regions::EFFECT;
use crate::discipline::regions::hierarchy::RegionId;
use crate::discipline::{ClauseView, Coverage};
use crate::machine::{Location, State, Violation};
use crate::program::MethodKind;

/// Of a longer route, only this many points at each end are named.
const ENDS: usize = 3;

impl Effects {
    /// The region that a field is declared in, unless that is the default.
    pub fn field_label(&self, state: &State, location: Location) -> Option<String> {
        let regions = &self.system().regions;
        let parent = regions[regions.of_field(state.field_at(location)?)].parent?;
        (!RegionId::BUILT_IN.contains(&parent)).then(|| regions[parent].name.clone())
    }

    pub fn clause(&self, state: &State, frame: usize) -> Option<ClauseView> {
        let (system, active) = (self.system(), state.frames().get(frame)?);
        let Some(scope) = self.scope(frame) else {
            let (method, clause) = (&system.program[active.method], &system.clauses[active.method]);
            let half = |is_write: bool| {
                let effects = clause.effects.iter().filter(|effect| effect.is_write == is_write);
                effects.map(|effect| system.speller(active.method).target(effect.target)).collect()
            };
            let is_inferred = method.is_implicit && method.kind == MethodKind::Constructor;
            let (reads, writes) =
                if is_inferred { (half(false), half(true)) } else { (Vec::new(), vec!["All".into()]) };
            return system.program.is_user(active.method).then_some(ClauseView {
                reads,
                writes,
                ..ClauseView::default()
            });
        };
        let [reads, writes] = [false, true].map(|is_write| self.targets(state, frame, scope, is_write));
        let trees = trees::of_frame(self, state, frame, scope);
        Some(ClauseView { reads, writes, is_written: true, trees })
    }

    pub fn coverage(&self, state: &State, frame: usize, location: Location) -> Coverage {
        let Some(point) = self.point(location, state.field_at(location)) else { return Coverage::Exempt };
        self.scope(frame).map_or(Coverage::Writable, |scope| best_chain(scope, point).0)
    }

    pub fn route(&self, state: &State, frame: usize, location: Location) -> Vec<String> {
        let point = self.point(location, state.field_at(location));
        let Some((scope, point)) = self.scope(frame).zip(point) else { return Vec::new() };
        let (coverage, mut chain) = best_chain(scope, point);
        let last = chain.last().copied().unwrap_or(point);
        let target = scope.grant_for(last, coverage == Coverage::Writable).map(|grant| grant.point);
        chain.extend(target.filter(|&target| target != last && coverage != Coverage::Exempt));
        self.chain_names(state, frame, location, &chain)
    }

    pub(super) fn violation(&self, state: &State, frame: usize, location: Location, is_write: bool) -> Violation {
        let (program, active) = (state.program(), &state.frames()[frame]);
        let (place, method) = (state.location_name(location), program.method_name(active.method));
        let (verb, clause) = (if is_write { "written" } else { "read" }, program[active.method].clause.as_ref());
        let mut violation = Violation::new(EFFECT, format!("`{place}` is {verb}, outside the clause of `{method}`"))
            .with_location(state, location);
        let Some((scope, point)) = self.scope(frame).zip(self.point(location, state.field_at(location))) else {
            return violation;
        };
        let (coverage, chain) = best_chain(scope, point);
        if let [_, .., last] = chain[..] {
            violation.message += &format!(": it counts as `{}`", self.point_name(state, frame, last));
        }
        if coverage == Coverage::Readable {
            violation.message += ", which may only read it";
        }
        for (hold, _) in chain.iter().take(ENDS).filter_map(|&point| scope.images(point).next()) {
            let Hold { holder, field } = hold;
            violation = violation.with_location(state, Location { object: holder, slot: program[field].slot });
        }
        let [reads, writes] = [false, true].map(|is_write| match self.targets(state, frame, scope, is_write) {
            targets if targets.is_empty() => "nothing".to_owned(),
            targets => targets.join(", "),
        });
        let promise = format!("`{method}` began, with the clause `reads {reads} writes {writes}`");
        violation = violation.with_clue(active.began, clause.map(|clause| clause.span), promise);
        if chain.len() > 1 {
            let route = self.chain_names(state, frame, location, &chain).join(" → ");
            violation = violation.with_clue(state.step(), None, format!("the access maps up as {route}"));
        }
        violation
    }

    pub(super) fn point_name(&self, state: &State, frame: usize, point: Point) -> String {
        match point.object {
            Some(object) => format!("{}.{}", state.heap()[object].number, self.system().regions[point.region].name),
            None => self.system().speller(state.frames()[frame].method).global(point.region),
        }
    }

    fn targets(&self, state: &State, frame: usize, scope: Scope, is_write: bool) -> Vec<String> {
        let grants = scope.grants.iter().filter(|grant| grant.is_write == is_write);
        let mut names: Vec<String> = grants.map(|grant| self.point_name(state, frame, grant.point)).collect();
        names.dedup();
        names
    }

    fn chain_names(&self, state: &State, frame: usize, location: Location, chain: &[Point]) -> Vec<String> {
        let name = |index: usize| match index {
            0 => state.location_name(location),
            _ => self.point_name(state, frame, chain[index]),
        };
        match chain.len().checked_sub(2 * ENDS).filter(|&skipped| skipped > 1) {
            Some(skipped) => {
                let (start, end) = ((0..ENDS).map(name), (ENDS + skipped..chain.len()).map(name));
                start.chain([format!("… {skipped} more …")]).chain(end).collect()
            }
            None => (0..chain.len()).map(name).collect(),
        }
    }
}

/// The chain of mappings that allows most. If none allows anything, the one that leads to an outermost holder.
fn best_chain(scope: Scope, start: Point) -> (Coverage, Vec<Point>) {
    let found = |coverage, is_goal: &dyn Fn(Point) -> bool| Some((coverage, scope.search(start, is_goal)?));
    let writable = || found(Coverage::Writable, &|point| scope.grant_for(point, true).is_some());
    let exempt = || found(Coverage::Exempt, &|point| scope.is_exempt(point));
    let first = if scope.is_exempt(start) { exempt() } else { writable().or_else(exempt) };
    first
        .or_else(|| found(Coverage::Readable, &|point| scope.grant_for(point, false).is_some()))
        .or_else(|| found(Coverage::Outside, &|point| scope.images(point).next().is_none()))
        .unwrap_or((Coverage::Outside, vec![start]))
}
