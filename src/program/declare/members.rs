//! Fields, methods and constructors, the implicit ones too.

use rustc_hash::FxHashMap;

use super::{Declarations, Declarer, access};
use crate::program::findings::{BAD_DECLARATION, Findings};
use crate::program::resolve::{Resolved, Scope, bare_name};
use crate::program::{
    Access, Body, ClassId, Context, Field, LibraryEffect, Local, LocalDeclaration, Method, MethodId, MethodKind,
    Operation, Origin, Program, Region, Shape, Type, Variable, Written,
};
use crate::syntax::Span;
use crate::syntax::TOO_LARGE;
use crate::syntax::tree::{self, Keyword, Member};

const MOST_PARAMETERS: usize = 255;

impl<'tree> Declarer<'_, 'tree> {
    pub(super) fn enter_members(&mut self, class: ClassId, tree: &'tree tree::Class) {
        let inherited = self.program[class].superclass.map(|above| self.program[above].layout.clone());
        self.program.classes[class].layout = inherited.unwrap_or_default();
        for member in &tree.members {
            match member {
                Member::Fields(fields) => {
                    fields.declarators.iter().for_each(|field| self.enter_field(class, &fields.modifiers, field))
                }
                Member::Method(method) => self.enter_method(class, method),
                Member::Regions { modifiers, regions } => {
                    let (is_static, access) = (modifiers.has(Keyword::Static), access(modifiers, tree.is_interface));
                    let region = |region: &tree::Region| Region {
                        name: region.name.clone(),
                        parent: region.parent.clone(),
                        is_static,
                        access,
                    };
                    self.program.classes[class].regions.extend(regions.iter().map(region));
                }
                Member::Initialiser { block, .. } if tree.is_interface => {
                    self.findings.error(BAD_DECLARATION, block.span, "an interface can't have an initialiser block");
                }
                Member::Initialiser { .. } | Member::Class(_) => {}
            }
        }
        let declared = &self.program[class];
        let has_constructor =
            declared.methods.iter().any(|&method| self.program[method].kind == MethodKind::Constructor);
        if !has_constructor && !declared.is_interface && !declared.is_plain {
            let mut constructor = implicit_method(self.program, class, MethodKind::Constructor);
            add_input(&mut constructor.body, "this", declared.span, self.program.own_type(class), None, true);
            self.declarations.methods.push(None);
            let constructor = self.program.methods.push(constructor);
            self.program.classes[class].methods.push(constructor);
        }
    }

    fn enter_field(&mut self, class: ClassId, modifiers: &tree::Modifiers, tree: &'tree tree::Declarator) {
        let in_interface = self.program[class].is_interface;
        let is_static = in_interface || modifiers.has(Keyword::Static);
        let scope = Scope { is_static, ..self.declarations.scope(self.program, class) };
        let Resolved { java, written } = scope.resolve_value(&tree.declared, self.findings);
        let last_static = || self.program.fields.values().rfind(|field| field.is_static);
        let slot = if is_static {
            last_static().map_or(0, |last| last.slot + 1)
        } else {
            self.program[class].layout.len() as u32
        };
        self.declarations.fields.push(tree);
        let field = self.program.fields.push(Field {
            name: tree.name.text.clone(),
            span: tree.name.span,
            class,
            access: access(modifiers, in_interface),
            is_static,
            is_final: in_interface || modifiers.has(Keyword::Final),
            has_initialiser: tree.initialiser.is_some(),
            java,
            written,
            slot,
            constant: None,
            region: tree.region.clone(),
            mapping: tree.mapping.clone(),
        });
        let declaring = &mut self.program.classes[class];
        declaring.fields.push(field);
        declaring.layout.extend((!is_static).then_some(field));
        let first = *declaring.fields_by_name.entry(tree.name.text.clone()).or_insert(field);
        if first != field {
            self.findings.duplicate("field", &tree.name.text, tree.name.span, self.program[first].span);
        }
    }

    fn enter_method(&mut self, class: ClassId, tree: &'tree tree::Method) {
        let type_parameters = self.enter_parameters(class, tree.type_parameters.as_ref());
        self.resolve_bounds(class, Some(&type_parameters), tree.type_parameters.as_ref());
        let kind = match (tree.is_constructor, tree.modifiers.has(Keyword::Static)) {
            (true, _) => MethodKind::Constructor,
            (false, true) => MethodKind::Static,
            (false, false) => MethodKind::Instance,
        };
        let is_static = kind == MethodKind::Static;
        let names = tree.parameters.iter().map(|parameter| parameter.name.text.clone());
        let variables: FxHashMap<_, _> = names.zip((u32::from(!is_static)..).map(Local)).collect();
        let outer = self.declarations.scope(self.program, class);
        let scope = Scope { is_static, method_parameters: &type_parameters, variables: Some(&variables), ..outer };
        let Resolved { java: result, written: written_result } = scope.resolve(&tree.result, self.findings);
        let is_native = tree.modifiers.has(Keyword::Native);
        let method = Method {
            name: tree.name.text.clone(),
            span: tree.name.span,
            extent: tree.span,
            class,
            kind,
            access: access(&tree.modifiers, self.program[class].is_interface),
            is_abstract: tree.body.is_none() && !is_native,
            is_final: tree.modifiers.has(Keyword::Final),
            is_native,
            is_implicit: false,
            guard: guard(&outer, tree, self.findings),
            result,
            written_result,
            throws: tree.throws.iter().map(|thrown| scope.resolve(thrown, self.findings).java).collect(),
            clause: tree.clause.clone(),
            library_effect: library_effect(tree, self.program[class].origin),
            overriders: Vec::new(),
            body: inputs(&scope, tree, self.findings),
            type_parameters,
        };
        if let Some(fault) = self.fault_in_header(&method, tree) {
            self.findings.error(BAD_DECLARATION, method.span, format!("`{}` {fault}", method.name));
        }
        self.register(method, tree);
    }

    fn register(&mut self, method: Method, tree: &'tree tree::Method) {
        let program = &*self.program;
        let declaring = &program[method.class];
        let (class, is_constructor) = (method.class, tree.is_constructor);
        let rivals =
            if is_constructor { Some(&declaring.methods) } else { declaring.methods_by_name.get(&method.name) };
        let erased = |method: &Method| {
            method.parameters().map(|local| program.erasure(&method.body[local].java)).collect::<Vec<_>>()
        };
        let parameters = erased(&method);
        let clashes =
            |rival: &&Method| (rival.kind == MethodKind::Constructor) == is_constructor && erased(rival) == parameters;
        let first = rivals.into_iter().flatten().map(|&rival| &program[rival]).find(clashes);
        if let Some(first) = first.filter(|_| !parameters.contains(&Type::Unknown)) {
            let name = format!("{}({})", method.name, program.type_names(parameters.iter()));
            self.findings.duplicate(
                if is_constructor { "constructor" } else { "method" },
                &name,
                method.span,
                first.span,
            );
        }
        let is_duplicate = first.is_some() && !parameters.contains(&Type::Unknown);
        let takes_arguments = parameters == [Type::array_of(Type::raw(program.known.string))];
        let is_entry = method.name == "main" && method.kind == MethodKind::Static && method.result == Type::Void;
        self.declarations.methods.push(Some(tree));
        let method = self.program.methods.push(method);
        self.program.entries.extend((is_entry && (parameters.is_empty() || takes_arguments)).then_some(method));
        let declaring = &mut self.program.classes[class];
        if !is_duplicate {
            declaring.methods.push(method);
            if !is_constructor {
                declaring.methods_by_name.entry(tree.name.text.clone()).or_default().push(method);
            }
        }
    }

    fn fault_in_header(&self, method: &Method, tree: &tree::Method) -> Option<&'static str> {
        let declaring = &self.program[method.class];
        let has = |keyword| tree.modifiers.has(keyword);
        let must_have_body = has(Keyword::Default) || has(Keyword::Static) || has(Keyword::Private);
        let is_unthrowable = |thrown: &Type| !self.program.is_subtype(thrown, &Type::raw(self.program.known.throwable));
        Some(match (tree.body.is_some(), declaring.is_interface) {
            _ if method.is_native => {
                return (declaring.origin == Origin::User)
                    .then_some("is native, which isn't supported: give it a body");
            }
            (_, true) if tree.is_constructor => "is an interface, which can't have a constructor",
            _ if tree.is_constructor && (has(Keyword::Static) || has(Keyword::Abstract) || has(Keyword::Final)) => {
                "is a constructor, which can't be static, abstract or final"
            }
            _ if method.kind == MethodKind::Static && tree.receiver.is_some() => {
                "is static, so it has no `this` parameter"
            }
            (true, _) if has(Keyword::Abstract) => "is abstract, so it can't have a body",
            (true, true) if !must_have_body => {
                "has a body in an interface, so it must be `default`, `static` or `private`"
            }
            (true, false) if has(Keyword::Default) => "isn't in an interface, so it can't be `default`",
            (false, _) if must_have_body || has(Keyword::Final) => "needs a body",
            (false, false) if !has(Keyword::Abstract) => "needs a body, or else to be `abstract`",
            _ if method.throws.iter().any(is_unthrowable) => "can only throw subclasses of `Throwable`",
            _ => return None,
        })
    }
}

