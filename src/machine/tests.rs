//! The machine's promises: the same run however it is driven, what observers hear, and its limits.

use std::sync::Arc;

use super::code::Action;
use super::*;
use crate::program::{self, Local, Options, Program, Value};
use crate::syntax::{self, FileId, SourceFile, Sources};

/// Goes through every kind of op, and through the library and back.
const MEDLEY: &str = r#"
    interface Shape { int area(); }
    class Square implements Shape, Comparable<Square> {
        static int made = 10;
        int side;
        Square next;
        Square(int side) { this.side = side; made++; }
        public int area() { return side * side; }
        public int compareTo(Square other) { return side - other.side; }
        public int hashCode() { return side; }
    }
    class Main {
        static long total = 1;
        static int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
        static void main() {
            Shape[] shapes = new Shape[3];
            int[][] grid = new int[2][3];
            StringBuilder text = new StringBuilder("s");
            for (int i = 0; i <= shapes.length; i++) {
                try {
                    shapes[i] = new Square(i);
                    Square square = (Square) shapes[i];
                    Comparable<Square> comparable = square;
                    square.next = square;
                    grid[i % 2][i] = -shapes[i].area() + comparable.compareTo(square.next) + fib(i);
                    text.append(square).append((double) (6 / i));
                } catch (ArithmeticException | ArrayIndexOutOfBoundsException e) {
                    text.append(e.getMessage());
                } finally {
                    total += i << 2;
                }
            }
            System.out.println(text + " " + total);
        }
    }"#;

#[derive(Clone, Debug, Default)]
struct Listener {
    heard: Vec<String>,
    wants_every_step: bool,
    objects_to_writes: bool,
    kept: Option<Reference>,
    reclaimed: usize,
}

impl Listener {
    fn hear(&mut self, state: &State, what: String) {
        self.heard.push(format!("{what} at step {} in {:?}", state.step(), state.frames().last().map(Frame::site)));
    }

    fn actions(&self) -> Vec<&str> {
        self.heard.iter().filter_map(|line| line.split(" at step").next()).collect()
    }
}

impl Observer for Listener {
    fn created(&mut self, state: &State, object: Reference, _: Creation, _: &mut Alarms) {
        self.hear(state, format!("created {}", state.object_name(object)));
        self.kept.get_or_insert(object);
    }

    fn read(&mut self, state: &State, location: Location, _: &mut Alarms) {
        self.hear(state, format!("read {}", state.location_name(location)));
    }

    fn written(&mut self, state: &State, location: Location, _: Value, alarms: &mut Alarms) {
        self.hear(state, format!("wrote {}", state.location_name(location)));
        if self.objects_to_writes {
            alarms.report(Violation::new("test.write", String::new()));
        }
    }

    fn assigned(&mut self, state: &State, variable: Local, _: &mut Alarms) {
        self.hear(state, format!("assigned {}", state.program().local_name(state.top().method, variable)));
    }

    fn entered(&mut self, state: &State, _: &mut Alarms) {
        self.hear(state, format!("entered {}", state.program().method_name(state.top().method)));
    }

    fn leaving(&mut self, state: &State, _: &mut Alarms) {
        self.hear(state, format!("leaving {}", state.program().method_name(state.top().method)));
    }

    fn stepped(&mut self, state: &State, _: &mut Alarms) {
        self.hear(state, format!("stepped from {:?}", state.last_site()));
    }

    fn wants_every_step(&self) -> bool {
        self.wants_every_step
    }

    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        self.kept.into_iter().filter(|_| holder.is_none()).for_each(keep);
    }

    fn reclaiming(&mut self, _: &State, garbage: &[Reference]) {
        self.reclaimed += garbage.len();
    }
}

fn build(source: &str) -> Arc<Program> {
    let sources = Sources::new(vec![SourceFile::new("Main.java", source)]);
    let built = syntax::on_deep_stack(|| {
        let unit = syntax::parse(FileId(0), &sources[FileId(0)]).unwrap();
        program::build(sources.clone(), &[unit], &Options::default())
    });
    assert!(built.diagnostics.iter().all(|found| !found.is_error()), "{:?}", built.diagnostics);
    Arc::new(built.program)
}

