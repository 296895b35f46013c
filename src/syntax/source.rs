//! Source files, and places in them.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// A range of bytes in a [`SourceFile`]'s text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.start), ..self }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// A decoded file. Its lines end in `\n` alone, however they were saved.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub name: String,
    pub text: String,
    line_starts: Vec<u32>,
}

impl SourceFile {
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let after_breaks = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_breaks).collect();
        Self { name: name.into(), text, line_starts }
    }

    pub fn line_count(&self) -> u32 {
        self.line_starts.len() as u32 - u32::from(self.text.ends_with('\n'))
    }

    pub fn line_of(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    pub fn line_start(&self, line: u32) -> u32 {
        self.line_starts.get(line.saturating_sub(1) as usize).copied().unwrap_or(self.text.len() as u32)
    }

    /// Without its line break; empty past the end of the file.
    pub fn line(&self, line: u32) -> &str {
        let range = self.line_start(line) as usize..self.line_start(line.saturating_add(1)) as usize;
        self.text[range].trim_end_matches('\n')
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_of(offset);
        let before = self.text.get(self.line_start(line) as usize..offset as usize).unwrap_or_default();
        Position { line, column: before.chars().count() as u32 + 1 }
    }
}

/// The user's files, and those that loading adds, such as the library's.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
    user_count: usize,
}

impl Sources {
    pub fn new(user_files: Vec<SourceFile>) -> Self {
        Self { user_count: user_files.len(), files: user_files }
    }

    /// Adds a file that is no part of the user's program.
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        // Numbered from the top, so that the library's ids are the same in every program and it is parsed only once.
        FileId(u32::MAX - (self.files.len() - self.user_count - 1) as u32)
    }

    pub fn user_files(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        (0..).map(FileId).zip(&self.files[..self.user_count])
    }

    pub fn is_user(&self, file: FileId) -> bool {
        (file.0 as usize) < self.user_count
    }

    pub fn text(&self, span: Span) -> &str {
        self[span.file].text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    /// The text of a span on one short line, for a message.
    pub fn excerpt(&self, span: Span) -> String {
        const MOST_CHARACTERS: usize = 48;
        let mut characters =
            self.text(span).split_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
        let mut excerpt: String = characters.by_ref().take(MOST_CHARACTERS).collect();
        excerpt.extend(characters.next().map(|_| '…'));
        excerpt
    }

    pub fn line(&self, span: Span) -> u32 {
        self[span.file].line_of(span.start)
    }

    pub fn last_line(&self, span: Span) -> u32 {
        self[span.file].line_of(span.end.saturating_sub(1).max(span.start))
    }

    pub fn position(&self, span: Span) -> Position {
        self[span.file].position(span.start)
    }

    /// `file:line`.
    pub fn place(&self, span: Span) -> String {
        format!("{}:{}", self[span.file].name, self.line(span))
    }
}

impl std::ops::Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, file: FileId) -> &SourceFile {
        &self.files[if self.is_user(file) { file.0 as usize } else { self.user_count + (u32::MAX - file.0) as usize }]
    }
}

/// Replaces what a terminal would obey with something that it shows. Line breaks and tabs stay.
pub fn printable(text: &str) -> Cow<'_, str> {
    let reorders = |character| matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_unsafe = |character: char| (character.is_control() && !"\n\t".contains(character)) || reorders(character);
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    let picture = |character: char| match character {
        _ if !is_unsafe(character) => character,
        '\0'..='\u{1f}' => char::from_u32(0x2400 + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\u{7f}' => '␡',
        _ => char::REPLACEMENT_CHARACTER,
    };
    Cow::Owned(text.chars().map(picture).collect())
}
