//! `new`, and the hidden code of constructors and class initialisers.

use super::names::Qualifier;
use super::places::Place;
use super::{Lowerer, Operand};
use crate::program::findings::BAD_FLOW;
use crate::program::inference::Signature;
use crate::program::resolve::Resolved;
use crate::program::{
    CONSTRUCT_FROM, Call, ClassId, Dispatch, FieldId, Local, MethodKind, Operation, Origin, Shape, Type,
};
use crate::syntax::tree::{self, Expression, Member, Statement, StatementKind};
use crate::syntax::{Diagnostic, Span};

impl<'a> Lowerer<'a> {
    pub(super) fn new_object(
        &mut self,
        spelt: &tree::Type,
        arguments: &'a [Expression],
        expected: Option<&Type>,
        span: Span,
    ) -> Operand {
        let program = self.program;
        let resolved = self.resolve(spelt);
        if let Type::Class(class, _) = resolved.java {
            self.initialise(class, span);
        }
        let arguments = self.values(arguments);
        let fault = match &resolved.java {
            Type::Unknown => return self.opaque(Type::Unknown, arguments, span),
            Type::Class(class, _) if program[*class].is_plain => {
                let factory = if program[*class].methods_by_name.contains_key("create") { "create" } else { "valueOf" };
                return self.call_through(Qualifier::Class(*class), factory, arguments, span);
            }
            Type::Class(class, _) if program[*class].is_interface => "is an interface",
            Type::Class(class, _) if program[*class].is_abstract => "is abstract",
            Type::Class(_, types) if types.iter().any(|java| matches!(java, Type::Wildcard(..))) => "has a wildcard",
            Type::Class(class, _) => return self.construct(*class, resolved, arguments, expected, span),
            _ => "is no class",
        };
        self.type_error(spelt.span, format!("`{}` {fault}, so `new` can't make one", program.type_name(&resolved.java)))
    }

    pub(super) fn construct(
        &mut self,
        class: ClassId,
        created: Resolved,
        arguments: Vec<Operand>,
        expected: Option<&Type>,
        span: Span,
    ) -> Operand {
        let is_inferred =
            matches!(&created.written.shape, Shape::Class { arguments: Some(list), .. } if list.is_empty());
        let java = if is_inferred { self.program.own_type(class) } else { created.java };
        let mut candidates = self.constructors(class, &java);
        if is_inferred {
            let variables = self.program.java_parameters(&self.program[class].parameters);
            candidates.iter_mut().for_each(|candidate| candidate.variables.extend(&variables));
        }
        let Some(signature) = self.select(&candidates, &arguments, expected, span) else {
            return Operand::broken(span);
        };
        let (constructor, arguments, written) =
            (signature.method, self.pass(&signature, arguments), Box::new(created.written));
        Operand {
            is_inferred,
            ..self.produce(signature.result, span, |target| Operation::New { target, constructor, arguments, written })
        }
    }

