//! Effect shapes, effects, and subshaping by what shapes denote (§6.4).

use smallvec::SmallVec;

use super::nesting::Nesting;
use super::types::Context;

/// The band `context.depth`, or everything from that band down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shape {
    pub context: Context,
    pub levels: Levels,
}

/// One level of the owner tree, counted from some context, or that level and all below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Levels {
    pub depth: i64,
    pub is_under: bool,
}

/// A write includes the read (FXEQ-READINWRITE).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Effect {
    pub is_write: bool,
    pub shape: Shape,
}

impl Levels {
    pub fn deeper(self, by: i64) -> Levels {
        Levels { depth: self.depth + by, ..self }
    }

    #[inline]
    pub fn contains(self, depth: i64) -> bool {
        depth == self.depth || self.is_under && depth > self.depth
    }

    /// Whether each of these levels is one of the others.
    pub fn are_among(self, others: impl Iterator<Item = Levels> + Clone) -> bool {
        match self.is_under {
            true => Levels::unbroken_from(others).is_some_and(|first| first <= self.depth),
            false => others.into_iter().any(|other| other.contains(self.depth)),
        }
    }

    /// The first level from which none is missing.
    fn unbroken_from(all: impl Iterator<Item = Levels> + Clone) -> Option<i64> {
        let mut first = all.clone().filter(|levels| levels.is_under).map(|levels| levels.depth).min()?;
        let mut bands: SmallVec<[i64; 8]> = all.map(|levels| levels.depth).filter(|&depth| depth < first).collect();
        bands.sort_unstable();
        for band in bands.into_iter().rev() {
            first -= i64::from(band == first - 1);
        }
        Some(first)
    }
}

impl Shape {
    pub const EVERYTHING: Shape = Shape::under(Context::World, 0);

    pub const fn band(context: Context, depth: i64) -> Shape {
        Shape { context, levels: Levels { depth, is_under: false } }
    }

    pub const fn under(context: Context, depth: i64) -> Shape {
        Shape { context, levels: Levels { depth, is_under: true } }
    }

    /// The least shape around this one whose context passes a test, which `world` must. `None` if it denotes nothing.
    pub fn widened(self, nesting: &Nesting, is_kept: impl Fn(Context) -> bool) -> Option<Shape> {
        if let Some((context, up)) = nesting.chain(self.context).zip(0..).find(|&(context, _)| is_kept(context)) {
            return Some(Shape { context, levels: self.levels.deeper(up) });
        }
        let depth = self.levels.depth + nesting.root(self.context).1;
        (!nesting.is_void(self.context)).then_some(Shape::under(Context::World, depth))
    }

    /// `self ⊑ ⋃ others`.
    pub fn is_within(self, nesting: &Nesting, others: impl Iterator<Item = Shape> + Clone) -> bool {
        let mut seen_from_here = SmallVec::<[Levels; 8]>::new();
        let mut at_unknown_distance = SmallVec::<[Context; 2]>::new();
        for other in others.clone() {
            match nesting.distance(self.context, other.context) {
                _ if other.context.is_faulty() => return true,
                Some(distance) if distance.is_exact => seen_from_here.push(other.levels.deeper(-distance.least)),
                Some(distance) if !at_unknown_distance.contains(&other.context) => {
                    // However far up that context is, what it has without a gap is covered.
                    at_unknown_distance.push(other.context);
                    let alike = others.clone().filter(|shape| shape.context == other.context);
                    let first = Levels::unbroken_from(alike.map(|shape| shape.levels));
                    seen_from_here.extend(first.map(|first| Levels { depth: first - distance.least, is_under: true }));
                }
                _ => {}
            }
        }
        self.levels.are_among(seen_from_here.iter().copied()) || nesting.is_void(self.context)
    }

    pub fn spell(self, name: &impl Fn(Context) -> String) -> String {
        let band = match self.levels.depth {
            0 => name(self.context),
            depth => format!("{}.{depth}", name(self.context)),
        };
        if self.levels.is_under { format!("under({band})") } else { band }
    }
}

impl Effect {
    pub const ANYTHING: Effect = Effect { is_write: true, shape: Shape::EVERYTHING };

    pub fn on(is_write: bool, context: Context) -> Effect {
        Effect { is_write, shape: Shape::band(context, 0) }
    }

    pub fn moved_to(self, context: Context) -> Effect {
        Effect { shape: Shape { context, ..self.shape }, ..self }
    }

    /// SUBFX-BASIC.
    pub fn is_within(self, nesting: &Nesting, clause: &[Effect]) -> bool {
        let enough = clause.iter().filter(|allowed| allowed.is_write || !self.is_write);
        self.shape.is_within(nesting, enough.map(|allowed| allowed.shape))
    }

    pub fn verb(self) -> &'static str {
        if self.is_write { "writes" } else { "reads" }
    }

    pub fn spell(self, name: &impl Fn(Context) -> String) -> String {
        format!("{} {}", self.verb(), self.shape.spell(name))
    }
}

/// As a program would have it.
pub fn spell_clause(clause: &[Effect], name: &impl Fn(Context) -> String) -> String {
    let half = |is_write: bool| {
        let mut effects = clause.iter().filter(|effect| effect.is_write == is_write);
        let first = effects.next()?.spell(name);
        Some(effects.fold(first, |text, effect| format!("{text}, {}", effect.shape.spell(name))))
    };
    let halves: Vec<String> = [false, true].into_iter().filter_map(half).collect();
    if halves.is_empty() { "reads nothing".into() } else { halves.join(" ") }
}
