//! The figures that say whether the test has teeth.

use std::collections::BTreeMap;
use std::fmt;

use super::trial::Trial;

#[derive(Default)]
pub struct Tally {
    pub programs: u64,
    pub accepted: u64,
    /// Over the accepted programs, as is `calls`.
    pub stores: u64,
    pub calls: u64,
    /// Rejected, and broke an invariant.
    harmful: u64,
    breaks: BTreeMap<&'static str, u64>,
    /// For each rule, the harmful programs that no other rule rejects: what a checker without it would accept.
    pub missed_rules: BTreeMap<String, u64>,
}

impl Tally {
    pub fn add(&mut self, trial: &Trial) {
        let (mut rules, broken) = (trial.failing_rules(), trial.broken());
        self.programs += 1;
        for invariant in trial.invariants() {
            *self.breaks.entry(invariant).or_default() += u64::from(broken.contains(invariant));
        }
        if rules.is_empty() {
            let (stores, calls) = trial.work();
            (self.accepted, self.stores, self.calls) = (self.accepted + 1, self.stores + stores, self.calls + calls);
        } else if !broken.is_empty() {
            self.harmful += 1;
            if let Some(only) = rules.pop_first().filter(|_| rules.is_empty()) {
                *self.missed_rules.entry(only).or_default() += 1;
            }
        }
    }

    pub fn unbroken(&self) -> Vec<&'static str> {
        self.breaks.iter().filter(|&(_, &count)| count == 0).map(|(&invariant, _)| invariant).collect()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ratio = |part: u64, whole: u64| part as f64 / whole.max(1) as f64;
        writeln!(out, "  {} programs, {:.0}% accepted", self.programs, 100.0 * ratio(self.accepted, self.programs))?;
        let [stores, calls] = [self.stores, self.calls].map(|count| ratio(count, self.accepted));
        writeln!(out, "  an accepted one stores {stores:.0} references and makes {calls:.0} calls, on average")?;
        let harmful = 100.0 * ratio(self.harmful, self.programs - self.accepted);
        writeln!(out, "  {harmful:.0}% of the rejected break an invariant: {:?}", self.breaks)?;
        self.missed_rules.iter().try_for_each(|(rule, count)| writeln!(out, "  without {rule}: {count} finds"))
    }
}
