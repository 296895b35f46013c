//! The `clone()` that a class gets for having a `constructFrom`, in a dialect with owners and immutabilities.

use super::Declarer;
use super::members::{add_input, implicit_method};
use crate::program::{
    Access, Argument, CONSTRUCT_FROM, ClassId, Context, Dialect, Local, Meaning, Method, MethodId, MethodKind, Origin,
    ParameterId, Shape, Type, Written,
};
use crate::syntax::Span;
use crate::syntax::tree::{self, Erasure};

/// Plain Java can reach a subclass's fields, and final ones, only by reflection.
const BLANK_COPY: &str = "protected final Object blankCopy$() { try { Object copy = super.clone(); \
    for (Class<?> c = getClass(); c.getClassLoader() != null; c = c.getSuperclass()) \
    for (java.lang.reflect.Field f : c.getDeclaredFields()) \
    if (!f.getType().isPrimitive() && !java.lang.reflect.Modifier.isStatic(f.getModifiers())) \
    { f.setAccessible(true); f.set(copy, null); } return copy; } \
    catch (Exception e) { throw new AssertionError(e); } } ";

impl Declarer<'_, '_> {
    /// A subclass gets its own, so that the result has its type. One that is written out wins.
    pub(super) fn add_clone(&mut self, class: ClassId, tree: &tree::Class) {
        let (program, declared) = (&*self.program, &self.program[class]);
        let has_owners =
            matches!(self.declarations.dialect, Dialect::ContextWords(_)) && declared.origin == Origin::User;
        if !has_owners || declared.is_interface {
            return;
        }
        let named =
            |above: ClassId, name: &str| program[above].methods_by_name.get(name).into_iter().flatten().copied();
        let can_fill = |&method: &MethodId| {
            let method = &program[method];
            let takes_copy =
                |input: Local| program.is_subtype(&Type::raw(class), &program.erasure(&method.body[input].java));
            method.kind == MethodKind::Instance
                && (method.class == class || method.access != Access::Private)
                && method.parameters().map(takes_copy).eq([true])
        };
        let is_generated = |&method: &MethodId| program[method].is_generated_clone();
        let is_clone = |&method: &MethodId| program[method].parameters().len() == 0;
        let nearest_clone = program.superclasses(class).find_map(|above| named(above, "clone").find(is_clone));
        let source = program.superclasses(class).find_map(|above| named(above, CONSTRUCT_FROM).find(can_fill));
        let is_due = |&source: &MethodId| match nearest_clone {
            Some(clone) if program[clone].class == class => false,
            inherited => program[source].class == class || inherited.as_ref().is_some_and(is_generated),
        };
        let Some(source) = source.filter(is_due) else { return };
        let span = if program[source].class == class { program[source].span } else { declared.span };
        let mut method = Method {
            name: "clone".into(),
            span,
            extent: span,
            result: program.own_type(class),
            written_result: self.own_written(class, span),
            throws: program[source].throws.clone(),
            ..implicit_method(program, class, MethodKind::Instance)
        };
        add_input(&mut method.body, "this", span, program.own_type(class), None, true);
        let is_first = !program.superclasses(class).any(|above| program[above].methods.iter().any(is_generated));
        self.write_out_clone(&method, tree, is_first);
        self.declarations.methods.push(None);
        let method = self.program.methods.push(method);
        let declared = &mut self.program.classes[class];
        declared.methods.push(method);
        declared.methods_by_name.entry("clone".into()).or_default().push(method);
    }

    /// The class with its own parameters as arguments.
    fn own_written(&self, class: ClassId, span: Span) -> Written {
        let argument = |&parameter: &ParameterId| match &self.program[parameter] {
            declared if declared.is_context => {
                Argument::Context(Context { span, name: declared.name.clone(), meaning: Meaning::Parameter(parameter) })
            }
            _ => Argument::Type(Written::unmarked(span, Shape::Variable(parameter))),
        };
        let arguments: Vec<Argument> = self.program[class].parameters.iter().map(argument).collect();
        Written::unmarked(span, Shape::Class { class, arguments: (!arguments.is_empty()).then_some(arguments) })
    }

    /// The erased program has the method too, on the line of the class's closing brace.
    fn write_out_clone(&mut self, method: &Method, tree: &tree::Class, is_first: bool) {
        let (program, own) = (&*self.program, self.program.type_name(&method.result));
        let throws = if method.throws.is_empty() { "" } else { " throws " };
        let clone = format!(
            "{}@SuppressWarnings(\"unchecked\") public {own} clone(){throws}{} \
             {{ {own} copy = ({own}) blankCopy$(); copy.{CONSTRUCT_FROM}(this); return copy; }} ",
            if is_first { BLANK_COPY } else { "" },
            program.type_names(method.throws.iter()),
        );
        let mut insert = |at, replacement| {
            self.findings.erasures.push(Erasure { span: Span { start: at, end: at, ..tree.span }, replacement });
        };
        insert(tree.span.end - 1, clone);
        let cloneable = program.library_class("java.lang.Cloneable");
        let mut supertypes = program[method.class].supertypes.iter().map(|above| program.class_of(above));
        if is_first && !supertypes.any(|above| above == cloneable) {
            let header = [tree.parameters.as_ref().map(|list| list.span), tree.superclass.as_ref().map(|it| it.span)];
            match tree.interfaces.first() {
                Some(first) => insert(first.span.start, "Cloneable, ".into()),
                None => {
                    let last = header.into_iter().flatten().last().unwrap_or(tree.name.span);
                    insert(last.end, " implements Cloneable".into());
                }
            }
        }
    }
}
