//! What the marks of the cases can't say: inferred clauses, views, derivations, and agreement with the oracle.

use super::{EFFECT, oracle};
use crate::discipline::reordering::programs;
use crate::discipline::{Checked, Coverage, Derivation, Inferred, Monitor, TargetTree, testing};
use crate::machine::{Location, State};

const GARLAND: &str = "\
// aliascope: regions
class Bulb {
    public region Glow, Rest;
    int watts in Glow;
    unshared Bulb next in Rest {Instance in Instance, Glow in Glow, Rest in Rest};
    unique Bulb(unique Bulb next) reads nothing { this.next = next; }
    void dim() reads Rest writes Glow { if (next != null) next.dim(); else watts = 1; }
}
class Garland {
    public region Light, Wiring;
    private unshared Bulb first in Wiring {Instance in Instance, Glow in Light, Rest in Wiring};
    int price;
    Garland(unique Bulb first) reads nothing { this.first = first; }
    void dim() reads Wiring writes Light { first.dim(); }
    public static void main(String[] args) { new Garland(new Bulb(new Bulb(null))).dim(); }
}
";

#[test]
fn the_monitor_agrees_with_its_oracle_on_the_cases() {
    testing::assert_agrees_with_oracle_on_cases("regions", "regions", oracle::monitor);
}

#[test]
fn plain_java_is_accepted_and_breaks_nothing() {
    for (name, plain) in testing::cases("java") {
        let checked = testing::check_as(&["regions"], text(&plain));
        assert_eq!(testing::errors(&checked), [], "{name}");
        assert_eq!(testing::run(&checked).violations(), [], "{name}");
    }
}

#[test]
fn inferred_clauses_are_accepted_and_kept() {
    let cases = ["regions", "java"].into_iter().flat_map(testing::cases).filter(|(_, checked)| !checked.is_rejected());
    let cases = cases.map(|(_, checked)| text(&checked).to_owned());
    for source in cases.chain((0..programs::count()).map(programs::regions)) {
        let pasted = with_inferred(&source, |_, clause| clause.to_owned());
        let checked = testing::check_as(&["regions"], &pasted);
        assert_eq!(testing::errors(&checked), [], "{pasted}");
        assert_eq!(testing::run(&checked).violations(), [], "{pasted}");
    }
}

/// Takes one target from the clause of one method, in programs that keep uniqueness and in programs that don't.
#[test]
fn the_monitor_agrees_with_its_oracle_on_narrowed_clauses() {
    let mut caught = 0;
    for seed in 0..programs::count() {
        let mut random = fastrand::Rng::with_seed(seed);
        for (source, is_accepted) in [(programs::regions(seed), true), (programs::unchecked_regions(seed), false)] {
            for victim in (0..3).map(|index| format!("{}{index}", programs::GENERATED_METHOD)) {
                let narrowed = with_inferred(&source, |name, clause| match name == victim {
                    true => without_a_target(clause, &mut random),
                    false => clause.to_owned(),
                });
                let checked = testing::check(&narrowed);
                assert!(checked.is_rejected(), "an inferred clause isn't the tightest:\n{narrowed}");
                testing::assert_agrees_with_oracle(&checked, "regions", oracle::monitor);
                caught += usize::from(is_accepted && !testing::run(&checked).has_finished());
            }
        }
    }
    assert!(caught > 0);
}

#[test]
fn inference_promotes_private_regions_and_answers_for_overrides() {
    let checked = testing::check(
        "class Hive {
            public region Stores;
            private region Combs in Stores;
            private int honey in Combs;
            private void fill() { honey++; }
            public void forage(Hive rival) { fill(); honey += rival.honey; }
            void rest() { }
        }
        class WildHive extends Hive {
            static int swarms;
            int bees;
            Hive neighbour;
            void rest() { bees = swarms; neighbour.forage(this); }
        }",
    );
    let clauses: Vec<String> = infer(&checked).into_iter().map(|inferred| inferred.clause).collect();
    let expected = [
        "reads nothing writes this.honey",
        "reads rival.Stores writes this.Stores",
        "reads WildHive.swarms writes this.Instance, any(Hive).Stores",
        "reads this.neighbour, WildHive.swarms writes this.bees, any(Hive).Stores",
    ];
    assert_eq!(clauses, expected);
    assert!(rules(&infer(&checked)[1].reasons).contains(&"Promote"));
}

#[test]
fn an_access_is_shown_with_its_route_and_in_its_targets_tree() {
    let mut machine = testing::start(&testing::check(GARLAND));
    while machine.state().heap().value(field(machine.state(), 1, "watts")).0 == 0 {
        machine.run(machine.state().step() + 1);
    }
    let (state, monitor) = (machine.state(), machine.observer());
    let watts = field(state, 1, "watts");
    assert_eq!(monitor.route(state, 1, watts), ["#1.watts", "#2.Glow", "#3.Light"]);
    assert_eq!(monitor.field_label(state, watts).as_deref(), Some("Glow"));
    let coverage = |number, name| monitor.coverage(state, 1, field(state, number, name)).unwrap();
    let found = [coverage(1, "watts"), coverage(2, "next"), coverage(3, "price")];
    assert_eq!(found, [Coverage::Writable, Coverage::Readable, Coverage::Outside]);
    let clause = monitor.clause(state, 1).unwrap();
    assert_eq!((clause.reads, clause.writes), (vec!["#3.Wiring".to_owned()], vec!["#3.Light".to_owned()]));
    let trees: Vec<String> = clause.trees.iter().map(outline).collect();
    assert_eq!(trees, ["#3.Wiring r(first r(), first.Rest r())", "#3.Light w(first.Glow w())"]);
}

