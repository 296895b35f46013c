//! The three invariants, judged at each write, assignment and call. An object's universe never changes, so a
//! reference that was right when it was stored stays right.

use std::sync::Arc;

use super::scheme::{Modifier, Scheme};
use super::{FUNCTIONAL, MODIFIER, REFERENCE, Schemes};
use crate::discipline::owners::{Context, OwnerTree, PerObject};
use crate::machine::{Alarms, Creation, Frame, Location, Observer, Reference, State, Violation, clone_by_fields};
use crate::program::{Local, MethodKind, Operation, Value};

pub struct Watcher {
    pub(super) schemes: Arc<Schemes>,
    pub(super) owners: OwnerTree,
    /// Of arrays, as they were created.
    pub(super) readonly_ranks: PerObject<u8>,
    /// One for each frame. A library frame has its caller's.
    pub(super) activations: Vec<Activation>,
}

clone_by_fields!(Watcher { schemes, owners, readonly_ranks, activations });

#[derive(Clone, Copy, Default)]
pub(super) struct Activation {
    pub viewpoint: Viewpoint,
    /// The innermost functional frame in force. It is the youngest, so it forbids all that the others do.
    pub functional: Option<u32>,
}

/// What `peer` and `rep` mean to a frame or an object.
#[derive(Clone, Copy, Default)]
pub(super) struct Viewpoint {
    /// The owner of its peers.
    pub universe: Context,
    /// The owner of its reps. Static code has none.
    pub receiver: Option<Reference>,
}

impl Watcher {
    pub fn new(schemes: Arc<Schemes>) -> Self {
        let (owners, readonly_ranks, activations) = Default::default();
        Self { schemes, owners, readonly_ranks, activations }
    }

    #[inline]
    pub(super) fn viewpoint_of(&self, object: Reference) -> Viewpoint {
        Viewpoint { universe: self.owners.owner(object), receiver: Some(object) }
    }

    /// `typeof(object) ≤ τ(modifier, viewpoint)`, as far as universes go.
    #[inline]
    pub(super) fn belongs(&self, object: Reference, modifier: Modifier, viewpoint: Viewpoint) -> bool {
        match modifier {
            Modifier::Peer => self.owners.owner(object) == viewpoint.universe,
            Modifier::Rep => viewpoint.receiver.is_some() && self.owners.owner(object) == viewpoint.receiver,
            Modifier::Readonly => true,
        }
    }

    #[inline]
    pub(super) fn may_modify(&self, object: Reference, viewpoint: Viewpoint) -> bool {
        self.belongs(object, Modifier::Peer, viewpoint) || self.belongs(object, Modifier::Rep, viewpoint)
    }

