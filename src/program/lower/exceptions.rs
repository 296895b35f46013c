//! `try`, `throw` and `assert`, and Java's rule that a checked exception is caught or declared.

use super::jumps::Exit;
use super::{Lowerer, Source, Surroundings};
use crate::program::findings::BAD_FLOW;
use crate::program::resolve::Resolved;
use crate::program::{Catch, ClassId, Handler, HandlerId, Operation, Pc, Shape, Type, Written};
use crate::syntax::tree::{self, Block, Expression, Keyword, StatementKind};
use crate::syntax::{Diagnostic, Span};

impl<'a> Lowerer<'a> {
    pub(super) fn try_statement(&mut self, body: &'a Block, catches: &'a [tree::Catch], finally: Option<&'a Block>) {
        let (outside, end, on_any) = (self.around, self.label(), self.label());
        if let Some(block) = finally {
            self.push_handler(vec![Catch { classes: Vec::new(), start: on_any }]);
            self.exits.push(Exit::Finally { block, outside });
        }
        let around_catches = self.around;
        let (mut table, mut parameters) = (Vec::new(), Vec::new());
        for catch in catches {
            let (classes, parameter) = self.caught_classes(catch, &table);
            table.push(Catch { classes, start: self.label() });
            parameters.push(parameter);
        }
        let starts: Vec<_> = table.iter().map(|catch| catch.start).collect();
        self.push_handler(table);
        self.block(body);
        let mut completes = self.complete(finally, outside, end, body.span);
        for ((catch, parameter), start) in catches.iter().zip(parameters).zip(starts) {
            self.around = around_catches;
            self.place_label(start);
            self.catch_clause(catch, parameter);
            completes |= self.complete(finally, outside, end, catch.body.span);
        }
        self.around = outside;
        if let Some(block) = finally {
            self.exits.pop();
            self.place_label(on_any);
            self.finally_on_exception(block);
        }
        self.place_label(end);
        self.is_reachable = completes;
    }

    pub(super) fn throw_statement(&mut self, value: &'a Expression, span: Span) {
        self.begin_expression(value);
        let value = self.value(value, None);
        let is_thrown_again = matches!(value.source, Source::Local(local) if self.caught.contains(&local));
        let (java, value) = (value.java.clone(), self.assigned(value, &Type::raw(self.program.known.throwable)));
        if !is_thrown_again && value.java != Type::Unknown {
            self.require_handled(&java, span);
        }
        let value = self.local(value);
        self.step(Operation::Throw(value), span);
        self.is_reachable = false;
    }

    pub(super) fn assert_statement(&mut self, condition: &'a Expression, detail: Option<&'a Expression>, span: Span) {
        let (failed, end) = (self.label(), self.label());
        self.test(condition, end, failed);
        self.place_label(failed);
        detail.into_iter().for_each(|detail| self.begin_expression(detail));
        let arguments = detail.map(|detail| self.value(detail, None)).into_iter().collect();
        let class = self.program.library_class("java.lang.AssertionError").unwrap_or(self.program.known.error);
        let written = Written::unmarked(span, Shape::Class { class, arguments: None });
        let error = self.construct(class, Resolved { java: Type::raw(class), written }, arguments, None, span);
        let error = self.local(error);
        self.step(Operation::Throw(error), span);
        self.place_label(end);
    }

    pub(super) fn require_handled(&mut self, thrown: &Type, span: Span) {
        let program = self.program;
        let handlers = std::iter::successors(self.around.handler, |&handler| self.body.handlers[handler].outer);
        let mut caught =
            handlers.flat_map(|handler| &self.body.handlers[handler].catches).flat_map(|catch| &catch.classes);
        let mut declared = self.method.iter().flat_map(|method| &method.throws);
        let is_handled = !program.is_checked(thrown)
            || program.class_of(thrown).is_some_and(|class| program.is_open(class))
            || matches!(thrown, Type::Variable(_))
            || caught.any(|&class| program.is_subtype(thrown, &Type::raw(class)))
            || declared.any(|declared| program.is_subtype(thrown, declared))
            || self.exits.iter().any(|exit| matches!(exit, Exit::Finally { block, .. } if ends_abruptly(block)));
        if !is_handled {
            let name = program.type_name(thrown);
            let error = Diagnostic::invalid(
                BAD_FLOW,
                span,
                format!("`{name}` is a checked exception, and nothing here handles it"),
            );
            self.findings.diagnostics.push(error.with_hint(format!("catch it, or add `throws {name}` to the method")));
        }
    }

