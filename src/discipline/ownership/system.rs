//! All that the text says, whether or not it keeps the rules, and the check of bodies against their clauses.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::declarations::Declarations;
use super::names::Names;
use super::shapes::Effect;
use super::types::Context;
use super::typing::{self, Action, ActionKind, Typing};
use super::{EXCEEDS, infer};
use crate::program::{MethodId, Operation, Program, Table};
use crate::syntax::Diagnostic;

pub type Clauses = Table<MethodId, Vec<Effect>>;

pub struct System {
    pub program: Arc<Program>,
    pub declarations: Declarations,
    pub bodies: Table<MethodId, Typing>,
    /// As they are written, and for each implicit constructor the effects of its initialisers.
    pub clauses: Clauses,
}

impl System {
    pub fn new(program: &Arc<Program>, errors: &mut Vec<Diagnostic>) -> Self {
        let mut declarations = Declarations::new(program, errors);
        declarations.forget_like_callees(program);
        Self::of(program, declarations, errors)
    }

    /// For inference, which may give different clauses to methods whose written ones are alike.
    pub fn with_every_callee(program: &Arc<Program>) -> Self {
        Self::of(program, Declarations::new(program, &mut Vec::new()), &mut Vec::new())
    }

    fn of(program: &Arc<Program>, declarations: Declarations, errors: &mut Vec<Diagnostic>) -> Self {
        let bodies = program.methods.map(|method, _| match program.is_user(method) {
            true => typing::check(program, &declarations, method, errors),
            false => Typing::default(),
        });
        let clauses = declarations.methods.map(|_, signature| signature.clause.clone());
        let mut system = Self { program: Arc::clone(program), declarations, bodies, clauses };
        system.clauses = infer::with_implicit_constructors(&system);
        system
    }

    pub fn names(&self, method: MethodId) -> Names<'_> {
        Names::of_method(&self.program, method)
    }

    /// METHOD: a body has at most the effect that it declares. Each statement that has more is one error.
    pub fn check_clauses(&self, errors: &mut Vec<Diagnostic>) {
        for (method, declared) in self.program.user_methods().filter(|(_, declared)| declared.clause.is_some()) {
            let (typing, mut reported) = (&self.bodies[method], FxHashSet::default());
            for action in typing.actions.iter().filter(|action| !typing.mismatches.contains(&action.pc)) {
                let mut excess: Vec<Effect> = action.effects(&self.clauses).collect();
                excess.retain(|effect| !effect.is_within(&typing.nesting, &self.clauses[method]));
                if let Some(&effect) = excess.iter().max_by_key(|effect| effect.is_write)
                    && reported.insert(declared.body[action.pc].statement)
                {
                    errors.push(self.excess(method, action, effect));
                }
            }
        }
    }

    /// The least effect that includes one of a body's, and that the method's clause can name (EXP-LET).
    pub fn nameable(&self, method: MethodId, effect: Effect) -> Option<Effect> {
        let body = &self.program[method].body;
        let can_name = |context| match context {
            Context::Value(local) => {
                local.0 < body.input_count && body[local].variable.as_ref().is_some_and(|it| it.is_assigned_once)
            }
            other => matches!(other, Context::Parameter(_) | Context::World),
        };
        Some(Effect { shape: effect.shape.widened(&self.bodies[method].nesting, can_name)?, ..effect })
    }

    /// The rule by which an action has its effects.
    pub fn rule(&self, action: &Action) -> &'static str {
        match action.kind {
            ActionKind::Access(Effect { is_write: false, .. }) => "EXP-FIELD",
            ActionKind::Access(_) => "EXP-UPDATE",
            ActionKind::Call { is_new: true, .. } => "EXP-NEW",
            ActionKind::Call { .. } => "EXP-CALL",
        }
    }

    fn excess(&self, method: MethodId, action: &Action, effect: Effect) -> Diagnostic {
        let (program, names, declared) = (&*self.program, self.names(method), &self.program[method]);
        let (instruction, needed) = (&declared.body[action.pc], self.nameable(method, effect).unwrap_or(effect));
        let is_implicit_super =
            instruction.span == declared.span && matches!(instruction.operation, Operation::Call(_));
        let deed = if is_implicit_super { "super()".into() } else { program.sources.excerpt(instruction.span) };
        let (name, clause) = (program.method_name(method), names.clause(&self.clauses[method]));
        let message = format!("`{deed}` {}, which the clause of `{name}` doesn't allow", names.effect(needed));
        let mut error = Diagnostic::rejected(EXCEEDS, self.rule(action), instruction.span, message)
            .with_label(format!("needs `{}`, has `{clause}`", names.effect(needed)))
            .with_related(declared.clause.as_ref().map_or(declared.span, |clause| clause.span), "the clause");
        if let ActionKind::Call { callee, .. } = action.kind
            && program.is_user(callee)
        {
            let name = program.method_name(callee);
            error = match &program[callee].clause {
                Some(clause) => error.with_related(clause.span, format!("what `{name}` may do")),
                None if program[callee].is_implicit => {
                    error.with_related(program[callee].span, "the initialisers of this class do that")
                }
                None => error.with_related(program[callee].span, "with no clause, this `writes under(world)`"),
            };
        }
        error.with_hint("`aliascope infer` prints the tightest clause for each method")
    }
}

impl Action {
    /// In the terms of its own body. What a constructor does on and under the new object costs nothing.
    pub fn effects<'a>(&'a self, clauses: &'a Clauses) -> impl Iterator<Item = Effect> + 'a {
        let (own, call) = match &self.kind {
            ActionKind::Access(effect) => (Some(*effect), None),
            ActionKind::Call { callee, substitution, is_new } => (None, Some((*callee, substitution, *is_new))),
        };
        let latent = call.into_iter().flat_map(|(callee, substitution, is_new)| {
            let charged = clauses[callee].iter().filter(move |effect| !is_new || effect.shape.context != Context::THIS);
            charged.map(|&effect| substitution.effect(effect))
        });
        own.into_iter().chain(latent)
    }

    pub fn callee(&self) -> Option<MethodId> {
        match self.kind {
            ActionKind::Call { callee, .. } => Some(callee),
            ActionKind::Access(_) => None,
        }
    }
}
