// aliascope: regions
// While a list is reversed, each node maps up through the fields that held it earlier in the call.
class Link {
    public region Weight, Rest;
    int grams in Weight;
    unshared Link next in Rest {Instance in Instance, Weight in Weight, Rest in Rest};
}

class Chain {
    public region Weights, Shape;
    private unshared Link first in Shape {Instance in Instance, Weight in Weights, Rest in Shape};

    void add(int grams) writes Shape {
        Link link = new Link();
        link.grams = grams;
        Link rest = first;
        first = null;
        link.next = rest;
        first = link;
    }

    void reverse() writes Shape {
        Link done = null;
        Link todo = first;
        first = null;
        while (todo != null) {
            Link rest = todo.next;
            todo.next = done;
            done = todo;
            todo = rest;
        }
        first = done;
    }

    int digits() reads Shape, Weights {
        int digits = 0;
        for (Link link = first; link != null; link = link.next) {
            digits = digits * 10 + link.grams;
        }
        return digits;
    }

    int turnAndRead() reads Weights writes Shape {
        reverse();
        return digits();
    }
}

class Main {
    static Chain kept;

    public static void main(String[] args) {
        kept = new Chain();
        for (int grams = 1; grams <= 5; grams++) {
            kept.add(grams);
        }
        System.out.println(kept.digits() + " " + kept.turnAndRead());
    }
}
