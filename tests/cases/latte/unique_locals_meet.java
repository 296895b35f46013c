// aliascope: latte
// Different unique values that meet in one variable are all shared. Swapped ones stay unique, and null fits anything.
class Cup { int sips; unique Cup inner; }
class Main {
    static void drain(unique Cup cup) { System.out.println(cup.sips); }
    public static void main(String[] args) {
        Cup red = new Cup();
        Cup blue = new Cup();
        if (args.length == 0) {
            Cup held = red;
            red = blue;
            blue = held;
        }
        red.sips++; //~ DELTA red: unique //~ DELTA blue: unique
        red.inner = new Cup();
        Cup maybe = null;
        if (args.length > 0) maybe = red.inner;
        red.sips++; //~ DELTA maybe: alias(red.inner)
        Cup chosen = args.length == 0 ? red : blue; //~ DELTA chosen: shared //~ DELTA red: shared //~ DELTA blue: shared
        drain(chosen); //~ ERROR
    }
}
