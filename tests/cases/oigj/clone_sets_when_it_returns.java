// aliascope: oigj
// The copy of an immutable object is immutable. Nobody else may call constructFrom on it, nor may that need Mutable.
class Stamp<O extends World, I extends ReadOnly> {
    int value;
    <I extends AssignsFields>? void constructFrom(Stamp<?,ReadOnly> original) {
        value = original.value + 1; //~ BREAKS oigj.immutable
    }
}
class Seal<O extends World, I extends ReadOnly> {
    <I extends Mutable>? void constructFrom(Seal<?,ReadOnly> original) { } //~ ERROR
}
class Main {
    public static void main(String[] args) {
        Stamp<World,Immutable> first = new Stamp<World,Immutable>();
        Stamp<World,ReadOnly> seen = first;
        Stamp<World,Mutable> thawed = seen.clone(); //~ ERROR
        Stamp<World,Immutable> second = first.clone();
        second.constructFrom(first); //~ ERROR
    }
}
