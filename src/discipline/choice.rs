//! Which disciplines judge a program: those asked for, else those that its comment names, else those that its marks mean.

use super::{ALL, Discipline};
use crate::program::{Dialect, MarkWord};
use crate::syntax::tree::{Name, Sign, Unit};
use crate::syntax::{Diagnostic, Sources, Span, nearest, printable};

/// In place of a discipline's name, this asks for plain Java.
pub const NO_DISCIPLINE: &str = "none";

pub fn named(name: &str) -> Option<&'static Discipline> {
    ALL.iter().copied().find(|discipline| discipline.name.eq_ignore_ascii_case(name))
}

pub(super) struct Choice {
    pub disciplines: Disciplines,
    pub dialect: Dialect,
    pub warning: Option<Diagnostic>,
}

/// Without repeats, in the order of [`ALL`].
type Disciplines = Vec<&'static Discipline>;

/// `None` if nothing is asked for.
pub(super) fn requested(names: &[String]) -> Result<Option<Disciplines>, String> {
    let names: Vec<&str> = names.iter().map(|name| name.trim()).filter(|name| !name.is_empty()).collect();
    let chosen = by_names(&names).map_err(|(_, reason)| reason)?;
    Ok((!names.is_empty()).then_some(chosen))
}

pub(super) fn choose(
    requested: Option<Disciplines>,
    units: &[Unit],
    sources: &Sources,
) -> Result<Choice, Box<Diagnostic>> {
    let signs: Vec<(Sign, Span)> = units.iter().flat_map(|unit| unit.signs.iter().copied()).collect();
    let (disciplines, overruled) = match requested {
        Some(requested) => (requested, by_pragma(units).ok().flatten().unwrap_or_default()),
        None => (by_pragma(units)?.map_or_else(|| by_signs(&signs), Ok)?, Vec::new()),
    };
    let ignored: Vec<_> = signs.iter().filter_map(|&(sign, span)| Some((span, left_to(sign, &disciplines)?))).collect();
    // Contexts must still be read as contexts when their own discipline isn't judging.
    let readers = disciplines.iter().chain(&overruled).chain(ignored.iter().map(|(_, reader)| reader));
    let dialect = readers.map(|reader| reader.dialect).find(|&dialect| dialect != Dialect::Java).unwrap_or_default();
    let first_ignored = ignored.iter().min_by_key(|(span, _)| *span);
    let warning = first_ignored.map(|&(span, reader)| ignored_mark(span, reader, &disciplines, sources));
    Ok(Choice { disciplines, dialect, warning })
}

/// On failure, the index of the name at fault and the reason.
fn by_names(names: &[&str]) -> Result<Disciplines, (usize, String)> {
    let mut chosen = Disciplines::new();
    for (index, &name) in names.iter().enumerate() {
        if name == NO_DISCIPLINE && names.len() == 1 {
            break;
        }
        let discipline = named(name).ok_or_else(|| (index, unknown_name(name)))?;
        if let Some(rival) = chosen.iter().find(|other| clashes(other, discipline)) {
            return Err((index, bad_mix(rival, discipline)));
        }
        chosen.push(discipline);
    }
    Ok(ALL.iter().copied().filter(|discipline| includes(&chosen, discipline)).collect())
}

/// The comments of all files count together.
fn by_pragma(units: &[Unit]) -> Result<Option<Disciplines>, Box<Diagnostic>> {
    let mut written: Vec<&Name> = Vec::new();
    for name in units.iter().flat_map(|unit| unit.pragma.iter().flatten()) {
        if written.iter().all(|earlier| earlier.text != name.text) {
            written.push(name);
        }
    }
    let names: Vec<&str> = written.iter().map(|name| name.text.as_str()).collect();
    match by_names(&names) {
        Ok(chosen) => Ok((!names.is_empty()).then_some(chosen)),
        Err((index, reason)) => Err(Box::new(Diagnostic::invalid("discipline.choice", written[index].span, reason))),
    }
}

