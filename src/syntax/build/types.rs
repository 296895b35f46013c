//! Types, and lists in angle brackets.

use super::{Builder, Pair, Parts, optional, text};
use crate::syntax::parse::Rule;
use crate::syntax::tree::{Angled, Mark, Name, Primitive, Sign, Type, TypeKind, TypeParameter, Variance};

const PRIMITIVES: [(&str, Primitive); 8] = [
    ("int", Primitive::Int),
    ("boolean", Primitive::Boolean),
    ("long", Primitive::Long),
    ("char", Primitive::Char),
    ("double", Primitive::Double),
    ("byte", Primitive::Byte),
    ("short", Primitive::Short),
    ("float", Primitive::Float),
];

/// Java's own limit.
const MOST_RANKS: usize = 255;
/// A type is walked and copied far more often than a statement, so it counts as that many levels.
const LEVELS_OF_A_TYPE: usize = 60;

impl Builder<'_> {
    pub(super) fn marked_type(&self, pair: Pair) -> Option<Type> {
        let (span, mut parts) = (self.span(&pair), Parts::of(pair));
        let marks = self.marks(&mut parts);
        Some(Type { span, ..self.typed(parts.any()?, marks)? })
    }

    pub(super) fn marked_types(&self, list: Pair) -> Option<Vec<Type>> {
        list.into_inner().map(|pair| self.marked_type(pair)).collect()
    }

    pub(super) fn typed(&self, pair: Pair, marks: Vec<Mark>) -> Option<Type> {
        let mut parts = Parts::of(pair);
        let element = self.element(&mut parts, marks)?;
        if let TypeKind::Named { arguments: Some(Angled { span, items }), .. } = &element.kind
            && items.is_empty()
        {
            self.sign(Sign::Context, *span);
        }
        self.array_of(element, parts.rest())
    }

    pub(super) fn element(&self, parts: &mut Parts, marks: Vec<Mark>) -> Option<Type> {
        let first = parts.any()?;
        let span = self.span(&first);
        if first.as_rule() == Rule::primitive {
            let primitive = PRIMITIVES.iter().find(|&&(name, _)| name == text(&first));
            let kind = primitive.map_or(TypeKind::Void, |&(_, primitive)| TypeKind::Primitive(primitive));
            return Some(Type { span, marks, kind });
        }
        let arguments = optional(parts.take(Rule::type_arguments), |list| self.type_arguments(list))?;
        let span = arguments.as_ref().map_or(span, |list| span.to(list.span));
        Some(Type { span, marks, kind: TypeKind::Named { path: self.path(first), arguments } })
    }

    /// Wraps `element` in a rank for each pair of brackets, of which the first is the outermost.
    pub(super) fn array_of<'a>(&self, mut element: Type, brackets: impl Iterator<Item = Pair<'a>>) -> Option<Type> {
        let brackets: Vec<Pair> = brackets.collect();
        let Some(last) = brackets.last() else { return Some(element) };
        let span = element.span.to(self.span(last));
        if brackets.len() > MOST_RANKS {
            return self.too_large(self.span(last), format!("an array passes the limit of {MOST_RANKS} dimensions"));
        }
        let mut outermost_owner = None;
        for pair in brackets.into_iter().rev() {
            let mut parts = Parts::of(pair);
            let marks = self.marks(&mut parts);
            let written = parts.rest().find(|part| part.as_rule() == Rule::owner);
            outermost_owner = outermost_owner.or(written.and_then(|owner| self.owner(owner)));
            if let TypeKind::Array { owner, .. } = &mut element.kind {
                outermost_owner = outermost_owner.or(owner.take());
            }
            element = Type { span, marks, kind: TypeKind::Array { element: Box::new(element), owner: None } };
        }
        if let TypeKind::Array { owner, .. } = &mut element.kind {
            *owner = outermost_owner;
        }
        Some(element)
    }

    pub(super) fn owner(&self, pair: Pair) -> Option<Name> {
        self.sign(Sign::Context, self.span(&pair));
        self.erase(self.span(&pair));
        Parts::of(pair).any().map(|name| self.name(name))
    }

    pub(super) fn type_arguments(&self, list: Pair) -> Option<Angled<Type>> {
        let span = self.span(&list);
        let items = self.nested(LEVELS_OF_A_TYPE, span, || list.into_inner().map(|pair| self.argument(pair)).collect());
        Some(Angled { span, items: items? })
    }

    pub(super) fn type_parameters(&self, list: Pair) -> Option<Angled<TypeParameter>> {
        let span = self.span(&list);
        let items: Vec<_> = list.into_inner().map(|pair| self.type_parameter(pair)).collect::<Option<_>>()?;
        let is_a_bound = |name| items.iter().flat_map(|item| &item.bounds).any(|bound| is_named(bound, name));
        if items.is_empty() {
            self.sign(Sign::Context, span);
        } else if is_a_bound("World") && ["ReadOnly", "Mutable", "Immutable"].into_iter().any(is_a_bound) {
            self.sign(Sign::Immutability, span);
        }
        Some(Angled { span, items })
    }

    /// Whether a name, standing alone, can only be a context.
    pub(super) fn is_context_word(&self, name: &str) -> bool {
        name == "this" || name == "world" && !self.prepared.classes_like_marks.contains(&name)
    }

    fn argument(&self, pair: Pair) -> Option<Type> {
        let span = self.span(&pair);
        if self.is_context_word(text(&pair)) {
            self.sign(Sign::Context, span);
        }
        let kind = match pair.as_rule() {
            Rule::this => TypeKind::Named { path: vec![self.name(pair)], arguments: None },
            Rule::wildcard => {
                let mut parts = Parts::of(pair);
                let variance = parts.take(Rule::super_word).map_or(Variance::Extends, |_| Variance::Super);
                TypeKind::Wildcard(optional(parts.any(), |bound| Some((variance, Box::new(self.marked_type(bound)?))))?)
            }
            _ => return self.marked_type(pair),
        };
        Some(Type { span, marks: Vec::new(), kind })
    }

    fn type_parameter(&self, pair: Pair) -> Option<TypeParameter> {
        let (span, mut parts) = (self.span(&pair), Parts::of(pair));
        self.marks(&mut parts);
        let name = self.name(parts.any()?);
        Some(TypeParameter {
            span,
            name,
            bounds: parts.rest().map(|bound| self.marked_type(bound)).collect::<Option<_>>()?,
        })
    }
}

fn is_named(spelt: &Type, name: &str) -> bool {
    matches!(&spelt.kind, TypeKind::Named { path, .. } if matches!(&path[..], [only] if only.text == name))
}
