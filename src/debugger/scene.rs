//! One step of a run, as the views see it: here its frames and variables.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Line;
use crate::discipline::{Checked, EdgeKind, Monitor, Monitors};
use crate::machine::{Frame, Location, Reference, Site, State, Violation};
use crate::program::flow::Liveness;
use crate::program::{Assigned, Local, MethodId, Program};
use crate::syntax::Span;
use crate::timeline::Run;

/// Every text that it gives is printable, except for [`Scene::output`].
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub state: &'a State,
    pub monitors: &'a Monitors,
    /// The selected frame, as an index into the state's.
    pub frame: usize,
    pub(super) run: &'a Run,
    pub(super) context: &'a Context,
}

/// What every scene of a program shares.
pub(super) struct Context {
    pub checked: Checked,
    /// The variables that have a value at each instruction that has been asked about.
    variables: RefCell<FxHashMap<Site, Arc<[Local]>>>,
    temporaries: RefCell<FxHashMap<MethodId, Liveness>>,
    /// The last object that was looked up by its number.
    pub last_found: Cell<Option<Reference>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FrameView {
    pub index: usize,
    /// `Pile.put`.
    pub name: String,
    pub span: Span,
    pub line: u32,
    pub variables: Vec<VariableView>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VariableView {
    pub local: Local,
    pub name: String,
    pub value: String,
    pub object: Option<Reference>,
    pub edge: EdgeKind,
    /// By the last step.
    pub is_changed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InvariantState {
    Holds,
    BreaksNow,
    /// First at this earlier step.
    Broken(u64),
}

impl Context {
    pub fn new(checked: Checked) -> Self {
        Self { checked, variables: RefCell::default(), temporaries: RefCell::default(), last_found: Cell::new(None) }
    }

    /// With the innermost of the user's frames selected.
    pub fn scene<'a>(&'a self, run: &'a Run) -> Scene<'a> {
        let scene = Scene { state: run.state(), monitors: run.monitors(), frame: 0, run, context: self };
        Scene { frame: scene.user_frames().next().unwrap_or(0), ..scene }
    }
}

impl<'a> Scene<'a> {
    pub fn program(&self) -> &'a Program {
        self.state.program()
    }

    /// Innermost first.
    pub fn user_frames(&self) -> impl DoubleEndedIterator<Item = usize> + use<'a> {
        let (program, frames) = (self.program(), self.state.frames());
        (0..frames.len()).rev().filter(move |&index| program.is_user(frames[index].method))
    }

    pub fn selected(&self) -> Option<&'a Frame> {
        self.state.frames().get(self.frame)
    }

    /// What a frame is about to do, or the call that it is waiting for.
    pub fn site(&self, frame: usize) -> Option<Site> {
        let site = self.state.frames().get(frame)?.site();
        let is_running = frame + 1 == self.state.frames().len() && self.state.outcome().is_none();
        Some(if is_running { Site { pc: self.program()[site.method].body.next_action(site.pc), ..site } } else { site })
    }

    /// The sub-expression of the selected frame's [`Scene::site`].
    pub fn span(&self) -> Option<Span> {
        let span = self.site(self.frame)?.span(self.program());
        self.program().sources.is_user(span.file).then_some(span)
    }

    /// The selected frame's line.
    pub fn line(&self) -> Option<Line> {
        self.span().and(self.site(self.frame)).map(|site| Line::of(self.program(), site))
    }

    pub fn frame_view(&self, index: usize) -> FrameView {
        let (program, frame) = (self.program(), &self.state.frames()[index]);
        let (body, site) = (&program[frame.method].body, self.site(index).unwrap_or(frame.site()));
        let changed = self.changes().variable.filter(|_| index + 1 == self.state.frames().len());
        let view = |&local: &Local| VariableView {
            local,
            name: body.name(local).unwrap_or_default().to_owned(),
            value: self.value_text(self.state.local(frame, local), &body[local].java),
            object: self.object_in(frame, local),
            edge: self.monitors.variable_edge(self.state, index, local),
            is_changed: changed == Some(local),
        };
        FrameView {
            index,
            name: program.method_name(frame.method),
            span: site.span(program),
            line: Line::of(program, site).number,
            variables: self.variables(index).iter().map(view).collect(),
        }
    }

