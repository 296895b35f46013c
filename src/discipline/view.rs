//! What disciplines say about a program or a state, in words that name none of them.

use crate::machine::Reference;
use crate::program::MethodId;
use crate::syntax::Label;

/// One variable of Δ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub name: String,
    /// `unique`, `alias(this.top)`, `⊥`.
    pub annotation: String,
    pub class: String,
    /// For ⊥: where the variable was lost, and why.
    pub lost: Option<Label>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ObjectView {
    /// Its type with the actual contexts, such as `Slot<#2,world>`, where that says more than Java's.
    pub type_name: Option<String>,
    /// `None` if the world owns it, or nobody does.
    pub owner: Option<Owner>,
    /// Such as `raw` or `immutable`.
    pub badge: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner {
    pub object: Reference,
    pub kind: OwnerKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OwnerKind {
    /// It holds the object in a unique field.
    Holder,
    /// Outsiders may not refer to the object.
    Dominator,
    /// Outsiders may refer to the object, but not change it.
    Modifier,
}

/// Later ones win where two disciplines judge one reference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum EdgeKind {
    #[default]
    Ordinary,
    /// A unique or unshared field: the reference is itself the owner edge.
    Owning,
    ReadOnly,
    /// From the stack into a representation that the frame's receiver is outside of.
    DynamicAlias,
    /// It crosses a boundary that it may not, or its value doesn't fit its declared type.
    Illegal,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ClauseView {
    pub reads: Vec<String>,
    pub writes: Vec<String>,
    /// False where the discipline's default stands in for a missing clause.
    pub is_written: bool,
    /// For targets that have parts: each as a tree, which the debugger shows in full.
    pub trees: Vec<TargetTree>,
}

/// A region, with what the frame has done in it so far.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TargetTree {
    pub name: String,
    pub was_read: bool,
    pub was_written: bool,
    pub parts: Vec<TargetTree>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    Outside,
    Readable,
    Writable,
    /// The clause needn't mention it, as it is new or was handed over.
    Exempt,
}

/// The answer to `alias` or `interfere`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// True is the cautious answer: they may be aliases, or may interfere.
    pub may: bool,
    /// The proof that they can't, or the pair that couldn't be separated.
    pub reasons: Vec<Derivation>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    /// The paper's name for it; `None` for a plain fact.
    pub rule: Option<&'static str>,
    pub conclusion: String,
    pub premises: Vec<Derivation>,
}

impl Derivation {
    pub fn by(rule: &'static str, conclusion: impl Into<String>, premises: Vec<Derivation>) -> Self {
        Self { rule: Some(rule), conclusion: conclusion.into(), premises }
    }

    pub fn fact(conclusion: impl Into<String>) -> Self {
        Self { rule: None, conclusion: conclusion.into(), premises: Vec::new() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inferred {
    pub method: MethodId,
    /// Ready to paste: `reads this writes under(this.1)`.
    pub clause: String,
    /// Where each effect comes from.
    pub reasons: Vec<Derivation>,
}
