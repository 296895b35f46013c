//! Which regions an effect on every object can touch, directly or through mappings (A.6).

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::hierarchy::{Hierarchy, RegionId};
use crate::discipline::callees::may_be_both;
use crate::program::{ClassId, FieldId, Program};

/// For each region, those that it can map into. Each is worked out when it is first asked for.
pub struct Images {
    /// Each unshared field, with the class of its type unless that is an array.
    fields: Vec<(FieldId, Option<ClassId>)>,
    of_region: Vec<OnceLock<Vec<(RegionId, ClassId)>>>,
}

impl Images {
    pub fn new(program: &Program, regions: &Hierarchy) -> Self {
        let fields = regions.unshared_fields().map(|field| (field, program.class_of(&program[field].java))).collect();
        Self { fields, of_region: regions.ids().map(|_| OnceLock::new()).collect() }
    }

    /// `global` itself, or a region that it can map into, that overlaps `other`.
    pub fn overlapping(
        &self,
        program: &Program,
        regions: &Hierarchy,
        global: RegionId,
        other: RegionId,
    ) -> Option<RegionId> {
        if regions.overlap(global, other) {
            return Some(global);
        }
        self.of(program, regions, global).iter().map(|&(image, _)| image).find(|&image| regions.overlap(image, other))
    }

    /// Each with the class of the holder that it is a region of.
    pub fn of(&self, program: &Program, regions: &Hierarchy, region: RegionId) -> &[(RegionId, ClassId)] {
        self.of_region[region.0 as usize].get_or_init(|| self.find(program, regions, region))
    }

    fn find(&self, program: &Program, regions: &Hierarchy, start: RegionId) -> Vec<(RegionId, ClassId)> {
        let object = program.known.object;
        let class = if start == RegionId::ELEMENTS { None } else { Some(regions[start].class.unwrap_or(object)) };
        let can_hold = |declared: Option<ClassId>, class: Option<ClassId>| match (declared, class) {
            (Some(declared), Some(class)) => may_be_both(program, declared, class),
            (Some(other), None) | (None, Some(other)) => other == object,
            (None, None) => true,
        };
        let (mut images, mut pending, mut seen) = (Vec::new(), vec![(start, class)], FxHashSet::default());
        while let Some((region, class)) = pending.pop() {
            for &(field, _) in self.fields.iter().filter(|&&(_, declared)| can_hold(declared, class)) {
                let holder = program[field].class;
                if let Some(image) = regions.image(field, region).filter(|&image| seen.insert((image, holder))) {
                    images.push((image, holder));
                    pending.push((image, Some(holder)));
                }
            }
        }
        images
    }
}
