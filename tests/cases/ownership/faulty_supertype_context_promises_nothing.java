// `this` is no context in a header, so an inherited clause that names it says nothing, and no access breaks it.
class Gauge<o> {
    int level;
    void raise() writes o.1 { level++; }
}
class Tank<o> extends Gauge<this> { } //~ ERROR
class Main {
    public static void main(String[] args) {
        Gauge<world> holder = new Gauge<world>();
        new Tank<holder>().raise();
    }
}
