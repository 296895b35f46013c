//! One step's picture, ready to paint: its boxes, the arrows between them, and the variables that name them.

use rustc_hash::FxHashMap;

use super::cards::{Card, Dealer};
use super::geometry::{Area, Point, point};
use super::layout::Layout;
use super::plan::Plan;
use super::routing::{Net, Origin, Route, Router};
use crate::debugger::{Scene, VariableView};
use crate::discipline::{EdgeKind, OwnerKind};
use crate::machine::Reference;
use crate::tui::panes::oddity;
use crate::tui::text;

pub struct Picture {
    pub cards: Vec<Card>,
    pub arrows: Vec<Arrow>,
    pub tags: Vec<Tag>,
    /// Each with its caption.
    pub boundaries: Vec<(Area, String)>,
    pub padding: i32,
    /// All that there is to pan over.
    pub bounds: Area,
    /// How many the heap has.
    pub objects: usize,
    pub hidden_garbage: usize,
}

pub struct Arrow {
    /// Cards.
    pub from: usize,
    pub to: usize,
    /// `None` for an owner edge that is no field.
    pub row: Option<usize>,
    pub stroke: Stroke,
    pub route: Route,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stroke {
    Reference,
    /// A unique field, or a dominator's reference to what it owns.
    Owning,
    /// A modifier's reference to what it owns.
    Modifying,
    ReadOnly,
    Illegal,
    /// In this step's violation.
    Involved,
    Dominator,
    Modifier,
    /// From a fold to where its objects lead.
    Onward,
}

/// The variables that name one box.
pub struct Tag {
    pub card: usize,
    pub area: Area,
    pub variables: Vec<VariableView>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    pub hides_garbage: bool,
    pub hides_owners: bool,
}

impl Picture {
    pub fn new(scene: Scene, plan: &Plan, layout: &Layout, filter: Filter) -> Picture {
        let mut cards = Dealer::new(scene, plan, layout).cards();
        let count = cards.len();
        cards.retain(|card| !(filter.hides_garbage && card.is_garbage) || card.is_involved);
        let mut router = Router::new(layout.sheet);
        // Arrows keep clear of boxes that are yet to come, so that they needn't change when those do.
        layout.areas().for_each(|area| router.add_box(area));
        let mut boundaries = Vec::new();
        for &(owner, area) in &layout.boundaries {
            let holds = |card: &Card| card.holder != plan.parts[owner].holder && area.contains(card.area.corner());
            if let Some(number) = plan.parts[owner].number.filter(|_| cards.iter().any(holds)) {
                let caption = format!(" {number} owns ");
                router.add_boundary(area);
                router.block(Area::new(area.corner(), point(caption.len() as i32 + 2, 1)));
                boundaries.push((area, caption));
            }
        }
        let (padding, bounds, hidden_garbage) = (layout.density.padding(), layout.sheet, count - cards.len());
        let objects = scene.state.heap().objects().filter(|(_, found)| found.number.0 > 0 || found.length > 0).count();
        let mut picture = Picture {
            cards,
            objects,
            arrows: Vec::new(),
            tags: Vec::new(),
            boundaries,
            padding,
            bounds,
            hidden_garbage,
        };
        picture.connect(&mut router, !filter.hides_owners && layout.boundaries.is_empty());
        picture.tag(scene, &mut router, layout.sheet);
        let lines =
            picture.arrows.iter().flat_map(|arrow| &arrow.route.cells).map(|&(at, _)| Area::new(at, point(1, 1)));
        picture.bounds = Area::around(lines.chain(picture.tags.iter().map(|tag| tag.area)).chain([bounds]));
        picture
    }

    pub fn card_of(&self, object: Reference) -> Option<usize> {
        self.cards.iter().position(|card| card.holder == Some(object))
    }

