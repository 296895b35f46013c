//! What the last step did and changed, and how the run ended.

use super::text::clipped;
use super::{Line, Scene};
use crate::machine::{Frame, Location, Outcome, Reference, Site};
use crate::program::{Body, Call, Local, MethodKind, Operation};
use crate::syntax::printable;

/// By the last step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Changes {
    pub written: Option<Location>,
    pub read: Option<Location>,
    pub created: Option<Reference>,
    /// Of the innermost frame.
    pub variable: Option<Local>,
}

const LONGEST_MESSAGE: usize = 200;
const MOST_ARGUMENTS: usize = 6;
const MOST_TRACE_LINES: usize = 40;

impl Scene<'_> {
    pub fn changes(&self) -> Changes {
        let (state, trace) = (self.state, self.run.trace());
        // The step may have ended in a collection.
        let exists = |object: &Reference| state.heap().get(*object).is_some();
        let mut changes = Changes {
            written: trace
                .write(state)
                .map(|write| write.location)
                .filter(|location| location.object.iter().all(exists)),
            created: trace.created(state).filter(exists),
            ..Changes::default()
        };
        let Some((frame, body, site)) = self.completed_action() else { return changes };
        let within = |holder: Local, slot| Some(Location { object: Some(state.object_in(frame, holder)?), slot });
        match body[site.pc].operation {
            Operation::Assign { target, .. } => changes.variable = Some(target),
            Operation::ReadField { object, field, .. } => changes.read = within(object, self.program()[field].slot),
            Operation::ReadElement { array, index, .. } => {
                changes.read = within(array, state.local(frame, index).0 as u32)
            }
            Operation::ReadStatic { field, .. } => {
                changes.read = Some(Location { object: None, slot: self.program()[field].slot });
            }
            _ => {}
        }
        changes
    }

    /// `wrote #1.top = null`.
    pub fn phrase(&self) -> String {
        let (state, program) = (self.state, self.program());
        let Some(site) = state.last_site() else {
            let method = self.selected().map(|frame| program.method_name(frame.method));
            return format!("about to run {}", method.unwrap_or_default());
        };
        let phrase = match (state.thrown(), state.outcome()) {
            (Some(exception), _) => format!("threw {}", self.exception_text(exception)),
            (_, Some(Outcome::Limit(_) | Outcome::Opaque(_))) => format!("stopped at `{}`", self.code(site)),
            _ => self.entry_phrase().or_else(|| self.action_phrase()).unwrap_or_else(|| self.return_phrase(site)),
        };
        printable(&phrase).replace(['\n', '\t'], " ")
    }

    /// How the run ended, if it has. After an uncaught exception, the first line is followed by its trace.
    pub fn ending(&self) -> Option<String> {
        let text = match self.state.outcome() {
            None if self.run.has_ended() => format!("the run reached its limit of {} steps", self.state.step()),
            None => return None,
            Some(Outcome::Finished) => "the program finished".into(),
            Some(Outcome::Limit(reason) | Outcome::Opaque(reason)) => reason.clone(),
            Some(&Outcome::Exception { object, .. }) => {
                let trace = self.state.stack_trace(object).replace('\t', "    ");
                let mut lines: Vec<_> = trace.lines().take(MOST_TRACE_LINES).map(|line| clipped(line, 1_000)).collect();
                lines.extend(trace.lines().nth(MOST_TRACE_LINES).map(|_| "    …".to_owned()));
                format!("Exception in thread \"main\" {}", lines.join("\n"))
            }
        };
        Some(printable(&text).into_owned())
    }

    /// The last step's instruction, if it completed in the frame that is still the innermost.
    fn completed_action(&self) -> Option<(&Frame, &Body, Site)> {
        let (state, site) = (self.state, self.state.last_site()?);
        let (frame, body) = (state.frames().last()?, &self.program()[site.method].body);
        let has_failed = state.thrown().is_some() || state.outcome().is_some_and(|end| *end != Outcome::Finished);
        let has_left = frame.began == state.step() || matches!(body[site.pc].operation, Operation::Return(_));
        (frame.method == site.method && !has_failed && !has_left).then_some((frame, body, site))
    }

    /// For a step that pushed a frame.
    fn entry_phrase(&self) -> Option<String> {
        let frame = self.state.frames().last().filter(|top| top.began == self.state.step())?;
        let (program, method) = (self.program(), &self.program()[frame.method]);
        let (name, receiver) = (program.method_name(frame.method), self.state.receiver(frame));
        let arguments = self.listed(frame, method.parameters());
        Some(match (method.kind, receiver) {
            (MethodKind::ClassInitialiser, _) => format!("began to initialise class {}", program[method.class].name),
            (MethodKind::Constructor, Some(object)) if self.changes().created == receiver => {
                format!("created {} with {name}({arguments})", self.object_title(object))
            }
            (_, Some(object)) => {
                let name = if method.kind == MethodKind::Constructor {
                    format!("the constructor {}", method.name)
                } else {
                    name
                };
                format!("called {name}({arguments}) on {}", self.state.heap()[object].number)
            }
            (_, None) => format!("called {name}({arguments})"),
        })
    }

    fn action_phrase(&self) -> Option<String> {
        let ((frame, body, site), changes) = (self.completed_action()?, self.changes());
        let contents = |location| format!("{} = {}", self.location_name(location), self.field_view(location).value);
        Some(match (&body[site.pc].operation, changes) {
            (Operation::Call(call), _) => self.library_phrase(frame, call),
            (_, Changes { created: Some(object), .. }) => format!("created {}", self.object_title(object)),
            (_, Changes { written: Some(location), .. }) => format!("wrote {}", contents(location)),
            (_, Changes { read: Some(location), .. }) => format!("read {}", contents(location)),
            (_, Changes { variable: Some(local), .. }) => {
                format!("set {} = {}", self.program().local_name(site.method, local), self.local_text(frame, local))
            }
            (&Operation::Branch { condition, .. }, _) => {
                self.branch_phrase(site, self.state.local(frame, condition).is_true())
            }
            (Operation::Jump(_), _) => format!("went on to line {}", Line::ahead(self.state)?.number),
            _ => format!("evaluated `{}`", self.code(site)),
        })
    }

    fn branch_phrase(&self, site: Site, truth: bool) -> String {
        let body = &self.program()[site.method].body;
        let is_for_each = self.program().sources.text(body.statement_span(site.pc)).starts_with("for")
            && self.program().sources[body[site.pc].span.file].text[..body[site.pc].span.start as usize]
                .trim_end()
                .ends_with(':');
        match (is_for_each, truth) {
            (true, true) => format!("`{}` has another element", self.code(site)),
            (true, false) => format!("`{}` has no more elements", self.code(site)),
            (false, _) => format!("`{}` was {truth}", self.code(site)),
        }
    }

    /// A call of the library runs to its end in one step.
    fn library_phrase(&self, frame: &Frame, call: &Call) -> String {
        let method = &self.program()[call.method];
        let arguments = self.listed(frame, call.arguments.iter().copied().skip(usize::from(method.has_receiver())));
        let result = call.target.map(|target| format!(", which gave {}", self.local_text(frame, target)));
        let name = match self.program()[method.class].name.as_str() {
            "PrintStream" => method.name.clone(),
            _ => self.program().method_name(call.method),
        };
        format!("called {name}({arguments}){}", result.unwrap_or_default())
    }

    fn return_phrase(&self, site: Site) -> String {
        let (program, method) = (self.program(), &self.program()[site.method]);
        if method.kind == MethodKind::ClassInitialiser {
            return format!("finished initialising class {}", program[method.class].name);
        }
        let result = self.run.trace().call_returned_to(self.state).zip(self.state.frames().last());
        let result = result.and_then(|(pc, frame)| {
            Some(format!("{} ", self.local_text(frame, program[frame.method].body[pc].operation.target()?)))
        });
        format!("returned {}from {}", result.unwrap_or_default(), program.method_name(site.method))
    }

    fn exception_text(&self, exception: Reference) -> String {
        let name = self.state.heap().get(exception).map(|_| self.state.object_name(exception));
        let message =
            self.state.exception_message(exception).map(|text| format!(": {}", clipped(&text, LONGEST_MESSAGE)));
        name.unwrap_or_else(|| "an exception".into()) + message.unwrap_or_default().as_str()
    }

    fn listed(&self, frame: &Frame, locals: impl Iterator<Item = Local>) -> String {
        let text = |(index, local)| if index < MOST_ARGUMENTS { self.local_text(frame, local) } else { "…".into() };
        locals.take(MOST_ARGUMENTS + 1).enumerate().map(text).collect::<Vec<_>>().join(", ")
    }

    fn local_text(&self, frame: &Frame, local: Local) -> String {
        self.value_text(self.state.local(frame, local), &self.program()[frame.method].body[local].java)
    }

    fn code(&self, site: Site) -> String {
        self.program().sources.excerpt(site.span(self.program()))
    }
}
