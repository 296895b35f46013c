//! Sessions: a program, a place in its run and what happened, as one RON file that needs no other.

mod files;
mod format;
pub mod gallery;
mod position;
mod record;
mod restore;
mod sources;
#[cfg(test)]
mod tests;
mod text;
mod verify;

use std::path::Path;

use crate::debugger::Debugger;
use crate::syntax::SourceFile;
use crate::timeline::Pace;
pub use files::{Occupant, is_session_path, occupant, overwrite_question};
pub use restore::Opened;
pub use sources::{read_sources, read_text};
pub use verify::Verdict;

pub fn open(path: &Path, pace: Pace) -> Result<Opened, String> {
    let file = read(path)?;
    restore::restore(&text::read(&file)?, &file, pace)
}

/// `name` is for messages.
pub fn open_text(name: &str, text: &str, pace: Pace) -> Result<Opened, String> {
    let file = SourceFile::new(name, text);
    restore::restore(&text::read(&file)?, &file, pace)
}

pub fn verify(path: &Path, pace: Pace) -> Result<Verdict, String> {
    let file = read(path)?;
    verify::verify(&text::read(&file)?, &file, pace)
}

/// Replaces whatever is at `path`, all at once or not at all. Ask the [`overwrite_question`] first.
pub fn save(debugger: &mut Debugger, path: &Path, pace: Pace) -> Result<String, String> {
    let name = sources::name_of(path);
    let saved = record::record(debugger, pace).and_then(|session| files::write(path, &text::write(&session)?));
    saved.map_err(|reason| format!("{name} wasn't saved: {reason}"))?;
    debugger.mark_saved();
    Ok(format!("saved {name}"))
}

/// A name from the gallery stands for its session, unless a file has that name.
pub fn is_session(path: &Path) -> bool {
    is_session_path(path) && !path.is_dir() || built_in(path).is_some()
}

fn built_in(path: &Path) -> Option<&'static gallery::Entry> {
    gallery::named(path.to_str()?).filter(|_| !path.exists())
}

fn read(path: &Path) -> Result<SourceFile, String> {
    built_in(path).map_or_else(|| files::read(path), |entry| Ok(SourceFile::new(entry.name, entry.text)))
}