fn by_signs(signs: &[(Sign, Span)]) -> Result<Disciplines, Box<Diagnostic>> {
    let kinds: Vec<Sign> = signs.iter().map(|&(sign, _)| sign).collect();
    let meant: Disciplines = ALL.iter().copied().filter(|discipline| (discipline.is_meant_by)(&kinds)).collect();
    let mut exclusive = meant.iter().filter(|discipline| !discipline.combines);
    let (Some(first), Some(second)) = (exclusive.next(), exclusive.next()) else { return Ok(meant) };
    let place = |discipline: &Discipline| {
        let telling = signs.iter().find(|&&(sign, _)| (discipline.is_meant_by)(&[sign]));
        telling.or(signs.first()).map(|&(_, span)| span).unwrap_or_default()
    };
    let error = Diagnostic::invalid("discipline.choice", place(second), bad_mix(first, second))
        .with_label(format!("this belongs to `{}`", second.name))
        .with_related(place(first), format!("this belongs to `{}`", first.name))
        .with_hint(format!("choose one, with `--discipline {0}` or a comment `// aliascope: {0}`", first.name));
    Err(Box::new(error))
}

/// The discipline that would look at a sign, if none of the chosen ones does.
///
/// Some signs have two readers: `unique` means one discipline alone and another beside `region`. So a sign is left to
/// a discipline only if it still means that one beside all the chosen disciplines' own signs.
fn left_to(sign: Sign, chosen: &[&Discipline]) -> Option<&'static Discipline> {
    let is_own = |&sign: &Sign| chosen.iter().any(|discipline| (discipline.is_meant_by)(&[sign]));
    let mut together: Vec<Sign> = every_sign().filter(is_own).collect();
    let is_other = |other: &&Discipline| !includes(chosen, other) && !(other.is_meant_by)(&together);
    let others: Disciplines = ALL.iter().copied().filter(is_other).collect();
    together.push(sign);
    others.into_iter().find(|other| (other.is_meant_by)(&together))
}

fn every_sign() -> impl Iterator<Item = Sign> {
    use MarkWord::{Assignable, Functional, Owned, Peer, Readonly, Rep, Shared, Unique, Unshared};
    let marks = [Unique, Shared, Owned, Unshared, Rep, Peer, Readonly, Functional, Assignable].map(Sign::Mark);
    marks.into_iter().chain([Sign::Context, Sign::Region, Sign::Clause, Sign::Immutability])
}

fn includes(disciplines: &[&Discipline], wanted: &Discipline) -> bool {
    disciplines.iter().any(|discipline| discipline.name == wanted.name)
}

fn clashes(first: &Discipline, second: &Discipline) -> bool {
    first.name != second.name && !first.combines && !second.combines
}

fn listed<'a>(disciplines: impl IntoIterator<Item = &'a &'a Discipline>) -> String {
    disciplines.into_iter().map(|discipline| format!("`{}`", discipline.name)).collect::<Vec<_>>().join(", ")
}

fn unknown_name(name: &str) -> String {
    if name == NO_DISCIPLINE {
        return format!("`{NO_DISCIPLINE}` means plain Java, so it can't stand beside a discipline");
    }
    let advice = match nearest(name, ALL.iter().map(|discipline| discipline.name)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("choose from {}", listed(ALL)),
    };
    format!("there is no discipline called `{}`: {advice}", printable(name))
}

fn bad_mix(first: &Discipline, second: &Discipline) -> String {
    format!(
        "`{}` and `{}` can't judge one program, as each has its own account of who may reach an object; \
         only {} combines with another discipline",
        first.name,
        second.name,
        listed(ALL.iter().filter(|discipline| discipline.combines))
    )
}

fn ignored_mark(span: Span, reader: &Discipline, chosen: &[&Discipline], sources: &Sources) -> Diagnostic {
    let message = format!("`{}` belongs to `{}`, which isn't judging this program", sources.excerpt(span), reader.name);
    let kept = chosen.iter().filter(|discipline| !clashes(discipline, reader)).map(|discipline| discipline.name);
    let suggestion = kept.chain([reader.name]).collect::<Vec<_>>().join(",");
    Diagnostic::warning("discipline.ignored", span, message)
        .with_label("this and its like are ignored")
        .with_hint(format!("`--discipline {suggestion}` would check it"))
}
