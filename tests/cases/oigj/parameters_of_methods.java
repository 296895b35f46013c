// aliascope: oigj
// A method's owner and immutability arguments are inferred, and neither they nor a type variable let a part escape.
class Dial<O extends World, I extends ReadOnly> {
    int turns;
    <I extends Mutable>? void turn() { turns++; }
}
class Tray<O extends World, I extends ReadOnly, E> {
    E item;
    Tray(E item) { this.item = item; }
    E get() { return item; }
}
class Tools {
    static Object kept;
    static <P extends World, J extends ReadOnly> Dial<P,J> make() { return new Dial<P,J>(); }
    static <P extends World> void turn(Dial<P,Mutable> dial) { dial.turn(); }
    static <T> T same(T thing) { return thing; }
    static int read(Dial<?,ReadOnly> dial) { return dial.turns; }
    static void write(Dial<?,Mutable> dial) { dial.turns = 1; } //~ ERROR
    static <P extends World> void keep(Dial<P,Mutable> dial) { kept = dial; } //~ ERROR
    static <T> void keepAny(T thing) { kept = thing; } //~ ERROR
}
class Safe<O extends World, I extends ReadOnly> {
    Dial<Dominator,Mutable> dial = Tools.make();
    Tray<Dominator,Mutable,Dial<Dominator,Mutable>> tray = new Tray<>(dial);
    int work() {
        Tools.turn(dial);
        Tools.same(dial).turn();
        tray.get().turn();
        Tray<Dominator,ReadOnly,Dial<Dominator,ReadOnly>> view = tray;
        return Tools.read(dial) + view.get().turns;
    }
    Dial<Dominator,Mutable>[] all; //~ ERROR
}
class Main {
    public static void main(String[] args) {
        Tray<World,ReadOnly,String>[] trays = new Tray[] { new Tray<World,Immutable,String>("turns ") };
        System.out.println(trays[0].get() + new Safe<World,Immutable>().work());
    }
}
