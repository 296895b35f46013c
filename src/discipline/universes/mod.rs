//! Universes, after Müller and Poetzsch-Heffter, "Universes: A Type System for Alias and Dependency Control".

mod bodies;
mod declarations;
mod explanations;
mod functional;
mod monitor;
#[cfg(test)]
pub mod oracle;
mod scheme;
mod spelling;
mod uses;
mod views;

use std::sync::Arc;

use self::bodies::Typing;
use self::declarations::Declarations;
use super::{Analysis, Discipline, Monitor};
use crate::program::{Dialect, MarkWord, MethodId, Program, Table};
use crate::syntax::Diagnostic;
use crate::syntax::tree::Sign;

const REFERENCE: &str = "universes.reference";
const MODIFIER: &str = "universes.modifier";
const FUNCTIONAL: &str = "universes.functional";

const BAD_ANNOTATION: &str = "universes.annotation";
const MISMATCH: &str = "universes.mismatch";
const EXPOSURE: &str = "universes.exposure";
const THROUGH_READONLY: &str = "universes.readonly";
const SIDE_EFFECT: &str = "universes.effect";
const BAD_OVERRIDE: &str = "universes.override";

pub const UNIVERSES: Discipline = Discipline {
    name: "universes",
    summary: "each object owns a universe that others may look into, but not change",
    invariants: &[REFERENCE, MODIFIER, FUNCTIONAL],
    dialect: Dialect::Java,
    combines: false,
    is_meant_by,
    check: |program| Box::new(Checked::new(program)),
    explanations: explanations::ALL,
};

struct Checked {
    schemes: Arc<Schemes>,
    diagnostics: Vec<Diagnostic>,
}

/// What the text says of each field, variable, `new` and cast. It is the same whether or not the rules are kept.
struct Schemes {
    declarations: Declarations,
    bodies: Table<MethodId, Typing>,
}

impl Checked {
    fn new(program: &Program) -> Self {
        let mut diagnostics = Vec::new();
        let declarations = Declarations::new(program, &mut diagnostics);
        let effects = functional::Effects::new(program, &declarations);
        let bodies =
            program.methods.map(|method, _| bodies::check(program, &declarations, &effects, method, &mut diagnostics));
        Self { schemes: Arc::new(Schemes { declarations, bodies }), diagnostics }
    }
}

impl Analysis for Checked {
    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn monitor(&self) -> Box<dyn Monitor> {
        Box::new(monitor::Watcher::new(Arc::clone(&self.schemes)))
    }
}

fn is_meant_by(signs: &[Sign]) -> bool {
    use MarkWord::{Functional, Peer, Readonly, Rep};
    signs.iter().any(|sign| matches!(sign, Sign::Mark(Rep | Peer | Readonly | Functional)))
}
