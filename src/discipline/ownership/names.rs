//! Contexts, types and effects as one method, or one class, would spell them.

use super::shapes::{self, Effect, Shape};
use super::types::{Context, Type};
use crate::program::{self, ClassId, MethodId, Program};

#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub program: &'a Program,
    pub class: ClassId,
    /// `None` outside any method, where the only value is `this`.
    pub method: Option<MethodId>,
}

impl<'a> Names<'a> {
    pub fn of_method(program: &'a Program, method: MethodId) -> Self {
        Self { program, class: program[method].class, method: Some(method) }
    }

    /// A context that no program could write is in ‹marks›.
    pub fn context(self, context: Context) -> String {
        let program = self.program;
        match (context, self.method) {
            (Context::Value(local), Some(method)) if program[method].body.name(local).is_some() => {
                program.local_name(method, local)
            }
            (Context::Value(local) | Context::Nameless(local, _), Some(method)) => {
                format!("‹{}›", program.local_name(method, local))
            }
            (Context::Value(_), None) => "this".into(),
            (Context::Parameter(index), _) => {
                let mut parameters = program[self.class].parameters.iter().map(|&parameter| &program[parameter]);
                let declared = parameters.nth(index as usize).filter(|parameter| parameter.is_context);
                declared.map_or("‹owner›".into(), |parameter| parameter.name.clone())
            }
            (Context::World, _) => "world".into(),
            (Context::Null, _) => "null".into(),
            _ => "‹unknown›".into(),
        }
    }

    pub fn type_name(self, spelt: &Type, java: &program::Type) -> String {
        spelt.spell(self.program, java, &|context| self.context(context))
    }

    pub fn shape(self, shape: Shape) -> String {
        shape.spell(&|context| self.context(context))
    }

    pub fn effect(self, effect: Effect) -> String {
        effect.spell(&|context| self.context(context))
    }

    pub fn clause(self, clause: &[Effect]) -> String {
        shapes::spell_clause(clause, &|context| self.context(context))
    }
}
