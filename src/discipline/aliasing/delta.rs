//! Δ (Figure 3), and what it lets a value be used as.

use super::path::{Path, Root, all_unique};
use crate::program::{Local, Pc};

/// A local that is absent has no value yet.
///
/// Paths are canonical: each starts at a local that is no alias, so `≡` is equality. A cursor's starts at no cursor.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Delta {
    /// Sorted.
    pub(super) entries: Vec<(Local, Annotation)>,
    /// The scope that variables were last dropped for.
    pub(super) scope: Option<Local>,
    /// Control gets here only past a field access on a known `null`, so this takes no part where paths meet.
    pub(super) is_vacuous: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Annotation {
    Null,
    /// A string or a box in a variable of a wider type. Like `null`, it fits everything.
    Plain,
    Unique,
    Owned,
    Shared,
    Alias(Alias),
    /// A cursor: at this path, or under it through unique fields.
    Within(Path),
    /// ⊥.
    Lost(Loss),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alias {
    pub path: Path,
    /// False after unifying with a known `null`: either side of the equation may then be null instead.
    pub is_exact: bool,
    /// The variable that the program reached the path by, to show it as it was written.
    pub spelt_from: Option<Local>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loss {
    pub pc: Pc,
    pub cause: Cause,
    /// A use has been reported, so that later ones would only repeat the error.
    pub is_reported: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Consumed,
    HolderConsumed,
    HolderLent,
    HolderShared,
    HolderDropped,
    /// It lay under a shared object during a call.
    Call,
    /// A field on its path may have been written under another name.
    Write,
    /// It was a cursor, or lay where a cursor may be, when a unique field there was written.
    Restructured,
    Unified,
    /// It was made from a value that was already ⊥.
    Derived,
}

/// What a value may be used as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// Anything: it is null, a string or a box, or its loss has been reported.
    Free,
    Unique,
    /// Only as `owned`.
    Borrowed,
    Shared,
    /// Only to read and write through: it is in a unique field of an object that may have other names.
    Held,
    Lost(Loss),
}

impl Standing {
    /// `Δ ⊢ p : owned`.
    pub fn is_lendable(self) -> bool {
        matches!(self, Self::Unique | Self::Borrowed)
    }
}

impl Loss {
    pub fn new(pc: Pc, cause: Cause) -> Self {
        Self { pc, cause, is_reported: false }
    }
}

impl Annotation {
    pub fn alias(path: Path, is_exact: bool) -> Self {
        Self::Alias(Alias { path, is_exact, spelt_from: None })
    }

    pub fn is_lost(&self) -> bool {
        matches!(self, Self::Lost(_))
    }

    /// The path of an alias or a cursor.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Alias(Alias { path, .. }) | Self::Within(path) => Some(path),
            _ => None,
        }
    }
}

impl Delta {
    pub fn iter(&self) -> impl Iterator<Item = (Local, &Annotation)> {
        self.entries.iter().map(|(local, annotation)| (*local, annotation))
    }

    pub fn get(&self, local: Local) -> Option<&Annotation> {
        self.position(local).ok().map(|index| &self.entries[index].1)
    }

    pub fn set(&mut self, local: Local, annotation: Annotation) {
        match self.position(local) {
            Ok(index) => self.entries[index].1 = annotation,
            Err(index) => self.entries.insert(index, (local, annotation)),
        }
    }

    pub(super) fn position(&self, local: Local) -> Result<usize, usize> {
        self.entries.binary_search_by_key(&local, |&(local, _)| local)
    }

    /// The canonical path of the object in a local, if it may hold one and is accessible.
    pub fn place(&self, local: Local) -> Option<Path> {
        match self.get(local)? {
            Annotation::Null | Annotation::Plain | Annotation::Lost(_) => None,
            Annotation::Alias(alias) => Some(alias.path.clone()),
            _ => Some(Path::of(local)),
        }
    }

    pub fn is_exact(&self, local: Local) -> bool {
        !matches!(self.get(local), Some(Annotation::Alias(Alias { is_exact: false, .. })))
    }

    /// E-Alias.
    pub fn standing(&self, local: Local) -> Standing {
        match self.get(local) {
            None | Some(Annotation::Null | Annotation::Plain) => Standing::Free,
            Some(Annotation::Lost(loss)) if loss.is_reported => Standing::Free,
            Some(Annotation::Lost(loss)) => Standing::Lost(*loss),
            Some(Annotation::Unique) => Standing::Unique,
            Some(Annotation::Owned) => Standing::Borrowed,
            Some(Annotation::Shared) => Standing::Shared,
            Some(Annotation::Alias(alias)) => self.standing_at(&alias.path),
            Some(Annotation::Within(path)) if self.standing_at(path).is_lendable() => Standing::Borrowed,
            Some(Annotation::Within(_)) => Standing::Held,
        }
    }

    /// E-FieldOwned and E-FieldShared.
    pub fn standing_at(&self, path: &Path) -> Standing {
        if path.ends_shared() {
            return Standing::Shared;
        }
        match self.standing_of_root(path.root) {
            root if path.links.is_empty() => root,
            root if root.is_lendable() && all_unique(&path.links) => Standing::Borrowed,
            _ => Standing::Held,
        }
    }

    /// How many of a path's links are fields of objects that are usable as owned. No other name can write those.
    pub fn private_links(&self, path: &Path) -> usize {
        if !self.standing_of_root(path.root).is_lendable() {
            return 0;
        }
        path.links.iter().position(|link| !link.is_unique).map_or(path.links.len(), |first_shared| first_shared + 1)
    }

    /// The path of the cursor that `path` starts at, if it starts at one.
    pub fn cursor_range(&self, path: &Path) -> Option<&Path> {
        let Root::Local(root) = path.root else { return None };
        match self.get(root)? {
            Annotation::Within(range) => Some(range),
            _ => None,
        }
    }

    /// A path that starts at no cursor, at or under which `path` lies.
    pub fn range<'a>(&'a self, path: &'a Path) -> &'a Path {
        self.cursor_range(path).unwrap_or(path)
    }

    /// `p ≅ q` (A.5): one may be a prefix of the other.
    pub fn may_overlap(&self, first: &Path, second: &Path) -> bool {
        if first.root == second.root { first.overlaps(second) } else { self.range(first).overlaps(self.range(second)) }
    }

    fn standing_of_root(&self, root: Root) -> Standing {
        match root {
            Root::Local(local) => self.standing(local),
            Root::Statics | Root::Nameless => Standing::Shared,
        }
    }
}
