//! `check` and `erase`.

use serde::Serialize;

use super::{Invocation, Status, counted};
use crate::discipline::{Binding, Checked, LineDelta};
use crate::machine::Stream;
use crate::report::Report;
use crate::syntax::{self, Sources};

#[derive(Serialize)]
struct CheckJson<'a> {
    #[serde(flatten)]
    report: Report,
    #[serde(skip_serializing_if = "Option::is_none")]
    delta: Option<Vec<DeltaJson<'a>>>,
}

#[derive(Serialize)]
struct DeltaJson<'a> {
    file: &'a str,
    line: u32,
    #[serde(serialize_with = "in_order_of_declaration")]
    vars: Vec<Binding>,
}

fn in_order_of_declaration<S: serde::Serializer>(bindings: &[Binding], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(bindings.iter().map(|binding| (&binding.name, &binding.annotation)))
}

impl Invocation {
    pub(super) fn check(&self, checked: &Checked, shows_delta: bool) -> Status {
        let (sources, delta) = (&checked.program.sources, shows_delta.then(|| checked.delta_by_line()));
        if self.console.is_json() {
            let row =
                |LineDelta { file, line, bindings }| DeltaJson { file: &sources[file].name, line, vars: bindings };
            let delta = delta.map(|rows| rows.into_iter().map(row).collect());
            self.console.json(&CheckJson { report: Report::of_check(checked), delta });
            return Status::of_check(checked);
        }
        match delta.as_deref() {
            Some([]) => self.console.remark("note: no line has a Δ; `--discipline latte` gives any program one"),
            Some(rows) => self.console.answer(&delta_listing(rows, sources)),
            None => {}
        }
        self.console.diagnostics(&checked.diagnostics, sources);
        self.console.answer(&verdict(checked));
        if checked.is_rejected() && !checked.program.entries.is_empty() {
            self.console.remark("note: `aliascope run` shows whether this breaks an invariant");
        }
        Status::of_check(checked)
    }

    pub(super) fn erase(&self, checked: &Checked) -> Status {
        let program = &*checked.program;
        let erased = program.sources.user_files().map(|(id, file)| {
            (&file.name, syntax::erase(&file.text, program.erasures.iter().filter(|erasure| erasure.span.file == id)))
        });
        let files: Vec<_> = erased.collect();
        match &files[..] {
            _ if self.console.is_json() => {
                let files: Vec<_> =
                    files.iter().map(|(name, text)| serde_json::json!({"file": name, "text": text})).collect();
                self.console.json(&serde_json::json!({"disciplines": checked.names(), "files": files}));
            }
            [(_, only)] => self.console.verbatim(Stream::Out, only),
            several => {
                for (name, text) in several {
                    // A backslash could start a `\u` escape, even in a comment.
                    self.console
                        .verbatim(Stream::Out, &format!("// {}\n{}\n", name.replace('\\', "/"), text.trim_end()));
                }
            }
        }
        Status::Fine
    }
}

pub(super) fn verdict(checked: &Checked) -> String {
    let errors = checked.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    match (checked.names().join(" and "), errors) {
        (names, _) if names.is_empty() => "accepted as plain Java: no discipline judges it".into(),
        (names, 0) => format!("accepted under {names}"),
        (names, errors) => format!("rejected under {names}: {}", counted(errors, "error")),
    }
}

fn delta_listing(rows: &[LineDelta], sources: &Sources) -> String {
    let mut listing = String::new();
    for of_file in rows.chunk_by(|above, below| above.file == below.file) {
        let file = &sources[of_file[0].file];
        let width = file.line_count().to_string().len();
        listing += &format!("{}\n", file.name);
        for LineDelta { line, bindings, .. } in of_file {
            let vars: Vec<_> =
                bindings.iter().map(|binding| format!("{}: {}", binding.name, binding.annotation)).collect();
            let code = file.line(*line).trim();
            listing += &format!(" {line:width$} | {code}\n {:width$} |     Δ = {{{}}}\n", "", vars.join(", "));
        }
    }
    listing
}
