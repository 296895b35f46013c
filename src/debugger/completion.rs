//! What a half-typed command may go on to be.

use super::commands::Form;
use super::evaluate::evaluate;
use super::expression::{Datum, Formula};
use super::{COMMANDS, CommandSpec, Debugger, Scene, command};
use crate::machine::Kind;

impl Debugger {
    /// Whole lines, sorted.
    pub fn completions(&self, line: &str) -> Vec<String> {
        let (word, rest) = command::first_word(line);
        let commands = || COMMANDS.iter().map(|spec| spec.name.to_owned()).collect();
        let is_word = |character: char| character.is_alphanumeric() || "_$".contains(character);
        let (typed, candidates): (&str, Vec<String>) = match CommandSpec::named(word) {
            _ if !line.trim_start().contains(char::is_whitespace) => (word, commands()),
            Ok(spec) if matches!(spec.form, Form::Expression(_)) || (spec.name == "break" && line.contains(" if ")) => {
                let before = line.trim_end_matches(is_word);
                (&line[before.len()..], self.scene().map(|scene| names_after(scene, before)).unwrap_or_default())
            }
            Ok(_) if !line.ends_with(rest) => return Vec::new(),
            Ok(spec) if spec.name == "help" => (rest, commands()),
            Ok(spec) => (rest, self.arguments_of(spec)),
            Err(_) => return Vec::new(),
        };
        let before = &line[..line.len() - typed.len()];
        let fitting = candidates.iter().filter(|candidate| candidate.starts_with(typed));
        let mut lines: Vec<_> = fitting.map(|candidate| format!("{before}{candidate}")).collect();
        lines.sort();
        lines.dedup();
        lines
    }

    fn arguments_of(&self, spec: &CommandSpec) -> Vec<String> {
        let numbers =
            self.breakpoints().iter().map(|stop| stop.number).chain(self.watchpoints().iter().map(|stop| stop.number));
        match spec.name {
            "goto" => vec!["start".into(), "end".into()],
            "heap" => vec!["--dot".into()],
            "delete" => numbers.map(|number| number.to_string()).chain(["all".into()]).collect(),
            "break" | "until" => {
                self.program().sources.user_files().map(|(_, file)| format!("{}:", file.name)).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// After a dot, the fields of what precedes it; else the names in scope.
fn names_after(scene: Scene, before: &str) -> Vec<String> {
    let program = scene.program();
    let Some(before) = before.strip_suffix('.') else {
        return scene.names_in_scope().into_iter().map(String::from).collect();
    };
    let is_path = |character: char| character.is_alphanumeric() || "_$.#[]".contains(character);
    let path = &before[before.trim_end_matches(is_path).len()..];
    let value = Formula::parse(path).ok().and_then(|formula| evaluate(scene, &formula).ok());
    let fields: Vec<_> = match value.map(|value| value.datum) {
        Some(Datum::Object(object)) => match scene.state.heap()[object].kind {
            Kind::Array(_) => return vec!["length".into()],
            Kind::Instance(class) | Kind::Plain(class) => program[class].layout.clone(),
        },
        _ => {
            let classes = program.user_classes().filter(|&class| program[class].name == path);
            classes
                .flat_map(|class| &program[class].fields)
                .copied()
                .filter(|&field| program[field].is_static)
                .collect()
        }
    };
    fields.into_iter().map(|field| program[field].name.clone()).collect()
}
