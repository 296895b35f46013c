//! The keys of the screen itself. Those of the debugger's commands are in its own table.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::list::{Motion, Row};
use super::text::{padded, span};
use super::theme::Theme;
use crate::debugger::{COMMANDS, Group};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Go(Motion),
    Enter,
    Dismiss,
    Focus(isize),
    Zoom,
    Prompt,
    Theme,
    Search,
    SearchAgain { is_forwards: bool },
    NextError,
    File(isize),
    Heap(HeapAction),
    Creation,
    LastWrite,
    Watch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeapAction {
    Pan(i32, i32),
    Tree,
    Owners,
    Garbage,
    Density,
    Fold,
    Tidy,
}

struct Binding {
    /// As help shows the keys.
    label: &'static str,
    keys: &'static [(KeyCode, Action)],
    help: &'static str,
}

const BINDINGS: &[(&str, &[Binding])] = {
    use Action::*;
    use HeapAction::*;
    use KeyCode::{BackTab, Char, Down, End, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up};
    use Motion::*;
    const fn bind(label: &'static str, keys: &'static [(KeyCode, Action)], help: &'static str) -> Binding {
        Binding { label, keys, help }
    }
    &[
        (
            "The screen",
            &[
                bind("Tab", &[(Tab, Focus(1)), (BackTab, Focus(-1))], "the next pane; with Shift, the previous"),
                bind(
                    "arrows",
                    &[(Up, Go(Rows(-1))), (Down, Go(Rows(1))), (Left, Go(Columns(-1))), (Right, Go(Columns(1)))],
                    "move in the pane",
                ),
                bind(
                    "h j k l",
                    &[
                        (Char('k'), Go(Rows(-1))),
                        (Char('j'), Go(Rows(1))),
                        (Char('h'), Go(Columns(-1))),
                        (Char('l'), Go(Columns(1))),
                    ],
                    "the same",
                ),
                bind("PgUp PgDn", &[(PageUp, Go(Pages(-1))), (PageDown, Go(Pages(1)))], "a page at a time"),
                bind(
                    "g G",
                    &[(Char('g'), Go(First)), (Char('G'), Go(Last)), (Home, Go(First)), (End, Go(Last))],
                    "the top and the bottom, as Home and End",
                ),
                bind("Enter", &[(KeyCode::Enter, Action::Enter)], "go to the step, frame or object under the cursor"),
                bind("Esc", &[(Esc, Dismiss)], "stop a long move; close, unzoom or unselect"),
                bind("z", &[(Char('z'), Zoom)], "zoom the pane to the whole screen, and back"),
                bind(":", &[(Char(':'), Prompt)], "type a command; Tab completes, ↑ and ↓ recall"),
                bind("T", &[(Char('T'), Theme)], "the next theme"),
            ],
        ),
        (
            "The source (b and u use the cursor's line)",
            &[
                bind("/", &[(Char('/'), Search)], "search"),
                bind(
                    "; ,",
                    &[(Char(';'), SearchAgain { is_forwards: true }), (Char(','), SearchAgain { is_forwards: false })],
                    "the next match, and the previous",
                ),
                bind("e", &[(Char('e'), NextError)], "the checker's next error, in full"),
                bind("{ }", &[(Char('{'), File(-1)), (Char('}'), File(1))], "the previous file, and the next"),
            ],
        ),
        (
            "The heap (arrows select an object, and Enter opens it)",
            &[
                bind(
                    "H J K L",
                    &[
                        (Char('H'), Heap(Pan(-8, 0))),
                        (Char('J'), Heap(Pan(0, 3))),
                        (Char('K'), Heap(Pan(0, -3))),
                        (Char('L'), Heap(Pan(8, 0))),
                    ],
                    "pan, as Shift and the arrows, or dragging",
                ),
                bind("t", &[(Char('t'), Heap(Tree))], "the tree view: each object inside its owner's boundary"),
                bind("o", &[(Char('o'), Heap(Owners))], "hide or show owner edges"),
                bind("x", &[(Char('x'), Heap(Garbage))], "hide or show garbage"),
                bind("d", &[(Char('d'), Heap(Density))], "full boxes, compact ones, or whichever fit"),
                bind("=", &[(Char('='), Heap(Tidy))], "arrange the boxes for this step, or for the whole run again"),
                bind("Space", &[(Char(' '), Heap(Fold))], "fold or unfold what hangs from the selected object"),
                bind("i", &[(Char('i'), Creation)], "to the step that created the selected object"),
                bind("m", &[(Char('m'), LastWrite)], "back to the step that last wrote the selected field"),
                bind("W", &[(Char('W'), Watch)], "watch the selected field or object"),
            ],
        ),
    ]
};

