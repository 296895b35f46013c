//! Method calls: finding the candidates, choosing one, and passing the arguments.

use super::names::Qualifier;
use super::{Lowerer, Operand, Source};
use crate::program::findings::BAD_TYPE;
use crate::program::inference::{Choice, Signature};
use crate::program::subtyping::Bindings;
use crate::program::{Access, Argument, Call, ClassId, Dispatch, Local, MethodId, MethodKind, Operation, Origin, Type};
use crate::syntax::tree::{self, Name};
use crate::syntax::{Diagnostic, Span};

/// All of a call that isn't its receiver.
struct Invocation<'call> {
    name: &'call Name,
    type_arguments: Option<&'call tree::Angled<tree::Type>>,
    arguments: Vec<Operand>,
    expected: Option<&'call Type>,
    span: Span,
}

impl<'a> Lowerer<'a> {
    pub(super) fn call(&mut self, call: &'a tree::Call, expected: Option<&Type>, span: Span) -> Operand {
        let receiver = match &call.receiver {
            Some(receiver) => self.qualifier(receiver),
            None => self.implicit_receiver(&call.name),
        };
        let arguments = self.values(&call.arguments);
        self.invoke(
            receiver,
            Invocation { name: &call.name, type_arguments: call.type_arguments.as_ref(), arguments, expected, span },
        )
    }

    /// A call that the source only implies.
    pub(super) fn call_named(&mut self, receiver: Operand, name: &str, arguments: Vec<Operand>, span: Span) -> Operand {
        self.call_through(Qualifier::Value(receiver), name, arguments, span)
    }

    pub(super) fn call_through(
        &mut self,
        receiver: Qualifier,
        name: &str,
        arguments: Vec<Operand>,
        span: Span,
    ) -> Operand {
        let name = &Name { text: name.to_owned(), span };
        self.invoke(receiver, Invocation { name, type_arguments: None, arguments, expected: None, span })
    }

    /// A method's types as seen through a receiver, or erased if that is raw.
    pub(super) fn signature(&self, method: MethodId, bindings: Option<&Bindings>) -> Signature {
        let (program, declared) = (self.program, &self.program[method]);
        let last = self.library_tree(method).and_then(|tree| tree.parameters.last());
        Signature {
            method,
            variables: bindings.map(|_| program.java_parameters(&declared.type_parameters)).unwrap_or_default(),
            parameters: declared
                .parameters()
                .map(|local| program.member_type(&declared.body[local].java, bindings))
                .collect(),
            result: program.member_type(&declared.result, bindings),
            has_rest: last.is_some_and(|last| last.modifiers.is_annotated("Rest")),
        }
    }

    /// Picks among overloads, or says why none fits.
    pub(super) fn select(
        &mut self,
        candidates: &[Signature],
        arguments: &[Operand],
        expected: Option<&Type>,
        span: Span,
    ) -> Option<Signature> {
        let program = self.program;
        let given: Vec<_> = arguments.iter().map(Operand::given).collect();
        let is_visible =
            |candidate: &&Signature| self.can_access(program[candidate.method].class, program[candidate.method].access);
        let visible: Vec<_> = candidates.iter().filter(is_visible).cloned().collect();
        let message = match (program.choose(&visible, &given, expected), &program[candidates.first()?.method]) {
            (Choice::One(chosen), _) => {
                program[chosen.method].throws.iter().for_each(|thrown| self.require_handled(thrown, span));
                return Some(chosen);
            }
            (Choice::Ambiguous(first, second), _) => {
                format!("this call could mean `{}` or `{}`", self.header(first), self.header(second))
            }
            (Choice::None, first) => {
                if let Choice::One(hidden) = program.choose(candidates, &given, expected) {
                    let method = &program[hidden.method];
                    self.report_hidden(&self.header(hidden.method), method.class, method.access, span);
                    return None;
                }
                format!(
                    "`{}` can't take ({})",
                    first.name,
                    program.type_names(given.iter().map(|argument| &argument.java))
                )
            }
        };
        let offered =
            candidates.iter().take(6).map(|candidate| format!("({})", program.type_names(candidate.parameters.iter())));
        let hint = format!("it takes {}", offered.collect::<Vec<_>>().join(" or "));
        self.findings.diagnostics.push(Diagnostic::invalid(BAD_TYPE, span, message).with_hint(hint));
        None
    }

