//! Random statements. Each comes with other ways to write it, the last of which no discipline objects to.

use super::expressions::{Expression, all};
use super::generator::{Generator, Variable};
use super::outline::Line;
use super::plan::{Member, Type, any_class};
use super::styles::{Mode, Place};

const SPELLINGS: usize = 3;
const DEEPEST: usize = 2;
const SAFE_CONDITION: &str = "n % 2 == 0";

impl Generator<'_> {
    pub fn statements(&mut self, count: usize) -> Vec<Line> {
        let mut lines = Vec::new();
        for _ in 0..count {
            match self.random.u8(..if self.scope.depth < DEEPEST { 24 } else { 17 }) {
                0..13 => lines.push(self.one_of_several(Self::simple_statement, "")),
                13..17 => lines.push(self.declare_any()),
                17 | 18 => lines.extend(self.take()),
                19 => lines.extend(self.walk()),
                20 | 21 => lines.extend(self.branch()),
                22 => lines.push(self.repeat()),
                _ => lines.extend(self.attempt()),
            }
        }
        lines
    }

    pub fn one_of_several(&mut self, mut write: impl FnMut(&mut Self) -> Option<String>, harmless: &str) -> Line {
        let daring: Vec<String> = (0..SPELLINGS).filter_map(|_| write(self)).collect();
        Line::statement(daring.into_iter().chain([harmless.to_owned()]))
    }

    pub fn return_statement(&mut self) -> Option<String> {
        let Some(Member { of, mode, .. }) = self.scope.result.clone() else { return Some("return;".into()) };
        Some(format!("return {};", or_null(&self.value(&of, Some(mode), 2))))
    }

    pub fn store_in(&mut self, place: &Expression) -> String {
        let mode = if place.mode == Mode::Owned { Mode::Unique } else { place.mode };
        // What hangs below a unique field may take its place.
        let below = self.part(place).filter(|below| self.one_in(5) && self.plan.is_subtype(&below.of, &place.of));
        let value = below.unwrap_or_else(|| self.value(&place.of, Some(mode), 2));
        self.guarded([&place.guards[..], &value.guards].concat(), format!("{} = {};", place.text, value.text))
    }

    /// Declares a variable that holds a new object.
    pub fn create(&mut self) -> Line {
        let of = self.any_type();
        self.declare(of, false, |this, of| this.fresh(of, 2))
    }

    fn simple_statement(&mut self) -> Option<String> {
        let (guards, text) = match self.random.u8(..32) {
            0..9 => {
                let place = self.find(|this| this.object(true).and_then(|object| this.part(&object)))?;
                return Some(self.store_in(&place));
            }
            9 | 10 => {
                let element = self.array().and_then(|array| self.part(&array));
                let place = element.unwrap_or_else(|| self.static_field());
                return Some(self.store_in(&place));
            }
            11..20 => self.call(1).map(|call| (call.guards, call.text + ";"))?,
            20..24 => {
                self.object(true).map(|object| (object.guards_within(), format!("{}.count += n + 2;", object.text)))?
            }
            24 | 25 => self
                .object(false)
                .map(|object| (object.guards_within(), format!("System.out.println({}.count);", object.text)))?,
            26..29 => {
                let variable = self
                    .find(|this| this.random.choice(&this.scope.variables).filter(|found| !found.is_fixed).cloned())?;
                let value = self.value(&variable.of, None, 2);
                (value.guards, format!("{} = {};", variable.name, value.text))
            }
            29 => self.hidden_code()?,
            _ => {
                let exit = self.exit()?;
                return Some(format!("if ({}) {exit}", self.condition()));
            }
        };
        Some(self.guarded(guards, text))
    }

    /// Reads, writes and calls that the text doesn't show.
    fn hidden_code(&mut self) -> Option<(Vec<String>, String)> {
        let Some(from) = self.array() else {
            let object = self.object(false).filter(|_| !self.scope.is_to_string)?;
            return Some((object.guards, format!("System.out.println((\"\" + {}).isEmpty());", object.text)));
        };
        let to = self.array()?;
        let copy = match self.plan.is_subtype(&from.of, &to.of) && !to.is_fixed && self.random.bool() {
            true => format!("{} = {}.clone();", to.text, from.text),
            false => format!("System.arraycopy({}, 0, {}, 1, 1);", from.text, to.text),
        };
        Some(([from.guards_within(), to.guards_within()].concat(), copy))
    }

    fn exit(&mut self) -> Option<String> {
        match self.random.u8(..4) {
            0 | 1 if self.scope.is_in_loop => self.random.choice(["break;", "continue;"]).map(str::to_owned),
            0 if !self.scope.is_to_string => self.return_statement(),
            _ => {
                let cargo = self.value(&self.plan.cargo.of, Some(self.plan.cargo.mode), 1);
                Some(format!("throw new Mishap({});", or_null(&cargo)))
            }
        }
    }

    fn declare_any(&mut self) -> Line {
        let like = self.path().filter(|_| !self.one_in(3));
        let of = like.map_or_else(|| self.any_type(), |like| like.of);
        let is_inferred = self.one_in(10);
        self.declare(of, is_inferred, |this, of| this.value(of, None, 2))
    }

    fn declare(
        &mut self,
        of: Type,
        is_inferred: bool,
        mut initial: impl FnMut(&mut Self, &Type) -> Expression,
    ) -> Line {
        let (name, spelt, is_fixed) = (self.fresh_name("v"), self.spell(&of), self.random.bool());
        let values: Vec<Expression> = (0..SPELLINGS).map(|_| initial(self, &of)).collect();
        let declaration = |value: &Expression| {
            let can_infer =
                is_inferred && value.text != "null" && (value.of.class, value.of.is_array) == (of.class, of.is_array);
            format!("{} {name} = {};", if can_infer { "var" } else { &spelt }, or_null(value))
        };
        let line = Line::statement(values.iter().map(declaration).chain([format!("{spelt} {name} = null;")]));
        self.scope.variables.push(Variable { name, of, mode: values[0].mode, may_be_null: true, is_fixed });
        line
    }

    /// A read of a field that is then overwritten, which is how a unique value is moved.
    fn take(&mut self) -> Option<Line> {
        let place = self.find(|this| this.object(true).and_then(|object| this.part(&object)))?;
        let body = self.nested(|this| {
            let bare = Expression { guards: Vec::new(), ..place.clone() };
            let mode = if place.mode == Mode::Owned { Mode::Unique } else { place.mode };
            let mut lines = vec![this.declare(place.of.clone(), false, |_, _| Expression { mode, ..bare.clone() })];
            let between = usize::from(this.one_in(3));
            lines.extend(this.statements(between));
            lines.push(Line::statement([this.store_in(&bare), format!("{} = null;", place.text), String::new()]));
            lines
        });
        Some(
            Line::statement([format!("if ({})", all(place.guards_within())), format!("if ({SAFE_CONDITION})")])
                .around(body),
        )
    }

    /// A cursor that follows the links from some object.
    fn walk(&mut self) -> Option<Line> {
        let start = self.object(false)?;
        let link = self.plan.classes[start.of.class].fields[0].clone();
        let (cursor, turns, of) =
            (self.fresh_name("c"), self.fresh_name("i"), Type { class: link.of.class, ..start.of.clone() });
        let spelt = self.spell(&of);
        let header = format!("for (int {turns} = 0; {turns} < 3 && {cursor} != null; {turns}++)");
        self.scope.variables.push(Variable {
            name: cursor.clone(),
            of,
            mode: start.mode,
            may_be_null: true,
            is_fixed: false,
        });
        let mut body = self.in_loop();
        self.scope.variables.pop();
        body.push(Line::statement([
            format!("if ({cursor} != null) {cursor} = {cursor}.{};", link.name),
            String::new(),
        ]));
        let lines = vec![
            Line::statement([format!("{spelt} {cursor} = {};", or_null(&start)), format!("{spelt} {cursor} = null;")]),
            Line::statement([header, "while (n > 9)".into()]).around(body),
        ];
        Some(Line::statement(["if (n < 9)"]).around(lines))
    }

    fn branch(&mut self) -> Vec<Line> {
        let header =
            self.one_of_several(|this| Some(format!("if ({})", this.condition())), &format!("if ({SAFE_CONDITION})"));
        let mut lines = vec![header.around(self.nested(|_| Vec::new()))];
        if self.random.bool() {
            lines.push(Line::statement(["else"]).around(self.nested(|_| Vec::new())));
        }
        lines
    }

    fn repeat(&mut self) -> Line {
        let turns = self.fresh_name("i");
        let counted = format!("for (int {turns} = 0; {turns} < 2; {turns}++)");
        Line::statement([counted]).around(self.in_loop())
    }

    fn attempt(&mut self) -> Vec<Line> {
        let mut lines = vec![Line::statement(["try"]).around(self.nested(|this| this.statements(1)))];
        let (kind, caught) = (self.random.u8(..4), self.fresh_name("e"));
        if kind == 0 {
            let Member { name, of, .. } = self.plan.cargo.clone();
            let cargo = Variable {
                name: format!("{caught}.{name}"),
                of,
                mode: Mode::Shared,
                may_be_null: true,
                is_fixed: false,
            };
            let body = self.nested(|this| vec![this.declare(cargo.of.clone(), false, |_, _| cargo.value())]);
            lines.push(Line::statement([format!("catch (Mishap {caught})")]).around(body));
        } else if kind < 3 {
            lines.push(
                Line::statement([format!("catch (RuntimeException {caught})")]).around(self.nested(|_| Vec::new())),
            );
        }
        if kind >= 2 {
            lines.push(Line::statement(["finally"]).around(self.nested(|_| Vec::new())));
        }
        lines
    }

    fn in_loop(&mut self) -> Vec<Line> {
        let was_in_loop = std::mem::replace(&mut self.scope.is_in_loop, true);
        let body = self.nested(|_| Vec::new());
        self.scope.is_in_loop = was_in_loop;
        body
    }

    /// A block that begins as `start` has it, and goes on at random.
    fn nested(&mut self, start: impl FnOnce(&mut Self) -> Vec<Line>) -> Vec<Line> {
        let outer = self.scope.variables.len();
        self.scope.depth += 1;
        let mut lines = start(self);
        let count = self.random.usize(1..=2);
        lines.extend(self.statements(count));
        self.scope.depth -= 1;
        self.scope.variables.truncate(outer);
        lines
    }

    fn array(&mut self) -> Option<Expression> {
        self.find(|this| this.path().filter(|found| found.of.is_array))
    }

    fn any_type(&mut self) -> Type {
        let (class, is_array) = (any_class(self.random, self.plan.classes.len()), self.one_in(8));
        let fixed = self.scope.variables.iter().filter(|variable| variable.is_fixed && !variable.of.is_array);
        let fixed: Vec<(&str, &Type)> = fixed.map(|variable| (variable.name.as_str(), &variable.of)).collect();
        Type {
            class,
            is_array,
            words: self.style.pick(self.random, Place::Variable, is_array, self.scope.is_static, &fixed),
        }
    }

    /// A few go unguarded, so that exceptions come from everywhere.
    fn guarded(&mut self, guards: Vec<String>, statement: String) -> String {
        if guards.is_empty() || self.one_in(30) { statement } else { format!("if ({}) {statement}", all(guards)) }
    }
}

fn or_null(value: &Expression) -> String {
    if value.guards.is_empty() {
        value.text.clone()
    } else {
        format!("{} ? {} : null", all(value.guards.clone()), value.text)
    }
}
