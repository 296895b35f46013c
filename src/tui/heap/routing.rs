//! Finds arrows their ways between the boxes, by A* on the grid of cells.
//!
//! Two arrows share a cell only to cross at a right angle, or to join if they are of one net.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::geometry::{Area, Direction, Point, point};

/// Arrows that may join: those of one kind to one object, or from one owner.
pub type Net = u32;

#[derive(Clone, Copy)]
pub enum Origin {
    /// A row of a box, which it leaves on either side.
    Field(Area, i32),
    /// Anywhere on a box but the last so many cells of its bottom, or on an earlier arrow of its net.
    Owner(Area, i32),
}

#[derive(Clone, Debug, Default)]
pub struct Route {
    /// On the border of its box, unless it branches off another arrow.
    pub port: Option<Point>,
    /// Each with the directions in which the line leaves it.
    pub cells: Vec<(Point, u8)>,
    /// Beside its target, unless it joins another arrow.
    pub head: Option<(Point, Direction)>,
    /// For its length, bends and crossings.
    pub cost: i32,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    is_solid: bool,
    is_beside_box: bool,
    is_crossing: bool,
    /// The directions of the line in it.
    line: u8,
    net: Net,
    /// The net that is likely to leave its field through here.
    reserved: Net,
}

pub struct Router {
    grid: Area,
    /// Outside it an arrow would be out of sight.
    sheet: Area,
    cells: Vec<Cell>,
    /// By cell and direction: the search that last reached it, at what cost, and from which state.
    reached: Vec<(u32, i32, u32)>,
    search: u32,
    /// The states that may still be looked at, so that no tangle can hold up a frame.
    budget: usize,
}

const BUDGET: usize = 120_000;
const BOUNDARY: Net = Net::MAX;
const NO_STATE: u32 = u32::MAX;
const ACROSS: i32 = 2;
/// A cell is about twice as tall as it is wide.
const DOWN: i32 = 3;
const BEND: i32 = 7;
const CROSSING: i32 = 80;
const JOINING: i32 = 50;

impl Origin {
    /// About what a way to the target would cost if nothing were in it.
    pub fn least_cost(self, target: Area) -> i32 {
        let Self::Field(area, y) = self else { return 0 };
        let [left, right] = [area.x, area.right() - 1].map(|x| target.distance(point(x, y)));
        left.x.min(right.x) * ACROSS + left.y * DOWN + BEND
    }

    fn area(self) -> Area {
        let (Self::Field(area, _) | Self::Owner(area, _)) = self;
        area
    }
}

impl Router {
    pub fn new(sheet: Area) -> Self {
        let grid = sheet.grown(point(4, 3));
        let count = (grid.width * grid.height) as usize;
        Self {
            grid,
            sheet,
            cells: vec![Cell::default(); count],
            reached: vec![(0, 0, 0); 4 * count],
            search: 0,
            budget: BUDGET,
        }
    }

    pub fn add_box(&mut self, area: Area) {
        area.grown(point(1, 1)).points().for_each(|at| self.change(at, |cell| cell.is_beside_box = true));
        self.block(area);
    }

    pub fn block(&mut self, area: Area) {
        area.points().for_each(|at| self.change(at, |cell| cell.is_solid = true));
    }

    pub fn add_boundary(&mut self, area: Area) {
        area.outline().for_each(|(at, line)| self.change(at, |cell| (cell.line, cell.net) = (line, BOUNDARY)));
    }

    /// Keeps other arrows from the side of a field that faces its target.
    pub fn reserve(&mut self, origin: Origin, target: Area, net: Net) {
        let Origin::Field(from, y) = origin else { return };
        let x = match target.centre().x {
            x if x >= from.right() => from.right(),
            x if x < from.x => from.x - 1,
            _ => return,
        };
        self.change(point(x, y), |cell| cell.reserved = net);
    }

    /// How many states have been looked at.
    pub fn effort(&self) -> usize {
        BUDGET - self.budget
    }

    pub fn is_free(&self, at: Point) -> bool {
        self.index(at).is_some_and(|index| !self.cells[index].is_solid && self.cells[index].line == 0)
    }

    pub fn route(&mut self, origin: Origin, target: Area, net: Net) -> Option<Route> {
        self.search += 1;
        let estimate = |at: Point| {
            let distance = target.grown(point(1, 1)).distance(at);
            distance.x * ACROSS + distance.y * DOWN + if distance.x > 0 && distance.y > 0 { BEND } else { 0 }
        };
        // A goal is queued as a state of its own, as ending there has a cost too. Ties go to what has come furthest.
        let mut queue = BinaryHeap::new();
        for (at, direction, cost) in self.starts(origin, net) {
            if let Some((state, cost)) = self.enter(at + direction.step(), direction, cost, NO_STATE, net, origin) {
                queue.push((Reverse(cost + estimate(at + direction.step())), cost, false, state));
            }
        }
        let mut allowance = (self.budget / 4).max(300);
        while let Some((_, cost, is_goal, state)) = queue.pop() {
            if is_goal {
                return Some(Route { cost, ..self.lay(state, origin, net) });
            }
            if cost > self.reached[state as usize].1 {
                continue;
            }
            (allowance, self.budget) = (allowance.checked_sub(1)?, self.budget.saturating_sub(1));
            let ((at, heading), cell) = (self.place_of(state), self.cells[state as usize / 4]);
            let is_joining = cell.line != 0 && cell.net == net;
            if let Some(toll) = if is_joining { Some(JOINING) } else { self.toll(state, origin, target) } {
                queue.push((Reverse(cost + toll), cost, true, state));
            }
            let ways = Direction::ALL
                .into_iter()
                .filter(|&way| way == heading || (cell.line == 0 && way != heading.opposite()));
            for way in ways.filter(|_| !is_joining) {
                let (next, cost) = (at + way.step(), cost + if way == heading { 0 } else { BEND });
                if let Some((state, cost)) = self.enter(next, way, cost, state, net, origin) {
                    // A little greed saves most of the search, and costs hardly a bend.
                    queue.push((Reverse(cost + estimate(next) * 5 / 4), cost, false, state));
                }
            }
        }
        None
    }

