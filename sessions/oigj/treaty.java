// aliascope: oigj
class Treaty<O extends World, I extends ReadOnly> {
    int years;
    @Assignable int readings;

    Treaty(int years) {
        this.years = years;
    }

    int read() {
        this.readings++;
        return this.years;
    }

    void extend() {
        this.years += 5;
    }
}

class Main {
    static void main() {
        Treaty<World,Immutable> treaty = new Treaty<World,Immutable>(10);
        System.out.println(treaty.read());
        treaty.extend();
    }
}
