// aliascope: ownership
class Dial<o> {
    int units = 42;
    int readings;
}

class Meter<o> {
    Dial<this> dial = new Dial<this>();

    int read() reads this, this.1 {
        dial.readings++;
        return dial.units;
    }
}

class Main {
    static void main() {
        Meter<world> meter = new Meter<world>();
        int first = meter.read();
        int second = meter.read();
        System.out.println(second - first);
    }
}
