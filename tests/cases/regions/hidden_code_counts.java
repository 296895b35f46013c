// aliascope: regions
// Field initialisers belong to each constructor, the implicit one too. Class initialisation belongs to nobody.
class Counter {
    public static region Issued;
    static int next in Issued;
}

class Ticket {
    int number = Counter.next++; //~ BREAKS regions.effect
}

class ReturnTicket extends Ticket {
}

class Stamped {
    int number = Counter.next; //~ ERROR

    Stamped() reads nothing {
    }
}

class Fares {
    static final int[] TABLE = new int[3];

    static {
        Counter.next = 100;
    }

    static int zones() reads nothing {
        return TABLE.length;
    }
}

class Main {
    static int issue() writes Counter.Issued {
        return new ReturnTicket().number;
    }

    static int count() reads nothing {
        return Fares.zones() + "ab".toCharArray()[0];
    }

    static int forge() reads Counter.Issued {
        return new ReturnTicket().number; //~ ERROR
    }

    public static void main(String[] args) {
        System.out.println(count() + issue());
        System.out.println(forge());
    }
}
