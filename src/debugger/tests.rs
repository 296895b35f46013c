use std::ops::ControlFlow;

use super::*;
use crate::discipline::{ALL, testing};
use crate::machine::ObjectNumber;

const CHAIN: &str = r#"class Link {
    int weight;
    Link next;
    static int made;
    Link(int weight, Link next) {
        this.weight = weight;
        this.next = next;
        made++;
    }
    int total() {
        if (next == null) return weight;
        return weight + next.total();
    }
}
class Main {
    static void main() {
        Link head = null;
        for (int i = 1; i <= 3; i++) {
            head = new Link(i * 10, head);
        }
        Link second = head.next;
        int[] cells = {4, 5};
        String name = "a\tb\u001b";

        second.weight = 21;
        head.next.weight = 21;
        head.next.weight += cells[0];
        int total = head
            .total();
        System.out.println(total);
    }
}"#;

const SHARED: &str = "class Key {}
class Hook {
    unique Key key;
    void hang(owned Hook this, unique Key key) {
        this.key = key;
    }
}
class Main {
    static void main() {
        Hook left = new Hook();
        Hook right = new Hook();
        Key key = new Key();
        left.hang(key);
        right.hang(key);
        System.out.println(left == right);
    }
}";

fn open(source: &str) -> Debugger {
    Debugger::new(testing::check(source), Launch::default()).unwrap()
}

/// Performs commands that `;` separates, and gives the last one's answer.
fn ask(debugger: &mut Debugger, commands: &str) -> String {
    let answer = |command| match debugger.execute(command, &mut unhurried) {
        Ok(Reply::Moved(text) | Reply::Said(text)) => text,
        Ok(Reply::History(entries)) => history_text(&entries, &debugger.program().sources),
        Ok(request) => format!("{request:?}"),
        Err(error) => format!("error: {error}"),
    };
    commands.split(';').map(answer).fold(String::new(), |_, last| last)
}

/// The line that each of `count` repetitions of a command comes to.
fn lines_of(debugger: &mut Debugger, command: &str, count: usize) -> Vec<u32> {
    let line = |_| {
        ask(debugger, command);
        debugger.scene().unwrap().line().unwrap().number
    };
    (0..count).map(line).collect()
}

fn phrases(source: &str) -> Vec<String> {
    let mut debugger = open(source);
    let phrase = |_| {
        ask(&mut debugger, "step");
        debugger.scene().unwrap().phrase()
    };
    (0..open(source).extent().furthest).map(phrase).collect()
}

#[test]
fn next_goes_line_by_line_over_calls_and_reverse_next_retraces_it() {
    let mut debugger = open(CHAIN);
    let mut lines = lines_of(&mut debugger, "next", 16);
    assert_eq!(lines, [18, 19, 18, 19, 18, 19, 18, 21, 22, 23, 25, 26, 27, 28, 30, 31]);
    lines.pop();
    lines.reverse();
    lines.push(17);
    assert_eq!(lines_of(&mut debugger, "reverse-next", 16), lines);
    assert_eq!(ask(&mut debugger, "reverse-next"), "the start of the run");
}

#[test]
fn finish_leaves_the_selected_frame_even_in_recursion() {
    let mut debugger = open(CHAIN);
    ask(&mut debugger, "break 11 if next == null; continue; delete 1; up; finish");
    assert_eq!(debugger.scene().unwrap().phrase(), "returned 35 from Link.total");
    assert_eq!(ask(&mut debugger, "print weight"), "weight = 30");
    ask(&mut debugger, "reverse-finish; step");
    assert_eq!(debugger.scene().unwrap().phrase(), "called Link.total() on #3");
}

#[test]
fn a_breakpoint_stops_before_its_line_in_both_directions() {
    let mut debugger = open(CHAIN);
    assert_eq!(ask(&mut debugger, "break test:19 if i != 2"), "breakpoint 1 at test.java:19 if i != 2");
    assert_eq!(ask(&mut debugger, "continue; print head"), "head = null");
    assert_eq!(ask(&mut debugger, "continue; print i"), "i = 3");
    assert_eq!(ask(&mut debugger, "continue"), "the program finished");
    assert_eq!(ask(&mut debugger, "reverse-continue; print i"), "i = 3");
    assert_eq!(ask(&mut debugger, "reverse-continue; print i"), "i = 1");
    assert_eq!(ask(&mut debugger, "reverse-continue"), "the start of the run");
}

