//! `new`, for objects and arrays.

use super::allocation::object_bytes;
use super::calls::Values;
use super::code::Code;
use super::fault::Fault;
use super::heap::Object;
use super::{Creation, Kind, Location, Machine, Observer, Reference};
use crate::program::{Local, MethodId, Type};

impl<O: Observer> Machine<O> {
    pub(super) fn construct(
        &mut self,
        code: &Code,
        target: Local,
        constructor: MethodId,
        arguments: &[Local],
    ) -> Result<(), Fault> {
        let creation = self.permit_creation()?;
        self.make_room(code, constructor)?;
        let object = self.state.allocate_instance(code.program[constructor].class);
        self.announce(target, object, creation);
        let inputs: Values = std::iter::once(&target).chain(arguments).map(|&local| self.state.get(local)).collect();
        self.enter(code, constructor, &inputs, self.link(code, None))
    }

    pub(super) fn new_array(&mut self, target: Local, java: &Type, lengths: &[Local]) -> Result<(), Fault> {
        let length = |&local| {
            let length = self.state.get(local).int();
            u32::try_from(length).map_err(|_| Fault::raise("NegativeArraySizeException", length.to_string()))
        };
        let lengths = lengths.iter().map(length).collect::<Result<Vec<_>, _>>()?;
        let creation = self.permit_creation()?;
        let whole =
            |inner: usize, &length: &u32| inner.saturating_mul(length as usize).saturating_add(object_bytes(length));
        self.state.heap.check_room(lengths.iter().rfold(0, whole))?;
        let java = self.state.program.erasure(java);
        let (Some(element), Some((&length, inner))) = (java.element(), lengths.split_first()) else { return Ok(()) };
        let array = self.state.allocate_array(element, length)?;
        self.announce(target, array, creation);
        self.fill_inner_ranks(array, element, inner)
    }

    pub(super) fn new_array_like(&mut self, target: Local, model: Local) -> Result<(), Fault> {
        let original = self.state.non_null(model, || "invoke \"clone()\"".into())?;
        let Object { kind, length, .. } = self.state.heap[original];
        self.state.heap.check_room(object_bytes(length))?;
        let copy = self.state.allocate(kind, length);
        for slot in (0..length).take_while(|_| matches!(kind, Kind::Instance(_))) {
            let field = Location::within(original, slot);
            if !self.state.type_at(field).is_reference() {
                self.state.heap.set(Location::within(copy, slot), self.state.heap.value(field));
            }
        }
        self.announce(target, copy, Creation::Instruction);
        Ok(())
    }

    fn permit_creation(&self) -> Result<Creation, Fault> {
        if !self.state.program.is_user(self.state.top().method) {
            return Ok(Creation::Library);
        }
        let refusal = self.observer.refuses_creation(&self.state);
        refusal.map_or(Ok(Creation::Instruction), |reason| Err(Fault::raise("NullPointerException", reason)))
    }

    fn announce(&mut self, target: Local, object: Reference, creation: Creation) {
        self.state.set(target, object.value());
        self.observer.created(&self.state, object, creation, &mut self.alarms);
    }

    /// `java` is the type of the elements of `outer`. It recurses once for each rank, of which there are few.
    fn fill_inner_ranks(&mut self, outer: Reference, java: &Type, lengths: &[u32]) -> Result<(), Fault> {
        let (Some(element), Some((&length, inner))) = (java.element(), lengths.split_first()) else { return Ok(()) };
        for slot in 0..self.state.heap[outer].length {
            let array = self.state.allocate_array(element, length)?;
            self.observer.created(&self.state, array, Creation::InnerRank { outer }, &mut self.alarms);
            self.report_write(Location::within(outer, slot), array.value());
            self.fill_inner_ranks(array, element, inner)?;
        }
        Ok(())
    }
}
