//! Disjointness of contexts, types and shapes (§7), each with its derivation.

use rustc_hash::FxHashSet;

use super::classes::Classes;
use super::names::Names;
use super::nesting::{Nesting, is_root_inside};
use super::shapes::Shape;
use super::types::{Context, Type};
use crate::discipline::Derivation;
use crate::program::{self, ClassId};

/// A proof goes through no more types than this, so that it can't overflow the stack.
const DEEPEST_PROOF: u32 = 200;
/// For what is true of the denoted sets, and has no printed rule.
const BY_DENOTATION: &str = "§6.4";

pub struct Prover<'a> {
    names: Names<'a>,
    classes: &'a Classes,
    nesting: &'a Nesting,
    failed: FxHashSet<(Context, Context)>,
    depth: u32,
}

impl<'a> Prover<'a> {
    pub fn new(names: Names<'a>, classes: &'a Classes, nesting: &'a Nesting) -> Self {
        Self { names, classes, nesting, failed: FxHashSet::default(), depth: 0 }
    }

    /// `p # q`.
    pub fn contexts(&mut self, first: Context, second: Context) -> Option<Derivation> {
        if first.agrees_with(second) || self.depth > DEEPEST_PROOF || self.failed.contains(&(first, second)) {
            return None;
        }
        let conclusion = format!("{} # {}", self.names.context(first), self.names.context(second));
        if let Some(nested) = self.inside(first, second, 1).or_else(|| self.inside(second, first, 1)) {
            return Some(Derivation::by("DCTX-NEQ", conclusion, vec![nested]));
        }
        let sides = self.typed(first).zip(self.typed(second))?;
        self.depth += 1;
        let proof = self.types(sides.0, sides.1);
        self.depth -= 1;
        self.failed.extend(proof.is_none().then_some((first, second)));
        let [one, other] = [(first, sides.0), (second, sides.1)].map(|(context, (found, java))| {
            Derivation::fact(format!("{} : {}", self.names.context(context), self.names.type_name(found, java)))
        });
        Some(Derivation::by("DCTX-TYPE", conclusion, vec![one, other, proof?]))
    }

    /// `t # t′`, for types beside their Java types.
    pub fn types(&mut self, first: (&Type, &program::Type), second: (&Type, &program::Type)) -> Option<Derivation> {
        let (names, program) = (self.names, self.names.program);
        let conclusion = || format!("{} # {}", names.type_name(first.0, first.1), names.type_name(second.0, second.1));
        if are_unrelated(program, first.1, second.1) {
            let [one, other] = [first.1, second.1].map(|java| program.type_name(&program.erasure(java)));
            let fact = Derivation::fact(format!("neither of `{one}` and `{other}` extends the other"));
            return Some(Derivation::by("DTYPE-CLASS", conclusion(), vec![fact]));
        }
        if let (Type::Array { .. }, Type::Array { .. }) = (first.0, second.0) {
            let proof = self.contexts(first.0.owner()?, second.0.owner()?).or_else(|| self.elements(first.0, second.0));
            return Some(Derivation::by("DTYPE-CTX", conclusion(), vec![proof?]));
        }
        self.common_ancestors(first.0, second.0).into_iter().find_map(|ancestor| {
            let (one, other) = self.classes.lift(first.0, ancestor).zip(self.classes.lift(second.0, ancestor))?;
            let proof = self.some_position(&one, &other)?;
            if (&one, &other) == (first.0, second.0) {
                return Some(Derivation::by("DTYPE-CTX", conclusion(), vec![proof]));
            }
            let above = [&one, &other].map(|lifted| names.type_name(lifted, &program::Type::Unknown));
            let mut premises = vec![Derivation::by("DTYPE-CTX", above.join(" # "), vec![proof])];
            for ((lower, java), above) in [first, second].into_iter().zip(above) {
                let lower = names.type_name(lower, java);
                premises.extend(
                    (lower != above).then(|| Derivation::by("SUB-CLASS", format!("{lower} ≤ {above}"), vec![])),
                );
            }
            Some(Derivation::by("DTYPE-SUB", conclusion(), premises))
        })
    }