    fn push_handler(&mut self, catches: Vec<Catch>) {
        if !catches.is_empty() {
            let handler: HandlerId = self.body.handlers.push(Handler { catches, outer: self.around.handler });
            self.around.handler = Some(handler);
        }
    }

    /// The classes that a clause catches, and the type of its parameter.
    fn caught_classes(&mut self, catch: &tree::Catch, earlier: &[Catch]) -> (Vec<ClassId>, Resolved) {
        let program = self.program;
        let mut classes = Vec::new();
        let mut parameter: Option<Resolved> = None;
        for spelt in &catch.classes {
            let mut resolved = self.resolve(spelt);
            let name = program.type_name(&resolved.java);
            let class = program.class_of(&resolved.java).filter(|_| !matches!(resolved.java, Type::Variable(_)));
            let is_throwable = program.is_subtype(&resolved.java, &Type::raw(program.known.throwable));
            let mut already = earlier.iter().flat_map(|catch| &catch.classes).chain(&classes);
            if resolved.java != Type::Unknown && (class.is_none() || !is_throwable) {
                resolved.java =
                    self.type_error(spelt.span, format!("`{name}` is no exception class, so it can't be caught")).java;
            } else if class.is_some_and(|class| {
                already.any(|&above| above != program.known.opaque && program.is_subclass(class, above))
            }) {
                self.findings.error(BAD_FLOW, spelt.span, format!("`{name}` has been caught already"));
            }
            classes.push(class.unwrap_or(program.known.opaque));
            parameter = Some(match parameter {
                None => resolved,
                Some(first) => self.either_class(first, &resolved),
            });
        }
        let missing = || Resolved { java: Type::Unknown, written: Written::unmarked(catch.name.span, Shape::Inferred) };
        (classes, parameter.unwrap_or_else(missing))
    }

    fn either_class(&self, first: Resolved, second: &Resolved) -> Resolved {
        let java = self.program.least_upper_bound(&first.java, &second.java);
        let shape =
            Shape::Class { class: self.program.class_of(&java).unwrap_or(self.program.known.opaque), arguments: None };
        Resolved { java, written: Written { span: first.written.span.to(second.written.span), shape, ..first.written } }
    }

    fn catch_clause(&mut self, catch: &'a tree::Catch, parameter: Resolved) {
        let header = parameter.written.span.to(catch.name.span);
        self.is_reachable = true;
        self.scoped(|this| {
            this.in_statement(header, |this| {
                let source = this.temporary(parameter.java.clone(), catch.name.span);
                this.emit(Operation::Caught { target: source }, header);
                let target = this.declare(
                    &catch.name,
                    parameter,
                    catch.modifiers.has(Keyword::Final) || catch.classes.len() > 1,
                );
                this.caught.insert(target);
                this.step(Operation::Assign { target, source }, header);
            });
            this.block(&catch.body);
        });
    }

    /// The normal way out of the block or a handler. Says whether it gets to the end of the statement.
    fn complete(&mut self, finally: Option<&'a Block>, outside: Surroundings, end: Pc, span: Span) -> bool {
        self.around = outside;
        if let Some(block) = finally.filter(|_| self.is_reachable) {
            let own = self.exits.pop();
            self.block(block);
            self.exits.extend(own);
        }
        self.jump(end, span);
        self.is_reachable
    }

    fn finally_on_exception(&mut self, block: &'a Block) {
        let closing_brace = Span { start: block.span.end - 1, ..block.span };
        let exception = self.temporary(Type::raw(self.program.known.throwable), closing_brace);
        self.emit(Operation::Caught { target: exception }, block.span);
        self.is_reachable = true;
        self.block(block);
        self.step(Operation::Throw(exception), closing_brace);
    }
}

fn ends_abruptly(block: &Block) -> bool {
    block.statements.last().is_some_and(|last| matches!(last.kind, StatementKind::Return(_) | StatementKind::Throw(_)))
}
