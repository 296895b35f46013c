//! Random programs that move references about, for testing the checker against the monitors.

use std::fmt::Write;

use fastrand::Rng;

use crate::discipline::{Checked, testing};

const WORKERS: usize = 4;
const VARIABLES: [&str; 5] = ["p", "q", "a", "b", "c"];
const MODES: [&str; 4] = ["owned", "owned", "unique", "shared"];
/// Ends each line that may be changed to mend the program.
const LOOSE: &str = " //";
const CONDITION: &str = "++turn % 3 != 0 && turn < 20";

struct Writer {
    random: Rng,
    text: String,
    /// How many blocks are open, and how many of them are loops.
    depth: usize,
    loops: usize,
    worker: usize,
}

/// How many seeds a test tries. `ALIASCOPE_SEEDS` raises it for a longer hunt.
pub fn count() -> u64 {
    std::env::var("ALIASCOPE_SEEDS").ok().and_then(|count| count.parse().ok()).unwrap_or(16)
}

/// Each loose line is one statement, or the head of a block. Most such programs are rejected.
pub fn any(discipline: &str, seed: u64) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), text: String::new(), depth: 0, loops: 0, worker: 0 };
    writer.program(discipline);
    writer.text
}

/// Takes out what the checker rejects until it accepts the rest, or until only `spared` faults are left.
pub fn mended(mut source: String, spared: usize) -> Checked {
    loop {
        let checked = testing::check(&source);
        let mut faulty: Vec<_> = testing::errors(&checked).into_iter().map(|(line, _)| line as usize - 1).collect();
        faulty.dedup();
        if faulty.len() <= spared {
            return checked;
        }
        let mut lines: Vec<String> = source.lines().map(str::to_owned).collect();
        for &index in &faulty[..(faulty.len() - spared)] {
            let line = &mut lines[index];
            assert!(line.ends_with(LOOSE), "line {} is rejected:\n{source}", index + 1);
            *line = match line.split_whitespace().next() {
                Some(word @ ("if" | "while")) if line.contains('{') => format!("{word} ({CONDITION}) {{"),
                Some("return") => "return null;".to_owned(),
                Some("Node") => format!("{}= null;", line.split('=').next().unwrap()),
                _ => String::new(),
            };
        }
        source = lines.join("\n");
    }
}

