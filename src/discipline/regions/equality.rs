//! MayEqual (§4): whether two values of one body can be the same object.
//!
//! Two values differ if they come from different kinds of place, unless the body itself can carry one to where the
//! other is found. A callee can't do that behind its back: the uniqueness analysis would make the value inaccessible.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bindings::{Binding, Bindings, Node};
use super::moves::{self, Destination, Move};
use super::system::System;
use crate::discipline::Derivation;
use crate::program::{Local, MarkWord, MethodId, Operation, Pc, Type};

pub struct Equality<'a> {
    pub bindings: Bindings<'a>,
    system: &'a System,
    moves: Vec<Move>,
    /// For an instruction, those that can run before it, and itself.
    earlier: FxHashMap<Pc, FxHashSet<Pc>>,
    /// The pairs of sources that are known to be possibly equal.
    equal: FxHashSet<(Node, Node)>,
    /// The pairs that the search under way has met.
    tried: FxHashSet<(Node, Node)>,
    /// When it has run out, whatever isn't plainly different may be equal.
    fuel: u32,
}

/// What the sources alone say.
enum Plainly {
    Equal,
    /// For good, by this rule.
    Different(&'static str),
    /// Unless one is moved.
    Apart,
    /// If their holders are.
    LikeHolders(Node, Node),
}

const FUEL: u32 = 2_000_000;
const DEEPEST: u32 = 64;

impl<'a> Equality<'a> {
    /// `shares_receiver` says whether the call or `new` at an instruction may leak its receiver.
    pub fn new(system: &'a System, method: MethodId, shares_receiver: impl Fn(Pc) -> bool) -> Self {
        let bindings = system.bindings(method);
        let moves = bindings
            .body()
            .instructions
            .ids()
            .flat_map(|pc| moves::at(system, &bindings, pc, &shares_receiver))
            .collect();
        let (earlier, equal, tried) = Default::default();
        Self { bindings, system, moves, earlier, equal, tried, fuel: FUEL }
    }

    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// For two sources.
    pub fn may_equal(&mut self, first: Node, second: Node) -> bool {
        // A pair that is met again counts as different, so the search is repeated until it learns nothing new.
        loop {
            let known = self.equal.len();
            self.tried.clear();
            let is_equal = self.sources_equal(first, second, DEEPEST);
            if is_equal || self.equal.len() == known {
                return is_equal;
            }
        }
    }

    /// Whether two sources differ even if callees have moved them about.
    pub fn differ_for_good(&self, first: Node, second: Node) -> bool {
        matches!(self.plainly(first, second), Plainly::Different(_))
    }

    /// Why two sources differ, or why they may not.
    pub fn explain(&mut self, first: Node, second: Node) -> Derivation {
        let [left, right] = [first, second].map(|source| self.describe(source));
        let [one, other] = [first, second].map(|source| self.bindings.name(source));
        if first == second {
            return Derivation::by("MayEqual", format!("both may be `{one}`"), Vec::new());
        }
        let mut premises = vec![Derivation::fact(left), Derivation::fact(right)];
        if self.may_equal(first, second) {
            premises.extend(self.carrier(first, second).or_else(|| self.carrier(second, first)));
            return Derivation::by("MayEqual", format!("`{one}` and `{other}` may be one object"), premises);
        }
        let rule = match self.plainly(first, second) {
            Plainly::Different("MayEqual-Class") => {
                let [left, right] =
                    [first, second].map(|source| self.system.program.type_name(self.bindings.java(source)));
                premises = vec![Derivation::fact(format!("they can't be both a `{left}` and a `{right}`"))];
                "MayEqual-Class"
            }
            Plainly::Different(rule) => rule,
            Plainly::LikeHolders(..) => {
                premises.push(Derivation::fact("their holders differ"));
                "MayEqual-Unshared"
            }
            Plainly::Apart | Plainly::Equal => {
                premises.push(Derivation::fact("nothing here moves one to where the other is found"));
                "MayEqual-Unshared"
            }
        };
        Derivation::by(rule, format!("`{one}` and `{other}` differ"), premises)
    }

    pub fn reaches(&mut self, from: Pc, to: Pc) -> bool {
        let bindings = &self.bindings;
        self.earlier.entry(to).or_insert_with(|| bindings.leading_to(to)).contains(&from)
    }

    fn values_equal(&mut self, first: Node, second: Node, depth: u32) -> bool {
        let (firsts, seconds) = (self.bindings.sources(first), self.bindings.sources(second));
        firsts.iter().any(|&first| seconds.iter().any(|&second| self.sources_equal(first, second, depth)))
    }

    fn sources_equal(&mut self, first: Node, second: Node, depth: u32) -> bool {
        let (plainly, pair) = (self.plainly(first, second), (first.min(second), first.max(second)));
        match plainly {
            Plainly::Equal => return true,
            Plainly::Different(_) => return false,
            _ if depth == 0 || self.fuel == 0 || self.equal.contains(&pair) => return true,
            _ if !self.tried.insert(pair) => return false,
            _ => {}
        }
        let is_equal = matches!(plainly, Plainly::LikeHolders(one, other) if self.values_equal(one, other, depth - 1))
            || self.flows(first, second, depth - 1)
            || self.flows(second, first, depth - 1);
        self.equal.extend(is_equal.then_some(pair));
        is_equal
    }

