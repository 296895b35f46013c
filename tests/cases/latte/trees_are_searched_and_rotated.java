// aliascope: latte
// A cursor may go left or right, and subtrees move about by destructive reads.
class Fork {
    int key;
    unique Fork low;
    unique Fork high;
    Fork(int key) { this.key = key; }
    static int height(owned Fork fork) {
        return fork == null ? 0 : 1 + Math.max(height(fork.low), height(fork.high));
    }
    static unique Fork rotate(unique Fork top) {
        Fork pivot = top.high;
        Fork middle = pivot.low;
        pivot.low = null;
        top.high = middle;
        pivot.low = top;
        return pivot;
    }
}
class Tree {
    unique Fork root = new Fork(1);
    void add(int key) {
        Fork at = root;
        while (true) {
            Fork below = key < at.key ? at.low : at.high;
            if (below == null) break;
            at = below;
        }
        if (key < at.key) at.low = new Fork(key);
        else at.high = new Fork(key);
    }
    void balance() {
        Fork old = root;
        root = null;
        root = Fork.rotate(old);
    }
}
class Main {
    public static void main(String[] args) {
        Tree tree = new Tree();
        tree.add(2);
        tree.add(3);
        System.out.println(Fork.height(tree.root));
        tree.balance();
        System.out.println(Fork.height(tree.root));
    }
}
