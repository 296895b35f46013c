// aliascope: universes
class Route {
    int[] legs = {12, 30, 8};
    int known;

    functional int length() {
        int total = 0;
        for (int leg : legs) total += leg;
        known = total;
        return total;
    }
}

class Main {
    static void main() {
        readonly Route route = new Route();
        System.out.println(route.length());
    }
}
