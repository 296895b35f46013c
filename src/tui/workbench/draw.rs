//! Puts the panes and the bars on the screen.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Style;

use super::{Origin, Workbench};
use crate::debugger::{DeltaRow, Group};
use crate::tui::arrangement::{Arrangement, Pane, Wishes, cut_bottom, inner};
use crate::tui::list::{Row, Target};
use crate::tui::look::Look;
use crate::tui::panes::{delta, effects, object, output, stack, story};
use crate::tui::text::{self, span};
use crate::tui::theme::Theme;
use crate::tui::window::Popup;
use crate::tui::{bars, keys, window};

impl Workbench {
    /// Gives the place of the terminal's cursor, if it is shown.
    pub fn draw(&mut self, buffer: &mut Buffer, look: &Look) -> Option<Position> {
        let theme = &look.theme;
        let story_title = self.fill_story(theme);
        let panes = self.panes();
        if !panes.contains(&self.focus) {
            self.focus =
                if self.focus == Pane::Object && panes.contains(&Pane::Heap) { Pane::Heap } else { Pane::Source };
        }
        if !panes.contains(&self.tab) {
            self.tab = Pane::Stack;
        }
        let now = self.debugger.scene().map(|scene| (scene.state.step(), scene.frame, self.heap.selected));
        let before = std::mem::replace(&mut self.listed, now);
        if before.map(|listed| listed.2) != now.map(|listed| listed.2) {
            self.lists[Pane::Object as usize].rewind();
            self.tab = if panes.contains(&Pane::Object) { Pane::Object } else { self.tab };
        }
        if before != now {
            self.lists[Pane::Output as usize].show_end();
        }
        let story = self.lists[Pane::Story as usize].height_at(buffer.area.width.saturating_sub(2));
        let story_height = if story == 0 { 0 } else { story.min(1_000) as u16 + 2 };
        let wishes =
            Wishes { panes: &panes, focus: self.focus, tab: self.tab, is_zoomed: self.is_zoomed, story_height };
        self.arrangement = Arrangement::new(buffer.area, &wishes);
        // The picture is made for the room that it usually has, so that no box moves when a story opens.
        let usual = Arrangement::new(buffer.area, &Wishes { story_height: 0, ..wishes }).area_of(Pane::Heap);
        if let Some(area) = self.arrangement.area_of(Pane::Story).filter(|_| self.focus != Pane::Story) {
            let notice = |count| Row::plain(format!("  ⋯ `y` shows the whole history, with {count} more"), theme.faint);
            self.lists[Pane::Story as usize].abridge(inner(area), notice);
        }
        self.tabs.clear();
        for (pane, area) in self.arrangement.panes.clone() {
            window::border(buffer, area, pane == self.focus, theme);
            let title = match pane {
                Pane::Source => self.draw_source(buffer, area, theme),
                Pane::Heap => {
                    self.heap.draw(buffer, area, inner(usual.unwrap_or(area)).as_size(), &self.debugger, theme)
                }
                _ => self.draw_list(buffer, pane, area, look, before != now).unwrap_or(story_title.into()),
            };
            if self.arrangement.has_tabs && pane.is_small() {
                self.draw_tabs(buffer, area, &panes, theme);
            } else {
                window::title(buffer, area, &title, theme);
            }
        }
        self.draw_bars(buffer, theme)
    }

