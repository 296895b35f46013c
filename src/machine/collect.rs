//! Reclaims unreachable objects: marks from the roots, then slides the surviving cells together.
//!
//! When it happens depends only on what the program has allocated, so a replay collects at the same steps.

use super::allocation::{object_bytes, text_bytes};
use super::code::Code;
use super::exceptions::trace_bytes;
use super::fault::Fault;
use super::heap::Cell;
use super::{Heap, Kind, Machine, Observer, Reference};
use crate::program::Value;

struct Marks {
    /// By [`Reference::index`].
    is_reached: Vec<bool>,
    pending: Vec<Reference>,
}

impl<O: Observer> Machine<O> {
    #[cold]
    pub(super) fn collect(&mut self, code: &Code) -> Result<(), Fault> {
        let marks = self.mark(code);
        let heap = &self.state.heap;
        let is_numbered = |object: Reference| !matches!(heap[object].kind, Kind::Plain(_));
        let garbage: Vec<_> =
            heap.by_age.iter().copied().filter(|&object| !marks.has(object) && is_numbered(object)).collect();
        self.observer.reclaiming(&self.state, &garbage);
        self.state.heap.sweep(&marks);
        self.state.heap.renew_allowance(self.state.top().first_slot as usize * size_of::<Value>())
    }

    /// Every local of every frame is a root, even if it is out of scope, so that observers may look at any.
    fn mark(&self, code: &Code) -> Marks {
        let (state, heap) = (&self.state, &self.state.heap);
        let bound = heap.by_age.iter().map(|object| object.index() + 1).max().unwrap_or_default();
        let mut marks = Marks { is_reached: vec![false; bound], pending: Vec::new() };
        for frame in &state.frames {
            code.routines[frame.method].references.iter().for_each(|&local| marks.add_value(state.local(frame, local)));
        }
        let statics = state.locations(None).filter(|&location| state.type_at(location).is_reference());
        statics.for_each(|location| marks.add_value(heap.value(location)));
        heap.canonical.values().for_each(|&object| marks.add(object));
        self.observer.retains(None, &mut |kept| marks.add(kept));
        while let Some(object) = marks.pending.pop() {
            let Some(found) = heap.get(object) else { continue };
            let cells = &heap.cells[found.first_cell as usize..][..found.length as usize];
            match found.kind {
                Kind::Instance(class) | Kind::Plain(class) => {
                    code.reference_slots[class].iter().for_each(|&slot| marks.add_value(cells[slot as usize].value));
                }
                Kind::Array(element) if heap.element_types[element as usize].is_reference() => {
                    cells.iter().for_each(|cell| marks.add_value(cell.value));
                }
                Kind::Array(_) => {}
            }
            if !matches!(found.kind, Kind::Plain(_)) {
                self.observer.retains(Some(object), &mut |kept| marks.add(kept));
            }
        }
        marks
    }
}

impl Heap {
    fn sweep(&mut self, marks: &Marks) {
        self.most_objects = self.most_objects.max(self.objects.len());
        let (mut end, mut weight) = (0, 0);
        self.by_age.retain(|&reference| {
            let Some(object) = self.objects.get_mut(reference).filter(|_| marks.has(reference)) else {
                self.objects.remove(reference);
                return false;
            };
            slide(&mut self.cells, object.first_cell, object.length, end);
            object.first_cell = end;
            end += object.length;
            weight += object_bytes(object.length);
            true
        });
        self.cells.truncate(end as usize);
        self.texts.retain(|&object, _| marks.has(object));
        self.traces.retain(|&object, _| marks.has(object));
        self.weight = weight
            + self.texts.values().map(|text| text_bytes(text.len())).sum::<usize>()
            + self.traces.values().map(|trace| trace_bytes(trace)).sum::<usize>();
    }
}

impl Marks {
    fn has(&self, object: Reference) -> bool {
        self.is_reached[object.index()]
    }

    #[inline]
    fn add(&mut self, object: Reference) {
        if let Some(is_reached @ false) = self.is_reached.get_mut(object.index()) {
            *is_reached = true;
            self.pending.push(object);
        }
    }

    #[inline]
    fn add_value(&mut self, value: Value) {
        Reference::of(value).into_iter().for_each(|object| self.add(object));
    }
}

fn slide(cells: &mut [Cell], from: u32, length: u32, to: u32) {
    if from != to {
        cells.copy_within(from as usize..(from + length) as usize, to as usize);
    }
}
