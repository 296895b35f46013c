//! Finds the regions that annotations name, and reports the names that are unknown or out of reach.

use super::hierarchy::{Hierarchy, RegionId};
use super::{BAD_TARGET, PRIVATE_NAME};
use crate::program::{Access, ClassId, Program, Type, UNKNOWN_NAME};
use crate::syntax::tree::Name;
use crate::syntax::{Diagnostic, Span};

/// Looks names up as the code of one class sees them. Whatever gives `None` has reported why.
pub struct Names<'a> {
    pub program: &'a Program,
    pub regions: &'a Hierarchy,
    pub from: ClassId,
    pub errors: &'a mut Vec<Diagnostic>,
}

impl Names<'_> {
    /// `R` or `C.R`.
    pub fn path(&mut self, path: &[Name]) -> Option<RegionId> {
        let (name, qualifier) = path.split_last()?;
        if !qualifier.is_empty() {
            let class = self.class(qualifier)?;
            return self.member(&Type::raw(class), name);
        }
        let (program, regions) = (self.program, self.regions);
        let found = program.enclosing(self.from).find_map(|class| regions.of_class(program, class, &name.text));
        self.found(found, &Type::raw(self.from), name)
    }

    /// The same, where an instance region must be one that `this` has.
    pub fn own(&mut self, path: &[Name]) -> Option<RegionId> {
        let id = self.path(path)?;
        let (program, region) = (self.program, &self.regions[id]);
        let Some(class) = region.class.filter(|&class| !region.is_static && !program.is_subclass(self.from, class))
        else {
            return Some(id);
        };
        let (class, from) = (&program[class].name, &program[self.from].name);
        let message = format!("`{}` is a region of each `{class}`, and a `{from}` has none", region.name);
        self.errors.push(Diagnostic::rejected(BAD_TARGET, "Region-Scope", span_of(path), message));
        None
    }

    pub fn member(&mut self, java: &Type, name: &Name) -> Option<RegionId> {
        self.found(self.regions.of_type(self.program, java, &name.text), java, name)
    }

    pub fn class(&mut self, path: &[Name]) -> Option<ClassId> {
        let class = self.program.class_named(path, self.from);
        if class.is_none() {
            let span = span_of(path);
            let message = format!("no class or parameter is called `{}`", self.program.sources.excerpt(span));
            self.errors.push(Diagnostic::invalid(UNKNOWN_NAME, span, message));
        }
        class
    }

    fn found(&mut self, found: Option<RegionId>, java: &Type, name: &Name) -> Option<RegionId> {
        match found {
            None => self.report_unknown(java, name),
            Some(region) if !self.regions.is_accessible(self.program, region, self.from) => {
                self.report_hidden(region, name);
            }
            Some(_) => {}
        }
        found
    }

    fn report_unknown(&mut self, java: &Type, name: &Name) {
        /// Looking for a near name costs as much as there are names, so a flood of errors goes without.
        const MOST_SUGGESTIONS: usize = 100;
        let (program, regions) = (self.program, self.regions);
        let message = format!("`{}` has no region or field called `{}`", program.type_name(java), name.text);
        let mut error = Diagnostic::invalid(UNKNOWN_NAME, name.span, message);
        if self.errors.len() < MOST_SUGGESTIONS {
            let classes = program.class_of(java).into_iter().flat_map(|class| program.lookup_order(class));
            let declared = classes.flat_map(|class| regions.names[class].values().copied());
            let known = declared.chain([RegionId::ALL, RegionId::INSTANCE]);
            error = error.with_nearest(&name.text, known.map(|region| regions[region].name.as_str()));
        }
        self.errors.push(error);
    }

    /// Region-Access.
    fn report_hidden(&mut self, region: RegionId, name: &Name) {
        let region = &self.regions[region];
        let class = region.class.map_or("", |class| &self.program[class].name);
        let message = match region.access {
            Access::Private => format!("`{}` is private to `{class}`", name.text),
            _ => format!("`{}` isn't public in `{class}`, which is in another package", name.text),
        };
        let error = Diagnostic::rejected(PRIVATE_NAME, "Region-Access", name.span, message)
            .with_related(region.span, "declared here")
            .with_hint("name a visible region that it lies in");
        self.errors.push(error);
    }
}

pub fn span_of(path: &[Name]) -> Span {
    path.first().zip(path.last()).map(|(first, last)| first.span.to(last.span)).unwrap_or_default()
}
