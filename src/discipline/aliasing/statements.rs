//! Statement typing (Figure 5, A.10), as a forward analysis of one body.

use smallvec::SmallVec;

use super::Aliasing;
use super::delta::{Alias, Annotation, Cause, Delta, Loss, Standing};
use super::faults::{Fault, Problem, Use};
use super::path::{Link, Path, Root};
use super::signatures::Mode;
use super::unify::unify;
use crate::program::flow::{self, Forward, Liveness, Solution};
use crate::program::{Body, FieldId, Local, MethodId, Operation, Pc, Table};

/// A longer path is cut short, so that Δ stays small however far a method walks without a loop.
const LONGEST_PATH: usize = 32;
/// Δ settles at a join after a few changes for each loop around it. Past this many, what still changes is given up.
const MOST_CHANGES: u16 = 1000;

/// In a bigger Δ, variables that are never read again are dropped, so that a long method takes linear time.
pub const MOST_IDLE: usize = 256;

/// The fixed point for one body and one choice of receiver.
pub struct Solved {
    method: MethodId,
    pub liveness: Liveness,
    solution: Solution<Delta>,
}

pub struct Rules<'a> {
    pub aliasing: &'a Aliasing,
    pub method: MethodId,
    pub body: &'a Body,
    pub is_relaxed: bool,
    liveness: &'a Liveness,
    /// The first fault of each instruction, once Δ has settled.
    faults: Option<Vec<Fault>>,
    /// Only while Δ is being solved: how often it has changed at each join, and each local's last assignment.
    changes: Table<Pc, u16>,
    last_set: Table<Local, Pc>,
}

impl Solved {
    pub fn new(aliasing: &Aliasing, method: MethodId, is_receiver_shared: bool) -> Self {
        let (program, declared) = (&aliasing.program, &aliasing.program[method]);
        let is_tracked = |local: Local| program.is_tracked(&declared.body[local].java);
        let liveness = Liveness::new(&declared.body, is_tracked);
        let mut entry = Delta::default();
        for input in declared.inputs().filter(|&input| is_tracked(input)) {
            let annotation = match aliasing.input_mode(method, input, is_receiver_shared) {
                Mode::Unique => Annotation::Unique,
                Mode::Owned => Annotation::Owned,
                Mode::Shared => Annotation::Shared,
            };
            entry.set(input, annotation);
        }
        let mut rules = Rules::new(aliasing, method, &liveness);
        rules.changes = declared.body.instructions.map(|_, _| 0);
        rules.last_set = declared.body.locals.map(|_, _| Pc::ENTRY);
        for (pc, instruction) in declared.body.instructions.iter() {
            instruction.operation.target().into_iter().for_each(|target| rules.last_set[target] = pc);
        }
        let solution = flow::solve(&declared.body, &mut rules, entry);
        Self { method, liveness, solution }
    }

    pub fn before(&self, aliasing: &Aliasing, pc: Pc) -> Option<Delta> {
        let mut rules = Rules::new(aliasing, self.method, &self.liveness);
        let mut delta = self.solution.before(&mut rules, pc)?;
        rules.trim(pc, &mut delta);
        Some(delta)
    }

    /// Shows `visit` the Δ before each reachable instruction, which it has to trim, and gives the faults.
    pub fn walk(&self, aliasing: &Aliasing, visit: impl FnMut(&mut Rules, Pc, &Delta)) -> Vec<Fault> {
        let mut rules = Rules { faults: Some(Vec::new()), ..Rules::new(aliasing, self.method, &self.liveness) };
        self.solution.walk(rules.body, &mut rules, visit);
        rules.faults.unwrap_or_default()
    }
}

impl Aliasing {
    pub(super) fn input_mode(&self, method: MethodId, input: Local, is_receiver_shared: bool) -> Mode {
        if input != Local::THIS || !self.program[method].has_receiver() {
            return Mode::of_parameter(&self.program[method], input);
        }
        self.signatures[method].receiver.unwrap_or(if is_receiver_shared { Mode::Shared } else { Mode::Owned })
    }
}

