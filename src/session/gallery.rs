//! The examples that are built into the binary. Each is sessions/DISCIPLINE/NAME.ron, beside its NAME.java.

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub name: &'static str,
    pub discipline: &'static str,
    /// One line.
    pub summary: &'static str,
    /// The session.
    pub text: &'static str,
}

macro_rules! entries {
    ($($discipline:literal / $name:literal: $summary:literal,)*) => {
        &[$(Entry {
            name: $name,
            discipline: $discipline,
            summary: $summary,
            text: include_str!(concat!("../../sessions/", $discipline, "/", $name, ".ron")),
        }),*]
    };
}

/// By discipline, in the order that users see them.
pub const ENTRIES: &[Entry] = entries! {
    "latte" / "crates": "a stack whose nodes are each held by one unique field",
    "latte" / "baton": "latte.unique: a runner hands the baton on without letting go",
    "latte" / "library": "latte.borrow: a copy shop keeps the book that it was lent",
    "latte" / "ticket": "latte.delta: a correct method is handed a ticket that isn't unique",
    "ownership" / "playlist": "a list that owns its links, and a cursor that may visit them",
    "ownership" / "vault": "ownership.dominator: a vault's key ends up under the mat",
    "ownership" / "kitchen": "ownership.type: the hotel's salt is taken for the kitchen's own",
    "ownership" / "meter": "ownership.effect: a method that claims to read also writes",
    "ownership" / "train": "with latte: owned wagons, unique cargo, and every pane alive",
    "universes" / "gradebook": "anyone may look at a mark, but only its gradebook changes it",
    "universes" / "spare-part": "universes.reference: two cars come to share one engine",
    "universes" / "thermostat": "universes.modifier: a guest writes through a read-only reference",
    "universes" / "cache": "universes.functional: a functional method caches its answer",
    "regions" / "necklace": "a whole chain of unshared beads as two regions of its holder",
    "regions" / "sprite": "regions.effect: an override does more than its clause allows",
    "regions" / "twins": "regions.unshared: a shallow copy shares an unshared buffer",
    "oigj" / "carousel": "a cycle is built while it is raw, and then sets immutable",
    "oigj" / "diary": "oigj.dominator: a diary's page is pinned to a public board",
    "oigj" / "scoreboard": "oigj.modifier: a fan, who may watch the score, changes it",
    "oigj" / "treaty": "oigj.immutable: an unguarded method amends an immutable object",
    "oigj" / "frame": "oigj.type: a mutable photo is stored where an immutable one belongs",
};

/// By `NAME` or `DISCIPLINE/NAME`.
pub fn named(name: &str) -> Option<&'static Entry> {
    ENTRIES.iter().find(|entry| entry.name == name || name.split_once('/') == Some((entry.discipline, entry.name)))
}
