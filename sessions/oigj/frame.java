// aliascope: oigj
class Photo<O extends World, I extends ReadOnly> {
    int brightness;
}

class Frame<O extends World, I extends ReadOnly> {
    Photo<O,Immutable> photo;

    <I extends Mutable>? void hang(Photo<O,ReadOnly> given) {
        this.photo = given;
    }
}

class Main {
    static void main() {
        Photo<World,Mutable> photo = new Photo<World,Mutable>();
        Frame<World,Mutable> frame = new Frame<World,Mutable>();
        frame.hang(photo);
        photo.brightness = 99;
    }
}
