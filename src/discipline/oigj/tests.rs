use super::oracle;
use crate::discipline::reordering::programs;
use crate::discipline::{EdgeKind, Monitor, OwnerKind, testing};
use crate::machine::Location;

#[test]
fn monitor_agrees_with_oracle_on_the_cases() {
    testing::assert_agrees_with_oracle_on_cases("oigj", "oigj", oracle::monitor);
}

#[test]
fn monitor_agrees_with_oracle_on_mutated_cases() {
    let owners = ["World", "Dominator", "Modifier", "O"];
    let immutabilities = ["Mutable", "Immutable", "ReadOnly", "AssignsFields", "I"];
    for words in [&owners[..], &immutabilities] {
        testing::assert_mutants_are_judged_alike("oigj", oracle::monitor, words, programs::count());
    }
}

#[test]
fn a_variance_error_names_the_member_at_fault() {
    let checked = testing::check(
        "class Cell<O extends World, I extends ReadOnly, E> { @Assignable E cached; }
        class Shelf<O extends World, I extends ReadOnly, E> { Cell<O,I,E> cell; }
        class Pear<O extends World, I extends ReadOnly> { }
        class Main {
            Shelf<World,ReadOnly,Pear<World,ReadOnly>> widen(Shelf<World,Mutable,Pear<World,Mutable>> shelf) {
                return shelf;
            }
        }",
    );
    assert_eq!(testing::errors(&checked), [(6, super::NO_VARIANT)]);
    let related = checked.diagnostics[0].related.iter().map(|label| checked.program.sources.text(label.span));
    assert_eq!(related.collect::<Vec<_>>(), ["cell", "cached"]);
}

#[test]
fn a_part_is_shown_raw_until_its_owner_sets() {
    let checked = testing::check(
        "class Link<O extends World, I extends ReadOnly> { }
        class Ring<O extends World, I extends ReadOnly> {
            Link<Dominator,I> hidden = new Link<Dominator,I>();
            Link<Modifier,ReadOnly> shown = new Link<Modifier,Mutable>();
        }
        class Main { static void main() { Ring<World,Immutable> ring = new Ring<World,Immutable>(); } }",
    );
    let (mut machine, mut badges) = (testing::start(&checked), Vec::new());
    let numbered = |state: &crate::machine::State, number| {
        state.heap().objects().find(|(_, object)| object.number.0 == number).map(|(object, _)| object)
    };
    while machine.state().outcome().is_none() {
        machine.run(machine.state().step() + 1);
        let (state, monitor) = (machine.state(), machine.observer());
        badges.push([1, 2, 3].map(|number| numbered(state, number).and_then(|it| monitor.object(state, it).badge)));
    }
    badges.dedup();
    let [raw, immutable, mutable] = ["raw", "immutable", "mutable"].map(Some);
    assert_eq!(badges, [[raw, None, None], [raw, raw, None], [raw, raw, mutable], [immutable, immutable, mutable]]);

    let (state, monitor) = (machine.state(), machine.observer());
    let [hidden, shown] = [2, 3].map(|number| monitor.object(state, numbered(state, number).unwrap()));
    assert_eq!([hidden, shown].map(|view| view.owner.unwrap().kind), [OwnerKind::Dominator, OwnerKind::Modifier]);
    let edges = [0, 1].map(|slot| monitor.edge(state, Location { object: numbered(state, 1), slot }));
    assert_eq!(edges, [EdgeKind::Ordinary, EdgeKind::ReadOnly]);
}

#[test]
fn only_a_construct_from_that_takes_a_copy_gives_a_clone() {
    let clones = |members: &str| {
        let checked = testing::check(&format!("class Box<O extends World, I extends ReadOnly> {{ {members} }}"));
        checked.program.user_methods().filter(|(_, method)| method.is_generated_clone()).count()
    };
    assert_eq!(clones("void constructFrom(Object<?,ReadOnly> other) { }"), 1);
    assert_eq!(clones("void constructFrom(String text) { }"), 0);
    assert_eq!(clones("void constructFrom(Box<O,I> other) { } public Box<O,I> clone() { return this; }"), 0);
}
