//! What is too large, or never ends, is refused by name.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::{Sandbox, in_main};

#[test]
fn texts_past_a_limit_are_refused() {
    let nest =
        |open: &str, core: &str, close: &str, depth| format!("{}{core}{}", open.repeat(depth), close.repeat(depth));
    for statements in [
        format!("int n = {};", nest("(", "1", ")", 50_000)),
        nest("{", "", "}", 50_000),
        format!("int n = 1{};", "+1".repeat(200_000)),
        format!("int n = 1{};", "+Math.max(1,2)".repeat(13_000)),
        format!("int n = {}1;", "~".repeat(50_000)),
        format!("int n = {}0;", "true?1:".repeat(20_000)),
        format!("{};", "if (true) ".repeat(20_000)),
        format!("{} n;", nest("Comparable<", "String", ">", 20_000)),
        format!("int{} n;", "[]".repeat(1_000)),
    ] {
        Sandbox::with(in_main(&statements)).run("check a.java").says(2, "limit of");
    }
    Sandbox::with(" ".repeat(17 << 20)).run("check a.java").says(2, "file size limit");
}

#[test]
fn texts_within_the_limits_run() {
    let statements = format!(
        "int one = args.length + 1; {} System.out.print({}one{}{}); {}",
        "{".repeat(900),
        "(".repeat(900),
        ")".repeat(900),
        "+one".repeat(9_999),
        "}".repeat(900)
    );
    assert_eq!(Sandbox::with(in_main(&statements)).run("run a.java").out, "10000");
}

#[test]
fn runs_past_a_limit_say_where_they_were() {
    let endless = Sandbox::with(in_main("while (true) { }"));
    endless.run("run a.java --max-steps 1000").says(5, "at Main.main (a.java:3)");
    assert_eq!(endless.run("run a.java --max-steps 1000 --format json").json()["outcome"], "limit");
    let greedy = in_main("Object[] all = null; while (true) all = new Object[] {all, new long[1 << 30]};");
    Sandbox::with(greedy).run("run a.java").says(5, "heap");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::with(in_main("while (true) System.out.println(\"again\");"));
    let mut child = sandbox.command("run a.java").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "again");
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}

#[cfg(unix)]
#[test]
fn ctrl_c_says_where_the_run_was() {
    let sandbox = Sandbox::with(in_main("System.out.println(\"begun\");\nwhile (true) { }"));
    let mut child = sandbox.command("run a.java").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap(), "begun");
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!(ended.status.code(), Some(130));
    assert!(String::from_utf8_lossy(&ended.stderr).contains("at Main.main (a.java:4)"));
}