    /// Each is a cell that an arrow may set out from, with its direction and its cost.
    fn starts(&self, origin: Origin, net: Net) -> Vec<(Point, Direction, i32)> {
        let (area, footer) = match origin {
            Origin::Field(area, y) => {
                return vec![(point(area.right() - 1, y), Direction::Right, 0), (point(area.x, y), Direction::Left, 1)];
            }
            Origin::Owner(area, footer) => (area, footer),
        };
        // The top has the title, and the sides the fields' own arrows.
        let bottom =
            (area.x + 1..area.right() - 1 - footer).map(|x| (point(x, area.bottom() - 1), Direction::Down, BEND));
        let corners = [area.y, area.bottom() - 1].into_iter().flat_map(|y| {
            [(point(area.right() - 1, y), Direction::Right, 3 * BEND), (point(area.x, y), Direction::Left, 3 * BEND)]
        });
        let laid =
            self.cells.iter().enumerate().filter(|(_, cell)| cell.net == net && !cell.is_solid && !cell.is_crossing);
        let branches =
            laid.flat_map(|(index, _)| Direction::ALL.map(|way| (self.place_of(4 * index as u32).0, way, 0)));
        bottom.chain(corners).chain(branches).collect()
    }

    /// The state and its cost, if the cell can be entered that way and hasn't been more cheaply.
    fn enter(
        &mut self,
        at: Point,
        way: Direction,
        cost: i32,
        from: u32,
        net: Net,
        origin: Origin,
    ) -> Option<(u32, i32)> {
        let index = self.index(at)?;
        let cell = self.cells[index];
        let mut cost = cost + if way.is_vertical() { DOWN } else { ACROSS };
        cost += match cell {
            Cell { is_solid: true, .. } | Cell { is_crossing: true, .. } => return None,
            Cell { line: 0, .. } => 0,
            _ if cell.net == net && matches!(origin, Origin::Field(..)) => 0,
            _ if cell.net == net || cell.line & way.axis() != 0 => return None,
            Cell { net: BOUNDARY, .. } => CROSSING / 2,
            _ => CROSSING,
        };
        cost += if cell.reserved != 0 && cell.reserved != net { 30 } else { 0 };
        cost += i32::from(cell.is_beside_box) * 2 + if self.sheet.contains(at) { 0 } else { 12 };
        let state = 4 * index + way as usize;
        let (search, known, _) = self.reached[state];
        (search != self.search || cost < known).then(|| {
            self.reached[state] = (self.search, cost, from);
            (state as u32, cost)
        })
    }

    /// What it costs to end with a head here, if one can.
    fn toll(&self, state: u32, origin: Origin, target: Area) -> Option<i32> {
        let ((at, heading), from) = (self.place_of(state), origin.area());
        let next = at + heading.step();
        if !target.contains(next) || self.cells[state as usize / 4].line != 0 {
            return None;
        }
        // A head with no shaft behind it is hard to read.
        let is_stub = self.reached[state as usize].2 == NO_STATE;
        let toll = match heading.is_vertical() {
            true if next.x == target.x || next.x == target.right() - 1 => return None,
            true => (next.x - target.centre().x).abs() * 5 / 2,
            false if next.y == target.bottom() - 1 => 48,
            false if next.y == target.y => 42,
            // Between boxes that stand one over the other, an arrow goes round the side.
            false if from.x == target.x || from.right() == target.right() => 4,
            false => 22,
        };
        Some(toll + if is_stub { 30 } else { 0 })
    }

    fn lay(&mut self, goal: u32, origin: Origin, net: Net) -> Route {
        let earlier = |&state: &u32| Some(self.reached[state as usize].2).filter(|&from| from != NO_STATE);
        let mut path: Vec<_> = std::iter::successors(Some(goal), earlier).map(|state| self.place_of(state)).collect();
        path.reverse();
        let ((first, leaving), (last, arriving)) = (path[0], path[path.len() - 1]);
        let (start, area) = (first - leaving.step(), origin.area());
        let mut route = Route::default();
        match area.contains(start) {
            true => route.port = Some(start),
            false => route.cells.push((start, leaving.bit())),
        }
        route.cells.extend(path.windows(2).map(|pair| (pair[0].0, pair[0].1.opposite().bit() | pair[1].1.bit())));
        match self.is_free(last) {
            true => route.head = Some((last, arriving)),
            false => route.cells.push((last, arriving.opposite().bit())),
        }
        for &(at, line) in &route.cells {
            self.change(at, |cell| match cell.line != 0 && cell.net != net {
                true => cell.is_crossing = true,
                false => (cell.line, cell.net) = (cell.line | line, net),
            });
        }
        route.head.into_iter().for_each(|(at, _)| self.change(at, |cell| cell.is_solid = true));
        route
    }

    fn index(&self, at: Point) -> Option<usize> {
        self.grid.contains(at).then(|| ((at.y - self.grid.y) * self.grid.width + at.x - self.grid.x) as usize)
    }

    fn place_of(&self, state: u32) -> (Point, Direction) {
        let index = state as i32 / 4;
        (
            self.grid.corner() + point(index % self.grid.width, index / self.grid.width),
            Direction::ALL[state as usize % 4],
        )
    }

    fn change(&mut self, at: Point, change: impl FnOnce(&mut Cell)) {
        if let Some(index) = self.index(at) {
            change(&mut self.cells[index]);
        }
    }
}
