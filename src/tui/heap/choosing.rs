//! Chooses among the ways to lay a plan out, by trying the arrows on each.

use rustc_hash::FxHashSet;

use super::geometry::{Area, Point, point};
use super::layout::{Density, Layout, Terms};
use super::placing::{Head, Manner};
use super::plan::{Plan, Slot};
use super::routing::{Origin, Router};
use crate::machine::Reference;

/// With more parts, only the size of a layout is judged.
const MOST_TRIED: usize = 20;

/// After this much routing, the places of the smaller trees are left as they are.
const MOST_EFFORT: usize = 60_000;

/// What a field refers to at some point of the run.
type Moment = fn(&Slot) -> Option<Reference>;

pub fn best_layout(plan: &Plan, terms: &Terms) -> Layout {
    // The chapters of a big program should all look alike.
    let is_whole = *plan.steps.start() == 0;
    let densities = match terms.density {
        Some(density) => vec![density],
        None if is_whole => vec![Density::Full, Density::Trim, Density::Compact],
        None => vec![Density::Trim],
    };
    let mut best: Option<(i32, Layout)> = None;
    for density in densities {
        let sizes =
            |density| Layout::new(plan, terms, density, usual(density)).areas().map(Area::size).collect::<Vec<_>>();
        let is_repeat = density == Density::Trim && best.is_some() && sizes(density) == sizes(Density::Full);
        if !is_repeat && best.as_ref().is_none_or(|&(cost, _)| cost > loss(density, plan)) {
            let found = best_at(plan, terms, density, is_whole && plan.parts.len() <= MOST_TRIED);

            best = best.filter(|(cost, _)| *cost <= found.0).or(Some(found));
        }
        if density == Density::Trim && best.as_ref().is_some_and(|(_, layout)| layout.sheet.size() == terms.room) {
            break;
        }
    }
    best.map_or_else(|| Layout::new(plan, terms, Density::Trim, usual(Density::Trim)), |(_, layout)| layout)
}

fn usual(density: Density) -> Manner {
    let (apart, branches) =
        if density == Density::Compact { (point(3, 1), point(1, 0)) } else { (point(5, 2), point(2, 1)) };
    Manner { apart, branches, winds: true, head: Head::AboveMiddle, nestles: false, side: point(0, 0) }
}

/// Changes one thing at a time, and keeps each change that helps.
fn best_at(plan: &Plan, terms: &Terms, density: Density, is_tried: bool) -> (i32, Layout) {
    let changes: [fn(&mut Manner); 9] = [
        |_| {},
        |manner| manner.apart.x = 3,
        |manner| manner.winds = false,
        |manner| manner.head = Head::AboveFirst,
        |manner| manner.head = Head::InRow,
        |manner| manner.head = Head::High,
        |manner| manner.apart.y += 2,
        |manner| manner.branches.y += 1,
        |manner| manner.apart.x += 4,
    ];

    let sides =
        [(0, 0), (0, 1), (-1, 1), (1, 1), (0, -1), (-1, -1), (1, -1), (-1, 0), (1, 0)].map(|(x, y)| point(x, y));
    let nestled = sides.into_iter().filter(|side| side.y == 0).map(|side| (true, side));
    let berths: Vec<_> = sides.into_iter().map(|side| (false, side)).chain(nestled).collect();
    let (mut manner, mut seen, mut effort) = (usual(density), FxHashSet::default(), 0);
    // An iterator's place has to suit more than one of the objects that it comes to.
    let mut moments: Vec<(Moment, i32)> = vec![(|slot| slot.target, 1)];
    if plan.parts.iter().flat_map(|part| &part.slots).any(|slot| slot.target.is_some() && slot.latest != slot.target) {
        moments.push((|slot| slot.target.and(slot.latest), 2));
    }
    let mut best = (i32::MAX / 4, Layout::new(plan, terms, density, manner));
    for (index, change) in changes.into_iter().enumerate().take(if is_tried { usize::MAX } else { 1 }) {
        let mut changed = manner;
        change(&mut changed);
        // Slightly shorter arrows are no reason to leave the usual manner.
        let mut margin = if index == 0 { 0 } else { 10 + 4 * plan.parts.len() as i32 };
        let tries_berths = is_tried && effort < MOST_EFFORT && (index == 0 || plan.parts.len() <= MOST_TRIED / 2);
        let own = [(manner.nestles, manner.side)];
        for &(nestles, side) in if tries_berths { &berths[..] } else { &own } {
            let tried = Manner { nestles, side, ..changed };
            let layout = Layout::new(plan, terms, density, tried);
            let mut cost = loss(density, plan) + overflow(layout.sheet.size() - terms.room);
            if cost < best.0 && seen.insert(layout.areas().collect::<Vec<_>>()) {
                for (target, share) in moments.iter().filter(|_| is_tried) {
                    cost += tangle(plan, &layout, *target, (best.0 - margin - cost) * share, &mut effort) / share;
                }
                if cost + margin < best.0 {
                    (manner, best, margin) = (tried, (cost, layout), 0);
                }
            }
        }
    }
    best
}

