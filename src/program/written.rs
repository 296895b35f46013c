//! Types as the program spells them, with every annotation kept and every name resolved.

use super::{ClassId, Local, Mark, MarkWord, ParameterId, Primitive, Variance};
use crate::syntax::Span;

#[derive(Clone, Debug)]
pub struct Written {
    pub span: Span,
    /// On an array, the marks just before its brackets. All the leading ones are on the innermost element type.
    pub marks: Vec<Mark>,
    pub shape: Shape,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Void,
    Primitive(Primitive),
    /// `arguments` is `None` with no brackets and empty for `<>`. The number of contexts isn't checked.
    Class {
        class: ClassId,
        arguments: Option<Vec<Argument>>,
    },
    /// A Java type variable.
    Variable(ParameterId),
    /// With several ranks, the owner is on the outermost.
    Array {
        element: Box<Written>,
        owner: Option<Context>,
    },
    /// `var`.
    Inferred,
}

#[derive(Clone, Debug)]
pub enum Argument {
    Type(Written),
    Wildcard { span: Span, bound: Option<(Variance, Written)> },
    Context(Context),
}

/// A name that stands for a context, an owner or an immutability.
#[derive(Clone, Debug)]
pub struct Context {
    pub span: Span,
    pub name: String,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// Even in static code: whether a context may be used there is for the discipline to say.
    This,
    /// Wins over a variable of the same name.
    Parameter(ParameterId),
    /// A variable in scope. A method's result and parameter types see all its parameters.
    Local(Local),
    /// Any other name: one of the discipline's own, such as `world`, or a mistake.
    Word,
}

impl Written {
    pub fn unmarked(span: Span, shape: Shape) -> Self {
        Self { span, marks: Vec::new(), shape }
    }

    /// This type, then its element type, and so on inwards.
    pub fn ranks(&self) -> impl Iterator<Item = &Written> {
        std::iter::successors(Some(self), |written| match &written.shape {
            Shape::Array { element, .. } => Some(element),
            _ => None,
        })
    }

    /// The marks of every rank, but not those of type arguments.
    pub fn all_marks(&self) -> impl Iterator<Item = &Mark> {
        self.ranks().flat_map(|rank| &rank.marks)
    }

    pub fn is_marked(&self, word: MarkWord) -> bool {
        self.all_marks().any(|mark| mark.word == word)
    }
}

impl Argument {
    pub fn span(&self) -> Span {
        match self {
            Argument::Type(Written { span, .. })
            | Argument::Wildcard { span, .. }
            | Argument::Context(Context { span, .. }) => *span,
        }
    }
}
