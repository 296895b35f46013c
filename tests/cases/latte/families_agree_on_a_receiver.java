// aliascope: latte
// An inferred receiver is one that the method and all its overrides check with. There is no main.
class Part { int wear; static void use(owned Part part) { part.wear++; } }
class Tool {
    static Tool last;
    unique Part part;
    void clean() { }
    void work() { Part.use(this.part); }
    void oil(owned Tool this) { }
    void ping(Tool other) { other.pong(this); }
    void pong(Tool other) { other.ping(other); }
}
class Saw extends Tool {
    void clean() { last = this; }
    void work() {
        last = this; //~ ERROR
    }
    void oil() {
        last = this; //~ ERROR
    }
}
class Shed {
    static void borrowed(owned Tool tool, Tool other) {
        tool.work();
        tool.pong(other);
        tool.clean(); //~ ERROR
        tool.ping(other); //~ ERROR
    }
    static void own(unique Tool tool) {
        tool.work(); //~ DELTA tool: unique
        tool.clean(); //~ DELTA tool: shared
    }
}
