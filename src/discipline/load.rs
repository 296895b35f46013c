//! From source files to a checked program: parsing, choosing disciplines, building and checking.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Analysis, Binding, Discipline, Monitors, choice};
use crate::program::{self, MethodId, Operation, Options, Pc, ProbeRequest, Program};
use crate::syntax::tree::Unit;
use crate::syntax::{self, Diagnostic, FileId, Severity, SourceFile, Sources, printable};

#[derive(Clone, Debug, Default)]
pub struct Request {
    /// With none, the program's comment or its marks decide.
    pub disciplines: Vec<String>,
    pub probe: Option<ProbeRequest>,
}

/// Why a program can't be loaded.
#[derive(Clone, Debug)]
pub enum Failure {
    Invalid {
        sources: Sources,
        diagnostics: Vec<Diagnostic>,
    },
    /// A fault that has no place in the sources.
    Message(String),
}

/// A program that can run, whether or not its disciplines accept it.
pub struct Checked {
    pub program: Arc<Program>,
    pub disciplines: Vec<&'static Discipline>,
    /// One for each discipline.
    pub analyses: Vec<Box<dyn Analysis>>,
    /// Errors and warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
}

/// Δ after the last statement that ends on a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineDelta {
    pub file: FileId,
    pub line: u32,
    pub bindings: Vec<Binding>,
}

pub fn load(files: Vec<SourceFile>, request: &Request) -> Result<Checked, Failure> {
    syntax::on_deep_stack(|| load_against(None, files.clone(), request))
}

/// With a part of the library, or else all of it. It recurses over the trees, on the caller's stack.
pub fn load_against(
    library: Option<&'static [Unit]>,
    files: Vec<SourceFile>,
    request: &Request,
) -> Result<Checked, Failure> {
    let requested = choice::requested(&request.disciplines)?;
    let sources = Sources::new(files);
    let units = parse_all(&sources).map_err(|errors| Failure::invalid(&sources, errors))?;
    let choice =
        choice::choose(requested, &units, &sources).map_err(|error| Failure::invalid(&sources, vec![*error]))?;
    let built =
        program::build(sources, &units, &Options { dialect: choice.dialect, probe: request.probe.clone(), library });
    let program = Arc::new(built.program);
    let mut diagnostics = unless_invalid(&program, built.diagnostics)?;
    let analyses: Vec<_> = choice.disciplines.iter().map(|discipline| (discipline.check)(&program)).collect();
    diagnostics.extend(choice.warning);
    // Two disciplines that share the alias analysis find its faults twice.
    let mut seen = FxHashSet::default();
    for analysis in &analyses {
        let is_new = |found: &&Diagnostic| !seen.contains(&(found.span, found.rule));
        diagnostics.extend(analysis.diagnostics().iter().filter(is_new).cloned());
        seen.extend(analysis.diagnostics().iter().map(|found| (found.span, found.rule)));
    }
    let diagnostics = unless_invalid(&program, diagnostics)?;
    Ok(Checked { program, disciplines: choice.disciplines, analyses, diagnostics })
}

