//! What a session file holds. These types are the format: docs/sessions.md describes them, and old files must open.

use serde::{Deserialize, Serialize};

pub const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Session {
    pub version: u32,
    pub sources: Vec<Source>,
    /// None is plain Java.
    pub disciplines: Vec<String>,
    /// The class whose `main` runs.
    pub entry: String,
    #[serde(default)]
    pub arguments: Vec<String>,
    pub position: Position,
    #[serde(default)]
    pub breakpoints: Vec<Breakpoint>,
    #[serde(default)]
    pub watches: Vec<Watch>,
    #[serde(default)]
    pub notes: Vec<Note>,
    pub happened: Happened,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Source {
    pub name: String,
    #[serde(serialize_with = "super::text::verbatim")]
    pub text: String,
}

/// A step, in terms that don't depend on how a program is divided into steps.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Position {
    Start,
    End,
    /// Counts the steps that break an invariant, from 1.
    Violation(u32),
    At {
        file: String,
        line: u32,
        /// The expression that is about to be evaluated.
        before: String,
        /// How many the program has created.
        objects: u32,
        /// How many it has made, to fields and elements.
        writes: u64,
        /// How often it has come to the line since the last of those.
        #[serde(default, skip_serializing_if = "is_zero")]
        visit: u64,
        /// How often it has been about to evaluate `before` already, in this visit.
        #[serde(default, skip_serializing_if = "is_zero")]
        repeat: u64,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Breakpoint {
    pub file: String,
    pub line: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Watch {
    /// With no object, a static field.
    Field {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        object: Option<u32>,
        class: String,
        name: String,
    },
    Element {
        object: u32,
        index: u32,
    },
    Object(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Note {
    pub at: Position,
    pub text: String,
}

/// The run as `aliascope run` has it: up to its end, or its first violation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Happened {
    /// The checker's.
    pub errors: Vec<Finding>,
    pub outcome: Outcome,
    /// Of the first bad step.
    pub violations: Vec<Finding>,
    pub output: Output,
    pub heap: Heap,
    /// The furthest step that the session speaks of. It is never compared: it only bounds the search for positions.
    pub steps: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Outcome {
    Finished,
    Violation,
    Exception {
        class: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        message: Option<String>,
    },
    /// Of the heap or the output.
    Limit,
    /// It reached a class that the program doesn't contain.
    Opaque,
    /// It was still running here.
    Unfinished(Position),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Finding {
    /// An error's code, or an invariant.
    pub code: String,
    pub file: String,
    pub line: u32,
    /// For the reader. It is never compared, as a later release may word it better.
    pub message: String,
}

/// Of `System.out`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Output {
    pub bytes: u64,
    pub last_line: String,
    pub digest: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Heap {
    pub created: u32,
    pub writes: u64,
    /// From the static fields and the variables. The digest is of these.
    pub reachable: u32,
    pub digest: String,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}
