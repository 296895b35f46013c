//! Many programs: from each seed, a repaired program and then a walk through its mutants.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::Setting;
use super::generator::generate;
use super::mutation::mutate;
use super::outline::Outline;
use super::repair::repair;
use super::shrink::shrink;
use super::tally::Tally;
use super::trial::{Fault, Trial};

const MUTANTS: usize = 30;
/// Oracles and erasure cost more than all the rest, so only one program in so many gets them.
const THOROUGH_EVERY: u64 = 8;
const MOST_FINDS_OF_A_KIND: usize = 3;

/// With each find as a small program.
pub fn run(setting: &Setting, first_seed: u64, count: u64) -> (Tally, Vec<String>) {
    let (mut tally, mut finds) = (Tally::default(), BTreeMap::<Fault, Vec<String>>::new());
    for seed in first_seed.. {
        if tally.programs >= count {
            break;
        }
        if let Some((fault, outline)) = walk(setting, seed, &mut tally) {
            let of_its_kind = finds.entry(fault.clone()).or_default();
            if of_its_kind.len() < MOST_FINDS_OF_A_KIND {
                let small = shrink(outline, |text| Trial::of(text).is_some_and(|trial| trial.shows(&fault)));
                of_its_kind.push(format!("{fault:?}, from seed {seed}:\n{small}"));
            }
        }
    }
    (tally, finds.into_values().flatten().collect())
}

/// An accepted mutant is mutated further, so the walk keeps to the border of what the checker allows.
fn walk(setting: &Setting, seed: u64, tally: &mut Tally) -> Option<(Fault, Outline)> {
    let random = &mut Rng::with_seed(seed);
    let mut base = generate(random, setting);
    repair(&mut base);
    let (mut candidate, mut last_text, mut lines_run) = (base.clone(), String::new(), Default::default());
    for round in 0..=MUTANTS {
        let text = candidate.render().0;
        if let Some(trial) = (text != last_text).then(|| Trial::of(&text)).flatten() {
            tally.add(&trial);
            let is_thorough = tally.programs.is_multiple_of(THOROUGH_EVERY);
            let oracle = || (is_thorough || !trial.broken().is_empty()).then(|| trial.oracle_difference()).flatten();
            let erasure = || is_thorough.then(|| trial.erasure_difference()).flatten();
            if let Some(fault) = trial.unsoundness().or_else(oracle).or_else(erasure) {
                return Some((fault, candidate));
            }
            if trial.failing_rules().is_empty() {
                (base, last_text, lines_run) = (candidate, text, trial.lines_run());
            } else if round == 0 {
                // Repair has failed, and no mutant would be accepted either.
                return None;
            }
        } else if round == 0 {
            return None;
        }
        candidate = base.clone();
        (0..random.u8(1..=2)).for_each(|_| mutate(random, setting, &mut candidate, &lines_run));
    }
    None
}
