//! Writes out a plan: classes, an exception, a class of static members, and a driver.

use fastrand::Rng;

use super::Setting;
use super::outline::{Line, Outline, mutable};
use super::plan::{INTERFACE, Member, Method, Plan, Type};
use super::styles::{Mode, Place, Style, Uniqueness};

const SCENES: usize = 2;

pub struct Generator<'a> {
    pub random: &'a mut Rng,
    pub style: &'a dyn Style,
    pub plan: &'a Plan,
    pub scope: Scope,
    uniqueness: Uniqueness,
    names: usize,
}

/// What the code being written can see.
#[derive(Default)]
pub struct Scope {
    /// With `this`.
    pub variables: Vec<Variable>,
    pub manner: &'static str,
    pub result: Option<Member>,
    pub depth: usize,
    pub is_static: bool,
    pub is_in_loop: bool,
    pub is_to_string: bool,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub of: Type,
    pub mode: Mode,
    pub may_be_null: bool,
    pub is_fixed: bool,
}

pub fn generate(random: &mut Rng, setting: &Setting) -> Outline {
    let &Setting { style, uniqueness, .. } = setting;
    let plan = &Plan::new(random, style, uniqueness);
    let mut generator = Generator { random, style, plan, scope: Scope::default(), uniqueness, names: 0 };
    let mut lines = vec![Line::declaration(format!("// aliascope: {}", setting.disciplines)), generator.interface()];
    lines.extend((INTERFACE + 1..plan.classes.len()).map(|class| generator.class(class)));
    lines.extend([generator.exception(), generator.store(setting), generator.driver()]);
    Outline(lines)
}

