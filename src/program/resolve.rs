//! Resolves a type as it is spelt into both its readings: Java's, and the annotated one.

use rustc_hash::FxHashMap;

use super::findings::{BAD_TYPE, Findings};
use super::{
    Argument, ClassId, Context, Dialect, Local, Meaning, Origin, ParameterId, Program, Shape, Type, Variance, Written,
};
use crate::syntax::TOO_LARGE;
use crate::syntax::tree::{self, Angled, Name, TypeKind};
use crate::syntax::{Diagnostic, Span};

const MOST_RANKS: usize = 255;

/// Classes of `java.lang` that need no import and aren't in the library.
const OPAQUE_IN_LANG: [&str; 9] = [
    "AutoCloseable",
    "ClassLoader",
    "Enum",
    "Process",
    "ProcessBuilder",
    "Runtime",
    "StackTraceElement",
    "StringBuffer",
    "Void",
];

/// Where a type stands, which decides what its names mean.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub program: &'a Program,
    pub dialect: Dialect,
    pub class: ClassId,
    pub is_static: bool,
    pub method_parameters: &'a [ParameterId],
    pub variables: Option<&'a FxHashMap<String, Local>>,
}

pub struct Resolved {
    pub java: Type,
    pub written: Written,
}

impl Scope<'_> {
    pub fn resolve(&self, spelt: &tree::Type, findings: &mut Findings) -> Resolved {
        let (java, shape) = match &spelt.kind {
            TypeKind::Void => (Type::Void, Shape::Void),
            TypeKind::Primitive(primitive) => (Type::Primitive(*primitive), Shape::Primitive(*primitive)),
            TypeKind::Named { path, arguments } => self.named(path, arguments.as_ref(), findings),
            TypeKind::Array { element, owner } => {
                let element = self.resolve_value(element, findings);
                if element.written.ranks().count() == MOST_RANKS + 1 {
                    findings.error(TOO_LARGE, spelt.span, format!("an array may have at most {MOST_RANKS} dimensions"));
                }
                let owner = owner.as_ref().map(|owner| self.context(owner));
                (Type::array_of(element.java), Shape::Array { element: Box::new(element.written), owner })
            }
            TypeKind::Wildcard(_) => {
                findings.error(BAD_TYPE, spelt.span, "`?` can only be a type argument");
                (Type::Unknown, Shape::Inferred)
            }
        };
        Resolved { java, written: Written { span: spelt.span, marks: spelt.marks.clone(), shape } }
    }

    /// For the type of a variable, a field or an element.
    pub fn resolve_value(&self, spelt: &tree::Type, findings: &mut Findings) -> Resolved {
        let mut resolved = self.resolve(spelt, findings);
        if resolved.java == Type::Void {
            findings.error(BAD_TYPE, spelt.span, "only a method's result can be `void`");
            resolved.java = Type::Unknown;
        }
        resolved
    }

    /// Resolves the arguments given for `parameters`, and returns them all beside those that are Java's.
    pub fn arguments(
        &self,
        list: &Angled<tree::Type>,
        parameters: &[ParameterId],
        findings: &mut Findings,
    ) -> (Vec<Argument>, Vec<Type>) {
        let takes_types = parameters.iter().any(|&parameter| !self.program[parameter].is_context);
        let (mut arguments, mut types, mut erased) = (Vec::new(), Vec::new(), Vec::new());
        for (index, spelt) in list.items.iter().enumerate() {
            let wants_context = match parameters.get(index) {
                _ if self.dialect == Dialect::Java => false,
                Some(&parameter) if list.items.len() >= parameters.len() => self.program[parameter].is_context,
                _ => !takes_types,
            };
            let (argument, java) = self.argument(spelt, wants_context, findings);
            let java = java.filter(|_| !wants_context);
            erased.push((spelt.span, java.is_none()));
            arguments.push(argument);
            types.extend(java);
        }
        if self.dialect != Dialect::Java && !(list.items.is_empty() && takes_types) {
            findings.erase_contexts(list.span, &erased);
        }
        (arguments, types)
    }

    /// A type argument or a bound, with its Java type unless it is a context.
    pub fn argument(
        &self,
        spelt: &tree::Type,
        wants_context: bool,
        findings: &mut Findings,
    ) -> (Argument, Option<Type>) {
        if let Some(name) = bare_name(spelt).filter(|name| self.is_context(name, wants_context)) {
            return (Argument::Context(self.context(name)), None);
        }
        let TypeKind::Wildcard(bound) = &spelt.kind else {
            let Resolved { java, written } = self.resolve_reference(spelt, findings);
            return (Argument::Type(written), Some(java));
        };
        let (bound, java) = match bound.as_ref() {
            None => (None, Type::Wildcard(Variance::Extends, Type::raw(self.program.known.object).into())),
            Some((variance, bound)) => match bare_name(bound).filter(|name| self.is_context(name, false)) {
                Some(_) => return (Argument::Wildcard { span: spelt.span, bound: None }, None),
                None => {
                    let Resolved { java, written } = self.resolve_reference(bound, findings);
                    (Some((*variance, written)), Type::Wildcard(*variance, java.into()))
                }
            },
        };
        (Argument::Wildcard { span: spelt.span, bound }, Some(java))
    }

    pub fn context(&self, name: &Name) -> Context {
        let variable = || Some(Meaning::Local(*self.variables?.get(&name.text)?));
        let meaning = match name.text.as_str() {
            "this" => Meaning::This,
            text if self.is_context_word(text) => Meaning::Word,
            text => self.parameter(text).map(Meaning::Parameter).or_else(variable).unwrap_or(Meaning::Word),
        };
        Context { span: name.span, name: name.text.clone(), meaning }
    }

    /// The class that a name stands for, which may be an opaque one. Says nothing if there is none.
    pub fn find_class(&self, path: &[Name], findings: &mut Findings) -> Option<ClassId> {
        let (first, last) = (path.first()?, path.last()?);
        if let Some(class) = self.program.class_named(path, self.class) {
            let holder = self.program[class].outer.filter(|_| self.program[class].is_private);
            if let Some(holder) = holder.filter(|_| !self.program.are_nestmates(class, self.class)) {
                let message = format!("`{}` is private to `{}`", last.text, self.program[holder].name);
                findings.error(super::findings::UNKNOWN_NAME, last.span, message);
            }
            return Some(class);
        }
        let outer = self.program.class_in_scope(&first.text, self.class);
        if let Some(opaque) = outer.filter(|&outer| self.program[outer].origin == Origin::Opaque) {
            return Some(opaque);
        }
        let imports = self.program.names.imports.get(&first.span.file)?;
        let is_foreign = match path {
            [_] => imports.has_opaque_package || OPAQUE_IN_LANG.contains(&last.text.as_str()),
            _ => ["java", "javax", "org", "com"].contains(&first.text.as_str()),
        };
        (outer.is_none() && is_foreign && last.text.starts_with(char::is_uppercase)).then(|| {
            findings.opaque(&last.text, first.span.to(last.span));
            self.program.known.opaque
        })
    }

    pub fn report_unknown_class(&self, path: &[Name], findings: &mut Findings) {
        let (Some(first), Some(last)) = (path.first(), path.last()) else { return };
        let span = first.span.to(last.span);
        let mut unimported = self.program.classes.values().filter(|class| class.outer.is_none() && path.len() == 1);
        if let Some(class) = unimported.find(|class| class.name == last.text && !class.package.is_empty()) {
            let error =
                Diagnostic::invalid(super::findings::UNKNOWN_NAME, span, format!("`{}` isn't imported", last.text));
            return findings.diagnostics.push(error.with_hint(format!("add `import {};`", class.binary_name)));
        }
        let message = match last.text.as_str() {
            "Thread" => "threads aren't supported: call the `run` method directly".to_owned(),
            "var" => "`var` is only for a local variable with an initialiser".to_owned(),
            _ => format!("there is no class `{}`", self.program.sources.excerpt(span)),
        };
        let classes = self.program.classes.values().map(|class| class.name.as_str());
        findings.unknown(span, message, &last.text, classes.chain(super::Primitive::ALL.map(super::Primitive::name)));
    }

    fn named(&self, path: &[Name], list: Option<&Angled<tree::Type>>, findings: &mut Findings) -> (Type, Shape) {
        if let [name] = path
            && let Some(parameter) = self.parameter(&name.text)
        {
            return (self.type_variable(parameter, name, list.is_some(), findings), Shape::Variable(parameter));
        }
        let Some(class) = self.find_class(path, findings) else {
            self.report_unknown_class(path, findings);
            return (Type::Unknown, Shape::Inferred);
        };
        let (arguments, types) =
            list.map(|list| self.arguments(list, &self.program[class].parameters, findings)).unzip();
        let java = match (self.program[class].origin, list.zip(types)) {
            (Origin::Opaque, _) => Type::Unknown,
            (_, Some((list, types))) => self.instantiate(class, types, list.span, findings),
            (_, None) => Type::raw(class),
        };
        (java, Shape::Class { class, arguments })
    }

    fn type_variable(&self, parameter: ParameterId, name: &Name, has_arguments: bool, findings: &mut Findings) -> Type {
        let fault = if self.program[parameter].is_context {
            "is a context, not a type"
        } else if has_arguments {
            "is a type variable, which takes no arguments"
        } else if self.is_static && !self.method_parameters.contains(&parameter) {
            "belongs to each object of the class, so static code can't use it"
        } else {
            return Type::Variable(parameter);
        };
        findings.error(BAD_TYPE, name.span, format!("`{}` {fault}", name.text));
        Type::Unknown
    }

    fn instantiate(&self, class: ClassId, types: Vec<Type>, span: Span, findings: &mut Findings) -> Type {
        let parameters = self.program.java_parameters(&self.program[class].parameters);
        if types.len() == parameters.len() {
            let bindings: Vec<_> = parameters.iter().copied().zip(types.iter().cloned()).collect();
            if let Some((parameter, argument)) = self.program.first_out_of_bounds(&bindings) {
                let (parameter, argument) = (&self.program[*parameter].name, self.program.type_name(argument));
                findings.error(BAD_TYPE, span, format!("`{argument}` isn't within the bound of `{parameter}`"));
            }
            return Type::Class(class, types.into());
        }
        // With contexts in the list, a wrong count is a fault in annotations, which the discipline reports.
        if !types.is_empty() && self.dialect == Dialect::Java {
            let (name, wanted, given) = (&self.program[class].name, parameters.len(), types.len());
            let plural = if wanted == 1 { "" } else { "s" };
            findings.error(BAD_TYPE, span, format!("`{name}` takes {wanted} type argument{plural}, not {given}"));
        }
        Type::raw(class)
    }

    fn resolve_reference(&self, spelt: &tree::Type, findings: &mut Findings) -> Resolved {
        let mut resolved = self.resolve_value(spelt, findings);
        if let Some(primitive) = resolved.java.primitive() {
            let boxed = self.program.known.boxed(primitive);
            let error = Diagnostic::invalid(BAD_TYPE, spelt.span, "a type argument can't be a primitive type");
            findings.diagnostics.push(error.with_hint(format!("write `{}`", self.program[boxed].name)));
            resolved.java = Type::raw(boxed);
        }
        resolved
    }

    fn is_context(&self, name: &Name, is_wanted: bool) -> bool {
        let is_class = || self.program.class_in_scope(&name.text, self.class).is_some();
        match (self.dialect, self.parameter(&name.text)) {
            (Dialect::Java, _) => false,
            (_, Some(parameter)) => self.program[parameter].is_context,
            (Dialect::Contexts, None) => is_wanted || !is_class(),
            (Dialect::ContextWords(_), None) => self.is_context_word(&name.text) || (is_wanted && !is_class()),
        }
    }

    fn is_context_word(&self, text: &str) -> bool {
        matches!(self.dialect, Dialect::ContextWords(words) if words.contains(&text))
    }

    fn parameter(&self, name: &str) -> Option<ParameterId> {
        let mut in_scope = self.method_parameters.iter().chain(&self.program[self.class].parameters).copied();
        in_scope.find(|&parameter| self.program[parameter].name == name)
    }
}

/// A type that is one name and nothing else.
pub fn bare_name(spelt: &tree::Type) -> Option<&Name> {
    match &spelt.kind {
        TypeKind::Named { path, arguments: None } if path.len() == 1 => path.first(),
        _ => None,
    }
}
