//! Definite assignment, of variables and of blank final fields, and which classes are surely initialised.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::findings::{BAD_FLOW, Findings};
use super::flow::{self, Forward, Solution};
use super::{Body, ClassId, FieldId, Local, Method, MethodKind, Operation, Pc, Program};

/// Which variables have a value, at each instruction of a body.
pub struct Assigned<'a> {
    analysis: Analysis<'a>,
    solution: Solution<Fact>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Variable(Local),
    Field(FieldId),
    Class(ClassId),
}

struct Analysis<'a> {
    body: &'a Body,
    bits: FxHashMap<Subject, usize>,
    /// Where each variable comes into scope, which in a loop it does again and again.
    declared_at: FxHashMap<Pc, Vec<Local>>,
}

#[derive(Clone)]
struct Fact {
    surely: SmallVec<[u64; 2]>,
    perhaps: SmallVec<[u64; 2]>,
}

impl<'a> Assigned<'a> {
    pub fn new(body: &'a Body) -> Self {
        Self::with_fields(body, &[])
    }

    /// Those that are in scope and have a value before an instruction, latest first.
    pub fn variables_at(&self, pc: Pc) -> impl Iterator<Item = Local> {
        let (analysis, fact) = (&self.analysis, self.solution.before(&mut &self.analysis, pc));
        analysis.body.variables_at(pc).filter(move |&variable| {
            !analysis.is_declared_at(pc, variable)
                && fact.as_ref().is_some_and(|fact| analysis.surely(fact, Subject::Variable(variable)))
        })
    }

    /// Shows `visit` each reachable instruction, with a test of whether a variable has a value before it.
    pub fn walk(&self, mut visit: impl FnMut(Pc, &dyn Fn(Local) -> bool)) {
        self.solution.walk(self.analysis.body, &mut &self.analysis, |analysis, pc, fact| {
            visit(pc, &|local| !analysis.is_declared_at(pc, local) && analysis.surely(fact, Subject::Variable(local)));
        });
    }

    fn with_fields(body: &'a Body, fields: &[FieldId]) -> Self {
        let mut analysis = Analysis { body, bits: FxHashMap::default(), declared_at: FxHashMap::default() };
        let inputs = (0..body.input_count).map(|input| Subject::Variable(Local(input)));
        for subject in fields.iter().map(|&field| Subject::Field(field)).chain(inputs) {
            analysis.follow(subject);
        }
        for (pc, instruction) in body.instructions.iter() {
            let declared: Vec<_> =
                body.variables_at(pc).take_while(|&local| analysis.follow(Subject::Variable(local))).collect();
            if !declared.is_empty() {
                analysis.declared_at.insert(pc, declared);
            }
            if let Operation::Initialise(class) = instruction.operation {
                analysis.follow(Subject::Class(class));
            }
        }
        let words = smallvec![0; analysis.bits.len().div_ceil(64)];
        let mut entry = Fact { surely: SmallVec::clone(&words), perhaps: words };
        (0..body.input_count).for_each(|input| analysis.set(&mut entry, Subject::Variable(Local(input)), true));
        Self { solution: flow::solve(body, &mut &analysis, entry), analysis }
    }
}

