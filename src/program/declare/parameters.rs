//! Parameters in angle brackets: which of them are contexts, and what bounds them.

use super::Declarer;
use crate::program::findings::BAD_DECLARATION;
use crate::program::resolve::{Scope, bare_name};
use crate::program::{ClassId, Dialect, ParameterId, Type, TypeParameter};
use crate::syntax::TOO_LARGE;
use crate::syntax::tree::{self, Angled};

const MOST_PARAMETERS: usize = 100;

impl Declarer<'_, '_> {
    pub(super) fn enter_class_parameters(&mut self, class: ClassId, tree: &tree::Class) {
        self.program.classes[class].parameters = self.enter_parameters(class, tree.parameters.as_ref());
    }

    /// For a class, or for one of its methods.
    pub(super) fn enter_parameters(
        &mut self,
        class: ClassId,
        list: Option<&Angled<tree::TypeParameter>>,
    ) -> Vec<ParameterId> {
        let Some(list) = list else { return Vec::new() };
        if list.items.len() > MOST_PARAMETERS {
            self.findings.error(
                TOO_LARGE,
                list.span,
                format!("there may be at most {MOST_PARAMETERS} type parameters"),
            );
            return Vec::new();
        }
        let dialect = self.declarations.scope(self.program, class).dialect;
        let kinds: Vec<_> =
            list.items.iter().map(|item| (item.span, self.is_context(item, list, class, dialect))).collect();
        if dialect != Dialect::Java {
            self.findings.erase_contexts(list.span, &kinds);
        }
        let enter = |(index, item): (usize, &tree::TypeParameter)| {
            let (name, span, is_context) = (item.name.text.clone(), item.name.span, kinds[index].1);
            if let Some(first) = list.items[..index].iter().find(|earlier| earlier.name.text == name) {
                self.findings.duplicate("parameter", &name, span, first.name.span);
            }
            let bounds = vec![Type::raw(self.program.known.object)];
            self.program.parameters.push(TypeParameter { name, span, is_context, written_bounds: Vec::new(), bounds })
        };
        list.items.iter().enumerate().map(enter).collect()
    }

    /// Of a method's parameters if they are given, or else of the class's.
    pub(super) fn resolve_bounds(
        &mut self,
        class: ClassId,
        of_method: Option<&[ParameterId]>,
        list: Option<&Angled<tree::TypeParameter>>,
    ) {
        let parameters = of_method.unwrap_or(&self.program[class].parameters).to_vec();
        for (&parameter, item) in parameters.iter().zip(list.iter().flat_map(|list| &list.items)) {
            let scope = Scope {
                method_parameters: of_method.unwrap_or_default(),
                ..self.declarations.scope(self.program, class)
            };
            let is_context = self.program[parameter].is_context;
            let (written, bounds): (Vec<_>, Vec<_>) =
                item.bounds.iter().map(|bound| scope.argument(bound, is_context, self.findings)).unzip();
            let bounds: Vec<_> = bounds.into_iter().flatten().collect();
            self.program.parameters[parameter].written_bounds = written;
            if bounds
                .iter()
                .any(|bound| matches!(bound, Type::Array(_) | Type::Wildcard(..)) || self.leads_to(bound, parameter))
                || (bounds.len() > 1 && bounds.iter().any(|bound| matches!(bound, Type::Variable(_))))
            {
                let message = format!(
                    "`{}` must be bounded by classes and interfaces, or by one other type variable",
                    item.name.text
                );
                self.findings.error(BAD_DECLARATION, item.span, message);
            } else if !bounds.is_empty() {
                self.program.parameters[parameter].bounds = bounds;
            }
        }
    }

    fn leads_to(&self, bound: &Type, parameter: ParameterId) -> bool {
        let above = |bound: &&Type| match bound {
            Type::Variable(variable) => self.program[*variable].bounds.first(),
            _ => None,
        };
        std::iter::successors(Some(bound), above).any(|bound| *bound == Type::Variable(parameter))
    }

    fn is_context(
        &self,
        item: &tree::TypeParameter,
        list: &Angled<tree::TypeParameter>,
        class: ClassId,
        dialect: Dialect,
    ) -> bool {
        let Dialect::ContextWords(words) = dialect else { return dialect == Dialect::Contexts };
        let is_of_class = |name: &str| {
            self.program[class]
                .parameters
                .iter()
                .any(|&outer| self.program[outer].is_context && self.program[outer].name == name)
        };
        let bound_of = |item: &tree::TypeParameter| Some(bare_name(item.bounds.first()?)?.text.clone());
        let next = |name: &String| bound_of(list.items.iter().find(|item| item.name.text == *name)?);
        let mut bounds = std::iter::successors(bound_of(item), next).take(list.items.len());
        bounds.any(|name| words.contains(&name.as_str()) || is_of_class(&name))
    }
}
