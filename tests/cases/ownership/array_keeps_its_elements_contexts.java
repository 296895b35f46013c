// aliascope: ownership
// Java tests only the class of what is stored, so an array may not be seen as one that forgets a context.
class Cup<o> { }
class Mug<o> extends Cup<o> { }
class Lidded<o,l> extends Cup<o> { }
class Main {
    Mug<this>[] mugs = { new Mug<this>(), null };
    int[][]<this> grid = { { 1 }, { 2, 3 } };
    Cup<this>[] copy() reads this, this.1 {
        Cup<this>[] cups = mugs;
        int[]<this> row = grid[1];
        return cups.clone();
    }
    void spill(Cup<world>[] shelf) {
        System.arraycopy(mugs, 0, shelf, 0, 0); //~ ERROR
    }
    void swap() {
        Lidded<this,this>[] own = new Lidded<this,this>[1];
        Cup<this>[] cups = own; //~ ERROR
        cups[0] = new Lidded<this,world>(); //~ BREAKS ownership.type
    }
    void malformed() {
        Cup<this>[]<world> outside = null; //~ ERROR
    }
    public static void main(String[] args) {
        Main main = new Main();
        main.copy();
        main.swap();
    }
}
