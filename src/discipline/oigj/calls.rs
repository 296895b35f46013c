//! T-Method (§2.7.3) and T-New.

use super::bodies::Checker;
use super::inference::Inference;
use super::members::{Refusal, Viewpoint};
use super::parameters::{Form, Position, Sort};
use super::term::{Instance, Term};
use super::{BAD_ARGUMENTS, BAD_CREATION, BAD_NESTING, MISMATCH, UNMET_GUARD};
use crate::program::{Argument, Call, ClassId, Local, MethodId, MethodKind, ParameterId, Shape, Written};
use crate::syntax::Diagnostic;

impl Checker<'_> {
    pub fn call(&mut self, call: &Call) -> Term {
        let (declared, signature) = (&self.program[call.method], &self.declarations.signatures[call.method]);
        let (receiver, values) = call.arguments.split_at(usize::from(declared.has_receiver()));
        let mut viewpoint = match receiver.first() {
            Some(&receiver) => self.viewpoint(receiver, declared.class),
            None => self.static_viewpoint(),
        };
        if !declared.type_parameters.is_empty() || !call.type_arguments.is_empty() {
            viewpoint.arguments = self.written_arguments(call).unwrap_or_else(|| {
                self.infer(
                    call.method,
                    &declared.type_parameters,
                    values,
                    call.target.map(|target| (target, &signature.result)),
                )
            });
            self.record(Term::Unknown, viewpoint.arguments.clone());
        }
        if !self.may_reach(call.method, &viewpoint) {
            return Term::Unknown;
        }
        // §4.2: a generated `clone()` calls `constructFrom` as `new` calls a constructor.
        let is_constructing = self.program[self.method].is_generated_clone();
        if let Some(error) = is_constructing.then(|| self.creation_fault(call.method, &viewpoint)).flatten() {
            self.report(error);
        } else if is_constructing
            || receiver.first().is_none_or(|&receiver| self.meets_guard(call.method, &viewpoint, receiver))
        {
            let class = receiver.first().and_then(|&receiver| self.program.class_of(&self.body[receiver].java));
            self.pass(call.method, &viewpoint, values, class);
        }
        self.obtain(&viewpoint, &signature.result)
    }

    /// A constructor call is a call on the new object, which is raw.
    pub fn create(&mut self, target: Local, constructor: MethodId, values: &[Local], written: &Written) -> Term {
        let declared = &self.program[constructor];
        let receiver = self.created_type(target, constructor, values, written);
        let arguments = self.infer(constructor, &declared.type_parameters, values, None);
        let created = Term::from(receiver.clone());
        self.record(created.clone(), arguments.clone());
        let viewpoint = Viewpoint { receiver, is_this: false, arguments };
        if let Some(error) = self.creation_fault(constructor, &viewpoint) {
            self.report(error);
        } else if self.may_reach(constructor, &viewpoint) {
            self.pass(constructor, &viewpoint, values, None);
        }
        let mut bounds =
            self.program[declared.class].parameters.iter().flat_map(|&each| &self.declarations.bounds[each]);
        if bounds.any(|bound| self.mentions(bound, Position::Immutability)) {
            self.rely_on_immutability(&viewpoint);
        }
        for (parameter, argument) in self.assumptions.rest_of(&viewpoint.receiver) {
            self.findings.exactness.supply(&self.assumptions, parameter, argument, written.span);
        }
        created
    }

    fn static_viewpoint(&self) -> Viewpoint {
        let receiver = Instance::new(self.program.known.object, Term::Unknown, Term::Unknown);
        Viewpoint { receiver, is_this: true, arguments: Vec::new() }
    }

    fn created_type(&mut self, target: Local, constructor: MethodId, values: &[Local], written: &Written) -> Instance {
        let (class, parameters) = (self.program[constructor].class, &self.declarations.parameters);
        let is_ordinary = parameters.form(class) == Form::Ordinary || class == self.program.known.object;
        let own = parameters.own_type(class);
        let is_inferred = match &written.shape {
            Shape::Class { arguments: None, .. } => is_ordinary,
            Shape::Class { arguments: Some(arguments), .. } => {
                arguments.is_empty() && parameters.form(class) != Form::Malformed
            }
            _ => false,
        };
        let created = if is_inferred {
            let own = Term::from(own.clone());
            let variables = &self.program[class].parameters;
            let arguments = self.infer(constructor, variables, values, Some((target, &own)));
            let argument =
                |part: &Term| arguments.get(variables.iter().position(|&it| *part == Term::Parameter(it))?).cloned();
            let inferred = own.substitute(&argument).limited(|| parameters.top(Term::World));
            self.assumptions.malformation(&inferred, written.span).into_iter().for_each(|error| self.report(error));
            inferred
        } else {
            self.named(written, false)
        };
        match created {
            // A new object has one owner, however read-only its type.
            Term::Class(it) if it.owner == Term::AnyModifier && !is_inferred => {
                Instance { owner: Term::Modifier, ..Instance::clone(&it) }
            }
            Term::Class(instance) => Instance::clone(&instance),
            _ => Instance::new(class, Term::Unknown, Term::Unknown).with_rest(own.rest.iter().map(|_| Term::Unknown)),
        }
    }

    fn creation_fault(&self, constructor: MethodId, viewpoint: &Viewpoint) -> Option<Diagnostic> {
        let (declared, created) = (&self.program[constructor], &viewpoint.receiver);
        if created.immutability == Term::ReadOnly {
            let error = Diagnostic::rejected(BAD_CREATION, "T-New", self.span(), "a new object can't be `ReadOnly`");
            return Some(error.with_hint("create it `Mutable` or `Immutable`: both fit a `ReadOnly` reference"));
        }
        let is_vague = |&&parameter: &&ParameterId| {
            let argument = self.declarations.parameters.argument(parameter, created, &[]);
            self.declarations.parameters.sort(parameter) == Sort::Owner
                && argument.is_some_and(|owner| owner.is_vague())
        };
        if let Some(&parameter) = self.program[declared.class].parameters.iter().find(is_vague) {
            return Some(self.vague_owner(parameter));
        }
        let mut guard =
            self.declarations.signatures[constructor].guard.iter().filter(|(_, bound)| *bound != Term::AssignsFields);
        guard.find_map(|(parameter, bound)| {
            let argument = self.declarations.parameters.argument(*parameter, created, &[])?;
            (!self.assumptions.is_below(&argument, bound)).then(|| {
                let (name, bound) = (&self.program[*parameter].name, self.declarations.name(bound));
                let (subject, hint) = match declared.kind {
                    MethodKind::Constructor => (
                        format!("this constructor of `{}`", declared.name),
                        "a constructor with no guard can build both mutable and immutable objects",
                    ),
                    _ => (
                        format!("`{}`, which `clone()` calls on each copy,", declared.name),
                        "a copy of an immutable object is only raw: guard it with `AssignsFields`",
                    ),
                };
                let message = format!("{subject} needs `{name}` to be `{bound}`");
                Diagnostic::rejected(BAD_CREATION, "T-New-Guard", self.span(), message)
                    .with_label(format!("needs {bound}, has {}", self.declarations.name(&argument)))
                    .with_related(declared.span, "guarded here")
                    .with_hint(hint)
            })
        })
    }

    /// The O-rules: only `this` can say what `Dominator` and `Modifier` mean.
    fn may_reach(&mut self, method: MethodId, viewpoint: &Viewpoint) -> bool {
        if viewpoint.is_this {
            return true;
        }
        let (declarations, declared) = (self.declarations, &self.program[method]);
        let result = &declarations.signatures[method].result;
        if declarations.demands(method).chain([result]).any(|term| term.mentions(&Term::Dominator)) {
            self.report_dominated("T-Method-Dominator", (&declared.name, declared.span));
        } else if declarations.demands(method).any(Term::mentions_modifier) {
            self.report_modified("T-Method-Modifier", (&declared.name, declared.span), "given arguments");
        } else {
            return true;
        }
        false
    }

    fn meets_guard(&mut self, method: MethodId, viewpoint: &Viewpoint, receiver: Local) -> bool {
        let (parameters, declared) = (&self.declarations.parameters, &self.program[method]);
        let refusal = self.declarations.signatures[method].guard.iter().find_map(|(parameter, bound)| {
            let argument = parameters.argument(*parameter, &viewpoint.receiver, &[])?;
            let writes_receiver = parameters.position(*parameter) == Position::Immutability && !bound.forbids_writes();
            let is_anothers = (writes_receiver && viewpoint.receiver.owner.is_vague()).then_some(Refusal::UnknownOwner);
            Some((self.refusal(viewpoint, &argument, bound).or(is_anothers)?, *parameter, bound))
        });
        let Some((refusal, parameter, bound)) = refusal else { return true };
        let message = format!("`{}` can't be called on `{}`", declared.name, self.local_name(receiver));
        let guard = format!("this needs `{}` to be `{}`", self.program[parameter].name, parameters.name(bound));
        let error = Diagnostic::rejected(UNMET_GUARD, refusal.rule("T-Method"), self.span(), message);
        self.report(self.refused(error.with_related(declared.span, guard), &refusal, viewpoint, bound));
        false
    }

    /// `class` is the receiver's, as far as Java knows.
    fn pass(&mut self, method: MethodId, viewpoint: &Viewpoint, values: &[Local], class: Option<ClassId>) {
        let declared = &self.program[method];
        if let Some(error) = self.argument_fault(method, viewpoint) {
            return self.report(error);
        }
        let span = self.span();
        for (&parameter, argument) in declared.type_parameters.iter().zip(&viewpoint.arguments) {
            self.findings.exactness.supply(&self.assumptions, parameter, argument, span);
        }
        let inputs = self.declarations.signatures[method].inputs.iter().zip(declared.parameters());
        for (index, ((wanted, input), &value)) in inputs.zip(values).enumerate() {
            if self.program.is_user(method) || wanted.is_open() || self.may_keep(method, index, class) {
                let name = declared.body.name(input).unwrap_or_default();
                self.supply(viewpoint, wanted, value, |_| format!("the parameter `{name}` of `{}`", declared.name));
            }
        }
    }

    /// The library keeps no argument, but an override that names its parameter's owner might.
    fn may_keep(&self, method: MethodId, index: usize, class: Option<ClassId>) -> bool {
        let may_run =
            |own| class.is_none_or(|class| self.program[class].is_interface || self.program.is_subclass(own, class));
        self.program[method].overriders.iter().any(|&overrider| {
            let input = self.declarations.signatures[overrider].inputs.get(index);
            self.program.is_user(overrider)
                && may_run(self.program[overrider].class)
                && input.is_some_and(|input| *self.declarations.owner_of(input) != Term::AnyOwner)
        })
    }

    /// What is wrong with the arguments for a method's own parameters.
    fn argument_fault(&mut self, method: MethodId, viewpoint: &Viewpoint) -> Option<Diagnostic> {
        let (declarations, declared) = (self.declarations, &self.program[method]);
        for (&parameter, argument) in declared.type_parameters.iter().zip(&viewpoint.arguments) {
            let sort = declarations.parameters.sort(parameter);
            if sort == Sort::Owner && argument.is_vague() {
                return Some(self.vague_owner(parameter));
            }
            for bound in &declarations.bounds[parameter] {
                if self.mentions(bound, Position::Immutability) {
                    self.rely_on_immutability(viewpoint);
                }
                let bound = self.seen(viewpoint, bound);
                if !self.assumptions.meets(sort, argument, &bound) {
                    return Some(self.assumptions.out_of_bounds(parameter, argument, &bound, self.span()));
                }
            }
        }
        declarations.signatures[method].nesting.iter().find_map(|(inner, outer)| {
            let [inner, outer] = [inner, outer].map(|term| declarations.owner_of(&self.seen(viewpoint, term)).clone());
            (!self.assumptions.is_inside(&inner, &outer)).then(|| {
                let message =
                    format!("with these arguments, a type in the header of `{}` is ill formed", declared.name);
                let error = Diagnostic::rejected(BAD_NESTING, "T-Method-Nesting", self.span(), message);
                error.with_label(self.assumptions.not_inside(&inner, &outer))
            })
        })
    }

    fn vague_owner(&self, parameter: ParameterId) -> Diagnostic {
        let message =
            format!("`{}` must stand for one known owner, but this value's may be any", self.program[parameter].name);
        let error = Diagnostic::rejected(MISMATCH, "T-Owner-Argument", self.span(), message);
        error.with_hint("such a value fits only `?`; a cast tests its real owner at run time")
    }

    fn written_arguments(&mut self, call: &Call) -> Option<Vec<Term>> {
        let declared = &self.program[call.method];
        let (wanted, given) = (declared.type_parameters.len(), call.type_arguments.len());
        // Java's own arguments alone say nothing that inference doesn't find.
        let are_types = call.type_arguments.iter().all(|argument| matches!(argument, Argument::Type(_)));
        if given == 0 || (given != wanted && are_types) {
            return None;
        }
        if given != wanted {
            let message = format!("`{}` has {wanted} in angle brackets, not {given}", declared.name);
            self.report(Diagnostic::rejected(BAD_ARGUMENTS, "WF-Arity", self.span(), message));
            return None;
        }
        let read = |(&parameter, argument): (&ParameterId, &Argument)| {
            let sort = self.declarations.parameters.sort(parameter);
            let (term, errors) = self.with_reader(false, |reader| reader.argument(argument, sort, &Term::Unknown));
            errors
                .into_iter()
                .chain(self.assumptions.malformation(&term, argument.span()))
                .for_each(|error| self.report(error));
            term
        };
        Some(declared.type_parameters.iter().zip(&call.type_arguments).map(read).collect())
    }

    /// `result` is a temporary beside its declared type, which where it goes may say more about.
    fn infer(
        &self,
        method: MethodId,
        variables: &[ParameterId],
        values: &[Local],
        result: Option<(Local, &Term)>,
    ) -> Vec<Term> {
        if variables.is_empty() {
            return Vec::new();
        }
        let mut inference = Inference::new(self.assumptions, variables);
        for (input, &value) in self.declarations.signatures[method].inputs.iter().zip(values) {
            inference.given(input, self.type_of(value));
        }
        if let Some((expected, declared)) =
            result.and_then(|(target, declared)| Some((self.expected(target)?, declared)))
        {
            inference.expected(declared, &expected);
        }
        inference.solve()
    }
}
