// aliascope: regions
// The library has no clauses, so a call of `toString()` has the effects of each override that it may run.
class Tag {
    public region Text;
    String text in Text = "tag";

    public String toString() reads Text {
        return text; //~ BREAKS regions.effect
    }
}

class Loud {
    public String toString() {
        return "loud";
    }
}

class Main {
    static String show(Tag tag) reads tag.Text {
        return "<" + tag + ">";
    }

    static String build(StringBuilder given) reads given.Instance {
        StringBuilder own = new StringBuilder("[");
        return own.append(given).append(']').toString();
    }

    static void extend(StringBuilder given) reads given.Instance {
        given.append('!'); //~ ERROR
    }

    static String shout(Loud loud) reads loud.Instance {
        return "" + loud; //~ ERROR
    }

    static String peek(Tag tag) reads nothing {
        return "" + tag; //~ ERROR
    }

    public static void main(String[] args) {
        System.out.println(show(new Tag()) + build(new StringBuilder("b")));
        System.out.println(peek(new Tag()));
    }
}
