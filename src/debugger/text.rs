//! The panes as text.

use super::{AccessView, FieldView, InvariantState, Scene};
use crate::discipline::{Coverage, EdgeKind, Monitor, OwnerKind, TargetTree};
use crate::machine::{Kind, Reference};
use crate::syntax::printable;

/// At each end of a deep stack.
const MOST_FRAMES: usize = 50;
const MOST_OBJECTS: usize = 1_000;
const MOST_ELEMENTS: usize = 50;

impl Scene<'_> {
    /// Where the run is: the step and what it did, the next line, what broke, and how the run ended.
    pub fn status_text(&self) -> String {
        let sources = &self.program().sources;
        let mut lines = vec![format!("step {}: {}", self.state.step(), self.phrase())];
        lines.extend(self.violations().iter().map(|violation| {
            format!("violation[{}] at {}: {}", violation.invariant, sources.place(violation.span), violation.message)
        }));
        if let (Some(line), Some(frame)) = (self.line(), self.selected()) {
            let (method, code) =
                (self.program().method_name(frame.method), sources[line.file].line(line.number).trim());
            lines.push(format!("{} in {method}: {}", line.name(sources), clipped(code, 160)));
        }
        lines.extend(self.ending());
        printable(&lines.join("\n")).into_owned()
    }

    pub fn stack_text(&self) -> String {
        let count = self.user_frames().count();
        let mut lines = vec![format!("step {}", self.state.step())];
        for (number, index) in self.user_frames().enumerate() {
            if number < MOST_FRAMES || number + MOST_FRAMES >= count || index == self.frame {
                lines.push(self.frame_text(number, index));
            } else if number == MOST_FRAMES {
                lines.push(format!("  … frames {number} to {} are left out", count - MOST_FRAMES - 1));
            }
        }
        lines.join("\n")
    }

    /// `number` counts the user's frames from the innermost.
    pub(super) fn frame_text(&self, number: usize, index: usize) -> String {
        let view = self.frame_view(index);
        let marker = if index == self.frame { '>' } else { ' ' };
        let file = printable(&self.program().sources[view.span.file].name);
        let heading = format!("{marker} {number}  {} at {file}:{}", view.name, view.line);
        view.variables.iter().fold(heading, |text, variable| {
            format!("{text}\n       {} = {}{}", variable.name, variable.value, remarks([edge_word(variable.edge)]))
        })
    }

    /// What is reachable comes first, so that garbage is what a big heap leaves out.
    pub fn heap_text(&self) -> String {
        let (live, mut objects) = (self.reachable(), self.shown_objects());
        objects.sort_by_key(|&object| !live.contains_key(object));
        let mut lines: Vec<_> = self.fields(None).map(|field| format!("static {}", field_text(&field))).collect();
        lines.extend(
            objects.iter().take(MOST_OBJECTS).map(|&object| self.object_text(object, live.contains_key(object))),
        );
        if objects.len() > MOST_OBJECTS {
            let more = objects.len() - MOST_OBJECTS;
            lines.push(format!("… and {more} more objects: `print #N` shows any of them, and `heap --dot` all"));
        }
        if lines.is_empty() { "the heap is empty".into() } else { lines.join("\n") }
    }

    pub fn delta_text(&self) -> String {
        let method = self.selected().map(|frame| self.program().method_name(frame.method)).unwrap_or_default();
        let Some(rows) = self.delta() else { return format!("there is no Δ in {method}: `latte` keeps one") };
        let width = rows.iter().map(|row| row.binding.name.chars().count() + 1).max().unwrap_or(0);
        let mut lines = vec![format!("Δ in {method}")];
        for row in rows {
            let (marker, binding) = (if row.is_changed { '*' } else { ' ' }, row.binding);
            let before = row.before.map(|before| format!("was {before}"));
            let lost =
                binding.lost.map(|lost| format!("{}, at {}", lost.text, self.program().sources.place(lost.span)));
            let (name, remarks) = (binding.name + ":", remarks([before.as_deref(), lost.as_deref()]));
            lines.push(format!("{marker} {name:width$} {} {}{remarks}", binding.annotation, binding.class));
        }
        printable(&lines.join("\n")).into_owned()
    }

    pub fn effects_text(&self) -> String {
        let view = self.effects();
        let listed = |names: Vec<&str>| if names.is_empty() { "nothing".to_owned() } else { names.join(", ") };
        let those = |test: fn(&AccessView) -> bool| {
            listed(view.accesses.iter().filter(|access| test(access)).map(|access| access.name.as_str()).collect())
        };
        let mut lines = vec![format!("effects of {}", view.method)];
        if let Some(clause) = &view.clause {
            let [reads, writes] =
                [&clause.reads, &clause.writes].map(|half| listed(half.iter().map(String::as_str).collect()));
            let default = remarks([(!clause.is_written).then_some("by default")]);
            lines.push(format!("  declared  reads {reads} writes {writes}{default}"));
        }
        lines.push(format!("  read      {}", those(|access| access.was_read)));
        lines.push(format!("  written   {}", those(|access| access.was_written)));
        lines.extend((view.omitted > 0).then(|| format!("            … and {} more locations", view.omitted)));
        if view.accesses.iter().any(|access| access.is_outside) {
            lines.push(format!("  outside   {}", those(|access| access.is_outside)));
        }
        if view.accesses.iter().any(|access| access.coverage == Some(Coverage::Exempt)) {
            lines.push(format!("  exempt    {}", those(|access| access.coverage == Some(Coverage::Exempt))));
        }
        let routed = view.accesses.iter().filter(|access| access.route.len() > 1);
        lines.extend(routed.map(|access| format!("  route     {}", access.route.join(" → "))));
        view.clause.iter().flat_map(|clause| &clause.trees).for_each(|tree| add_tree(tree, &mut lines));
        printable(&lines.join("\n")).into_owned()
    }

    pub fn invariants_text(&self) -> String {
        let line = |(name, state)| match state {
            InvariantState::Holds => format!("{name} holds"),
            InvariantState::BreaksNow => format!("{name} is broken by this step"),
            InvariantState::Broken(step) => format!("{name} was broken at step {step}"),
        };
        let lines: Vec<_> = self.invariants().into_iter().map(line).collect();
        if lines.is_empty() { "plain Java has no invariants".into() } else { lines.join("\n") }
    }

    fn object_text(&self, object: Reference, is_live: bool) -> String {
        let (found, view) = (self.state.heap()[object], self.monitors.object(self.state, object));
        let owner = view.owner.and_then(|owner| {
            let manner = if owner.kind == OwnerKind::Modifier { ", as modifier" } else { "" };
            Some(format!("owned by {}{manner}", self.state.heap().get(owner.object)?.number))
        });
        let is_array = matches!(found.kind, Kind::Array(_));
        let most = if is_array { MOST_ELEMENTS } else { usize::MAX };
        let part = |field: FieldView| {
            if is_array { field.value + &remarks([edge_word(field.edge)]) } else { field_text(&field) }
        };
        let mut parts: Vec<_> = self.fields(Some(object)).take(most).map(part).collect();
        parts.extend((found.length as usize > most).then(|| "…".to_owned()));
        let remarks = remarks([owner.as_deref(), view.badge, (!is_live).then_some("garbage")]);
        format!("{} {{{}}}{remarks}", self.object_title(object), parts.join(", "))
    }
}

