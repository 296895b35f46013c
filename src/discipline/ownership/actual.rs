//! Each object's run-time type: its class, with objects for its contexts (§6).

use std::sync::Arc;

use super::system::System;
use super::types::{Context, Contexts, Type};
use crate::discipline::owners::{self, OwnerTree, PerObject};
use crate::machine::{Creation, Frame, Kind, Location, Reference, State, clone_by_fields};
use crate::program::{ClassId, Local, MethodId, Operation};

pub struct Actuals {
    pub system: Arc<System>,
    pub owners: OwnerTree,
    /// A column for each context after the owner. An array has those of its innermost elements.
    others: Vec<PerObject<owners::Context>>,
    /// For an array that the program made, the temporary whose type is the pattern for its innermost elements.
    patterns: PerObject<Option<(MethodId, Local)>>,
}

clone_by_fields!(Actuals { system, owners, others, patterns });

impl Actuals {
    pub fn new(system: Arc<System>) -> Self {
        Self { system, owners: OwnerTree::default(), others: Vec::new(), patterns: PerObject::default() }
    }

    /// COMP-NEW.
    #[inline]
    pub fn create(&mut self, state: &State, object: Reference, creation: Creation) {
        let is_array = matches!(state.heap()[object].kind, Kind::Array(_));
        let (contexts, pattern) = match (creation, state.frames().last()) {
            (Creation::InnerRank { outer }, _) => (self.contexts(state, outer), self.patterns.get(outer)),
            (Creation::Instruction, Some(frame)) => match state.instruction(frame).operation {
                Operation::NewArrayLike { model, .. } => {
                    let like = |model| (self.contexts(state, model), self.patterns.get(model));
                    state.object_in(frame, model).map(like).unwrap_or_default()
                }
                ref operation => {
                    let target = operation.target().unwrap_or_default();
                    let mut contexts = self.system.bodies[frame.method].nesting.types[target].contexts();
                    contexts.iter_mut().for_each(|context| *context = self.in_frame(state, frame, *context));
                    (contexts, Some((frame.method, target)))
                }
            },
            _ => (Contexts::new(), None),
        };
        self.owners.insert(object, contexts.first().copied().and_then(node));
        if self.others.len() + 1 < contexts.len() {
            self.others.resize_with(contexts.len() - 1, PerObject::default);
        }
        for (index, column) in self.others.iter_mut().enumerate() {
            let context = contexts.get(index + 1).copied().and_then(node);
            if column.get(object) != context {
                *column.entry(object) = context;
            }
        }
        if is_array {
            *self.patterns.entry(object) = pattern;
        }
    }

    /// The objects that an object's type mentions.
    pub fn mentioned(&self, object: Reference) -> impl Iterator<Item = Reference> {
        self.owners.owner(object).into_iter().chain(self.others.iter().filter_map(move |column| column.get(object)))
    }

    /// What a context of a frame's method stands for: the world, an object or null, unless it is faulty.
    #[inline]
    pub fn in_frame(&self, state: &State, frame: &Frame, context: Context) -> Context {
        match context {
            Context::Value(local) | Context::Faulty(Some(local)) => {
                state.object_in(frame, local).map_or(Context::Null, Context::Object)
            }
            Context::Parameter(_) => match state.object_in(frame, Local::THIS) {
                Some(receiver) => self.in_object(state, receiver, state.program()[frame.method].class, context),
                None => Context::Null,
            },
            other => other,
        }
    }

    /// What a context in the text of `class` stands for in an instance of it.
    #[inline]
    pub fn in_object(&self, state: &State, object: Reference, class: ClassId, context: Context) -> Context {
        let own = match (context, state.heap()[object].kind) {
            (Context::Parameter(index), Kind::Instance(own)) if own != class => {
                match self.system.declarations.classes.ancestor(own, class) {
                    Some(Type::Class { contexts, .. }) => contexts.get(index as usize).copied(),
                    _ => None,
                }
            }
            _ => Some(context),
        };
        match own {
            Some(Context::Parameter(index)) => self.own_context(object, index as usize),
            Some(Context::Value(_)) => Context::Object(object),
            other => other.unwrap_or(Context::Faulty(None)),
        }
    }

