//! Builds the hierarchy from the declarations of regions and fields, and checks that it is well formed (A.3).

use std::cmp::Reverse;

use super::hierarchy::{Hierarchy, Mapping, Region, RegionId};
use super::names::{Names, span_of};
use super::{BAD_HIERARCHY, BAD_MAPPING};
use crate::program::{Access, ClassId, Field, FieldId, MarkWord, Program};
use crate::syntax::tree::{self, Name};
use crate::syntax::{Diagnostic, Span};

/// A faulty declaration is replaced by the default, so the result is always a tree.
pub fn hierarchy(program: &Program, errors: &mut Vec<Diagnostic>) -> Hierarchy {
    let mut builder = Builder { program, regions: built_in(program), errors };
    let mut parents = Vec::new();
    for class in program.user_classes() {
        builder.enter_class(class, &mut parents);
    }
    for (region, class, path) in parents {
        builder.place(region, class, path);
    }
    builder.break_cycles();
    builder.regions.number();
    builder.regions.mappings = program.fields.map(|field, _| builder.mapping(field));
    builder.regions
}

/// Latte's word for it will do too, so that one program can be judged by both.
pub fn is_unshared(program: &Program, field: &Field) -> bool {
    let is_marked = field.written.is_marked(MarkWord::Unshared) || field.written.is_marked(MarkWord::Unique);
    is_marked && program.is_tracked(&field.java)
}

struct Builder<'a> {
    program: &'a Program,
    regions: Hierarchy,
    errors: &'a mut Vec<Diagnostic>,
}

/// The paper's `H₀`.
fn built_in(program: &Program) -> Hierarchy {
    let region = |name: &str, parent: Option<RegionId>| Region {
        name: name.to_owned(),
        access: Access::Public,
        is_static: parent.is_none(),
        parent,
        ..Region::default()
    };
    Hierarchy {
        regions: vec![
            region("All", None),
            region("Instance", Some(RegionId::ALL)),
            region("[]", Some(RegionId::INSTANCE)),
        ],
        names: program.classes.map(|_, _| Default::default()),
        of_field: program.fields.map(|_, field| default_parent(field.is_static)),
        mappings: Default::default(),
    }
}

fn default_parent(is_static: bool) -> RegionId {
    if is_static { RegionId::ALL } else { RegionId::INSTANCE }
}

