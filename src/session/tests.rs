use std::fs;

use super::format::{Outcome, Position, Session};
use super::position::Fit;
use super::*;
use crate::debugger::Launch;
use crate::discipline::{self, Request, testing};
use crate::syntax::printable;
use crate::timeline::unhurried;

/// Written by the first release. Never write it again: it stands for the files that users have kept.
const VERSION_1: &str = include_str!("../../tests/fixtures/version-1.ron");

const TALLY: &str = r##"class Tally {
    int count;
    static int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
    static void main(String[] args) {
        Tally tally = new Tally();
        int[][] grid = new int[2][2];
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j < 2; j++) i += 0;
            tally.count += fib(i + 1);
        }
        System.out.println("#\"# é " + tally.count + args.length);
    }
}
"##;

fn after(source: &str, commands: &[&str]) -> Debugger {
    let launch = Launch { arguments: vec!["a\r\n\"b\"".into()], ..Launch::default() };
    let mut debugger = Debugger::new(testing::check(source), launch).unwrap();
    commands.iter().for_each(|command| drop(debugger.execute(command, &mut unhurried).unwrap()));
    debugger
}

fn recorded(debugger: &Debugger) -> Session {
    record::record(debugger, &mut unhurried).unwrap()
}

fn text_of(debugger: &Debugger) -> String {
    text::write(&recorded(debugger)).unwrap()
}

fn differences(text: &str) -> Result<Vec<String>, String> {
    let file = SourceFile::new("s.ron", text);
    Ok(verify::verify(&text::read(&file)?, &file, &mut unhurried)?.differences)
}

fn position(debugger: &Debugger, step: u64) -> Position {
    Position::of(debugger.timeline().unwrap(), step, &["test.java".into()], &mut unhurried).unwrap()
}

#[test]
fn a_session_opens_as_it_was_saved() {
    let commands = [
        "until 9",
        "note \"first\"",
        "watch tally.count",
        "watch grid[1][0]",
        "break 3 if n == 2",
        "continue",
        "continue",
    ];
    let saved = after(TALLY, &commands);
    let text = text_of(&saved);
    assert!(text.starts_with("(\n    version: 1,\n") && text.contains(TALLY), "{text}");
    let Opened { debugger, warnings } = open_text("s.ron", &text, &mut unhurried).unwrap();
    assert_eq!(
        (debugger.step(), debugger.notes(), debugger.launch().arguments.len()),
        (saved.step(), saved.notes(), 1)
    );
    assert!(warnings.is_empty() && !debugger.has_unsaved_notes());
    assert_eq!(text_of(&debugger).matches("Field(").count(), 1);
    assert_eq!(recorded(&debugger), recorded(&saved));
    assert_eq!(differences(&text), Ok(Vec::new()));
}

#[test]
fn every_step_has_a_position_that_finds_it_again() {
    let programs = [testing::check(TALLY)].into_iter();
    let throwing =
        testing::cases("java").into_iter().filter(|(name, _)| name.contains("try") || name.contains("order"));
    for checked in programs.chain(throwing.map(|(_, checked)| checked)) {
        let names = [checked.program.sources.user_files().next().unwrap().1.name.clone()];
        let mut debugger = Debugger::new(checked, Launch::default()).unwrap();
        let timeline = debugger.timeline_mut().unwrap();
        for step in 0..=timeline.extent().furthest.min(400) {
            let position = Position::of(timeline, step, &names, &mut unhurried).unwrap();
            assert_eq!(position.find(timeline, u64::MAX, &mut unhurried), Ok(Fit::Found(step)), "{position:?}");
        }
    }
}

#[test]
fn a_position_survives_a_change_in_the_number_of_steps() {
    let saved = after(TALLY, &["break 9 if i == 2", "continue", "step"]);
    // The same program to an observer, as another lowering would give it.
    let mut longer = after(&TALLY.replace("i += 0;", "{ int spare = 0; i += spare; }"), &[]);
    let timeline = longer.timeline_mut().unwrap();
    let Ok(Fit::Found(step)) = position(&saved, saved.step()).find(timeline, u64::MAX, &mut unhurried) else {
        panic!()
    };
    timeline.seek(step, &mut unhurried);
    assert!(step > saved.step());
    let [before, now] = [&saved, &longer].map(|debugger| debugger.scene().unwrap());
    assert_eq!((now.phrase(), now.frame_view(0).variables), (before.phrase(), before.frame_view(0).variables));
}