/// Comes after constants are folded, as those need no initialiser.
pub fn add_class_initialisers(program: &mut Program, declarations: &mut Declarations) {
    let has_own = declarations.classes.map(|class, tree| {
        let has_block = |member: &Member| matches!(member, Member::Initialiser { is_static: true, .. });
        let is_computed = |field: &Field| field.is_static && field.has_initialiser && field.constant.is_none();
        // A blank final needs one too, for the error that nothing sets it.
        let is_blank = |field: &Field| field.is_static && field.is_final && !field.has_initialiser;
        let mut fields = program[class].fields.iter().map(|&field| &program[field]);
        program[class].origin == Origin::User
            && (tree.is_some_and(|tree| tree.members.iter().any(has_block))
                || fields.any(|field| is_computed(field) || is_blank(field)))
    });
    for class in program.classes.ids() {
        let has_any = |above| has_own[above] || program.initialised_before(above).any(|first| has_own[first]);
        if program.superclasses(class).any(has_any) {
            declarations.methods.push(None);
            let initialiser = program.methods.push(implicit_method(program, class, MethodKind::ClassInitialiser));
            program.classes[class].initialiser = Some(initialiser);
        }
    }
}

/// No constructor may come back to itself through `this(…)`.
pub fn check_constructor_chains(program: &Program, findings: &mut Findings) {
    let chained = |&constructor: &MethodId| {
        program[constructor].body.instructions.values().find_map(|instruction| match &instruction.operation {
            Operation::Call(call) if program[call.method].kind == MethodKind::Constructor => Some(call.method),
            _ => None,
        })
    };
    for (constructor, method) in program.user_methods().filter(|(_, method)| method.kind == MethodKind::Constructor) {
        let siblings = std::iter::successors(chained(&constructor), chained)
            .take_while(|&next| program[next].class == method.class);
        // Only the first of a cycle reports it.
        let mut later = siblings.take(program[method.class].methods.len()).take_while(|&next| next >= constructor);
        if later.any(|next| next == constructor) {
            findings.error(BAD_DECLARATION, method.span, "this constructor calls itself through `this(…)`");
        }
    }
}

