//! Real programs, damaged at random, through all that reads them. Nothing may panic, and each refusal has a place.

use std::fs;
use std::panic::catch_unwind;

use fastrand::Rng;

use crate::debugger::{Debugger, Launch};
use crate::discipline::{self, ALL, Failure, Request};
use crate::syntax::{self, SourceFile};
use crate::timeline::unhurried;

const SHORT_RUN: u64 = 1_000;
const ODDITIES: &[&str] = &[
    "\\u",
    "\\u000a",
    "\u{1b}",
    "\u{200b}",
    "é",
    "名",
    "\"",
    "'",
    "/*",
    "//",
    "<",
    ">",
    "<>",
    "[]",
    "?",
    "@",
    "#1",
    "{",
    "}",
    "(",
    ")",
    "0x",
    "1e",
    "2147483648",
    "null",
    "this",
    "super",
    "var",
    "void",
    "static",
    "final",
    "abstract",
    "world",
    "unique",
    "owned",
    "rep",
    "readonly",
    "functional",
    "unshared",
    "Object",
    "String",
    "int",
];

#[test]
fn damaged_programs_cause_no_panic() {
    let folders = fs::read_dir("tests/cases").unwrap().filter_map(|folder| folder.unwrap().path().read_dir().ok());
    let mut paths: Vec<_> = folders.flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "java"));
    paths.sort();
    let programs: Vec<String> = paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let (first, count) = super::extent(SHORT_RUN);
    let (mut loaded, mut panics) = (0, Vec::new());
    for seed in first..first + count {
        let random = &mut Rng::with_seed(seed);
        let text = damaged(random, &programs);
        let discipline =
            random.choice(ALL).filter(|_| random.u8(..4) == 0).map(|discipline| discipline.name.to_owned());
        match catch_unwind(|| exercise(&text, discipline.clone())) {
            Ok(has_loaded) => loaded += u64::from(has_loaded),
            Err(_) => panics.push(format!("seed {seed}, under {discipline:?}:\n{text}")),
        }
    }
    assert!(panics.is_empty(), "{} panics, the first from {}", panics.len(), panics[0]);
    assert!(loaded * 10 > count, "only {loaded} programs get past the front end");
}

/// Most changes swap a word for another of the same program, as those get furthest.
fn damaged(random: &mut Rng, programs: &[String]) -> String {
    let program = &programs[random.usize(..programs.len())];
    let splitter = regex_lite::Regex::new(r"//.*\n|\w+|\s+|.").unwrap();
    let mut pieces: Vec<&str> = splitter.find_iter(program).map(|piece| piece.as_str()).collect();
    let is_word = |piece: &str| piece.starts_with(char::is_alphabetic);
    for _ in 0..random.u8(1..=2) {
        let words: Vec<usize> = (0..pieces.len()).filter(|&index| is_word(pieces[index])).collect();
        let (Some(&at), anywhere) = (random.choice(&words), random.usize(..pieces.len().max(1))) else { break };
        let is_capital = |index: usize| pieces[index].starts_with(char::is_uppercase);
        let alike: Vec<usize> = words.iter().copied().filter(|&other| is_capital(other) == is_capital(at)).collect();
        let oddity = ODDITIES[random.usize(..ODDITIES.len())];
        match random.u8(..16) {
            0 => pieces.truncate(anywhere),
            1 => drop(pieces.remove(anywhere)),
            2 => pieces.insert(anywhere, oddity),
            3 | 4 => drop(pieces.splice(at..at, [oddity, " "])),
            5 => pieces[at] = oddity,
            6 => pieces[at] = "",
            7..10 => {
                let lines: Vec<usize> = (0..pieces.len()).filter(|&index| pieces[index].contains('\n')).collect();
                let (Some(line), Some(&to)) = (random.choice(lines.windows(2)), random.choice(&lines)) else { break };
                let copy = pieces[line[0]..line[1]].to_vec();
                drop(if random.bool() {
                    pieces.splice(to..to, copy)
                } else {
                    pieces.splice(line[0]..line[1], Vec::new())
                });
            }
            _ => pieces[at] = pieces[alike[random.usize(..alike.len())]],
        }
    }
    pieces.concat()
}

/// Whether it loads.
fn exercise(text: &str, discipline: Option<String>) -> bool {
    syntax::highlight(text);
    let request = Request { disciplines: discipline.into_iter().collect(), ..Request::default() };
    let checked = match discipline::load(vec![SourceFile::new("damaged.java", text)], &request) {
        Ok(checked) => checked,
        Err(failure) => {
            assert!(matches!(failure, Failure::Invalid { .. }) && failure.to_string().contains("damaged.java:"));
            return false;
        }
    };
    syntax::erase(text, &checked.program.erasures);
    checked.delta_by_line();
    checked.analyses.iter().for_each(|analysis| drop(analysis.infer()));
    if let Ok(mut debugger) = Debugger::new(checked, Launch { max_steps: Some(2_000), ..Launch::default() }) {
        for command in ["violation", "why", "heap", "delta", "effects", "goto end", "where", "heap --dot"] {
            drop(debugger.execute(command, &mut unhurried));
        }
    }
    true
}
