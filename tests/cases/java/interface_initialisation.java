// A class's initialisation begins with those of its interfaces that have default methods, and no others.
interface Quiet {
    int MARK = Main.say("quiet");
}

interface Chatty {
    int MARK = Main.say("chatty");

    default void chat() { }
}

class Guest implements Quiet, Chatty { }

class Main {
    static int say(String word) {
        System.out.println(word);
        return 0;
    }

    public static void main(String[] args) {
        new Guest();
        say("made");
        System.out.println(Quiet.MARK);
    }
}
