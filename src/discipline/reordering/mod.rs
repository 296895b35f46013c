//! Tests `interfere` by experiment: statements that it calls independent leave the same state in either order.

pub mod programs;
mod snapshot;

use self::snapshot::Snapshots;
use super::testing::{self, text};
use super::{Checked, Request, load};
use crate::machine::{Machine, Outcome, Stream};
use crate::program::{Body, MethodId, Operation, Pc, Statement, StatementId};
use crate::syntax::{SourceFile, Span};

/// A call of this follows each pair, and takes a snapshot.
const MARKER: &str = "\nclass Snapshot { static void take() reads nothing writes nothing { } }\n";

/// Two statements, one straight after the other.
struct Pair {
    spans: [Span; 2],
    interferes: bool,
    /// `None` for the generated methods, which don't call each other.
    method: Option<MethodId>,
}

/// All that a run shows: the state after each pair, and what is printed. Printing is no effect, so it has no order.
#[derive(Debug, PartialEq, Eq)]
struct Observed {
    snapshots: Vec<String>,
    printed: Vec<char>,
    has_finished: bool,
}

#[test]
fn independent_statements_of_the_cases_commute() {
    for discipline in ["regions", "ownership"] {
        let cases = testing::cases(discipline).into_iter().filter(|(_, checked)| !checked.is_rejected());
        let swapped: usize = cases.map(|(_, checked)| assert_independent_pairs_commute(&checked, discipline)).sum();
        assert!(swapped >= 10, "only {swapped} pairs were swapped under {discipline}");
    }
}

#[test]
fn generated_independent_statements_commute_under_regions() {
    assert_generated_pairs_commute("regions", programs::regions);
}

#[test]
fn generated_independent_statements_commute_under_ownership() {
    assert_generated_pairs_commute("ownership", programs::ownership);
}

fn assert_generated_pairs_commute(discipline: &str, generate: fn(u64) -> String) {
    let programs: Vec<Checked> =
        (0..programs::count().div_ceil(2)).map(|seed| testing::check(&generate(seed))).collect();
    let swapped: usize = programs.iter().map(|checked| assert_independent_pairs_commute(checked, discipline)).sum();
    assert!(swapped >= 100, "only {swapped} pairs were swapped");
    // The experiment can fail: it does on pairs that interfere.
    let is_noticed = |checked: &Checked| {
        let interfering: Vec<Pair> = pairs(checked, discipline).into_iter().filter(|pair| pair.interferes).collect();
        let generated =
            interfering.iter().filter(|pair| pair.spans.iter().all(|&span| programs::is_generated(checked, span)));
        let batch = &batches(generated)[0];
        observe(checked, batch, false) != observe(checked, batch, true)
    };
    assert!(programs.iter().any(is_noticed));
}

/// Returns how many pairs it has swapped.
fn assert_independent_pairs_commute(checked: &Checked, discipline: &str) -> usize {
    let (pairs, mut swapped) = (pairs(checked, discipline), 0);
    for batch in batches(pairs.iter().filter(|pair| !pair.interferes)) {
        let original = observe(checked, &batch, false);
        let reordered = observe(checked, &batch, true);
        if original.has_finished && reordered != original {
            let differs = |pair: &&&Pair| observe(checked, &[pair], true) != observe(checked, &[pair], false);
            let sources = &checked.program.sources;
            let culprit =
                batch.iter().find(differs).map(|pair| pair.spans.map(|span| (sources.line(span), sources.text(span))));
            let states = original.snapshots.iter().zip(&reordered.snapshots).find(|(one, other)| one != other);
            panic!("{}\nthe order of {culprit:?} matters: {states:?}", text(checked));
        }
        swapped += if original.has_finished { batch.len() } else { 0 };
    }
    swapped
}

