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
        let is_harmful = |&seed: &u64| {
            let checked = programs::mended(programs::any(discipline, seed), 16 - seed as usize % 16);
            testing::assert_agrees_with_oracle(&checked, discipline, oracle);
            !testing::run(&checked).violations().is_empty()
        };
        let wanted = programs::count().div_ceil(8) as usize;
        let harmful = (0..4 * programs::count()).filter(is_harmful).take(wanted).count();
        assert_eq!(harmful, wanted, "too few programs break an invariant of {discipline}");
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
