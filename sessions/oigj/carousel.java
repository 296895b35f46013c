// aliascope: oigj
class Horse<O extends World, I extends ReadOnly> {
    int number;
    Horse<O,I> ahead;

    Horse(int number) {
        this.number = number;
    }
}

class Carousel<O extends World, I extends ReadOnly> {
    Horse<Dominator,I> lead;

    Carousel() {
        Horse<Dominator,I> first = new Horse<Dominator,I>(1);
        Horse<Dominator,I> second = new Horse<Dominator,I>(2);
        Horse<Dominator,I> third = new Horse<Dominator,I>(3);
        first.ahead = second;
        second.ahead = third;
        third.ahead = first;
        this.lead = first;
    }

    int after(int turns) {
        Horse<Dominator,I> horse = this.lead;
        for (int i = 0; i < turns; i++) horse = horse.ahead;
        return horse.number;
    }
}

class Main {
    static void main() {
        Carousel<World,Immutable> ride = new Carousel<World,Immutable>();
        System.out.println(ride.after(4));
    }
}
