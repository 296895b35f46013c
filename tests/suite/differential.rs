//! Generated programs must print the same here as under the JDK. It needs `javac` and `java`, so it is ignored by default:
//!
//!     cargo test --test suite differential -- --ignored
//!
//! `DIFFERENTIAL_SEED` and `DIFFERENTIAL_PROGRAMS` choose other programs, or more.

use std::path::Path;
use std::process::Command;

use fastrand::Rng;

const INTEGRAL: [&str; 5] = ["byte", "short", "char", "int", "long"];
const NUMERIC: [&str; 7] = ["byte", "short", "char", "int", "long", "float", "double"];
const INTS: [&str; 10] = ["0", "1", "(-1)", "31", "32", "255", "65536", "0x7fffffff", "0x80000000", "'\\uffff'"];
const LONGS: [&str; 5] = ["63L", "(-1L)", "4294967296L", "Long.MAX_VALUE", "Long.MIN_VALUE"];
const REALS: [&str; 9] = ["0.1", "0.1f", "(-0.0)", "2.5f", "1e10", "(-3e38f)", "1e-320", "Double.NaN", "(1f / 0)"];

/// Before version 19, the JDK prints some numbers with more digits than they need, so bits are compared instead.
const PRELUDE: &str = "
    static int ticks;
    static int tick(int n) { return n + ticks++; }
    static String show(long n) { return n + \" \"; }
    static String show(double x) { return Long.toHexString(Double.doubleToLongBits(x)) + \" \"; }";

#[test]
#[ignore = "needs a JDK"]
fn generated_programs_agree_with_the_jdk() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse::<u64>().unwrap());
    let first = setting("DIFFERENTIAL_SEED", 0);
    let seeds = first..first + setting("DIFFERENTIAL_PROGRAMS", 40);
    let folder = tempfile::tempdir().unwrap();
    let write = |name: String, text: String| {
        std::fs::write(folder.path().join(&name), text).unwrap();
        name
    };
    let files: Vec<_> = seeds.clone().map(|seed| write(format!("P{seed}.java"), Generator::program(seed))).collect();
    let calls: String = seeds.map(|seed| format!("P{seed}.main(args); System.out.println(\"end\");\n")).collect();
    let all = write("All.java".into(), format!("class All {{ public static void main(String[] args) {{\n{calls}}} }}"));
    output_of(Command::new("javac").args(["-nowarn", &all]).args(&files), folder.path());
    let expected = output_of(Command::new("java").arg("All"), folder.path());
    assert_eq!(expected.matches("end\n").count(), files.len());
    for (file, expected) in files.iter().zip(expected.split("end\n")) {
        let actual = output_of(Command::new(env!("CARGO_BIN_EXE_aliascope")).args(["run", file]), folder.path());
        let source = std::fs::read_to_string(folder.path().join(file)).unwrap();
        let difference = actual.lines().zip(expected.lines()).find(|(actual, expected)| actual != expected);
        assert!(actual == expected, "{source}\n{file} prints, here and in Java: {difference:#?}");
    }
}

