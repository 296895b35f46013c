//! A session as RON text, and back.

use std::cell::Cell;

use ron::error::SpannedError;
use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use ron::value::RawValue;
use serde::de::{MapAccess, Visitor};
use serde::{Deserializer, Serialize, Serializer};

use super::format::{Session, VERSION};
use crate::syntax::{SourceFile, printable};

pub fn write(session: &Session) -> Result<String, String> {
    // Each item of a list takes one line, and so does each part of `happened`.
    let layout = PrettyConfig::new().new_line("\n").depth_limit(2);
    let text = options().to_string_pretty(session, layout).map_err(|error| error.to_string())?;
    Ok(text + "\n")
}

/// The error names the place and the cause.
pub fn read(file: &SourceFile) -> Result<Session, String> {
    let Some(version) = version(&file.text) else {
        return Err(match options().from_str::<Session>(&file.text) {
            _ if file.text.trim().is_empty() => fault(file, 0, "the file is empty, so it holds no session"),
            Err(error)
                if is_cut(&error, file) || file.text.trim_start().starts_with('(') && file.text.contains("version") =>
            {
                misread(file, &error)
            }
            _ => fault(file, 0, &format!("this is no session: one begins with `(version: {VERSION},`")),
        });
    };
    let place = file.text.find("version").unwrap_or(0);
    if version > u64::from(VERSION) {
        let cause = format!(
            "the session has format version {version}, and this aliascope reads up to version {VERSION}: \
             open it with a newer release"
        );
        return Err(fault(file, place, &cause));
    }
    if version == 0 {
        return Err(fault(file, place, "there is no format version 0: they count from 1"));
    }
    options().from_str(&file.text).map_err(|error| misread(file, &error))
}

/// Whether the text begins as a session of any version does.
pub fn is_session(text: &str) -> bool {
    version(text).is_some()
}

/// `file:line:column: cause`.
pub fn fault(file: &SourceFile, offset: usize, cause: &str) -> String {
    let position = file.position(offset as u32);
    printable(&format!("{}:{}:{}: {cause}", file.name, position.line, position.column)).into_owned()
}

/// As a raw string, so that a program reads as it was written, unless it holds what only an escape can keep.
pub(super) fn verbatim<S: Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    if printable(text) != text {
        return text.serialize(serializer);
    }
    let longest = text.split('"').skip(1).map(|after| after.len() - after.trim_start_matches('#').len()).max();
    let fence = "#".repeat(longest.unwrap_or(0) + 1);
    match RawValue::from_ron(&format!("r{fence}\"{text}\"{fence}")) {
        Ok(raw) => raw.serialize(serializer),
        Err(_) => text.serialize(serializer),
    }
}

fn options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

/// Reads the first field and no further, as a later version may go on in a way that this one can't parse.
fn version(text: &str) -> Option<u64> {
    struct FirstField<'a>(&'a Cell<Option<u64>>);

    impl<'de> Visitor<'de> for FirstField<'_> {
        type Value = ();

        fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
            formatter.write_str("a session")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
            if fields.next_key::<Key>()?.is_some() {
                self.0.set(Some(fields.next_value()?));
            }
            Ok(())
        }
    }

    #[derive(serde::Deserialize)]
    #[serde(field_identifier, rename_all = "lowercase")]
    enum Key {
        Version,
    }

    let found = Cell::new(None);
    // It always ends in an error, at the fields that weren't read.
    ron::Deserializer::from_str(text).ok()?.deserialize_struct("Session", &["version"], FirstField(&found)).ok();
    found.get()
}

fn is_cut(error: &SpannedError, file: &SourceFile) -> bool {
    let is_unclosed = !file.text.trim_end().ends_with("\n)");
    let is_at_end = error.span.end.line as u32 >= file.line_of(file.text.trim_end().len() as u32);
    let runs_out = matches!(error.code, ron::Error::Eof | ron::Error::ExpectedStringEnd);
    file.text.trim_start().starts_with('(')
        && is_unclosed
        && (runs_out
            || is_at_end
                && !matches!(error.code, ron::Error::TrailingCharacters | ron::Error::MissingStructField { .. }))
}

fn misread(file: &SourceFile, error: &SpannedError) -> String {
    if is_cut(error, file) {
        let cause = "the file ends in the middle of the session: it has been cut short";
        return fault(file, file.text.trim_end().len(), cause);
    }
    let (place, cause) = (error.span.end, error.code.to_string());
    let mut letters = cause.chars();
    let cause: String = letters.next().into_iter().flat_map(char::to_lowercase).chain(letters.take(300)).collect();
    printable(&format!("{}:{}:{}: the session can't be read: {cause}", file.name, place.line, place.col)).into_owned()
}
