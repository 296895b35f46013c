//! What `aliascope explain` says about the codes of OIGJ.

use super::{
    BAD_ARGUMENTS, BAD_CREATION, BAD_HEADER, BAD_NESTING, BAD_OVERRIDE, BAD_WRITE, DOMINATOR, EXPOSURE, IMMUTABLE,
    INEXACT, MISMATCH, MODIFIER, NO_VARIANT, OUT_OF_BOUNDS, OUT_OF_SCOPE, TYPE, UNMET_GUARD,
};
use crate::discipline::Explanation;

pub const ALL: &[Explanation] = &[
    Explanation {
        code: BAD_ARGUMENTS,
        summary: "a type has too few or too many arguments, or one of the wrong sort",
        text: "A class that declares an owner and an immutability is always named with both, in that order, and \
               then with its other arguments. A class that declares neither takes neither: its objects are `World` \
               and `Mutable`. Only `Object` may be named both ways; alone it means `Object<World, ReadOnly>`.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    Oar<Dominator> oar;
}
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    Oar<Dominator, I> oar;
}
",
    },
    Explanation {
        code: OUT_OF_SCOPE,
        summary: "an owner or immutability is used where it has no meaning",
        text: "`Dominator`, `Modifier` and a class's parameters all depend on `this`, so static code has none of \
               them, and a class's header has only the parameters. `?` forgets an owner, which is safe for a local, \
               a parameter or a cast, but would let a field keep what it must not. `AssignsFields` is only for \
               guards.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    static Oar<Dominator, Mutable> spare;
}
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    static Oar<World, Mutable> spare;
}
",
    },
    Explanation {
        code: BAD_NESTING,
        summary: "a type's owner isn't inside the owners of its arguments",
        text: "An object may store values of its type arguments, so it must lie inside their owners, or it would \
               refer to another object's representation from outside. `Dominator` is inside `Modifier`, which is \
               inside `O`, which is inside the owners of the class's other parameters, which are inside `World`. \
               Arrays, and classes with no owner parameter, belong to `World`, so they hold only what `World` owns.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Rack<O extends World, I extends ReadOnly, E> { E held; }
class Skiff<O extends World, I extends ReadOnly> {
    Rack<World, I, Oar<Dominator, I>> rack;
}
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Rack<O extends World, I extends ReadOnly, E> { E held; }
class Skiff<O extends World, I extends ReadOnly> {
    Rack<Dominator, I, Oar<Dominator, I>> rack;
}
",
    },
    Explanation {
        code: OUT_OF_BOUNDS,
        summary: "an argument doesn't meet its parameter's bound",
        text: "A bound counts with its owner and immutability. A type argument must be a subtype of its bound, an \
               immutability must lie below its bound, and an owner must lie inside its bound.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Display<S extends Oar<World, Immutable>> { S shown; }
class Museum { Display<Oar<World, Mutable>> hall; }
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Display<S extends Oar<World, Immutable>> { S shown; }
class Museum { Display<Oar<World, Immutable>> hall; }
",
    },
    Explanation {
        code: BAD_HEADER,
        summary: "a class doesn't declare its owner and immutability, or pass them on, as it must",
        text: "An object has one owner and one immutability, whichever of its supertypes it is seen as. So a class \
               declares both first, or neither, and gives each supertype its own two. A class that has them can't \
               inherit from one that hasn't, whose code takes `this` for `World` and `Mutable`.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Scull<O extends World, I extends ReadOnly> extends Oar<World, I> { }
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Scull<O extends World, I extends ReadOnly> extends Oar<O, I> { }
",
    },
    Explanation {
        code: BAD_OVERRIDE,
        summary: "an override asks for more, or gives less, than the method that it overrides",
        text: "A call is checked against the header that the receiver's static type has, and may then run any \
               override. So an override's guard is no stronger, its parameters accept at least as much, its result \
               is a subtype, and it has the same parameters in angle brackets, with bounds no tighter.",
        failing: "\
class Boat<O extends World, I extends ReadOnly> {
    int trips() { return 0; }
}
class Skiff<O extends World, I extends ReadOnly> extends Boat<O, I> {
    int count;
    <I extends Mutable>? int trips() { return ++count; }
}
",
        fixed: "\
class Boat<O extends World, I extends ReadOnly> {
    <I extends Mutable>? int trips() { return 0; }
}
class Skiff<O extends World, I extends ReadOnly> extends Boat<O, I> {
    int count;
    <I extends Mutable>? int trips() { return ++count; }
}
",
    },
    Explanation {
        code: MISMATCH,
        summary: "a value's owner or immutability doesn't fit where it is given",
        text: "An owner never varies, though `?` accepts any, and a `Modifier` that is literally `ReadOnly` or \
               `Immutable` accepts any object's. An immutability only widens, from `Mutable` or `Immutable` to \
               `ReadOnly`. Other arguments widen only in a `ReadOnly` or `Immutable` type, and never in an array. \
               Behind a `ReadOnly` reference is an object that is really one or the other, so a field or parameter \
               that mentions its `I` takes only `null`.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    Oar<Dominator, I> oar;
    Oar<World, ReadOnly> lend() { return oar; }
}
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    Oar<Modifier, I> oar;
    Oar<Modifier, ReadOnly> lend() { return oar; }
}
",
    },
    Explanation {
        code: NO_VARIANT,
        summary: "an argument widens, though its parameter is no-variant",
        text: "A read-only type may widen an argument only if nothing of the wider type can get in through it. So a \
               parameter is no-variant if it occurs in an `@Assignable` field or a `Mutable` type that `this` \
               doesn't own, among the parameters of a method that a read-only receiver can call, or in the position \
               of another no-variant parameter. The error names each member on the way.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Rack<O extends World, I extends ReadOnly, E> {
    @Assignable E last;
}
class Shed {
    Rack<World, ReadOnly, Oar<World, ReadOnly>> show(Rack<World, Mutable, Oar<World, Mutable>> rack) {
        return rack;
    }
}
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Rack<O extends World, I extends ReadOnly, E> {
    E last;
}
class Shed {
    Rack<World, ReadOnly, Oar<World, ReadOnly>> show(Rack<World, Mutable, Oar<World, Mutable>> rack) {
        return rack;
    }
}
",
    },
    Explanation {
        code: EXPOSURE,
        summary: "a member that mentions `Dominator` or `Modifier` is used through another object",
        text: "Both words mean \"owned by `this`\", so through any other reference they would name the wrong \
               object. A member that mentions `Dominator` is reached only through `this`. One that mentions \
               `Modifier` can be read through others, as `ReadOnly`, but is assigned, or given arguments, only \
               through `this`. A constructor is called on the new object, so `new` can supply neither.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    Oar<Dominator, I> oar;
    int wearOf(Skiff<O, I> other) { return other.oar.wear; }
}
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    Oar<Modifier, I> oar;
    int wearOf(Skiff<O, I> other) { return other.oar.wear; }
}
",
    },
    Explanation {
        code: BAD_WRITE,
        summary: "a field is written through a reference that doesn't allow it",
        text: "A field is written through a `Mutable` reference or, in a constructor or a method guarded \
               `AssignsFields`, through `this` or something that `this` owns. A method with no guard may be called \
               on any receiver, so it can't write `this`. An `@Assignable` field needs no such right. Nothing at \
               all is written through a reference whose owner is unknown.",
        failing: "\
class Skiff<O extends World, I extends ReadOnly> {
    int trips;
    void row() { trips++; }
}
",
        fixed: "\
class Skiff<O extends World, I extends ReadOnly> {
    int trips;
    <I extends Mutable>? void row() { trips++; }
}
",
    },
    Explanation {
        code: UNMET_GUARD,
        summary: "a method is called on a receiver that doesn't meet its guard",
        text: "A guard, such as `<I extends Mutable>?`, offers a method only to receivers whose argument for that \
               parameter lies below the bound. `Mutable` meets `AssignsFields`; a receiver that is only known to be \
               `AssignsFields` must also be `this` or owned by `this`, as any other may be finished already.",
        failing: "\
class Skiff<O extends World, I extends ReadOnly> {
    int trips;
    <I extends Mutable>? void row() { trips++; }
}
class Crew {
    void train(Skiff<World, ReadOnly> skiff) { skiff.row(); }
}
",
        fixed: "\
class Skiff<O extends World, I extends ReadOnly> {
    int trips;
    <I extends Mutable>? void row() { trips++; }
}
class Crew {
    void train(Skiff<World, Mutable> skiff) { skiff.row(); }
}
",
    },
    Explanation {
        code: BAD_CREATION,
        summary: "`new` names an immutability that it can't create",
        text: "Every object is really mutable or immutable: `ReadOnly` is only a view of one. A constructor guarded \
               `Mutable` may hand out `this` as mutable, so it can't build an immutable object.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Shed { Oar<World, ReadOnly> oar = new Oar<World, ReadOnly>(); }
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Shed { Oar<World, ReadOnly> oar = new Oar<World, Immutable>(); }
",
    },
    Explanation {
        code: INEXACT,
        summary: "`ReadOnly` is given for a parameter that must be what an object really is",
        text: "Code that gives a `C<o, J>` a value whose type mentions its `I` takes `J` for that object's real \
               immutability. If `J` stood for `ReadOnly`, an immutable object could be given a mutable part. Such \
               code is accepted, and whoever supplies its `J` must then supply `Mutable` or `Immutable`.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    Oar<O, I> oar;
    Skiff(Oar<O, I> oar) { this.oar = oar; }
}
class Yard {
    static <J extends ReadOnly> void build(Oar<World, J> oar) { new Skiff<World, J>(oar); }
    static void order(Oar<World, ReadOnly> oar) { build(oar); }
}
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    Oar<O, I> oar;
    Skiff(Oar<O, I> oar) { this.oar = oar; }
}
class Yard {
    static <J extends ReadOnly> void build(Oar<World, J> oar) { new Skiff<World, J>(oar); }
    static void order(Oar<World, Immutable> oar) { build(oar); }
}
",
    },
    Explanation {
        code: DOMINATOR,
        summary: "only an object, and what is inside it, refers to what it owns as `Dominator`",
        text: "A field or element of x refers to an object that l owns as `Dominator` only if x is l or lies inside \
               l. Static fields and arrays lie inside `World` alone. Variables are exempt, so an object can lend a \
               part to a method for as long as the call lasts.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    static Oar<World, Mutable> lost;
    void launch() { lost = new Oar<Dominator, Mutable>(); }
}
class Main {
    static void main() {
        new Skiff<World, Mutable>().launch();
    }
}
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    static Oar<World, Mutable> lost;
    void launch() { lost = new Oar<World, Mutable>(); }
}
class Main {
    static void main() {
        new Skiff<World, Mutable>().launch();
    }
}
",
    },
    Explanation {
        code: MODIFIER,
        summary: "an object is changed only from inside its owner",
        text: "An object is written, or a method guarded `Mutable` is called on it, only by a frame whose receiver, \
               or one of whose owner arguments, is the object's owner or lies inside that owner. Every frame lies \
               inside `World`.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    Oar<Modifier, Mutable> oar = new Oar<Modifier, Mutable>();
    void row() { oar.wear++; }
}
class Main {
    static void main() {
        new Skiff<World, Mutable>().oar.wear++;
    }
}
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    Oar<Modifier, Mutable> oar = new Oar<Modifier, Mutable>();
    void row() { oar.wear++; }
}
class Main {
    static void main() {
        new Skiff<World, Mutable>().row();
    }
}
",
    },
    Explanation {
        code: IMMUTABLE,
        summary: "an immutable object is written only while it is raw",
        text: "An object is raw until its outermost constructor ends or, if its owner was raw when it was created, \
               until its owner no longer is. That lets a constructor tie its parts into a cycle. After that, only \
               an immutable object's `@Assignable` fields are written.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Main {
    static void main() {
        Oar<World, Immutable> oar = new Oar<World, Immutable>();
        oar.wear++;
    }
}
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Main {
    static void main() {
        Oar<World, Mutable> oar = new Oar<World, Mutable>();
        oar.wear++;
    }
}
",
    },
    Explanation {
        code: TYPE,
        summary: "each field holds a value of its declared type",
        text: "A field's type is read with its object's real owner, immutability and other arguments, and with that \
               object for `Dominator` and `Modifier`. The real type of the value must be a subtype of it.",
        failing: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    Oar<O, I> oar;
}
class Main {
    static void main() {
        new Skiff<World, Mutable>().oar = new Oar<World, Immutable>();
    }
}
",
        fixed: "\
class Oar<O extends World, I extends ReadOnly> { int wear; }
class Skiff<O extends World, I extends ReadOnly> {
    Oar<O, I> oar;
}
class Main {
    static void main() {
        new Skiff<World, Mutable>().oar = new Oar<World, Mutable>();
    }
}
",
    },
];
