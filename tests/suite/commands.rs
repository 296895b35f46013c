//! What each command prints, where, and with which exit status.

use crate::support::{Sandbox, in_main};

const LEAK: &str = "\
class Engine { int speed; }
class Car {
    rep Engine engine = new rep Engine();
}
class Main {
    static void main() {
        Car car = new Car();
        System.out.println(\"built\");
        Engine taken = car.engine;
        taken.speed = 9;
    }
}
";

#[test]
fn check_and_run_tell_the_fault_and_its_history() {
    let sandbox = Sandbox::with(LEAK);
    let (check, run) = (sandbox.run("check a.java"), sandbox.run("run a.java"));
    assert_eq!((check.status, run.status, run.out.as_str()), (1, 3, "built\n"));
    insta::assert_snapshot!(format!("{LEAK}\n$ check\n{}{}\n$ run\n{}", check.out, check.err, run.err));
}

#[test]
fn a_recording_replays_and_verifies() {
    let sandbox = Sandbox::with(LEAK);
    sandbox.run("run a.java --record a.ron").says(3, "saved a.ron");
    sandbox.run("replay a.ron --verify").says(0, "verifies");
    sandbox.run("debug a.ron --ex print~car.engine.speed --ex why").says(0, "car.engine.speed = 0");
    sandbox.write("edited.ron", sandbox.read("a.ron").replacen("\"built\"", "\"bought\"", 1));
    sandbox.run("replay edited.ron --verify").says(1, "the output");
    sandbox.write("cut.ron", &sandbox.read("a.ron")[..100]);
    sandbox.run("replay cut.ron --verify").says(2, "cut.ron:");
}

#[test]
fn recording_spares_notes_and_other_files() {
    let sandbox = Sandbox::with(LEAK);
    sandbox.run("debug a.java --ex note~mine --ex save~noted.ron").says(0, "saved noted.ron");
    sandbox.run("run a.java --record noted.ron").says(2, "holds a session with notes");
    sandbox.run("run a.java --record a.java").says(2, "is no session");
    sandbox.run("run a.java --record nowhere/a.ron").says(2, "there is no folder nowhere");
    assert_eq!(sandbox.read("a.java"), LEAK);
}

#[test]
fn a_failed_debugger_command_spoils_only_the_status() {
    let ran = Sandbox::with(LEAK).run("debug a.java --ex stpe --ex break~8 --ex continue --ex print~car");
    ran.says(2, "`step`");
    ran.says(2, "car = ");
}

#[test]
fn questions_about_plain_java_are_answered() {
    let sandbox = Sandbox::with(in_main("int[] a = {1}, b = {2};\na[0] = 1;\nb[0] = 2;\nint c = b[0];"));
    sandbox.run("interfere a.java 4 5").says(0, "are independent");
    sandbox.run("interfere a.java 5 6").says(0, "may interfere");
    sandbox.run("alias a.java 4 a b").says(0, "can't be aliases");
    sandbox.run("infer a.java").says(0, "a.java:2: Main.main");
    sandbox.run("interfere a.java 1 4").says(2, "no statement on a.java:1");
    sandbox.run("alias a.java 99 a b").says(2, "has no line 99");
}

#[test]
fn control_characters_are_shown_and_not_obeyed() {
    let sandbox = Sandbox::with(in_main("throw new Error(\"\\033[2J\\u009b\"); // \u{1b}[31m"));
    for arguments in ["run a.java", "run a.java --format json", "debug a.java --ex continue --ex heap"] {
        let ran = sandbox.run(arguments);
        assert!(!(ran.out + &ran.err).contains(['\u{1b}', '\u{9b}']), "{arguments}");
    }
    sandbox.write("a.java", in_main("int n = \"\u{1b}[31m\";"));
    sandbox.run("check a.java").says(2, "␛[31m");
}

#[test]
fn the_binary_describes_itself() {
    let sandbox = Sandbox::with("");
    sandbox.run("--help").says(0, "Examples:");
    sandbox.run("--version").says(0, env!("CARGO_PKG_VERSION"));
    sandbox.run("completions bash").says(0, "interfere");
    sandbox.run("explain").says(0, "universes.modifier");
    sandbox.run("explain universes.modifer").says(2, "did you mean `universes.modifier`?");
    sandbox.run("explain syntax").says(0, "Fixed:");
    sandbox.run("a.java").says(2, "needs a terminal");
}
