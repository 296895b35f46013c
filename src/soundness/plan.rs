//! The classes and members of a generated program, chosen before any code is written.

use fastrand::Rng;

use super::styles::{Mode, Place, Style, Uniqueness, Words};

/// Indices into [`Plan::classes`].
pub const OBJECT: usize = 0;
pub const INTERFACE: usize = 1;
const NAMES: [&str; 5] = ["Object", "Role", "Ash", "Birch", "Cedar"];

pub struct Plan {
    pub classes: Vec<Class>,
    pub static_fields: Vec<Member>,
    pub static_methods: Vec<Method>,
    /// The field of the exception class.
    pub cargo: Member,
}

#[derive(Default)]
pub struct Class {
    pub name: &'static str,
    pub superclass: Option<usize>,
    pub has_interface: bool,
    /// Inherited ones first, as with `methods`.
    pub fields: Vec<Member>,
    pub methods: Vec<Method>,
    pub constructor: Method,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub class: usize,
    pub is_array: bool,
    pub words: Words,
}

/// A field, a parameter or a result.
#[derive(Clone)]
pub struct Member {
    pub name: String,
    pub of: Type,
    pub mode: Mode,
}

/// Each also takes an `int n` first, which falls with every call and so ends all recursion.
#[derive(Clone, Default)]
pub struct Method {
    pub name: String,
    /// Such as `functional`, or a guard.
    pub manner: &'static str,
    pub receiver: Option<Mode>,
    pub parameters: Vec<Member>,
    pub result: Option<Member>,
}

struct Planner<'a> {
    random: &'a mut Rng,
    style: &'a dyn Style,
    uniqueness: Uniqueness,
    class_count: usize,
    /// Numbers the names.
    members: usize,
}

impl Plan {
    pub fn new(random: &mut Rng, style: &dyn Style, uniqueness: Uniqueness) -> Self {
        let class_count = random.usize(3..=NAMES.len());
        let mut planner = Planner { random, style, uniqueness, class_count, members: 0 };
        let mut classes: Vec<Class> =
            NAMES[..=INTERFACE].iter().map(|&name| Class { name, ..Class::default() }).collect();
        classes[INTERFACE].methods.push(planner.method(false));
        while classes.len() < class_count {
            let class = planner.class(&classes);
            classes.push(class);
        }
        Self {
            classes,
            static_fields: (0..2).map(|_| planner.member("s", Place::Field, true)).collect(),
            static_methods: vec![planner.method(true)],
            cargo: planner.member("cargo", Place::Field, true),
        }
    }

    pub fn is_subclass(&self, class: usize, ancestor: usize) -> bool {
        let mut chain = std::iter::successors(Some(class), |&class| self.classes[class].superclass);
        ancestor == OBJECT
            || chain.any(|class| class == ancestor || (ancestor == INTERFACE && self.classes[class].has_interface))
    }

    /// In Java's eyes.
    pub fn is_subtype(&self, given: &Type, wanted: &Type) -> bool {
        if given.is_array == wanted.is_array {
            self.is_subclass(given.class, wanted.class)
        } else {
            given.is_array && wanted.class == OBJECT
        }
    }
}

/// Mostly a class, as there is little to do with the others.
pub fn any_class(random: &mut Rng, class_count: usize) -> usize {
    if random.u8(..8) == 0 { random.usize(..=INTERFACE) } else { random.usize(INTERFACE + 1..class_count) }
}

impl Planner<'_> {
    fn class(&mut self, earlier: &[Class]) -> Class {
        let index = earlier.len();
        let superclass = self.random.choice(INTERFACE + 1..index).filter(|_| self.random.bool());
        let inherited = superclass.map(|above| (earlier[above].fields.clone(), earlier[above].methods.clone()));
        let (mut fields, mut methods) = inherited.unwrap_or_default();
        // The first class has the interface, so that there is always an object to be one.
        let has_interface = superclass.is_none() && (index == INTERFACE + 1 || self.random.bool());
        if has_interface {
            methods.extend(earlier[INTERFACE].methods.iter().cloned());
        }
        if superclass.is_none() {
            let mut link = self.member("next", Place::Field, false);
            link.of = Type { class: index, is_array: false, words: self.style.link(self.random) };
            fields.push(link);
        }
        fields.extend((0..self.random.usize(1..=3)).map(|_| self.member("f", Place::Field, false)).collect::<Vec<_>>());
        methods.extend((0..self.random.usize(1..=2)).map(|_| self.method(false)).collect::<Vec<_>>());
        let parameters =
            (0..self.random.usize(..2)).map(|_| self.member("p", Place::ConstructorParameter, false)).collect();
        let constructor = Method {
            name: NAMES[index].into(),
            manner: self.style.constructor_manner(self.random),
            parameters,
            ..Method::default()
        };
        Class { name: NAMES[index], superclass, has_interface, fields, methods, constructor }
    }

    fn method(&mut self, is_static: bool) -> Method {
        let manner = self.style.manner(self.random, is_static);
        let place = Place::Parameter { manner };
        Method {
            name: self.name("m"),
            manner,
            receiver: self.uniqueness.receiver(self.random).filter(|_| !is_static),
            parameters: (0..self.random.usize(..=2)).map(|_| self.member("p", place, is_static)).collect(),
            result: self.random.bool().then(|| self.member("result", Place::Result, is_static)),
        }
    }

    fn member(&mut self, prefix: &str, place: Place, is_static: bool) -> Member {
        let (class, is_array) = (any_class(self.random, self.class_count), self.random.u8(..7) == 0);
        let words = self.style.pick(self.random, place, is_array, is_static, &[]);
        Member {
            name: self.name(prefix),
            of: Type { class, is_array, words },
            mode: self.uniqueness.pick(self.random, place),
        }
    }

    fn name(&mut self, prefix: &str) -> String {
        self.members += 1;
        format!("{prefix}{}", self.members)
    }
}
