//! Gives each local of a body its type, checks each flow of a value, and notes what has an effect (§5.1).

use rustc_hash::{FxHashMap, FxHashSet};

use super::MISMATCH;
use super::declarations::Declarations;
use super::names::Names;
use super::nesting::Nesting;
use super::reading::Reader;
use super::shapes::Effect;
use super::substitution::Substitution;
use super::types::{Context, Type};
use super::variables::{declarations_by_place, unassigned_contexts};
use crate::program::{
    self, Body, FieldId, Local, MethodId, Operation, Origin, Pc, Program, Shape, StatementId, Written,
};
use crate::syntax::{Diagnostic, Span};

#[derive(Default)]
pub struct Typing {
    pub nesting: Nesting,
    /// In the order of the body.
    pub actions: Vec<Action>,
    /// What each cast and `instanceof` asks of an object.
    pub tests: FxHashMap<Pc, Type>,
    /// The instructions that are given a value of the wrong type.
    pub mismatches: FxHashSet<Pc>,
    /// Whether a string or a box is put where any object could be.
    pub widens_plain_value: bool,
}

pub struct Action {
    pub pc: Pc,
    pub kind: ActionKind,
}

pub enum ActionKind {
    Access(Effect),
    Call { callee: MethodId, substitution: Substitution, is_new: bool },
}

/// What a value is put into, for an error to tell of.
pub(super) struct Place<'a> {
    pub rule: &'static str,
    pub java: &'a program::Type,
    pub name: &'a dyn Fn() -> String,
    pub declared: Option<Span>,
}

pub(super) struct Typer<'a> {
    pub program: &'a Program,
    pub declarations: &'a Declarations,
    pub method: MethodId,
    pub body: &'a Body,
    pub pc: Pc,
    pub typing: Typing,
    pub hidden_count: u32,
    errors: Vec<Diagnostic>,
    /// One error of each kind is enough for a statement.
    reported: FxHashSet<(StatementId, &'static str)>,
    /// Variables that are named as contexts where they may have no value.
    unassigned: FxHashSet<(Pc, Local)>,
    /// The temporaries that have been set, and the variables that have their types.
    pub typed: FxHashSet<Local>,
}

pub fn check(program: &Program, declarations: &Declarations, method: MethodId, errors: &mut Vec<Diagnostic>) -> Typing {
    let (body, inputs) = (&program[method].body, &declarations.methods[method].inputs.types);
    let types = body.locals.map(|local, _| inputs.get(local).cloned().unwrap_or(Type::Plain));
    let typing = Typing { nesting: Nesting { types }, ..Typing::default() };
    let declared = declarations_by_place(body);
    let mut typer = Typer {
        program,
        declarations,
        method,
        body,
        pc: Pc::ENTRY,
        typing,
        hidden_count: 0,
        errors: std::mem::take(errors),
        reported: FxHashSet::default(),
        unassigned: unassigned_contexts(body, &declared),
        typed: inputs.ids().collect(),
    };
    for pc in body.instructions.ids() {
        typer.pc = pc;
        declared.get(&pc).into_iter().flatten().for_each(|&variable| typer.declare(variable));
        typer.instruction();
    }
    *errors = typer.errors;
    typer.typing
}

