//! A body's faults as data, and as errors that say what was needed, what was there and where it was lost.

use super::Aliasing;
use super::delta::{Annotation, Cause, Delta, Loss, Standing};
use super::path::Root;
use super::signatures::Mode;
use super::spelling::Speller;
use crate::program::{Body, FieldId, Local, MethodId, MethodKind, Operation, Pc, Program};
use crate::syntax::{Diagnostic, Span};

pub struct Fault {
    pub pc: Pc,
    pub local: Local,
    pub problem: Problem,
    pub delta: Delta,
}

#[derive(Clone, Copy)]
pub enum Problem {
    Lost(Loss),
    /// The value can't be used in this mode.
    Mismatch(Mode, Use),
    /// It is lent to a method that is given this other argument too.
    Overlap(Local, MethodId),
    /// It would be stored in this field of an object that it holds.
    Cycle(FieldId),
}

#[derive(Clone, Copy)]
pub enum Use {
    Argument(MethodId, Local),
    Field(FieldId),
    Element,
    Result,
    Thrown,
    Opaque,
}

pub struct Teller<'a> {
    aliasing: &'a Aliasing,
    program: &'a Program,
    method: MethodId,
    body: &'a Body,
    speller: Speller<'a>,
}

impl<'a> Teller<'a> {
    pub fn new(aliasing: &'a Aliasing, method: MethodId) -> Self {
        let program = &*aliasing.program;
        Self { aliasing, program, method, body: &program[method].body, speller: Speller::new(aliasing, method) }
    }

    pub fn tell(&self, fault: &Fault) -> Diagnostic {
        let (codes, name, span) = (self.aliasing.policy.codes(), self.speller.name(fault.local), self.span(fault));
        match fault.problem {
            Problem::Lost(loss) => {
                let (code, what) = match loss.cause {
                    Cause::Consumed => (codes.consumed, "was given away"),
                    Cause::HolderConsumed => (codes.consumed, "is part of something that was given away"),
                    Cause::Unified => (codes.inaccessible, "stands for different things on the paths that lead here"),
                    _ => (codes.inaccessible, "may no longer be where it was read from"),
                };
                let lost = self.speller.loss(loss);
                let error =
                    Diagnostic::rejected(code, "T-Var", span, format!("`{name}` {what}, so it can't be used here"))
                        .with_label("needs an accessible value, has ⊥")
                        .with_related(lost.span, lost.text);
                self.hint_at_loss(fault, loss).into_iter().fold(error, Diagnostic::with_hint)
            }
            Problem::Mismatch(mode, usage) => self.mismatch(fault, mode, usage),
            Problem::Overlap(other, callee) => {
                let (other, callee) = (self.speller.name(other), self.program.method_name(callee));
                let message = match other == name {
                    true => format!("`{name}` is lent to `{callee}`, and passed to it again"),
                    false => {
                        format!("`{name}` is lent to `{callee}`, which could reach the same objects through `{other}`")
                    }
                };
                Diagnostic::rejected(codes.separation, "S-Call", self.body[fault.pc].span, message)
                    .with_label("needs separate arguments, has one at or under the other")
                    .with_hint("an `owned` parameter must be the callee's only way to its object and to all under it")
            }
            Problem::Cycle(field) => {
                let message = format!(
                    "`{name}` would be stored in `{}` of itself, or of an object that it holds",
                    self.program[field].name
                );
                Diagnostic::rejected(codes.separation, "S-AssignUnique", span, message)
                    .with_label("needs a value that is separate from the field's holder")
            }
        }
    }

    /// For an override with a written `shared` receiver, beside one that checks only with an owned one.
    pub fn insists_on_shared(&self) -> Diagnostic {
        let name = self.program.method_name(self.method);
        let message =
            format!("`{name}` takes a shared receiver, but a method that the same call may run needs an owned one");
        Diagnostic::rejected(
            self.aliasing.policy.codes().bad_override,
            "T-Method",
            self.program[self.method].span,
            message,
        )
        .with_label("needs owned, has shared")
    }

