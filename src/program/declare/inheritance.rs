//! What overrides what, what a virtual call runs, and Java's rules for both.

use rustc_hash::FxHashMap;

use super::Declarer;
use crate::program::findings::BAD_DECLARATION;
use crate::program::subtyping::Bindings;
use crate::program::{Access, ClassId, MethodId, MethodKind, Origin, Override, Program, Type};
use crate::syntax::{Diagnostic, Span};

impl Declarer<'_, '_> {
    pub(super) fn inherit(&mut self, class: ClassId) {
        for group in self.program.signature_groups(class) {
            let Some(chosen) = self.choose_implementation(class, &group) else { continue };
            let is_own = self.program[chosen].class == class;
            let others: Vec<_> = group.iter().copied().filter(|&other| other != chosen).collect();
            if is_own && others.is_empty() {
                self.check_override_annotation(chosen);
            }
            // An inherited abstract method implements nothing, and what it overrides was checked where it stands.
            let is_new = |&other: &MethodId| {
                is_own || !(self.program[chosen].is_abstract || self.program.meet_above(class, chosen, other))
            };
            let overridden: Vec<MethodId> = others.iter().copied().filter(is_new).collect();
            let span = if is_own { self.program[chosen].span } else { self.program[class].span };
            for &other in &overridden {
                let is_nearest = !overridden.iter().any(|&between| self.program.is_below(between, other));
                if is_nearest && self.check_override(chosen, other, class, span) {
                    self.program.overrides.push(Override { method: chosen, overridden: other, class, span });
                }
            }
            if self.program[chosen].kind == MethodKind::Instance {
                for &other in &overridden {
                    let overriders = &mut self.program.methods[other].overriders;
                    if is_own || !overriders.contains(&chosen) {
                        overriders.push(chosen);
                    }
                }
                self.program.classes[class].dispatch.extend(group.iter().map(|&method| (method, chosen)));
            }
        }
    }

    /// A class's method wins over an interface's, and an interface's over those that it overrides.
    fn choose_implementation(&mut self, class: ClassId, group: &[MethodId]) -> Option<MethodId> {
        let program = &*self.program;
        let first = *group.first()?;
        let nearest: Vec<_> = group
            .iter()
            .copied()
            .filter(|&method| !group.iter().any(|&other| program.is_below(other, method)))
            .collect();
        let is_settled = program[first].class == class || !program[program[first].class].is_interface;
        let chosen = if is_settled { first } else { *nearest.first()? };
        let (declaring, name) = (&program[class], program.method_name(chosen));
        let message = match nearest[..] {
            [_, second, ..] if !is_settled && nearest.iter().any(|&method| !program[method].is_abstract) => {
                format!(
                    "`{}` inherits both `{name}` and `{}`, so it must override them",
                    declaring.name,
                    program.method_name(second)
                )
            }
            _ if program[chosen].is_abstract && !declaring.is_abstract && !program.is_open(class) => {
                format!("`{}` must implement `{name}`, or else be `abstract`", declaring.name)
            }
            _ => return Some(chosen),
        };
        self.findings.error(BAD_DECLARATION, declaring.span, message);
        Some(chosen)
    }

    /// Says whether it is a true override, and not one static method that hides another.
    fn check_override(&mut self, method: MethodId, overridden: MethodId, class: ClassId, span: Span) -> bool {
        let program = &*self.program;
        let (new, old) = (&program[method], &program[overridden]);
        let result_of = |method: MethodId| {
            program.erasure(
                &program.member_type(&program[method].result, program.inherited_bindings(class, method).as_ref()),
            )
        };
        let is_allowed = |thrown: &&Type| {
            !program.is_checked(thrown)
                || old.throws.iter().any(|allowed| program.is_subtype(thrown, &program.erasure(allowed)))
        };
        let fault = if new.kind != old.kind {
            "only one of them is static".to_owned()
        } else if old.is_final {
            "that is final".to_owned()
        } else if new.access < old.access {
            format!(
                "it must be at least as visible: make it `{}`",
                if old.access == Access::Public { "public" } else { "protected" }
            )
        } else if !program.is_subtype(&result_of(method), &result_of(overridden)) {
            format!(
                "it returns `{}`, not `{}`",
                program.type_name(&new.result),
                program.type_name(&result_of(overridden))
            )
        } else if let Some(thrown) = new.throws.iter().find(|thrown| !is_allowed(thrown)) {
            format!("it throws `{}`, which that doesn't", program.type_name(thrown))
        } else {
            return new.kind == MethodKind::Instance;
        };
        let message =
            format!("`{}` can't override `{}`: {fault}", program.method_name(method), program.method_name(overridden));
        let error = Diagnostic::invalid(BAD_DECLARATION, span, message);
        self.findings.diagnostics.push(if program.is_user(overridden) {
            error.with_related(old.span, "the overridden method")
        } else {
            error
        });
        false
    }

