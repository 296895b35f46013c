//! The tree of one source file: Java, with the annotations of all five disciplines.

use super::{Diagnostic, FileId, Span};

#[derive(Clone, Debug)]
pub struct Unit {
    pub file: FileId,
    /// Empty for the unnamed package.
    pub package: Vec<Name>,
    pub imports: Vec<Import>,
    pub classes: Vec<Class>,
    /// The names in an `// aliascope: A, B` comment before the first class.
    pub pragma: Option<Vec<Name>>,
    /// Each kind of annotation that the file uses, with its first place.
    pub signs: Vec<(Sign, Span)>,
    /// What makes the text plain Java, apart from type parameters and arguments, which need names resolved.
    pub erasures: Vec<Erasure>,
    pub warnings: Vec<Diagnostic>,
}

/// Spelling that hints at a discipline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Mark(MarkWord),
    /// `this` or `world` as a type argument, an array's owner, `new C<…>` with no parentheses, `C<>` outside `new`,
    /// or a clause with `under`, a depth, `this` or `world` alone.
    Context,
    /// A `region` declaration, `in`, a mapping, or a clause with `any(…)`, `[]`, `All`, `Instance` or `x.R`.
    Region,
    /// Any `reads` or `writes` clause.
    Clause,
    /// A guard, or a type parameter that `extends World` beside one that `extends ReadOnly`.
    Immutability,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Erasure {
    pub span: Span,
    pub replacement: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Import {
    pub span: Span,
    pub path: Vec<Name>,
    pub is_static: bool,
    /// Ends in `.*`, which `path` leaves out.
    pub on_demand: bool,
}

/// A discipline's modifier, in either spelling: `unique`, `@Unique` and `@Free` are one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MarkWord {
    Unique,
    Shared,
    Owned,
    Unshared,
    Rep,
    Peer,
    Readonly,
    Functional,
    Assignable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub word: MarkWord,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Public,
    Protected,
    Private,
    Static,
    Final,
    Abstract,
    Default,
    Native,
    /// `transient`, `volatile` and `strictfp`, which change nothing in a program with one thread.
    Inert,
}

/// What precedes a declaration. Marks aren't here: they are on its [`Type`].
#[derive(Clone, Debug, Default)]
pub struct Modifiers {
    pub keywords: Vec<(Keyword, Span)>,
    /// Java annotations that are no marks, by their last name.
    pub annotations: Vec<Name>,
}

impl Modifiers {
    pub fn has(&self, keyword: Keyword) -> bool {
        self.keywords.iter().any(|&(written, _)| written == keyword)
    }

    pub fn is_annotated(&self, name: &str) -> bool {
        self.annotations.iter().any(|annotation| annotation.text == name)
    }
}

#[derive(Clone, Debug)]
pub struct Class {
    pub span: Span,
    pub modifiers: Modifiers,
    pub is_interface: bool,
    pub name: Name,
    pub parameters: Option<Angled<TypeParameter>>,
    pub superclass: Option<Type>,
    /// A class's `implements`, or an interface's `extends`.
    pub interfaces: Vec<Type>,
    pub members: Vec<Member>,
}

/// A list in angle brackets. The span includes the brackets.
#[derive(Clone, Debug)]
pub struct Angled<T> {
    pub span: Span,
    pub items: Vec<T>,
}

#[derive(Clone, Debug)]
pub struct TypeParameter {
    pub span: Span,
    pub name: Name,
    pub bounds: Vec<Type>,
}

#[derive(Clone, Debug)]
pub enum Member {
    Fields(Variables),
    Method(Box<Method>),
    Initialiser { is_static: bool, block: Block },
    Class(Box<Class>),
    Regions { modifiers: Modifiers, regions: Vec<Region> },
}

/// `A`, or `A in B`.
#[derive(Clone, Debug)]
pub struct Region {
    pub name: Name,
    /// Perhaps qualified by a class. `[]` is a name here, and in mappings and targets.
    pub parent: Option<Vec<Name>>,
}

/// One declaration of fields or of locals.
#[derive(Clone, Debug)]
pub struct Variables {
    pub modifiers: Modifiers,
    pub declarators: Vec<Declarator>,
}

#[derive(Clone, Debug)]
pub struct Declarator {
    /// From the name to the end of the initialiser.
    pub span: Span,
    /// The whole type of this name, with any brackets that follow it.
    pub declared: Type,
    pub name: Name,
    /// After `in`.
    pub region: Option<Vec<Name>>,
    pub mapping: Option<Mapping>,
    pub initialiser: Option<Expression>,
}

/// `{Instance in Instance, Mark in Marks}`.
#[derive(Clone, Debug)]
pub struct Mapping {
    pub span: Span,
    pub entries: Vec<(Name, Vec<Name>)>,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub span: Span,
    pub modifiers: Modifiers,
    /// `<I extends Mutable>?`.
    pub guard: Option<Angled<TypeParameter>>,
    pub type_parameters: Option<Angled<TypeParameter>>,
    pub is_constructor: bool,
    /// `void` for a constructor. It carries the marks among the modifiers, such as `functional`.
    pub result: Type,
    pub name: Name,
    /// The type of an explicit `this` parameter.
    pub receiver: Option<Type>,
    pub parameters: Vec<Parameter>,
    pub throws: Vec<Type>,
    pub clause: Option<Clause>,
    pub body: Option<Block>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub modifiers: Modifiers,
    pub declared: Type,
    pub name: Name,
}