    fn mismatch(&self, fault: &Fault, mode: Mode, usage: Use) -> Diagnostic {
        let (delta, local, word) = (&fault.delta, fault.local, self.aliasing.policy.field_word());
        let (name, place, standing) = (self.speller.name(local), delta.place(local), delta.standing(local));
        let is_cursor = place.as_ref().is_some_and(|place| delta.cursor_range(place).is_some());
        let is_in_field = place.as_ref().is_some_and(|place| !place.links.is_empty());
        let is_relaxed = self.aliasing.policy.relaxes_shared_holders();
        let (what, hint) = match (standing, mode) {
            (Standing::Shared, _) => ("is shared".to_owned(), self.hint_at_shared(fault, mode)),
            (Standing::Held, Mode::Owned) if is_relaxed => (
                format!("is in an `{word}` field of a shared object"),
                Some("it can only receive a call whose clause can't reach that field again".to_owned()),
            ),
            (Standing::Held, Mode::Owned) => (
                format!("is in a `{word}` field of a shared object"),
                Some("take it out of the field first, or make its holder `owned`".to_owned()),
            ),
            (_, Mode::Owned) => ("can't be shared either".to_owned(), None),
            _ if is_in_field || is_cursor => (
                format!("is still held by a field that is `{word}`"),
                Some("read it into a variable and overwrite the field first, for example with `null`".to_owned()),
            ),
            _ => ("is only borrowed".to_owned(), None),
        };
        let (rule, action) = self.action(mode, usage);
        let message = format!("`{name}` {what}, so it can't {action}");
        let has = match delta.get(local) {
            Some(Annotation::Alias(_)) if standing == Standing::Shared => "shared".to_owned(),
            _ => self.speller.annotation(delta, local),
        };
        let error = Diagnostic::rejected(self.aliasing.policy.codes().mismatch, rule, self.span(fault), message)
            .with_label(format!("needs {}, has {has}", mode.word()));
        let error = self
            .origin(fault)
            .into_iter()
            .chain(self.demand(mode, usage))
            .fold(error, |error, (span, text)| error.with_related(span, text));
        hint.into_iter().fold(error, Diagnostic::with_hint)
    }

    /// The rule that asks for the mode, and what the program tries to do.
    fn action(&self, mode: Mode, usage: Use) -> (&'static str, String) {
        match usage {
            Use::Argument(callee, input) => {
                let (declared, name) = (&self.program[callee], self.program.method_name(callee));
                let rule = if declared.kind == MethodKind::Constructor { "S-New" } else { "S-Call" };
                let action = match (declared.body.is_this(input), mode) {
                    (true, Mode::Shared) => format!("be the receiver of `{name}`, which may share it"),
                    (true, Mode::Owned) => format!("be lent to `{name}` as its receiver"),
                    (true, Mode::Unique) => format!("be given to `{name}` as its receiver"),
                    (false, Mode::Owned) => format!("be lent to `{name}`"),
                    (false, _) => format!("be passed to a `{}` parameter of `{name}`", mode.word()),
                };
                (rule, action)
            }
            Use::Field(field) if mode == Mode::Unique => {
                let (word, name) = (self.aliasing.policy.field_word(), &self.program[field].name);
                ("S-AssignUnique", format!("be stored in the `{word}` field `{name}`"))
            }
            Use::Field(field) => {
                ("S-AssignShared", format!("be stored in the shared field `{}`", self.program[field].name))
            }
            Use::Element => ("S-AssignShared", "be stored in an array, whose elements are shared".to_owned()),
            Use::Result => ("T-Method", format!("be returned as `{}`", mode.word())),
            Use::Thrown => ("E-Shared", "be thrown, which would share it".to_owned()),
            Use::Opaque => ("S-Call", "be passed to a class that the program doesn't contain".to_owned()),
        }
    }

