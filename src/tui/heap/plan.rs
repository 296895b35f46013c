//! Which objects the picture has places for, and how they hang together.
//!
//! A run is deterministic, so a plan can look ahead: it is made for a whole chapter of the run, from the shape that
//! the objects have at their fullest. That is why a box never has to move to make room for a later one, and why a
//! step looks the same however one came to it. A small program is one chapter. A big one goes on in short chapters,
//! each with only the neighbourhood of what it touches.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};
use slotmap::SecondaryMap;

use crate::debugger::{Debugger, FieldView, Scene};
use crate::discipline::Monitor;
use crate::machine::{Kind, Location, ObjectNumber, Reference};
use crate::timeline::{Run, Trap, unhurried};
use crate::tui::text;

/// An object or, as `None`, the static fields.
pub type Holder = Option<Reference>;

const MOST_OBJECTS: u32 = 64;
const LONGEST_OPENING: u64 = 30_000;
const CHAPTER: u64 = 128;
/// How many references away from what a chapter touches objects are still shown in full.
const REACH: usize = 2;
/// Of a frame's variables, only so many of the latest bring their objects into a chapter.
const MOST_NAMED: usize = 48;
const MOST_SNAPSHOTS: usize = 2_000;
/// A longer array, or an object with more fields, shows a few of them.
pub const MOST_ELEMENTS: u32 = 10;
const MOST_FIELDS: u32 = 24;

#[derive(Clone)]
pub struct Plan {
    pub steps: RangeInclusive<u64>,
    /// The static fields, and then by age.
    pub parts: Vec<Part>,
    index: FxHashMap<Holder, usize>,
}

#[derive(Clone)]
pub struct Part {
    pub holder: Holder,
    pub number: Option<ObjectNumber>,
    pub kind: Option<Kind>,
    pub type_name: String,
    pub has_badge: bool,
    pub owner: Option<Reference>,
    pub slots: Vec<Slot>,
    /// It has more fields or elements than `slots`.
    pub is_long: bool,
    /// If it stands for all that lies behind it too.
    pub fold: Option<Fold>,
}

/// Nothing behind a fold is touched in its chapter, so this holds at every step.
#[derive(Clone)]
pub struct Fold {
    pub count: usize,
    /// The other parts that it leads to.
    pub onward: Vec<Reference>,
}

#[derive(Clone)]
pub struct Slot {
    pub slot: u32,
    pub name: String,
    pub label: Option<String>,
    /// Of its longest value, and of the longest but `null`.
    pub cells: usize,
    pub cells_when_set: usize,
    /// What it refers to when the objects are at their fullest.
    pub target: Option<Reference>,
    /// The last that it refers to.
    pub latest: Option<Reference>,
    /// The first few that it ever refers to.
    pub visited: Vec<Reference>,
}

impl Plan {
    /// The first chapter, which lasts for as long as every object can have a place.
    pub fn opening(debugger: &Debugger) -> Plan {
        let (mut plan, mut fullest, mut snapshots) = (Plan::empty(0..=0), Vec::<Snapshot>::new(), 0);
        let mut newest = None;
        survey(debugger, 0..=LONGEST_OPENING, |scene| {
            let heap = scene.state.heap();
            if heap.last_number().0 > MOST_OBJECTS {
                return false;
            }
            if newest.replace(heap.last_number()) != Some(heap.last_number()) {
                plan.meet(scene, None);
                heap.objects().for_each(|(object, _)| plan.meet(scene, Some(object)));
            }
            let written = scene.changes().written.inspect(|&location| plan.note(scene.field_view(location)));
            if written.is_some_and(|location| scene.state.type_at(location).is_reference())
                && snapshots < MOST_SNAPSHOTS
            {
                let now =
                    Snapshot::of(scene, &plan, |holder, live| holder.is_none_or(|object| live.contains_key(object)));
                snapshots += 1;
                fullest.retain(|earlier| earlier.fullness >= now.fullness);
                if fullest.len() < 64 && fullest.first().is_none_or(|first| first.fullness == now.fullness) {
                    fullest.push(now);
                }
            }
            plan.steps = 0..=scene.state.step();
            true
        });
        // Of equally full ones the middle, where an iterator is half way along its list.
        fullest.get(fullest.len().saturating_sub(1) / 2).into_iter().for_each(|snapshot| plan.adopt(snapshot));
        plan.sorted()
    }

