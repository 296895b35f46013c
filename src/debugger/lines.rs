//! Lines of the source, and when a run is at one.

use super::LineName;
use crate::machine::{Site, State};
use crate::program::{Body, Pc, Program, StatementId};
use crate::syntax::{FileId, Sources, Span, printable};
use crate::timeline::Run;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Line {
    pub file: FileId,
    pub number: u32,
}

impl Line {
    /// All the actions of a simple statement are on its first line, however far it goes on.
    pub fn of(program: &Program, site: Site) -> Line {
        let span = home(&program[site.method].body, site.pc);
        Line { file: span.file, number: program.sources.line(span) }
    }

    /// Where the innermost frame is about to act.
    pub fn ahead(state: &State) -> Option<Line> {
        next_action(state).map(|site| Line::of(state.program(), site))
    }

    /// The line at which a run can stop for this one: itself, its statement's first, or the method's next with code.
    pub fn with_code(self, program: &Program) -> Result<Line, String> {
        let source = &program.sources[self.file];
        let name = printable(&source.name);
        self.check_exists(&program.sources)?;
        let wanted = self.span(&program.sources);
        let touches = |span: Span| span.file == wanted.file && span.start < wanted.end && wanted.start < span.end;
        let (mut around, mut after) = (Vec::new(), Vec::new());
        for (_, method) in program.user_methods().filter(|(_, method)| method.span.file == self.file) {
            let is_inside = !method.is_implicit && touches(method.extent);
            let actions = method.body.instructions.iter().filter(|(_, instruction)| instruction.is_step);
            for span in actions.map(|(pc, _)| home(&method.body, pc)) {
                around.extend(touches(span).then_some(span.start));
                after.extend(
                    (is_inside && span.start >= wanted.end && method.extent.contains(span)).then_some(span.start),
                );
            }
        }
        let start = around.into_iter().max().or(after.into_iter().min());
        let start = start.ok_or_else(|| format!("there is no code to stop at on line {} of {name}", self.number))?;
        Ok(Line { number: source.line_of(start), ..self })
    }

    pub fn check_exists(self, sources: &Sources) -> Result<(), String> {
        let (name, count) = (printable(&sources[self.file].name), sources[self.file].line_count());
        let exists = (1..=count).contains(&self.number);
        if exists { Ok(()) } else { Err(format!("{name} has no line {}: it has {count} lines", self.number)) }
    }

    /// Every place where a frame may wait with its next action on this line.
    pub fn sites(self, program: &Program) -> Vec<Site> {
        let line = self.span(&program.sources);
        waiting_sites(program, |body, pc| {
            let span = home(body, pc);
            span.file == line.file && (line.start..line.end).contains(&span.start)
        })
    }

    /// `file:line`.
    pub fn name(self, sources: &Sources) -> String {
        format!("{}:{}", printable(&sources[self.file].name), self.number)
    }

    fn span(self, sources: &Sources) -> Span {
        let source = &sources[self.file];
        let (start, end) = (source.line_start(self.number), source.line_start(self.number.saturating_add(1)));
        Span { file: self.file, start, end }
    }
}

impl LineName {
    /// A file may be named by the end of its path, with or without `.java`.
    pub fn resolve(&self, sources: &Sources, default: FileId) -> Result<Line, String> {
        let Some(wanted) = &self.file else { return Ok(Line { file: default, number: self.line }) };
        let wanted = wanted.trim_start_matches("./");
        let ends_with =
            |long: &str, short: &str| long.strip_suffix(short).is_some_and(|rest| rest.ends_with(['/', '\\']));
        let named = |test: &dyn Fn(&str, &str) -> bool| -> Vec<FileId> {
            let fits = |name: &str| test(name, wanted) || test(name, &format!("{wanted}.java"));
            sources.user_files().filter(|(_, file)| fits(&file.name)).map(|(id, _)| id).collect()
        };
        let mut files = named(&|name, wanted| name == wanted);
        if files.is_empty() {
            files = named(&|name, wanted| ends_with(name, wanted) || ends_with(wanted, name));
        }
        let listed = |files: Vec<FileId>| {
            files.iter().take(10).map(|&file| printable(&sources[file].name)).collect::<Vec<_>>().join(", ")
        };
        let wanted = printable(wanted);
        match files[..] {
            [file] => Ok(Line { file, number: self.line }),
            [] => {
                let all = listed(sources.user_files().map(|(id, _)| id).collect());
                Err(format!("the program has no file called `{wanted}`: it has {all}"))
            }
            _ => Err(format!("`{wanted}` could be any of {}", listed(files))),
        }
    }
}

/// What the innermost frame does next, unless the run has ended.
pub fn next_action(state: &State) -> Option<Site> {
    let program = state.program();
    let top = state.frames().last().filter(|_| state.outcome().is_none())?;
    Some(Site { method: top.method, pc: program[top.method].body.next_action(top.pc) })
}

/// The line that the innermost frame has just come to from another one.
pub fn new_line(run: &Run) -> Option<Line> {
    let (program, next) = (run.state().program(), next_action(run.state())?);
    let before = previous_action(run).map(|pc| Line::of(program, Site { pc, ..next }));
    Some(Line::of(program, next)).filter(|&line| before != Some(line))
}

/// As [`new_line`], but each turn of a loop that is all on one line counts too.
pub fn arrival(run: &Run) -> Option<Line> {
    let (program, next) = (run.state().program(), next_action(run.state())?);
    new_line(run).or_else(|| begins_turn(program, next).then(|| Line::of(program, next)))
}

/// What the innermost frame did last, if it has done anything.
pub(super) fn previous_action(run: &Run) -> Option<Pc> {
    let state = run.state();
    let top = state.frames().last().filter(|top| top.began != state.step())?;
    let own = state.last_site().filter(|last| last.method == top.method).map(|last| last.pc);
    run.trace().call_returned_to(state).or(own)
}

/// Every place where a frame may wait with its next action among those wanted.
pub(super) fn waiting_sites(program: &Program, is_wanted: impl Fn(&Body, Pc) -> bool) -> Vec<Site> {
    let mut sites = Vec::new();
    for (method, declared) in program.user_methods() {
        let (body, all) = (&declared.body, declared.body.instructions.ids());
        if body.instructions.ids().any(|pc| is_wanted(body, pc)) {
            sites.extend(all.filter(|&pc| is_wanted(body, body.next_action(pc))).map(|pc| Site { method, pc }));
        }
    }
    sites
}

/// Whether a statement has no others in it. The header has them all.
pub(super) fn is_simple(body: &Body, statement: StatementId) -> bool {
    let following = body.statements.get(StatementId(statement.0 + 1));
    body.statements[statement].parent.is_some() && following.is_none_or(|next| next.parent != Some(statement))
}

/// The text that decides an instruction's line.
pub(super) fn home(body: &Body, pc: Pc) -> Span {
    if is_simple(body, body[pc].statement) { body.statement_span(pc) } else { body[pc].span }
}

/// Whether a loop that doesn't leave the line comes back to this action.
fn begins_turn(program: &Program, site: Site) -> bool {
    let (body, line) = (&program[site.method].body, Line::of(program, site));
    let later = body.instructions.ids().skip(site.pc.index());
    let mut on_line = later.take_while(|&pc| !body[pc].is_step || Line::of(program, Site { pc, ..site }) == line);
    // The hidden loop of `System.arraycopy` is within one simple statement.
    on_line.any(|pc| {
        !is_simple(body, body[pc].statement)
            && body.successors(pc).iter().any(|&to| to <= pc && body.next_action(to) == site.pc)
    })
}
