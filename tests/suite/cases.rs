//! The programs in tests/cases, each against the marks on its lines. tests/cases/README.md describes them.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::{Ran, aliascope, cases_in};

macro_rules! folders {
    ($($test:ident: $folder:literal $(under $discipline:literal)?;)*) => {$(
        #[test]
        fn $test() {
            judge_folder($folder, &[$("--discipline", $discipline)?]);
        }
    )*};
}

folders! {
    java: "java";
    java_under_latte: "java" under "latte";
    java_under_regions: "java" under "regions";
    latte: "latte";
    ownership: "ownership";
    universes: "universes";
    regions: "regions";
    oigj: "oigj";
}

fn judge_folder(folder: &str, options: &[&str]) {
    let fault =
        |path: &Path| Case::read(path, options).judge().err().map(|fault| format!("{}: {fault}", path.display()));
    let faults: Vec<String> = cases_in(folder).iter().filter_map(|path| fault(path)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

struct Case<'a> {
    path: &'a Path,
    options: &'a [&'a str],
    has_main: bool,
    marks: Vec<Mark>,
}

struct Mark {
    line: u64,
    kind: String,
    rest: String,
}

impl<'a> Case<'a> {
    fn read(path: &'a Path, options: &'a [&'a str]) -> Self {
        let source = fs::read_to_string(path).unwrap();
        let marks = (1..).zip(source.lines()).flat_map(|(line, text)| {
            text.split("//~").skip(1).map(move |mark| {
                let (kind, rest) = mark.trim().split_once(' ').unwrap_or((mark.trim(), ""));
                Mark { line, kind: kind.into(), rest: rest.trim().into() }
            })
        });
        Self { path, options, has_main: source.contains("static void main("), marks: marks.collect() }
    }

    fn ask(&self, command: &str, arguments: &[&str]) -> (i32, Value) {
        let mut process = aliascope([command, "--format", "json"]);
        process.args(self.options).arg(self.path).args(arguments);
        let ran = Ran::of(process);
        (ran.status, ran.json())
    }

    fn marked(&self, kinds: &'a [&str]) -> impl Iterator<Item = &Mark> {
        self.marks.iter().filter(|mark| kinds.contains(&mark.kind.as_str()))
    }

    fn judge(&self) -> Result<(), String> {
        let (status, report) = self.ask("check", &["--delta"]);
        let faulty: BTreeSet<_> = self.marked(&["ERROR", "INVALID"]).map(|mark| mark.line).collect();
        let errors = list(&report["diagnostics"]).filter(|diagnostic| diagnostic["severity"] == "error");
        let lines: BTreeSet<_> = errors.map(|error| error["line"].as_u64()).collect();
        expect("the lines with errors", json!(faulty), json!(lines))?;
        let is_invalid = self.marked(&["INVALID"]).next().is_some();
        expect("check's status", json!(if is_invalid { 2 } else { faulty.len().min(1) }), json!(status))?;
        self.marks.iter().try_for_each(|mark| self.judge_mark(mark, &report))?;
        if self.has_main && !is_invalid { self.judge_run(status) } else { Ok(()) }
    }

    fn judge_mark(&self, Mark { line, kind, rest }: &Mark, report: &Value) -> Result<(), String> {
        let (what, here) = (format!("{kind} {rest} on line {line}"), line.to_string());
        match kind.as_str() {
            "DELTA" => {
                let (name, annotation) = rest.split_once(':').unwrap();
                let row = list(&report["delta"]).find(|row| row["line"] == *line);
                expect(&what, json!(annotation.trim()), json!(row.map(|row| &row["vars"][name])))
            }
            "INDEPENDENT" | "INTERFERES" => {
                let (_, answer) = self.ask("interfere", &[&here, &(line + 1).to_string()]);
                expect(&what, json!(kind == "INTERFERES"), answer["interfere"].clone())
            }
            "DISJOINT" | "MAYALIAS" => {
                let (left, right) = rest.split_once(' ').unwrap();
                expect(
                    &what,
                    json!(kind == "MAYALIAS"),
                    self.ask("alias", &[&here, left, right]).1["may_alias"].clone(),
                )
            }
            "ERROR" | "INVALID" | "BREAKS" | "THROWS" => Ok(()),
            _ => Err(format!("{what} is no mark")),
        }
    }

    fn judge_run(&self, check_status: i32) -> Result<(), String> {
        let (status, run) = self.ask("run", &[]);
        let broken: Vec<_> = list(&run["violations"]).map(|one| json!([one["line"], one["invariant"]])).collect();
        if let Some(Mark { line, rest, .. }) = self.marked(&["BREAKS"]).next() {
            let wanted = json!([line, rest]);
            let found = if broken.contains(&wanted) { wanted.clone() } else { json!(broken) };
            return expect("the violation and status", json!([wanted, 3]), json!([found, status]));
        }
        expect("the violations", json!([]), json!(broken))?;
        let thrown = self.marked(&["THROWS"]).next().map(|mark| json!([mark.line, mark.rest]));
        expect("the exception", json!(thrown), json!(run.get("exception").map(|one| [&one["line"], &one["class"]])))?;
        expect("run's status", json!(thrown.map_or(check_status, |_| 4)), json!(status))?;
        let output = fs::read_to_string(self.path.with_extension("out")).unwrap_or_default();
        expect("the output", json!(output), run["output"].clone())
    }
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn expect(what: &str, wanted: Value, found: Value) -> Result<(), String> {
    if wanted == found { Ok(()) } else { Err(format!("{what}: wanted {wanted}, found {found}")) }
}
