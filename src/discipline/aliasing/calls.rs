//! S-Call and S-New: arguments are lent, given away or shared, must be separate, and are framed.

use smallvec::SmallVec;

use super::callees::Callee;
use super::delta::{Annotation, Delta, Standing};
use super::faults::{Problem, Use};
use super::path::Path;
use super::signatures::Mode;
use super::statements::Rules;
use crate::program::{Local, Operation, Pc};

pub struct Called {
    /// Which Δ the callee runs with, if its receiver is inferred.
    pub is_receiver_shared: bool,
    pub result: Annotation,
}

/// An argument that may be an object, as it was before the call.
struct Argument {
    local: Local,
    input: Local,
    /// `None` for a receiver whose mode is still to be chosen.
    mode: Option<Mode>,
    is_used: bool,
    place: Path,
    /// A path that starts at no cursor, at or under which it lies.
    range: Path,
    standing: Standing,
}

impl Rules<'_> {
    /// Leaves Δ as it is while the callee runs.
    pub fn call(&mut self, pc: Pc, delta: &mut Delta) -> Called {
        self.require_accessible(pc, delta);
        let Some(callee) = self.aliasing.callees.at(self.method, pc) else {
            return Called { is_receiver_shared: false, result: Annotation::Shared };
        };
        let is_new = matches!(self.body[pc].operation, Operation::New { .. });
        let has_receiver = self.aliasing.program[callee.declared].has_receiver();
        let mut arguments = self.arguments(pc, delta, callee, u32::from(is_new));
        self.require_separate(pc, delta, callee, &arguments);
        let is_receiver = |argument: &Argument| has_receiver && argument.input == Local::THIS;
        for argument in arguments.iter().filter(|argument| argument.mode == Some(Mode::Owned)) {
            let is_held_receiver = || is_receiver(argument) && self.may_lend_held(delta, callee, argument.local);
            if !(argument.standing.is_lendable() || is_held_receiver()) {
                self.report(pc, delta, argument.local, Problem::Mismatch(Mode::Owned, usage(callee, argument)));
            }
        }
        for argument in &arguments {
            if let Some(mode @ (Mode::Unique | Mode::Shared)) = argument.mode {
                self.give(pc, delta, argument.local, mode, usage(callee, argument));
            }
        }
        // With no object to lend, only a constructor has a reason to take `owned`.
        let mut is_receiver_shared = if is_new { !callee.accepts.owned } else { callee.accepts.shared };
        if let Some(receiver) = arguments.first_mut().filter(|receiver| receiver.mode.is_none()) {
            let mode = self.choose_receiver(pc, delta, callee, receiver);
            (receiver.mode, is_receiver_shared) = (Some(mode), mode == Mode::Shared);
            if delta.standing(receiver.local) == Standing::Held {
                // Its holder has just been shared, so the callee can't get from there to it.
                arguments.retain(|argument| argument.mode != Some(Mode::Shared));
            }
            self.require_separate(pc, delta, callee, &arguments);
        }
        let is_lent = |argument: &&Argument| argument.mode == Some(Mode::Owned) && argument.is_used;
        let lent: SmallVec<[Path; 2]> =
            arguments.iter().filter(is_lent).filter_map(|lent| delta.place(lent.local)).collect();
        lent.iter().for_each(|place| delta.frame(place, pc));
        if callee.members.iter().any(|&member| !is_new || !self.aliasing.is_quiet[member]) {
            delta.frame_shared(pc);
        }
        let is_unique = if is_new { !is_receiver_shared } else { callee.result == Mode::Unique };
        Called { is_receiver_shared, result: if is_unique { Annotation::Unique } else { Annotation::Shared } }
    }

    /// Leaves out what the library only looks at.
    fn arguments(&self, pc: Pc, delta: &Delta, callee: &Callee, first: u32) -> SmallVec<[Argument; 2]> {
        let has_receiver = self.aliasing.program[callee.declared].has_receiver();
        let argument = |(input, local): (u32, Local)| {
            let (place, declared) = (delta.place(local)?, callee.inputs.get(input as usize)?);
            let mode = match has_receiver && input == 0 {
                true if callee.receiver.is_none() && callee.members.is_empty() => return None,
                true => callee.receiver,
                false => Some(declared.mode?),
            };
            let (range, standing) = (delta.range(&place).clone(), delta.standing(local));
            Some(Argument { local, input: Local(input), mode, is_used: declared.is_used, place, range, standing })
        };
        (first..).zip(self.body[pc].operation.operands()).filter_map(argument).collect()
    }

    /// A call takes `owned` where it can, and else `shared`.
    fn choose_receiver(&mut self, pc: Pc, delta: &mut Delta, callee: &Callee, receiver: &Argument) -> Mode {
        let (accepts, local) = (callee.accepts, receiver.local);
        let can_lend = match delta.standing(local) {
            // Another argument gave it away, which separation reports unless the callee ignores one of them.
            Standing::Lost(_) | Standing::Free => receiver.standing.is_lendable(),
            Standing::Held => self.may_lend_held(delta, callee, local),
            standing => standing.is_lendable(),
        };
        if accepts.owned && can_lend {
            return Mode::Owned;
        }
        let prefers_owned = !accepts.shared || accepts.owned && delta.standing(local) == Standing::Held;
        if prefers_owned {
            self.report(pc, delta, local, Problem::Mismatch(Mode::Owned, usage(callee, receiver)));
        } else {
            self.give(pc, delta, local, Mode::Shared, usage(callee, receiver));
        }
        if accepts.shared { Mode::Shared } else { Mode::Owned }
    }

    /// The relaxation for shared holders: nothing that the call may run can get at the receiver by another way.
    fn may_lend_held(&self, delta: &Delta, callee: &Callee, receiver: Local) -> bool {
        let Some(place) =
            delta.place(receiver).filter(|_| self.is_relaxed && delta.standing(receiver) == Standing::Held)
        else {
            return false;
        };
        let is_under_cursor = delta.cursor_range(&place).is_some() && place.unique_tail().len() == place.links.len();
        let may_reach = |&member| match is_under_cursor {
            true => self.aliasing.policy.may_reach(member, None),
            false => place.unique_tail().iter().any(|link| self.aliasing.policy.may_reach(member, Some(link.field))),
        };
        match self.aliasing.program.is_user(callee.declared) {
            true => !may_reach(&callee.declared),
            false => !callee.members.iter().any(may_reach),
        }
    }

    fn require_separate(&mut self, pc: Pc, delta: &Delta, callee: &Callee, arguments: &[Argument]) {
        let counts =
            |argument: &&Argument| argument.is_used && argument.mode.is_some() && argument.standing != Standing::Shared;
        for lent in arguments.iter().filter(counts).filter(|argument| argument.mode == Some(Mode::Owned)) {
            let overlaps = |other: &&Argument| match other.place.root == lent.place.root {
                true => other.input != lent.input && other.place.overlaps(&lent.place),
                false => other.range.overlaps(&lent.range),
            };
            // What lies behind a shared field is no part of an object that is lent.
            let is_alike = |other: &&Argument| other.standing.is_lendable() == lent.standing.is_lendable();
            if let Some(other) = arguments.iter().filter(counts).filter(is_alike).find(overlaps) {
                return self.report(pc, delta, lent.local, Problem::Overlap(other.local, callee.declared));
            }
        }
    }
}

fn usage(callee: &Callee, argument: &Argument) -> Use {
    Use::Argument(callee.declared, argument.input)
}
