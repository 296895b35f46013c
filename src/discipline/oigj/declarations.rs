//! The declared types of all classes and members, as terms. The checker and the monitor both start from these.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::parameters::{Parameters, Sort};
use super::reading::{Reader, Scope};
use super::term::{Instance, Term};
use super::variance::Variances;
use crate::program::{ClassId, FieldId, MarkWord, Method, MethodId, MethodKind, ParameterId, Program, Table};
use crate::syntax::Diagnostic;

#[derive(Debug)]
pub struct Declarations {
    pub parameters: Parameters,
    pub bounds: Table<ParameterId, Vec<Term>>,
    /// One for each written supertype.
    pub supertypes: Table<ClassId, Vec<Term>>,
    pub fields: Table<FieldId, FieldType>,
    pub signatures: Table<MethodId, Signature>,
    pub variances: Variances,
    /// For a class and a generic ancestor: the rest of the ancestor's arguments, in the class's own terms.
    inherited: FxHashMap<(ClassId, ClassId), Arc<[Term]>>,
}

#[derive(Debug)]
pub struct FieldType {
    pub declared: Term,
    pub is_assignable: bool,
}

#[derive(Debug)]
pub struct Signature {
    /// Without the receiver.
    pub inputs: Vec<Term>,
    pub result: Term,
    pub guard: Vec<(ParameterId, Term)>,
    /// Pairs whose first lies inside the owner of the second. The body assumes them, and each call must show them.
    pub nesting: Vec<(Term, Term)>,
}

impl Declarations {
    pub fn new(program: &Arc<Program>, errors: &mut Vec<Diagnostic>) -> Self {
        let parameters = Parameters::new(program);
        let mut reader = Reader { parameters: &parameters, scope: Scope::Header, allows_any: false, errors };
        let mut bounds = program.parameters.map(|_, _| Vec::new());
        let supertypes = program.classes.map(|_, class| {
            read_bounds(&mut reader, &class.parameters, &mut bounds);
            class.written_supertypes.iter().map(|above| reader.read(above)).collect()
        });
        let fields = program.fields.map(|_, field| {
            reader.scope = Scope::of_member(field.is_static);
            FieldType {
                declared: reader.read(&field.written),
                is_assignable: field.written.is_marked(MarkWord::Assignable),
            }
        });
        let signatures = program.methods.map(|_, method| {
            reader.scope = Scope::of_member(!method.has_receiver());
            read_bounds(&mut reader, &method.type_parameters, &mut bounds);
            read_signature(&mut reader, method)
        });
        let (variances, inherited) = Default::default();
        let mut declarations = Self { parameters, bounds, supertypes, fields, signatures, variances, inherited };
        declarations.inherit();
        declarations.variances = Variances::new(&declarations);
        for method in program.methods.ids().filter(|&method| !program[method].type_parameters.is_empty()) {
            declarations.signatures[method].nesting = declarations.implied_nesting(method);
        }
        declarations
    }

    #[inline]
    pub fn program(&self) -> &Program {
        &self.parameters.program
    }

    pub fn name(&self, term: &Term) -> String {
        self.parameters.name(term)
    }

    #[inline]
    pub fn inherited(&self, class: ClassId, ancestor: ClassId) -> Option<&[Term]> {
        self.inherited.get(&(class, ancestor)).map(|rest| &**rest)
    }

    /// What a direct supertype makes of the rest of an ancestor's arguments.
    pub fn inherited_through(&self, above: &Instance, ancestor: ClassId) -> Option<Arc<[Term]>> {
        if above.class == ancestor {
            return Some(Arc::clone(&above.rest));
        }
        let rest = self.inherited(above.class, ancestor)?;
        Some(rest.iter().map(|argument| self.parameters.instantiate(argument, above, &[])).collect())
    }

    /// The types that a call must supply something for: the parameters', and the bounds of the method's own.
    pub fn demands(&self, method: MethodId) -> impl Iterator<Item = &Term> {
        let bounds = self.program()[method].type_parameters.iter().flat_map(|&parameter| &self.bounds[parameter]);
        self.signatures[method].inputs.iter().chain(bounds)
    }

