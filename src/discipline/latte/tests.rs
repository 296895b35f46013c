//! What the marks of the cases can't say: messages, views, scale, and agreement with the oracle.

use std::fmt::Write;

use super::{BORROW, CODES, DELTA, UNIQUE, oracle};
use crate::discipline::{Checked, EdgeKind, Monitor, Monitors, testing};
use crate::machine::{Location, Machine, Reference, State};

const CELL: &str =
    "class Cell { unique Cell next; Cell peer; int size; static void eat(unique Cell cell) { cell.size = 0; }";

#[test]
fn the_monitor_agrees_with_its_oracle_on_the_cases() {
    testing::assert_agrees_with_oracle_on_cases("latte", "latte", oracle::monitor);
}

#[test]
fn plain_java_is_accepted_and_runs_unchanged() {
    for (name, plain) in testing::cases("java") {
        let (_, file) = plain.program.sources.user_files().next().unwrap();
        let checked = testing::check_as(&["latte"], &file.text);
        assert_eq!(testing::errors(&checked), [], "{name}");
        let ran = testing::run(&checked);
        assert_eq!(ran.violations(), [], "{name}");
        assert_eq!(ran.output(), testing::run(&plain).output(), "{name}");
    }
}

#[test]
fn an_error_says_where_the_value_was_lost() {
    let checked = with_cell("static int f(unique Cell cell) {\neat(cell);\ncell.size = 1;\nreturn cell.size; }");
    assert_eq!(testing::errors(&checked), [(3, CODES.consumed)], "only the first use is reported");
    let (error, sources) = (&checked.diagnostics[0], &checked.program.sources);
    assert_eq!(error.message, "`cell` was given away, so it can't be used here");
    assert_eq!((error.rule, sources.text(error.span)), (Some("T-Var"), "cell"));
    let lost = &error.related[0];
    assert_eq!((sources.text(lost.span), lost.text.as_str()), ("eat(cell)", "given to a `unique` parameter here"));
}

#[test]
fn each_inaccessible_variable_has_its_place_and_reason() {
    let checked = with_cell(
        "static void poke(owned Cell cell) { cell.size++; }
        static void f(owned Cell mine, Cell theirs, boolean flag) {
            Cell unset, inner = mine.next.next, held = theirs.next, either = mine;
            poke(mine.next);
            if (flag) either = theirs;
        }",
    );
    let sources = &checked.program.sources;
    let bindings = checked.delta_after_line(sources.user_files().next().unwrap().0, 5).unwrap();
    let losses: Vec<_> = bindings.iter().filter_map(|binding| Some((&*binding.name, binding.lost.as_ref()?))).collect();
    let losses: Vec<_> = losses.iter().map(|(name, lost)| (*name, sources.line(lost.span), &*lost.text)).collect();
    let expected = [
        ("unset", 3, "not yet assigned"),
        ("inner", 4, "this call was lent what holds it, and may have moved it"),
        ("held", 4, "its holder is shared, so this call may have moved it"),
        ("either", 5, "the paths that meet here disagree about it"),
    ];
    assert_eq!(losses, expected);
}

#[test]
fn each_activation_has_the_delta_of_its_call() {
    let checked = with_cell(
        "static Cell common;
        void grow() { size++; }
        public static void main(String[] args) { Cell cell = new Cell(); cell.grow(); common = cell; cell.grow(); }",
    );
    let mut machine = testing::start(&checked);
    let mut receivers = Vec::new();
    while machine.state().outcome().is_none() {
        machine.run(machine.state().step() + 1);
        let state = machine.state();
        if let [_, top] = state.frames()
            && state.program()[top.method].name == "grow"
            && top.began == state.step()
        {
            receivers.push(machine.observer().delta(state, 1, top.pc).unwrap()[0].annotation.clone());
        }
    }
    assert_eq!(receivers, ["owned", "shared"]);
}

