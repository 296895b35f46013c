//! What the tests of every discipline need: check a text, run it, and compare a monitor with its oracle.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use super::{Checked, Monitor, Monitors, Request, load};
use crate::machine::{Machine, Outcome, Stream};
use crate::program::Program;
use crate::syntax::SourceFile;

/// A plain whole-heap version of a monitor.
pub type Oracle = fn(&Arc<Program>) -> Box<dyn Monitor>;

/// A run, stopped at its end or its first violation.
pub struct Ran {
    pub machine: Machine<Monitors>,
}

/// No test's program should need more.
const MOST_STEPS: u64 = 5_000_000;
/// An oracle's step costs the whole heap.
const MOST_COMPARED_STEPS: u64 = 20_000;

/// As `test.java`, under the disciplines that its comment or its marks choose. It must load.
pub fn check(source: &str) -> Checked {
    check_as(&[], source)
}

pub fn check_as(disciplines: &[&str], source: &str) -> Checked {
    let request = Request { disciplines: disciplines.iter().map(|&name| name.into()).collect(), ..Request::default() };
    load(vec![SourceFile::new("test.java", source)], &request).unwrap_or_else(|failure| panic!("{failure}\n{source}"))
}

/// The line and the code of each error.
pub fn errors(checked: &Checked) -> Vec<(u32, &'static str)> {
    let errors = checked.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    errors.map(|error| (checked.program.sources.line(error.span), error.code)).collect()
}

/// At step 0, with the program's own monitors.
pub fn start(checked: &Checked) -> Machine<Monitors> {
    start_with(checked, checked.monitors())
}

pub fn run(checked: &Checked) -> Ran {
    let ran = Ran::up_to(MOST_STEPS, start(checked));
    assert!(ran.machine.state().step() < MOST_STEPS, "the program doesn't end");
    ran
}

pub fn oracle(discipline: &str) -> Oracle {
    match discipline {
        "latte" => super::latte::oracle::monitor,
        "ownership" => super::ownership::oracle::monitor,
        "universes" => super::universes::oracle::monitor,
        "regions" => super::regions::oracle::monitor,
        "oigj" => super::oigj::oracle::monitor,
        _ => panic!("{discipline} has no oracle"),
    }
}

/// The monitor of `discipline` and its oracle must first report at the same step, and the same invariants.
pub fn assert_agrees_with_oracle(checked: &Checked, discipline: &str, oracle: Oracle) {
    if let Err(difference) = compare_with_oracle(checked, discipline, oracle, MOST_COMPARED_STEPS) {
        panic!(
            "{difference}\n{}",
            checked.program.sources.user_files().map(|(_, file)| &*file.text).collect::<String>()
        );
    }
}

/// On each program in tests/cases/FOLDER that loads, has a `main` and is judged by `discipline`.
pub fn assert_agrees_with_oracle_on_cases(folder: &str, discipline: &str, oracle: Oracle) {
    let programs: Vec<_> =
        cases(folder).into_iter().filter(|(_, checked)| checked.names().contains(&discipline)).collect();
    assert!(!programs.is_empty(), "no case in {folder} runs under {discipline}");
    let differs = |(name, checked): &(String, Checked)| {
        compare_with_oracle(checked, discipline, oracle, MOST_COMPARED_STEPS)
            .err()
            .map(|difference| format!("{name}: {difference}"))
    };
    assert_eq!(programs.iter().filter_map(differs).collect::<Vec<_>>(), [""; 0]);
}

/// The programs in tests/cases/FOLDER that load and have a `main`, by file name.
pub fn cases(folder: &str) -> Vec<(String, Checked)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder);
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "java"));
    paths.sort();
    let loaded = paths.iter().filter_map(|path| {
        let name = path.file_name()?.to_str()?.to_owned();
        let file = SourceFile::new(&name, &fs::read_to_string(path).ok()?);
        Some((name, load(vec![file], &Request::default()).ok()?))
    });
    loaded.filter(|(_, checked)| checked.entry(None).is_ok()).collect()
}

