//! What each box says at one step.

use rustc_hash::FxHashSet;

use super::geometry::{Area, Point};
use super::layout::{self, Body, Frame, Layout, WINDOW_ROWS};
use super::plan::{self, Holder, Part, Plan};
use crate::debugger::{Changes, Scene};
use crate::discipline::{Coverage, EdgeKind, Monitor, Owner};
use crate::machine::{Location, ObjectNumber, Reference};
use crate::tui::text::grouped;

pub struct Card {
    pub holder: Holder,
    pub number: Option<ObjectNumber>,
    pub area: Area,
    pub title: String,
    pub badge: Option<&'static str>,
    pub owner: Option<Owner>,
    pub rows: Vec<CardRow>,
    /// What the selected frame's clause allows, if that is the same for all its fields.
    pub coverage: Option<Coverage>,
    pub is_fold: bool,
    pub is_garbage: bool,
    pub is_new: bool,
    /// The run's latest write was to it.
    pub is_recent: bool,
    /// In a violation of this step.
    pub is_involved: bool,
}

#[derive(Default)]
pub struct CardRow {
    /// `None` for a row that stands for what is left out.
    pub slot: Option<u32>,
    pub name: String,
    pub label: String,
    pub value: String,
    pub target: Option<Reference>,
    /// Where its arrow leaves, if its target is in the picture.
    pub port: Option<Point>,
    pub edge: EdgeKind,
    pub coverage: Option<Coverage>,
    /// The frame has touched it, and its clause doesn't allow that.
    pub is_outside: bool,
    pub is_written: bool,
    pub is_read: bool,
    pub is_involved: bool,
}

impl Card {
    /// The word in its bottom border.
    pub fn footer(&self) -> Option<&'static str> {
        if self.is_garbage { Some("garbage") } else { self.badge }
    }
}

pub struct Dealer<'a> {
    scene: Scene<'a>,
    plan: &'a Plan,
    layout: &'a Layout,
    changes: Changes,
    live: FxHashSet<Reference>,
    involved: Vec<Reference>,
    /// A clause that is only the default would mark everything.
    has_clause: bool,
}

impl<'a> Dealer<'a> {
    pub fn new(scene: Scene<'a>, plan: &'a Plan, layout: &'a Layout) -> Self {
        let has_clause = scene.monitors.clause(scene.state, scene.frame).is_some_and(|clause| clause.is_written);
        let (changes, live, involved) = (scene.changes(), live(scene, plan), scene.involved());
        Self { scene, plan, layout, changes, live, involved, has_clause }
    }

    /// Of the objects that exist at this step.
    pub fn cards(self) -> Vec<Card> {
        let (scene, parts) = (self.scene, self.plan.parts.iter().zip(&self.layout.frames));
        let present = parts.filter(|(part, _)| plan::exists(scene, part.holder));
        present.filter_map(|(part, frame)| Some(self.card(part, frame.as_ref()?))).collect()
    }

    fn card(&self, part: &Part, frame: &Frame) -> Card {
        let (scene, holder) = (self.scene, part.holder);
        let view = holder.map(|object| scene.monitors.object(scene.state, object)).unwrap_or_default();
        let mut rows = match (&frame.body, holder) {
            (Body::Fields(slots, has_more), _) => {
                let more = has_more.then(|| CardRow { name: "⋯".into(), ..CardRow::default() });
                slots.iter().map(|&slot| self.row(Location { object: holder, slot })).chain(more).collect()
            }
            (Body::Window, Some(array)) => self.window(array),
            (Body::Fold(hidden), Some(object)) => vec![self.fold(part, object, hidden)],
            (_, None) => Vec::new(),
        };
        rows.splice(..0, frame.subtitle.clone().map(|name| CardRow { name, ..CardRow::default() }));
        let mut coverages = rows.iter().filter(|row| row.slot.is_some()).map(|row| row.coverage);
        let coverage = coverages.next().filter(|&first| coverages.all(|other| other == first)).flatten();
        rows.iter_mut().filter(|_| coverage.is_some()).for_each(|row| row.coverage = None);
        Card {
            holder,
            number: part.number,
            area: frame.area,
            title: frame.title.clone(),
            badge: view.badge,
            owner: view.owner,
            rows,
            coverage,
            is_fold: matches!(frame.body, Body::Fold(_)),
            is_garbage: holder.is_some_and(|object| !self.live.contains(&object)),
            is_recent: scene.latest_write().is_some_and(|location| location.object == holder),
            is_new: holder.is_some() && self.changes.created == holder,
            is_involved: holder.is_some_and(|object| self.involved.contains(&object)),
        }
    }