#[test]
fn a_violation_says_what_the_access_counts_as() {
    let ran = testing::run(&testing::check(&GARLAND.replace("reads Wiring writes Light", "reads Wiring, Light")));
    assert_eq!(ran.violations(), [(7, EFFECT)]);
    let violation = &ran.machine.violations()[0];
    let expected =
        "`#1.watts` is written, outside the clause of `Garland.dim`: it counts as `#3.Light`, which may only read it";
    assert_eq!(violation.message, expected);
    assert!(violation.clues.iter().any(|clue| clue.text.ends_with("#1.watts → #2.Glow → #3.Light")));
}

/// One long call moves old objects through many holders, most of which become garbage.
#[test]
fn past_holders_survive_collection() {
    let source = "
        class Bead { region Mark; int mark in Mark; unshared Bead next {Instance in Instance, Mark in Mark}; }
        class Thread {
            region Marks, Shape;
            unshared Bead first in Shape {Instance in Instance, Mark in Marks, next in Shape};
            void churn() writes Marks, Shape {
                Bead head = first;
                first = null;
                Bead last = head.next;
                head.next = null;
                head = null;
                Bead moved = first;
                for (int turn = 0; turn < 3000; turn++) {
                    int[] litter = new int[2000];
                    Bead carrier = new Bead();
                    carrier.next = moved;
                    moved = carrier.next;
                    carrier.next = null;
                }
                last.mark = 1;
            }
            public static void main(String[] args) {
                Thread thread = new Thread();
                thread.first = new Bead();
                thread.first.next = new Bead();
                thread.churn();
            }
        }";
    let ran = testing::run(&testing::check(source));
    assert!(ran.has_finished(), "{:?}", ran.machine.violations());
    assert!(ran.machine.state().heap().objects().count() < 6000, "nothing was collected");
}

fn text(checked: &Checked) -> &str {
    checked.program.sources.user_files().next().map(|(_, file)| file.text.as_str()).unwrap()
}

fn infer(checked: &Checked) -> Vec<Inferred> {
    checked.analyses.iter().find_map(|analysis| analysis.infer()).unwrap()
}

/// The source with each method's clause replaced by what `edit` makes of its name and its inferred one.
fn with_inferred(source: &str, mut edit: impl FnMut(&str, &str) -> String) -> String {
    let checked = testing::check_as(&["regions"], source);
    let mut inferred = infer(&checked);
    inferred.sort_by_key(|inferred| checked.program[inferred.method].span);
    let mut pasted = source.to_owned();
    for Inferred { method, clause, .. } in inferred.into_iter().rev() {
        let method = &checked.program[method];
        let end_of_header = method.span.end as usize + source[method.span.end as usize..].find(['{', ';']).unwrap();
        let place = method
            .clause
            .as_ref()
            .map_or(end_of_header..end_of_header, |old| old.span.start as usize..old.span.end as usize);
        pasted.replace_range(place, &format!(" {} ", edit(&method.name, &clause)));
    }
    pasted
}

fn without_a_target(clause: &str, random: &mut fastrand::Rng) -> String {
    let (reads, writes) = clause.split_once(" writes ").unwrap();
    let mut targets: Vec<&str> = writes.split(", ").collect();
    targets.remove(random.usize(..targets.len()));
    format!("{reads} writes {}", if targets.is_empty() { "nothing".to_owned() } else { targets.join(", ") })
}

fn rules(derivations: &[Derivation]) -> Vec<&'static str> {
    derivations.iter().flat_map(|derivation| derivation.rule.into_iter().chain(rules(&derivation.premises))).collect()
}

fn outline(tree: &TargetTree) -> String {
    let parts: Vec<String> = tree.parts.iter().map(outline).collect();
    let [read, written] =
        [(tree.was_read, "r"), (tree.was_written, "w")].map(|(is_set, mark)| if is_set { mark } else { "" });
    format!("{} {read}{written}({})", tree.name, parts.join(", "))
}

/// A field of the object with this number; before that exists, a location that holds nothing.
fn field(state: &State, number: u32, name: &str) -> Location {
    let object = state.heap().objects().find(|(_, object)| object.number.0 == number).map(|(object, _)| object);
    let is_named =
        |&location: &Location| state.field_at(location).is_some_and(|field| state.program()[field].name == name);
    state.locations(object).find(is_named).unwrap_or(Location { object: None, slot: u32::MAX })
}
