//! Modifiers: Java's keywords and annotations, the disciplines' marks in both spellings, and guards.

use super::{Builder, Pair, Parts, text};
use crate::syntax::parse::Rule;
use crate::syntax::tree::{Angled, Keyword, Mark, MarkWord, Modifiers, Sign, TypeParameter};
use crate::syntax::{Diagnostic, UNKNOWN_ANNOTATION, nearest};

/// The spelling of the published Java tools.
pub const ANNOTATED_MARKS: [(&str, MarkWord); 10] = [
    ("Unique", MarkWord::Unique),
    ("Free", MarkWord::Unique),
    ("Borrowed", MarkWord::Owned),
    ("Shared", MarkWord::Shared),
    ("Rep", MarkWord::Rep),
    ("Peer", MarkWord::Peer),
    ("Any", MarkWord::Readonly),
    ("ReadOnly", MarkWord::Readonly),
    ("Pure", MarkWord::Functional),
    ("Assignable", MarkWord::Assignable),
];

const WORD_MARKS: [(&str, MarkWord); 8] = [
    ("unique", MarkWord::Unique),
    ("shared", MarkWord::Shared),
    ("owned", MarkWord::Owned),
    ("unshared", MarkWord::Unshared),
    ("rep", MarkWord::Rep),
    ("peer", MarkWord::Peer),
    ("readonly", MarkWord::Readonly),
    ("functional", MarkWord::Functional),
];

/// `javac` knows these without an import, so they outlast erasure.
const BUILT_IN: [&str; 5] = ["Override", "Deprecated", "SuppressWarnings", "SafeVarargs", "FunctionalInterface"];

/// All that stands before a declaration's type.
#[derive(Default)]
pub(super) struct Leading {
    pub modifiers: Modifiers,
    pub marks: Vec<Mark>,
    pub guard: Option<Angled<TypeParameter>>,
}

impl Builder<'_> {
    pub(super) fn leading<'a>(&self, pairs: impl IntoIterator<Item = Pair<'a>>) -> Leading {
        let mut leading = Leading::default();
        for pair in pairs {
            match pair.as_rule() {
                Rule::keyword => self.keyword(&pair, &mut leading.modifiers),
                Rule::annotation => self.annotation(pair, &mut leading),
                Rule::guard => self.guard(pair, &mut leading).unwrap_or_default(),
                _ => leading.marks.extend(self.mark(&WORD_MARKS, text(&pair), &pair)),
            }
        }
        leading
    }

    /// For a declaration that is no method.
    pub(super) fn unguarded(&self, modifiers: Pair) -> Leading {
        let leading = self.leading(modifiers.into_inner());
        if let Some(guard) = &leading.guard {
            self.refuse::<()>(guard.span, "only a method can have a guard");
        }
        leading
    }

    /// The marks and annotations that come next.
    pub(super) fn marks(&self, parts: &mut Parts) -> Vec<Mark> {
        self.leading(std::iter::from_fn(|| parts.take(Rule::mark).or_else(|| parts.take(Rule::annotation)))).marks
    }

    fn keyword(&self, pair: &Pair, modifiers: &mut Modifiers) {
        let keyword = match text(pair) {
            "public" => Keyword::Public,
            "protected" => Keyword::Protected,
            "private" => Keyword::Private,
            "static" => Keyword::Static,
            "final" => Keyword::Final,
            "abstract" => Keyword::Abstract,
            "default" => Keyword::Default,
            "native" => Keyword::Native,
            _ => Keyword::Inert,
        };
        let is_access = |keyword| matches!(keyword, Keyword::Public | Keyword::Protected | Keyword::Private);
        if keyword != Keyword::Inert && modifiers.has(keyword) {
            self.refuse::<()>(self.span(pair), format!("`{}` is written twice", text(pair)));
        } else if is_access(keyword) && modifiers.keywords.iter().any(|&(earlier, _)| is_access(earlier)) {
            self.refuse::<()>(self.span(pair), "only one of `public`, `protected` and `private` can be written");
        } else if !modifiers.has(keyword) {
            modifiers.keywords.push((keyword, self.span(pair)));
        }
    }

    fn mark(&self, spellings: &[(&str, MarkWord)], written: &str, pair: &Pair) -> Option<Mark> {
        let &(_, word) = spellings.iter().find(|&&(spelling, _)| spelling == written)?;
        let span = self.span(pair);
        self.sign(Sign::Mark(word), span);
        self.erase(span);
        Some(Mark { word, span })
    }

    fn annotation(&self, pair: Pair, leading: &mut Leading) {
        let Some(name) = Parts::of(pair.clone()).any().and_then(|path| self.path(path).pop()) else { return };
        if BUILT_IN.contains(&name.text.as_str()) {
            return leading.modifiers.annotations.push(name);
        }
        self.notes.borrow_mut().erased_annotations.insert(name.text.clone());
        if let Some(mark) = self.mark(&ANNOTATED_MARKS, &name.text, &pair) {
            return leading.marks.push(mark);
        }
        self.erase(self.span(&pair));
        let known = ANNOTATED_MARKS.iter().map(|&(spelling, _)| spelling).chain(BUILT_IN);
        // The papers' own words, given an `@`.
        let paper_word = [("owned", "Borrowed"), ("functional", "Pure")].into_iter();
        let meant = paper_word.filter(|(word, _)| word.eq_ignore_ascii_case(&name.text)).map(|(_, meant)| meant).next();
        if let Some(near) = meant.or_else(|| nearest(&name.text, known)) {
            let message = format!("`@{}` is unknown, so it is ignored", name.text);
            let warning = Diagnostic::warning(UNKNOWN_ANNOTATION, self.span(&pair), message);
            self.report(warning.with_hint(format!("did you mean `@{near}`?")));
        }
        leading.modifiers.annotations.push(name);
    }

    fn guard(&self, pair: Pair, leading: &mut Leading) -> Option<()> {
        let span = self.span(&pair);
        self.sign(Sign::Immutability, span);
        self.erase(span);
        let bounds = self.type_parameters(Parts::of(pair).any()?)?;
        leading.guard.get_or_insert(Angled { span, items: Vec::new() }).items.extend(bounds.items);
        Some(())
    }
}