    pub(super) fn pass(&mut self, signature: &Signature, arguments: Vec<Operand>) -> Vec<Local> {
        let parameters = self.library_tree(signature.method).map_or(&[][..], |tree| &tree.parameters);
        let pass = |(index, argument)| {
            let is_annotated = |name| {
                parameters
                    .get(index)
                    .or(parameters.last())
                    .is_some_and(|last: &tree::Parameter| last.modifiers.is_annotated(name))
            };
            let value = if is_annotated("Text") {
                self.text(argument)
            } else if is_annotated("Rest") {
                self.format_argument(argument)
            } else {
                self.convert(argument, signature.parameter(index))
            };
            self.local(value)
        };
        arguments.into_iter().enumerate().map(pass).collect()
    }

    fn implicit_receiver(&mut self, name: &Name) -> Qualifier {
        let program = self.program;
        let mut classes: Vec<_> = program.enclosing(self.class).chain(self.static_imports(&name.text)).collect();
        let has_method = |&class: &ClassId| !self.methods_named(&Type::raw(class), &name.text).is_empty();
        let found = classes.iter().copied().find(has_method);
        classes.retain(|&class| program.is_open(class));
        match found.or(classes.first().copied()).unwrap_or(self.class) {
            class if class == self.class && self.has_this => Qualifier::Value(self.operand(Local::THIS, name.span)),
            class => Qualifier::Class(class),
        }
    }

    fn invoke(&mut self, receiver: Qualifier, invocation: Invocation) -> Operand {
        let Invocation { name, span, .. } = invocation;
        let is_super = matches!(receiver, Qualifier::Super(_));
        let (through, object) = match receiver {
            Qualifier::Value(object) | Qualifier::Super(object) => (object.java.clone(), Some(object)),
            Qualifier::Class(class) => (Type::raw(class), None),
        };
        if let Some(array) = object
            .as_ref()
            .filter(|_| through.element().is_some() && name.text == "clone" && invocation.arguments.is_empty())
        {
            return self.clone_array(array.clone(), span);
        }
        let methods = self.methods_named(&through, &name.text);
        let is_open = through == Type::Unknown
            || self.member_classes(&through).into_iter().any(|class| self.program.is_open(class));
        let takes_them = |&method: &MethodId| self.program[method].parameters().len() == invocation.arguments.len();
        if !methods.iter().any(takes_them) && (is_open || self.is_left_out(&through, name, is_super)) {
            return self.opaque(Type::Unknown, object.into_iter().chain(invocation.arguments).collect(), span);
        }
        if methods.is_empty() {
            return self.missing_method(&through, name);
        }
        let (candidates, type_arguments) = self.candidates(&methods, &through, invocation.type_arguments);
        let Some(signature) = self.select(&candidates, &invocation.arguments, invocation.expected, span) else {
            return Operand::broken(span);
        };
        let method = &self.program[signature.method];
        let (dispatch, object) = match object {
            _ if method.kind == MethodKind::Static => (Dispatch::Static, None),
            None => return self.lacks_this(&format!("the method `{}`", name.text), name.span),
            _ if is_super && method.is_abstract => {
                return self.type_error(span, format!("`{}` is abstract there, so `super` can't call it", name.text));
            }
            _ if is_super || method.access == Access::Private => (Dispatch::Exact, object),
            _ => (Dispatch::Virtual, object),
        };
        if let Some(result) = self.expand_in_place(signature.method, &invocation.arguments, span) {
            return result;
        }
        let receiver = object.map(|object| self.local(object));
        let arguments = receiver.into_iter().chain(self.pass(&signature, invocation.arguments)).collect();
        self.emit_call(
            &signature,
            Call { target: None, method: signature.method, dispatch, arguments, type_arguments },
            span,
        )
    }

    /// Whether Java has a method that the library lacks, as no discipline could allow what it does. Warns if so.
    fn is_left_out(&mut self, through: &Type, name: &Name, is_super: bool) -> bool {
        let arrays = self.program.library_class("java.util.Arrays").map(Type::raw);
        let class = match name.text.as_str() {
            "clone" if is_super => "Object",
            text if Some(through) == arrays.as_ref() && !text.eq_ignore_ascii_case("toString") => "Arrays",
            _ => return false,
        };
        self.findings.opaque(&format!("{class}.{}", name.text), name.span);
        true
    }

