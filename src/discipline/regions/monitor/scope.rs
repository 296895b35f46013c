//! Whether one frame's clause allows an access: a search up the unshared fields for a target or an exempt object.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::holdings::{Hold, Holdings, Time};
use crate::discipline::regions::hierarchy::{Extent, Hierarchy, RegionId};
use crate::machine::Reference;

/// A region of an object or, with none, a static region or a region of every object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    pub object: Option<Reference>,
    pub region: RegionId,
}

/// A target of a clause, with the object that its name stood for on entry.
#[derive(Clone, Copy, Debug)]
pub struct Grant {
    pub point: Point,
    pub extent: Extent,
    pub is_write: bool,
}

/// One frame's clause, with all that is needed to judge by it.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub regions: &'a Hierarchy,
    pub holdings: &'a Holdings,
    pub grants: &'a [Grant],
    pub began: Time,
}

/// Recent searches that succeeded, so that a walk down a long list doesn't search up all of it at each node.
/// What a frame allows only ever grows, so they stay true.
#[derive(Clone, Debug, Default)]
pub struct Memo(Vec<Option<Question>>);

type Question = (Time, Point, bool);

impl<'a> Scope<'a> {
    #[inline(always)]
    pub fn allows(self, point: Point, is_write: bool, memo: &mut Memo) -> bool {
        self.settles(point, is_write) || self.allows_mapped(point, is_write, memo)
    }

    /// Whether the point is allowed as it stands, with no mapping.
    #[inline(always)]
    pub fn settles(self, point: Point, is_write: bool) -> bool {
        self.grant_for(point, is_write).is_some() || self.is_exempt(point)
    }

    #[inline(always)]
    pub fn grant_for(self, point: Point, is_write: bool) -> Option<&'a Grant> {
        let extent = self.regions[point.region].extent;
        self.grants.iter().find(|grant| {
            (grant.point.object == point.object || grant.point.object.is_none())
                && grant.extent.includes(extent)
                && (grant.is_write || !is_write)
        })
    }

    #[inline]
    pub fn is_exempt(self, point: Point) -> bool {
        point.object.is_some_and(|object| self.holdings.is_exempt(object, self.began))
    }

    /// What the point counts as in each holder that its object has had during the frame.
    #[inline]
    pub fn images(self, point: Point) -> impl Iterator<Item = (Hold, Point)> {
        let holds = point.object.into_iter().flat_map(move |object| self.holdings.since(object, self.began));
        holds.filter_map(move |hold| Some((hold, self.image(point, hold)?)))
    }

    #[inline(always)]
    pub fn image(self, point: Point, hold: Hold) -> Option<Point> {
        let region = self.regions.image(hold.field, point.region)?;
        Some(Point { object: hold.holder.filter(|_| !self.regions[region].is_static), region })
    }

    /// A shortest chain of mappings from the point to a goal, with both ends.
    pub fn search(self, start: Point, is_goal: impl Fn(Point) -> bool) -> Option<Vec<Point>> {
        let (mut reached, mut seen, mut next) = (vec![(start, None)], FxHashSet::from_iter([start]), 0);
        while let Some(&(point, _)) = reached.get(next) {
            if is_goal(point) {
                let indices = std::iter::successors(Some(next), |&index| reached[index].1);
                let mut chain: Vec<Point> = indices.map(|index| reached[index].0).collect();
                chain.reverse();
                return Some(chain);
            }
            reached.extend(
                self.images(point).filter(|&(_, image)| seen.insert(image)).map(|(_, image)| (image, Some(next))),
            );
            next += 1;
        }
        None
    }

    #[inline(always)]
    fn allows_mapped(self, point: Point, is_write: bool, memo: &mut Memo) -> bool {
        if let Some(object) = point.object
            && let Some(hold) = self.holdings.current(object)
            && let Some(holder) = self.image(point, hold)
            && self.settles(holder, is_write)
        {
            return true;
        }
        self.allows_far(point, is_write, memo)
    }

    #[inline(never)]
    fn allows_far(self, point: Point, is_write: bool, memo: &mut Memo) -> bool {
        const NEARBY: u32 = 12;
        if self.allows_nearby(point, is_write, memo, &mut { NEARBY }) {
            return true;
        }
        let chain =
            self.search(point, |point| self.settles(point, is_write) || memo.has((self.began, point, is_write)));
        chain.iter().flatten().rev().for_each(|&point| memo.add((self.began, point, is_write)));
        chain.is_some()
    }

    /// The same search, with no allocation, for as many mappings as there is `fuel`.
    fn allows_nearby(self, point: Point, is_write: bool, memo: &mut Memo, fuel: &mut u32) -> bool {
        let question = (self.began, point, is_write);
        if memo.has(question) {
            return true;
        }
        for (_, image) in self.images(point) {
            let Some(left) = fuel.checked_sub(1) else { break };
            *fuel = left;
            if self.settles(image, is_write) || self.allows_nearby(image, is_write, memo, fuel) {
                memo.add(question);
                return true;
            }
        }
        false
    }
}

impl Memo {
    const SIZE: usize = 512;

    #[inline]
    fn has(&self, question: Question) -> bool {
        self.0.get(Self::place(question)) == Some(&Some(question))
    }

    #[inline]
    fn add(&mut self, question: Question) {
        self.0.resize(Self::SIZE, None);
        self.0[Self::place(question)] = Some(question);
    }

    #[inline]
    fn place(question: Question) -> usize {
        FxBuildHasher.hash_one(question) as usize % Self::SIZE
    }
}
