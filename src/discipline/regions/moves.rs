//! Where each instruction puts the objects that it is given.

use super::bindings::{Bindings, Node, is_unique_input};
use super::system::System;
use crate::program::{FieldId, LibraryEffect, Local, MarkWord, Operation, Pc};

/// An instruction that puts a value where other expressions can find it.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub pc: Pc,
    pub value: Node,
    pub to: Destination,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    Unshared {
        holder: Option<Node>,
        field: FieldId,
    },
    /// To a `unique` parameter, from where it can go anywhere.
    HandedOver,
    Shared,
}

pub fn at(system: &System, bindings: &Bindings, pc: Pc, shares_receiver: impl Fn(Pc) -> bool) -> Vec<Move> {
    let (program, body) = (&system.program, bindings.body());
    let store = |holder: Option<Local>, field| match system.regions.is_unshared(field) {
        true => Destination::Unshared { holder: holder.map(|holder| bindings.at(holder, pc)), field },
        false => Destination::Shared,
    };
    let pass = |input: Local| {
        let ways = system.callees(body, pc).iter().map(|&callee| match &program[callee] {
            method if is_unique_input(method, input) => Some(Destination::HandedOver),
            method if input == Local::THIS && method.has_receiver() => {
                shares_receiver(pc).then_some(Destination::Shared)
            }
            method if !program.is_user(callee) => {
                (method.library_effect == LibraryEffect::KeepsArguments).then_some(Destination::Shared)
            }
            method => (input.0 < method.body.input_count && !method.body.written(input)?.is_marked(MarkWord::Owned))
                .then_some(Destination::Shared),
        });
        ways.flatten().next()
    };
    let at = |local: Local| bindings.at(local, pc);
    let found: Vec<(Node, Option<Destination>)> = match body[pc].operation {
        Operation::WriteField { object, field, value } => vec![(at(value), Some(store(Some(object), field)))],
        Operation::WriteStatic { field, value } => vec![(at(value), Some(store(None, field)))],
        Operation::WriteElement { value, .. } | Operation::Throw(value) => vec![(at(value), Some(Destination::Shared))],
        Operation::Opaque { ref arguments, .. } => {
            arguments.iter().map(|&value| (at(value), Some(Destination::Shared))).collect()
        }
        Operation::Call(ref call) => {
            call.arguments.iter().zip(0..).map(|(&value, input)| (at(value), pass(Local(input)))).collect()
        }
        Operation::New { ref arguments, .. } => {
            let values = std::iter::once(Node::Result(pc)).chain(arguments.iter().map(|&value| at(value)));
            values.zip(0..).map(|(value, input)| (value, pass(Local(input)))).collect()
        }
        _ => Vec::new(),
    };
    let objects = found.into_iter().filter(|&(value, _)| program.is_tracked(bindings.java(value)));
    objects.filter_map(|(value, to)| Some(Move { pc, value, to: to? })).collect()
}
