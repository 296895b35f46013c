//! The types of fields and the signatures of methods: the paper's `F` and `MT`.

use rustc_hash::FxHashSet;

use super::classes::{Classes, own_type};
use super::names::Names;
use super::nesting::Nesting;
use super::reading::Reader;
use super::shapes::Effect;
use super::types::{Context, Type};
use super::{BAD_ARITY, BAD_CONTEXT, BAD_NESTING, MISMATCH};
use crate::discipline::callees::Callees;
use crate::program::{self, FieldId, LibraryEffect, Local, MethodId, MethodKind, Origin, Program, Table};
use crate::syntax::Diagnostic;

pub struct Declarations {
    pub classes: Classes,
    pub callees: Callees,
    /// In terms of `this` and the parameters of the field's class.
    pub fields: Table<FieldId, Type>,
    pub methods: Table<MethodId, Signature>,
}

pub struct Signature {
    /// The types of the receiver and the parameters.
    pub inputs: Nesting,
    pub result: Type,
    /// As it is written, or the default.
    pub clause: Vec<Effect>,
}

impl Declarations {
    pub fn new(program: &Program, errors: &mut Vec<Diagnostic>) -> Self {
        let classes = Classes::new(program, errors);
        let bounded = program.user_classes().flat_map(|class| &program[class].parameters);
        for bound in bounded.filter_map(|&parameter| program[parameter].written_bounds.first()) {
            let hint = "the first parameter is inside all the others, and no other order can be declared";
            let error =
                Diagnostic::rejected(BAD_NESTING, "CLASS (1)", bound.span(), "a context parameter has no bound");
            errors.push(error.with_hint(hint));
        }
        let fields = program.fields.map(|_, field| {
            if program[field.class].origin != Origin::User {
                return Type::of_world(program, &field.java);
            }
            let names = Names { program, class: field.class, method: None };
            let nesting = Nesting { types: [own_type(program, field.class)].into_iter().collect() };
            Reader { names, is_static: field.is_static, has_value: &|_| true, errors }
                .well_formed(&field.written, &nesting)
        });
        let methods = program.methods.map(|method, _| match program.is_user(method) {
            true => signature(program, method, errors),
            false => signature(program, method, &mut Vec::new()),
        });
        Self { classes, callees: Callees::new(program), fields, methods }
    }

    /// A call of `toString()` may run thousands of overrides, but need only be checked against those that differ.
    pub fn forget_like_callees(&mut self, program: &Program) {
        self.callees.keep_distinct(|method| {
            let Signature { inputs, result, clause } = &self.methods[method];
            let parameters: Vec<&Type> = inputs.types.values().skip(1).collect();
            let in_types = parameters.iter().flat_map(|parameter| parameter.contexts()).chain(result.owner());
            let mut mentioned = in_types.chain(clause.iter().map(|effect| effect.shape.context));
            // What a parameter after the owner stands for depends on the class.
            let class = mentioned.any(|it| matches!(it, Context::Parameter(1..))).then_some(program[method].class);
            (&program[method].name, program.is_user(method), class, parameters, result.owner(), clause)
        });
    }
}

fn signature(program: &Program, id: MethodId, errors: &mut Vec<Diagnostic>) -> Signature {
    let (method, names) = (&program[id], Names::of_method(program, id));
    let mut reader = Reader { names, is_static: !method.has_receiver(), has_value: &|_| true, errors };
    let types = method.inputs().map(|input| match method.body.written(input) {
        _ if input == Local::THIS && method.has_receiver() => own_type(program, method.class),
        Some(written) => reader.read(written),
        None => Type::Unknown,
    });
    let mut inputs = Nesting { types: types.collect() };
    break_cycles(names, id, &mut inputs, reader.errors);
    for input in method.parameters() {
        if let Some(written) = method.body.written(input) {
            reader.check_nesting(&inputs.types[input], written.span, &inputs);
        }
    }
    if method.has_receiver()
        && let Some(written) = method.body.written(Local::THIS)
        && matches!(written.shape, program::Shape::Class { arguments: Some(_), .. })
        && let (read, own) = (reader.read(written), &inputs.types[Local::THIS])
        && !read.contexts().iter().zip(own.contexts()).all(|(read, own)| read.agrees_with(own))
    {
        let message = format!("`this` is always a `{}`", names.type_name(own, &program::Type::Unknown));
        reader.errors.push(Diagnostic::rejected(MISMATCH, "CLASS (1)", written.span, message));
    }
    if let Some(&parameter) = method.type_parameters.first() {
        let error =
            Diagnostic::rejected(BAD_ARITY, "METHOD", program[parameter].span, "a method has no context parameters");
        reader
            .errors
            .push(error.with_hint("an ordinary parameter is a context: `void fit(Bike<world> b, Bell<b> bell)`"));
    }
    let result = match method.kind {
        MethodKind::Constructor | MethodKind::ClassInitialiser => Type::Plain,
        _ => reader.well_formed(&method.written_result, &inputs),
    };
    let clause = match (&method.clause, method.library_effect) {
        (Some(clause), _) => reader.clause(clause),
        _ if program.is_user(id) => vec![Effect::ANYTHING],
        (_, LibraryEffect::ReadsReceiver) => vec![Effect::on(false, Context::THIS)],
        (_, LibraryEffect::WritesReceiver) => vec![Effect::on(true, Context::THIS)],
        _ => Vec::new(),
    };
    Signature { inputs, result, clause }
}

/// Parameters' types may name any parameter, but no object can own itself at any distance.
fn break_cycles(names: Names, method: MethodId, inputs: &mut Nesting, errors: &mut Vec<Diagnostic>) {
    let mut is_sound = FxHashSet::default();
    for input in inputs.types.ids() {
        let mut path = FxHashSet::default();
        let mut unknown = inputs.chain(Context::Value(input)).take_while(|context| !is_sound.contains(context));
        let repeated = unknown.find(|&context| !path.insert(context));
        drop(unknown);
        if let Some(context @ Context::Value(local)) = repeated {
            let message = format!("`{}` would be inside itself", names.context(context));
            errors.push(Diagnostic::rejected(BAD_CONTEXT, "CTX-REP", names.program[method].body[local].span, message));
            inputs.types[local] = Type::Unknown;
        }
        is_sound.extend(path);
    }
}