    fn row(&self, location: Location) -> CardRow {
        let (scene, field) = (self.scene, self.scene.field_view(location));
        let [name, label] = layout::name_of(&field.name, field.label.as_deref(), self.layout.density);
        let place = scene.state.place(location);
        CardRow {
            slot: Some(location.slot),
            name,
            label,
            value: plan::brief(&field.value).into(),
            target: field.target,
            port: None,
            edge: if field.label.as_deref() == Some(layout::OWNING_LABEL) {
                field.edge.max(EdgeKind::Owning)
            } else {
                field.edge
            },
            coverage: self.has_clause.then(|| scene.monitors.coverage(scene.state, scene.frame, location)).flatten(),
            is_outside: scene.is_trespassed(location),
            is_written: self.changes.written == Some(location),
            is_read: self.changes.read == Some(location),
            is_involved: scene.violations().iter().any(|violation| violation.places.contains(&place)),
        }
    }

    fn window(&self, array: Reference) -> Vec<CardRow> {
        let last = self.scene.state.heap()[array].length - 1;
        let accesses = [self.changes.read, self.scene.latest_write()].into_iter().flatten();
        let middle = accesses.filter(|location| location.object == Some(array)).map(|location| location.slot).next();
        let slots: [Option<u32>; WINDOW_ROWS] = match middle.unwrap_or(0) {
            ..=4 => [Some(0), Some(1), Some(2), Some(3), Some(4), Some(5), None, Some(last)],
            at if at + 3 >= last => {
                [Some(0), Some(1), None, Some(last - 4), Some(last - 3), Some(last - 2), Some(last - 1), Some(last)]
            }
            at => [Some(0), Some(1), None, Some(at - 1), Some(at), Some(at + 1), None, Some(last)],
        };
        let row = |slot: Option<u32>| match slot {
            Some(slot) => self.row(Location { object: Some(array), slot }),
            None => CardRow { name: "⋯".into(), ..CardRow::default() },
        };
        slots.map(row).into()
    }

    fn fold(&self, part: &Part, object: Reference, hidden: &[usize]) -> CardRow {
        let present =
            || hidden.iter().map(|&index| &self.plan.parts[index]).filter(|part| plan::exists(self.scene, part.holder));
        let folds = || present().chain([part]).filter_map(|part| part.fold.as_ref());
        let count = present().count() + folds().map(|fold| fold.count).sum::<usize>();
        let is_within = |location: Option<Location>| {
            location.is_some_and(|at| at.object == Some(object) || present().any(|part| part.holder == at.object))
        };
        CardRow {
            name: if count == 0 { "⋯".into() } else { format!("⋯ {} more", grouped(count as u64)) },
            target: folds().flat_map(|fold| &fold.onward).next().copied(),
            is_written: is_within(self.changes.written),
            is_read: is_within(self.changes.read),
            ..CardRow::default()
        }
    }
}

/// Has every part that isn't garbage. Most often all can be reached without leaving the plan, and the rest of a big
/// heap needn't be looked at.
fn live(scene: Scene, plan: &Plan) -> FxHashSet<Reference> {
    let (mut waiting, mut seen) = (scene.roots(), FxHashSet::default());
    while let Some(object) = waiting.pop() {
        if let Some(index) = plan.position(Some(object)).filter(|_| seen.insert(object)) {
            waiting.extend(scene.state.targets(object).take(1_000));
            waiting.extend(plan.parts[index].fold.iter().flat_map(|fold| &fold.onward));
        }
    }
    let mut present =
        plan.parts.iter().filter_map(|part| part.holder).filter(|&object| plan::exists(scene, Some(object)));
    if present.all(|object| seen.contains(&object)) {
        seen
    } else {
        let reachable = scene.reachable();
        plan.parts.iter().filter_map(|part| part.holder).filter(|&object| reachable.contains_key(object)).collect()
    }
}