/// Reports what Java's rules of definite assignment forbid, and finds the variables that are assigned more than once.
/// Returns the `Initialise` instructions that can't have anything left to do.
pub(super) fn check(
    program: &Program,
    method: &Method,
    body: &mut Body,
    blank_finals: &[FieldId],
    findings: &mut Findings,
) -> Vec<Pc> {
    let Assigned { analysis, solution } = Assigned::with_fields(body, blank_finals);
    let (mut reassigned, mut needless) = (Vec::new(), Vec::new());
    solution.walk(body, &mut &analysis, |_, pc, fact| {
        let (operation, span) = (&body[pc].operation, body[pc].span);
        for operand in operation.operands() {
            let lacks_value =
                analysis.is_declared_at(pc, operand) || !analysis.surely(fact, Subject::Variable(operand));
            if let Some(name) = body.name(operand).filter(|_| lacks_value) {
                findings.error(BAD_FLOW, span, format!("`{name}` may be used before it is given a value"));
            }
        }
        match (analysis.subject_set_by(pc), operation) {
            (Some(Subject::Class(class)), _) if analysis.surely(fact, Subject::Class(class)) => needless.push(pc),
            (Some(subject @ Subject::Variable(variable)), _)
                if analysis.perhaps(fact, subject) && !analysis.is_declared_at(pc, variable) =>
            {
                reassigned.push(variable);
                if let Some(declared) = body[variable].variable.as_ref().filter(|declared| declared.is_final) {
                    findings.error(
                        BAD_FLOW,
                        span,
                        format!("`{}` is final, and may already have a value", declared.name),
                    );
                }
            }
            (Some(subject @ Subject::Field(field)), _) if analysis.perhaps(fact, subject) => {
                findings.error(
                    BAD_FLOW,
                    span,
                    format!("`{}` is final, and may already have a value", program[field].name),
                );
            }
            (_, &Operation::ReadField { object, field, .. })
                if body.is_this(object) && !analysis.surely(fact, Subject::Field(field)) =>
            {
                findings.error(
                    BAD_FLOW,
                    span,
                    format!("`{}` may be used before it is given a value", program[field].name),
                );
            }
            (_, Operation::Return(_)) => {
                for &field in blank_finals.iter().filter(|&&field| !analysis.surely(fact, Subject::Field(field))) {
                    let is_written_out = method.kind == MethodKind::Constructor && !method.is_implicit;
                    let span = if is_written_out { span } else { program[field].span };
                    findings.error(
                        BAD_FLOW,
                        span,
                        format!("the final field `{}` may not be given a value", program[field].name),
                    );
                }
            }
            _ => {}
        }
    });
    for local in reassigned {
        if let Some(variable) = &mut body.locals[local].variable {
            variable.is_assigned_once = false;
        }
    }
    needless
}

impl Analysis<'_> {
    /// Says whether the subject is new.
    fn follow(&mut self, subject: Subject) -> bool {
        let next = self.bits.len();
        *self.bits.entry(subject).or_insert(next) == next
    }

    fn is_declared_at(&self, pc: Pc, variable: Local) -> bool {
        self.declared_at.get(&pc).is_some_and(|declared| declared.contains(&variable))
    }

    fn subject_set_by(&self, pc: Pc) -> Option<Subject> {
        match self.body[pc].operation {
            Operation::Assign { target, .. } => Some(Subject::Variable(target)),
            Operation::WriteField { field, .. } | Operation::WriteStatic { field, .. } => Some(Subject::Field(field)),
            Operation::Initialise(class) => Some(Subject::Class(class)),
            _ => None,
        }
    }

    /// True of whatever isn't followed.
    fn surely(&self, fact: &Fact, subject: Subject) -> bool {
        self.bits.get(&subject).is_none_or(|bit| fact.surely[bit / 64] >> (bit % 64) & 1 == 1)
    }

    fn perhaps(&self, fact: &Fact, subject: Subject) -> bool {
        self.bits.get(&subject).is_some_and(|bit| fact.perhaps[bit / 64] >> (bit % 64) & 1 == 1)
    }

    fn set(&self, fact: &mut Fact, subject: Subject, is_assigned: bool) {
        let Some(bit) = self.bits.get(&subject) else { return };
        for word in [&mut fact.surely[bit / 64], &mut fact.perhaps[bit / 64]] {
            *word = *word & !(1 << (bit % 64)) | u64::from(is_assigned) << (bit % 64);
        }
    }
}

impl Forward for &Analysis<'_> {
    type Fact = Fact;
    const EVERYTHING_THROWS: bool = true;

    fn apply(&mut self, pc: Pc, fact: &mut Fact) {
        for &variable in self.declared_at.get(&pc).into_iter().flatten() {
            self.set(fact, Subject::Variable(variable), false);
        }
        if let Some(subject) = self.subject_set_by(pc) {
            self.set(fact, subject, true);
        }
    }

    fn join(&mut self, _: Pc, fact: &mut Fact, incoming: &Fact) -> bool {
        let before = fact.clone();
        fact.surely.iter_mut().zip(&incoming.surely).for_each(|(word, other)| *word &= other);
        fact.perhaps.iter_mut().zip(&incoming.perhaps).for_each(|(word, other)| *word |= other);
        before.surely != fact.surely || before.perhaps != fact.perhaps
    }
}
