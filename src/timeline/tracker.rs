//! The timeline's observer: the monitors, a record of the latest change, and a trap that pauses the machine.

use std::ops::Range;
use std::sync::Arc;

use crate::discipline::Monitors;
use crate::machine::{Alarms, Creation, Location, ObjectNumber, Observer, Place, Reference, Site, State};
use crate::program::{Local, MethodId, Pc, Table, Value};

pub struct Tracker {
    pub monitors: Monitors,
    pub trace: Trace,
    trap: Option<Arc<Trap>>,
    monitors_want_steps: bool,
}

/// What the state alone doesn't tell about the run so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    /// To fields and elements.
    pub writes: u64,
    pub last_write: Option<Write>,
    /// The step, and the first object that it created.
    pub last_creation: Option<(u64, Reference)>,
    /// The step that last popped a frame, and the call that the frame below was waiting for.
    last_return: (u64, Pc),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Write {
    pub step: u64,
    pub location: Location,
    pub old: Value,
}

/// The steps after which a search wants a closer look. It is tested at full speed, so it may only be approximate.
#[derive(Clone, Debug, Default)]
pub struct Trap {
    /// Those that leave the top frame waiting at one of these.
    pub sites: Sites,
    /// Those that leave no more frames than this.
    pub depth: usize,
    /// Those that write one of these.
    pub places: Vec<Place>,
    /// Those that write anywhere in one of these.
    pub holders: Vec<ObjectNumber>,
    /// Those that create one of these, store it, overwrite it or pass it.
    pub objects: Vec<ObjectNumber>,
    /// Those that bring [`Trace::deeds`] into this range, or through it.
    pub deeds: Range<u64>,
}

/// A set of instructions. Methods after the last one that has any take no room.
#[derive(Clone, Debug, Default)]
pub struct Sites(Table<MethodId, Vec<bool>>);

impl Tracker {
    pub fn new(monitors: Monitors) -> Self {
        Self { monitors_want_steps: monitors.wants_every_step(), monitors, trace: Trace::default(), trap: None }
    }

    pub(super) fn set_trap(&mut self, trap: Option<Arc<Trap>>) {
        self.trap = trap;
    }

    #[inline(always)]
    fn pause_if(&self, alarms: &mut Alarms, is_sprung: impl FnOnce(&Trap) -> bool) {
        if self.trap.as_deref().is_some_and(is_sprung) {
            alarms.pause();
        }
    }
}

impl Trace {
    /// How many objects have been created and cells written. It doesn't depend on what counts as a step.
    pub fn deeds(&self, state: &State) -> u64 {
        self.writes + u64::from(state.heap().last_number().0)
    }

    /// The step that did the latest of those.
    pub fn last_deed(&self) -> u64 {
        self.last_write.map_or(0, |write| write.step).max(self.last_creation.map_or(0, |(step, _)| step))
    }

    /// The write that the last step made.
    pub fn write(&self, state: &State) -> Option<Write> {
        self.last_write.filter(|write| write.step == state.step())
    }

    /// If the last step popped a frame: the call that the innermost one has come back from.
    pub fn call_returned_to(&self, state: &State) -> Option<Pc> {
        let (step, call) = self.last_return;
        (step > 0 && step == state.step() && state.frames().last()?.began < step).then_some(call)
    }

    /// The object that the last step created.
    pub fn created(&self, state: &State) -> Option<Reference> {
        self.last_creation.filter(|&(step, _)| step == state.step()).map(|(_, object)| object)
    }
}

impl Trap {
    /// `None` if nothing can spring it, so that the hooks needn't look.
    pub(super) fn armed(self) -> Option<Arc<Trap>> {
        let watches_heap = self.places.len() + self.holders.len() + self.objects.len() > 0 || !self.deeds.is_empty();
        (watches_heap || self.needs_every_step()).then(|| Arc::new(self))
    }

    fn needs_every_step(&self) -> bool {
        self.depth > 0 || self.sites.0.len() > 0
    }

    fn follows(&self, state: &State, value: Value) -> bool {
        state.heap().tracked(value).is_some_and(|object| self.objects.contains(&state.heap()[object].number))
    }

