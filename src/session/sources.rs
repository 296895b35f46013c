//! Reading a program's files, and the folders that hold them.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::files::{cause, is_session_path};
use crate::syntax::{MOST_FILE_BYTES, SourceFile, decode, printable};

/// Over all of a program's files.
const MOST_PROGRAM_BYTES: usize = 64 << 20;

/// A file is taken whatever its extension. A folder stands for the `.java` files in and under it.
pub fn read_sources(paths: &[PathBuf]) -> Result<Vec<SourceFile>, String> {
    let (mut files, mut seen, mut bytes) = (Vec::new(), BTreeSet::new(), 0);
    for path in paths {
        if is_session_path(path) && !path.is_dir() {
            return Err(format!("{0} is a session, not a program: open it with `aliascope replay {0}`", name_of(path)));
        }
        for file in if path.is_dir() { java_files(path)? } else { vec![path.clone()] } {
            if seen.insert(fs::canonicalize(&file).unwrap_or_else(|_| file.clone())) {
                files.push(read_text(&file, MOST_FILE_BYTES)?);
                bytes += files.last().map_or(0, |file| file.text.len());
            }
            if bytes > MOST_PROGRAM_BYTES {
                return Err(format!("the files together pass the size limit of {} MiB", MOST_PROGRAM_BYTES >> 20));
            }
        }
    }
    Ok(files)
}

/// It reads no further than the limit, so a device that never ends is refused too.
pub fn read_text(path: &Path, most_bytes: u64) -> Result<SourceFile, String> {
    let (name, mut bytes) = (name_of(path), Vec::new());
    let read = File::open(path).and_then(|file| file.take(most_bytes + 1).read_to_end(&mut bytes));
    if read.map_err(|error| format!("{name} can't be read: {}", cause(&error)))? as u64 > most_bytes {
        return Err(format!("{name} passes the file size limit of {} MiB", most_bytes >> 20));
    }
    decode(&bytes).map(|text| SourceFile::new(&name, &text)).map_err(|reason| format!("{name} {reason}"))
}

/// In the order of their paths. Hidden files and folders are left out, and a folder that links lead to is entered once.
fn java_files(root: &Path) -> Result<Vec<PathBuf>, String> {
    let (mut files, mut folders, mut seen) = (Vec::new(), vec![root.to_owned()], BTreeSet::new());
    while let Some(folder) = folders.pop() {
        let unreadable = |error| format!("{} can't be read: {}", name_of(&folder), cause(&error));
        if !seen.insert(fs::canonicalize(&folder).map_err(unreadable)?) {
            continue;
        }
        for entry in fs::read_dir(&folder).map_err(unreadable)? {
            let path = entry.map_err(unreadable)?.path();
            if path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
                continue;
            } else if path.is_dir() {
                folders.push(path);
            } else if path.is_file() && path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("java")) {
                files.push(path);
            }
        }
    }
    files.sort();
    if files.is_empty() { Err(format!("there is no .java file in {}", name_of(root))) } else { Ok(files) }
}

pub(super) fn name_of(path: &Path) -> String {
    printable(&path.to_string_lossy()).replace(['\n', '\t'], " ")
}
