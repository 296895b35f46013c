//! Reads written types and clauses: which names are contexts where, and whether a type is well formed (TYPE).

use super::names::Names;
use super::nesting::Nesting;
use super::shapes::{Effect, Levels, Shape};
use super::types::{Context, Contexts, Type, arity, takes_any_owner, type_parameter_count};
use super::{BAD_ARITY, BAD_CONTEXT, BAD_NESTING};
use crate::program::{self, Argument, ClassId, Local, Meaning, Origin, Written};
use crate::syntax::tree::{Clause, Target, TargetKind};
use crate::syntax::{Diagnostic, Span};

pub struct Reader<'a> {
    pub names: Names<'a>,
    pub is_static: bool,
    /// Whether a variable surely has its value here.
    pub has_value: &'a dyn Fn(Local) -> bool,
    pub errors: &'a mut Vec<Diagnostic>,
}

impl Reader<'_> {
    pub fn well_formed(&mut self, written: &Written, nesting: &Nesting) -> Type {
        let read = self.read(written);
        self.check_nesting(&read, written.span, nesting);
        read
    }

    pub fn read(&mut self, written: &Written) -> Type {
        self.read_with_owner(written, Context::World)
    }

    /// `usual_owner` is for a library class that is given none.
    pub fn read_with_owner(&mut self, written: &Written, usual_owner: Context) -> Type {
        match &written.shape {
            program::Shape::Void | program::Shape::Primitive(_) => Type::Plain,
            program::Shape::Class { class, arguments } => {
                self.class_type(*class, arguments.as_deref().unwrap_or_default(), usual_owner, written.span)
            }
            program::Shape::Array { element, owner } => {
                let element = self.read(element);
                let owner = owner.as_ref().map(|owner| self.context(owner));
                Type::array(owner.or(element.owner()).unwrap_or(Context::World), element)
            }
            program::Shape::Variable(parameter) => {
                let parameters = &self.names.program[self.names.class].parameters;
                parameters.iter().position(|declared| declared == parameter).map_or(Type::Unknown, Type::Argument)
            }
            program::Shape::Inferred => Type::Unknown,
        }
    }

    /// TYPE: the owner is inside every other context.
    pub fn check_nesting(&mut self, read: &Type, span: Span, nesting: &Nesting) {
        let contexts = read.contexts();
        let outside = contexts
            .first()
            .and_then(|&owner| Some((owner, *contexts.iter().find(|&&other| !nesting.is_inside(owner, other))?)));
        match (outside, read.leaf()) {
            (Some((owner, other)), _) => {
                let [owner, other] = [owner, other].map(|context| self.names.context(context));
                let text = self.names.program.sources.excerpt(span);
                let message = format!("in `{text}`, the owner `{owner}` isn't known to be inside `{other}`");
                let hint = format!("an object that `{owner}` owns could then point into `{other}` from outside");
                let error = Diagnostic::rejected(BAD_NESTING, "TYPE", span, message);
                self.errors.push(error.with_label(format!("needs {owner} ≺* {other}")).with_hint(hint));
            }
            (None, leaf) if leaf != read => self.check_nesting(leaf, span, nesting),
            (None, Type::Class { arguments, .. }) => {
                arguments.iter().for_each(|argument| self.check_nesting(argument, span, nesting));
            }
            _ => {}
        }
    }

    pub fn clause(&mut self, clause: &Clause) -> Vec<Effect> {
        let reads = clause.reads.iter().map(|target| (false, target));
        let all = reads.chain(clause.writes.iter().map(|target| (true, target)));
        all.map(|(is_write, target)| Effect { is_write, shape: self.shape(target) }).collect()
    }

    fn shape(&mut self, target: &Target) -> Shape {
        let program = self.names.program;
        if let TargetKind::Path { names, depth, under } = &target.kind
            && let [name] = &names[..]
        {
            let parameters = &program[self.names.class].parameters;
            let parameter = parameters.iter().find(|&&parameter| program[parameter].name == name.text);
            let input = self.names.method.and_then(|method| {
                program[method].parameters().find(|&input| program[method].body.name(input) == Some(&name.text))
            });
            let meaning = match parameter {
                _ if name.text == "this" => Meaning::This,
                Some(&parameter) => Meaning::Parameter(parameter),
                None => input.map_or(Meaning::Word, Meaning::Local),
            };
            let context = self.context(&program::Context { span: name.span, name: name.text.clone(), meaning });
            return Shape { context, levels: Levels { depth: depth.unwrap_or(0).into(), is_under: *under } };
        }
        let message = format!("`{}` is no effect shape", program.sources.excerpt(target.span));
        let hint = "a shape is `p`, `p.1`, `under(p)` or `under(p.1)`, for a context `p` and any depth";
        self.errors.push(Diagnostic::rejected(BAD_CONTEXT, "FX-BAND", target.span, message).with_hint(hint));
        Shape::band(Context::Faulty(None), 0)
    }

    fn class_type(&mut self, class: ClassId, given: &[Argument], usual_owner: Context, span: Span) -> Type {
        let program = self.names.program;
        if program[class].origin == Origin::Opaque {
            return Type::Unknown;
        }
        if program[class].is_plain {
            return Type::Plain;
        }
        let object = Type::simple(program.known.object, Context::World);
        let (mut contexts, mut arguments) = (Contexts::new(), Vec::new());
        for argument in given {
            match argument {
                Argument::Context(context) => contexts.push(self.context(context)),
                Argument::Type(written) | Argument::Wildcard { bound: Some((_, written)), .. } => {
                    arguments.push(self.read(written));
                }
                Argument::Wildcard { bound: None, .. } => arguments.push(object.clone()),
            }
        }
        let (wanted, wanted_types) = (arity(program, class), type_parameter_count(program, class));
        let takes_owner = takes_any_owner(program, class);
        let has_stray_type = !arguments.is_empty() && arguments.len() != wanted_types;
        let is_right = (contexts.len() == wanted || takes_owner && contexts.len() == 1) && !has_stray_type;
        if !is_right {
            self.report_arity(class, contexts.len(), has_stray_type, span);
        }
        if wanted == 0 && !takes_owner {
            contexts.clear();
        }
        let missing = match wanted {
            0 if takes_owner => usual_owner,
            0 => Context::World,
            _ => Context::Faulty(None),
        };
        contexts.resize(wanted.max(1), missing);
        arguments.resize(wanted_types, object);
        Type::Class { class, contexts, arguments }
    }

    fn report_arity(&mut self, class: ClassId, given: usize, has_stray_type: bool, span: Span) {
        let program = self.names.program;
        let (name, wanted) = (&program[class].name, arity(program, class));
        let message = match wanted {
            _ if has_stray_type => format!("`{name}` is given a type where only a context can stand"),
            0 if program[class].origin == Origin::Library => format!("`{name}` is given too many contexts"),
            0 => format!("`{name}` takes no contexts, as `world` owns it"),
            1 => format!("`{name}` takes 1 context, not {given}"),
            _ => format!("`{name}` takes {wanted} contexts, not {given}"),
        };
        let mut error = Diagnostic::rejected(BAD_ARITY, "TYPE", span, message);
        if program[class].origin == Origin::User {
            error = error.with_related(program[class].span, "declared here");
        }
        if given == 0 && wanted > 0 {
            error = error.with_hint(format!("name its owner first: `{name}<{}>`", vec!["world"; wanted].join(",")));
        }
        self.errors.push(error);
    }

    /// CTX-VAR, CTX-REP and CTX-WORLD.
    fn context(&mut self, written: &program::Context) -> Context {
        let (program, name) = (self.names.program, &written.name);
        let (rule, message) = match written.meaning {
            Meaning::Parameter(parameter) => {
                match program[self.names.class].parameters.iter().position(|&declared| declared == parameter) {
                    Some(_) if self.is_static => {
                        ("CTX-VAR", format!("`{name}` belongs to each object, so static code can't use it"))
                    }
                    Some(index) => return Context::Parameter(index as u32),
                    // A method's own parameters are reported on its header.
                    None => return Context::Faulty(None),
                }
            }
            _ if name == "world" => return Context::World,
            Meaning::This if self.is_static => ("CTX-REP", "static code has no `this`".to_owned()),
            Meaning::This => return Context::THIS,
            Meaning::Local(local) => return self.variable(local, written),
            Meaning::Word => ("CTX-VAR", format!("there is no context `{name}` here")),
        };
        let mut error = Diagnostic::rejected(BAD_CONTEXT, rule, written.span, message);
        if written.meaning == Meaning::Word {
            let parameters = program[self.names.class].parameters.iter().map(|&known| program[known].name.as_str());
            error = match program.field_named(self.names.class, name) {
                Some(_) => error.with_hint("a field can change, so it is no context: copy it into a variable"),
                None => error.with_nearest(name, parameters.chain(["world", "this"])),
            };
        }
        self.errors.push(error);
        Context::Faulty(None)
    }

    fn variable(&mut self, local: Local, written: &program::Context) -> Context {
        let program = self.names.program;
        let Some(declared) = self.names.method.map(|method| &program[method].body[local]) else {
            return Context::Faulty(None);
        };
        let (fault, value) = if !program.is_tracked(&declared.java) {
            (format!("is of type `{}`, which owns nothing", program.type_name(&declared.java)), None)
        } else if !(self.has_value)(local) {
            ("may have no value yet".to_owned(), None)
        } else if declared.variable.as_ref().is_some_and(|variable| !variable.is_assigned_once) {
            ("is assigned more than once".to_owned(), Some(local))
        } else {
            return Context::Value(local);
        };
        let message = format!("`{}` {fault}, so it is no context", written.name);
        let error = Diagnostic::rejected(BAD_CONTEXT, "CTX-REP", written.span, message);
        self.errors.push(error.with_related(declared.span, "declared here"));
        Context::Faulty(value)
    }
}
