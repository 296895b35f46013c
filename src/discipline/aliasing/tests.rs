//! The checker and the monitors against each other, under both policies.

use super::programs;
use crate::discipline::testing::{self, Oracle};
use crate::discipline::{Checked, latte, regions};

const DISCIPLINES: [(&str, Oracle); 2] = [("latte", latte::oracle::monitor), ("regions", regions::oracle::monitor)];

#[test]
fn accepted_programs_break_nothing() {
    for (discipline, oracle) in DISCIPLINES {
        for seed in 0..programs::count() {
            let checked = programs::mended(programs::any(discipline, seed), 0);
            let ran = testing::run(&checked);
            assert!(ran.has_finished(), "seed {seed}: {:?}\n{}", ran.machine.violations(), text(&checked));
            if seed % 16 == 0 {
                testing::assert_agrees_with_oracle(&checked, discipline, oracle);
            }
        }
    }
}

#[test]
fn the_monitors_agree_with_their_oracles_on_rejected_programs() {
    for (discipline, oracle) in DISCIPLINES {
        let mut broken = 0;
        for seed in 0..programs::count() / 4 {
            let checked = programs::mended(programs::any(discipline, seed), 8 - seed as usize % 8);
            testing::assert_agrees_with_oracle(&checked, discipline, oracle);
            broken += usize::from(!testing::run(&checked).violations().is_empty());
        }
        assert!(broken > 0, "no program breaks an invariant of {discipline}");
    }
}

#[test]
fn java_with_no_annotations_is_never_rejected() {
    for (discipline, _) in DISCIPLINES {
        for seed in 0..programs::count() {
            let words = ["owned ", "unique ", "unshared ", "shared ", "writes Instance"];
            let source = words.iter().fold(programs::any(discipline, seed), |source, word| source.replace(word, ""));
            let checked = testing::check(&source);
            assert_eq!(testing::errors(&checked), [], "{source}");
            assert_eq!(testing::run(&checked).violations(), [], "{source}");
        }
    }
}

fn text(checked: &Checked) -> &str {
    checked.program.sources.user_files().next().map(|(_, file)| file.text.as_str()).unwrap()
}
