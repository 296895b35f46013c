//! The run-time side: uniqueness in the reachable heap, lent objects, and the truth of Δ.

mod census;
#[cfg(test)]
pub mod oracle;
mod plan;
mod stack;
mod views;
mod violations;
mod watcher;

pub use plan::Plans;
pub use watcher::Watcher;

/// The invariants to watch, by the names that the discipline gives them.
#[derive(Clone, Copy, Debug)]
pub struct Invariants {
    pub unique: &'static str,
    pub borrow: Option<&'static str>,
    pub delta: Option<&'static str>,
}
