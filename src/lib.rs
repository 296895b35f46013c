//! A terminal debugger that makes ownership in Java programs visible.
//!
//! To embed it, [`check`] or [`run`] a program. A [`Report`] holds what `--format json` prints.
//!
//! ```
//! let program = "
//!     class Safe { rep int[] digits = new rep int[4]; }
//!     class Main {
//!         static void main() {
//!             int[] stolen = new Safe().digits;
//!         }
//!     }";
//! let report = aliascope::run(&[("Safe.java", program)], 10_000);
//! assert_eq!(report.diagnostics[0].line, Some(5));
//! assert_eq!(report.violations.unwrap()[0].invariant, "universes.reference");
//! ```

// In layers: each module uses only those above it.

mod syntax;

mod program;

mod machine;

mod discipline;

mod timeline;

mod debugger;

mod report;

mod session;

mod tui;

mod cli;

#[cfg(test)]
mod soundness;

pub use cli::command_line;
pub use report::{Diagnostic, Exception, Outcome, Report, Severity, Violation, check, run};
