//! Java's relations between types: substitution, subtyping, conversion and least upper bounds.
//!
//! A wildcard isn't captured as a fresh variable. It stays in place through substitution, gives its upper bound where
//! it is read and takes its lower bound where it is written. Lowering adds a cast wherever that could go wrong.

use std::sync::Arc;

use super::{ClassId, Origin, ParameterId, Primitive, Program, Type, Variance};

/// What stands for each type variable.
pub type Bindings = Vec<(ParameterId, Type)>;

/// Substitution can double a type at every turn, so larger ones are erased.
const LARGEST_TYPE: usize = 300;

impl Program {
    /// Among reference types, with unchecked conversion from raw types. A primitive is a subtype of itself only.
    pub fn is_subtype(&self, lower: &Type, upper: &Type) -> bool {
        self.is_subtype_within(lower, upper, &mut { LARGEST_TYPE })
    }

    /// How a type looks as one of its ancestors: `Pair<A, B>` as `Box<A>`.
    pub fn as_supertype(&self, java: &Type, ancestor: ClassId) -> Option<Type> {
        match java {
            Type::Class(class, _) if *class == ancestor => Some(java.clone()),
            Type::Class(class, _) if !self.is_subclass(*class, ancestor) => None,
            Type::Class(..) if self[ancestor].parameters.is_empty() => Some(Type::raw(ancestor)),
            Type::Class(class, arguments) => {
                let Some(bindings) = self.bindings(*class, arguments) else { return Some(Type::raw(ancestor)) };
                let leads_there = |above: &&Type| self.class_of(above).is_some_and(|up| self.is_subclass(up, ancestor));
                let direct = self[*class].supertypes.iter().find(leads_there);
                direct.map_or(Some(Type::raw(ancestor)), |direct| {
                    self.as_supertype(&self.substitute(direct, &bindings), ancestor)
                })
            }
            Type::Variable(parameter) => {
                self[*parameter].bounds.iter().find_map(|bound| self.as_supertype(bound, ancestor))
            }
            Type::Wildcard(..) => self.as_supertype(&self.upper_bound(java), ancestor),
            Type::Array(_) => {
                let is_above_arrays =
                    ancestor == self.known.object || self[ancestor].binary_name == "java.lang.Cloneable";
                is_above_arrays.then(|| Type::raw(ancestor))
            }
            _ => None,
        }
    }

    /// The type of `this` in a class.
    pub fn own_type(&self, class: ClassId) -> Type {
        Type::Class(class, self.java_parameters(&self[class].parameters).into_iter().map(Type::Variable).collect())
    }

    /// Those that aren't contexts.
    pub fn java_parameters(&self, parameters: &[ParameterId]) -> Vec<ParameterId> {
        parameters.iter().copied().filter(|&parameter| !self[parameter].is_context).collect()
    }

    /// What the parameters of `declaring` stand for in `receiver`. `None` if it is raw.
    pub(super) fn bindings_for(&self, receiver: &Type, declaring: ClassId) -> Option<Bindings> {
        match self.as_supertype(receiver, declaring) {
            Some(Type::Class(class, arguments)) => self.bindings(class, &arguments),
            _ => self.bindings(declaring, &[]),
        }
    }

    /// A member's type as seen through a receiver.
    pub(super) fn member_type(&self, declared: &Type, bindings: Option<&Bindings>) -> Type {
        bindings.map_or_else(|| self.erasure(declared), |bindings| self.substitute(declared, bindings))
    }

    pub(super) fn substitute(&self, java: &Type, bindings: &Bindings) -> Type {
        if bindings.is_empty() {
            return java.clone();
        }
        let substituted = self.replace_variables(java, bindings);
        if is_within_size(&substituted, &mut { LARGEST_TYPE }) { substituted } else { self.erasure(&substituted) }
    }

    /// The type of what is read from a place of this type.
    pub(super) fn upper_bound(&self, java: &Type) -> Type {
        match java {
            Type::Wildcard(Variance::Extends, bound) => Type::clone(bound),
            Type::Wildcard(Variance::Super, _) => Type::raw(self.known.object),
            Type::Array(element) => Type::array_of(self.upper_bound(element)),
            other => other.clone(),
        }
    }

