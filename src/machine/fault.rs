//! Why an instruction can't complete, with Java's messages for the exceptions that the machine raises.

use super::{Outcome, Reference, State};
use crate::program::{Local, Origin, Primitive, Program, Type, Value};

#[derive(Debug)]
pub(super) enum Fault {
    /// A library exception is to be made and thrown. `class` is its binary name, less any `java.lang.`.
    Raise {
        class: &'static str,
        message: Option<String>,
    },
    Throw(Reference),
    End(Outcome),
}

impl Fault {
    pub fn raise(class: &'static str, message: impl Into<String>) -> Self {
        Self::Raise { class, message: Some(message.into()) }
    }

    pub fn bare(class: &'static str) -> Self {
        Self::Raise { class, message: None }
    }

    pub fn limit(text: String) -> Self {
        Self::End(Outcome::Limit(text))
    }

    pub fn division_by_zero() -> Self {
        Self::raise("ArithmeticException", "/ by zero")
    }
}

impl State {
    /// The object in a local of the top frame. `attempt` completes "Cannot …" if that is null.
    pub(super) fn non_null(&self, local: Local, attempt: impl FnOnce() -> String) -> Result<Reference, Fault> {
        Reference::of(self.get(local)).ok_or_else(|| {
            let name = self.program.local_name(self.top().method, local);
            Fault::raise("NullPointerException", format!("Cannot {} because \"{name}\" is null", attempt()))
        })
    }

    /// Whether an object passes Java's test for a type, of which only the erasure counts.
    pub(super) fn is_instance(&self, object: Reference, java: &Type) -> bool {
        match (self.class_of(object), java) {
            (Some(class), Type::Class(wanted, _)) => self.program.is_subclass(class, *wanted),
            _ => self.program.is_subtype(&self.type_of(object), &self.program.erasure(java)),
        }
    }

    pub(super) fn check_cast(&self, value: Value, java: &Type) -> Result<(), Fault> {
        let Some(object) = Reference::of(value).filter(|&object| !self.is_instance(object, java)) else {
            return Ok(());
        };
        let types = [self.type_of(object), self.program.erasure(java)];
        let [from, to] = types.each_ref().map(|java| binary_name(&self.program, java));
        let places = match types.each_ref().map(|java| module(&self.program, java)) {
            [first, second] if first == second => format!("{from} and {to} are in {first}"),
            [first, second] => format!("{from} is in {first}; {to} is in {second}"),
        };
        Err(Fault::raise("ClassCastException", format!("class {from} cannot be cast to class {to} ({places})")))
    }
}

/// What `Class.getName` gives.
pub(super) fn binary_name(program: &Program, java: &Type) -> String {
    let Type::Array(element) = java else {
        return program
            .class_of(java)
            .map_or_else(|| program.type_name(java), |class| program[class].binary_name.clone());
    };
    match **element {
        Type::Primitive(Primitive::Boolean) => "[Z".into(),
        Type::Primitive(Primitive::Long) => "[J".into(),
        Type::Primitive(other) => format!("[{}", other.name()[..1].to_uppercase()),
        Type::Array(_) => format!("[{}", binary_name(program, element)),
        _ => format!("[L{};", binary_name(program, element)),
    }
}

/// As Java's messages name an array: `int`, or `object`.
pub(super) fn element_word(element: Option<&Type>) -> &'static str {
    element.and_then(Type::primitive).map_or("object", Primitive::name)
}

fn module(program: &Program, java: &Type) -> &'static str {
    let innermost = std::iter::successors(Some(java), |java| java.element()).last();
    match innermost.and_then(|java| program.class_of(java)).map(|class| program[class].origin) {
        Some(Origin::User) => "unnamed module of loader 'app'",
        _ => "module java.base of loader 'bootstrap'",
    }
}
