//! A new run of an edited program, with the breakpoints where their lines have gone.

use super::{Debugger, Line, Watched};
use crate::discipline::Checked;
use crate::program::{FieldId, Program};
use crate::syntax::SourceFile;

impl Debugger {
    /// On failure, nothing has changed. The notes are of the old run's steps, so they stay only if the text is the same.
    pub fn reload(&mut self, checked: Checked) -> Result<String, String> {
        let (old, new) = (self.context.checked.program.clone(), checked.program.clone());
        let texts =
            |program: &'_ Program| program.sources.user_files().map(|(_, file)| file.text.clone()).collect::<Vec<_>>();
        if texts(&old) == texts(&new) {
            return Ok("the program hasn't changed".into());
        }
        let mut fresh = Debugger::new(checked, self.launch.clone())?;
        let mut lost = Vec::new();
        for breakpoint in &self.stops.breakpoints {
            let condition = breakpoint.condition.as_ref().map(|condition| condition.text.as_str());
            let line = moved_line(&old, breakpoint.place(), &new).ok_or_else(|| "its file has gone".to_owned());
            fresh.stops.last_number = breakpoint.number - 1;
            if let Err(reason) = line.and_then(|line| fresh.stops.set_breakpoint(&new, line, condition)) {
                lost.push(format!("breakpoint {} is dropped: {reason}", breakpoint.number));
            }
        }
        for watchpoint in &self.stops.watchpoints {
            let target = match watchpoint.target {
                Watched::Field(object, field) => {
                    moved_field(&old, field, &new).map(|field| Watched::Field(object, field))
                }
                other => Some(other),
            };
            fresh.stops.last_number = watchpoint.number - 1;
            if target.map(|target| fresh.stops.set_watchpoint(&new, target)).is_none() {
                lost.push(format!("watchpoint {} is dropped: its field has gone", watchpoint.number));
            }
        }
        fresh.stops.last_number = self.stops.last_number;
        lost.extend((!self.notes.is_empty()).then(|| "the notes were on the old run, and are dropped".to_owned()));
        *self = fresh;
        Ok(std::iter::once("reloaded".to_owned()).chain(lost).collect::<Vec<_>>().join("; "))
    }
}

fn moved_line(old: &Program, line: Line, new: &Program) -> Option<Line> {
    let before = &old.sources[line.file];
    let (file, after) = new.sources.user_files().find(|(_, file)| file.name == before.name)?;
    Some(Line { file, number: follow(before, line.number, after) })
}

fn moved_field(old: &Program, field: FieldId, new: &Program) -> Option<FieldId> {
    let class = new.classes.ids().find(|&class| new[class].binary_name == old[old[field].class].binary_name)?;
    new.field_named(class, &old[field].name).filter(|&found| new[found].is_static == old[field].is_static)
}

/// The line whose text and neighbours are most like this one's, and of those the nearest.
fn follow(before: &SourceFile, line: u32, after: &SourceFile) -> u32 {
    const NEIGHBOURS: i32 = 4;
    fn text(file: &SourceFile, line: u32, offset: i32) -> &str {
        line.checked_add_signed(offset).filter(|&line| line > 0).map_or("", |line| file.line(line).trim())
    }
    let likeness = |candidate: u32| -> i32 {
        let is_same = |&offset: &i32| text(before, line, offset) == text(after, candidate, offset);
        let weight =
            |offset: i32| if offset == 0 { NEIGHBOURS * (NEIGHBOURS + 1) } else { NEIGHBOURS + 1 - offset.abs() };
        (-NEIGHBOURS..=NEIGHBOURS).filter(is_same).map(weight).sum()
    };
    let best = (1..=after.line_count()).min_by_key(|&candidate| (-likeness(candidate), candidate.abs_diff(line)));
    best.unwrap_or(line)
}