fn start<O: Observer>(source: &str, observer: O) -> Machine<O> {
    let program = build(source);
    Machine::start(Arc::clone(&program), program.entries[0], &[], observer)
}

fn finish<O: Observer>(source: &str, observer: O) -> Machine<O> {
    let mut machine = start(source, observer);
    assert_eq!(machine.run(u64::MAX), Stop::Ended);
    machine
}

fn in_main(statements: &str) -> String {
    format!("class Cell {{ int n; Cell next; }}\nclass Main {{ static void main() {{\n{statements}\n}} }}")
}

fn picture<O>(machine: &Machine<O>) -> String {
    let State { heap, frames, slots, step, last_site, outcome, .. } = &machine.state;
    format!(
        "{:?}",
        (step, last_site, outcome, frames, slots, &heap.objects, &heap.cells, &heap.statics, &machine.output)
    )
}

#[test]
fn every_native_method_is_implemented() {
    let program = build(&in_main(""));
    for (id, method) in program.methods.iter().filter(|(_, method)| method.is_native) {
        let is_expanded = method.name == "arraycopy";
        assert!(is_expanded || natives::find(&program, method).is_some(), "{}", program.method_name(id));
    }
}

#[test]
fn the_fast_loop_does_what_the_interpreter_does() {
    let listener = Listener { wants_every_step: true, ..Listener::default() };
    let (mut fast, mut slow) = (start(MEDLEY, listener.clone()), start(MEDLEY, listener));
    let ops = &mut Arc::get_mut(&mut slow.code).unwrap().ops;
    ops.iter_mut().filter(|op| !matches!(op.action, Action::Nothing)).for_each(|op| op.action = Action::Interpret);
    for step in 1.. {
        let stops = [fast.run(step), slow.run(step)];
        assert_eq!(picture(&fast), picture(&slow));
        if stops == [Stop::Ended; 2] {
            break;
        }
    }
    assert_eq!(fast.observer.heard, slow.observer.heard);
    let printed = "sSquare@0/ by zeroSquare@16.0Square@23.0Index 3 out of bounds for length 3 25\n";
    assert_eq!(fast.output().text(Stream::Out), printed);
}

#[test]
fn a_step_is_the_same_however_it_is_reached() {
    let first = start(MEDLEY, ());
    let (mut stepping, mut jumping) = (first.clone(), first.clone());
    while stepping.run(stepping.state().step() + 1) == Stop::Reached {
        jumping.clone_from(&first);
        assert_eq!(jumping.run(stepping.state().step()), Stop::Reached);
        assert_eq!(picture(&jumping), picture(&stepping));
        assert!(first.state().program().is_user(stepping.state().top().method));
    }
    assert_eq!(stepping.state().outcome(), Some(&Outcome::Finished));
}

#[test]
fn observers_hear_of_the_users_actions_alone() {
    let source =
        in_main("Cell c = new Cell(); c.n = c.n + 1; new StringBuilder().append(1).length(); Integer b = 500;");
    let expected = [
        "entered Main.main",
        "created Cell #1",
        "entered new Cell",
        "leaving new Cell",
        "assigned c",
        "read #1.n",
        "wrote #1.n",
        "created StringBuilder #2",
        "entered new StringBuilder",
        "leaving new StringBuilder",
        "wrote #2.length",
        "read #2.length",
        "assigned b",
    ];
    assert_eq!(finish(&source, Listener::default()).observer().actions(), expected);
}

#[test]
fn an_alarm_stops_the_run_after_its_step() {
    let source = in_main("Cell c = new Cell();\nc.n = 1;\nSystem.out.print(c.n);");
    let mut machine = start(&source, Listener { objects_to_writes: true, ..Listener::default() });
    assert_eq!(machine.run(u64::MAX), Stop::Alarm);
    let [violation] = machine.violations() else { panic!("{:?}", machine.violations()) };
    assert_eq!(violation.step, machine.state().step());
    assert_eq!(machine.state().program().sources.text(violation.span), "c.n = 1;");
    assert_eq!(machine.run(u64::MAX), Stop::Ended);
    assert_eq!(machine.output().text(Stream::Out), "1");
}

