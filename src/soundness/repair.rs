//! Makes a generated program one that its checkers accept, and only just.

use super::loading::load;
use super::outline::Outline;

const MOST_ROUNDS: usize = 12;

/// Each rejected line moves on to its next spelling. Then each method gets its tightest clause.
pub fn repair(outline: &mut Outline) {
    for _ in 0..MOST_ROUNDS {
        let (text, addresses) = outline.render();
        let (sources, diagnostics) = match load(&text) {
            Ok(checked) => (checked.program.sources.clone(), checked.diagnostics),
            Err(crate::discipline::Failure::Invalid { sources, diagnostics }) => (sources, diagnostics),
            Err(failure) => panic!("{failure}"),
        };
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let mut faulty: Vec<_> = errors.map(|error| &addresses[sources.line(error.span) as usize - 1]).collect();
        faulty.dedup();
        let mut has_changed = false;
        for address in faulty {
            let line = outline.line(address);
            let has_another = line.chosen + 1 < line.choices.len();
            line.chosen += usize::from(has_another);
            has_changed |= has_another;
        }
        if !has_changed {
            break;
        }
    }
    paste_clauses(outline);
}

fn paste_clauses(outline: &mut Outline) {
    let (text, addresses) = outline.render();
    let Ok(checked) = load(&text) else { return };
    for inferred in checked.analyses.iter().filter_map(|analysis| analysis.infer()).flatten() {
        let header = checked.program.sources.line(checked.program[inferred.method].span);
        outline
            .line(&addresses[header as usize - 1])
            .clause
            .iter_mut()
            .for_each(|clause| clause.clone_from(&inferred.clause));
    }
}
