//! The command line's grammar, and its help.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use crate::debugger::LineName;

const EXAMPLES: &str = "\
Examples:
  aliascope                                  choose an example from the gallery
  aliascope Pile.java                        step through a program
  aliascope check Pile.java --delta          its errors, and Δ after each line
  aliascope run Pile.java --record bug.ron   run to the first broken invariant, and save it
  aliascope replay bug.ron                   open the session there
  aliascope debug Pile.java --ex violation --ex why
  aliascope explain latte.unique

Exit status:
  0 fine   1 rejected, or --verify differs   2 can't be loaded
  3 an invariant broke   4 an uncaught exception   5 a step or heap limit";

/// A terminal debugger that makes ownership in Java programs visible
#[derive(Debug, Parser)]
#[command(name = "aliascope", version, after_help = EXAMPLES)]
#[command(override_usage = "aliascope [OPTIONS] [PATH]... [-- <ARG>...]\n       aliascope [OPTIONS] <COMMAND>")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Java files or folders, a session (.ron) or a gallery name. With none, the gallery
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARG")]
    pub arguments: Vec<String>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Debug, Args)]
#[command(next_display_order = 100)]
pub struct Options {
    /// latte, ownership, universes, regions, oigj or none; latte combines with another: `latte,oigj`
    #[arg(long = "discipline", short, global = true, value_name = "A,B", value_delimiter = ',')]
    pub disciplines: Vec<String>,
    /// The class whose `main` runs, where several have one
    #[arg(long, global = true, value_name = "CLASS")]
    pub main: Option<String>,
    /// End the run after this many steps
    #[arg(long, global = true, value_name = "N")]
    pub max_steps: Option<u64>,
    /// Text for people, or one JSON object on standard output
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// dark, light, high-contrast, monochrome, or a theme file
    #[arg(long, global = true, value_name = "NAME|FILE")]
    pub theme: Option<String>,
    /// Draw the screen with ASCII characters only
    #[arg(long, global = true)]
    pub ascii: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Debug, Args)]
pub struct Files {
    /// Java files, or folders of them
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Check a program under its disciplines
    #[command(after_help = "Example:\n  aliascope check Pile.java --delta")]
    Check {
        #[command(flatten)]
        files: Files,
        /// Also print Δ after each line
        #[arg(long)]
        delta: bool,
    },
    /// Check, then run even if rejected, to the end or the first broken invariant
    #[command(after_help = "Example:\n  aliascope run Pile.java --record bug.ron -- 10")]
    Run {
        #[command(flatten)]
        files: Files,
        /// Save a session where the run stops
        #[arg(long, value_name = "OUT.ron", value_hint = ValueHint::FilePath)]
        record: Option<PathBuf>,
        /// The program's own arguments
        #[arg(last = true, value_name = "ARG")]
        arguments: Vec<String>,
    },
    /// Run debugger commands with no terminal, and print their answers
    #[command(
        after_help = "Examples:\n  aliascope debug Pile.java --ex 'break 12' --ex continue --ex 'print this.top'\n  \
                            aliascope debug Pile.java --ex help"
    )]
    Debug {
        /// Java files or folders, a session (.ron) or a gallery name
        #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
        paths: Vec<PathBuf>,
        /// A debugger command. With none, commands are read from standard input
        #[arg(long = "ex", value_name = "COMMAND", num_args = 1..)]
        commands: Vec<String>,
        /// The program's own arguments
        #[arg(last = true, value_name = "ARG")]
        arguments: Vec<String>,
    },
    /// Open a session where it was saved
    #[command(after_help = "Example:\n  aliascope replay bug.ron --verify")]
    Replay {
        /// A session, or a gallery name
        #[arg(value_name = "SESSION.ron", value_hint = ValueHint::FilePath)]
        session: PathBuf,
        /// Run it again with no terminal, and compare with what was recorded
        #[arg(long)]
        verify: bool,
    },
    /// May two statements of one method interfere?
    #[command(after_help = "Example:\n  aliascope interfere Shop.java 20 21")]
    Interfere {
        #[arg(value_hint = ValueHint::AnyPath)]
        path: PathBuf,
        /// The line of a statement; FILE:LINE in a folder
        #[arg(value_name = "LINE", value_parser = LineName::parse)]
        first: LineName,
        #[arg(value_name = "LINE", value_parser = LineName::parse)]
        second: LineName,
    },
    /// May two expressions be aliases just after a line?
    #[command(after_help = "Example:\n  aliascope alias Shop.java 20 left this.till")]
    Alias {
        #[arg(value_hint = ValueHint::AnyPath)]
        path: PathBuf,
        /// FILE:LINE in a folder
        #[arg(value_parser = LineName::parse)]
        line: LineName,
        #[arg(value_name = "EXPR")]
        left: String,
        #[arg(value_name = "EXPR")]
        right: String,
    },
    /// Print the tightest effect clause for each method
    Infer {
        #[command(flatten)]
        files: Files,
    },
    /// Print the program as plain Java
    Erase {
        #[command(flatten)]
        files: Files,
    },
    /// Explain an error code or an invariant, with an example and its fix
    Explain {
        /// With none, all are listed
        code: Option<String>,
    },
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(aliascope completions bash)")]
    Completions { shell: clap_complete::Shell },
}
