use std::ops::ControlFlow;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::*;
use crate::discipline::{ALL, Checked, Monitor, testing};

/// Long enough for checkpoints, with garbage enough to be collected, output, exceptions and violations.
const CHURN: &str = r#"
class Link { unique Link next; int[] load; }
class Main {
    static int total;
    static int depth(int n) { return n == 0 ? 0 : 1 + depth(n - 1); }
    static void main() {
        Link head = null;
        for (int round = 0; round < 4000; round++) {
            Link link = new Link();
            link.load = new int[400];
            if (round % 7 != 0) link.next = head;
            head = link;
            total += depth(round % 20);
            if (round % 900 == 899) {
                Link twin = new Link();
                twin.next = head.next;
                System.out.println(total + " " + (twin.next == head.next));
            }
            try { total /= round % 5 == 0 ? 0 : 1; } catch (ArithmeticException e) { total++; }
        }
    }
}"#;

fn start(checked: &Checked) -> Run {
    Run::start(checked, checked.entry(None).unwrap(), &[], Some(1_000_000))
}

/// All that can be seen of a run: its frames, heap, stamps, output and violations, and what its monitors say.
fn portrait(run: &Run) -> String {
    let (state, monitors) = (run.state(), run.monitors());
    let mut text = format!("{} {:?} {:?} {:?}", state.step(), state.last_site(), state.outcome(), run.trace());
    text += &format!("{:?} {:?}", run.violations(), run.output(usize::MAX));
    for (index, frame) in state.frames().iter().enumerate() {
        let locals: Vec<_> = state.program()[frame.method].body.locals.ids().map(|id| state.local(frame, id)).collect();
        let judged = (monitors.delta(state, index, frame.pc), monitors.clause(state, index));
        text += &format!("\n{frame:?} {locals:?} {judged:?}");
    }
    for holder in state.heap().objects().map(|(object, _)| Some(object)).chain([None]) {
        text += &format!("\n{:?}", holder.map(|object| (state.heap()[object], monitors.object(state, object))));
        for location in state.locations(holder).take(4) {
            let stamps = state.frames().last().map(|top| state.accesses(top, location));
            text += &format!(" {:?}", (state.heap().value(location), monitors.edge(state, location), stamps));
        }
    }
    text
}

/// Goes to the steps in the order given, and then lets one fresh run pass through them all.
fn assert_seeks_like_a_fresh_run(timeline: &mut Timeline, checked: &Checked, steps: &[u64]) {
    let mut seen = Vec::new();
    for (index, &step) in steps.iter().enumerate() {
        timeline.seek(step, &mut unhurried);
        if index % 3 == 0 {
            timeline.prepare(&mut unhurried);
        }
        seen.push((step, portrait(timeline.run())));
    }
    seen.sort();
    let mut fresh = start(checked);
    for (step, expected) in seen {
        fresh.travel(step, &mut |_| None::<()>, &mut |_| ControlFlow::Continue(()));
        assert!(portrait(&fresh) == expected, "step {step} of {steps:?}");
    }
}

fn for_random_steps(length: u64, cases: u32, test: impl Fn(&[u64])) {
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 20, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let checked = runner.run(&prop::collection::vec(0..length + 3, 2..10), |steps| {
        test(&steps);
        Ok(())
    });
    checked.unwrap();
}

fn finished(checked: &Checked) -> Timeline {
    let mut timeline = Timeline::new(start(checked));
    timeline.seek(u64::MAX, &mut unhurried);
    timeline
}

fn after(reports: i32) -> impl FnMut(Progress) -> ControlFlow<()> {
    let mut left = reports;
    move |_| {
        left -= 1;
        if left < 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

#[test]
fn any_step_from_any_other_is_as_a_fresh_run_has_it_under_every_discipline() {
    for discipline in ALL {
        for (_, checked) in testing::cases(discipline.name) {
            let length = finished(&checked).step();
            for_random_steps(length, 2, |steps| {
                assert_seeks_like_a_fresh_run(&mut Timeline::new(start(&checked)), &checked, steps);
            });
        }
    }
}

#[test]
fn any_step_of_a_long_run_from_any_other_is_as_a_fresh_run_has_it() {
    let checked = testing::check(CHURN);
    let whole = finished(&checked);
    let heap = whole.run().state().heap();
    assert!(heap.objects().count() < heap.last_number().0 as usize / 2, "garbage was reclaimed");
    for_random_steps(whole.step(), 4, |steps| {
        let mut timeline = Timeline::new(start(&checked));
        // Room for a few, so that they are dropped and their memory is used again.
        timeline.checkpoints.most_bytes = 20 << 20;
        timeline.checkpoints.thrift = 0;
        assert_seeks_like_a_fresh_run(&mut timeline, &checked, steps);
        assert!(timeline.checkpoints.bytes() <= 20 << 20);
        assert_eq!(timeline.known_violations(), &whole.known_violations()[..timeline.known_violations().len()]);
    });
}

#[test]
fn checkpoints_are_few_and_leave_no_big_gap() {
    let checked = testing::check("class Main { static void main() { for (int i = 0; i < 1500000; i++) {} } }");
    let mut timeline = Timeline::new(Run::start(&checked, checked.entry(None).unwrap(), &[], None));
    timeline.seek(u64::MAX, &mut unhurried);
    let (steps, end) = (timeline.checkpoints.steps(), timeline.step());
    assert!(steps.len() <= 40 && end / STRIDE > 64);
    assert!(steps.windows(2).all(|pair| pair[1] - pair[0] < end / 12), "{steps:?}");
    assert!(end - steps[steps.len() - 1] <= end / 32);
    timeline.prepare(&mut unhurried);
    assert!(end - timeline.latest_checkpoint(|_| true) <= 2 * STRIDE + 1);
}

#[test]
fn a_search_backwards_finds_the_latest_step_before_the_present_one() {
    let mut timeline = finished(&testing::check(CHURN));
    let trap = Trap { deeds: 0..u64::MAX, ..Trap::default() };
    let mut is_round = |run: &Run| {
        let number = run.trace().created(run.state()).map(|_| run.state().heap().last_number().0);
        number.filter(|number| number % 4000 == 0)
    };
    let mut found = Vec::new();
    while let Halt::Found(number) = timeline.search_backwards(0, trap.clone(), &mut is_round, &mut unhurried) {
        assert_eq!(is_round(timeline.run()), Some(number));
        found.push(number);
    }
    assert_eq!((found, timeline.step()), (vec![8000, 4000], 0));
}

#[test]
fn an_interrupted_move_leaves_a_true_position_on_its_way() {
    let checked = testing::check(CHURN);
    let mut timeline = Timeline::new(start(&checked));
    assert_eq!(timeline.seek(u64::MAX, &mut after(1)), Halt::Interrupted);
    assert!(timeline.step() > 0 && !timeline.extent().is_end);
    timeline.seek(u64::MAX, &mut unhurried);
    let end = timeline.step();
    let halt = timeline.search_backwards(0, Trap::default(), &mut |_| None::<()>, &mut after(2));
    let (step, reached) = (timeline.step(), portrait(timeline.run()));
    assert!(halt == Halt::Interrupted && 0 < step && step <= end);
    let mut fresh = Timeline::new(start(&checked));
    fresh.seek(step, &mut unhurried);
    assert!(portrait(fresh.run()) == reached);
}
