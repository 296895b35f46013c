// aliascope: latte
// Everyday list code: a tail pointer that starts as null, a trailing cursor, reversal, and unlinking through a cursor.
class Link {
    int size;
    unique Link next;
    Link(int size) { this.size = size; }
}
class Chain {
    unique Link first;
    static unique Link upTo(int count) {
        Link head = null;
        Link tail = null;
        for (int size = 1; size <= count; size++) {
            Link added = new Link(size);
            if (tail == null) {
                head = added;
            } else {
                tail.next = added;
            }
            tail = added;
        }
        return head;
    }
    void insert(unique Link added) {
        Link before = this.first;
        Link after = before.next;
        while (after != null && after.size < added.size) {
            before = after;
            after = after.next;
        }
        before.size += 0; //~ DELTA before: within(this.first) //~ DELTA after: alias(before.next)
        before.next = added; //~ DELTA after: unique
        added.next = after;
    }
    void remove(int size) {
        for (Link at = this.first; at.next != null; at = at.next) {
            if (at.next.size == size) {
                at.next = at.next.next;
                return;
            }
        }
    }
    void reverse() {
        Link done = null;
        while (first != null) {
            Link moved = first;
            Link rest = moved.next;
            moved.next = done;
            first = rest;
            done = moved;
        }
        first = done;
    }
    public String toString() {
        StringBuilder text = new StringBuilder();
        for (Link at = first; at != null; at = at.next) text.append(at.size);
        return text.toString();
    }
}
class Main {
    public static void main(String[] args) {
        Chain chain = new Chain();
        chain.first = Chain.upTo(5);
        chain.insert(new Link(3));
        chain.remove(4);
        chain.reverse();
        System.out.println(chain); //~ DELTA chain: unique
    }
}
