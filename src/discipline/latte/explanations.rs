//! What `aliascope explain` says about the codes of Latte.

use super::{BORROW, CODES, DELTA, UNIQUE};
use crate::discipline::Explanation;

pub const ALL: &[Explanation] = &[
    Explanation {
        code: CODES.consumed,
        summary: "a value is used after it was given away",
        text: "Passing a unique value to a `unique` parameter gives it away: the callee may have stored it \
               anywhere. The variable becomes ⊥, and so does every alias of it or of a unique field under it, even \
               if the call throws. Lend the value to an `owned` parameter instead, use it before the call, or give \
               the variable a new value.",
        failing: "\
// aliascope: latte
class Letter { int words; }
class Post {
    static void send(unique Letter letter) { letter.words = 0; }
    static int count(unique Letter letter) {
        send(letter);
        return letter.words;
    }
}
",
        fixed: "\
// aliascope: latte
class Letter { int words; }
class Post {
    static void send(unique Letter letter) { letter.words = 0; }
    static int count(unique Letter letter) {
        int words = letter.words;
        send(letter);
        return words;
    }
}
",
    },
    Explanation {
        code: CODES.inaccessible,
        summary: "a variable is used after Δ has lost track of it",
        text: "An alias of a unique field is usable only while Δ can say where it points. It becomes ⊥ when a \
               callee is lent the field's holder, and at any call if the holder is shared; when the field may have \
               been written under another name; and where paths meet that disagree about it. A cursor also becomes \
               ⊥ when the structure that it walks is changed other than through it. Read the field again, or take \
               the value out of the field before the call.",
        failing: "\
// aliascope: latte
class Bulb { int watts; }
class Lamp {
    unique Bulb bulb = new Bulb();
    void mend(owned Lamp this) { this.bulb = new Bulb(); }
    int test(owned Lamp this) {
        Bulb bulb = this.bulb;
        this.mend();
        return bulb.watts;
    }
}
",
        fixed: "\
// aliascope: latte
class Bulb { int watts; }
class Lamp {
    unique Bulb bulb = new Bulb();
    void mend(owned Lamp this) { this.bulb = new Bulb(); }
    int test(owned Lamp this) {
        this.mend();
        Bulb bulb = this.bulb;
        return bulb.watts;
    }
}
",
    },
    Explanation {
        code: CODES.mismatch,
        summary: "a value is used as unique, owned or shared, which it isn't",
        text: "A unique value can be used in any way: lent, given away, or shared for good. An owned value is \
               borrowed, and can only be lent on. A shared value can only be shared. What a unique field holds is \
               borrowed from the field's holder, and can't even be lent if that holder is shared. To get it out as \
               unique, read it into a variable and then overwrite the field.",
        failing: "\
// aliascope: latte
class Bulb { }
class Lamp {
    unique Bulb bulb = new Bulb();
    unique Bulb unscrew(owned Lamp this) {
        Bulb bulb = this.bulb;
        return bulb;
    }
}
",
        fixed: "\
// aliascope: latte
class Bulb { }
class Lamp {
    unique Bulb bulb = new Bulb();
    unique Bulb unscrew(owned Lamp this) {
        Bulb bulb = this.bulb;
        this.bulb = null;
        return bulb;
    }
}
",
    },
    Explanation {
        code: CODES.separation,
        summary: "two values that must be separate overlap",
        text: "A callee takes each `owned` parameter for its only way to that object and to all under it. So no \
               other argument may be the same path, or lie above or under it, unless it was already shared or the \
               callee never uses it. Two fields of one object are separate. Likewise, an object can't be stored in \
               a unique field at or under itself.",
        failing: "\
// aliascope: latte
class Jug { int litres; }
class Tray {
    unique Jug milk = new Jug();
    unique Jug cream = new Jug();
    static void pour(owned Jug from, owned Jug to) { to.litres += from.litres; }
    void mix(owned Tray this) { pour(this.milk, this.milk); }
}
",
        fixed: "\
// aliascope: latte
class Jug { int litres; }
class Tray {
    unique Jug milk = new Jug();
    unique Jug cream = new Jug();
    static void pour(owned Jug from, owned Jug to) { to.litres += from.litres; }
    void mix(owned Tray this) { pour(this.milk, this.cream); }
}
",
    },
    Explanation {
        code: CODES.bad_override,
        summary: "an override changes an annotation",
        text: "A caller knows only the method that it names, so an override must repeat the annotations of its \
               parameters and result. It inherits a receiver's annotation that it leaves out. Where receivers are \
               inferred, a method and its overrides must all check with `this: owned`, or all with `this: shared`.",
        failing: "\
// aliascope: latte
class Coin { int pence; }
class Till { int count(owned Coin coin) { return coin.pence; } }
class SlowTill extends Till { int count(Coin coin) { return coin.pence; } }
",
        fixed: "\
// aliascope: latte
class Coin { int pence; }
class Till { int count(owned Coin coin) { return coin.pence; } }
class SlowTill extends Till { int count(owned Coin coin) { return coin.pence; } }
",
    },
    Explanation {
        code: CODES.bad_annotation,
        summary: "an annotation stands where it has no meaning",
        text: "Fields and results are `unique` or `shared`. Parameters and receivers may also be `owned`. Each \
               takes one annotation at most. Local variables take none, as theirs are inferred and change from line \
               to line: `aliascope check --delta` prints them.",
        failing: "\
// aliascope: latte
class Bulb { }
class Lamp { owned Bulb bulb; }
",
        fixed: "\
// aliascope: latte
class Bulb { }
class Lamp { unique Bulb bulb; }
",
    },
    Explanation {
        code: UNIQUE,
        summary: "an object in a unique field is in another location too",
        text: "An object that a unique field of a reachable object holds is in no other reachable field, element or \
               static field. Reachability starts from the static fields and from the variables that are not ⊥ or \
               will still be read. Garbage doesn't count, so an unlinked node may go on pointing at its old \
               neighbour.",
        failing: "\
// aliascope: latte
class Bulb { }
class Lamp {
    unique Bulb bulb;
    public static void main(String[] args) {
        Lamp desk = new Lamp();
        Lamp floor = new Lamp();
        desk.bulb = new Bulb();
        Bulb bulb = desk.bulb;
        floor.bulb = bulb;
    }
}
",
        fixed: "\
// aliascope: latte
class Bulb { }
class Lamp {
    unique Bulb bulb;
    public static void main(String[] args) {
        Lamp desk = new Lamp();
        Lamp floor = new Lamp();
        desk.bulb = new Bulb();
        Bulb bulb = desk.bulb;
        desk.bulb = null;
        floor.bulb = bulb;
    }
}
",
    },
    Explanation {
        code: BORROW,
        summary: "an object is stored while it is lent",
        text: "An object that is lent to an `owned` parameter or receiver is not written into any field or element \
               until that call ends, so its lender gets it back with no new aliases. A method that needs to keep \
               its argument takes it as `unique` or `shared`.",
        failing: "\
// aliascope: latte
class Book { }
class Shelf {
    static Book kept;
    static void read(owned Book book) { kept = book; }
    public static void main(String[] args) { read(new Book()); }
}
",
        fixed: "\
// aliascope: latte
class Book { }
class Shelf {
    static Book kept;
    static void read(unique Book book) { kept = book; }
    public static void main(String[] args) { read(new Book()); }
}
",
    },
    Explanation {
        code: DELTA,
        summary: "what Δ says about a variable is false",
        text: "In each active frame of a method that the checker accepted, a `unique` variable's object is in no \
               reachable location, and `alias(p)` holds the value of `p` if `p` is usable as owned. An alias that \
               comes from unifying with a known `null` is exempt. The method at fault is another one, which was \
               rejected and broke its side of an annotation.",
        failing: "\
// aliascope: latte
class Bulb { int watts; }
class Lamp {
    unique Bulb bulb = new Bulb();
    static void recycle(unique Bulb bulb) { bulb.watts = 0; }
    public static void main(String[] args) {
        Lamp lamp = new Lamp();
        Bulb bulb = lamp.bulb;
        recycle(bulb);
    }
}
",
        fixed: "\
// aliascope: latte
class Bulb { int watts; }
class Lamp {
    unique Bulb bulb = new Bulb();
    static void recycle(unique Bulb bulb) { bulb.watts = 0; }
    public static void main(String[] args) {
        Lamp lamp = new Lamp();
        Bulb bulb = lamp.bulb;
        lamp.bulb = null;
        recycle(bulb);
    }
}
",
    },
];
