//! docs/tutorial.md shows what the binary really prints.

use crate::support::Sandbox;

#[test]
fn the_tutorial_is_true() {
    let page = include_str!("../../docs/tutorial.md");
    let (sandbox, mut program, mut commands) = (Sandbox::with(""), String::new(), 0);
    for (language, text) in page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
        match (language, text.strip_prefix("$ aliascope ").and_then(|rest| rest.split_once('\n'))) {
            ("java", _) if program.is_empty() => {
                program = text.into();
                sandbox.write("Post.java", &program);
                sandbox.run("run Post.java --record Post.ron").says(3, "saved");
            }
            ("java", _) => {
                let lines: Vec<_> = text.split_inclusive('\n').collect();
                sandbox.write("Post.java", program.replace(&[lines[0], lines[lines.len() - 1]].concat(), text));
            }
            (_, Some((arguments, shown))) if !shown.is_empty() => {
                let ran = sandbox.run(arguments);
                ran.says(ran.status, shown);
                commands += 1;
            }
            _ => {}
        }
    }
    assert_eq!((commands, sandbox.run("check Post.java").status), (4, 0));
}
