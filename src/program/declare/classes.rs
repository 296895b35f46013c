//! Classes: their names, and their place in the hierarchy.

use super::Declarer;
use crate::program::findings::BAD_DECLARATION;
use crate::program::{Class, ClassId, Known, Origin, Table, Type};
use crate::syntax::Span;
use crate::syntax::TOO_LARGE;
use crate::syntax::tree::{self, Keyword, Member, TypeKind, Unit};

const MOST_ANCESTORS: usize = 500;

impl<'tree> Declarer<'_, 'tree> {
    pub(super) fn enter_classes(&mut self, unit: &'tree Unit) {
        let package = dotted(&unit.package);
        for tree in &unit.classes {
            let class = self.enter_class(tree, &package, None);
            match self.program.names.qualified.get(&self.program[class].binary_name) {
                Some(&first) => {
                    self.findings.duplicate("class", &tree.name.text, tree.name.span, self.program[first].span)
                }
                None => drop(self.program.names.qualified.insert(self.program[class].binary_name.clone(), class)),
            }
            self.erase_misplaced_public(tree);
        }
    }

    pub(super) fn enter_opaque_class(&mut self, name: &str, span: Span) -> ClassId {
        let class = self.declarations.classes.push(None);
        let (name, object) = (name.to_owned(), self.program.known.object);
        self.program.classes.push(Class {
            binary_name: name.clone(),
            name,
            span,
            origin: Origin::Opaque,
            is_interface: true,
            is_abstract: true,
            supertypes: vec![Type::raw(object)],
            ancestors: vec![object, class],
            ..Class::default()
        })
    }

    pub(super) fn find_known_classes(&mut self) {
        let find = |name: &str| self.program.library_class(&format!("java.lang.{name}")).unwrap_or_default();
        self.program.known = Known {
            object: find("Object"),
            string: find("String"),
            throwable: find("Throwable"),
            runtime_exception: find("RuntimeException"),
            error: find("Error"),
            iterable: find("Iterable"),
            boxes: ["Boolean", "Byte", "Short", "Character", "Integer", "Long", "Float", "Double"].map(find),
            opaque: ClassId::default(),
        };
        self.program.known.opaque = self.enter_opaque_class("?", self.program[self.program.known.object].span);
    }

    /// Sets each class's superclass and ancestors, and returns the classes with their supertypes first.
    pub(super) fn link_classes(&mut self) -> Vec<(ClassId, &'tree tree::Class)> {
        let trees = self.declarations.classes.clone();
        let direct = trees.map(|class, tree| tree.map(|tree| self.direct_supertypes(class, tree)).unwrap_or_default());
        let mut is_visited = trees.map(|_, tree| tree.is_none());
        let mut order = Vec::new();
        let mut pending: Vec<_> = trees.ids().rev().map(|class| (class, false)).collect();
        while let Some((class, is_ready)) = pending.pop() {
            if is_ready {
                self.link(class, &direct);
                order.extend(trees[class].map(|tree| (class, tree)));
            } else if !std::mem::replace(&mut is_visited[class], true) {
                pending.push((class, true));
                pending.extend(direct[class].iter().map(|&above| (above, false)));
            }
        }
        order
    }

    pub(super) fn resolve_header(&mut self, class: ClassId, tree: &tree::Class) {
        self.resolve_bounds(class, None, tree.parameters.as_ref());
        let scope = self.declarations.scope(self.program, class);
        let resolved: Vec<_> =
            tree.superclass.iter().chain(&tree.interfaces).map(|spelt| scope.resolve(spelt, self.findings)).collect();
        // What linking refused, such as a cycle, stays out.
        let is_linked = |java: &Type| matches!(java, Type::Class(above, _) if self.program.is_subclass(class, *above) && !self.program.is_subclass(*above, class));
        let mut supertypes: Vec<_> = resolved.iter().map(|above| above.java.clone()).filter(is_linked).collect();
        if class != self.program.known.object {
            supertypes.push(Type::raw(self.program.known.object));
        }
        self.program.classes[class].supertypes = supertypes;
        self.program.classes[class].written_supertypes = resolved.into_iter().map(|above| above.written).collect();
    }

    fn enter_class(&mut self, tree: &'tree tree::Class, package: &str, outer: Option<ClassId>) -> ClassId {
        let name = tree.name.text.clone();
        let is_user = self.program.sources.is_user(tree.span.file);
        let binary_name = match outer {
            Some(outer) => format!("{}${name}", self.program[outer].binary_name),
            None if package.is_empty() => name.clone(),
            None => format!("{package}.{name}"),
        };
        self.declarations.classes.push(Some(tree));
        let class = self.program.classes.push(Class {
            name,
            binary_name,
            package: package.to_owned(),
            span: tree.name.span,
            origin: if is_user { Origin::User } else { Origin::Library },
            is_interface: tree.is_interface,
            is_abstract: tree.is_interface || tree.modifiers.has(Keyword::Abstract),
            is_final: tree.modifiers.has(Keyword::Final),
            is_private: tree.modifiers.has(Keyword::Private),
            is_plain: !is_user && tree.modifiers.is_annotated("Plain"),
            outer,
            ..Class::default()
        });
        for member in &tree.members {
            let Member::Class(nested) = member else { continue };
            if let Some(first) = self.program.nested_class(class, &nested.name.text) {
                self.findings.duplicate("class", &nested.name.text, nested.name.span, self.program[first].span);
            }
            let nested = self.enter_class(nested, package, Some(class));
            self.program.classes[class].nested.push(nested);
        }
        class
    }

    /// `javac` wants a public class to be named after its file.
    fn erase_misplaced_public(&mut self, tree: &tree::Class) {
        let file = &self.program.sources[tree.span.file];
        let base_name = file.name.rsplit(['/', '\\']).next().unwrap_or_default();
        let public = tree.modifiers.keywords.iter().find(|(keyword, _)| *keyword == Keyword::Public);
        if let Some(&(_, span)) = public.filter(|_| base_name.strip_suffix(".java") != Some(&tree.name.text)) {
            self.findings.erase(span);
        }
    }

    /// The superclass, or `Object`, comes first.
    fn direct_supertypes(&mut self, class: ClassId, tree: &tree::Class) -> Vec<ClassId> {
        let object = self.program.known.object;
        let superclass = tree.superclass.as_ref().and_then(|spelt| self.supertype(class, spelt, false));
        let interfaces = tree.interfaces.iter().filter_map(|spelt| self.supertype(class, spelt, true));
        superclass.or((class != object).then_some(object)).into_iter().chain(interfaces).collect()
    }

    fn supertype(&mut self, class: ClassId, spelt: &tree::Type, wants_interface: bool) -> Option<ClassId> {
        let TypeKind::Named { path, .. } = &spelt.kind else {
            self.findings.error(BAD_DECLARATION, spelt.span, "only a class or an interface can be a supertype");
            return None;
        };
        // An unknown name is reported with the header. It counts as opaque, so that no follow-on errors come of it.
        let found = self.declarations.scope(self.program, class).find_class(path, self.findings);
        let found = found.unwrap_or(self.program.known.opaque);
        let above = &self.program[found];
        let fault = match (above.is_interface, wants_interface) {
            _ if above.origin == Origin::Opaque => return Some(found),
            (true, false) => "is an interface: write `implements`",
            (false, true) => "is a class, where an interface is needed",
            _ if above.is_final || above.is_plain => "is final, so it can't be extended",
            _ => return Some(found),
        };
        self.findings.error(BAD_DECLARATION, spelt.span, format!("`{}` {fault}", above.name));
        Some(self.program.known.opaque)
    }

    fn link(&mut self, class: ClassId, direct: &Table<ClassId, Vec<ClassId>>) {
        let Known { object, opaque, .. } = self.program.known;
        let (name, span) = (&self.program[class].name, self.program[class].span);
        let mut ancestors: Vec<_> =
            direct[class].iter().flat_map(|&above| &self.program[above].ancestors).copied().collect();
        ancestors.sort_unstable();
        ancestors.dedup();
        let mut superclass = direct[class].first().copied();
        let is_cyclic = direct[class].iter().any(|&above| self.program[above].ancestors.is_empty());
        if is_cyclic || ancestors.len() > MOST_ANCESTORS {
            if is_cyclic {
                self.findings.error(BAD_DECLARATION, span, format!("`{name}` inherits from itself"));
            } else {
                self.findings.error(TOO_LARGE, span, format!("a class may have at most {MOST_ANCESTORS} supertypes"));
            }
            (ancestors, superclass) = (vec![object, opaque], Some(opaque));
        }
        ancestors.insert(ancestors.partition_point(|&ancestor| ancestor < class), class);
        let linked = &mut self.program.classes[class];
        linked.superclass = superclass.filter(|_| !linked.is_interface);
        linked.ancestors = ancestors;
    }
}

pub(super) fn dotted(path: &[tree::Name]) -> String {
    path.iter().map(|name| name.text.as_str()).collect::<Vec<_>>().join(".")
}
