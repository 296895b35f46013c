//! The order in which a program is put together: classes, members, constants, then bodies.

use std::sync::OnceLock;

use super::declare::{self, Declarations};
use super::findings::Findings;
use super::{Dialect, Program, lower};
use crate::syntax::tree::Unit;
use crate::syntax::{self, Diagnostic, FileId, SourceFile, Sources};

const LIBRARY: [(&str, &str); 3] = [
    ("lang.java", include_str!("library/lang.java")),
    ("util.java", include_str!("library/util.java")),
    ("io.java", include_str!("library/io.java")),
];

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub dialect: Dialect,
    pub probe: Option<ProbeRequest>,
    /// A part of [`library`] to use in its place, for tests that build many thousands of programs.
    pub library: Option<&'static [Unit]>,
}

/// Asks for two expressions to be evaluated just after a line.
#[derive(Clone, Debug)]
pub struct ProbeRequest {
    pub file: FileId,
    pub line: u32,
    pub left: String,
    pub right: String,
}

/// If any diagnostic is an error, only the program's sources may be used.
#[derive(Debug)]
pub struct Built {
    pub program: Program,
    pub diagnostics: Vec<Diagnostic>,
}

/// Recurses over the trees, so it belongs inside [`syntax::on_deep_stack`].
pub fn build(sources: Sources, units: &[Unit], options: &Options) -> Built {
    let mut program = Program { sources, ..Program::default() };
    let mut findings = Findings::default();
    match library(&mut program.sources) {
        Ok(library) => {
            let all: Vec<&Unit> = options.library.unwrap_or(library).iter().chain(units).collect();
            let mut declarations = declare::declare(&mut program, &all, options.dialect, &mut findings);
            lower::fold_constants(&mut program, &declarations);
            declare::add_class_initialisers(&mut program, &mut declarations);
            lower_bodies(&mut program, &declarations, &mut findings);
            if let Some(request) = options.probe.as_ref().filter(|_| !findings.has_errors()) {
                lower::insert_probe(&mut program, &declarations, request, &mut findings);
            }
        }
        Err(errors) => findings.diagnostics.clone_from(errors),
    }
    let erasures = units.iter().flat_map(|unit| unit.erasures.iter().cloned()).chain(findings.erasures);
    program.erasures = erasures.filter(|erasure| program.sources.is_user(erasure.span.file)).collect();
    program.erasures.sort_by_key(|erasure| erasure.span);
    program.erasures.dedup();
    findings.diagnostics.extend(units.iter().flat_map(|unit| unit.warnings.iter().cloned()));
    Diagnostic::tidy(&mut findings.diagnostics);
    Built { program, diagnostics: findings.diagnostics }
}

/// Adds the library's files to the sources, and gives their trees.
pub fn library(sources: &mut Sources) -> &'static Result<Vec<Unit>, Vec<Diagnostic>> {
    static UNITS: OnceLock<Result<Vec<Unit>, Vec<Diagnostic>>> = OnceLock::new();
    let files = LIBRARY.map(|(name, text)| sources.add(SourceFile::new(name, text)));
    UNITS.get_or_init(|| files.iter().map(|&file| syntax::parse(file, &sources[file])).collect())
}

fn lower_bodies(program: &mut Program, declarations: &Declarations, findings: &mut Findings) {
    for method in program.methods.ids() {
        if !program[method].is_abstract && !program[method].is_native {
            program.methods[method].body = lower::lower(program, declarations, method, findings);
        }
    }
    declare::check_constructor_chains(program, findings);
}
