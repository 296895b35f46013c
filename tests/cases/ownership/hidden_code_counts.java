// aliascope: ownership
// Initialisers and super() belong to each constructor, and class initialisation to nobody.
class Census {
    static int count = 7;
    static Census only = new Census();
}
class Counted<o> {
    int number = Census.count++;
}
class Quiet<o> extends Counted<o> {
    Quiet() writes this { } //~ ERROR
}
class Loud<o> {
    int number = Census.count; //~ ERROR
    Loud() writes this { }
}
class Bare<o> {
    int[]<this> cells = new int[2]<this>;
    { cells[0] = 1; }
}
interface Still<o> {
    void rest() reads nothing;
}
class Restless<o> {
    int turns;
    public void rest() writes this { turns++; }
}
class Heir<o> extends Restless<o> implements Still<o> { } //~ ERROR
class Fault<o> extends RuntimeException { } //~ ERROR
class Main {
    static int peek() reads world { return Census.count; }
    static Bare<world> free() reads nothing { return new Bare<world>(); }
    static void make() reads world {
        new Counted<world>(); //~ ERROR
    }
    public static void main(String[] args) {
        System.out.println(peek() + " " + free().cells[0]);
    }
}
