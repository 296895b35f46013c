//! Strings, boxes and the other objects that have no number.

use std::sync::Arc;

use super::fault::{Fault, binary_name};
use super::{Location, Reference, State};
use crate::program::{ClassId, Constant, Origin, Primitive, Program, Type, Value};

/// A value that is always the same object.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Canonical {
    /// An interned string, or a box from Java's caches.
    Constant(Constant),
    Class(Type),
}

impl State {
    /// What a box holds.
    pub fn unboxed(&self, object: Reference) -> Option<(Primitive, Value)> {
        let kind = self.program.known.unboxed(self.class_of(object)?)?;
        Some((kind, self.heap.value(Location::within(object, 0))))
    }

    /// What `toString()` gives for a string, a string builder or a box. `None` for any other reference value.
    pub fn plain_text(&self, value: Value) -> Option<String> {
        let object = Reference::of(value)?;
        let mut text = Vec::new();
        self.append_plain(&mut text, object).then(|| String::from_utf16_lossy(&text))
    }

    /// Appends what string concatenation makes of a primitive, a string, a box or null.
    pub(super) fn append(&self, text: &mut Vec<u16>, value: Value, java: &Type) {
        match (java.primitive(), Reference::of(value)) {
            (Some(kind), _) => value.append_to(text, kind),
            (None, None) => text.extend("null".encode_utf16()),
            (None, Some(object)) if self.append_plain(text, object) => {}
            (None, Some(object)) => text.extend(self.other_plain_text(object).encode_utf16()),
        }
    }

    pub(super) fn new_string(&mut self, text: Vec<u16>) -> Result<Value, Fault> {
        self.heap.check_room_for_text(text.len())?;
        Ok(self.allocate_string(text).value())
    }

    /// For text of a modest length.
    pub(super) fn string_of(&mut self, text: &str) -> Value {
        self.allocate_string(text.encode_utf16().collect()).value()
    }

    pub(super) fn constant(&mut self, constant: &Constant) -> Value {
        match constant {
            Constant::Primitive(_, value) => *value,
            Constant::Text(text) => {
                self.canonical(Canonical::Constant(constant.clone()), |state| state.allocate_string(text.to_vec()))
            }
        }
    }

    pub(super) fn boxed(&mut self, kind: Primitive, value: Value) -> Value {
        let make = |state: &mut Self| state.allocate_with(state.program.known.boxed(kind), &[value]);
        if matches!(kind, Primitive::Float | Primitive::Double) || !(-128..128).contains(&value.long()) {
            return make(self).value();
        }
        self.canonical(Canonical::Constant(Constant::Primitive(kind, value)), make)
    }

    pub(super) fn class_object(&mut self, java: Type) -> Value {
        self.canonical(Canonical::Class(java.clone()), |state| {
            let names = [binary_name(&state.program, &java), state.program.type_name(&java)];
            let names = names.map(|name| state.string_of(&name));
            state.allocate_with(state.program.library_class("java.lang.Class").unwrap_or_default(), &names)
        })
    }

    pub(super) fn canonical(&mut self, key: Canonical, make: impl FnOnce(&mut Self) -> Reference) -> Value {
        if let Some(object) = self.heap.canonical.get(&key) {
            return object.value();
        }
        let object = make(self);
        Arc::make_mut(&mut self.heap.canonical).insert(key, object);
        object.value()
    }

    /// Gives constants their values, and the library's static fields theirs, as it has no initialisers.
    pub(super) fn preset_statics(&mut self, program: &Program) {
        for field in program.fields.values().filter(|field| field.is_static) {
            let is_library = program[field.class].origin == Origin::Library;
            let value = match (&field.constant, field.name.as_str(), program.class_of(&field.java)) {
                (Some(constant), ..) => self.constant(constant),
                (_, name @ ("TRUE" | "FALSE"), _) if is_library => {
                    self.boxed(Primitive::Boolean, (name == "TRUE").into())
                }
                (_, name, Some(stream)) if is_library => self.allocate_with(stream, &[(name == "err").into()]).value(),
                _ => continue,
            };
            self.heap.set(Location { object: None, slot: field.slot }, value);
        }
    }

    /// An object of a library class, with its first fields set.
    pub(super) fn allocate_with(&mut self, class: ClassId, fields: &[Value]) -> Reference {
        let object = self.allocate_instance(class);
        (0..).zip(fields).for_each(|(slot, &value)| self.heap.set(Location::within(object, slot), value));
        object
    }

    fn allocate_string(&mut self, text: Vec<u16>) -> Reference {
        let string = self.allocate_instance(self.program.known.string);
        self.heap.edit_text(string, |own| *own = text);
        string
    }

    fn append_plain(&self, text: &mut Vec<u16>, object: Reference) -> bool {
        match (self.heap.text(object), self.unboxed(object)) {
            (Some(own), _) => text.extend_from_slice(own),
            (_, Some((kind, value))) => value.append_to(text, kind),
            _ => return false,
        }
        true
    }

    /// Of a `Class`, whose first field is its name, or of a stream.
    fn other_plain_text(&self, object: Reference) -> String {
        let first = Location::within(object, 0);
        let name = self.type_at(first).is_reference().then(|| self.plain_text(self.heap.value(first))).flatten();
        name.map_or_else(|| binary_name(&self.program, &self.type_of(object)), |name| format!("class {name}"))
    }
}