impl Typer<'_> {
    pub fn names(&self) -> Names<'_> {
        Names::of_method(self.program, self.method)
    }

    pub fn type_of(&self, local: Local) -> &Type {
        &self.typing.nesting.types[local]
    }

    /// The context that an operand of this instruction stands for.
    pub fn context_of(&self, local: Local) -> Context {
        match &self.body[local].variable {
            _ if *self.type_of(local) == Type::Plain => Context::Null,
            Some(variable) if !variable.is_assigned_once => Context::Nameless(local, self.pc),
            _ => Context::Value(local),
        }
    }

    /// No object has a null context, so a type with one holds only null.
    pub fn set(&mut self, target: Local, found: Type) {
        let is_plain = found.contexts().contains(&Context::Null) || !self.program.is_tracked(&self.body[target].java);
        self.typing.nesting.types[target] = if is_plain { Type::Plain } else { found };
    }

    /// EXP-SUB.
    pub fn fit(&mut self, value: Local, wanted: &Type, place: Place) {
        self.note_widening(value, wanted);
        let found = self.type_of(value);
        if self.declarations.classes.is_subtype(found, wanted) {
            return;
        }
        let names = self.names();
        let (has, needs) = (names.type_name(found, &self.body[value].java), names.type_name(wanted, place.java));
        let (value, name) = (self.program.local_name(self.method, value), (place.name)());
        let message = format!("`{value}` is a `{has}`, but {name} must be a `{needs}`");
        let mut error = Diagnostic::rejected(MISMATCH, place.rule, self.body[self.pc].span, message)
            .with_label(format!("needs {needs}, has {has}"));
        if let Some(span) = place.declared.filter(|span| self.program.sources.is_user(span.file)) {
            error = error.with_related(span, "declared here");
        }
        let mentioned = found.contexts().into_iter().chain(wanted.contexts());
        error.hints.extend(mentioned.filter_map(|context| self.why_nameless(context)).take(1));
        if found.leaf() != found && wanted.leaf() != wanted && found.owner() == wanted.owner() {
            error = error.with_hint("an array can be written, so its elements' contexts can't be changed or forgotten");
        }
        self.typing.mismatches.insert(self.pc);
        self.report(error);
    }

    pub fn read(&mut self, written: &Written) -> Type {
        let mut errors = Vec::new();
        let read = Reader {
            names: self.names(),
            is_static: !self.program[self.method].has_receiver(),
            has_value: &|variable| !self.unassigned.contains(&(self.pc, variable)),
            errors: &mut errors,
        }
        .well_formed(written, &self.typing.nesting);
        errors.into_iter().for_each(|error| self.report(error));
        read
    }

    fn instruction(&mut self) {
        let (program, body) = (self.program, self.body);
        match &body[self.pc].operation {
            &Operation::Assign { target, source } => self.assign(target, source),
            &Operation::ReadField { target, object, field } => {
                let found = self.field(Some(object), field, false);
                self.set(target, found);
            }
            &Operation::ReadStatic { target, field } => {
                let found = self.field(None, field, false);
                self.set(target, found);
            }
            &Operation::WriteField { object, field, value } => self.update(Some(object), field, value),
            &Operation::WriteStatic { field, value } => self.update(None, field, value),
            &Operation::ReadElement { target, array, .. } => {
                self.access(Effect::on(false, self.context_of(array)));
                self.set(target, self.element(array));
            }
            &Operation::WriteElement { array, value, initialising, .. } => {
                // Filling a new array is its constructor's work.
                if !initialising {
                    self.access(Effect::on(true, self.context_of(array)));
                }
                let java = body[array].java.element().unwrap_or(&program::Type::Unknown);
                let method = self.method;
                let name = &|| format!("an element of `{}`", program.local_name(method, array));
                self.fit(value, &self.element(array), Place { rule: "EXP-UPDATE", java, name, declared: None });
            }
            Operation::New { target, constructor, arguments, written } => {
                self.typing.nesting.types[*target] = self.read(written);
                self.construct(*target, *constructor, arguments);
            }
            Operation::NewArray { target, written, .. } => self.typing.nesting.types[*target] = self.read(written),
            &Operation::NewArrayLike { target, model: source } | &Operation::Cast { target, source, written: None } => {
                let found = self.narrowed(source, target);
                self.set(target, found);
            }
            Operation::Cast { target, source, written: Some(written) } => {
                let tested = self.read(written);
                self.note_widening(*source, &tested);
                self.set(*target, tested.clone());
                self.typing.tests.insert(self.pc, tested);
            }
            Operation::InstanceOf { written, .. } if names_a_context(written) => {
                let tested = self.read(written);
                self.typing.tests.insert(self.pc, tested);
            }
            Operation::Call(call) => self.call(call),
            &Operation::Return(Some(value)) => {
                let (declared, wanted) = (&program[self.method], &self.declarations.methods[self.method].result);
                let (java, name) = (&declared.result, &|| format!("the result of `{}`", declared.name));
                self.fit(
                    value,
                    wanted,
                    Place { rule: "METHOD", java, name, declared: Some(declared.written_result.span) },
                );
            }
            &Operation::Caught { target } => self.set(target, Type::of_world(program, &body[target].java)),
            &Operation::Opaque { target, .. } => self.set(target, Type::Unknown),
            _ => {}
        }
    }

    /// EXP-FIELD and EXP-UPDATE: notes the access, and gives the field's type through the object's.
    fn field(&mut self, object: Option<Local>, field: FieldId, is_write: bool) -> Type {
        let (declared, class) = (&self.declarations.fields[field], self.program[field].class);
        if self.program[class].origin == Origin::User {
            self.access(Effect::on(is_write, object.map_or(Context::World, |object| self.context_of(object))));
        }
        match object {
            Some(object) if *declared != Type::Plain => {
                let substitution = self.substitution(class, true, &[object]);
                substitution.type_of(declared, &[], &mut hider(&mut self.hidden_count))
            }
            _ => declared.clone(),
        }
    }

    fn update(&mut self, object: Option<Local>, field: FieldId, value: Local) {
        let (wanted, declared) = (self.field(object, field, true), &self.program[field]);
        let (java, name) = (&declared.java, &|| format!("the field `{}`", declared.name));
        self.fit(value, &wanted, Place { rule: "EXP-UPDATE", java, name, declared: Some(declared.span) });
    }

    fn element(&self, array: Local) -> Type {
        match self.type_of(array) {
            Type::Array { element, .. } => Type::clone(element),
            other => other.clone(),
        }
    }

    fn access(&mut self, effect: Effect) {
        self.typing.actions.push(Action { pc: self.pc, kind: ActionKind::Access(effect) });
    }

    pub fn note_widening(&mut self, value: Local, wanted: &Type) {
        let is_plain = *self.type_of(value).leaf() == Type::Plain && self.body[value].java != program::Type::Null;
        self.typing.widens_plain_value |= is_plain && *wanted.leaf() != Type::Plain;
    }

    fn why_nameless(&self, context: Context) -> Option<String> {
        let name = self.names().context(context);
        let remedy = "put the object in a variable that is assigned once, and name that";
        match context {
            Context::Nameless(..) => {
                Some(format!("{name} is reassigned, so each use is a context of its own: {remedy}"))
            }
            Context::Value(local) if self.body.name(local).is_none() => {
                Some(format!("{name} is an expression, so its context has no name: {remedy}"))
            }
            Context::Hidden(_) => Some(format!("{name} stands for a context that can differ from run to run")),
            _ => None,
        }
    }

    fn report(&mut self, error: Diagnostic) {
        if self.reported.insert((self.body[self.pc].statement, error.code)) {
            self.errors.push(error);
        }
    }
}

/// Gives contexts that equal no other.
pub(super) fn hider(count: &mut u32) -> impl FnMut() -> Context {
    || {
        *count += 1;
        Context::Hidden(*count)
    }
}

/// A bare `instanceof` tests no context.
fn names_a_context(written: &Written) -> bool {
    written.ranks().any(|rank| match &rank.shape {
        Shape::Class { arguments, .. } => {
            arguments.iter().flatten().any(|given| !matches!(given, program::Argument::Wildcard { .. }))
        }
        Shape::Array { owner, .. } => owner.is_some(),
        _ => false,
    })
}
