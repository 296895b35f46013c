//! A debugger's state as a session.

use std::collections::BTreeSet;

use super::format::{
    Breakpoint, Finding, Happened, Heap, Note, Outcome, Output, Position, Session, Source, VERSION, Watch,
};
use super::position::INTERRUPTED;
use crate::debugger::{Datum, Debugger, Scene, Watched};
use crate::machine::{self, Reference};
use crate::program::{Program, Type, Value};
use crate::syntax::{Sources, Span};
use crate::timeline::{Halt, Pace, Run, Trap};

/// How far beyond what has been seen a save looks for the run's outcome.
const LOOK_AHEAD: u64 = 5_000_000;
const LONGEST_LINE: usize = 60;

pub fn record(debugger: &Debugger, pace: Pace) -> Result<Session, String> {
    let timeline = debugger.timeline().ok_or("the program has no `main`, so there is no run to save")?;
    let (checked, program) = (debugger.checked(), debugger.program());
    let names = portable_names(&program.sources);
    let furthest = timeline.extent().furthest;
    let from = timeline.known_violations().first().map_or(furthest, |first| first.step);
    let mut happened = match observe_outcome(debugger, from, from + LOOK_AHEAD, &names, pace)? {
        Some(happened) => happened,
        None => observe_unfinished(debugger, from, Position::of(timeline, from, &names, pace)?, &names, pace)?,
    };
    happened.steps = debugger.notes().keys().copied().fold(happened.steps.max(debugger.step()), u64::max);
    let note = |(&step, text): (&u64, &String)| {
        Ok(Note { at: Position::of(timeline, step, &names, pace)?, text: text.clone() })
    };
    let notes = debugger.notes().iter().map(note).collect::<Result<_, String>>()?;
    let breakpoints = debugger.breakpoints().iter().map(|breakpoint| Breakpoint {
        file: names[breakpoint.file.0 as usize].clone(),
        line: breakpoint.line,
        condition: breakpoint.condition.as_ref().map(|condition| condition.text.clone()),
    });
    let sources = program.sources.user_files().zip(&names);
    Ok(Session {
        version: VERSION,
        sources: sources.map(|((_, file), name)| Source { name: name.clone(), text: file.text.clone() }).collect(),
        disciplines: checked.names().into_iter().map(String::from).collect(),
        entry: checked.entry_name(checked.entry(debugger.launch().main.as_deref())?),
        arguments: debugger.launch().arguments.clone(),
        position: Position::of(timeline, debugger.step(), &names, pace)?,
        breakpoints: breakpoints.collect(),
        watches: debugger.watchpoints().iter().map(|watchpoint| watch(program, watchpoint.target)).collect(),
        notes,
        happened,
    })
}

/// At the first violation or the end, if one comes in `from..=to`.
pub fn observe_outcome(
    debugger: &Debugger,
    from: u64,
    to: u64,
    names: &[String],
    pace: Pace,
) -> Result<Option<Happened>, String> {
    let mut look = |run: &Run| Some(observe(debugger, run, outcome(run)?, names));
    match debugger.timeline().map(|timeline| timeline.survey(from, to, Trap::default(), &mut look, pace)) {
        Some(Halt::Found(happened)) => Ok(Some(happened)),
        Some(Halt::Interrupted) => Err(INTERRUPTED.into()),
        Some(Halt::Bound) | None => Ok(None),
    }
}

pub fn observe_unfinished(
    debugger: &Debugger,
    step: u64,
    at: Position,
    names: &[String],
    pace: Pace,
) -> Result<Happened, String> {
    let mut look = |run: &Run| Some(observe(debugger, run, Outcome::Unfinished(at.clone()), names));
    match debugger.timeline().map(|timeline| timeline.survey(step, step, Trap::default(), &mut look, pace)) {
        Some(Halt::Found(happened)) => Ok(happened),
        _ => Err(INTERRUPTED.into()),
    }
}

fn outcome(run: &Run) -> Option<Outcome> {
    let (state, program) = (run.state(), run.state().program());
    if !run.violations().is_empty() {
        return Some(Outcome::Violation);
    }
    Some(match *state.outcome()? {
        machine::Outcome::Finished => Outcome::Finished,
        machine::Outcome::Exception { object, .. } => Outcome::Exception {
            class: program.type_name(&state.type_of(object)),
            message: state.exception_message(object).map(|message| ending(&message)),
        },
        machine::Outcome::Limit(_) => Outcome::Limit,
        machine::Outcome::Opaque(_) => Outcome::Opaque,
    })
}

