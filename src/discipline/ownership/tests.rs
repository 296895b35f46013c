use super::oracle;
use crate::discipline::reordering::programs;
use crate::discipline::{Checked, ClauseView, Coverage, Derivation, EdgeKind, Monitor, Request, load, testing};
use crate::machine::{Location, Machine};
use crate::program::{Local, ProbeRequest};
use crate::syntax::SourceFile;

const LIST: &str = "// aliascope: ownership
class Item<o> { int size; }
class Link<o,d> { Link<o,d> next; Item<d> item; }
class List<o,d> {
    Link<this,d> head;
    void add(Item<d> item) reads item writes this, this.1 {
        Link<this,d> link = new Link<this,d>();
        link.item = item;
        link.next = head;
        head = link;
    }
}
class Main {
    static Link<world,world> leak;
    static void main() {
        List<world,world> list = new List<world,world>();
        list.add(new Item<world>());
        Link<list,world> first = list.head;
        leak = first;
    }
}";

#[test]
fn monitor_agrees_with_oracle_on_the_cases() {
    testing::assert_agrees_with_oracle_on_cases("ownership", "ownership", oracle::monitor);
}

#[test]
fn monitor_agrees_with_oracle_on_mutated_cases() {
    let words = ["this", "world", "o", "this.1", "o.1", "under(this)", "under(this.1)", "reads", "writes"];
    testing::assert_mutants_are_judged_alike("ownership", oracle::monitor, &words, programs::count());
}

#[test]
fn pasting_inferred_clauses_gives_an_accepted_program() {
    let generated = (0..programs::count()).map(|seed| testing::check(&programs::ownership(seed)));
    let cases = testing::cases("ownership").into_iter().map(|(_, checked)| checked);
    // Other faults stay whatever the clauses are.
    let is_about_clauses =
        |error: &crate::syntax::Diagnostic| error.code == super::EXCEEDS || error.rule == Some("CLASS (5d)");
    let programs = cases.chain(generated).filter(|checked| checked.names() == ["ownership"]);
    let mut count = 0;
    for checked in programs.filter(|checked| checked.diagnostics.iter().all(is_about_clauses)) {
        let pasted = testing::check(&with_inferred_clauses(&checked));
        assert_eq!(testing::errors(&pasted), [], "{}", testing::text(&pasted));
        assert_eq!(testing::run(&pasted).violations(), [], "{}", testing::text(&pasted));
        count += 1;
    }
    assert!(count >= 20, "only {count} programs");
}

#[test]
fn infers_the_tightest_clause() {
    let clauses = inferred(
        "class Node<o,d> {
            Node<this,d> child; Node<o,d> peer; Node<d,d> far; int n; static int all;
            int none(int x) { return x; }
            void deep() { n++; if (child != null) child.deep(); }
            int along() { return peer == null ? n : peer.along(); }
            void ping() { child.pong(); }
            void pong() { far.n = all; ping(); }
            void given(Node<this,d> node, Node<this,d> moved) { node.n = 1; moved = moved.peer; }
        }
        interface Shape<o> { void draw(); }
        class Inked<o,ink> implements Shape<o> { Node<ink,ink> pen; public void draw() { pen.n++; } }",
    );
    let expected = [
        "reads nothing",
        "writes under(this)",
        "reads o.1",
        "reads under(this), world writes d.1",
        "reads under(this), world writes d.1",
        "reads this.1 writes node",
        "writes under(world.1)",
        "reads this writes ink.1",
    ];
    assert_eq!(clauses, expected);
}