    /// Those of a frame that are in scope and have a value, in the order of declaration.
    pub fn variables(&self, frame: usize) -> Arc<[Local]> {
        let Some(site) = self.site(frame) else { return Arc::default() };
        let find = || {
            let mut locals: Vec<_> = Assigned::new(&self.program()[site.method].body).variables_at(site.pc).collect();
            locals.reverse();
            locals.into()
        };
        self.context.variables.borrow_mut().entry(site).or_insert_with(find).clone()
    }

    pub fn invariants(&self) -> Vec<(&'static str, InvariantState)> {
        let state_of = |name| {
            let breaks = |violation: &&Violation| violation.invariant == name;
            match self.run.violations().iter().find(breaks) {
                None => InvariantState::Holds,
                Some(_) if self.violations().iter().any(|violation| breaks(&violation)) => InvariantState::BreaksNow,
                Some(first) => InvariantState::Broken(first.step),
            }
        };
        self.context.checked.invariants().map(|name| (name, state_of(name))).collect()
    }

    /// Those that this very step broke.
    pub fn violations(&self) -> &'a [Violation] {
        self.run.fresh_violations()
    }

    /// The statement that broke them.
    pub fn breach(&self) -> Option<Span> {
        self.violations().first().map(|violation| violation.span)
    }

    /// By itself, or at the limit on its steps.
    pub fn has_ended(&self) -> bool {
        self.run.has_ended()
    }

    /// Where the run last wrote, however long ago. The object may have been reclaimed.
    pub fn latest_write(&self) -> Option<Location> {
        self.run.trace().last_write.map(|write| write.location)
    }

    /// What the program has printed, as it printed it. Of a flood, only the end.
    pub fn output(&self) -> Cow<'a, str> {
        const MOST_BYTES: usize = 256 << 10;
        self.run.output(MOST_BYTES)
    }

    pub(super) fn object_in(&self, frame: &Frame, local: Local) -> Option<Reference> {
        let is_reference = self.program()[frame.method].body[local].java.is_reference();
        is_reference.then(|| self.state.object_in(frame, local))?
    }

    /// Adds the objects that a frame has in hand for an expression under way.
    pub(super) fn add_pending(&self, index: usize, objects: &mut Vec<Reference>) {
        let frame = &self.state.frames()[index];
        let body = &self.program()[frame.method].body;
        let mut known = self.context.temporaries.borrow_mut();
        let is_wanted = |local: Local| body[local].variable.is_none() && body[local].java.is_reference();
        let liveness = known.entry(frame.method).or_insert_with(|| Liveness::new(body, is_wanted));
        // A suspended frame has handed its arguments over.
        let is_top = index + 1 == self.state.frames().len();
        let is_kept = |&&local: &&Local| is_top || liveness.is_live_before(frame.pc.next(), local);
        objects
            .extend(liveness.before(frame.pc).iter().filter(is_kept).filter_map(|&local| self.object_in(frame, local)));
    }

    /// What a name alone can stand for in the selected frame.
    pub(super) fn names_in_scope(&self) -> Vec<&'a str> {
        self.site(self.frame).map_or_else(Vec::new, |site| names_at(self.program(), site))
    }
}

/// Variables, fields and classes.
pub(super) fn names_at(program: &Program, site: Site) -> Vec<&str> {
    let method = &program[site.method];
    let variables = method.body.variables_at(site.pc).filter_map(|local| method.body.name(local));
    let classes = program.enclosing(method.class).flat_map(|class| program.lookup_order(class));
    let fields = classes.flat_map(|class| &program[class].fields).map(|&field| program[field].name.as_str());
    variables.chain(fields).chain(program.user_classes().map(|class| program[class].name.as_str())).collect()
}