pub(super) fn implicit_method(program: &Program, class: ClassId, kind: MethodKind) -> Method {
    let span = program[class].span;
    Method {
        name: if kind == MethodKind::Constructor { program[class].name.clone() } else { "<clinit>".to_owned() },
        span,
        extent: span,
        class,
        kind,
        access: Access::Public,
        is_abstract: false,
        is_final: false,
        is_native: false,
        is_implicit: true,
        type_parameters: Vec::new(),
        guard: Vec::new(),
        result: Type::Void,
        written_result: Written::unmarked(span, Shape::Void),
        throws: Vec::new(),
        clause: None,
        library_effect: LibraryEffect::None,
        overriders: Vec::new(),
        body: Body::default(),
    }
}

/// A body with the receiver and the parameters, and nothing else yet.
fn inputs(scope: &Scope, tree: &tree::Method, findings: &mut Findings) -> Body {
    let mut body = Body::default();
    if !scope.is_static {
        let own = scope.program.own_type(scope.class);
        let receiver = tree.receiver.as_ref().map(|receiver| scope.resolve(receiver, findings));
        if let Some(Resolved { written, .. }) = receiver.as_ref().filter(|receiver| {
            receiver.java != Type::Unknown && !matches!(receiver.java, Type::Class(class, _) if class == scope.class)
        }) {
            findings.error(
                BAD_DECLARATION,
                written.span,
                format!("`this` has the type `{}`", scope.program.type_name(&own)),
            );
        }
        let span = tree.receiver.as_ref().map_or(tree.name.span, |receiver| receiver.span);
        add_input(&mut body, "this", span, own, receiver.map(|receiver| receiver.written), true);
    }
    if tree.parameters.len() > MOST_PARAMETERS {
        findings.error(TOO_LARGE, tree.name.span, format!("a method may have at most {MOST_PARAMETERS} parameters"));
    }
    for tree::Parameter { modifiers, declared, name } in &tree.parameters {
        let Resolved { java, written } = scope.resolve_value(declared, findings);
        let mut earlier = tree
            .parameters
            .iter()
            .take(MOST_PARAMETERS)
            .map(|other| &other.name)
            .take_while(|other| other.span != name.span);
        if let Some(first) = earlier.find(|other| other.text == name.text) {
            findings.duplicate("parameter", &name.text, name.span, first.span);
        }
        add_input(&mut body, &name.text, name.span, java, Some(written), modifiers.has(Keyword::Final));
    }
    body
}

