//! The paper's `σ`: what a member's contexts stand for where it is used.

use smallvec::SmallVec;

use super::shapes::{Effect, Shape};
use super::types::{Context, Contexts, Type};

#[derive(Clone, Debug, Default)]
pub struct Substitution {
    /// For the parameters of the member's class. One is `None` if the receiver's type doesn't tell.
    pub parameters: SmallVec<[Option<Context>; 2]>,
    /// For `this`, and then for the method's parameters.
    pub inputs: Contexts,
}

impl Substitution {
    pub fn context(&self, context: Context) -> Option<Context> {
        match context {
            Context::Parameter(index) => self.parameters.get(index as usize).copied().flatten(),
            Context::Value(input) => self.inputs.get(input.index()).copied(),
            Context::Faulty(_) => Some(Context::Faulty(None)),
            other => Some(other),
        }
    }

    /// `hide` gives a context that equals no other.
    pub fn type_of(&self, declared: &Type, arguments: &[Type], hide: &mut impl FnMut() -> Context) -> Type {
        declared.substitute(&mut |context| self.context(context).unwrap_or_else(&mut *hide), arguments)
    }

    pub fn effect(&self, effect: Effect) -> Effect {
        match self.context(effect.shape.context) {
            Some(context) => effect.moved_to(context),
            None => Effect { shape: Shape::under(Context::World, effect.shape.levels.depth), ..effect },
        }
    }
}
