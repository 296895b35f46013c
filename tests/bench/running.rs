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
        let program = workload(name);
        let rounds: Vec<Round> = (0..ROUNDS).map(|_| Round::of(&program)).collect();
        let best = |time: &dyn Fn(&Round) -> f64| rounds.iter().map(time).fold(f64::MAX, f64::min);
        let mut backs: Vec<f64> = (0..MOVES).map(|index| best(&|round| round.backs[index]) * 1e3).collect();
        backs.sort_by(f64::total_cmp);
        let run = best(&|round| round.run);
        let jump = (0..MOVES).map(|index| best(&|round| round.jumps[index])).fold(0.0, f64::max) / run;
        let (millions, median, worst) = (rounds[0].steps as f64 / 1e6, backs[MOVES / 2], backs[MOVES - 1]);
        let (resume, memory) = (best(&|round| round.resume) / run, rounds[0].mebibytes);
        println!(
            "| {name} | {millions:.0} M | {resume:.2} | {median:.1} ms, {worst:.0} ms | {jump:.3} | {memory} MiB |"
        );
    }
}

/// A `run`, and then the same moves in the debugger each time. Times are in seconds.
struct Round {
    run: f64,
    resume: f64,
    backs: Vec<f64>,
    jumps: Vec<f64>,
    steps: u64,
    mebibytes: u64,
}

impl Round {
    fn of(program: &str) -> Self {
        let (run, _) = timed(ALIASCOPE, &["run", program, "--", SCALE]);
        let (start, mut dialogue) = (Instant::now(), Dialogue::start(&[program, "--", SCALE]));
        let (_, steps) = dialogue.go("continue");
        let (resume, mut random) = (start.elapsed().as_secs_f64(), fastrand::Rng::with_seed(1));
        let backs = (0..MOVES).map(|_| dialogue.go("back").0).collect();
        let jumps = (0..MOVES).map(|_| dialogue.go(&format!("goto {}", random.u64(..steps))).0).collect();
        Self { run, resume, backs, jumps, steps, mebibytes: dialogue.finish() }
    }
}
