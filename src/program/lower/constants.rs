//! Finds the fields that are constant variables, by lowering their initialisers and seeing what folds.

use super::Lowerer;
use crate::program::declare::Declarations;
use crate::program::findings::Findings;
use crate::program::{Constant, FieldId, Program, Type};

/// Each round folds the constants that refer forwards to those of the round before. Any left are ordinary fields.
const MOST_ROUNDS: usize = 32;

pub fn fold_constants(program: &mut Program, declarations: &Declarations) {
    let may_be_constant = |&field: &FieldId| program[field].is_final && program.holds_constants(&program[field].java);
    let mut pending: Vec<_> = program.fields.ids().filter(may_be_constant).collect();
    for _ in 0..MOST_ROUNDS {
        let before = pending.len();
        pending.retain(|&field| {
            program.fields[field].constant = value_of(program, declarations, field);
            program[field].constant.is_none()
        });
        if pending.len() == before {
            break;
        }
    }
}

fn value_of(program: &Program, declarations: &Declarations, field: FieldId) -> Option<Constant> {
    // Errors are reported when the initialiser is lowered for good.
    let mut findings = Findings::default();
    let mut lowerer = Lowerer::new(program, declarations, program[field].class, &mut findings);
    if !program[field].is_static {
        lowerer.temporary(program.own_type(program[field].class), program[field].span);
        lowerer.has_this = true;
    }
    let value = lowerer.converted(declarations.fields[field].initialiser.as_ref()?, &program[field].java);
    value.constant().cloned()
}

impl Program {
    pub(super) fn holds_constants(&self, java: &Type) -> bool {
        java.primitive().is_some() || *java == Type::raw(self.known.string)
    }
}
