//! Long moves with no screen: progress on a terminal's standard error, and Ctrl-C.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar};

use super::Status;
use super::console::Console;
use crate::timeline::Progress;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A move shorter than this shows nothing.
const QUIET: Duration = Duration::from_millis(700);
const REDRAW: Duration = Duration::from_millis(100);

pub struct Patience<'a> {
    console: &'a Console,
    next_draw: Instant,
    spinner: Option<ProgressBar>,
}

impl<'a> Patience<'a> {
    pub fn new(console: &'a Console) -> Self {
        // A second Ctrl-C doesn't wait. Setting the handler fails only where it is set already, or can't be.
        let handler = || {
            if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(Status::Interrupted as i32);
            }
        };
        ctrlc::set_handler(handler).unwrap_or_default();
        Self { console, next_draw: Instant::now() + QUIET, spinner: None }
    }

    pub fn pace(&mut self, progress: Progress) -> ControlFlow<()> {
        if Instant::now() >= self.next_draw && !self.console.is_mid_line() {
            self.next_draw = Instant::now() + REDRAW;
            // It draws nothing unless standard error is a terminal.
            let spinner = self.spinner.get_or_insert_with(ProgressBar::new_spinner);
            spinner.set_message(format!("step {} (Ctrl-C stops)", HumanCount(progress.step)));
            spinner.tick();
        }
        if is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Before anything else is printed.
    pub fn clear(&mut self) {
        self.next_draw = Instant::now() + QUIET;
        self.spinner.take().iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Drop for Patience<'_> {
    fn drop(&mut self) {
        self.clear();
    }
}

pub fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

/// Whether Ctrl-C was pressed. What comes next may then be interrupted anew.
pub fn take_interruption() -> bool {
    IS_INTERRUPTED.swap(false, Ordering::Relaxed)
}
