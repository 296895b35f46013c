//! What a discipline offers to the rest of the debugger.

use std::sync::Arc;

use super::{Answer, Binding, ClauseView, Coverage, EdgeKind, Explanation, Inferred, ObjectView};
use crate::machine::{Location, Observer, Reference, State};
use crate::program::{Dialect, Local, MethodId, Pc, Probe, Program, StatementId};
use crate::syntax::Diagnostic;
use crate::syntax::tree::Sign;

#[derive(Debug)]
pub struct Discipline {
    pub name: &'static str,
    /// One line, for lists.
    pub summary: &'static str,
    pub invariants: &'static [&'static str],
    pub dialect: Dialect,
    /// Whether it can judge a program together with one other discipline.
    pub combines: bool,
    /// Whether a program that uses these signs, and names no discipline, means this one.
    pub is_meant_by: fn(&[Sign]) -> bool,
    pub check: fn(&Arc<Program>) -> Box<dyn Analysis>,
    /// One for each error code and each invariant.
    pub explanations: &'static [Explanation],
}

/// What a checker has found out about a program. A question that the discipline has no answer to gives `None`.
#[allow(unused_variables)]
pub trait Analysis: Send + Sync {
    fn diagnostics(&self) -> &[Diagnostic];

    /// A monitor for a run that hasn't begun.
    fn monitor(&self) -> Box<dyn Monitor>;

    /// Δ before an instruction, in the order of declaration. `None` also where nothing reaches it.
    fn delta(&self, method: MethodId, pc: Pc) -> Option<Vec<Binding>> {
        None
    }

    /// May the two expressions of the program's probe be aliases?
    fn may_alias(&self, probe: Probe) -> Option<Answer> {
        None
    }

    /// May two statements of one method interfere?
    fn interfere(&self, method: MethodId, first: StatementId, second: StatementId) -> Option<Answer> {
        None
    }

    /// The tightest clause for each method and constructor that is written out.
    fn infer(&self) -> Option<Vec<Inferred>> {
        None
    }
}

/// Judges each step of a run, and says how the discipline sees the state. A `frame` is an index into its frames.
///
/// A checkpoint clones the monitor, so what it keeps for each object should be plain data in flat tables.
#[allow(unused_variables)]
pub trait Monitor: Observer + CloneMonitor + Send {
    fn object(&self, state: &State, object: Reference) -> ObjectView {
        ObjectView::default()
    }

    /// What kind of reference a location holds.
    fn edge(&self, state: &State, location: Location) -> EdgeKind {
        EdgeKind::Ordinary
    }

    /// What kind of reference a variable holds.
    fn variable_edge(&self, state: &State, frame: usize, variable: Local) -> EdgeKind {
        EdgeKind::Ordinary
    }

    /// A word to show beside a field's name, such as its region.
    fn field_label(&self, state: &State, location: Location) -> Option<String> {
        None
    }

    /// Δ as this activation has it before the instruction at `pc`.
    fn delta(&self, state: &State, frame: usize, pc: Pc) -> Option<Vec<Binding>> {
        None
    }

    /// The frame's clause, with objects in place of names.
    fn clause(&self, state: &State, frame: usize) -> Option<ClauseView> {
        None
    }

    /// What the frame's own clause allows at a location.
    fn coverage(&self, state: &State, frame: usize, location: Location) -> Option<Coverage> {
        None
    }

    /// How an access at a location reaches the frame's clause: `#9.mark`, `#8.Mark`, `#2.Marks`.
    fn route(&self, state: &State, frame: usize, location: Location) -> Vec<String> {
        Vec::new()
    }

    /// The size of its tables of objects, which a checkpoint copies.
    fn bytes(&self) -> usize {
        0
    }
}

/// Lets boxed monitors be copied into checkpoints, and back without allocating anew.
pub trait CloneMonitor: std::any::Any {
    fn clone_monitor(&self) -> Box<dyn Monitor>;
    fn restore(&mut self, saved: &dyn Monitor);
}

impl<M: Monitor + Clone> CloneMonitor for M {
    fn clone_monitor(&self) -> Box<dyn Monitor> {
        Box::new(self.clone())
    }

    fn restore(&mut self, saved: &dyn Monitor) {
        if let Some(saved) = (saved as &dyn std::any::Any).downcast_ref() {
            self.clone_from(saved);
        }
    }
}