    /// Lowers the call of another constructor and the field initialisers, and returns the statements that are left.
    pub(super) fn constructor_prologue(&mut self, statements: &'a [Statement], header: Span) -> &'a [Statement] {
        let Some((Statement { span, kind: StatementKind::Chain { to_super, arguments } }, rest)) =
            statements.split_first()
        else {
            self.chain(true, &[], header);
            self.initialisers(false);
            return statements;
        };
        self.in_statement(*span, |this| this.chain(*to_super, arguments, *span));
        self.probe_at(super::probe::Anchor::After(*span));
        if *to_super {
            self.initialisers(false);
        }
        rest
    }

    pub(super) fn class_initialiser(&mut self, span: Span) {
        let program = self.program;
        for above in program.initialised_before(self.class).filter(|&above| program[above].initialiser.is_some()) {
            self.emit(Operation::Initialise(above), span);
        }
        self.initialisers(true);
    }

    pub(super) fn generated_clone(&mut self, span: Span) {
        let (original, model) = (self.operand(Local::THIS, span), Local::THIS);
        let copy = self.produce(original.java.clone(), span, |target| Operation::NewArrayLike { target, model });
        self.call_named(copy.clone(), CONSTRUCT_FROM, vec![original], span);
        let copy = self.local(copy);
        self.step(Operation::Return(Some(copy)), span);
        self.is_reachable = false;
    }

    fn constructors(&self, class: ClassId, java: &Type) -> Vec<Signature> {
        let bindings = self.program.bindings_for(java, class);
        let constructors =
            self.program[class].methods.iter().filter(|&&method| self.program[method].kind == MethodKind::Constructor);
        constructors
            .map(|&method| Signature { result: java.clone(), ..self.signature(method, bindings.as_ref()) })
            .collect()
    }

    fn chain(&mut self, to_super: bool, arguments: &'a [Expression], span: Span) {
        let program = self.program;
        self.unstable.clear();
        arguments.iter().for_each(|argument| self.note_assignments(argument));
        self.has_this = false;
        let mut arguments = self.values(arguments);
        self.has_this = true;
        let Some(class) = (if to_super { program[self.class].superclass } else { Some(self.class) }) else { return };
        if program[class].origin == Origin::Opaque {
            arguments.insert(0, self.operand(Local::THIS, span));
            return drop(self.opaque(Type::Unknown, arguments, span));
        }
        let candidates = self.constructors(class, &program.own_type(self.class));
        if let Some(signature) =
            self.select(&candidates, &arguments, None, span).filter(|_| class != program.known.object)
        {
            let arguments = std::iter::once(Local::THIS).chain(self.pass(&signature, arguments)).collect();
            let call = Call {
                target: None,
                method: signature.method,
                dispatch: Dispatch::Exact,
                arguments,
                type_arguments: Vec::new(),
            };
            self.step(Operation::Call(Box::new(call)), span);
        }
    }

    /// The class's static or instance initialisers, in the order that they are written.
    fn initialisers(&mut self, are_static: bool) {
        let program = self.program;
        let is_blank = |&field: &FieldId| {
            program[field].is_static == are_static && program[field].is_final && !program[field].has_initialiser
        };
        self.blank_finals = program[self.class].fields.iter().copied().filter(is_blank).collect();
        // They can't see the constructor's parameters.
        let parameters = std::mem::take(&mut self.variables);
        self.is_initialising = true;
        let mut fields = program[self.class].fields.iter().copied();
        for member in self.declarations.classes[self.class].iter().flat_map(|tree| &tree.members) {
            match member {
                Member::Fields(declaration) => {
                    let declared = fields.by_ref().take(declaration.declarators.len());
                    declared
                        .filter(|&field| program[field].is_static == are_static)
                        .for_each(|field| self.field_initialiser(field));
                }
                Member::Initialiser { is_static, block } if *is_static == are_static => {
                    self.block(block);
                    if !std::mem::replace(&mut self.is_reachable, true) {
                        self.findings.error(BAD_FLOW, block.span, "an initialiser block must be able to reach its end");
                    }
                }
                _ => {}
            }
        }
        (self.variables, self.is_initialising) = (parameters, false);
    }

    /// An initialiser may read a later field of its kind only through a qualified name.
    pub(super) fn refuse_forward_read(&mut self, place: &Place, span: Span) {
        let (&Place::Field { field, .. } | &Place::Static(field)) = place else { return };
        let declared = &self.program[field];
        let is_of_its_kind = declared.class == self.class && declared.is_static != self.has_this;
        let is_bare = || self.program.sources.text(span) == declared.name;
        if self.is_initialising && is_of_its_kind && span.start < self.declarations.fields[field].span.end && is_bare()
        {
            let message = format!("`{}` is read before its declaration has given it a value", declared.name);
            let error = Diagnostic::invalid(BAD_FLOW, span, message).with_related(declared.span, "declared here");
            self.findings.diagnostics.push(error);
        }
    }

    fn field_initialiser(&mut self, field: FieldId) {
        let (declared, tree) = (&self.program[field], self.declarations.fields[field]);
        let Some(initialiser) =
            tree.initialiser.as_ref().filter(|_| !declared.is_static || declared.constant.is_none())
        else {
            return;
        };
        self.in_statement(tree.span, |this| {
            this.begin_expression(initialiser);
            let value = this.initial_value(initialiser, &declared.java, &declared.written);
            let value = this.local(value);
            let java = declared.java.clone();
            let place = if declared.is_static {
                Place::Static(field)
            } else {
                Place::Field { object: Local::THIS, field, java }
            };
            this.write(&place, value, tree.span);
        });
    }
}
