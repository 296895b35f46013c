//! Blocks, declarations, `if`, and the choice of how to lower every other statement.

use super::Lowerer;
use super::probe::Anchor;
use crate::program::findings::{BAD_DECLARATION, BAD_FLOW};
use crate::program::resolve::{Resolved, bare_name};
use crate::program::{Operation, Shape, Type, Written};
use crate::syntax::Span;
use crate::syntax::tree::{self, Block, Declarator, Expression, ExpressionKind, Keyword, Statement, StatementKind};

impl<'a> Lowerer<'a> {
    pub(super) fn block(&mut self, block: &'a Block) {
        self.scoped(|this| this.statements(&block.statements));
    }

    pub(super) fn statements(&mut self, statements: &'a [Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    pub(super) fn statement(&mut self, statement: &'a Statement) {
        if !self.findings.has_room(self.body.instructions.len(), statement.span) {
            self.is_reachable = false;
            return;
        }
        let is_unreachable = !std::mem::replace(&mut self.is_reachable, true);
        if is_unreachable {
            self.findings.error(BAD_FLOW, statement.span, "this statement can never be reached");
        }
        self.probe_at(Anchor::Before(statement.span));
        self.in_statement(statement.span, |this| this.statement_kind(&statement.kind, statement.span));
        self.probe_at(Anchor::After(statement.span));
    }

    /// `var` takes the type that it is given.
    pub(super) fn declared_or_inferred(&mut self, spelt: &tree::Type, inferred: &Type) -> Resolved {
        if !is_var(spelt) {
            return self.resolve(spelt);
        }
        Resolved {
            java: inferred.clone(),
            written: Written { span: spelt.span, marks: spelt.marks.clone(), shape: Shape::Inferred },
        }
    }

    fn statement_kind(&mut self, kind: &'a StatementKind, span: Span) {
        match kind {
            StatementKind::Empty => {}
            StatementKind::Block(block) => self.block(block),
            StatementKind::Variables(variables) => {
                let is_final = variables.modifiers.has(Keyword::Final);
                variables.declarators.iter().for_each(|declarator| self.local_variable(declarator, is_final));
            }
            StatementKind::Expression(expression) => self.expression_statement(expression),
            StatementKind::Chain { .. } => {
                self.findings.error(
                    BAD_DECLARATION,
                    span,
                    "`this(…)` and `super(…)` can only be the first statement of a constructor",
                );
            }
            StatementKind::If { condition, then, otherwise } => {
                self.if_statement(condition, then, otherwise.as_deref())
            }
            StatementKind::While { condition, body } => self.for_loop(Some(condition), &[], body, span),
            StatementKind::Do { body, condition } => self.do_loop(body, condition),
            StatementKind::For { start, condition, update, body } => self.scoped(|this| {
                this.statements(start);
                this.for_loop(condition.as_ref(), update, body, span);
            }),
            StatementKind::ForEach { variable, source, body } => self.for_each(variable, source, body),
            StatementKind::Labelled { label, body } => self.labelled(label, body),
            StatementKind::Switch { selector, cases } => self.switch(selector, cases),
            StatementKind::Break(label) => self.break_statement(label.as_ref(), span),
            StatementKind::Continue(label) => self.continue_statement(label.as_ref(), span),
            StatementKind::Return(value) => self.return_statement(value.as_ref(), span),
            StatementKind::Throw(value) => self.throw_statement(value, span),
            StatementKind::Try { body, catches, finally } => self.try_statement(body, catches, finally.as_ref()),
            StatementKind::Assert { condition, detail } => self.assert_statement(condition, detail.as_deref(), span),
        }
    }

    fn local_variable(&mut self, declarator: &'a Declarator, is_final: bool) {
        let Declarator { span, declared, name, initialiser, .. } = declarator;
        initialiser.iter().for_each(|initialiser| self.begin_expression(initialiser));
        let (target, value) = match initialiser {
            Some(initialiser) if is_var(declared) => {
                let mut value = self.value(initialiser, None);
                if value.java == Type::Null {
                    value = self.type_error(initialiser.span, "`var` can't take its type from `null`");
                }
                let declared = self.declared_or_inferred(declared, &value.java);
                (self.declare(name, declared, is_final), value)
            }
            _ => {
                let declared = self.resolve(declared);
                let (java, written) = (declared.java.clone(), declared.written.clone());
                let target = self.declare(name, declared, is_final);
                let Some(initialiser) = initialiser else { return };
                (target, self.initial_value(initialiser, &java, &written))
            }
        };
        if let Some(constant) =
            value.constant().filter(|_| is_final && self.program.holds_constants(&self.body[target].java))
        {
            self.constants.insert(target, constant.clone());
        }
        let source = self.local(value);
        self.step(Operation::Assign { target, source }, *span);
    }

    fn expression_statement(&mut self, expression: &'a Expression) {
        self.unstable.clear();
        expression.operands().into_iter().for_each(|operand| self.note_assignments(operand));
        match &expression.kind {
            ExpressionKind::Assign { .. } | ExpressionKind::Increment { .. } => {
                drop(self.assignment(expression, false))
            }
            ExpressionKind::Call(_) | ExpressionKind::New { .. } => drop(self.expression(expression, None)),
            _ if self.expression(expression, None).java == Type::Unknown => {}
            _ => self.findings.error(BAD_FLOW, expression.span, "this expression does nothing, so it is no statement"),
        }
    }

    fn if_statement(&mut self, condition: &'a Expression, then: &'a Statement, otherwise: Option<&'a Statement>) {
        let (then_label, otherwise_label, end) = (self.label(), self.label(), self.label());
        self.test(condition, then_label, otherwise_label);
        self.place_label(then_label);
        self.scoped(|this| this.statement(then));
        self.jump(end, condition.span);
        let then_completes = std::mem::replace(&mut self.is_reachable, true);
        self.place_label(otherwise_label);
        otherwise.into_iter().for_each(|otherwise| self.scoped(|this| this.statement(otherwise)));
        self.place_label(end);
        self.is_reachable |= then_completes;
    }
}

fn is_var(spelt: &tree::Type) -> bool {
    bare_name(spelt).is_some_and(|name| name.text == "var")
}
