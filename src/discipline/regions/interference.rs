//! Whether two statements interfere (A.6), and whether two expressions may be aliases (§4), with the reasons.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::bindings::Node;
use super::equality::Equality;
use super::footprint::{Cause, Footprint, Touch};
use super::hierarchy::RegionId;
use super::infer;
use super::system::System;
use crate::discipline::{Answer, Derivation};
use crate::program::{MethodId, Probe, StatementId, Type};

/// An answer gives no more reasons of one kind than this.
const MOST_REASONS: usize = 12;

pub struct Questions<'a> {
    pub system: &'a System,
    pub method: MethodId,
    pub equality: Equality<'a>,
}

impl Questions<'_> {
    /// `is_stale` says that one of the two is inaccessible, so a callee may have moved its object.
    pub fn may_alias(&mut self, probe: Probe, is_stale: bool) -> Answer {
        let bindings = &self.equality.bindings;
        let sides = [probe.left, probe.right]
            .map(|local| (self.system.program.local_name(self.method, local), bindings.at(local, probe.pc)));
        let [(left, left_value), (right, right_value)] = &sides;
        let [left_type, right_type] = [left_value, right_value].map(|&value| bindings.java(value));
        let [left_declared, right_declared] = [probe.left, probe.right].map(|local| &bindings.body()[local].java);
        let program = &self.system.program;
        let verdict = |may: bool, premises| {
            let conclusion = format!("`{left}` and `{right}` {}", if may { "may be one object" } else { "differ" });
            Answer { may, reasons: vec![Derivation::by("MayEqual", conclusion, premises)] }
        };
        if !program.may_overlap(left_declared, right_declared) {
            let [left, right] = [left_declared, right_declared].map(|java| program.type_name(java));
            return verdict(
                false,
                vec![Derivation::by(
                    "MayEqual-Class",
                    format!("nothing is both a `{left}` and a `{right}`"),
                    Vec::new(),
                )],
            );
        }
        if [left_type, right_type].into_iter().all(|java| self.may_be_plain(java)) {
            return verdict(true, vec![Derivation::fact("both may be a string or a box, which no region tells apart")]);
        }
        let [lefts, rights] = [left_value, right_value].map(|&value| bindings.sources(value));
        let mut premises: Vec<_> = [(left, &lefts), (right, &rights)]
            .into_iter()
            .filter_map(|(name, sources)| self.bound(name, sources))
            .collect();
        let pairs: Vec<_> = lefts.iter().flat_map(|&left| rights.iter().map(move |&right| (left, right))).collect();
        if let Some(&(one, other)) = pairs.iter().find(|&&(one, other)| self.equality.may_equal(one, other)) {
            premises.push(self.equality.explain(one, other));
            return verdict(true, premises);
        }
        if is_stale && pairs.iter().any(|&(one, other)| !self.equality.differ_for_good(one, other)) {
            premises.push(Derivation::fact("one of them is inaccessible here, so its object may have been moved"));
            return verdict(true, premises);
        }
        premises.extend(pairs.iter().take(MOST_REASONS).map(|&(one, other)| self.equality.explain(one, other)));
        verdict(false, premises)
    }

    /// Leaves the locals out.
    pub fn interfere(&mut self, first: StatementId, second: StatementId) -> Answer {
        let (system, exact) = (self.system, OnceCell::new());
        let statements = [first, second].map(|statement| &system.program[self.method].body.statements[statement]);
        let mut footprint = Footprint::new(system, &mut self.equality, statements);
        let [firsts, seconds] = statements
            .map(|statement| footprint.of(self.method, statement, || exact.get_or_init(|| infer::exact(system))));
        let pairs = || {
            firsts
                .iter()
                .flat_map(|one| seconds.iter().map(move |other| (one, other)))
                .filter(|(one, other)| could_conflict(one, other))
        };
        if let Some((one, other)) = pairs().find(|(one, other)| self.overlap(one, other)) {
            let conclusion = format!("`{}` conflicts with `{}`", self.effect(one), self.effect(other));
            let premises =
                vec![self.origin(one, &firsts), self.origin(other, &seconds), self.explain_overlap(one, other)];
            return Answer { may: true, reasons: vec![Derivation::by("Conflict", conclusion, premises)] };
        }
        let mut reasons: Vec<Derivation> =
            [("first", &firsts), ("second", &seconds)].map(|(which, touches)| self.summary(which, touches)).into();
        let mut seen = FxHashSet::default();
        let mut shown = pairs()
            .filter(|(one, other)| one.cause != Cause::Path && other.cause != Cause::Path)
            .filter(|(one, other)| seen.insert((one.source, one.region, other.source, other.region)));
        let mut premises: Vec<_> =
            shown.by_ref().take(MOST_REASONS).map(|(one, other)| self.explain_overlap(one, other)).collect();
        premises.extend(
            Some(shown.count())
                .filter(|&rest| rest > 0)
                .map(|rest| Derivation::fact(format!("and likewise for {rest} more pairs"))),
        );
        reasons.push(Derivation::by(
            "No-Conflict",
            "nothing that one writes overlaps what the other reads or writes",
            premises,
        ));
        Answer { may: false, reasons }
    }

    fn may_be_plain(&self, java: &Type) -> bool {
        *java != Type::Null && !self.system.program.is_tracked(java)
    }

    /// Says what a variable is bound to, unless that is just itself.
    fn bound(&self, name: &str, sources: &[Node]) -> Option<Derivation> {
        let names: Vec<String> = sources
            .iter()
            .take(MOST_REASONS)
            .map(|&source| format!("`{}`", self.equality.bindings.name(source)))
            .collect();
        let conclusion = match &names[..] {
            [] => format!("`{name}` holds no object that has regions"),
            [only] if *only == format!("`{name}`") => return None,
            _ => format!("`{name}` holds {}", names.join(" or ")),
        };
        Some(Derivation::by("Binding", conclusion, Vec::new()))
    }

    /// `overlapT`.
    fn overlap(&mut self, one: &Touch, other: &Touch) -> bool {
        match (one.source, other.source) {
            (Some(first), Some(second)) => {
                self.system.regions.overlap(one.region, other.region) && self.equality.may_equal(first, second)
            }
            _ => self.mapped_overlap(one, other).is_some(),
        }
    }

    /// The global one of two touches, and the region through which it overlaps the other.
    fn mapped_overlap<'t>(&self, one: &'t Touch, other: &'t Touch) -> Option<(&'t Touch, RegionId)> {
        let mut globals = [(one, other), (other, one)].into_iter().filter(|(global, _)| global.source.is_none());
        globals.find_map(|(global, other)| Some((global, self.system.overlap_of_global(global.region, other.region)?)))
    }

    fn explain_overlap(&mut self, one: &Touch, other: &Touch) -> Derivation {
        let regions = &self.system.regions;
        let (verb, mut premises) = (if self.overlap(one, other) { "may overlap" } else { "can't overlap" }, Vec::new());
        let [first, second] = [one, other].map(|touch| &regions[touch.region].name);
        let are_nested = regions.overlap(one.region, other.region);
        let relation = match self.mapped_overlap(one, other) {
            _ if one.region == other.region => format!("both are `{first}`"),
            _ if regions.includes(one.region, other.region) => format!("`{second}` lies in `{first}`"),
            _ if are_nested => format!("`{first}` lies in `{second}`"),
            Some((global, image)) => {
                format!("an unshared field can map `{}` into `{}`", regions[global.region].name, regions[image].name)
            }
            None => format!("neither of `{first}` and `{second}` lies in the other"),
        };
        premises.push(Derivation::by("Overlap-Region", relation, Vec::new()));
        let is_static = |touch: &Touch| regions[touch.region].is_static;
        let rule = match one.source.zip(other.source) {
            Some((first, second)) => {
                premises.extend(are_nested.then(|| self.equality.explain(first, second)));
                "Overlap-Instance"
            }
            None if is_static(one) || is_static(other) => "Overlap-Static",
            None => "Overlap-Any",
        };
        Derivation::by(rule, format!("`{}` {verb} `{}`", self.target(one), self.target(other)), premises)
    }

    fn summary(&self, which: &str, touches: &[Touch]) -> Derivation {
        let mut seen = FxHashSet::default();
        let effects: Vec<&Touch> =
            touches.iter().filter(|touch| touch.cause != Cause::Path && seen.insert(self.effect(touch))).collect();
        let conclusion = match effects.len() {
            0 => format!("the {which} statement has no effect on the heap"),
            1 => format!("the {which} statement has one effect on the heap"),
            count => format!("the {which} statement has {count} effects on the heap"),
        };
        Derivation::by(
            "Elaborate",
            conclusion,
            effects.into_iter().take(MOST_REASONS).map(|touch| self.origin(touch, touches)).collect(),
        )
    }

    /// Where an effect comes from.
    fn origin(&self, touch: &Touch, all: &[Touch]) -> Derivation {
        let program = &self.system.program;
        let span = program[self.method].body[touch.pc].span;
        let site = format!("line {}: `{}`", program.sources.line(span), program.sources.excerpt(span));
        let effect = format!("{} `{}`", verb(touch), self.target(touch));
        let (rule, how) = match (touch.cause, touch.mapped_from) {
            (Cause::Path, Some((inner, _))) if all[inner].cause != Cause::Path => {
                ("Effect-Path", format!("to reach `{}`", self.target(&all[inner])))
            }
            (_, Some((inner, field))) => (
                "Elaborate-Unshared",
                format!("as the unshared `{}` maps `{}` there", program[field].name, self.target(&all[inner])),
            ),
            (Cause::Access | Cause::Path, None) => {
                return Derivation::by("Effect-Access", format!("{site} {effect}"), Vec::new());
            }
            (Cause::Call(callee), None)
                if program[callee].clause.is_none() && program.is_user(callee) && !program[callee].is_implicit =>
            {
                ("Effect-Call", format!("as `{}` has no clause", program.method_name(callee)))
            }
            (Cause::Call(callee), None) => {
                ("Effect-Call", format!("by the clause of `{}`", program.method_name(callee)))
            }
            (Cause::HandOver, None) => ("Effect-Unique", "as it hands the object over".to_owned()),
            (Cause::Initialiser(class), None) => {
                ("Effect-Initialiser", format!("if it initialises `{}`", program[class].name))
            }
            (Cause::Opaque, None) => ("Effect-Call", "as nothing is known of an opaque class".to_owned()),
        };
        Derivation::by(rule, format!("{site} {effect}, {how}"), Vec::new())
    }

    fn effect(&self, touch: &Touch) -> String {
        format!("{} {}", verb(touch), self.target(touch))
    }

    fn target(&self, touch: &Touch) -> String {
        match touch.source {
            Some(source) => {
                format!("{}.{}", self.equality.bindings.name(source), self.system.regions[touch.region].name)
            }
            None => self.system.speller(self.method).global(touch.region),
        }
    }
}

/// Whether the two conflict if their targets overlap. A class is initialised once, whichever statement begins that.
fn could_conflict(one: &Touch, other: &Touch) -> bool {
    match (one.cause, other.cause) {
        (Cause::Path, Cause::Access) | (Cause::Access, Cause::Path) => false,
        (Cause::Initialiser(first), Cause::Initialiser(second)) if first == second => false,
        _ => one.is_write || other.is_write,
    }
}

fn verb(touch: &Touch) -> &'static str {
    if touch.is_write { "writes" } else { "reads" }
}
