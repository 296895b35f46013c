//! Paths: a root, and the fields that lead from it to a value.

use smallvec::SmallVec;

use crate::program::{FieldId, Local};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    pub root: Root,
    pub links: Links,
}

pub type Links = SmallVec<[Link; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    Local(Local),
    /// The shared object whose fields are the static fields.
    Statics,
    /// A shared object that no variable names any more. Only a cursor's path starts here.
    Nameless,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub field: FieldId,
    pub is_unique: bool,
}

impl Path {
    pub fn new(root: Root, links: &[Link]) -> Self {
        Self { root, links: Links::from_slice(links) }
    }

    pub fn of(local: Local) -> Self {
        Self::new(Root::Local(local), &[])
    }

    pub fn then(&self, links: &[Link]) -> Self {
        let mut longer = self.clone();
        longer.links.extend_from_slice(links);
        longer
    }

    /// The links that lead from `prefix` to this path.
    pub fn below(&self, prefix: &Path) -> Option<&[Link]> {
        (self.root == prefix.root).then(|| self.links.strip_prefix(&prefix.links[..]))?
    }

    pub fn is_strictly_below(&self, prefix: &Path) -> bool {
        self.below(prefix).is_some_and(|rest| !rest.is_empty())
    }

    /// Whether one is a prefix of the other.
    pub fn overlaps(&self, other: &Path) -> bool {
        self.root == other.root && self.links.iter().zip(&other.links).all(|(one, other)| one == other)
    }

    pub fn ends_shared(&self) -> bool {
        self.links.last().is_some_and(|link| !link.is_unique)
    }

    /// The unique links after the last shared one.
    pub fn unique_tail(&self) -> &[Link] {
        &self.links[self.links.iter().rposition(|link| !link.is_unique).map_or(0, |last| last + 1)..]
    }
}

pub fn all_unique(links: &[Link]) -> bool {
    links.iter().all(|link| link.is_unique)
}