#[test]
fn a_breakpoint_goes_to_a_line_with_code_or_says_why_not() {
    let mut debugger = open(CHAIN);
    for (command, expected) in [
        ("break 24", "breakpoint 1 at test.java:25, as no action begins on line 24"),
        ("break 29", "breakpoint 2 at test.java:28, as no action begins on line 29"),
        ("break 10", "breakpoint 3 at test.java:11, as no action begins on line 10"),
        ("break 2", "error: there is no code to stop at on line 2 of test.java"),
        ("break 99", "error: test.java has no line 99: it has 32 lines"),
        ("break other.java:3", "error: the program has no file called `other.java`: it has test.java"),
        ("break 19 if haed == null", "error: there is no `haed` at test.java:19: did you mean `head`?"),
        ("delete 7", "error: there is no breakpoint or watchpoint 7: `breakpoints` lists them"),
        ("break 17; continue", "breakpoint 4"),
        ("break 19 if head.weight > 0; continue", "breakpoint 5, whose condition failed: `head` is null"),
    ] {
        assert_eq!(ask(&mut debugger, command), expected);
    }
}

#[test]
fn a_breakpoint_is_reached_however_control_comes_to_its_line() {
    let mut debugger = open(
        "class Late {
            static int[] table = new int[2];
        }
        class Main {
            static void main() {
                int sum = 0;
                for (int i = 0; i < 3; i++) sum += i;
                switch (sum) {
                    case 1: sum = 0;
                    case 3: sum = Late.table.length;
                }
                try { sum /= 0; }
                catch (ArithmeticException e) { sum = 9; }
            }
        }",
    );
    ask(&mut debugger, "break 2; break 7 if i == 1; break 9; break 10; break 13");
    assert_eq!(lines_of(&mut debugger, "continue", 5), [7, 10, 2, 13, 14]);
}

#[test]
fn a_watchpoint_follows_the_object_and_ignores_writes_that_change_nothing() {
    let mut debugger = open(CHAIN);
    assert_eq!(ask(&mut debugger, "until 22; watch second.weight"), "watchpoint 1 on #2.weight");
    assert_eq!(ask(&mut debugger, "continue"), "watchpoint 1: #2.weight changed from 20 to 21");
    assert_eq!(ask(&mut debugger, "continue"), "watchpoint 1: #2.weight changed from 21 to 25");
    assert_eq!(ask(&mut debugger, "rc; rc"), "watchpoint 1: #2.weight changed from 0 to 20");
    assert_eq!(ask(&mut debugger, "watch Link.made; c"), "watchpoint 2: Link.made changed from 1 to 2");
    assert_eq!(ask(&mut debugger, "delete all; watch #4; c"), "watchpoint 3: #4[0] changed from 0 to 4");
}

#[test]
fn the_last_write_and_the_creation_are_found() {
    let mut debugger = open(CHAIN);
    let mut phrase_after = |commands| {
        ask(&mut debugger, commands);
        debugger.scene().unwrap().phrase()
    };
    assert_eq!(phrase_after("goto end; last-write second.weight"), "wrote #2.weight = 25");
    assert_eq!(phrase_after("creation head.next.next"), "created Link #1 with new Link(10, null)");
    assert_eq!(phrase_after("creation #4"), "created int[2] #4");
    let step = debugger.step();
    assert_eq!(ask(&mut debugger, "last-write #4[1]"), "error: nothing wrote #4[1] before this step");
    assert_eq!(ask(&mut debugger, "creation #9"), "error: there is no #9: the run creates 4 objects");
    assert_eq!(debugger.step(), step);
}