impl Writer {
    fn program(&mut self, discipline: &str) {
        let (unique, clause) = if discipline == "regions" { ("unshared", "writes Instance") } else { ("unique", "") };
        let _ = write!(
            self.text,
            "// aliascope: {discipline}
class Node {{
static {unique} Node spare; static Node common; static Node[] shelf = new Node[1];
{unique} Node left; {unique} Node right; Node link; int mark;
static unique Node grow(int height) {{
Node node = new Node();
if (height > 0) {{ node.left = grow(height - 1); node.right = grow(height - 2); }}
node.link = common;
return node;
}}
void turn() {clause} {{ Node old = left; left = null; Node other = right; right = old; left = other; }}
void skip() {clause} {{ if (left != null) left = left.left; }}
unique Node take() {clause} {{ Node old = right; right = null; return old; }}
void put(unique Node given) {clause} {{ left = given; }}
void publish() {{ common = this; }}
static void visit(owned Node node) {{ if (node != null) node.skip(); }}
Node() {{ }}
Node(unique Node below) {{ left = below; }}
static void keep(unique Node node) {{ spare = node; }}
"
        );
        let headers: Vec<[&str; 3]> =
            (0..WORKERS).map(|_| [self.pick(&MODES), self.pick(&MODES), self.pick(&MODES[2..])]).collect();
        for (worker, [first, second, result]) in headers.iter().enumerate() {
            let receiver = self.pick(&["", "", "owned Node this, ", "shared Node this, "]);
            let _ = writeln!(
                self.text,
                "{result} Node work{worker}({receiver}{first} Node p, {second} Node q, int turn) {{"
            );
            self.worker = worker;
            for variable in &VARIABLES[2..] {
                let value = self.pick(&["null", "grow(3)", "this", "p", "this.left", "q.left", "common"]);
                self.loose(&format!("Node {variable} = {value};"));
            }
            self.statements(14);
            let result = self.value();
            self.loose(&format!("return {result};"));
            self.text += "}\n";
        }
        self.text += "public static void main(String[] args) {\nint turn = args.length;\n";
        for (worker, [first, second, _]) in headers.iter().enumerate() {
            for receiver in ["tree", "common"] {
                let [first, second] = [first, second].map(|&mode| if mode == "shared" { "common" } else { "grow(3)" });
                self.text += "try {\ncommon = grow(3); common.link = common; shelf[0] = common; spare = grow(2); Node tree = grow(3);\n";
                self.loose(&format!("Node got = {receiver}.work{worker}({first}, {second}, turn);"));
                self.loose("new Node().link = got;");
                self.text += "} catch (RuntimeException thrown) { }\nturn++;\n";
            }
        }
        self.text += "}\n}\n";
    }

    fn statements(&mut self, most: usize) {
        (0..self.random.usize(1..=most)).for_each(|_| self.statement());
    }

    fn statement(&mut self) {
        let (variable, path, value) = (self.pick(&VARIABLES), self.path(), self.value());
        let field = self.pick(&["left", "left", "left", "right", "right", "link"]);
        let line = match self.random.usize(..if self.depth < 3 { 32 } else { 26 }) {
            0..=5 => format!("{variable} = {value};"),
            6 | 7 => format!("{variable} = {variable}.{field};"),
            8..=11 => format!("{path}.{field} = {value};"),
            12..=14 => format!("{variable} = {path}.{field}; {path}.{field} = null;"),
            15 => format!("{} = {value};", self.pick(&["spare", "common", "shelf[0]"])),
            16 => format!("{path}.{}();", self.pick(&["turn", "skip", "skip", "publish"])),
            17 => format!("{path}.put({value});"),
            18 => format!("{}({value});", self.pick(&["visit", "keep"])),
            19 => format!("{path}.mark++;"),
            20 => format!("new Node().link = {variable};"),
            21..=23 if self.worker > 0 => {
                let (worker, other) = (self.random.usize(..self.worker), self.value());
                format!("{variable} = {path}.work{worker}({value}, {other}, turn);")
            }
            24 if self.loops > 0 => format!("if ({CONDITION}) {};", self.pick(&["break", "continue"])),
            21..=25 => format!("{variable}.{field} = {};", self.pick(&VARIABLES)),
            _ => return self.block(variable),
        };
        self.loose(&line);
    }

    fn block(&mut self, variable: &str) {
        let kind = self.random.usize(..6);
        self.depth += 1;
        self.loops += usize::from(kind < 2);
        match kind {
            0 => self.loose(&format!("while ({variable} != null && {CONDITION}) {{")),
            1 => self.loose(&format!("while ({CONDITION}) {{")),
            2 => self.text += "try {\n",
            _ => self.loose(&format!("if ({CONDITION}) {{")),
        }
        self.statements(4);
        self.loops -= usize::from(kind < 2);
        match kind {
            0 => self.loose(&format!("{variable} = {variable}.left;")),
            2 | 3 => {
                let handlers = [format!("catch (NullPointerException thrown{})", self.depth), "finally".to_owned()];
                let word = if kind == 3 { "else" } else { &handlers[self.random.usize(..2)] };
                let _ = writeln!(self.text, "}} {word} {{");
                self.statements(3);
            }
            _ => {}
        }
        self.text += "}\n";
        self.depth -= 1;
    }

    fn value(&mut self) -> String {
        match self.random.usize(..12) {
            0 => "null".to_owned(),
            1 if self.random.bool() => "grow(3)".to_owned(),
            1 => format!("new Node({})", self.pick(&VARIABLES)),
            2 => format!("{}.take()", self.path()),
            3 => format!("(turn % 2 == 0 ? {} : {})", self.path(), self.path()),
            4..=6 => self.pick(&VARIABLES).to_owned(),
            _ => self.path(),
        }
    }

    fn path(&mut self) -> String {
        let root = match self.random.usize(..12) {
            0 => self.pick(&["spare", "common", "shelf[0]"]),
            1..=3 => "this",
            _ => self.pick(&VARIABLES),
        };
        let length = self.pick(&[0, 0, 0, 1, 1, 2]);
        (0..length).fold(root.to_owned(), |path, _| path + self.pick(&[".left", ".left", ".left", ".right", ".link"]))
    }

    fn loose(&mut self, line: &str) {
        let _ = writeln!(self.text, "{line}{LOOSE}");
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }
}