pub(super) fn add_input(body: &mut Body, name: &str, span: Span, java: Type, written: Option<Written>, is_final: bool) {
    let previous = body.input_count.checked_sub(1).map(Local);
    let variable = Variable { name: name.to_owned(), written, is_final, is_assigned_once: true, previous };
    body.locals.push(LocalDeclaration { java, span, variable: Some(variable), is_element: false });
    body.input_count += 1;
}

fn guard(scope: &Scope, tree: &tree::Method, findings: &mut Findings) -> Vec<(Context, Context)> {
    let pair = |item: &tree::TypeParameter| {
        let bound = item.bounds.first().and_then(bare_name).filter(|_| item.bounds.len() == 1);
        if bound.is_none() {
            findings.error(
                BAD_DECLARATION,
                item.span,
                "a guard gives each parameter one bound, as in `<I extends Mutable>?`",
            );
        }
        Some((scope.context(&item.name), scope.context(bound?)))
    };
    tree.guard.iter().flat_map(|guard| &guard.items).filter_map(pair).collect()
}

fn library_effect(tree: &tree::Method, origin: Origin) -> LibraryEffect {
    let effects = [
        ("Reads", LibraryEffect::ReadsReceiver),
        ("Writes", LibraryEffect::WritesReceiver),
        ("Keeps", LibraryEffect::KeepsArguments),
    ];
    let declared = effects.into_iter().find(|(name, _)| origin == Origin::Library && tree.modifiers.is_annotated(name));
    declared.map_or(LibraryEffect::None, |(_, effect)| effect)
}