/// Of a program's first file.
pub fn text(checked: &Checked) -> &str {
    checked.program.sources.user_files().next().map(|(_, file)| &*file.text).unwrap()
}

/// Changes one word in each case of a discipline, in several ways. The monitor must agree with its oracle on each
/// mutant, and one that is still accepted must break nothing.
pub fn assert_mutants_are_judged_alike(discipline: &str, oracle: Oracle, words: &[&str], mutants_of_each: u64) {
    let (mut random, mut broken) = (fastrand::Rng::with_seed(7), 0);
    for (_, case) in cases(discipline).iter().filter(|(_, case)| case.names() == [discipline]) {
        for checked in (0..mutants_of_each).filter_map(|_| with_a_word_changed(case, words, &mut random)) {
            assert_agrees_with_oracle(&checked, discipline, oracle);
            let violations = run(&checked).violations();
            assert!(checked.is_rejected() || violations.is_empty(), "{violations:?}\n{}", text(&checked));
            broken += usize::from(!violations.is_empty());
        }
    }
    assert!(broken >= 20, "only {broken} mutants broke an invariant");
}

/// The program with one of these words put in place of another, unless it then doesn't load.
fn with_a_word_changed(checked: &Checked, words: &[&str], random: &mut fastrand::Rng) -> Option<Checked> {
    let source = text(checked);
    let is_whole = |&(start, word): &(usize, &str)| {
        let in_comment = source[..start].rsplit('\n').next().is_some_and(|line| line.contains("//"));
        let is_joined = |letter: char| letter.is_alphanumeric() || letter == '.';
        !in_comment && !source[..start].ends_with(is_joined) && !source[start + word.len()..].starts_with(is_joined)
    };
    let places: Vec<_> = words.iter().flat_map(|word| source.match_indices(word)).filter(is_whole).collect();
    (0..20).find_map(|_| {
        let (&(start, old), &new) = random.choice(&places).zip(random.choice(words))?;
        let changed = [&source[..start], new, &source[start + old.len()..]].concat();
        (old != new).then(|| load(vec![SourceFile::new("test.java", &changed)], &Request::default()).ok())?
    })
}

impl Ran {
    /// The line and the invariant of each violation.
    pub fn violations(&self) -> Vec<(u32, &'static str)> {
        let sources = &self.machine.state().program().sources;
        self.machine.violations().iter().map(|violation| (sources.line(violation.span), violation.invariant)).collect()
    }

    pub fn output(&self) -> String {
        self.machine.output().text(Stream::Out)
    }

    /// It came to the end of `main`, and broke nothing.
    pub fn has_finished(&self) -> bool {
        self.machine.state().outcome() == Some(&Outcome::Finished) && self.machine.violations().is_empty()
    }

    fn up_to(step: u64, mut machine: Machine<Monitors>) -> Self {
        machine.run(step);
        Self { machine }
    }
}

fn start_with(checked: &Checked, monitors: Monitors) -> Machine<Monitors> {
    Machine::start(checked.program.clone(), checked.entry(None).unwrap(), &[], monitors)
}

pub fn compare_with_oracle(checked: &Checked, discipline: &str, oracle: Oracle, steps: u64) -> Result<(), String> {
    let index = checked.names().iter().position(|&name| name == discipline).expect("the discipline is chosen");
    let first_violation = |monitor| {
        let machine = Ran::up_to(steps, start_with(checked, Monitors::new([monitor]))).machine;
        let mut invariants: Vec<_> = machine.violations().iter().map(|violation| violation.invariant).collect();
        invariants.sort_unstable();
        invariants.dedup();
        (machine.state().step(), invariants)
    };
    let (fast, plain) = (first_violation(checked.analyses[index].monitor()), first_violation(oracle(&checked.program)));
    if fast == plain { Ok(()) } else { Err(format!("the monitor stops at {fast:?}, and its oracle at {plain:?}")) }
}
