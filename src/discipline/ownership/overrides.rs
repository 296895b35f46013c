//! CLASS (5): an override takes the same types, gives a subtype, and does no more.

use super::BAD_OVERRIDE;
use super::classes::own_type;
use super::names::Names;
use super::nesting::Nesting;
use super::shapes::Effect;
use super::substitution::Substitution;
use super::system::System;
use super::types::{Context, Type};
use crate::discipline::callees::run_for;
use crate::program::{Local, MethodId, Override};
use crate::syntax::Diagnostic;

/// Both methods of a pair, in the terms of the class where they meet.
struct Meeting<'a> {
    system: &'a System,
    pair: &'a Override,
    own: Type,
}

pub fn check(system: &System, errors: &mut Vec<Diagnostic>) {
    let program = &*system.program;
    for pair in program.overrides.iter().filter(|pair| program.sources.is_user(pair.span.file)) {
        let meeting = Meeting { system, pair, own: own_type(program, pair.class) };
        let fault = meeting.changed_parameter().or_else(|| meeting.changed_result()).or_else(|| meeting.wider_effect());
        errors.extend(fault.map(|error| match program.is_user(pair.overridden) {
            true => error.with_related(program[pair.overridden].span, "the method that it overrides"),
            false => error,
        }));
    }
}

/// What the contexts of `method`'s signature are to a method of the class whose `this` is an `own`.
pub fn substitution(system: &System, method: MethodId, own: &Type) -> Substitution {
    let declared = &system.program[method];
    let parameters = system.declarations.classes.contexts_as(&system.program, own, declared.class).into();
    Substitution { parameters, inputs: declared.inputs().map(Context::Value).collect() }
}

impl Meeting<'_> {
    fn seen(&self, method: MethodId, declared: &Type) -> Type {
        let arguments = match self.system.declarations.classes.lift(&self.own, self.system.program[method].class) {
            Some(Type::Class { arguments, .. }) => arguments,
            _ => Vec::new(),
        };
        substitution(self.system, method, &self.own).type_of(declared, &arguments, &mut || Context::Faulty(None))
    }

    fn input(&self, method: MethodId, input: Local) -> Type {
        self.system.declarations.methods[method]
            .inputs
            .types
            .get(input)
            .map_or(Type::Unknown, |it| self.seen(method, it))
    }

    fn names(&self) -> Names<'_> {
        Names { class: self.pair.class, ..self.system.names(self.pair.method) }
    }

    /// A library method's own types say nothing of contexts, so calls of it are checked against its overrides.
    fn changed_parameter(&self) -> Option<Diagnostic> {
        let (program, declarations, pair) = (&*self.system.program, &self.system.declarations, self.pair);
        let is_binding = |&parameter: &Local| {
            let inherited = declarations.methods[pair.overridden].inputs.types.get(parameter);
            program.is_user(pair.method)
                && (program.is_user(pair.overridden) || matches!(inherited, Some(Type::Argument(_))))
        };
        program[pair.method].parameters().filter(is_binding).find_map(|parameter| {
            let [own, inherited] = [pair.method, pair.overridden].map(|method| self.input(method, parameter));
            let java = &program[pair.method].body[parameter].java;
            (!declarations.classes.is_subtype(&inherited, &own)).then(|| {
                let [own, inherited] = [own, inherited].map(|found| self.names().type_name(&found, java));
                let name = program.local_name(pair.method, parameter);
                self.error("CLASS (5c)", format!("takes `{name}` as a `{own}`"), format!("takes a `{inherited}`"))
            })
        })
    }

    fn changed_result(&self) -> Option<Diagnostic> {
        let (program, declarations, pair) = (&*self.system.program, &self.system.declarations, self.pair);
        let methods = [pair.method, pair.overridden];
        let [own, mut inherited] = methods.map(|method| self.seen(method, &declarations.methods[method].result));
        if let (Type::Class { .. }, Type::Class { contexts, .. }) =
            (&declarations.methods[pair.overridden].result, &mut inherited)
            && !program.is_user(pair.overridden)
        {
            contexts[0] = own.owner().unwrap_or(Context::World);
        }
        (!declarations.classes.is_subtype(&own, &inherited)).then(|| {
            let own = self.names().type_name(&own, &program[pair.method].result);
            let inherited = self.names().type_name(&inherited, &program[pair.overridden].result);
            self.error("CLASS (5c)", format!("returns a `{own}`"), format!("returns a `{inherited}`"))
        })
    }

    fn wider_effect(&self) -> Option<Diagnostic> {
        let (system, program, pair) = (self.system, &*self.system.program, self.pair);
        program[pair.overridden].clause.as_ref()?;
        let inputs = program[pair.overridden].parameters().map(|parameter| self.input(pair.overridden, parameter));
        let nesting = Nesting { types: std::iter::once(self.own.clone()).chain(inputs).collect() };
        let clause = |method: MethodId| -> Vec<Effect> {
            let substitution = substitution(system, method, &self.own);
            system.clauses[method].iter().map(|&effect| substitution.effect(effect)).collect()
        };
        let inherited = clause(pair.overridden);
        let mut own = run_for(program, pair).into_iter().flat_map(clause);
        let excess = own.find(|effect| !effect.is_within(&nesting, &inherited))?;
        let allowed = format!("has only `{}`", self.names().clause(&inherited));
        let error = self.error("CLASS (5d)", self.names().effect(excess), allowed);
        Some(match program[pair.method].clause {
            None if program.is_user(pair.method) => error.with_hint("a method with no clause `writes under(world)`"),
            _ => error,
        })
    }

    fn error(&self, rule: &'static str, own: String, inherited: String) -> Diagnostic {
        let [method, overridden] =
            [self.pair.method, self.pair.overridden].map(|it| self.system.program.method_name(it));
        let message = format!("`{method}` {own}, but `{overridden}`, which it overrides, {inherited}");
        Diagnostic::rejected(BAD_OVERRIDE, rule, self.pair.span, message)
    }
}
