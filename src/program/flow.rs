//! Data flow over a body: a forward solver for any analysis, and liveness.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::{Body, Local, Pc, Table};

/// A forward analysis. Its facts must stop changing after finitely many joins.
pub trait Forward {
    type Fact: Clone;

    /// Whether to assume, as Java's own rules do, that anything in a `try` block may throw.
    const EVERYTHING_THROWS: bool = false;

    /// Turns the fact before an instruction into the fact after it.
    fn apply(&mut self, pc: Pc, fact: &mut Self::Fact);

    /// The fact that a handler gets when the instruction throws.
    fn thrown(&mut self, _pc: Pc, before: &Self::Fact) -> Self::Fact {
        before.clone()
    }

    /// Merges `incoming` into the fact that holds at `pc`, and says whether that changed it.
    fn join(&mut self, pc: Pc, fact: &mut Self::Fact, incoming: &Self::Fact) -> bool;
}

/// The fixed point of an analysis. It keeps a fact for the start of each block only.
pub struct Solution<Fact> {
    starts_block: Table<Pc, bool>,
    facts: Table<Pc, Option<Box<Fact>>>,
}

pub fn solve<A: Forward>(body: &Body, analysis: &mut A, entry: A::Fact) -> Solution<A::Fact> {
    let mut solution = Solution { starts_block: block_starts(body), facts: body.instructions.map(|_, _| None) };
    let mut pending = BTreeSet::new();
    if body.instructions.get(Pc::ENTRY).is_some() {
        solution.facts[Pc::ENTRY] = Some(Box::new(entry));
        pending.insert(Pc::ENTRY);
    }
    // Earliest first, so that a join usually sees all its inputs before it is passed on.
    while let Some(start) = pending.pop_first() {
        let Some(mut fact) = solution.facts[start].as_deref().cloned() else { continue };
        let mut last = start;
        for pc in block(body, &solution.starts_block, start) {
            let mut thrown = None;
            let throws = A::EVERYTHING_THROWS || body.may_throw(pc);
            for landing in body.catches_at(pc).take_while(|_| throws).map(|catch| catch.start) {
                let thrown = thrown.get_or_insert_with(|| analysis.thrown(pc, &fact));
                pending.extend(merge(analysis, &mut solution.facts[landing], landing, thrown));
            }
            analysis.apply(pc, &mut fact);
            last = pc;
        }
        for next in body.successors(last) {
            pending.extend(merge(analysis, &mut solution.facts[next], next, &fact));
        }
    }
    solution
}

impl<Fact: Clone> Solution<Fact> {
    /// Applies each reachable instruction once, in order, after showing `visit` the fact before it.
    pub fn walk<A: Forward<Fact = Fact>>(
        &self,
        body: &Body,
        analysis: &mut A,
        mut visit: impl FnMut(&mut A, Pc, &Fact),
    ) {
        for (start, fact) in self.facts.iter() {
            let Some(mut fact) = fact.as_deref().cloned() else { continue };
            for pc in block(body, &self.starts_block, start) {
                visit(analysis, pc, &fact);
                analysis.apply(pc, &mut fact);
            }
        }
    }

    /// The fact before one instruction, or `None` if nothing reaches it.
    pub fn before<A: Forward<Fact = Fact>>(&self, analysis: &mut A, pc: Pc) -> Option<Fact> {
        let start = (0..=pc.0).rev().find(|&start| self.starts_block[Pc(start)])?;
        let mut fact = self.facts[Pc(start)].as_deref()?.clone();
        (start..pc.0).for_each(|earlier| analysis.apply(Pc(earlier), &mut fact));
        Some(fact)
    }
}

/// The locals that may still be read, at each instruction.
#[derive(Debug)]
pub struct Liveness(Table<Pc, SmallVec<[Local; 4]>>);

impl Liveness {
    /// Follows only the locals that `is_wanted` accepts.
    pub fn new(body: &Body, is_wanted: impl Fn(Local) -> bool) -> Self {
        let mut predecessors = body.instructions.map(|_, _| SmallVec::<[(Pc, bool); 2]>::new());
        let mut readers = body.locals.map(|_, _| SmallVec::<[Pc; 4]>::new());
        for (pc, instruction) in body.instructions.iter() {
            body.successors(pc).into_iter().for_each(|next| predecessors[next].push((pc, true)));
            body.landings(pc).for_each(|landing| predecessors[landing].push((pc, false)));
            instruction.operation.operands().into_iter().for_each(|operand| readers[operand].push(pc));
        }
        // One local at a time, backwards from its readers: the cost is the size of the answer.
        let mut live = body.instructions.map(|_, _| SmallVec::<[Local; 4]>::new());
        for local in body.locals.ids().filter(|&local| is_wanted(local)) {
            let mut pending = std::mem::take(&mut readers[local]);
            while let Some(pc) = pending.pop() {
                if live[pc].last() != Some(&local) {
                    live[pc].push(local);
                    let keeps =
                        |&&(from, completes): &&(Pc, bool)| !completes || body[from].operation.target() != Some(local);
                    pending.extend(predecessors[pc].iter().filter(keeps).map(|&(from, _)| from));
                }
            }
        }
        Self(live)
    }

    /// Sorted.
    pub fn before(&self, pc: Pc) -> &[Local] {
        &self.0[pc]
    }

    pub fn is_live_before(&self, pc: Pc, local: Local) -> bool {
        self.before(pc).binary_search(&local).is_ok()
    }
}

fn block_starts(body: &Body) -> Table<Pc, bool> {
    let mut starts = body.instructions.map(|pc, _| pc == Pc::ENTRY);
    for pc in body.instructions.ids() {
        let successors = body.successors(pc);
        if successors[..] != [pc.next()] {
            let following = body.instructions.get(pc.next()).map(|_| pc.next());
            successors.into_iter().chain(following).for_each(|start| starts[start] = true);
        }
    }
    body.handlers.values().flat_map(|handler| &handler.catches).for_each(|catch| starts[catch.start] = true);
    starts
}

fn block(body: &Body, starts: &Table<Pc, bool>, start: Pc) -> impl Iterator<Item = Pc> {
    (start.0..body.instructions.len() as u32).map(Pc).take_while(move |&pc| pc == start || !starts[pc])
}

/// Returns `pc` if its fact changed.
fn merge<A: Forward>(analysis: &mut A, known: &mut Option<Box<A::Fact>>, pc: Pc, incoming: &A::Fact) -> Option<Pc> {
    match known {
        Some(fact) => analysis.join(pc, fact, incoming).then_some(pc),
        None => {
            *known = Some(Box::new(incoming.clone()));
            Some(pc)
        }
    }
}
