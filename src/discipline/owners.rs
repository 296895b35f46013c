//! The owner tree that ownership, Universes and OIGJ share, and side tables for what else they know of an object.

use crate::machine::{Reference, clone_by_fields};

/// A node of the tree: an object or, as `None`, the world.
pub type Context = Option<Reference>;

/// Plain data for each object, by its index. A monitor must set an object's entry when it is created, as the index
/// may have been a reclaimed object's.
#[derive(Debug, Default)]
pub struct PerObject<T>(Vec<T>);

impl<T: Copy + Default> PerObject<T> {
    #[inline]
    pub fn get(&self, object: Reference) -> T {
        self.0.get(object.index()).copied().unwrap_or_default()
    }

    #[inline]
    pub fn entry(&mut self, object: Reference) -> &mut T {
        if object.index() >= self.0.len() {
            self.0.resize(object.index() + 1, T::default());
        }
        &mut self.0[object.index()]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.0.as_slice())
    }
}

// By hand, so that restoring a checkpoint reuses the memory.
impl<T: Copy> Clone for PerObject<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

/// An object's owner never changes. A monitor that uses this must retain each object's owner.
#[derive(Debug, Default)]
pub struct OwnerTree {
    nodes: PerObject<Node>,
}

clone_by_fields!(OwnerTree { nodes });

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    owner: Context,
    /// An ancestor chosen as in a skew-binary list, so that any other is a logarithmic number of hops away.
    jump: Context,
    depth: u32,
}

impl OwnerTree {
    #[inline]
    pub fn insert(&mut self, object: Reference, owner: Context) {
        let parent = self.node(owner);
        let above = self.node(parent.jump);
        let spans_are_equal = parent.depth - above.depth == above.depth - self.depth(above.jump);
        let jump = if spans_are_equal { above.jump } else { owner };
        *self.nodes.entry(object) = Node { owner, jump, depth: parent.depth + 1 };
    }

    #[inline]
    pub fn owner(&self, object: Reference) -> Context {
        self.nodes.get(object).owner
    }

    /// The world's is 0.
    #[inline]
    pub fn depth(&self, context: Context) -> u32 {
        self.node(context).depth
    }

    /// `context` itself, if it is no deeper than that.
    #[inline]
    pub fn ancestor_at(&self, mut context: Context, depth: u32) -> Context {
        let mut node = self.node(context);
        while node.depth > depth {
            context = if self.depth(node.jump) >= depth { node.jump } else { node.owner };
            node = self.node(context);
        }
        context
    }

    /// `inner ≺* outer`.
    #[inline]
    pub fn is_inside(&self, inner: Context, outer: Context) -> bool {
        inner == outer || outer.is_none() || self.ancestor_at(inner, self.depth(outer)) == outer
    }

    #[inline]
    fn node(&self, context: Context) -> Node {
        context.map(|object| self.nodes.get(object)).unwrap_or_default()
    }

    pub fn bytes(&self) -> usize {
        self.nodes.bytes()
    }
}
