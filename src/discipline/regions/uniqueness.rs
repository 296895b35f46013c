//! Latte's analysis as regions use it: `unshared` is a unique field, with two relaxations for shared holders.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::bindings::is_unique_input;
use super::effect::Target;
use super::hierarchy::RegionId;
use super::system::System;
use super::{BAD_ANNOTATION, BAD_OVERRIDE, INACCESSIBLE, NOT_UNIQUE};
use crate::discipline::aliasing::{Codes, Policy};
use crate::discipline::callees::may_be_both;
use crate::program::{FieldId, Local, MethodId, MethodKind, Operation, Program, Table};

const CODES: Codes = Codes {
    consumed: INACCESSIBLE,
    inaccessible: INACCESSIBLE,
    mismatch: NOT_UNIQUE,
    separation: NOT_UNIQUE,
    bad_override: BAD_OVERRIDE,
    bad_annotation: BAD_ANNOTATION,
};

pub struct Relaxed {
    system: Arc<System>,
    unshared: Vec<FieldId>,
    /// The unshared fields that some class initialiser may read, itself or in a callee.
    read_in_initialisers: FxHashSet<FieldId>,
    /// Those that the initialisers which a method may set off can read.
    read_on_behalf_of: Table<MethodId, OnceLock<FxHashSet<FieldId>>>,
    reaches_any: Table<MethodId, OnceLock<bool>>,
}

impl Relaxed {
    pub fn new(system: &Arc<System>) -> Self {
        let program = &system.program;
        let initialisers = program.user_methods().filter(|(_, method)| method.kind == MethodKind::ClassInitialiser);
        Self {
            system: Arc::clone(system),
            unshared: system.regions.unshared_fields().collect(),
            read_in_initialisers: read_while_initialising(system, initialisers.map(|(method, _)| method).collect()),
            read_on_behalf_of: program.methods.map(|_, _| OnceLock::new()),
            reaches_any: program.methods.map(|_, _| OnceLock::new()),
        }
    }

    fn reaches(&self, method: MethodId, field: FieldId) -> bool {
        let (program, regions) = (&self.system.program, &self.system.regions);
        // Reading a final field is no effect, so only what its object maps into can give such a method away.
        let images =
            regions.mapping(field).filter(|_| program[field].is_final).into_iter().flat_map(|mapping| &mapping.entries);
        let exposed = || std::iter::once(regions.of_field(field)).chain(images.clone().map(|&(_, image)| image));
        let is_foreign = |target: &Target| {
            target.object.is_none_or(|input| input != Local::THIS && !is_unique_input(&program[method], input))
        };
        let mut targets = self.system.clauses[method].effects.iter().map(|effect| effect.target).filter(is_foreign);
        let in_initialisers = || self.read_on_behalf_of[method].get_or_init(|| self.read_by_family(method));
        targets.any(|target| exposed().any(|region| self.overlaps(method, target, field, region)))
            || self.read_in_initialisers.contains(&field) && in_initialisers().contains(&field)
    }

    /// Whether a target can cover a region of an object that has `field`, directly or through mappings.
    fn overlaps(&self, method: MethodId, target: Target, field: FieldId, region: RegionId) -> bool {
        let (program, regions) = (&self.system.program, &self.system.regions);
        let may_be_target = |class| {
            target.object.is_none_or(|input| {
                program
                    .class_of(&program[method].body[input].java)
                    .is_some_and(|named| may_be_both(program, named, class))
            })
        };
        let direct = [(region, program[field].class)];
        let mut all = direct.iter().chain(self.system.images_of(region));
        all.any(|&(image, class)| regions.overlap(image, target.region) && may_be_target(class))
    }

    fn read_by_family(&self, method: MethodId) -> FxHashSet<FieldId> {
        let family = self.system.program[method].overriders.iter().copied().chain([method]);
        read_while_initialising(&self.system, family.collect())
    }
}

impl Policy for Relaxed {
    fn codes(&self) -> &'static Codes {
        &CODES
    }

    fn field_word(&self) -> &'static str {
        "unshared"
    }

    fn is_unique(&self, field: FieldId) -> bool {
        self.system.regions.is_unshared(field)
    }

    fn relaxes_shared_holders(&self) -> bool {
        true
    }

    fn may_reach(&self, method: MethodId, field: Option<FieldId>) -> bool {
        let any = || self.unshared.iter().any(|&field| self.reaches(method, field));
        field.map_or_else(|| *self.reaches_any[method].get_or_init(any), |field| self.reaches(method, field))
    }
}

/// The unshared fields that may be read, on the way from these methods, inside a class initialiser. No clause says so.
fn read_while_initialising(system: &System, starts: Vec<MethodId>) -> FxHashSet<FieldId> {
    let program: &Program = &system.program;
    let is_initialiser = |method: MethodId| program[method].kind == MethodKind::ClassInitialiser;
    let mut pending: Vec<_> = starts.into_iter().map(|method| (method, is_initialiser(method))).collect();
    let (mut found, mut seen, mut expanded) = (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
    while let Some((method, is_inside)) = pending.pop() {
        if !program.is_user(method) || !seen.insert((method, is_inside)) {
            continue;
        }
        for instruction in program[method].body.instructions.values() {
            match instruction.operation {
                Operation::ReadField { field, .. } | Operation::ReadStatic { field, .. } if is_inside => {
                    found.extend(system.regions.is_unshared(field).then_some(field));
                }
                Operation::Initialise(class) => pending.extend(program[class].initialiser.map(|method| (method, true))),
                Operation::New { constructor, .. } => pending.push((constructor, is_inside)),
                Operation::Call(ref call) if expanded.insert((call.method, call.dispatch as u8, is_inside)) => {
                    pending.extend(program.implementations(call).into_iter().map(|callee| (callee, is_inside)));
                }
                _ => {}
            }
        }
    }
    found
}
