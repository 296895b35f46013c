//! Chooses among the ways to lay a plan out, by trying the arrows on each.

use super::geometry::{Area, Direction, Point, point};
use super::layout::{Density, Layout, Terms};
use super::placing::Manner;
use super::plan::Plan;
use super::routing::{Origin, Router};

/// With more parts, only the size of a layout is judged.
const MOST_TRIED: usize = 20;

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
        if best.as_ref().is_none_or(|&(cost, _)| cost > loss(density, plan)) {
            let found = best_at(plan, terms, density, is_whole && plan.parts.len() <= MOST_TRIED);
            let fits = found.1.sheet.size() == terms.room;
            best = best.filter(|(cost, _)| *cost <= found.0).or(Some(found));
            if fits && density == Density::Trim {
                break;
            }
        }
    }
    best.map_or_else(|| Layout::new(plan, terms, Density::Trim, usual(Density::Trim)), |(_, layout)| layout)
}

fn usual(density: Density) -> Manner {
    let (apart, branches) =
        if density == Density::Compact { (point(3, 1), point(1, 0)) } else { (point(5, 2), point(2, 1)) };
    Manner { apart, branches, winds: true, heads_lead: false, nestles: false, side: None }
}

/// Changes one thing at a time, and keeps each change that helps.
fn best_at(plan: &Plan, terms: &Terms, density: Density, is_thorough: bool) -> (i32, Layout) {
    let changes: [fn(&mut Manner); 11] = [
        |manner| manner.apart.x = 3,
        |manner| manner.winds = false,
        |manner| manner.heads_lead = true,
        |manner| manner.apart.y += 2,
        |manner| manner.branches.y += 1,
        |manner| (manner.nestles, manner.side) = (true, None),
        |manner| (manner.nestles, manner.side) = (false, Some(Direction::Down)),
        |manner| (manner.nestles, manner.side) = (false, Some(Direction::Up)),
        |manner| (manner.nestles, manner.side) = (true, Some(Direction::Left)),
        |manner| (manner.nestles, manner.side) = (true, Some(Direction::Right)),
        |manner| manner.apart.x += 4,
    ];
    let cost = |layout: &Layout| {
        loss(density, plan)
            + overflow(layout.sheet.size() - terms.room)
            + if is_thorough { tangle(plan, layout) } else { 0 }
    };
    let mut manner = usual(density);
    let first = Layout::new(plan, terms, density, manner);
    let mut best = (cost(&first), first);
    for change in changes.into_iter().filter(|_| is_thorough) {
        let mut changed = manner;
        change(&mut changed);
        let layout = Layout::new(plan, terms, density, changed);
        if layout.areas().eq(best.1.areas()) {
            continue;
        }
        // Short arrows alone are no reason to crowd the boxes.
        let found = cost(&layout);
        if found + 10 + 5 * (plan.parts.len() as i32) < best.0 {
            (manner, best) = (changed, (found, layout));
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
        Density::Compact => 300 + 20 * parts,
    }
}

fn overflow(excess: Point) -> i32 {
    if excess == Point::default() { 0 } else { 180 + 24 * excess.x + 30 * excess.y }
}

/// What the arrows cost when the objects are at their fullest, and a little for where else they ever go.
fn tangle(plan: &Plan, layout: &Layout) -> i32 {
    let mut router = Router::new(layout.sheet);
    layout.areas().for_each(|area| router.add_box(area));
    layout.boundaries.iter().for_each(|&(_, area)| router.add_boundary(area));
    let placed = |object| {
        let index = plan.position(Some(object))?;
        Some((index as u32 + 1, layout.frames[index].as_ref()?.area))
    };
    let length = |from: Area, to: Area| (from.centre().x - to.centre().x).abs() + 4 * (from.y - to.y).abs();
    let (mut jobs, mut cost) = (Vec::new(), 0);
    for (part, frame) in plan.parts.iter().zip(&layout.frames) {
        let Some(frame) = frame else { continue };
        for (slot, y) in part.slots.iter().filter_map(|slot| Some((slot, frame.row_of(slot.slot)?))) {
            if let Some((net, to)) = slot.target.and_then(placed) {
                router.reserve(frame.area, y, to, net);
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
            owner.map(|(net, from)| (10_000 + length(from, frame.area), Origin::Owner(from), frame.area, net + 1_000)),
        );
    }
    jobs.sort_by_key(|job| job.0);
    cost + jobs
        .into_iter()
        .map(|(_, origin, to, net)| router.route(origin, to, net).map_or(400, |route| route.cost))
        .sum::<i32>()
}
