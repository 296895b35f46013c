// aliascope: regions
// A target is a region of the receiver, of a parameter or of every object, or a static region.
// A faulty one is the only error of its method.
interface Drawer {
    static region Stock;
    region Contents; //~ ERROR
}

class Desk {
    public region Top;
    private region Locked;
    int papers in Top;
    Desk neighbour;
    Desk other {Instance in Top}; //~ ERROR
    static unshared Desk spare {Instance in Top}; //~ ERROR

    static void sweep(Desk desk) writes Top { //~ ERROR
        desk.papers = 0;
    }

    void borrow() reads neighbour.Top { //~ ERROR
        papers = neighbour.papers;
    }

    void copy(Desk model) reads model writes Top { //~ ERROR
        papers = model.papers;
    }

    void clearAll() writes Desk.Top { //~ ERROR
        papers = 0;
    }
}

class Bureau extends Desk {
    int letters in Locked; //~ ERROR
}