impl Generator<'_> {
    pub fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(..count) == 0
    }

    pub fn fresh_name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    pub fn spell(&self, of: &Type) -> String {
        self.style.spell(self.plan.classes[of.class].name, if of.is_array { "[]" } else { "" }, &of.words)
    }

    fn interface(&mut self) -> Line {
        let interface = &self.plan.classes[INTERFACE];
        let methods = interface.methods.iter().map(|method| self.header("", Some(INTERFACE), method)).collect();
        Line::declaration(format!("interface {}{}", interface.name, self.style.class_parameters().0)).around(methods)
    }

    fn class(&mut self, index: usize) -> Line {
        let (plan, (parameters, arguments)) = (self.plan, self.style.class_parameters());
        let class = &plan.classes[index];
        let above = class.superclass.map(|above| &plan.classes[above]);
        let mut header = format!("class {}{parameters}", class.name);
        header.extend(above.map(|above| format!(" extends {}{arguments}", above.name)));
        header.extend(class.has_interface.then(|| format!(" implements {}{arguments}", plan.classes[INTERFACE].name)));
        let mut members = Vec::new();
        if above.is_none() {
            members.extend(self.style.preamble(self.random).into_iter().map(Line::declaration));
            let (before, after) = self.style.field(self.random, None, false);
            members.push(Line::declaration(format!("{before}int count{after};")));
        }
        let (fields, methods) = above.map_or((0, 0), |above| (above.fields.len(), above.methods.len()));
        members.extend(class.fields[fields..].iter().map(|field| self.field(field, false)));
        members.push(self.constructor(index));
        for (position, method) in class.methods.iter().enumerate() {
            if position >= methods || self.one_in(3) {
                members.push(self.method(Some(index), method));
            }
        }
        members.extend(self.one_in(5).then(|| self.conversion_to_string(index)));
        Line::declaration(header).around(members)
    }

    fn exception(&mut self) -> Line {
        let cargo = &self.plan.cargo;
        let mode = self.uniqueness.spell(cargo.mode, Place::ConstructorParameter);
        let header = Line::declaration(format!("Mishap({mode}{} cargo)", self.spell(&cargo.of)));
        let store = Line::statement([format!("this.{} = cargo;", cargo.name), String::new()]);
        let constructor = Line { clause: Some(String::new()), ..header.around(vec![store]) };
        let field =
            format!("{}{} {};", self.uniqueness.spell(cargo.mode, Place::Field), self.spell(&cargo.of), cargo.name);
        Line::declaration("class Mishap extends RuntimeException").around(vec![Line::declaration(field), constructor])
    }

    fn store(&mut self, setting: &Setting) -> Line {
        let plan = self.plan;
        let mut members: Vec<Line> = setting
            .disciplines
            .contains("regions")
            .then(|| Line::declaration("public static region S;"))
            .into_iter()
            .collect();
        members.extend(plan.static_fields.iter().map(|field| self.field(field, true)));
        members.extend(plan.static_methods.iter().map(|method| self.method(None, method)));
        if self.one_in(4) {
            self.enter(None, &Method::default());
            let place = self.static_field();
            let store = self.one_of_several(|this| Some(this.store_in(&place)), "");
            members.push(Line::declaration("static").around(vec![Line::declaration("int n = 1;"), store]));
        }
        Line::declaration("class Store").around(members)
    }

    /// Each scene has its own objects and its own handler, so that an exception ends only one.
    fn driver(&mut self) -> Line {
        let (mut members, mut calls) = (Vec::new(), Vec::new());
        for scene in 0..SCENES {
            let method = Method { name: format!("scene{scene}"), ..Method::default() };
            self.enter(None, &method);
            let mut body: Vec<Line> = (0..3).map(|_| self.create()).collect();
            body.extend(self.statements(5));
            members.push(self.header("static ", None, &method).around(body));
            let (call, report) = (format!("scene{scene}({});", 1 + scene), "System.out.println(\"caught\");");
            calls.push(Line::declaration(format!("try {{ {call} }} catch (RuntimeException e) {{ {report} }}")));
        }
        members.push(Line::declaration("public static void main(String[] arguments)").around(calls));
        Line::declaration("class Main").around(members)
    }

    fn field(&mut self, field: &Member, is_static: bool) -> Line {
        let (before, after) = self.style.field(self.random, Some(field), is_static);
        let (keyword, mode) = (if is_static { "static " } else { "" }, self.uniqueness.spell(field.mode, Place::Field));
        Line::declaration(format!("{keyword}{before}{mode}{} {}{after};", self.spell(&field.of), field.name))
    }

    fn constructor(&mut self, index: usize) -> Line {
        let (plan, mut body) = (self.plan, Vec::new());
        let class = &plan.classes[index];
        self.enter(Some(index), &class.constructor);
        let this = self.scope.variables.remove(0);
        if let Some(above) = class.superclass.map(|above| &plan.classes[above].constructor) {
            let harmless = format!("super(n{});", ", null".repeat(above.parameters.len()));
            let chain = |generator: &mut Self| {
                let (arguments, guards) = generator.arguments(Some(&this.value()), above, 0);
                // Nothing has tested `n` yet, so a `new` here might never end.
                (guards.is_empty() && !arguments.contains("new "))
                    .then(|| format!("super({});", arguments.replacen("n - 1", "n", 1)))
            };
            body.push(Line { is_statement: false, ..self.one_of_several(chain, &harmless) });
        }
        body.push(Line::declaration("if (n < 0) return;"));
        self.scope.variables.insert(0, this.clone());
        for _ in 0..2 {
            body.push(
                self.one_of_several(
                    |generator| generator.part(&this.value()).map(|place| generator.store_in(&place)),
                    "",
                ),
            );
        }
        let count = self.random.usize(..2);
        body.extend(self.statements(count));
        let header = format!(
            "{}{}({})",
            mutable(class.constructor.manner),
            class.name,
            self.parameters(None, &class.constructor)
        );
        Line { clause: Some(String::new()), ..Line::declaration(header).around(body) }
    }

    fn method(&mut self, class: Option<usize>, method: &Method) -> Line {
        self.enter(class, method);
        let harmless = if method.result.is_some() { "return null;" } else { "return;" };
        let mut body = vec![Line::declaration(format!("if (n < 0) {harmless}"))];
        let count = self.random.usize(1..=3);
        body.extend(self.statements(count));
        body.extend(method.result.is_some().then(|| self.one_of_several(Self::return_statement, harmless)));
        self.header(if class.is_some() { "public " } else { "static " }, class, method).around(body)
    }

    fn conversion_to_string(&mut self, class: usize) -> Line {
        self.enter(Some(class), &Method::default());
        self.scope.is_to_string = true;
        let mut body = vec![Line::declaration("int n = 0;")];
        body.extend(self.statements(2));
        body.push(Line::declaration("return \"\";"));
        Line { clause: Some(String::new()), ..Line::declaration("public String toString()").around(body) }
    }

    fn header(&self, keywords: &str, class: Option<usize>, method: &Method) -> Line {
        let spell = |result: &Member| self.uniqueness.spell(result.mode, Place::Result) + &self.spell(&result.of);
        let result = method.result.as_ref().map_or("void".into(), spell);
        let text =
            format!("{keywords}{}{result} {}({})", mutable(method.manner), method.name, self.parameters(class, method));
        Line { clause: Some(String::new()), ..Line::declaration(text) }
    }

    fn parameters(&self, class: Option<usize>, method: &Method) -> String {
        let place = Place::Parameter { manner: method.manner };
        let receiver = class.zip(method.receiver).map(|(class, mode)| {
            let mode = if mode == Mode::Shared { "shared ".into() } else { self.uniqueness.spell(mode, place) };
            format!("{mode}{}{} this", self.plan.classes[class].name, self.style.class_parameters().1)
        });
        let spell = |parameter: &Member| {
            format!("{}{} {}", self.uniqueness.spell(parameter.mode, place), self.spell(&parameter.of), parameter.name)
        };
        receiver
            .into_iter()
            .chain(["int n".into()])
            .chain(method.parameters.iter().map(spell))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn enter(&mut self, class: Option<usize>, method: &Method) {
        let usual = if self.uniqueness == Uniqueness::None { Mode::Shared } else { Mode::Owned };
        let this = class.map(|class| Variable {
            name: "this".into(),
            of: Type { class, is_array: false, words: self.style.own(method.manner) },
            mode: method.receiver.unwrap_or(usual),
            may_be_null: false,
            is_fixed: true,
        });
        let parameters = method.parameters.iter().cloned().map(|Member { name, of, mode }| Variable {
            name,
            of,
            mode,
            may_be_null: true,
            is_fixed: self.random.u8(..4) != 0,
        });
        let variables = this.into_iter().chain(parameters).collect();
        self.scope = Scope {
            variables,
            manner: method.manner,
            result: method.result.clone(),
            is_static: class.is_none(),
            ..Scope::default()
        };
    }
}
