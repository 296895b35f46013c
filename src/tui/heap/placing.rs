//! Gives each item a place: lists run across and wind back, trees hang down, tables fan out to the right.

use super::forest::{Forest, Item, Link, Strength};
use super::geometry::{Area, Point, point};
use crate::machine::Kind;

#[derive(Clone, Copy)]
pub struct Manner {
    /// Between items that have arrows between them.
    pub apart: Point,
    /// Between the branches of a tree, and between its levels.
    pub branches: Point,
    /// A list that is too wide goes on in another row.
    pub winds: bool,
    pub head: Head,
    /// A tree may go into a hollow of another.
    pub nestles: bool,
    /// The side of the biggest tree that those which refer to it go on, by its signs. Zero leaves it open.
    pub side: Point,
}

/// Where that which holds both ends of a list stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Head {
    AboveMiddle,
    AboveFirst,
    InRow,
    /// With room for an iterator between it and the list.
    High,
}

/// Items with their places. The first is its head.
#[derive(Clone, Default)]
struct Block(Vec<(usize, Area)>);

struct Placer<'a> {
    items: &'a [Item],
    forest: Forest,
    manner: Manner,
    /// The kinds that refer to their own kind through more than one field.
    branching: Vec<Option<Kind>>,
}

/// The corner of each item. It tries to keep within `room`, and the whole begins at the origin.
pub fn place(items: &[Item], manner: Manner, room: Point) -> Vec<Point> {
    let forest = Forest::new(items);
    let (mut first_slots, mut branching) = (Vec::new(), Vec::new());
    for (item, children) in items.iter().zip(&forest.children) {
        for link in children.iter().filter(|link| items[link.to].kind == item.kind) {
            match first_slots.iter().find(|&&(kind, _)| kind == item.kind) {
                Some(&(_, slot)) if slot != link.slot => branching.push(item.kind),
                Some(_) => {}
                None => first_slots.push((item.kind, link.slot)),
            }
        }
    }
    let placer = Placer { items, forest, manner, branching };
    let whole = placer.gather(placer.forest.roots.iter().map(|&root| placer.chain(root, room.x)).collect(), room);
    let (mut corners, origin) = (vec![Point::default(); items.len()], whole.bounds().corner());
    whole.0.iter().for_each(|&(item, area)| corners[item] = area.corner() - origin);
    corners
}

impl Block {
    fn bounds(&self) -> Area {
        Area::around(self.0.iter().map(|&(_, area)| area))
    }

    fn head(&self) -> Area {
        self.0.first().map_or(Area::default(), |&(_, area)| area)
    }

    fn add(&mut self, other: &Block, by: Point) {
        self.0.extend(other.0.iter().map(|&(item, area)| (item, area.moved(by))));
    }

    /// How far right `other` must move to keep `gap` from all that it shares rows with.
    fn clearance(&self, other: &Block, gap: i32) -> i32 {
        let pairs = self.0.iter().flat_map(|&(_, own)| other.0.iter().map(move |&(_, area)| (own, area)));
        let facing = pairs.filter(|(own, area)| own.grown(point(0, 1)).shares_rows(*area));
        facing.map(|(own, area)| own.right() + gap - area.x).max().unwrap_or(0)
    }
}

