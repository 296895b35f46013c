// aliascope: regions
class Sprite {
    public region Position, Looks;
    int x in Position;
    int frame in Looks;

    void move() writes Position {
        x += 1;
    }
}

class Walker extends Sprite {
    void move() writes Position, Looks {
        x += 1;
        frame += 1;
    }
}

class Main {
    static void nudge(Sprite sprite) writes sprite.Position {
        sprite.move();
    }

    static void main() {
        nudge(new Walker());
    }
}