pub(super) fn clipped(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

fn field_text(field: &FieldView) -> String {
    let edge = edge_word(field.edge).filter(|_| field.target.is_some() && field.edge != EdgeKind::Owning);
    let edge = edge.filter(|&word| field.label.as_deref() != Some(word));
    format!("{} = {}{}", field.name, field.value, remarks([field.label.as_deref(), edge]))
}

fn edge_word(edge: EdgeKind) -> Option<&'static str> {
    match edge {
        EdgeKind::Ordinary => None,
        EdgeKind::Owning => Some("owning"),
        EdgeKind::ReadOnly => Some("read-only"),
        EdgeKind::DynamicAlias => Some("dynamic alias"),
        EdgeKind::Illegal => Some("illegal"),
    }
}

/// In parentheses after a space, if there are any.
fn remarks<const N: usize>(remarks: [Option<&str>; N]) -> String {
    let present: Vec<_> = remarks.into_iter().flatten().collect();
    if present.is_empty() { String::new() } else { format!(" ({})", present.join("; ")) }
}

fn add_tree(root: &TargetTree, lines: &mut Vec<String>) {
    let mut waiting = vec![(root, 0)];
    while let Some((tree, depth)) = waiting.pop() {
        let heading = if depth == 0 { "region" } else { "" };
        let done = remarks([tree.was_read.then_some("read"), tree.was_written.then_some("written")]);
        lines.push(format!("  {heading:10}{}{}{done}", "  ".repeat(depth), tree.name));
        waiting.extend(tree.parts.iter().rev().map(|part| (part, depth + 1)));
    }
}
