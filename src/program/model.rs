//! A loaded program: its classes and their members.

use rustc_hash::FxHashMap;

use super::{
    Body, ClassId, Constant, FieldId, Local, MarkWord, MethodId, ParameterId, Pc, Primitive, Table, Type, Written,
};
use crate::syntax::tree::{Clause, Erasure, Mapping, Name};
use crate::syntax::{Sources, Span};

/// The method that fills a copy from its original.
pub const CONSTRUCT_FROM: &str = "constructFrom";

#[derive(Debug, Default)]
pub struct Program {
    pub sources: Sources,
    pub classes: Table<ClassId, Class>,
    pub fields: Table<FieldId, Field>,
    pub methods: Table<MethodId, Method>,
    pub parameters: Table<ParameterId, TypeParameter>,
    /// Each method beside the nearest ones that it overrides.
    pub overrides: Vec<Override>,
    pub known: Known,
    /// Every `main`.
    pub entries: Vec<MethodId>,
    /// All that makes the user's files plain Java.
    pub erasures: Vec<Erasure>,
    pub probe: Option<Probe>,
    /// The classes that a name can stand for in each file, and by qualified name in all of them.
    pub(super) names: super::hierarchy::ClassNames,
}

/// Which things in angle brackets are contexts, and so no business of Java's typing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Java,
    /// All of them.
    Contexts,
    /// These words, and the parameters that they bound.
    ContextWords(&'static [&'static str]),
}

/// The library classes that the language itself relies on.
#[derive(Clone, Debug, Default)]
pub struct Known {
    pub object: ClassId,
    pub string: ClassId,
    pub throwable: ClassId,
    pub runtime_exception: ClassId,
    pub error: ClassId,
    pub iterable: ClassId,
    /// Stands for each opaque class that isn't imported by name.
    pub opaque: ClassId,
    /// In the order of [`Primitive::ALL`].
    pub boxes: [ClassId; 8],
}

impl Known {
    pub fn boxed(&self, primitive: Primitive) -> ClassId {
        self.boxes[primitive as usize]
    }