    fn connect(&mut self, router: &mut Router, shows_owners: bool) {
        let arrow = |from, to, row, stroke| Arrow { from, to, row, stroke, route: Route::default() };
        let mut arrows = Vec::new();
        for (from, card) in self.cards.iter().enumerate() {
            for (index, row) in card.rows.iter().enumerate() {
                let Some(to) = row.target.and_then(|target| self.card_of(target)) else { continue };
                let owner = self.cards[to].owner.filter(|owner| Some(owner.object) == card.holder);
                let stroke = match (row.edge, owner.map(|owner| owner.kind)) {
                    _ if card.is_fold => Stroke::Onward,
                    (EdgeKind::Illegal, _) => Stroke::Illegal,
                    _ if row.is_involved && self.cards[to].is_involved => Stroke::Involved,
                    (EdgeKind::ReadOnly, _) => Stroke::ReadOnly,
                    (EdgeKind::Owning, _) | (_, Some(OwnerKind::Dominator)) => Stroke::Owning,
                    (_, Some(OwnerKind::Modifier)) => Stroke::Modifying,
                    _ => Stroke::Reference,
                };
                arrows.push(arrow(from, to, Some(index), stroke));
            }
        }
        for (to, card) in self.cards.iter().enumerate().filter(|_| shows_owners) {
            let Some((from, kind)) = card.owner.and_then(|owner| Some((self.card_of(owner.object)?, owner.kind)))
            else {
                continue;
            };
            let is_told = |arrow: &Arrow| {
                (arrow.from, arrow.to) == (from, to)
                    && matches!(arrow.stroke, Stroke::Owning | Stroke::Modifying | Stroke::Involved)
            };
            if kind != OwnerKind::Holder && !arrows.iter().any(is_told) {
                arrows.push(arrow(
                    from,
                    to,
                    None,
                    if kind == OwnerKind::Dominator { Stroke::Dominator } else { Stroke::Modifier },
                ));
            }
        }
        // Short arrows first, as they have the least choice; and what matters less goes around the rest.
        arrows.sort_by_key(|arrow| {
            let distance = self.cards[arrow.from].area.centre() - self.cards[arrow.to].area.centre();
            (arrow.row.is_none(), self.cards[arrow.from].is_garbage, distance.x.abs() + 4 * distance.y.abs())
        });
        let mut nets = FxHashMap::default();
        let mut jobs = Vec::new();
        for arrow in &arrows {
            let (from, to, next) = (&self.cards[arrow.from], self.cards[arrow.to].area, nets.len() as Net + 1);
            let key = if arrow.row.is_some() { (arrow.to, from.is_garbage) } else { (arrow.from, false) };
            let net = *nets.entry((key, arrow.stroke)).or_insert(next);
            let in_row = |row: usize| Origin::Field(from.area, from.area.y + 1 + row as i32);
            let origin = arrow
                .row
                .map_or(Origin::Owner(from.area, from.footer().map_or(0, |word| word.len() as i32 + 2)), in_row);
            router.reserve(origin, to, net);
            jobs.push((origin, to, net));
        }
        let routed = |(arrow, (origin, to, net))| Some(Arrow { route: router.route(origin, to, net)?, ..arrow });
        self.arrows = arrows.into_iter().zip(jobs).filter_map(routed).collect();
        for arrow in &self.arrows {
            arrow.row.into_iter().for_each(|row| self.cards[arrow.from].rows[row].port = arrow.route.port);
        }
    }

    /// Tags take what room the arrows have left, so that no arrow changes its way when a variable moves on.
    fn tag(&mut self, scene: Scene, router: &mut Router, sheet: Area) {
        let variables = scene.selected().map(|_| scene.frame_view(scene.frame).variables).unwrap_or_default();
        for (index, card) in self.cards.iter().enumerate().filter(|(_, card)| card.holder.is_some()) {
            let variables: Vec<_> =
                variables.iter().filter(|variable| variable.object == card.holder).cloned().collect();
            if variables.is_empty() {
                continue;
            }
            let width = variables.iter().map(|variable| text::width(&tag_text(variable)) as i32 + 1).sum();
            let own = card.area;
            // Above, it ends in a pointer that must be over the box; below, it begins with one.
            let above =
                (own.x + 1..own.right() - width + 1).chain((own.x + 2 - width..=own.x.min(own.right() - width)).rev());
            let below = own.x + 1..own.right() - 1;
            let corners = above.map(|x| point(x, own.y - 1)).chain(below.map(|x| point(x, own.bottom())));
            let is_clear = |area: &Area| area.points().all(|at: Point| router.is_free(at) && sheet.contains(at));
            let on_border = Area::new(point(own.x + 1, own.bottom() - 1), point(own.width - 2, 1));
            let places = corners.map(|corner| Area::new(corner, point(width, 1)));
            let is_roomy = |area: &Area| is_clear(&area.grown(point(1, 0)));
            let area = places.clone().find(is_roomy).or_else(|| places.clone().find(is_clear)).unwrap_or(on_border);
            router.block(area.grown(point(1, 0)));
            self.tags.push(Tag { card: index, area, variables });
        }
    }
}

pub fn tag_text(variable: &VariableView) -> String {
    let signs = variable.is_changed.then_some('*').into_iter().chain(oddity(variable.edge).map(|(sign, _)| sign));
    signs.chain(text::clipped(&variable.name, 16).chars()).collect()
}
