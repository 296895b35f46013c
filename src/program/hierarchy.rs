//! Questions about classes and their members that every later stage asks.

use rustc_hash::FxHashMap;

use super::{Call, ClassId, Dispatch, FieldId, Local, Method, MethodId, MethodKind, Origin, Program};
use crate::syntax::FileId;
use crate::syntax::tree::Name;

#[derive(Debug, Default)]
pub(super) struct ClassNames {
    /// Top-level classes, by package and name joined with dots.
    pub qualified: FxHashMap<String, ClassId>,
    pub imports: FxHashMap<FileId, Imports>,
}

#[derive(Debug, Default)]
pub(super) struct Imports {
    pub single: FxHashMap<String, ClassId>,
    /// Packages imported with `.*`.
    pub packages: Vec<String>,
    /// Whether one of those may hold classes that the program doesn't contain.
    pub has_opaque_package: bool,
    /// Classes whose nested classes are imported with `.*`.
    pub outers: Vec<ClassId>,
    /// Static imports: the class, and the member unless it is `*`.
    pub members: Vec<(ClassId, Option<String>)>,
}

impl Program {
    pub fn is_subclass(&self, class: ClassId, ancestor: ClassId) -> bool {
        self[class].ancestors.binary_search(&ancestor).is_ok()
    }

    /// The class, then its superclass, and so on up to `Object`.
    pub fn superclasses(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self[class].superclass)
    }

    /// The class, then the one that it is nested in, and so on outwards.
    pub fn enclosing(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self[class].outer)
    }

    /// Whether they lie in one outermost class, and so see each other's private members.
    pub fn are_nestmates(&self, first: ClassId, second: ClassId) -> bool {
        self.enclosing(first).last() == self.enclosing(second).last()
    }

    /// Superclasses in order, and then interfaces.
    pub fn lookup_order(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let is_other_interface = move |&ancestor: &ClassId| ancestor != class && self[ancestor].is_interface;
        self.superclasses(class).chain(self[class].ancestors.iter().copied().filter(is_other_interface))
    }

    /// What Java initialises before a class: its superclass, and its interfaces that have default methods.
    pub(super) fn initialised_before(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let is_default = |&method: &MethodId| self[method].has_receiver() && !self[method].is_abstract;
        let has_defaults =
            move |&above: &ClassId| self[above].is_interface && self[above].methods.iter().any(is_default);
        let interfaces = self[class].ancestors.iter().copied().filter(has_defaults);
        self[class].superclass.into_iter().chain(interfaces).filter(move |_| !self[class].is_interface)
    }

    pub fn is_user(&self, method: MethodId) -> bool {
        self[self[method].class].origin == Origin::User
    }

    pub fn user_classes(&self) -> impl Iterator<Item = ClassId> {
        self.classes.ids().filter(|&class| self[class].origin == Origin::User)
    }

    /// With constructors, class initialisers and abstract methods.
    pub fn user_methods(&self) -> impl Iterator<Item = (MethodId, &Method)> {
        self.methods.iter().filter(|&(method, _)| self.is_user(method))
    }

    /// A library class by its binary name, such as `java.lang.Error`.
    pub fn library_class(&self, binary_name: &str) -> Option<ClassId> {
        self.names.qualified.get(binary_name).copied().filter(|&class| self[class].origin == Origin::Library)
    }

    /// The class that a simple or qualified name stands for in the code of `from`.
    pub fn class_named(&self, path: &[Name], from: ClassId) -> Option<ClassId> {
        let (first, rest) = path.split_first()?;
        match self.class_in_scope(&first.text, from) {
            Some(class) => rest.iter().try_fold(class, |outer, name| self.nested_class(outer, &name.text)),
            None => self.qualified_class(path),
        }
    }

    /// The field that `class` declares or inherits under this name.
    pub fn field_named(&self, class: ClassId, name: &str) -> Option<FieldId> {
        self.lookup_order(class).find_map(|class| self[class].fields_by_name.get(name).copied())
    }

    /// What a virtual call of `method` runs on an object of `class`.
    pub fn dispatch(&self, class: ClassId, method: MethodId) -> MethodId {
        self[class].dispatch.get(&method).copied().unwrap_or(method)
    }

    /// Every method that a call may run on its receiver, the declared one first. Beside overrides, these are the
    /// methods that the library calls back: `toString()` asks `hashCode()` or `getMessage()`.
    pub fn implementations(&self, call: &Call) -> Vec<MethodId> {
        let mut found = vec![call.method];
        if call.dispatch == Dispatch::Virtual {
            found.extend(&self[call.method].overriders);
        }
        let mut next = 0;
        while let Some(&method) = found.get(next) {
            next += 1;
            for callback in self.callbacks(method) {
                if !found.contains(&callback) {
                    found.push(callback);
                }
            }
        }
        found
    }

    /// `Pile.put`, or `new Pile` for a constructor.
    pub fn method_name(&self, method: MethodId) -> String {
        let class = &self[self[method].class].name;
        match self[method].kind {
            MethodKind::Constructor => format!("new {class}"),
            _ => format!("{class}.{}", self[method].name),
        }
    }

    /// A variable's name, or the expression that a temporary stands for.
    pub fn local_name(&self, method: MethodId, local: Local) -> String {
        let body = &self[method].body;
        let expression = || self.sources.excerpt(body[local].span) + if body[local].is_element { "[…]" } else { "" };
        body.name(local).map_or_else(expression, str::to_owned)
    }

    pub(super) fn class_in_scope(&self, name: &str, from: ClassId) -> Option<ClassId> {
        let in_package = |package: &str| {
            let qualified = if package.is_empty() { name.to_owned() } else { format!("{package}.{name}") };
            self.names.qualified.get(&qualified).copied()
        };
        let itself_or_nested = |outer| self.nested_class(outer, name).or((self[outer].name == name).then_some(outer));
        let imports = self.names.imports.get(&self[from].span.file)?;
        self.enclosing(from)
            .find_map(itself_or_nested)
            .or_else(|| imports.single.get(name).copied())
            .or_else(|| in_package(&self[from].package))
            .or_else(|| imports.outers.iter().find_map(|&outer| self.nested_class(outer, name)))
            .or_else(|| imports.packages.iter().find_map(|package| in_package(package)))
    }

    pub(super) fn nested_class(&self, outer: ClassId, name: &str) -> Option<ClassId> {
        let mut nested = self.lookup_order(outer).flat_map(|class| &self[class].nested).copied();
        nested.find(|&class| self[class].name == name)
    }

    /// A name that begins with its package.
    pub(super) fn qualified_class(&self, path: &[Name]) -> Option<ClassId> {
        let mut qualified = String::new();
        for (index, name) in path.iter().enumerate() {
            qualified.push_str(&name.text);
            if let Some(&class) = self.names.qualified.get(&qualified) {
                return path[index + 1..].iter().try_fold(class, |outer, name| self.nested_class(outer, &name.text));
            }
            qualified.push('.');
        }
        None
    }

    /// What a library method's own virtual calls on `this` may run.
    fn callbacks(&self, method: MethodId) -> impl Iterator<Item = MethodId> {
        let body = &self[method].body;
        let instructions = body.instructions.values().take_while(move |_| !self.is_user(method));
        let called = instructions.filter_map(|instruction| match &instruction.operation {
            super::Operation::Call(call) if call.dispatch == Dispatch::Virtual && body.is_this(call.arguments[0]) => {
                Some(call.method)
            }
            _ => None,
        });
        called.flat_map(|called| std::iter::once(called).chain(self[called].overriders.iter().copied()))
    }
}