const LEGEND: &[(&str, &str)] = &[
    ("●──▶", "a reference"),
    ("◆━━▶", "a unique or unshared field, or a reference from an owner that outsiders may not refer into"),
    ("◇──▶", "a reference from an owner that outsiders may read through, but not write"),
    ("◆╍╍▷ ◇╌╌▷", "those two kinds of owner, where no field says so"),
    ("○┈┈▶", "a read-only reference"),
    ("✗══▶", "a reference that breaks an invariant"),
    ("n ○n ↪n ✗n", "a variable of the selected frame: ordinary, read-only, a dynamic alias, illegal"),
    ("* ›", "what the last step wrote or created; what it read"),
    ("w r", "on a box or a field: the selected frame's clause lets it write there; only read"),
    ("!", "the frame has touched this field outside its clause"),
    ("⋯ 12 more", "objects that are folded away"),
    ("● ◐ ✗ ¶", "in the source and the timeline: a breakpoint; one with a condition; an error or violation; a note"),
];

pub fn action(key: KeyEvent) -> Option<Action> {
    let code = match (key.code, key.modifiers.contains(KeyModifiers::SHIFT)) {
        (KeyCode::Left, true) => KeyCode::Char('H'),
        (KeyCode::Down, true) => KeyCode::Char('J'),
        (KeyCode::Up, true) => KeyCode::Char('K'),
        (KeyCode::Right, true) => KeyCode::Char('L'),
        (code, _) => code,
    };
    bound_keys().find(|&(bound, _)| bound == code).map(|(_, action)| action)
}

pub fn bound_keys() -> impl Iterator<Item = (KeyCode, Action)> {
    BINDINGS.iter().flat_map(|(_, bindings)| *bindings).flat_map(|binding| binding.keys).copied()
}

pub fn is_interrupt(key: KeyEvent) -> bool {
    key.code == KeyCode::Char('c') && key.modifiers.contains(KeyModifiers::CONTROL)
}

pub fn is_chord(key: KeyEvent) -> bool {
    // Both together are how some keyboards type `{` or `]`.
    key.modifiers.contains(KeyModifiers::CONTROL) != key.modifiers.contains(KeyModifiers::ALT)
}

/// The debugger's commands that have a place in the hint bar.
pub fn command_hints(groups: &[Group]) -> impl Iterator<Item = (String, &'static str)> {
    let chosen = COMMANDS.iter().filter(|spec| groups.contains(&spec.group));
    chosen.filter_map(|spec| Some((spec.key?.to_string(), spec.hint?)))
}

pub fn help(theme: &Theme) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut section = |title: &str, entries: Vec<Row>| {
        rows.extend((!rows.is_empty()).then(Row::default));
        rows.push(Row::plain(title, theme.title));
        rows.extend(entries.into_iter().map(Row::hanging));
    };
    for group in Group::ALL {
        let entries = group.commands().map(|spec| {
            let key = span(format!(" {} ", spec.key.unwrap_or(' ')), theme.key);
            Row::new([key, span(padded(&(spec.usage() + " "), 21), theme.type_name), spec.help.into()])
        });
        section(group.title(), entries.collect());
    }
    let entry = |label, help: &'static str| Row::new([span(format!(" {}", padded(label, 11)), theme.key), help.into()]);
    for (title, bindings) in BINDINGS {
        section(title, bindings.iter().map(|binding| entry(binding.label, binding.help)).collect());
    }
    section("Signs", LEGEND.iter().map(|&(sign, meaning)| entry(sign, meaning)).collect());
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings() {
        let commands = COMMANDS.iter().filter_map(|spec| spec.key.map(KeyCode::Char));
        let mut seen = std::collections::HashSet::new();
        for code in bound_keys().map(|(code, _)| code).chain(commands) {
            assert!(seen.insert(code), "{code}");
        }
    }
}
