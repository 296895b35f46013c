//! What `aliascope explain` says about the codes of Universes.

use super::{
    BAD_ANNOTATION, BAD_OVERRIDE, EXPOSURE, FUNCTIONAL, MISMATCH, MODIFIER, REFERENCE, SIDE_EFFECT, THROUGH_READONLY,
};
use crate::discipline::Explanation;

pub const ALL: &[Explanation] = &[
    Explanation {
        code: BAD_ANNOTATION,
        summary: "a modifier stands where it has no meaning",
        text: "`rep` means the universe that `this` owns, so static code has none, and nor has an array for its \
               elements. Static fields, caught exceptions, type variables and type arguments can come from any \
               universe, so they are always read-only. A new object must be put in one universe, so `new readonly` \
               is an error.",
        failing: "\
// aliascope: universes
class Lantern {
    static rep Lantern brightest;
}
",
        fixed: "\
// aliascope: universes
class Lantern {
    static readonly Lantern brightest;
}
",
    },
    Explanation {
        code: MISMATCH,
        summary: "a reference is given where another universe is expected",
        text: "`rep` and `peer` name different universes, and an object never moves from one to another. `readonly` \
               is above both. A member's modifier is seen through its receiver's: the `peer` field or parameter of \
               a `rep` object is `rep` to its owner, and whatever is read through a read-only reference is read- \
               only. A cast turns a read-only reference back, after a test at run time.",
        failing: "\
// aliascope: universes
class Wick { }
class Lantern {
    rep Wick wick = new rep Wick();
    Wick wick() { return wick; }
}
",
        fixed: "\
// aliascope: universes
class Wick { }
class Lantern {
    rep Wick wick = new rep Wick();
    readonly Wick wick() { return wick; }
}
",
    },
    Explanation {
        code: EXPOSURE,
        summary: "a member with `rep` in its type is reached through another object",
        text: "`rep` means a different universe in each object, and the code at hand has a name only for that of \
               `this`. So such a member is used through `this`, or else looked at through a read-only reference, \
               which gives a read-only one.",
        failing: "\
// aliascope: universes
class Wick { int length; }
class Lantern {
    rep Wick wick = new rep Wick();
    int compare(Lantern other) { return wick.length - other.wick.length; }
}
",
        fixed: "\
// aliascope: universes
class Wick { int length; }
class Lantern {
    rep Wick wick = new rep Wick();
    int compare(readonly Lantern other) { return wick.length - other.wick.length; }
}
",
    },
    Explanation {
        code: THROUGH_READONLY,
        summary: "a write, or a call that isn't functional, goes through a read-only reference",
        text: "A read-only reference may point into any universe, so it is good for looking only: reading fields \
               and elements, and calling functional methods. The object's owner, or a peer, can cast it back to \
               `rep` or `peer`.",
        failing: "\
// aliascope: universes
class Wick { int length; }
class Lantern {
    void trim(readonly Wick wick) { wick.length--; }
}
",
        fixed: "\
// aliascope: universes
class Wick { int length; }
class Lantern {
    void trim(readonly Wick wick) { ((rep Wick) wick).length--; }
}
",
    },
    Explanation {
        code: SIDE_EFFECT,
        summary: "a functional method may change something",
        text: "A functional method can be called through a read-only reference, so it must change nothing that \
               existed before the call. It writes no field or element, calls only functional methods, and takes \
               references only as `readonly`. It may print, use a `StringBuilder` of its own, and create objects \
               whose constructors write only their own fields. `toString`, `equals`, `hashCode`, `compareTo` and \
               `getMessage` are always functional.",
        failing: "\
// aliascope: universes
class Lantern {
    int oil = 9;
    functional int hoursLeft() { return --oil; }
}
",
        fixed: "\
// aliascope: universes
class Lantern {
    int oil = 9;
    functional int hoursLeft() { return oil - 1; }
}
",
    },
    Explanation {
        code: BAD_OVERRIDE,
        summary: "an override promises less than the method that it overrides",
        text: "Callers see only the overridden method. So the override of a functional method is functional, each \
               parameter takes at least what it took, and the result is at least as precise.",
        failing: "\
// aliascope: universes
class Lantern {
    functional int glow() { return 1; }
}
class Beacon extends Lantern {
    int glow() { return 50; }
}
",
        fixed: "\
// aliascope: universes
class Lantern {
    functional int glow() { return 1; }
}
class Beacon extends Lantern {
    functional int glow() { return 50; }
}
",
    },
    Explanation {
        code: REFERENCE,
        summary: "each `peer` or `rep` reference points into the universe that its modifier denotes",
        text: "This is the universe invariant. A field, element, variable or parameter that is `peer` holds an \
               object with the same owner as its holder, and one that is `rep` an object that its holder owns. So \
               no reference that could be written through ever crosses a universe's boundary, except the owner's.",
        failing: "\
// aliascope: universes
class Wick { }
class Lantern {
    rep Wick wick = new rep Wick();
    Wick spare;
    void stow() { spare = wick; }
    static void main() { new Lantern().stow(); }
}
",
        fixed: "\
// aliascope: universes
class Wick { }
class Lantern {
    rep Wick wick = new rep Wick();
    rep Wick spare;
    void stow() { spare = wick; }
    static void main() { new Lantern().stow(); }
}
",
    },
    Explanation {
        code: MODIFIER,
        summary: "only an object's owner and its peers change it",
        text: "A write, or a call of a method that isn't functional, goes to an object in the current receiver's \
               own universe or in the one that it owns. So every change to a representation passes through its \
               owner, which can keep its own invariant.",
        failing: "\
// aliascope: universes
class Wick { int length = 5; }
class Lantern {
    rep Wick wick = new rep Wick();
    void trim() { wick.length--; }
    static void main() {
        Lantern lantern = new Lantern();
        ((readonly Lantern) lantern).wick.length--;
    }
}
",
        fixed: "\
// aliascope: universes
class Wick { int length = 5; }
class Lantern {
    rep Wick wick = new rep Wick();
    void trim() { wick.length--; }
    static void main() {
        Lantern lantern = new Lantern();
        lantern.trim();
    }
}
",
    },
    Explanation {
        code: FUNCTIONAL,
        summary: "while a functional method is active, nothing older than that call is written",
        text: "This holds however deep the write lies in the calls that the method makes. Objects created since the \
               call began may be written, and class initialisation doesn't count.",
        failing: "\
// aliascope: universes
class Lantern {
    int oil = 9;
    functional int hoursLeft() { return --oil; }
    static void main() { System.out.println(new Lantern().hoursLeft()); }
}
",
        fixed: "\
// aliascope: universes
class Lantern {
    int oil = 9;
    functional int hoursLeft() { return oil - 1; }
    static void main() { System.out.println(new Lantern().hoursLeft()); }
}
",
    },
];