impl Forward for Rules<'_> {
    type Fact = Delta;

    fn apply(&mut self, pc: Pc, delta: &mut Delta) {
        self.trim(pc, delta);
        let operation = &self.body[pc].operation;
        if let Operation::ReadField { object, .. } | Operation::WriteField { object, .. } = *operation {
            delta.is_vacuous |= delta.get(object) == Some(&Annotation::Null);
        }
        let result = match *operation {
            Operation::Call(_) | Operation::New { .. } => self.call(pc, delta).result,
            Operation::Probe { .. } => return,
            _ => {
                let sound = self.require_accessible(pc, delta);
                match *operation {
                    Operation::Assign { target, source } | Operation::Cast { target, source, .. } => {
                        return self.assign(pc, delta, target, source);
                    }
                    Operation::ReadField { target, object, field } => {
                        return self.read(pc, delta, target, Some(object), field);
                    }
                    Operation::ReadStatic { target, field } => return self.read(pc, delta, target, None, field),
                    Operation::ReadElement { .. } if !sound => derived(pc),
                    _ => self.perform(pc, delta),
                }
            }
        };
        if let Some(target) = operation.target().filter(|&target| self.is_tracked(target)) {
            delta.isolate_local(target, pc, true);
            delta.set(target, result);
        }
    }

    /// A callee has taken its arguments by the time that it throws.
    fn thrown(&mut self, pc: Pc, before: &Delta) -> Delta {
        let mut delta = before.clone();
        self.trim(pc, &mut delta);
        match self.body[pc].operation {
            Operation::Call(_) | Operation::New { .. } => drop(self.call(pc, &mut delta)),
            Operation::Throw(_) | Operation::Initialise(_) | Operation::Opaque { .. } => {
                drop(self.perform(pc, &mut delta))
            }
            _ => {}
        }
        delta
    }

    fn join(&mut self, pc: Pc, known: &mut Delta, incoming: &Delta) -> bool {
        if known.is_vacuous != incoming.is_vacuous {
            let is_replaced = known.is_vacuous;
            if is_replaced {
                known.clone_from(incoming);
            }
            return is_replaced;
        }
        let mut incoming = incoming.clone();
        self.trim(pc, known);
        self.trim(pc, &mut incoming);
        let is_stale = |local| self.last_set[local] >= pc && !self.liveness.is_live_before(pc, local);
        let mut joined = unify(known.clone(), incoming, pc, self.is_relaxed, is_stale);
        if joined.entries != known.entries && self.changes[pc] == MOST_CHANGES {
            let lost = Annotation::Lost(Loss::new(pc, Cause::Unified));
            joined.entries.iter_mut().for_each(|(_, annotation)| *annotation = lost.clone());
        }
        let has_changed = joined.entries != known.entries;
        self.changes[pc] = (self.changes[pc] + u16::from(has_changed)).min(MOST_CHANGES);
        *known = joined;
        has_changed
    }
}

impl<'a> Rules<'a> {
    fn new(aliasing: &'a Aliasing, method: MethodId, liveness: &'a Liveness) -> Self {
        let (body, is_relaxed) = (&aliasing.program[method].body, aliasing.policy.relaxes_shared_holders());
        Self {
            aliasing,
            method,
            body,
            is_relaxed,
            liveness,
            faults: None,
            changes: Table::default(),
            last_set: Table::default(),
        }
    }

    /// Isolates the temporaries that have had their last use, and the variables that have left their scope.
    pub fn trim(&self, pc: Pc, delta: &mut Delta) {
        let has_new_scope = std::mem::replace(&mut delta.scope, self.body[pc].scope) != self.body[pc].scope;
        let mut in_scope = self.body.variables_at(pc).peekable();
        let is_crowded = delta.entries.len() > MOST_IDLE;
        let mut ended = SmallVec::<[Local; 4]>::new();
        for &(local, _) in delta.entries.iter().rev() {
            let is_kept = local.0 < self.body.input_count
                || self.body[local].variable.is_some()
                    && !is_crowded
                    && (!has_new_scope || {
                        while in_scope.next_if(|&later| later > local).is_some() {}
                        in_scope.peek() == Some(&local)
                    });
            if !is_kept && !self.liveness.is_live_before(pc, local) {
                ended.push(local);
            }
        }
        // Aliases first, so that a root's heir is one that stays.
        ended.sort_by_key(|&local| !matches!(delta.get(local), Some(Annotation::Alias(_))));
        ended.into_iter().for_each(|local| delta.isolate_local(local, pc, true));
    }

