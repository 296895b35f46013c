//! Makes room in the heap, within its limit.

use std::sync::Arc;

use super::fault::Fault;
use super::heap::Cell;
use super::{Heap, Kind, Object, ObjectNumber, Reference, State};
use crate::program::{ClassId, Type};

/// What may be reachable at once.
const MOST_BYTES: usize = 512 << 20;
/// No smaller heap is collected.
const LEAST_ALLOWANCE: usize = 2 << 20;
/// Garbage may grow to this part of what is alive. Marking is cheap, and each checkpoint holds the garbage too.
const GARBAGE_PART: usize = 3;
pub(super) const OBJECT_BYTES: usize = 48;
pub(super) const CELL_BYTES: usize = 16;

impl Heap {
    pub(super) fn new(static_count: usize) -> Self {
        Self { statics: vec![Cell::default(); static_count], allowance: LEAST_ALLOWANCE, ..Self::default() }
    }

    #[inline]
    pub(super) fn is_due_for_collection(&self) -> bool {
        self.weight > self.allowance
    }

    /// Garbage can only be reclaimed between steps, so within one the heap may pass its limit for a while.
    pub(super) fn check_room(&self, bytes: usize) -> Result<(), Fault> {
        if bytes > MOST_BYTES || self.weight + bytes > 2 * MOST_BYTES { Err(heap_limit()) } else { Ok(()) }
    }

    pub(super) fn check_room_for_text(&self, length: usize) -> Result<(), Fault> {
        self.check_room(text_bytes(length))
    }

    /// After a collection, which had to look at `stack_bytes` of roots: that much more work pays for the next one.
    pub(super) fn renew_allowance(&mut self, stack_bytes: usize) -> Result<(), Fault> {
        let growth = ((self.weight + stack_bytes) / GARBAGE_PART).clamp(LEAST_ALLOWANCE, MOST_BYTES / 4);
        self.allowance = self.weight + growth;
        if self.last_number.0 > u32::MAX - (MOST_BYTES as u32) {
            return Err(Fault::limit(format!("the run passed its limit of {} objects", self.last_number.0)));
        }
        if self.weight > MOST_BYTES { Err(heap_limit()) } else { Ok(()) }
    }

    /// Replaces a string builder's contents, or gives a new string its own.
    pub(super) fn edit_text(&mut self, object: Reference, edit: impl FnOnce(&mut Vec<u16>)) {
        let text = Arc::make_mut(self.texts.entry(object).or_default());
        let before = text.len();
        edit(text);
        self.weight = self.weight + text_bytes(text.len()) - text_bytes(before);
    }
}

impl State {
    /// The caller checks the room for anything whose size the program can choose.
    #[inline]
    pub(super) fn allocate(&mut self, kind: Kind, length: u32) -> Reference {
        let heap = &mut self.heap;
        let number = if matches!(kind, Kind::Plain(_)) {
            ObjectNumber::default()
        } else {
            heap.last_number.0 += 1;
            heap.last_number
        };
        let first_cell = heap.cells.len();
        heap.cells.resize(first_cell + length as usize, Cell::default());
        heap.weight += object_bytes(length);
        let object =
            heap.objects.insert(Object { kind, number, length, created: self.step, first_cell: first_cell as u32 });
        heap.by_age.push(object);
        object
    }

    pub(super) fn allocate_instance(&mut self, class: ClassId) -> Reference {
        let declared = &self.program[class];
        let kind = if declared.is_plain { Kind::Plain(class) } else { Kind::Instance(class) };
        self.allocate(kind, declared.layout.len() as u32)
    }

    /// `element` is erased.
    pub(super) fn allocate_array(&mut self, element: &Type, length: u32) -> Result<Reference, Fault> {
        self.heap.check_room(object_bytes(length))?;
        let types = &mut self.heap.element_types;
        let index = types.iter().position(|known| known == element).unwrap_or_else(|| {
            types.push(element.clone());
            types.len() - 1
        });
        Ok(self.allocate(Kind::Array(index as u32), length))
    }

    /// `None` for an array.
    #[inline]
    pub(super) fn class_of(&self, object: Reference) -> Option<ClassId> {
        match self.heap.get(object)?.kind {
            Kind::Instance(class) | Kind::Plain(class) => Some(class),
            Kind::Array(_) => None,
        }
    }
}

#[inline]
pub(super) fn object_bytes(length: u32) -> usize {
    OBJECT_BYTES + CELL_BYTES * length as usize
}

pub(super) fn text_bytes(length: usize) -> usize {
    length.saturating_mul(size_of::<u16>())
}

fn heap_limit() -> Fault {
    Fault::limit(format!("the heap passed its limit of {} MiB", MOST_BYTES >> 20))
}