/// For what the boxes leave out. All costs are in the router's units.
fn loss(density: Density, plan: &Plan) -> i32 {
    let parts = plan.parts.len() as i32;
    match density {
        Density::Full => 0,
        Density::Trim => 20 + 5 * parts,
        Density::Compact => 400 + 30 * parts,
    }
}

fn overflow(excess: Point) -> i32 {
    if excess == Point::default() { 0 } else { 300 + 36 * excess.x + 40 * excess.y }
}

/// What the arrows cost at one moment, and a little for where else they ever go.
/// It gives up as soon as that is sure to be `limit` or more.
fn tangle(plan: &Plan, layout: &Layout, target: Moment, limit: i32, effort: &mut usize) -> i32 {
    let placed = |object| {
        let index = plan.position(Some(object))?;
        Some((index as u32 + 1, layout.frames[index].as_ref()?.area))
    };
    let length = |from: Area, to: Area| (from.centre().x - to.centre().x).abs() + 4 * (from.y - to.y).abs();
    let (mut jobs, mut cost) = (Vec::new(), 0);
    for (part, frame) in plan.parts.iter().zip(&layout.frames) {
        let Some(frame) = frame else { continue };
        for (slot, y) in part.slots.iter().filter_map(|slot| Some((slot, frame.row_of(slot.slot)?))) {
            if let Some((net, to)) = target(slot).and_then(placed) {
                jobs.push((length(frame.area, to), Origin::Field(frame.area, y), to, net));
            }
            let others =
                slot.visited.iter().filter(|&&other| Some(other) != slot.target).filter_map(|&other| placed(other));
            cost += others.map(|(_, to)| length(frame.area, to) / 5).sum::<i32>();
        }
        let is_told = |owner| {
            plan.position(Some(owner))
                .is_some_and(|owner| plan.parts[owner].slots.iter().any(|slot| slot.target == part.holder))
        };
        let owner = part.owner.filter(|&owner| layout.boundaries.is_empty() && !is_told(owner)).and_then(placed);
        jobs.extend(
            owner.map(|(net, from)| {
                (10_000 + length(from, frame.area), Origin::Owner(from, 0), frame.area, net + 1_000)
            }),
        );
    }
    jobs.sort_by_key(|job| job.0);

    cost += jobs.iter().map(|&(_, origin, to, _)| origin.least_cost(to)).sum::<i32>();
    if cost >= limit {
        return cost;
    }
    let mut router = Router::new(layout.sheet);
    layout.areas().for_each(|area| router.add_box(area));
    layout.boundaries.iter().for_each(|&(_, area)| router.add_boundary(area));
    jobs.iter().for_each(|&(_, origin, to, net)| router.reserve(origin, to, net));
    for (_, origin, to, net) in jobs {
        if cost < limit {
            // A long arrow is easy to follow, but not one that winds or crosses others.
            let detour =
                router.route(origin, to, net).map_or(400, |route| route.cost - origin.least_cost(to)).clamp(0, 400);
            cost += detour + ((detour - 25).max(0).pow(2) / 25).min(200);
        }
    }
    *effort += router.effort();
    cost
}