#[test]
fn verifying_says_what_differs() {
    let text = text_of(&after(TALLY, &["goto end"]));
    let aspects = |from: &str, to: &str| -> Vec<String> {
        let found = differences(&text.replacen(from, to, 1)).unwrap();
        found.iter().map(|line| line.split([':', ',']).next().unwrap().to_owned()).collect()
    };
    assert_eq!(aspects(" é ", " e "), ["the output"]);
    assert_eq!(aspects("int[2][2]", "int[2][3]"), ["the heap"]);
    assert_eq!(aspects("args.length", "args[1]"), ["the outcome", "the output", "the heap"]);
    assert!(aspects("j++", "j--").contains(&"the position was saved at the end".into()));
    assert_eq!(aspects("int count;", "int count; // A comment changes nothing."), [""; 0]);
}

#[test]
fn a_run_that_never_ends_is_saved_as_far_as_it_went_and_no_bigger_for_that() {
    let source = "class Main { static void main() { for (int i = 0; ; i++) if (i % 99 == 0) System.out.print(i); } }";
    let [short, long] = [100, 100_000].map(|steps| {
        let launch = Launch { max_steps: Some(steps), ..Launch::default() };
        recorded(&Debugger::new(testing::check(source), launch).unwrap())
    });
    assert!(matches!(long.happened.outcome, Outcome::Unfinished(_)));
    let [short, long] = [short, long].map(|session| text::write(&session).unwrap());
    assert!(long.len() < short.len() + 100);
    assert_eq!(differences(&long), Ok(Vec::new()));
}

#[test]
fn no_absolute_path_is_saved() {
    let files =
        [("/home/me/app/a/Main.java", "class Main { static void main() {} }"), ("/home/me/app/b/Main.java", "")];
    let checked = discipline::load(files.map(|(name, text)| SourceFile::new(name, text)).into(), &Request::default());
    let session = recorded(&Debugger::new(checked.ok().unwrap(), Launch::default()).unwrap());
    assert_eq!(session.sources.iter().map(|source| &source.name).collect::<Vec<_>>(), ["a/Main.java", "b/Main.java"]);
    assert!(!text::write(&session).unwrap().contains("home"));
}

#[test]
fn the_frozen_first_version_opens_and_verifies() {
    assert_eq!(differences(VERSION_1), Ok(Vec::new()));
    let debugger = open_text("version-1.ron", VERSION_1, &mut unhurried).unwrap().debugger;
    assert_eq!(debugger.scene().unwrap().violations()[0].invariant, "latte.unique");
    assert_eq!((debugger.breakpoints().len(), debugger.watchpoints().len(), debugger.notes().len()), (2, 4, 4));
}

#[test]
fn line_ends_and_byte_order_marks_change_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (path, windows) = (folder.path().join("s.ron"), format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n")));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [utf16, windows.into_bytes(), VERSION_1.replace('\n', "\r").into_bytes()] {
        fs::write(&path, bytes).unwrap();
        assert_eq!(verify(&path, &mut unhurried).unwrap().differences, [""; 0]);
    }
}

#[test]
fn a_bad_file_gets_its_place_and_cause() {
    let text = text_of(&after(TALLY, &[]));
    let line_of = |needle: &str| text[..text.find(needle).unwrap()].lines().count();
    for (from, to, expected) in [
        ("version: 1,", "version: 2, [[[", "the session has format version 2"),
        ("entry: \"Tally\"", "entry: \"Nobody\"", "no class called `Nobody` has a `main`"),
        ("entry:", "entree:", "unexpected field named `entree`"),
        ("disciplines: []", "disciplines: [\"rust\"]", "there is no discipline called `rust`"),
        ("position: Start", "position: Middle", "unexpected variant named `Middle`"),
        ("new Tally()", "new Telly()", "the session's program doesn't load: test.java:5:"),
    ] {
        let error = differences(&text.replacen(from, to, 1)).unwrap_err();
        assert!(error.starts_with(&format!("s.ron:{}:", line_of(from))) && error.contains(expected), "{error}");
    }
    assert!(differences("").unwrap_err().contains("the file is empty"));
    assert!(differences(TALLY).unwrap_err().contains("this is no session"));
    for (end, _) in text.trim_end().char_indices().skip(1) {
        let error = differences(&text[..end]).unwrap_err();
        assert!(error.contains("cut short"), "{error}, after {:?}", &text[..end]);
    }
}

