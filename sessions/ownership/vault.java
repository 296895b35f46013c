// aliascope: ownership
class Key<o> { }

class Mat<o> {
    Key<o> hidden;
}

class Vault<o> {
    Key<this> key = new Key<this>();

    void leaveSpare(Mat<o> mat) {
        mat.hidden = key;
    }
}

class Main {
    static void main() {
        Vault<world> vault = new Vault<world>();
        Mat<world> mat = new Mat<world>();
        vault.leaveSpare(mat);
    }
}