#[test]
fn stamps_give_each_frames_effects_even_when_serial_numbers_run_out() {
    let source = "class Main {
        static int early, late;
        static void idle() {}
        static void inner() { idle(); late = 1; idle(); idle(); throw new Error(); }
        static void main() { idle(); early = 1; inner(); }
    }";
    for serial in [1, u32::MAX - 3] {
        let mut machine = start(source, ());
        machine.state.serial = serial;
        machine.run(u64::MAX);
        let state = machine.state();
        let is_users = |at: &Location| state.location_name(*at).starts_with("Main");
        let written =
            |frame| state.locations(None).filter(is_users).map(|at| state.accesses(frame, at).1).collect::<Vec<_>>();
        assert_eq!(state.frames().iter().map(written).collect::<Vec<_>>(), [[true, true], [false, true]]);
    }
}

#[test]
fn an_uncaught_exception_has_javas_trace() {
    let source = "class Oops extends Error { Oops(Throwable cause) { super(\"outer\", cause); } }
        class Main {
            static void fail() { Integer.parseInt(\"x\"); }
            static void main() {
                try { fail(); } catch (RuntimeException e) { throw new Oops(e); }
            }
        }";
    let machine = finish(source, ());
    let Some(&Outcome::Exception { object, .. }) = machine.state().outcome() else { panic!() };
    let expected = "Oops: outer\n\tat Main.main(Main.java:5)\n\
        Caused by: java.lang.NumberFormatException: For input string: \"x\"\n\tat Main.fail(Main.java:3)\n\t... 1 more\n";
    assert_eq!(machine.state().stack_trace(object), expected);
}

#[test]
fn garbage_goes_without_changing_numbers_or_values() {
    let source = in_main(
        "new Cell(); Cell list = null; String text = \"\";
        for (int i = 1; i <= 40; i++) {
            int[] ballast = new int[50000];
            Cell cell = new Cell(); cell.n = i; cell.next = list; list = cell; text += i % 10;
        }
        int sum = 0;
        for (; list != null; list = list.next) sum += list.n;
        System.out.print(sum + \" \" + text.substring(30));",
    );
    let machine = finish(&source, Listener::default());
    let heap = machine.state().heap();
    assert_eq!(machine.output().text(Stream::Out), "820 1234567890");
    assert!(machine.observer().reclaimed >= 25);
    assert_eq!(heap.objects().count() + machine.observer().reclaimed, 81);
    assert_eq!(heap.last_number(), ObjectNumber(81));
    assert!(heap.get(machine.observer().kept.unwrap()).is_some());
}

#[test]
fn what_would_fill_the_memory_ends_at_a_limit() {
    let greedy = [
        "int[] a = new int[Integer.MAX_VALUE];",
        "long[][][] a = new long[100000][100000][100000];",
        "\"ab\".repeat(Integer.MAX_VALUE);",
        "new StringBuilder().setLength(Integer.MAX_VALUE);",
        "String.format(\"%2000000000d\", 1);",
    ];
    for statement in greedy {
        let outcome = finish(&in_main(statement), ()).state.outcome;
        assert_eq!(outcome, Some(Outcome::Limit("the heap passed its limit of 512 MiB".into())), "{statement}");
    }
}

#[test]
fn a_stack_overflow_can_be_caught() {
    let source = "class Main {
        static int depth;
        static void dive() { depth++; dive(); }
        static void main() { try { dive(); } catch (StackOverflowError e) { System.out.print(depth); } }
    }";
    assert_eq!(finish(source, ()).output().text(Stream::Out), (calls::MOST_FRAMES - 1).to_string());
}

#[test]
fn output_keeps_the_order_of_both_streams() {
    let source = in_main(
        "System.out.print(\"a\".repeat(40000)); System.out.print(\"é\"); System.err.print(2); System.out.print(3);",
    );
    let machine = finish(&source, ());
    let pieces: Vec<_> = machine.output().pieces(39_999).collect();
    assert_eq!(pieces, [(Stream::Out, "a"), (Stream::Out, "é"), (Stream::Err, "2"), (Stream::Out, "3")]);
    assert_eq!(machine.output().len(), 40_004);
}
