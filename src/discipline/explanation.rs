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

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::discipline::ALL;

    /// The codes that checking and running give, and whether the program is accepted and does no harm.
    fn findings(program: &str) -> (BTreeSet<&'static str>, bool) {
        let report = if program.contains(" main(") {
            crate::run(&[("a.java", program)], 100_000)
        } else {
            crate::check(&[("a.java", program)])
        };
        let broken = report.violations.iter().flatten().map(|violation| violation.invariant);
        let codes: BTreeSet<_> = report.diagnostics.iter().map(|diagnostic| diagnostic.code).chain(broken).collect();
        let is_fine = codes.is_empty() && report.outcome.is_none_or(|outcome| outcome == crate::Outcome::Finished);
        (codes, is_fine)
    }

    #[test]
    fn each_example_fails_with_its_code_and_each_fix_works() {
        let fault = |explanation: &Explanation| {
            let ((failing, _), (fixed, is_fine)) = (findings(explanation.failing), findings(explanation.fixed));
            (!failing.contains(explanation.code) || !is_fine)
                .then(|| format!("{}: {failing:?}, then {fixed:?}", explanation.code))
        };
        assert_eq!(explanations().filter_map(fault).collect::<Vec<_>>(), [""; 0]);
    }

    #[test]
    fn each_code_in_the_source_is_explained_once() {
        let explained: Vec<_> = explanations().map(|explanation| explanation.code).collect();
        assert_eq!(explained.iter().collect::<BTreeSet<_>>().len(), explained.len());
        let families: Vec<_> =
            ALL.iter().map(|discipline| discipline.name).chain(["name", "java", "discipline"]).collect();
        let constant = regex_lite::Regex::new(&format!(r#"&str = "((?:{})\.[a-z_-]+)";"#, families.join("|"))).unwrap();
        let (mut pending, mut codes) = (vec![std::path::PathBuf::from("src")], BTreeSet::new());
        while let Some(path) = pending.pop() {
            match std::fs::read_to_string(&path) {
                Ok(text) => codes.extend(constant.captures_iter(&text).map(|found| found[1].to_owned())),
                Err(_) => pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path())),
            }
        }
        assert!(ALL.iter().flat_map(|discipline| discipline.invariants).all(|&invariant| codes.contains(invariant)));
        codes.retain(|code| !explained.contains(&code.as_str()));
        assert_eq!(codes, BTreeSet::new());
    }
}
