// aliascope: regions
// A cursor under a shared holder lasts until the next call, or an unshared write that isn't done through it.
class Knot {
    int turns;
    unshared Knot next;
    void tighten() writes Instance { turns++; }
    int count() reads Instance {
        int count = 0;
        for (Knot at = this; at != null; at = at.next) count++;
        return count;
    }
}
class Rope {
    unshared Knot first = new Knot();
}
class Main {
    static Rope kept = new Rope();
    static void tie(Rope rope) writes rope.Instance {
        Knot added = new Knot();
        Knot last = rope.first;
        while (last.next != null) last = last.next;
        last.next = added;
        last.tighten();
    }
    static int length(Knot knot) reads knot.Instance {
        int length = 0;
        while (knot != null) {
            length++;
            knot = knot.next;
        }
        return length;
    }
    static void afterCall(Rope rope) {
        Knot last = rope.first;
        while (last.next != null) last = last.next;
        tie(rope);
        last.turns++; //~ ERROR
    }
    static void afterWrite(Rope rope, Rope other) {
        Knot last = rope.first;
        while (last.next != null) last = last.next;
        other.first = null;
        last.turns++; //~ ERROR
    }
    public static void main(String[] args) {
        tie(kept);
        tie(kept);
        Rope[] ropes = {kept};
        System.out.println(ropes[0].first.count() + " " + length(new Knot()));
    }
}
