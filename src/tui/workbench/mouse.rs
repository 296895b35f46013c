//! What the mouse does.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::Workbench;
use crate::debugger::Command;
use crate::timeline::Pace;
use crate::tui::arrangement::{Pane, inner};
use crate::tui::bars;

#[derive(Clone, Copy)]
pub enum Drag {
    Timeline,
    /// With where the pointer last was.
    Heap(Position),
}

impl Workbench {
    pub(super) fn point(&mut self, mouse: MouseEvent, pace: Pace) {
        let at = Position::new(mouse.column, mouse.row);
        let is_sideways = mouse.modifiers.contains(KeyModifiers::SHIFT);
        match (mouse.kind, self.drag) {
            (MouseEventKind::Down(MouseButton::Left), _) => self.click(at, pace),
            (MouseEventKind::Drag(_), Some(Drag::Timeline)) => self.scrub(at, pace),
            (MouseEventKind::Drag(_), Some(Drag::Heap(last))) => {
                self.heap.pan(i32::from(last.x) - i32::from(at.x), i32::from(last.y) - i32::from(at.y));
                self.drag = Some(Drag::Heap(at));
            }
            (MouseEventKind::Up(_), _) => self.drag = None,
            (MouseEventKind::ScrollUp, _) => self.wheel(at, -1, is_sideways, pace),
            (MouseEventKind::ScrollDown, _) => self.wheel(at, 1, is_sideways, pace),
            (MouseEventKind::ScrollLeft, _) => self.wheel(at, -1, true, pace),
            (MouseEventKind::ScrollRight, _) => self.wheel(at, 1, true, pace),
            _ => {}
        }
    }

    fn pane_at(&self, at: Position) -> Option<(Pane, Rect)> {
        self.tabs.iter().chain(&self.arrangement.panes).find(|(_, area)| area.contains(at)).copied()
    }

    fn click(&mut self, at: Position, pace: Pace) {
        (self.message, self.drag) = (None, None);
        if self.popup.take().is_some() {
            return;
        }
        if self.arrangement.timeline.contains(at) {
            self.drag = Some(Drag::Timeline);
            return self.scrub(at, pace);
        }
        let Some((pane, area)) = self.pane_at(at) else { return };
        self.focus_on(pane);
        if !inner(area).contains(at) {
            return;
        }
        let (x, y) = (at.x - inner(area).x, at.y - inner(area).y);
        match pane {
            Pane::Source => match self.source.line_at(&self.debugger.program().sources, x, y) {
                Some((line, true)) => {
                    let answer = self.debugger.toggle_breakpoint(line.file, line.number);
                    self.obey(answer, pace);
                }
                Some((line, false)) => (self.source.cursor, self.source.is_placed) = (line, true),
                None => {}
            },
            Pane::Heap => {
                self.heap.click(x, y);
                self.drag = Some(Drag::Heap(at));
            }
            // In the object's pane, a first click only selects a field, so that one can ask about it.
            _ => {
                let list = &mut self.lists[pane as usize];
                let before = list.target();
                if let Some(target) = list.click(y).filter(|&target| pane != Pane::Object || before == Some(target)) {
                    self.go_to(target, pace);
                }
            }
        }
    }

    fn scrub(&mut self, at: Position, pace: Pace) {
        self.perform(Command::Goto(bars::step_at(self.arrangement.timeline, at.x, &self.debugger)), pace);
    }

    fn wheel(&mut self, at: Position, turn: i8, is_sideways: bool, pace: Pace) {
        let distance = isize::from(turn) * 3;
        match (self.pane_at(at), &mut self.popup) {
            (_, Some(popup)) => popup.list.scroll(distance),
            (Some((Pane::Heap, _)), _) if is_sideways => self.heap.pan(i32::from(turn) * 6, 0),
            (Some((Pane::Heap, _)), _) => self.heap.pan(0, i32::from(turn) * 2),
            _ if is_sideways => {}
            (Some((Pane::Source, _)), _) => self.source.scroll(distance),
            (Some((pane, _)), _) => self.lists[pane as usize].scroll(distance),
            _ if self.arrangement.timeline.contains(at) => {
                self.perform(if turn > 0 { Command::Step(1) } else { Command::Back(1) }, pace);
            }
            _ => {}
        }
    }
}
