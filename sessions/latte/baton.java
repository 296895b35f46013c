// aliascope: latte
class Baton {
    int metres;
}

class Runner {
    unique Baton baton;

    void take(owned Runner this, unique Baton given) {
        this.baton = given;
    }

    void pass(owned Runner this, owned Runner next) {
        Baton held = this.baton;
        this.baton = null;
        next.baton = held;
    }

    void fumble(owned Runner this, owned Runner next) {
        Baton held = this.baton;
        next.baton = held;
    }
}

class Main {
    static void main() {
        Runner first = new Runner();
        Runner second = new Runner();
        Runner third = new Runner();
        first.take(new Baton());
        first.pass(second);
        second.fumble(third);
        second.baton.metres += 100;
    }
}
