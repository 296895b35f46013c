//! Seeded programs that a discipline accepts: methods of random statements, called with randomly aliased arguments.

use fastrand::Rng;

use crate::discipline::{Checked, testing};
use crate::syntax::Span;

const METHODS: usize = 10;
const STATEMENTS: usize = 14;
/// Begins the name of each method of random statements.
pub const GENERATED_METHOD: &str = "trial";
/// Ends the line of each random statement.
const GENERATED: &str = " // generated";

/// In a template, `$` and a letter stand for any one of that letter's choices, and `$N` for a number.
struct Recipe {
    classes: &'static str,
    /// The parameters and first lines of each method.
    opening: &'static str,
    statements: &'static [&'static str],
    /// Makes fresh objects, and passes them to `work`, which stands for a generated method.
    call: &'static str,
    choices: &'static [(char, &'static [&'static str])],
}

/// How many seeds a test should try. `ALIASCOPE_SEEDS` asks for a longer search.
pub fn count() -> u64 {
    std::env::var("ALIASCOPE_SEEDS").ok().and_then(|count| count.parse().ok()).unwrap_or(4)
}

pub fn regions(seed: u64) -> String {
    accepted(REGIONS.program(seed))
}

/// With the statements that break uniqueness left in.
pub fn unchecked_regions(seed: u64) -> String {
    REGIONS.program(seed)
}

pub fn ownership(seed: u64) -> String {
    accepted(OWNERSHIP.program(seed))
}

pub fn is_generated(checked: &Checked, span: Span) -> bool {
    let sources = &checked.program.sources;
    sources[span.file].line(sources.line(span)).ends_with(GENERATED)
}

/// Removes the statements that are rejected.
fn accepted(mut source: String) -> String {
    loop {
        let errors = testing::errors(&testing::check(&source));
        if errors.is_empty() {
            return source;
        }
        let mut lines: Vec<&str> = source.lines().collect();
        // An error elsewhere may follow from these.
        let mut faulty: Vec<usize> = errors.iter().map(|&(line, _)| line as usize - 1).collect();
        faulty.retain(|&index| lines[index].ends_with(GENERATED));
        assert!(!faulty.is_empty(), "{source}\n{errors:?}");
        faulty.into_iter().for_each(|index| lines[index] = "");
        source = lines.join("\n");
    }
}

impl Recipe {
    fn program(&self, seed: u64) -> String {
        let random = &mut Rng::with_seed(seed);
        let (mut methods, mut calls) = (String::new(), String::new());
        for index in 0..METHODS {
            methods += &format!("    void {GENERATED_METHOD}{index}{}\n", self.fill(self.opening, random));
            for _ in 0..STATEMENTS {
                let statements = self.fill(self.statements[random.usize(..self.statements.len())], random);
                methods.extend(statements.lines().map(|line| format!("        {line}{GENERATED}\n")));
            }
            methods += "    }\n";
            for _ in 0..2 {
                calls += &format!(
                    "        {{ {} }}\n",
                    self.fill(self.call, random).replace("work", &format!("{GENERATED_METHOD}{index}"))
                );
            }
        }
        self.classes.replace("METHODS", &methods).replace("CALLS", &calls)
    }

    fn fill(&self, template: &str, random: &mut Rng) -> String {
        let mut pieces = template.split('$');
        let mut text = pieces.next().unwrap().to_owned();
        // A lower-case letter repeats the last choice for its capital.
        let mut latest = [const { String::new() }; 128];
        for piece in pieces {
            let letter = piece.chars().next().unwrap();
            let choices = self.choices.iter().find(|&&(other, _)| other == letter);
            let chosen = match choices {
                Some((_, choices)) => self.fill(choices[random.usize(..choices.len())], random),
                None if letter == 'N' => random.u32(1..100).to_string(),
                None => latest[letter.to_ascii_uppercase() as usize].clone(),
            };
            text += &(chosen.clone() + &piece[1..]);
            latest[letter as usize] = chosen;
        }
        text
    }
}

