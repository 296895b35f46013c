// aliascope: ownership
// A cast, and an instanceof that names contexts, test the object's real ones. A null context fits no object.
class Coin<o> { }
class Purse<o,c> { }
class Wallet<o,x,c> extends Purse<o,c> { }
class Main {
    public static void main(String[] args) {
        Main bank = new Main();
        Main nobody = null;
        Object<bank> thing = new Wallet<bank,bank,world>();
        System.out.println((thing instanceof Purse) + " " + (thing instanceof Purse<bank,world>));
        System.out.println((thing instanceof Purse<bank,bank>) + " " + (thing instanceof Object<nobody>));
        Object<bank> row = new Coin<world>[1][1]<bank>;
        System.out.println((row instanceof Coin<world>[][]<bank>) + " " + (row instanceof Coin<bank>[][]));
        Wallet<bank,bank,world> wallet = (Wallet<bank,bank,world>) thing;
        Object<world> text = "any";
        Object<bank> same = (Object<bank>) text; //~ MAYALIAS same text
        try {
            new Coin<nobody>();
        } catch (NullPointerException e) {
            System.out.println("no owner");
        }
        Purse<world,world> stolen = (Purse<world,world>) thing; //~ THROWS ClassCastException
    }
}
