//! Reading and writing session files, so that nothing is lost by accident.

use std::io::Write;
use std::path::Path;
use std::{fs, io};

use super::sources::{name_of, read_text};
use super::text;
use crate::syntax::SourceFile;

/// What saving to a path would replace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occupant {
    /// No file, or an empty one.
    Nothing,
    Session {
        has_notes: bool,
    },
    OtherFile,
}

pub fn is_session_path(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"))
}

pub fn occupant(path: &Path) -> Occupant {
    // What is no regular file can't be saved over in any case.
    if !fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() > 0) {
        return Occupant::Nothing;
    }
    match read(path) {
        Ok(file) if text::is_session(&file.text) => {
            let has_notes =
                text::read(&file).map_or_else(|_| file.text.contains("(at: "), |session| !session.notes.is_empty());
            Occupant::Session { has_notes }
        }
        _ => Occupant::OtherFile,
    }
}

/// What to ask before saving to `path`, if anything. `own` is the file that the session came from or last went to.
pub fn overwrite_question(path: &Path, own: Option<&Path>) -> Option<String> {
    let is_own = own
        .is_some_and(|own| fs::canonicalize(own).is_ok_and(|own| fs::canonicalize(path).is_ok_and(|path| path == own)));
    let what = match occupant(path) {
        Occupant::Nothing => return None,
        Occupant::Session { .. } if is_own => return None,
        Occupant::Session { has_notes: true } => "holds another session, with notes",
        Occupant::Session { has_notes: false } => "holds another session",
        Occupant::OtherFile => "exists, and is no session",
    };
    Some(format!("{} {what}. Overwrite it?", name_of(path)))
}

pub(super) fn read(path: &Path) -> Result<SourceFile, String> {
    // Room for the largest program, and its notes.
    const MOST_BYTES: u64 = 128 << 20;
    read_text(path, MOST_BYTES)
}

/// The text goes to a new file beside the old one, which it replaces only once it is safely on disk.
pub(super) fn write(path: &Path, text: &str) -> Result<(), String> {
    // Through a link, so that the link stays one.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let permissions = match fs::metadata(&path) {
        Ok(found) if found.is_dir() => return Err("it is a folder".into()),
        Ok(found) if !found.is_file() => return Err("it is no regular file".into()),
        Ok(found) if found.permissions().readonly() => return Err("it is read-only".into()),
        Ok(found) => Some(found.permissions()),
        Err(_) if !folder.is_dir() => {
            return Err(format!("there is no folder {}", name_of(folder)));
        }
        Err(_) => None,
    };
    let replace = || -> io::Result<()> {
        // Made as any new file is: a temporary one would be private to its owner.
        let mut draft =
            tempfile::Builder::new().prefix(".session").make_in(folder, |path| fs::File::create_new(path))?;
        permissions.map_or(Ok(()), |permissions| draft.as_file().set_permissions(permissions))?;
        draft.as_file_mut().write_all(text.as_bytes())?;
        draft.as_file().sync_all()?;
        draft.persist(&path).map(drop).map_err(|failure| failure.error)
    };
    replace().map_err(|error| cause(&error))
}

pub(super) fn cause(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