#[test]
fn expressions_have_javas_values() {
    let mut debugger = open(CHAIN);
    ask(&mut debugger, "until 30");
    for (expression, value) in [
        ("total / 2 + 'a'", "129"),
        ("total / 2.0", "32.5"),
        ("(char) (total + 1)", "'B'"),
        ("Integer.MAX_VALUE + 1", "-2147483648"),
        ("head", "#3 Link {weight: 30, next: #2}"),
        ("cells", "#4 int[2] {4, 5}"),
        ("cells[cells.length - 1] << 33L", "10"),
        ("name + 1", r#""a\tb\u001b1""#),
        ("#2 == second && !(head instanceof Main)", "true"),
        ("head == null && head.next.next.next.weight > 0", "false"),
        ("Link.made > 2 ? #1.next : head", "null"),
    ] {
        assert_eq!(ask(&mut debugger, &format!("print {expression}")), format!("{expression} = {value}"));
    }
    for (expression, error) in [
        ("head.total()", "`head.total()` is a call, and the debugger only looks at a run"),
        ("total++", "`total++` is an assignment, and the debugger only looks at a run"),
        ("totl", "there is no `totl` at this point of Main.main: did you mean `total`?"),
        ("head.wieght", "Link #3 has no field `wieght`: did you mean `weight`?"),
        ("#1.next.next", "`#1.next` is null"),
        ("cells[2]", "index 2 is out of bounds for length 2"),
        ("1 / 0", "`1 / 0` divides by zero"),
        ("#5", "#5 hasn't been created at this step"),
    ] {
        assert_eq!(ask(&mut debugger, &format!("print {expression}")), format!("error: {error}"));
    }
    assert!(ask(&mut debugger, &format!("print {}1", "1 + ".repeat(5000))).starts_with("error: "));
}

#[test]
fn each_step_has_a_phrase() {
    let source = r#"class Main {
        static int count;
        static int twice(int n) { return 2 * n; }
        static void main() {
            for (int n : new int[] {3}) count = twice(n);
            if (count > 5) System.out.println("big");
            try { count /= 0; } catch (RuntimeException e) {}
        }
    }"#;
    let expected = [
        "created int[1] #1",
        "wrote #1[0] = 3",
        "`new int[] {3}` has another element",
        "read #1[0] = 3",
        "set n = 3",
        "called Main.twice(3)",
        "returned 6 from Main.twice",
        "wrote Main.count = 6",
        "`new int[] {3}` has no more elements",
        "read Main.count = 6",
        "`count > 5` was true",
        "called println(\"big\")",
        "read Main.count = 6",
        "threw ArithmeticException #2: / by zero",
        "set e = #2",
        "returned from Main.main",
    ];
    assert_eq!(phrases(source), expected);
}

#[test]
fn the_panes_read_as_text() {
    let mut debugger = open(CHAIN);
    ask(&mut debugger, "break 8 if weight == 20; continue");
    let stack = "step 16\n> 0  new Link at test.java:8\n       this = #2\n       weight = 20\n       next = #1\n  \
                 1  Main.main at test.java:19\n       head = #1\n       i = 2";
    assert_eq!(ask(&mut debugger, "where"), stack.replace("16", &debugger.step().to_string()));
    let heap = "static Link.made = 1\nLink #1 {weight = 10, next = null}\nLink #2 {weight = 20, next = #1}";
    assert_eq!(ask(&mut debugger, "heap"), heap);
    let effects = "effects of new Link\n  read      nothing\n  written   #2.weight, #2.next";
    assert_eq!(ask(&mut debugger, "effects"), effects);
    assert!(ask(&mut debugger, "up; effects").contains("read      Link.made\n"));
}

#[test]
fn delta_marks_what_the_last_statement_changed() {
    let mut debugger = open(SHARED);
    ask(&mut debugger, "until 14");
    let rows = debugger.scene().unwrap().delta().unwrap();
    let changed: Vec<_> = rows.iter().filter(|row| row.is_changed).collect();
    assert_eq!((rows.len(), changed.len()), (3, 1));
    assert_eq!((changed[0].before.as_deref(), changed[0].binding.annotation.as_str()), (Some("unique"), "⊥"));
}

