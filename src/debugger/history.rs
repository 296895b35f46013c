//! A violation told as a history. Nothing is logged while a program runs, so it is run again to gather this.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::scene::Context;
use super::{Line, Scene, lines};
use crate::machine::{ObjectNumber, Place, Reference, Violation};
use crate::program::{MarkWord, Program};
use crate::syntax::{Diagnostic, Severity, Sources, Span, printable};
use crate::timeline::{Halt, Pace, Progress, Run, Trap};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HistoryEntry {
    /// `None` for a checker's error that no step has run, such as one on a declaration.
    pub step: Option<u64>,
    pub span: Span,
    pub kind: HistoryKind,
    pub text: String,
}

/// The entries of one step come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HistoryKind {
    Created,
    Stored,
    /// Taken out of a field, or given to a `unique` parameter.
    Moved,
    /// What the monitor knows, such as where a clause was declared.
    Clue,
    Broke,
    Foretold,
}

/// Of each object, only the latest are told.
const MOST_MOVES: usize = 6;
const MOST_SUSPECTS: usize = 100;

/// One line for each entry, in columns.
pub fn history_text(entries: &[HistoryEntry], sources: &Sources) -> String {
    let step = |entry: &HistoryEntry| entry.step.map(|step| format!("step {step}")).unwrap_or_default();
    let place = |entry: &HistoryEntry| printable(&sources.place(entry.span)).into_owned();
    let widest = |column: &dyn Fn(&HistoryEntry) -> String| {
        entries.iter().map(|entry| column(entry).chars().count()).max().unwrap_or(0)
    };
    let (steps, places) = (widest(&step), widest(&place));
    let line = |entry| format!("{:steps$}  {:places$}  {}", step(entry), place(entry), entry.text);
    entries.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// `violations` are all of one step, and `run` is at the start. `None` if it is interrupted.
pub(super) fn tell(context: &Context, mut run: Run, violations: &[Violation], pace: Pace) -> Option<Vec<HistoryEntry>> {
    let program = &*context.checked.program;
    let mut witness = Witness::new(context, violations);
    let suspected = witness.suspects.iter().filter_map(|&(_, line)| line);
    let sites = suspected.flat_map(|line| line.sites(program)).collect();
    let trap = Trap { sites, objects: witness.objects.clone(), places: witness.places.clone(), ..Trap::default() };
    let end = violations.first()?.step;
    let clues = violations.iter().flat_map(|violation| &violation.clues);
    let mut stops: Vec<_> = clues.map(|clue| clue.step.min(end)).chain([end]).collect();
    stops.sort_unstable();
    for stop in stops {
        let mut look = |run: &Run| {
            witness.look(context.scene(run));
            None::<()>
        };
        let mut report = |progress| pace(Progress { goal: Some(end), ..progress });
        if run.survey(run.step(), stop, trap.clone(), &mut look, &mut report) == Halt::Interrupted {
            return None;
        }
    }
    Some(witness.testify(context.scene(&run)))
}

struct Witness<'a> {
    violations: &'a [Violation],
    objects: Vec<ObjectNumber>,
    places: Vec<Place>,
    /// The errors of the disciplines whose invariants broke, each with the line that runs it.
    suspects: Vec<(&'a Diagnostic, Option<Line>)>,
    last_runs: FxHashMap<Line, u64>,
    /// Those that are told whatever happens later.
    settled: Vec<HistoryEntry>,
    last_stores: BTreeMap<Place, HistoryEntry>,
    moves: BTreeMap<ObjectNumber, Moves>,
    last_seen: Option<u64>,
}

#[derive(Default)]
struct Moves {
    latest: VecDeque<HistoryEntry>,
    untold: u64,
}

impl<'a> Witness<'a> {
    fn new(context: &'a Context, violations: &'a [Violation]) -> Self {
        let program = &*context.checked.program;
        let family = |code: &'static str| code.split('.').next();
        let is_suspect = |error: &&Diagnostic| {
            error.severity == Severity::Rejected
                && violations.iter().any(|violation| family(violation.invariant) == family(error.code))
        };
        let mut errors: Vec<_> = context.checked.diagnostics.iter().filter(is_suspect).collect();
        let scene = violations.first().map(|violation| violation.span).unwrap_or_default();
        errors.sort_by_key(|error| (error.span.file != scene.file, error.span.start.abs_diff(scene.start)));
        let with_line = |error: &'a Diagnostic| (error, line_of(program, error.span).with_code(program).ok());
        Self {
            violations,
            objects: violations.iter().flat_map(|violation| &violation.objects).copied().collect(),
            places: violations.iter().flat_map(|violation| &violation.places).copied().collect(),
            suspects: errors.into_iter().take(MOST_SUSPECTS).map(with_line).collect(),
            last_runs: FxHashMap::default(),
            settled: Vec::new(),
            last_stores: BTreeMap::new(),
            moves: BTreeMap::new(),
            last_seen: None,
        }
    }

    fn look(&mut self, scene: Scene) {
        let (state, step) = (scene.state, scene.state.step());
        if self.last_seen.replace(step) == Some(step) {
            return;
        }
        if self.violations.iter().all(|violation| step < violation.step) {
            self.last_runs.extend(Line::ahead(state).map(|line| (line, step + 1)));
        }
        self.look_at_creations(scene);
        self.look_at_write(scene);
        self.look_at_call(scene);
        let clues =
            self.violations.iter().flat_map(|violation| violation.clues.iter().map(move |clue| (violation, clue)));
        for (_, clue) in clues.filter(|(violation, clue)| clue.step.min(violation.step) == step) {
            let told = entry(scene, HistoryKind::Clue, printable(&clue.text).into_owned());
            self.settled.push(HistoryEntry { span: clue.span.unwrap_or(told.span), ..told });
        }
    }

    fn look_at_creations(&mut self, scene: Scene) {
        let heap = scene.state.heap();
        let Some(first) = scene.run.trace().created(scene.state).and_then(|object| heap.get(object)) else { return };
        let new = self.objects.iter().filter(|number| (first.number..=heap.last_number()).contains(number));
        for object in new.filter_map(|&number| scene.object_numbered(number)) {
            let text = format!("{} was created{}", scene.object_title(object), setting(scene));
            self.settled.push(entry(scene, HistoryKind::Created, text));
        }
    }

    fn look_at_write(&mut self, scene: Scene) {
        let state = scene.state;
        let Some(write) = scene.run.trace().write(state).filter(|_| scene.changes().written.is_some()) else { return };
        let is_reference = state.type_at(write.location).is_reference();
        let (old, new) =
            (is_reference.then(|| state.heap().tracked(write.old)).flatten(), state.object_at(write.location));
        let (place, name) = (state.place(write.location), scene.location_name(write.location));
        let value = scene.field_view(write.location).value;
        let told = |kind, text: String| entry(scene, kind, text + &setting(scene));
        let stored = match new {
            Some(_) => told(HistoryKind::Stored, format!("{value} was stored in {name}")),
            None => told(HistoryKind::Stored, format!("{name} was set to {value}")),
        };
        if self.places.contains(&place) {
            self.last_stores.insert(place, stored.clone());
        }
        self.add_move(scene, new, |_| stored);
        self.add_move(scene, old.filter(|_| old != new), |number| {
            told(HistoryKind::Moved, format!("{number} was taken out of {name}"))
        });
    }

    fn look_at_call(&mut self, scene: Scene) {
        let Some(frame) = scene.state.frames().last().filter(|top| top.began == scene.state.step()) else { return };
        let (method, name) = (&scene.program()[frame.method], scene.program().method_name(frame.method));
        let takes =
            |&parameter: &_| method.body.written(parameter).is_some_and(|written| written.is_marked(MarkWord::Unique));
        for parameter in method.parameters().filter(takes) {
            let parameter_name = method.body.name(parameter).unwrap_or_default();
            self.add_move(scene, scene.object_in(frame, parameter), |number| {
                let text = format!("{number} was given to {name}, as its unique parameter `{parameter_name}`");
                entry(scene, HistoryKind::Moved, text)
            });
        }
    }

    fn add_move(&mut self, scene: Scene, object: Option<Reference>, tell: impl FnOnce(ObjectNumber) -> HistoryEntry) {
        let number = object.map(|object| scene.state.heap()[object].number);
        let Some(number) = number.filter(|number| self.objects.contains(number)) else { return };
        let moves = self.moves.entry(number).or_default();
        moves.latest.push_back(tell(number));
        if moves.latest.len() > MOST_MOVES {
            moves.latest.pop_front();
            moves.untold += 1;
        }
    }

    /// The scene is that of the violations.
    fn testify(mut self, scene: Scene) -> Vec<HistoryEntry> {
        let mut entries = std::mem::take(&mut self.settled);
        entries.extend(self.last_stores.values().cloned());
        for Moves { mut latest, untold } in std::mem::take(&mut self.moves).into_values() {
            if let Some(first) = latest.front_mut().filter(|_| untold > 0) {
                entries.retain(|other| other != first);
                first.text += &format!(", after {untold} earlier {}", if untold == 1 { "move" } else { "moves" });
            }
            entries.extend(latest);
        }
        entries.extend(self.violations.iter().map(|violation| HistoryEntry {
            step: Some(violation.step),
            span: violation.span,
            kind: HistoryKind::Broke,
            text: format!("{} broke: {}", violation.invariant, printable(&violation.message)),
        }));
        entries.sort_by(|left, right| (left.step, left.kind, &left.text).cmp(&(right.step, right.kind, &right.text)));
        entries.dedup();
        entries.extend(self.prophecy(scene, &entries));
        entries
    }

    /// Of the errors that have run: one at the bad step or a call that it is in, else in the history, else the latest.
    /// Failing those, one that an active method has yet to run: a later read can keep an object from being garbage.
    fn prophecy(&self, scene: Scene, entries: &[HistoryEntry]) -> Option<HistoryEntry> {
        let program = scene.program();
        let callers = scene.user_frames().skip(1).filter_map(|frame| scene.site(frame));
        let under_way: Vec<_> =
            scene.state.last_site().into_iter().chain(callers).map(|site| Line::of(program, site)).collect();
        let told: Vec<_> = entries.iter().map(|entry| line_of(program, entry.span)).collect();
        let is_active = |method| scene.state.frames().iter().any(|frame| frame.method == method);
        let ranked = self.suspects.iter().filter_map(|&(error, line)| {
            let last_run = line.and_then(|line| self.last_runs.get(&line)).copied();
            let depth = under_way.iter().position(|&active| Some(active) == line);
            let is_told = told.contains(&line.unwrap_or(line_of(program, error.span)));
            let has_run = last_run.is_some() || line.is_none() || is_told || depth.is_some();
            let is_to_come =
                || line.is_some_and(|line| line.sites(program).into_iter().any(|site| is_active(site.method)));
            let rank = (!has_run, depth.unwrap_or(usize::MAX), !is_told, std::cmp::Reverse(last_run));
            (has_run || is_to_come()).then_some((rank, error, last_run))
        });
        let (_, error, step) = ranked.min_by_key(|&(rank, ..)| rank)?;
        let text = format!("the checker foretold it, with {}: {}", error.code, printable(&error.message));
        Some(HistoryEntry { step, span: error.span, kind: HistoryKind::Foretold, text })
    }
}

fn line_of(program: &Program, span: Span) -> Line {
    Line { file: span.file, number: program.sources.line(span) }
}

/// About the step that has just run.
fn entry(scene: Scene, kind: HistoryKind, text: String) -> HistoryEntry {
    let site = scene.state.last_site().or(scene.site(scene.frame));
    let span = site.map(|site| lines::home(&scene.program()[site.method].body, site.pc)).unwrap_or_default();
    HistoryEntry { step: Some(scene.state.step()), span, kind, text }
}

/// A line in a constructor or a setter says little without the call that led to it.
fn setting(scene: Scene) -> String {
    let (program, frames) = (scene.program(), scene.state.frames());
    let mut older =
        scene.user_frames().map(|index| &frames[index]).skip_while(|frame| frame.began == scene.state.step());
    let (Some(actor), Some(caller)) = (older.next(), older.next()) else { return String::new() };
    let call = Line::of(program, caller.site()).name(&program.sources);
    format!(" (in {}, called from {call})", program.method_name(actor.method))
}
