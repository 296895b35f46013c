//! The whole screen, driven as a user drives it.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::look::Look;
use super::theme::Theme;
use super::{Start, keys, text};
use crate::debugger::{COMMANDS, Debugger, Launch};
use crate::discipline::{self, Request};
use crate::session;
use crate::syntax::SourceFile;
use crate::timeline::unhurried;

pub struct Screen {
    pub app: App,
    pub buffer: Buffer,
}

pub fn fixture(name: &str) -> String {
    std::fs::read_to_string(fixture_path(name)).unwrap()
}

fn fixture_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/screens").join(name)
}

pub fn debugger(name: &str, program: &str) -> Debugger {
    let checked = discipline::load(vec![SourceFile::new(name, program)], &Request::default());
    Debugger::new(checked.unwrap_or_else(|failure| panic!("{failure}")), Launch::default()).unwrap()
}

impl Screen {
    pub fn of(name: &str, size: (u16, u16)) -> Self {
        Self::of_program(debugger(name, &fixture(name)), vec![fixture_path(name)], size)
    }

    pub fn of_program(debugger: Debugger, paths: Vec<PathBuf>, size: (u16, u16)) -> Self {
        Self::new(Start::Program { debugger: Box::new(debugger), paths, request: Request::default() }, size)
    }

    fn new(start: Start, size: (u16, u16)) -> Self {
        let app = App::new(start, Look::new(Theme::built_in("dark").unwrap(), false));
        let mut screen = Self { app, buffer: Buffer::default() };
        screen.resize(size);
        screen
    }

    pub fn resize(&mut self, (width, height): (u16, u16)) {
        self.buffer.resize(Rect::new(0, 0, width, height));
        self.draw();
    }

    pub fn draw(&mut self) {
        self.buffer.reset();
        self.app.draw(&mut self.buffer);
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.app.handle(event, &mut unhurried);
        self.draw();
        self
    }

    /// Line breaks, tabs, `⎋` and arrows stand for their keys.
    pub fn keys(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            let code = match key {
                '\n' => KeyCode::Enter,
                '\t' => KeyCode::Tab,
                '⎋' => KeyCode::Esc,
                '↑' => KeyCode::Up,
                '↓' => KeyCode::Down,
                '←' => KeyCode::Left,
                '→' => KeyCode::Right,
                _ => KeyCode::Char(key),
            };
            self.send(Event::Key(code.into()));
        }
        self
    }

    fn mouse(&mut self, kind: MouseEventKind, (column, row): (u16, u16)) -> &mut Self {
        self.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    /// On the first place that shows a text.
    pub fn click(&mut self, wanted: &str) -> &mut Self {
        let shown = self.text();
        let place = |(y, line): (usize, &str)| Some((text::width(&line[..line.find(wanted)?]) as u16, y as u16));
        let place = shown.lines().enumerate().find_map(place).unwrap_or_else(|| panic!("no `{wanted}` in\n{shown}"));
        self.mouse(MouseEventKind::Down(MouseButton::Left), place).mouse(MouseEventKind::Up(MouseButton::Left), place)
    }

    pub fn text(&self) -> String {
        let line = |cells: &[ratatui::buffer::Cell]| {
            let mut line = String::new();
            for (x, cell) in cells.iter().enumerate() {
                // A wide character covers the next cell.
                line += if x > 0 && text::width(cells[x - 1].symbol()) > 1 { "" } else { cell.symbol() };
            }
            line.trim_end().to_owned() + "\n"
        };
        self.buffer.content.chunks(self.buffer.area.width.into()).map(line).collect()
    }

    #[track_caller]
    pub fn shows(&mut self, wanted: &str) -> &mut Self {
        assert!(self.text().contains(wanted), "no `{wanted}` in\n{}", self.text());
        self
    }

    #[track_caller]
    pub fn lacks(&mut self, unwanted: &str) -> &mut Self {
        assert!(!self.text().contains(unwanted), "`{unwanted}` in\n{}", self.text());
        self
    }

    pub fn debugger(&self) -> &Debugger {
        &self.app.workbench.as_ref().unwrap().debugger
    }
}

pub const LARGE: (u16, u16) = (120, 36);
pub const SMALL: (u16, u16) = (80, 24);

#[test]
fn each_discipline_shows_its_violation() {
    for name in ["pile", "stolen", "chain", "frozen"] {
        insta::assert_snapshot!(name, Screen::of(&format!("{name}.java"), LARGE).keys("v").text());
    }
}