    fn emit_call(&mut self, signature: &Signature, call: Call, span: Span) -> Operand {
        let method = &self.program[call.method];
        if call.dispatch == Dispatch::Static {
            self.initialise(method.class, span);
        }
        let is_fluent = self.library_tree(call.method).is_some_and(|tree| tree.modifiers.is_annotated("Fluent"));
        if is_fluent || method.result == Type::Void {
            let source =
                call.arguments.first().filter(|_| is_fluent).map_or(Source::Null, |&receiver| Source::Local(receiver));
            self.step(Operation::Call(Box::new(call)), span);
            return Operand::new(signature.result.clone(), span, source);
        }
        let operation = |target| Operation::Call(Box::new(Call { target: Some(target), ..call }));
        Operand {
            is_inferred: !method.type_parameters.is_empty(),
            ..self.produce_member(&method.result, &signature.result, span, operation)
        }
    }

    /// Those that a type declares or inherits, without the overridden ones.
    fn methods_named(&self, java: &Type, name: &str) -> Vec<MethodId> {
        let program = self.program;
        let mut found = Vec::new();
        for root in self.member_classes(java) {
            let classes = program.lookup_order(root).chain([program.known.object]);
            for &method in classes.flat_map(|class| program[class].methods_by_name.get(name)).flatten() {
                let (class, is_static) = (program[method].class, program[method].kind == MethodKind::Static);
                let is_inherited = class == root || !(is_static && program[class].is_interface);
                if is_inherited && program.dispatch(root, method) == method && !found.contains(&method) {
                    found.push(method);
                }
            }
        }
        found
    }

    fn candidates(
        &mut self,
        methods: &[MethodId],
        through: &Type,
        written: Option<&tree::Angled<tree::Type>>,
    ) -> (Vec<Signature>, Vec<Argument>) {
        let program = self.program;
        let mut lists = methods.iter().map(|&method| &program[method].type_parameters);
        let (arguments, types) = written.map_or_else(Default::default, |list| {
            let parameters =
                lists.find(|parameters| parameters.len() == list.items.len()).map_or(&[][..], Vec::as_slice);
            self.with_scope(|scope, findings| scope.arguments(list, parameters, findings))
        });
        let candidate = |&method: &MethodId| {
            let is_static = program[method].kind == MethodKind::Static;
            let bindings =
                if is_static { Some(Bindings::new()) } else { program.bindings_for(through, program[method].class) };
            let signature = self.signature(method, bindings.as_ref());
            if types.is_empty() || types.len() != signature.variables.len() {
                return signature;
            }
            signature.with(program, &signature.variables.iter().copied().zip(types.iter().cloned()).collect())
        };
        (methods.iter().map(candidate).collect(), arguments)
    }

    fn missing_method(&mut self, through: &Type, name: &Name) -> Operand {
        let (program, roots) = (self.program, self.member_classes(through));
        let in_library =
            roots.iter().any(|&class| program[class].origin == Origin::Library) && through.element().is_none();
        let message = format!(
            "`{}` has no method `{}`{}",
            program.type_name(through),
            name.text,
            if in_library { " in aliascope's library" } else { "" }
        );
        let classes =
            roots.iter().flat_map(|&class| program.enclosing(class)).flat_map(|class| program.lookup_order(class));
        self.findings.unknown(
            name.span,
            message,
            &name.text,
            classes.flat_map(|class| program[class].methods_by_name.keys()).map(String::as_str),
        );
        Operand::broken(name.span)
    }

    /// Only the library's annotations mean anything.
    fn library_tree(&self, method: MethodId) -> Option<&'a tree::Method> {
        self.declarations.methods[method].filter(|_| !self.program.is_user(method))
    }

    fn header(&self, method: MethodId) -> String {
        let declared = &self.program[method];
        format!(
            "{}({})",
            declared.name,
            self.program.type_names(declared.parameters().map(|local| &declared.body[local].java))
        )
    }
}
