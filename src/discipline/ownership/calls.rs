//! EXP-CALL and EXP-NEW: a signature as seen through the receiver and the arguments.

use super::substitution::Substitution;
use super::types::{Context, Type, arity};
use super::typing::{Action, ActionKind, Place, Typer, hider};
use crate::program::{Call, ClassId, Local, MethodId};

impl Typer<'_> {
    pub fn construct(&mut self, object: Local, constructor: MethodId, arguments: &[Local]) {
        let inputs: Vec<Local> = std::iter::once(object).chain(arguments.iter().copied()).collect();
        if self.program.is_user(constructor) {
            let substitution = self.seen_through(constructor, &inputs);
            self.pass(constructor, &substitution, &[], &inputs, |_| true);
            self.charge(constructor, substitution, true);
        }
    }

    pub fn call(&mut self, call: &Call) {
        let result = if self.program.is_user(call.method) {
            let substitution = self.seen_through(call.method, &call.arguments);
            self.pass(call.method, &substitution, &[], &call.arguments, |_| true);
            let result = self.result(call.method, &substitution, &[]);
            self.charge(call.method, substitution, false);
            result
        } else {
            self.library_call(call)
        };
        if let Some(target) = call.target {
            self.set(target, result);
        }
    }

    /// `σ_z` for the members of a class.
    pub fn substitution(&self, class: ClassId, has_receiver: bool, inputs: &[Local]) -> Substitution {
        let all = |context| vec![Some(context); arity(self.program, class).max(1)];
        let parameters = match inputs.first().filter(|_| has_receiver).map(|&receiver| self.type_of(receiver)) {
            None => Vec::new(),
            Some(Type::Plain) => all(Context::Null),
            Some(Type::Unknown) => all(Context::Faulty(None)),
            Some(known) => self.declarations.classes.contexts_as(self.program, known, class),
        };
        Substitution {
            parameters: parameters.into(),
            inputs: inputs.iter().map(|&input| self.context_of(input)).collect(),
        }
    }

    /// The library keeps nothing, so it takes any argument. Its types name no contexts apart from those in type
    /// arguments, so what an override demands or gives beyond those is judged here, for each that may run.
    fn library_call(&mut self, call: &Call) -> Type {
        let (program, declarations) = (self.program, self.declarations);
        let (declared, signature) = (&program[call.method], &declarations.methods[call.method]);
        let receiver = call.arguments.first().filter(|_| declared.has_receiver());
        let arguments = match receiver.and_then(|&it| declarations.classes.lift(self.type_of(it), declared.class)) {
            Some(Type::Class { arguments, .. }) => arguments,
            _ => Vec::new(),
        };
        let is_generic = |input: Local| matches!(signature.inputs.types.get(input), Some(Type::Argument(_)));
        let substitution = Substitution::default();
        self.pass(call.method, &substitution, &arguments, &call.arguments, is_generic);
        let mut result = self.result(call.method, &substitution, &arguments);
        let mut owners = Vec::new();
        for &callee in declarations.callees.at(program, self.body, self.pc) {
            let substitution = self.seen_through(callee, &call.arguments);
            if program.is_user(callee) && program[callee].name == declared.name {
                self.pass(callee, &substitution, &[], &call.arguments, |input| !is_generic(input));
                owners.extend(self.result(callee, &substitution, &[]).owner());
            }
            self.charge(callee, substitution, false);
        }
        if let (Type::Class { .. }, Type::Class { contexts, .. }) = (&signature.result, &mut result)
            && let Some(&owner) = owners.first()
        {
            let is_agreed = owners.iter().all(|other| other.agrees_with(owner));
            contexts[0] = if is_agreed { owner } else { hider(&mut self.hidden_count)() };
        }
        result
    }

    fn seen_through(&self, callee: MethodId, inputs: &[Local]) -> Substitution {
        self.substitution(self.program[callee].class, self.program[callee].has_receiver(), inputs)
    }

    fn pass(
        &mut self,
        callee: MethodId,
        substitution: &Substitution,
        type_arguments: &[Type],
        inputs: &[Local],
        is_checked: impl Fn(Local) -> bool,
    ) {
        let (program, types) = (self.program, &self.declarations.methods[callee].inputs.types);
        for parameter in program[callee].parameters().filter(|&it| types[it] != Type::Plain && is_checked(it)) {
            let Some(&argument) = inputs.get(parameter.index()) else { continue };
            let wanted = substitution.type_of(&types[parameter], type_arguments, &mut hider(&mut self.hidden_count));
            let declared = &program[callee].body[parameter];
            let name = &|| format!("`{}` of `{}`", program.local_name(callee, parameter), program.method_name(callee));
            let place = Place { rule: "EXP-CALL", java: &declared.java, name, declared: Some(declared.span) };
            self.fit(argument, &wanted, place);
        }
    }

    fn result(&mut self, callee: MethodId, substitution: &Substitution, type_arguments: &[Type]) -> Type {
        substitution.type_of(
            &self.declarations.methods[callee].result,
            type_arguments,
            &mut hider(&mut self.hidden_count),
        )
    }

    fn charge(&mut self, callee: MethodId, substitution: Substitution, is_new: bool) {
        if self.program.is_user(callee) || !self.declarations.methods[callee].clause.is_empty() {
            self.typing.actions.push(Action { pc: self.pc, kind: ActionKind::Call { callee, substitution, is_new } });
        }
    }
}
