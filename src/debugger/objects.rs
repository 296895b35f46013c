//! Values and objects, as the views show them.

use slotmap::SecondaryMap;

use super::Scene;
use super::expression::Datum;
use crate::discipline::{EdgeKind, Monitor};
use crate::machine::{Kind, Location, ObjectNumber, Outcome, Reference};
use crate::program::{Origin, Primitive, Type, Value};
use crate::syntax::printable;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldView {
    pub location: Location,
    /// `top`, `[2]` or `Kiosk.last`.
    pub name: String,
    pub value: String,
    pub target: Option<Reference>,
    pub edge: EdgeKind,
    /// What the discipline says of it, such as its region.
    pub label: Option<String>,
}

/// Of a string, in a pane and in the answer to `print`.
const MOST_SHOWN: usize = 60;
const MOST_PRINTED: usize = 10_000;
const MOST_FIELDS_PRINTED: usize = 100;

impl<'a> Scene<'a> {
    /// `7`, `'c'`, `"text"`, `null` or `#4`.
    pub fn value_text(&self, value: Value, java: &Type) -> String {
        let Some(object) = Reference::of(value).filter(|_| java.is_reference()) else {
            return self.datum_text(&self.datum(value, java), MOST_SHOWN);
        };
        match (self.state.heap().get(object).map(|found| found.kind), self.state.heap().text(object)) {
            (None, _) => "(reclaimed)".into(),
            (Some(Kind::Plain(_)), Some(text)) => quoted(text, '"', MOST_SHOWN),
            _ => self.datum_text(&self.datum(value, java), MOST_SHOWN),
        }
    }

    /// With its actual contexts and, for an array, its length.
    pub fn type_name(&self, object: Reference) -> String {
        let own = self.monitors.object(self.state, object).type_name;
        let name = own.unwrap_or_else(|| self.program().type_name(&self.state.type_of(object)));
        match self.state.heap()[object].kind {
            Kind::Array(_) => name.replacen("[]", &format!("[{}]", self.state.heap()[object].length), 1),
            _ => name,
        }
    }

    /// `Slot<#2,world> #4`.
    pub fn object_title(&self, object: Reference) -> String {
        format!("{} {}", self.type_name(object), self.state.heap()[object].number)
    }

