//! A plan as boxes with sizes and places, side by side or inside their owners' boundaries.

use super::forest::{Forest, Item, Link, Strength};
use super::geometry::{Area, Point, point};
use super::placing::{self, Manner};
use super::plan::{Fold, MOST_ELEMENTS, Part, Plan, Slot};
use crate::machine::{Kind, Reference};
use crate::tui::text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Density {
    Full,
    /// Without the fields that are always null in a whole class, or in a leaf of a tree.
    Trim,
    /// Also without padding, labels, or the name of a class that has many objects.
    Compact,
}

/// All that a layout depends on besides its plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terms {
    pub room: Point,
    /// With none, the fullest that fits.
    pub density: Option<Density>,
    pub folded: Vec<Reference>,
    /// For the tree view: each part's owner.
    pub owners: Option<Vec<Option<usize>>>,
}

pub struct Layout {
    pub density: Density,
    /// For each part, unless the user has folded it away.
    pub frames: Vec<Option<Frame>>,
    /// Each with the part that owns what is in it, innermost first.
    pub boundaries: Vec<(usize, Area)>,
    /// The room, or all that is needed if that is more. It begins at the origin.
    pub sheet: Area,
}

pub struct Frame {
    pub area: Area,
    pub title: String,
    /// Type arguments that are too long for the title have the first row.
    pub subtitle: Option<String>,
    pub body: Body,
}

pub enum Body {
    /// With whether a last row says that there are more.
    Fields(Vec<u32>, bool),
    /// Of a long array: both ends, and the elements around the latest access.
    Window,
    /// With the parts that the user has folded into it.
    Fold(Vec<usize>),
}

pub const WINDOW_ROWS: usize = 8;
/// The port of such a field says as much, in less room.
pub const OWNING_LABEL: &str = "unique";
const LONGEST_NAME: usize = 28;
const LONGEST_VALUE: usize = 18;
/// Inside a boundary, around what it holds.
const LINING: Point = point(2, 2);

impl Density {
    pub fn padding(self) -> i32 {
        i32::from(self != Self::Compact)
    }
}

impl Layout {
    pub fn areas(&self) -> impl Iterator<Item = Area> {
        self.frames.iter().flatten().map(|frame| frame.area)
    }

    pub fn new(plan: &Plan, terms: &Terms, density: Density, manner: Manner) -> Layout {
        let links: Vec<_> = plan.parts.iter().map(|part| links(plan, part)).collect();
        let mut frames: Vec<_> = plan.parts.iter().map(|part| Some(Frame::new(plan, part, None, density))).collect();
        for index in terms.folded.iter().filter_map(|&object| plan.position(Some(object))) {
            if frames[index].is_some() {
                let hidden = hanging_from(plan, index);
                hidden.iter().for_each(|&part| frames[part] = None);
                frames[index] = Some(Frame::new(plan, &plan.parts[index], Some(hidden), density));
            }
        }
        let nester = Nester { plan, links, frames: &frames, owners: terms.owners.as_deref(), manner };
        let group = nester.group(None, terms.room - point(0, 1));
        // A row is kept above for the names of variables, and one on each side if there is room, for arrows.
        let spare = terms.room - group.size;
        let offset = point(if spare.x < 0 { 2 } else { spare.x / 2 }, (spare.y / 2).clamp(1, 2));
        for &(part, corner) in &group.corners {
            frames[part].iter_mut().for_each(|frame| frame.area = frame.area.moved(corner + offset));
        }
        let boundaries = group.boundaries.into_iter().map(|(owner, area)| (owner, area.moved(offset))).collect();
        let sheet = Area::new(Point::default(), terms.room).union(Area::new(offset, group.size));
        Layout { density, frames, boundaries, sheet }
    }
}

/// The parts that folding one would hide.
pub fn hanging_from(plan: &Plan, index: usize) -> Vec<usize> {
    let item = |part: &Part| Item { size: Point::default(), kind: part.kind, links: links(plan, part) };
    Forest::new(&plan.parts.iter().map(item).collect::<Vec<_>>()).family(index).split_off(1)
}

