//! What each key does.

use crossterm::event::{Event, KeyCode, KeyEvent};

use super::{Leave, Workbench};
use crate::debugger::{Command, CommandSpec, Line, Watched};
use crate::machine::Location;
use crate::syntax::FileId;
use crate::timeline::Pace;
use crate::tui::arrangement::Pane;
use crate::tui::keys::{self, Action};
use crate::tui::list::{Motion, Target};
use crate::tui::look::Look;
use crate::tui::prompt::{Prompt, Purpose, Typed};
use crate::tui::window::Popup;

const NO_OBJECT: &str = "no object is selected: click one, or Tab to the heap and use the arrows";

impl Workbench {
    pub fn handle(&mut self, event: Event, look: &mut Look, pace: Pace) {
        match event {
            Event::Key(key) => self.press(key, look, pace),
            Event::Mouse(mouse) if self.question.is_none() => self.point(mouse, pace),
            Event::Paste(text) => self.prompt.iter_mut().for_each(|prompt| prompt.paste(&text)),
            _ => {}
        }
    }

    fn press(&mut self, key: KeyEvent, look: &mut Look, pace: Pace) {
        self.message = None;
        if let Some(question) = self.question.take() {
            return self.answer(question, key, pace);
        }
        if let Some(prompt) = self.prompt.take() {
            return self.type_in(prompt, key, look, pace);
        }
        if self.popup.as_mut().is_some_and(|popup| popup.scrolls(key)) {
            return;
        }
        // Any other key closes a popup, and goes on to do what it does.
        let only_closes = matches!(key.code, KeyCode::Esc | KeyCode::Enter | KeyCode::Char('q' | '?'));
        if self.popup.take().is_some() && (only_closes || keys::is_interrupt(key)) {
            return;
        }
        match (keys::action(key), key.code) {
            _ if keys::is_interrupt(key) => self.ask_to_leave(Leave::Everything),
            _ if keys::is_chord(key) => {}
            (Some(action), _) => self.act(action, look, pace),
            (None, KeyCode::Char(letter)) => match CommandSpec::for_key(letter) {
                Some(spec) => self.command_key(spec, look, pace),
                None => self.say(format!("`{letter}` does nothing: `?` lists the keys")),
            },
            _ => {}
        }
    }

    fn command_key(&mut self, spec: &CommandSpec, look: &Look, pace: Pace) {
        let Line { file, number } = self.source.cursor;
        let answer = match spec.name {
            "break" => self.debugger.toggle_breakpoint(file, number),
            "until" => self.debugger.run_to(file, number, pace),
            _ if spec.needs_argument() => {
                return self.prompt = Some(Prompt::new(Purpose::Command, &format!("{} ", spec.name)));
            }
            _ => return self.execute(spec.name, look, pace),
        };
        self.obey(answer, pace);
    }

    fn execute(&mut self, line: &str, look: &Look, pace: Pace) {
        match Command::parse(line) {
            Ok(Command::Help(None)) => self.popup = Some(Popup::new("Help", keys::help(&look.theme))),
            Ok(command @ (Command::Frame(_) | Command::Up | Command::Down)) => {
                match self.debugger.perform(command, pace) {
                    Ok(_) => self.show_frame(),
                    Err(reason) => self.complain(reason),
                }
            }
            Ok(command) => self.perform(command, pace),
            Err(reason) => self.complain(reason),
        }
    }

    fn type_in(&mut self, mut prompt: Prompt, key: KeyEvent, look: &Look, pace: Pace) {
        let (purpose, history) = (prompt.purpose, &mut self.typed[prompt.purpose as usize]);
        let complete =
            |line: &str| if purpose == Purpose::Command { self.debugger.completions(line) } else { Vec::new() };
        match prompt.press(key, history, complete) {
            Typed::More => self.prompt = Some(prompt),
            Typed::Entered(line) if !line.trim().is_empty() => {
                history.retain(|earlier| *earlier != line);
                history.push(line.clone());
                match purpose {
                    Purpose::Command => self.execute(&line, look, pace),
                    Purpose::Search => {
                        self.source.sought = line;
                        self.search(true);
                    }
                }
            }
            Typed::Entered(_) if purpose == Purpose::Search => self.search(true),
            Typed::Entered(_) | Typed::Cancelled => {}
        }
    }

