//! The plain version of Latte's monitors, which the tests compare the incremental one with.

use std::sync::Arc;

use super::Checked;
use crate::discipline::Monitor;
use crate::discipline::aliasing::monitor::oracle::Oracle;
use crate::program::Program;

pub fn monitor(program: &Arc<Program>) -> Box<dyn Monitor> {
    Box::new(Oracle::new(Checked::new(program).plans))
}