impl Placer<'_> {
    fn is_branching(&self, item: usize) -> bool {
        self.branching.contains(&self.items[item].kind)
    }

    /// The child that goes on in the same row.
    fn successor(&self, item: usize) -> Option<Link> {
        let (children, kind) = (&self.forest.children[item], self.items[item].kind);
        if self.is_branching(item) {
            return None;
        }
        let only = || match children[..] {
            _ if self.onward_slot(item).is_some() => None,
            [link]
                if !self.is_branching(link.to)
                    && (self.manner.head == Head::InRow || !self.has_short_cut(item, link)) =>
            {
                Some(link)
            }
            _ => None,
        };
        children.iter().find(|link| self.items[link.to].kind == kind).copied().or_else(only)
    }

    /// Whether it also refers to something further along, as to the end of its list.
    fn has_short_cut(&self, item: usize, child: Link) -> bool {
        let family = self.forest.family(child.to);
        let mut links = self.items[item].links.iter().filter(|link| link.strength > Strength::Passing);
        links.any(|link| family[1..].contains(&link.to))
    }

    /// An item and its successors, in rows that wind from side to side. Its head is at the origin.
    fn chain(&self, first: usize, width: i32) -> Block {
        let members: Vec<_> = std::iter::successors(Some(first), |&item| Some(self.successor(item)?.to)).collect();
        let turn = self.turn_of_ring(&members);
        let (mut whole, mut row, mut last, mut is_rightwards) =
            (Block::default(), Block::default(), Area::default(), true);
        let mut left_edge = 0;
        let close = |whole: &mut Block, row: &mut Block| {
            let top =
                if whole.0.is_empty() { 0 } else { whole.bounds().bottom() + self.manner.apart.y - row.bounds().y };
            whole.add(&std::mem::take(row), point(0, top));
        };
        for (index, &member) in members.iter().enumerate() {
            let unit = self.unit(member, if index == 0 { width } else { (width - last.right()).max(width / 2) });
            let (gap, bounds) = (self.manner.apart.x, unit.bounds());
            let mut x = if is_rightwards { row.clearance(&unit, gap) } else { -unit.clearance(&row, gap) };
            // A row that ends keeps room for the arrow that turns down from it.
            let lane = if index + 1 < members.len() { 2 } else { 0 };
            let is_over = match is_rightwards {
                true => x + bounds.right() + lane > left_edge + width,
                false => x + bounds.x < left_edge - 1,
            };
            if index == 0 {
                left_edge = bounds.x;
            } else if (is_over && self.manner.winds) || turn == Some(index) {
                close(&mut whole, &mut row);
                x = if is_rightwards { last.right() - unit.head().width } else { last.x };
                if self.manner.winds {
                    x = x.min(left_edge + width - bounds.right()).max(left_edge - bounds.x);
                }
                is_rightwards = !is_rightwards;
            }
            row.add(&unit, point(x, 0));
            last = unit.head().moved(point(x, 0));
        }
        close(&mut whole, &mut row);
        whole
    }

    /// A ring turns half way, so that its end comes back beside its beginning.
    fn turn_of_ring(&self, members: &[usize]) -> Option<usize> {
        let last = &self.items[*members.last()?];
        let closing =
            last.links.iter().filter(|link| link.strength >= Strength::Strong && self.items[link.to].kind == last.kind);
        let start = closing.filter_map(|link| members.iter().position(|&member| member == link.to)).min()?;
        (members.len() - start >= 4).then(|| start + (members.len() - start).div_ceil(2))
    }

    /// An item at the origin, with all its children but its successor.
    fn unit(&self, item: usize, width: i32) -> Block {
        let (own, successor) = (Area::new(Point::default(), self.items[item].size), self.successor(item));
        let mut block = Block(vec![(item, own)]);
        let is_side = |link: &&Link| successor.is_none_or(|next| next.to != link.to);
        let children: Vec<Link> = self.forest.children[item].iter().filter(is_side).copied().collect();
        let onward = successor.map(|link| link.slot).or_else(|| self.onward_slot(item));
        match (&children[..], onward) {
            ([], _) => {}
            _ if self.is_branching(item) => self.hang(&mut block, &children, width),
            (_, Some(onward)) => self.flank(&mut block, &children, onward, width),
            ([_], None) => self.hang(&mut block, &children, width),
            (_, None) => self.fan(&mut block, &children, width),
        }
        block
    }

    /// The field through which its kind goes on, so that the last of a list looks like the rest.
    fn onward_slot(&self, item: usize) -> Option<u32> {
        let kin = (0..self.items.len()).filter(|&other| self.items[other].kind == self.items[item].kind);
        let mut links = kin.flat_map(|other| &self.forest.children[other]);
        links.find(|link| self.items[link.to].kind == self.items[item].kind).map(|link| link.slot)
    }

    fn side_by_side(&self, children: &[Link], width: i32) -> (Block, Vec<Area>) {
        let (mut row, mut heads) = (Block::default(), Vec::new());
        for link in children {
            let child = self.chain(link.to, width);
            let is_tree = self.is_branching(link.to) || self.forest.children[link.to].is_empty();
            let by =
                point(row.clearance(&child, if is_tree { self.manner.branches.x } else { self.manner.apart.x }), 0);
            heads.push(child.head().moved(by));
            row.add(&child, by);
        }
        (row, heads)
    }

    /// Below, as in a tree.
    fn hang(&self, block: &mut Block, children: &[Link], width: i32) {
        let (item, own) = block.0[0];
        let (row, heads) = self.side_by_side(children, width);
        let (mut middle, mut gap) = (Area::around(heads).centre().x, self.manner.branches.y);
        match children {
            [only] if self.is_branching(item) => {
                let kin = self
                    .forest
                    .children
                    .iter()
                    .zip(self.items)
                    .filter(|(_, other)| other.kind == self.items[item].kind);
                let is_left = kin.flat_map(|(links, _)| links).any(|link| link.slot > only.slot);
                middle += (own.width / 2 + 2) * if is_left { 1 } else { -1 };
            }
            [only] if self.is_branching(only.to) => (middle, gap) = (middle - own.width / 2 - 2, gap),
            [_] if self.manner.head == Head::AboveFirst => {
                (middle, gap) = (middle + own.width / 2 + 3, self.manner.apart.y - 1)
            }
            [_] if self.manner.head == Head::High => {
                (middle, gap) = (row.bounds().centre().x, 2 * self.manner.apart.y + 4)
            }
            [_] => (middle, gap) = (row.bounds().centre().x, self.manner.apart.y),
            _ => {}
        }
        block.add(&row, point(own.centre().x - middle, own.height + gap - row.bounds().y));
    }

    /// Above or below a list, on the side where their arrows don't cross the list's own.
    fn flank(&self, block: &mut Block, children: &[Link], onward: u32, width: i32) {
        let own = block.head();
        let is_above = |link: &Link| link.slot < onward && self.forest.children[link.to].is_empty();
        let (above, below): (Vec<Link>, Vec<Link>) = children.iter().copied().partition(is_above);
        for (side, is_up) in [(above, true), (below, false)] {
            let (row, _) = self.side_by_side(&side, width);
            let (bounds, gap) = (row.bounds(), self.manner.branches.y);
            // Far enough right that the arrow needs only one bend.
            let x = (own.width + 1 - row.head().width / 2).max(0);
            block.add(&row, point(x, if is_up { -gap - bounds.bottom() } else { own.height + gap - bounds.y }));
        }
    }

    /// To the right, one under another, as the rows of a table.
    fn fan(&self, block: &mut Block, children: &[Link], width: i32) {
        let own = block.head();
        let x = own.width + self.manner.apart.x + (children.len() as i32 - 2).clamp(0, 8);
        let (mut column, mut y) = (Block::default(), 0);
        for link in children {
            let child = self.chain(link.to, (width - x).max(width / 2));
            let bounds = child.bounds();
            column.add(&child, point(x - bounds.x, y - bounds.y));
            y += bounds.height + self.manner.branches.y + i32::from(child.0.len() > 1 && self.manner.branches.y == 0);
        }
        block.add(&column, point(0, ((own.height - column.bounds().height) / 2).min(0)));
    }

    /// Puts the trees together: the biggest first, and each next one near what it refers to.
    fn gather(&self, mut blocks: Vec<Block>, room: Point) -> Block {
        let (mut whole, mut taken) = (Block::default(), Vec::new());
        let mut places: Vec<Option<Area>> = vec![None; self.items.len()];
        let mut neighbours = vec![Vec::new(); self.items.len()];
        for (from, item) in self.items.iter().enumerate() {
            for link in &item.links {
                let pull = if link.strength == Strength::Passing { 1 } else { 3 };
                neighbours[from].push((link.to, pull));
                neighbours[link.to].push((from, pull));
            }
        }
        while !blocks.is_empty() {
            // Each is a move that would put one of the block's items on a neighbour, with its weight.
            let pulls = |block: &Block| -> Vec<(Point, i32)> {
                let each =
                    block.0.iter().flat_map(|&(item, area)| neighbours[item].iter().map(move |&link| (area, link)));
                each.filter_map(|(area, (other, pull))| Some((places[other]?.centre() - area.centre(), pull))).collect()
            };
            let urgency =
                |block: &Block| (!pulls(block).is_empty(), if whole.0.is_empty() { block.0.len() } else { 0 });
            let next = (0..blocks.len()).rev().max_by_key(|&index| urgency(&blocks[index])).unwrap_or(0);
            let block = blocks.remove(next);
            let by =
                if whole.0.is_empty() { Point::default() } else { self.berth(&block, &pulls(&block), &taken, room) };
            block.0.iter().for_each(|&(item, area)| places[item] = Some(area.moved(by)));
            match self.manner.nestles {
                true => taken.extend(block.0.iter().map(|(_, area)| area.moved(by))),
                false => taken.push(block.bounds().moved(by)),
            }
            whole.add(&block, by);
        }
        whole
    }

    /// The best move for a block that keeps it clear of what is taken.
    fn berth(&self, block: &Block, pulls: &[(Point, i32)], taken: &[Area], room: Point) -> Point {
        let (own, all) = (block.bounds(), Area::around(taken.iter().copied()));
        let gap = if pulls.is_empty() {
            point(self.manner.apart.x - 2, 1)
        } else {
            point(self.manner.apart.x.max(5), self.manner.apart.y)
        };
        let mut xs: Vec<_> =
            taken.iter().flat_map(|area| [area.x, area.right() + gap.x, area.x - gap.x - own.width]).collect();
        let mut ys: Vec<_> =
            taken.iter().flat_map(|area| [area.y, area.bottom() + gap.y, area.y - gap.y - own.height]).collect();
        xs.extend(pulls.iter().map(|(by, _)| own.x + by.x).chain([all.x, all.right() - own.width]));
        ys.extend(pulls.iter().map(|(by, _)| own.y + by.y));
        for values in [&mut xs, &mut ys] {
            values.sort_unstable();
            values.dedup();
        }
        let cost = |corner: Point| {
            let (by, size) = (corner - own.corner(), all.union(Area::new(corner, own.size())).size());
            let overflow = 8 * (size.x - room.x.max(all.width)).max(0) + 12 * (size.y - room.y.max(all.height)).max(0);
            let stretch: i32 =
                pulls.iter().map(|&(wish, pull)| pull * ((wish.x - by.x).abs() + 2 * (wish.y - by.y).abs())).sum();
            // With nothing to pull it, it comes next in the order of reading.
            let from_start = corner - all.corner();
            let area = Area::new(corner, own.size());
            let is_on_side = match (self.manner.side.x, self.manner.side.y) {
                (0, 0) => true,
                (x, 0) => (area.centre().x - all.centre().x) * x >= 0 && area.shares_rows(all),
                (x, y) => {
                    let is_flush = x == 0 || if x < 0 { area.x == all.x } else { area.right() == all.right() };
                    is_flush && if y < 0 { area.bottom() <= all.y } else { area.y >= all.bottom() }
                }
            };
            match pulls.iter().map(|(_, pull)| pull).sum() {
                1.. if !is_on_side => i32::MAX,
                0 if from_start.x < 0 || from_start.y < 0 => i32::MAX,
                0 => (size.x - room.x.max(all.width)).max(0) * 10_000 + from_start.y * room.x + from_start.x,
                weight => stretch * 4 / weight + overflow * 4 + size.x + 2 * size.y,
            }
        };
        let mut corners: Vec<_> =
            ys.iter().flat_map(|&y| xs.iter().map(move |&x| point(x, y))).map(|at| (cost(at), at)).collect();
        corners.sort_unstable();
        let is_free =
            |&corner: &Point| !taken.iter().any(|area| area.grown(gap).overlaps(Area::new(corner, own.size())));
        corners.into_iter().map(|(_, corner)| corner).find(is_free).unwrap_or(point(all.x, all.bottom() + gap.y))
            - own.corner()
    }
}
