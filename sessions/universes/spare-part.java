// aliascope: universes
class Engine {
    int hours;
}

class Car {
    rep Engine engine = new rep Engine();

    void copy(Car other) {
        engine = other.engine;
    }
}

class Main {
    static void main() {
        Car old = new Car();
        Car fresh = new Car();
        fresh.copy(old);
    }
}