    fn catches_write(&self, state: &State, location: Location, old: Value) -> bool {
        let place = state.place(location);
        let moves_object = || {
            state.type_at(location).is_reference()
                && (self.follows(state, old) || self.follows(state, state.heap().value(location)))
        };
        self.places.contains(&place)
            || place.object.is_some_and(|holder| self.holders.contains(&holder))
            || (!self.objects.is_empty() && moves_object())
    }

    fn catches_call(&self, state: &State) -> bool {
        let Some(frame) = state.frames().last().filter(|_| !self.objects.is_empty()) else { return false };
        let method = &state.program()[frame.method];
        let mut references = method.parameters().filter(|&parameter| method.body[parameter].java.is_reference());
        references.any(|parameter| self.follows(state, state.local(frame, parameter)))
    }
}

impl Sites {
    pub fn insert(&mut self, site: Site) {
        while self.0.len() <= site.method.index() {
            self.0.push(Vec::new());
        }
        let marks = &mut self.0[site.method];
        marks.resize(marks.len().max(site.pc.index() + 1), false);
        marks[site.pc.index()] = true;
    }

    #[inline]
    pub fn contains(&self, site: Site) -> bool {
        self.0.get(site.method).and_then(|marks| marks.get(site.pc.index())) == Some(&true)
    }
}

impl FromIterator<Site> for Sites {
    fn from_iter<Items: IntoIterator<Item = Site>>(items: Items) -> Self {
        let mut sites = Self::default();
        items.into_iter().for_each(|site| sites.insert(site));
        sites
    }
}

impl Observer for Tracker {
    #[inline]
    fn created(&mut self, state: &State, object: Reference, creation: Creation, alarms: &mut Alarms) {
        self.monitors.created(state, object, creation, alarms);
        if self.trace.created(state).is_none() {
            self.trace.last_creation = Some((state.step(), object));
        }
        self.pause_if(alarms, |trap| {
            trap.deeds.contains(&self.trace.deeds(state)) || trap.follows(state, object.value())
        });
    }

    #[inline]
    fn read(&mut self, state: &State, location: Location, alarms: &mut Alarms) {
        self.monitors.read(state, location, alarms);
    }

    #[inline]
    fn written(&mut self, state: &State, location: Location, old: Value, alarms: &mut Alarms) {
        self.monitors.written(state, location, old, alarms);
        self.trace.writes += 1;
        self.trace.last_write = Some(Write { step: state.step(), location, old });
        self.pause_if(alarms, |trap| {
            trap.deeds.contains(&self.trace.deeds(state)) || trap.catches_write(state, location, old)
        });
    }

    #[inline]
    fn assigned(&mut self, state: &State, variable: Local, alarms: &mut Alarms) {
        self.monitors.assigned(state, variable, alarms);
    }

    #[inline]
    fn entered(&mut self, state: &State, alarms: &mut Alarms) {
        self.monitors.entered(state, alarms);
        self.pause_if(alarms, |trap| trap.catches_call(state));
    }

    #[inline]
    fn leaving(&mut self, state: &State, alarms: &mut Alarms) {
        self.monitors.leaving(state, alarms);
        if let [.., caller, _] = state.frames() {
            self.trace.last_return = (state.step(), caller.pc);
        }
    }

    #[inline]
    fn stepped(&mut self, state: &State, alarms: &mut Alarms) {
        if self.monitors_want_steps {
            self.monitors.stepped(state, alarms);
        }
        let frames = state.frames();
        self.pause_if(alarms, |trap| {
            frames.len() <= trap.depth || frames.last().is_some_and(|top| trap.sites.contains(top.site()))
        });
    }

    fn wants_every_step(&self) -> bool {
        self.monitors_want_steps || self.trap.as_deref().is_some_and(Trap::needs_every_step)
    }

    #[inline]
    fn admits(&self, state: &State, object: Reference) -> bool {
        self.monitors.admits(state, object)
    }

    #[inline]
    fn refuses_creation(&self, state: &State) -> Option<String> {
        self.monitors.refuses_creation(state)
    }

    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        self.monitors.retains(holder, keep);
    }

    fn reclaiming(&mut self, state: &State, garbage: &[Reference]) {
        self.monitors.reclaiming(state, garbage);
    }
}

/// A copy has no trap: that belongs to the search, not to the run.
impl Clone for Tracker {
    fn clone(&self) -> Self {
        Self { monitors: self.monitors.clone(), trap: None, ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        self.monitors.clone_from(&source.monitors);
        self.trace = source.trace;
        self.trap = None;
    }
}
