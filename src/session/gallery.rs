//! The examples that are built into the binary. Each is sessions/DISCIPLINE/NAME.ron, beside its NAME.java.

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub name: &'static str,
    pub discipline: &'static str,
    /// One line.
    pub summary: &'static str,
    /// The session.
    pub text: &'static str,
}

/// By discipline, in the order that users see them.
pub const ENTRIES: &[Entry] = &[];

/// By `NAME` or `DISCIPLINE/NAME`.
pub fn named(name: &str) -> Option<&'static Entry> {
    ENTRIES.iter().find(|entry| entry.name == name || name.split_once('/') == Some((entry.discipline, entry.name)))
}
