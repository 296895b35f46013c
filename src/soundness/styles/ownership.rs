//! Every class has the contexts `<o,d>`. The words are those two, after the array's owner if it is an array.

use fastrand::Rng;

use super::{Place, Style, Words, one_of, words};
use crate::soundness::outline::mutable;
use crate::soundness::plan::Type;

/// Each lies inside the next.
const NESTED: [&str; 4] = ["this", "o", "d", "world"];

pub struct Ownership;

impl Style for Ownership {
    fn class_parameters(&self) -> (&'static str, &'static str) {
        ("<o,d>", "<«o»,«d»>")
    }

    fn own(&self, _: &str) -> Words {
        words(["o", "d"])
    }

    fn pick(
        &self,
        random: &mut Rng,
        place: Place,
        is_array: bool,
        is_static: bool,
        variables: &[(&str, &Type)],
    ) -> Words {
        let nested = match random.choice(variables).filter(|_| random.u8(..3) == 0) {
            Some((name, of)) => [*name].into_iter().chain(of.words.iter().map(String::as_str)).collect(),
            None if is_static => vec!["world"],
            None if place == Place::ConstructorParameter => NESTED[1..].to_vec(),
            None if place == Place::Field => vec!["this", "this", "o", "o", "d", "d", "d", "world"],
            None => vec!["this", "o", "o", "d", "d", "d", "world"],
        };
        let mut picked: Vec<usize> = (0..2 + usize::from(is_array)).map(|_| random.usize(..nested.len())).collect();
        picked.sort();
        picked.into_iter().map(|index| nested[index].to_owned()).collect()
    }

    fn spell(&self, class: &str, brackets: &str, words: &[String]) -> String {
        let marked: Words = words.iter().map(|word| mutable(word)).collect();
        let (array, contexts) = marked.split_at(usize::from(!brackets.is_empty()));
        let contexts = if class == "Object" { &contexts[..1] } else { contexts };
        let owner = array.first().map(|owner| format!("<{owner}>")).unwrap_or_default();
        format!("{class}<{}>{brackets}{owner}", contexts.join(","))
    }

    fn adapt(&self, receiver: &[String], name: Option<&str>, member: &Type) -> Option<Words> {
        let substitute = |word: &String| match word.as_str() {
            "this" => name.map(str::to_owned),
            "o" => receiver.first().cloned(),
            "d" => receiver.get(1).cloned(),
            _ => Some(word.clone()),
        };
        member.words.iter().map(substitute).collect()
    }

    fn element(&self, array: &[String]) -> Words {
        array[1..].to_vec()
    }

    fn fits(&self, given: &Type, wanted: &Type) -> bool {
        let unused = usize::from(wanted.class == crate::soundness::plan::OBJECT);
        given.words.starts_with(&wanted.words[..wanted.words.len() - unused])
    }

    fn target(&self, random: &mut Rng, parameters: &[&str]) -> Option<String> {
        let context = random.choice(parameters.iter().chain(&NESTED).collect::<Vec<_>>())?;
        let band = format!("{context}{}", one_of(random, &["", "", ".1", ".1", ".2"]));
        Some(if random.bool() { format!("under({band})") } else { band })
    }

    fn rivals(&self) -> &'static [&'static [&'static str]] {
        &[&NESTED]
    }
}
