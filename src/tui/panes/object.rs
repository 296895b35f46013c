//! The selected object: its type, its owner, its fields and who refers to it.

use ratatui::style::Style;

use super::oddity;
use crate::debugger::{FieldView, Scene};
use crate::discipline::{Monitor, OwnerKind};
use crate::machine::Reference;
use crate::tui::list::{Row, Target};
use crate::tui::text::{grouped, span};
use crate::tui::theme::Theme;

const MOST_FIELDS: usize = 1_000;
const MOST_REFERRERS: usize = 100;

pub fn rows(scene: Scene, object: Reference, theme: &Theme) -> Vec<Row> {
    let (heap, view) = (scene.state.heap(), scene.monitors.object(scene.state, object));
    let badge = view.badge.map(|badge| span(format!(" {badge}"), theme.annotation));
    let mut rows = vec![Row::new([span(scene.type_name(object), theme.type_name)].into_iter().chain(badge))];
    if let Some(owner) = view.owner.filter(|owner| heap.get(owner.object).is_some()) {
        let relation = match owner.kind {
            OwnerKind::Holder => "held by ",
            OwnerKind::Dominator => "owned by ",
            OwnerKind::Modifier => "modified by ",
        };
        let row = Row::new([span(relation, theme.faint), span(scene.state.object_name(owner.object), theme.owner)]);
        rows.push(row.to(Target::Object(heap[owner.object].number)));
    }
    for field in scene.fields(Some(object)).take(MOST_FIELDS) {
        let target = Target::Field(field.location, field.target.map(|target| heap[target].number));
        let remarks = span(remarks(&field), theme.faint);
        rows.push(Row::new([format!(" {} = {}", field.name, field.value).into(), remarks]).to(target));
    }
    let more = (heap[object].length as usize).saturating_sub(MOST_FIELDS);
    rows.extend((more > 0).then(|| Row::plain(format!(" ⋯ {} more", grouped(more as u64)), theme.faint)));
    let referrers = referrers(scene, object, theme);
    rows.push(Row::plain(if referrers.is_empty() { "nothing refers to it" } else { "referred to by" }, theme.faint));
    rows.extend(referrers);
    rows.push(Row::plain(format!("created at step {}", grouped(heap[object].created)), theme.faint));
    rows
}

fn referrers(scene: Scene, object: Reference, theme: &Theme) -> Vec<Row> {
    let variables = scene.variables_naming(object).map(|(frame, name)| {
        let method = scene.program().method_name(scene.state.frames()[frame].method);
        Row::new([span(format!(" {name}"), theme.variable), span(format!(" in {method}"), theme.faint)])
            .to(Target::Frame(frame))
    });
    let fields = scene.locations_holding(object).map(|location| {
        let name = span(format!(" {}", scene.location_name(location)), Style::new());
        Row::new([name, span(remarks(&scene.field_view(location)), theme.faint)])
            .to(Target::Field(location, scene.state.place(location).object))
    });
    let mut all = variables.take(MOST_REFERRERS / 2).chain(fields);
    let mut rows: Vec<_> = all.by_ref().take(MOST_REFERRERS).collect();
    rows.extend(all.next().map(|_| Row::plain(" ⋯ and more", theme.faint)));
    rows
}

fn remarks(field: &FieldView) -> String {
    let words = field.label.as_deref().into_iter().chain(oddity(field.edge).map(|(_, words)| words));
    words.map(|word| format!(" {word}")).collect()
}
