//! Tests what the checker claims of shapes against the sets that they denote in random owner trees (§6.4).

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;

use super::disjoint::Prover;
use super::shapes::{Levels, Shape};
use super::system::System;
use super::types::Context;
use crate::discipline::testing;
use crate::program::{Local, MethodId};

/// With their arities. `Twig` extends `Stem`, and the rest are unrelated.
const CLASSES: [(&str, usize); 4] = [("Stem", 1), ("Twig", 1), ("Leaf", 1), ("Pair", 2)];
const HOST: usize = CLASSES.len();
const VARIABLES: usize = 5;
/// Every object that a context names has this many levels below it, so that no band is empty by chance.
const PADDING: usize = 7;

/// The class and the contexts of each parameter of a method of `Host<o,d,e>`.
type Environment = Vec<(usize, Vec<Context>)>;

/// Node 0 is the world. Each other has a class, and contexts of which the first is its parent.
struct Tree {
    nodes: Vec<(usize, Vec<usize>)>,
    bindings: Vec<(Context, usize)>,
}

#[test]
fn claimed_subshaping_and_disjointness_hold_in_every_tree() {
    let (mut inclusions, mut separations) = (0, 0);
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let (environment, system, method) = random_method(random);
        let (nesting, names) = (&system.bodies[method].nesting, system.names(method));
        let trees: Vec<Tree> = (0..30).map(|_| Tree::random(&environment, random)).collect();
        let mut prover = Prover::new(names, &system.declarations.classes, nesting);
        for _ in 0..150 {
            let [shape, other] = [(); 2].map(|()| random_shape(random));
            let union: Vec<Shape> = (0..random.usize(1..6)).map(|_| random_shape(random)).collect();
            if shape.is_within(nesting, union.iter().copied()) {
                inclusions += 1;
                let holds = |tree: &Tree| tree.denotation(&[shape]).is_subset(&tree.denotation(&union));
                assert!(trees.iter().all(holds), "seed {seed}: {shape:?} ⊑ {union:?} in {environment:?}");
            }
            let proof = prover.shapes(shape, other);
            assert_eq!(proof.is_some(), prover.shapes(other, shape).is_some(), "seed {seed}: {shape:?} # {other:?}");
            if proof.is_some() {
                separations += 1;
                let holds = |tree: &Tree| tree.denotation(&[shape]).is_disjoint(&tree.denotation(&[other]));
                assert!(trees.iter().all(holds), "seed {seed}: {proof:#?} in {environment:?}");
            }
        }
    }
    assert!(inclusions > 500 && separations > 500, "only {inclusions} inclusions and {separations} separations");
}

/// The checker isn't cautious for nothing: for nearly all that it won't claim, some tree is a counterexample.
#[test]
fn what_is_not_claimed_has_a_counterexample() {
    let (mut refusals, mut unexplained) = (0, Vec::new());
    for seed in 0..8 {
        let random = &mut Rng::with_seed(seed);
        let (environment, system, method) = random_method(random);
        let nesting = &system.bodies[method].nesting;
        let trees: Vec<Tree> = (0..400).map(|_| Tree::random(&environment, random)).collect();
        let mut prover = Prover::new(system.names(method), &system.declarations.classes, nesting);
        for _ in 0..100 {
            let [shape, other] = [(); 2].map(|()| random_shape(random));
            let sets = || trees.iter().map(|tree| (tree.denotation(&[shape]), tree.denotation(&[other])));
            if !shape.is_within(nesting, [other].into_iter()) {
                refusals += 1;
                unexplained
                    .extend(sets().all(|(one, other)| one.is_subset(&other)).then_some((seed, shape, '⊑', other)));
            }
            if prover.shapes(shape, other).is_none() {
                refusals += 1;
                unexplained
                    .extend(sets().all(|(one, other)| one.is_disjoint(&other)).then_some((seed, shape, '#', other)));
            }
        }
    }
    assert!(unexplained.len() * 20 < refusals, "{} of {refusals}: {unexplained:?}", unexplained.len());
}

fn contexts(variables: usize) -> Vec<Context> {
    let fixed = [Context::World, Context::Parameter(0), Context::Parameter(1), Context::Parameter(2)];
    fixed.into_iter().chain((0..=variables as u32).map(|index| Context::Value(Local(index)))).collect()
}

fn random_shape(random: &mut Rng) -> Shape {
    let levels = Levels { depth: random.i64(0..4), is_under: random.u8(..3) == 0 };
    Shape { context: random.choice(contexts(VARIABLES)).unwrap(), levels }
}