    pub fn is_tracked(&self, local: Local) -> bool {
        self.aliasing.program.is_tracked(&self.body[local].java)
    }

    pub fn report(&mut self, pc: Pc, delta: &Delta, local: Local, problem: Problem) {
        if let Some(faults) = self.faults.as_mut().filter(|faults| faults.last().is_none_or(|last| last.pc != pc)) {
            faults.push(Fault { pc, local, problem, delta: delta.clone() });
        }
    }

    /// T-Var, for each operand. Says whether all of them have a value that Δ can vouch for.
    pub fn require_accessible(&mut self, pc: Pc, delta: &mut Delta) -> bool {
        let mut are_sound = true;
        for operand in self.body[pc].operation.operands() {
            if let Some(&Annotation::Lost(loss)) = delta.get(operand) {
                are_sound = false;
                if !loss.is_reported {
                    self.report(pc, delta, operand, Problem::Lost(loss));
                    delta.set(operand, Annotation::Lost(Loss { is_reported: true, ..loss }));
                }
            }
        }
        are_sound
    }

    /// `Δ ⊢ e : shared` or `Δ ⊢ e : unique` (Figure 4).
    pub fn give(&mut self, pc: Pc, delta: &mut Delta, value: Local, mode: Mode, usage: Use) {
        match (delta.standing(value), delta.place(value).map(|place| place.root), mode) {
            (Standing::Free, ..) | (Standing::Shared, _, Mode::Shared) => {}
            (Standing::Unique, Some(Root::Local(root)), Mode::Shared) => delta.share(root, pc, self.is_relaxed),
            (Standing::Unique, Some(Root::Local(root)), _) => delta.consume(root, pc),
            (Standing::Lost(loss), ..) => {
                self.report(pc, delta, value, Problem::Lost(loss));
                delta.set(value, Annotation::Lost(Loss { is_reported: true, ..loss }));
            }
            _ => self.report(pc, delta, value, Problem::Mismatch(mode, usage)),
        }
    }

    /// Does what an instruction does to its operands, and gives the annotation of its result.
    fn perform(&mut self, pc: Pc, delta: &mut Delta) -> Annotation {
        match self.body[pc].operation {
            Operation::Null { .. } => return Annotation::Null,
            Operation::Compute { .. } => return Annotation::Plain,
            Operation::NewArray { .. } | Operation::NewArrayLike { .. } => return Annotation::Unique,
            Operation::WriteField { object, field, value } => self.write(pc, delta, Some(object), field, value),
            Operation::WriteStatic { field, value } => self.write(pc, delta, None, field, value),
            Operation::WriteElement { value, .. } => self.give(pc, delta, value, Mode::Shared, Use::Element),
            Operation::Throw(value) => self.give(pc, delta, value, Mode::Shared, Use::Thrown),
            Operation::Return(Some(value)) => {
                self.give(pc, delta, value, Mode::of_result(&self.aliasing.program[self.method]), Use::Result);
            }
            Operation::Opaque { ref arguments, .. } => {
                arguments.iter().for_each(|&argument| self.give(pc, delta, argument, Mode::Shared, Use::Opaque));
                delta.frame_shared(pc);
            }
            Operation::Initialise(class)
                if self.aliasing.program[class].initialiser.is_some_and(|code| !self.aliasing.is_quiet[code]) =>
            {
                delta.frame_shared(pc)
            }
            _ => {}
        }
        Annotation::Shared
    }

    /// S-AssignVar.
    fn assign(&mut self, pc: Pc, delta: &mut Delta, target: Local, source: Local) {
        let place = delta.place(source);
        let is_own_alias =
            place.is_some() && place == delta.place(target) && delta.is_exact(source) && delta.is_exact(target);
        if !self.is_tracked(target) || target == source || is_own_alias {
            return;
        }
        delta.isolate_local(target, pc, self.is_relaxed || self.body[target].variable.is_none());
        let annotation = match delta.get(source) {
            None => Annotation::Plain,
            Some(Annotation::Lost(loss)) if loss.is_reported => derived(pc),
            // Isolating the target may have cost the source its place.
            Some(same @ (Annotation::Null | Annotation::Plain | Annotation::Lost(_))) => same.clone(),
            Some(_) => self.alias_through(delta, source, &[]),
        };
        delta.set(target, annotation);
    }

