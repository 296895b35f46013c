//! Isolation (A.7) and framing (A.8): what becomes of the aliases of a path that is about to change.

use smallvec::SmallVec;

use super::delta::{Alias, Annotation, Cause, Delta, Loss, Standing};
use super::path::{Link, Path, Root, all_unique};
use crate::program::{Local, Pc};

impl Delta {
    /// `Δ * x`: takes a local out of Δ. An alias inherits its annotation, or else what it held is set free.
    ///
    /// With `keeps_held`, a value in a unique field of a shared object stays readable without the object's name.
    pub fn isolate_local(&mut self, local: Local, pc: Pc, keeps_held: bool) {
        let Ok(index) = self.position(local) else { return };
        let (_, annotation) = self.entries.remove(index);
        if !matches!(annotation, Annotation::Alias(_) | Annotation::Null | Annotation::Plain | Annotation::Lost(_)) {
            self.release(&Path::of(local), &annotation, Loss::new(pc, Cause::HolderDropped), keeps_held);
        }
    }

    /// `Δ * p.f`, and the end of all that the write may change under another name.
    pub fn isolate_field(&mut self, holder: &Path, link: Link, pc: Pc, keeps_held: bool) {
        let (written, is_private) = (holder.then(&[link]), self.standing_at(holder).is_lendable());
        let restructured = Loss::new(pc, Cause::Restructured);
        if link.is_unique {
            self.end_cursors(restructured, |delta, cursor, range| {
                let may_lie_there = match is_private {
                    true => range.overlaps(delta.range(&written)),
                    false => !delta.standing_at(range).is_lendable(),
                };
                holder.root != Root::Local(cursor) && may_lie_there
            });
        }
        let freed = if link.is_unique { Annotation::Unique } else { Annotation::Shared };
        self.release(&written, &freed, Loss::new(pc, Cause::HolderDropped), keeps_held);
        if !is_private {
            let is_exposed = |delta: &Delta, path: &Path| path.links[delta.private_links(path)..].contains(&link);
            self.end_aliases(Loss::new(pc, Cause::Write), is_exposed);
        } else if !link.is_unique {
            self.end_aliases(restructured, |delta, path| {
                path.root != holder.root && path.links.contains(&link) && delta.may_overlap(path, holder)
            });
        } else if let Some(range) = self.cursor_range(holder).cloned() {
            self.end_aliases(restructured, |_, path| path.is_strictly_below(&range));
        }
    }

    /// `Δ ⋆ p`: a callee may write every field under what it is lent.
    pub fn frame(&mut self, lent: &Path, pc: Pc) {
        let (loss, range) = (Loss::new(pc, Cause::HolderLent), self.range(lent).clone());
        self.end_cursors(loss, |_, cursor, other| lent.root != Root::Local(cursor) && other.overlaps(&range));
        self.end_aliases(loss, |_, path| path.is_strictly_below(lent) || path.is_strictly_below(&range));
    }

    /// Any callee may write every field of an object that isn't usable as owned.
    pub fn frame_shared(&mut self, pc: Pc) {
        let loss = Loss::new(pc, Cause::Call);
        self.end_cursors(loss, |delta, _, range| !delta.standing_at(range).is_lendable());
        self.end_aliases(loss, |delta, path| delta.private_links(path) < path.links.len());
    }

    /// E-UniqueUnique, for a `unique` root.
    pub fn consume(&mut self, root: Local, pc: Pc) {
        let place = Path::of(root);
        self.end_aliases(Loss::new(pc, Cause::Consumed), |_, path| *path == place);
        self.lose(root, Loss::new(pc, Cause::Consumed), Loss::new(pc, Cause::HolderConsumed));
    }

    /// E-UniqueShared, for a `unique` root.
    pub fn share(&mut self, root: Local, pc: Pc, keeps_cursors: bool) {
        if !keeps_cursors {
            self.end_cursors(Loss::new(pc, Cause::HolderShared), |_, _, range| range.root == Root::Local(root));
        }
        self.set(root, Annotation::Shared);
    }

