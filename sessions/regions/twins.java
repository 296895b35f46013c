// aliascope: regions
class Sheet {
    public region Text;
    unshared char[] letters in Text = new char[3];

    void type(char letter) writes Text {
        letters[0] = letter;
    }

    void copy(Sheet other) reads other.Text writes Text {
        letters = other.letters;
    }
}

class Main {
    static void main() {
        Sheet draft = new Sheet();
        Sheet fair = new Sheet();
        draft.type('a');
        fair.copy(draft);
        fair.type('b');
        System.out.println(draft.letters[0]);
    }
}
