//! The debugger's expressions, which have no calls or assignments, and their values.

use crate::machine::{Reference, State};
use crate::program::{Primitive, Value};
use crate::syntax::tree::{Expression, ExpressionKind};
use crate::syntax::{self, FileId, SourceFile, Span, printable};

/// An expression that can be evaluated without running anything.
#[derive(Clone, Debug)]
pub struct Formula {
    pub text: String,
    pub(super) tree: Expression,
}

/// A value that carries its type. A box is its primitive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Datum {
    Null,
    Primitive(Primitive, Value),
    Text(Vec<u16>),
    Object(Reference),
}

pub(super) type Outcome<T> = Result<T, Fault>;

/// Why an expression has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// It names a variable or an object that another step may have. As a condition, it is false.
    Absent(String),
    Wrong(String),
}

/// Evaluation recurses, on whatever stack its caller has.
const MOST_DEPTH: usize = 100;

impl Formula {
    pub fn parse(text: &str) -> Result<Formula, String> {
        let source = SourceFile::new("", text.trim());
        syntax::on_deep_stack(|| {
            let tree = syntax::parse_expression(FileId(0), &source).map_err(|errors| {
                let reason = errors.first().map_or("", |error| &error.message);
                printable(&format!("`{}` is no expression: {reason}", source.text)).into_owned()
            })?;
            let formula = Formula { text: source.text.clone(), tree };
            formula.check().map(|()| formula)
        })
    }

    /// The names that it uses as variables or classes.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.parts().filter_map(|(part, _)| match &part.kind {
            ExpressionKind::Name(name) => Some(name.text.as_str()),
            ExpressionKind::This => Some("this"),
            _ => None,
        })
    }

    pub(super) fn excerpt(&self, span: Span) -> String {
        printable(self.text.get(span.start as usize..span.end as usize).unwrap_or(&self.text)).into_owned()
    }

    fn check(&self) -> Result<(), String> {
        for (part, depth) in self.parts() {
            let complaint = match part.kind {
                _ if depth > MOST_DEPTH => return Err(format!("the expression is more than {MOST_DEPTH} levels deep")),
                ExpressionKind::Call(_) => "is a call",
                ExpressionKind::Assign { .. } | ExpressionKind::Increment { .. } => "is an assignment",
                ExpressionKind::New { .. } | ExpressionKind::NewArray { .. } | ExpressionKind::ArrayInitialiser(_) => {
                    "creates an object"
                }
                _ => continue,
            };
            return Err(format!("`{}` {complaint}, and the debugger only looks at a run", self.excerpt(part.span)));
        }
        Ok(())
    }

    /// Each with its depth.
    fn parts(&self) -> impl Iterator<Item = (&Expression, usize)> {
        let mut waiting = vec![(&self.tree, 1)];
        std::iter::from_fn(move || {
            let (part, depth) = waiting.pop()?;
            waiting.extend(operands(part).into_iter().rev().map(|operand| (operand, depth + 1)));
            Some((part, depth))
        })
    }
}

impl Datum {
    pub(super) fn truth(&self) -> Option<bool> {
        match self {
            Datum::Primitive(Primitive::Boolean, value) => Some(value.is_true()),
            _ => None,
        }
    }

    /// As part of a string. An object is its number, as its `toString()` can't be called.
    pub fn characters(&self, state: &State) -> Vec<u16> {
        let mut text = Vec::new();
        match self {
            Datum::Null => text.extend("null".encode_utf16()),
            Datum::Primitive(kind, value) => value.append_to(&mut text, *kind),
            Datum::Text(units) => text.extend(units),
            Datum::Object(object) => text.extend(state.heap()[*object].number.to_string().encode_utf16()),
        }
        text
    }
}

impl From<bool> for Datum {
    fn from(truth: bool) -> Self {
        Datum::Primitive(Primitive::Boolean, truth.into())
    }
}

impl From<String> for Fault {
    fn from(message: String) -> Self {
        Fault::Wrong(message)
    }
}

impl From<Fault> for String {
    fn from(fault: Fault) -> Self {
        let (Fault::Absent(message) | Fault::Wrong(message)) = fault;
        message
    }
}

fn operands(expression: &Expression) -> Vec<&Expression> {
    match &expression.kind {
        ExpressionKind::Field { object: only, .. }
        | ExpressionKind::Unary { operand: only, .. }
        | ExpressionKind::Cast { operand: only, .. }
        | ExpressionKind::InstanceOf { operand: only, .. } => vec![only],
        ExpressionKind::Index { array: left, index: right }
        | ExpressionKind::Binary { left, right, .. }
        | ExpressionKind::Logical { left, right, .. } => vec![left, right],
        ExpressionKind::Conditional { condition, then, otherwise } => vec![condition, then, otherwise],
        _ => Vec::new(),
    }
}
