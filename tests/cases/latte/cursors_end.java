// aliascope: latte
// Each way in which a cursor, or an alias beside one, becomes ⊥. There is no main.
class Car {
    static Car shown;
    int load;
    unique Car next;
    unique Car tender;
    static void poke(owned Car car) { car.next = null; }
    static void both(owned Car one, owned Car other) { one.load = other.load; }
    static void rootShared(unique Car train) {
        Car at = train;
        while (at.next != null) at = at.next;
        shown = train; //~ DELTA at: ⊥
    }
    static void rootReassigned(owned Car train) {
        Car at = train;
        while (at.next != null) at = at.next;
        train = train.next; //~ DELTA at: ⊥ //~ DELTA train: owned
    }
    static void lentAbove(owned Car train) {
        Car at = train.next;
        while (at.next != null) at = at.next;
        poke(train.tender); //~ DELTA at: within(train.next)
        poke(train); //~ DELTA at: ⊥
    }
    static void writtenThrough(owned Car train) {
        Car second = train.next;
        Car third = train.next.next;
        Car at = second;
        Car other = second;
        while (at.load > 0) at = at.next;
        while (other.load > 1) other = other.next;
        Car rest = at.next;
        at.next = null; //~ DELTA rest: unique //~ DELTA third: ⊥ //~ DELTA other: ⊥ //~ DELTA second: alias(train.next)
    }
    static void overlaps(owned Car train) {
        Car at = train.next;
        while (at.next != null) at = at.next;
        both(at, train.tender);
        both(at.next, at.tender);
        both(at, train.next.tender); //~ ERROR
    }
    static void ring(unique Car train) {
        Car at = train;
        while (at.next != null) at = at.next;
        at.next = train; //~ ERROR
    }
    static void sharedRoot(Car train) {
        while (train != null) { //~ ERROR
            train = train.next;
        }
    }
}
