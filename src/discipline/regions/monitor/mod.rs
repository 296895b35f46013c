//! The monitors of `regions.effect` and `regions.unshared`, as one.

mod effects;
mod holdings;
#[cfg(test)]
pub mod oracle;
mod scope;
mod trees;
mod views;

pub use effects::{Effects, Tables};

use crate::discipline::{ClauseView, Coverage, Monitor};
use crate::machine::{Location, State};

impl Monitor for Effects {
    fn field_label(&self, state: &State, location: Location) -> Option<String> {
        self.field_label(state, location)
    }

    fn clause(&self, state: &State, frame: usize) -> Option<ClauseView> {
        self.clause(state, frame)
    }

    fn coverage(&self, state: &State, frame: usize, location: Location) -> Option<Coverage> {
        Some(self.coverage(state, frame, location))
    }

    fn route(&self, state: &State, frame: usize, location: Location) -> Vec<String> {
        self.route(state, frame, location)
    }
}
