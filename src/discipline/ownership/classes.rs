//! Each class's supertypes with their contexts (CLASS 2), and subtyping (SUB-CLASS).

use super::BAD_EXTENDS;
use super::names::Names;
use super::nesting::Nesting;
use super::reading::Reader;
use super::types::{Context, Type, arity, takes_any_owner, type_parameter_count};
use crate::program::{self, ClassId, Origin, Program, Table};
use crate::syntax::Diagnostic;

/// For each class, what it is as each of its ancestors, in terms of its own parameters. Sorted by ancestor.
pub struct Classes(Table<ClassId, Vec<(ClassId, Type)>>);

impl Classes {
    pub fn new(program: &Program, errors: &mut Vec<Diagnostic>) -> Self {
        let mut classes = Self(program.classes.map(|_, _| Vec::new()));
        let mut supertypes_first: Vec<ClassId> = program.classes.ids().collect();
        supertypes_first.sort_by_key(|&class| program[class].ancestors.len());
        for class in supertypes_first {
            classes.0[class] = classes.ancestors(program, class, errors);
        }
        classes
    }

    #[inline]
    pub fn ancestor(&self, class: ClassId, ancestor: ClassId) -> Option<&Type> {
        let all = &self.0[class];
        all.binary_search_by_key(&ancestor, |&(class, _)| class).ok().map(|index| &all[index].1)
    }

    /// What a value of a type is as an instance of one of its ancestors.
    pub fn lift(&self, lower: &Type, ancestor: ClassId) -> Option<Type> {
        match lower {
            Type::Class { class, .. } if *class == ancestor => Some(lower.clone()),
            Type::Class { class, .. } => Some(instantiate(self.ancestor(*class, ancestor)?, lower)),
            Type::Array { owner, .. } => Some(Type::simple(ancestor, *owner)),
            _ => None,
        }
    }

    /// A type with the classes of a Java supertype, at whatever rank.
    pub fn lift_elements(&self, program: &Program, lower: &Type, java: &program::Type) -> Option<Type> {
        match (lower, java.element()) {
            (Type::Array { owner, element }, Some(java)) => {
                Some(Type::array(*owner, self.lift_elements(program, element, java)?))
            }
            _ => self.lift(lower, program.class_of(java)?),
        }
    }

    /// `lower ≤ upper`, as far as contexts go: Java has compared the classes.
    pub fn is_subtype(&self, lower: &Type, upper: &Type) -> bool {
        match (lower, upper) {
            (Type::Array { owner, element }, Type::Array { owner: wanted, element: wanted_element }) => {
                owner.agrees_with(*wanted) && self.is_interchangeable(element, wanted_element)
            }
            (
                Type::Class { class, contexts, arguments },
                Type::Class { class: above, contexts: wanted, arguments: types },
            ) if class == above => {
                let is_alike =
                    |(one, other)| self.is_interchangeable(one, other) && self.is_interchangeable(other, one);
                contexts.iter().zip(wanted).all(|(context, wanted)| context.agrees_with(*wanted))
                    && arguments.iter().zip(types).all(is_alike)
            }
            (_, Type::Class { class, .. }) => {
                self.lift(lower, *class).is_none_or(|lifted| self.is_subtype(&lifted, upper))
            }
            _ => true,
        }
    }

    /// Whether an array of `lower` may pass for one of `upper`. Java tests only the class of what is then stored,
    /// so `upper` must settle every context of `lower`.
    fn is_interchangeable(&self, lower: &Type, upper: &Type) -> bool {
        let is_settled = match (lower, upper) {
            (Type::Class { class, contexts, arguments }, Type::Class { class: above, .. }) if class != above => {
                let named = self.ancestor(*class, *above).map(Type::contexts);
                let is_named = |index| named.as_ref().is_none_or(|named| named.contains(&Context::Parameter(index)));
                (1..contexts.len() as u32).all(is_named) && arguments.iter().all(|one| one.contexts().is_empty())
            }
            (Type::Array { .. }, Type::Class { .. }) => lower.leaf().contexts().is_empty(),
            _ => true,
        };
        is_settled && self.is_subtype(lower, upper)
    }

    /// The contexts of an object that is both a `known` and an instance of `class`, where they follow.
    pub fn contexts_as(&self, program: &Program, known: &Type, class: ClassId) -> Vec<Option<Context>> {
        if let Type::Class { class: own, .. } = known
            && let Some(Type::Class { contexts, .. }) = self.ancestor(*own, class).and_then(|_| self.lift(known, class))
        {
            return contexts.into_iter().map(Some).collect();
        }
        let mut found = vec![None; arity(program, class).max(1)];
        found[0] = known.owner();
        if let Type::Class { class: own, .. } = known
            && let Some(pattern) = self.ancestor(class, *own)
        {
            bind(pattern, known, &mut found);
        }
        found
    }

