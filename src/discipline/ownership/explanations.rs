//! What `aliascope explain` says of each error code and invariant.

use super::{
    BAD_ARITY, BAD_CONTEXT, BAD_EXTENDS, BAD_NESTING, BAD_OVERRIDE, DOMINATOR, EFFECT, EXCEEDS, MISMATCH, TYPE,
};
use crate::discipline::Explanation;

/// A whole program, from its lines.
macro_rules! program {
    ($($line:literal)*) => { concat!("// aliascope: ownership\n", $($line, "\n"),*) };
}

pub const ALL: &[Explanation] = &[
    Explanation {
        code: BAD_CONTEXT,
        summary: "a name is used as a context, but isn't one here",
        text: "A context stands for one object for as long as any type mentions it. So the contexts are `world`, the \
               class's parameters, `this`, and variables that are assigned once, after that assignment (CTX-VAR, \
               CTX-REP). A field or a reassigned variable could come to mean another object. Static code has neither \
               `this` nor the class's parameters.",
        failing: program!(
            "class Key<o> { }"
            "class Main {"
            "    static void main() {"
            "        Main door = new Main();"
            "        Key<door> key = new Key<door>();"
            "        door = new Main();"
            "    }"
            "}"
        ),
        fixed: program!(
            "class Key<o> { }"
            "class Main {"
            "    static void main() {"
            "        Main door = new Main();"
            "        Key<door> key = new Key<door>();"
            "        Main other = new Main();"
            "    }"
            "}"
        ),
    },
    Explanation {
        code: BAD_ARITY,
        summary: "a type has the wrong number of contexts",
        text: "A type gives one context for each parameter of its class, the owner first (TYPE). A class with no \
               parameters is owned by `world`, and takes none. Angle brackets hold contexts, so the program's own \
               classes and methods have no type parameters.",
        failing: program!(
            "class Key<o> { }"
            "class Main {"
            "    static void main() { Key key = null; }"
            "}"
        ),
        fixed: program!(
            "class Key<o> { }"
            "class Main {"
            "    static void main() { Key<world> key = null; }"
            "}"
        ),
    },
    Explanation {
        code: BAD_NESTING,
        summary: "a type's owner isn't inside its other contexts",
        text: "An object may refer to whatever its contexts own, so it must lie inside each of them (TYPE). Otherwise \
               there would be a path into a representation that avoids its owner. What is known: a variable is \
               directly inside its type's owner, a class's first parameter is inside the others, and everything is \
               inside `world`. An array's owner must be inside its elements'.",
        failing: program!(
            "class Ring<o,k> { }"
            "class Main {"
            "    Ring<world,this> ring;"
            "    static void main() { }"
            "}"
        ),
        fixed: program!(
            "class Ring<o,k> { }"
            "class Main {"
            "    Ring<this,world> ring;"
            "    static void main() { }"
            "}"
        ),
    },
    Explanation {
        code: BAD_EXTENDS,
        summary: "a class gives its supertype another owner",
        text: "An object has one owner, whichever of its types it is seen through (CLASS 2). So a class passes its \
               first parameter on as the first context of each supertype, and only a class that `world` owns can \
               extend one with no parameters, such as an exception. An interface that is inherited twice has the same \
               contexts both times.",
        failing: program!(
            "class Key<o> { }"
            "class MasterKey<o> extends Key<world> { }"
            "class Main { static void main() { } }"
        ),
        fixed: program!(
            "class Key<o> { }"
            "class MasterKey<o> extends Key<o> { }"
            "class Main { static void main() { } }"
        ),
    },
    Explanation {
        code: MISMATCH,
        summary: "a value's contexts differ from those of its place",
        text: "Subtyping may forget a context, but never changes one, and never forgets the owner (SUB-CLASS). A \
               member's type is seen through its receiver, whose name replaces `this`. A receiver that is an \
               expression or a reassigned variable has a context with no name, which fits no declaration but `var`.",
        failing: program!(
            "class Key<o> { }"
            "class Main {"
            "    Key<this> key = new Key<this>();"
            "    static void main() {"
            "        Main door = new Main();"
            "        Key<world> seen = door.key;"
            "    }"
            "}"
        ),
        fixed: program!(
            "class Key<o> { }"
            "class Main {"
            "    Key<this> key = new Key<this>();"
            "    static void main() {"
            "        Main door = new Main();"
            "        Key<door> seen = door.key;"
            "    }"
            "}"
        ),
    },
    Explanation {
        code: EXCEEDS,
        summary: "a statement does more than its method's clause allows",
        text: "Each access is an effect on one object, and each call has its callee's whole clause (METHOD). The shape \
               `p` is that object alone, `p.1` the objects that it owns, `p.2` those that they own, and `under(p.1)` \
               all from that band down. A write includes the read. A method with no clause `writes under(world)`. \
               `aliascope infer` prints the tightest clauses.",
        failing: program!(
            "class Lock<o> { int turns; }"
            "class Main {"
            "    Lock<this> lock = new Lock<this>();"
            "    void open() writes this { lock.turns++; }"
            "    static void main() { }"
            "}"
        ),
        fixed: program!(
            "class Lock<o> { int turns; }"
            "class Main {"
            "    Lock<this> lock = new Lock<this>();"
            "    void open() reads this writes this.1 { lock.turns++; }"
            "    static void main() { }"
            "}"
        ),
    },
    Explanation {
        code: BAD_OVERRIDE,
        summary: "an override changes a context, or does more than it inherits",
        text: "A caller relies on the signature that it sees. So, with the supertype's contexts put in, an override \
               takes the same types, returns a subtype, and has a clause within the inherited one (CLASS 5). An \
               override with no clause `writes under(world)`: it doesn't inherit one.",
        failing: program!(
            "class Lock<o> { void open() reads this { } }"
            "class Alarm<o> extends Lock<o> { void open() writes this { } }"
            "class Main { static void main() { } }"
        ),
        fixed: program!(
            "class Lock<o> { void open() writes this { } }"
            "class Alarm<o> extends Lock<o> { void open() writes this { } }"
            "class Main { static void main() { } }"
        ),
    },
    Explanation {
        code: DOMINATOR,
        summary: "a field or element points into a representation from outside",
        text: "Owners are dominators: an object refers to another only if it is that one's owner, or lies inside that \
               owner. A static field lies inside `world` alone. Variables are exempt, and one that points into a \
               representation is shown as a dynamic alias.",
        failing: program!(
            "class Key<o> { }"
            "class Main {"
            "    static Key<world> spare;"
            "    static void main() {"
            "        Main door = new Main();"
            "        spare = new Key<door>();"
            "    }"
            "}"
        ),
        fixed: program!(
            "class Key<o> { }"
            "class Main {"
            "    Key<this> spare;"
            "    static void main() {"
            "        Main door = new Main();"
            "        door.spare = new Key<door>();"
            "    }"
            "}"
        ),
    },
    Explanation {
        code: TYPE,
        summary: "a field or element holds an object with other contexts than it declares",
        text: "Each object is created with objects for its contexts, and keeps them. With those put in, each field and \
               element holds a value of its declared type (OBJECT). Clauses and disjointness rest on this: an object \
               in a field of type `Key<this>` is in the band `this.1`.",
        failing: program!(
            "class Key<o> { }"
            "class Main {"
            "    Key<this> key = new Key<world>();"
            "    static void main() { new Main(); }"
            "}"
        ),
        fixed: program!(
            "class Key<o> { }"
            "class Main {"
            "    Key<this> key = new Key<this>();"
            "    static void main() { new Main(); }"
            "}"
        ),
    },
    Explanation {
        code: EFFECT,
        summary: "a read or write lies outside the clause of an active frame",
        text: "Each access lies within the clause of every active frame, with objects in place of its contexts \
               (Corollary 6.7). A frame needn't answer for objects that were created since it began, for the object \
               that it constructs, or for a class's initialisation.",
        failing: program!(
            "class Main {"
            "    int visits;"
            "    void look() reads this { visits++; }"
            "    static void main() { new Main().look(); }"
            "}"
        ),
        fixed: program!(
            "class Main {"
            "    int visits;"
            "    void look() writes this { visits++; }"
            "    static void main() { new Main().look(); }"
            "}"
        ),
    },
];
