//! Runs the binary in a folder of its own.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub struct Sandbox(TempDir);

#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    /// With one file, `a.java`.
    pub fn with(program: impl AsRef<[u8]>) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("a.java", program);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The arguments are split at spaces, and a `~` stands for a space within one.
    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(self.command(arguments))
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = aliascope(arguments.split_whitespace().map(|argument| argument.replace('~', " ")));
        command.current_dir(self.0.path());
        command
    }
}

impl Ran {
    pub fn of(mut command: Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().expect("no signal"), out: text(output.stdout), err: text(output.stderr) }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON: {self:?}"))
    }

    /// Asserts the status, and that one of the streams has the text.
    #[track_caller]
    pub fn says(&self, status: i32, text: &str) {
        let has_text = self.out.contains(text) || self.err.contains(text);
        assert!(
            self.status == status && has_text,
            "wanted {status} and {text:?}, got {}:\n{}{}",
            self.status,
            self.out,
            self.err
        );
    }
}

pub fn aliascope(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_aliascope"));
    command.args(arguments);
    command
}

/// The Java files in a folder of tests/cases, in order.
pub fn cases_in(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder);
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "java"));
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

pub fn in_main(statements: &str) -> String {
    format!("class Main {{\n    public static void main(String[] args) {{\n{statements}\n    }}\n}}\n")
}
