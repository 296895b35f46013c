//! The monitor's own stack: which Δ each frame runs with, what it was lent, and what suspended frames hold.

use super::census::{Census, Roots, Tally};
use super::plan::{Claim, Hop, Moment, Plan, Plans};
use crate::machine::{Frame, Location, Reference, State};
use crate::program::{Local, Value};

#[derive(Clone, Debug, Default)]
pub struct Stack {
    /// One for each of the machine's frames.
    pub activations: Vec<Activation>,
    loans: Vec<Reference>,
    pins: Vec<(Reference, Pin)>,
    /// For each of the outermost frames, where its pins begin. A frame is pinned only once a callee needs it to be.
    pinned: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct Activation {
    pub is_receiver_shared: bool,
    /// Its Δ has been found false, which is reported once.
    pub is_refuted: bool,
    first_loan: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pin {
    Root,
    UniqueRoot,
    Watch,
}

/// The stack as it will be when the step under way is over.
#[derive(Clone, Copy)]
pub struct Sight<'a> {
    pub plans: &'a Plans,
    pub state: &'a State,
    pub activations: &'a [Activation],
    /// The index of the frame that will be on top.
    pub depth: usize,
    pub frame: &'a Frame,
    pub moment: &'a Moment,
    /// A result that is on its way to a local of that frame.
    pub result: Option<(Local, Value)>,
}

impl Stack {
    #[inline(always)]
    pub fn plan<'a>(&self, plans: &'a Plans, state: &State, depth: usize) -> &'a Plan {
        plans.of(state.frames()[depth].method, self.activations[depth].is_receiver_shared)
    }

    /// For the frame that the machine has just pushed.
    #[inline]
    pub fn push(&mut self, plans: &Plans, state: &State) {
        let depth = self.activations.len();
        let is_receiver_shared = depth.checked_sub(1).is_some_and(|below| {
            let caller = self.plan(plans, state, below);
            let choice = caller.points[state.frames()[below].pc].is_receiver_shared;
            // The library passes its receiver on as it got it.
            if caller.is_user { choice } else { self.activations[below].is_receiver_shared }
        });
        self.activations.push(Activation {
            is_receiver_shared,
            is_refuted: false,
            first_loan: self.loans.len() as u32,
        });
    }

    /// Notes what the top frame was lent.
    #[inline(always)]
    pub fn lend(&mut self, plan: &Plan, state: &State, census: &mut Census) {
        let frame = &state.frames()[self.activations.len() - 1];
        for &input in &plan.lent {
            if let Some(object) = census.object(state.local(frame, input)) {
                census.tallies.entry(object).loans += 1;
                self.loans.push(object);
            }
        }
    }

    #[inline]
    pub fn pop(&mut self, census: &mut Census) {
        let Some(activation) = self.activations.pop() else { return };
        while self.loans.len() > activation.first_loan as usize
            && let Some(object) = self.loans.pop()
        {
            census.tallies.entry(object).loans -= 1;
        }
        // The frame below runs again.
        if self.pinned.len() == self.activations.len()
            && let Some(first) = self.pinned.pop()
        {
            for &(object, pin) in &self.pins[first as usize..] {
                pin.count(census.tallies.entry(object), -1);
            }
            self.pins.truncate(first as usize);
        }
    }

    /// Makes the census know what every suspended frame holds and claims.
    #[inline(always)]
    pub fn pin_suspended(&mut self, plans: &Plans, state: &State, census: &mut Census) {
        while self.pinned.len() + 1 < self.activations.len() {
            self.pin_next(plans, state, census);
        }
    }

    /// The outermost frame that the object is lent to.
    pub fn borrower(&self, object: Reference) -> Option<usize> {
        let loan = self.loans.iter().position(|&lent| lent == object)?;
        self.activations.iter().rposition(|activation| activation.first_loan as usize <= loan)
    }

    /// The objects whose tallies this will yet change.
    pub fn objects(&self) -> impl Iterator<Item = Reference> {
        self.pins.iter().map(|&(object, _)| object).chain(self.loans.iter().copied())
    }

    fn pin_next(&mut self, plans: &Plans, state: &State, census: &mut Census) {
        let depth = self.pinned.len();
        let frame = &state.frames()[depth];
        let moment = &self.plan(plans, state, depth).points[frame.pc].waiting;
        self.pinned.push(self.pins.len() as u32);
        let mut pin = |value: Value, pin: Pin| {
            if let Some(object) = census.object(value) {
                pin.count(census.tallies.entry(object), 1);
                self.pins.push((object, pin));
            }
        };
        for (index, &root) in moment.roots.iter().enumerate() {
            pin(state.local(frame, root), if index < moment.unique_count { Pin::UniqueRoot } else { Pin::Root });
        }
        for claim in &moment.claims {
            if let Claim::Alias { root, fields, .. } = claim {
                fields.iter().try_fold(state.local(frame, *root), |holder, &hop| {
                    pin(holder, Pin::Watch);
                    field_of(state, holder, hop)
                });
            }
        }
    }
}

impl Pin {
    #[inline(always)]
    fn count(self, tally: &mut Tally, change: i32) {
        let add = |count: &mut u32, applies: bool| *count = count.wrapping_add_signed(change * i32::from(applies));
        add(&mut tally.pins, self != Pin::Watch);
        add(&mut tally.claims, self == Pin::UniqueRoot);
        add(&mut tally.watches, self == Pin::Watch);
    }
}

impl<'a> Sight<'a> {
    #[inline(always)]
    pub fn value(&self, local: Local) -> Value {
        match self.result {
            Some((target, value)) if target == local => value,
            _ => self.state.local(self.frame, local),
        }
    }

    /// The same stack, with a suspended frame in view.
    pub fn at(&self, depth: usize) -> Sight<'a> {
        if depth == self.depth {
            return *self;
        }
        let frame = &self.state.frames()[depth];
        let plan = self.plans.of(frame.method, self.activations[depth].is_receiver_shared);
        Sight { depth, frame, moment: &plan.points[frame.pc].waiting, result: None, ..*self }
    }

    /// What a path holds. `None` if it goes through a null.
    #[inline(always)]
    pub fn follow(&self, root: Local, fields: &[Hop]) -> Option<Value> {
        fields.iter().try_fold(self.value(root), |holder, &hop| field_of(self.state, holder, hop))
    }
}

impl Roots for Sight<'_> {
    #[inline]
    fn holds(&self, object: Reference) -> bool {
        self.moment.roots.iter().any(|&root| self.value(root) == object.value())
    }

    fn all(&self) -> Vec<Reference> {
        let frames = (0..=self.depth).map(|depth| self.at(depth));
        let values = frames.flat_map(|sight| sight.moment.roots.iter().map(move |&root| sight.value(root)));
        values.filter_map(|value| self.state.heap().tracked(value)).collect()
    }
}

#[inline(always)]
fn field_of(state: &State, holder: Value, hop: Hop) -> Option<Value> {
    let object = Some(Reference::of(holder)?);
    Some(state.heap().value(Location { object, slot: hop.slot }))
}
