//! The heap's pane. A `plan` says which objects have places, a `layout` where, and a `picture` what one step shows there.

mod cards;
mod choosing;
mod forest;
mod geometry;
mod layout;
mod paint;
mod picture;
mod placing;
mod plan;
mod routing;
mod stage;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::text::Line;
use rustc_hash::FxHashMap;

use super::arrangement::inner;
use super::keys::HeapAction;
use super::list::Motion;
use super::text::{self, grouped, span};
use super::theme::Theme;
use super::window;
use crate::debugger::{Debugger, Scene};
use crate::machine::ObjectNumber;
use geometry::{Area, Point, point};
use layout::Density;
use paint::Painter;
use picture::Picture;
use stage::{Settings, Stage};

#[derive(Default)]
pub struct HeapPane {
    pub selected: Option<ObjectNumber>,
    pub selected_slot: Option<u32>,
    settings: Settings,
    stage: Stage,
    /// The part of the picture that the pane shows.
    view: Area,
    /// Where the view was at each step that has been seen with these settings and this size.
    views: FxHashMap<u64, Point>,
    aim: Option<Aim>,
}

/// What the next drawing brings into view.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    Action,
    Selection,
    /// The selection, in a picture that has been rearranged around it.
    Family,
}

impl HeapPane {
    /// After a move, or the choice of a frame.
    pub fn follow(&mut self) {
        (self.aim, self.settings.opened) = (Some(Aim::Action), None);
    }

    /// For a new run.
    pub fn forget(&mut self) {
        let Settings { is_tree, density, filter, .. } = self.settings;
        *self = Self { settings: Settings { is_tree, density, filter, ..Settings::default() }, ..Self::default() };
    }

    pub fn select(&mut self, number: ObjectNumber) {
        (self.selected, self.selected_slot, self.aim) = (Some(number), None, Some(Aim::Selection));
    }

    pub fn unselect(&mut self) {
        (self.selected, self.selected_slot) = (None, None);
    }

    pub fn pan(&mut self, x: i32, y: i32) {
        self.view = self.view.moved(point(x, y));
    }

    /// From the pane's corner.
    pub fn click(&mut self, x: u16, y: u16) {
        let at = self.view.corner() + point(x.into(), y.into());
        let card = self.stage.picture().and_then(|picture| picture.cards.iter().find(|card| card.area.contains(at)));
        self.selected = card.and_then(|card| card.number);
        self.selected_slot = card.and_then(|card| card.rows.get(usize::try_from(at.y - card.area.y - 1).ok()?)?.slot);
    }

    /// Selects the nearest box that way or, if none is selected, the one where the action is.
    pub fn go(&mut self, motion: Motion) {
        let Some(picture) = self.stage.picture() else { return };
        let cards = picture.cards.iter().filter(|card| card.number.is_some());
        let current = cards.clone().find(|card| card.number == self.selected).map(|card| card.area);
        let nearest = |from: Area, way: Point| {
            let distance = |area: Area| {
                let (offset, aside) = (area.centre() - from.centre(), area.distance(from.centre()));
                let is_beyond = if way.x == 0 { !area.shares_rows(from) } else { offset.x.abs() > from.width / 2 };
                let (along, across) =
                    if way.x == 0 { (2 * offset.y * way.y, aside.x) } else { (offset.x * way.x, 2 * aside.y) };
                (along > 0 && is_beyond).then_some(along + 3 * across)
            };
            cards.clone().filter_map(|card| Some((distance(card.area)?, card.number?))).min().map(|(_, number)| number)
        };
        let next = match (motion, current) {
            (Motion::Pages(pages), _) => return self.pan(0, pages as i32 * (self.view.height - 1)),
            (Motion::First, _) => cards.clone().next().and_then(|card| card.number),
            (Motion::Last, _) => cards.clone().next_back().and_then(|card| card.number),
            (Motion::Rows(rows), Some(from)) => nearest(from, point(0, rows.signum() as i32)),
            (Motion::Columns(columns), Some(from)) => nearest(from, point(columns.signum() as i32, 0)),
            (_, None) => {
                let busy = action(picture).into_iter().map(|index| &picture.cards[index]);
                let in_view = busy.chain(cards.clone()).filter(|card| card.area.overlaps(self.view));
                in_view.chain(cards.clone()).find_map(|card| card.number)
            }
        };
        next.into_iter().for_each(|number| self.select(number));
    }

    /// Gives what to tell the user.
    pub fn act(&mut self, action: HeapAction, scene: Scene) -> Result<&'static str, &'static str> {
        let toggle = |flag: &mut bool, on, off| {
            *flag ^= true;
            if *flag { on } else { off }
        };
        let settings = &mut self.settings;
        let text = match action {
            HeapAction::Pan(x, y) => {
                self.pan(x, y);
                return Ok("");
            }
            HeapAction::Tree => {
                toggle(&mut settings.is_tree, "each object is inside its owner's boundary", "owners are edges")
            }
            HeapAction::Owners => {
                toggle(&mut settings.filter.hides_owners, "owner edges are hidden", "owner edges are shown")
            }
            HeapAction::Garbage => toggle(&mut settings.filter.hides_garbage, "garbage is hidden", "garbage is shown"),
            HeapAction::Density => {
                let (density, text) = match settings.density {
                    None => (Some(Density::Full), "full boxes"),
                    Some(Density::Full) => (Some(Density::Compact), "compact boxes"),
                    Some(_) => (None, "the fullest boxes that fit"),
                };
                settings.density = density;
                text
            }
            HeapAction::Tidy => {
                settings.tidied_at = Some(scene.state.step()).filter(|&step| settings.tidied_at != Some(step));
                if settings.tidied_at.is_some() {
                    "arranged for this step: `=` again undoes it"
                } else {
                    "arranged for the whole run"
                }
            }
            HeapAction::Fold => {
                let object = self.selected.and_then(|number| scene.object_numbered(number));
                self.stage.fold(
                    object.ok_or("select an object first: click one, or Tab to the heap and use the arrows")?,
                    settings,
                )?
            }
        };
        self.views.clear();
        self.aim = Some(if self.selected.is_some() { Aim::Family } else { Aim::Action });
        Ok(text)
    }