    /// `φ # φ′`. An object in both has both contexts above it, so one is the other's ancestor, at a distance that the
    /// levels bound. Each such distance must be ruled out.
    pub fn shapes(&mut self, first: Shape, second: Shape) -> Option<Derivation> {
        let [(root, height), (other_root, other_height)] =
            [first, second].map(|shape| self.nesting.root(shape.context));
        if root == Context::Null || other_root == Context::Null {
            return Some(Derivation::by(
                "DFX-∅",
                self.apart(first, second),
                vec![Derivation::fact("null denotes nothing")],
            ));
        }
        if first.levels == second.levels && !first.levels.is_under {
            return self.level_bands(first, second);
        }
        // Bounds on how much deeper the first context lies than the second.
        let (by_levels, by_nesting) = (second.levels.depth - first.levels.depth, height - other_height);
        let is_inside = |inner: Context, outer| !inner.is_faulty() && is_root_inside(inner, outer);
        let least = [(!first.levels.is_under, by_levels), (is_inside(root, other_root), by_nesting)];
        let most = [(!second.levels.is_under, by_levels), (is_inside(other_root, root), by_nesting)];
        let known = |bounds: [(bool, i64); 2]| bounds.into_iter().filter_map(|(holds, bound)| holds.then_some(bound));
        let (least, most) = (known(least).max()?, known(most).min()?);
        if least > most {
            return self.at_other_levels(first, second).or_else(|| self.at_other_levels(second, first));
        }
        let mut cases = (least..=most).map(|gap| self.at_gap(first, second, gap)).collect::<Option<Vec<_>>>()?;
        if cases.len() == 1 {
            cases.pop()
        } else {
            Some(Derivation::by(BY_DENOTATION, self.apart(first, second), cases))
        }
    }

    /// Two bands that are equally far below their contexts.
    fn level_bands(&mut self, first: Shape, second: Shape) -> Option<Derivation> {
        let [top, other_top] = [first, second].map(|shape| Shape::band(shape.context, 0));
        let proof = Derivation::by(
            "DFX-BAND0",
            self.apart(top, other_top),
            vec![self.contexts(top.context, other_top.context)?],
        );
        Some(if first == top { proof } else { Derivation::by("DFX-INC", self.apart(first, second), vec![proof]) })
    }

    /// For shapes that share no level, if the first's context is inside one on the second's chain.
    fn at_other_levels(&self, inner: Shape, outer: Shape) -> Option<Derivation> {
        let is_above = |context| self.nesting.distance(inner.context, context).is_some();
        let common = self.nesting.chain(outer.context).find(|&context| is_above(context))?;
        let wide = outer.widened(self.nesting, |context| context == common)?;
        let distance = self.nesting.distance(inner.context, common)?;
        let lies_lower = !wide.levels.is_under && inner.levels.depth + distance.least > wide.levels.depth;
        let is_band = !inner.levels.is_under;
        let rule = match distance.is_exact {
            true if is_band && !wide.levels.is_under && distance.least == 0 => "DFX-NEQ",
            true if is_band && !wide.levels.is_under => "DFX-ABANDAPART",
            _ if lies_lower && inner.levels.depth > wide.levels.depth => "DFX-BANDUNDER2",
            _ if lies_lower => "DFX-BANDUNDER1",
            true if common == inner.context => "DFX-BANDUNDER2",
            true => BY_DENOTATION,
            false => return None,
        };
        let proof =
            Derivation::by(rule, self.apart(inner, wide), self.inside(inner.context, common, 0).into_iter().collect());
        Some(self.narrowed([inner, outer], [inner, wide], proof))
    }

    /// For the case that the first context lies `gap` levels deeper than the second.
    fn at_gap(&mut self, first: Shape, second: Shape, gap: i64) -> Option<Derivation> {
        let raised = |shape: Shape, up: i64| {
            let context = self.nesting.chain(shape.context).nth(usize::try_from(up).ok()?)?;
            Some(Shape { context, levels: shape.levels.deeper(up) })
        };
        let wide = [raised(first, gap.max(0))?, raised(second, (-gap).max(0))?];
        if wide.iter().all(|shape| !shape.levels.is_under) {
            let proof = self.level_bands(wide[0], wide[1])?;
            return Some(self.narrowed([first, second], wide, proof));
        }
        let differ = self.contexts(wide[0].context, wide[1].context)?;
        let subtrees = wide.map(|shape| Shape::under(shape.context, 0));
        let Some(owner) =
            self.nesting.owner(wide[0].context).filter(|&it| self.nesting.owner(wide[1].context) == Some(it))
        else {
            let [one, other] = wide.map(|shape| self.names.context(shape.context));
            let conclusion = format!("{}, where {one} and {other} lie equally deep", self.apart(first, second));
            return Some(Derivation::by(BY_DENOTATION, conclusion, vec![differ]));
        };
        let premises = wide.iter().filter_map(|shape| self.inside(shape.context, owner, 1)).chain([differ]).collect();
        let proof = Derivation::by("DFX-UNDERAPART", self.apart(subtrees[0], subtrees[1]), premises);
        Some(self.narrowed([first, second], subtrees, proof))
    }

