//! Enters every class and member into the program, and checks all that can be checked without the bodies.

mod classes;
mod cloning;
mod imports;
mod inheritance;
mod members;
mod parameters;

pub use members::{add_class_initialisers, check_constructor_chains};

use super::findings::Findings;
use super::resolve::Scope;
use super::{Access, ClassId, Dialect, FieldId, MethodId, Origin, Program, Table};
use crate::syntax::tree::{self, Keyword, Modifiers, Unit};

/// The tree behind each declaration, for lowering.
#[derive(Default)]
pub struct Declarations<'a> {
    /// `None` for an opaque class.
    pub classes: Table<ClassId, Option<&'a tree::Class>>,
    pub fields: Table<FieldId, &'a tree::Declarator>,
    /// `None` for an implicit method.
    pub methods: Table<MethodId, Option<&'a tree::Method>>,
    dialect: Dialect,
}

impl Declarations<'_> {
    /// The scope of a class's header, and of its instance members before their own parameters.
    pub fn scope<'a>(&self, program: &'a Program, class: ClassId) -> Scope<'a> {
        let dialect = if program[class].origin == Origin::User { self.dialect } else { Dialect::Java };
        Scope { program, dialect, class, is_static: false, method_parameters: &[], variables: None }
    }
}

struct Declarer<'a, 'tree> {
    program: &'a mut Program,
    findings: &'a mut Findings,
    declarations: Declarations<'tree>,
}

pub fn declare<'tree>(
    program: &mut Program,
    units: &[&'tree Unit],
    dialect: Dialect,
    findings: &mut Findings,
) -> Declarations<'tree> {
    let mut declarer =
        Declarer { program, findings, declarations: Declarations { dialect, ..Declarations::default() } };
    units.iter().for_each(|unit| declarer.enter_classes(unit));
    declarer.find_known_classes();
    units.iter().for_each(|unit| declarer.enter_imports(unit));
    // Each class comes after its supertypes.
    let classes = declarer.link_classes();
    classes.iter().for_each(|&(class, tree)| declarer.enter_class_parameters(class, tree));
    classes.iter().for_each(|&(class, tree)| declarer.resolve_header(class, tree));
    classes.iter().for_each(|&(class, tree)| declarer.enter_members(class, tree));
    classes.iter().for_each(|&(class, tree)| declarer.add_clone(class, tree));
    classes.iter().for_each(|&(class, _)| declarer.inherit(class));
    declarer.declarations
}

fn access(modifiers: &Modifiers, in_interface: bool) -> Access {
    let written = [
        (Keyword::Private, Access::Private),
        (Keyword::Protected, Access::Protected),
        (Keyword::Public, Access::Public),
    ];
    let implied = if in_interface { Access::Public } else { Access::Package };
    written.into_iter().find(|&(keyword, _)| modifiers.has(keyword)).map_or(implied, |(_, access)| access)
}
