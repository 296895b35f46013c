//! One file for each pane but the heap's. All except the source are lists of rows.

pub mod delta;
pub mod effects;
pub mod object;
pub mod output;
pub mod source;
pub mod stack;
pub mod story;

use crate::discipline::EdgeKind;

/// What sets a reference apart, as a sign and in words.
pub fn oddity(edge: EdgeKind) -> Option<(char, &'static str)> {
    match edge {
        EdgeKind::Ordinary | EdgeKind::Owning => None,
        EdgeKind::ReadOnly => Some(('○', "read-only")),
        EdgeKind::DynamicAlias => Some(('↪', "dynamic alias")),
        EdgeKind::Illegal => Some(('✗', "illegal")),
    }
}
