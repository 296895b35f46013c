//! The heap as a graph for Graphviz, with each owner and what it owns as a cluster.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{FieldView, Scene};
use crate::discipline::{EdgeKind, Monitor, OwnerKind};
use crate::machine::Reference;

/// Graphviz gives up on clusters that nest much deeper, as a list of unique fields would make them.
const MOST_NESTING: usize = 12;
/// Of an array's elements that refer to no object.
const MOST_ROWS: usize = 32;

enum Task {
    Draw(Reference, usize),
    Close(usize),
}

impl Scene<'_> {
    pub fn heap_dot(&self) -> String {
        let objects = self.shown_objects();
        let mut lines = vec!["digraph heap {".to_owned(), "  rankdir=LR;".into(), "  node [shape=plain];".into()];
        let mut edges = Vec::new();
        self.draw_roots(&mut lines, &mut edges);
        let (live, mut owned) = (self.reachable(), FxHashMap::<_, Vec<_>>::default());
        let owner = |object| self.monitors.object(self.state, object).owner.map(|owner| owner.object);
        objects.iter().for_each(|&object| owned.entry(owner(object)).or_default().push(object));
        // Holders can form a cycle, so whatever no unowned object leads to is a root too.
        let roots = owned.get(&None).into_iter().flatten().chain(&objects);
        let mut tasks: Vec<_> = roots.rev().map(|&object| Task::Draw(object, 1)).collect();
        let mut drawn = FxHashSet::default();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Close(depth) => lines.push(format!("{}}}", indent(depth))),
                Task::Draw(object, mut depth) if drawn.insert(object) => {
                    let parts = owned.get(&Some(object)).map_or(&[][..], Vec::as_slice);
                    if !parts.is_empty() && depth <= MOST_NESTING {
                        lines.push(self.cluster(object, parts, depth));
                        tasks.push(Task::Close(depth));
                        depth += 1;
                    }
                    lines.push(indent(depth) + &self.draw_object(object, live.contains_key(object), &mut edges));
                    tasks.extend(parts.iter().rev().map(|&part| Task::Draw(part, depth)));
                }
                Task::Draw(..) => {}
            }
        }
        lines.extend(edges);
        lines.join("\n") + "\n}"
    }

    fn cluster(&self, owner: Reference, parts: &[Reference], depth: usize) -> String {
        let kind = |&part: &Reference| self.monitors.object(self.state, part).owner.map(|owner| owner.kind);
        let is_closed = parts.iter().any(|part| kind(part) != Some(OwnerKind::Modifier));
        let (number, style) = (self.state.heap()[owner].number, if is_closed { "rounded" } else { "rounded,dashed" });
        format!("{}subgraph cluster_{} {{ label=\"owned by {number}\"; style=\"{style}\";", indent(depth), number.0)
    }

    fn draw_roots(&self, lines: &mut Vec<String>, edges: &mut Vec<String>) {
        if self.selected().is_some() {
            let frame = self.frame_view(self.frame);
            let rows = frame.variables.iter().enumerate().map(|(port, variable)| {
                let is_drawn = |&object: &Reference| self.is_shown(object);
                edges.extend(
                    variable.object.filter(is_drawn).map(|target| self.edge("frame", port, target, variable.edge)),
                );
                row(port, &variable.name, &variable.value)
            });
            lines.push(format!("  {}", node("frame", &frame.name, &rows.collect::<String>(), "style=\"rounded\"")));
        }
        let statics = self.rows("statics", self.fields(None), edges);
        lines.extend(
            (!statics.is_empty()).then(|| format!("  {}", node("statics", "static", &statics, "style=\"rounded\""))),
        );
    }

    fn draw_object(&self, object: Reference, is_live: bool, edges: &mut Vec<String>) -> String {
        let name = self.node_name(object);
        let badge =
            self.monitors.object(self.state, object).badge.map(|badge| format!(" ({badge})")).unwrap_or_default();
        let title = self.object_title(object) + badge.as_str();
        let rows = self.rows(&name, self.fields(Some(object)), edges);
        if is_live {
            node(&name, &title, &rows, "")
        } else {
            node(&name, &(title + " (garbage)"), &rows, "color=\"gray\"")
        }
    }

    fn rows(&self, name: &str, fields: impl Iterator<Item = FieldView>, edges: &mut Vec<String>) -> String {
        let (mut rows, mut omitted) = (String::new(), 0);
        for (port, field) in fields.enumerate() {
            if port >= MOST_ROWS && field.target.is_none() && self.state.field_at(field.location).is_none() {
                omitted += 1;
                continue;
            }
            edges.extend(
                field
                    .target
                    .filter(|&target| self.is_shown(target))
                    .map(|target| self.edge(name, port, target, field.edge)),
            );
            rows += &row(port, &field.name, &field.value);
        }
        if omitted > 0 { rows + &format!("<tr><td colspan=\"2\">{omitted} more</td></tr>") } else { rows }
    }

    fn edge(&self, from: &str, port: usize, target: Reference, kind: EdgeKind) -> String {
        let style = match kind {
            EdgeKind::Ordinary => "",
            EdgeKind::Owning => " [penwidth=2, arrowhead=diamond]",
            EdgeKind::ReadOnly => " [style=dashed, label=\"read-only\"]",
            EdgeKind::DynamicAlias => " [style=dotted, label=\"dynamic alias\"]",
            EdgeKind::Illegal => " [color=red, label=\"illegal\"]",
        };
        format!("  {from}:p{port} -> {}{style};", self.node_name(target))
    }

    fn node_name(&self, object: Reference) -> String {
        format!("o{}", self.state.heap()[object].number.0)
    }
}

fn indent(depth: usize) -> String {
    "  ".repeat(depth)
}

fn node(name: &str, title: &str, rows: &str, attributes: &str) -> String {
    let title = format!("<tr><td colspan=\"2\"><b>{}</b></td></tr>", escaped(title));
    let table = format!("table cellborder=\"0\" cellspacing=\"0\" {attributes}");
    format!("{name} [label=<<{}>{title}{rows}</table>>];", table.trim_end())
}

fn row(port: usize, name: &str, value: &str) -> String {
    format!(
        "<tr><td align=\"left\">{}</td><td align=\"right\" port=\"p{port}\">{}</td></tr>",
        escaped(name),
        escaped(value)
    )
}

/// Graphviz expands `\N` and its like even in a table, and doesn't accept a `]` alone in one.
fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        '\\' => "\\\\".into(),
        ']' => "&#93;".into(),
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.to_string(),
        _ => character.to_string(),
    };
    text.chars().map(escape).collect()
}
