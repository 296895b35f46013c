// aliascope: latte, regions
// Together, a `unique` field is unshared too, and an `owned` parameter is one that a clause can name.
class Coin {
    public region Wear;
    int scratches in Wear;
}

class Purse {
    public region Coins;
    unique Coin gold in Coins;
    unique unshared Coin silver in Coins;

    Purse(unique Coin gold, unique Coin silver) reads nothing {
        this.gold = gold;
        this.silver = silver;
    }

    static void rub(owned Coin coin) writes coin.Wear {
        coin.scratches++;
    }

    void jingle(owned Purse this) writes Coins {
        rub(gold);
        rub(silver);
    }

    unique Coin spend(owned Purse this) writes Coins {
        Coin coin = silver;
        silver = null;
        return coin;
    }
}

class Main {
    public static void main(String[] args) {
        Purse purse = new Purse(new Coin(), new Coin());
        purse.jingle();
        Coin coin = purse.spend();
        System.out.println(coin.scratches);
    }
}