const REGIONS: Recipe = Recipe {
    classes: "\
// aliascope: regions
class Pip {
    public region Size, Hue;
    public static region Census;
    static int planted in Census;
    int size in Size;
    int hue in Hue;
    int visits in Census;
    Pip(int size) reads nothing writes nothing { this.size = size; }
    void grow(int by) writes Size { size = size * 3 + by; }
    int shade() reads Hue { return hue; }
    void visit() writes Census { visits = visits * 2 + ++planted; }
    static unique Pip graft(unique Pip pip) reads nothing writes nothing { pip.size += pip.hue + 1; return pip; }
}
class Almanac {
    static int first = Pip.planted + 1;
}
class Pod {
    public region Sizes, Shape, Notes;
    unshared Pip left in Shape {Instance in Instance, Size in Sizes, Hue in Notes} = new Pip(1);
    unshared Pip right = new Pip(2);
    final unshared int[] marks in Notes = new int[2];
    Pod peer in Shape;
    Pip loose in Shape = new Pip(3);
    int count in Notes;
    void swell(int by) reads Shape writes Sizes { left.grow(by); }
    int weigh() reads Shape, Sizes, right { return left.size * 7 + right.size; }
    void mark(int with) writes Notes { marks[0] = marks[0] * 2 + with; }
    void turn() writes Shape, right { Pip pip = left; left = null; Pip other = right; right = pip; left = other; }
    void regraft() writes Shape { Pip pip = left; left = null; left = Pip.graft(pip); }
    unique Pip pick() writes Shape { Pip fresh = new Pip(5); Pip pip = left; left = fresh; return pip; }
    void put(unique Pip pip) writes right { right = pip; }
    void spill() writes Shape { Pip fresh = new Pip(6); Pip pip = left; left = fresh; loose = pip; }
    static void ripple(Pod pod) reads any(Pod).Shape writes any(Pod).Sizes { pod.peer.swell(4); }
    static void tint(Pod pod) reads pod.Shape writes any(Pip).Hue { pod.loose.hue = pod.loose.hue * 2 + 1; }
METHODS}
class Main {
    static Pod pod() { Pod pod = new Pod(); pod.peer = pod; return pod; }
    public static void main(String[] args) {
CALLS    }
}
",
    opening: "(shared Pod this, Pod a, Pod b, Pip s) { Pod c = new Pod(); Pod d = $P; Pip x = new Pip(8); Pip y = new Pip(9); int m = 1; int n = 2;",
    statements: &[
        "$I = $i * 2 + $V;",
        "$L = $l * 2 + $V;",
        "$L = $N;",
        "$Q.size = $q.size * 2 + $N;",
        "$Q.grow($N);",
        "$Q.visit();",
        "$R.swell($V);",
        "$R.mark($N);",
        "$R.$M();",
        "Pod.ripple($P);",
        "Pod.tint($P);",
        "$X = $Q;\n$x.size = $x.size * 2 + $N;\n$R.$M();",
        "$X = $R.pick();",
        "$X = new Pip($N);\n$R.$F = $x;\n$x.size += $N;\n$r.swell($N);",
        "y = new Pip($N);\nx = $R.$F;\n$r.$f = y;\n$R.$F = x;\nx.hue += $N;\n$r.$f.hue *= 2;\ny = new Pip($N);",
        "$X.size += $N;\n$x = Pip.graft($x);",
        "$R.put($X);\n$x = new Pip($N);",
        "$R.loose = $X;",
        "d = $P;",
        "$P.peer = $P;",
        "if ($V % 2 == 0) $L = $N;",
        "for (int i = 0; i < 2; i++) $R.marks[i] += $V;",
    ],
    call: "Pod p = pod(); Pod q = pod(); Pod r = pod(); $A.peer = $A; $A.loose = $A.loose; $A.work($A, $A, $A.loose);",
    choices: &[
        ('A', &["p", "q", "r"]),
        ('P', &["a", "b", "a.peer"]),
        ('R', &["a", "b", "c", "d", "this", "a.peer"]),
        ('Q', &["x", "y", "s", "$R.left", "$R.right", "$R.loose"]),
        ('X', &["x", "y"]),
        ('F', &["left", "right"]),
        ('M', &["turn", "regraft", "spill"]),
        ('I', &["m", "n"]),
        ('L', &["$Q.size", "$Q.hue", "$Q.visits", "$R.count", "$R.marks[0]", "Pip.planted"]),
        ('V', &["$N", "$I", "$L", "$R.weigh()", "$Q.shade()", "Almanac.first"]),
    ],
};

const OWNERSHIP: Recipe = Recipe {
    classes: "\
// aliascope: ownership
class Pip<o> {
    int size;
    Pip() reads nothing writes this { size = 1; }
    void grow(int by) writes this { size = size * 3 + by; }
    int weigh() reads this { return size; }
}
class Pod<o> {
    static int planted;
    Pip<this> own = new Pip<this>();
    Pip<o> loose = new Pip<o>();
    int[]<this> marks = new int[2]<this>;
    Pod<o> peer = this;
    int count;
    void swell(int by) reads this writes this.1 { own.grow(by); }
    void mark(int with) writes under(this) { marks[0] = marks[0] * 2 + with; count++; }
    int weigh() reads under(this) { return own.size * 7 + count; }
    void renew() writes under(this) { own = new Pip<this>(); }
    void tint() reads this writes o.1 { loose.grow(5); }
    void ripple() writes under(o) { peer.mark(4); }
}
class Plot<o> {
    int count;
METHODS    void tend() {
CALLS    }
}
class Main {
    public static void main(String[] args) { new Plot<world>().tend(); }
}
",
    opening: "(Pod<this> a, Pod<this> b, Pod<o> c) { Pod<this> d = a; Pip<a> x = a.own; Pip<b> y = b.own; int m = 1; int n = 2;",
    statements: &[
        "$I = $i * 2 + $V;",
        "$L = $l * 2 + $V;",
        "$L = $N;",
        "$Q.grow($N);",
        "$R.swell($V);",
        "$R.mark($N);",
        "$R.$M();",
        "x = a.own;",
        "b.own = new Pip<b>();",
        "d = $P;",
        "$P.peer = $P;",
        "$P.loose = $P.loose;",
        "if ($V % 2 == 0) $L = $N;",
        "for (int i = 0; i < 2; i++) $R.marks[i] += $V;",
    ],
    call: "Pod<this> p = new Pod<this>(); Pod<this> q = new Pod<this>(); $A.peer = $A; work($A, $A, new Pod<o>());",
    choices: &[
        ('A', &["p", "q"]),
        ('P', &["a", "b", "d", "a.peer"]),
        ('R', &["a", "b", "c", "c", "d", "a.peer"]),
        ('Q', &["x", "y", "$R.own", "$R.loose"]),
        ('M', &["renew", "tint", "ripple"]),
        ('I', &["m", "n"]),
        ('L', &["$Q.size", "$R.count", "$R.marks[0]", "count", "Pod.planted"]),
        ('V', &["$N", "$I", "$L", "$R.weigh()", "$Q.weigh()"]),
    ],
};
