//! Where annotations may stand (Figure 2), and what an override must repeat (T-Method).

use super::Aliasing;
use super::signatures::Mode;
use crate::program::{
    Argument, LibraryEffect, Mark, MarkWord, Method, MethodKind, Operation, Override, Shape, Type, Written,
};
use crate::syntax::Diagnostic;

const STORED: &[Mode] = &[Mode::Unique, Mode::Shared];
const PASSED: &[Mode] = &[Mode::Unique, Mode::Shared, Mode::Owned];

struct Checker<'a> {
    aliasing: &'a Aliasing,
    errors: &'a mut Vec<Diagnostic>,
}

pub fn check(aliasing: &Aliasing, errors: &mut Vec<Diagnostic>) {
    let (program, mut checker) = (&aliasing.program, Checker { aliasing, errors });
    for class in program.user_classes() {
        program[class].fields.iter().for_each(|&field| checker.marks(&program[field].written, STORED, "a field"));
        program[class].written_supertypes.iter().for_each(|written| checker.marks(written, &[], "a supertype"));
    }
    program.user_methods().for_each(|(_, method)| checker.method(method));
    // The library has no annotations to repeat: a call of its method asks what each override declares.
    let pairs = program.overrides.iter().filter(|pair| program.is_user(pair.overridden));
    checker.errors.extend(pairs.filter_map(|pair| check_override(aliasing, pair)));
}

impl Checker<'_> {
    fn method(&mut self, method: &Method) {
        match (method.kind, &method.result) {
            (MethodKind::Constructor, _) => self.marks(&method.written_result, STORED, "a constructor"),
            (_, Type::Void) => self.marks(&method.written_result, &[], "a method with no result"),
            _ => self.marks(&method.written_result, STORED, "a result"),
        }
        for local in method.body.locals.ids() {
            match method.body.written(local) {
                Some(written) if local.0 < method.body.input_count => self.marks(written, PASSED, "a parameter"),
                Some(written) => self.marks(written, &[], "a local variable, whose annotation is inferred"),
                None => {}
            }
        }
        for instruction in method.body.instructions.values() {
            match &instruction.operation {
                // A bare `{…}` carries the type of what it initialises.
                Operation::NewArray { written, .. } if !instruction.span.contains(written.span) => {}
                other => other.written().into_iter().for_each(|written| self.marks(written, &[], "an expression")),
            }
        }
    }

    fn marks(&mut self, written: &Written, allowed: &[Mode], position: &str) {
        let as_mode = |mark: &Mark| match mark.word {
            MarkWord::Unshared if self.aliasing.policy.relaxes_shared_holders() => Some((*mark, Mode::Unique)),
            word => Some((*mark, Mode::of_word(word)?)),
        };
        let marks: Vec<_> = written.all_marks().filter_map(as_mode).collect();
        let text = |mark: Mark| self.aliasing.program.sources.excerpt(mark.span);
        let is_misplaced = |&&(mark, mode): &&(Mark, Mode)| !allowed.contains(&mode) && mark.word != MarkWord::Unshared;
        let fault = if let Some(&(mark, _)) = marks.iter().find(is_misplaced) {
            Some((mark, format!("`{}` can't stand on {position}", text(mark))))
        } else {
            let other = marks.iter().find(|(_, mode)| *mode != marks[0].1);
            other.map(|&(mark, _)| (mark, format!("`{}` contradicts `{}`", text(mark), text(marks[0].0))))
        };
        if let Some((mark, message)) = fault {
            let words: Vec<_> = allowed.iter().map(|mode| format!("`{}`", mode.word())).collect();
            let label =
                if words.is_empty() { "remove this".to_owned() } else { format!("needs one of {}", words.join(", ")) };
            let code = self.aliasing.policy.codes().bad_annotation;
            self.errors.push(Diagnostic::rejected(code, "T-Class", mark.span, message).with_label(label));
        }
        for rank in written.ranks() {
            let Shape::Class { arguments: Some(arguments), .. } = &rank.shape else { continue };
            for argument in arguments {
                if let Argument::Type(inner) | Argument::Wildcard { bound: Some((_, inner)), .. } = argument {
                    self.marks(inner, &[], "a type argument");
                }
            }
        }
    }
}

fn check_override(aliasing: &Aliasing, pair: &Override) -> Option<Diagnostic> {
    let program = &aliasing.program;
    let (method, overridden) = (&program[pair.method], &program[pair.overridden]);
    let (own, inherited) = (&aliasing.signatures[pair.method], &aliasing.signatures[pair.overridden]);
    let only_looks = !program.is_user(pair.method) && method.library_effect != LibraryEffect::KeepsArguments;
    let receiver = match (inherited.receiver, own.receiver) {
        (Some(needed), Some(found)) => Some((needed, found)),
        (None, Some(Mode::Unique)) => Some((Mode::Owned, Mode::Unique)),
        // An inherited method that implements an interface's keeps its own, inferred, receiver.
        (Some(Mode::Shared), None) if !own.accepts.or_excused().shared => Some((Mode::Shared, Mode::Owned)),
        (Some(needed), None) if needed != Mode::Shared && own.accepts.is_only_shared() => Some((needed, Mode::Shared)),
        _ => None,
    };
    // Strings and boxes fit every annotation.
    let parameters = method.parameters().zip(overridden.parameters()).filter(|&(own, inherited)| {
        !only_looks
            && program.is_tracked(&method.body[own].java)
            && program.is_tracked(&overridden.body[inherited].java)
    });
    let parameters = parameters.map(|(own, inherited)| {
        let what = format!("its parameter `{}`", program.local_name(pair.method, own));
        (what, (Mode::of_parameter(overridden, inherited), Mode::of_parameter(method, own)))
    });
    let result = program.is_tracked(&method.result).then(|| (Mode::of_result(overridden), Mode::of_result(method)));
    let receiver = receiver.map(|modes| ("its receiver".to_owned(), modes));
    let mut all = receiver.into_iter().chain(parameters).chain(result.map(|modes| ("its result".to_owned(), modes)));
    let (what, (needed, found)) = all.find(|(_, (needed, found))| needed != found)?;
    let [name, other] = [pair.method, pair.overridden].map(|method| program.method_name(method));
    let message = format!("`{name}` overrides `{other}`, so {what} must be `{}` too", needed.word());
    let error = Diagnostic::rejected(aliasing.policy.codes().bad_override, "T-Method", pair.span, message);
    Some(
        error
            .with_label(format!("needs {}, has {}", needed.word(), found.word()))
            .with_related(overridden.span, "overridden here"),
    )
}
