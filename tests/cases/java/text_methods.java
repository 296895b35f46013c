// Searching, splitting and editing text, and patterns.
import java.util.Arrays;

class Main {
    static void show(String[] parts) {
        System.out.println(parts.length + " " + Arrays.toString(parts));
    }

    public static void main(String[] args) {
        show(" the  quick fox ".split("\\s+"));
        show("a1b22c".split("[0-9]"));
        show("abc".split(""));
        show("".split(","));
        show(",,".split(","));
        show("a,b,c,,".split(",", 2));
        show("a,b,c,,".split(",", -1));
        show("1.2|3".split("\\.|\\|"));
        System.out.println("A man, a plan!".replaceAll("[^\\p{Alpha}]", "").toLowerCase() + "x-y".replaceAll("(\\w)-(\\w)", "$2\\$$1"));
        System.out.println("12a".matches("\\d+") + " " + "12".matches("1|12") + " " + "aaa".replaceFirst("a", "b") + "ab".replace("", "."));
        String s = "banana";
        System.out.println(s.indexOf("") + " " + s.indexOf("", 9) + " " + s.indexOf('a', -4) + " " + s.indexOf("bananas") + " " + s.indexOf('a', 9));
        System.out.println(s.lastIndexOf("an") + " " + s.lastIndexOf("an", 2) + " " + s.lastIndexOf('b', -1) + " " + s.lastIndexOf(""));
        System.out.println(s.startsWith("nan", 2) + " " + s.compareToIgnoreCase("BANDANA") + " " + " \t".isBlank() + "|" + " a ".strip() + "|" + " a ".stripLeading() + "|");
        System.out.println((s.substring(0) == s) + " " + (s.trim() == s) + " " + (new String(s) == s) + " " + (new String(s).intern() == s));
        System.out.println(s.equals(null) + " " + s.equals(new StringBuilder(s)) + " " + s.contentEquals(new StringBuilder(s)) + " " + s.equalsIgnoreCase(null));

        StringBuilder b = new StringBuilder(16);
        String none = null;
        b.append(1.5f).append(none).append(true).append(new char[] {'x', 'y'}).append((byte) 3).append(b.length());
        System.out.println(b.insert(3, 2.0).replace(0, 1, "one").delete(8, 99) + " " + b.indexOf("2") + " " + b.substring(1, 3));
        CharSequence sequence = b.append(b);
        System.out.println(sequence.length() + " " + sequence.charAt(1) + " " + sequence + " " + new StringBuilder("a\ud83d\ude00").reverse().toString().codePointAt(0));
        System.out.println(new char[] {'o', 'k'});
        System.out.println(s.getClass().getName() + " " + new int[0][].getClass().getSimpleName() + " " + b.getClass() + " " + (s.getClass() == "".getClass()));
    }
}
