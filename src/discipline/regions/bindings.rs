//! The binding analysis (A.2): which expressions' values a local may hold at an instruction.
//!
//! The relation is a graph that is followed on demand, so no set is stored for each local at each instruction.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::hierarchy::Hierarchy;
use crate::program::{Body, FieldId, Local, MarkWord, Method, MethodKind, Operation, Pc, Program, Table, Type};

/// A value of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Node {
    /// What the receiver or a parameter held on entry.
    Input(Local),
    /// What an instruction gives.
    Result(Pc),
    /// What a local holds where paths meet.
    Join(Local, Pc),
}

/// Where a value comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Binding {
    /// Any one of these. With none it is null, a string or a box.
    Copy(SmallVec<[Node; 2]>),
    /// The receiver of a method, or a parameter that isn't `unique`.
    Input(Local),
    UniqueParameter,
    /// An allocation, or a constructor's own object.
    Fresh,
    /// A static field has no holder.
    Unshared {
        holder: Option<Node>,
        field: FieldId,
    },
    UniqueResult,
    /// Any other field, element, result or exception.
    Shared,
}

pub struct Bindings<'a> {
    program: &'a Program,
    regions: &'a Hierarchy,
    method: &'a Method,
    /// In order.
    definitions: Table<Local, SmallVec<[Pc; 2]>>,
    /// Each with whether it completes, and doesn't throw, on the way here.
    predecessors: Table<Pc, SmallVec<[(Pc, bool); 1]>>,
    /// The start of the straight run that each instruction is in.
    run_starts: Table<Pc, Pc>,
}

impl<'a> Bindings<'a> {
    pub fn new(program: &'a Program, regions: &'a Hierarchy, method: &'a Method) -> Self {
        let body = &method.body;
        let mut definitions = body.locals.map(|_, _| SmallVec::new());
        let mut predecessors = body.instructions.map(|_, _| SmallVec::new());
        for (pc, instruction) in body.instructions.iter() {
            instruction.operation.target().into_iter().for_each(|target| definitions[target].push(pc));
            body.successors(pc).into_iter().for_each(|next| predecessors[next].push((pc, true)));
            body.landings(pc).for_each(|landing| predecessors[landing].push((pc, false)));
        }
        let mut start = Pc::ENTRY;
        let run_starts = predecessors.map(|pc, from: &SmallVec<_>| {
            if !matches!(from[..], [(only, true)] if Pc::next(only) == pc) {
                start = pc;
            }
            start
        });
        Self { program, regions, method, definitions, predecessors, run_starts }
    }

    pub fn body(&self) -> &'a Body {
        &self.method.body
    }

    /// What a local holds before an instruction.
    pub fn at(&self, local: Local, pc: Pc) -> Node {
        let (definitions, start) = (&self.definitions[local], self.run_starts[pc]);
        match (&definitions[..], self.is_input(local)) {
            ([], true) => Node::Input(local),
            (&[only], false) => Node::Result(only),
            _ => match definitions[..definitions.partition_point(|&definition| definition < pc)].last() {
                Some(&latest) if latest >= start => Node::Result(latest),
                _ => Node::Join(local, start),
            },
        }
    }

    pub fn binding(&self, node: Node) -> Binding {
        if !self.program.is_tracked(self.java(node)) {
            return Binding::Copy(SmallVec::new());
        }
        match node {
            Node::Input(Local::THIS) if self.method.kind == MethodKind::Constructor => Binding::Fresh,
            Node::Input(input) if is_unique_input(self.method, input) => Binding::UniqueParameter,
            Node::Input(input) => Binding::Input(input),
            Node::Result(pc) => self.result(pc),
            Node::Join(local, pc) => {
                let incoming = self.predecessors[pc].iter().map(|&(from, completes)| {
                    let is_set = completes && self.body()[from].operation.target() == Some(local);
                    if is_set { Node::Result(from) } else { self.at(local, from) }
                });
                let on_entry = (pc == Pc::ENTRY && self.is_input(local)).then_some(Node::Input(local));
                Binding::Copy(incoming.chain(on_entry).collect())
            }
        }
    }

    /// The paper's `B`: the values, none of them a copy, that this one may be.
    pub fn sources(&self, node: Node) -> Vec<Node> {
        let (mut sources, mut pending, mut seen) = (Vec::new(), vec![node], FxHashSet::from_iter([node]));
        while let Some(node) = pending.pop() {
            match self.binding(node) {
                Binding::Copy(copied) => pending.extend(copied.into_iter().filter(|&node| seen.insert(node))),
                _ => sources.push(node),
            }
        }
        sources.sort();
        sources
    }

    /// The instructions that can run before this one, and itself.
    pub fn leading_to(&self, pc: Pc) -> FxHashSet<Pc> {
        let (mut pending, mut seen) = (vec![pc], FxHashSet::from_iter([pc]));
        while let Some(pc) = pending.pop() {
            pending.extend(self.predecessors[pc].iter().map(|&(from, _)| from).filter(|&from| seen.insert(from)));
        }
        seen
    }

    /// The local that first holds a value.
    pub fn local(&self, node: Node) -> Local {
        match node {
            Node::Input(local) | Node::Join(local, _) => local,
            Node::Result(pc) => self.body()[pc].operation.target().unwrap_or_default(),
        }
    }

    pub fn java(&self, node: Node) -> &'a Type {
        &self.body()[self.local(node)].java
    }

    /// The variable or expression, as it is written.
    pub fn name(&self, node: Node) -> String {
        let local = self.local(node);
        let text = || self.program.sources.excerpt(self.body()[local].span);
        self.body().name(local).map_or_else(text, str::to_owned)
    }

    fn result(&self, pc: Pc) -> Binding {
        match self.body()[pc].operation {
            Operation::Assign { source, .. } | Operation::Cast { source, .. } => {
                Binding::Copy(smallvec![self.at(source, pc)])
            }
            Operation::Null { .. } | Operation::Compute { .. } => Binding::Copy(SmallVec::new()),
            Operation::New { .. } | Operation::NewArray { .. } | Operation::NewArrayLike { .. } => Binding::Fresh,
            Operation::ReadField { object, field, .. } if self.regions.is_unshared(field) => {
                Binding::Unshared { holder: Some(self.at(object, pc)), field }
            }
            Operation::ReadStatic { field, .. } if self.regions.is_unshared(field) => {
                Binding::Unshared { holder: None, field }
            }
            Operation::Call(ref call) => match &self.program[call.method] {
                // The library keeps nothing, so an array such as `toCharArray()`'s is new.
                callee if callee.is_native && callee.result.element().is_some() => Binding::Fresh,
                callee if callee.is_marked(MarkWord::Unique) => Binding::UniqueResult,
                _ => Binding::Shared,
            },
            _ => Binding::Shared,
        }
    }

    fn is_input(&self, local: Local) -> bool {
        local.0 < self.body().input_count
    }
}

/// Whether a call hands this argument over for good.
pub fn is_unique_input(method: &Method, input: Local) -> bool {
    method.body.written(input).is_some_and(|written| written.is_marked(MarkWord::Unique))
}
