//! What `aliascope explain` says about a code.

/// A test checks that `failing` gives this error or breaks this invariant, and that `fixed` is accepted and runs well.
#[derive(Clone, Copy, Debug)]
pub struct Explanation {
    /// An error code or an invariant.
    pub code: &'static str,
    /// One line.
    pub summary: &'static str,
    /// The rule and its reason, in a paragraph or two.
    pub text: &'static str,
    /// Whole programs, as short as they can be.
    pub failing: &'static str,
    pub fixed: &'static str,
}

/// Those that hold under every discipline, then each discipline's.
pub fn explanations() -> impl Iterator<Item = &'static Explanation> {
    super::general::EXPLANATIONS.iter().chain(super::ALL.iter().flat_map(|discipline| discipline.explanations))
}
