//! Types a body (§2.7). No type depends on the path taken, so one pass in the order of the text is enough.

use rustc_hash::FxHashSet;

use super::assumptions::Assumptions;
use super::declarations::Declarations;
use super::reading::{Reader, Scope};
use super::term::Term;
use super::{Findings, mismatch};
use crate::program::{Body, ClassId, Local, MethodId, Operation, Pc, Program, Shape, Table, Written};
use crate::syntax::{Diagnostic, Span};

#[derive(Debug, Default)]
pub struct Typing {
    pub locals: Table<Local, Term>,
    sites: Table<Pc, Option<Box<Site>>>,
}

/// What an instruction needs at run time.
#[derive(Debug)]
pub struct Site {
    /// What it creates or tests for.
    pub named: Term,
    /// For the parameters of the method that it calls.
    pub arguments: Vec<Term>,
}

pub(super) struct Checker<'a> {
    pub program: &'a Program,
    pub declarations: &'a Declarations,
    pub assumptions: Assumptions<'a>,
    pub findings: &'a mut Findings,
    pub method: MethodId,
    pub body: &'a Body,
    pub pc: Pc,
    pub typing: Typing,
    /// Lines and messages. A statement may repeat a fault, as one that names a type on both sides does.
    reported: FxHashSet<(u32, String)>,
    /// The locals whose type is settled: written out, or taken from the initialiser of a `var`.
    is_declared: Table<Local, bool>,
}

impl Typing {
    #[inline]
    pub fn site(&self, pc: Pc) -> Option<&Site> {
        self.sites.get(pc)?.as_deref()
    }
}

pub(super) fn check(declarations: &Declarations, method: MethodId, findings: &mut Findings) -> Typing {
    let (program, assumptions) = (declarations.program(), Assumptions::in_method(declarations, method));
    let (body, pc, reported) = (&program[method].body, Pc::ENTRY, FxHashSet::default());
    let typing = Typing { locals: body.locals.map(|_, _| Term::Null), sites: body.instructions.map(|_, _| None) };
    let is_declared = body.locals.map(|_, _| false);
    let mut checker =
        Checker { program, declarations, assumptions, findings, method, body, pc, typing, reported, is_declared };
    checker.declare_variables();
    for (pc, instruction) in body.instructions.iter() {
        checker.pc = pc;
        if let Some((term, target)) = checker.operation(&instruction.operation).zip(instruction.operation.target()) {
            checker.typing.locals[target] = term;
        }
    }
    checker.typing
}