#[test]
fn the_holder_of_a_unique_field_owns_its_value_until_it_is_garbage() {
    let checked = with_cell(
        "public static void main(String[] args) {
            Cell head = new Cell();
            head.next = new Cell();
            head.next.next = new Cell();
            head.size = 1;
            Cell last = head.next.next;
            head.next = null;
            head.size = 2;
        }",
    );
    let mut machine = testing::start(&checked);
    let mut owners_when = |size| {
        run_until_size(&mut machine, size);
        let (state, monitor) = (machine.state(), machine.observer());
        let owner = |number| monitor.object(state, numbered(state, number).unwrap()).owner;
        let edge = monitor.edge(state, Location { object: numbered(state, 2), slot: 0 });
        ([1, 2, 3].map(|number| owner(number).map(|owner| state.heap()[owner.object].number.0)), edge)
    };
    assert_eq!(owners_when(1), ([None, Some(1), Some(2)], EdgeKind::Owning));
    assert_eq!(owners_when(2), ([None; 3], EdgeKind::Ordinary));
}

#[test]
fn violations_name_their_places_and_the_loan() {
    let checked = with_cell(
        "static void keep(owned Cell holder, owned Cell lent) {\nholder.peer = lent; }
        public static void main(String[] args) {
            Cell cell = new Cell();
            cell.next = new Cell();
            keep(new Cell(), cell.next);
        }",
    );
    let ran = testing::run(&checked);
    assert_eq!(ran.violations(), [(2, UNIQUE), (2, BORROW)]);
    let [unique, borrow] = ran.machine.violations() else { panic!() };
    assert_eq!(unique.message, "Cell #2 is in the unique field #1.next, and in #3.peer too");
    assert_eq!(borrow.message, "Cell #2 is only lent to `Cell.keep`, but was stored in #3.peer");
    assert_eq!(borrow.clues[0].text, "Cell #2 was lent to `Cell.keep`, as `lent`");
    assert_eq!(checked.program.sources.line(borrow.clues[0].span.unwrap()), 6);
}

#[test]
fn a_callee_can_make_the_delta_of_a_suspended_frame_false() {
    let checked = with_cell(
        "static void cut(Cell cell) {\ncell.next = null; }
        static void leak(owned Cell cell) { Cell.common = null; cut(cell); }
        static Cell common;
        static void watch(owned Cell one, owned Cell other) { Cell next = one.next; leak(other); next.size++; }
        public static void main(String[] args) { Cell cell = new Cell(); cell.next = new Cell(); watch(cell, cell); }",
    );
    assert_eq!(testing::run(&checked).violations(), [(2, DELTA)]);
    testing::assert_agrees_with_oracle(&checked, "latte", oracle::monitor);
}

#[test]
fn verdicts_survive_collection() {
    let checked = with_cell(
        "public static void main(String[] args) {
            Cell head = new Cell();
            head.next = new Cell();
            for (int turn = 0; turn < 3000; turn++) {
                int[] litter = new int[2000];
                Cell carrier = new Cell(), moved = head.next;
                head.next = null;
                carrier.next = moved;
                carrier = null;
                head.next = moved;
            }
            head.peer = head.next;
        }",
    );
    let ran = testing::run(&checked);
    assert_eq!(ran.violations(), [(12, UNIQUE)]);
    assert!(ran.machine.state().heap().objects().count() < 6000, "nothing was collected");
}

#[test]
fn many_cursors_in_nested_loops_settle() {
    let mut method = "static void walk(owned Cell root, int turns) {\n".to_owned();
    (0..200).for_each(|index| writeln!(method, "Cell at{index} = root;").unwrap());
    for depth in 0..5 {
        method += "while (turns-- > 0) {\n";
        (depth..200)
            .step_by(5)
            .for_each(|index| writeln!(method, "at{index} = at{}.next;", (index + 1) % 200).unwrap());
    }
    let checked = with_cell(&(method + "}}}}}\nroot.size = 1; }"));
    assert_eq!(testing::errors(&checked), []);
    let last = checked.delta_by_line().pop().unwrap().bindings;
    assert_eq!((last.len(), &*last[1].annotation), (201, "within(root)"));
}

fn with_cell(members: &str) -> Checked {
    testing::check(&format!("{CELL} {members} }}"))
}

fn numbered(state: &State, number: u32) -> Option<Reference> {
    state.heap().objects().find(|(_, object)| object.number.0 == number).map(|(object, _)| object)
}

/// Until the first cell has this size.
fn run_until_size(machine: &mut Machine<Monitors>, size: u64) {
    let size_in =
        |state: &State| numbered(state, 1).map(|cell| state.heap().value(Location { object: Some(cell), slot: 2 }).0);
    while size_in(machine.state()) != Some(size) {
        assert!(machine.state().outcome().is_none());
        machine.run(machine.state().step() + 1);
    }
}
