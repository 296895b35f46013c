//! Targets and effects, which of them includes which (A.3), and how they are spelt.

use super::hierarchy::{Hierarchy, RegionId};
use crate::program::{Access, ClassId, Local, MethodId, Program};
use crate::syntax::Span;
use crate::syntax::tree::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Target {
    /// With none, this is a static region, or an instance region of every object.
    pub object: Option<Local>,
    pub region: RegionId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Effect {
    /// A write may also read.
    pub is_write: bool,
    pub target: Target,
}

impl Effect {
    pub const WRITES_ALL: Effect = Effect::new(true, None, RegionId::ALL);

    pub const fn new(is_write: bool, object: Option<Local>, region: RegionId) -> Self {
        Self { is_write, target: Target { object, region } }
    }

    /// `inner ≤E self`, for two effects in the terms of one method's inputs.
    pub fn includes(self, inner: Effect, regions: &Hierarchy) -> bool {
        (self.is_write || !inner.is_write)
            && (self.target.object.is_none() || self.target.object == inner.target.object)
            && regions.includes(self.target.region, inner.target.region)
    }

    pub fn verb(self) -> &'static str {
        if self.is_write { "writes" } else { "reads" }
    }
}

/// Spells effects as one method's clause would.
#[derive(Clone, Copy)]
pub struct Speller<'a> {
    pub program: &'a Program,
    pub regions: &'a Hierarchy,
    pub method: MethodId,
}

impl Speller<'_> {
    pub fn target(self, target: Target) -> String {
        match target.object {
            Some(local) => {
                format!("{}.{}", self.program.local_name(self.method, local), self.regions[target.region].name)
            }
            None => self.global(target.region),
        }
    }

    /// A static region, or an instance region of any object.
    pub fn global(self, id: RegionId) -> String {
        let region = &self.regions[id];
        let class = match region.class {
            Some(class) => self.class(class),
            None if id == RegionId::ALL => return region.name.clone(),
            None => String::from(if id == RegionId::ELEMENTS { "Array" } else { "Object" }),
        };
        if region.is_static { format!("{class}.{}", region.name) } else { format!("any({class}).{}", region.name) }
    }

    pub fn effect(self, effect: Effect) -> String {
        format!("{} {}", effect.verb(), self.target(effect.target))
    }

    pub fn clause(self, effects: &[Effect]) -> String {
        let half = |is_write: bool| {
            let targets = effects.iter().filter(|effect| effect.is_write == is_write);
            let targets: Vec<String> = targets.map(|effect| self.target(effect.target)).collect();
            if targets.is_empty() { "nothing".to_owned() } else { targets.join(", ") }
        };
        format!("reads {} writes {}", half(false), half(true))
    }

    /// The same effect on the nearest region that the method's clause may name (§6).
    pub fn promote(self, effect: Effect) -> Effect {
        let Target { object, region } = effect.target;
        let target = |region| Target { object: object.filter(|_| !self.regions[region].is_static), region };
        let visible = self.regions.ancestors(region).map(target).find(|&target| self.can_name(target));
        Effect { target: visible.unwrap_or(Effect::WRITES_ALL.target), ..effect }
    }

    fn can_name(self, target: Target) -> bool {
        let (program, regions) = (self.program, self.regions);
        let (method, region) = (&program[self.method], &regions[target.region]);
        let found = match (target.object, region.class) {
            (Some(input), _) => regions.of_type(program, &method.body[input].java, &region.name),
            (None, Some(class)) => regions.of_class(program, class, &region.name),
            (None, None) => Some(target.region),
        };
        found == Some(target.region)
            && regions.is_accessible(program, target.region, method.class)
            && (region.access != Access::Private || method.access == Access::Private)
    }

    /// The simple name, where that means the class.
    fn class(self, class: ClassId) -> String {
        let simple = [Name { text: self.program[class].name.clone(), span: Span::default() }];
        match self.program.class_named(&simple, self.program[self.method].class) {
            Some(found) if found == class => self.program[class].name.clone(),
            _ => self.program[class].binary_name.replace('$', "."),
        }
    }
}
