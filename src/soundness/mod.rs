//! Tests the claim behind every discipline, that an accepted program never breaks an invariant, on generated programs.
//! docs/soundness.md has the method, and the command for a long run.

mod campaign;
mod expressions;
mod fuzz;
mod generator;
mod loading;
mod mutation;
mod outline;
mod plan;
mod repair;
mod shrink;
mod statements;
mod styles;
mod tally;
mod trial;

use styles::{Oigj, Ownership, Plain, Regions, Style, Uniqueness, Universes};

pub struct Setting {
    /// As an `// aliascope:` comment has them.
    disciplines: &'static str,
    style: &'static dyn Style,
    uniqueness: Uniqueness,
}

const SHORT_RUN: u64 = 300;
/// A program of a mix costs nearly twice as much, and each of its disciplines is tried alone too.
const SHORT_MIXED_RUN: u64 = 150;
/// Enough for the rarer kinds of harm to show.
const LONG_RUN: u64 = 20_000;

macro_rules! settings {
    ($($test:ident: $disciplines:literal, $style:ident, $uniqueness:ident;)*) => {$(
        #[test]
        fn $test() {
            let (style, uniqueness) = (&$style, Uniqueness::$uniqueness);
            examine(&Setting { disciplines: $disciplines, style, uniqueness });
        }
    )*};
}

settings! {
    latte_alone: "latte", Plain, Latte;
    ownership_alone: "ownership", Ownership, None;
    universes_alone: "universes", Universes, None;
    regions_alone: "regions", Regions, Unshared;
    oigj_alone: "oigj", Oigj, None;
    ownership_mixed: "latte, ownership", Ownership, Latte;
    universes_mixed: "latte, universes", Universes, Latte;
    regions_mixed: "latte, regions", Regions, Latte;
    oigj_mixed: "latte, oigj", Oigj, Latte;
}

/// The first seed, and how many programs to try.
fn extent(usual_count: u64) -> (u64, u64) {
    let number = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    (number("SOUNDNESS_SEED").unwrap_or(0), number("SOUNDNESS_PROGRAMS").unwrap_or(usual_count))
}

fn examine(setting: &Setting) {
    let (first_seed, count) = extent(if setting.disciplines.contains(',') { SHORT_MIXED_RUN } else { SHORT_RUN });
    let (tally, finds) = campaign::run(setting, first_seed, count);
    println!("{}\n{tally}", setting.disciplines);
    assert!(finds.is_empty(), "{}", finds.join("\n"));
    assert!(tally.accepted * 3 >= tally.programs, "too few programs are accepted to show much");
    assert!(
        tally.stores >= 5 * tally.accepted && tally.calls >= 5 * tally.accepted,
        "the accepted programs do too little"
    );
    assert!(!tally.missed_rules.is_empty(), "switching a rule off would go unnoticed");
    if count >= LONG_RUN {
        assert!(tally.missed_rules.len() >= 3, "too few switched-off rules are found");
        assert_eq!(tally.unbroken(), [""; 0], "no rejected program breaks these");
    }
}
