// The generic containers of a course on data structures.
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.NoSuchElementException;

class Vector<T> implements Iterable<T> {
    private T[] items;
    private int size;

    @SuppressWarnings("unchecked")
    Vector() { items = (T[]) new Object[1]; }

    void add(T item) {
        if (size == items.length) {
            T[] larger = (T[]) new Object[2 * size];
            System.arraycopy(items, 0, larger, 0, size);
            items = larger;
        }
        items[size++] = item;
    }

    void addAll(Iterable<? extends T> more) { for (T item : more) add(item); }

    void sort(Comparator<? super T> order) {
        for (int i = 1; i < size; i++)
            for (int j = i; j > 0 && order.compare(items[j - 1], items[j]) > 0; j--) {
                T held = items[j];
                items[j] = items[j - 1];
                items[j - 1] = held;
            }
    }

    public Iterator<T> iterator() { return new Cursor<>(this); }

    @Override public String toString() { return Arrays.toString(items); }

    private static class Cursor<T> implements Iterator<T> {
        private final Vector<T> vector;
        private int next;
        Cursor(Vector<T> vector) { this.vector = vector; }
        public boolean hasNext() { return next < vector.size; }
        public T next() {
            if (!hasNext()) throw new NoSuchElementException();
            return vector.items[next++];
        }
    }
}

class Table<K, V> {
    static class Entry<K, V> {
        final K key;
        V value;
        Entry<K, V> next;
        Entry(K key, V value, Entry<K, V> next) { this.key = key; this.value = value; this.next = next; }
        public String toString() { return key + "=" + value; }
    }

    private Entry<K, V>[] buckets = new Entry[7];

    private int bucket(K key) { return (key.hashCode() & 0x7fffffff) % buckets.length; }

    V get(K key, V fallback) {
        for (var entry = buckets[bucket(key)]; entry != null; entry = entry.next) if (entry.key.equals(key)) return entry.value;
        return fallback;
    }

    void put(K key, V value) {
        int b = bucket(key);
        for (Entry<K, V> entry = buckets[b]; entry != null; entry = entry.next)
            if (entry.key.equals(key)) { entry.value = value; return; }
        buckets[b] = new Entry<>(key, value, buckets[b]);
    }

    Vector<Entry<K, V>> entries() {
        Vector<Entry<K, V>> all = new Vector<>();
        for (Entry<K, V> entry : buckets) for (; entry != null; entry = entry.next) all.add(entry);
        return all;
    }
}

class Tree<K extends Comparable<? super K>> {
    private static final class Node<K> { K key; Node<K> left, right; int height = 1; }
    private Node<K> root;

    private static int height(Node<?> node) { return node == null ? 0 : node.height; }

    void add(K key) { root = add(root, key); }

    private Node<K> add(Node<K> node, K key) {
        if (node == null) { (node = new Node<>()).key = key; return node; }
        int order = key.compareTo(node.key);
        if (order < 0) node.left = add(node.left, key); else if (order > 0) node.right = add(node.right, key);
        node.height = 1 + Math.max(height(node.left), height(node.right));
        return node;
    }

    private void walk(Node<K> node, StringBuilder text) {
        if (node == null) return;
        walk(node.left, text);
        text.append(node.key).append(' ');
        walk(node.right, text);
    }

    public String toString() {
        StringBuilder text = new StringBuilder();
        walk(root, text);
        return text.toString().trim() + " / " + height(root);
    }
}

class Point {
    final int x, y;
    Point(int x, int y) { this.x = x; this.y = y; }
    @Override public boolean equals(Object o) {
        if (o == null || getClass() != o.getClass()) return false;
        return x == ((Point) o).x && y == ((Point) o).y;
    }
    @Override public int hashCode() { return 31 * x + y; }
}

class ByCount implements Comparator<Table.Entry<String, Integer>> {
    public int compare(Table.Entry<String, Integer> a, Table.Entry<String, Integer> b) {
        return a.value.equals(b.value) ? a.key.compareTo(b.key) : b.value - a.value;
    }
}

class Main {
    static double sum(Iterable<? extends Number> numbers) {
        double sum = 0;
        for (Number number : numbers) sum += number.doubleValue();
        return sum;
    }

    static <T extends Comparable<T>> T largest(T[] items) {
        T best = items[0];
        for (T item : items) best = item.compareTo(best) > 0 ? item : best;
        return best;
    }

    public static void main(String[] args) {
        Table<String, Integer> counts = new Table<>();
        Tree<String> words = new Tree<>();
        for (String word : "to be or not to be that is".split(" ")) {
            counts.put(word, counts.get(word, 0) + 1);
            words.add(word);
        }
        var entries = counts.entries();
        entries.sort(new ByCount());
        System.out.println(entries + " " + words);

        Vector<Integer> whole = new Vector<>();
        for (Table.Entry<String, Integer> entry : entries) whole.add(entry.value++);
        Vector<Number> mixed = new Vector<>();
        mixed.add(0.5);
        mixed.addAll(whole);
        int total = 0;
        for (int n : whole) total += n;
        System.out.println(sum(mixed) + " " + total + " " + largest(new Integer[] {3, 9, 4}) + largest(new Character[] {'a', 'z'}));

        Table<Point, Character> grid = new Table<>();
        grid.put(new Point(1, 2), '#');
        char found = grid.get(new Point(1, 2), '.');
        System.out.println(found + " " + grid.get(new Point(2, 1), '.') + " " + new Point(1, 2));
        try {
            new Vector<String>().iterator().next();
        } catch (NoSuchElementException e) {
            System.out.println(e);
        }
    }
}
