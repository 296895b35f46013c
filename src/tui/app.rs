//! The whole screen, as something that takes events and fills buffers: the gallery, or a program.

use crossterm::event::{Event, KeyCode, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use super::Start;
use super::gallery::Gallery;
use super::keys::{self, Action};
use super::list::Target;
use super::look::Look;
use super::workbench::{Leave, Origin, Workbench};
use crate::session;
use crate::timeline::Pace;

pub struct App {
    pub look: Look,
    /// If the user began there. Leaving an example goes back to it.
    gallery: Option<Gallery>,
    pub(super) workbench: Option<Workbench>,
}

impl App {
    pub fn new(start: Start, look: Look) -> Self {
        let (gallery, workbench) = match start {
            Start::Gallery => (Some(Gallery::new(session::gallery::ENTRIES, &look.theme)), None),
            Start::Program { debugger, paths, request } => {
                (None, Some(Workbench::new(*debugger, Origin::Files { paths, request }, None)))
            }
            Start::Session { opened, path } => (None, Some(Workbench::of_session(*opened, Origin::Session, path))),
        };
        Self { look, gallery, workbench }
    }

    pub fn has_ended(&self) -> bool {
        self.gallery.is_none() && self.workbench.is_none()
    }

    /// Gives the place of the terminal's cursor, if it is shown.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        buffer.set_style(buffer.area, self.look.theme.text);
        let mut cursor = None;
        match (&mut self.workbench, &mut self.gallery) {
            (Some(workbench), _) => cursor = workbench.draw(buffer, &self.look),
            (None, Some(gallery)) => gallery.draw(buffer, &self.look.theme),
            (None, None) => {}
        }
        self.look.finish(buffer);
        cursor
    }

    pub fn handle(&mut self, event: Event, pace: Pace) {
        let Some(workbench) = &mut self.workbench else { return self.browse_gallery(event, pace) };
        workbench.handle(event, &mut self.look, pace);
        match workbench.leave {
            Some(Leave::Program) => self.workbench = None,
            Some(Leave::Everything) => (self.workbench, self.gallery) = (None, None),
            None => {}
        }
    }

    /// Work that can wait for a moment when the user does nothing.
    pub fn idle(&mut self, pace: Pace) {
        self.workbench.iter_mut().for_each(|workbench| workbench.debugger.prepare(pace));
    }

    fn browse_gallery(&mut self, event: Event, pace: Pace) {
        let Some(gallery) = &mut self.gallery else { return };
        gallery.failure = None;
        let mut chosen = None;
        match event {
            Event::Key(key) if keys::is_interrupt(key) || key.code == KeyCode::Char('q') => return self.gallery = None,
            Event::Key(key) => match keys::action(key) {
                Some(Action::Go(motion)) => gallery.list.go(motion),
                Some(Action::Enter) => chosen = gallery.list.target(),
                Some(Action::Theme) => self.look.next_theme(),
                _ => {}
            },
            Event::Mouse(mouse) => match mouse.kind {
                MouseEventKind::ScrollUp => gallery.list.scroll(-3),
                MouseEventKind::ScrollDown => gallery.list.scroll(3),
                MouseEventKind::Down(MouseButton::Left) if gallery.area.contains((mouse.column, mouse.row).into()) => {
                    chosen = gallery.list.click(mouse.row - gallery.area.y);
                }
                _ => {}
            },
            _ => {}
        }
        if let Some(Target::Example(index)) = chosen {
            let entry = &gallery.entries[index];
            match session::open_text(entry.name, entry.text, pace) {
                Ok(opened) => self.workbench = Some(Workbench::of_session(opened, Origin::Gallery, None)),
                Err(reason) => gallery.failure = Some(reason),
            }
        }
    }
}
