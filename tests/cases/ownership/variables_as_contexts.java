// aliascope: ownership
// A variable is a context once it has its only value. var may keep a nameless one, and a conditional hides one.
class Key<o> { int cuts; }
class Door<o> {
    Key<this> key = new Key<this>();
    Door<o> next;
}
class Main {
    static void early(boolean open) {
        Door<world> door;
        Key<door> key = null; //~ ERROR
        door = new Door<world>();
    }
    static void unowning(int number, String name) {
        Key<number> first = null; //~ ERROR
        Key<name> second = null; //~ ERROR
        Key<nowhere> third = null; //~ ERROR
    }
    static void circle(Door<b> a, Door<a> b) { } //~ ERROR
    static void moved(Door<world> door) writes door { //~ ERROR
        door = door.next;
    }
    static void either(boolean left, Door<world> a, Door<world> b) reads a, b writes under(world.1) {
        var key = left ? a.key : b.key;
        key.cuts++;
        Key<a> mine = left ? a.key : null;
        Key<a> wrong = left ? a.key : b.key; //~ ERROR
    }
    static int later(Key<door> key, Door<world> door) reads door.1 { return key == null ? 0 : key.cuts; }
    public static void main(String[] args) {
        Door<world> front;
        if (args.length == 0) front = new Door<world>(); else front = null;
        Key<front> key = front.key;
        front.next = new Door<world>();
        for (Door<world> at = front; at != null; at = at.next) {
            Door<world> door = at;
            door.key = new Key<door>();
            var seen = at.key;
            seen.cuts = 3;
            seen = at.key; //~ ERROR
        }
        either(true, front, front.next);
        System.out.println(later(front.key, front) + " " + later(null, null) + " " + key.cuts);
    }
}
