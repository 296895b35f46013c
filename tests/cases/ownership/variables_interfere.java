// aliascope: ownership
// Variables count in interference, also where a type names one. So does a class's initialisation.
class Lamp<o> { int uses; }
class Late {
    static int seen = Main.total;
}
class Main {
    static int total;
    public static void main(String[] args) {
        int a = 1; //~ INDEPENDENT
        int b = 2; //~ INTERFERES
        a = b; //~ INDEPENDENT
        Main room = new Main(); //~ INTERFERES
        Lamp<room> lamp = new Lamp<room>(); //~ INDEPENDENT
        total = 4; //~ INTERFERES
        new Late(); //~ INDEPENDENT
        lamp.uses = a;
        System.out.println(Late.seen);
    }
}
