// aliascope: regions
// A handler sees each binding that a variable has had in the `try` block.
class Card {
    int points;
}

class Main {
    static void score(Card mine, Card theirs, int divisor) writes mine.Instance {
        Card card = theirs;
        try {
            int share = 10 / divisor;
            card = mine;
            card.points = share;
        } catch (ArithmeticException fault) {
            card.points = -1; //~ ERROR //~ BREAKS regions.effect
        }
    }

    public static void main(String[] args) {
        score(new Card(), new Card(), 2);
        score(new Card(), new Card(), 0);
    }
}
