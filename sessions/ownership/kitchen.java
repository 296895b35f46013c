// aliascope: ownership
class Salt<o> {
    int grams = 500;
}

class Kitchen<o> {
    Salt<this> own;

    void stock(Salt<o> delivery) {
        own = delivery;
    }
}

class Hotel<o> {
    Kitchen<this> kitchen = new Kitchen<this>();
    Salt<this> salt = new Salt<this>();

    void open() {
        kitchen.stock(salt);
    }
}

class Main {
    static void main() {
        new Hotel<world>().open();
    }
}
