//! `alias`, `interfere` and `infer`: answers from the types, with their derivations.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Invocation, Status};
use crate::debugger::{Line, LineName};
use crate::discipline::{self, Answer, Checked, Derivation, FOR_PLAIN_EFFECTS, Failure, Request};
use crate::program::{MethodId, ProbeRequest, Program, StatementId};
use crate::report::Report;
use crate::session;
use crate::syntax::{FileId, SourceFile, Sources};

impl Invocation {
    pub(super) fn alias(&self, path: PathBuf, line: &LineName, left: String, right: String) -> Result<Status, Failure> {
        let files = session::read_sources(&[path])?;
        let Line { file, number } = resolve(line, &Sources::new(files.clone()))?;
        let subject = format!("`{left}` and `{right}`");
        let request = Request { probe: Some(ProbeRequest { file, line: number, left, right }), ..self.request() };
        let (checked, answer) = self.ask(files, request, |checked| {
            let probe = checked.program.probe.ok_or_else(|| format!("no run comes to the end of line {number}"))?;
            // One proof that they are apart is enough.
            Ok(checked.analyses.iter().filter_map(|analysis| analysis.may_alias(probe)).min_by_key(|answer| answer.may))
        })?;
        let verdicts =
            ["may be aliases", "can't be aliases"].map(|words| format!("{subject} {words} after line {number}"));
        Ok(self.tell(&checked, "may_alias", answer, verdicts))
    }

    pub(super) fn interfere(&self, path: PathBuf, first: &LineName, second: &LineName) -> Result<Status, Failure> {
        let (checked, answer) = self.ask(session::read_sources(&[path])?, self.request(), |checked| {
            let sources = &checked.program.sources;
            let (method, first, second) =
                statement_pair(&checked.program, resolve(first, sources)?, resolve(second, sources)?)?;
            Ok(checked.analyses.iter().find_map(|analysis| analysis.interfere(method, first, second)))
        })?;
        let verdicts = ["may interfere", "are independent"]
            .map(|words| format!("lines {} and {} {words}", first.line, second.line));
        Ok(self.tell(&checked, "interfere", answer, verdicts))
    }

    pub(super) fn infer(&self, paths: &[PathBuf]) -> Result<Status, Failure> {
        let ask = |checked: &Checked| Ok(checked.analyses.iter().find_map(|analysis| analysis.infer()));
        let (checked, inferred) = self.ask(session::read_sources(paths)?, self.request(), ask)?;
        let mut inferred = inferred.ok_or_else(|| unanswered(&checked))?;
        let (program, mut clauses) = (&*checked.program, Vec::new());
        inferred.sort_by_key(|one| program[one.method].span);
        for one in &inferred {
            let (name, span) = (program.method_name(one.method), program[one.method].span);
            if self.console.is_json() {
                let (file, line) = (&program.sources[span.file].name, program.sources.line(span));
                let derivation = derivations_json(&one.reasons);
                clauses.push(
                    json!({"method": name, "file": file, "line": line, "clause": one.clause, "derivation": derivation}),
                );
            } else {
                let heading = format!("{}: {name} {}", program.sources.place(span), one.clause);
                self.console.answer(&with_derivations(heading, &one.reasons, 1));
            }
        }
        self.json_beside(&checked, json!({"clauses": clauses}));
        Ok(Status::Fine)
    }

    /// Where the program's own disciplines have no answer, one that needs no annotations is asked.
    fn ask<T>(
        &self,
        files: Vec<SourceFile>,
        request: Request,
        question: impl Fn(&Checked) -> Result<Option<T>, String>,
    ) -> Result<(Checked, Option<T>), Failure> {
        let checked = discipline::load(files.clone(), &request)?;
        let answer = question(&checked)?;
        if answer.is_none() {
            let request = Request { disciplines: vec![FOR_PLAIN_EFFECTS.name.into()], ..request };
            if let Some(other) = discipline::load(files, &request).ok().filter(|other| !other.is_rejected()) {
                self.console
                    .remark(&format!("note: answered under {}, which needs no annotations", FOR_PLAIN_EFFECTS.name));
                return question(&other).map(|answer| (other, answer)).map_err(Failure::from);
            }
        }
        if checked.is_rejected() {
            self.console.remark(
                "note: `aliascope check` rejects the program, so what follows from its annotations may not hold",
            );
        }
        Ok((checked, answer))
    }