impl<'a> Builder<'a> {
    fn enter_class(&mut self, class: ClassId, parents: &mut Vec<(RegionId, ClassId, &'a [Name])>) {
        let program = self.program;
        for declared in &program[class].regions {
            let region =
                self.enter(class, &declared.name.text, declared.name.span, declared.access, declared.is_static);
            parents.extend(declared.parent.as_deref().map(|path| (region, class, path)));
            self.check_abstract(region, class);
        }
        for &field in &program[class].fields {
            let declared = &program[field];
            let region = self.enter(class, &declared.name, declared.span, declared.access, declared.is_static);
            parents.extend(declared.region.as_deref().map(|path| (region, class, path)));
            self.regions[region].field = Some(field);
            self.regions.of_field[field] = region;
        }
    }

    /// Region-Name: one class gives a name to one region.
    fn enter(&mut self, class: ClassId, name: &str, span: Span, access: Access, is_static: bool) -> RegionId {
        let id = RegionId(self.regions.regions.len() as u32);
        let (name, parent) = (name.to_owned(), Some(default_parent(is_static)));
        let first = *self.regions.names[class].entry(name.clone()).or_insert(id);
        if first != id {
            let other = self.regions[first].span;
            let message = format!("`{}` has two regions or fields called `{name}`", self.program[class].name);
            let error = Diagnostic::rejected(BAD_HIERARCHY, "Region-Name", span.max(other), message);
            self.errors.push(error.with_related(span.min(other), "first declared here"));
        }
        let (class, is_misplaced) = (Some(class), first != id);
        self.regions.regions.push(Region {
            name,
            span,
            class,
            access,
            is_static,
            parent,
            is_misplaced,
            ..Region::default()
        });
        id
    }

    /// Region-Name and Region-Interface.
    fn check_abstract(&mut self, region: RegionId, class: ClassId) {
        let Region { name, span, is_static, .. } = &self.regions[region];
        if RegionId::BUILT_IN.iter().any(|&built_in| self.regions[built_in].name == *name) {
            let message = format!("`{name}` is built in, so it can't be declared");
            self.errors.push(Diagnostic::rejected(BAD_HIERARCHY, "Region-Name", *span, message));
        } else if self.program[class].is_interface && !is_static {
            let message = format!("an interface can't declare the instance region `{name}`");
            let error = Diagnostic::rejected(BAD_HIERARCHY, "Region-Interface", *span, message);
            self.errors.push(error.with_hint("make it `static`, or declare it in an abstract class"));
        }
    }

    /// Parent-Field and Parent-Static.
    fn place(&mut self, region: RegionId, class: ClassId, path: &[Name]) {
        let Some(parent) = self.names(class).own(path) else {
            self.regions[region].is_misplaced = true;
            return;
        };
        let (inner, outer) = (&self.regions[region], &self.regions[parent]);
        let fault = |rule, message: String, hint: &str| {
            Diagnostic::rejected(BAD_HIERARCHY, rule, span_of(path), message).with_hint(hint)
        };
        let error = if outer.field.is_some() {
            let message = format!("`{}` can't lie in `{}`, which is a field", inner.name, outer.name);
            fault("Parent-Field", message, "declare a region, and put both in it")
        } else if inner.is_static && !outer.is_static {
            let message =
                format!("`{}` is static, so it can't lie in the instance region `{}`", inner.name, outer.name);
            fault("Parent-Static", message, "each object has its own instance regions; name a static one")
        } else {
            self.regions[region].parent = Some(parent);
            return;
        };
        self.errors.push(error);
        self.regions[region].is_misplaced = true;
    }

    /// Parent-Cycle.
    fn break_cycles(&mut self) {
        let mut reached_from = vec![None; self.regions.regions.len()];
        for start in self.regions.ids() {
            let mut next = Some(start);
            while let Some(region) = next.filter(|region| reached_from[region.0 as usize].is_none()) {
                reached_from[region.0 as usize] = Some(start);
                next = self.regions[region].parent;
            }
            if let Some(region) = next.filter(|region| reached_from[region.0 as usize] == Some(start)) {
                self.break_cycle(region);
            }
        }
    }

    fn break_cycle(&mut self, member: RegionId) {
        let others = self.regions.ancestors(member).skip(1).take_while(|&other| other != member);
        let first = others.fold(member, RegionId::min);
        let Region { name, span, parent, is_static, .. } = &self.regions[first];
        let mut error = Diagnostic::rejected(BAD_HIERARCHY, "Parent-Cycle", *span, format!("`{name}` lies in itself"));
        if let Some(parent) = parent.filter(|&parent| parent != first).map(|parent| &self.regions[parent]) {
            error = error.with_related(parent.span, format!("its parent `{}` leads back to it", parent.name));
        }
        self.errors.push(error);
        self.regions[first].parent = Some(default_parent(*is_static));
        self.regions[first].is_misplaced = true;
    }

    fn mapping(&mut self, id: FieldId) -> Option<Mapping> {
        let field = &self.program[id];
        let default = (RegionId::INSTANCE, self.regions.of_field(id));
        let Some(written) = &field.mapping else {
            return is_unshared(self.program, field).then(|| Mapping { entries: vec![default], is_faulty: false });
        };
        if !is_unshared(self.program, field) {
            self.report_needless(field, written);
            return None;
        }
        let reported = self.errors.len();
        let mut names = self.names(field.class);
        let resolve = |(from, to): &(Name, Vec<Name>)| names.member(&field.java, from).zip(names.own(to));
        let mut entries: Vec<_> = written.entries.iter().filter_map(resolve).collect();
        entries.sort_by_key(|&(from, to)| (Reverse(self.regions[from].extent.first), to));
        entries.dedup();
        let is_misplaced =
            entries.iter().any(|&(from, to)| self.regions[from].is_misplaced || self.regions[to].is_misplaced);
        if self.errors.len() == reported && !is_misplaced {
            self.errors.extend(self.mapping_fault(field, written.span, &entries));
        }
        entries.retain(|&(from, _)| self.regions.includes(RegionId::INSTANCE, from));
        entries.extend(entries.last().is_none_or(|&(from, _)| from != RegionId::INSTANCE).then_some(default));
        Some(Mapping { entries, is_faulty: is_misplaced || self.errors.len() > reported })
    }

    /// Map-Unshared. A string or a box fits every annotation.
    fn report_needless(&mut self, field: &Field, written: &tree::Mapping) {
        if !field.written.is_marked(MarkWord::Unshared) {
            let message = format!("`{}` isn't unshared, so its object's regions can't be mapped", field.name);
            let error = Diagnostic::rejected(BAD_MAPPING, "Map-Unshared", written.span, message);
            self.errors.push(error.with_hint("mark the field `unshared`, or remove the mapping"));
        }
    }

    /// Map-Domain, Map-Static, Map-Instance and Map-Hierarchy. Each entry comes before those of its ancestors.
    fn mapping_fault(&self, field: &Field, span: Span, entries: &[(RegionId, RegionId)]) -> Option<Diagnostic> {
        let regions = &self.regions;
        let name = |region: RegionId| &regions[region].name;
        let fault = |rule, message: String| Diagnostic::rejected(BAD_MAPPING, rule, span, message);
        if let Some(&(from, _)) = entries.iter().find(|&&(from, _)| !regions.includes(RegionId::INSTANCE, from)) {
            return Some(fault(
                "Map-Domain",
                format!("`{}` doesn't lie in `Instance`, so it can't be mapped", name(from)),
            ));
        }
        if let Some(&(_, to)) = entries.iter().find(|&&(_, to)| field.is_static && !regions[to].is_static) {
            let message =
                format!("`{}` is static, so it can't map into the instance region `{}`", field.name, name(to));
            return Some(fault("Map-Static", message));
        }
        if entries.last().is_none_or(|&(from, _)| from != RegionId::INSTANCE) {
            let error =
                fault("Map-Instance", format!("the mapping of `{}` doesn't say where `Instance` goes", field.name));
            return Some(error.with_hint(if field.is_static {
                "add `Instance in All`"
            } else {
                "add `Instance in Instance`"
            }));
        }
        let mut enclosing: Vec<(RegionId, RegionId)> = Vec::new();
        for &(from, to) in entries.iter().rev() {
            while enclosing.pop_if(|&mut (outer, _)| !regions.includes(outer, from)).is_some() {}
            match enclosing.last() {
                Some(&(outer, _)) if outer == from => {
                    return Some(fault("Map-Domain", format!("`{}` is mapped twice", name(from))));
                }
                Some(&(outer, image)) if !regions.includes(image, to) => {
                    let [from, to, outer, image] = [from, to, outer, image].map(name);
                    let message =
                        format!("`{from}` lies in `{outer}`, so it must map inside `{image}`, as `{outer}` does");
                    return Some(
                        fault("Map-Hierarchy", message).with_label(format!("`{to}` doesn't lie in `{image}`")),
                    );
                }
                _ => enclosing.push((from, to)),
            }
        }
        None
    }

    fn names(&mut self, from: ClassId) -> Names<'_> {
        Names { program: self.program, regions: &self.regions, from, errors: self.errors }
    }
}
