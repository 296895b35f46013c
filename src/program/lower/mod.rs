//! Types each body by Java's rules and, in the same pass, turns it into the core form.
//!
//! An expression with an error gets the unknown type, which fits everything, so one fault gives one error.

mod arrays;
mod calls;
mod conditions;
mod constants;
mod construction;
mod conversions;
mod emit;
mod exceptions;
mod expressions;
mod finish;
mod intrinsics;
mod jumps;
mod loops;
mod names;
mod operators;
mod places;
mod probe;
mod statements;
mod switch;

use rustc_hash::{FxHashMap, FxHashSet};

pub use constants::fold_constants;
pub use probe::insert_probe;

use super::declare::Declarations;
use super::findings::{BAD_FLOW, Findings};
use super::{
    Body, ClassId, Constant, FieldId, HandlerId, Local, Method, MethodId, MethodKind, Operation, Pc, Program,
    Statement, StatementId, Type,
};
use crate::syntax::Span;

struct Lowerer<'a> {
    program: &'a Program,
    declarations: &'a Declarations<'a>,
    findings: &'a mut Findings,
    class: ClassId,
    /// `None` while a field's initialiser is tried as a constant.
    method: Option<&'a Method>,
    body: Body,
    /// Until the body is finished, a `Pc` in a jump or a handler is an index here.
    labels: Vec<Pc>,
    variables: FxHashMap<String, Local>,
    /// The values of constant variables.
    constants: FxHashMap<Local, Constant>,
    /// Catch parameters, which may be thrown again without being declared.
    caught: FxHashSet<Local>,
    /// The names that the current expression assigns part-way through.
    unstable: FxHashSet<&'a str>,
    /// The blank final fields that this body must set.
    blank_finals: Vec<FieldId>,
    around: Surroundings,
    statement: StatementId,
    exits: Vec<jumps::Exit<'a>>,
    /// Whether control can reach this point, by Java's rules.
    is_reachable: bool,
    /// False in static code, and in the arguments of `this(…)` and `super(…)`.
    has_this: bool,
    /// Set while the class's field initialisers and initialiser blocks are lowered.
    is_initialising: bool,
    /// Set in code that the user didn't write, whose instructions are no steps.
    is_hidden: bool,
    /// Set while a probe is lowered, which may name private members.
    sees_everything: bool,
    probe: Option<&'a probe::Pending>,
}

/// What an instruction inherits from where it stands.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    scope: Option<Local>,
    handler: Option<HandlerId>,
}

/// The value of an expression. It gets a local only when one is needed, so constants can still be folded.
#[derive(Clone)]
struct Operand {
    java: Type,
    span: Span,
    source: Source,
    /// Its type arguments were inferred.
    is_inferred: bool,
}

#[derive(Clone)]
enum Source {
    Local(Local),
    Constant(Constant),
    /// Also stands in for `void`, and for an expression with an error.
    Null,
    /// A string that is still being concatenated.
    Parts(Vec<Local>),
}

pub fn lower(program: &Program, declarations: &Declarations, method: MethodId, findings: &mut Findings) -> Body {
    Lowerer::new(program, declarations, program[method].class, findings).method(method)
}

impl<'a> Lowerer<'a> {
    fn new(
        program: &'a Program,
        declarations: &'a Declarations<'a>,
        class: ClassId,
        findings: &'a mut Findings,
    ) -> Self {
        let mut body = Body::default();
        let header = Statement { span: program[class].span, start: Pc::ENTRY, end: Pc::ENTRY, parent: None };
        Self {
            program,
            declarations,
            findings,
            class,
            method: None,
            statement: body.statements.push(header),
            body,
            labels: Vec::new(),
            variables: FxHashMap::default(),
            constants: FxHashMap::default(),
            caught: FxHashSet::default(),
            unstable: FxHashSet::default(),
            blank_finals: Vec::new(),
            around: Surroundings::default(),
            exits: Vec::new(),
            is_reachable: true,
            has_this: false,
            is_initialising: false,
            is_hidden: false,
            sees_everything: false,
            probe: None,
        }
    }

    fn method(mut self, id: MethodId) -> Body {
        let method = &self.program[id];
        self.method = Some(method);
        self.has_this = method.has_receiver();
        self.is_hidden = !self.program.is_user(id);
        self.body.statements[self.statement].span = method.span;
        self.body.input_count = method.body.input_count;
        for input in method.inputs() {
            self.body.locals.push(method.body[input].clone());
            self.enter_scope(input);
        }
        self.probe_at(probe::Anchor::Entry);
        let block = self.declarations.methods[id].and_then(|tree| tree.body.as_ref());
        let mut statements = block.map_or(&[][..], |block| &block.statements);
        match method.kind {
            MethodKind::Constructor => statements = self.constructor_prologue(statements, method.span),
            MethodKind::ClassInitialiser => self.class_initialiser(method.span),
            MethodKind::Instance if method.is_generated_clone() => self.generated_clone(method.span),
            MethodKind::Instance | MethodKind::Static => {}
        }
        self.statements(statements);
        let closing_brace = block.map_or(method.span, |block| Span { start: block.span.end - 1, ..block.span });
        if self.is_reachable && method.result != Type::Void {
            let message = format!("`{}` can reach its end without returning a value", method.name);
            self.findings.error(BAD_FLOW, closing_brace, message);
        }
        self.step(Operation::Return(None), closing_brace);
        self.finish(method)
    }
}

impl Operand {
    fn new(java: Type, span: Span, source: Source) -> Self {
        Self { java, span, source, is_inferred: false }
    }

    /// Stands for an expression whose error has been reported.
    fn broken(span: Span) -> Self {
        Self::new(Type::Unknown, span, Source::Null)
    }

    fn constant(&self) -> Option<&Constant> {
        match &self.source {
            Source::Constant(constant) => Some(constant),
            _ => None,
        }
    }
}