fn links(plan: &Plan, part: &Part) -> Vec<Link> {
    let link = |target: Reference, slot, strength| Some(Link { to: plan.position(Some(target))?, slot, strength });
    if let Some(Fold { onward, .. }) = &part.fold {
        // It goes on through the field that its kind goes on through.
        let slot =
            part.slots.iter().find(|slot| slot.target.is_some() && Strength::of_field(&slot.name) == Strength::Strong);
        return onward
            .iter()
            .filter_map(|&target| link(target, slot.map_or(0, |slot| slot.slot), Strength::Strong))
            .collect();
    }
    let mut links = Vec::new();
    for slot in &part.slots {
        let owner = slot.target.and_then(|target| plan.parts[plan.position(Some(target))?].owner);
        let strength = match Strength::of_field(&slot.name) {
            Strength::Strong if owner.is_some() && owner == part.holder => Strength::Owning,
            strength => strength,
        };
        links.extend(slot.target.and_then(|target| link(target, slot.slot, strength)));
        let others = slot.visited.iter().filter(|&&target| Some(target) != slot.target);
        links.extend(others.filter_map(|&target| link(target, slot.slot, Strength::Passing)));
    }
    links.extend(part.owner.and_then(|owner| link(owner, 0, Strength::Passing)));
    links
}

impl Frame {
    fn new(plan: &Plan, part: &Part, hidden: Option<Vec<usize>>, density: Density) -> Frame {
        let is_compact = density == Density::Compact;
        let is_common = plan.parts.iter().filter(|other| other.kind == part.kind).count() > 4;
        let long_arguments = part
            .type_name
            .find('<')
            .filter(|&start| part.type_name.len() - start > 10 && part.type_name.ends_with('>'));
        let (name, arguments) = part.type_name.split_at(long_arguments.unwrap_or(part.type_name.len()));
        let subtitle = long_arguments.filter(|_| !is_compact).map(|_| text::clipped(arguments, LONGEST_NAME));
        let title = match part.number {
            Some(number) if is_compact && is_common => number.to_string(),
            Some(number) => format!("{} {number}", text::clipped(name, LONGEST_NAME)),
            None => part.type_name.clone(),
        };
        let is_array = matches!(part.kind, Some(Kind::Array(_)));
        let is_used = |slot: &&Slot| {
            let kin = plan.parts.iter().filter(|other| other.kind == part.kind);
            kin.flat_map(|other| &other.slots).any(|other| other.slot == slot.slot && other.cells_when_set > 0)
        };
        let is_leaf = part.slots.iter().all(|slot| slot.visited.is_empty())
            && part.slots.iter().filter(|slot| slot.cells_when_set == 0).count() > 1;
        let is_kept = |slot: &&Slot| {
            density == Density::Full || is_array || slot.cells_when_set > 0 || (!is_leaf && is_used(slot))
        };
        let kept = || part.slots.iter().filter(is_kept);
        let value = |slot: &Slot| if is_compact { slot.cells_when_set.max(1) } else { slot.cells }.min(LONGEST_VALUE);
        let (body, rows, cells) = match hidden.or(part.fold.as_ref().map(|_| Vec::new())) {
            Some(hidden) => (Body::Fold(hidden), 1, if part.fold.is_some() { 14 } else { 9 }),
            None if is_array && part.is_long => {
                let index = part.type_name.chars().filter(char::is_ascii_digit).count().min(10) + 2;
                (Body::Window, WINDOW_ROWS, (index + 1 + kept().map(value).max().unwrap_or(0)).max(index + 5))
            }
            None => {
                let name = |slot: &Slot| text::width(&name_of(&slot.name, slot.label.as_deref(), density).concat());
                let cells = kept().map(|slot| name(slot) + 1 + value(slot)).max().unwrap_or(0);
                let slots: Vec<_> = kept().map(|slot| slot.slot).take(3 * MOST_ELEMENTS as usize).collect();
                let rows = slots.len() + usize::from(part.is_long);
                (Body::Fields(slots, part.is_long), rows.max(1), cells)
            }
        };
        let badge = if part.has_badge && !is_compact { "immutable".len() } else { 0 };
        // All of a class are as wide as each other, whatever their numbers.
        let digits = |part: &Part| part.number.map_or(0, |number| number.to_string().len());
        let slack =
            plan.parts.iter().filter(|other| other.kind == part.kind).map(digits).max().unwrap_or(0) - digits(part);
        let (rows, cells) = (rows + subtitle.iter().len(), cells.max(subtitle.as_deref().map_or(0, text::width)));
        let width = cells.max(text::width(&title) + slack).max(badge) as i32 + 2 * density.padding() + 2;
        Frame { area: Area::new(Point::default(), point(width, rows as i32 + 2)), title, subtitle, body }
    }