    /// The functional frame that forbids writing a location, if one does.
    #[inline]
    pub(super) fn forbidding<'s>(
        &self,
        state: &'s State,
        activation: Activation,
        location: Location,
    ) -> Option<&'s Frame> {
        let frame = &state.frames()[activation.functional? as usize];
        location.object.is_none_or(|object| state.heap()[object].number <= frame.last_older_object).then_some(frame)
    }

    /// `None` where the declaration demands nothing.
    #[inline]
    pub(super) fn modifier_at(&self, state: &State, location: Location) -> Option<Modifier> {
        match state.field_at(location) {
            Some(field) => self.schemes.declarations.fields[field].map(|scheme| scheme.modifier),
            None => {
                Some(if self.readonly_ranks.get(location.object?) == 1 { Modifier::Readonly } else { Modifier::Peer })
            }
        }
    }

    #[inline]
    pub(super) fn scheme_of(&self, frame: &Frame, local: Local) -> Option<Scheme> {
        *self.schemes.bodies[frame.method].locals.get(local)?
    }

    #[inline]
    fn top(&self) -> Activation {
        self.activations.last().copied().unwrap_or_default()
    }

    #[inline]
    fn check_variable(&self, state: &State, frame: &Frame, variable: Local, alarms: &mut Alarms) {
        if let Some(scheme) = self.scheme_of(frame, variable).filter(|scheme| !scheme.is_readonly())
            && let Some(value) = state.object_in(frame, variable)
            && !self.belongs(value, scheme.modifier, self.top().viewpoint)
        {
            self.report_variable(state, frame, variable, (value, scheme.modifier), alarms);
        }
    }

    #[cold]
    fn report_variable(
        &self,
        state: &State,
        frame: &Frame,
        variable: Local,
        held: (Reference, Modifier),
        alarms: &mut Alarms,
    ) {
        let (program, body) = (state.program(), &state.program()[frame.method].body);
        let Some(name) = body.name(variable) else { return };
        let place = format!("`{name}` in {}", program.method_name(frame.method));
        let violation = self.misplaced(state, &place, held, self.top().viewpoint);
        alarms.report(violation.with_clue(
            frame.began,
            Some(body[variable].span),
            format!("`{name}` is declared {}", held.1),
        ));
    }

    #[cold]
    fn report_location(
        &self,
        state: &State,
        holder: Reference,
        location: Location,
        held: (Reference, Modifier),
        alarms: &mut Alarms,
    ) {
        let mut violation = self.misplaced(state, &state.location_name(location), held, self.viewpoint_of(holder));
        if let Some(field) = state.field_at(location).map(|field| &state.program()[field]) {
            let text = format!("`{}` is declared {}", field.name, held.1);
            violation = violation.with_clue(state.heap()[holder].created, Some(field.span), text);
        }
        alarms.report(violation.with_location(state, location));
    }

    fn misplaced(
        &self,
        state: &State,
        place: &str,
        (value, modifier): (Reference, Modifier),
        viewpoint: Viewpoint,
    ) -> Violation {
        let wanted = if modifier == Modifier::Rep { viewpoint.receiver } else { viewpoint.universe };
        let message = format!(
            "{place} is {modifier}, so it must point into {}, but {} is in {}",
            universe_name(state, wanted),
            state.object_name(value),
            universe_name(state, self.owners.owner(value)),
        );
        self.about(state, Violation::new(REFERENCE, message), value)
    }

    #[cold]
    fn trespass(&self, state: &State, deed: String, object: Reference, viewpoint: Viewpoint) -> Violation {
        let actor = match viewpoint.receiver {
            Some(receiver) => format!("{}, which neither owns it nor is its peer,", state.object_name(receiver)),
            None => format!("static code in {}", universe_name(state, viewpoint.universe)),
        };
        let (name, home) = (state.object_name(object), universe_name(state, self.owners.owner(object)));
        let violation = Violation::new(MODIFIER, format!("{name} is in {home}, but {actor} {deed}"));
        viewpoint
            .receiver
            .into_iter()
            .fold(self.about(state, violation, object), |all, one| all.with_object(state, one))
    }

    /// Adds an object and its owner.
    fn about(&self, state: &State, violation: Violation, object: Reference) -> Violation {
        [object].into_iter().chain(self.owners.owner(object)).fold(violation, |all, one| all.with_object(state, one))
    }
}

impl Observer for Watcher {
    fn created(&mut self, state: &State, object: Reference, creation: Creation, _: &mut Alarms) {
        let viewpoint = self.top().viewpoint;
        let like = |model: Reference, inwards: u8| {
            (self.owners.owner(model), self.readonly_ranks.get(model).saturating_sub(inwards))
        };
        let (owner, readonly_rank) = match (creation, state.frames().last()) {
            (Creation::InnerRank { outer }, _) => like(outer, 1),
            (Creation::Instruction, Some(frame)) => match &state.instruction(frame).operation {
                Operation::NewArrayLike { model, .. } => {
                    state.object_in(frame, *model).map(|model| like(model, 0)).unwrap_or_default()
                }
                operation => {
                    let scheme =
                        operation.target().and_then(|target| self.scheme_of(frame, target)).unwrap_or(Scheme::PEER);
                    (if scheme.is_rep() { viewpoint.receiver } else { viewpoint.universe }, scheme.readonly_rank)
                }
            },
            _ => (viewpoint.universe, 0),
        };
        self.owners.insert(object, owner);
        *self.readonly_ranks.entry(object) = readonly_rank;
    }

