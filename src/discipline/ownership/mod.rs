//! Joe₁, after Clarke and Drossopoulou, "Ownership, Encapsulation and the Disjointness of Type and Effect".

mod actual;
mod allowance;
mod calls;
mod classes;
mod declarations;
#[cfg(test)]
mod denotation;
mod disjoint;
mod explanations;
mod infer;
mod monitor;
mod names;
mod nesting;
#[cfg(test)]
pub mod oracle;
mod overrides;
mod questions;
mod reading;
mod shapes;
mod substitution;
mod system;
#[cfg(test)]
mod tests;
mod types;
mod typing;
mod variables;
mod views;

use std::sync::Arc;

use self::system::System;
use super::{Analysis, Answer, Discipline, Inferred, Monitor, locals};
use crate::program::{Dialect, MethodId, Probe, Program, StatementId};
use crate::syntax::Diagnostic;
use crate::syntax::tree::Sign;

const DOMINATOR: &str = "ownership.dominator";
const TYPE: &str = "ownership.type";
const EFFECT: &str = "ownership.effect";

const BAD_CONTEXT: &str = "ownership.context";
const BAD_ARITY: &str = "ownership.arity";
const BAD_NESTING: &str = "ownership.nesting";
const BAD_EXTENDS: &str = "ownership.extends";
const MISMATCH: &str = "ownership.mismatch";
const EXCEEDS: &str = "ownership.exceeds";
const BAD_OVERRIDE: &str = "ownership.override";

pub const OWNERSHIP: Discipline = Discipline {
    name: "ownership",
    summary: "every path to an object passes through its owner, and effects name parts of the owner tree",
    invariants: &[DOMINATOR, TYPE, EFFECT],
    dialect: Dialect::Contexts,
    combines: false,
    is_meant_by: |signs| signs.contains(&Sign::Context),
    check: |program| Box::new(Checked::new(program)),
    explanations: explanations::ALL,
};

struct Checked {
    system: Arc<System>,
    diagnostics: Vec<Diagnostic>,
}

impl Checked {
    fn new(program: &Arc<Program>) -> Self {
        let mut diagnostics = Vec::new();
        let system = Arc::new(System::new(program, &mut diagnostics));
        system.check_clauses(&mut diagnostics);
        overrides::check(&system, &mut diagnostics);
        Self { system, diagnostics }
    }
}

impl Analysis for Checked {
    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn monitor(&self) -> Box<dyn Monitor> {
        Box::new(monitor::Watcher::new(Arc::clone(&self.system)))
    }

    fn may_alias(&self, probe: Probe) -> Option<Answer> {
        Some(questions::may_alias(&self.system, probe))
    }

    fn interfere(&self, method: MethodId, first: StatementId, second: StatementId) -> Option<Answer> {
        let through_locals = locals::conflict(&self.system.program, method, [first, second]);
        Some(through_locals.unwrap_or_else(|| questions::interfere(&self.system, method, [first, second])))
    }

    fn infer(&self) -> Option<Vec<Inferred>> {
        Some(infer::tightest(&System::with_every_callee(&self.system.program)))
    }
}
