// aliascope: latte
// The caller is told that the result is unique, so its Δ is false as soon as the callee returns.
class Oar { int length; }
class Boat {
    unique Oar oar = new Oar();
    unique Oar ship(owned Boat this) {
        return this.oar; //~ ERROR //~ BREAKS latte.delta
    }
}
class Main {
    public static void main(String[] args) {
        Boat boat = new Boat();
        Oar oar = boat.ship();
        System.out.println(oar.length + boat.oar.length);
    }
}