    /// `area` has its border already, and `room` is what the layout is made for. Gives the title.
    pub fn draw(&mut self, buffer: &mut Buffer, area: Rect, room: Size, debugger: &Debugger, theme: &Theme) -> String {
        let (Some(scene), pane) = (debugger.scene(), inner(area)) else { return String::new() };
        let selected = self.selected.and_then(|number| scene.object_numbered(number));
        let picture =
            self.stage.prepare(debugger, scene, &self.settings, selected, point(room.width.into(), room.height.into()));
        let size = point(pane.width.into(), pane.height.into());
        if size != self.view.size() {
            self.view = Area::new(self.view.corner(), size);
            self.aim = self.aim.or(Some(if selected.is_some() { Aim::Selection } else { Aim::Action }));
        }
        let remembered =
            self.views.get(&scene.state.step()).filter(|_| scene.user_frames().next() == Some(scene.frame));
        let wanted = match self.aim.take() {
            Some(Aim::Selection) => Vec::from_iter(selected.and_then(|object| picture.card_of(object))),
            Some(Aim::Family) => {
                let card = selected.and_then(|object| picture.card_of(object));
                if let Some(area) = card.map(|card| picture.cards[card].area) {
                    self.view = Area::new(point(area.centre().x - size.x / 2, area.y - size.y / 5), size);
                }
                Vec::from_iter(card)
            }
            Some(Aim::Action) => {
                self.view = Area::new(remembered.copied().unwrap_or(self.view.corner()), size);
                action(picture)
            }
            None => Vec::new(),
        };
        // The most important comes last, so that it wins where not all fit.
        for &card in wanted.iter().rev() {
            self.view = showing(self.view, picture.cards[card].area.grown(point(2, 1)));
        }
        self.view = within(self.view, picture.bounds, point(room.width.into(), room.height.into()));
        self.views.insert(scene.state.step(), self.view.corner());
        let selected = self.selected.map(|number| (number, self.selected_slot));
        Painter { buffer, pane, origin: self.view.corner(), theme, selected }.paint(picture);
        if picture.cards.is_empty() {
            let words = if picture.hidden_garbage > 0 { " only garbage, which `x` shows" } else { " no objects yet" };
            text::put(buffer, pane, &Line::styled(words, theme.faint));
        }
        let bottom = window::edge(area, false);
        text::put(buffer, bottom, &paint::legend(picture, bottom.width.into(), theme));
        text::put_right(buffer, window::edge(area, true), &out_of_sight(picture, self.view, theme));
        let mut title = String::from(if self.settings.is_tree { "Heap by owner" } else { "Heap" });
        let (shown, all) = (picture.cards.iter().filter(|card| card.holder.is_some()).count(), picture.objects);
        if shown < all {
            title += &format!(": {shown} of {} objects", grouped(all as u64));
        }
        title
    }
}

/// The cards where something is happening, the most important first, and then the youngest.
fn action(picture: &Picture) -> Vec<usize> {
    let rank = |index: usize| {
        let card = &picture.cards[index];
        let is_target = |arrow: &picture::Arrow| {
            arrow.to == index && arrow.row.is_some_and(|row| picture.cards[arrow.from].rows[row].is_written)
        };
        let tag = picture.tags.iter().find(|tag| tag.card == index);
        let reasons = [
            card.is_new || card.rows.iter().any(|row| row.is_written || row.is_read),
            card.is_involved || card.rows.iter().any(|row| row.is_involved),
            tag.is_some_and(|tag| tag.variables.iter().any(|variable| variable.is_changed)),
            picture.arrows.iter().any(is_target),
            tag.is_some() && card.is_recent,
            tag.is_some(),
            card.is_recent,
        ];
        Some((reasons.iter().position(|&holds| holds)?, Reverse(index)))
    };
    let mut ranked: Vec<_> = (0..picture.cards.len()).filter_map(rank).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, Reverse(index))| index).collect()
}

/// Moves a view as little as shows an area, or at least its corner.
fn showing(view: Area, area: Area) -> Area {
    let x = view.x.max(area.right() - view.width).min(area.x);
    Area::new(point(x, view.y.max(area.bottom() - view.height).min(area.y)), view.size())
}

fn within(view: Area, bounds: Area, room: Point) -> Area {
    let bounds = bounds.union(Area::new(Point::default(), room));
    let x = view.x.min(bounds.right() - view.width).max(bounds.x);
    Area::new(point(x, view.y.min(bounds.bottom() - view.height).max(bounds.y)), view.size())
}

/// How many boxes lie beyond each side.
fn out_of_sight(picture: &Picture, view: Area, theme: &Theme) -> Line<'static> {
    let count =
        |is_beyond: &dyn Fn(Point) -> bool| picture.cards.iter().filter(|card| is_beyond(card.area.centre())).count();
    let counts = [
        ('◀', count(&|at| at.x < view.x)),
        ('▲', count(&|at| at.y < view.y)),
        ('▼', count(&|at| at.y >= view.bottom())),
        ('▶', count(&|at| at.x >= view.right())),
    ];
    let beyond = counts.into_iter().filter(|&(_, count)| count > 0);
    beyond.map(|(sign, count)| span(format!(" {sign} {count} "), theme.faint)).collect()
}