/// One that the checker accepts.
fn random_method(random: &mut Rng) -> (Environment, System, MethodId) {
    loop {
        let variable = |index| {
            let class = random.usize(..CLASSES.len());
            (class, (0..CLASSES[class].1).map(|_| random.choice(contexts(index)).unwrap()).collect())
        };
        let environment: Environment = (0..VARIABLES).map(variable).collect();
        let checked = testing::check(&source(&environment));
        if !checked.is_rejected() {
            let method = checked.program.user_methods().find(|(_, method)| method.name == "work").unwrap().0;
            return (environment, System::new(&checked.program, &mut Vec::new()), method);
        }
    }
}

fn source(environment: &Environment) -> String {
    let name = |context: &Context| match *context {
        Context::World => "world".to_owned(),
        Context::Parameter(index) => ["o", "d", "e"][index as usize].to_owned(),
        Context::Value(Local(index)) if index > 0 => format!("x{index}"),
        _ => "this".to_owned(),
    };
    let mut text = "// aliascope: ownership
        class Stem<o> { } class Twig<o> extends Stem<o> { } class Leaf<o> { } class Pair<o,d> { }
        class Host<o,d,e> { void work("
        .to_owned();
    for (index, (class, contexts)) in (1..).zip(environment) {
        let (separator, contexts) = (if index > 1 { ", " } else { "" }, contexts.iter().map(name).collect::<Vec<_>>());
        write!(text, "{separator}{}<{}> x{index}", CLASSES[*class].0, contexts.join(",")).unwrap();
    }
    text + ") { } }"
}

impl Tree {
    /// Contexts are bound as the types demand, and otherwise coincide and nest as often as they can.
    fn random(environment: &Environment, random: &mut Rng) -> Tree {
        let mut tree = Tree { nodes: vec![(usize::MAX, Vec::new())], bindings: vec![(Context::World, 0)] };
        // The variables that `world` alone constrains come first, so that the class's parameters may lie inside them.
        for is_early in [true, false] {
            for (index, (class, contexts)) in (1..).zip(environment) {
                let variable = Context::Value(Local(index));
                let actual: Option<Vec<usize>> = contexts.iter().map(|&context| tree.bound(context)).collect();
                if let Some(actual) = actual.filter(|_| tree.bound(variable).is_none()) {
                    let node = tree.instance(*class, actual, random);
                    tree.bindings.push((variable, node));
                }
            }
            if is_early {
                tree.bind_receiver(random);
            }
        }
        for (_, named) in tree.bindings.clone() {
            (0..PADDING).fold(named, |parent, _| tree.add(usize::MAX, vec![parent]));
        }
        tree
    }

    fn bind_receiver(&mut self, random: &mut Rng) {
        let mut owner = random.usize(..self.nodes.len());
        for _ in 0..random.usize(..4) {
            let class = random.usize(..CLASSES.len());
            owner = self.add(class, vec![owner; CLASSES[class].1]);
        }
        let above: Vec<usize> = self.ancestors(owner).collect();
        let contexts = vec![owner, above[random.usize(..above.len())], above[random.usize(..above.len())]];
        self.bindings.extend((0..).map(Context::Parameter).zip(contexts.clone()));
        let receiver = self.add(HOST, contexts);
        self.bindings.push((Context::THIS, receiver));
    }

    /// Usually one that exists already.
    fn instance(&mut self, class: usize, contexts: Vec<usize>, random: &mut Rng) -> usize {
        let fits =
            |(own, actual): &(usize, Vec<usize>)| (*own == class || (*own, class) == (1, 0)) && *actual == contexts;
        let existing: Vec<usize> = (0..self.nodes.len()).filter(|&node| fits(&self.nodes[node])).collect();
        match random.choice(existing).filter(|_| random.u8(..4) > 0) {
            Some(node) => node,
            None => self.add(if class == 0 { random.usize(..2) } else { class }, contexts),
        }
    }

    fn add(&mut self, class: usize, contexts: Vec<usize>) -> usize {
        self.nodes.push((class, contexts));
        self.nodes.len() - 1
    }

    fn bound(&self, context: Context) -> Option<usize> {
        self.bindings.iter().find(|&&(bound, _)| bound == context).map(|&(_, node)| node)
    }

    fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].1.first().copied())
    }

    fn denotation(&self, union: &[Shape]) -> BTreeSet<usize> {
        let mut found = BTreeSet::new();
        for shape in union {
            let top = self.bound(shape.context).unwrap();
            // A parent comes before its children.
            let mut steps: Vec<Option<i64>> = Vec::new();
            for (node, (_, contexts)) in self.nodes.iter().enumerate() {
                let below = contexts.first().and_then(|&parent| steps[parent]).map(|steps| steps + 1);
                steps.push(if node == top { Some(0) } else { below });
            }
            let is_denoted =
                |steps: i64| steps == shape.levels.depth || shape.levels.is_under && steps > shape.levels.depth;
            found.extend((0..steps.len()).filter(|&node| steps[node].is_some_and(is_denoted)));
        }
        found
    }
}
