//! Unification (A.9): the Δ that is true wherever either of two is.
//!
//! Each local has a place on either side. Where one local's places extend another's by the same links, it is an alias
//! through that one. The rest are the leaders, which become the roots and cursors of the result.

use rustc_hash::{FxHashMap, FxHashSet};

use super::delta::{Alias, Annotation, Cause, Delta, Loss, Standing};
use super::path::{Link, Path, Root};
use crate::program::{Local, Pc};

/// A local that may hold an object on both sides.
struct Pair {
    local: Local,
    places: [Path; 2],
    is_exact: bool,
}

struct Unifier<'a> {
    sides: [&'a Delta; 2],
    loss: Loss,
    /// Whether a cursor may start at a shared object.
    is_relaxed: bool,
    result: Delta,
    /// For each side, the places that the result's roots had there.
    roots: [FxHashMap<Path, Local>; 2],
}

/// `first` is the Δ known so far: where there is a choice, the result keeps its shape.
/// A local `is_stale` if it is overwritten before it is read again.
pub fn unify(mut first: Delta, mut second: Delta, pc: Pc, is_relaxed: bool, is_stale: impl Fn(Local) -> bool) -> Delta {
    if first.entries == second.entries {
        return first;
    }
    let lost = separate_lost([&mut first, &mut second], pc, is_relaxed);
    let result = Delta { entries: Vec::new(), ..first };
    let (sides, loss) = ([&first, &second], Loss::new(pc, Cause::Unified));
    let mut unifier = Unifier { sides, loss, is_relaxed, result, roots: Default::default() };
    unifier.unify_objects(is_stale);
    unifier.unify_nulls();
    let mut result = unifier.result;
    lost.into_iter().for_each(|(local, loss)| result.set(local, Annotation::Lost(loss)));
    result
}

/// A-Inacc: takes out of both sides what either has lost or lacks, so that its aliases inherit from it.
///
/// A loss that has been reported gives way to anything instead, or round a loop it would hide its own cause.
fn separate_lost(mut sides: [&mut Delta; 2], pc: Pc, is_relaxed: bool) -> Vec<(Local, Loss)> {
    let loss_in = |side: &Delta, local| match side.get(local) {
        Some(Annotation::Lost(loss)) if !loss.is_reported => Some(*loss),
        _ => None,
    };
    let mut lost = Vec::new();
    loop {
        let is_gone = |local| sides.iter().any(|side| side.get(local).is_none() || loss_in(side, local).is_some());
        let all = sides.iter().flat_map(|side| side.iter()).map(|(local, _)| local);
        let gone: Vec<Local> = all.filter(|&local| is_gone(local)).collect();
        if gone.is_empty() {
            return lost;
        }
        for local in gone.into_iter().rev() {
            if sides.iter().all(|side| side.get(local).is_some()) {
                lost.extend(sides.iter().find_map(|side| loss_in(side, local)).map(|loss| (local, loss)));
            }
            sides.iter_mut().for_each(|side| side.isolate_local(local, pc, is_relaxed));
        }
    }
}

