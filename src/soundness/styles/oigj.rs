//! The words are an owner and an immutability. For an array, which has neither, they are its elements'.

use fastrand::Rng;

use super::{Place, Style, Words, one_of, words};
use crate::soundness::outline::mutable;
use crate::soundness::plan::{Member, Type};

const MUTATES: &str = "<I extends Mutable>? ";
const ASSIGNS: &str = "<I extends AssignsFields>? ";

pub struct Oigj;

impl Style for Oigj {
    fn class_parameters(&self) -> (&'static str, &'static str) {
        ("<O extends World, I extends ReadOnly>", "<«O»,«I»>")
    }

    fn field(&self, random: &mut Rng, _: Option<&Member>, is_static: bool) -> (String, String) {
        let mark = mutable(if random.u8(..8) == 0 { "@Assignable " } else { "" });
        (if is_static { String::new() } else { mark }, String::new())
    }

    fn manner(&self, random: &mut Rng, is_static: bool) -> &'static str {
        if is_static { "" } else { one_of(random, &[MUTATES, MUTATES, MUTATES, ASSIGNS, ""]) }
    }

    fn constructor_manner(&self, random: &mut Rng) -> &'static str {
        one_of(random, &[ASSIGNS, ASSIGNS, ASSIGNS, ASSIGNS, ASSIGNS, MUTATES])
    }

    fn own(&self, _: &str) -> Words {
        words(["O", "I"])
    }

    fn pick(&self, random: &mut Rng, place: Place, is_array: bool, is_static: bool, _: &[(&str, &Type)]) -> Words {
        let owners: &[&str] = match place {
            _ if is_array => &["World"],
            Place::Parameter { .. } | Place::Variable if random.u8(..8) == 0 => &["?"],
            _ if is_static => &["World"],
            Place::ConstructorParameter => &["O", "O", "World"],
            Place::Field | Place::Variable => &["Dominator", "Dominator", "Modifier", "Modifier", "O", "O", "World"],
            _ => &["Dominator", "Modifier", "O", "O", "O", "World", "World"],
        };
        let immutabilities =
            &["I", "I", "I", "Mutable", "Mutable", "Immutable", "ReadOnly"][if is_static { 3 } else { 0 }..];
        words([one_of(random, owners), one_of(random, immutabilities)])
    }

    fn creatable(&self, random: &mut Rng, wanted: &Type, is_static: bool) -> Words {
        let settle = |word: &String| match word.as_str() {
            "?" if is_static => "World".into(),
            "?" => one_of(random, &["Dominator", "Modifier", "O"]).into(),
            "ReadOnly" if !wanted.is_array => one_of(random, &["Mutable", "Immutable"]).into(),
            _ => word.clone(),
        };
        wanted.words.iter().map(settle).collect()
    }

    fn spell(&self, class: &str, brackets: &str, words: &[String]) -> String {
        format!("{class}<{},{}>{brackets}", mutable(&words[0]), mutable(&words[1]))
    }

    fn adapt(&self, receiver: &[String], name: Option<&str>, member: &Type) -> Option<Words> {
        let immutability = if member.words[1] == "I" { &receiver[1] } else { &member.words[1] };
        match member.words[0].as_str() {
            "Dominator" if name != Some("this") => None,
            "Modifier" if name != Some("this") => Some(words(["Modifier", "ReadOnly"])),
            "O" => Some(words([&receiver[0], immutability])),
            owner => Some(words([owner, immutability])),
        }
    }

    fn fits(&self, given: &Type, wanted: &Type) -> bool {
        let is_free = |index: usize, top: &str| {
            given.words[index] == wanted.words[index] || (wanted.words[index] == top && !wanted.is_array)
        };
        is_free(0, "?") && is_free(1, "ReadOnly")
    }

    fn allows(&self, manner: &str, receiver: &[String], callee: Option<&str>) -> bool {
        let [owner, immutability] = receiver else { return true };
        let is_open = manner == MUTATES || (manner == ASSIGNS && callee != Some(MUTATES));
        callee == Some("") || (owner != "?" && (immutability == "Mutable" || (immutability == "I" && is_open)))
    }

    fn rivals(&self) -> &'static [&'static [&'static str]] {
        &[
            &["Dominator", "Modifier", "O", "World", "?"],
            &["I", "Mutable", "Immutable", "ReadOnly"],
            &[MUTATES, ASSIGNS, ""],
            &["@Assignable ", ""],
        ]
    }
}