#[test]
fn no_mutation_of_a_session_causes_a_panic() {
    let mut random = fastrand::Rng::with_seed(7);
    let pieces =
        ["0", "4294967295", "18446744073709551615", "-1", "\"", "(", "]", ",", "\u{1b}", "é", "End", "\n", "r#\""];
    let settings = VERSION_1.find("disciplines:").unwrap();
    let (mut refused, mut opened) = (0, 0);
    for round in 0..400 {
        let mut text = VERSION_1.to_owned();
        let start = random.usize(if round % 4 == 0 { 0 } else { settings }..text.len());
        let digit = text.get(start..).and_then(|rest| rest.find(|character: char| character.is_ascii_digit()));
        let (range, piece) = match digit.filter(|_| random.bool()) {
            Some(digit) => (start + digit..start + digit + 1, pieces[random.usize(..3)]),
            None => (start..start + random.usize(..8), pieces[random.usize(..pieces.len())]),
        };
        if text.get(range.clone()).is_some() {
            text.replace_range(range, piece);
        }
        match differences(&text) {
            Ok(_) => opened += 1,
            Err(error) => {
                assert!(error.starts_with("s.ron:") && printable(&error) == error, "{error}");
                refused += 1;
            }
        }
    }
    assert!(refused > 50 && opened > 50, "{refused} refused, {opened} opened");
}

#[test]
fn saving_asks_before_it_overwrites_and_a_failure_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut debugger) = (folder.path().join("s.ron"), after(TALLY, &["note mine"]));
    assert_eq!(overwrite_question(&path, None), None);
    let error = save(&mut debugger, &folder.path().join("gone/s.ron"), &mut unhurried).unwrap_err();
    assert!(error.contains("wasn't saved: there is no folder") && debugger.has_unsaved_notes(), "{error}");
    save(&mut debugger, &path, &mut unhurried).unwrap();
    assert!(!debugger.has_unsaved_notes());
    assert!(overwrite_question(&path, None).unwrap().ends_with("holds another session, with notes. Overwrite it?"));
    assert_eq!(overwrite_question(&path, Some(&folder.path().join("./s.ron"))), None);
    assert!(save(&mut debugger, folder.path(), &mut unhurried).unwrap_err().ends_with("it is a folder"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn every_gallery_session_verifies_teaches_and_holds_the_program_beside_it() {
    for entry in gallery::ENTRIES {
        assert_eq!(differences(entry.text), Ok(Vec::new()), "{}", entry.name);
        let session = text::read(&SourceFile::new(entry.name, entry.text)).unwrap();
        let beside = fs::read_to_string(format!("sessions/{}/{}.java", entry.discipline, entry.name)).unwrap();
        assert_eq!(session.sources[0].text, SourceFile::new("", &beside).text);
        assert!(session.notes.len() >= 2, "{} has too few notes", entry.name);
        assert_eq!(session.happened.errors.is_empty(), session.happened.violations.is_empty(), "{}", entry.name);
    }
}

#[test]
fn the_gallery_has_a_sound_program_for_each_discipline_and_breaks_each_invariant() {
    for discipline in discipline::ALL {
        let own = gallery::ENTRIES.iter().filter(|entry| entry.discipline == discipline.name);
        let runs: Vec<_> =
            own.map(|entry| (entry, text::read(&SourceFile::new("", entry.text)).unwrap().happened)).collect();
        assert!(runs.iter().any(|(_, happened)| happened.outcome == Outcome::Finished), "{}", discipline.name);
        for &invariant in discipline.invariants {
            let (_, happened) = runs.iter().find(|(entry, _)| entry.summary.starts_with(invariant)).expect(invariant);
            assert!(happened.violations.iter().any(|violation| violation.code == invariant), "{invariant}");
        }
    }
}
