//! Files, classes and their members.

use super::annotations::Leading;
use super::{Builder, Pair, Parts, optional, text};
use crate::syntax::parse::Rule;
use crate::syntax::tree::{
    Class, Declarator, Import, Keyword, Member, Method, Modifiers, Name, Parameter, Sign, Type, TypeKind, Variables,
};
use crate::syntax::{BAD_SYNTAX, Diagnostic, Span};

impl Builder<'_> {
    /// The package, the imports and the classes.
    pub(super) fn unit(&self, mut parts: Parts) -> (Vec<Name>, Vec<Import>, Vec<Class>) {
        let package = parts.take(Rule::package).and_then(|package| package.into_inner().next_back());
        let mut imports: Vec<_> = parts.each(Rule::import).filter_map(|import| self.import(import)).collect();
        let classes = parts.each(Rule::member).filter_map(|member| self.top_class(member)).collect();
        // An annotation's import goes with the annotation.
        imports.retain(|import| {
            let is_erased = |name: &Name| self.notes.borrow().erased_annotations.contains(&name.text);
            let is_annotation = !import.on_demand && import.path.last().is_some_and(is_erased);
            is_annotation.then(|| self.erase(import.span)).is_none()
        });
        (package.map(|path| self.path(path)).unwrap_or_default(), imports, classes)
    }

    /// Fields, or locals.
    pub(super) fn variables(&self, modifiers: Pair, pair: Pair) -> Option<Variables> {
        let (Leading { modifiers, marks, .. }, mut parts) = (self.unguarded(modifiers), Parts::of(pair));
        let declared = self.typed(parts.any()?, marks)?;
        let declarators = parts.rest().map(|pair| self.declarator(pair, declared.clone())).collect::<Option<_>>()?;
        Some(Variables { modifiers, declarators })
    }

    /// The receiver is the one that is named `this`.
    pub(super) fn parameter(&self, pair: Pair) -> Option<Parameter> {
        let mut parts = Parts::of(pair);
        let Leading { modifiers, marks, .. } = self.unguarded(parts.any()?);
        let (declared, name) = (self.typed(parts.any()?, marks)?, self.name(parts.any()?));
        Some(Parameter { modifiers, declared: self.array_of(declared, parts.rest())?, name })
    }

    fn import(&self, pair: Pair) -> Option<Import> {
        let (span, mut parts) = (self.span(&pair), Parts::of(pair));
        let is_static = parts.take(Rule::is_static).is_some();
        Some(Import { span, is_static, path: self.path(parts.any()?), on_demand: parts.any().is_some() })
    }

    fn top_class(&self, member: Pair) -> Option<Class> {
        let (span, mut parts) = (self.span(&member), Parts::of(member));
        let (modifiers, declaration) = (parts.any()?, parts.any()?);
        match declaration.as_rule() {
            Rule::class => self.class(span, modifiers, declaration),
            Rule::annotation_class => None,
            _ => {
                let error =
                    Diagnostic::invalid(BAD_SYNTAX, Span { end: span.start, ..span }, "this is outside any class");
                self.report(error.with_hint("move it into one, or look for a `}` too many before it"));
                None
            }
        }
    }

    fn class(&self, span: Span, modifiers: Pair, pair: Pair) -> Option<Class> {
        let (Leading { modifiers, marks, .. }, mut parts) = (self.unguarded(modifiers), Parts::of(pair));
        if let Some(mark) = marks.first() {
            self.refuse::<()>(mark.span, "a class takes no such mark: put it on a field, a parameter or a result");
        }
        let (is_interface, name) = (parts.take(Rule::is_interface).is_some(), self.name(parts.any()?));
        let parameters = optional(parts.take(Rule::type_parameters), |list| self.type_parameters(list))?;
        let mut listed =
            |rule| optional(parts.take(rule), |list| self.marked_types(list)).map(Option::unwrap_or_default);
        let (superclass, interfaces) = match (is_interface, listed(Rule::extends)?, listed(Rule::implements)?) {
            (true, _, implemented) if !implemented.is_empty() => {
                return self.refuse(implemented[0].span, "an interface `extends` other interfaces");
            }
            (true, extended, _) => (None, extended),
            (false, extended, _) if extended.len() > 1 => {
                return self.refuse(extended[1].span, "a class extends only one class");
            }
            (false, mut extended, implemented) => (extended.pop(), implemented),
        };
        let members = parts.rest().filter_map(|member| self.member(member, &name, is_interface)).collect();
        Some(Class { span, modifiers, is_interface, name, parameters, superclass, interfaces, members })
    }

    fn member(&self, pair: Pair, class: &Name, in_interface: bool) -> Option<Member> {
        let (span, mut parts) = (self.span(&pair), Parts::of(pair));
        let (modifiers, declaration) = (parts.any()?, parts.any()?);
        Some(match declaration.as_rule() {
            Rule::method => Member::Method(Box::new(self.method(span, modifiers, declaration, class)?)),
            Rule::fields => Member::Fields(self.variables(modifiers, declaration)?),
            Rule::regions => self.regions(span, self.unguarded(modifiers).modifiers, declaration)?,
            Rule::block => {
                let is_static = self.unguarded(modifiers).modifiers.has(Keyword::Static);
                Member::Initialiser { is_static, block: self.block(declaration)? }
            }
            Rule::class => {
                let nested = self.class(span, modifiers, declaration)?;
                if !(in_interface || nested.is_interface || nested.modifiers.has(Keyword::Static)) {
                    let message = format!("inner classes aren't supported: make `{}` static", nested.name.text);
                    return self.unsupported(nested.name.span, message);
                }
                Member::Class(Box::new(nested))
            }
            // An annotation's declaration, which changes nothing.
            _ => return None,
        })
    }

    fn regions(&self, span: Span, modifiers: Modifiers, pair: Pair) -> Option<Member> {
        const WORD: &str = "region";
        let word = self.prepared.span(pair.as_span().start()..pair.as_span().start() + WORD.len());
        let regions: Vec<_> = pair.into_inner().map(|region| self.region(region)).collect::<Option<_>>()?;
        if !self.prepared.classes_like_marks.contains(&WORD) {
            self.sign(Sign::Region, word);
            self.erase(span);
            return Some(Member::Regions { modifiers, regions });
        }
        let declarators = regions.into_iter().map(|field| Declarator {
            span: field.name.span,
            declared: named(Name { text: WORD.into(), span: word }),
            name: field.name,
            region: field.parent,
            mapping: None,
            initialiser: None,
        });
        Some(Member::Fields(Variables { modifiers, declarators: declarators.collect() }))
    }

    fn declarator(&self, pair: Pair, declared: Type) -> Option<Declarator> {
        let (span, mut parts) = (self.span(&pair), Parts::of(pair));
        Some(Declarator {
            span,
            name: self.name(parts.any()?),
            declared: self.array_of(declared, parts.each(Rule::dimension))?,
            region: optional(parts.take(Rule::placement), |placement| self.placement(placement))?,
            mapping: optional(parts.take(Rule::mapping), |mapping| self.mapping(mapping))?,
            initialiser: optional(parts.any(), |value| self.initialiser(value))?,
        })
    }

    fn method(&self, span: Span, modifiers: Pair, pair: Pair, class: &Name) -> Option<Method> {
        let mut parts = Parts::of(pair);
        let type_parameters = optional(parts.take(Rule::type_parameters), |list| self.type_parameters(list))?;
        let later_modifiers = parts.take(Rule::modifiers).into_iter().flat_map(Pair::into_inner);
        let mut written: Vec<Pair> = modifiers.into_inner().chain(later_modifiers).collect();
        let (typed, name) = (parts.take(Rule::typed), self.name(parts.any()?));
        let is_constructor = typed.is_none() && name.text == class.text;
        // In `shared make()`, what looked like a mark is the result's class.
        let is_result =
            |last: &mut Pair| last.as_rule() == Rule::declared_mark && name.text.starts_with(char::is_lowercase);
        let word = written.pop_if(|last| typed.is_none() && !is_constructor && is_result(last));
        let Leading { modifiers, marks, guard } = self.leading(written);
        let result = match (typed, word) {
            (Some(typed), _) => self.typed(typed, marks)?,
            (None, Some(word)) => Type { marks, ..named(self.name(word)) },
            (None, None) if is_constructor => Type { span: name.span, marks, kind: TypeKind::Void },
            (None, None) => return self.misnamed_constructor(&name, class),
        };
        let (receiver, parameters) = self.parameters(parts.any()?)?;
        let result = self.array_of(result, parts.each(Rule::dimension))?;
        let (mut throws, mut clause, mut body) = (Vec::new(), None, None);
        for part in parts.rest() {
            match part.as_rule() {
                Rule::throws => throws.extend(self.marked_types(part)?),
                Rule::clause => self.clause(part, &mut clause)?,
                _ => body = Some(self.block(part)?),
            }
        }
        Some(Method {
            span,
            modifiers,
            guard,
            type_parameters,
            is_constructor,
            result,
            name,
            receiver,
            parameters,
            throws,
            clause,
            body,
        })
    }

    fn misnamed_constructor(&self, name: &Name, class: &Name) -> Option<Method> {
        let message = format!("`{}` has no result type, and isn't named like its class `{}`", name.text, class.text);
        let hint = format!("a constructor must be called `{}`; a method needs a result type, or `void`", class.text);
        self.report(Diagnostic::invalid(BAD_SYNTAX, name.span, message).with_hint(hint));
        None
    }

    /// The receiver's type, and the others.
    fn parameters(&self, list: Pair) -> Option<(Option<Type>, Vec<Parameter>)> {
        let pairs: Vec<Pair> = list.into_inner().collect();
        let (mut receiver, mut parameters) = (None, Vec::new());
        for (index, pair) in pairs.iter().enumerate() {
            let parameter = self.parameter(pair.clone())?;
            if parameter.name.text != "this" {
                parameters.push(parameter);
            } else if index == 0 {
                // Java allows none on a constructor, and it says nothing once its marks are gone.
                let end = pairs.get(1).map_or(pair.as_span().start() + text(pair).len(), |next| next.as_span().start());
                self.erase(self.prepared.span(pair.as_span().start()..end));
                receiver = Some(parameter.declared);
            } else {
                return self.refuse(parameter.name.span, "`this` must be the first parameter");
            }
        }
        Some((receiver, parameters))
    }
}

fn named(name: Name) -> Type {
    Type { span: name.span, marks: Vec::new(), kind: TypeKind::Named { path: vec![name], arguments: None } }
}
