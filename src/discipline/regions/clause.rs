//! Each method's clause, with its names resolved (§2.3).

use super::effect::{Effect, Speller, Target};
use super::hierarchy::{Hierarchy, RegionId};
use super::names::Names;
use super::{BAD_TARGET, PRIVATE_NAME};
use crate::program::{Access, LibraryEffect, Local, Method, MethodId, Program, Type};
use crate::syntax::tree::{self, Name, TargetKind};
use crate::syntax::{Diagnostic, Span};

#[derive(Clone, Debug, Default)]
pub struct Clause {
    /// In the terms of the method's inputs.
    pub effects: Vec<Effect>,
    /// A target had no meaning. That has been reported, and the body isn't held to the rest.
    pub is_incomplete: bool,
}

impl Clause {
    /// An implicit constructor's is left empty, to be inferred.
    pub fn of(program: &Program, regions: &Hierarchy, id: MethodId, errors: &mut Vec<Diagnostic>) -> Self {
        let method = &program[id];
        let Some(written) = &method.clause else {
            return Self { effects: unwritten(program, id).into_iter().collect(), is_incomplete: false };
        };
        let mut resolver = Resolver { names: Names { program, regions, from: method.class, errors }, id, method };
        let mut clause = Self::default();
        for (is_write, targets) in [(false, &written.reads), (true, &written.writes)] {
            for target in targets {
                match resolver.target(target) {
                    Some(target) => clause.effects.push(Effect { is_write, target }),
                    None => clause.is_incomplete = true,
                }
            }
        }
        clause
    }

    pub fn allows(&self, effect: Effect, regions: &Hierarchy) -> bool {
        self.is_incomplete || self.effects.iter().any(|allowed| allowed.includes(effect, regions))
    }

    pub fn allows_everything(&self) -> bool {
        self.is_incomplete || self.effects.contains(&Effect::WRITES_ALL)
    }
}

fn unwritten(program: &Program, method: MethodId) -> Option<Effect> {
    let on_receiver = |is_write| Some(Effect::new(is_write, Some(Local::THIS), RegionId::INSTANCE));
    match program[method].library_effect {
        LibraryEffect::ReadsReceiver => on_receiver(false),
        LibraryEffect::WritesReceiver => on_receiver(true),
        _ => (program.is_user(method) && !program[method].is_implicit).then_some(Effect::WRITES_ALL),
    }
}

struct Resolver<'a> {
    names: Names<'a>,
    id: MethodId,
    method: &'a Method,
}

impl Resolver<'_> {
    fn target(&mut self, written: &tree::Target) -> Option<Target> {
        let target = match &written.kind {
            TargetKind::Any { class, region } => Target { object: None, region: self.of_any(class, region)? },
            TargetKind::Path { names, depth: None, under: false } => self.path(names, written.span)?,
            TargetKind::Path { .. } => {
                return self.refuse(written.span, "is a shape of `ownership`, not a region", "name a region: `v.R`");
            }
        };
        let target =
            Target { object: target.object.filter(|_| !self.names.regions[target.region].is_static), ..target };
        self.check_abstraction(target, written.span);
        Some(target)
    }

    /// Arrays count as objects of a class `Array`.
    fn of_any(&mut self, class: &[Name], region: &Name) -> Option<RegionId> {
        let program = self.names.program;
        let is_array = matches!(class, [only] if only.text == "Array")
            && (region.text == "[]" || program.class_named(class, self.method.class).is_none());
        let class = if is_array { program.known.object } else { self.names.class(class)? };
        self.names.member(&Type::raw(class), region)
    }

    fn path(&mut self, path: &[Name], span: Span) -> Option<Target> {
        let (program, regions, body) = (self.names.program, self.names.regions, &self.method.body);
        let (first, rest) = path.split_first()?;
        let input = self.method.inputs().find(|&input| body.name(input) == Some(&first.text));
        let is_region = |class| regions.of_class(program, class, &first.text).is_some();
        let is_member = program.enclosing(self.method.class).any(is_region);
        let is_class = || program.class_named(&path[..path.len() - 1], self.method.class).is_some();
        match (input, rest) {
            (None, _) if first.text == "this" => {
                self.refuse(span, "needs a `this`, and static code has none", STATIC_HINT)
            }
            (Some(input), _) if !body[input].java.is_reference() && (!is_member || !rest.is_empty()) => {
                self.refuse(span, "speaks of a primitive value, which has no regions", "leave it out")
            }
            (Some(_), []) if !is_member => self.refuse(
                span,
                "names an object, not a region",
                &format!("all of its state is `{}.Instance`", first.text),
            ),
            (_, []) => self.unqualified(path, span),
            (Some(input), [name]) => {
                Some(Target { object: Some(input), region: self.names.member(&body[input].java, name)? })
            }
            (None, _) if !is_member || is_class() => self.of_class(path, span),
            _ => self.refuse(span, "goes through a field, which a target can't", PATH_HINT),
        }
    }

    fn unqualified(&mut self, path: &[Name], span: Span) -> Option<Target> {
        let region = self.names.own(path)?;
        if !self.names.regions[region].is_static && !self.method.has_receiver() {
            return self.refuse(span, "is a region of `this`, and static code has none", STATIC_HINT);
        }
        Some(Target { object: Some(Local::THIS), region })
    }

    fn of_class(&mut self, path: &[Name], span: Span) -> Option<Target> {
        let region = self.names.path(path)?;
        if !self.names.regions[region].is_static {
            let hint = format!("say whose it is, or write `{}`", self.speller().global(region));
            return self.refuse(span, "isn't static: each object has its own", &hint);
        }
        Some(Target { object: None, region })
    }

    /// Clause-Private: callers and subclasses must be able to read the clause.
    fn check_abstraction(&mut self, target: Target, span: Span) {
        let (program, regions) = (self.names.program, self.names.regions);
        let region = &regions[target.region];
        let is_reported = !regions.is_accessible(program, target.region, self.method.class);
        if region.access != Access::Private || self.method.access == Access::Private || is_reported {
            return;
        }
        let visible = self.speller().promote(Effect { is_write: false, target }).target;
        let message =
            format!("`{}` isn't private, so its clause can't name the private `{}`", self.method.name, region.name);
        let error = Diagnostic::rejected(PRIVATE_NAME, "Clause-Private", span, message)
            .with_related(region.span, "declared private here")
            .with_hint(format!("name `{}`, which it lies in", self.speller().target(visible)));
        self.names.errors.push(error);
    }

    /// Clause-Target.
    fn refuse(&mut self, span: Span, fault: &str, hint: &str) -> Option<Target> {
        let message = format!("`{}` {fault}", self.names.program.sources.excerpt(span));
        self.names.errors.push(Diagnostic::rejected(BAD_TARGET, "Clause-Target", span, message).with_hint(hint));
        None
    }

    fn speller(&self) -> Speller<'_> {
        Speller { program: self.names.program, regions: self.names.regions, method: self.id }
    }
}

const STATIC_HINT: &str = "name a parameter's region, `p.R`, or every object's, `any(C).R`";
const PATH_HINT: &str = "write `any(C).R`; if the field is unshared, name the region that it maps into";