    /// DFX-SUB, where `proof` is of wider shapes.
    fn narrowed(&self, shapes: [Shape; 2], wide: [Shape; 2], proof: Derivation) -> Derivation {
        let inclusion = |(narrow, wide): (Shape, Shape)| {
            let rule = match (narrow.levels.is_under, wide.levels.is_under) {
                (false, false) => "SUBSHAPE-DIRECT",
                (false, true) if narrow.context == wide.context => "SUBSHAPE-BAND",
                _ => "SUBSHAPE-UNDER",
            };
            let nested = self.inside(narrow.context, wide.context, 1).into_iter().collect();
            Derivation::by(rule, format!("{} ⊑ {}", self.names.shape(narrow), self.names.shape(wide)), nested)
        };
        let inclusions = shapes.into_iter().zip(wide).filter(|(narrow, wide)| narrow != wide).map(inclusion);
        if shapes == wide {
            return proof;
        }
        Derivation::by("DFX-SUB", self.apart(shapes[0], shapes[1]), [proof].into_iter().chain(inclusions).collect())
    }

    /// `inner ≺* outer`, if that is so at no less than a distance.
    fn inside(&self, inner: Context, outer: Context, least: i64) -> Option<Derivation> {
        let distance = self.nesting.distance(inner, outer).filter(|distance| distance.least >= least)?;
        let chain: Vec<String> =
            self.nesting.chain(inner).take(distance.least as usize + 1).map(|it| self.names.context(it)).collect();
        let (path, outer_name) = (chain.join(" ≺ "), self.names.context(outer));
        let (rule, conclusion) = match (distance.least, distance.is_exact) {
            (0, true) => ("IN-REFL", format!("{path} = {outer_name}")),
            (1, true) => ("IN-REP", path),
            (_, true) => ("IN-TRANS", path),
            (0, false) if outer == Context::World => ("IN-WORLD", format!("{path} ≺* {outer_name}")),
            (0, false) => ("IN-ENV", format!("{path} ≺* {outer_name}")),
            (_, false) => ("IN-TRANS", format!("{path} ≺* {outer_name}")),
        };
        Some(Derivation::by(rule, conclusion, Vec::new()))
    }

    /// One array has one type of elements, whose contexts each view of it agrees on.
    fn elements(&mut self, first: &Type, second: &Type) -> Option<Derivation> {
        match (first, second) {
            (Type::Array { element, .. }, Type::Array { element: other, .. }) => self.elements(element, other),
            _ => {
                // An array of strings fits any contexts.
                let program = self.names.program;
                let is_users = |class: ClassId| program[class].origin == program::Origin::User;
                let is_own = |found: &Type| matches!(found, Type::Class { class, .. } if is_users(*class));
                let ancestors =
                    self.common_ancestors(first, second).into_iter().filter(|_| is_own(first) || is_own(second));
                ancestors
                    .into_iter()
                    .find_map(|it| self.some_position(&self.classes.lift(first, it)?, &self.classes.lift(second, it)?))
            }
        }
    }

    fn some_position(&mut self, first: &Type, second: &Type) -> Option<Derivation> {
        let (Type::Class { contexts, .. }, Type::Class { contexts: others, .. }) = (first, second) else { return None };
        contexts.iter().zip(others).find_map(|(&one, &other)| self.contexts(one, other))
    }

    /// The nearest first.
    fn common_ancestors(&self, first: &Type, second: &Type) -> Vec<ClassId> {
        let program = self.names.program;
        let (Type::Class { class, .. }, Type::Class { class: other, .. }) = (first, second) else {
            return vec![program.known.object];
        };
        let mut common = program[*class].ancestors.clone();
        common.retain(|&ancestor| program.is_subclass(*other, ancestor) && ancestor != program.known.object);
        common.sort_by_key(|&ancestor| std::cmp::Reverse(program[ancestor].ancestors.len()));
        common.push(program.known.object);
        common
    }

    fn typed(&self, context: Context) -> Option<(&'a Type, &'a program::Type)> {
        let (Context::Value(local) | Context::Nameless(local, _)) = context else { return None };
        let declared = self.names.program[self.names.method?].body.locals.get(local)?;
        Some((self.nesting.types.get(local)?, &declared.java))
    }

    fn apart(&self, first: Shape, second: Shape) -> String {
        format!("{} # {}", self.names.shape(first), self.names.shape(second))
    }
}

/// DTYPE-CLASS holds between classes only: some class yet to be written may implement any interface.
fn are_unrelated(program: &program::Program, first: &program::Type, second: &program::Type) -> bool {
    let is_open = |java: &program::Type| {
        *java == program::Type::Unknown || program.class_of(java).is_some_and(|class| program[class].is_interface)
    };
    match (first.element(), second.element()) {
        (Some(one), Some(other)) if one.is_reference() && other.is_reference() => are_unrelated(program, one, other),
        (Some(one), Some(other)) => one != other,
        (None, None) if is_open(first) || is_open(second) => false,
        _ => !program.may_overlap(&program.erasure(first), &program.erasure(second)),
    }
}