impl Unifier<'_> {
    fn unify_objects(&mut self, is_stale: impl Fn(Local) -> bool) {
        let [first, second] = self.sides;
        let pair = |(local, _)| {
            let places = [first.place(local)?, second.place(local)?];
            Some(Pair { local, places, is_exact: first.is_exact(local) && second.is_exact(local) })
        };
        let mut pairs: Vec<Pair> = first.iter().filter_map(pair).collect();
        let is_alias = |pair: &Pair| pair.places.each_ref().map(|place| place.root != Root::Local(pair.local));
        pairs.sort_by_key(|pair| {
            (pair.places[0].links.len() + pair.places[1].links.len(), !pair.is_exact, is_alias(pair))
        });

        let (mut leaders, mut followers) = (Vec::new(), Vec::new());
        let mut by_places = FxHashMap::<[Path; 2], &Pair>::default();
        for pair in &pairs {
            let [one, other] = &pair.places;
            let common = one.links.iter().rev().zip(other.links.iter().rev()).take_while(|(a, b)| a == b).count();
            let through = |length: usize| {
                let above = [one, other].map(|place| Path::new(place.root, &place.links[..place.links.len() - length]));
                Some((*by_places.get(&above)?, &one.links[one.links.len() - length..]))
            };
            if one == other && one.root == Root::Statics {
                self.set_alias(pair.local, one.clone(), pair.is_exact);
            } else if let Some((leader, links)) = (0..=common).find_map(through) {
                followers.push((pair, leader, links));
            } else {
                by_places.insert(pair.places.clone(), pair);
                leaders.push(pair);
            }
        }
        // A value that is about to be overwritten is no reason to make others shared.
        let followed: FxHashSet<Local> = followers.iter().map(|(_, leader, _)| leader.local).collect();
        let contested = self.contested(&leaders);
        leaders.retain(|&&Pair { local, .. }| {
            let is_buried = contested.contains(&local) && !followed.contains(&local) && is_stale(local);
            if is_buried {
                self.result.set(local, Annotation::Lost(self.loss));
            }
            !is_buried
        });
        self.unify_leaders(leaders);
        for (pair, leader, links) in followers {
            if !self.result.get(leader.local).is_some_and(Annotation::is_lost) {
                self.set_alias(
                    pair.local,
                    Path::new(Root::Local(leader.local), links),
                    pair.is_exact && leader.is_exact,
                );
            } else {
                let is_shared = self.standings(pair) == [Standing::Shared; 2];
                self.result.set(pair.local, if is_shared { Annotation::Shared } else { Annotation::Lost(self.loss) });
            }
        }
    }

    /// A-Id and A-Shared, and cursors.
    fn unify_leaders(&mut self, mut leaders: Vec<&Pair>) {
        // Of two that claim one owned root, the one that is that root keeps it.
        leaders.sort_by_key(|pair| pair.places.iter().filter(|place| place.root != Root::Local(pair.local)).count());
        let contested = self.contested(&leaders);
        let mut unresolved = Vec::new();
        for pair in leaders {
            let is_owned = |side: usize| self.root_annotation(side, &pair.places[side]) == Some(&Annotation::Owned);
            let is_claimed = (0..2).any(|side| self.roots[side].contains_key(&pair.places[side]));
            let annotation = match self.standings(pair) {
                [Standing::Unique, Standing::Unique] if !contested.contains(&pair.local) => Annotation::Unique,
                _ if self.is_shareable(pair) => Annotation::Shared,
                _ if is_owned(0) && is_owned(1) && !is_claimed => Annotation::Owned,
                _ => {
                    unresolved.push(pair);
                    continue;
                }
            };
            self.add_root(pair, annotation);
        }
        let cursors: Vec<_> = unresolved.iter().map(|pair| self.common_range(pair)).collect();
        for (pair, range) in unresolved.into_iter().zip(cursors) {
            match range {
                Some(range) => self.add_root(pair, Annotation::Within(range)),
                None => self.result.set(pair.local, Annotation::Lost(self.loss)),
            }
        }
    }

    /// The leaders that are unique or shared on both sides, and on one are a unique object that another is too.
    fn contested(&self, leaders: &[&Pair]) -> FxHashSet<Local> {
        let mut claims = FxHashMap::<(usize, &Path), u32>::default();
        let shareable = || leaders.iter().filter(|pair| self.is_shareable(pair));
        for pair in shareable() {
            pair.places.iter().enumerate().for_each(|claim| *claims.entry(claim).or_default() += 1);
        }
        let is_contested = |pair: &&&Pair| {
            let mut sides = pair.places.iter().enumerate().zip(self.standings(pair));
            sides.any(|(claim, standing)| standing == Standing::Unique && claims[&claim] > 1)
        };
        shareable().filter(is_contested).map(|pair| pair.local).collect()
    }

    fn is_shareable(&self, pair: &Pair) -> bool {
        self.standings(pair).iter().all(|standing| matches!(standing, Standing::Unique | Standing::Shared))
    }

    /// The path at or under which a leader lies on both sides, if it can be a cursor there.
    fn common_range(&self, pair: &Pair) -> Option<Path> {
        let ranges = [0, 1].map(|side| self.sides[side].range(&pair.places[side]));
        let [one, other] = [0, 1].map(|side| self.translate(side, ranges[side]));
        let common = one.zip(other).filter(|(one, other)| one.root == other.root).map(|(one, other)| {
            let length = one.links.iter().zip(&other.links).take_while(|(a, b)| a == b).count();
            Path::new(one.root, &one.links[..length])
        });
        let standings = self.standings(pair);
        if standings.into_iter().all(Standing::is_lendable) {
            return common.filter(|range| self.is_relaxed || self.result.standing_at(range).is_lendable());
        }
        let is_exposed = |side: usize| {
            let root = self.translate(side, ranges[side]).map(|path| self.result.standing_at(&path));
            !standings[side].is_lendable() || root.is_some_and(|standing| !standing.is_lendable())
        };
        let is_nameless = ranges.iter().all(|range| range.root == Root::Nameless);
        let is_allowed = is_nameless || self.is_relaxed && is_exposed(0) && is_exposed(1);
        let is_named = |range: &Path| range.root != Root::Statics || !range.links.is_empty();
        let common = common.filter(|range| is_named(range) && !self.result.standing_at(range).is_lendable());
        is_allowed.then(|| common.unwrap_or_else(|| Path::new(Root::Nameless, &[])))
    }

    /// A known `null` unifies with anything: the local keeps what the other side says of it.
    fn unify_nulls(&mut self) {
        let mut pending = Vec::new();
        for (local, annotation) in self.sides[0].iter() {
            match [self.sides[0].place(local), self.sides[1].place(local)] {
                [Some(place), None] => pending.push((local, 0, place)),
                [None, Some(place)] => pending.push((local, 1, place)),
                [None, None] => {
                    let wins =
                        |other: &&Annotation| **other == Annotation::Plain || annotation.is_lost() && !other.is_lost();
                    self.result.set(local, self.sides[1].get(local).filter(wins).unwrap_or(annotation).clone());
                }
                [Some(_), Some(_)] => {}
            }
        }
        // Roots before what is under them.
        pending.sort_by_key(|(local, side, place)| {
            (self.sides[*side].cursor_range(place).is_some(), place.links.len(), place.root != Root::Local(*local))
        });
        for (local, side, place) in pending {
            let delta = self.sides[side];
            if let Some(path) = self.translate(side, &place).filter(|path| self.is_faithful(side, &place, path)) {
                self.set_alias(local, path, false);
                continue;
            }
            let annotation = match (delta.standing_at(&place), self.root_annotation(side, &place)) {
                (Standing::Shared, _) => Annotation::Shared,
                (_, Some(root @ (Annotation::Unique | Annotation::Owned))) => root.clone(),
                _ => self.cursor_from(side, &place).map_or(Annotation::Lost(self.loss), Annotation::Within),
            };
            if !annotation.is_lost() {
                self.roots[side].entry(place).or_insert(local);
            }
            self.result.set(local, annotation);
        }
    }

    /// A cursor for what lies under one on this side.
    fn cursor_from(&self, side: usize, place: &Path) -> Option<Path> {
        let range = self.translate(side, self.sides[side].cursor_range(place)?)?;
        let range = self.result.range(&range).clone();
        let was_lendable = self.sides[side].standing_at(place).is_lendable();
        let is_lendable = self.result.standing_at(&range).is_lendable();
        (was_lendable == is_lendable || self.is_relaxed && !is_lendable).then_some(range)
    }

    /// Whether naming a place by `path` grants nothing that its side doesn't.
    fn is_faithful(&self, side: usize, place: &Path, path: &Path) -> bool {
        self.sides[side].standing_at(place) != Standing::Shared || self.result.standing_at(path) == Standing::Shared
    }

    /// A side's path in terms of the result's roots.
    fn translate(&self, side: usize, place: &Path) -> Option<Path> {
        let through = |length: usize| {
            let (above, links): (&[Link], _) = place.links.split_at(length);
            let &root = self.roots[side].get(&Path::new(place.root, above))?;
            Some(Path::new(Root::Local(root), links))
        };
        match place.root {
            Root::Local(_) => (0..=place.links.len()).find_map(through),
            Root::Statics | Root::Nameless => Some(place.clone()),
        }
    }

    fn add_root(&mut self, pair: &Pair, annotation: Annotation) {
        for (roots, place) in self.roots.iter_mut().zip(&pair.places) {
            roots.entry(place.clone()).or_insert(pair.local);
        }
        self.result.set(pair.local, annotation);
    }

    fn set_alias(&mut self, local: Local, path: Path, is_exact: bool) {
        let [one, other] = self.sides.map(|side| match side.get(local) {
            Some(Annotation::Alias(alias)) => alias.spelt_from,
            _ => None,
        });
        self.result.set(local, Annotation::Alias(Alias { path, is_exact, spelt_from: one.filter(|_| one == other) }));
    }

    fn standings(&self, pair: &Pair) -> [Standing; 2] {
        [0, 1].map(|side| self.sides[side].standing_at(&pair.places[side]))
    }

    /// The annotation of the root that a place is, if it has no links.
    fn root_annotation(&self, side: usize, place: &Path) -> Option<&Annotation> {
        match place.root {
            Root::Local(root) if place.links.is_empty() => self.sides[side].get(root),
            _ => None,
        }
    }
}
