//! The words are a type's modifier and, for an array, its elements'.

use fastrand::Rng;

use super::{Place, Style, Words, one_of, words};
use crate::soundness::outline::mutable;
use crate::soundness::plan::Type;

const FUNCTIONAL: &str = "functional ";

pub struct Universes;

impl Style for Universes {
    fn manner(&self, random: &mut Rng, _: bool) -> &'static str {
        one_of(random, &[FUNCTIONAL, "", "", ""])
    }

    fn own(&self, manner: &str) -> Words {
        words([if manner == FUNCTIONAL { "readonly" } else { "peer" }])
    }

    fn pick(&self, random: &mut Rng, place: Place, is_array: bool, is_static: bool, _: &[(&str, &Type)]) -> Words {
        let choices: &[&str] = match place {
            Place::Parameter { manner: FUNCTIONAL } => &["readonly"],
            Place::Field if is_static => &["readonly"],
            Place::Field | Place::Variable if !is_static => &["rep", "rep", "peer", "peer", "readonly"],
            Place::Parameter { .. } | Place::Result if !is_static => {
                &["rep", "peer", "peer", "peer", "readonly", "readonly"]
            }
            _ => &["peer", "peer", "readonly"],
        };
        let mut picked = words([one_of(random, choices)]);
        picked.extend(is_array.then(|| one_of(random, &["peer", "peer", "readonly"]).into()));
        picked
    }

    fn creatable(&self, random: &mut Rng, wanted: &Type, is_static: bool) -> Words {
        let mut created = wanted.words.clone();
        if created[0] == "readonly" {
            created[0] = if is_static || random.bool() { "peer" } else { "rep" }.into();
        }
        created
    }

    fn spell(&self, class: &str, brackets: &str, words: &[String]) -> String {
        words.iter().map(|word| mutable(word) + " ").chain([format!("{class}{brackets}")]).collect()
    }

    fn adapt(&self, receiver: &[String], name: Option<&str>, member: &Type) -> Option<Words> {
        let mut adapted = member.words.clone();
        match (receiver[0].as_str(), adapted[0].as_str()) {
            ("readonly", _) | (_, "peer") => adapted[0].clone_from(&receiver[0]),
            (_, "rep") if name != Some("this") => return None,
            _ => {}
        }
        Some(adapted)
    }

    fn element(&self, array: &[String]) -> Words {
        vec![array[usize::from(array[1] == "readonly")].clone()]
    }

    fn fits(&self, given: &Type, wanted: &Type) -> bool {
        wanted.words[0] == "readonly" || given.words.iter().zip(&wanted.words).all(|(given, wanted)| given == wanted)
    }

    fn allows(&self, manner: &str, receiver: &[String], callee: Option<&str>) -> bool {
        callee == Some(FUNCTIONAL)
            || (manner != FUNCTIONAL && receiver.first().is_none_or(|modifier| modifier != "readonly"))
    }

    fn rivals(&self) -> &'static [&'static [&'static str]] {
        &[&["rep", "peer", "readonly"], &[FUNCTIONAL, ""]]
    }
}
