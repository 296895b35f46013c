//! Which unshared fields hold each object, and which have held it while an active frame was running.

use rustc_hash::FxHashSet;

use crate::discipline::owners::PerObject;
use crate::discipline::regions::hierarchy::Hierarchy;
use crate::machine::{Reference, State, clone_by_fields};
use crate::program::FieldId;

/// Counts the frames that have a clause. Each has the time of its entry, so it sees what happens at that time or later.
pub type Time = u64;

/// An unshared field of an object or, with no holder, a static one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hold {
    pub holder: Option<Reference>,
    pub field: FieldId,
}

#[derive(Debug, Default)]
pub struct Holdings {
    objects: PerObject<Entry>,
    /// Oldest first.
    past: Vec<PastHold>,
    /// How many of those were left when the useless ones were last dropped.
    kept: usize,
    /// The times of the active frames.
    frames: Vec<Time>,
    now: Time,
}

clone_by_fields!(Holdings { objects, past, kept, frames, now });

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// When it was created, or last handed over.
    renewed: Time,
    /// The field that it was last stored in. Any other that still holds it is in garbage, if uniqueness holds.
    hold: Option<Hold>,
    /// Its latest past hold, unless the one at this index is another object's.
    latest: u32,
}

#[derive(Clone, Copy, Debug)]
struct PastHold {
    object: Reference,
    hold: Hold,
    until: Time,
    earlier: Option<u32>,
}

impl Holdings {
    #[inline]
    pub fn begin_frame(&mut self) -> Time {
        self.now += 1;
        self.frames.push(self.now);
        self.now
    }

    #[inline]
    pub fn end_frame(&mut self) {
        self.frames.pop();
        if self.frames.is_empty() {
            self.past.clear();
            self.kept = 0;
        }
    }

    #[inline]
    pub fn create(&mut self, object: Reference) {
        *self.objects.entry(object) = Entry { renewed: self.now, ..Entry::default() };
    }

    #[inline]
    pub fn hand_over(&mut self, object: Reference) {
        self.objects.entry(object).renewed = self.now;
    }

    #[inline]
    pub fn is_exempt(&self, object: Reference, frame: Time) -> bool {
        self.objects.get(object).renewed >= frame
    }

    /// An unshared field has been written.
    #[inline]
    pub fn replace(&mut self, hold: Hold, old: Option<Reference>, new: Option<Reference>) {
        if let Some(old) = old {
            self.objects.entry(old).hold.take_if(|current| *current == hold);
            self.remember(old, hold);
        }
        if let Some(new) = new
            && let Some(displaced) = self.objects.entry(new).hold.replace(hold)
        {
            self.remember(new, displaced);
        }
    }

    #[inline]
    pub fn current(&self, object: Reference) -> Option<Hold> {
        self.objects.get(object).hold
    }

    /// The fields that have held the object since a frame began, latest first.
    #[inline]
    pub fn since(&self, object: Reference, frame: Time) -> impl Iterator<Item = Hold> {
        let past = std::iter::successors(self.latest(object), |&index| self.past[index as usize].earlier);
        let past = past.map(|index| &self.past[index as usize]).take_while(move |past| past.until >= frame);
        self.current(object).into_iter().chain(past.map(|past| past.hold))
    }

    /// Finds the displaced fields that still hold their objects, so that two holders are no reason for a false report.
    #[cold]
    pub fn rediscover(&mut self, state: &State, regions: &Hierarchy) {
        let instances = state
            .heap()
            .objects()
            .map(|(object, _)| object)
            .filter(|&object| state.heap().element_type(object).is_none());
        for location in instances.map(Some).chain([None]).flat_map(|holder| state.locations(holder)) {
            let Some(field) = state.field_at(location).filter(|&field| regions.is_unshared(field)) else { continue };
            let hold = Hold { holder: location.object, field };
            if let Some(object) = state.object_at(location).filter(|&object| self.current(object) != Some(hold)) {
                self.remember(object, hold);
            }
        }
    }

    /// A holder that has become garbage still says whose state its object is.
    pub fn retain(&self, object: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        match object {
            Some(object) => self.current(object).and_then(|hold| hold.holder).into_iter().for_each(keep),
            None => self.past.iter().flat_map(|past| [Some(past.object), past.hold.holder]).flatten().for_each(keep),
        }
    }

    #[inline]
    fn latest(&self, object: Reference) -> Option<u32> {
        let index = self.objects.get(object).latest;
        self.past.get(index as usize).is_some_and(|past| past.object == object).then_some(index)
    }

    #[inline]
    fn remember(&mut self, object: Reference, hold: Hold) {
        const FEW: usize = 64;
        if self.frames.last().is_some_and(|&innermost| !self.is_exempt(object, innermost)) {
            self.link(object, hold, self.now);
            if self.past.len() > 2 * self.kept + FEW {
                self.drop_useless();
            }
        }
    }

    fn link(&mut self, object: Reference, hold: Hold, until: Time) {
        let earlier = self.latest(object);
        self.objects.entry(object).latest = self.past.len() as u32;
        self.past.push(PastHold { object, hold, until, earlier });
    }

    /// Keeps a past hold only if an active frame may need it, and no later one says as much.
    #[cold]
    fn drop_useless(&mut self) {
        let mut past = std::mem::take(&mut self.past);
        let mut seen = FxHashSet::default();
        past.reverse();
        past.retain(|&PastHold { object, hold, until, .. }| {
            let witnesses = &self.frames[..self.frames.partition_point(|&frame| frame <= until)];
            witnesses.last().is_some_and(|&frame| {
                // One exempt holder is as good as another.
                let holder = hold.holder.filter(|&holder| !self.is_exempt(holder, frame));
                !self.is_exempt(object, frame) && seen.insert((object, hold.field, holder))
            })
        });
        past.iter().rev().for_each(|past| self.link(past.object, past.hold, past.until));
        self.kept = self.past.len();
    }

    pub fn bytes(&self) -> usize {
        self.objects.bytes() + size_of_val(self.past.as_slice())
    }
}
