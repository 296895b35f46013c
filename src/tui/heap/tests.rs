//! The picture's promises: how it looks, that arrows arrive, and that nothing moves.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::geometry::{Direction, Point, point};
use super::picture::Picture;
use super::stage::{Settings, Stage};
use crate::debugger::{Command, Debugger};
use crate::timeline::unhurried;
use crate::tui::tests::{LARGE, SMALL, Screen, debugger, fixture};

#[test]
fn the_classic_shapes_are_fit_for_a_slide() {
    for name in ["list", "tree", "ring", "sharing"] {
        let at = |size, keys| Screen::of(&format!("{name}.java"), size).keys(":goto end\nS").keys(keys).text();
        insta::assert_snapshot!(name, [at(LARGE, ""), at(SMALL, "\tz")].join("\n"));
    }
}

#[test]
fn owners_are_edges_or_boundaries() {
    let mut screen = Screen::of("deque.java", LARGE);
    insta::assert_snapshot!("owner_edges", screen.keys(":until 36\n").text());
    screen.keys("o").lacks("╍").keys("o");
    insta::assert_snapshot!("owner_boundaries", screen.keys(":goto end\nSt").text());
}

#[test]
fn garbage_is_marked_and_can_be_hidden() {
    let mut screen = Screen::of("pile.java", LARGE);
    screen.keys(":until 39\n").shows("Cell #6").shows(" garbage ").keys("x").lacks("Cell #6").shows("Cell #4");
}

#[test]
fn subtrees_chains_and_arrays_fold() {
    let mut screen = Screen::of("tree.java", LARGE);
    screen.keys(":goto end\n").click("key    4").keys(" ").shows("⋯ 6 more").lacks("┌#4").keys(" ").lacks("more");
    let mut screen = Screen::of("crowd.java", (160, 60));
    screen.keys(":break 31 if i == 101\n:until 32\n").shows(" more").shows("[199]");
}

#[test]
fn going_back_shows_the_picture_that_a_step_had() {
    for (name, start) in [("tree.java", 200), ("crowd.java", 1_000)] {
        let mut screen = Screen::of(name, SMALL);
        let heap = |screen: &mut Screen| screen.text().lines().skip(9).take(12).collect::<Vec<_>>().join("\n");
        screen.keys(&format!(":goto {start}\n"));
        let forwards: Vec<_> = (0..60).map(|_| heap(screen.keys("s"))).collect();
        for earlier in forwards.iter().rev().skip(1) {
            assert_eq!(&heap(screen.keys("S")), earlier);
        }
    }
}

#[test]
fn in_random_graphs_no_box_moves_and_every_arrow_arrives() {
    for seed in 0..24 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut debugger = debugger("random.java", &random_graph(&mut random));
        let (mut stage, room) = (Stage::default(), point(random.i32(40..120), random.i32(10..34)));
        let mut places = FxHashMap::default();
        while !debugger.scene().unwrap().has_ended() {
            debugger.perform(Command::Step(7), &mut unhurried).unwrap();
            let picture = stage.prepare(&debugger, debugger.scene().unwrap(), &Settings::default(), None, room);
            for card in &picture.cards {
                assert_eq!(*places.entry(card.number).or_insert(card.area), card.area, "seed {seed}");
            }
            check(picture, seed);
        }
    }
}

fn random_graph(random: &mut fastrand::Rng) -> String {
    let count = random.usize(1..14);
    let mut body: String =
        (0..count).map(|node| format!("Node n{node} = new {}();\n", ["Node", "Wide"][random.usize(..2)])).collect();
    for _ in 0..random.usize(..3 * count) {
        let field = ["left", "right", "prev"][random.usize(..3)];
        body += &format!("n{}.{field} = n{};\n", random.usize(..count), random.usize(..count));
    }
    let classes = "class Node { Node left, right, prev; } class Wide extends Node { String name = \"a long name\"; }";
    format!("{classes} class Main {{ static void main() {{ {body} }} }}")
}

fn check(picture: &Picture, seed: u64) {
    for (index, card) in picture.cards.iter().enumerate() {
        assert!(picture.cards[..index].iter().all(|other| !other.area.overlaps(card.area)), "seed {seed}");
        assert!(card.rows.iter().all(|row| row.target.is_some() == row.port.is_some()), "seed {seed}: {}", card.title);
    }
    for arrow in &picture.arrows {
        let (from, to, route) = (picture.cards[arrow.from].area, picture.cards[arrow.to].area, &arrow.route);
        assert!(
            route.cells.iter().all(|&(at, _)| picture.cards.iter().all(|card| !card.area.contains(at))),
            "seed {seed}"
        );
        let port = route.port.unwrap();
        assert_eq!(port.y, from.y + 1 + arrow.row.unwrap() as i32);
        let line: Vec<Point> = [port]
            .into_iter()
            .chain(route.cells.iter().map(|cell| cell.0))
            .chain(route.head.map(|head| head.0))
            .collect();
        assert!(
            line.windows(2).all(|pair| Direction::ALL.iter().any(|way| pair[0] + way.step() == pair[1])),
            "seed {seed}"
        );
        let joins = |other: &super::picture::Arrow| {
            !std::ptr::eq(other, arrow)
                && other.to == arrow.to
                && other.route.cells.iter().any(|cell| Some(&cell.0) == line.last())
        };
        match route.head {
            Some((at, way)) => assert!(to.contains(at + way.step()), "seed {seed}"),
            None => assert!(picture.arrows.iter().any(joins), "seed {seed}"),
        }
    }
}

/// `cargo test --release --lib frame_time -- --ignored --nocapture`
#[test]
#[ignore = "a benchmark"]
fn frame_time_with_100_000_objects() {
    let crowd = fixture("crowd.java");
    let owned = fixture("deque.java").replace("i <= 4", "i <= 100000");
    let unique =
        fixture("pile.java").replace("left.put(parcel);", "for (int i = 0; i < 50000; i++) left.put(new Parcel());");
    let programs = [
        ("a list", crowd.replace("i < 300", "i < 100000")),
        ("a tree of 131,071", crowd.replace("grow(6)", "grow(16)")),
        ("a list under ownership", owned),
        ("a pile under latte", unique),
    ];
    for (name, program) in programs {
        let mut debugger: Debugger = debugger("big.java", &program);
        debugger.perform(Command::GotoEnd, &mut unhurried).unwrap();
        debugger.perform(Command::Back(600), &mut unhurried).unwrap();
        assert!(debugger.scene().unwrap().state.heap().objects().count() > 99_000);
        let mut screen = Screen::of_program(debugger, Vec::new(), LARGE);
        let mut frame = |_| {
            let start = Instant::now();
            screen.keys("s");
            start.elapsed()
        };
        let mut times: Vec<_> = (0..500).map(&mut frame).collect();
        times.sort();
        println!(
            "{name}: a step and its frame take {:.1?}; 99th percentile {:.1?}, worst {:.1?}",
            times[250], times[495], times[499]
        );
    }
}
