//! How large a text may be. The limits keep every walk over a tree within the stack of [`on_deep_stack`].

use std::thread;

use super::{Diagnostic, Span};

pub const TOO_LARGE: &str = "limit";

pub const MOST_FILE_BYTES: u64 = 16 << 20;
/// Of parentheses, brackets and braces together.
pub(super) const MOST_BRACKET_DEPTH: usize = 2_000;
/// Each operator of a chain is a level of the tree, as is each statement within another.
pub(super) const MOST_TREE_DEPTH: usize = 12_000;

/// Only the pages that are touched take memory.
const STACK_BYTES: usize = 512 << 20;

pub fn on_deep_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| match thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work) {
        Ok(worker) => worker.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload)),
        // Where address space is rationed, ordinary programs still fit the stack that there is.
        Err(_) => work(),
    })
}

pub(super) fn too_many_brackets(span: Span) -> Diagnostic {
    let message = format!("this passes the nesting limit of {MOST_BRACKET_DEPTH} parentheses, brackets and blocks");
    Diagnostic::invalid(TOO_LARGE, span, message).with_hint("move the inner part to a variable or a method")
}

pub(super) fn too_deep(span: Span) -> Diagnostic {
    let message =
        format!("this passes the limit of {MOST_TREE_DEPTH} operators in an expression, or nested statements");
    Diagnostic::invalid(TOO_LARGE, span, message).with_hint("split it into several statements")
}
