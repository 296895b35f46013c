//! Subtyping (§2.5). Java has judged the classes already, so this judges owners and immutabilities alone.

use std::sync::Arc;

use super::assumptions::Assumptions;
use super::parameters::{Form, Sort};
use super::term::{Instance, Term};
use crate::program::{ClassId, ParameterId, Variance};

/// Subtyping with wildcards is undecidable, so a question that takes more turns than this gets a no.
const MOST_TURNS: u32 = 500;

/// Why one type isn't a subtype of another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mismatch {
    Owner {
        given: Term,
        wanted: Term,
    },
    Immutability {
        given: Term,
        wanted: Term,
    },
    /// An argument is wider, in a type that can be written through.
    Invariant,
    /// The argument for this parameter is wider.
    NoVariant(ParameterId),
    Elements,
    /// The wanted type depends on something that isn't known here.
    Captured,
    Other,
}

type Verdict = Result<(), Mismatch>;

impl Assumptions<'_> {
    pub fn compare(&self, given: &Term, wanted: &Term) -> Verdict {
        self.fits(given, wanted, &mut { MOST_TURNS })
    }

    pub fn is_subtype(&self, given: &Term, wanted: &Term) -> bool {
        self.compare(given, wanted).is_ok()
    }

    /// Whether an argument meets a bound of a parameter of that sort.
    pub fn meets(&self, sort: Sort, argument: &Term, bound: &Term) -> bool {
        match sort {
            Sort::Owner => self.is_inside(argument, bound),
            Sort::Immutability => self.is_below(argument, bound),
            Sort::Type => self.is_subtype(argument, bound),
        }
    }

    /// How a value's type looks as one of its ancestors, with what it leaves open captured.
    pub fn view_as(&self, term: &Term, class: ClassId) -> Instance {
        let parameters = &self.declarations.parameters;
        let own = capture(self.nearest_instance(term, class));
        if own.class == class {
            return own;
        }
        let head = Instance::new(class, own.owner.clone(), own.immutability.clone());
        if parameters.rest(class).is_empty() {
            return head;
        }
        let Some(inherited) = self.declarations.inherited(own.class, class) else {
            let unknown =
                if *term == Term::Unknown { Term::Unknown } else { parameters.wildcard(Term::AnyOwner).captured() };
            return head.with_rest(parameters.rest(class).iter().map(|_| unknown.clone()));
        };
        let is_exact = own.immutability != Term::ReadOnly && self.inexact_parameter(&own.immutability).is_none();
        let real = if is_exact { own } else { Instance { immutability: own.immutability.captured(), ..own } };
        head.with_rest(inherited.iter().map(|argument| parameters.instantiate(argument, &real, &[])))
    }

    /// Whether two arguments surely stand for the same.
    pub fn is_same(&self, first: &Term, second: &Term) -> bool {
        match (self.settled(first), self.settled(second)) {
            (Term::Unknown, _) | (_, Term::Unknown) | (Term::Plain(_), Term::Plain(_)) => true,
            (Term::Captured(_), _) => false,
            // An unchecked cast can change an argument's class, as in Java, but nothing else about it.
            (Term::Class(first), Term::Class(second)) => {
                (first.class == second.class || (first.rest.is_empty() && second.rest.is_empty()))
                    && first.arguments().zip(second.arguments()).all(|(this, that)| self.is_same(this, that))
            }
            (Term::Array(first), Term::Array(second)) => self.is_same(first, second),
            (Term::Wildcard(this, first), Term::Wildcard(that, second)) => this == that && self.is_same(first, second),
            (first, second) => first == second,
        }
    }

    /// The class type that is known of a value, on the way to `class` if there are several.
    fn nearest_instance(&self, term: &Term, class: ClassId) -> Instance {
        let program = self.declarations.program();
        let object = |owner, immutability| Instance::new(program.known.object, owner, immutability);
        let mut term = term;
        loop {
            term = match term {
                Term::Class(instance) => return Instance::clone(instance),
                Term::Plain(plain) => return Instance::new(*plain, Term::World, Term::Mutable),
                Term::Array(_) => return object(Term::World, Term::Mutable),
                Term::Captured(known) | Term::Wildcard(Variance::Extends, known) => known,
                Term::Wildcard(Variance::Super, _) => return object(Term::AnyOwner, Term::ReadOnly),
                Term::Parameter(variable) => {
                    let bounds = &self.declarations.bounds[*variable];
                    let leads_there =
                        |bound: &&Term| matches!(bound, Term::Class(it) if program.is_subclass(it.class, class));
                    match bounds.iter().find(leads_there).or(bounds.first()) {
                        Some(bound) => bound,
                        None if self.is_inside(&Term::World, term) => return object(Term::World, Term::ReadOnly),
                        None => return object(Term::AnyOwner, Term::ReadOnly),
                    }
                }
                _ => return object(Term::Unknown, Term::Unknown),
            }
        }
    }

    fn fits(&self, given: &Term, wanted: &Term, turns: &mut u32) -> Verdict {
        *turns = turns.checked_sub(1).ok_or(Mismatch::Other)?;
        match (given, wanted) {
            (Term::Null | Term::Primitive(_) | Term::Plain(_) | Term::Unknown, _) | (_, Term::Unknown) => Ok(()),
            (Term::Parameter(_), _) if given == wanted => Ok(()),
            (_, Term::Captured(known)) => match &**known {
                Term::Wildcard(Variance::Super, lower) => self.fits(given, lower, turns),
                _ => Err(Mismatch::Captured),
            },
            (Term::Captured(known) | Term::Wildcard(Variance::Extends, known), _) => self.fits(known, wanted, turns),
            (_, Term::Class(wanted)) => self.instance_fits(&self.view_as(given, wanted.class), wanted, turns),
            (Term::Parameter(variable), _) => {
                self.fits(self.declarations.bounds[*variable].first().ok_or(Mismatch::Other)?, wanted, turns)
            }
            (Term::Array(given), Term::Array(wanted)) => require(self.elements_fit(given, wanted), Mismatch::Elements),
            _ => Err(Mismatch::Other),
        }
    }

    fn instance_fits(&self, given: &Instance, wanted: &Instance, turns: &mut u32) -> Verdict {
        self.owner_fits(&given.owner, &wanted.owner)?;
        self.immutability_fits(&given.immutability, &wanted.immutability)?;
        let may_widen = self.settled(&wanted.immutability).forbids_writes();
        let parameters = self.declarations.parameters.rest(wanted.class);
        for ((&parameter, given), wanted) in parameters.iter().zip(given.rest.iter()).zip(wanted.rest.iter()) {
            match (wanted, self.declarations.parameters.sort(parameter)) {
                _ if self.is_same(given, wanted) => {}
                (_, Sort::Owner) => self.owner_fits(given, wanted)?,
                (Term::Wildcard(Variance::Extends, upper), _) => self.fits(given, upper, turns)?,
                (Term::Wildcard(Variance::Super, lower), _) => self.fits(lower, given, turns)?,
                (_, sort) => {
                    match sort {
                        Sort::Type if matches!(given, Term::Plain(_)) => return Err(Mismatch::Other),
                        Sort::Type => self.fits(given, wanted, turns)?,
                        _ => self.immutability_fits(given, wanted)?,
                    }
                    require(may_widen, Mismatch::Invariant)?;
                    require(self.declarations.variances.is_covariant(parameter), Mismatch::NoVariant(parameter))?;
                }
            }
        }
        Ok(())
    }

    /// Owners never vary, but `?` and a read-only `Modifier` stand for several.
    fn owner_fits(&self, given: &Term, wanted: &Term) -> Verdict {
        match wanted {
            Term::AnyOwner => Ok(()),
            Term::AnyModifier if is_modifier(given) => Ok(()),
            _ if self.is_same(given, wanted) => Ok(()),
            Term::Captured(_) => Err(Mismatch::Captured),
            _ => Err(Mismatch::Owner { given: given.clone(), wanted: wanted.clone() }),
        }
    }

    fn immutability_fits(&self, given: &Term, wanted: &Term) -> Verdict {
        match wanted {
            _ if self.is_below(given, wanted) => Ok(()),
            Term::Captured(_) => Err(Mismatch::Captured),
            _ => Err(Mismatch::Immutability { given: given.clone(), wanted: wanted.clone() }),
        }
    }

    /// Java checks the class of what is stored in an array, so whatever gets past that must have the right arguments.
    fn elements_fit(&self, given: &Term, wanted: &Term) -> bool {
        match (given, wanted) {
            _ if self.is_same(given, wanted) => true,
            (Term::Plain(_) | Term::Primitive(_), _) => true,
            (Term::Array(given), Term::Array(wanted)) => self.elements_fit(given, wanted),
            (Term::Array(_), Term::Class(_)) => {
                !given.any(&mut |part| matches!(part, Term::Class(_) | Term::Parameter(_)))
            }
            (Term::Class(own), Term::Class(wanted)) => {
                let above = self.view_as(given, wanted.class);
                let has_one_head = self.declarations.parameters.form(own.class) == Form::Ordinary;
                let compared = above.arguments().zip(wanted.arguments());
                own.rest.iter().all(|argument| above.rest.contains(argument))
                    && compared.skip(if has_one_head { 2 } else { 0 }).all(|(this, that)| self.is_same(this, that))
            }
            _ => false,
        }
    }
}

pub fn is_modifier(owner: &Term) -> bool {
    match owner {
        Term::Captured(known) => **known == Term::AnyModifier,
        _ => matches!(owner, Term::Modifier | Term::AnyModifier | Term::ModifierOf(_)),
    }
}

fn capture(instance: Instance) -> Instance {
    let is_open = |argument: &Term| matches!(argument, Term::AnyOwner | Term::AnyModifier | Term::Wildcard(..));
    if !instance.arguments().any(is_open) {
        return instance;
    }
    let close = |argument: &Term| if is_open(argument) { argument.captured() } else { argument.clone() };
    let rest: Arc<[Term]> = instance.rest.iter().map(close).collect();
    Instance { owner: close(&instance.owner), rest, ..instance }
}

fn require(holds: bool, otherwise: Mismatch) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise) }
}