    fn fill_story(&mut self, theme: &Theme) -> &'static str {
        let (sources, cursor) = (&self.debugger.program().sources, self.source.cursor);
        let diagnostics = self.debugger.checked().diagnostics.iter().filter(|_| self.source.is_placed);
        // An entry of the history has told the error already.
        let diagnostics = diagnostics.filter(|error| self.history.is_empty() && error.span.file == cursor.file);
        let errors: Vec<_> = diagnostics.filter(|error| sources.line(error.span) == cursor.number).collect();
        let (title, mut rows) = story::rows(&self.debugger, &self.history, &errors, theme);
        if rows.is_empty() && self.debugger.scene().is_none() {
            rows.push(Row::plain("no error on this line", theme.faint));
        }
        let list = &mut self.lists[Pane::Story as usize];
        list.fill(rows);
        if self.focus == Pane::Story && list.target().is_none() {
            list.point_at(|_| true);
        }
        title
    }

    fn draw_source(&mut self, buffer: &mut Buffer, area: Rect, theme: &Theme) -> String {
        self.source.draw(buffer, inner(area), &self.debugger, theme);
        window::overflow(buffer, area, self.source.overflow(), theme);
        let checked = self.debugger.checked();
        let disciplines =
            if checked.disciplines.is_empty() { "plain Java".into() } else { checked.names().join(" + ") };
        let verdict = match checked.is_rejected() {
            true => span(format!(" {disciplines}: ✗ rejected "), theme.error),
            false if checked.disciplines.is_empty() => span(format!(" {disciplines} "), theme.faint),
            false => span(format!(" {disciplines}: ✓ accepted "), theme.good),
        };
        text::put_right(buffer, window::edge(area, false), &verdict.into());
        let name = &checked.program.sources[self.source.cursor.file].name;
        let is_long = text::width(name) + 6 > area.width.into();
        name.rsplit(['/', '\\']).next().filter(|_| is_long).unwrap_or(name).into()
    }

    /// Gives its title, except for the story's.
    fn draw_list(
        &mut self,
        buffer: &mut Buffer,
        pane: Pane,
        area: Rect,
        look: &Look,
        has_moved: bool,
    ) -> Option<String> {
        let (title, rows) = self.contents(pane, inner(area).as_size(), look).unzip();
        let list = &mut self.lists[pane as usize];
        rows.into_iter().for_each(|rows| list.fill(rows));
        if let Some(scene) = self.debugger.scene().filter(|_| pane == Pane::Stack) {
            let selected = Target::Frame(scene.frame);
            if has_moved || list.target() != Some(selected) {
                list.rewind();
                list.point_at(|target| target == selected);
            }
        }
        list.draw(buffer, inner(area), &look.theme, pane == self.focus);
        window::overflow(buffer, area, list.overflow(), &look.theme);
        title
    }

    fn contents(&self, pane: Pane, room: Size, look: &Look) -> Option<(String, Vec<Row>)> {
        let (scene, theme) = (self.debugger.scene(), &look.theme);
        Some(match pane {
            Pane::Stack => ("Stack".into(), stack::rows(scene?, theme, room.width.into())),
            Pane::Delta => self.delta(look),
            Pane::Effects => {
                let view = scene?.effects();
                (format!("Effects of {}", view.method), effects::rows(scene?, &view, theme, room))
            }
            Pane::Output => ("Output".into(), output::rows(scene?, theme)),
            Pane::Object => {
                (format!("Object {}", self.heap.selected?), object::rows(scene?, self.selected_object()?, theme))
            }
            Pane::Source | Pane::Heap | Pane::Story => return None,
        })
    }

    fn delta(&self, look: &Look) -> (String, Vec<Row>) {
        let (checked, cursor) = (self.debugger.checked(), self.source.cursor);
        let name = if look.is_ascii { "Delta" } else { "Δ" };
        let (title, rows, absence) = match self.debugger.scene() {
            Some(scene) => (name.into(), scene.delta(), " the checker has none here"),
            None => {
                let row = |binding| DeltaRow { binding, before: None, is_changed: false };
                let rows = checked.delta_after_line(cursor.file, cursor.number);
                let rows = rows.map(|bindings| bindings.into_iter().map(row).collect());
                (format!("{name} after line {}", cursor.number), rows, " no statement ends on this line")
            }
        };
        let rows = rows.map(|rows| delta::rows(&rows, &checked.program.sources, &look.theme, look.is_ascii));
        (title, rows.unwrap_or_else(|| vec![Row::plain(absence, look.theme.faint)]))
    }

    fn draw_tabs(&mut self, buffer: &mut Buffer, area: Rect, panes: &[Pane], theme: &Theme) {
        let name = |pane: Pane| match pane {
            Pane::Stack => "Stack".into(),
            Pane::Delta => "Δ".into(),
            Pane::Effects => "Effects".into(),
            Pane::Output => "Output".into(),
            _ => self.heap.selected.unwrap_or_default().to_string(),
        };
        let names: Vec<_> = panes.iter().filter(|pane| pane.is_small()).map(|&pane| (pane, name(pane))).collect();
        let mut room = window::edge(area, true);
        let is_short = names.iter().map(|(_, name)| text::width(name) + 2).sum::<usize>() > room.width.into();
        for (pane, name) in names {
            let label = match pane == self.tab {
                true => span(format!("[{name}]"), theme.text.patch(theme.title)),
                false => {
                    span(format!(" {} ", if is_short { name.chars().take(3).collect() } else { name }), theme.faint)
                }
            };
            let rest = text::after(room, text::width(&label.content));
            self.tabs.push((pane, Rect { width: rest.x - room.x, ..room }));
            text::put(buffer, room, &label.into());
            room = rest;
        }
    }

    fn draw_bars(&mut self, buffer: &mut Buffer, theme: &Theme) -> Option<Position> {
        let Arrangement { status, timeline, hints, .. } = self.arrangement;
        bars::status(buffer, status, &self.debugger, theme);
        match self.prompt.as_ref().and_then(|prompt| prompt.choices(theme)) {
            Some(choices) => text::put(buffer, timeline, &choices),
            None => bars::timeline(buffer, timeline, &self.debugger, theme),
        }
        let room = cut_bottom(buffer.area, hints.height).0;
        if let Some(popup) = &mut self.popup {
            popup.draw(buffer, room, theme);
        }
        if let Some(question) = &self.question {
            Popup::of_text("Question", &question.text(), theme.changed).draw(buffer, room, theme);
        }
        match (&self.prompt, &self.message) {
            (Some(prompt), _) => return Some(prompt.draw(buffer, hints, theme)),
            (None, Some(message)) => {
                let (sign, style) = if message.is_error { (" ✗ ", theme.error) } else { (" ", Style::new()) };
                text::put(buffer, hints, &span(format!("{sign}{}", message.text), style).into());
            }
            (None, None) => bars::hints(buffer, hints, &self.hints(), theme),
        }
        None
    }

    /// The most useful first.
    fn hints(&self) -> Vec<(String, &'static str)> {
        let own =
            |hints: &[(&str, &'static str)]| Vec::from_iter(hints.iter().map(|&(key, word)| (key.to_owned(), word)));
        if self.question.is_some() {
            return own(&[("y", "yes"), ("n", "no")]);
        }
        if self.popup.is_some() {
            return own(&[("↑↓", "scroll"), ("Esc", "close")]);
        }
        let mut hints = match self.focus {
            _ if self.debugger.scene().is_none() => {
                own(&[("↑↓", "line"), ("e", "next error"), ("/", "search"), ("r", "reload")])
            }
            Pane::Heap if self.heap.selected.is_some() => {
                own(&[("Enter", "open"), ("Space", "fold"), ("i", "creation"), ("W", "watch"), ("Esc", "unselect")])
            }
            Pane::Heap => own(&[("←→", "select"), ("HJKL", "pan"), ("t", "tree"), ("x", "garbage"), ("z", "zoom")]),
            Pane::Object => {
                own(&[("↑↓", "field"), ("Enter", "follow"), ("m", "last write"), ("W", "watch"), ("Esc", "back")])
            }
            Pane::Story => own(&[("↑↓", "choose"), ("Enter", "go there"), ("z", "zoom"), ("Esc", "back")]),
            Pane::Stack => own(&[("↑↓", "frame")]),
            _ if !self.history.is_empty() => own(&[("y", "why")]),
            _ => Vec::new(),
        };
        if self.is_zoomed {
            hints.retain(|(key, _)| key != "z");
            hints.insert(0, ("z".into(), "unzoom"));
        }
        if self.debugger.scene().is_some() {
            hints.extend(own(&[("]", "next note")]).into_iter().filter(|_| !self.debugger.notes().is_empty()));
            hints.extend(keys::command_hints(&[Group::Moving, Group::Stopping]));
            let backwards = hints.iter().position(|(key, _)| key == "c").map_or(0, |index| index + 1);
            hints.insert(backwards, ("SNFC".into(), "back"));
        }
        let leaving = if matches!(self.origin, Origin::Gallery) { "examples" } else { "quit" };
        hints.extend(own(&[("Tab", "pane"), (":", "command"), ("q", leaving)]));
        hints.extend(keys::command_hints(&[Group::Session]));
        hints
    }
}
