//! Elaboration and masking (A.4): from an effect on a local's object to the effects that a caller can see.

use rustc_hash::FxHashSet;

use super::bindings::{Binding, Bindings, Node};
use super::effect::Effect;
use super::hierarchy::{Hierarchy, RegionId};
use crate::program::{FieldId, Pc};

/// Elaborates the effects of one body. It follows each value and region once, however many effects lead there.
pub struct Elaboration<'a> {
    pub bindings: Bindings<'a>,
    regions: &'a Hierarchy,
    seen: FxHashSet<(Node, RegionId, bool)>,
    /// What the latest effect led to.
    trail: Vec<Point>,
    is_write: bool,
}

/// An effect that no masking removes, in the terms of the method's inputs.
#[derive(Clone, Copy, Debug)]
pub struct Charge {
    pub effect: Effect,
    /// Its place in the trail. `None` for an effect that needed no elaboration.
    last: Option<usize>,
}

/// One link of the way from an effect to its charge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// `variable` may hold `source`.
    Bound {
        variable: Node,
        source: Node,
    },
    Mapped {
        field: FieldId,
        from: RegionId,
        to: RegionId,
    },
    /// No input stands for the object, so it may be any.
    Unnamed(Node),
    /// The object is unshared, but the region is outside `Instance`.
    Unmapped(RegionId),
}

#[derive(Clone, Copy, Debug)]
struct Point {
    node: Node,
    region: RegionId,
    previous: Option<usize>,
}

impl<'a> Elaboration<'a> {
    pub fn new(bindings: Bindings<'a>, regions: &'a Hierarchy) -> Self {
        Self { bindings, regions, seen: FxHashSet::default(), trail: Vec::new(), is_write: false }
    }

    /// The charges of an instruction's effect, but for those that an earlier effect has given by the same way.
    pub fn charges(&mut self, pc: Pc, effect: Effect) -> Vec<Charge> {
        self.trail.clear();
        self.is_write = effect.is_write;
        let Some(object) = effect.target.object else { return vec![Charge { effect, last: None }] };
        self.reach(Point { node: self.bindings.at(object, pc), region: effect.target.region, previous: None });
        let (mut charges, mut next) = (Vec::new(), 0);
        while next < self.trail.len() {
            charges.extend(self.follow(next).map(|effect| Charge { effect, last: Some(next) }));
            next += 1;
        }
        charges
    }

    /// Makes the next effect that leads the way of the latest one give its charges again.
    pub fn forget_latest(&mut self) {
        for point in &self.trail {
            self.seen.remove(&(point.node, point.region, self.is_write));
        }
    }

    /// How the latest effect led to one of its charges.
    pub fn links(&self, charge: Charge) -> Vec<Link> {
        let indices = std::iter::successors(charge.last, |&index| self.trail[index].previous);
        let points: Vec<Point> = indices.map(|index| self.trail[index]).collect();
        let (mut links, mut variable) = (Vec::new(), None);
        for &Point { node, region, .. } in points.iter().rev() {
            let link = match self.bindings.binding(node) {
                Binding::Copy(_) => {
                    variable.get_or_insert(node);
                    continue;
                }
                Binding::Unshared { field, .. } => match self.regions.image(field, region) {
                    Some(to) => Some(Link::Mapped { field, from: region, to }),
                    None => Some(Link::Unmapped(region)),
                },
                Binding::Shared | Binding::UniqueResult => Some(Link::Unnamed(node)),
                Binding::Input(_) | Binding::UniqueParameter | Binding::Fresh => None,
            };
            links
                .extend(variable.take().map(|variable| Link::Bound { variable, source: node }).into_iter().chain(link));
        }
        links
    }

    /// The rule that a link stands for, and what it says.
    pub fn describe(&self, link: Link) -> (&'static str, String) {
        let name = |region: RegionId| &self.regions[region].name;
        match link {
            Link::Bound { variable, source } => {
                let [variable, source] = [variable, source].map(|node| self.bindings.name(node));
                let when = if variable == source { " as it was on entry" } else { "" };
                ("Elaborate-Binding", format!("`{variable}` may hold `{source}`{when}"))
            }
            Link::Mapped { field, from, to } => {
                let field = name(self.regions.of_field(field));
                ("Elaborate-Unshared", format!("the unshared `{field}` maps `{}` into `{}`", name(from), name(to)))
            }
            Link::Unnamed(node) => (
                "Include-Any",
                format!("`{}` may be any object, as far as a caller can tell", self.bindings.name(node)),
            ),
            Link::Unmapped(region) => {
                ("Include-Any", format!("`{}` doesn't lie in `Instance`, so no mapping applies to it", name(region)))
            }
        }
    }

    fn follow(&mut self, index: usize) -> Option<Effect> {
        let (Point { node, region, .. }, is_write) = (self.trail[index], self.is_write);
        let global = |region| Some(Effect::new(is_write, None, region));
        match self.bindings.binding(node) {
            Binding::Copy(nodes) => {
                nodes.into_iter().for_each(|node| self.reach(Point { node, region, previous: Some(index) }))
            }
            Binding::Fresh | Binding::UniqueParameter => {}
            Binding::Input(input) => return Some(Effect::new(is_write, Some(input), region)),
            Binding::Shared | Binding::UniqueResult => return global(region),
            // Whatever followed from a faulty mapping would be a second error for one fault.
            Binding::Unshared { field, .. } if self.regions.mapping(field).is_some_and(|mapping| mapping.is_faulty) => {
            }
            Binding::Unshared { holder, field } => match (holder, self.regions.image(field, region)) {
                (Some(node), Some(region)) if !self.regions[region].is_static => {
                    self.reach(Point { node, region, previous: Some(index) })
                }
                (_, image) => return global(image.unwrap_or(region)),
            },
        }
        None
    }

    fn reach(&mut self, point: Point) {
        if self.seen.insert((point.node, point.region, self.is_write)) {
            self.trail.push(point);
        }
    }
}