impl Checker<'_> {
    pub fn type_of(&self, local: Local) -> &Term {
        &self.typing.locals[local]
    }

    pub fn span(&self) -> Span {
        self.body[self.pc].span
    }

    pub fn local_name(&self, local: Local) -> String {
        self.program.local_name(self.method, local)
    }

    pub fn report(&mut self, error: Diagnostic) {
        if self.reported.insert((self.program.sources.line(error.span), error.message.clone())) {
            self.findings.errors.push(error);
        }
    }

    pub fn record(&mut self, named: Term, arguments: Vec<Term>) {
        self.typing.sites[self.pc] = Some(Box::new(Site { named, arguments }));
    }

    /// Checks that a value fits a place, which `place` describes.
    pub fn give(&mut self, value: Local, wanted: &Term, place: impl FnOnce(&Self) -> String) {
        let Err(mismatch) = self.assumptions.compare(self.type_of(value), wanted) else { return };
        let span = if self.body.name(value).is_some() { self.span() } else { self.body[value].span };
        let subject = format!("`{}` doesn't fit {}", self.local_name(value), place(self));
        let label =
            format!("needs {}, has {}", self.declarations.name(wanted), self.declarations.name(self.type_of(value)));
        self.report(mismatch::error(self.declarations, &mismatch, &subject, span).with_label(label));
    }

    /// Runs a reader, and returns its errors beside what it read.
    pub fn with_reader<T>(&self, allows_any: bool, read: impl FnOnce(&mut Reader) -> T) -> (T, Vec<Diagnostic>) {
        let (scope, mut errors) = (Scope::of_member(!self.program[self.method].has_receiver()), Vec::new());
        (
            read(&mut Reader { parameters: &self.declarations.parameters, scope, allows_any, errors: &mut errors }),
            errors,
        )
    }

    /// A type that an instruction names, which must be well formed.
    pub fn named(&mut self, written: &Written, allows_any: bool) -> Term {
        let (term, errors) = self.with_reader(allows_any, |reader| reader.read(written));
        errors
            .into_iter()
            .chain(self.assumptions.malformation(&term, written.span))
            .for_each(|error| self.report(error));
        term
    }

    fn declare_variables(&mut self) {
        let (declared, signature) = (&self.program[self.method], &self.declarations.signatures[self.method]);
        let receiver = declared.has_receiver().then(|| self.declarations.parameters.own_type(declared.class).into());
        let mut inputs = receiver.into_iter().chain(signature.inputs.iter().cloned());
        for local in self.body.locals.ids() {
            let term = match (inputs.next(), self.body.written(local)) {
                (Some(input), _) => input,
                (None, None | Some(Written { shape: Shape::Inferred, .. })) => continue,
                (None, Some(written)) => self.named(written, true),
            };
            (self.typing.locals[local], self.is_declared[local]) = (term, true);
        }
    }

    /// Returns the type of the operation's target, if it sets that.
    fn operation(&mut self, operation: &Operation) -> Option<Term> {
        match *operation {
            Operation::Compute { target, .. } | Operation::Caught { target } => {
                return Some(self.declarations.parameters.unannotated(&self.body[target].java));
            }
            Operation::Assign { target, source } => return self.assign(target, source),
            Operation::ReadField { object, field, .. } => return Some(self.read_field(object, field)),
            Operation::ReadStatic { field, .. } => return Some(self.declarations.fields[field].declared.clone()),
            Operation::ReadElement { array, .. } => return Some(self.assumptions.released(&self.element_of(array))),
            Operation::New { target, constructor, ref arguments, ref written } => {
                return Some(self.create(target, constructor, arguments, written));
            }
            Operation::NewArray { target, ref written, .. } => return Some(self.create_array(target, written)),
            Operation::NewArrayLike { model: source, .. } | Operation::Cast { source, written: None, .. } => {
                return Some(self.type_of(source).clone());
            }
            Operation::Call(ref call) => return Some(self.call(call)),
            Operation::Cast { written: Some(ref written), .. } => return Some(self.test(written)),
            Operation::Opaque { .. } => return Some(Term::Unknown),
            Operation::InstanceOf { ref written, .. } if !is_bare(written) => drop(self.test(written)),
            Operation::WriteField { object, field, value } => self.write_field(object, field, value),
            Operation::WriteStatic { field, value } => {
                let wanted = &self.declarations.fields[field].declared;
                self.give(value, wanted, |this| format!("the field `{}`", this.program[field].name));
            }
            Operation::WriteElement { array, value, .. } => {
                self.give(value, &self.element_of(array), |this| format!("an element of `{}`", this.local_name(array)));
            }
            Operation::Return(Some(value)) => {
                let wanted = &self.declarations.signatures[self.method].result;
                self.give(value, wanted, |this| format!("the result of `{}`", this.program[this.method].name));
            }
            _ => {}
        }
        None
    }

    fn assign(&mut self, target: Local, source: Local) -> Option<Term> {
        if self.is_declared[target] {
            self.give(source, &self.type_of(target).clone(), |this| format!("`{}`", this.local_name(target)));
            return None;
        }
        self.is_declared[target] = self.body.name(target).is_some();
        let class = self.program.class_of(&self.body[target].java);
        Some(self.assumptions.join(self.type_of(target), self.type_of(source), class))
    }

    /// T-Cast: any type may be named, as the run tests it.
    fn test(&mut self, written: &Written) -> Term {
        let term = self.named(written, true);
        self.record(term.clone(), Vec::new());
        term
    }

    /// Java can't create an array of a generic type, so a new array that is cast at once has the cast's type. One
    /// whose elements' arguments are left out has those of the place that it goes to.
    fn create_array(&mut self, target: Local, written: &Written) -> Term {
        let adopted = match self.consumer(target, self.pc).map(|pc| &self.body[pc].operation) {
            Some(Operation::Cast { written: Some(cast), .. }) => {
                Some(self.with_reader(true, |reader| reader.read(cast)).0)
            }
            _ => self.expected(target).filter(|_| self.lacks_arguments(written)),
        };
        let term = match adopted {
            Some(array @ Term::Array(_)) if is_bare(written) => array,
            _ => self.named(written, false),
        };
        self.record(term.clone(), Vec::new());
        term
    }

    fn lacks_arguments(&self, written: &Written) -> bool {
        let is_generic = |class: ClassId| !self.program[class].parameters.is_empty();
        written.ranks().any(|rank| matches!(rank.shape, Shape::Class { class, arguments: None } if is_generic(class)))
    }

    pub fn element_of(&self, array: Local) -> Term {
        match self.type_of(array) {
            Term::Array(element) => Term::clone(element),
            _ => Term::Unknown,
        }
    }
}

/// Whether a type is a class, or an array of one, with no angle brackets.
fn is_bare(written: &Written) -> bool {
    written.ranks().any(|rank| matches!(rank.shape, Shape::Class { arguments: None, .. }))
}
