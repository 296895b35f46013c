//! Latte's annotations, which go with any other style's.

use fastrand::Rng;

use super::Place;
use crate::soundness::outline::mutable;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Unique,
    /// Also for an alias of a unique field.
    Owned,
    Shared,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Uniqueness {
    None,
    Latte,
    /// Only `unique` is written, as under regions.
    Unshared,
}

impl Mode {
    pub fn fits(self, wanted: Mode) -> bool {
        self == wanted || self == Mode::Unique
    }
}

impl Uniqueness {
    pub const RIVALS: &[&str] = &["unique ", "owned ", ""];

    pub fn pick(self, random: &mut Rng, place: Place) -> Mode {
        let is_parameter = matches!(place, Place::Parameter { .. } | Place::ConstructorParameter);
        match (self, random.u8(..5)) {
            (Self::None, _) => Mode::Shared,
            (Self::Latte, 0 | 1) if is_parameter => Mode::Owned,
            (_, 1..=3) => Mode::Unique,
            _ => Mode::Shared,
        }
    }

    /// `None` leaves it to be inferred.
    pub fn receiver(self, random: &mut Rng) -> Option<Mode> {
        let choices = [
            Some(Mode::Owned),
            Some(Mode::Owned),
            Some(Mode::Owned),
            None,
            None,
            Some(Mode::Shared),
            Some(Mode::Unique),
        ];
        random.choice(choices).flatten().filter(|_| self == Self::Latte)
    }

    pub fn spell(self, mode: Mode, place: Place) -> String {
        match (self, mode) {
            (Self::None, _) => String::new(),
            (Self::Unshared, _) if place == Place::Field => String::new(),
            (_, Mode::Unique) => mutable("unique "),
            (_, Mode::Owned) => mutable("owned "),
            (_, Mode::Shared) => mutable(""),
        }
    }
}