    fn act(&mut self, action: Action, look: &mut Look, pace: Pace) {
        match action {
            Action::Go(motion) => self.go(motion, pace),
            Action::Enter => self.enter(pace),
            Action::Dismiss => self.dismiss(),
            Action::Focus(distance) => {
                let panes = self.panes();
                let index = panes.iter().position(|&pane| pane == self.focus).unwrap_or(0);
                self.focus_on(panes[(index + panes.len()).saturating_add_signed(distance) % panes.len()]);
            }
            Action::Zoom => self.is_zoomed ^= true,
            Action::Prompt => self.prompt = Some(Prompt::new(Purpose::Command, "")),
            Action::Search => self.prompt = Some(Prompt::new(Purpose::Search, "")),
            Action::SearchAgain { is_forwards } => self.search(is_forwards),
            Action::NextError => self.next_error(),
            Action::Theme => {
                look.next_theme();
                self.say(format!("theme: {}", look.theme.name));
            }
            Action::File(distance) => {
                let sources = &self.debugger.program().sources;
                let count = sources.user_files().count();
                if count < 2 {
                    return self.say("the program has only this file");
                }
                let file = (self.source.cursor.file.0 as usize + count).saturating_add_signed(distance) % count;
                self.source.place(sources, Line { file: FileId(file as u32), number: 1 });
            }
            Action::Heap(action) => match self.debugger.scene().map(|scene| self.heap.act(action, scene)) {
                Some(Ok(text)) => self.say(text),
                Some(Err(reason)) => self.complain(reason),
                None => self.complain("the program has no `main`, so it has no heap"),
            },
            Action::Creation | Action::LastWrite | Action::Watch => self.investigate(action, pace),
        }
    }

    fn go(&mut self, motion: Motion, pace: Pace) {
        match self.focus {
            // Sideways there is nothing to move to, as lines wrap, so those keys step.
            Pane::Source if matches!(motion, Motion::Columns(_)) => {
                self.perform(if motion == Motion::Columns(1) { Command::Step(1) } else { Command::Back(1) }, pace);
            }
            Pane::Source => self.source.go(&self.debugger.program().sources, motion),
            Pane::Heap => self.heap.go(motion),
            pane => {
                self.lists[pane as usize].go(motion);
                if let Some(frame) = self.lists[pane as usize].target().filter(|_| pane == Pane::Stack) {
                    self.go_to(frame, pace);
                }
            }
        }
    }

    fn enter(&mut self, pace: Pace) {
        let is_in_list = !matches!(self.focus, Pane::Source | Pane::Heap);
        match self.lists[self.focus as usize].target() {
            Some(target) => self.go_to(target, pace),
            None if is_in_list => self.lists[self.focus as usize].go(Motion::Rows(0)),
            None if self.focus == Pane::Heap && self.selected_object().is_some() => self.focus_on(Pane::Object),
            None if self.focus == Pane::Heap => self.heap.go(Motion::Rows(0)),
            None if !self.history.is_empty() => self.focus_on(Pane::Story),
            None => {}
        }
    }

    /// One thing at a time, the latest first.
    fn dismiss(&mut self) {
        match self.focus {
            Pane::Object => self.focus = Pane::Heap,
            Pane::Heap if self.heap.selected.is_some() => self.heap.unselect(),
            _ if self.is_zoomed => self.is_zoomed = false,
            Pane::Story => self.focus = Pane::Source,
            _ => {
                self.source.sought.clear();
                self.history.clear();
                self.heap.unselect();
                self.show_frame();
            }
        }
    }

    fn search(&mut self, is_forwards: bool) {
        let sought = self.source.sought.clone();
        match self.source.search(&self.debugger.program().sources, is_forwards) {
            Some((number, count)) => {
                self.focus = Pane::Source;
                self.say(format!("match {number} of {count}: `;` is the next, and `,` the previous"));
            }
            None if sought.is_empty() => self.complain("nothing has been searched for: `/` begins a search"),
            None => self.complain(format!("`{sought}` isn't in the program")),
        }
    }

    /// The keys that ask about the selected object or field.
    fn investigate(&mut self, action: Action, pace: Pace) {
        let Some(number) = self.heap.selected else { return self.complain(NO_OBJECT) };
        let answer = match (action, self.selected_field()) {
            (Action::Creation, _) => self.debugger.go_to_creation(number, pace),
            (Action::Watch, Some(location)) => self.debugger.watch_location(location),
            (Action::Watch, None) => Ok(self.debugger.watch(Watched::Object(number))),
            (_, Some(location)) => self.debugger.go_to_last_write(location, pace),
            (_, None) => Err("no field is selected: click one, or press Enter and use the arrows".into()),
        };
        self.obey(answer, pace);
    }

    /// In the object's pane, or by a click in the heap.
    fn selected_field(&self) -> Option<Location> {
        match self.lists[Pane::Object as usize].target() {
            Some(Target::Field(location, _)) if self.focus == Pane::Object => Some(location),
            _ => {
                let object = self.selected_object()?;
                self.debugger.scene()?.state.locations(Some(object)).nth(self.heap.selected_slot? as usize)
            }
        }
    }
}
