// aliascope: ownership
class Song<o> {
    int seconds;
    Song(int seconds) writes this {
        this.seconds = seconds;
    }
}

class Link<o,d> {
    Song<d> song;
    Link<o,d> next;
}

class Cursor<o,d> {
    Link<o,d> at;

    Song<d> next() reads o.1 writes this {
        Song<d> song = at.song;
        at = at.next;
        return song;
    }
}

class Playlist<o,d> {
    Link<this,d> first;

    void add(Song<d> song) writes under(this) {
        Link<this,d> link = new Link<this,d>();
        link.song = song;
        link.next = first;
        first = link;
    }

    Cursor<this,d> open() reads this writes this.1 {
        Cursor<this,d> cursor = new Cursor<this,d>();
        cursor.at = first;
        return cursor;
    }
}

class Main {
    static void main() {
        Playlist<world,world> list = new Playlist<world,world>();
        list.add(new Song<world>(200));
        list.add(new Song<world>(185));
        Cursor<list,world> cursor = list.open();
        while (cursor.at != null)
            System.out.println(cursor.next().seconds);
    }
}
