//! Reads the scheme that a written type spells, and reports modifiers that can't stand where they do.

use super::BAD_ANNOTATION;
use super::scheme::{Modifier, Scheme};
use crate::program::{Argument, MarkWord, Program, Shape, Written};
use crate::syntax::{Diagnostic, Span};

/// Where a type stands, which decides its default and what else it may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Instance,
    /// There is no receiver to own anything.
    Static,
    /// Read-only whether it says so or not. The text names the place.
    Readonly(&'static str),
}

pub struct Reader<'a> {
    pub program: &'a Program,
    pub diagnostics: &'a mut Vec<Diagnostic>,
}

type Marked = (Modifier, Span);

impl Reader<'_> {
    /// For a variable, a field, a `new` or a cast.
    pub fn value(&mut self, written: &Written, setting: Setting) -> Option<Scheme> {
        if let Some(mark) = written.all_marks().find(|mark| mark.word == MarkWord::Functional) {
            self.fault::<()>("Functional-Place", mark.span, "only a method can be `functional`".into());
        }
        self.result(written, setting)
    }

    /// For a method's result, which carries its `functional` too.
    pub fn result(&mut self, written: &Written, setting: Setting) -> Option<Scheme> {
        let innermost = written.ranks().last()?;
        let rank = u8::try_from(written.ranks().count() - 1).ok()?;
        self.type_arguments(innermost);
        let (own, elements) = self.modifiers(written, innermost)?;
        if rank == 0 {
            let modifier = self.innermost(innermost, own, setting)?;
            return Some(Scheme { modifier, readonly_rank: 0 });
        }
        if let Some((Modifier::Rep, span)) = elements {
            let message =
                "an array owns nothing, so its elements can't be `rep`: the `peer` elements of a `rep` array are reps";
            return self.fault("Array-Elements", span, message.into());
        }
        let are_readonly = self.innermost(innermost, elements, Setting::Instance) == Some(Modifier::Readonly);
        match self.in_setting(own, setting)? {
            Modifier::Readonly => Some(Scheme::READONLY),
            modifier => Some(Scheme { modifier, readonly_rank: if are_readonly { rank } else { 0 } }),
        }
    }

    /// Type arguments are read-only, at any depth.
    pub fn type_arguments(&mut self, written: &Written) {
        if let Shape::Class { arguments: Some(arguments), .. } = &written.shape {
            self.arguments(arguments);
        }
    }

    pub fn arguments(&mut self, arguments: &[Argument]) {
        for argument in arguments {
            if let Argument::Type(inner) | Argument::Wildcard { bound: Some((_, inner)), .. } = argument {
                self.value(inner, Setting::Readonly("a type argument"));
            }
        }
    }

    pub fn fault<T>(&mut self, rule: &'static str, span: Span, message: String) -> Option<T> {
        self.diagnostics.push(Diagnostic::rejected(BAD_ANNOTATION, rule, span, message));
        None
    }

    /// The type's own modifier, and its elements'.
    fn modifiers(&mut self, written: &Written, innermost: &Written) -> Option<(Option<Marked>, Option<Marked>)> {
        let is_array = matches!(written.shape, Shape::Array { .. });
        let inner_ranks = written.ranks().skip(1).filter(|rank| matches!(rank.shape, Shape::Array { .. }));
        if let Some((_, span)) = inner_ranks.flat_map(modifiers_on).find(|&(modifier, _)| modifier != Modifier::Peer) {
            return self.fault("Array-Ranks", span, "the inner ranks of an array are always its peers".into());
        }
        let mut all = modifiers_on(written).filter(|_| is_array).chain(modifiers_on(innermost));
        let (own, elements) = (all.next(), if is_array { all.next() } else { None });
        match all.next() {
            Some((extra, span)) => {
                let most = if is_array { "an array takes at most two" } else { "a type takes only one" };
                self.fault("One-Modifier", span, format!("`{extra}` is one modifier too many: {most}"))
            }
            None => Some((own, elements)),
        }
    }

    fn innermost(&mut self, written: &Written, marked: Option<Marked>, setting: Setting) -> Option<Modifier> {
        match (&written.shape, marked) {
            (Shape::Void | Shape::Primitive(_), Some((modifier, span))) => {
                self.fault("Reference-Only", span, format!("only a reference can be `{modifier}`"))
            }
            (Shape::Void | Shape::Primitive(_), None) => None,
            (Shape::Class { class, .. }, _) if self.program[*class].is_plain => None,
            (Shape::Variable(_), _) => self.in_setting(marked, Setting::Readonly("a type variable")),
            _ => self.in_setting(marked, setting),
        }
    }

    fn in_setting(&mut self, marked: Option<Marked>, setting: Setting) -> Option<Modifier> {
        match (marked, setting) {
            (None | Some((Modifier::Readonly, _)), Setting::Readonly(_)) => Some(Modifier::Readonly),
            (Some((modifier, span)), Setting::Readonly(what)) => {
                self.fault("Always-Readonly", span, format!("{what} is always read-only, so it can't be `{modifier}`"))
            }
            (Some((Modifier::Rep, span)), Setting::Static) => {
                self.fault("Static-Rep", span, "static code has no `this` to own a `rep`".into())
            }
            (Some((modifier, _)), _) => Some(modifier),
            (None, _) => Some(Modifier::Peer),
        }
    }
}

/// Whether a type names a universe, or leaves it to the default.
pub fn has_modifier(written: &Written) -> bool {
    written.ranks().flat_map(modifiers_on).next().is_some()
}

fn modifiers_on(written: &Written) -> impl Iterator<Item = Marked> {
    written.marks.iter().filter_map(|mark| Some((Modifier::of(mark.word)?, mark.span)))
}