    fn check_override_annotation(&mut self, method: MethodId) {
        let declared = &self.program[method];
        let is_annotated =
            self.declarations.methods[method].is_some_and(|tree| tree.modifiers.is_annotated("Override"));
        // The library leaves out some of what `Object` and its other classes have in Java.
        let may_be_missing =
            ["clone", "finalize"].contains(&declared.name.as_str()) || self.program.is_open(declared.class);
        if is_annotated && !may_be_missing {
            let message = format!("`{}` is marked `@Override`, but overrides nothing", declared.name);
            let above = self
                .program
                .lookup_order(declared.class)
                .skip(1)
                .flat_map(|class| self.program[class].methods_by_name.keys());
            let error = Diagnostic::invalid(BAD_DECLARATION, declared.span, message);
            self.findings.diagnostics.push(error.with_nearest(&declared.name, above.map(String::as_str)));
        }
    }
}

impl Program {
    /// Whether Java makes a method catch or declare it.
    pub(in crate::program) fn is_checked(&self, thrown: &Type) -> bool {
        let is_under = |class| self.is_subtype(thrown, &Type::raw(class));
        !is_under(self.known.runtime_exception) && !is_under(self.known.error)
    }

    /// The methods that a class declares or inherits, grouped by signature, each group in lookup order.
    fn signature_groups(&self, class: ClassId) -> Vec<Vec<MethodId>> {
        let mut groups: Vec<Vec<MethodId>> = Vec::new();
        let mut by_signature = FxHashMap::default();
        let object = self[class]
            .superclass
            .is_none_or(|above| self[above].origin == Origin::Opaque)
            .then_some(self.known.object);
        for ancestor in self.lookup_order(class).chain(object.filter(|&object| object != class)) {
            for &method in self[ancestor].methods.iter().filter(|&&method| self.is_inherited(method, class)) {
                let bindings = self.inherited_bindings(class, method);
                let types = || self[method].parameters().map(|local| &self[method].body[local].java);
                let seen: Vec<_> =
                    types().map(|java| self.erasure(&self.member_type(java, bindings.as_ref()))).collect();
                // An override may also repeat the erasure of what it overrides.
                let erased: Vec<_> = types().map(|java| self.erasure(java)).collect();
                let name = self[method].name.as_str();
                let known = by_signature.get(&(name, erased)).copied();
                let group = *by_signature.entry((name, seen)).or_insert(known.unwrap_or(groups.len()));
                if group == groups.len() {
                    groups.push(Vec::new());
                }
                groups[group].push(method);
            }
        }
        groups
    }

    fn is_inherited(&self, method: MethodId, class: ClassId) -> bool {
        let (method, declaring) = (&self[method], &self[self[method].class]);
        match (method.kind, method.access) {
            (MethodKind::Constructor | MethodKind::ClassInitialiser, _) => false,
            _ if method.class == class => true,
            (_, Access::Private) => false,
            (MethodKind::Static, _) => !declaring.is_interface,
            (_, Access::Package) => declaring.origin == Origin::Library || declaring.package == self[class].package,
            _ => true,
        }
    }

    fn inherited_bindings(&self, class: ClassId, method: MethodId) -> Option<Bindings> {
        self.bindings_for(&self.own_type(class), self[method].class)
    }

    /// Whether one of a class's supertypes has both methods already.
    fn meet_above(&self, class: ClassId, first: MethodId, second: MethodId) -> bool {
        let mut above = self[class].supertypes.iter().filter_map(|supertype| self.class_of(supertype));
        above.any(|above| self.is_subclass(above, self[first].class) && self.is_subclass(above, self[second].class))
    }

    /// Of two methods with one signature, whether the first is declared in a subtype of the second's class.
    fn is_below(&self, lower: MethodId, upper: MethodId) -> bool {
        self[lower].class != self[upper].class && self.is_subclass(self[lower].class, self[upper].class)
    }
}
