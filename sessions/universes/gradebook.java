// aliascope: universes
class Mark {
    int points;
    Mark next;
}

class Gradebook {
    rep Mark latest;

    void enter(int points) {
        rep Mark mark = new rep Mark();
        mark.points = points;
        mark.next = latest;
        latest = mark;
    }

    functional readonly Mark show() {
        return latest;
    }

    void correct(readonly Mark shown, int points) {
        rep Mark mark = (rep Mark) shown;
        mark.points = points;
    }
}

class Pupil {
    readonly Mark mine;
}

class Main {
    static void main() {
        Gradebook book = new Gradebook();
        book.enter(12);
        book.enter(7);
        Pupil pupil = new Pupil();
        pupil.mine = book.show();
        book.correct(pupil.mine, 17);
        System.out.println(pupil.mine.points);
    }
}
