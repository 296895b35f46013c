//! Timing other processes.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

pub const ALIASCOPE: &str = env!("CARGO_BIN_EXE_aliascope");
pub const ROUNDS: usize = 3;

/// In seconds, with what it printed.
pub fn timed(program: &str, arguments: &[&str]) -> (f64, Vec<u8>) {
    let start = Instant::now();
    let output = Command::new(program).args(arguments).output().unwrap();
    assert!(output.status.success(), "{program} {arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    (start.elapsed().as_secs_f64(), output.stdout)
}

/// The best time of each command. They take turns, so that a busy moment hits them alike.
pub fn best_of<const COUNT: usize>(commands: [(&str, &[&str]); COUNT]) -> [(f64, Vec<u8>); COUNT] {
    let rounds: Vec<_> = (0..ROUNDS).map(|_| commands.map(|(program, arguments)| timed(program, arguments))).collect();
    std::array::from_fn(|index| {
        rounds.iter().map(|round| &round[index]).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().clone()
    })
}

/// Writes the erased program to `Main.java` in the folder, and returns that path.
pub fn erased(program: &str, folder: &Path) -> String {
    let path = folder.join("Main.java");
    fs::write(&path, timed(ALIASCOPE, &["erase", program]).1).unwrap();
    path.to_str().unwrap().to_owned()
}

pub fn peak_mebibytes_of(arguments: &[&str]) -> u64 {
    let mut child = Command::new(ALIASCOPE).args(arguments).stdout(Stdio::null()).spawn().unwrap();
    let mut peak = 0;
    while child.try_wait().unwrap().is_none() {
        peak = peak.max(peak_mebibytes(&child));
        std::thread::sleep(Duration::from_millis(2));
    }
    peak
}

fn peak_mebibytes(child: &Child) -> u64 {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    kibibytes.unwrap_or(0_u64) / 1024
}

/// `aliascope debug`, taking commands on its standard input.
pub struct Dialogue {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Dialogue {
    pub fn start(arguments: &[&str]) -> Self {
        let mut command = Command::new(ALIASCOPE);
        let mut child =
            command.arg("debug").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { answers: BufReader::new(child.stdout.take().unwrap()), child }
    }

    /// Makes a move, and gives the seconds that it took and the step that it came to.
    pub fn go(&mut self, command: &str) -> (f64, u64) {
        let start = Instant::now();
        writeln!(self.child.stdin.as_ref().unwrap(), "{command}").unwrap();
        let mut lines = (&mut self.answers).lines().map(Result::unwrap);
        let step = lines.find_map(|line| line.strip_prefix("step ")?.split_once(':')?.0.parse().ok()).unwrap();
        (start.elapsed().as_secs_f64(), step)
    }

    /// Gives its peak memory.
    pub fn finish(mut self) -> u64 {
        let peak = peak_mebibytes(&self.child);
        self.child.wait().unwrap();
        peak
    }
}
