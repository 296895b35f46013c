//! Core form to steps: a deterministic small-step machine with its own stack. It names no discipline.
//!
//! `interpret` gives each operation its meaning. `fast` runs the usual cases of the frequent ones from a compact
//! form, `code`, and hands everything else back.

mod allocation;
mod calls;
mod code;
mod collect;
mod compile;
mod creation;
mod exceptions;
mod fast;
mod fault;
mod heap;
mod interpret;
mod natives;
mod observer;
mod output;
mod plain;
mod run;
mod state;
#[cfg(test)]
mod tests;

pub use heap::{Heap, Kind, Location, Object, ObjectNumber, Reference};
pub use observer::{Alarms, Creation, Observer, Place, Violation};
pub use output::{Output, Stream};
pub use run::{Machine, Stop};
pub use state::{Frame, Outcome, Site, State};

/// Implements `Clone` with a `clone_from` that keeps each field's buffers, which the derived one doesn't.
macro_rules! clone_by_fields {
    ($name:ident $(<$parameter:ident>)? { $($field:ident),* $(,)? }) => {
        impl$(<$parameter: Clone>)? Clone for $name$(<$parameter>)? {
            fn clone(&self) -> Self {
                Self { $($field: Clone::clone(&self.$field)),* }
            }

            fn clone_from(&mut self, source: &Self) {
                $(Clone::clone_from(&mut self.$field, &source.$field);)*
            }
        }
    };
}
pub(crate) use clone_by_fields;