#[test]
fn a_small_terminal_has_tabs() {
    let mut screen = Screen::of("pile.java", SMALL);
    insta::assert_snapshot!("small", screen.keys(":until 22\n").click("Δ").text());
    insta::assert_snapshot!("help", screen.keys("?").text());
}

#[test]
fn a_program_with_no_main_is_browsed() {
    let mut screen = Screen::of("library.java", SMALL);
    insta::assert_snapshot!("browsing", screen.text());
    screen.keys("↑↑").shows("alias(this.top)").shows("no error on this line").keys("s").shows("has no `main`");
}

#[test]
fn a_history_stays_open_while_its_entries_are_visited() {
    let mut screen = Screen::of("stolen.java", LARGE);
    screen.keys("vy↓\n").shows("▶ step 5 ").shows(" step 5 of").keys("G\n").shows("wrote #4.taken = #3");
    screen.keys("S").lacks("Violation");
}

#[test]
fn the_source_takes_breakpoints_searches_and_runs_to_the_cursor() {
    let mut screen = Screen::of("list.java", LARGE);
    screen.keys("/TAIL\n").shows("`TAIL` isn't in the program");
    screen.keys("/tail =\n").shows("match 1 of 2").keys(";").shows("›11").keys("u").shows("▶11");
    screen.click(" 7 ").shows("breakpoint 1 at list.java:7").keys("c").shows("●▶ 7").shows("value 20");
    screen.keys("b").lacks("●▶").keys(":break 7 if value == 40\n").shows("◐▶ 7").keys("c").shows("value 40");
}

#[test]
fn the_prompt_completes_and_recalls() {
    let mut screen = Screen::of("list.java", LARGE);
    screen.keys(":goto end\n:pri\tcur\t.\t").shows(" at  list").keys("\t.v\t\n").shows("cursor.at.value = 30");
    screen.keys(":wh↑").shows(":print cursor.at.value").keys("↑").shows(":goto end").keys("↓↓").shows(":wh\n");
    screen.keys("\n").shows("✗ `wh` could be `where` or `why`");
}

#[test]
fn frames_are_selected_with_keys_and_the_mouse() {
    let mut screen = Screen::of("list.java", LARGE);
    screen.keys(":until 11\n").shows("▶ List.add").shows("node↓").keys("<").shows("▶ Main.main").lacks("node↓");
    screen.click("List.add").shows("▶ List.add").keys("↓").shows("Effects of Main.main");
}

#[test]
fn an_object_leads_to_its_creation_its_last_write_and_a_watchpoint() {
    let mut screen = Screen::of("list.java", LARGE);
    screen.keys(":goto end\n").click("next   #4").shows("Object #3").keys("m").shows("wrote #3.next = #4");
    screen
        .keys("i")
        .shows("the creation of #3")
        .keys("W")
        .shows("watchpoint 1")
        .keys("c")
        .shows("#3.next changed from null to #4");
    screen.keys(":goto end\n\n↓↓\n").shows("Object #2");
}

#[test]
fn the_timeline_scrubs() {
    let mut screen = Screen::of("list.java", LARGE);
    let end = screen.debugger().extent().furthest;
    screen.mouse(MouseEventKind::Down(MouseButton::Left), (119, 34));
    assert_eq!(screen.debugger().step(), end);
    screen.mouse(MouseEventKind::Drag(MouseButton::Left), (60, 3));
    assert!(screen.debugger().step().abs_diff(end / 2) <= 1);
}

#[test]
fn an_interrupted_move_leaves_a_usable_position() {
    let program = "class Main { static void main() { long turns = 0; while (true) turns++; } }";
    let (mut screen, mut reports) = (Screen::of_program(debugger("spin.java", program), Vec::new(), LARGE), 0);
    screen.app.handle(Event::Key(KeyCode::Char('c').into()), &mut |_| {
        reports += 1;
        if reports < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    screen.draw();
    let step = screen.shows("interrupted").debugger().step();
    assert!(step > 0);
    assert_eq!(screen.keys("S").debugger().step(), step - 1);
}

#[test]
fn nothing_is_overwritten_or_lost_without_a_question() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tour.ron");
    std::fs::write(&path, "precious").unwrap();
    let mut screen = Screen::of("list.java", LARGE);
    screen.keys("sssalook here\n").shows("¶ look here").keys("q").shows("The notes aren't saved").keys("n");
    screen.keys(&format!(":save {}\n", path.display())).shows("Overwrite it?").keys("n");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "precious");
    screen.keys(&format!(":save {}\n", folder.path().join("no/tour.ron").display())).shows("wasn't saved");
    screen.keys(":↑↑\ny").shows("saved").keys("w").lacks("Overwrite").keys("q");
    assert!(screen.app.has_ended());
    let opened = Box::new(session::open(&path, &mut unhurried).unwrap());
    Screen::new(Start::Session { opened, path: Some(path) }, SMALL).shows("step 3 ").shows("¶ look here");
}

