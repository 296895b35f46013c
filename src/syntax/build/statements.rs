//! Blocks and statements.

use super::annotations::Leading;
use super::{Builder, Pair, Parts, optional};
use crate::syntax::lexemes::{KEYWORDS, lexemes};
use crate::syntax::parse::Rule;
use crate::syntax::tree::{Block, Case, Catch, ExpressionKind, Statement, StatementKind};
use crate::syntax::{BAD_SYNTAX, Diagnostic, Span};

impl Builder<'_> {
    pub(super) fn block(&self, pair: Pair) -> Option<Block> {
        Some(Block { span: self.span(&pair), statements: self.statements(Parts::of(pair)) })
    }

    /// Goes on after a faulty one, so that each fault is reported.
    fn statements(&self, parts: Parts) -> Vec<Statement> {
        parts.rest().filter_map(|statement| self.statement(statement)).collect()
    }

    fn statement(&self, pair: Pair) -> Option<Statement> {
        let span = self.span(&pair);
        Some(Statement { span, kind: self.nested(1, span, || self.statement_kind(pair, span))? })
    }

    /// Of an `if`, a loop or a label.
    fn body(&self, pair: Pair) -> Option<Box<Statement>> {
        if pair.as_rule() == Rule::local_statement {
            return self.refuse(self.span(&pair), "a declaration can't stand alone here: put it in braces");
        }
        self.statement(pair).map(Box::new)
    }

    fn statement_kind(&self, pair: Pair, span: Span) -> Option<StatementKind> {
        let (rule, mut parts) = (pair.as_rule(), Parts::of(pair));
        Some(match rule {
            Rule::block => StatementKind::Block(Block { span, statements: self.statements(parts) }),
            Rule::local_statement => self.locals(span, parts)?,
            Rule::expression_statement => self.effect(parts.any()?)?,
            Rule::chain_statement => StatementKind::Chain {
                to_super: parts.any()?.as_rule() == Rule::super_word,
                arguments: self.expressions(parts.any()?)?,
            },
            Rule::labelled_statement => {
                StatementKind::Labelled { label: self.name(parts.any()?), body: self.body(parts.any()?)? }
            }
            Rule::if_statement => StatementKind::If {
                condition: self.expression(parts.any()?)?,
                then: self.body(parts.any()?)?,
                otherwise: optional(parts.any(), |otherwise| self.body(otherwise))?,
            },
            Rule::while_statement => {
                StatementKind::While { condition: self.expression(parts.any()?)?, body: self.body(parts.any()?)? }
            }
            Rule::do_statement => {
                StatementKind::Do { body: self.body(parts.any()?)?, condition: self.expression(parts.any()?)? }
            }
            Rule::for_statement => self.for_loop(parts)?,
            Rule::switch_statement => StatementKind::Switch {
                selector: self.expression(parts.any()?)?,
                cases: parts.rest().filter_map(|case| self.case(case)).collect(),
            },
            Rule::break_statement => StatementKind::Break(parts.any().map(|label| self.name(label))),
            Rule::continue_statement => StatementKind::Continue(parts.any().map(|label| self.name(label))),
            Rule::return_statement => StatementKind::Return(optional(parts.any(), |value| self.expression(value))?),
            Rule::throw_statement => StatementKind::Throw(self.expression(parts.any()?)?),
            Rule::assert_statement => StatementKind::Assert {
                condition: self.expression(parts.any()?)?,
                detail: optional(parts.any(), |detail| self.expression(detail).map(Box::new))?,
            },
            Rule::try_statement => self.attempt(span, parts)?,
            _ => StatementKind::Empty,
        })
    }

    fn locals(&self, span: Span, mut parts: Parts) -> Option<StatementKind> {
        let (modifiers, declaration) = (parts.any()?, parts.any()?);
        if declaration.as_rule() == Rule::class {
            let message = "local classes aren't supported: make it a static member of the class";
            return self.unsupported(Span { end: span.start, ..span }, message);
        }
        Some(StatementKind::Variables(self.variables(modifiers, declaration)?))
    }

    /// An expression as a statement.
    fn effect(&self, pair: Pair) -> Option<StatementKind> {
        let first_word = lexemes(pair.as_str()).next().map_or("", |first| first.text);
        let expression = self.expression(pair)?;
        use ExpressionKind::{Assign, Call, Increment, New};
        if matches!(expression.kind, Assign { .. } | Call(_) | Increment { .. } | New { .. }) {
            return Some(StatementKind::Expression(expression));
        }
        let message = "this is no statement: only an assignment, a call, `new`, `++` or `--` can stand alone";
        let error = Diagnostic::invalid(BAD_SYNTAX, expression.span, message);
        self.report(if first_word.len() > 4 {
            error.with_nearest(first_word, KEYWORDS.iter().copied())
        } else {
            error
        });
        None
    }

    fn effects(&self, parts: Parts) -> Option<Vec<Statement>> {
        parts.rest().map(|pair| Some(Statement { span: self.span(&pair), kind: self.effect(pair)? })).collect()
    }

    fn for_loop(&self, mut parts: Parts) -> Option<StatementKind> {
        if let Some(mut each) = parts.take(Rule::each).map(Parts::of) {
            let variable = Box::new(self.parameter(each.any()?)?);
            if variable.name.text == "this" {
                return self.refuse(variable.name.span, "`this` is a keyword, so it can't be a name");
            }
            let source = self.expression(each.any()?)?;
            return Some(StatementKind::ForEach { variable, source, body: self.body(parts.any()?)? });
        }
        let mut first = Parts::of(parts.any()?);
        let start = match first.take(Rule::modifiers) {
            Some(modifiers) => {
                let locals = first.any()?;
                let span = self.span(&modifiers).to(self.span(&locals));
                vec![Statement { span, kind: StatementKind::Variables(self.variables(modifiers, locals)?) }]
            }
            None => self.effects(first)?,
        };
        let condition = optional(parts.take(Rule::expression), |condition| self.expression(condition))?;
        let update = self.effects(Parts::of(parts.any()?))?;
        Some(StatementKind::For { start, condition, update, body: self.body(parts.any()?)? })
    }

    fn case(&self, pair: Pair) -> Option<Case> {
        let mut parts = Parts::of(pair);
        let labels = parts.any()?;
        let span = self.span(&labels);
        if labels.clone().into_inner().any(|label| label.as_rule() == Rule::pattern) {
            return self.unsupported(span, "patterns aren't supported: test with `instanceof`, then cast");
        }
        let (labels, is_rule) = (self.expressions(labels)?, parts.take(Rule::arrow).is_some());
        Some(Case { span, labels, is_rule, statements: self.statements(parts) })
    }

    fn attempt(&self, span: Span, mut parts: Parts) -> Option<StatementKind> {
        let body = self.block(parts.any()?)?;
        let catches: Vec<_> = parts.each(Rule::catch).map(|catch| self.catch(catch)).collect::<Option<_>>()?;
        let finally = optional(parts.any(), |block| self.block(block))?;
        if catches.is_empty() && finally.is_none() {
            return self.refuse(Span { end: body.span.start, ..span }, "a `try` needs a `catch` or a `finally`");
        }
        Some(StatementKind::Try { body, catches, finally })
    }

    fn catch(&self, pair: Pair) -> Option<Catch> {
        let mut parts = Parts::of(pair);
        let Leading { modifiers, marks, .. } = self.unguarded(parts.any()?);
        let classes = parts.each(Rule::typed).map(|class| self.typed(class, marks.clone())).collect::<Option<_>>()?;
        Some(Catch { modifiers, classes, name: self.name(parts.any()?), body: self.block(parts.any()?)? })
    }
}