fn output_of(command: &mut Command, folder: &Path) -> String {
    let output = command.current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Each numeric type has a variable, a field and an array, named after it: `intVariable`, `intField`, `intArray`.
struct Generator {
    random: Rng,
    /// The labels of the loops around the statement being made.
    loops: Vec<String>,
    names: usize,
}

impl Generator {
    fn program(seed: u64) -> String {
        let mut generator = Self { random: Rng::with_seed(seed), loops: Vec::new(), names: 0 };
        let each = |line: &dyn Fn(&str) -> String| NUMERIC.map(line).concat();
        let fields =
            each(&|kind| format!("static {kind} {kind}Field = 3; static {kind}[] {kind}Array = {{1, 2, 7, 100}};\n"));
        let variables = each(&|kind| format!("{kind} {kind}Variable = 5;\n"));
        let shown = each(&|kind| format!(" + show({kind}Variable) + show({kind}Field) + show({kind}Array[1])"));
        let report = format!("System.out.println(ticks + \" \" + boxed + \" \"{shown});\n");
        let body: String = (0..25).map(|_| generator.guarded(3) + &report).collect();
        let main = format!("public static void main(String[] args) {{\nInteger boxed = 9;\n{variables}{body}}}");
        format!("class P{seed} {{{PRELUDE}\n{fields}{main}\n}}\n")
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn guarded(&mut self, depth: u32) -> String {
        let (body, name) = (self.block(depth), self.name("e"));
        format!("try {body} catch (RuntimeException {name}) {{ System.out.println({name}.getMessage()); }}\n")
    }

    fn block(&mut self, depth: u32) -> String {
        format!("{{\n{}}}", (0..self.random.usize(1..4)).map(|_| self.statement(depth) + "\n").collect::<String>())
    }

    fn statement(&mut self, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        match self.random.u32(..if depth == 0 { 6 } else { 12 }) {
            0..=2 => self.assignment(&NUMERIC, 3) + ";",
            3 => format!("System.out.println(show({}));", self.number(&NUMERIC, 3)),
            4 => format!("System.out.println({} + \" \" + +{});", self.condition(2), self.number(&INTEGRAL, 2)),
            5 => format!("if ({}) {}", self.condition(1), self.jump()),
            6 => format!("if ({}) {} else {}", self.condition(2), self.block(inner), self.block(inner)),
            7 | 8 => self.repetition(inner),
            9 => self.switch(inner),
            10 => format!("try {} finally {}", self.block(inner), self.block(0)),
            _ => self.guarded(inner),
        }
    }

    fn jump(&mut self) -> String {
        match self.random.choice(&self.loops).cloned() {
            Some(label) if self.random.u32(..5) > 0 => format!("{} {label};", self.pick(&["break", "continue"])),
            _ => "throw new IllegalStateException(\"thrown at \" + ticks);".into(),
        }
    }

    fn repetition(&mut self, depth: u32) -> String {
        let (label, counter, turns) = (self.name("loop"), self.name("i"), self.random.u32(..5));
        self.loops.push(label.clone());
        let body = self.block(depth);
        self.loops.pop();
        match self.random.u32(..4) {
            0 => format!("{label}: for (int {counter} = 0; {counter} < {turns}; {counter}++) {body}"),
            1 => format!("int {counter} = {turns}; {label}: while ({counter}-- > 0 && {}) {body}", self.condition(1)),
            2 => format!("int {counter} = 0; {label}: do {body} while (++{counter} < {turns});"),
            _ => format!(
                "{label}: for (long {counter} : {}Array) {{ longField += {counter}; {body} }}",
                self.pick(&INTEGRAL)
            ),
        }
    }

    fn switch(&mut self, depth: u32) -> String {
        let selector = format!("(int) {} & 3", self.number(&NUMERIC, 2));
        let (selector, mut labels) = if self.random.bool() {
            (selector, ["case 0", "case 1", "case 3", "default"])
        } else {
            (format!("\"s\" + ({selector})"), ["case \"s0\"", "case \"s2\"", "case \"s\" + 3", "default"])
        };
        self.random.shuffle(&mut labels);
        let cases = labels.map(|label| format!("{label}: {} {}\n", self.block(depth), self.pick(&["break;", ""])));
        format!("switch ({selector}) {{\n{}}}", cases.concat())
    }

    fn place(&mut self, kind: &str, depth: u32) -> String {
        match self.random.u32(..5) {
            0 => format!("{kind}Field"),
            1 if depth > 0 => format!(
                "{kind}Array[(int) {} & {}]",
                self.number(&INTEGRAL, depth - 1),
                self.pick(&["3", "3", "3", "4"])
            ),
            _ => format!("{kind}Variable"),
        }
    }

    fn assignment(&mut self, kinds: &[&'static str], depth: u32) -> String {
        let kind = self.pick(kinds);
        let place = self.place(kind, depth);
        match self.random.u32(..8) {
            0 => format!("{place}{}", self.pick(&["++", "--"])),
            1 => format!("{}{place}", self.pick(&["++", "--"])),
            2 => format!("boxed {} (int) {}", self.pick(&["=", "+=", "^="]), self.number(&NUMERIC, depth)),
            3 | 4 => format!("{place} = ({kind}) {}", self.number(&NUMERIC, depth)),
            5 if INTEGRAL.contains(&kind) => {
                format!("{place} {}= {}", self.pick(&["<<", ">>", ">>>", "&", "|", "^"]), self.number(&INTEGRAL, depth))
            }
            _ => format!("{place} {}= {}", self.pick(&["+", "-", "*", "/", "%"]), self.number(&NUMERIC, depth)),
        }
    }

    /// Integral if all of `kinds` are.
    fn number(&mut self, kinds: &[&'static str], depth: u32) -> String {
        let (kind, inner) = (self.pick(kinds), depth.saturating_sub(1));
        let binary = |this: &mut Self, kinds, operators| {
            format!("({} {} {})", this.number(kinds, inner), this.pick(operators), this.number(kinds, inner))
        };
        match self.random.u32(..if depth == 0 { 4 } else { 14 }) {
            0 => self.literal(kind),
            1..=3 => self.place(kind, depth),
            4..=6 => binary(self, kinds, &["+", "-", "*", "+", "-", "*", "/", "%"]),
            7 => binary(self, &INTEGRAL, &["<<", ">>", ">>>", "&", "|", "^"]),
            8 => format!("(({kind}) {})", self.number(&NUMERIC, inner)),
            9 => format!("({} {})", self.pick(&["-", "+", "~"]), self.number(&INTEGRAL, inner)),
            10 => {
                format!("({} ? {} : {})", self.condition(inner), self.number(kinds, inner), self.number(kinds, inner))
            }
            11 => match self.assignment(kinds, inner) {
                // An `Integer` can't be cast to a narrower type.
                boxing if boxing.starts_with("boxed") => format!("(+({boxing}))"),
                assignment => format!("({assignment})"),
            },
            12 => format!("tick((int) {})", self.number(&NUMERIC, inner)),
            _ => format!(
                "Math.{}({}, -{})",
                self.pick(&["min", "max"]),
                self.number(kinds, inner),
                self.number(kinds, 0)
            ),
        }
    }

    fn literal(&mut self, kind: &str) -> String {
        match kind {
            _ if self.random.bool() => format!("(({kind}) {})", self.random.i32(1..100_000)),
            "float" | "double" => self.pick(&REALS).into(),
            "long" => self.pick(&LONGS).into(),
            _ => self.pick(&INTS).into(),
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        match self.random.u32(..if depth == 0 { 2 } else { 5 }) {
            0 | 1 => {
                let operator = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
                format!("({} {operator} +{})", self.number(&NUMERIC, depth), self.number(&NUMERIC, depth))
            }
            2 => format!("!{}", self.condition(inner)),
            _ => {
                let operator = self.pick(&["&&", "||", "&&", "||", "&", "|", "^", "=="]);
                format!("({} {operator} {})", self.condition(inner), self.condition(inner))
            }
        }
    }
}
