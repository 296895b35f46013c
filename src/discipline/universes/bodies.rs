//! The type rules of Figure 4, in one pass over a body. The paper doesn't name them, so the names are ours.

use super::declarations::{Declarations, setting_of};
use super::functional::Effects;
use super::scheme::{Modifier, Scheme};
use super::spelling::{Reader, Setting, has_modifier};
use super::uses::Uses;
use super::{EXPOSURE, MISMATCH, THROUGH_READONLY};
use crate::program::{Body, Call, Dispatch, FieldId, Local, MethodId, Operation, Pc, Program, Shape, Table, Written};
use crate::syntax::{Diagnostic, Span};

#[derive(Default)]
pub struct Typing {
    pub locals: Table<Local, Option<Scheme>>,
    /// What each cast and `instanceof` tests at run time.
    pub tests: Table<Pc, Option<Scheme>>,
}

pub fn check(
    program: &Program,
    declarations: &Declarations,
    effects: &Effects,
    method: MethodId,
    diagnostics: &mut Vec<Diagnostic>,
) -> Typing {
    if !program.is_user(method) {
        return Typing::default();
    }
    let body = &program[method].body;
    let inputs = &declarations.methods[method].inputs;
    let mut checker = Checker {
        program,
        declarations,
        effects,
        method,
        body,
        setting: setting_of(&program[method]),
        span: Span::default(),
        uses: Uses::new(body),
        is_settled: body.locals.map(|local, _| inputs.get(local).is_some()),
        typing: Typing {
            locals: body.locals.map(|local, _| inputs.get(local).copied().flatten()),
            tests: body.instructions.map(|_, _| None),
        },
        reader: Reader { program, diagnostics },
    };
    checker.declare_variables();
    let mut side_effects = effects.faults(method);
    for (pc, instruction) in body.instructions.iter() {
        checker.span = instruction.span;
        match side_effects.remove(&pc) {
            // Whatever else is wrong with it follows from `this` being read-only here.
            Some(error) => checker.reader.diagnostics.push(error),
            None => checker.instruction(pc, &instruction.operation),
        }
    }
    checker.typing
}

struct Checker<'a> {
    program: &'a Program,
    declarations: &'a Declarations,
    effects: &'a Effects<'a>,
    method: MethodId,
    body: &'a Body,
    setting: Setting,
    /// Of the instruction at hand.
    span: Span,
    uses: Uses<'a>,
    /// Whether a variable has its scheme. A `var` gets it from its initialiser.
    is_settled: Table<Local, bool>,
    typing: Typing,
    reader: Reader<'a>,
}

