// aliascope: oigj
class Page<O extends World, I extends ReadOnly> {
    String text = "private";
}

class Board<O extends World, I extends ReadOnly> {
    Page<O,ReadOnly> pinned;
}

class Diary<O extends World, I extends ReadOnly> {
    Page<Dominator,I> page = new Page<Dominator,I>();

    void share(Board<World,Mutable> board) {
        board.pinned = this.page;
    }
}

class Main {
    static void main() {
        Diary<World,Mutable> diary = new Diary<World,Mutable>();
        diary.share(new Board<World,Mutable>());
    }
}
