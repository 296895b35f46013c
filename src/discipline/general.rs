//! What `aliascope explain` says about the codes that belong to no discipline.

use super::Explanation;

/// The code of a fault that has no place in the text.
pub const NOT_LOADED: &str = "load";

pub(super) const EXPLANATIONS: &[Explanation] = &[
    Explanation {
        code: NOT_LOADED,
        summary: "the program can't be read or started",
        text: "A file is missing, unreadable or no text, the command line asks for something impossible, or the \
               program is to be run and has no entry. An entry is `static void main()` or `static void main(String[] \
               args)`; `--main Class` chooses among several.",
        failing: "class Main {
    void main() { System.out.println(1); }
}",
        fixed: "class Main {
    static void main() { System.out.println(1); }
}",
    },
    Explanation {
        code: "syntax",
        summary: "the text is not Java, even with the disciplines' annotations",
        text: "The error stands where the text stops making sense, which may be just after the slip. A missing `;` \
               stands on the line that lacks it, and a missing `}` on the `{` that the indentation says it would close.",
        failing: "class Main {
    static void main() {
        int count = 1
        System.out.println(count);
    }
}",
        fixed: "class Main {
    static void main() {
        int count = 1;
        System.out.println(count);
    }
}",
    },
    Explanation {
        code: "unsupported",
        summary: "Java that is outside aliascope's subset",
        text: "The disciplines have no rules for code that captures its surroundings, so lambdas, method references \
               and inner, local and anonymous classes are left out. So are enums, records, varargs, switch \
               expressions, patterns, try-with-resources, text blocks and threads. The error names a way round.",
        failing: "class Main {
    class Node { Node next; }
    static void main() { }
}",
        fixed: "class Main {
    static class Node { Node next; }
    static void main() { }
}",
    },
    Explanation {
        code: "limit",
        summary: "the text passes a limit on size or nesting",
        text: "Files, brackets, expressions, types and methods have limits, far above what people write, so that no \
               text can exhaust time, memory or the stack. The error names the limit.",
        failing: "// aliascope: ownership
class Box<o> {
    void touch() writes this.100000 { }
}",
        fixed: "// aliascope: ownership
class Box<o> {
    void touch() writes under(this) { }
}",
    },
    Explanation {
        code: "name.unknown",
        summary: "a name that is declared nowhere, or can't be seen from here",
        text: "Classes, members, variables, labels and regions must be declared, and be accessible where they are \
               used. Where a declared name is close in spelling, the error suggests it.",
        failing: "class Main {
    static void main() {
        int total = 1;
        System.out.println(totla);
    }
}",
        fixed: "class Main {
    static void main() {
        int total = 1;
        System.out.println(total);
    }
}",
    },
    Explanation {
        code: "name.duplicate",
        summary: "a name that is declared twice",
        text: "Two classes of a package, two fields of a class, or two variables in scope together need different \
               names. Two methods of one name need different parameter types.",
        failing: "class Point { int x; int x; }",
        fixed: "class Point { int x; int y; }",
    },
    Explanation {
        code: "name.opaque",
        summary: "a class that is neither in the program nor in the library",
        text: "Such a class is opaque: anything may be done with it, and what is passed to it counts as shared. So a \
               file that mentions it can be checked, but a run stops where it is first used. To run the program, add \
               the class's source or use an array.",
        failing: "import java.util.ArrayList;
class Roll { ArrayList<String> names; }",
        fixed: "class Roll { String[] names; }",
    },
    Explanation {
        code: "name.annotation",
        summary: "an unknown annotation that looks like a misspelt one",
        text: "Unknown annotations are ignored, so a misspelt mark would silently check nothing. The marks are \
               @Unique, @Free, @Borrowed and @Shared; @Rep, @Peer, @Any, @ReadOnly and @Pure; and @Assignable.",
        failing: "class Car { @Reb Object engine; }",
        fixed: "class Car { @Rep Object engine; }",
    },
    Explanation {
        code: "java.type",
        summary: "an expression that breaks Java's own typing rules",
        text: "Java's types come before any discipline's: `javac` would refuse the erased program too.",
        failing: "class Scale { int grams = 2.5; }",
        fixed: "class Scale { double grams = 2.5; }",
    },
    Explanation {
        code: "java.declaration",
        summary: "a class or member that Java doesn't allow",
        text: "Modifiers, supertypes and overrides follow Java. For one, a class that isn't abstract implements every \
               abstract method that it inherits.",
        failing: "interface Shape { int sides(); }
class Square implements Shape { }",
        fixed: "interface Shape { int sides(); }
class Square implements Shape { public int sides() { return 4; } }",
    },
    Explanation {
        code: "java.flow",
        summary: "control reaches a place where Java doesn't allow it",
        text: "As in Java, a variable is assigned on every path before it is read, and a method with a result returns \
               one on every path.",
        failing: "class Sign {
    int of(int n) { if (n < 0) return -1; }
}",
        fixed: "class Sign {
    int of(int n) { if (n < 0) return -1; return 1; }
}",
    },
    Explanation {
        code: "discipline.choice",
        summary: "disciplines that don't exist, or can't judge one program",
        text: "The disciplines are those of `--discipline`, else those of an `// aliascope:` comment before the first \
               class, else those whose marks the program uses. `latte` combines with any one other. The other four \
               each have their own account of who may reach an object, so they exclude each other.",
        failing: "// aliascope: universes, regions
class Tank { int litres; }",
        fixed: "// aliascope: universes
class Tank { int litres; }",
    },
    Explanation {
        code: "discipline.ignored",
        summary: "a mark of a discipline that isn't judging the program",
        text: "`--discipline` and the `// aliascope:` comment win over the marks. A mark that none of the chosen \
               disciplines reads is ignored, and promises nothing.",
        failing: "// aliascope: regions
class Car { rep Object engine; }",
        fixed: "// aliascope: universes
class Car { rep Object engine; }",
    },
];
