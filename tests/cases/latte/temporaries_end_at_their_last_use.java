// aliascope: latte
// What only a finished temporary held is free. A shared temporary's unique field can still be read through.
class Pearl { int grains = 3; }
class Shell<T> {
    unique T inside;
    Shell(unique T inside) { this.inside = inside; }
}
class Main {
    static unique Shell<Pearl> dive() { return new Shell<>(new Pearl()); }
    public static void main(String[] args) {
        Pearl pearl = dive().inside; //~ DELTA pearl: unique
        Shell<Pearl> kept = new Shell<>(pearl);
        Object[] tray = {kept};
        ((Shell<Pearl>) tray[0]).inside.grains++;
        String word = "nacre";
        Shell<String> one = new Shell<>(word);
        Shell<Object> other = new Shell<>(word);
        one.inside = word;
        Object either = args.length > 0 ? word : new Pearl(); //~ DELTA either: unique
        other.inside = either;
        System.out.println(kept.inside.grains + one.inside);
    }
}
