// aliascope: oigj
// A copy starts with the primitive fields of its original and no references, and is raw until clone() returns.
class Bead<O extends World, I extends ReadOnly> {
    int size;
    Bead(int size) { this.size = size; }
}
class Necklace<O extends World, I extends ReadOnly, E> {
    int length;
    String maker;
    E charm;
    Bead<Dominator,I> bead;
    Necklace(int size, E charm) {
        length = 40;
        maker = "Ada";
        this.charm = charm;
        bead = new Bead<Dominator,I>(size);
    }
    int size() { return bead.size; }
    <I extends Mutable>? void polish() { bead.size--; }
    protected <I extends AssignsFields>? void constructFrom(Necklace<?,ReadOnly,E> original) {
        charm = original.charm;
        bead = new Bead<Dominator,I>(0);
        bead.size = original.size();
    }
}
class Choker<O extends World, I extends ReadOnly> extends Necklace<O,I,String> {
    int width = 3;
    Choker() { super(5, "moon"); }
}
class Main {
    public static void main(String[] args) {
        Necklace<World,Mutable,String> worn = new Necklace<World,Mutable,String>(9, "star");
        Necklace<World,Mutable,String> spare = worn.clone();
        worn.polish();
        System.out.println(worn.size() + " " + spare.size() + " " + spare.length + " " + spare.maker + " " + spare.charm);
        Necklace<World,Immutable,String> kept = new Choker<World,Immutable>();
        Choker<World,Immutable> copy = (Choker<World,Immutable>) kept.clone();
        System.out.println(copy.clone().width + " " + copy.size() + " " + (copy == kept));
    }
}
