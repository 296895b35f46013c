//! Regions, after Greenhouse and Boyland, "An Object-Oriented Effects System".

mod bindings;
mod check;
mod clause;
mod declare;
mod effect;
mod elaboration;
mod equality;
mod footprint;
mod hierarchy;
mod infer;
mod interference;
mod monitor;
mod moves;
mod names;
mod overlap;
mod system;

use std::sync::Arc;

use self::equality::Equality;
use self::interference::Questions;
use self::system::System;
use super::{Analysis, Answer, Discipline, Inferred, Monitor, locals};
use crate::program::{Dialect, MarkWord, MethodId, Probe, Program, StatementId};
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

pub const REGIONS: Discipline = Discipline {
    name: "regions",
    summary: "each method declares the regions of state that it reads and writes",
    invariants: &[EFFECT, UNSHARED],
    dialect: Dialect::Java,
    combines: false,
    is_meant_by,
    check: |program| Box::new(Checked::new(program)),
    explanations: &[],
};

struct Checked {
    system: Arc<System>,
    diagnostics: Vec<Diagnostic>,
}

impl Checked {
    fn new(program: &Arc<Program>) -> Self {
        let mut diagnostics = Vec::new();
        let system = Arc::new(System::new(program, &mut diagnostics));
        check::check(&system, &mut diagnostics);
        Self { system, diagnostics }
    }

    fn questions(&self, method: MethodId) -> Questions<'_> {
        Questions { system: &self.system, method, equality: Equality::new(&self.system, method, |_| true) }
    }
}

impl Analysis for Checked {
    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn monitor(&self) -> Box<dyn Monitor> {
        Box::new(monitor::Effects::new(Arc::new(monitor::Tables::new(&self.system))))
    }

    fn may_alias(&self, probe: Probe) -> Option<Answer> {
        Some(self.questions(probe.method).may_alias(probe, false))
    }

    fn interfere(&self, method: MethodId, first: StatementId, second: StatementId) -> Option<Answer> {
        let through_locals = locals::conflict(&self.system.program, method, [first, second]);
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
