//! Saving, reloading and leaving, with the questions that keep anything from being lost.

use std::path::{Path, PathBuf};

use crossterm::event::{KeyCode, KeyEvent};

use super::{Leave, Origin, Question, Workbench};
use crate::tui::keys;
use crate::tui::panes::source::Source;
use crate::tui::prompt::{Prompt, Purpose};
use crate::{discipline, session, timeline::Pace};

impl Question {
    pub(super) fn text(&self) -> String {
        match self {
            Self::Overwrite { text, .. } => format!("{text} (y/n)"),
            Self::Leave(_) => "The notes aren't saved. Quit all the same? (y/n, or w to save)".into(),
            Self::Reload => "Reloading drops the notes, which aren't saved. Go on? (y/n, or w to save)".into(),
        }
    }
}

impl Workbench {
    pub(super) fn answer(&mut self, question: Question, key: KeyEvent, pace: Pace) {
        match (question, key.code) {
            // A second Ctrl-C means it.
            (Question::Leave(_), _) if keys::is_interrupt(key) => self.leave = Some(Leave::Everything),
            (Question::Leave(how), KeyCode::Char('y' | 'Y')) => self.leave = Some(how),
            (Question::Reload, KeyCode::Char('y' | 'Y')) => self.reload(true),
            (Question::Overwrite { path, .. }, KeyCode::Char('y' | 'Y')) => self.save(path, pace),
            (Question::Leave(_) | Question::Reload, KeyCode::Char('w')) => self.ask_to_save(None, false, pace),
            (_, KeyCode::Char('n' | 'N') | KeyCode::Esc) => {}
            _ if keys::is_interrupt(key) => {}
            (question, _) => self.question = Some(question),
        }
    }

    pub(super) fn ask_to_leave(&mut self, how: Leave) {
        match self.debugger.has_unsaved_notes() {
            true => self.question = Some(Question::Leave(how)),
            false => self.leave = Some(how),
        }
    }

    pub(super) fn ask_to_save(&mut self, path: Option<String>, overwrite: bool, pace: Pace) {
        let Some(mut path) = path.map(PathBuf::from).or(self.saved_as.clone()) else {
            let first = self.debugger.program().sources.user_files().next();
            let stem = first.and_then(|(_, file)| Path::new(&file.name).file_stem()).unwrap_or("session".as_ref());
            self.prompt = Some(Prompt::new(Purpose::Command, &format!("save {}.ron", stem.to_string_lossy())));
            return;
        };
        if let Some((rest, home)) = path.strip_prefix("~").ok().zip(etcetera::home_dir().ok()) {
            path = home.join(rest);
        }
        // Only a `.ron` file opens as a session.
        if path.extension().is_none() && !path.is_dir() {
            path.set_extension("ron");
        }
        match session::overwrite_question(&path, self.saved_as.as_deref()).filter(|_| !overwrite) {
            Some(text) => self.question = Some(Question::Overwrite { path, text }),
            None => self.save(path, pace),
        }
    }

    fn save(&mut self, path: PathBuf, pace: Pace) {
        match session::save(&mut self.debugger, &path, pace) {
            Ok(text) => {
                self.saved_as = Some(path);
                self.say(text);
            }
            Err(reason) => self.complain(reason),
        }
    }

    pub(super) fn reload(&mut self, is_confirmed: bool) {
        let Origin::Files { paths, request } = &self.origin else {
            return self.complain("a session has its sources in it, so there is no file to read again");
        };
        if self.debugger.has_unsaved_notes() && !is_confirmed {
            return self.question = Some(Question::Reload);
        }
        let before = self.debugger.checked().program.clone();
        let checked = session::read_sources(paths)
            .and_then(|files| discipline::load(files, request).map_err(|failure| failure.to_string()));
        match checked.and_then(|checked| self.debugger.reload(checked)) {
            Ok(text) if std::sync::Arc::ptr_eq(&before, &self.debugger.checked().program) => self.say(text),
            Ok(text) => {
                let cursor = std::mem::replace(&mut self.source, Source::new()).cursor;
                // What was saved is of the old program, and mustn't be replaced without a question.
                (self.listed, self.saved_as) = (None, None);
                self.heap.forget();
                self.begin();
                let sources = &self.debugger.program().sources;
                if self.debugger.scene().is_none() && sources.is_user(cursor.file) {
                    self.source.place(sources, cursor);
                }
                self.say(text);
            }
            Err(reason) => self.complain(format!("The program doesn't load, so the old run stays.\n{reason}")),
        }
    }
}
