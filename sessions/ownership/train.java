// aliascope: ownership, latte
class Cargo<o> {
    int tonnes;
}

class Wagon<o,d> {
    unique Cargo<d> cargo;
    unique Wagon<o,d> next;
}

class Train<o,d> {
    unique Wagon<this,d> first;

    void load(owned Train<o,d> this, unique Cargo<d> cargo)
            writes under(this) {
        Wagon<this,d> wagon = new Wagon<this,d>();
        wagon.cargo = cargo;
        Wagon<this,d> rest = this.first;
        this.first = null;
        wagon.next = rest;
        this.first = wagon;
    }

    unique Cargo<d> unload(owned Train<o,d> this)
            reads this writes this.1 {
        Cargo<d> cargo = this.first.cargo;
        this.first.cargo = null;
        return cargo;
    }
}

class Main {
    static void main() {
        Train<world,world> train = new Train<world,world>();
        for (int i = 1; i <= 2; i++) {
            Cargo<world> cargo = new Cargo<world>();
            cargo.tonnes = 20 * i;
            train.load(cargo);
        }
        System.out.println(train.unload().tonnes);
    }
}
