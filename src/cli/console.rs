//! Standard output and standard error. Users' text is made printable here, and a closed pipe is no error.

use std::cell::{Cell, RefCell};
use std::io::{self, IsTerminal, Write};

use serde::Serialize;

use super::arguments::Format;
use super::{Status, render};
use crate::machine::Stream;
use crate::syntax::{Diagnostic, Sources, printable};

pub struct Console {
    format: Format,
    /// The first failure to write to standard output.
    failure: RefCell<Option<io::Error>>,
    /// Whether the program has left the terminal's cursor in the middle of a line.
    is_mid_line: Cell<bool>,
}

impl Console {
    pub fn new(format: Format) -> Self {
        Self { format, failure: RefCell::default(), is_mid_line: Cell::default() }
    }

    pub fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    /// Whether nobody reads standard output any more.
    pub fn is_closed(&self) -> bool {
        self.failure.borrow().is_some()
    }

    pub fn is_mid_line(&self) -> bool {
        self.is_mid_line.get()
    }

    /// A line or more of what the command was asked for.
    pub fn answer(&self, text: &str) {
        self.write(Stream::Out, &format!("{}\n", printable(text)));
    }

    /// A line or more on standard error. JSON stands in for these.
    pub fn remark(&self, text: &str) {
        self.aside(&printable(text));
    }

    pub fn diagnostics(&self, diagnostics: &[Diagnostic], sources: &Sources) {
        for diagnostic in diagnostics.iter().filter(|_| !self.is_json()) {
            self.excerpt(&render::Excerpt::of(diagnostic), sources);
        }
    }

    pub fn excerpt(&self, excerpt: &render::Excerpt, sources: &Sources) {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        let has_colour = io::stderr().is_terminal() && !is_set("NO_COLOR") && !is_dumb;
        self.aside(&format!("{}\n", excerpt.render(sources, has_colour)));
    }

    pub fn json(&self, value: &impl Serialize) {
        // JSON escapes only the first 32 control characters by itself.
        let mut escaped = String::new();
        for character in serde_json::to_string_pretty(value).unwrap_or_default().chars() {
            if character.is_ascii_graphic() || printable(character.encode_utf8(&mut [0; 4])).starts_with(character) {
                escaped.push(character);
            } else {
                escaped += &format!("\\u{:04x}", u32::from(character));
            }
        }
        self.write(Stream::Out, &(escaped + "\n"));
    }

    /// The user's own text: exact in a file or a pipe, and printable on a terminal.
    pub fn verbatim(&self, stream: Stream, text: &str) {
        let is_terminal = if stream == Stream::Out { io::stdout().is_terminal() } else { io::stderr().is_terminal() };
        if is_terminal {
            self.is_mid_line.set(!text.ends_with('\n'));
            self.write(stream, &printable(&text.replace("\r\n", "\n")));
        } else {
            self.write(stream, text);
        }
    }

    /// An answer that couldn't be written, as on a full disk, must not pass for a success.
    pub fn finish(&self, status: Status) -> Status {
        match self.failure.take().filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
            Some(error) => {
                self.write(Stream::Err, &format!("error: standard output can't be written: {error}\n"));
                Status::NotLoaded
            }
            None => status,
        }
    }

    fn aside(&self, text: &str) {
        if !self.is_json() {
            self.write(Stream::Err, &format!("{}{text}\n", if self.is_mid_line.take() { "\n" } else { "" }));
        }
    }

    fn write(&self, stream: Stream, text: &str) {
        if stream == Stream::Err {
            // There is nowhere left to report this failure.
            io::stderr().write_all(text.as_bytes()).unwrap_or_default();
        } else if !self.is_closed() {
            let mut out = io::stdout().lock();
            self.failure.replace(out.write_all(text.as_bytes()).and_then(|()| out.flush()).err());
        }
    }
}
