//! Cuts a program down to what a finding needs.

use super::outline::{Address, Outline};

pub fn shrink(mut outline: Outline, still_shows: impl Fn(&str) -> bool) -> String {
    loop {
        let (text, mut addresses) = outline.render();
        addresses.sort();
        addresses.dedup();
        // From the end, so that a cut leaves the addresses that are still to come as they are.
        for address in addresses.iter().rev().filter(|address| address[..] != [0]) {
            let smaller = simplifications(&outline, address).find(|smaller| still_shows(&smaller.render().0));
            outline = smaller.unwrap_or(outline);
        }
        if outline.render().0 == text {
            return text;
        }
    }
}

/// Without the line; with its body in its place; in its harmless spelling; without its guard; without its clause.
fn simplifications(outline: &Outline, address: &Address) -> impl Iterator<Item = Outline> {
    (0..5).filter_map(move |way| {
        let (mut smaller, index) = (outline.clone(), *address.last()?);
        let siblings = smaller.siblings(address);
        let line = &mut siblings[index];
        match way {
            0 => drop(siblings.remove(index)),
            1 => {
                let body = line.body.take().filter(|_| line.is_statement)?;
                siblings.splice(index..=index, body);
            }
            2 => line.chosen = Some(line.choices.len() - 1).filter(|&last| last != line.chosen)?,
            3 => *line.text() = line.text().strip_prefix("if (")?.split_once("null) ")?.1.to_owned(),
            _ => line.clause.as_mut().filter(|clause| !clause.is_empty())?.clear(),
        }
        Some(smaller)
    })
}