#[test]
fn the_graph_has_owners_as_clusters_and_escapes_text() {
    let mut debugger = open(&SHARED.replace("class Key {}", r#"class Key { String tag = "<b>&\"\\N"; }"#));
    let graph = ask(&mut debugger, "until 14; heap --dot");
    let cluster = graph.split_once("subgraph cluster_1 {").unwrap().1.split_once("\n  }").unwrap().0;
    assert!(cluster.contains("o1 [") && cluster.contains("o3 [") && !cluster.contains("o2 ["), "{graph}");
    assert!(graph.contains("o1:p0 -> o3") && graph.contains(r"&lt;b&gt;&amp;\\&quot;\\\\N"), "{graph}");
}

#[test]
fn why_tells_a_violation_as_a_history_and_the_run_goes_on() {
    let mut debugger = open(SHARED);
    assert_eq!(ask(&mut debugger, "violation"), "latte.delta is broken");
    assert_eq!(ask(&mut debugger, "continue"), "latte.unique is broken");
    let (step, entries) = (debugger.step(), debugger.history(&mut unhurried).unwrap());
    let about_key = entries.iter().filter(|entry| entry.text.contains("#3") || entry.kind == HistoryKind::Foretold);
    let told: Vec<_> = about_key.map(|entry| (entry.kind, debugger.program().sources.line(entry.span))).collect();
    use HistoryKind::{Broke, Created, Foretold, Moved, Stored};
    assert_eq!(told, [(Created, 12), (Moved, 13), (Stored, 5), (Moved, 14), (Stored, 5), (Broke, 5), (Foretold, 14)]);
    assert_eq!(debugger.step(), step);
    assert_eq!(ask(&mut debugger, "continue"), "the program finished");
    assert!(ask(&mut debugger, "invariants").contains(&format!("latte.unique was broken at step {step}")));
    assert_eq!(ask(&mut debugger, "reverse-continue"), "latte.unique is broken");
}

#[test]
fn every_violation_in_the_cases_has_a_history_that_the_checker_foretold() {
    for (name, checked) in ALL.iter().flat_map(|discipline| testing::cases(discipline.name)) {
        let mut debugger = Debugger::new(checked, Launch::default()).unwrap();
        let Some(violation) = debugger.known_violations().first().cloned() else { continue };
        let entries = debugger.history(&mut unhurried).unwrap();
        let has = |kind, text: &str| entries.iter().any(|entry| entry.kind == kind && entry.text.contains(text));
        assert!(has(HistoryKind::Broke, violation.invariant) && has(HistoryKind::Foretold, ""), "{name}");
        let created = |object: &ObjectNumber| has(HistoryKind::Created, &format!("{object} was created"));
        assert!(violation.objects.iter().all(created), "{name}");
        assert!(violation.clues.iter().all(|clue| has(HistoryKind::Clue, &clue.text)), "{name}");
        assert!(entries.iter().all(|entry| entry.step <= Some(violation.step)), "{name}");
    }
}

#[test]
fn every_view_copes_with_the_steps_of_the_cases() {
    let folders = ALL.iter().map(|discipline| discipline.name).chain(["java"]);
    for (name, checked) in folders.flat_map(testing::cases) {
        let mut debugger = Debugger::new(checked, Launch { max_steps: Some(300), ..Launch::default() }).unwrap();
        for step in 0..=debugger.extent().furthest {
            ask(&mut debugger, &format!("goto {step}"));
            let view = ["where", "heap", "heap --dot", "delta", "effects"][step as usize % 5];
            let text = debugger.scene().unwrap().status_text() + ask(&mut debugger, view).as_str();
            assert!(!text.contains("error: ") && !text.contains("(reclaimed)"), "{name} at {step}: {text}");
            assert_eq!(crate::syntax::printable(&text), text, "{name} at {step}");
        }
    }
}

#[test]
fn an_uncaught_exception_can_be_stepped_back_from() {
    let mut debugger =
        open("class Main {\n static int at(int[] a) { return a[1]; }\n static void main() { at(null); } }");
    assert!(ask(&mut debugger, "continue").starts_with("Exception in thread \"main\" java.lang.NullPointerException"));
    assert!(
        debugger.scene().unwrap().ending().unwrap().ends_with("at Main.at(test.java:2)\n    at Main.main(test.java:3)")
    );
    assert_eq!(ask(&mut debugger, "back; print a"), "a = null");
    assert_eq!(debugger.scene().unwrap().ending(), None);
}

#[test]
fn an_endless_run_can_be_interrupted() {
    let mut debugger = open("class Main { static void main() { int i = 0; while (true) i++; } }");
    for command in ["continue", "finish", "goto end", "violation", "reverse-continue"] {
        let reply = debugger.execute(command, &mut |_| ControlFlow::Break(()));
        assert_eq!(reply, Ok(Reply::Moved("interrupted".into())), "{command}");
        assert!(ask(&mut debugger, "print i > 0").ends_with("true"), "{command}");
    }
}

#[test]
fn a_run_that_keeps_breaking_an_invariant_opens_soon_can_be_interrupted_and_ends() {
    let mut debugger = open(
        "class Hook {
            unique Object left, right;
            static void main() {
                Hook hook = new Hook();
                int[] ballast = new int[10000];
                Object key = new Object();
                hook.left = key;
                while (true) { hook.right = key; hook.right = null; }
            }
        }",
    );
    assert!((1..1000).contains(&debugger.known_violations().len()));
    debugger.execute("goto end", &mut |_| ControlFlow::Break(())).unwrap();
    assert!(debugger.known_violations().len() < 1000);
    ask(&mut debugger, "goto end");
    assert!(debugger.scene().unwrap().ending().unwrap().contains("limit of 10000 violations"));
}

#[test]
fn a_run_of_costly_steps_opens_soon_and_can_be_interrupted() {
    for turn in ["text.length();", "int[] cells = new int[200000];"] {
        let mut debugger = open(&format!(
            "class Main {{ static void main() {{ String text = \"a\".repeat(500000); while (true) {{ {turn} }} }} }}"
        ));
        debugger.execute("continue", &mut |_| ControlFlow::Break(())).unwrap();
        assert!(debugger.extent().furthest < 2_000 && debugger.step() > 0, "{turn}");
    }
}

#[test]
fn notes_are_visited_in_order() {
    let mut debugger = open(CHAIN);
    ask(&mut debugger, "goto 9; note late; goto 4; note early; note and more; goto start; ]");
    assert_eq!((debugger.note(), debugger.has_unsaved_notes()), (Some("early\nand more"), true));
    assert_eq!(ask(&mut debugger, "]; ]"), "error: there is no note after this step");
    assert_eq!(ask(&mut debugger, "[; delete-note; notes"), "step 9: late");
}

#[test]
fn breakpoints_follow_their_lines_through_a_reload() {
    let mut debugger = open(CHAIN);
    ask(&mut debugger, "break 19 if i == 2; break 26; break 27 if cells[0] > 0; continue; watch head.next");
    let edited = format!("// Two lines\n// more.\n{}", CHAIN.replace("= 21;", "= 22;").replace("cells", "row"));
    let answer = debugger.reload(testing::check(&edited)).unwrap();
    assert_eq!(answer, "reloaded; breakpoint 3 is dropped: there is no `cells` at test.java:29");
    let expected = "breakpoint 1 at test.java:21 if i == 2\nbreakpoint 2 at test.java:28\nwatchpoint 4 on #1.next";
    assert_eq!((ask(&mut debugger, "breakpoints").as_str(), debugger.step()), (expected, 0));
}

#[test]
fn a_program_with_no_main_can_be_browsed() {
    let mut debugger = open("class Box {\n int get() {\n return 1;\n }\n}");
    assert_eq!(ask(&mut debugger, "break 3"), "breakpoint 1 at test.java:3");
    for command in ["step", "print 1", "why", "note here", "goto end"] {
        assert_eq!(ask(&mut debugger, command), format!("error: {NO_MAIN}"));
    }
}

#[test]
fn commands_names_and_fields_are_completed() {
    let mut debugger = open(CHAIN);
    ask(&mut debugger, "until 30");
    assert_eq!(debugger.completions("reverse-f"), ["reverse-finish"]);
    assert_eq!(debugger.completions("p 1 + to"), ["p 1 + total"]);
    assert_eq!(debugger.completions("watch head.next."), ["watch head.next.next", "watch head.next.weight"]);
    assert_eq!(debugger.completions("print Link.m"), ["print Link.made"]);
    assert_eq!(debugger.completions("break t"), ["break test.java:"]);
    assert_eq!(debugger.completions("goto "), ["goto end", "goto start"]);
}
