//! The schemes of fields and signatures, and the rules for overriding.

use super::scheme::Scheme;
use super::spelling::{Reader, Setting, has_modifier};
use super::{BAD_OVERRIDE, SIDE_EFFECT};
use crate::program::{FieldId, Local, MarkWord, Method, MethodId, MethodKind, Override, Program, Table};
use crate::syntax::Diagnostic;

/// Java calls these unasked, so they are functional unasked. Each is given with its number of parameters.
const ALWAYS_FUNCTIONAL: [(&str, usize); 5] =
    [("toString", 0), ("equals", 1), ("hashCode", 0), ("compareTo", 1), ("getMessage", 0)];

pub struct Declarations {
    pub fields: Table<FieldId, Option<Scheme>>,
    pub methods: Table<MethodId, Signature>,
}

pub struct Signature {
    pub is_user: bool,
    /// Never a constructor.
    pub is_functional: bool,
    /// The receiver, if there is one, and the parameters.
    pub inputs: Table<Local, Option<Scheme>>,
    pub result: Option<Scheme>,
}

impl Declarations {
    pub fn new(program: &Program, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut reader = Reader { program, diagnostics };
        let fields = program.fields.map(|_, field| {
            let setting = if field.is_static { Setting::Readonly("a static field") } else { Setting::Instance };
            reader.value(&field.written, setting)
        });
        let methods = program.methods.map(|method, declared| match program.is_user(method) {
            true => Signature::written(declared, &mut reader),
            false => Signature::of_library(declared, &mut reader),
        });
        for class in program.user_classes() {
            program[class].written_supertypes.iter().for_each(|supertype| reader.type_arguments(supertype));
        }
        let declarations = Self { fields, methods };
        let overrides = program.overrides.iter().filter(|pair| program.sources.is_user(pair.span.file));
        diagnostics.extend(overrides.filter_map(|pair| declarations.check_override(program, pair)));
        declarations
    }

    /// An override stays functional, takes all that the overridden method takes, and gives no less.
    fn check_override(&self, program: &Program, pair: &Override) -> Option<Diagnostic> {
        let (own, above) = (&self.methods[pair.method], &self.methods[pair.overridden]);
        let (method, name) = (&program[pair.method], program.method_name(pair.method));
        let narrowed = method.parameters().find_map(|parameter| {
            let (given, taken) = ((*above.inputs.get(parameter)?)?, own.inputs[parameter]?);
            (!given.fits(taken, &method.body[parameter].java, program)).then_some((parameter, given, taken))
        });
        let widened = own.result.zip(above.result).filter(|&(own, above)| !own.fits(above, &method.result, program));
        let (rule, message, promise) = if above.is_functional && !own.is_functional && own.is_user {
            let message = format!("`{name}` overrides a functional method, so it must be `functional` too");
            ("Override-Functional", message, "callers rely on this changing nothing".into())
        } else if let Some((parameter, given, taken)) = narrowed {
            let parameter = program.local_name(pair.method, parameter);
            let message = format!("`{name}` needs `{parameter}` to be {taken}, which its callers don't know");
            ("Override-Parameter", message, format!("this takes {given}"))
        } else {
            let (result, expected) = widened?;
            let message = format!("`{name}` returns {result}, where its callers expect {expected}");
            ("Override-Result", message, format!("this promises {expected}"))
        };
        let error = Diagnostic::rejected(BAD_OVERRIDE, rule, pair.span, message);
        Some(if above.is_user { error.with_related(program[pair.overridden].span, promise) } else { error })
    }
}

impl Signature {
    pub fn mentions_rep(&self) -> bool {
        self.inputs.values().chain([&self.result]).flatten().any(|scheme| scheme.is_rep())
    }

    fn written(method: &Method, reader: &mut Reader) -> Self {
        let is_always = is_always_functional(method);
        let is_functional =
            is_always || (method.is_marked(MarkWord::Functional) && method.kind != MethodKind::Constructor);
        let setting = setting_of(method);
        let receiver = method.has_receiver().then(|| receiver(method, is_functional, reader));
        let parameters = method.parameters().map(|parameter| {
            let written = method.body.written(parameter)?;
            let scheme = reader.value(written, setting)?;
            if !is_functional || scheme.is_readonly() {
                return Some(scheme);
            }
            if has_modifier(written) || !is_always {
                let name = method.body.name(parameter).unwrap_or_default();
                let message = format!("`{}` is functional, so its parameter `{name}` must be `readonly`", method.name);
                let error = Diagnostic::rejected(SIDE_EFFECT, "Functional-Parameter", written.span, message)
                    .with_label(format!("needs readonly, has {scheme}"))
                    .with_hint("it can be called through a read-only reference, where no other modifier has a meaning");
                reader.diagnostics.push(error);
                return None;
            }
            Some(Scheme::READONLY)
        });
        let inputs = receiver.into_iter().chain(parameters).collect();
        Self { is_user: true, is_functional, inputs, result: reader.result(&method.written_result, setting) }
    }

    /// The library keeps nothing that could be written through, so it takes and gives read-only references. Only an
    /// interface's method, which the program implements, has the defaults, and a new array is the caller's.
    fn of_library(method: &Method, reader: &mut Reader) -> Self {
        let gives_own = method.is_abstract || method.result.element().is_some();
        let setting = if gives_own { Setting::Instance } else { Setting::Readonly("a result of the library") };
        Self {
            is_user: false,
            is_functional: is_always_functional(method),
            inputs: method.inputs().map(|_| Some(Scheme::READONLY)).collect(),
            result: reader.result(&method.written_result, setting),
        }
    }
}

pub fn setting_of(method: &Method) -> Setting {
    if method.has_receiver() { Setting::Instance } else { Setting::Static }
}

fn receiver(method: &Method, is_functional: bool, reader: &mut Reader) -> Option<Scheme> {
    let scheme = if is_functional { Scheme::READONLY } else { Scheme::PEER };
    if let Some(written) = method.body.written(Local::THIS).filter(|written| has_modifier(written))
        && reader.value(written, Setting::Instance).is_some_and(|spelt| spelt != scheme)
    {
        let message = "`this` is read-only in a functional method and a peer in any other".into();
        reader.fault::<()>("Receiver", written.span, message);
    }
    Some(scheme)
}

fn is_always_functional(method: &Method) -> bool {
    method.kind == MethodKind::Instance && ALWAYS_FUNCTIONAL.contains(&(&method.name, method.parameters().len()))
}
