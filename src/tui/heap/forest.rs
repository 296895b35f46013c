//! Finds the shapes in a graph: a spanning forest whose trees are the lists, trees and tables that a person would draw.

use super::geometry::Point;
use crate::machine::Kind;

/// Something to place: a box, or an owner's boundary with all that is in it. They come oldest first.
pub struct Item {
    pub size: Point,
    pub kind: Option<Kind>,
    pub links: Vec<Link>,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub to: usize,
    pub slot: u32,
    pub strength: Strength,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// It holds only at some other step, or is only an owner edge.
    Passing,
    /// A way back, or a short cut.
    Weak,
    Strong,
    Owning,
}

pub struct Forest {
    pub roots: Vec<usize>,
    /// For each item, in the order of its fields.
    pub children: Vec<Vec<Link>>,
}

impl Strength {
    /// Shape alone can't tell which way a doubly linked list runs, but its names can.
    pub fn of_field(name: &str) -> Self {
        const BACKWARDS: [&str; 9] = ["prev", "pred", "before", "back", "parent", "owner", "tail", "last", "rear"];
        let name = name.to_lowercase();
        if name == "up" || BACKWARDS.iter().any(|word| name.starts_with(word)) { Self::Weak } else { Self::Strong }
    }
}

impl Forest {
    pub fn new(items: &[Item]) -> Self {
        let mut forest = Forest { roots: Vec::new(), children: vec![Vec::new(); items.len()] };
        let mut spanning: Vec<Vec<Link>> = (0..items.len()).map(|from| spanning_links(items, from)).collect();
        // Two items that span each other would leave neither a root, so the older wins.
        for from in 0..items.len() {
            let is_mutual = |link: &Link| link.to < from && spanning[link.to].iter().any(|back| back.to == from);
            spanning[from] = spanning[from].iter().copied().filter(|link| !is_mutual(link)).collect();
        }
        let mut is_spanned = vec![false; items.len()];
        spanning.iter().flatten().for_each(|link| is_spanned[link.to] = true);
        let mut is_claimed = vec![false; items.len()];
        for root in (0..items.len()).filter(|&item| !is_spanned[item]).chain(0..items.len()) {
            if !std::mem::replace(&mut is_claimed[root], true) {
                forest.roots.push(root);
                forest.claim(root, items, &spanning, &mut is_claimed);
            }
        }
        forest
    }

    /// An item with all that hangs from it.
    pub fn family(&self, item: usize) -> Vec<usize> {
        let (mut family, mut next) = (vec![item], 0);
        while let Some(&member) = family.get(next) {
            family.extend(self.children[member].iter().map(|link| link.to));
            next += 1;
        }
        family
    }

    /// Its own kind first and all at once, so that a list is followed to its end before its elements lead elsewhere.
    fn claim(&mut self, from: usize, items: &[Item], spanning: &[Vec<Link>], is_claimed: &mut [bool]) {
        let (kin, others): (Vec<Link>, _) =
            spanning[from].iter().partition(|link| items[link.to].kind == items[from].kind);
        let is_array = matches!(items[from].kind, Some(Kind::Array(_)));
        let batches = std::iter::once(&kin[..]).chain(others.chunks(if is_array { usize::MAX } else { 1 }));
        for batch in batches {
            let free: Vec<_> = batch.iter().filter(|link| !std::mem::replace(&mut is_claimed[link.to], true)).collect();
            self.children[from].extend(free.iter().copied());
            free.iter().for_each(|link| self.claim(link.to, items, spanning, is_claimed));
        }
        self.children[from].sort_by_key(|link| link.slot);
    }
}

fn spanning_links(items: &[Item], from: usize) -> Vec<Link> {
    let is_strong = |link: &&Link| link.strength >= Strength::Strong;
    let is_held_otherwise = |to: usize| {
        let mut others = items.iter().enumerate().filter(|&(other, _)| other != from);
        others.any(|(_, item)| item.links.iter().any(|link| link.to == to && link.strength >= Strength::Weak))
    };
    // What points into an older structure from outside, as an iterator does, stands beside it and not at its head.
    let is_onlooker = items[from].links.iter().filter(is_strong).any(|link| {
        let target = &items[link.to];
        let is_structure = target.links.iter().any(|link| is_strong(&link));
        link.to < from && target.kind != items[from].kind && is_structure && is_held_otherwise(link.to)
    });
    let spans = |link: &&Link| match link.strength {
        _ if link.to == from => false,
        Strength::Owning => true,
        Strength::Strong => !is_onlooker || link.to > from || items[link.to].kind == items[from].kind,
        // In `Cons(head, tail)` the name misleads: nothing else leads there, and nothing leads back.
        Strength::Weak => !is_held_otherwise(link.to) && items[link.to].links.iter().all(|back| back.to != from),
        Strength::Passing => false,
    };
    items[from].links.iter().filter(spans).copied().collect()
}