    /// E-UniqueAlias: a `unique` root is now in the field at `stored`.
    pub fn move_into(&mut self, root: Local, stored: &Path, is_exact: bool, pc: Pc) {
        self.end_cursors(Loss::new(pc, Cause::HolderConsumed), |_, _, range| range.root == Root::Local(root));
        for (_, annotation) in &mut self.entries {
            if let Annotation::Alias(alias) = annotation
                && alias.path.root == Root::Local(root)
            {
                alias.path = stored.then(&alias.path.links);
                alias.is_exact &= is_exact;
                alias.spelt_from = alias.spelt_from.or(Some(root));
            }
        }
        self.set(root, Annotation::alias(stored.clone(), is_exact));
    }

    /// Makes ⊥ of a root, and of all under it that isn't shared.
    fn lose(&mut self, root: Local, loss: Loss, below: Loss) {
        self.end_cursors(below, |_, _, range| range.root == Root::Local(root));
        self.end_aliases(below, |_, path| path.root == Root::Local(root));
        self.set(root, Annotation::Lost(loss));
    }

    /// R-SharedAlias and R-Inaccessible.
    fn end_aliases(&mut self, loss: Loss, is_ended: impl Fn(&Delta, &Path) -> bool) {
        for index in 0..self.entries.len() {
            if let Annotation::Alias(alias) = &self.entries[index].1
                && is_ended(self, &alias.path)
            {
                let is_shared = self.standing_at(&alias.path) == Standing::Shared;
                self.entries[index].1 = if is_shared { Annotation::Shared } else { Annotation::Lost(loss) };
            }
        }
    }

    fn end_cursors(&mut self, loss: Loss, is_ended: impl Fn(&Delta, Local, &Path) -> bool) {
        for index in 0..self.entries.len() {
            if let (cursor, Annotation::Within(range)) = &self.entries[index]
                && is_ended(self, *cursor, range)
            {
                self.lose(*cursor, loss, loss);
            }
        }
    }

    /// The I-Replace and I-Elim rules. `prefix` no longer names its value, of which `freed` is true. Each topmost
    /// alias under it becomes a root, and the other paths go through those.
    fn release(&mut self, prefix: &Path, freed: &Annotation, loss: Loss, keeps_held: bool) {
        let rank = |(index, (_, annotation)): (usize, &(Local, Annotation))| {
            let depth = annotation.path()?.below(prefix)?.len();
            let (is_cursor, is_inexact) = match annotation {
                Annotation::Alias(alias) => (false, !alias.is_exact),
                _ => (true, false),
            };
            Some((is_cursor, depth, is_inexact, index))
        };
        let mut order: SmallVec<[_; 4]> = self.entries.iter().enumerate().filter_map(rank).collect();
        order.sort_unstable();
        let mut heirs = SmallVec::<[(Local, Alias); 2]>::new();
        for (.., index) in order {
            let (local, annotation) = self.entries[index].clone();
            let Some(path) = annotation.path() else { continue };
            let rest = path.below(prefix).unwrap_or_default();
            let rerouted = heirs.iter().rev().find_map(|(heir, through)| {
                Some((Path::new(Root::Local(*heir), path.below(&through.path)?), through.is_exact))
            });
            let held = || Annotation::Within(Path::new(Root::Nameless, path.unique_tail()));
            let is_private = all_unique(rest) && *freed != Annotation::Shared;
            self.entries[index].1 = match (&annotation, rerouted) {
                (Annotation::Alias(alias), Some((path, is_exact))) => {
                    Annotation::Alias(Alias { path, is_exact: is_exact && alias.is_exact, ..*alias })
                }
                (Annotation::Alias(alias), None) => {
                    let inherited = match freed {
                        _ if is_private || rest.is_empty() => freed.clone(),
                        _ if path.ends_shared() => Annotation::Shared,
                        _ if keeps_held => held(),
                        _ => Annotation::Lost(loss),
                    };
                    heirs.extend((!inherited.is_lost()).then(|| (local, alias.clone())));
                    inherited
                }
                (_, Some((path, _))) => Annotation::Within(self.range(&path).clone()),
                (_, None) if !is_private && (keeps_held || path.root == Root::Nameless) => held(),
                (_, None) => {
                    self.lose(local, loss, loss);
                    continue;
                }
            };
        }
    }
}
