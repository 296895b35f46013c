//! Where some locals of a body come from or go to, where that decides their schemes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{Body, Local, Operation, Written};

#[derive(Default)]
pub struct Uses<'a> {
    /// The array whose initialiser each is an element of.
    pub element_of: FxHashMap<Local, Local>,
    pub cast_to: FxHashMap<Local, &'a Written>,
    pub in_static_field: FxHashSet<Local>,
    pub catch_variables: FxHashSet<Local>,
}

impl<'a> Uses<'a> {
    pub fn new(body: &'a Body) -> Self {
        let (mut uses, mut caught) = (Self::default(), None);
        for instruction in body.instructions.values() {
            match &instruction.operation {
                Operation::WriteElement { array, value, initialising: true, .. } => {
                    uses.element_of.extend([(*value, *array)])
                }
                Operation::Cast { source, written: Some(written), .. } => uses.cast_to.extend([(*source, &**written)]),
                Operation::Caught { target } => caught = Some(*target),
                Operation::Assign { target, source } if caught == Some(*source) => {
                    uses.catch_variables.extend([*target])
                }
                Operation::WriteStatic { value, .. } => uses.in_static_field.extend([*value]),
                _ => {}
            }
        }
        uses
    }
}