    /// Where a field is shown.
    pub fn row_of(&self, slot: u32) -> Option<i32> {
        let Body::Fields(slots, _) = &self.body else { return None };
        Some(self.area.y + 1 + (self.subtitle.iter().len() + slots.iter().position(|&shown| shown == slot)?) as i32)
    }
}

/// A field's name, and its label.
pub fn name_of(name: &str, label: Option<&str>, density: Density) -> [String; 2] {
    let label =
        label.filter(|&label| density != Density::Compact && label != OWNING_LABEL).map(|label| format!(" {label}"));
    [text::clipped(name, LONGEST_NAME), text::clipped(&label.unwrap_or_default(), LONGEST_NAME)]
}

struct Nester<'a> {
    plan: &'a Plan,
    links: Vec<Vec<Link>>,
    frames: &'a [Option<Frame>],
    owners: Option<&'a [Option<usize>]>,
    manner: Manner,
}

/// Parts that have been placed together. The first is the one that it is known by.
#[derive(Default)]
struct Group {
    size: Point,
    corners: Vec<(usize, Point)>,
    boundaries: Vec<(usize, Area)>,
}

impl Nester<'_> {
    fn owned_by(&self, owner: Option<usize>) -> impl Iterator<Item = usize> {
        let owner_of = |part: usize| self.owners?[part].filter(|&owner| self.frames[owner].is_some());
        (0..self.frames.len()).filter(move |&part| self.frames[part].is_some() && owner_of(part) == owner)
    }

    fn single(&self, part: usize) -> Group {
        let size = self.frames[part].as_ref().map_or(Point::default(), |frame| frame.area.size());
        Group { size, corners: vec![(part, Point::default())], boundaries: Vec::new() }
    }

    /// An owner with all that is inside it or, with none, everything.
    fn group(&self, owner: Option<usize>, room: Point) -> Group {
        let member = |part| match self.owned_by(Some(part)).next() {
            Some(_) => self.group(Some(part), point((room.x - 2 * LINING.x).max(40), room.y)),
            None => self.single(part),
        };
        let members: Vec<_> =
            owner.map(|owner| self.single(owner)).into_iter().chain(self.owned_by(owner).map(member)).collect();
        let mut member_of = vec![None; self.frames.len()];
        for (index, member) in members.iter().enumerate() {
            member.corners.iter().for_each(|&(part, _)| member_of[part] = Some(index));
        }
        let item = |(index, member): (usize, &Group)| {
            let links = member.corners.iter().flat_map(|&(part, _)| &self.links[part]);
            let links =
                links.filter_map(|link| Some(Link { to: member_of[link.to].filter(|&to| to != index)?, ..*link }));
            Item { size: member.size, kind: self.plan.parts[member.corners[0].0].kind, links: links.collect() }
        };
        let items: Vec<_> = members.iter().enumerate().map(item).collect();
        let lining = if owner.is_some() { LINING } else { Point::default() };
        let mut group = Group::default();
        for (member, corner) in members.iter().zip(placing::place(&items, self.manner, room)) {
            let (by, end) = (corner + lining, corner + member.size + lining + lining);
            group.corners.extend(member.corners.iter().map(|&(part, corner)| (part, corner + by)));
            group.boundaries.extend(member.boundaries.iter().map(|&(part, area)| (part, area.moved(by))));
            group.size = point(group.size.x.max(end.x), group.size.y.max(end.y));
        }
        group.boundaries.extend(owner.map(|owner| (owner, Area::new(Point::default(), group.size))));
        group
    }
}
