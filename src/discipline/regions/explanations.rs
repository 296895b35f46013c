//! What `aliascope explain` says about the codes of regions.

use super::{
    BAD_ANNOTATION, BAD_HIERARCHY, BAD_MAPPING, BAD_OVERRIDE, BAD_TARGET, EFFECT, EXCEEDS, INACCESSIBLE, NOT_UNIQUE,
    PRIVATE_NAME, UNSHARED,
};
use crate::discipline::Explanation;

pub const ALL: &[Explanation] = &[
    Explanation {
        code: BAD_HIERARCHY,
        summary: "the regions don't form a tree",
        text: "Regions form one tree under `All`, with the fields as its leaves, so two regions overlap only if one \
               lies in the other. Parents therefore form no cycle, and a field is no parent. A static region or \
               field lies in a static region, as an instance region would give it one parent for each object. A \
               class gives a name to one region, and an interface declares only static ones.",
        failing: "\
// aliascope: regions
class Orchard {
    region Crop;
    static int baskets in Crop;
}
",
        fixed: "\
// aliascope: regions
class Orchard {
    static region Crop;
    static int baskets in Crop;
}
",
    },
    Explanation {
        code: BAD_MAPPING,
        summary: "an unshared field's mapping is ill formed",
        text: "A mapping says which of the holder's regions each region of the unshared object counts as. It must \
               map `Instance`, so that nothing is left out, and keep the hierarchy: a region maps inside whatever \
               its ancestors map into. Only an unshared field has a mapping, only regions in `Instance` are mapped, \
               and a static field maps into static regions.",
        failing: "\
// aliascope: regions
class Tree { region Fruit; }
class Orchard {
    region Crop;
    unshared Tree oldest {Fruit in Crop};
}
",
        fixed: "\
// aliascope: regions
class Tree { region Fruit; }
class Orchard {
    region Crop;
    unshared Tree oldest {Instance in Instance, Fruit in Crop};
}
",
    },
    Explanation {
        code: BAD_TARGET,
        summary: "a target or a parent names a region that has no meaning there",
        text: "A target is a region of the receiver (`R` or `this.R`), of a parameter (`p.R`) or of every object \
               (`any(C).R`), or a static region (`C.R`). It can't go through a field. Static code has no receiver, \
               and a class's name alone doesn't say whose instance region is meant.",
        failing: "\
// aliascope: regions
class Tree {
    region Fruit;
    int pears in Fruit;
    static void pick(Tree tree) writes Fruit { tree.pears = 0; }
}
",
        fixed: "\
// aliascope: regions
class Tree {
    region Fruit;
    int pears in Fruit;
    static void pick(Tree tree) writes tree.Fruit { tree.pears = 0; }
}
",
    },
    Explanation {
        code: PRIVATE_NAME,
        summary: "an annotation names a region that its readers can't see",
        text: "A clause is a promise to callers and subclasses, so it must not give away what a class keeps \
               private. Only a private method's clause names a private region or field; the others name a visible \
               region that it lies in. Apart from that, regions are accessible where fields would be.",
        failing: "\
// aliascope: regions
class Tree {
    public region Fruit;
    private int pears in Fruit;
    public void pick() writes pears { pears = 0; }
}
",
        fixed: "\
// aliascope: regions
class Tree {
    public region Fruit;
    private int pears in Fruit;
    public void pick() writes Fruit { pears = 0; }
}
",
    },
    Explanation {
        code: EXCEEDS,
        summary: "a statement has an effect that the method's clause doesn't allow",
        text: "Each read and write in a body, and each effect that a callee declares, must lie in a target of the \
               clause; leave to write is also leave to read. An effect through a variable is charged to all that \
               the variable may hold, and one on an unshared object to the region of its holder that it maps into. \
               New objects, `unique` parameters and final fields need no mention. Any other object that no \
               parameter names needs `any(C).R`, and a callee with no clause needs `writes All`. `aliascope infer` \
               gives the tightest clause for each method.",
        failing: "\
// aliascope: regions
class Orchard {
    region Crop;
    int[] rows in Crop = new int[8];
    void pick(int row) writes Crop { rows[row] = 0; }
}
",
        fixed: "\
// aliascope: regions
class Orchard {
    region Crop;
    unshared int[] rows in Crop = new int[8];
    void pick(int row) writes Crop { rows[row] = 0; }
}
",
    },
    Explanation {
        code: BAD_OVERRIDE,
        summary: "an override has an effect that the overridden method doesn't",
        text: "A call is checked against the clause of the method that it names, whichever override runs. So an \
               override may promise less, but never more, and one with no clause means `writes All`. A subclass \
               makes room for its own state by putting it in an inherited region.",
        failing: "\
// aliascope: regions
class Tree {
    region Fruit;
    void pick() writes Fruit { }
}
class Graft extends Tree {
    int quinces;
    void pick() writes Fruit, quinces { quinces = 0; }
}
",
        fixed: "\
// aliascope: regions
class Tree {
    region Fruit;
    void pick() writes Fruit { }
}
class Graft extends Tree {
    int quinces in Fruit;
    void pick() writes Fruit, quinces { quinces = 0; }
}
",
    },
    Explanation {
        code: NOT_UNIQUE,
        summary: "a value is used as unique or as shared, which it isn't",
        text: "Only a unique value may go into an `unshared` field or to a `unique` parameter or result: a new \
               object, a `unique` parameter or result, or what was read out of an unshared field that has since \
               been overwritten. While an object is in an unshared field it can't be shared, so it can't be stored, \
               passed or returned, or receive a method that leaks `this`. If its holder may be shared, it receives \
               only methods whose clause can't reach the holder's field again.",
        failing: "\
// aliascope: regions
class Tree { }
class Orchard {
    unshared Tree oldest = new Tree();
    Tree fell() writes Instance {
        Tree tree = oldest;
        return tree;
    }
}
",
        fixed: "\
// aliascope: regions
class Tree { }
class Orchard {
    unshared Tree oldest = new Tree();
    Tree fell() writes Instance {
        Tree tree = oldest;
        oldest = null;
        return tree;
    }
}
",
    },
    Explanation {
        code: INACCESSIBLE,
        summary: "a variable is used after its object may have moved",
        text: "A value that is passed to a `unique` parameter is gone. A variable that was read from an unshared \
               field is usable only while it surely still names what the field holds: not after a call on the \
               holder or, if the holder may be shared, after any call or a write to that field of another shared \
               object. `aliascope check --delta` shows what is known after each line.",
        failing: "\
// aliascope: regions
class Tree { int pears; }
class Orchard {
    unshared Tree oldest = new Tree();
    void replant() writes Instance { oldest = new Tree(); }
    int crop() writes Instance {
        Tree tree = oldest;
        replant();
        return tree.pears;
    }
}
",
        fixed: "\
// aliascope: regions
class Tree { int pears; }
class Orchard {
    unshared Tree oldest = new Tree();
    void replant() writes Instance { oldest = new Tree(); }
    int crop() writes Instance {
        replant();
        Tree tree = oldest;
        return tree.pears;
    }
}
",
    },
    Explanation {
        code: BAD_ANNOTATION,
        summary: "`unique` stands where it has no meaning",
        text: "`unique` marks a parameter, a result or a constructor, and on a field means `unshared`. What a local \
               variable holds is inferred, so it takes no mark.",
        failing: "\
// aliascope: regions
class Tree {
    static void plant() { unique Tree tree = new Tree(); }
}
",
        fixed: "\
// aliascope: regions
class Tree {
    static void plant() { Tree tree = new Tree(); }
}
",
    },
    Explanation {
        code: EFFECT,
        summary: "each read and write lies within the clause of every active frame",
        text: "An access counts as one on a region of its object, and as one on whatever that maps into, up any \
               chain of unshared fields that hold the object or have held it since the frame began. One of those \
               must lie in a target of the frame's clause, taken with the objects that its names stood for on \
               entry. Objects that were created, or handed over as `unique`, since the frame began or for it are \
               exempt, with all that maps into them. Class initialisation is outside the clauses of the frames that \
               are already active.",
        failing: "\
// aliascope: regions
class Tree {
    int pears;
    void swap(Tree other) writes Instance { other.pears = pears; }
    public static void main(String[] args) { new Tree().swap(new Tree()); }
}
",
        fixed: "\
// aliascope: regions
class Tree {
    int pears;
    void swap(Tree other) reads Instance writes other.Instance { other.pears = pears; }
    public static void main(String[] args) { new Tree().swap(new Tree()); }
}
",
    },
    Explanation {
        code: UNSHARED,
        summary: "an object in an unshared field is in no other field or element",
        text: "A mapping counts an object's state as part of its holder's, which is true only while there is no \
               other way to reach it. So an object in an unshared field of a reachable object is in no other \
               reachable field, element or static field. Variables may refer to it, and garbage doesn't count.",
        failing: "\
// aliascope: regions
class Tree { }
class Orchard {
    static Tree prize;
    unshared Tree oldest = new Tree();
    public static void main(String[] args) {
        Orchard orchard = new Orchard();
        Tree tree = orchard.oldest;
        prize = tree;
        System.out.println(orchard.oldest == prize);
    }
}
",
        fixed: "\
// aliascope: regions
class Tree { }
class Orchard {
    static Tree prize;
    unshared Tree oldest = new Tree();
    public static void main(String[] args) {
        Orchard orchard = new Orchard();
        Tree tree = orchard.oldest;
        orchard.oldest = null;
        prize = tree;
        System.out.println(orchard.oldest == prize);
    }
}
",
    },
];
