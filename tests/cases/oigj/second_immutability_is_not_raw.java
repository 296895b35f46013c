// aliascope: oigj
// A constructor's I is raw only for this and its parts, not for an older object that merely has it as an argument.
class Seed<O extends World, I extends ReadOnly> {
    int size;
}
class Pod<O extends World, I extends ReadOnly, J extends ReadOnly> {
    Seed<Dominator,J> seed = new Seed<Dominator,J>();
    <J extends AssignsFields>? void swell() {
        seed.size++; //~ BREAKS oigj.immutable
    }
}
class Plant<O extends World, I extends ReadOnly> {
    Plant(Pod<O,Mutable,I> pod) {
        pod.swell(); //~ ERROR
    }
}
class Main {
    public static void main(String[] args) {
        new Plant<World,Immutable>(new Pod<World,Mutable,Immutable>());
    }
}