    pub fn unboxed(&self, class: ClassId) -> Option<Primitive> {
        self.boxes.iter().position(|&boxed| boxed == class).map(|index| Primitive::ALL[index])
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    #[default]
    User,
    Library,
    /// Imported, but not in the program. Nothing is known of its members.
    Opaque,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Private,
    #[default]
    Package,
    Protected,
    Public,
}

#[derive(Debug, Default)]
pub struct Class {
    /// The simple name.
    pub name: String,
    /// As Java prints it at run time: `shop.Main$Cart`.
    pub binary_name: String,
    pub package: String,
    /// Its name in its header.
    pub span: Span,
    pub origin: Origin,
    pub is_interface: bool,
    pub is_abstract: bool,
    pub is_final: bool,
    pub is_private: bool,
    /// Strings, boxes and the standard streams: no discipline applies to them, and they get no object number.
    pub is_plain: bool,
    pub outer: Option<ClassId>,
    pub nested: Vec<ClassId>,
    pub parameters: Vec<ParameterId>,
    /// `None` for `Object` and for interfaces.
    pub superclass: Option<ClassId>,
    /// The direct supertypes as Java sees them, `Object` included.
    pub supertypes: Vec<Type>,
    /// Only what its `extends` and `implements` spell out.
    pub written_supertypes: Vec<Written>,
    /// Every class and interface above it, and itself, sorted.
    pub ancestors: Vec<ClassId>,
    /// Declared here, static ones too.
    pub fields: Vec<FieldId>,
    /// Every instance field, inherited ones first: a field's place here is its `slot`.
    pub layout: Vec<FieldId>,
    /// Declared here, with constructors.
    pub methods: Vec<MethodId>,
    /// Runs the static initialisers, after those of the superclass. `None` if neither has any.
    pub initialiser: Option<MethodId>,
    pub regions: Vec<Region>,
    /// What runs, on an object of this class, for each instance method that it declares or inherits.
    pub dispatch: FxHashMap<MethodId, MethodId>,
    pub(super) fields_by_name: FxHashMap<String, FieldId>,
    /// Without constructors.
    pub(super) methods_by_name: FxHashMap<String, Vec<MethodId>>,
}

#[derive(Clone, Debug)]
pub struct Region {
    pub name: Name,
    pub parent: Option<Vec<Name>>,
    pub is_static: bool,
    pub access: Access,
}

#[derive(Debug)]
pub struct TypeParameter {
    pub name: String,
    pub span: Span,
    /// A context, an owner or an immutability, which Java's types leave out.
    pub is_context: bool,
    pub written_bounds: Vec<super::Argument>,
    /// Java's bounds: `Object` if none is written.
    pub bounds: Vec<Type>,
}

#[derive(Debug)]
pub struct Field {
    pub name: String,
    /// Its name in its declaration.
    pub span: Span,
    pub class: ClassId,
    pub access: Access,
    pub is_static: bool,
    pub is_final: bool,
    pub has_initialiser: bool,
    pub java: Type,
    pub written: Written,
    /// Its place among the cells of an object, or among all static fields.
    pub slot: u32,
    /// The value of a constant variable. Reads of it are replaced by the value, and a static one is never written.
    pub constant: Option<Constant>,
    /// After `in`.
    pub region: Option<Vec<Name>>,
    pub mapping: Option<Mapping>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MethodKind {
    Instance,
    Static,
    /// Its body begins with the call of `this(…)` or `super(…)`, unless that is `Object`'s.
    /// A copy of the field initialisers follows, except after `this(…)`.
    Constructor,
    ClassInitialiser,
}

/// All that a library method does to the heap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LibraryEffect {
    #[default]
    None,
    ReadsReceiver,
    WritesReceiver,
    /// An exception's constructor or `initCause`, which stores the cause where `getCause` finds it.
    KeepsArguments,
}

#[derive(Debug)]
pub struct Method {
    /// A constructor has its class's name.
    pub name: String,
    /// Its name in its header, or its class's if it is implicit.
    pub span: Span,
    /// The whole declaration.
    pub extent: Span,
    pub class: ClassId,
    pub kind: MethodKind,
    pub access: Access,
    pub is_abstract: bool,
    pub is_final: bool,
    /// Written in Rust: calling it pushes no frame.
    pub is_native: bool,
    /// The default constructor, a class initialiser, or a generated `clone()`.
    pub is_implicit: bool,
    pub type_parameters: Vec<ParameterId>,
    /// `<I extends Mutable>?`, as pairs of parameter and bound.
    pub guard: Vec<(super::Context, super::Context)>,
    pub result: Type,
    /// Carries the marks among the modifiers too, such as `functional`, or `unique` on a constructor.
    pub written_result: Written,
    pub throws: Vec<Type>,
    /// Its names are the discipline's to resolve.
    pub clause: Option<Clause>,
    pub library_effect: LibraryEffect,
    /// Every method that overrides this one, at any distance.
    pub overriders: Vec<MethodId>,
    /// An abstract or native method has its parameters here, and no instructions.
    pub body: Body,
}

impl Method {
    pub fn has_receiver(&self) -> bool {
        matches!(self.kind, MethodKind::Instance | MethodKind::Constructor)
    }

    /// Its body makes a blank copy of `this`, calls [`CONSTRUCT_FROM`] on that, and returns it.
    pub fn is_generated_clone(&self) -> bool {
        self.is_implicit && self.kind == MethodKind::Instance
    }

    pub fn is_marked(&self, word: MarkWord) -> bool {
        self.written_result.is_marked(word)
    }

    /// The receiver, if there is one, and then the parameters: what a call's arguments become.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = Local> + Clone + use<> {
        (0..self.body.input_count).map(Local)
    }

    /// Without the receiver.
    pub fn parameters(&self) -> impl ExactSizeIterator<Item = Local> + Clone + use<> {
        (u32::from(self.has_receiver())..self.body.input_count).map(Local)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Override {
    pub method: MethodId,
    pub overridden: MethodId,
    /// Where the two meet: `method`'s class, or a subclass that implements an interface with it.
    pub class: ClassId,
    /// Where a fault is reported: `method`'s header, or that subclass's.
    pub span: Span,
}

/// Where the two expressions that `aliascope alias` asks about have been evaluated.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub method: MethodId,
    /// An [`Operation::Probe`](super::Operation::Probe).
    pub pc: Pc,
    pub left: Local,
    pub right: Local,
}

macro_rules! index_by {
    ($($id:ty => $table:ident: $item:ty,)*) => {$(
        impl std::ops::Index<$id> for Program {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$table[id]
            }
        }
    )*};
}

index_by! {
    ClassId => classes: Class,
    FieldId => fields: Field,
    MethodId => methods: Method,
    ParameterId => parameters: TypeParameter,
}