    pub(super) fn first_out_of_bounds<'a>(&self, bindings: &'a Bindings) -> Option<&'a (ParameterId, Type)> {
        bindings.iter().find(|(parameter, argument)| {
            let fits = |bound| self.is_subtype(argument, &self.erasure(&self.substitute(bound, bindings)));
            // A variable's own bounds may not be known yet.
            matches!(argument, Type::Class(..) | Type::Array(_)) && !self[*parameter].bounds.iter().all(fits)
        })
    }

    /// The primitive type that a value is, or unboxes to.
    pub(super) fn unboxed(&self, java: &Type) -> Option<Primitive> {
        java.primitive().or_else(|| self.known.unboxed(self.class_of(java)?))
    }

    pub(super) fn boxed(&self, java: &Type) -> Type {
        java.primitive().map_or_else(|| java.clone(), |primitive| Type::raw(self.known.boxed(primitive)))
    }

    /// Whether an argument converts to a parameter's type.
    pub(super) fn converts(&self, from: &Type, to: &Type, with_boxing: bool) -> bool {
        match (from, to) {
            (Type::Unknown, _) => true,
            (Type::Void, _) => false,
            (Type::Primitive(from), Type::Primitive(to)) => from.widens_to(*to),
            (Type::Primitive(_), _) => with_boxing && self.is_subtype(&self.boxed(from), to),
            (_, Type::Primitive(to)) => with_boxing && self.unboxed(from).is_some_and(|from| from.widens_to(*to)),
            _ => self.is_subtype(from, to),
        }
    }

    /// Whether one object could have both reference types.
    pub fn may_overlap(&self, first: &Type, second: &Type) -> bool {
        let (first, second) = (self.erasure(first), self.erasure(second));
        let could_implement =
            |class: ClassId, other: ClassId| self[other].is_interface && !self[class].is_final || self.is_open(class);
        self.is_subtype(&first, &second)
            || self.is_subtype(&second, &first)
            || match (&first, &second) {
                (Type::Array(first), Type::Array(second)) => self.may_overlap(first, second),
                (Type::Class(first, _), Type::Class(second, _)) => {
                    could_implement(*first, *second) || could_implement(*second, *first)
                }
                _ => false,
            }
    }

    /// One type stands for what Java would make an intersection: the nearest common class, or else interface.
    pub(super) fn least_upper_bound(&self, first: &Type, second: &Type) -> Type {
        if self.is_subtype(first, second) {
            return second.clone();
        }
        if self.is_subtype(second, first) {
            return first.clone();
        }
        if let (Type::Array(first), Type::Array(second)) = (first, second)
            && first.is_reference()
            && second.is_reference()
        {
            return Type::array_of(self.least_upper_bound(first, second));
        }
        let ancestors = self.class_of(first).into_iter().flat_map(|class| &self[class].ancestors).copied();
        let common =
            ancestors.filter(|&class| class != self.known.object && self.as_supertype(second, class).is_some());
        let nearest = common.max_by_key(|&class| (!self[class].is_interface, self[class].ancestors.len()));
        let class = nearest.unwrap_or(self.known.object);
        match (self.as_supertype(first, class), self.as_supertype(second, class)) {
            (Some(Type::Class(_, these)), Some(Type::Class(_, those))) => {
                let merge = |(this, that): (&Type, &Type)| {
                    if this == that {
                        return this.clone();
                    }
                    // Erased first, so that `Comparable<T>` doesn't lead round for ever.
                    let above = self
                        .class_of(this)
                        .zip(self.class_of(that))
                        .and_then(|(this, that)| self.superclasses(this).find(|&class| self.is_subclass(that, class)));
                    Type::Wildcard(Variance::Extends, Type::raw(above.unwrap_or(self.known.object)).into())
                };
                Type::Class(class, these.iter().zip(those.iter()).map(merge).collect())
            }
            _ => Type::raw(class),
        }
    }

    /// Whether a class has an opaque ancestor, and so may have members and supertypes that nobody knows of.
    pub(super) fn is_open(&self, class: ClassId) -> bool {
        self[class].ancestors.iter().any(|&ancestor| self[ancestor].origin == Origin::Opaque)
    }

    fn bindings(&self, class: ClassId, arguments: &[Type]) -> Option<Bindings> {
        let parameters = self.java_parameters(&self[class].parameters);
        let bind = |(&parameter, argument): (&ParameterId, &Type)| match argument {
            // A bare `?` still has its parameter's bound.
            Type::Wildcard(Variance::Extends, bound) if **bound == Type::raw(self.known.object) => {
                (parameter, Type::Wildcard(Variance::Extends, self.erasure(&Type::Variable(parameter)).into()))
            }
            _ => (parameter, argument.clone()),
        };
        (parameters.len() == arguments.len()).then(|| parameters.iter().zip(arguments).map(bind).collect())
    }

    fn replace_variables(&self, java: &Type, bindings: &Bindings) -> Type {
        match java {
            Type::Variable(parameter) => {
                bindings.iter().find(|(bound, _)| bound == parameter).map_or(java, |(_, argument)| argument).clone()
            }
            Type::Class(class, arguments) if !arguments.is_empty() => Type::Class(
                *class,
                arguments.iter().map(|argument| self.replace_variables(argument, bindings)).collect(),
            ),
            Type::Array(element) => Type::array_of(self.replace_variables(element, bindings)),
            Type::Wildcard(variance, bound) => match self.replace_variables(bound, bindings) {
                Type::Wildcard(inner, bound) if inner == *variance => Type::Wildcard(inner, bound),
                Type::Wildcard(..) => Type::Wildcard(Variance::Extends, Arc::new(Type::raw(self.known.object))),
                bound => Type::Wildcard(*variance, Arc::new(bound)),
            },
            _ => java.clone(),
        }
    }

    /// Subtyping with wildcards is undecidable, so a question that uses up its fuel gets a yes.
    fn is_subtype_within(&self, lower: &Type, upper: &Type, fuel: &mut usize) -> bool {
        *fuel = fuel.saturating_sub(1);
        match (lower, upper) {
            _ if lower == upper || *fuel == 0 => true,
            (Type::Void | Type::Primitive(_), _) | (_, Type::Void | Type::Primitive(_)) => false,
            (Type::Unknown | Type::Null, _) | (_, Type::Unknown) => true,
            (_, Type::Wildcard(Variance::Super, bound)) => self.is_subtype_within(lower, bound, fuel),
            (Type::Wildcard(..), _) => self.is_subtype_within(&self.upper_bound(lower), upper, fuel),
            (Type::Variable(parameter), _) => {
                *upper == Type::raw(self.known.object)
                    || self[*parameter].bounds.iter().any(|bound| self.is_subtype_within(bound, upper, fuel))
            }
            (Type::Array(lower), Type::Array(upper)) => self.is_subtype_within(lower, upper, fuel),
            (_, Type::Class(class, wanted)) => match self.as_supertype(lower, *class) {
                Some(Type::Class(_, given)) => {
                    let given = self.bindings(*class, &given).unwrap_or_default();
                    given.iter().zip(wanted.iter()).all(|((_, given), wanted)| self.contains(wanted, given, fuel))
                }
                _ => {
                    matches!(lower, Type::Class(lower, _) if self.is_open(*lower) && self[*class].origin != Origin::User)
                }
            },
            _ => false,
        }
    }

    fn contains(&self, wanted: &Type, given: &Type, fuel: &mut usize) -> bool {
        match (wanted, given) {
            (Type::Wildcard(Variance::Extends, bound), _) => {
                self.is_subtype_within(&self.upper_bound(given), bound, fuel)
            }
            (Type::Wildcard(Variance::Super, bound), _) => self.is_subtype_within(bound, given, fuel),
            _ => is_same(wanted, given),
        }
    }
}

/// Equality, with unknown types equal to any.
fn is_same(first: &Type, second: &Type) -> bool {
    match (first, second) {
        (Type::Unknown, _) | (_, Type::Unknown) => true,
        (Type::Class(first, these), Type::Class(second, those)) => {
            first == second && these.iter().zip(those.iter()).all(|(this, that)| is_same(this, that))
        }
        (Type::Array(first), Type::Array(second)) => is_same(first, second),
        _ => first == second,
    }
}

fn is_within_size(java: &Type, room: &mut usize) -> bool {
    *room = room.saturating_sub(1);
    *room > 0
        && match java {
            Type::Class(_, arguments) => arguments.iter().all(|argument| is_within_size(argument, room)),
            Type::Array(inner) | Type::Wildcard(_, inner) => is_within_size(inner, room),
            _ => true,
        }
}