    /// The later chapter that a step is in.
    pub fn chapter(debugger: &Debugger, step: u64) -> Plan {
        let first = step - step % CHAPTER;
        let mut plan = Plan::empty(first..=first + CHAPTER - 1);
        survey(debugger, plan.steps.clone(), |scene| {
            let changes = scene.changes();
            let touched = [changes.written, changes.read].into_iter().flatten();
            let touched = touched.flat_map(|location| [location.object, scene.state.object_at(location)]);
            let frames = [Some(scene.frame), scene.user_frames().next_back()].into_iter().flatten();
            let named = frames.flat_map(|frame| scene.objects_of(frame).into_iter().rev().take(MOST_NAMED).map(Some));
            touched.chain(named).chain([changes.created, None]).for_each(|holder| plan.meet(scene, holder));
            scene.involved().into_iter().for_each(|object| plan.meet(scene, Some(object)));
            changes.written.into_iter().for_each(|location| plan.note(scene.field_view(location)));
            if scene.state.step() == *plan.steps.end() || scene.has_ended() {
                plan.widen(scene, REACH);
            }
            true
        });
        plan.sorted()
    }

    /// For one step only.
    pub fn around(scene: Scene, objects: &[Reference]) -> Plan {
        let mut plan = Plan::empty(scene.state.step()..=scene.state.step());
        objects.iter().for_each(|&object| plan.meet(scene, Some(object)));
        plan.widen(scene, 2 * REACH);
        plan.sorted()
    }

    /// The same objects, hanging together as they do at this step.
    pub fn tidied(&self, scene: Scene) -> Plan {
        let mut plan = self.clone();
        plan.adopt(&Snapshot::of(scene, self, |_, _| true));
        plan
    }

    pub fn position(&self, holder: Holder) -> Option<usize> {
        self.index.get(&holder).copied()
    }

    /// `seen` is shared by all the folds, so that nothing is counted twice.
    fn behind(&self, scene: Scene, fold: Reference, seen: &mut SecondaryMap<Reference, ()>) -> Fold {
        let (mut waiting, mut count, mut onward) = (vec![fold], 0, Vec::new());
        while let Some(object) = waiting.pop() {
            for target in scene.state.targets(object) {
                if self.position(Some(target)).is_none() {
                    if seen.insert(target, ()).is_none() {
                        waiting.push(target);
                        count += 1;
                    }
                } else if target != fold && !onward.contains(&target) && onward.len() < 3 {
                    // A way back to where the fold is entered from tells nothing.
                    let leads_here = scene.state.targets(target).take(MOST_FIELDS as usize).any(|next| next == fold);
                    onward.extend((!leads_here).then_some(target));
                }
            }
        }
        Fold { count, onward }
    }

    fn empty(steps: RangeInclusive<u64>) -> Plan {
        Plan { steps, parts: Vec::new(), index: FxHashMap::default() }
    }

    fn meet(&mut self, scene: Scene, holder: Holder) {
        let is_shown = || holder.map_or_else(|| scene.fields(None).next().is_some(), |object| scene.is_shown(object));
        if self.index.contains_key(&holder) || !is_shown() {
            return;
        }
        let found = holder.map(|object| scene.state.heap()[object]);
        let view = holder.map(|object| scene.monitors.object(scene.state, object)).unwrap_or_default();
        let most =
            if matches!(found.map(|found| found.kind), Some(Kind::Array(_))) { MOST_ELEMENTS } else { MOST_FIELDS };
        let mut locations = scene.shown_locations(holder);
        let slots =
            locations.by_ref().take(most as usize).map(|location| Slot::of(scene.field_view(location))).collect();
        self.index.insert(holder, self.parts.len());
        self.parts.push(Part {
            holder,
            number: found.map(|found| found.number),
            kind: found.map(|found| found.kind),
            type_name: holder.map_or("static".into(), |object| scene.type_name(object)),
            has_badge: view.badge.is_some(),
            owner: view.owner.map(|owner| owner.object),
            slots,
            is_long: locations.next().is_some(),
            fold: None,
        });
    }

    /// Of a write.
    fn note(&mut self, field: FieldView) {
        let Some(part) = self.position(field.location.object).map(|index| &mut self.parts[index]) else { return };
        match part.slots.iter().position(|slot| slot.slot == field.location.slot) {
            Some(index) => part.slots[index].hold(&field),
            None if field.target.is_some() && part.slots.len() < 2 * MOST_OBJECTS as usize => {
                part.slots.push(Slot::of(field));
            }
            None => part.slots.iter_mut().take(1).for_each(|slot| slot.measure(&field.value)),
        }
    }

