//! Adds instructions, locals and labels to the body, and keeps track of what is in scope.

use super::{Lowerer, Operand, Source};
use crate::program::findings::BAD_TYPE;
use crate::program::resolve::{Resolved, Scope};
use crate::program::{
    Computation, Constant, Instruction, Local, LocalDeclaration, Operation, Pc, Primitive, Statement, Type, Value,
    Variable,
};
use crate::syntax::Span;
use crate::syntax::tree::{self, Name};

impl<'a> Lowerer<'a> {
    /// An instruction that ends a step.
    pub(super) fn step(&mut self, operation: Operation, span: Span) {
        let pc = self.emit(operation, span);
        self.body.instructions[pc].is_step = !self.is_hidden;
    }

    pub(super) fn emit(&mut self, operation: Operation, span: Span) -> Pc {
        let (statement, scope, handler) = (self.statement, self.around.scope, self.around.handler);
        self.body.instructions.push(Instruction { operation, span, statement, scope, handler, is_step: false })
    }

    pub(super) fn hidden<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let was_hidden = std::mem::replace(&mut self.is_hidden, true);
        let result = lower(self);
        self.is_hidden = was_hidden;
        result
    }

    pub(super) fn in_statement(&mut self, span: Span, lower: impl FnOnce(&mut Self)) {
        let (start, parent) = (self.body.instructions.next_id(), self.statement);
        self.statement = self.body.statements.push(Statement { span, start, end: start, parent: Some(parent) });
        lower(self);
        self.body.statements[self.statement].end = self.emit(Operation::End(self.statement), span).next();
        self.statement = parent;
    }

    pub(super) fn label(&mut self) -> Pc {
        self.labels.push(Pc::ENTRY);
        Pc(self.labels.len() as u32 - 1)
    }

    pub(super) fn place_label(&mut self, label: Pc) {
        self.labels[label.index()] = self.body.instructions.next_id();
    }

    pub(super) fn jump(&mut self, label: Pc, span: Span) {
        self.emit(Operation::Jump(label), span);
    }

    pub(super) fn temporary(&mut self, java: Type, span: Span) -> Local {
        self.body.locals.push(LocalDeclaration { java, span, variable: None, is_element: false })
    }

    pub(super) fn operand(&self, local: Local, span: Span) -> Operand {
        Operand::new(self.body[local].java.clone(), span, Source::Local(local))
    }

    /// A step that sets a new temporary.
    pub(super) fn produce(&mut self, java: Type, span: Span, operation: impl FnOnce(Local) -> Operation) -> Operand {
        let target = self.temporary(java, span);
        self.step(operation(target), span);
        self.operand(target, span)
    }

    pub(super) fn compute(&mut self, java: Type, span: Span, computation: Computation) -> Operand {
        self.hidden(|this| this.produce(java, span, |target| Operation::Compute { target, computation }))
    }

    /// Keeps a variable's present value.
    pub(super) fn copy(&mut self, source: Local, span: Span) -> Operand {
        let java = self.body[source].java.clone();
        self.hidden(|this| this.produce(java, span, |target| Operation::Assign { target, source }))
    }

    /// Sets a temporary that several paths set.
    pub(super) fn join_into(&mut self, target: Local, value: Operand) {
        let (span, source) = (value.span, self.local(value));
        self.emit(Operation::Assign { target, source }, span);
    }

    pub(super) fn local(&mut self, operand: Operand) -> Local {
        let Operand { java, span, source, .. } = operand;
        let computation = match source {
            Source::Local(local) => return local,
            Source::Null => None,
            Source::Constant(constant) => Some(Computation::Constant(constant)),
            Source::Parts(parts) => Some(Computation::Concatenate(parts)),
        };
        let target = self.temporary(java, span);
        self.emit(
            computation.map_or(Operation::Null { target }, |computation| Operation::Compute { target, computation }),
            span,
        );
        target
    }

    pub(super) fn constant(&self, constant: Constant, span: Span) -> Operand {
        let java = match constant {
            Constant::Primitive(primitive, _) => Type::Primitive(primitive),
            Constant::Text(_) => self.string(),
        };
        Operand::new(java, span, Source::Constant(constant))
    }

    pub(super) fn primitive(&self, kind: Primitive, value: impl Into<Value>, span: Span) -> Operand {
        self.constant(Constant::Primitive(kind, value.into()), span)
    }

    pub(super) fn string(&self) -> Type {
        Type::raw(self.program.known.string)
    }

    pub(super) fn opaque(&mut self, java: Type, arguments: Vec<Operand>, span: Span) -> Operand {
        let arguments = arguments.into_iter().map(|argument| self.local(argument)).collect();
        let what = self.program.sources.excerpt(span);
        self.produce(java, span, |target| Operation::Opaque { target, arguments, what })
    }

    pub(super) fn type_error(&mut self, span: Span, message: impl Into<String>) -> Operand {
        self.findings.error(BAD_TYPE, span, message);
        Operand::broken(span)
    }

    pub(super) fn with_scope<T>(&mut self, ask: impl FnOnce(Scope, &mut crate::program::findings::Findings) -> T) -> T {
        let scope = Scope {
            is_static: self.method.is_none_or(|method| !method.has_receiver()),
            method_parameters: self.method.map_or(&[], |method| &method.type_parameters),
            variables: Some(&self.variables),
            ..self.declarations.scope(self.program, self.class)
        };
        ask(scope, self.findings)
    }

    pub(super) fn resolve(&mut self, spelt: &tree::Type) -> Resolved {
        self.with_scope(|scope, findings| scope.resolve_value(spelt, findings))
    }

    pub(super) fn declare(&mut self, name: &Name, declared: Resolved, is_final: bool) -> Local {
        let (written, previous) = (Some(declared.written), self.around.scope);
        let variable = Variable { name: name.text.clone(), written, is_final, is_assigned_once: true, previous };
        let local = self.body.locals.push(LocalDeclaration {
            java: declared.java,
            span: name.span,
            variable: Some(variable),
            is_element: false,
        });
        if let Some(&first) = self.variables.get(&name.text) {
            self.findings.duplicate("variable", &name.text, name.span, self.body[first].span);
            // Later uses may mean either.
            self.body.locals[first].java = Type::Unknown;
        }
        self.enter_scope(local);
        local
    }

    pub(super) fn enter_scope(&mut self, variable: Local) {
        self.variables.entry(self.body.name(variable).unwrap_or_default().to_owned()).or_insert(variable);
        self.around.scope = Some(variable);
    }

    /// Returns the variables that leave the scope, latest first.
    pub(super) fn leave_scope(&mut self, outer: Option<Local>) -> Vec<Local> {
        let mut left = Vec::new();
        while let Some(local) = self.around.scope.filter(|_| self.around.scope != outer)
            && let Some(variable) = &self.body[local].variable
        {
            if self.variables.get(&variable.name) == Some(&local) {
                self.variables.remove(&variable.name);
            }
            self.around.scope = variable.previous;
            left.push(local);
        }
        left
    }

    pub(super) fn scoped(&mut self, lower: impl FnOnce(&mut Self)) {
        let outer = self.around.scope;
        lower(self);
        self.leave_scope(outer);
    }
}
