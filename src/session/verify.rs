//! Runs a session again, and compares that with what was recorded.

use super::format::{Finding, Happened, Outcome, Session};
use super::position::Fit;
use super::record::{observe_outcome, observe_unfinished};
use super::restore::{Opened, restore, step_bound};
use crate::syntax::{SourceFile, printable};
use crate::timeline::Pace;

pub struct Verdict {
    /// What the run does now.
    pub summary: String,
    /// One line each. With none, the session verifies.
    pub differences: Vec<String>,
}

pub fn verify(session: &Session, file: &SourceFile, pace: Pace) -> Result<Verdict, String> {
    let Opened { mut debugger, warnings } = restore(session, file, pace)?;
    let names: Vec<_> = session.sources.iter().map(|source| source.name.clone()).collect();
    let (recorded, timeline) = (&session.happened, debugger.timeline_mut()?);
    let (bound, at) = match &recorded.outcome {
        Outcome::Unfinished(at) => (at.find(timeline, step_bound(session), pace)?, at.clone()),
        _ => (Fit::Found(step_bound(session)), session.position.clone()),
    };
    let clear = timeline.known_violations().first().map_or(timeline.extent().furthest, |first| first.step);
    let now = match observe_outcome(&debugger, clear.min(bound.step()), bound.step(), &names, pace)? {
        Some(happened) => happened,
        None => observe_unfinished(&debugger, bound.step(), at.clone(), &names, pace)?,
    };
    let mut differences = compare(recorded, &now);
    if let Fit::Lost(_) = bound {
        differences.push(format!("the recording ends at {}, and the run doesn't come there", at.describe()));
    }
    differences.extend(warnings);
    let differences = differences.iter().map(|difference| printable(difference).into_owned()).collect();
    Ok(Verdict { summary: printable(&outcome(&now)).into_owned(), differences })
}

fn compare(recorded: &Happened, now: &Happened) -> Vec<String> {
    let mut differences = Vec::new();
    // An aspect's description says all that is compared of it.
    type Describe = fn(&Happened) -> String;
    let aspects: [(&str, Describe); 4] =
        [("the checker's errors", errors), ("the outcome", outcome), ("the output", output), ("the heap", heap)];
    for (name, describe) in aspects {
        let (before, after) = (describe(recorded), describe(now));
        differences.extend((before != after).then(|| format!("{name}: recorded {before}; now {after}")));
    }
    differences
}

fn errors(happened: &Happened) -> String {
    if happened.errors.is_empty() { "none".into() } else { findings(&happened.errors) }
}

fn outcome(happened: &Happened) -> String {
    let violations =
        if happened.violations.is_empty() { String::new() } else { format!(" of {}", findings(&happened.violations)) };
    let ending = match &happened.outcome {
        Outcome::Finished => "a finished run".into(),
        Outcome::Violation => "a violation".into(),
        Outcome::Exception { class, message: None } => format!("an uncaught {class}"),
        Outcome::Exception { class, message: Some(message) } => format!("an uncaught {class} ({message:?})"),
        Outcome::Limit => "a run that reaches a limit".into(),
        Outcome::Opaque => "a run that reaches an opaque class".into(),
        Outcome::Unfinished(_) => "a run that is still going".into(),
    };
    ending + violations.as_str()
}

fn output(Happened { output, .. }: &Happened) -> String {
    format!("{} bytes, ending {:?} (digest {})", output.bytes, output.last_line, output.digest)
}

fn heap(Happened { heap, .. }: &Happened) -> String {
    format!(
        "{} objects, {} reachable, after {} writes (digest {})",
        heap.created, heap.reachable, heap.writes, heap.digest
    )
}

fn findings(findings: &[Finding]) -> String {
    let mut findings: Vec<_> = findings.iter().map(|finding| (&finding.file, finding.line, &finding.code)).collect();
    findings.sort();
    findings.dedup();
    findings.iter().map(|(file, line, code)| format!("{code} at {file}:{line}")).collect::<Vec<_>>().join(" and ")
}
