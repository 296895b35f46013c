//! The region tree of each target of a frame's clause, with what the frame has read and written in it.

use rustc_hash::FxHashSet;

use super::effects::Effects;
use super::scope::{Point, Scope};
use crate::discipline::TargetTree;
use crate::discipline::regions::hierarchy::RegionId;
use crate::machine::{Reference, State};
use crate::program::FieldId;

/// A tree is cut off beyond what a screen could show.
const DEEPEST: usize = 12;
const MOST_PARTS: usize = 64;

pub fn of_frame(effects: &Effects, state: &State, frame: usize, scope: Scope) -> Vec<TargetTree> {
    let mut forest = Forest { state, scope, marks: FxHashSet::default() };
    forest.mark_accesses(effects, frame);
    let mut seen = FxHashSet::default();
    let targets = scope.grants.iter().map(|grant| grant.point).filter(|&point| seen.insert(point));
    let trees = targets
        .map(|point| TargetTree { name: effects.point_name(state, frame, point), ..forest.tree(point, DEEPEST) });
    trees.filter(|tree| !tree.parts.is_empty()).collect()
}

struct Forest<'a> {
    state: &'a State,
    scope: Scope<'a>,
    /// Whose part, which, and whether it was written or read.
    marks: FxHashSet<(Option<Reference>, Part, bool)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Region(RegionId),
    /// What an unshared field maps into this region.
    Mapped(FieldId, RegionId),
}

impl Forest<'_> {
    fn mark_accesses(&mut self, effects: &Effects, frame: usize) {
        let (state, scope) = (self.state, self.scope);
        let objects = state.heap().objects().map(|(object, _)| object);
        let older = objects.filter(|&object| !scope.holdings.is_exempt(object, scope.began));
        let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
        for location in older.map(Some).chain([None]).flat_map(|object| state.locations(object)) {
            let (was_read, was_written) = state.accesses(&state.frames()[frame], location);
            let point = (was_read || was_written).then(|| effects.point(location, state.field_at(location))).flatten();
            pending.extend(point.filter(|_| was_read).map(|point| (point, false)));
            pending.extend(point.filter(|_| was_written).map(|point| (point, true)));
            while let Some((point, is_write)) = pending.pop() {
                self.mark(point, Part::Region(point.region), is_write);
                for (hold, image) in scope.images(point) {
                    self.mark(image, Part::Mapped(hold.field, image.region), is_write);
                    pending.extend(seen.insert((image, is_write)).then_some((image, is_write)));
                }
            }
        }
    }

    /// Marks a part, and the regions around it, for the targets that it lies in.
    fn mark(&mut self, point: Point, part: Part, is_write: bool) {
        let regions = self.scope.regions;
        let is_around = |target: &Point| {
            target.object.is_none_or(|object| point.object == Some(object))
                && regions.includes(target.region, point.region)
        };
        for target in self.scope.grants.iter().map(|grant| grant.point).filter(is_around) {
            if self.marks.insert((target.object, part, is_write)) {
                self.marks.extend(
                    regions.ancestors(point.region).map(|region| (target.object, Part::Region(region), is_write)),
                );
            }
        }
    }

    fn tree(&self, point: Point, depth: usize) -> TargetTree {
        let region = &self.scope.regions[point.region];
        let children = region.children.iter().filter(|&&child| depth > 0 && self.is_shown(point, child));
        let children = children.map(|&region| self.tree(Point { region, ..point }, depth - 1));
        let parts = children.chain(self.mapped_parts(point)).take(MOST_PARTS).collect();
        TargetTree { parts, ..self.leaf(point.object, Part::Region(point.region), region.name.clone()) }
    }

    /// Of the whole program's regions, only those in use are shown.
    fn is_shown(&self, parent: Point, child: RegionId) -> bool {
        let (program, regions) = (self.state.program(), self.scope.regions);
        let is_marked = |is_write| self.marks.contains(&(None, Part::Region(child), is_write));
        match (parent.object.map(|object| self.state.type_of(object)), regions[child].class) {
            (None, _) => !RegionId::BUILT_IN.contains(&parent.region) || is_marked(false) || is_marked(true),
            (Some(java), Some(class)) => program.class_of(&java).is_some_and(|own| program.is_subclass(own, class)),
            (Some(java), None) => java.element().is_some(),
        }
    }

    /// Such as `first.Mark`. A field that only maps into itself is no news.
    fn mapped_parts(&self, point: Point) -> Vec<TargetTree> {
        let (program, regions) = (self.state.program(), self.scope.regions);
        let class = point.object.and_then(|object| program.class_of(&self.state.type_of(object)));
        let fields = class.iter().flat_map(|&class| &program[class].layout).copied();
        let part = |field: FieldId| {
            let entries = regions.mapping(field)?.entries.iter().rev().filter(|&&(_, to)| to == point.region);
            let names: Vec<String> =
                entries.map(|&(from, _)| format!("{}.{}", program[field].name, regions[from].name)).collect();
            (!names.is_empty()).then(|| self.leaf(point.object, Part::Mapped(field, point.region), names.join(", ")))
        };
        fields.filter(|&field| regions.of_field(field) != point.region).filter_map(part).collect()
    }

    fn leaf(&self, object: Option<Reference>, part: Part, name: String) -> TargetTree {
        let [was_read, was_written] = [false, true].map(|is_write| self.marks.contains(&(object, part, is_write)));
        TargetTree { name, was_read, was_written, parts: Vec::new() }
    }
}
