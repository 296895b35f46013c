//! The order in which `infer` works out clauses that depend on each other.

use std::collections::BTreeSet;

use crate::program::{MethodId, Table};

/// Updates each method that has a list of needs, and again whenever one of those changes, which `update` reports.
/// Callees go first, so a method that is in no cycle is updated once.
pub fn solve(needs: &Table<MethodId, Option<Vec<MethodId>>>, mut update: impl FnMut(MethodId) -> bool) {
    let order = callees_first(needs);
    let mut dependents = needs.map(|_, _| Vec::new());
    for (rank, &method) in order.iter().enumerate() {
        needs[method].iter().flatten().for_each(|&needed| dependents[needed].push(rank));
    }
    let mut pending: BTreeSet<usize> = (0..order.len()).collect();
    while let Some(rank) = pending.pop_first() {
        if update(order[rank]) {
            pending.extend(&dependents[order[rank]]);
        }
    }
}

fn callees_first(needs: &Table<MethodId, Option<Vec<MethodId>>>) -> Vec<MethodId> {
    let (mut order, mut is_seen) = (Vec::new(), needs.map(|_, needed| needed.is_none()));
    let mut pending: Vec<(MethodId, bool)> = needs.ids().rev().map(|method| (method, false)).collect();
    while let Some((method, is_finished)) = pending.pop() {
        if is_finished {
            order.push(method);
        } else if !std::mem::replace(&mut is_seen[method], true) {
            pending.push((method, true));
            pending.extend(needs[method].iter().flatten().map(|&needed| (needed, false)));
        }
    }
    order
}