    fn ancestors(&self, program: &Program, class: ClassId, errors: &mut Vec<Diagnostic>) -> Vec<(ClassId, Type)> {
        let own = own_type(program, class);
        let owner = own.owner().unwrap_or(Context::World);
        let mut all = vec![(class, own.clone()), (program.known.object, Type::simple(program.known.object, owner))];
        let nesting = Nesting { types: [own].into_iter().collect() };
        let names = Names { program, class, method: None };
        for written in &program[class].written_supertypes {
            let mut found = Vec::new();
            let mut reader = Reader { names, is_static: false, has_value: &|_| true, errors: &mut found };
            // `implements Runnable` leaves no place to say more, but a bare `Object` is `Object<world>`.
            let is_interface =
                matches!(written.shape, program::Shape::Class { class, .. } if program[class].is_interface);
            let direct = reader.read_with_owner(written, if is_interface { owner } else { Context::World });
            let Type::Class { class: above, .. } = direct else { continue };
            match direct.owner().filter(|passed| !passed.agrees_with(owner)) {
                Some(passed) => found.push(changed_owner(names, [owner, passed], written)),
                None => reader.check_nesting(&direct, written.span, &nesting),
            }
            // No supertype that mentions `this` is well formed.
            let mut without_this =
                |context| if let Context::Value(_) = context { Context::Faulty(None) } else { context };
            let arguments: Vec<_> = (0..type_parameter_count(program, class)).map(Type::Argument).collect();
            let direct = direct.substitute(&mut without_this, &arguments);
            for (ancestor, pattern) in self.0[above].iter().filter(|(ancestor, _)| *ancestor != program.known.object) {
                all.push((*ancestor, instantiate(pattern, &direct)));
            }
            errors.extend(found.into_iter().take(1).filter(|_| program[class].origin == Origin::User));
        }
        all.sort_by_key(|&(ancestor, _)| ancestor);
        let has_error = errors.last().is_some_and(|error| {
            program[class].written_supertypes.iter().any(|written| written.span.contains(error.span))
        });
        let differ = |pair: &&[(ClassId, Type)]| pair[0].0 == pair[1].0 && !self.is_subtype(&pair[0].1, &pair[1].1);
        if let Some(pair) = all.windows(2).find(differ).filter(|_| !has_error && program[class].origin == Origin::User)
        {
            let [first, second] = [0, 1].map(|index| names.type_name(&pair[index].1, &program::Type::Unknown));
            let message = format!("`{}` is both a `{first}` and a `{second}`", program[class].name);
            errors.push(Diagnostic::rejected(BAD_EXTENDS, "CLASS (2)", program[class].span, message));
        }
        all.dedup_by_key(|(ancestor, _)| *ancestor);
        all
    }
}

/// The type of `this`.
pub fn own_type(program: &Program, class: ClassId) -> Type {
    let takes_owner = takes_any_owner(program, class);
    let contexts = match arity(program, class).max(takes_owner.into()) as u32 {
        0 => [Context::World].into_iter().collect(),
        count => (0..count).map(Context::Parameter).collect(),
    };
    Type::Class { class, contexts, arguments: (0..type_parameter_count(program, class)).map(Type::Argument).collect() }
}

/// A type that is written in terms of a class's parameters, for one instance of that class.
fn instantiate(pattern: &Type, instance: &Type) -> Type {
    let Type::Class { contexts, arguments, .. } = instance else { return Type::Unknown };
    let mut actual = |context| match context {
        Context::Parameter(index) => contexts.get(index as usize).copied().unwrap_or(Context::Faulty(None)),
        other => other,
    };
    pattern.substitute(&mut actual, arguments)
}

/// Finds the parameters in `pattern` that `actual` gives a value.
fn bind(pattern: &Type, actual: &Type, found: &mut [Option<Context>]) {
    match (pattern, actual) {
        (
            Type::Class { class, contexts, arguments },
            Type::Class { class: same, contexts: values, arguments: types },
        ) if class == same => {
            for (&context, &value) in contexts.iter().zip(values) {
                if let Context::Parameter(index) = context
                    && let Some(slot) = found.get_mut(index as usize)
                {
                    slot.get_or_insert(value);
                }
            }
            arguments.iter().zip(types).for_each(|(pattern, actual)| bind(pattern, actual, found));
        }
        (Type::Array { element, .. }, Type::Array { element: actual, .. }) => bind(element, actual, found),
        _ => {}
    }
}

fn changed_owner(names: Names, owners: [Context; 2], written: &program::Written) -> Diagnostic {
    let [own, passed] = owners.map(|owner| names.context(owner));
    let (name, text) = (&names.program[names.class].name, names.program.sources.excerpt(written.span));
    let message = format!("`{name}` is owned by `{own}`, but its supertype `{text}` by `{passed}`");
    Diagnostic::rejected(BAD_EXTENDS, "CLASS (2)", written.span, message)
        .with_label(format!("needs the owner `{own}`"))
        .with_hint("inherited code would take the object for somebody else's")
}