    /// S-AssignVar, for `x = p.f`.
    fn read(&mut self, pc: Pc, delta: &mut Delta, target: Local, object: Option<Local>, field: FieldId) {
        if !self.is_tracked(target) {
            return;
        }
        delta.isolate_local(target, pc, true);
        let link = self.link(field);
        let annotation = match object.map(|object| (object, delta.get(object))) {
            None => Annotation::alias(Path::new(Root::Statics, &[link]), true),
            Some((_, Some(Annotation::Lost(_)))) => derived(pc),
            // The read throws.
            Some((_, None | Some(Annotation::Null | Annotation::Plain))) => Annotation::Null,
            Some((object, _)) => self.alias_through(delta, object, &[link]),
        };
        delta.set(target, annotation);
    }

    fn alias_through(&self, delta: &Delta, source: Local, links: &[Link]) -> Annotation {
        let path = delta.place(source).unwrap_or_else(|| Path::of(source)).then(links);
        if path.links.len() > LONGEST_PATH {
            return match delta.standing_at(&path) {
                Standing::Shared => Annotation::Shared,
                Standing::Borrowed => {
                    Annotation::Within(delta.range(&Path::new(path.root, &path.links[..LONGEST_PATH])).clone())
                }
                _ => Annotation::Within(Path::new(Root::Nameless, &[])),
            };
        }
        let spelt_from = match delta.get(source) {
            _ if self.body[source].variable.is_some() => Some(source),
            Some(Annotation::Alias(alias)) => alias.spelt_from,
            _ => None,
        };
        Annotation::Alias(Alias { path, is_exact: delta.is_exact(source), spelt_from })
    }

    /// S-AssignUnique and S-AssignShared.
    fn write(&mut self, pc: Pc, delta: &mut Delta, object: Option<Local>, field: FieldId, value: Local) {
        let program = &self.aliasing.program;
        if !program.is_tracked(&program[field].java) {
            return;
        }
        let (link, usage) = (self.link(field), Use::Field(field));
        let place = |delta: &Delta| object.map_or(Some(Path::new(Root::Statics, &[])), |object| delta.place(object));
        if let Some(holder) = place(delta) {
            delta.isolate_field(&holder, link, pc, self.is_relaxed);
        }
        // The write may have changed the holder's own path.
        let holder = place(delta).filter(|_| link.is_unique);
        let (Some(holder), Standing::Unique, Some(Path { root: Root::Local(root), .. })) =
            (holder, delta.standing(value), delta.place(value))
        else {
            return self.give(pc, delta, value, if link.is_unique { Mode::Unique } else { Mode::Shared }, usage);
        };
        if delta.range(&holder).root == Root::Local(root) {
            // Through a shared field, the holder is no part of the value.
            if delta.standing_at(&holder).is_lendable() {
                return self.report(pc, delta, value, Problem::Cycle(field));
            }
            return delta.consume(root, pc);
        }
        if holder.links.len() >= LONGEST_PATH {
            return delta.consume(root, pc);
        }
        let is_exact = delta.is_exact(value) && object.is_none_or(|object| delta.is_exact(object));
        delta.move_into(root, &holder.then(&[link]), is_exact, pc);
        if let Some(Annotation::Alias(alias)) = delta.get(root) {
            let spelt_from = object.filter(|&object| self.body[object].variable.is_some());
            delta.set(root, Annotation::Alias(Alias { spelt_from, ..alias.clone() }));
        }
    }

    fn link(&self, field: FieldId) -> Link {
        Link { field, is_unique: self.aliasing.policy.is_unique(field) }
    }
}

/// What comes of a value whose loss has been reported.
fn derived(pc: Pc) -> Annotation {
    Annotation::Lost(Loss { pc, cause: Cause::Derived, is_reported: true })
}
