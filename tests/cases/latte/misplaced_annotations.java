// aliascope: latte
// A fault in annotations alone is a discipline error, and the program still runs.
class Crate<T> {
    owned Object lid; //~ ERROR
    unique shared Object base; //~ ERROR
    owned Object peek() { return null; } //~ ERROR
    unique String label = "fragile";
    unique int[] sizes = {1, 2};
}
class Main {
    public static void main(String[] args) {
        unique Crate<Object> crate = new Crate<>(); //~ ERROR
        System.out.println(crate.label);
    }
}