impl Checker<'_> {
    fn declare_variables(&mut self) {
        for local in self.body.locals.ids().skip(self.body.input_count as usize) {
            let is_declared = |written: &&Written| !matches!(written.shape, Shape::Inferred) || has_modifier(written);
            let Some(written) = self.body.written(local).filter(is_declared) else { continue };
            let is_caught = self.uses.catch_variables.contains(&local);
            let setting = if is_caught { Setting::Readonly("a caught exception") } else { self.setting };
            let scheme = self.reader.value(written, setting);
            self.set(local, scheme);
            self.is_settled[local] = true;
        }
    }

    fn instruction(&mut self, pc: Pc, operation: &Operation) {
        let scheme = match operation {
            &Operation::Assign { target, source } => self.assign(target, source),
            &Operation::ReadField { object, field, .. } => self.field(object, field, "Read-Rep"),
            &Operation::WriteField { object, field, value } => return self.write_field(object, field, value),
            Operation::ReadStatic { field, .. } => self.declarations.fields[*field],
            Operation::ReadElement { array, .. } => self.typing.locals[*array].map(Scheme::element),
            &Operation::WriteElement { array, value, initialising, .. } => {
                return self.write_element(array, value, initialising);
            }
            Operation::New { constructor, arguments, written, .. } => self.construct(*constructor, arguments, written),
            Operation::NewArray { target, written, .. } => self.new_array(*target, written),
            Operation::NewArrayLike { model, .. } => self.typing.locals[*model],
            Operation::Call(call) => self.call(call),
            Operation::Cast { source, written: None, .. } => self.typing.locals[*source],
            Operation::Cast { target, source, written: Some(written) } => self.cast(pc, *target, *source, written),
            Operation::InstanceOf { written, .. } => {
                self.typing.tests[pc] = self.reader.value(written, self.setting).filter(|_| has_modifier(written));
                None
            }
            &Operation::Return(Some(value)) => {
                let declared = &self.program[self.method];
                let wanted = self.declarations.methods[self.method].result;
                return self.give(value, wanted, "Return", || format!("the result of `{}`", declared.name));
            }
            Operation::Caught { .. } => Some(Scheme::READONLY),
            _ => None,
        };
        if let Some(target) = operation.target() {
            self.set(target, scheme);
        }
    }

    /// Assign. Returns the target's scheme.
    fn assign(&mut self, target: Local, source: Local) -> Option<Scheme> {
        let (known, given) = (self.typing.locals[target], self.typing.locals[source]);
        let Some(name) = self.body.name(target) else {
            return known.into_iter().chain(given).reduce(Scheme::join);
        };
        if !std::mem::replace(&mut self.is_settled[target], true) {
            // With nothing to go by, as in `var x = c ? "a" : 1`, it must still keep to one scheme.
            let follows_fault =
                self.reader.diagnostics.last().is_some_and(|last| self.body[source].span.contains(last.span));
            return given.or(Some(Scheme::PEER).filter(|_| !follows_fault));
        }
        self.give(source, known, "Assign", || format!("`{name}`"));
        known
    }

    /// A field's scheme as seen through `object`.
    fn field(&mut self, object: Local, field: FieldId, rule: &'static str) -> Option<Scheme> {
        let (declared, member) = (&self.program[field], self.declarations.fields[field]?);
        if member.is_rep() && !self.reaches_rep(object) {
            self.exposure(rule, object, format!("the field `{}` is `rep`", declared.name), declared.span);
            return None;
        }
        self.typing.locals[object]?.adapt(member)
    }

    /// Write.
    fn write_field(&mut self, object: Local, field: FieldId, value: Local) {
        let declared = &self.program[field];
        if self.is_writable(object, "Write-Readonly", || format!("its field `{}` can't be written", declared.name)) {
            let wanted = self.field(object, field, "Write-Rep");
            let (program, method) = (self.program, self.method);
            self.give(value, wanted, "Write", || format!("`{}.{}`", program.local_name(method, object), declared.name));
        }
    }

    /// Write-Element.
    fn write_element(&mut self, array: Local, value: Local, initialising: bool) {
        if initialising || self.is_writable(array, "Element-Readonly", || "its elements can't be written".into()) {
            let wanted = self.typing.locals[array].map(Scheme::element);
            let (program, method) = (self.program, self.method);
            self.give(value, wanted, "Write-Element", || {
                format!("an element of `{}`", program.local_name(method, array))
            });
        }
    }

    /// New: a constructor call is a call on the new object.
    fn construct(&mut self, constructor: MethodId, arguments: &[Local], written: &Written) -> Option<Scheme> {
        let created = self.created(written);
        if self.declarations.methods[constructor].mentions_rep() {
            let name = self.program.method_name(constructor);
            let message = format!("`{name}` has a `rep` parameter, but a new object owns nothing yet");
            let error = Diagnostic::rejected(EXPOSURE, "New-Rep", self.span, message)
                .with_related(self.program[constructor].span, "only `this(…)` and `super(…)` can call this")
                .with_hint("let the constructor create its own representation");
            self.reader.diagnostics.push(error);
        } else {
            self.pass(constructor, created, arguments);
        }
        created
    }

    fn new_array(&mut self, target: Local, written: &Written) -> Option<Scheme> {
        let rank = written.ranks().count() - 1;
        if self.span.contains(written.span) {
            // `(T[]) new Object[n]`: nobody else knows the array, so it can take the cast's elements.
            let created = self.created(written)?;
            let cast = self.uses.cast_to.get(&target).and_then(|cast| self.reread(cast));
            let cast = cast.filter(|cast| usize::from(cast.readonly_rank) == rank);
            return Some(cast.map_or(created, |cast| Scheme { modifier: created.modifier, ..cast }));
        }
        // A bare `{…}` is what its place wants. For a read-only place, that is a peer that can hold anything.
        let wanted = match self.uses.element_of.get(&target) {
            Some(&outer) => self.typing.locals[outer]?.element(),
            None if self.uses.in_static_field.contains(&target) => Scheme::READONLY,
            None => self.reread(written)?,
        };
        Some(if wanted.is_readonly() {
            Scheme { readonly_rank: u8::try_from(rank).ok()?, ..Scheme::PEER }
        } else {
            wanted
        })
    }

    /// For a type whose faults are reported elsewhere.
    fn reread(&self, written: &Written) -> Option<Scheme> {
        Reader { program: self.program, diagnostics: &mut Vec::new() }.value(written, self.setting)
    }

    fn created(&mut self, written: &Written) -> Option<Scheme> {
        let scheme = self.reader.value(written, self.setting)?;
        if scheme.is_readonly() {
            let message = "a new object belongs to one universe, so it is `peer` or `rep`, never `readonly`";
            return self.reader.fault("New-Readonly", written.span, message.into());
        }
        Some(scheme)
    }

    /// Call.
    fn call(&mut self, call: &Call) -> Option<Scheme> {
        self.reader.arguments(&call.type_arguments);
        let (callee, signature) = (&self.program[call.method], &self.declarations.methods[call.method]);
        if call.dispatch == Dispatch::Static {
            self.pass(call.method, Some(Scheme::PEER), &call.arguments);
            return signature.result;
        }
        let (&receiver, arguments) = call.arguments.split_first()?;
        let deed = || format!("`{}`, which isn't functional, can't be called on it", callee.name);
        if !self.effects.is_functional(call.method) && !self.is_writable(receiver, "Call-Readonly", deed) {
            return None;
        }
        if signature.mentions_rep() && !self.reaches_rep(receiver) {
            self.exposure("Call-Rep", receiver, format!("`{}` has `rep` in its signature", callee.name), callee.span);
            return None;
        }
        let is_plain = !self.program.is_tracked(&self.body[receiver].java);
        let through = if is_plain { Some(Scheme::PEER) } else { self.typing.locals[receiver] };
        self.pass(call.method, through, arguments);
        through?.adapt(signature.result?)
    }

    /// Argument.
    fn pass(&mut self, method: MethodId, receiver: Option<Scheme>, arguments: &[Local]) {
        let (program, inputs) = (self.program, &self.declarations.methods[method].inputs);
        for (parameter, &argument) in program[method].parameters().zip(arguments) {
            let wanted = receiver.zip(inputs[parameter]).and_then(|(receiver, declared)| receiver.adapt(declared));
            let is_adapted = wanted != inputs[parameter];
            self.give(argument, wanted, "Argument", || {
                let seen = if is_adapted { ", on a `rep` receiver," } else { "" };
                format!(
                    "the parameter `{}` of `{}`{seen}",
                    program.local_name(method, parameter),
                    program.method_name(method)
                )
            });
        }
    }

    /// Cast: only a read-only reference can turn out to be something else.
    fn cast(&mut self, pc: Pc, target: Local, source: Local, written: &Written) -> Option<Scheme> {
        let wanted = self.reader.value(written, self.setting)?;
        self.typing.tests[pc] = Some(wanted);
        let given = self.typing.locals[source].filter(|given| !given.is_readonly());
        if let Some(given) = given.filter(|given| !given.fits(wanted, &self.body[source].java, self.program)) {
            let class = self.program.type_name(&self.body[target].java);
            let message = format!("`{}` is {given}, so it can never be {wanted}", self.name(source));
            let mut error = Diagnostic::rejected(MISMATCH, "Cast", self.span, message);
            if !has_modifier(written) {
                error = error.with_hint(format!("a bare cast means `peer`: write `({given} {class})`"));
            }
            self.reader.diagnostics.push(error);
            return None;
        }
        Some(wanted)
    }

    fn give(&mut self, value: Local, wanted: Option<Scheme>, rule: &'static str, place: impl FnOnce() -> String) {
        let Some((given, wanted)) = self.typing.locals[value].zip(wanted) else { return };
        let java = &self.body[value].java;
        if given.fits(wanted, java, self.program) {
            return;
        }
        let message = format!("`{}` is {given}, but {} must be {wanted}", self.name(value), place());
        let hint = match (given.modifier, wanted.modifier) {
            (Modifier::Readonly, _) => {
                format!("a cast `({wanted} {})` tests its universe at run time", self.program.type_name(java))
            }
            (Modifier::Rep, Modifier::Peer) => "a rep may leave its owner only as `readonly`".into(),
            (Modifier::Peer, Modifier::Rep) => "an object never changes its universe: create it with `new rep`".into(),
            _ => "an array that can be written keeps its elements' modifier".into(),
        };
        let span = if self.body.name(value).is_some() { self.span } else { self.body[value].span };
        let error =
            Diagnostic::rejected(MISMATCH, rule, span, message).with_label(format!("needs {wanted}, has {given}"));
        let error = self.with_origin(error, value).with_hint(hint);
        self.reader.diagnostics.push(error);
    }

    fn is_writable(&mut self, object: Local, rule: &'static str, deed: impl FnOnce() -> String) -> bool {
        if !self.typing.locals[object].is_some_and(Scheme::is_readonly) {
            return true;
        }
        let message = format!("`{}` is read-only, so {}", self.name(object), deed());
        let error = Diagnostic::rejected(THROUGH_READONLY, rule, self.span, message)
            .with_label("needs peer or rep, has readonly")
            .with_hint("its owner or a peer can cast it back; anyone else must ask the owner");
        let error = self.with_origin(error, object);
        self.reader.diagnostics.push(error);
        false
    }

    fn reaches_rep(&self, object: Local) -> bool {
        self.body.is_this(object) || self.typing.locals[object].is_none_or(Scheme::is_readonly)
    }

    fn exposure(&mut self, rule: &'static str, object: Local, fact: String, declaration: Span) {
        let message = format!("{fact}, so it can't be reached through `{}`", self.name(object));
        let error = Diagnostic::rejected(EXPOSURE, rule, self.span, message)
            .with_label("needs `this`, or a read-only reference to look through")
            .with_related(declaration, "this `rep` means another universe in each object");
        self.reader.diagnostics.push(error);
    }

    /// Points at where a variable got its scheme.
    fn with_origin(&self, error: Diagnostic, local: Local) -> Diagnostic {
        match self.typing.locals[local] {
            Some(Scheme::READONLY) if self.body.is_this(local) => {
                error.with_related(self.program[self.method].span, "`this` is read-only in a functional method")
            }
            Some(scheme) if self.body.written(local).is_some() => {
                error.with_related(self.body[local].span, format!("declared {scheme} here"))
            }
            _ => error,
        }
    }

    fn set(&mut self, local: Local, scheme: Option<Scheme>) {
        self.typing.locals[local] = scheme.filter(|_| self.program.is_tracked(&self.body[local].java));
    }

    fn name(&self, local: Local) -> String {
        self.program.local_name(self.method, local)
    }
}