impl Checked {
    pub fn names(&self) -> Vec<&'static str> {
        self.disciplines.iter().map(|discipline| discipline.name).collect()
    }

    pub fn invariants(&self) -> impl Iterator<Item = &'static str> {
        self.disciplines.iter().flat_map(|discipline| discipline.invariants).copied()
    }

    pub fn is_rejected(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// For a run that hasn't begun.
    pub fn monitors(&self) -> Monitors {
        Monitors::new(self.analyses.iter().map(|analysis| analysis.monitor()))
    }

    /// The `main` of the class with this simple or qualified name. With no name: the only `main`, or `Main`'s.
    pub fn entry(&self, class: Option<&str>) -> Result<MethodId, String> {
        let program = &*self.program;
        let mut entries = program.entries.clone();
        // Of a class's two, Java starts the one that takes arguments.
        entries.sort_by_key(|&entry| (program[entry].class, program[entry].body.input_count == 0));
        entries.dedup_by_key(|entry| program[*entry].class);
        let called = |name: &str| -> Vec<MethodId> {
            let name = name.replace('$', ".");
            let having = |test: &dyn Fn(&str) -> bool| -> Vec<MethodId> {
                entries.iter().copied().filter(|&entry| test(&self.entry_name(entry))).collect()
            };
            let exact = having(&|full| full == name);
            if exact.is_empty() { having(&|full| full.ends_with(&format!(".{name}"))) } else { exact }
        };
        let listed = |entries: &[MethodId]| {
            entries.iter().map(|&entry| format!("`{}`", self.entry_name(entry))).collect::<Vec<_>>().join(", ")
        };
        match (&entries[..], &called(class.unwrap_or("Main"))[..], class) {
            ([], ..) => Err("the program has no `static void main()` or `static void main(String[] args)`".into()),
            (_, &[only], _) | (&[only], _, None) => Ok(only),
            (_, [], Some(class)) => Err(format!(
                "no class called `{}` has a `main`; there is one in {}",
                printable(class),
                listed(&entries)
            )),
            (several, [], None) | (_, several, _) => {
                Err(format!("several classes have a `main`: {}; choose one with `--main`", listed(several)))
            }
        }
    }

    /// The name by which [`Checked::entry`] finds exactly this one.
    pub fn entry_name(&self, entry: MethodId) -> String {
        self.program[self.program[entry].class].binary_name.replace('$', ".")
    }

    /// Whether a chosen discipline keeps a Δ.
    pub fn has_delta(&self) -> bool {
        self.program.user_methods().any(|(method, _)| self.delta(method, Pc(0)).is_some())
    }

    /// Δ before an instruction, if a chosen discipline has one.
    pub fn delta(&self, method: MethodId, pc: Pc) -> Option<Vec<Binding>> {
        self.analyses.iter().find_map(|analysis| analysis.delta(method, pc))
    }

    /// In the order of the text.
    pub fn delta_by_line(&self) -> Vec<LineDelta> {
        let at_line =
            |((file, line), ends): (_, Vec<_>)| Some(LineDelta { file, line, bindings: self.last_delta(ends)? });
        self.statement_ends().into_iter().filter_map(at_line).collect()
    }

    pub fn delta_after_line(&self, file: FileId, line: u32) -> Option<Vec<Binding>> {
        self.last_delta(self.statement_ends().remove(&(file, line))?)
    }

    fn statement_ends(&self) -> BTreeMap<(FileId, u32), Vec<StatementEnd>> {
        let mut ends: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (method, declared) in self.program.user_methods() {
            for (pc, instruction) in declared.body.instructions.iter() {
                if let Operation::End(statement) = instruction.operation {
                    let span = declared.body.statements[statement].span;
                    let line = self.program.sources.last_line(span);
                    ends.entry((span.file, line)).or_default().push(StatementEnd { offset: span.end, method, pc });
                }
            }
        }
        ends
    }

    /// Of statements that end together, the outermost comes last in the body.
    fn last_delta(&self, mut ends: Vec<StatementEnd>) -> Option<Vec<Binding>> {
        ends.sort_by_key(|end| end.offset);
        ends.iter().rev().find_map(|end| self.delta(end.method, end.pc))
    }
}

impl Failure {
    fn invalid(sources: &Sources, diagnostics: Vec<Diagnostic>) -> Self {
        Self::Invalid { sources: sources.clone(), diagnostics }
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

/// One line for each error, for where there is no room to quote the source.
impl std::fmt::Display for Failure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (sources, diagnostics) = match self {
            Self::Message(message) => return formatter.write_str(&printable(message)),
            Self::Invalid { sources, diagnostics } => (sources, diagnostics),
        };
        let line = |error: &Diagnostic| {
            format!("{}:{}: {}", sources.place(error.span), sources.position(error.span).column, error.message)
        };
        let lines: Vec<String> = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).map(line).collect();
        formatter.write_str(&printable(&lines.join("\n")))
    }
}

struct StatementEnd {
    offset: u32,
    method: MethodId,
    pc: Pc,
}

fn parse_all(sources: &Sources) -> Result<Vec<Unit>, Vec<Diagnostic>> {
    let (mut units, mut errors) = (Vec::new(), Vec::new());
    for (id, file) in sources.user_files() {
        match syntax::parse(id, file) {
            Ok(unit) => units.push(unit),
            Err(found) => errors.extend(found),
        }
    }
    if errors.is_empty() { Ok(units) } else { Err(errors) }
}

fn unless_invalid(program: &Program, mut diagnostics: Vec<Diagnostic>) -> Result<Vec<Diagnostic>, Failure> {
    Diagnostic::tidy(&mut diagnostics);
    if diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Invalid) {
        return Ok(diagnostics);
    }
    // A checker's verdict on a program with an unknown name in it may only follow from that.
    diagnostics.retain(|diagnostic| diagnostic.severity != Severity::Rejected);
    Err(Failure::invalid(&program.sources, diagnostics))
}
