//! Random expressions. All are well typed in Java, and most under the discipline.

use super::generator::{Generator, Variable};
use super::plan::{INTERFACE, Member, Method, OBJECT, Type};
use super::styles::{Mode, Words};

/// How many candidates are drawn before the search for one that fits gives up.
const ATTEMPTS: usize = 12;

#[derive(Clone)]
pub struct Expression {
    pub text: String,
    pub of: Type,
    pub mode: Mode,
    /// Conditions under which it meets no null.
    pub guards: Vec<String>,
    pub may_be_null: bool,
    /// `this`, or a variable that is never reassigned.
    pub is_fixed: bool,
}

/// A call, whose result may be void.
pub struct Invocation {
    pub text: String,
    pub guards: Vec<String>,
    pub result: Option<(Type, Mode)>,
}

impl Expression {
    /// The guards for looking into it.
    pub fn guards_within(&self) -> Vec<String> {
        self.guards.iter().cloned().chain(self.may_be_null.then(|| format!("{} != null", self.text))).collect()
    }

    fn name(&self) -> Option<&str> {
        self.is_fixed.then_some(&self.text)
    }
}

impl Generator<'_> {
    /// With no mode, any will do.
    pub fn value(&mut self, wanted: &Type, mode: Option<Mode>, depth: u8) -> Expression {
        let is_careless = self.one_in(8);
        for _ in 0..ATTEMPTS {
            let found = match self.random.u8(..if depth == 0 { 14 } else { 20 }) {
                0..14 => self.path(),
                14 | 15 => self.call_for_value(depth - 1),
                16 => self.cast(wanted),
                17 if self.one_in(3) => Some(self.conditional(wanted, mode, depth - 1)),
                18 if self.one_in(3) => self.assignment(wanted, depth - 1),
                _ => break,
            };
            let suits = |found: &Expression| {
                self.style.fits(&found.of, wanted) && mode.is_none_or(|mode| found.mode.fits(mode))
            };
            if let Some(found) =
                found.filter(|found| self.plan.is_subtype(&found.of, wanted) && (is_careless || suits(found)))
            {
                return found;
            }
        }
        self.fresh(wanted, depth)
    }

    /// A new object or array, or now and then null.
    pub fn fresh(&mut self, wanted: &Type, depth: u8) -> Expression {
        let plan = self.plan;
        let mut of = Type { words: self.style.creatable(self.random, wanted, self.scope.is_static), ..wanted.clone() };
        let made = |text, of, guards, may_be_null| Expression {
            text,
            of,
            mode: Mode::Unique,
            guards,
            may_be_null,
            is_fixed: false,
        };
        let classes: Vec<usize> =
            (INTERFACE + 1..plan.classes.len()).filter(|&class| plan.is_subclass(class, wanted.class)).collect();
        if self.one_in(if depth == 0 { 2 } else { 12 }) {
            return made("null".into(), of, Vec::new(), true);
        }
        if wanted.is_array {
            let text = format!("new {}", self.style.spell(plan.classes[of.class].name, "[2]", &of.words));
            return made(text, of, Vec::new(), false);
        }
        of.class = classes[self.random.usize(..classes.len())];
        let created = made(String::new(), of, Vec::new(), false);
        let (arguments, guards) =
            self.arguments(Some(&created), &plan.classes[created.of.class].constructor, depth.saturating_sub(1));
        Expression { text: format!("new {}({arguments})", self.spell(&created.of)), guards, ..created }
    }

    /// A variable, `this` or a static field, and up to two fields or elements after it.
    pub fn path(&mut self) -> Option<Expression> {
        let mut path = match self.random.choice(&self.scope.variables).cloned() {
            _ if !self.scope.is_static && self.one_in(3) => {
                self.scope.variables.iter().find(|this| this.name == "this")?.value()
            }
            Some(variable) if !self.one_in(12) => variable.value(),
            _ => self.static_field(),
        };
        for _ in 0..self.random.choice([0, 0, 1, 1, 1, 2])? {
            path = self.part(&path).unwrap_or(path);
        }
        Some(path)
    }

    pub fn static_field(&mut self) -> Expression {
        let Member { name, of, mode } =
            self.plan.static_fields[self.random.usize(..self.plan.static_fields.len())].clone();
        Expression {
            text: format!("Store.{name}"),
            of,
            mode: held(mode),
            guards: Vec::new(),
            may_be_null: true,
            is_fixed: false,
        }
    }

    /// A field or an element. A unique field has the mode `Owned`.
    pub fn part(&mut self, whole: &Expression) -> Option<Expression> {
        let (selector, of, mode) = if whole.of.is_array {
            let element = Type { is_array: false, words: self.style.element(&whole.of.words), ..whole.of };
            (format!("[{}]", self.random.u8(..2)), element, Mode::Shared)
        } else {
            let field = self.random.choice(&self.plan.classes[whole.of.class].fields)?;
            (format!(".{}", field.name), self.seen_through(Some(whole), &field.of)?, held(field.mode))
        };
        let text = format!("{}{selector}", whole.text);
        Some(Expression { text, of, mode, guards: whole.guards_within(), may_be_null: true, is_fixed: false })
    }

    /// A path to an object that has fields, and that this code may write if `is_written`.
    pub fn object(&mut self, is_written: bool) -> Option<Expression> {
        let is_careless = !is_written || self.one_in(8);
        self.find(|this| {
            let found = this.path().filter(|found| found.of.class > INTERFACE && !found.of.is_array)?;
            (is_careless || this.style.allows(this.scope.manner, &found.of.words, None)).then_some(found)
        })
    }

    pub fn call(&mut self, depth: u8) -> Option<Invocation> {
        let (plan, is_careless) = (self.plan, self.one_in(8));
        let (receiver, method) = self.find(|this| {
            let receiver = if this.one_in(8) { None } else { Some(this.path().filter(|found| !found.of.is_array)?) };
            let methods =
                receiver.as_ref().map_or(&plan.static_methods, |receiver| &plan.classes[receiver.of.class].methods);
            let method = this.random.choice(methods)?;
            let words: &[String] = receiver.as_ref().map_or(&[], |receiver| &receiver.of.words);
            let is_lent =
                receiver.as_ref().zip(method.receiver).is_none_or(|(receiver, wanted)| receiver.mode.fits(wanted));
            (is_careless || (is_lent && this.style.allows(this.scope.manner, words, Some(method.manner))))
                .then_some((receiver, method))
        })?;
        let (arguments, mut guards) = self.arguments(receiver.as_ref(), method, depth);
        guards.extend(receiver.iter().flat_map(Expression::guards_within));
        let text =
            format!("{}.{}({arguments})", receiver.as_ref().map_or("Store", |receiver| &receiver.text), method.name);
        let result = method
            .result
            .as_ref()
            .and_then(|result| Some((self.seen_through(receiver.as_ref(), &result.of)?, result.mode)));
        Some(Invocation { text, guards, result })
    }

    pub fn arguments(&mut self, receiver: Option<&Expression>, method: &Method, depth: u8) -> (String, Vec<String>) {
        let (mut list, mut guards) = (String::from("n - 1"), Vec::new());
        for parameter in &method.parameters {
            let given = self
                .seen_through(receiver, &parameter.of)
                .map(|wanted| self.value(&wanted, Some(parameter.mode), depth));
            list = format!("{list}, {}", given.as_ref().map_or("null", |given| &given.text));
            guards.extend(given.into_iter().flat_map(|given| given.guards));
        }
        (list, guards)
    }

    pub fn condition(&mut self) -> String {
        let test = match (self.random.u8(..4), self.object(false)) {
            (0, Some(found)) => Some((found.guards_within(), format!("{}.count % 2 == 0", found.text))),
            (1, Some(found)) => Some((found.guards, format!("{} == null", found.text))),
            _ => None,
        };
        let (guards, test) = test.unwrap_or_else(|| (Vec::new(), format!("n % {} != 1", self.random.u8(2..4))));
        all(guards.into_iter().chain([test]))
    }

    pub fn find<T>(&mut self, mut attempt: impl FnMut(&mut Self) -> Option<T>) -> Option<T> {
        (0..ATTEMPTS).find_map(|_| attempt(self))
    }

    fn call_for_value(&mut self, depth: u8) -> Option<Expression> {
        let Invocation { text, guards, result } = self.call(depth)?;
        result.map(|(of, mode)| Expression { text, of, mode, guards, may_be_null: true, is_fixed: false })
    }

    fn cast(&mut self, wanted: &Type) -> Option<Expression> {
        let source = self.path().filter(|source| self.plan.is_subtype(wanted, &source.of) && source.text != "null")?;
        let spelt = self.spell(wanted);
        let mut guards = source.guards;
        guards.extend((!self.one_in(4)).then(|| format!("{} instanceof {spelt}", source.text)));
        Some(Expression {
            text: format!("(({spelt}) {})", source.text),
            of: wanted.clone(),
            guards,
            is_fixed: false,
            ..source
        })
    }

    fn conditional(&mut self, wanted: &Type, mode: Option<Mode>, depth: u8) -> Expression {
        let [first, second] = [(); 2].map(|()| self.value(wanted, mode, depth));
        let text = format!("({} ? {} : {})", self.condition(), first.text, second.text);
        Expression {
            text,
            of: wanted.clone(),
            guards: [first.guards, second.guards].concat(),
            may_be_null: true,
            is_fixed: false,
            ..first
        }
    }

    /// `(x = …)` inside a larger expression.
    fn assignment(&mut self, wanted: &Type, depth: u8) -> Option<Expression> {
        let variable = self.random.choice(&self.scope.variables).filter(|variable| !variable.is_fixed)?.clone();
        let value = self.plan.is_subtype(&variable.of, wanted).then(|| self.value(&variable.of, None, depth))?;
        Some(Expression {
            text: format!("({} = {})", variable.name, value.text),
            of: variable.of,
            is_fixed: false,
            ..value
        })
    }

    fn seen_through(&mut self, receiver: Option<&Expression>, member: &Type) -> Option<Type> {
        let Some(receiver) = receiver.filter(|receiver| receiver.of.class != OBJECT) else {
            return Some(member.clone());
        };
        let adapted = self.style.adapt(&receiver.of.words, receiver.name(), member);
        let words: Words =
            adapted.or_else(|| (!self.scope.is_static && self.one_in(6)).then(|| member.words.clone()))?;
        Some(Type { words, ..*member })
    }
}

impl Variable {
    pub fn value(&self) -> Expression {
        let Self { name, of, mode, may_be_null, is_fixed } = self.clone();
        Expression { text: name, of, mode, guards: Vec::new(), may_be_null, is_fixed }
    }
}

/// The conjunction, without repeats.
pub fn all(conditions: impl IntoIterator<Item = String>) -> String {
    let mut distinct: Vec<String> = Vec::new();
    for condition in conditions {
        if !distinct.contains(&condition) {
            distinct.push(condition);
        }
    }
    distinct.join(" && ")
}

/// The mode of what a field holds, while it holds it.
fn held(field: Mode) -> Mode {
    if field == Mode::Unique { Mode::Owned } else { field }
}
