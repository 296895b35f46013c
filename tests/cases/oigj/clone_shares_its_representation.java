// aliascope: oigj
// A shallow copy would leave two objects with one dominated part.
class Spring<O extends World, I extends ReadOnly> {
    int turns;
}
class Clock<O extends World, I extends ReadOnly> {
    Spring<Dominator,I> spring = new Spring<Dominator,I>();
    <I extends AssignsFields>? void constructFrom(Clock<O,I> original) {
        spring = original.spring; //~ ERROR //~ BREAKS oigj.dominator
    }
}
class Main {
    public static void main(String[] args) {
        new Clock<World,Mutable>().clone();
    }
}