    fn written(&mut self, state: &State, location: Location, _: Value, alarms: &mut Alarms) {
        let activation = self.top();
        if let Some(frame) = self.forbidding(state, activation, location) {
            alarms.report(side_effect(state, frame, location));
        }
        let Some(holder) = location.object else { return };
        if !self.may_modify(holder, activation.viewpoint) && !is_filling_copy(state) {
            let deed = format!("wrote {}", state.location_name(location));
            alarms.report(self.trespass(state, deed, holder, activation.viewpoint).with_location(state, location));
        }
        if let Some(modifier) = self.modifier_at(state, location)
            && let Some(value) = state.object_at(location)
            && !self.belongs(value, modifier, self.viewpoint_of(holder))
        {
            self.report_location(state, holder, location, (value, modifier), alarms);
        }
    }

    fn assigned(&mut self, state: &State, variable: Local, alarms: &mut Alarms) {
        if let Some(frame) = state.frames().last() {
            self.check_variable(state, frame, variable, alarms);
        }
    }

    fn entered(&mut self, state: &State, alarms: &mut Alarms) {
        let Some(frame) = state.frames().last() else { return };
        let (caller, signature) = (self.top(), &self.schemes.declarations.methods[frame.method]);
        let method = &state.program()[frame.method];
        if !signature.is_user || method.kind == MethodKind::ClassInitialiser {
            return self.activations.push(if signature.is_user { Activation::default() } else { caller });
        }
        let receiver = state.receiver(frame);
        if let Some(receiver) =
            receiver.filter(|&receiver| !signature.is_functional && !self.may_modify(receiver, caller.viewpoint))
        {
            let deed = format!("called `{}` on it, which isn't functional", method.name);
            alarms.report(self.trespass(state, deed, receiver, caller.viewpoint));
        }
        self.activations.push(Activation {
            viewpoint: receiver
                .map_or(Viewpoint { receiver: None, ..caller.viewpoint }, |receiver| self.viewpoint_of(receiver)),
            functional: if signature.is_functional { Some(self.activations.len() as u32) } else { caller.functional },
        });
        method.parameters().for_each(|parameter| self.check_variable(state, frame, parameter, alarms));
    }

    fn leaving(&mut self, _: &State, _: &mut Alarms) {
        self.activations.pop();
    }

    fn admits(&self, state: &State, object: Reference) -> bool {
        let tested = |frame: &Frame| *self.schemes.bodies[frame.method].tests.get(frame.pc)?;
        let Some(wanted) = state.frames().last().and_then(tested).filter(|wanted| !wanted.is_readonly()) else {
            return true;
        };
        let actual = Scheme { readonly_rank: self.readonly_ranks.get(object), ..wanted };
        self.belongs(object, wanted.modifier, self.top().viewpoint)
            && (actual == wanted || actual.has_elements_of(wanted, &state.type_of(object), state.program()))
    }

    fn retains(&self, holder: Option<Reference>, keep: &mut dyn FnMut(Reference)) {
        match holder {
            Some(holder) => self.owners.owner(holder).into_iter().for_each(keep),
            None => self.activations.iter().filter_map(|activation| activation.viewpoint.receiver).for_each(keep),
        }
    }
}

pub(super) fn universe_name(state: &State, owner: Context) -> String {
    owner.map_or("the root universe".into(), |owner| format!("the universe of {}", state.object_name(owner)))
}

/// `clone()` puts the copy of an array beside its model, wherever that is, and filling it is part of making it.
pub(super) fn is_filling_copy(state: &State) -> bool {
    let operation = state.frames().last().map(|frame| &state.instruction(frame).operation);
    matches!(operation, Some(Operation::WriteElement { initialising: true, .. }))
}

#[cold]
fn side_effect(state: &State, frame: &Frame, location: Location) -> Violation {
    let (program, place) = (state.program(), state.location_name(location));
    let name = program.method_name(frame.method);
    Violation::new(
        FUNCTIONAL,
        format!("{place} was written during the functional method {name}, and is older than that call"),
    )
    .with_location(state, location)
    .with_clue(frame.began, Some(program[frame.method].span), format!("{name} began, which is functional"))
}
