//! The library's native methods. One function serves all the overloads of a name, as it can ask for their types.

mod boxes;
mod builders;
mod format;
mod math;
mod patterns;
mod strings;
mod system;

use std::borrow::Cow;

use super::fault::Fault;
use super::{Location, Output, Reference, State};
use crate::program::{Local, Method, Primitive, Program, Type, Value};

pub(super) type Native = fn(&mut NativeCall) -> Answer;

/// A `void` method gives any value.
type Answer = Result<Value, Fault>;

pub(super) struct NativeCall<'a> {
    pub state: &'a mut State,
    pub output: &'a mut Output,
    pub method: &'a Method,
    /// The receiver, if there is one, and then the arguments.
    pub inputs: &'a [Value],
}

pub(super) fn find(program: &Program, method: &Method) -> Option<Native> {
    let name = method.name.as_str();
    match program[method.class].name.as_str() {
        "String" => strings::find(name).or_else(|| patterns::find(name)),
        "StringBuilder" => builders::find(name).or_else(|| strings::find(name)),
        "Math" => math::find(name),
        _ if program.known.unboxed(method.class).is_some() => boxes::find(name).or_else(|| math::find(name)),
        class => system::find(class, name),
    }
}

impl NativeCall<'_> {
    fn java(&self, input: usize) -> &Type {
        self.method.body.locals.get(Local(input as u32)).map_or(&Type::Unknown, |declared| &declared.java)
    }

    /// The type of an input that is a primitive or a box.
    fn kind(&self, input: usize) -> Primitive {
        let (program, java) = (&self.state.program, self.java(input));
        java.primitive().or_else(|| program.known.unboxed(program.class_of(java)?)).unwrap_or(Primitive::Int)
    }

    fn int(&self, input: usize) -> i32 {
        self.inputs[input].int()
    }

    /// For a last parameter that some overloads lack.
    fn int_or(&self, input: usize, default: i32) -> i32 {
        self.inputs.get(input).map_or(default, |value| value.int())
    }

    fn object(&self, input: usize) -> Result<Reference, Fault> {
        Reference::of(self.inputs[input]).ok_or_else(|| Fault::bare("NullPointerException"))
    }

    /// A primitive, or what a box holds.
    fn primitive(&self, input: usize) -> Answer {
        if !self.java(input).is_reference() {
            return Ok(self.inputs[input]);
        }
        Ok(self.state.heap.value(Location::within(self.object(input)?, 0)))
    }

    fn elements(&self, input: usize) -> Result<impl Iterator<Item = Value>, Fault> {
        Ok(self.state.locations(Some(self.object(input)?)).map(|location| self.state.heap.value(location)))
    }

    /// The contents of a string or a string builder.
    fn text(&self, input: usize) -> Result<&[u16], Fault> {
        Ok(self.state.heap.text(self.object(input)?).unwrap_or_default())
    }

    fn string(&self, input: usize) -> Result<String, Fault> {
        self.text(input).map(String::from_utf16_lossy)
    }

    /// What printing makes of a primitive, a string, an array of characters or null.
    fn shown(&self, input: usize) -> Result<Cow<'_, [u16]>, Fault> {
        let (java, mut text) = (self.java(input), Vec::new());
        if java.element().is_some() {
            text.extend(self.elements(input)?.map(|character| character.0 as u16));
        } else if let Some(own) =
            self.object(input).ok().filter(|_| java.is_reference()).and_then(|object| self.state.heap.text(object))
        {
            return Ok(own.into());
        } else {
            self.state.append(&mut text, self.inputs[input], java);
        }
        Ok(text.into())
    }

    fn give_text(&mut self, text: Vec<u16>) -> Answer {
        self.state.new_string(text)
    }

    fn give_string(&mut self, text: &str) -> Answer {
        self.give_text(text.encode_utf16().collect())
    }

    /// An array of the method's result type.
    fn give_array(&mut self, elements: &[Value]) -> Answer {
        let element = self.method.result.element().unwrap_or(&Type::Unknown);
        let array = self.state.allocate_array(element, elements.len() as u32)?;
        (0..).zip(elements).for_each(|(slot, &value)| self.state.heap.set(Location::within(array, slot), value));
        Ok(array.value())
    }
}
