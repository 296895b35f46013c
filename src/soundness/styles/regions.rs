//! Types have no words here. Each class has the regions `A`, `B` and `K`, and the class `Store` the static one `S`.

use fastrand::Rng;

use super::{Mode, Style, one_of};
use crate::soundness::outline::mutable;
use crate::soundness::plan::{INTERFACE, Member};

const REGIONS: &[&str] = &["A", "B", "K", "Instance"];

pub struct Regions;

impl Style for Regions {
    fn preamble(&self, random: &mut Rng) -> Vec<String> {
        vec![
            "public region A, B;".into(),
            format!("public region K in {};", mutable(one_of(random, &["A", "B", "Instance"]))),
        ]
    }

    fn field(&self, random: &mut Rng, field: Option<&Member>, is_static: bool) -> (String, String) {
        if is_static {
            return (String::new(), one_of(random, &["", " in Store.S"]).into());
        }
        let home = if random.u8(..12) == 0 { "Store.S".into() } else { mutable(one_of(random, REGIONS)) };
        let Some(field) = field.filter(|field| field.mode == Mode::Unique) else {
            return (String::new(), format!(" in {home}"));
        };
        let has_regions = !field.of.is_array && field.of.class > INTERFACE;
        let [first, second] = [(); 2].map(|()| mutable(one_of(random, REGIONS)));
        let mapping = match random.u8(..4) {
            0 => String::new(),
            1 if has_regions => format!(" {{Instance in Instance, A in {first}}}"),
            2 if has_regions => format!(" {{Instance in Instance, A in {first}, B in {second}}}"),
            _ => format!(" {{Instance in {first}}}"),
        };
        (mutable("unshared "), format!(" in {home}{mapping}"))
    }

    fn constructor_manner(&self, random: &mut Rng) -> &'static str {
        one_of(random, &["unique ", "", ""])
    }

    fn target(&self, random: &mut Rng, parameters: &[&str]) -> Option<String> {
        let region = one_of(random, REGIONS);
        Some(match (random.u8(..6), random.choice(parameters)) {
            (0 | 1, Some(parameter)) => format!("{parameter}.{region}"),
            (2, _) => format!("any(Ash).{region}"),
            (3, _) => one_of(random, &["Store.S", "All"]).into(),
            _ => region.into(),
        })
    }

    fn rivals(&self) -> &'static [&'static [&'static str]] {
        &[REGIONS, &["unshared ", ""]]
    }
}
