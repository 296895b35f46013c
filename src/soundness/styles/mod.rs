//! How each discipline's programs are annotated.
//!
//! A style knows just enough of its rules to make most statements acceptable. It needn't be right: the checker has
//! the last word, and the generator ignores the style now and then.

mod oigj;
mod ownership;
mod regions;
mod uniqueness;
mod universes;

use fastrand::Rng;

pub use self::oigj::Oigj;
pub use self::ownership::Ownership;
pub use self::regions::Regions;
pub use self::uniqueness::{Mode, Uniqueness};
pub use self::universes::Universes;
use super::plan::{Member, Type};

/// What a discipline adds to a Java type, such as its contexts.
pub type Words = Vec<String>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Field,
    Parameter { manner: &'static str },
    ConstructorParameter,
    Result,
    Variable,
}

/// The defaults are plain Java's.
#[allow(unused_variables)]
pub trait Style: Sync {
    /// What follows a class's name in its header, and in an `extends`.
    fn class_parameters(&self) -> (&'static str, &'static str) {
        ("", "")
    }

    /// Declarations that a class with no superclass begins with.
    fn preamble(&self, random: &mut Rng) -> Vec<String> {
        Vec::new()
    }

    /// What stands before a field's type, and after its name. `None` is the `int` that each object has.
    fn field(&self, random: &mut Rng, field: Option<&Member>, is_static: bool) -> (String, String) {
        Default::default()
    }

    fn manner(&self, random: &mut Rng, is_static: bool) -> &'static str {
        ""
    }

    fn constructor_manner(&self, random: &mut Rng) -> &'static str {
        ""
    }

    /// The type of `this`.
    fn own(&self, manner: &str) -> Words {
        Words::new()
    }

    /// For the field that links an object to the next of its class.
    fn link(&self, random: &mut Rng) -> Words {
        self.own("")
    }

    /// `variables` are those that are never reassigned.
    fn pick(
        &self,
        random: &mut Rng,
        place: Place,
        is_array: bool,
        is_static: bool,
        variables: &[(&str, &Type)],
    ) -> Words {
        Words::new()
    }

    /// What to create, where these are wanted.
    fn creatable(&self, random: &mut Rng, wanted: &Type, is_static: bool) -> Words {
        wanted.words.clone()
    }

    /// `brackets` is empty unless it is an array.
    fn spell(&self, class: &str, brackets: &str, words: &[String]) -> String {
        format!("{class}{brackets}")
    }

    /// A member's words as seen through a receiver, which has a name if it is `this` or never reassigned.
    fn adapt(&self, receiver: &[String], name: Option<&str>, member: &Type) -> Option<Words> {
        Some(member.words.clone())
    }

    fn element(&self, array: &[String]) -> Words {
        array.to_vec()
    }

    fn fits(&self, given: &Type, wanted: &Type) -> bool {
        true
    }

    /// Whether code of one manner may call a method of another on this receiver or, with none, write to it.
    fn allows(&self, manner: &str, receiver: &[String], callee: Option<&str>) -> bool {
        true
    }

    /// One of the things that an effect clause can list. `None` if there are no clauses.
    fn target(&self, random: &mut Rng, parameters: &[&str]) -> Option<String> {
        None
    }

    /// Groups of annotations that a mutation may exchange.
    fn rivals(&self) -> &'static [&'static [&'static str]] {
        &[]
    }
}

pub struct Plain;

impl Style for Plain {}

/// Repeat a choice to make it likelier.
fn one_of(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

fn words<const COUNT: usize>(all: [&str; COUNT]) -> Words {
    all.map(str::to_owned).into()
}