fn pairs(checked: &Checked, discipline: &str) -> Vec<Pair> {
    let analysis = &checked.analyses[checked.names().iter().position(|&name| name == discipline).unwrap()];
    let mut pairs = Vec::new();
    for (method, declared) in checked.program.user_methods() {
        let statements = &declared.body.statements;
        for (first, one) in statements.iter().filter(|&(id, _)| is_movable(checked, method, id)) {
            let is_next = |&(id, other): &(StatementId, &Statement)| {
                let between = Span { start: one.span.end, end: other.span.start, ..one.span };
                (other.parent, other.start) == (one.parent, one.end)
                    && one.span.end <= other.span.start
                    && checked
                        .program
                        .sources
                        .text(between)
                        .lines()
                        .all(|line| line.trim().is_empty() || line.trim().starts_with("//"))
                    && is_movable(checked, method, id)
            };
            if let Some((second, other)) = statements.iter().find(is_next) {
                pairs.push(Pair {
                    spans: [one.span, other.span],
                    method: Some(method).filter(|_| !declared.name.starts_with(programs::GENERATED_METHOD)),
                    interferes: analysis.interfere(method, first, second).unwrap().may,
                });
            }
        }
    }
    pairs.sort_by_key(|pair| pair.spans);
    pairs
}

/// A whole statement of the method's own text that does something, and is left only at its end.
fn is_movable(checked: &Checked, method: MethodId, id: StatementId) -> bool {
    let (method, sources) = (&checked.program[method], &checked.program.sources);
    let (body, statement): (&Body, _) = (&method.body, &method.body.statements[id]);
    let text = sources.text(statement.span);
    let before = sources.text(Span { start: 0, end: statement.span.start, ..statement.span });
    let stays = |pc: Pc| {
        body[pc].handler.is_none()
            && !matches!(body[pc].operation, Operation::Return(_) | Operation::Throw(_))
            && body.successors(pc).iter().all(|next| (statement.start..=statement.end).contains(next))
    };
    statement.parent.is_some()
        && method.extent.contains(statement.span)
        && text.ends_with([';', '}'])
        && !before.trim_end().ends_with('(')
        && !["this(", "super("].iter().any(|chain| text.starts_with(chain))
        && (statement.start.0..statement.end.0).any(|pc| body[Pc(pc)].is_step)
        && (statement.start.0..statement.end.0).map(Pc).all(stays)
}

/// Pairs that can't run inside each other can be swapped in one run: each leaves the next the same state as before.
fn batches<'a>(pairs: impl Iterator<Item = &'a Pair>) -> Vec<Vec<&'a Pair>> {
    let mut batches: Vec<Vec<&Pair>> = Vec::new();
    for pair in pairs {
        match batches.iter_mut().find(|batch| {
            batch.last().is_some_and(|last| last.method == pair.method && last.spans[1].end <= pair.spans[0].start)
        }) {
            Some(batch) => batch.push(pair),
            None => batches.push(vec![pair]),
        }
    }
    batches
}

fn observe(checked: &Checked, pairs: &[&Pair], is_swapped: bool) -> Observed {
    let mut source = text(checked).to_owned();
    for pair in pairs.iter().rev() {
        let [first, second] = pair.spans.map(|span| checked.program.sources.text(span));
        let [first, second] = if is_swapped { [second, first] } else { [first, second] };
        source.replace_range(
            pair.spans[0].start as usize..pair.spans[1].end as usize,
            &format!("{first} {second} Snapshot.take();"),
        );
    }
    let request =
        Request { disciplines: checked.names().into_iter().map(String::from).collect(), ..Request::default() };
    let changed = load(vec![SourceFile::new("test.java", &(source.clone() + MARKER))], &request);
    let changed = changed.unwrap_or_else(|failure| panic!("{source}\n{failure}"));
    let mut machine = Machine::start(changed.program.clone(), changed.entry(None).unwrap(), &[], Snapshots::default());
    machine.run(1_000_000);
    let mut printed: Vec<char> = machine.output().text(Stream::Out).chars().collect();
    printed.sort_unstable();
    let has_finished = machine.state().outcome() == Some(&Outcome::Finished);
    Observed { snapshots: std::mem::take(&mut machine.observer_mut().taken), printed, has_finished }
}
