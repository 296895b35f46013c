//! Turns a written type into a term, and reports the arguments that are missing, of the wrong sort or out of scope.

use std::sync::Arc;

use super::parameters::{Form, Parameters, Sort, WORDS, word};
use super::term::{Instance, Term};
use super::{BAD_ARGUMENTS, OUT_OF_SCOPE};
use crate::program::{Argument, ClassId, Context, Meaning, Origin, ParameterId, Shape, Written};
use crate::syntax::{Diagnostic, Span};

pub struct Reader<'a> {
    pub parameters: &'a Parameters,
    pub scope: Scope,
    /// Whether an owner may be `?`.
    pub allows_any: bool,
    pub errors: &'a mut Vec<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Instance,
    Static,
    /// A class's bounds and supertypes, which have its parameters but no `this`.
    Header,
}

impl Scope {
    pub fn of_member(is_static: bool) -> Self {
        if is_static { Scope::Static } else { Scope::Instance }
    }
}

impl Reader<'_> {
    pub fn read(&mut self, written: &Written) -> Term {
        match &written.shape {
            Shape::Void => Term::Null,
            Shape::Primitive(primitive) => Term::Primitive(*primitive),
            Shape::Variable(parameter) => Term::Parameter(*parameter),
            Shape::Inferred => Term::Unknown,
            Shape::Class { class, arguments } => self.class(*class, arguments.as_deref(), written.span),
            Shape::Array { element, owner } => {
                if let Some(owner) = owner {
                    self.misfit(owner.span, "an array takes no owner: every array belongs to `World`".into());
                }
                Term::array_of(self.read(element))
            }
        }
    }

    /// WF-Sort. `owner` is that of the type that the argument stands in.
    pub fn argument(&mut self, argument: &Argument, sort: Sort, owner: &Term) -> Term {
        match (argument, sort) {
            (Argument::Context(context), _) => self.context(context, sort, false),
            (Argument::Type(written), Sort::Type) => self.read(written),
            (Argument::Wildcard { bound: Some((variance, bound)), .. }, Sort::Type) => {
                Term::Wildcard(*variance, Arc::new(self.read(bound)))
            }
            // What a `World` type holds is `World`'s too.
            (Argument::Wildcard { bound: None, .. }, Sort::Type) => {
                self.parameters.wildcard(if *owner == Term::World { Term::World } else { Term::AnyOwner })
            }
            (Argument::Wildcard { bound: None, .. }, Sort::Owner) if self.allows_any => Term::AnyOwner,
            (Argument::Wildcard { bound: None, span }, Sort::Owner) => {
                let message = "an owner can be `?` only in the type of a local, a parameter or a cast";
                self.out_of_scope(
                    *span,
                    message.into(),
                    "name the owner, or give the class or method a parameter for it",
                )
            }
            _ => self.wrong_sort(argument.span(), sort),
        }
    }

    /// `<I extends Mutable>?`, as the parameter and its bound.
    pub fn guard(&mut self, (guarded, bound): &(Context, Context)) -> Option<(ParameterId, Term)> {
        match (self.context(guarded, Sort::Immutability, true), self.context(bound, Sort::Immutability, true)) {
            (Term::Unknown, _) | (_, Term::Unknown) => return None,
            (_, Term::Parameter(_)) => self
                .misfit(bound.span, "a guard's bound is `Mutable`, `AssignsFields`, `Immutable` or `ReadOnly`".into()),
            (Term::Parameter(parameter), bound) => return Some((parameter, bound)),
            _ => self.misfit(guarded.span, "a guard bounds one of the class's immutability parameters".into()),
        };
        None
    }

    /// WF-Arity.
    fn class(&mut self, class: ClassId, arguments: Option<&[Argument]>, span: Span) -> Term {
        let parameters = self.parameters;
        let (declared, form, rest) = (&parameters.program[class], parameters.form(class), parameters.rest(class));
        let ordinary = Instance::new(class, Term::World, Term::Mutable);
        let given = match (form, arguments) {
            (Form::Malformed, _) => return Term::Unknown,
            _ if declared.origin == Origin::Opaque => return Term::Unknown,
            (_, None) if declared.is_plain => return Term::Plain(class),
            (_, None) if class == parameters.program.known.object => return parameters.top(Term::World),
            (Form::Ordinary, None) => {
                return ordinary.with_rest(rest.iter().map(|_| parameters.wildcard(Term::World))).into();
            }
            (_, given) => given.unwrap_or_default(),
        };
        let leading = if form == Form::Owned { 2 } else { 0 };
        let is_complete = given.len() == leading + rest.len();
        // What is there still counts at run time, but its own faults would only repeat the count's.
        let reported = self.errors.len();
        let mut instance = if form == Form::Owned { self.head(class, given) } else { ordinary };
        let sorts = rest.iter().map(|&parameter| parameters.sort(parameter));
        let read =
            |(index, sort)| given.get(index).map_or(Term::Unknown, |each| self.argument(each, sort, &instance.owner));
        instance.rest = (leading..).zip(sorts).map(read).collect();
        if !is_complete {
            self.errors.truncate(reported);
            self.wrong_count(class, leading + rest.len(), given.len(), span);
        }
        if declared.is_plain { Term::Plain(class) } else { instance.into() }
    }

    fn head(&mut self, class: ClassId, given: &[Argument]) -> Instance {
        let reported = self.errors.len();
        let mut read =
            |index, sort| given.get(index).map_or(Term::Unknown, |each| self.argument(each, sort, &Term::Unknown));
        let (owner, immutability) = (read(0, Sort::Owner), read(1, Sort::Immutability));
        // Swapping the two, or using both in static code, is one fault.
        self.errors.truncate(reported + 1);
        let is_anybodys = owner == Term::Modifier && immutability.forbids_writes();
        Instance::new(class, if is_anybodys { Term::AnyModifier } else { owner }, immutability)
    }

    /// WF-Scope.
    fn context(&mut self, context: &Context, wanted: Sort, is_in_guard: bool) -> Term {
        let Context { span, name, meaning } = context;
        let (sort, term) = match (meaning, word(name)) {
            (Meaning::Parameter(parameter), _) => (self.parameters.sort(*parameter), Term::Parameter(*parameter)),
            (_, Some(word)) => word,
            (Meaning::This | Meaning::Local(_), _) => {
                let hint = "the parts of `this` are owned by `Dominator` or `Modifier`";
                return self.out_of_scope(*span, format!("`{name}` is a variable, not {}", wanted.described()), hint);
            }
            (Meaning::Word, None) => {
                let message = format!("`{name}` isn't {} in scope here", wanted.described());
                let error = Diagnostic::rejected(OUT_OF_SCOPE, "WF-Scope", *span, message);
                self.errors.push(error.with_nearest(name, WORDS.map(|(word, ..)| word)));
                return Term::Unknown;
            }
        };
        let needs_this = matches!(term, Term::Dominator | Term::Modifier);
        let is_of_class = matches!(term, Term::Parameter(parameter) if !self.parameters.is_of_method(parameter));
        match self.scope {
            _ if sort != wanted => self.wrong_sort(*span, wanted),
            _ if term == Term::AssignsFields && !is_in_guard => self.out_of_scope(
                *span,
                "`AssignsFields` can only be the bound of a guard".into(),
                "write `Mutable`, or `I`",
            ),
            Scope::Static if needs_this || is_of_class => {
                let hint = "static code has only `World`, the fixed immutabilities and its own parameters";
                self.out_of_scope(*span, format!("`{name}` depends on `this`, which static code doesn't have"), hint)
            }
            Scope::Header if needs_this => {
                let hint = "use `World` or one of the class's owner parameters";
                self.out_of_scope(
                    *span,
                    format!("`{name}` depends on `this`, which a class's header doesn't have"),
                    hint,
                )
            }
            _ => term,
        }
    }

    fn wrong_count(&mut self, class: ClassId, wanted: usize, given: usize, span: Span) {
        let (parameters, program) = (self.parameters, &self.parameters.program);
        let (name, plural) = (&program[class].name, if wanted == 1 { "" } else { "s" });
        let hint = match parameters.form(class) {
            _ if class == program.known.object => "write `Object`, or an owner and an immutability".to_owned(),
            Form::Owned => format!("it is declared as `{}`", parameters.name(&parameters.own_type(class).into())),
            _ => format!("`{name}` declares no owner and immutability, so it is always `World` and `Mutable`"),
        };
        let message = format!("`{name}` takes {wanted} argument{plural}, not {given}");
        self.errors.push(Diagnostic::rejected(BAD_ARGUMENTS, "WF-Arity", span, message).with_hint(hint));
    }

    fn wrong_sort(&mut self, span: Span, wanted: Sort) -> Term {
        let choices = match wanted {
            Sort::Owner => ": `World`, `Dominator`, `Modifier` or an owner parameter",
            Sort::Immutability => ": `Mutable`, `Immutable`, `ReadOnly` or an immutability parameter",
            Sort::Type => "",
        };
        let found = self.parameters.program.sources.excerpt(span);
        self.misfit(span, format!("`{found}` stands where {} is needed{choices}", wanted.described()))
    }

    fn misfit(&mut self, span: Span, message: String) -> Term {
        self.errors.push(Diagnostic::rejected(BAD_ARGUMENTS, "WF-Sort", span, message));
        Term::Unknown
    }

    fn out_of_scope(&mut self, span: Span, message: String, hint: &str) -> Term {
        self.errors.push(Diagnostic::rejected(OUT_OF_SCOPE, "WF-Scope", span, message).with_hint(hint));
        Term::Unknown
    }
}
