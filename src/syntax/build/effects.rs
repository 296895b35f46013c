//! Effect clauses, regions and mappings.

use super::{Builder, Pair, Parts, optional, text};
use crate::syntax::parse::Rule;
use crate::syntax::tree::{Clause, Mapping, Name, Region, Sign, Target, TargetKind};

impl Builder<'_> {
    /// Adds to `clause`, as `throws` may stand between its halves.
    pub(super) fn clause(&self, pair: Pair, clause: &mut Option<Clause>) -> Option<()> {
        let span = self.span(&pair);
        self.sign(Sign::Clause, span);
        self.erase(span);
        let clause = clause.get_or_insert(Clause { span, reads: Vec::new(), writes: Vec::new() });
        for half in pair.into_inner() {
            let targets = if half.as_rule() == Rule::reads { &mut clause.reads } else { &mut clause.writes };
            for target in half.into_inner() {
                targets.push(self.target(target)?);
            }
        }
        Some(())
    }

    pub(super) fn region(&self, pair: Pair) -> Option<Region> {
        let mut parts = Parts::of(pair);
        Some(Region { name: self.name(parts.any()?), parent: optional(parts.any(), |parent| self.placement(parent))? })
    }

    /// `in R`.
    pub(super) fn placement(&self, pair: Pair) -> Option<Vec<Name>> {
        self.sign(Sign::Region, self.span(&pair));
        self.erase(self.span(&pair));
        Some(self.path(Parts::of(pair).any()?))
    }

    pub(super) fn mapping(&self, pair: Pair) -> Option<Mapping> {
        let (span, mut parts, mut entries) = (self.span(&pair), Parts::of(pair), Vec::new());
        self.sign(Sign::Region, span);
        self.erase(span);
        while let Some(from) = parts.any() {
            entries.push((self.name(from), self.placement(parts.any()?)?));
        }
        Some(Mapping { span, entries })
    }

    fn target(&self, pair: Pair) -> Option<Target> {
        let (span, rule, mut parts) = (self.span(&pair), pair.as_rule(), Parts::of(pair));
        if rule == Rule::any {
            self.sign(Sign::Region, span);
            let kind = TargetKind::Any { class: self.path(parts.any()?), region: self.name(parts.any()?) };
            return Some(Target { span, kind });
        }
        let under = rule == Rule::under;
        if under {
            parts = Parts::of(parts.any()?);
        }
        let names = self.path(parts.any()?);
        let depth = optional(parts.any(), |depth| self.depth(&depth))?;
        match &names[..] {
            _ if under || depth.is_some() => self.sign(Sign::Context, span),
            [only] if self.is_context_word(&only.text) => self.sign(Sign::Context, span),
            [only] if !["All", "Instance", "[]"].contains(&only.text.as_str()) => {}
            _ => self.sign(Sign::Region, span),
        }
        Some(Target { span, kind: TargetKind::Path { names, depth, under } })
    }

    fn depth(&self, pair: &Pair) -> Option<u32> {
        let depth = text(pair).parse::<u16>().ok().map(u32::from);
        depth.or_else(|| self.too_large(self.span(pair), format!("a band passes the limit of {} levels", u16::MAX)))
    }
}
