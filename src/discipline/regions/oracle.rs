//! The plain versions of the monitors, which the tests compare the incremental ones with.

use std::sync::Arc;

use super::Checked;
use super::monitor::oracle::Oracle;
use crate::discipline::{Monitor, Monitors, aliasing};
use crate::program::Program;

pub fn monitor(program: &Arc<Program>) -> Box<dyn Monitor> {
    let Checked { system, plans, .. } = Checked::new(program);
    let both: [Box<dyn Monitor>; 2] =
        [Box::new(Oracle::new(system)), Box::new(aliasing::monitor::oracle::Oracle::new(plans))];
    Box::new(Monitors::new(both))
}