    /// The paper's `O(T)`. An owner is its own, and so is a type variable with no bound.
    pub fn owner_of<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        loop {
            term = match term {
                Term::Class(instance) => return &instance.owner,
                Term::Array(_) | Term::Plain(_) | Term::Primitive(_) | Term::Null => return &Term::World,
                Term::Parameter(variable) if self.parameters.sort(*variable) == Sort::Type => {
                    let Some(bound) = self.bounds[*variable].first() else { return term };
                    bound
                }
                _ => return term,
            }
        }
    }

    /// Calls `visit` with each type in a term, beside each of its arguments whose owner it must lie inside.
    pub fn nested_pairs(&self, term: &Term, visit: &mut impl FnMut(&Term, &Term)) {
        let mut pair = |holder: &Term, held: &Term| match held {
            Term::AnyOwner => {}
            Term::Wildcard(_, bound) if self.owner_of(bound).is_vague() => {}
            Term::Wildcard(_, bound) => visit(holder, bound),
            _ => visit(holder, held),
        };
        term.any(&mut |part| {
            match part {
                Term::Array(element) => pair(part, element),
                Term::Class(instance) => {
                    let arguments = self.parameters.rest(instance.class).iter().zip(instance.rest.iter());
                    let owned = arguments.filter(|(each, _)| self.parameters.sort(**each) != Sort::Immutability);
                    owned.for_each(|(_, argument)| pair(part, argument));
                }
                _ => {}
            }
            false
        });
    }

    fn inherit(&mut self) {
        let program = Arc::clone(&self.parameters.program);
        let mut classes: Vec<_> = program.classes.ids().collect();
        // Each class then comes after its supertypes.
        classes.sort_by_key(|&class| program[class].ancestors.len());
        for class in classes {
            for &ancestor in program[class].ancestors.iter().filter(|&&ancestor| ancestor != class) {
                let wanted = self.parameters.rest(ancestor);
                let through = |above: &Term| match above {
                    Term::Class(above) => self.inherited_through(above, ancestor),
                    _ => None,
                };
                if !wanted.is_empty() {
                    let found = self.supertypes[class].iter().find_map(through);
                    let rest = found.unwrap_or_else(|| wanted.iter().map(|_| Term::Unknown).collect());
                    self.inherited.insert((class, ancestor), rest);
                }
            }
        }
    }

    /// No bound can say that an owner lies inside that of a type variable, so a method's header says it by using
    /// the two together.
    fn implied_nesting(&self, method: MethodId) -> Vec<(Term, Term)> {
        let is_own = |term: &Term, sort| matches!(term, Term::Parameter(own) if self.parameters.is_of_method(*own) && self.parameters.sort(*own) == sort);
        let mut nesting = Vec::new();
        for term in self.demands(method).chain([&self.signatures[method].result]) {
            self.nested_pairs(term, &mut |holder, held| {
                let pair = (self.owner_of(holder).clone(), self.owner_of(held).clone());
                let is_implied = (is_own(&pair.0, Sort::Owner) && matches!(pair.1, Term::Parameter(_)))
                    || (is_own(&pair.1, Sort::Type) && !pair.0.is_vague());
                if is_implied && !nesting.contains(&pair) {
                    nesting.push(pair);
                }
            });
        }
        nesting
    }
}

impl Signature {
    /// Whether its guard bounds a parameter by just this.
    pub fn requires(&self, parameter: &Term, bound: &Term) -> bool {
        self.guard.iter().any(|(guarded, required)| *parameter == Term::Parameter(*guarded) && required == bound)
    }
}

fn read_bounds(reader: &mut Reader, of: &[ParameterId], bounds: &mut Table<ParameterId, Vec<Term>>) {
    let parameters = reader.parameters;
    for &parameter in of {
        let written = parameters.program[parameter].written_bounds.iter();
        bounds[parameter] =
            written.map(|bound| reader.argument(bound, parameters.sort(parameter), &Term::Unknown)).collect();
    }
}

fn read_signature(reader: &mut Reader, method: &Method) -> Signature {
    let mut guard: Vec<_> = method.guard.iter().filter_map(|guard| reader.guard(guard)).collect();
    if method.kind == MethodKind::Constructor
        && let Term::Parameter(immutability) = reader.parameters.own_type(method.class).immutability
    {
        guard.push((immutability, Term::AssignsFields));
    }
    let result = reader.read(&method.written_result);
    reader.allows_any = true;
    let input = |input| method.body.written(input).map_or(Term::Unknown, |written| reader.read(written));
    let inputs = method.parameters().map(input).collect();
    reader.allows_any = false;
    Signature { inputs, result, guard, nesting: Vec::new() }
}
