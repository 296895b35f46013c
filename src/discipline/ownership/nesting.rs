//! The environment `E` of one method, and what it says of the order of contexts (§5.1).

use super::types::{Context, Type};
use crate::program::{Local, Table};

/// The type of each local. No chain of owners in it is a cycle.
#[derive(Clone, Debug, Default)]
pub struct Nesting {
    pub types: Table<Local, Type>,
}

/// How many levels one context lies below another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Distance {
    pub least: i64,
    pub is_exact: bool,
}

impl Nesting {
    pub fn type_of(&self, context: Context) -> Option<&Type> {
        match context {
            Context::Value(local) | Context::Nameless(local, _) => self.types.get(local),
            _ => None,
        }
    }

    /// IN-REP.
    pub fn owner(&self, context: Context) -> Option<Context> {
        self.type_of(context)?.owner()
    }

    /// The context, its owner, and so on for as long as they are known.
    pub fn chain(&self, context: Context) -> impl Iterator<Item = Context> {
        std::iter::successors(Some(context), |&context| self.owner(context))
    }

    /// The end of a context's chain, and how far up that is.
    pub fn root(&self, context: Context) -> (Context, i64) {
        self.chain(context).zip(0..).last().unwrap_or((context, 0))
    }

    /// `None` unless `inner ≺* outer` can be shown.
    pub fn distance(&self, inner: Context, outer: Context) -> Option<Distance> {
        let mut root = (inner, 0);
        for (context, least) in self.chain(inner).zip(0..) {
            if context == outer {
                return Some(Distance { least, is_exact: true });
            }
            root = (context, least);
        }
        is_root_inside(root.0, outer).then_some(Distance { least: root.1, is_exact: false })
    }

    /// Whether nothing should be demanded of a context, as it is null or follows from an error.
    pub fn is_void(&self, context: Context) -> bool {
        matches!(self.root(context).0, Context::Faulty(_) | Context::Null)
    }

    pub fn is_inside(&self, inner: Context, outer: Context) -> bool {
        self.distance(inner, outer).is_some() || self.is_void(inner) || outer.is_faulty()
    }
}

/// IN-WORLD, and IN-ENV: a class's owner is inside its other parameters.
pub fn is_root_inside(inner: Context, outer: Context) -> bool {
    inner == outer || outer == Context::World || inner == Context::OWNER && matches!(outer, Context::Parameter(_))
}
