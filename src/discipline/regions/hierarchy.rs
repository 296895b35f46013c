//! The tree of regions (§2.1), and how each unshared field maps its object's regions into its holder's (§3.1).

use rustc_hash::FxHashMap;

use crate::program::{Access, ClassId, FieldId, Program, Table, Type};
use crate::syntax::Span;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RegionId(pub u32);

impl RegionId {
    pub const ALL: RegionId = RegionId(0);
    pub const INSTANCE: RegionId = RegionId(1);
    /// `[]`.
    pub const ELEMENTS: RegionId = RegionId(2);
    pub const BUILT_IN: [RegionId; 3] = [Self::ALL, Self::INSTANCE, Self::ELEMENTS];
}

/// An abstract region or a field.
#[derive(Clone, Debug, Default)]
pub struct Region {
    pub name: String,
    pub span: Span,
    /// `None` for the built-in ones.
    pub class: Option<ClassId>,
    pub field: Option<FieldId>,
    pub access: Access,
    pub is_static: bool,
    /// `None` for `All` alone.
    pub parent: Option<RegionId>,
    pub children: Vec<RegionId>,
    /// Its `in`, or an ancestor's, has been reported, so nothing that follows from its place is.
    pub is_misplaced: bool,
    pub extent: Extent,
}

/// The numbers that a walk of the tree gives to a region and to the last one under it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    pub first: u32,
    pub last: u32,
}

impl Extent {
    #[inline]
    pub fn includes(self, inner: Extent) -> bool {
        self.first <= inner.first && inner.first <= self.last
    }
}

#[derive(Clone, Debug, Default)]
pub struct Mapping {
    /// Each region with its image, and before its ancestors. `Instance` is the last.
    pub entries: Vec<(RegionId, RegionId)>,
    /// It has been reported, and may not preserve the hierarchy.
    pub is_faulty: bool,
}

#[derive(Debug, Default)]
pub struct Hierarchy {
    pub(super) regions: Vec<Region>,
    /// What each class declares itself.
    pub(super) names: Table<ClassId, FxHashMap<String, RegionId>>,
    /// The library's fields have no regions of their own.
    pub(super) of_field: Table<FieldId, RegionId>,
    /// `None` unless the field is unshared.
    pub(super) mappings: Table<FieldId, Option<Mapping>>,
}

impl Hierarchy {
    pub fn ids(&self) -> impl Iterator<Item = RegionId> + use<> {
        (0..self.regions.len() as u32).map(RegionId)
    }

    #[inline]
    pub fn of_field(&self, field: FieldId) -> RegionId {
        self.of_field[field]
    }

    /// `inner ≤R outer`.
    #[inline]
    pub fn includes(&self, outer: RegionId, inner: RegionId) -> bool {
        self[outer].extent.includes(self[inner].extent)
    }

    /// `overlapR`.
    pub fn overlap(&self, first: RegionId, second: RegionId) -> bool {
        self.includes(first, second) || self.includes(second, first)
    }

    /// The region, then its parent, and so on up to `All`.
    pub fn ancestors(&self, region: RegionId) -> impl Iterator<Item = RegionId> {
        std::iter::successors(Some(region), |&region| self[region].parent)
    }

    #[inline]
    pub fn mapping(&self, field: FieldId) -> Option<&Mapping> {
        self.mappings[field].as_ref()
    }

    #[inline]
    pub fn is_unshared(&self, field: FieldId) -> bool {
        self.mappings[field].is_some()
    }

    pub fn unshared_fields(&self) -> impl Iterator<Item = FieldId> {
        self.mappings.ids().filter(|&field| self.is_unshared(field))
    }

    /// What a region of the object in an unshared field counts as. `None` if the region isn't in `Instance`.
    #[inline(always)]
    pub fn image(&self, field: FieldId, region: RegionId) -> Option<RegionId> {
        let entry = self.mapping(field)?.entries.iter().find(|&&(from, _)| self.includes(from, region))?;
        Some(entry.1)
    }

    /// The paper's `lookup`: the region that a class declares or inherits under this name.
    pub fn of_class(&self, program: &Program, class: ClassId, name: &str) -> Option<RegionId> {
        let declared = || program.lookup_order(class).find_map(|class| self.names[class].get(name).copied());
        [RegionId::ALL, RegionId::INSTANCE].into_iter().find(|&root| self[root].name == name).or_else(declared)
    }

    /// The same for a value of any reference type. What may be an array has `[]`.
    pub fn of_type(&self, program: &Program, java: &Type, name: &str) -> Option<RegionId> {
        let class = program.class_of(java).unwrap_or(program.known.object);
        let is_elements = class == program.known.object && name == self[RegionId::ELEMENTS].name;
        if is_elements { Some(RegionId::ELEMENTS) } else { self.of_class(program, class, name) }
    }

    /// Java's rules for fields apply to regions.
    pub fn is_accessible(&self, program: &Program, region: RegionId, from: ClassId) -> bool {
        let Some(class) = self[region].class else { return true };
        let is_neighbour = program[class].package == program[from].package;
        match self[region].access {
            Access::Private => program.are_nestmates(class, from),
            Access::Package => is_neighbour,
            Access::Protected => is_neighbour || program.enclosing(from).any(|from| program.is_subclass(from, class)),
            Access::Public => true,
        }
    }

    /// Fills in what follows from the parents, which must form a tree.
    pub(super) fn number(&mut self) {
        for region in self.ids() {
            if let Some(parent) = self[region].parent {
                self[parent].children.push(region);
            }
        }
        let (mut order, mut pending) = (Vec::new(), vec![RegionId::ALL]);
        while let Some(region) = pending.pop() {
            let number = order.len() as u32;
            self[region].extent = Extent { first: number, last: number };
            let inherits_fault = self[region].parent.is_some_and(|parent| self[parent].is_misplaced);
            self[region].is_misplaced |= inherits_fault;
            order.push(region);
            pending.extend(self[region].children.iter().rev());
        }
        for region in order.into_iter().rev() {
            if let Some(parent) = self[region].parent {
                self[parent].extent.last = self[parent].extent.last.max(self[region].extent.last);
            }
        }
    }
}

impl std::ops::Index<RegionId> for Hierarchy {
    type Output = Region;

    #[inline]
    fn index(&self, region: RegionId) -> &Region {
        &self.regions[region.0 as usize]
    }
}

impl std::ops::IndexMut<RegionId> for Hierarchy {
    fn index_mut(&mut self, region: RegionId) -> &mut Region {
        &mut self.regions[region.0 as usize]
    }
}
