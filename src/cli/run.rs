//! `run`: the program's output as it comes, and then how the run ended.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use super::check::verdict;
use super::patience::{Patience, take_interruption};
use super::render::Excerpt;
use super::{Invocation, Status};
use crate::debugger::{Debugger, history_text};
use crate::discipline::Failure;
use crate::machine::{self, Site, Stream};
use crate::program::Program;
use crate::report::{Diagnostic, Outcome, Report};
use crate::session::{self, Occupant};
use crate::timeline::{Run, Trap};

/// At each end of a deep stack.
const MOST_FRAMES: usize = 12;

impl Invocation {
    pub(super) fn run(
        &self,
        paths: &[PathBuf],
        record: Option<&Path>,
        arguments: Vec<String>,
    ) -> Result<Status, Failure> {
        let (checked, launch) = (self.load(paths)?, self.launch(arguments));
        self.console.diagnostics(&checked.diagnostics, &checked.program.sources);
        let entry = checked.entry(launch.main.as_deref())?;
        record.map_or(Ok(()), may_record_to)?;
        if checked.is_rejected() {
            self.console.remark(&format!("{}; running it all the same\n", verdict(&checked)));
        }
        let mut run = Run::start(&checked, entry, &launch.arguments, launch.max_steps);
        self.follow(&mut run);
        let was_interrupted = take_interruption();
        let mut status = match Outcome::of(&run) {
            Outcome::Finished => Status::of_check(&checked),
            Outcome::Violation => Status::Violation,
            Outcome::Exception => Status::Exception,
            Outcome::Opaque => Status::NotLoaded,
            Outcome::Limit if was_interrupted => Status::Interrupted,
            Outcome::Limit if self.console.is_closed() => Status::of_check(&checked),
            Outcome::Limit => Status::Limit,
        };
        let mut report = self.console.is_json().then(|| Report::of_run(&checked, &run));
        self.tell_ending(&run, status);
        if record.is_some() || status == Status::Violation && report.is_none() {
            let mut debugger = Debugger::new(checked, launch)?;
            self.tell_history(&debugger, &run, record.is_some());
            if let Some(Err(reason)) = record.map(|path| self.record(&mut debugger, run.step(), path)) {
                self.console.remark(&format!("error: {reason}"));
                report.iter_mut().for_each(|report| report.diagnostics.push(Diagnostic::placeless(reason.clone())));
                status = Status::NotLoaded;
            }
        }
        report.iter().for_each(|report| self.console.json(report));
        Ok(status)
    }

    /// Runs to the first violation, the end, Ctrl-C or a closed pipe.
    fn follow(&self, run: &mut Run) {
        let (patience, mut shown) = (RefCell::new(Patience::new(&self.console)), 0);
        let mut show = |run: &Run| {
            let pieces = run.printed().pieces(std::mem::replace(&mut shown, run.printed().len()));
            for (stream, text) in pieces.filter(|&(stream, _)| stream == Stream::Err || !self.console.is_json()) {
                patience.borrow_mut().clear();
                self.console.verbatim(stream, text);
            }
            (self.console.is_closed() || !run.violations().is_empty()).then_some(())
        };
        run.survey(0, u64::MAX, Trap::default(), &mut show, &mut |progress| patience.borrow_mut().pace(progress));
    }

    fn tell_ending(&self, run: &Run, status: Status) {
        let (state, program, step) = (run.state(), run.state().program(), run.step());
        for violation in run.violations() {
            let (code, label) = (violation.invariant, format!("step {step} breaks it"));
            let notes = vec![("note", format!("see `aliascope explain {code}`"))];
            let (message, span, label) = (&*violation.message, violation.span, Some(&*label));
            let excerpt = Excerpt { kind: "violation", code, message, span, label, related: &[], notes };
            self.console.excerpt(&excerpt, &program.sources);
        }
        let frames = state.frames().iter().rev().filter(|frame| program.is_user(frame.method));
        let stack = || trace(program, &frames.clone().map(|frame| frame.site()).collect::<Vec<_>>());
        self.console.remark(&match (state.outcome(), status) {
            (_, Status::Violation) | (_, Status::Fine) => return,
            (Some(machine::Outcome::Finished), _) => format!("this run broke no invariant in its {step} steps"),
            (Some(&machine::Outcome::Exception { object, .. }), _) => {
                format!("Exception in thread \"main\" {}", state.stack_trace(object).trim_end())
            }
            (Some(machine::Outcome::Limit(reason)), _) => format!("stopped at step {step}: {reason}{}", stack()),
            (Some(machine::Outcome::Opaque(reason)), _) => {
                format!("error: stopped at step {step}: {reason}{}", stack())
            }
            (None, Status::Interrupted) => format!("interrupted at step {step}{}", stack()),
            (None, Status::Limit) => format!("stopped at step {step}, the limit of --max-steps{}", stack()),
            (None, _) => return,
        });
    }

    fn tell_history(&self, debugger: &Debugger, run: &Run, is_recorded: bool) {
        let mut patience = Patience::new(&self.console);
        let history = debugger.history_of(run.violations(), &mut |progress| patience.pace(progress));
        patience.clear();
        if let Some(entries) = history {
            let lines = history_text(&entries, &debugger.program().sources).replace('\n', "\n  ");
            let advice = "\n\nnote: to step back from here, open the program in `aliascope` and press v";
            self.console.remark(&format!("how it came about:\n  {lines}{}", if is_recorded { "" } else { advice }));
        }
    }

    fn record(&self, debugger: &mut Debugger, step: u64, path: &Path) -> Result<(), String> {
        let mut patience = Patience::new(&self.console);
        debugger.timeline_mut()?.seek(step, &mut |progress| patience.pace(progress));
        let saved = session::save(debugger, path, &mut |progress| patience.pace(progress))?;
        patience.clear();
        self.console.remark(&saved);
        Ok(())
    }
}

/// Recording again replaces a recording, which is made anew; but not someone's notes, nor a file of another kind.
fn may_record_to(path: &Path) -> Result<(), String> {
    match session::occupant(path) {
        Occupant::Nothing | Occupant::Session { has_notes: false } => Ok(()),
        Occupant::Session { .. } => Err("holds a session with notes"),
        Occupant::OtherFile => Err("exists, and is no session"),
    }
    .map_err(|reason| format!("{} {reason}: record to another file, or remove it first", path.display()))
}

/// Innermost first, each on a new line.
fn trace(program: &Program, sites: &[Site]) -> String {
    let line = |(index, site): (usize, &Site)| match index {
        _ if index < MOST_FRAMES || index + MOST_FRAMES >= sites.len() => {
            let place = program.sources.place(site.statement_span(program));
            format!("\n    at {} ({place})", program.method_name(site.method))
        }
        MOST_FRAMES => format!("\n    … {} more", sites.len() - 2 * MOST_FRAMES),
        _ => String::new(),
    };
    sites.iter().enumerate().map(line).collect()
}
