// aliascope: regions
// No clause speaks for a class initialiser, so one that reads the holder's field rules the call out. A target of an
// unrelated class doesn't. There is no main.
class Sack { int grains; }
class Hen {
    int eggs;
    void lay() reads Census.hens writes Instance { eggs = Census.hens; }
    void peck(Sack sack) writes Instance, sack.Instance { eggs = sack.grains--; }
}
class Coop {
    static Coop only = new Coop();
    unshared Hen hen = new Hen();
}
class Census {
    static int hens = Coop.only.hen == null ? 0 : 1;
}
class Main {
    static void morning(Coop coop, Sack sack) {
        coop.hen.peck(sack);
        coop.hen.lay(); //~ ERROR
    }
}
