//! The real terminal: taking it over, the loop of events, and leaving it as it was found.

use std::collections::VecDeque;
use std::io::{self, Stdout};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyCode, KeyEventKind, MouseEventKind};
use crossterm::{cursor, execute, terminal};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;

use super::app::App;
use super::arrangement::cut_bottom;
use super::look::Look;
use super::{bars, keys};
use crate::timeline::Progress;

/// A move that takes less shows no progress.
const PATIENCE: Duration = Duration::from_millis(80);

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

struct Console {
    terminal: Terminal<CrosstermBackend<Stdout>>,
    /// The last frame, which progress is drawn over.
    shown: Buffer,
    /// What was typed during a long move.
    waiting: VecDeque<Event>,
    /// By a signal from another process.
    is_told_to_end: Arc<AtomicBool>,
}

pub fn run(mut app: App) -> io::Result<()> {
    let earlier_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        restore();
        earlier_hook(panic);
    }));
    let result = Console::take().and_then(|mut console| console.serve(&mut app));
    restore();
    result
}

fn restore() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        // If the terminal has gone, there is nothing to restore.
        execute!(io::stdout(), event::DisableMouseCapture, event::DisableBracketedPaste).ok();
        execute!(io::stdout(), terminal::LeaveAlternateScreen, cursor::Show).ok();
        terminal::disable_raw_mode().ok();
    }
}

impl Console {
    fn take() -> io::Result<Self> {
        let is_told_to_end = Arc::default();
        for signal in [signal_hook::consts::SIGTERM, signal_hook::consts::SIGINT] {
            signal_hook::flag::register(signal, Arc::clone(&is_told_to_end))?;
        }
        IS_TAKEN.store(true, Ordering::SeqCst);
        terminal::enable_raw_mode()?;
        execute!(io::stdout(), terminal::EnterAlternateScreen, event::EnableMouseCapture)?;
        execute!(io::stdout(), event::EnableBracketedPaste).ok();
        // The theme has answered NO_COLOR already, and one that the user names wins over it.
        crossterm::style::force_color_output(true);
        let terminal = Terminal::new(CrosstermBackend::new(io::stdout()))?;
        Ok(Self { terminal, shown: Buffer::default(), waiting: VecDeque::new(), is_told_to_end })
    }

    fn serve(&mut self, app: &mut App) -> io::Result<()> {
        while !app.has_ended() {
            let frame = self.terminal.draw(|frame| {
                if let Some(cursor) = app.draw(frame.buffer_mut()) {
                    frame.set_cursor_position(cursor);
                }
            })?;
            self.shown.clone_from(frame.buffer);
            let Some(event) = self.next_event(app)? else { break };
            let (look, mut due) = (app.look.clone(), Instant::now() + PATIENCE);
            // One Esc also stops what follows a move, such as gathering a history.
            let mut flow = ControlFlow::Continue(());
            app.handle(event, &mut |progress| {
                flow?;
                flow = self.report(progress, &look, &mut due).unwrap_or(ControlFlow::Break(()));
                flow
            });
        }
        Ok(())
    }

    /// `None` if the process is told to end.
    fn next_event(&mut self, app: &mut App) -> io::Result<Option<Event>> {
        let mut has_idled = false;
        while !self.is_told_to_end.load(Ordering::Relaxed) {
            self.gather(if self.waiting.is_empty() { PATIENCE * 2 } else { Duration::ZERO })?;
            if let Some(event) = self.waiting.pop_front() {
                return Ok(Some(event));
            }
            if !std::mem::replace(&mut has_idled, true) {
                app.idle(&mut |_| match self.gather(Duration::ZERO) {
                    Ok(()) if self.waiting.is_empty() => ControlFlow::Continue(()),
                    _ => ControlFlow::Break(()),
                });
            }
        }
        Ok(None)
    }

    /// Reads all that has come. Of a drag only the latest place matters.
    fn gather(&mut self, mut patience: Duration) -> io::Result<()> {
        let is_drag =
            |event: &Event| matches!(event, Event::Mouse(mouse) if matches!(mouse.kind, MouseEventKind::Drag(_)));
        while event::poll(std::mem::take(&mut patience))? {
            match event::read()? {
                Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved => {}
                Event::Key(key) if key.kind == KeyEventKind::Release => {}
                event => {
                    if is_drag(&event) && self.waiting.back().is_some_and(is_drag) {
                        self.waiting.pop_back();
                    }
                    self.waiting.push_back(event);
                }
            }
        }
        Ok(())
    }

    fn report(&mut self, progress: Progress, look: &Look, due: &mut Instant) -> io::Result<ControlFlow<()>> {
        if Instant::now() < *due {
            return Ok(ControlFlow::Continue(()));
        }
        self.gather(Duration::ZERO)?;
        let stops =
            |event: &Event| matches!(event, Event::Key(key) if key.code == KeyCode::Esc || keys::is_interrupt(*key));
        if let Some(index) = self.waiting.iter().position(stops) {
            // What was typed ahead was meant for where the move would have ended.
            self.waiting.drain(..=index);
            return Ok(ControlFlow::Break(()));
        }
        *due = Instant::now() + PATIENCE / 2;
        self.terminal.draw(|frame| {
            let buffer = frame.buffer_mut();
            for position in buffer.area.intersection(self.shown.area).positions() {
                buffer[position] = self.shown[position].clone();
            }
            bars::progress(buffer, cut_bottom(buffer.area, 1).1, progress, &look.theme);
            look.finish(buffer);
        })?;
        Ok(if self.is_told_to_end.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }
}
