//! Puts a broken invariant into words, with the clues for its history.

use super::census::{Census, for_each_counted};
use super::plan::{Claim, Plans};
use super::stack::{Sight, Stack};
use crate::machine::{Alarms, Location, Reference, State, Violation};
use crate::program::Value;
use crate::syntax::Span;

/// Of an object's holders, a violation names no more than these.
const MOST_PLACES: usize = 8;

/// If the object that was just written is in a unique field and somewhere else. All garbage has been struck off.
#[cold]
pub fn report_conflict(census: &Census, sight: &Sight, written: Location, object: Reference, alarms: &mut Alarms) {
    let (Sight { plans, state, .. }, tally) = (sight, census.tallies.get(object));
    let is_garbage = written.object.is_some_and(|holder| !census.tallies.get(holder).is_alive);
    if is_garbage || tally.references < 2 || tally.unique_references == 0 {
        return;
    }
    let mut places = holders(census, plans, state, object);
    places.sort_by_key(|&(location, is_unique)| (!is_unique, location == written));
    let Some(&(unique, _)) = places.first() else { return };
    let other = if unique == written { places.get(1).map_or(written, |&(other, _)| other) } else { written };
    let message = format!(
        "{} is in the {} field {}, and in {} too",
        state.object_name(object),
        plans.aliasing.policy.field_word(),
        state.location_name(unique),
        state.location_name(other)
    );
    let violation = Violation::new(plans.invariants.unique, message).with_object(state, object);
    alarms
        .report([unique, other].into_iter().fold(violation, |violation, place| violation.with_location(state, place)));
}

#[cold]
pub fn report_loan(plans: &Plans, state: &State, stack: &Stack, at: Location, object: Reference, alarms: &mut Alarms) {
    let Some((invariant, depth)) = plans.invariants.borrow.zip(stack.borrower(object)) else { return };
    let (program, frame) = (state.program(), &state.frames()[depth]);
    let (name, method) = (state.object_name(object), program.method_name(frame.method));
    let message = format!("{name} is only lent to `{method}`, but was stored in {}", state.location_name(at));
    let lent = &stack.plan(plans, state, depth).lent;
    let parameter = lent.iter().find(|&&input| state.local(frame, input) == object.value());
    let role =
        parameter.map(|&input| format!(", as `{}`", program.local_name(frame.method, input))).unwrap_or_default();
    let violation = Violation::new(invariant, message).with_object(state, object).with_location(state, at);
    alarms.report(violation.with_clue(
        frame.began,
        call_span(state, depth),
        format!("{name} was lent to `{method}`{role}"),
    ));
}

#[cold]
pub fn report_claim(census: &Census, sight: &Sight, claim: &Claim, alarms: &mut Alarms) {
    let Some(invariant) = sight.plans.invariants.delta else { return };
    let (state, program, frame) = (sight.state, sight.state.program(), sight.frame);
    let (method, name) = (program.method_name(frame.method), program.local_name(frame.method, claim.local()));
    let value = sight.value(claim.local());
    let describe = |value: Value| match state.heap().tracked(value) {
        Some(object) => state.object_name(object),
        None if value == Value::NULL => "null".to_owned(),
        None => "a string or a box".to_owned(),
    };
    let (message, places): (_, Vec<_>) = match claim {
        Claim::Unique(_) => {
            let places =
                census.object(value).map(|object| holders(census, sight.plans, state, object)).unwrap_or_default();
            let place = places.first().map(|&(place, _)| state.location_name(place)).unwrap_or_default();
            let message =
                format!("in `{method}`, Δ says that `{name}` is unique, but {} is in {place}", describe(value));
            (message, places.into_iter().take(MOST_PLACES).map(|(place, _)| place).collect())
        }
        Claim::Alias { root, fields, .. } => {
            let start = program.local_name(frame.method, *root);
            let path = fields.iter().fold(start, |path, hop| path + "." + &program[hop.field].name);
            let found = sight
                .follow(*root, fields)
                .map_or("goes through null".to_owned(), |found| format!("is {}", describe(found)));
            let message = format!(
                "in `{method}`, Δ says that `{name}` is an alias of `{path}`, but it is {} and `{path}` {found}",
                describe(value)
            );
            let place = |length: usize| {
                let holder = state.heap().tracked(sight.follow(*root, &fields[..length])?)?;
                Some(Location { object: Some(holder), slot: fields[length].slot })
            };
            (message, (0..fields.len()).filter_map(place).collect())
        }
    };
    let violation = Violation::new(invariant, message);
    let violation = state
        .heap()
        .tracked(value)
        .into_iter()
        .fold(violation, |violation, object| violation.with_object(state, object));
    let violation = places.into_iter().fold(violation, |violation, place| violation.with_location(state, place));
    let text = format!("`{method}` began, trusting its caller to keep to its annotations");
    let has_caller = sight.depth > 0;
    alarms.report(if has_caller {
        violation.with_clue(frame.began, call_span(state, sight.depth), text)
    } else {
        violation
    });
}

/// The locations that hold an object and aren't known to be garbage, and which are unique. This scans the heap.
pub fn holders(census: &Census, plans: &Plans, state: &State, object: Reference) -> Vec<(Location, bool)> {
    let mut alive: Vec<_> = state.heap().objects().filter(|&(holder, _)| census.tallies.get(holder).is_alive).collect();
    alive.sort_by_key(|(_, holder)| holder.number);
    let mut found = Vec::new();
    for holder in std::iter::once(None).chain(alive.into_iter().map(|(holder, _)| Some(holder))) {
        for_each_counted(plans, state, holder, |location, is_unique| {
            found.extend((state.heap().value(location) == object.value()).then_some((location, is_unique)));
        });
    }
    found
}

/// The user's call that pushed a frame.
fn call_span(state: &State, depth: usize) -> Option<Span> {
    let caller = state.frames()[..depth].iter().rfind(|frame| state.program().is_user(frame.method))?;
    Some(caller.site().span(state.program()))
}
