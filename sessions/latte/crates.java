// aliascope: latte
class Crate {
    int weight;
    unique Crate below;
}

class Stack {
    unique Crate top;

    void push(owned Stack this, unique Crate crate) {
        Crate rest = this.top;
        this.top = null;
        crate.below = rest;
        this.top = crate;
    }

    unique Crate pop(owned Stack this) {
        Crate crate = this.top;
        Crate rest = crate.below;
        crate.below = null;
        this.top = rest;
        return crate;
    }
}

class Main {
    static void main() {
        Stack stack = new Stack();
        for (int i = 1; i <= 3; i++) {
            Crate crate = new Crate();
            crate.weight = 10 * i;
            stack.push(crate);
        }
        System.out.println(stack.pop().weight);
    }
}