#[test]
fn a_library_call_answers_for_each_override() {
    let classes = "class Mute<o> { public String toString() { return \"\"; } }
        class Loud<o> { int n; public String toString() { return \"\" + n++; } }
        class Main { static String show(Object<world> thing) { return \"\" + thing; } }";
    assert_eq!(inferred(classes), ["reads nothing", "writes this", "writes thing"]);
}

#[test]
fn a_long_chain_of_calls_is_inferred_exactly() {
    let class = |index| format!("class C{index}<o> {{ C{}<this> c; void go() {{ c.go(); }} }}", index + 1);
    let classes: String = (0..30).map(class).collect();
    let first = &inferred(&(classes + "class C30<o> { int n; void go() { n++; } }"))[0];
    assert!(first.ends_with("this.29 writes this.30"), "{first}");
}

#[test]
fn alias_gives_a_derivation_in_the_papers_rules() {
    let source = "// aliascope: ownership
        class Coin<o> { } class Purse<o,c> { Coin<this> coin; }
        class Home<o> { void count(Purse<this,o> a, Purse<this,this> b) {
            int n = 0;
        } }";
    let file = testing::check(source).program.sources.user_files().next().unwrap().0;
    let probe = Some(ProbeRequest { file, line: 4, left: "a.coin".into(), right: "b.coin".into() });
    let checked = load(vec![SourceFile::new("test.java", source)], &Request { probe, ..Request::default() }).unwrap();
    let answer = checked.analyses[0].may_alias(checked.program.probe.unwrap()).unwrap();
    assert!(!answer.may);
    assert_eq!(rules(&answer.reasons), ["Corollary 7.5", "DTYPE-CTX", "DCTX-TYPE", "DTYPE-CTX", "DCTX-NEQ", "IN-REP"]);
}

#[test]
fn views_show_types_clauses_and_edges() {
    let checked = testing::check(LIST);
    let mut machine = testing::start(&checked);
    while machine.state().heap().last_number().0 < 3 {
        machine.run(machine.state().step() + 1);
    }
    let object = |machine: &Machine<_>, number| {
        machine.state().heap().objects().find(|(_, object)| object.number.0 == number).unwrap().0
    };
    let [list, item, link] = [1, 2, 3].map(|number| object(&machine, number));
    let (state, monitor) = (machine.state(), machine.observer());
    let view = monitor.object(state, link);
    assert_eq!((view.type_name.as_deref(), view.owner.map(|owner| owner.object)), (Some("Link<#1,world>"), Some(list)));
    let (reads, writes) = (vec!["#2".into()], vec!["#1".into(), "#1.1".into()]);
    assert_eq!(monitor.clause(state, 1), Some(ClauseView { reads, writes, is_written: true, trees: Vec::new() }));
    let leak = state.locations(None).find(|&location| state.location_name(location) == "Main.leak").unwrap();
    let [in_list, in_item, in_link] = [list, item, link].map(|object| Location { object: Some(object), slot: 0 });
    let coverage = [in_list, in_item, in_link, leak].map(|location| monitor.coverage(state, 1, location));
    assert_eq!(coverage, [Coverage::Writable, Coverage::Readable, Coverage::Writable, Coverage::Outside].map(Some));
    assert_eq!(monitor.route(state, 1, in_link), ["#3.next", "#1.1"]);

    machine.run(u64::MAX);
    let (state, monitor) = (machine.state(), machine.observer());
    let body = &checked.program[state.frames()[0].method].body;
    let variable = |name| body.locals.ids().find(|&local: &Local| body.name(local) == Some(name)).unwrap();
    let edges = ["list", "first"].map(|name| monitor.variable_edge(state, 0, variable(name)));
    assert_eq!(edges, [EdgeKind::Ordinary, EdgeKind::DynamicAlias]);
    let edges = [in_list, leak].map(|location| monitor.edge(state, location));
    assert_eq!(edges, [EdgeKind::Ordinary, EdgeKind::Illegal]);
    assert_eq!(machine.violations()[0].objects.iter().map(|it| it.0).collect::<Vec<_>>(), [3, 1]);
}

#[test]
fn contexts_outlive_collections() {
    let checked = testing::check(
        "// aliascope: ownership
        class Part<o,d> { int[]<o> load = new int[20000]<o>; Part<o,d> twin() writes o.1 { return new Part<o,d>(); } }
        class Main {
            static void litter() { Main other = new Main(); new Part<other,world>(); }
            static void main() {
                Main owner = new Main();
                Part<owner,world> part = new Part<owner,world>();
                for (int i = 0; i < 600; i++) { litter(); part = part.twin(); }
                System.out.println(part instanceof Part<owner,world>);
            }
        }",
    );
    let ran = testing::run(&checked);
    assert!(ran.has_finished() && ran.machine.state().heap().objects().count() < 2000);
    assert_eq!(ran.output(), "true\n");
}

fn inferred(classes: &str) -> Vec<String> {
    let checked = testing::check_as(&["ownership"], classes);
    checked.analyses[0].infer().unwrap().into_iter().map(|inferred| inferred.clause).collect()
}

fn with_inferred_clauses(checked: &Checked) -> String {
    let (mut text, mut all) = (testing::text(checked).to_owned(), checked.analyses[0].infer().unwrap());
    all.sort_by_key(|inferred| std::cmp::Reverse(checked.program[inferred.method].span));
    for inferred in all {
        let method = &checked.program[inferred.method];
        let header_end = method.span.end as usize + text[method.span.end as usize..].find(['{', ';']).unwrap();
        let place =
            method.clause.as_ref().map_or(header_end..header_end, |it| it.span.start as usize..it.span.end as usize);
        text.replace_range(place, &format!(" {} ", inferred.clause));
    }
    text
}

fn rules(derivations: &[Derivation]) -> Vec<&'static str> {
    derivations.iter().flat_map(|step| step.rule.into_iter().chain(rules(&step.premises))).collect()
}
