//! OIGJ, after Potanin, Li, Zibin and Ernst, "Formalisation of Ownership and Immutability Generic Java (OIGJ)".

mod actual;
mod assumptions;
mod bodies;
mod calls;
mod declarations;
mod exactness;
mod explanations;
mod formation;
mod headers;
mod inference;
mod members;
mod mismatch;
mod monitor;
mod naming;
#[cfg(test)]
pub mod oracle;
mod overrides;
mod parameters;
mod reading;
mod subtyping;
mod term;
#[cfg(test)]
mod tests;
mod variance;
mod views;
mod violations;
mod widening;

use std::sync::Arc;

use self::bodies::Typing;
use self::declarations::Declarations;
use self::exactness::Exactness;
use super::{Analysis, Discipline, Monitor};
use crate::program::{Dialect, MarkWord, MethodId, Program, Table};
use crate::syntax::Diagnostic;
use crate::syntax::tree::Sign;

const DOMINATOR: &str = "oigj.dominator";
const MODIFIER: &str = "oigj.modifier";
const IMMUTABLE: &str = "oigj.immutable";
const TYPE: &str = "oigj.type";

const BAD_ARGUMENTS: &str = "oigj.arguments";
const OUT_OF_SCOPE: &str = "oigj.scope";
const BAD_NESTING: &str = "oigj.nesting";
const OUT_OF_BOUNDS: &str = "oigj.bound";
const BAD_HEADER: &str = "oigj.header";
const BAD_OVERRIDE: &str = "oigj.override";
const MISMATCH: &str = "oigj.mismatch";
const NO_VARIANT: &str = "oigj.variance";
const EXPOSURE: &str = "oigj.exposure";
const BAD_WRITE: &str = "oigj.write";
const UNMET_GUARD: &str = "oigj.guard";
const BAD_CREATION: &str = "oigj.new";
const INEXACT: &str = "oigj.inexact";

pub const OIGJ: Discipline = Discipline {
    name: "oigj",
    summary: "each type names an owner and an immutability, as generic arguments",
    invariants: &[DOMINATOR, MODIFIER, IMMUTABLE, TYPE],
    dialect: Dialect::ContextWords(&[
        "World",
        "Dominator",
        "Modifier",
        "Mutable",
        "AssignsFields",
        "Immutable",
        "ReadOnly",
    ]),
    combines: false,
    is_meant_by: |signs| signs.iter().any(|sign| matches!(sign, Sign::Immutability | Sign::Mark(MarkWord::Assignable))),
    check: |program| Box::new(Checked::new(program)),
    explanations: explanations::ALL,
};

struct Checked {
    types: Arc<Types>,
    diagnostics: Vec<Diagnostic>,
}

/// What the text says of each member, `new`, cast and call, whether or not the rules are kept.
struct Types {
    declarations: Declarations,
    bodies: Table<MethodId, Typing>,
}

/// What checking collects on the way.
#[derive(Default)]
struct Findings {
    errors: Vec<Diagnostic>,
    exactness: Exactness,
}

impl Checked {
    fn new(program: &Arc<Program>) -> Self {
        let mut findings = Findings::default();
        let declarations = Declarations::new(program, &mut findings.errors);
        program.user_classes().for_each(|class| headers::check(&declarations, class, &mut findings));
        for pair in program.overrides.iter().filter(|pair| program.is_user(pair.method)) {
            overrides::check(&declarations, pair, &mut findings);
        }
        let bodies = program.methods.map(|method, _| match program.is_user(method) {
            true => bodies::check(&declarations, method, &mut findings),
            false => Typing::default(),
        });
        let mut diagnostics = findings.errors;
        diagnostics.extend(findings.exactness.errors(program));
        Self { types: Arc::new(Types { declarations, bodies }), diagnostics }
    }
}

impl Analysis for Checked {
    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn monitor(&self) -> Box<dyn Monitor> {
        Box::new(monitor::Watcher::new(Arc::clone(&self.types)))
    }
}
