//! `run` beside `java -Xint`, and the debugger beside `run`.

use std::time::Instant;

use crate::process::{ALIASCOPE, Dialogue, ROUNDS, best_of, erased, peak_mebibytes_of, timed};
use crate::{WORKLOADS, workload};

const SCALE: &str = "40";
const TENTH: &str = "4";
const MOVES: usize = 25;

pub fn run() {
    println!(
        "| workload | `run` | ÷ `java -Xint` | time for 10× the work | peak memory |\n| --- | --- | --- | --- | --- |"
    );
    for name in WORKLOADS {
        let (program, folder) = (workload(name), tempfile::tempdir().unwrap());
        timed("javac", &[&erased(&program, folder.path())]);
        let arguments = ["run", &program, "--", SCALE];
        let [(ours, output), (java, expected), (tenth, _)] = best_of([
            (ALIASCOPE, &arguments),
            ("java", &["-Xint", "-cp", folder.path().to_str().unwrap(), "Main", SCALE]),
            (ALIASCOPE, &["run", &program, "--", TENTH]),
        ]);
        assert_eq!(output, expected, "{name} prints otherwise than in Java");
        let memory = peak_mebibytes_of(&arguments);
        println!("| {name} | {ours:.2} s | {:.2} | {:.1}× | {memory} MiB |", ours / java, ours / tenth);
    }
}

pub fn debugger() {
    println!("| workload | steps | `continue` ÷ `run` | step back: median, worst | worst jump ÷ `run` | peak memory |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for name in WORKLOADS {
        let (program, mut random) = (workload(name), fastrand::Rng::with_seed(1));
        let (mut run, mut resume, mut last) = (f64::MAX, f64::MAX, None);
        for _ in 0..ROUNDS {
            last.take().map(|(dialogue, _)| Dialogue::finish(dialogue));
            run = run.min(timed(ALIASCOPE, &["run", &program, "--", SCALE]).0);
            let (start, mut dialogue) = (Instant::now(), Dialogue::start(&[&program, "--", SCALE]));
            let (_, steps) = dialogue.go("continue");
            resume = resume.min(start.elapsed().as_secs_f64());
            last = Some((dialogue, steps));
        }
        let (mut dialogue, steps) = last.unwrap();
        let mut backs: Vec<f64> = (0..MOVES).map(|_| dialogue.go("back").0 * 1e3).collect();
        backs.sort_by(f64::total_cmp);
        let jump = (0..MOVES).map(|_| dialogue.go(&format!("goto {}", random.u64(..steps))).0).fold(0.0, f64::max);
        let (millions, median, worst) = (steps as f64 / 1e6, backs[MOVES / 2], backs[MOVES - 1]);
        let (resume, jump, memory) = (resume / run, jump / run, dialogue.finish());
        println!(
            "| {name} | {millions:.0} M | {resume:.2} | {median:.1} ms, {worst:.0} ms | {jump:.3} | {memory} MiB |"
        );
    }
}