#[test]
fn reloading_keeps_the_breakpoints_or_else_the_old_run() {
    let folder = tempfile::tempdir().unwrap();
    let (path, program) = (folder.path().join("ring.java"), fixture("ring.java"));
    let mut screen = Screen::of_program(debugger(&path.to_string_lossy(), &program), vec![path.clone()], LARGE);
    std::fs::write(&path, program.replace("char guest;", "char guest")).unwrap();
    screen.keys(":break 16\ncr").shows("the old run stays").shows("ring.java:").keys("⎋").shows("●▶16");
    std::fs::write(&path, format!("// Musical chairs.\n\n{program}")).unwrap();
    screen.keys("r").shows("reloaded").shows("step 0 ").keys("c").shows("●▶18");
}

#[test]
fn every_example_opens_from_the_gallery_and_leads_back_to_it() {
    let mut screen = Screen::new(Start::Gallery, SMALL);
    for entry in session::gallery::ENTRIES {
        screen.shows(&format!("▶ {}", entry.name)).keys("\n").shows(" step ").keys("]]vq↓");
    }
    assert!(screen.shows("aliascope: examples").keys("q").app.has_ended());
}

#[test]
fn ascii_has_a_likeness_for_every_sign() {
    for name in ["deque.java", "stolen.java", "pile.java", "frozen.java", "chain.java"] {
        let mut screen = Screen::of(name, (160, 140));
        screen.app.look.is_ascii = true;
        for keys in [":goto end\n", "v", "\t→", "t", "?"] {
            let marks = |text: String| text.matches('?').count();
            let plain = screen.keys(keys).text();
            screen.app.look.is_ascii = false;
            screen.draw();
            assert!(plain.is_ascii() && marks(plain.clone()) == marks(screen.text()), "{plain}");
            screen.app.look.is_ascii = true;
        }
    }
}

#[test]
fn random_keys_clicks_and_sizes_never_break_the_screen() {
    let commands = COMMANDS.iter().filter_map(|spec| spec.key).filter(|key| !"wq".contains(*key)).map(KeyCode::Char);
    let editing =
        [KeyCode::Backspace, KeyCode::Delete, KeyCode::Char('界'), KeyCode::Char('\u{1b}'), KeyCode::Char('3')];
    let codes: Vec<_> = keys::bound_keys().map(|(code, _)| code).chain(commands).chain(editing).collect();
    let (down, drag) = (MouseEventKind::Down(MouseButton::Left), MouseEventKind::Drag(MouseButton::Left));
    let kinds =
        [down, down, down, drag, MouseEventKind::ScrollUp, MouseEventKind::ScrollDown, MouseEventKind::ScrollRight];
    let names = ["awkward", "deque", "stolen", "pile", "frozen", "chain", "library", "crowd"];
    for (seed, name) in names.into_iter().enumerate() {
        let (mut random, mut screen) =
            (fastrand::Rng::with_seed(seed as u64), Screen::of(&format!("{name}.java"), SMALL));
        for _ in 0..std::env::var("ALIASCOPE_EVENTS").map_or(250, |count| count.parse().unwrap()) {
            let area = screen.buffer.area;
            match random.u8(..40) {
                0 => screen.resize((random.u16(1..12), random.u16(1..8))),
                1..4 => screen.resize((random.u16(1..140), random.u16(1..44))),
                4..6 => drop(screen.keys("⎋⎋").mouse(down, (random.u16(..area.width), area.height.saturating_sub(2)))),
                6..16 => drop(
                    screen
                        .mouse(random.choice(kinds).unwrap(), (random.u16(..=area.width), random.u16(..=area.height))),
                ),
                16 => drop(screen.send(Event::Paste("\u{1b}[2J\t界\n".into()))),
                _ => {
                    let code = codes[random.usize(..codes.len())];
                    // Enter could run a `save` that completion has come upon.
                    let is_saving = screen.text().lines().last().is_some_and(|line| line.starts_with(':'));
                    screen.send(Event::Key(KeyEvent::from(if is_saving && code == KeyCode::Enter {
                        KeyCode::Esc
                    } else {
                        code
                    })));
                }
            }
            assert!(
                screen.buffer.content.iter().all(|cell| !cell.symbol().contains(char::is_control)),
                "{}",
                screen.text()
            );
        }
        screen.resize(LARGE);
        screen.keys("⎋⎋⎋").shows("? help");
    }
}
