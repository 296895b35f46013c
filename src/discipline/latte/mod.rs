//! Latte, after Zimmerman, Gamboa, Fonseca and Aldrich, "Latte: Lightweight Aliasing Tracking for Java".
//!
//! The analysis and the monitors are in `aliasing`, which regions use too.

mod explanations;
#[cfg(test)]
pub mod oracle;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::aliasing::monitor::{Invariants, Plans, Watcher};
use super::aliasing::{Aliasing, Codes, Policy};
use super::{Analysis, Binding, Discipline, Monitor};
use crate::program::{Dialect, FieldId, MarkWord, MethodId, Pc, Program};
use crate::syntax::Diagnostic;
use crate::syntax::tree::Sign;

const UNIQUE: &str = "latte.unique";
const BORROW: &str = "latte.borrow";
const DELTA: &str = "latte.delta";

const INVARIANTS: Invariants = Invariants { unique: UNIQUE, borrow: Some(BORROW), delta: Some(DELTA) };

const CODES: Codes = Codes {
    consumed: "latte.consumed",
    inaccessible: "latte.inaccessible",
    mismatch: "latte.mismatch",
    separation: "latte.separation",
    bad_override: "latte.override",
    bad_annotation: "latte.annotation",
};

pub const LATTE: Discipline = Discipline {
    name: "latte",
    summary: "a unique object is in one field at most, and every local alias of it is known",
    invariants: &[UNIQUE, BORROW, DELTA],
    dialect: Dialect::Java,
    combines: true,
    is_meant_by,
    check: |program| Box::new(Checked::new(program)),
    explanations: explanations::ALL,
};

struct Checked {
    aliasing: Arc<Aliasing>,
    plans: Arc<Plans>,
    diagnostics: Vec<Diagnostic>,
}

struct Strict(Arc<Program>);

impl Checked {
    fn new(program: &Arc<Program>) -> Self {
        let mut diagnostics = Vec::new();
        let aliasing = Aliasing::new(program, Box::new(Strict(Arc::clone(program))), &mut diagnostics);
        Self { plans: Plans::new(&aliasing, INVARIANTS), aliasing, diagnostics }
    }
}

impl Analysis for Checked {
    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn monitor(&self) -> Box<dyn Monitor> {
        Box::new(Watcher::new(&self.plans))
    }

    fn delta(&self, method: MethodId, pc: Pc) -> Option<Vec<Binding>> {
        self.aliasing.delta(method, pc)
    }
}

impl Policy for Strict {
    fn codes(&self) -> &'static Codes {
        &CODES
    }

    fn field_word(&self) -> &'static str {
        "unique"
    }

    fn is_unique(&self, field: FieldId) -> bool {
        self.0[field].written.is_marked(MarkWord::Unique) && self.0.is_tracked(&self.0[field].java)
    }
}

/// Beside `region` or `unshared`, `unique` is the word of regions.
fn is_meant_by(signs: &[Sign]) -> bool {
    let has = |sign| signs.contains(&sign);
    let has_regions = has(Sign::Region) || has(Sign::Mark(MarkWord::Unshared));
    has(Sign::Mark(MarkWord::Owned))
        || has(Sign::Mark(MarkWord::Shared))
        || has(Sign::Mark(MarkWord::Unique)) && !has_regions
}
