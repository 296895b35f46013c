// aliascope: regions
// An object that has been stored in an unshared field is its holder's state, under any of its names.
// Handing one over counts as writing it, and `any(C).R` overlaps what R can map into.
class Seed {
    public region Age;
    int days in Age;
}

class Pot {
    public region Growth, Label;
    unshared Seed seed in Growth = new Seed();
    unshared Seed spare in Label = new Seed();
    Seed donor;
    int price;

    void water() writes Growth {
        seed.days++;
    }
}

class Main {
    static int age(unique Seed seed) reads nothing {
        return seed.days;
    }

    static void season(Pot pot) reads pot.donor writes any(Seed).Age {
        if (pot.donor != null) pot.donor.days++;
    }

    public static void main(String[] args) {
        Pot left = new Pot();
        Pot right = new Pot();
        left.seed.days = 1; //~ INDEPENDENT
        right.seed.days = 2; //~ INDEPENDENT
        right.spare.days = 3; //~ DISJOINT right.seed right.spare //~ DISJOINT left.seed right.seed
        Seed fresh = new Seed(); //~ DISJOINT fresh left.seed
        left.seed = fresh; //~ MAYALIAS fresh left.seed //~ DISJOINT fresh right.seed //~ DISJOINT fresh left.donor
        fresh.days = 4; //~ INTERFERES
        left.water();
        Seed loose = new Seed();
        loose.days = 5; //~ INTERFERES
        int days = age(loose);
        right.price = days; //~ INDEPENDENT
        season(left); //~ INTERFERES
        right.water();
        System.out.println(days + " " + right.seed.days);
    }
}
