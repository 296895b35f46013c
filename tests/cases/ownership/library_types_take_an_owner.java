// aliascope: ownership
// An iterator that is part of its bag serves a for-each. A library call has the effects of the overrides it may run.
import java.util.Iterator;

class Item<o> implements Comparable<Item<o>> {
    int size;
    Item(int size) writes this { this.size = size; }
    public int compareTo(Item<o> other) reads this, other { return size - other.size; }
    public String toString() reads this { return "item " + size; }
    public boolean equals(Object<o> other) reads this, o.1 {
        return other instanceof Item<o> && ((Item<o>) other).size == size;
    }
}
class Cell<o,d> {
    Item<d> item;
    Cell<o,d> next;
}
class Walk<o,d> implements Iterator<Item<d>> {
    Cell<o,d> at;
    Walk(Cell<o,d> at) writes this { this.at = at; }
    public boolean hasNext() reads this { return at != null; }
    public Item<d> next() reads o.1 writes this {
        Item<d> item = at.item;
        at = at.next;
        return item;
    }
}
class Bag<o,d> implements Iterable<Item<d>> {
    Cell<this,d> first;
    StringBuilder<this> log = new StringBuilder<this>();
    void add(Item<d> item) reads item writes this, this.1 {
        Cell<this,d> cell = new Cell<this,d>();
        cell.item = item;
        cell.next = first;
        first = cell;
        log.append(item).append(';');
    }
    public Iterator<this,Item<d>> iterator() reads this { return new Walk<this,d>(first); }
}
class Main {
    int total(Iterable<this,Item<this>> items) reads this.1 writes this.2 {
        int total = 0;
        for (Item<this> item : items) total += item.size;
        return total;
    }
    String quiet(Object<this> thing) reads nothing {
        return "" + thing; //~ ERROR
    }
    void leak(Bag<this,this> bag) {
        Iterable<this,Item<world>> wrong = bag; //~ ERROR
    }
    void run() {
        Bag<this,this> bag = new Bag<this,this>();
        Item<this> small = new Item<this>(2);
        bag.add(small);
        bag.add(new Item<this>(5));
        Comparable<this,Item<this>> order = small;
        Object<this> thing = small;
        System.out.println(total(bag) + " " + bag.log + " " + order.compareTo(small) + " " + thing.equals(small));
    }
    public static void main(String[] args) {
        new Main().run();
    }
}