fn observe(debugger: &Debugger, run: &Run, outcome: Outcome, names: &[String]) -> Happened {
    let sources = &debugger.program().sources;
    let finding = |code: &str, span: Span, message: &str| Finding {
        code: code.to_owned(),
        file: names.get(span.file.0 as usize).unwrap_or(&sources[span.file].name).clone(),
        line: sources.line(span),
        message: sources
            .user_files()
            .zip(names)
            .fold(message.to_owned(), |text, ((_, file), name)| text.replace(&file.name, name)),
    };
    let errors = debugger.checked().diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let printed = run.standard_output();
    Happened {
        errors: errors.map(|error| finding(error.code, error.span, &error.message)).collect(),
        outcome,
        violations: run
            .violations()
            .iter()
            .map(|broken| finding(broken.invariant, broken.span, &broken.message))
            .collect(),
        output: Output {
            bytes: printed.len() as u64,
            last_line: ending(printed.lines().next_back().unwrap_or_default()),
            digest: Digest::new().with(printed.as_bytes()).finish(),
        },
        heap: heap(debugger.scene_of(run), run.trace().writes),
        steps: run.step(),
    }
}

/// Garbage is left out, as when it is reclaimed is the machine's business.
fn heap(scene: Scene, writes: u64) -> Heap {
    let (state, program) = (scene.state, scene.program());
    let mut objects: Vec<Reference> = scene.reachable_from(scene.named_roots()).keys().collect();
    objects.sort_by_key(|&object| state.heap()[object].number);
    objects.retain(|&object| scene.is_shown(object));
    let mut digest = Digest::new();
    for holder in [None].into_iter().chain(objects.iter().copied().map(Some)) {
        digest = digest.with(holder.map(|object| state.object_name(object)).unwrap_or_default().as_bytes());
        if let Some(text) = holder.and_then(|builder| state.heap().text(builder)) {
            digest = digest.with(String::from_utf16_lossy(text).as_bytes());
            continue;
        }
        // How the library's classes keep their state may change from release to release.
        let is_users = |location: &_| {
            state.field_at(*location).is_none_or(|field| program.sources.is_user(program[field].span.file))
        };
        for location in scene.shown_locations(holder).filter(is_users) {
            digest = digest.with_value(scene, state.heap().value(location), state.type_at(location));
        }
    }
    Heap { created: state.heap().last_number().0, writes, reachable: objects.len() as u32, digest: digest.finish() }
}

fn watch(program: &Program, target: Watched) -> Watch {
    match target {
        Watched::Field(object, field) => Watch::Field {
            object: object.map(|number| number.0),
            class: program[program[field].class].binary_name.clone(),
            name: program[field].name.clone(),
        },
        Watched::Element(array, index) => Watch::Element { object: array.0, index },
        Watched::Object(object) => Watch::Object(object.0),
    }
}

/// A session mustn't grow with what its program prints.
fn ending(text: &str) -> String {
    text.char_indices()
        .nth_back(LONGEST_LINE)
        .map_or_else(|| text.to_owned(), |(start, _)| format!("…{}", &text[start..]))
}

/// The files' names, with no more of their folders than tells them apart.
fn portable_names(sources: &Sources) -> Vec<String> {
    let is_name = |part: &&str| !matches!(*part, "" | "." | "..") && !part.ends_with(':');
    let paths: Vec<Vec<&str>> =
        sources.user_files().map(|(_, file)| file.name.split(['/', '\\']).filter(is_name).collect()).collect();
    let last = |count: usize| -> Vec<String> {
        paths.iter().map(|path| path[path.len().saturating_sub(count)..].join("/")).collect()
    };
    let are_distinct = |names: &Vec<String>| names.iter().collect::<BTreeSet<_>>().len() == names.len();
    let numbered = || last(1).iter().enumerate().map(|(index, name)| format!("{}/{name}", index + 1)).collect();
    (1..=paths.iter().map(Vec::len).max().unwrap_or(1)).map(last).find(are_distinct).unwrap_or_else(numbered)
}

/// 64-bit FNV-1a, which is the same on every platform and in every release.
#[derive(Clone, Copy)]
struct Digest(u64);

impl Digest {
    fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    /// Each part ends in a byte that no text has.
    fn with(self, part: &[u8]) -> Self {
        Self(
            part.iter()
                .chain(&[0xff])
                .fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)),
        )
    }

    fn with_value(self, scene: Scene, value: Value, java: &Type) -> Self {
        let datum = scene.datum(value, java);
        let quote = if matches!(datum, Datum::Text(_)) { "\"" } else { "" };
        self.with((quote.to_owned() + &String::from_utf16_lossy(&datum.characters(scene.state))).as_bytes())
    }

    fn finish(self) -> String {
        format!("{:016x}", self.0)
    }
}
