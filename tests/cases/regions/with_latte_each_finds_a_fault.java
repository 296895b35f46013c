// aliascope: latte, regions
class Coin {
    int scratches;
}

class Purse {
    static Coin lucky;

    static void keep(owned Coin coin) writes Purse.lucky {
        lucky = coin; //~ ERROR
    }

    static void rub(owned Coin coin) reads coin.Instance {
        coin.scratches++; //~ ERROR //~ BREAKS regions.effect
    }

    public static void main(String[] args) {
        rub(new Coin());
    }
}
