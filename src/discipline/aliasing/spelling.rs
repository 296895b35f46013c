//! Δ in the paper's notation, and each ⊥ with its reason in words.

use super::Aliasing;
use super::delta::{Alias, Annotation, Cause, Delta, Loss};
use super::path::{Link, Path, Root};
use super::statements::MOST_IDLE;
use crate::discipline::Binding;
use crate::program::{Body, Local, MethodId, Operation, Pc, Program};
use crate::syntax::{Label, Span};

#[derive(Clone, Copy)]
pub struct Speller<'a> {
    program: &'a Program,
    method: MethodId,
    body: &'a Body,
    field_word: &'static str,
}

impl<'a> Speller<'a> {
    pub fn new(aliasing: &'a Aliasing, method: MethodId) -> Self {
        let program = &*aliasing.program;
        Self { program, method, body: &program[method].body, field_word: aliasing.policy.field_word() }
    }

    /// The variables in scope that may hold an object.
    pub fn bindings(self, delta: &Delta, pc: Pc) -> Vec<Binding> {
        let variables = self.body.variables_at(pc).filter(|&local| self.program.is_tracked(&self.body[local].java));
        let variables: Vec<_> = variables.collect();
        let absence =
            if variables.len() < MOST_IDLE / 2 { "not yet assigned" } else { "holds nothing that is read later" };
        let binding = |local: Local| {
            let lost = match delta.get(local) {
                Some(Annotation::Lost(loss)) => Some(self.loss(*loss)),
                None => Some(Label { span: self.body[local].span, text: absence.to_owned() }),
                Some(_) => None,
            };
            let class = self.program.type_name(&self.body[local].java);
            Binding { name: self.name(local), annotation: self.annotation(delta, local), class, lost }
        };
        variables.into_iter().rev().map(binding).collect()
    }

    pub fn name(self, local: Local) -> String {
        self.program.local_name(self.method, local)
    }

    pub fn annotation(self, delta: &Delta, local: Local) -> String {
        match delta.get(local) {
            None | Some(Annotation::Lost(_)) => "⊥".to_owned(),
            Some(Annotation::Null | Annotation::Unique) => "unique".to_owned(),
            Some(Annotation::Plain | Annotation::Shared) => "shared".to_owned(),
            Some(Annotation::Owned) => "owned".to_owned(),
            Some(Annotation::Alias(alias)) => format!("alias({})", self.path(&self.as_written(delta, local, alias))),
            Some(Annotation::Within(range)) => format!("within({})", self.path(range)),
        }
    }

    pub fn path(self, path: &Path) -> String {
        let root = match (path.root, path.links.first()) {
            (Root::Local(local), _) => self.name(local),
            (Root::Statics, Some(first)) => self.program[self.program[first.field].class].name.clone(),
            _ => "…".to_owned(),
        };
        path.links.iter().fold(root, |text, Link { field, .. }| text + "." + &self.program[*field].name)
    }

    pub fn loss(self, loss: Loss) -> Label {
        let (word, here) = (self.field_word, self.body[loss.pc].span);
        let (span, text) = match (loss.cause, &self.body[loss.pc].operation) {
            (Cause::Consumed, Operation::Call(_) | Operation::New { .. }) => {
                (here, "given to a `unique` parameter here".to_owned())
            }
            (Cause::Consumed, _) => (here, "given away here".to_owned()),
            (Cause::HolderConsumed, _) => (here, "what holds it was given away here".to_owned()),
            (Cause::HolderLent, _) => (here, "this call was lent what holds it, and may have moved it".to_owned()),
            (Cause::HolderShared, _) => (here, "what holds it became shared here".to_owned()),
            (Cause::HolderDropped, _) => (here, "what holds it lost its name here".to_owned()),
            (Cause::Call, Operation::Initialise(_)) => {
                (here, "its holder is shared, so the class initialiser that runs here may have moved it".to_owned())
            }
            (Cause::Call, _) => (here, "its holder is shared, so this call may have moved it".to_owned()),
            (Cause::Write, _) => (here, "its holder is shared, so this write may have moved it".to_owned()),
            (Cause::Restructured, _) => (here, format!("this write to a `{word}` field may have moved it")),
            (Cause::Unified, _) => (self.meeting(loss.pc), "the paths that meet here disagree about it".to_owned()),
            (Cause::Derived, _) => (here, "taken from an inaccessible value here".to_owned()),
        };
        Label { span, text }
    }

    /// The first line of the statement in which control meets at `pc`.
    fn meeting(self, pc: Pc) -> Span {
        let statement = self.body.statement_span(pc);
        let first_line = self.program.sources.text(statement).lines().next().unwrap_or_default().trim_end();
        Span { end: statement.start + first_line.len() as u32, ..statement }
    }

    /// The path from the variable that the program named, while that is still on the way.
    fn as_written(self, delta: &Delta, local: Local, alias: &Alias) -> Path {
        let from_variable = || {
            let variable = alias.spelt_from.filter(|&variable| variable != local)?;
            let Annotation::Alias(through) = delta.get(variable)? else { return None };
            let links = alias.path.below(&through.path)?;
            let is_circular = links.is_empty() && through.spelt_from == Some(local);
            (!is_circular).then(|| Path::new(Root::Local(variable), links))
        };
        from_variable().unwrap_or_else(|| alias.path.clone())
    }
}