/// `reads … writes …`. `nothing` adds no target.
#[derive(Clone, Debug)]
pub struct Clause {
    pub span: Span,
    pub reads: Vec<Target>,
    pub writes: Vec<Target>,
}

#[derive(Clone, Debug)]
pub struct Target {
    pub span: Span,
    pub kind: TargetKind,
}

#[derive(Clone, Debug)]
pub enum TargetKind {
    /// `R`, `v.R`, `this.2`, `under(o.1)`. `this` is a name here.
    Path { names: Vec<Name>, depth: Option<u32>, under: bool },
    /// `any(C).R`.
    Any { class: Vec<Name>, region: Name },
}

#[derive(Clone, Debug)]
pub struct Type {
    pub span: Span,
    /// On an array, the marks just before its brackets. All the leading ones are on the innermost element type.
    pub marks: Vec<Mark>,
    pub kind: TypeKind,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Void,
    Primitive(Primitive),
    /// Also `var`, and contexts such as `this` and `world`, which look like types.
    Named {
        path: Vec<Name>,
        arguments: Option<Angled<Type>>,
    },
    /// `Item<d>[]<this>`. With several ranks, the owner is on the outermost.
    Array {
        element: Box<Type>,
        owner: Option<Name>,
    },
    /// Only as a type argument.
    Wildcard(Option<(Variance, Box<Type>)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    Extends,
    Super,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub span: Span,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Empty,
    Block(Block),
    Variables(Variables),
    Expression(Expression),
    /// `this(…)` or `super(…)`.
    Chain {
        to_super: bool,
        arguments: Vec<Expression>,
    },
    If {
        condition: Expression,
        then: Box<Statement>,
        otherwise: Option<Box<Statement>>,
    },
    While {
        condition: Expression,
        body: Box<Statement>,
    },
    Do {
        body: Box<Statement>,
        condition: Expression,
    },
    For {
        start: Vec<Statement>,
        condition: Option<Expression>,
        update: Vec<Statement>,
        body: Box<Statement>,
    },
    ForEach {
        variable: Box<Parameter>,
        source: Expression,
        body: Box<Statement>,
    },
    Labelled {
        label: Name,
        body: Box<Statement>,
    },
    Switch {
        selector: Expression,
        cases: Vec<Case>,
    },
    Break(Option<Name>),
    Continue(Option<Name>),
    Return(Option<Expression>),
    Throw(Expression),
    Try {
        body: Block,
        catches: Vec<Catch>,
        finally: Option<Block>,
    },
    Assert {
        condition: Expression,
        detail: Option<Box<Expression>>,
    },
}

#[derive(Clone, Debug)]
pub struct Case {
    pub span: Span,
    /// Empty for `default`.
    pub labels: Vec<Expression>,
    /// Written with `->`, so it doesn't fall through.
    pub is_rule: bool,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct Catch {
    pub modifiers: Modifiers,
    pub classes: Vec<Type>,
    pub name: Name,
    pub body: Block,
}

/// Parentheses leave no node.
#[derive(Clone, Debug)]
pub struct Expression {
    pub span: Span,
    pub kind: ExpressionKind,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    Literal(Literal),
    This,
    /// `super` or `Named.super`, only before a field or method.
    Super(Option<Vec<Name>>),
    /// A variable, a field, or the start of a qualified name.
    Name(Name),
    /// `#7`, only in the debugger's expressions.
    Object(u32),
    Field {
        object: Box<Expression>,
        name: Name,
    },
    Index {
        array: Box<Expression>,
        index: Box<Expression>,
    },
    Call(Box<Call>),
    New {
        class: Box<Type>,
        arguments: Vec<Expression>,
    },
    /// `array` is the whole array type. It has lengths, or an initialiser that is an `ArrayInitialiser`.
    NewArray {
        array: Box<Type>,
        lengths: Vec<Expression>,
        initialiser: Option<Box<Expression>>,
    },
    ArrayInitialiser(Vec<Expression>),
    Unary {
        operator: UnaryOperator,
        operand: Box<Expression>,
    },
    /// `++` or `--`.
    Increment {
        target: Box<Expression>,
        operator: BinaryOperator,
        is_prefix: bool,
    },
    Binary {
        operator: BinaryOperator,
        left: Box<Expression>,
        right: Box<Expression>,
    },
    /// `&&` or `||`.
    Logical {
        is_and: bool,
        left: Box<Expression>,
        right: Box<Expression>,
    },
    Conditional {
        condition: Box<Expression>,
        then: Box<Expression>,
        otherwise: Box<Expression>,
    },
    Assign {
        target: Box<Expression>,
        operator: Option<BinaryOperator>,
        value: Box<Expression>,
    },
    Cast {
        to: Box<Type>,
        operand: Box<Expression>,
    },
    InstanceOf {
        operand: Box<Expression>,
        class: Box<Type>,
    },
}

#[derive(Clone, Debug)]
pub struct Call {
    pub receiver: Option<Expression>,
    pub type_arguments: Option<Angled<Type>>,
    pub name: Name,
    pub arguments: Vec<Expression>,
}

/// In range already. The `2147483648` that may follow a minus has wrapped around, as its negation will again.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Null,
    Boolean(bool),
    Char(u16),
    Int(i32),
    Long(i64),
    Float(f32),
    Double(f64),
    /// UTF-16 code units, as in Java.
    Text(Vec<u16>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Negate,
    Complement,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    And,
    Or,
    Xor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}
