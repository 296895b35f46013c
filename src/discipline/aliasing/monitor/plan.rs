//! What a monitor needs of Δ at each instruction, worked out when a method first runs.

use std::sync::{Arc, OnceLock};

use super::Invariants;
use crate::discipline::aliasing::Aliasing;
use crate::discipline::aliasing::delta::{Annotation, Delta};
use crate::discipline::aliasing::path::Root;
use crate::discipline::aliasing::signatures::Mode;
use crate::discipline::aliasing::statements::Solved;
use crate::program::flow::Forward;
use crate::program::{Body, FieldId, Local, MethodId, Operation, Pc, Program, Table};

pub struct Plans {
    pub(super) aliasing: Arc<Aliasing>,
    pub(super) invariants: Invariants,
    /// Whether each field is unique.
    pub(super) is_unique: Table<FieldId, bool>,
    /// For each method, with an owned receiver and with a shared one.
    plans: Table<MethodId, [OnceLock<Plan>; 2]>,
}

#[derive(Default)]
pub struct Plan {
    pub is_user: bool,
    /// The `owned` inputs that the body uses.
    pub lent: Box<[Local]>,
    pub entry: Arc<Moment>,
    pub points: Table<Pc, Point>,
}

#[derive(Default)]
pub struct Point {
    pub store: Store,
    /// For a call: the choice that it makes for an inferred receiver.
    pub is_receiver_shared: bool,
    /// The claims after it that aren't just carried over from before it.
    pub fresh: Box<[Claim]>,
    /// While a frame waits here: for a call, after framing.
    pub waiting: Arc<Moment>,
    /// Where control next comes to rest.
    pub after: Arc<Moment>,
    /// Between steps, when this instruction is the next.
    pub before: Arc<Moment>,
}