    /// The fields or elements of an object or, with none, the user's static fields that aren't constants.
    pub fn fields(&self, object: Option<Reference>) -> impl Iterator<Item = FieldView> + use<'a> {
        let scene = *self;
        self.shown_locations(object).map(move |location| scene.field_view(location))
    }

    pub fn field_view(&self, location: Location) -> FieldView {
        let (state, program) = (self.state, self.program());
        let builder = location.object.and_then(|object| state.heap().text(object));
        let name = match (location.object, state.field_at(location)) {
            _ if builder.is_some() => "text".into(),
            (None, _) => state.location_name(location),
            (Some(_), None) => format!("[{}]", location.slot),
            (Some(object), Some(field)) => {
                let class = program.class_of(&state.type_of(object));
                let is_hidden = class.and_then(|class| program.field_named(class, &program[field].name)) != Some(field);
                let qualifier =
                    if is_hidden { format!("{}.", program[program[field].class].name) } else { String::new() };
                qualifier + &program[field].name
            }
        };
        let value = match builder {
            Some(text) => quoted(text, '"', MOST_SHOWN),
            None => self.value_text(state.heap().value(location), state.type_at(location)),
        };
        let (edge, label) = (self.monitors.edge(state, location), self.monitors.field_label(state, location));
        FieldView { location, name, value, target: state.object_at(location), edge, label }
    }

    /// What the static fields and the frames hold: their variables, and the values of expressions under way.
    pub fn roots(&self) -> Vec<Reference> {
        let mut roots = self.named_roots();
        (0..self.state.frames().len()).for_each(|index| self.add_pending(index, &mut roots));
        if let Some(&Outcome::Exception { object, .. }) = self.state.outcome() {
            roots.push(object);
        }
        roots
    }

    /// Every object that isn't garbage.
    pub fn reachable(&self) -> SecondaryMap<Reference, ()> {
        self.reachable_from(self.roots())
    }

    /// What the static fields and the variables of the user's frames hold.
    pub fn named_roots(&self) -> Vec<Reference> {
        let mut roots: Vec<_> =
            self.state.locations(None).filter_map(|location| self.state.object_at(location)).collect();
        roots.extend(self.user_frames().flat_map(|index| self.objects_of(index)));
        roots
    }

    pub fn reachable_from(&self, mut waiting: Vec<Reference>) -> SecondaryMap<Reference, ()> {
        let mut seen = SecondaryMap::new();
        while let Some(object) = waiting.pop() {
            if seen.insert(object, ()).is_none() {
                waiting.extend(self.state.targets(object));
            }
        }
        seen
    }

    /// The fields and elements that refer to an object.
    pub fn locations_holding(&self, object: Reference) -> impl Iterator<Item = Location> + use<'a> {
        let state = self.state;
        let objects = state.heap().objects().map(|(holder, _)| holder);
        let holders = objects.filter(move |&holder| state.targets(holder).any(|target| target == object));
        let locations = [None].into_iter().chain(holders.map(Some)).flat_map(|holder| state.locations(holder));
        locations.filter(move |&location| state.object_at(location) == Some(object))
    }

    /// The variables that refer to an object, each with its frame, innermost first.
    pub fn variables_naming(&self, object: Reference) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let scene = *self;
        self.user_frames().flat_map(move |index| {
            let frame = &scene.state.frames()[index];
            let (body, variables) = (&scene.program()[frame.method].body, scene.variables(index));
            let naming = variables.iter().filter(|&&local| scene.object_in(frame, local) == Some(object));
            naming.filter_map(|&local| Some((index, body.name(local)?))).collect::<Vec<_>>()
        })
    }

    /// What a frame's variables refer to.
    pub fn objects_of(&self, index: usize) -> Vec<Reference> {
        let frame = self.state.frames().get(index);
        self.variables(index).iter().filter_map(|&local| self.object_in(frame?, local)).collect()
    }

    /// The objects that this step's violations are about.
    pub fn involved(&self) -> Vec<Reference> {
        let numbers = self.violations().iter().flat_map(|violation| &violation.objects);
        numbers.filter_map(|&number| self.object_numbered(number)).collect()
    }

    pub fn object_numbered(&self, number: ObjectNumber) -> Option<Reference> {
        let heap = self.state.heap();
        let mut found = self.context.last_found.get();
        // A breakpoint's condition asks for the same one again and again.
        if found.and_then(|object| heap.get(object)).is_none_or(|object| object.number != number || number.0 == 0) {
            let mut objects = heap.objects().take_while(|_| number <= heap.last_number());
            found = objects.find(|(_, object)| object.number == number).map(|(object, _)| object);
            self.context.last_found.set(found);
        }
        found
    }

    pub fn datum(&self, value: Value, java: &Type) -> Datum {
        let (heap, program) = (self.state.heap(), self.program());
        if let Some(kind) = java.primitive() {
            return Datum::Primitive(kind, value);
        }
        let Some((object, found)) = Reference::of(value).and_then(|object| Some((object, heap.get(object)?))) else {
            return Datum::Null;
        };
        let Kind::Plain(class) = found.kind else { return Datum::Object(object) };
        match (program.known.unboxed(class), heap.text(object)) {
            (Some(kind), _) => Datum::Primitive(kind, heap.value(Location { object: Some(object), slot: 0 })),
            (None, Some(text)) => Datum::Text(text.to_vec()),
            (None, None) => Datum::Text(program[class].name.encode_utf16().collect()),
        }
    }

    /// `#4.below`. A string builder is one location.
    pub fn location_name(&self, location: Location) -> String {
        match location.object.filter(|&object| self.state.heap().text(object).is_some()) {
            Some(builder) => format!("{}.text", self.state.heap()[builder].number),
            None => self.state.location_name(location),
        }
    }

    /// An empty array of program arguments is only clutter.
    pub fn is_shown(&self, object: Reference) -> bool {
        self.state.heap()[object].number.0 > 0 || self.state.heap()[object].length > 0
    }

    /// In the order of creation.
    pub(super) fn shown_objects(&self) -> Vec<Reference> {
        let heap = self.state.heap();
        let mut objects: Vec<_> =
            heap.objects().map(|(object, _)| object).filter(|&object| self.is_shown(object)).collect();
        objects.sort_by_key(|&object| heap[object].number);
        objects
    }

    pub fn shown_locations(&self, object: Option<Reference>) -> impl Iterator<Item = Location> + use<'a> {
        let (state, program) = (self.state, self.program());
        let is_shown = move |location: &Location| {
            let field = state.field_at(*location).map(|field| &program[field]);
            object.is_some()
                || field.is_some_and(|field| program[field.class].origin == Origin::User && field.constant.is_none())
        };
        state.locations(object).filter(is_shown)
    }

    /// As `print` shows it: an object with its fields.
    pub(super) fn describe(&self, datum: &Datum) -> String {
        let &Datum::Object(object) = datum else { return self.datum_text(datum, MOST_PRINTED) };
        let found = self.state.heap()[object];
        let part = |field: FieldView| match found.kind {
            Kind::Array(_) => field.value,
            _ => format!("{}: {}", field.name, field.value),
        };
        let mut parts: Vec<_> = self.fields(Some(object)).take(MOST_FIELDS_PRINTED).map(part).collect();
        parts.extend((found.length as usize > MOST_FIELDS_PRINTED).then(|| "…".to_owned()));
        format!("{} {} {{{}}}", found.number, self.type_name(object), parts.join(", "))
    }

    fn datum_text(&self, datum: &Datum, most: usize) -> String {
        match datum {
            Datum::Text(text) => quoted(text, '"', most),
            Datum::Primitive(Primitive::Char, value) => quoted(&[value.0 as u16], '\'', most),
            other => String::from_utf16_lossy(&other.characters(self.state)),
        }
    }
}

/// As a Java literal, cut short after `most` code units.
fn quoted(units: &[u16], quote: char, most: usize) -> String {
    let mut text = String::from(quote);
    for decoded in char::decode_utf16(units.iter().copied().take(most)) {
        match decoded {
            Ok('\n') => text.push_str("\\n"),
            Ok('\t') => text.push_str("\\t"),
            Ok('\r') => text.push_str("\\r"),
            Ok(special) if special == quote || special == '\\' => text.extend(['\\', special]),
            Ok(plain) if printable(plain.encode_utf8(&mut [0; 4])).starts_with(plain) => text.push(plain),
            Ok(control) => text.push_str(&format!("\\u{:04x}", control as u32)),
            Err(lone) => text.push_str(&format!("\\u{:04x}", lone.unpaired_surrogate())),
        }
    }
    text.extend((units.len() > most).then_some('…'));
    text.push(quote);
    text
}
