//! Points and rectangles of the picture, which has no edges and so needs signed numbers.

use std::ops::{Add, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Area {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Right,
    Down,
    Left,
    Up,
}

pub const fn point(x: i32, y: i32) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Point;

    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;

    fn sub(self, other: Point) -> Point {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Area {
    pub fn new(corner: Point, size: Point) -> Self {
        Self { x: corner.x, y: corner.y, width: size.x, height: size.y }
    }

    /// The smallest that holds them all.
    pub fn around(areas: impl IntoIterator<Item = Area>) -> Self {
        areas.into_iter().reduce(Area::union).unwrap_or_default()
    }

    pub fn corner(self) -> Point {
        point(self.x, self.y)
    }

    pub fn size(self) -> Point {
        point(self.width, self.height)
    }

    /// Just outside, as is [`Area::bottom`].
    pub fn right(self) -> i32 {
        self.x + self.width
    }

    pub fn bottom(self) -> i32 {
        self.y + self.height
    }

    pub fn centre(self) -> Point {
        point(self.x + self.width / 2, self.y + self.height / 2)
    }

    pub fn moved(self, by: Point) -> Self {
        Self::new(self.corner() + by, self.size())
    }

    /// On every side.
    pub fn grown(self, by: Point) -> Self {
        Self::new(self.corner() - by, self.size() + by + by)
    }

    pub fn union(self, other: Area) -> Self {
        let corner = point(self.x.min(other.x), self.y.min(other.y));
        Self::new(corner, point(self.right().max(other.right()), self.bottom().max(other.bottom())) - corner)
    }

    pub fn contains(self, at: Point) -> bool {
        (self.x..self.right()).contains(&at.x) && (self.y..self.bottom()).contains(&at.y)
    }

    pub fn shares_rows(self, other: Area) -> bool {
        self.y < other.bottom() && other.y < self.bottom()
    }

    pub fn overlaps(self, other: Area) -> bool {
        self.shares_rows(other) && self.x < other.right() && other.x < self.right()
    }

    /// How far a point is outside it, along each axis.
    pub fn distance(self, at: Point) -> Point {
        point((self.x - at.x).max(at.x + 1 - self.right()).max(0), (self.y - at.y).max(at.y + 1 - self.bottom()).max(0))
    }

    pub fn points(self) -> impl Iterator<Item = Point> {
        (self.y..self.bottom()).flat_map(move |y| (self.x..self.right()).map(move |x| point(x, y)))
    }

    /// The cells of its outline, each with the directions in which the outline leaves it.
    pub fn outline(self) -> impl Iterator<Item = (Point, u8)> {
        use Direction::*;
        let (last_x, last_y) = (self.right() - 1, self.bottom() - 1);
        let across = (self.x + 1..last_x).flat_map(move |x| [self.y, last_y].map(|y| (point(x, y), Left.axis())));
        let down = (self.y + 1..last_y).flat_map(move |y| [self.x, last_x].map(|x| (point(x, y), Up.axis())));
        across.chain(down).chain([
            (point(self.x, self.y), Right.bit() | Down.bit()),
            (point(last_x, self.y), Left.bit() | Down.bit()),
            (point(self.x, last_y), Right.bit() | Up.bit()),
            (point(last_x, last_y), Left.bit() | Up.bit()),
        ])
    }
}

impl Direction {
    pub const ALL: [Direction; 4] = [Self::Right, Self::Down, Self::Left, Self::Up];

    pub fn step(self) -> Point {
        [point(1, 0), point(0, 1), point(-1, 0), point(0, -1)][self as usize]
    }

    pub fn opposite(self) -> Self {
        Self::ALL[(self as usize + 2) % 4]
    }

    pub fn is_vertical(self) -> bool {
        self as usize % 2 == 1
    }

    /// In a set of directions.
    pub fn bit(self) -> u8 {
        1 << self as u8
    }

    /// The set of it and its opposite.
    pub fn axis(self) -> u8 {
        self.bit() | self.opposite().bit()
    }
}
