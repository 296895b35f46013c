// aliascope: latte
// An implicit toString(), a class initialiser, a field initialiser and super(…) are all checked. There is no main.
class Badge {
    static Badge seen;
    int rank;
    public String toString() {
        seen = this;
        return "badge";
    }
}
class Office {
    static unique Badge spare;
    static int count(owned Badge badge) {
        return ("a " + badge).length(); //~ ERROR
    }
    static unique Badge fetch() {
        Badge badge = spare;
        Porter.visits++;
        spare = null;
        return badge; //~ ERROR
    }
    static unique Badge renew() {
        Badge badge = spare;
        spare = new Badge();
        return badge;
    }
    static unique Badge rob() {
        Badge badge = spare;
        new Thief();
        spare = null;
        return badge; //~ ERROR
    }
    static unique Badge announce() {
        Badge badge = spare;
        System.out.println(Math.abs(badge.rank));
        spare = null;
        return badge;
    }
}
class Porter {
    static int visits = Office.fetch().rank;
}
class Thief {
    unique Badge loot = Office.renew();
}
class Guest {
    Guest self = this;
}
class Speaker extends Guest {
    static void invite() {
        Speaker speaker = new Speaker(); //~ DELTA speaker: shared
    }
}
class Host extends Guest {
    unique Host() { //~ ERROR
    }
}
