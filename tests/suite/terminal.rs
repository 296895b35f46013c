//! The real binary in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    _folder: tempfile::TempDir,
}

/// Only so that a failure ends.
const PATIENCE: Duration = Duration::from_secs(60);

const SPIN: &str = "class Main { static void main() { long turns = 0; while (true) turns++; } }";

impl Terminal {
    fn open(program: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("Main.java"), program).unwrap();
        let pair = native_pty_system().openpty(PtySize { rows: 36, cols: 120, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_aliascope"));
        command.arg("Main.java");
        command.cwd(folder.path());
        command.env("XDG_CONFIG_HOME", folder.path());
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                sender.send(bytes[..count].to_vec()).ok();
            }
        });
        let (keyboard, parser) = (
            pair.master.take_writer().unwrap(),
            vt100::Parser::new(36.try_into().unwrap(), 120.try_into().unwrap(), 0),
        );
        let mut terminal = Self { child, master: pair.master, keyboard, output, parser, _folder: folder };
        terminal.press("", "step 0 ");
        assert!(terminal.parser.screen().alternate_screen());
        terminal
    }

    fn press(&mut self, keys: &str, awaited: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self.wait(|screen| screen.contents().contains(awaited));
    }

    fn wait(&mut self, is_there: impl Fn(&vt100::Screen) -> bool) {
        while !is_there(self.parser.screen()) {
            let bytes = self.output.recv_timeout(PATIENCE);
            self.parser.process(&bytes.unwrap_or_else(|_| panic!("{}", self.parser.screen().contents())));
        }
    }

    fn ends_restored(mut self) {
        self.wait(|screen| !screen.alternate_screen() && !screen.hide_cursor());
        assert!(self.child.wait().unwrap().success());
        assert_eq!(self.parser.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        #[cfg(unix)]
        assert!(format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON"));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            self.child.kill().ok();
        }
    }
}

#[test]
fn a_violation_is_found_and_stepped_back_from() {
    let mut terminal = Terminal::open(include_str!("../fixtures/screens/stolen.java"));
    terminal.press("s", "step 1 ");
    terminal.press("v", "✗ universes.reference");
    terminal.press("S", "✓ reference");
    terminal.press(":print guest.seen\r", "guest.seen = #2");
    terminal.press("q", "");
    terminal.ends_restored();
}

#[test]
fn ctrl_c_stops_an_endless_move_and_then_quits() {
    let mut terminal = Terminal::open(SPIN);
    terminal.press("c", "Esc stops");
    terminal.press("\x03", "interrupted");
    terminal.press("\x03", "");
    terminal.ends_restored();
}

#[cfg(unix)]
#[test]
fn a_signal_to_end_restores_the_terminal() {
    let mut terminal = Terminal::open(SPIN);
    terminal.press("c", "Esc stops");
    let child = terminal.child.process_id().unwrap();
    assert!(std::process::Command::new("sh").args(["-c", &format!("kill {child}")]).status().unwrap().success());
    terminal.ends_restored();
}