    /// The declaration that the value has its annotation from.
    fn origin(&self, fault: &Fault) -> Option<(Span, String)> {
        let place = fault.delta.place(fault.local)?;
        let Root::Local(root) = place.root else { return None };
        let written = self.body.written(root).filter(|_| root.0 < self.body.input_count && place.links.is_empty())?;
        let mode = Mode::written(written).unwrap_or(Mode::Shared);
        let has_changed = mode == Mode::Unique || self.body.is_this(root) && Mode::written(written).is_none();
        (!has_changed)
            .then(|| (self.body[root].span, format!("`{}` is {} from here", self.speller.name(root), mode.word())))
    }

    /// The declaration that asks for the mode.
    fn demand(&self, mode: Mode, usage: Use) -> Option<(Span, String)> {
        let Use::Argument(callee, input) = usage else { return None };
        let is_inferred =
            self.program[callee].body.is_this(input) && self.aliasing.signatures[callee].receiver.is_none();
        if !self.program.is_user(callee) {
            return None;
        }
        if !is_inferred {
            return Some((self.program[callee].body[input].span, format!("takes it as {}", mode.word())));
        }
        let is_picky = |&&member: &&MethodId| {
            let accepts = self.aliasing.signatures[member].accepts.or_excused();
            if mode == Mode::Owned { !accepts.shared } else { !accepts.owned }
        };
        let picky = *std::iter::once(&callee).chain(&self.program[callee].overriders).find(is_picky)?;
        Some((self.program[picky].span, format!("this checks only with `this: {}`", mode.word())))
    }

    fn hint_at_shared(&self, fault: &Fault, mode: Mode) -> Option<String> {
        let place = fault.delta.place(fault.local)?;
        let Root::Local(root) = place.root else { return None };
        let is_parameter = root.0 < self.body.input_count && !self.body.is_this(root) && place.links.is_empty();
        let is_unmarked = self.body.written(root).is_some_and(|written| Mode::written(written).is_none());
        (is_parameter && is_unmarked).then(|| format!("a parameter is shared unless it is marked `{}`", mode.word()))
    }

    fn hint_at_loss(&self, fault: &Fault, loss: Loss) -> Option<&'static str> {
        match loss.cause {
            Cause::Consumed if loss.pc >= fault.pc => Some("that was on an earlier turn of the loop"),
            Cause::HolderLent | Cause::Call | Cause::Write if self.body[fault.local].variable.is_none() => {
                Some("an expression is evaluated from left to right: compute the later part into a variable first")
            }
            Cause::HolderLent | Cause::Call | Cause::Write => Some("read it from its field again"),
            _ => None,
        }
    }

    /// The operand itself, where it can be found within its instruction's text.
    fn span(&self, fault: &Fault) -> Span {
        let (whole, declared) = (self.body[fault.pc].span, &self.body[fault.local]);
        let statement = self.body.statement_span(fault.pc);
        let is_on_its_line = |span: &Span| self.program.sources.line(*span) == self.program.sources.line(statement);
        let part = match &declared.variable {
            None => Some(declared.span).filter(|&span| statement.contains(span)),
            Some(variable) => {
                let is_object = matches!(self.body[fault.pc].operation, Operation::ReadField { .. });
                self.only_mention(whole, &variable.name).filter(|part| !is_object || part.start == whole.start)
            }
        };
        // An error stands on its statement, even if that takes several lines.
        [part, Some(whole)].into_iter().flatten().find(is_on_its_line).unwrap_or(statement)
    }

    fn only_mention(&self, whole: Span, name: &str) -> Option<Span> {
        let text = self.program.sources.text(whole);
        let is_word = |character: char| character.is_alphanumeric() || "_$".contains(character);
        let stands_alone = |&start: &usize| {
            !text[..start].ends_with(|before| is_word(before) || before == '.')
                && !text[start + name.len()..].starts_with(is_word)
        };
        let mut starts = text.match_indices(name).map(|(start, _)| start).filter(stands_alone);
        let start = whole.start + starts.next().filter(|_| starts.next().is_none())? as u32;
        Some(Span { start, end: start + name.len() as u32, ..whole })
    }
}
