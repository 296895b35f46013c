//! Type schemes (§4.1), without their classes, which are Java's business.

use std::fmt;

use crate::program::{MarkWord, Program, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    Peer,
    Rep,
    Readonly,
}

/// Where there is an `Option<Scheme>`, `None` fits everything: null, a string, a primitive or the result of a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scheme {
    pub modifier: Modifier,
    /// For an array: how many subscripts lead to read-only elements. With 0, every element is its array's peer.
    pub readonly_rank: u8,
}

impl Modifier {
    pub fn of(word: MarkWord) -> Option<Self> {
        match word {
            MarkWord::Peer => Some(Self::Peer),
            MarkWord::Rep => Some(Self::Rep),
            MarkWord::Readonly => Some(Self::Readonly),
            _ => None,
        }
    }
}

impl Scheme {
    pub const PEER: Scheme = Scheme { modifier: Modifier::Peer, readonly_rank: 0 };
    pub const READONLY: Scheme = Scheme { modifier: Modifier::Readonly, readonly_rank: 0 };

    pub fn is_readonly(self) -> bool {
        self.modifier == Modifier::Readonly
    }

    pub fn is_rep(self) -> bool {
        self.modifier == Modifier::Rep
    }

    /// The combinator `self * member`, which is undefined for two reps.
    pub fn adapt(self, member: Scheme) -> Option<Scheme> {
        match (self.modifier, member.modifier) {
            (Modifier::Readonly, _) | (_, Modifier::Readonly) => Some(Self::READONLY),
            (Modifier::Rep, Modifier::Rep) => None,
            (Modifier::Peer, _) => Some(member),
            (Modifier::Rep, Modifier::Peer) => Some(Self { modifier: Modifier::Rep, ..member }),
        }
    }

    /// The scheme of an element of this array.
    pub fn element(self) -> Scheme {
        if self.is_readonly() || self.readonly_rank == 1 {
            Self::READONLY
        } else {
            Self { readonly_rank: self.readonly_rank.saturating_sub(1), ..self }
        }
    }

    /// The least scheme above both.
    pub fn join(self, other: Scheme) -> Scheme {
        if self == other { self } else { Self::READONLY }
    }

    /// `≤S`, for a value of this scheme and that Java type.
    pub fn fits(self, wanted: Scheme, java: &Type, program: &Program) -> bool {
        wanted.is_readonly() || (self.modifier == wanted.modifier && self.has_elements_of(wanted, java, program))
    }

    /// An array that can be written is invariant in its elements' modifier, unless it can hold only strings or boxes.
    pub fn has_elements_of(self, wanted: Scheme, java: &Type, program: &Program) -> bool {
        let innermost = std::iter::successors(Some(java), |java| java.element()).nth(wanted.readonly_rank.into());
        self.readonly_rank == wanted.readonly_rank || innermost.is_some_and(|element| !program.is_tracked(element))
    }
}

impl fmt::Display for Modifier {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Peer => "peer",
            Self::Rep => "rep",
            Self::Readonly => "readonly",
        })
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let elements = if self.readonly_rank == 0 { "" } else { " readonly" };
        write!(formatter, "{}{elements}", self.modifier)
    }
}