    /// `verdicts` are the cautious one and the other.
    fn tell(&self, checked: &Checked, key: &str, answer: Option<Answer>, [may, cannot]: [String; 2]) -> Status {
        let answer =
            answer.unwrap_or_else(|| Answer { may: true, reasons: vec![Derivation::fact(unanswered(checked))] });
        if !self.console.is_json() {
            self.console.answer(&with_derivations(if answer.may { may } else { cannot }, &answer.reasons, 1));
        }
        self.json_beside(checked, json!({key: answer.may, "derivation": derivations_json(&answer.reasons)}));
        Status::Fine
    }

    fn json_beside(&self, checked: &Checked, answer: Value) {
        #[derive(serde::Serialize)]
        struct Both {
            #[serde(flatten)]
            report: Report,
            #[serde(flatten)]
            answer: Value,
        }
        if self.console.is_json() {
            self.console.json(&Both { report: Report::of_check(checked), answer });
        }
    }
}

fn unanswered(checked: &Checked) -> String {
    format!("nothing in {} answers this question", checked.names().join(" or "))
}

fn resolve(name: &LineName, sources: &Sources) -> Result<Line, String> {
    if name.file.is_none() && sources.user_files().count() > 1 {
        return Err(format!("the program has several files: write FILE:{}", name.line));
    }
    let line = name.resolve(sources, FileId::default())?;
    line.check_exists(sources).map(|()| line)
}

/// The same line twice names its first two statements, where it has two.
fn statement_pair(
    program: &Program,
    first: Line,
    second: Line,
) -> Result<(MethodId, StatementId, StatementId), String> {
    let [firsts, seconds] = [first, second].map(|line| statements_on(program, line));
    let none_on = |line: Line| format!("there is no statement on {}", line.name(&program.sources));
    let &(method, one) = firsts.first().ok_or_else(|| none_on(first))?;
    seconds.first().ok_or_else(|| none_on(second))?;
    let statements = &program[method].body.statements;
    let mut others = seconds.iter().filter(|&&(home, _)| home == method).map(|&(_, other)| other);
    let apart =
        others.clone().find(|&other| first == second && statements[other].span.start >= statements[one].span.end);
    let other = apart
        .or(others.next())
        .ok_or_else(|| format!("lines {} and {} are in different methods", first.number, second.number))?;
    Ok((method, one, other))
}

/// Those that start on the line, outermost first; else the innermost that the line is part of.
fn statements_on(program: &Program, line: Line) -> Vec<(MethodId, StatementId)> {
    let sources = &program.sources;
    let mut found = Vec::new();
    for (method, declared) in program.user_methods().filter(|(_, method)| method.span.file == line.file) {
        for (id, statement) in declared.body.statements.iter() {
            let (span, lines) = (statement.span, sources.line(statement.span)..=sources.last_line(statement.span));
            let is_header_or_block =
                statement.parent.is_none() || span == declared.span || sources.text(span).starts_with('{');
            if !is_header_or_block && lines.contains(&line.number) {
                found.push((line.number - lines.start(), span.start, method, id));
            }
        }
    }
    found.sort();
    found.into_iter().map(|(_, _, method, id)| (method, id)).collect()
}

fn with_derivations(text: String, derivations: &[Derivation], depth: usize) -> String {
    derivations.iter().fold(text, |text, Derivation { rule, conclusion, premises }| {
        let rule = rule.map(|rule| format!("  [{rule}]")).unwrap_or_default();
        with_derivations(text + &format!("\n{}{conclusion}{rule}", "  ".repeat(depth)), premises, depth + 1)
    })
}

fn derivations_json(derivations: &[Derivation]) -> Value {
    let step = |Derivation { rule, conclusion, premises }: &Derivation| json!({"rule": rule, "conclusion": conclusion, "premises": derivations_json(premises)});
    derivations.iter().map(step).collect()
}