/// What kind of location an instruction writes a reference into.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Store {
    #[default]
    None,
    Shared,
    Unique,
    /// An inner rank of an array that its instruction hasn't finished making.
    Rank,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Moment {
    /// The locals that aren't ⊥, or will still be read.
    pub roots: Box<[Local]>,
    /// So many of them, at the start, are claimed to be unique.
    pub unique_count: usize,
    /// Empty in a body that the checker rejects.
    pub claims: Box<[Claim]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    Unique(Local),
    Alias { variable: Local, root: Local, fields: Arc<[Hop]> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hop {
    pub field: FieldId,
    pub slot: u32,
}

impl Plans {
    pub fn new(aliasing: &Arc<Aliasing>, invariants: Invariants) -> Arc<Self> {
        let program = &aliasing.program;
        let is_unique = program.fields.map(|field, _| aliasing.policy.is_unique(field));
        let plans = program.methods.map(|_, _| Default::default());
        Arc::new(Self { aliasing: Arc::clone(aliasing), invariants, is_unique, plans })
    }

    #[inline(always)]
    pub(super) fn of(&self, method: MethodId, is_receiver_shared: bool) -> &Plan {
        self.plans[method][usize::from(is_receiver_shared)].get_or_init(|| self.draw_up(method, is_receiver_shared))
    }

    #[cold]
    fn draw_up(&self, method: MethodId, is_receiver_shared: bool) -> Plan {
        let (aliasing, program) = (&*self.aliasing, &self.aliasing.program);
        let (body, is_user) = (&program[method].body, program.is_user(method));
        let solved = Solved::new(aliasing, method, is_receiver_shared);
        let is_accepted = is_user && solved.walk(aliasing, |_, _, _| {}).is_empty();
        let has_claims = is_accepted && self.invariants.delta.is_some();
        let is_used = |local: &Local| aliasing.signatures[method].uses.get(local.index()) != Some(&false);
        let mut last = Arc::<Moment>::default();
        let mut moment = |delta: &Delta, live: Vec<Local>| {
            let mut roots = live;
            // An accepted body reads a ⊥ only past a field access on a known `null`, which no run gets past.
            roots.retain(|&local| !is_accepted || delta.place(local).is_some());
            roots.extend(delta.iter().map(|(local, _)| local).filter(|&local| delta.place(local).is_some()));
            roots.retain(is_used);
            roots.sort_unstable();
            roots.dedup();
            let claims = delta.iter().filter(|(local, _)| has_claims && is_used(local));
            let claims: Box<[Claim]> =
                claims.filter_map(|(local, annotation)| claim(program, body, delta, local, annotation)).collect();
            let is_unique = |&root: &Local| !claims.is_empty() && delta.get(root) == Some(&Annotation::Unique);
            roots.sort_by_key(|root| !is_unique(root));
            let moment = Moment { unique_count: roots.partition_point(is_unique), roots: roots.into(), claims };
            if *last != moment {
                last = Arc::new(moment);
            }
            Arc::clone(&last)
        };

        let mut befores = body.instructions.map(|_, _| Arc::<Moment>::default());
        let mut points = body.instructions.map(|pc, _| Point { store: self.store(body, pc), ..Point::default() });
        solved.walk(aliasing, |rules, pc, delta| {
            let mut delta = delta.clone();
            rules.trim(pc, &mut delta);
            befores[pc] = moment(&delta, solved.liveness.before(pc).to_vec());
            let operation = &body[pc].operation;
            match operation {
                Operation::Call(_) | Operation::New { .. } => {
                    points[pc].is_receiver_shared = rules.call(pc, &mut delta).is_receiver_shared;
                }
                Operation::Initialise(_) => delta = rules.thrown(pc, &delta),
                _ => return points[pc].waiting = Arc::clone(&befores[pc]),
            }
            let after = solved.liveness.before(pc.next()).iter().filter(|&&local| Some(local) != operation.target());
            let live = after.chain(body.landings(pc).flat_map(|landing| solved.liveness.before(landing)));
            points[pc].waiting = moment(&delta, live.copied().collect());
        });
        for pc in body.instructions.ids() {
            points[pc].before = befores.get(rest(body, pc)).cloned().unwrap_or_default();
            let Some(after) = befores.get(rest(body, pc.next())) else { continue };
            points[pc].fresh = fresh(&befores[pc], after, &body[pc].operation);
            points[pc].after = Arc::clone(after);
        }

        let is_lent = |input: &Local| {
            let is_owned = aliasing.input_mode(method, *input, is_receiver_shared) == Mode::Owned;
            is_user && self.invariants.borrow.is_some() && is_owned && program.is_tracked(&body[*input].java)
        };
        Plan {
            is_user,
            lent: program[method].inputs().filter(is_used).filter(is_lent).collect(),
            entry: befores.get(rest(body, Pc::ENTRY)).cloned().unwrap_or_default(),
            points,
        }
    }

    fn store(&self, body: &Body, pc: Pc) -> Store {
        let program = &self.aliasing.program;
        match body[pc].operation {
            Operation::WriteField { field, .. } | Operation::WriteStatic { field, .. } => match self.is_unique[field] {
                _ if !program.is_tracked(&program[field].java) => Store::None,
                true => Store::Unique,
                false => Store::Shared,
            },
            Operation::WriteElement { value, .. } if body[value].java.is_reference() => Store::Shared,
            Operation::NewArray { .. } => Store::Rank,
            _ => Store::None,
        }
    }
}

impl Claim {
    pub fn local(&self) -> Local {
        match *self {
            Claim::Unique(local) | Claim::Alias { variable: local, .. } => local,
        }
    }
}

/// A temporary's alias is no claim: the step that reads it makes it true, and the program can't name it.
fn claim(program: &Program, body: &Body, delta: &Delta, local: Local, annotation: &Annotation) -> Option<Claim> {
    match annotation {
        Annotation::Unique => Some(Claim::Unique(local)),
        Annotation::Alias(alias) if alias.is_exact && body[local].variable.is_some() => {
            let Root::Local(root) = alias.path.root else { return None };
            let fields =
                alias.path.links.iter().map(|link| Hop { field: link.field, slot: program[link.field].slot }).collect();
            delta.standing(local).is_lendable().then_some(Claim::Alias { variable: local, root, fields })
        }
        _ => None,
    }
}

fn fresh(before: &Moment, after: &Moment, operation: &Operation) -> Box<[Claim]> {
    let held_before = |claim: &Claim| {
        let found = before.claims.binary_search_by_key(&claim.local(), Claim::local);
        found.is_ok_and(|index| before.claims[index] == *claim)
    };
    let is_carried = |claim: &Claim| match (claim, operation) {
        (&Claim::Unique(local), &Operation::Assign { target, source }) if local == target => {
            held_before(&Claim::Unique(source))
        }
        _ => Some(claim.local()) != operation.target() && held_before(claim),
    };
    after.claims.iter().filter(|claim| !is_carried(claim)).cloned().collect()
}

/// The first instruction from `pc` on that does anything.
fn rest(body: &Body, mut pc: Pc) -> Pc {
    // Every loop has a step or a branch in it, so this ends.
    while let Some(instruction) = body.instructions.get(pc).filter(|instruction| !instruction.is_step) {
        match instruction.operation {
            Operation::Jump(to) => pc = to,
            Operation::End(_) if body.instructions.get(pc.next()).is_some() => pc = pc.next(),
            _ => break,
        }
    }
    pc
}
