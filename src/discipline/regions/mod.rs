//! Regions, after Greenhouse and Boyland, "An Object-Oriented Effects System".

mod bindings;
mod check;
mod clause;
mod declare;
mod effect;
mod elaboration;
mod equality;
mod explanations;
mod footprint;
mod hierarchy;
mod infer;
mod interference;
mod monitor;
mod moves;
mod names;
#[cfg(test)]
pub mod oracle;
mod overlap;
mod system;
#[cfg(test)]
mod tests;
mod uniqueness;

use std::sync::Arc;

use self::equality::Equality;
use self::interference::Questions;
use self::system::System;
use super::aliasing::Aliasing;
use super::aliasing::monitor::{Invariants, Plans, Watcher};
use super::{Analysis, Answer, Binding, Discipline, Inferred, Monitor, locals};
use crate::program::{Dialect, MarkWord, MethodId, Pc, Probe, Program, StatementId};
use crate::syntax::Diagnostic;
use crate::syntax::tree::Sign;

const EFFECT: &str = "regions.effect";
const UNSHARED: &str = "regions.unshared";

const BAD_HIERARCHY: &str = "regions.hierarchy";
const BAD_MAPPING: &str = "regions.mapping";
const BAD_TARGET: &str = "regions.target";
const PRIVATE_NAME: &str = "regions.private";
const EXCEEDS: &str = "regions.exceeds";
const BAD_OVERRIDE: &str = "regions.override";
const NOT_UNIQUE: &str = "regions.unique";
const INACCESSIBLE: &str = "regions.inaccessible";
const BAD_ANNOTATION: &str = "regions.annotation";

pub const REGIONS: Discipline = Discipline {
    name: "regions",
    summary: "each method declares the regions of state that it reads and writes",
    invariants: &[EFFECT, UNSHARED],
    dialect: Dialect::Java,
    combines: false,
    is_meant_by,
    check: |program| Box::new(Checked::new(program)),
    explanations: explanations::ALL,
};

struct Checked {
    system: Arc<System>,
    aliasing: Arc<Aliasing>,
    plans: Arc<Plans>,
    diagnostics: Vec<Diagnostic>,
}

impl Checked {
    fn new(program: &Arc<Program>) -> Self {
        let mut diagnostics = Vec::new();
        let system = Arc::new(System::new(program, &mut diagnostics));
        check::check(&system, &mut diagnostics);
        let aliasing = Aliasing::new(program, Box::new(uniqueness::Relaxed::new(&system)), &mut diagnostics);
        let plans = Plans::new(&aliasing, Invariants { unique: UNSHARED, borrow: None, delta: None });
        Self { system, aliasing, plans, diagnostics }
    }

    fn questions(&self, method: MethodId) -> Questions<'_> {
        let equality = Equality::new(&self.system, method, |pc| self.aliasing.shares_receiver(method, pc));
        Questions { system: &self.system, method, equality }
    }
}

impl Analysis for Checked {
    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn monitor(&self) -> Box<dyn Monitor> {
        let effects = monitor::Effects::new(Arc::new(monitor::Tables::new(&self.system)));
        let unshared = self.system.regions.unshared_fields().next().map(|_| Watcher::new(&self.plans));
        Box::new(monitor::Both { effects, unshared })
    }

    fn delta(&self, method: MethodId, pc: Pc) -> Option<Vec<Binding>> {
        self.aliasing.delta(method, pc)
    }

    fn may_alias(&self, probe: Probe) -> Option<Answer> {
        let is_stale =
            [probe.left, probe.right].into_iter().any(|local| self.aliasing.is_lost(probe.method, probe.pc, local));
        Some(self.questions(probe.method).may_alias(probe, is_stale))
    }

    fn interfere(&self, method: MethodId, first: StatementId, second: StatementId) -> Option<Answer> {
        let through_locals = locals::conflict(&self.system.program, method, [first, second])
            .or_else(|| locals::conflict_on_final_field(&self.system.program, method, [first, second]));
        Some(through_locals.unwrap_or_else(|| self.questions(method).interfere(first, second)))
    }

    fn infer(&self) -> Option<Vec<Inferred>> {
        Some(infer::tightest(&self.system))
    }
}

/// A clause alone means regions too, unless the program has contexts for it to speak of.
fn is_meant_by(signs: &[Sign]) -> bool {
    signs.iter().any(|sign| matches!(sign, Sign::Region | Sign::Mark(MarkWord::Unshared)))
        || signs.contains(&Sign::Clause) && !signs.contains(&Sign::Context)
}
