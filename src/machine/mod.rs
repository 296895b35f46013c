//! Core form to steps: a deterministic small-step machine with its own stack. It names no discipline.

mod heap;
mod observer;
mod state;

pub use heap::{Heap, Kind, Location, Object, ObjectNumber, Reference};
pub use observer::{Alarms, Clue, Creation, Observer, Place, Violation};
pub use state::{Frame, Outcome, Site, State};
