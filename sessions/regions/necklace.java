// aliascope: regions
class Bead {
    public region Colour, Thread;
    int shade in Colour;
    unshared Bead next in Thread
        {Instance in Instance, Colour in Colour, Thread in Thread};

    void dye(int to) reads Thread writes Colour {
        shade = to;
        if (next != null) next.dye(to + 1);
    }
}

class Necklace {
    public region Looks, Shape;
    int price;
    unshared Bead first in Shape
        {Instance in Instance, Colour in Looks, Thread in Shape};

    void string() writes Shape {
        Bead bead = new Bead();
        Bead rest = first;
        first = null;
        bead.next = rest;
        first = bead;
    }

    void dye() reads Shape writes Looks {
        first.dye(1);
    }
}

class Main {
    static void main() {
        Necklace necklace = new Necklace();
        for (int i = 0; i < 3; i++) necklace.string();
        necklace.dye();
        necklace.price = 30;
    }
}
