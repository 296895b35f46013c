//! EXP-LET: the types of variables, and of the temporaries that several paths set.

use rustc_hash::{FxHashMap, FxHashSet};

use super::types::{Context, Type};
use super::typing::{Place, Typer, hider};
use crate::discipline::locals::add_contexts;
use crate::program::{Assigned, Body, Local, Pc, Shape};

impl Typer<'_> {
    pub fn declare(&mut self, variable: Local) {
        if let Some(written) = self.body.written(variable).filter(|written| !matches!(written.shape, Shape::Inferred)) {
            self.typing.nesting.types[variable] = self.read(written);
            self.typed.insert(variable);
        }
    }

    pub fn assign(&mut self, target: Local, source: Local) {
        let (declared, is_first) = (&self.body[target], self.typed.insert(target));
        let lifted = |typer: &Self| {
            let (found, classes) = (typer.type_of(source), &typer.declarations.classes);
            typer.program.class_of(&declared.java).and_then(|class| classes.lift(found, class)).unwrap_or(found.clone())
        };
        let is_plain = |local| *self.type_of(local) == Type::Plain;
        match &declared.variable {
            Some(variable) if !is_first => {
                let (java, name) = (&declared.java, &|| format!("`{}`", variable.name));
                let wanted = self.type_of(target).clone();
                return self.fit(source, &wanted, Place { rule: "EXP-LET", java, name, declared: Some(declared.span) });
            }
            Some(_) if is_plain(source) => self.set(target, Type::of_world(self.program, &declared.java)),
            None if is_plain(source) => {}
            _ if is_plain(target) => self.set(target, lifted(self)),
            _ => {
                let joined = self.join(target, &lifted(self));
                self.set(target, joined);
            }
        }
        self.note_widening(source, &Type::of_world(self.program, &declared.java));
    }

    /// The type of a conditional. It hides each context on which its arms differ.
    fn join(&mut self, target: Local, second: &Type) -> Type {
        let (first, classes) = (self.type_of(target).clone(), &self.declarations.classes);
        match (&first, second) {
            _ if first == *second => first,
            (Type::Unknown, _) | (_, Type::Unknown) => Type::Unknown,
            (Type::Class { class, contexts, arguments }, Type::Class { contexts: others, arguments: same, .. })
                if arguments == same =>
            {
                let mut hide = hider(&mut self.hidden_count);
                let agreed = |(&one, &other): (&Context, &Context)| if one.agrees_with(other) { one } else { hide() };
                let contexts = contexts.iter().zip(others).map(agreed).collect();
                Type::Class { class: *class, contexts, arguments: arguments.clone() }
            }
            _ => {
                let java = &self.body[target].java;
                let suggested = [&first, second].map(|arm| classes.lift_elements(self.program, arm, java));
                let fits_both = |joined: &Type| [&first, second].iter().all(|arm| classes.is_subtype(arm, joined));
                suggested.into_iter().flatten().find(fits_both).unwrap_or_else(|| self.hidden(target, None))
            }
        }
    }

    /// A value under the Java type that erasure had lost. Only a raw type can make the two differ.
    pub fn narrowed(&mut self, source: Local, target: Local) -> Type {
        let found = self.type_of(source).clone();
        let is_known = |class| match self.program.class_of(&self.body[target].java) {
            Some(wanted) => self.program.is_subclass(class, wanted),
            None => false,
        };
        match found {
            Type::Class { class, .. } if !is_known(class) => self.hidden(target, found.owner()),
            _ => found,
        }
    }

    /// A local's Java type, with no context known but perhaps the owner.
    fn hidden(&mut self, local: Local, mut owner: Option<Context>) -> Type {
        let mut hide = hider(&mut self.hidden_count);
        Type::filled(self.program, &self.body[local].java, &mut || owner.take().unwrap_or_else(&mut hide))
    }
}

/// The variables that come into scope at each instruction, earliest first.
pub fn declarations_by_place(body: &Body) -> FxHashMap<Pc, Vec<Local>> {
    let mut is_seen = body.locals.map(|local, _| local.0 < body.input_count);
    let declared_at = |pc| {
        let new = body.variables_at(pc).take_while(|&local| !std::mem::replace(&mut is_seen[local], true));
        let mut new: Vec<Local> = new.collect();
        new.reverse();
        (!new.is_empty()).then_some((pc, new))
    };
    body.instructions.ids().filter_map(declared_at).collect()
}

pub fn unassigned_contexts(body: &Body, declared: &FxHashMap<Pc, Vec<Local>>) -> FxHashSet<(Pc, Local)> {
    let named_at = |pc: Pc| {
        let mut named = Vec::new();
        let declared = declared.get(&pc).into_iter().flatten().filter_map(|&variable| body.written(variable));
        declared.chain(body[pc].operation.written()).for_each(|written| add_contexts(written, &mut named));
        named.into_iter().filter(|local| local.0 >= body.input_count)
    };
    let mut unassigned = FxHashSet::default();
    if body.instructions.ids().any(|pc| named_at(pc).next().is_some()) {
        Assigned::new(body).walk(|pc, has_value| {
            unassigned.extend(named_at(pc).filter(|&local| !has_value(local)).map(|local| (pc, local)));
        });
    }
    unassigned
}
