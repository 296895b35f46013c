//! The type systems. Each is a folder with its checker, its monitor and its texts, behind the traits here.

mod aliasing;
mod callees;
mod choice;
mod clauses;
mod explanation;
mod fixed_point;
mod general;
mod interface;
mod latte;
mod load;
mod locals;
mod monitors;
mod oigj;
mod owners;
mod ownership;
mod regions;
#[cfg(test)]
mod reordering;
#[cfg(test)]
pub mod testing;
mod universes;
mod view;

pub use choice::NO_DISCIPLINE;
pub use explanation::{Explanation, explanations};
pub use general::NOT_LOADED;
pub use interface::{Analysis, Discipline, Monitor};
#[cfg(test)]
pub use load::load_against;
pub use load::{Checked, Failure, LineDelta, Request, load};
pub use monitors::Monitors;
pub use view::{
    Answer, Binding, ClauseView, Coverage, Derivation, EdgeKind, Inferred, ObjectView, Owner, OwnerKind, TargetTree,
};

/// Every discipline, in the order that users see them.
pub const ALL: &[&Discipline] =
    &[&latte::LATTE, &ownership::OWNERSHIP, &universes::UNIVERSES, &regions::REGIONS, &oigj::OIGJ];

/// It can tell the effects of a program that has no annotations.
pub const FOR_PLAIN_EFFECTS: &Discipline = &regions::REGIONS;
