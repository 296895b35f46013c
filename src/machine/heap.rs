//! Objects, and the cells that hold their fields and elements.
//!
//! All cells lie in one vector and an object is plain data, so a checkpoint of the heap is a few block copies.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use slotmap::{Key, KeyData, SlotMap};

use super::plain::Canonical;
use super::{Site, clone_by_fields};
use crate::program::{ClassId, Type, Value};

slotmap::new_key_type! {
    /// Valid until the object is reclaimed. Users see its [`ObjectNumber`] instead.
    pub struct Reference;
}

impl Reference {
    /// For a value from a slot of reference type; `None` is null.
    #[inline]
    pub fn of(value: Value) -> Option<Reference> {
        (value != Value::NULL).then(|| KeyData::from_ffi(value.0).into())
    }

    #[inline]
    pub fn value(self) -> Value {
        Value(self.data().as_ffi())
    }

    /// Small and dense, for side tables. A reclaimed object's index is used again.
    #[inline]
    pub fn index(self) -> usize {
        self.data().as_ffi() as u32 as usize
    }
}

/// Counts objects in the order of their creation, from 1. The array of program arguments is number 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectNumber(pub u32);

impl std::fmt::Display for ObjectNumber {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "#{}", self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Instance(ClassId),
    /// An index among the heap's element types.
    Array(u32),
    /// A string, a box or a standard stream. It has no number, and observers never hear of it.
    Plain(ClassId),
}

/// Packed so that it fills 32 bytes with the slotmap's version.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(Rust, packed(4))]
pub struct Object {
    pub kind: Kind,
    pub number: ObjectNumber,
    /// How many fields or elements it has.
    pub length: u32,
    /// The step that created it.
    pub created: u64,
    pub(super) first_cell: u32,
}

/// A field or element of an object or, with no object, a static field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub object: Option<Reference>,
    /// A field's `slot`, or an element's index.
    pub slot: u32,
}

/// The stamps are the serial number of the newest frame at the last access, which gives every frame's effects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Cell {
    pub value: Value,
    pub read: u32,
    pub written: u32,
}

#[derive(Debug, Default)]
pub struct Heap {
    pub(super) objects: SlotMap<Reference, Object>,
    /// Oldest first, which is also the order of their cells.
    pub(super) by_age: Vec<Reference>,
    pub(super) cells: Vec<Cell>,
    pub(super) statics: Vec<Cell>,
    /// Erased.
    pub(super) element_types: Vec<Type>,
    /// Of strings and string builders.
    pub(super) texts: FxHashMap<Reference, Arc<Vec<u16>>>,
    /// Of exceptions.
    pub(super) traces: FxHashMap<Reference, Arc<[Site]>>,
    /// These are never reclaimed.
    pub(super) canonical: Arc<FxHashMap<Canonical, Reference>>,
    pub(super) last_number: ObjectNumber,
    /// The bytes in use, by a measure that is the same on every platform.
    pub(super) weight: usize,
    /// The weight at which garbage is next reclaimed.
    pub(super) allowance: usize,
    /// The most objects that a collection has found. Their slots stay, to be used again.
    pub(super) most_objects: usize,
}

clone_by_fields!(Heap {
    objects,
    by_age,
    cells,
    statics,
    element_types,
    texts,
    traces,
    canonical,
    last_number,
    weight,
    allowance,
    most_objects
});

impl Heap {
    #[inline]
    pub fn get(&self, object: Reference) -> Option<&Object> {
        self.objects.get(object)
    }

    /// The object that a reference value names, unless it is null, a string or a box.
    #[inline]
    pub fn tracked(&self, value: Value) -> Option<Reference> {
        Reference::of(value)
            .filter(|&object| self.get(object).is_some_and(|found| !matches!(found.kind, Kind::Plain(_))))
    }

    /// Every numbered object that hasn't been reclaimed, in no particular order.
    pub fn objects(&self) -> impl Iterator<Item = (Reference, &Object)> {
        self.objects.iter().filter(|(_, object)| !matches!(object.kind, Kind::Plain(_)))
    }

    /// The number of the newest object.
    #[inline]
    pub fn last_number(&self) -> ObjectNumber {
        self.last_number
    }

    #[inline]
    pub fn value(&self, location: Location) -> Value {
        self.cell(location).map_or(Value::NULL, |cell| cell.value)
    }

    /// Roughly the memory that a copy of the heap takes.
    pub fn bytes(&self) -> usize {
        self.weight + self.most_objects.saturating_sub(self.objects.len()) * size_of::<(Object, u32)>()
    }

    pub fn element_type(&self, array: Reference) -> Option<&Type> {
        match self[array].kind {
            Kind::Array(element) => self.element_types.get(element as usize),
            _ => None,
        }
    }

    /// The contents of a string or a string builder.
    pub fn text(&self, object: Reference) -> Option<&[u16]> {
        self.texts.get(&object).map(|text| text.as_slice())
    }

    #[inline]
    pub(super) fn cells_of(&self, object: Reference) -> &[Cell] {
        &self.cells[self[object].first_cell as usize..][..self[object].length as usize]
    }

    #[inline]
    pub(super) fn cell(&self, location: Location) -> Option<&Cell> {
        let Some(object) = location.object else { return self.statics.get(location.slot as usize) };
        let object = self.get(object).filter(|object| location.slot < object.length)?;
        self.cells.get((object.first_cell + location.slot) as usize)
    }

    #[inline(always)]
    pub(super) fn cell_mut(&mut self, location: Location) -> Option<&mut Cell> {
        let Some(object) = location.object else { return self.statics.get_mut(location.slot as usize) };
        let object = self.objects.get(object).filter(|object| location.slot < object.length)?;
        self.cells.get_mut((object.first_cell + location.slot) as usize)
    }

    /// A write that leaves no stamp: the library's or the machine's own.
    pub(super) fn set(&mut self, location: Location, value: Value) {
        if let Some(cell) = self.cell_mut(location) {
            cell.value = value;
        }
    }
}

impl Location {
    #[inline]
    pub(super) fn within(object: Reference, slot: u32) -> Self {
        Self { object: Some(object), slot }
    }
}

impl std::ops::Index<Reference> for Heap {
    type Output = Object;

    #[inline]
    fn index(&self, object: Reference) -> &Object {
        &self.objects[object]
    }
}
