//! Terms as text, for errors and for the heap.

use super::parameters::{Form, Parameters, WORDS};
use super::term::{Instance, Term};
use crate::machine::Heap;
use crate::program::Variance;

impl Parameters {
    pub fn name(&self, term: &Term) -> String {
        self.name_in(None, term)
    }

    /// With a heap, run-time owners get their objects' numbers: `Dominator#2`.
    pub fn name_in(&self, heap: Option<&Heap>, term: &Term) -> String {
        let number = |&object| heap.and_then(|heap| heap.get(object)).map(|found| found.number.to_string());
        match term {
            Term::AnyOwner | Term::Unknown => "?".into(),
            Term::AnyModifier => "Modifier".into(),
            Term::DominatorOf(object) => format!("Dominator{}", number(object).unwrap_or_default()),
            Term::ModifierOf(object) => format!("Modifier{}", number(object).unwrap_or_default()),
            Term::Class(instance) => self.instance_name(heap, instance),
            Term::Array(element) => format!("{}[]", self.name_in(heap, element)),
            Term::Wildcard(Variance::Extends, bound) if self.is_top(bound) => "?".into(),
            Term::Wildcard(Variance::Extends, bound) => format!("? extends {}", self.name_in(heap, bound)),
            Term::Wildcard(Variance::Super, bound) => format!("? super {}", self.name_in(heap, bound)),
            Term::Plain(class) => self.program[*class].name.clone(),
            Term::Primitive(primitive) => primitive.name().into(),
            Term::Null => "null".into(),
            Term::Parameter(parameter) => self.program[*parameter].name.clone(),
            Term::Captured(known) if **known == Term::AnyOwner => "some owner".into(),
            Term::Captured(known) => format!("some {}", self.name_in(heap, known)),
            word => WORDS.iter().find(|(.., term)| term == word).map_or("?", |(name, ..)| name).into(),
        }
    }

    fn instance_name(&self, heap: Option<&Heap>, instance: &Instance) -> String {
        let implied = if self.form(instance.class) == Form::Owned { 0 } else { 2 };
        let arguments: Vec<_> = instance.arguments().skip(implied).map(|each| self.name_in(heap, each)).collect();
        // A box in the heap has less room than a line of an error.
        let separator = if heap.is_some() { "," } else { ", " };
        let name = &self.program[instance.class].name;
        if arguments.is_empty() { name.clone() } else { format!("{name}<{}>", arguments.join(separator)) }
    }

    fn is_top(&self, term: &Term) -> bool {
        [Term::AnyOwner, Term::World].into_iter().any(|owner| *term == self.top(owner))
    }
}