    /// Adds the neighbours of the parts so far, and a fold wherever it has to stop.
    fn widen(&mut self, scene: Scene, reach: usize) {
        let mut waiting: VecDeque<_> = (0..self.parts.len()).map(|index| (index, 0)).collect();
        let mut folds = Vec::new();
        while let Some((index, distance)) = waiting.pop_front() {
            let part = &self.parts[index];
            if !exists(scene, part.holder) {
                continue;
            }
            let owner = part.owner.filter(|&owner| exists(scene, Some(owner)) && distance == 0);
            let location = |slot: &Slot| Location { object: part.holder, slot: slot.slot };
            let shown = part.slots.iter().take(if part.is_long { 2 } else { usize::MAX });
            let neighbours: Vec<_> =
                shown.filter_map(|slot| scene.state.object_at(location(slot))).chain(owner).collect();
            for neighbour in neighbours {
                let place = self.parts.len();
                if place < 2 * MOST_OBJECTS as usize {
                    self.meet(scene, Some(neighbour));
                }
                if self.parts.len() > place {
                    match distance + 1 < reach && place < MOST_OBJECTS as usize {
                        true => waiting.push_back((place, distance + 1)),
                        false => folds.push((place, neighbour)),
                    }
                }
            }
        }
        let mut seen = SecondaryMap::new();
        for (place, object) in folds {
            if scene.state.targets(object).any(|target| self.position(Some(target)).is_none()) {
                self.parts[place].fold = Some(self.behind(scene, object, &mut seen));
            }
        }
        self.adopt(&Snapshot::of(scene, self, |_, _| true));
    }

    fn adopt(&mut self, snapshot: &Snapshot) {
        for (index, owner, targets) in &snapshot.parts {
            let part = &mut self.parts[*index];
            part.owner = owner.or(part.owner);
            part.slots.iter_mut().zip(targets).for_each(|(slot, &target)| slot.target = target);
        }
    }

    fn sorted(mut self) -> Plan {
        self.parts.sort_by_key(|part| part.number);
        self.index = self.parts.iter().enumerate().map(|(index, part)| (part.holder, index)).collect();
        self
    }
}

impl Slot {
    fn of(field: FieldView) -> Slot {
        let (slot, name, label) = (field.location.slot, field.name.clone(), field.label.clone());
        let mut slot =
            Slot { slot, name, label, cells: 0, cells_when_set: 0, target: None, latest: None, visited: Vec::new() };
        slot.hold(&field);
        slot
    }

    fn hold(&mut self, field: &FieldView) {
        self.measure(&field.value);
        self.latest = field.target.or(self.latest);
        self.target = self.latest;
        self.visited.extend(field.target.filter(|target| self.visited.len() < 4 && !self.visited.contains(target)));
    }

    fn measure(&mut self, value: &str) {
        let value = brief(value);
        self.cells = self.cells.max(text::width(value));
        if value != "null" {
            self.cells_when_set = self.cells_when_set.max(text::width(value));
        }
    }
}

/// The references among some parts at one step.
#[derive(Default)]
struct Snapshot {
    /// Each part's index, its owner, and its slots' targets.
    parts: Vec<(usize, Option<Reference>, Vec<Option<Reference>>)>,
    /// How many objects are referred to, and by how many references.
    fullness: (usize, usize),
}

impl Snapshot {
    /// `counts` is also given the parts that are reachable.
    fn of(scene: Scene, plan: &Plan, counts: impl Fn(Holder, &SecondaryMap<Reference, ()>) -> bool) -> Snapshot {
        let is_small = scene.state.heap().last_number().0 <= MOST_OBJECTS;
        let live = if is_small { scene.reachable() } else { SecondaryMap::new() };
        let mut snapshot = Snapshot::default();
        let present = plan.parts.iter().enumerate().filter(|(_, part)| exists(scene, part.holder));
        for (index, part) in present.filter(|(_, part)| counts(part.holder, &live)) {
            let owner = part.holder.and_then(|object| scene.monitors.object(scene.state, object).owner);
            let target = |slot: &Slot| scene.state.object_at(Location { object: part.holder, slot: slot.slot });
            snapshot.parts.push((index, owner.map(|owner| owner.object), part.slots.iter().map(target).collect()));
        }
        let targets = || snapshot.parts.iter().flat_map(|(_, _, targets)| targets).flatten();
        snapshot.fullness = (targets().collect::<FxHashSet<_>>().len(), targets().count());
        snapshot
    }
}

/// Every `char` begins as zero, which would make its box wide for ever.
pub fn brief(value: &str) -> &str {
    if value == r"'\u0000'" { r"'\0'" } else { value }
}

/// A reference means the same object at every step of a run, so a plan's may be of one that is yet to come.
pub fn exists(scene: Scene, holder: Holder) -> bool {
    holder.is_none_or(|object| scene.state.heap().get(object).is_some())
}

/// Shows every step to `look`, for as long as that gives true.
fn survey(debugger: &Debugger, steps: RangeInclusive<u64>, mut look: impl FnMut(Scene) -> bool) {
    let Some(timeline) = debugger.timeline() else { return };
    let every_step = Trap { depth: usize::MAX, ..Trap::default() };
    let mut judge = |run: &Run| (!look(debugger.scene_of(run))).then_some(());
    timeline.survey(*steps.start(), *steps.end(), every_step, &mut judge, &mut unhurried);
}
