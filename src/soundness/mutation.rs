//! Small random changes to a program, in its annotations and its statements.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::Setting;
use super::outline::{Address, CLOSE, Line, OPEN, Outline};
use super::styles::Uniqueness;

/// Changes a field's declaration, or a line that has run or has one in it: a change in dead code shows nothing.
/// The result may not be valid Java, as when a variable is used before its declaration.
pub fn mutate(random: &mut Rng, setting: &Setting, outline: &mut Outline, lines_run: &BTreeSet<u32>) {
    let (_, all) = outline.render();
    let run = lines_run.iter().filter_map(|&line| all.get(line as usize - 1));
    let mut addresses: BTreeSet<Address> =
        run.flat_map(|run| (1..=run.len()).map(|length| run[..length].to_vec())).collect();
    addresses.extend(all.iter().filter(|address| address.len() <= 2 && outline.line(address).body.is_none()).cloned());
    let addresses: Vec<Address> = addresses.into_iter().collect();
    // Most lines don't suit most changes.
    for _ in 0..200 {
        let address = &addresses[random.usize(..addresses.len())];
        let line = outline.line(address);
        let changed = match random.u8(..if line.is_statement { 12 } else { 8 }) {
            0..4 if !line.is_statement || random.u8(..4) == 0 => change_annotation(random, setting, line.text()),
            4..8 if line.clause.is_some() => change_clause(random, setting, line),
            4..8 => dare(random, line),
            0..4 => None,
            _ => rearrange(random, outline, address),
        };
        if changed.is_some() {
            return;
        }
    }
}

fn change_annotation(random: &mut Rng, setting: &Setting, text: &mut String) -> Option<()> {
    let starts: Vec<usize> = text.match_indices(OPEN).map(|(start, _)| start + OPEN.len_utf8()).collect();
    let start = random.choice(starts)?;
    let end = start + text[start..].find(CLOSE)?;
    let marks = (setting.uniqueness != Uniqueness::None).then_some(&Uniqueness::RIVALS);
    let groups: Vec<_> =
        setting.style.rivals().iter().chain(marks).filter(|group| group.contains(&&text[start..end])).collect();
    let group = random.choice(groups)?;
    let word = random.choice(*group).filter(|&&word| word != &text[start..end])?;
    text.replace_range(start..end, word);
    Some(())
}

/// Drops a target, makes one read-only, or draws the whole clause anew.
fn change_clause(random: &mut Rng, setting: &Setting, line: &mut Line) -> Option<()> {
    let header = line.text().clone();
    let parameters: Vec<&str> = header.split([' ', ',', ')']).filter(|word| is_parameter(word)).collect();
    let drawn = setting.style.target(random, &parameters)?;
    let clause = line.clause.as_deref()?;
    let (reads, writes) = clause.split_once("writes").unwrap_or((clause, ""));
    let [mut reads, mut writes] = [reads.trim_start_matches("reads"), writes].map(|list| {
        list.split(',').map(str::trim).filter(|target| !matches!(*target, "" | "nothing")).collect::<Vec<_>>()
    });
    let list = if random.bool() { &mut reads } else { &mut writes };
    let removed = random.choice(0..list.len()).map(|index| list.remove(index));
    match random.u8(..3) {
        0 => reads.extend(removed),
        1 => list.push(&drawn),
        _ => {}
    }
    let listed = |targets: Vec<&str>| if targets.is_empty() { "nothing".into() } else { targets.join(", ") };
    line.clause = Some(format!("reads {} writes {}", listed(reads), listed(writes)));
    Some(())
}

/// Brings back a spelling that the checker refused, of this line or of one that is left out of its body.
fn dare(random: &mut Rng, line: &mut Line) -> Option<()> {
    let is_left_out = |inner: &&mut Line| inner.choices[inner.chosen].is_empty();
    let left_out: Vec<&mut Line> = line.body.iter_mut().flatten().filter(is_left_out).collect();
    let line = match random.choice(left_out) {
        Some(inner) => inner,
        None => line,
    };
    line.chosen = random.choice(0..line.choices.len() - 1).filter(|&choice| choice != line.chosen)?;
    Some(())
}

/// Deletes, repeats or moves a statement.
fn rearrange(random: &mut Rng, outline: &mut Outline, address: &Address) -> Option<()> {
    let (index, siblings) = (*address.last()?, outline.siblings(address));
    let other = Some(random.usize(..siblings.len())).filter(|&other| siblings[other].is_statement)?;
    match random.u8(..3) {
        0 => drop(siblings.remove(index)),
        1 => siblings.insert(other.max(index), siblings[index].clone()),
        _ if siblings.get(index + 1)?.is_statement => siblings.swap(index, index + 1),
        _ => return None,
    }
    Some(())
}

fn is_parameter(word: &str) -> bool {
    word.strip_prefix('p').is_some_and(|number| number.parse::<u32>().is_ok())
}
