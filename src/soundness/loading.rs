//! Loads generated programs against the little of the library that they use. All of it would double a trial's cost.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::discipline::{self, Checked, Failure, Request};
use crate::program;
use crate::syntax::tree::{Member, Method, Unit};
use crate::syntax::{SourceFile, Sources};

/// What generated programs call, openly or in hidden code.
const USED: [&str; 4] = ["arraycopy", "isEmpty", "println", "toString"];

static LEAN_LIBRARY: LazyLock<Vec<Unit>> = LazyLock::new(|| {
    let mut sources = Sources::default();
    let mut units = program::library(&mut sources).clone().unwrap();
    let mut names = BTreeSet::from(USED);
    let is_kept = |method: &Method, names: &BTreeSet<&str>| {
        if method.is_constructor { method.parameters.is_empty() } else { names.contains(method.name.text.as_str()) }
    };
    loop {
        let members = units.iter().flat_map(|unit| &unit.classes).flat_map(|class| &class.members);
        let bodies = members.filter_map(|member| match member {
            Member::Method(method) if is_kept(method, &names) => method.body.as_ref(),
            _ => None,
        });
        let words =
            bodies.flat_map(|body| sources.text(body.span).split(|character: char| !character.is_alphanumeric()));
        let new: Vec<&str> = words.filter(|word| !names.contains(word)).collect();
        if new.is_empty() {
            break;
        }
        names.extend(new);
    }
    for class in units.iter_mut().flat_map(|unit| &mut unit.classes).filter(|class| class.name.text != "Intrinsics") {
        class.members.retain(|member| !matches!(member, Member::Method(method) if !is_kept(method, &names)));
    }
    units
});

pub fn load(text: &str) -> Result<Checked, Failure> {
    load_as(text, &Request::default())
}

pub fn load_as(text: &str, request: &Request) -> Result<Checked, Failure> {
    discipline::load_against(Some(&LEAN_LIBRARY), vec![SourceFile::new("generated.java", text)], request)
}

#[test]
fn the_lean_library_is_whole_in_itself() {
    load("class Main { }").map_err(|failure| failure.to_string()).unwrap();
}
