//! `check` beside `javac`, on long programs made of renamed copies of each workload.

use std::fs;

use regex_lite::Regex;

use crate::process::{ALIASCOPE, best_of, erased};
use crate::{WORKLOADS, workload};

pub fn check() {
    println!(
        "| program | `check`, 10,000 lines | `javac` ÷ `check` | time for 100,000 lines |\n| --- | --- | --- | --- |"
    );
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: String| {
        fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).to_str().unwrap().to_owned()
    };
    for name in WORKLOADS {
        let text = fs::read_to_string(workload(name)).unwrap();
        let (short, long) = (write("short.java", copies(&text, 10_000)), write("long.java", copies(&text, 100_000)));
        let plain = erased(&short, folder.path());
        let [(ours, _), (javac, _), (tenfold, _)] =
            best_of([(ALIASCOPE, &["check", &short]), ("javac", &[&plain]), (ALIASCOPE, &["check", &long])]);
        println!("| {name} | {:.0} ms | {:.1} | {:.1}× |", ours * 1e3, javac / ours, tenfold / ours);
    }
    let crowded = write("crowded.java", crowded_method(200));
    let plain = erased(&crowded, folder.path());
    let [(ours, _), (javac, _)] = best_of([(ALIASCOPE, &["check", &crowded]), ("javac", &[&plain])]);
    println!(
        "\nA Latte method with 200 locals in four nested loops: {:.0} ms, `javac` ÷ `check` {:.1}",
        ours * 1e3,
        javac / ours
    );
}

fn copies(text: &str, lines: usize) -> String {
    let declaration = Regex::new(r"\b(?:class|interface) ([A-Z]\w*)").unwrap();
    let classes: Vec<&str> = declaration.captures_iter(text).map(|found| found.get(1).unwrap().as_str()).collect();
    let (mention, text) =
        (Regex::new(&format!(r"\b({})\b", classes.join("|"))).unwrap(), text.replace("public class", "class"));
    let numbered = mention.replace_all(&text, "${1}_NUMBER");
    (0..lines.div_ceil(text.lines().count())).map(|copy| numbered.replace("_NUMBER", &copy.to_string())).collect()
}

/// Each turn of a loop hands every value on to the next local, so a fact takes many turns to settle.
fn crowded_method(locals: usize) -> String {
    let declare = |index| match index % 3 {
        0 => format!("Node v{index} = new Node();\n"),
        1 => format!("Node v{index} = this.next;\n"),
        _ => format!("Node v{index} = v{}.next;\n", index - 1),
    };
    let pass_on = |index: usize| format!("if (n > {index}) v{index} = v{};\n", index + 3);
    let loops: String = (0..4).map(|depth| format!("for (int i{depth} = 0; i{depth} < n; i{depth}++) {{\n")).collect();
    let [declarations, moves]: [String; 2] =
        [(0..locals).map(declare).collect(), (0..locals - 3).map(pass_on).collect()];
    format!(
        "class Node {{ unique Node next; void shuffle(owned Node this, int n) {{\n{declarations}{loops}{moves}}}}}}}}} }} }}"
    )
}
