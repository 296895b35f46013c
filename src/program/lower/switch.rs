//! `switch`, as a hidden chain of comparisons and then one step to the case that they choose.

use rustc_hash::FxHashMap;

use super::jumps::Construct;
use super::{Lowerer, Operand};
use crate::program::{BinaryOperator, Constant, Operation, Pc, Primitive, Type};
use crate::syntax::Span;
use crate::syntax::tree::{Case, Expression};

impl<'a> Lowerer<'a> {
    pub(super) fn switch(&mut self, selector: &'a Expression, cases: &'a [Case]) {
        let selector = self.selector(selector);
        let end = self.label();
        let starts: Vec<_> = cases.iter().map(|_| self.label()).collect();
        let default = self.choose_case(&selector, cases, &starts);
        self.step(Operation::Jump(default.unwrap_or(end)), selector.span);
        let mut completes = default.is_none();
        let lower_cases = |this: &mut Self| {
            for (case, &start) in cases.iter().zip(&starts) {
                this.place_label(start);
                this.is_reachable = true;
                this.statements(&case.statements);
                if case.is_rule {
                    completes |= this.is_reachable;
                    this.jump(end, case.span);
                }
            }
        };
        let reached = self.with_target(Construct::Switch, end, |this| this.scoped(lower_cases));
        self.place_label(end);
        self.is_reachable |= completes || reached.by_break;
    }

    fn selector(&mut self, selector: &'a Expression) -> Operand {
        self.begin_expression(selector);
        let (span, value) = (selector.span, self.value(selector, None));
        let value = match self.program.unboxed(&value.java) {
            Some(kind) if kind.widens_to(Primitive::Int) => self.convert(value, &Type::Primitive(kind)),
            _ if value.java == self.string() || value.java == Type::Unknown => value,
            _ => self.type_error(
                span,
                format!(
                    "`switch` needs an integer, a `char` or a `String`, not `{}`",
                    self.program.type_name(&value.java)
                ),
            ),
        };
        let local = self.local(value);
        if self.body[local].java == self.string() {
            // Throws on null even if there are no labels.
            self.hidden(|this| this.call_named(this.operand(local, span), "length", Vec::new(), span));
        }
        self.operand(local, span)
    }

    /// Jumps to the case that matches, and returns the default's label.
    fn choose_case(&mut self, selector: &Operand, cases: &'a [Case], starts: &[Pc]) -> Option<Pc> {
        let mut seen: FxHashMap<Option<Constant>, Span> = FxHashMap::default();
        let mut default = None;
        for (case, &start) in cases.iter().zip(starts) {
            if case.labels.is_empty() {
                default = Some(start);
                seen.insert(None, case.span)
                    .into_iter()
                    .for_each(|first| self.findings.duplicate("case", "default", case.span, first));
            }
            for label in &case.labels {
                let value = self.case_label(label, selector);
                if let Some(first) =
                    value.constant().and_then(|constant| seen.insert(Some(constant.clone()), label.span))
                {
                    self.findings.duplicate("case", &self.program.sources.excerpt(label.span), label.span, first);
                }
                let (chosen, next, span) = (self.label(), self.label(), selector.span);
                self.hidden(|this| {
                    let matches = match selector.java {
                        Type::Primitive(_) => this.binary(BinaryOperator::Equal, selector.clone(), value, span),
                        _ => this.call_named(selector.clone(), "equals", vec![value], span),
                    };
                    this.branch(matches, chosen, next)
                });
                self.place_label(chosen);
                self.step(Operation::Jump(start), span);
                self.place_label(next);
            }
        }
        default
    }

    fn case_label(&mut self, label: &'a Expression, selector: &Operand) -> Operand {
        // The constants of an opaque enum can't be looked up.
        if selector.java == Type::Unknown {
            return Operand::broken(label.span);
        }
        let value = self.converted(label, &selector.java);
        if value.constant().is_none() && value.java != Type::Unknown {
            return self.type_error(label.span, "a case label must be a constant");
        }
        value
    }
}