    pub fn type_of(&self, state: &State, object: Reference) -> Type {
        let mut next = 0;
        let mut context = || {
            next += 1;
            self.own_context(object, next - 1)
        };
        let java = state.type_of(object);
        match (state.heap()[object].kind, self.pattern(object)) {
            (Kind::Array(_), Some(pattern)) => {
                let owner = context();
                let ranks = std::iter::successors(java.element(), |rank| rank.element());
                ranks.fold(pattern.substitute(&mut |_| context(), &[]), |element, _| Type::array(owner, element))
            }
            (Kind::Array(_), None) => Type::of_world(state.program(), &java),
            (Kind::Instance(class) | Kind::Plain(class), _) => {
                let count = super::types::arity(state.program(), class).max(1);
                Type::Class { class, contexts: (0..count).map(|_| context()).collect(), arguments: Vec::new() }
            }
        }
    }

    /// The type that a field or element is declared with, with actual contexts.
    pub fn type_at(&self, state: &State, location: Location) -> Type {
        match (state.field_at(location), location.object) {
            (Some(field), Some(holder)) => {
                let actual = &mut |context| self.in_object(state, holder, state.program()[field].class, context);
                self.system.declarations.fields[field].substitute(actual, &[])
            }
            (Some(field), None) => self.system.declarations.fields[field].clone(),
            (None, array) => match array.map(|array| self.type_of(state, array)) {
                Some(Type::Array { element, .. }) => *element,
                _ => Type::Unknown,
            },
        }
    }

    /// OBJECT, for one location. It builds no type where the declared one is a class with nothing but contexts.
    #[inline]
    pub fn fits_at(&self, state: &State, location: Location, value: Reference) -> bool {
        let has = |class: ClassId, index: usize, wanted: Context| {
            self.in_object(state, value, class, Context::Parameter(index as u32)).agrees_with(wanted)
        };
        match (state.field_at(location), location.object) {
            (Some(field), Some(holder)) => {
                if let Type::Class { class, contexts, arguments } = &self.system.declarations.fields[field]
                    && arguments.is_empty()
                {
                    let actual = |context| self.in_object(state, holder, state.program()[field].class, context);
                    return contexts.iter().enumerate().all(|(index, &context)| has(*class, index, actual(context)));
                }
            }
            (None, Some(array)) if state.type_at(location).element().is_none() => {
                if let Some(Type::Class { class, contexts, arguments }) = self.pattern(array)
                    && arguments.is_empty()
                {
                    return (0..contexts.len()).all(|index| has(*class, index, self.own_context(array, index + 1)));
                }
            }
            _ => {}
        }
        self.is_a(state, value, &self.type_at(state, location))
    }

    pub fn is_a(&self, state: &State, object: Reference, wanted: &Type) -> bool {
        self.system.declarations.classes.is_subtype(&self.type_of(state, object), wanted)
    }

    /// `Slot<#2,world>`.
    pub fn type_name(&self, state: &State, object: Reference) -> String {
        self.type_of(state, object).spell(state.program(), &state.type_of(object), &|context| name(state, context))
    }

    fn contexts(&self, state: &State, object: Reference) -> Contexts {
        self.type_of(state, object).contexts()
    }

    #[inline]
    fn own_context(&self, object: Reference, index: usize) -> Context {
        let found = match index {
            0 => self.owners.owner(object),
            _ => self.others.get(index - 1).and_then(|column| column.get(object)),
        };
        found.map_or(Context::World, Context::Object)
    }

    #[inline]
    fn pattern(&self, array: Reference) -> Option<&Type> {
        let (method, target) = self.patterns.get(array)?;
        Some(self.system.bodies[method].nesting.types[target].leaf())
    }

    pub fn bytes(&self) -> usize {
        self.owners.bytes() + self.others.iter().map(PerObject::bytes).sum::<usize>() + self.patterns.bytes()
    }
}

/// An actual context's place in the owner tree.
#[inline]
pub fn node(context: Context) -> owners::Context {
    if let Context::Object(object) = context { Some(object) } else { None }
}

/// `#2` or `world`.
pub fn name(state: &State, context: Context) -> String {
    match context {
        Context::Object(object) => state.heap().get(object).map_or("?".into(), |object| object.number.to_string()),
        Context::World => "world".into(),
        Context::Null => "null".into(),
        _ => "?".into(),
    }
}
