// An initialiser can't read a later field by its bare name, and a private class stays within its outermost one.
class Kiln {
    private static class Shelf { }

    int early = late + 1; //~ INVALID
    int itself = itself * 2; //~ INVALID
    int qualified = this.late;
    int assigned = (late = 3) + firings;
    int late;
    int after = late;
    static int total = firings; //~ INVALID
    static int firings;

    static class Door {
        Shelf behind;
    }
}

class Main {
    Kiln.Door door;
    Kiln.Shelf shelf; //~ INVALID
}
