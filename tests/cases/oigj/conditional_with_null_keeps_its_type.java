// aliascope: oigj
// A null in either arm of a conditional takes nothing away from the other arm's type.
class Seal<O extends World, I extends ReadOnly> {
    int cracks;
}

class Main {
    static void main() {
        Seal<World,Immutable> intact = new Seal<World,Immutable>();
        Seal<World,Mutable> first = intact == null ? null : intact; //~ ERROR
        Seal<World,Mutable> second = intact != null ? intact : null; //~ ERROR
        second.cracks++; //~ BREAKS oigj.immutable
    }
}