    fn plainly(&self, first: Node, second: Node) -> Plainly {
        use Binding::{Fresh, Input, Shared, UniqueParameter, UniqueResult, Unshared};
        if first == second {
            return Plainly::Equal;
        }
        if !self.classes_allow(first, second) {
            return Plainly::Different("MayEqual-Class");
        }
        match (self.bindings.binding(first), self.bindings.binding(second)) {
            (Fresh, Fresh) => Plainly::Different("MayEqual-Site"),
            (Fresh, Input(_) | UniqueParameter) | (Input(_) | UniqueParameter, Fresh) => {
                Plainly::Different("MayEqual-Fresh")
            }
            (UniqueParameter, Input(_) | UniqueParameter) | (Input(_), UniqueParameter) => {
                Plainly::Different("MayEqual-Unshared")
            }
            (Input(_) | Shared, Input(_) | Shared) => Plainly::Equal,
            (Input(input), Unshared { .. } | UniqueResult) | (Unshared { .. } | UniqueResult, Input(input))
                if self.may_be_lent(input) =>
            {
                Plainly::Equal
            }
            (Unshared { holder: one, field }, Unshared { holder: other, field: same }) if field == same => {
                one.zip(other).map_or(Plainly::Equal, |(one, other)| Plainly::LikeHolders(one, other))
            }
            _ => Plainly::Apart,
        }
    }

    /// The class of what `new` makes is known exactly.
    fn classes_allow(&self, first: Node, second: Node) -> bool {
        let (program, body) = (&self.system.program, self.bindings.body());
        let is_exact = |node| matches!(node, Node::Result(pc) if matches!(body[pc].operation, Operation::New { .. }));
        let fits = |node, java: &Type| {
            !is_exact(node) || program.is_subtype(&program.erasure(self.bindings.java(node)), &program.erasure(java))
        };
        let [one, other] = [first, second].map(|node| self.bindings.java(node));
        program.may_overlap(one, other) && fits(first, other) && fits(second, one)
    }

    /// The receiver, or Latte's `owned` parameter, may be unshared as well as shared.
    fn may_be_lent(&self, input: Local) -> bool {
        let body = self.bindings.body();
        body.is_this(input) || body.written(input).is_some_and(|written| written.is_marked(MarkWord::Owned))
    }

    /// Whether `value` can get to where `found` is read from, before it is.
    fn flows(&mut self, value: Node, found: Node, depth: u32) -> bool {
        if let (Node::Result(read), Node::Result(call)) = (value, found)
            && matches!(
                (self.bindings.binding(value), self.bindings.binding(found)),
                (Binding::Unshared { .. }, Binding::UniqueResult)
            )
            && self.reaches(read, call)
        {
            return true;
        }
        (0..self.moves.len()).any(|index| self.carries(self.moves[index], value, found, depth))
    }

    fn carries(&mut self, moved: Move, value: Node, found: Node, depth: u32) -> bool {
        let Node::Result(read) = found else { return false };
        self.fuel = self.fuel.saturating_sub(1);
        let holders = match (moved.to, self.bindings.binding(found)) {
            (Destination::HandedOver, Binding::Unshared { .. } | Binding::UniqueResult)
            | (Destination::HandedOver | Destination::Shared, Binding::Shared) => None,
            (Destination::Unshared { holder: one, field }, Binding::Unshared { holder: other, field: same })
                if field == same =>
            {
                one.zip(other)
            }
            _ => return false,
        };
        self.reaches(moved.pc, read)
            && self.values_equal(moved.value, value, depth)
            && holders.is_none_or(|(one, other)| self.values_equal(one, other, depth))
    }

    /// The instruction that makes two values that began apart meet.
    fn carrier(&mut self, value: Node, found: Node) -> Option<Derivation> {
        if !matches!(self.plainly(value, found), Plainly::Apart) {
            return None;
        }
        self.tried.clear();
        let moved = self.moves.clone().into_iter().find(|&moved| self.carries(moved, value, found, DEEPEST))?;
        let how = match moved.to {
            Destination::Unshared { field, .. } => format!("stores it in `{}`", self.system.program[field].name),
            Destination::HandedOver => "hands it over as `unique`".to_owned(),
            Destination::Shared => "shares it".to_owned(),
        };
        let line = self.system.program.sources.line(self.bindings.body()[moved.pc].span);
        Some(Derivation::fact(format!("`{}` can get there: line {line} {how}", self.bindings.name(value))))
    }

    fn describe(&self, source: Node) -> String {
        let line = |pc: Pc| self.system.program.sources.line(self.bindings.body()[pc].span);
        let what = match (self.bindings.binding(source), source) {
            (Binding::Fresh, Node::Result(pc)) => format!("is allocated on line {}", line(pc)),
            (Binding::Fresh, _) => "is the object under construction".to_owned(),
            (Binding::Input(input), _) if self.may_be_lent(input) => {
                "comes from the caller, and may be shared or unshared".to_owned()
            }
            (Binding::Input(_), _) => "is a shared parameter".to_owned(),
            (Binding::UniqueParameter, _) => "is a `unique` parameter".to_owned(),
            (Binding::Unshared { .. }, _) => "is read from an unshared field".to_owned(),
            (Binding::UniqueResult, _) => "is a `unique` result".to_owned(),
            (Binding::Shared | Binding::Copy(_), _) => "is shared".to_owned(),
        };
        format!("`{}` {what}", self.bindings.name(source))
    }
}
