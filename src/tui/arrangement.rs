//! Where each pane goes, for a terminal of any size.

use ratatui::layout::Rect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Source,
    Heap,
    Stack,
    Delta,
    Effects,
    Output,
    /// The selected object.
    Object,
    /// What there is to tell here: a violation and its history, a note, an exception, the checker's errors.
    Story,
}

impl Pane {
    pub const COUNT: usize = 8;

    /// Those that share tabs where room is short.
    pub fn is_small(self) -> bool {
        !matches!(self, Self::Source | Self::Heap | Self::Story)
    }
}

pub struct Wishes<'a> {
    /// All that there are at the moment, in the order of Tab.
    pub panes: &'a [Pane],
    pub focus: Pane,
    /// The small pane that is in front.
    pub tab: Pane,
    pub is_zoomed: bool,
    /// With its border.
    pub story_height: u16,
}

#[derive(Clone, Debug, Default)]
pub struct Arrangement {
    pub panes: Vec<(Pane, Rect)>,
    pub has_tabs: bool,
    pub status: Rect,
    pub timeline: Rect,
    pub hints: Rect,
}

const WIDE: (u16, u16) = (104, 26);
/// Below this, only the pane with the focus is shown.
const NARROW: (u16, u16) = (50, 13);

impl Arrangement {
    pub fn new(area: Rect, wishes: &Wishes) -> Self {
        let is_running = wishes.panes.contains(&Pane::Heap);
        let (area, hints) = cut_bottom(area, u16::from(area.height > 1));
        let (area, timeline) = cut_bottom(area, u16::from(is_running && area.height > 6));
        let (area, status) = cut_bottom(area, 1);
        let mut arrangement = Self { status, timeline, hints, ..Self::default() };
        if wishes.is_zoomed || area.width < NARROW.0 || area.height < NARROW.1 {
            arrangement.panes.push((wishes.focus, area));
        } else if !is_running {
            arrangement.browse(area, wishes);
        } else if area.width >= WIDE.0 && area.height >= WIDE.1 {
            arrangement.wide(area, wishes);
        } else {
            arrangement.narrow(area, wishes);
        }
        arrangement
    }

    pub fn area_of(&self, pane: Pane) -> Option<Rect> {
        self.panes.iter().find(|(placed, _)| *placed == pane).map(|&(_, area)| area)
    }

    fn browse(&mut self, area: Rect, wishes: &Wishes) {
        let (source, rest) = cut_bottom(area, (area.height / 3).min(12));
        let (delta, story) = cut_left(rest, if wishes.panes.contains(&Pane::Delta) { rest.width / 5 * 2 } else { 0 });
        self.panes.extend([(Pane::Source, source), (Pane::Story, story)]);
        self.panes.extend((delta.width > 0).then_some((Pane::Delta, delta)));
    }

    fn wide(&mut self, area: Rect, wishes: &Wishes) {
        let most = if wishes.focus == Pane::Story { area.height / 2 } else { area.height / 3 };
        let (rest, story) = cut_bottom(area, wishes.story_height.min(most));
        let (top, mut bottom) = cut_bottom(rest, (area.height / 11 * 3).clamp(8, 16) - (story.height / 4).min(2));
        let (source, heap) = cut_left(top, (area.width / 8 * 3).min(90));
        self.panes.extend([(Pane::Source, source), (Pane::Heap, heap)]);
        // The selected object borrows the place of the output.
        let hidden = if wishes.panes.contains(&Pane::Object) && wishes.focus != Pane::Output {
            Pane::Output
        } else {
            Pane::Object
        };
        let small: Vec<_> = wishes.panes.iter().copied().filter(|&pane| pane.is_small() && pane != hidden).collect();
        let weight = |pane: &Pane| match pane {
            Pane::Effects => 7,
            Pane::Stack | Pane::Delta => 6,
            _ => 5,
        };
        for (index, pane) in small.iter().enumerate() {
            let share = u32::from(bottom.width) * weight(pane) / small[index..].iter().map(weight).sum::<u32>();
            let (own, rest) = cut_left(bottom, share as u16);
            self.panes.push((*pane, own));
            bottom = rest;
        }
        self.panes.extend((story.height > 0).then_some((Pane::Story, story)));
    }

    fn narrow(&mut self, area: Rect, wishes: &Wishes) {
        let most = if wishes.focus == Pane::Story { area.height / 2 } else { (area.height / 4).max(3) };
        let (rest, story) = cut_bottom(area, wishes.story_height.min(most));
        let (top, heap) = cut_bottom(rest, rest.height - (u32::from(rest.height) * 9 / 20) as u16);
        let (source, tab) = cut_left(top, area.width - (area.width / 5 * 2).max(24));
        self.panes.extend([(Pane::Source, source), (wishes.tab, tab), (Pane::Heap, heap)]);
        self.panes.extend((story.height > 0).then_some((Pane::Story, story)));
        self.has_tabs = true;
    }
}

/// Inside a border.
pub fn inner(area: Rect) -> Rect {
    if area.width < 3 || area.height < 3 {
        return Rect { width: 0, height: 0, ..area };
    }
    Rect::new(area.x + 1, area.y + 1, area.width - 2, area.height - 2)
}

pub fn cut_bottom(area: Rect, rows: u16) -> (Rect, Rect) {
    let height = area.height.saturating_sub(rows);
    (Rect { height, ..area }, Rect { y: area.y + height, height: area.height - height, ..area })
}

fn cut_left(area: Rect, columns: u16) -> (Rect, Rect) {
    let width = columns.min(area.width);
    (Rect { width, ..area }, Rect { x: area.x + width, width: area.width - width, ..area })
}
